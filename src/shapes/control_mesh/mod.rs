//! The polygon cage.

mod control_points;
mod convert;
mod modelling;
mod primitives;
mod stored;

use bevy::{math::bounding::Aabb3d, prelude::*};
use serde::Deserialize;

use super::point_list;
use crate::geometry::{
    ShapeError,
    topology::{BoundaryRule, Corner, Crease, CreaseDecay, Faces, GivenNormals, Polygons, Shading, Topology, UvRule},
};

/// A cage of polygons. Alone it is drawn as it is; with a [`Subdivision`](crate::Subdivision), as
/// the smooth surface that it controls.
///
/// Faces have three corners or more and wind counter-clockwise seen from outside. They may be
/// concave or repeat a point, and the cage may be open, non-manifold or inconsistently wound.
///
/// Points and faces are named by `u32` indices, as in a Bevy `Mesh`. The surface depends on the
/// subdivision, so to find where a ray hits it, use Bevy's `MeshRayCast` on the entity's mesh.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// let points = [Vec3::X, Vec3::NEG_Z, Vec3::NEG_X, Vec3::Z, Vec3::Y];
/// let faces: [&[u32]; 5] = [&[3, 2, 1, 0], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]];
/// let mut pyramid = ControlMesh::new(points, faces).with_creases([([0, 4], 2.0)]);
/// pyramid.points_mut()[4].y = 2.0;
/// ```
#[derive(Component, Reflect, Deserialize, Clone, Debug)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[type_path = "bevy_freeform"]
#[serde(try_from = "stored::Stored")]
#[require(Transform, Visibility)]
pub struct ControlMesh {
    pub(crate) points: Vec<Vec3>,
    pub(crate) topology: Topology,
}

/// Given normals count by whether they still fit, not by the points that they once did.
impl PartialEq for ControlMesh {
    fn eq(&self, other: &Self) -> bool {
        if self.points != other.points {
            return false;
        }
        if self.topology.normals.checksum == other.topology.normals.checksum {
            return self.topology == other.topology;
        }
        let mut topology = other.topology.clone();
        topology.normals.checksum = self.topology.normals.checksum;
        self.topology == topology && self.has_outdated_normals() == other.has_outdated_normals()
    }
}

impl Default for ControlMesh {
    fn default() -> Self {
        Self::cube(1.0)
    }
}

impl ControlMesh {
    /// A cage from points, and faces that index them.
    pub fn new(points: impl IntoIterator<Item = Vec3>, faces: impl IntoIterator<Item: AsRef<[u32]>>) -> Self {
        Self { points: points.into_iter().collect(), topology: Topology::new(faces.into_iter().collect()) }
    }

    pub(crate) fn from_polygons(Polygons { points, topology }: Polygons) -> Self {
        Self { points, topology }
    }

    /// Sets the UVs. `faces` indexes them as the cage's faces index its points; a seam is where two
    /// faces give a point different indices. As everywhere in Bevy, v grows downward in the image.
    pub fn with_uvs(
        mut self,
        uvs: impl IntoIterator<Item = Vec2>,
        faces: impl IntoIterator<Item: AsRef<[u32]>>,
    ) -> Self {
        self.topology.uvs = uvs.into_iter().collect();
        self.topology.uv_indices = Faces::from_iter(faces).indices;
        self
    }

    /// Sets a colour for every point.
    pub fn with_colors(mut self, colors: impl IntoIterator<Item = impl Into<LinearRgba>>) -> Self {
        self.topology.colors = colors.into_iter().map(|color| color.into().to_vec4()).collect();
        self
    }

    /// Adds creases, each the two points of an edge and its sharpness: the number of levels for
    /// which it stays sharp. From 10 up it is sharp for ever.
    pub fn with_creases(mut self, creases: impl IntoIterator<Item = ([u32; 2], f32)>) -> Self {
        self.topology.creases.extend(creases.into_iter().map(|(edge, sharpness)| Crease { edge, sharpness }));
        self
    }

    /// Adds sharp points, each with a sharpness like that of a crease.
    pub fn with_corners(mut self, corners: impl IntoIterator<Item = (u32, f32)>) -> Self {
        self.topology.corners.extend(corners.into_iter().map(|(point, sharpness)| Corner { point, sharpness }));
        self
    }

    /// Sets the faces that shape the surface but are not drawn.
    pub fn with_holes(mut self, faces: impl IntoIterator<Item = u32>) -> Self {
        self.topology.holes = faces.into_iter().collect();
        self
    }

    /// Sets whether subdivision rounds the corners of the boundary.
    pub fn with_boundary_rule(mut self, rule: BoundaryRule) -> Self {
        self.topology.boundary_rule = rule;
        self
    }

    /// Sets how the sharpness of creases falls from level to level.
    pub fn with_crease_decay(mut self, decay: CreaseDecay) -> Self {
        self.topology.crease_decay = decay;
        self
    }

    /// Sets which UVs subdivision holds in place.
    pub fn with_uv_rule(mut self, rule: UvRule) -> Self {
        self.topology.uv_rule = rule;
        self
    }

    /// Sets how the cage is shaded while it is not subdivided.
    pub fn with_shading(mut self, shading: Shading) -> Self {
        self.topology.shading = shading;
        self
    }

    /// The control points.
    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    /// The control points, to move them.
    pub fn points_mut(&mut self) -> &mut [Vec3] {
        &mut self.points
    }

    /// The smallest box that holds the points, and so also any subdivision of them, unless there are none.
    ///
    /// # Errors
    ///
    /// If a point is not finite.
    pub fn bounds(&self) -> Result<Option<Aabb3d>, ShapeError> {
        point_list::bounds(&self.points)
    }

    /// The points of each face.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.topology.faces.iter()
    }

    /// The UVs, which [`uv_faces`](Self::uv_faces) indexes.
    pub fn uvs(&self) -> &[Vec2] {
        &self.topology.uvs
    }

    /// The UV indices of each face. They are empty if the cage has no UVs.
    pub fn uv_faces(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.topology.faces.ranges().map(|corners| self.topology.uv_indices.get(corners).unwrap_or_default())
    }

    /// The colour of each point, if the cage has colours.
    pub fn colors(&self) -> impl ExactSizeIterator<Item = LinearRgba> + Clone {
        self.topology.colors.iter().copied().map(LinearRgba::from_vec4)
    }

    /// The creased edges, each with its sharpness. Of two entries for one edge the later counts.
    pub fn creases(&self) -> impl ExactSizeIterator<Item = ([u32; 2], f32)> + Clone {
        self.topology.creases.iter().map(|crease| (crease.edge, crease.sharpness))
    }

    /// The sharp points, each with its sharpness. Of two entries for one point the later counts.
    pub fn corners(&self) -> impl ExactSizeIterator<Item = (u32, f32)> + Clone {
        self.topology.corners.iter().map(|corner| (corner.point, corner.sharpness))
    }

    /// The faces that are not drawn.
    pub fn holes(&self) -> &[u32] {
        &self.topology.holes
    }

    /// Whether subdivision rounds the corners of the boundary.
    pub fn boundary_rule(&self) -> BoundaryRule {
        self.topology.boundary_rule
    }

    /// How the sharpness of creases falls from level to level.
    pub fn crease_decay(&self) -> CreaseDecay {
        self.topology.crease_decay
    }

    /// Which UVs subdivision holds in place.
    pub fn uv_rule(&self) -> UvRule {
        self.topology.uv_rule
    }

    /// How the cage is shaded while it is not subdivided.
    pub fn shading(&self) -> Shading {
        self.topology.shading
    }

    /// Changes the [`boundary_rule`](Self::boundary_rule).
    pub fn set_boundary_rule(&mut self, rule: BoundaryRule) {
        self.topology.boundary_rule = rule;
    }

    /// Changes the [`crease_decay`](Self::crease_decay).
    pub fn set_crease_decay(&mut self, decay: CreaseDecay) {
        self.topology.crease_decay = decay;
    }

    /// Changes the [`uv_rule`](Self::uv_rule).
    pub fn set_uv_rule(&mut self, rule: UvRule) {
        self.topology.uv_rule = rule;
    }

    /// Changes the [`shading`](Self::shading).
    pub fn set_shading(&mut self, shading: Shading) {
        self.topology.shading = shading;
    }

    /// Whether points or faces have changed since the cage was given normals.
    pub(crate) fn has_outdated_normals(&self) -> bool {
        let Topology { normals, faces, .. } = &self.topology;
        !normals.values.is_empty() && normals.checksum != GivenNormals::checksum_of(&self.points, faces)
    }
}
