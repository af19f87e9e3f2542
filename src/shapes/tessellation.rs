use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// How finely the shape on this entity is meshed.
///
/// On a [`ControlMesh`](crate::ControlMesh), a tolerance picks the lowest level that meets it, up
/// to the level of its [`Subdivision`](crate::Subdivision).
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn spawn_planet(mut commands: Commands) {
///     commands.spawn((PatchSurface::sphere(50.0), Tessellation::Pixels(0.5)));
/// }
/// ```
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum Tessellation {
    /// Smooth at ordinary viewing distances: for curves and patches, a tolerance of about a
    /// two-thousandth of the shape's size.
    #[default]
    Automatic,
    /// This many even steps along each span of a curve or patch, or across the box of an implicit
    /// surface.
    Steps(u32),
    /// The mesh stays within this distance of the true shape, in the shape's own units.
    Tolerance(f32),
    /// Level of detail: the mesh stays within this many pixels of the true shape for every active
    /// camera. It is rebuilt only when the distance to them has about halved or doubled.
    Pixels(f32),
}

/// Adds tangents to this entity's mesh, which normal maps need.
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
pub struct Tangents;
