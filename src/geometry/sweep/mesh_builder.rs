use bevy::math::{DVec3, Vec2, Vec4};

use super::{outline::Sample, region::Region};
use crate::geometry::MeshData;

/// A mesh that grows a vertex at a time, and keeps its colours only if they are wanted.
#[derive(Default)]
pub(super) struct MeshBuilder(MeshData);

impl MeshBuilder {
    pub(super) fn vertex_count(&self) -> u32 {
        self.0.positions.len() as u32
    }

    pub(super) fn add_vertex(&mut self, position: DVec3, normal: DVec3, uv: Vec2, color: Vec4) {
        self.0.positions.push(position.as_vec3());
        self.0.normals.push(normal.normalize_or(DVec3::Y).as_vec3());
        self.0.uvs.push(uv);
        self.0.colors.push(color);
    }

    pub(super) fn add_triangle(&mut self, corners: [u32; 3]) {
        self.0.indices.extend(corners);
    }

    /// Adds a region's triangles, with its points put where `place` says.
    pub(super) fn add_face(&mut self, region: &Region, face: Face, place: impl Fn(&Sample) -> DVec3) {
        let first = self.vertex_count();
        for (point, &uv) in region.points.iter().zip(&region.uvs) {
            self.add_vertex(place(point), face.normal, uv, point.color);
        }
        for &[a, b, c] in &region.triangles {
            self.add_triangle(if face.is_back { [a, c, b] } else { [a, b, c] }.map(|corner| first + corner));
        }
    }

    pub(super) fn finish(self, has_colors: bool) -> MeshData {
        if has_colors { self.0 } else { MeshData { colors: Vec::new(), ..self.0 } }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Face {
    pub normal: DVec3,
    /// Whether the face shows the other side of its region.
    pub is_back: bool,
}
