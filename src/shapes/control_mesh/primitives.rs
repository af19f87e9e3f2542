use bevy::prelude::*;

use super::ControlMesh;
use crate::geometry::topology::primitives;

/// Ready-made cages, centred on the origin, with UVs.
///
/// Counts of steps are kept between the least that makes the shape and 2,048.
impl ControlMesh {
    /// A cube with edges of length `size`.
    pub fn cube(size: f32) -> Self {
        Self::from_polygons(primitives::cube(size))
    }

    /// Four triangles, whose points are `radius` from the centre.
    pub fn tetrahedron(radius: f32) -> Self {
        Self::from_polygons(primitives::tetrahedron(radius))
    }

    /// Eight triangles, whose points are `radius` from the centre.
    pub fn octahedron(radius: f32) -> Self {
        Self::from_polygons(primitives::octahedron(radius))
    }

    /// Twelve pentagons, whose points are `radius` from the centre.
    pub fn dodecahedron(radius: f32) -> Self {
        Self::from_polygons(primitives::dodecahedron(radius))
    }

    /// Twenty triangles, whose points are `radius` from the centre.
    pub fn icosahedron(radius: f32) -> Self {
        Self::from_polygons(primitives::icosahedron(radius))
    }

    /// A sheet that faces up, with `cells` quads along X and Z. Its points run along X first.
    pub fn grid(size: Vec2, cells: [u32; 2]) -> Self {
        Self::from_polygons(primitives::grid(size, cells))
    }

    /// A cylinder with `steps` quads around and along the Y axis. The last two faces are its caps.
    pub fn cylinder(radius: f32, height: f32, steps: [u32; 2]) -> Self {
        Self::from_polygons(primitives::cylinder(radius, height, steps))
    }

    /// A torus with `steps` quads around the Y axis and around its tube.
    pub fn torus(major_radius: f32, minor_radius: f32, steps: [u32; 2]) -> Self {
        Self::from_polygons(primitives::torus(major_radius, minor_radius, steps))
    }

    /// A Möbius strip with `steps` quads around the Y axis and across. It has only one side, so
    /// give it a double-sided material.
    pub fn mobius_strip(radius: f32, width: f32, steps: [u32; 2]) -> Self {
        Self::from_polygons(primitives::mobius_strip(radius, width, steps))
    }

    /// A figure-8 Klein bottle with `steps` quads around the Y axis and along the 8. It has only
    /// one side, so give it a double-sided material.
    pub fn klein_bottle(major_radius: f32, minor_radius: f32, steps: [u32; 2]) -> Self {
        Self::from_polygons(primitives::klein_bottle(major_radius, minor_radius, steps))
    }
}
