//! Draws each point as an octahedron: unlike a point primitive, that has a size, takes light and any material.

use bevy::math::{Vec2, Vec3, Vec4};

use super::Cloud;
use crate::geometry::{BuildContext, MeshData, ShapeError, Update, VertexRanges, Vertices};

const CORNERS: [Vec3; 6] = [Vec3::X, Vec3::Y, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Y, Vec3::NEG_Z];
const FACES: [[u32; 3]; 8] = [[0, 1, 2], [1, 3, 2], [3, 4, 2], [4, 0, 2], [1, 0, 5], [3, 1, 5], [4, 3, 5], [0, 4, 5]];

/// The cloud as it was last drawn.
pub(crate) struct BeadPlan {
    points: Vec<Vec3>,
    normals: Vec<Vec3>,
    colors: Vec<[f32; 4]>,
    point_size: f32,
}

impl BeadPlan {
    pub(crate) fn build(cloud: Cloud, context: &BuildContext) -> Result<(Self, MeshData), ShapeError> {
        cloud.validate(&context.limits)?;
        let count = cloud.points.len();
        context.limits.check_triangles(count as u64 * FACES.len() as u64)?;
        let faces = |bead: u32| FACES.as_flattened().iter().map(move |corner| bead * CORNERS.len() as u32 + corner);
        let mut mesh = MeshData {
            positions: vec![Vec3::ZERO; count * CORNERS.len()],
            normals: vec![Vec3::ZERO; count * CORNERS.len()],
            uvs: CORNERS.map(|corner| Vec2::new(corner.x, -corner.y) / 2.0 + 0.5).repeat(count),
            colors: vec![Vec4::ZERO; cloud.colors.len() * CORNERS.len()],
            indices: (0..count as u32).flat_map(faces).collect(),
            ..MeshData::default()
        };
        let MeshData { positions, normals, uvs, colors, .. } = &mut mesh;
        let mut vertices = Vertices { positions, normals, uvs, colors };
        for index in 0..count {
            draw(cloud, index, &mut vertices);
        }
        let Cloud { points, normals, colors, point_size } = cloud;
        Ok((Self { points: points.to_vec(), normals: normals.to_vec(), colors: colors.to_vec(), point_size }, mesh))
    }

    /// Redraws the points that changed.
    pub(crate) fn update(
        &mut self,
        cloud: Cloud,
        context: &BuildContext,
        mut vertices: Vertices,
    ) -> Result<Update, ShapeError> {
        cloud.validate(&context.limits)?;
        let counts = [cloud.points.len(), cloud.normals.len(), cloud.colors.len()];
        if counts != [self.points.len(), self.normals.len(), self.colors.len()] {
            return Ok(Update::Outgrown);
        }
        let is_resized = std::mem::replace(&mut self.point_size, cloud.point_size) != cloud.point_size;
        let mut moved = VertexRanges::new();
        for index in 0..cloud.points.len() {
            let has_changed = follow(&mut self.points, cloud.points, index)
                | follow(&mut self.normals, cloud.normals, index)
                | follow(&mut self.colors, cloud.colors, index);
            if has_changed || is_resized {
                draw(cloud, index, &mut vertices);
                let range = index * CORNERS.len()..(index + 1) * CORNERS.len();
                match moved.last_mut() {
                    Some(last) if last.end == range.start => last.end = range.end,
                    _ => moved.push(range),
                }
            }
        }
        Ok(Update::Moved(moved))
    }
}

/// Copies an item, if the lists have it, and says whether it differed.
fn follow<T: Copy + PartialEq>(old: &mut [T], new: &[T], index: usize) -> bool {
    old.get_mut(index).is_some_and(|old| std::mem::replace(old, new[index]) != new[index])
}

fn draw(cloud: Cloud, index: usize, vertices: &mut Vertices) {
    let normal = cloud.normals.get(index).map_or(Vec3::ZERO, |normal| normal.normalize_or_zero());
    for (vertex, corner) in (index * CORNERS.len()..).zip(CORNERS) {
        vertices.positions[vertex] = cloud.points[index] + corner * (cloud.point_size / 2.0);
        // Bent toward the point's normal on its own side, so that the cloud is shaded as its surface would be.
        vertices.normals[vertex] = (corner + normal * (4.0 * corner.dot(normal))).normalize();
        if let Some(&color) = cloud.colors.get(index) {
            vertices.colors[vertex] = color.into();
        }
    }
}
