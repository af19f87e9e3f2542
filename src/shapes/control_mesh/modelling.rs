use bevy::prelude::*;

use super::ControlMesh;
use crate::{
    geometry::{ShapeError, topology::Draft},
    shapes::point_list,
};

/// Modelling operations.
///
/// Each carries UVs, colours, creases and holes along, and leaves a valid cage or changes nothing.
/// New points and faces go at the end; removing some moves the later ones down. An edge is given
/// by its two points. Each takes time in proportion to the whole cage.
///
/// ```
/// # use bevy_freeform::*;
/// let mut cup = ControlMesh::cylinder(0.5, 1.0, [8, 1]);
/// let top = cup.faces().len() as u32 - 2;
/// cup.inset(&[top], 0.2)?;
/// cup.extrude(&[top], -0.8)?;
/// # Ok::<(), ShapeError>(())
/// ```
impl ControlMesh {
    pub(super) fn edit<T>(
        &mut self,
        change: impl FnOnce(&mut Draft) -> Result<T, ShapeError>,
    ) -> Result<T, ShapeError> {
        let mut draft = Draft::new(&self.points, &self.topology)?;
        let outcome = change(&mut draft)?;
        *self = Self::from_polygons(draft.finish()?);
        Ok(outcome)
    }

    /// Moves faces out along their normals, and builds walls round each connected group of them.
    /// The faces keep their indices.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, a face does not exist, or `distance` is not finite.
    pub fn extrude(&mut self, faces: &[u32], distance: f32) -> Result<(), ShapeError> {
        self.edit(|draft| draft.extrude(faces, distance))
    }

    /// Shrinks each connected group of faces inside a new ring of quads. Its border moves `share`
    /// of the way to the centres of the faces along it. The faces keep their indices.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, a face does not exist, the faces have no border, or `share` is not between 0 and
    /// 1.
    pub fn inset(&mut self, faces: &[u32], share: f32) -> Result<(), ShapeError> {
        self.edit(|draft| draft.inset(faces, share))
    }

    /// Cuts a loop through the ring of quads that crosses an edge, `share` of the way from its
    /// first point. Returns the loop's points, in order.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, there is no such edge, or `share` is not between 0 and 1.
    pub fn loop_cut(&mut self, edge: [u32; 2], share: f32) -> Result<Vec<u32>, ShapeError> {
        self.edit(|draft| draft.loop_cut(edge, share))
    }

    /// Puts a point on an edge, `share` of the way from its first point, and returns it.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, there is no such edge, or `share` is not between 0 and 1.
    pub fn split_edge(&mut self, edge: [u32; 2], share: f32) -> Result<u32, ShapeError> {
        self.edit(|draft| draft.split_edge(edge, share))
    }

    /// Makes points one, at their centre, and returns it. Faces that collapse are removed.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, a point does not exist, or there are fewer than two.
    pub fn merge_points(&mut self, points: &[u32]) -> Result<u32, ShapeError> {
        self.edit(|draft| draft.merge_points(points))
    }

    /// Merges each point into an earlier one that is within `distance`; with 0, into an equal one.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, or `distance` is negative.
    pub fn weld(&mut self, distance: f32) -> Result<(), ShapeError> {
        self.edit(|draft| draft.weld(distance))
    }

    /// Removes points, the faces round them, and the points that only those faces use.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, or a point does not exist.
    pub fn delete_points(&mut self, points: &[u32]) -> Result<(), ShapeError> {
        self.edit(|draft| draft.delete_points(points))
    }

    /// Removes faces, and the points that only they use.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, or a face does not exist.
    pub fn delete_faces(&mut self, faces: &[u32]) -> Result<(), ShapeError> {
        self.edit(|draft| draft.delete_faces(faces))
    }

    /// Closes each hole that has one of the points on its rim with a face, and returns those faces.
    /// A face that is marked as a hole is drawn again.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, or none of the points is on the rim of a hole.
    pub fn fill_holes(&mut self, points: &[u32]) -> Result<Vec<u32>, ShapeError> {
        self.edit(|draft| draft.fill_holes(points))
    }

    /// Sets the sharpness of edges, from 0, which is smooth, to 10, which is sharp for ever.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, an edge does not exist, or `sharpness` is negative.
    pub fn set_creases(&mut self, edges: &[[u32; 2]], sharpness: f32) -> Result<(), ShapeError> {
        self.edit(|draft| draft.set_creases(edges, sharpness))
    }

    /// Sets the sharpness of points, from 0 to 10.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, a point does not exist, or `sharpness` is negative.
    pub fn set_corners(&mut self, points: &[u32], sharpness: f32) -> Result<(), ShapeError> {
        self.edit(|draft| draft.set_corners(points, sharpness))
    }

    /// Sets the sharpness of every edge that bends by more than `angle`, in radians.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, or a number is negative.
    pub fn crease_by_angle(&mut self, angle: f32, sharpness: f32) -> Result<(), ShapeError> {
        self.edit(|draft| draft.crease_by_angle(angle, sharpness))
    }

    /// Turns the surface inside out.
    ///
    /// # Errors
    ///
    /// If the cage is invalid.
    pub fn flip(&mut self) -> Result<(), ShapeError> {
        self.edit(|draft| {
            draft.flip();
            Ok(())
        })
    }

    /// Reflects the cage in the plane through the origin with this normal. It still faces outward.
    ///
    /// # Errors
    ///
    /// If the cage is invalid.
    pub fn mirror(&mut self, normal: Dir3) -> Result<(), ShapeError> {
        self.flip()?;
        point_list::reflect(&mut self.points, normal);
        Ok(())
    }

    /// Adds the mirror image across the plane through the origin with this normal. Faces in the
    /// plane are removed, and the halves are joined where their boundary lies in it.
    ///
    /// # Errors
    ///
    /// If the cage is invalid, or lies wholly in the plane.
    pub fn add_mirror_image(&mut self, normal: Dir3) -> Result<(), ShapeError> {
        self.edit(|draft| draft.add_mirror_image(normal))
    }
}
