use std::{borrow::Cow, io::Write};

use bevy::{
    mesh::{Indices, MeshVertexAttribute, PrimitiveTopology, VertexAttributeValues},
    prelude::*,
};

use super::{FileError, FileWarning, Warnings, file_name, obj};

/// Finished meshes to write as OBJ (`.obj`) or, with the `gltf` feature, binary glTF (`.glb`).
///
/// To write shapes so that they stay editable, use [`ShapeDocument`](crate::ShapeDocument).
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// let mesh = Mesh::from(Cuboid::default());
/// let mut export = MeshExport::default();
/// export.add("Crate", Transform::from_xyz(0.0, 0.5, 0.0), &mesh);
/// let bytes = export.to_bytes("crate.obj")?;
/// # Ok::<(), FileError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct MeshExport<'a> {
    meshes: Vec<(String, Transform, &'a Mesh)>,
}

impl<'a> MeshExport<'a> {
    /// Adds a list of triangles, lines or points.
    pub fn add(&mut self, name: impl Into<String>, transform: Transform, mesh: &'a Mesh) {
        self.meshes.push((name.into(), transform, mesh));
    }

    /// The file's contents, in the format that the extension of `file_name` stands for.
    ///
    /// # Errors
    ///
    /// If the format is another, or a mesh is a strip, is malformed or has left for the GPU. glTF also needs
    /// one mesh that is not empty.
    pub fn to_bytes(&self, file_name: &str) -> Result<Vec<u8>, FileError> {
        let mut bytes = Vec::new();
        self.write(file_name, &mut bytes).map_err(|error| error.in_file(file_name))?;
        Ok(bytes)
    }

    /// Writes the file, and returns the [`omissions`](Self::omissions). If that fails, a file that was
    /// there stays as it was.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, and as [`to_bytes`](Self::to_bytes).
    #[cfg(not(target_arch = "wasm32"))]
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<Vec<FileWarning>, FileError> {
        let name = path.as_ref().to_string_lossy();
        super::disk::replace(path.as_ref(), |output| self.write(&name, output))
            .map_err(|error| error.in_file(&name))?;
        Ok(self.omissions(&name))
    }

    /// The meshes that a file of this name would leave out: glTF has no place for an empty one.
    pub fn omissions(&self, file_name: &str) -> Vec<FileWarning> {
        let mut warnings = Warnings::default();
        for (name, transform, mesh) in self.meshes.iter().filter(|_| file_name::extension(file_name) == "glb") {
            if MeshView::new(name, *transform, mesh).is_ok_and(|view| view.indices.is_empty()) {
                warnings.add(None, format_args!("the mesh {name:?} is left out: it is empty"));
            }
        }
        warnings.in_file(file_name)
    }

    fn write(&self, name: &str, output: &mut dyn Write) -> Result<(), FileError> {
        let write = match file_name::extension(name).as_str() {
            "obj" => obj::write_meshes,
            #[cfg(feature = "gltf")]
            "glb" => super::gltf::write,
            _ => return Err(FileError::new("meshes are written as .obj or, with the `gltf` feature, .glb")),
        };
        let views = self.meshes.iter().map(|(name, transform, mesh)| {
            MeshView::new(name, *transform, mesh)
                .map_err(|cause| FileError::new(format_args!("the mesh {name:?} {cause}")))
        });
        write(&views.collect::<Result<Vec<_>, _>>()?, output)
    }
}

/// A mesh whose attributes are finite and equally long, and whose indices are in range.
pub(super) struct MeshView<'a> {
    pub name: &'a str,
    pub transform: Transform,
    pub positions: &'a [[f32; 3]],
    pub normals: Option<&'a [[f32; 3]]>,
    pub uvs: Option<&'a [[f32; 2]]>,
    pub colors: Option<&'a [[f32; 4]]>,
    #[cfg(feature = "gltf")]
    pub tangents: Option<&'a [[f32; 4]]>,
    pub indices: Cow<'a, [u32]>,
    /// How many indices make one triangle, line or point.
    pub corners: usize,
}

impl<'a> MeshView<'a> {
    fn new(name: &'a str, transform: Transform, mesh: &'a Mesh) -> Result<Self, &'static str> {
        let corners = match mesh.primitive_topology() {
            PrimitiveTopology::TriangleList => 3,
            PrimitiveTopology::LineList => 2,
            PrimitiveTopology::PointList => 1,
            _ => return Err("is a strip, not a list"),
        };
        let positions = mesh.try_attribute(Mesh::ATTRIBUTE_POSITION).ok().and_then(VertexAttributeValues::as_float3);
        let count = positions.ok_or("has no positions in the main world")?.len();
        let indices: Cow<[u32]> = match mesh.try_indices() {
            Ok(Indices::U32(indices)) => indices.into(),
            Ok(Indices::U16(indices)) => indices.iter().map(|&index| u32::from(index)).collect(),
            Err(_) => (0..count as u32).collect(),
        };
        if !indices.len().is_multiple_of(corners) || indices.iter().any(|&index| index as usize >= count) {
            return Err("has indices that do not fit its vertices");
        }
        if !transform.is_finite() {
            return Err("has a transform that is not finite");
        }
        Ok(Self {
            name,
            transform,
            positions: attribute(mesh, Mesh::ATTRIBUTE_POSITION, count)?.unwrap_or_default(),
            normals: attribute(mesh, Mesh::ATTRIBUTE_NORMAL, count)?,
            uvs: attribute(mesh, Mesh::ATTRIBUTE_UV_0, count)?,
            colors: attribute(mesh, Mesh::ATTRIBUTE_COLOR, count)?,
            #[cfg(feature = "gltf")]
            tangents: attribute(mesh, Mesh::ATTRIBUTE_TANGENT, count)?,
            indices,
            corners,
        })
    }
}

fn attribute<const N: usize>(
    mesh: &Mesh,
    attribute: MeshVertexAttribute,
    count: usize,
) -> Result<Option<&[[f32; N]]>, &'static str> {
    let numbers = match mesh.try_attribute(attribute) {
        Ok(VertexAttributeValues::Float32x2(values)) => values.as_flattened(),
        Ok(VertexAttributeValues::Float32x3(values)) => values.as_flattened(),
        Ok(VertexAttributeValues::Float32x4(values)) => values.as_flattened(),
        _ => return Ok(None),
    };
    if numbers.len() != N * count {
        return Err("has attributes of unequal length");
    }
    if !numbers.iter().all(|number| number.is_finite()) {
        return Err("has a number that is not finite");
    }
    Ok(Some(numbers.as_chunks().0))
}
