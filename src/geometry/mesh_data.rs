use std::ops::Range;

use bevy::math::{Vec2, Vec3, Vec4};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Primitive {
    #[default]
    Triangles,
    Lines,
}

/// An indexed mesh. Every vertex has a position, a unit normal and a UV.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct MeshData {
    pub primitive: Primitive,
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// As Bevy has them: v grows downward in the image.
    pub uvs: Vec<Vec2>,
    /// Linear RGBA for every vertex, or empty.
    pub colors: Vec<Vec4>,
    /// Triangles wind counter-clockwise seen from outside.
    pub indices: Vec<u32>,
}

impl MeshData {
    #[cfg(test)]
    pub(crate) fn vertices(&mut self) -> Vertices<'_> {
        Vertices {
            positions: &mut self.positions,
            normals: &mut self.normals,
            uvs: &mut self.uvs,
            colors: &mut self.colors,
        }
    }
}

/// The vertices of a mesh that was built before, to be rewritten in place.
pub(crate) struct Vertices<'a> {
    pub positions: &'a mut [Vec3],
    pub normals: &'a mut [Vec3],
    pub uvs: &'a mut [Vec2],
    pub colors: &'a mut [Vec4],
}

/// Runs of vertex indices, in any order. They may overlap.
pub(crate) type VertexRanges = Vec<Range<usize>>;

/// What came of bringing a mesh up to date with the plan that built it.
#[derive(Debug, PartialEq)]
pub(crate) enum Update {
    /// These vertices were rewritten; none if the shape turned out to be unchanged.
    Moved(VertexRanges),
    /// The plan adapted itself, and this mesh replaces the old one.
    Replaced(MeshData),
    /// The plan no longer fits the shape. Nothing was written.
    Outgrown,
}
