//! Curves and surfaces for Bevy.
#![allow(dead_code, unused_imports)]

#[cfg(feature = "editor")]
mod editor;
mod formats;
mod geometry;
#[cfg(feature = "inspector")]
mod inspector;
mod meshing;
mod paths;
mod plugin;
mod shapes;

#[cfg(feature = "editor")]
pub use editor::*;
pub use formats::*;
pub use geometry::{
    cloud::*, curve::*, implicit::*, patch::*, processing::*, subdivision::*, sweep::*, topology::*, *,
};
#[cfg(feature = "inspector")]
pub use inspector::*;
pub use meshing::*;
pub use paths::*;
pub use plugin::*;
pub use shapes::{
    control_mesh::*, curve_styles::*, implicit_surface::*, patch_surface::*, point_cloud::*, processing::*, spline::*,
    subdivision::*, *,
};
