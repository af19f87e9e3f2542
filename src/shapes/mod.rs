//! The components: shapes, the settings that say how they are drawn, and the seam to the editor.

pub(crate) mod bevy_mesh;
pub(crate) mod control_mesh;
pub(crate) mod curve_styles;
pub(crate) mod implicit_surface;
pub(crate) mod patch_surface;
pub(crate) mod point_cloud;
pub(crate) mod processing;
pub(crate) mod sealed;
pub(crate) mod spline;
pub(crate) mod subdivision;

mod control_points;
mod operation;
mod point_list;
mod selection;
mod tessellation;

use bevy::ecs::component::{Component, Immutable, StorageType};
pub use control_points::{Cage, ControlPoints, Smoothness};
pub use operation::{Operation, Property};
pub use selection::ShapeSelection;
pub use tessellation::{Tangents, Tessellation};

// Written out here because `geometry`, which defines the error, knows nothing of the ECS.
impl Component for crate::geometry::ShapeError {
    const STORAGE_TYPE: StorageType = StorageType::SparseSet;
    type Mutability = Immutable;
}
