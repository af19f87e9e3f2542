//! Edits to the surface as a whole: filling its holes, flipping, mirroring and joining.

use bevy::math::{Affine3A, Dir3, Vec2, Vec4};

use super::{Draft, Face, FaceCorner, chosen, edge_key, simple_faces};
use crate::geometry::{ShapeError, diagonal};

impl Draft {
    /// Returns the faces that now cover the holes.
    pub(crate) fn fill_holes(&mut self, points: &[u32]) -> Result<Vec<u32>, ShapeError> {
        let chosen = chosen("point", points, self.points.len())?;
        let is_touched = |face: &Face| face.points().any(|point| chosen[point as usize]);
        self.drop_normals();
        let mut filled = Vec::new();
        for (index, face) in self.faces.iter_mut().enumerate().filter(|(_, face)| face.is_hole && is_touched(face)) {
            face.is_hole = false;
            filled.push(index as u32);
        }
        let corners: Vec<FaceCorner> = self.faces.iter().flat_map(|face| face.corners.iter().copied()).collect();
        for rim in self.half_edge_mesh().boundary_corners() {
            let ring = rim.iter().rev().map(|corner| corners[corner.index() as usize]);
            for lid in simple_faces(ring, false, |_| true).into_iter().filter(is_touched) {
                filled.push(self.faces.len() as u32);
                self.faces.push(lid);
            }
        }
        if filled.is_empty() {
            return Err(ShapeError::other("none of the points is on the rim of a hole"));
        }
        Ok(filled)
    }

    pub(crate) fn flip(&mut self) {
        self.faces.iter_mut().for_each(Face::reverse);
        self.normals.iter_mut().for_each(|normal| *normal = -*normal);
    }

    /// Adds the mirror image, joined to the original where its boundary lies in the plane.
    pub(crate) fn add_mirror_image(&mut self, normal: Dir3) -> Result<(), ShapeError> {
        let tolerance = 1e-5 * diagonal(&self.points) as f32;
        let in_plane: Vec<bool> = self.points.iter().map(|point| point.dot(*normal).abs() <= tolerance).collect();
        // Such a face would end up inside the surface.
        self.remove_faces(|_, face| face.points().all(|point| in_plane[point as usize]));
        if self.faces.is_empty() {
            return Err(ShapeError::other("every face lies in the plane of the mirror"));
        }
        self.drop_normals();
        let mesh = self.half_edge_mesh();
        let mut images = Vec::with_capacity(self.points.len());
        for vertex in mesh.vertices() {
            let (point, (position, color)) = (vertex.index(), self.blend(&[(vertex.index(), 1.0)]));
            let is_inside =
                mesh.vertex_edges(vertex).len() > 0 && !mesh.vertex_edges(vertex).any(|edge| mesh.is_boundary(edge));
            if in_plane[point as usize] && !is_inside {
                self.points[point as usize] = position.reject_from_normalized(*normal);
                images.push(point);
            } else {
                images.push(self.add_point((position.reflect(*normal), color)));
            }
        }
        let first_image = self.faces.len();
        self.add_copy(&self.clone(), |point| images[point as usize], 0);
        self.faces[first_image..].iter_mut().for_each(Face::reverse);
        Ok(())
    }

    pub(crate) fn join(&mut self, mut other: Self, other_to_self: Affine3A) {
        self.drop_normals();
        if other_to_self.matrix3.determinant() < 0.0 {
            other.flip();
        }
        let (has_uvs, has_colors) = (self.uvs.len() + other.uvs.len() > 0, self.colors.len() + other.colors.len() > 0);
        for draft in [&mut *self, &mut other] {
            if has_uvs && draft.uvs.is_empty() {
                draft.uvs.push(Vec2::ZERO);
            }
            if has_colors {
                draft.colors.resize(draft.points.len(), Vec4::ONE);
            }
        }
        let first_point = self.points.len() as u32;
        self.add_copy(&other, |point| first_point + point, self.uvs.len() as u32);
        self.points.extend(other.points.iter().map(|&point| other_to_self.transform_point3(point)));
        self.colors.extend(other.colors);
        self.uvs.extend(other.uvs);
    }

    /// Adds the faces, creases and corners of `other`.
    fn add_copy(&mut self, other: &Self, new_point: impl Fn(u32) -> u32, first_uv: u32) {
        let copy =
            |corner: &FaceCorner| FaceCorner { point: new_point(corner.point), uv: first_uv + corner.uv, normal: 0 };
        self.faces
            .extend(other.faces.iter().map(|face| Face { corners: face.corners.iter().map(copy).collect(), ..*face }));
        self.creases.extend(other.creases.iter().map(|(edge, &sharpness)| (edge_key(edge.map(&new_point)), sharpness)));
        self.corners.extend(other.corners.iter().map(|(&point, &sharpness)| (new_point(point), sharpness)));
    }
}
