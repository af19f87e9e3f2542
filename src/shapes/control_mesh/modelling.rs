use bevy::{math::Affine3A, prelude::*};

use super::ControlMesh;
use crate::geometry::{ShapeError, topology::Draft};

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
    fn edit<T>(&mut self, change: impl FnOnce(&mut Draft) -> Result<T, ShapeError>) -> Result<T, ShapeError> {
        let mut draft = Draft::new(&self.points, &self.topology)?;
        let outcome = change(&mut draft)?;
        *self = Self::from_polygons(draft.finish()?);
        Ok(outcome)
    }

    /// Moves faces out along their normals, and builds walls round each connected group of them.
    /// The faces keep their indices.
    pub fn extrude(&mut self, faces: &[u32], distance: f32) -> Result<(), ShapeError> {
        self.edit(|draft| draft.extrude(faces, distance))
    }

    /// Shrinks each connected group of faces inside a new ring of quads. Its border moves `share`
    /// of the way to the centres of the faces along it. The faces keep their indices.
    pub fn inset(&mut self, faces: &[u32], share: f32) -> Result<(), ShapeError> {
        self.edit(|draft| draft.inset(faces, share))
    }

    /// Cuts a loop through the ring of quads that crosses an edge, `share` of the way from its
    /// first point. Returns the loop's points, in order.
    pub fn cut_loop(&mut self, edge: [u32; 2], share: f32) -> Result<Vec<u32>, ShapeError> {
        self.edit(|draft| draft.cut_loop(edge, share))
    }

    /// Puts a point on an edge, `share` of the way from its first point, and returns it.
    pub fn split_edge(&mut self, edge: [u32; 2], share: f32) -> Result<u32, ShapeError> {
        self.edit(|draft| draft.split_edge(edge, share))
    }

    /// Makes points one, at their centre, and returns it. Faces that collapse are removed.
    pub fn merge_points(&mut self, points: &[u32]) -> Result<u32, ShapeError> {
        self.edit(|draft| draft.merge_points(points))
    }

    /// Merges each point into an earlier one that is within `distance`; with 0, into an equal one.
    pub fn weld(&mut self, distance: f32) -> Result<(), ShapeError> {
        self.edit(|draft| draft.weld(distance))
    }

    /// Removes points, the faces round them, and the points that only those faces use.
    pub fn delete_points(&mut self, points: &[u32]) -> Result<(), ShapeError> {
        self.edit(|draft| draft.delete_points(points))
    }

    /// Removes faces, and the points that only they use.
    pub fn delete_faces(&mut self, faces: &[u32]) -> Result<(), ShapeError> {
        self.edit(|draft| draft.delete_faces(faces))
    }

    /// Closes each hole that has one of the points on its rim with a face, and returns those faces.
    /// A face that is marked as a hole is drawn again.
    pub fn fill_holes(&mut self, points: &[u32]) -> Result<Vec<u32>, ShapeError> {
        self.edit(|draft| draft.fill_holes(points))
    }

    /// Sets the sharpness of edges, from 0, which is smooth, to 10, which is sharp for ever.
    pub fn set_creases(&mut self, edges: &[[u32; 2]], sharpness: f32) -> Result<(), ShapeError> {
        self.edit(|draft| draft.set_creases(edges, sharpness))
    }

    /// Sets the sharpness of points, from 0 to 10.
    pub fn set_corners(&mut self, points: &[u32], sharpness: f32) -> Result<(), ShapeError> {
        self.edit(|draft| draft.set_corners(points, sharpness))
    }

    /// Sets the sharpness of every edge that bends by more than `angle`, in radians.
    pub fn crease_by_angle(&mut self, angle: f32, sharpness: f32) -> Result<(), ShapeError> {
        self.edit(|draft| draft.crease_by_angle(angle, sharpness))
    }

    /// Turns the surface inside out.
    pub fn flip(&mut self) -> Result<(), ShapeError> {
        self.edit(|draft| {
            draft.flip();
            Ok(())
        })
    }

    /// Adds the mirror image across the plane through the origin with this normal. Faces in the
    /// plane are removed, and the halves are joined where their boundary lies in it.
    pub fn add_mirror_image(&mut self, normal: Dir3) -> Result<(), ShapeError> {
        self.edit(|draft| draft.add_mirror_image(normal))
    }

    /// Adds another cage, whose space `other_to_self` maps into this one's. The two stay separate
    /// pieces until they are [welded](Self::weld).
    pub fn join(&mut self, other: &Self, other_to_self: Affine3A) -> Result<(), ShapeError> {
        self.edit(|draft| {
            draft.join(Draft::new(&other.points, &other.topology)?, other_to_self);
            Ok(())
        })
    }
}
