use bevy::prelude::*;

use super::ControlMesh;
use crate::geometry::{
    MeshData, Primitive, ShapeError,
    topology::{HalfEdgeMesh, cage_from_triangles, validate_for_editing},
};

impl ControlMesh {
    /// The cage behind a mesh of triangles, such as one from a glTF file.
    ///
    /// Vertices that were split for their normals or UVs are welded, UV seams are kept, and pairs
    /// of triangles become quads again. Until it is subdivided or edited, the cage looks as the mesh
    /// did, but that each point has one colour. Skinning and morph targets are not kept.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_freeform::*;
    /// let mut cage = ControlMesh::from_mesh(&Cuboid::default().into())?;
    /// assert_eq!((cage.points().len(), cage.faces().len()), (8, 6));
    /// cage.crease_by_angle(60_f32.to_radians(), 2.0)?;
    /// # Ok::<(), ShapeError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the mesh is not of triangles, is malformed, or has left for the GPU.
    pub fn from_mesh(mesh: &Mesh) -> Result<Self, ShapeError> {
        let mut data = MeshData::try_from(mesh)?;
        if data.primitive != Primitive::Triangles {
            return Err(ShapeError::other("the mesh holds lines, and a cage needs triangles"));
        }
        if !mesh.contains_attribute(Mesh::ATTRIBUTE_UV_0) {
            data.uvs.clear();
        }
        let cage = Self::from_polygons(cage_from_triangles(&data));
        validate_for_editing(&cage.points, &cage.topology)?;
        Ok(cage)
    }

    /// How the cage's points, edges and faces connect, with the same indices. Holes count as faces.
    ///
    /// # Errors
    ///
    /// If the cage is invalid.
    pub fn to_half_edge_mesh(&self) -> Result<HalfEdgeMesh, ShapeError> {
        validate_for_editing(&self.points, &self.topology)?;
        Ok(HalfEdgeMesh::from_valid(self.points.clone(), self.topology.faces.clone()))
    }
}

impl From<&HalfEdgeMesh> for ControlMesh {
    fn from(mesh: &HalfEdgeMesh) -> Self {
        Self::new(mesh.points().iter().copied(), mesh.indexed_faces())
    }
}
