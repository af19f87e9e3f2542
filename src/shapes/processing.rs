//! Settings that rework the mesh of any shape.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Draws this entity with fewer triangles. The shape itself is left as it is.
///
/// Topology, boundaries, UV seams, sharp edges and colours are kept, and no face is flipped, so the
/// mesh may keep more triangles than were asked for. It applies after [`Remesh`].
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn spawn(mut commands: Commands) {
///     commands.spawn((ControlMesh::torus(1.0, 0.3, [96, 48]), Simplify::Share(0.1)));
/// }
/// ```
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum Simplify {
    /// Keeps this share of the triangles: above 0, and at most 1.
    Share(#[reflect(@0.001..=1.0_f32)] f32),
    /// Keeps as few as it can while every vertex of the full mesh stays within this distance of
    /// the result, in the shape's own units.
    Tolerance(f32),
}

impl Default for Simplify {
    fn default() -> Self {
        Self::Share(0.5)
    }
}

/// Draws this entity with even, nearly equilateral triangles. The shape itself is left as it is.
///
/// Topology, boundaries, UV seams, sharp edges and colours are kept.
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Remesh {
    /// The length to aim for, in the shape's own units.
    pub edge_length: f32,
}

impl Remesh {
    /// Aims for edges of this length.
    pub const fn new(edge_length: f32) -> Self {
        Self { edge_length }
    }
}

impl Default for Remesh {
    fn default() -> Self {
        Self::new(0.1)
    }
}
