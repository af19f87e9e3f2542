//! Between Bevy's `Mesh` and the geometry's own mesh types.

use bevy::{
    asset::RenderAssetUsages,
    mesh::{Indices, MeshVertexAttribute, PrimitiveTopology, VertexAttributeValues},
    prelude::*,
};
use bytemuck::Pod;

use crate::geometry::{MeshData, Primitive, ShapeError, Vertices, require_finite};

impl From<MeshData> for Mesh {
    fn from(data: MeshData) -> Self {
        let topology = match data.primitive {
            Primitive::Triangles => PrimitiveTopology::TriangleList,
            Primitive::Lines => PrimitiveTopology::LineList,
        };
        let mut mesh = Mesh::new(topology, RenderAssetUsages::default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, bytemuck::cast_vec::<_, [f32; 3]>(data.positions))
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, bytemuck::cast_vec::<_, [f32; 3]>(data.normals))
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, bytemuck::cast_vec::<_, [f32; 2]>(data.uvs))
            .with_inserted_indices(Indices::U32(data.indices));
        if !data.colors.is_empty() {
            mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, data.colors);
        }
        mesh
    }
}

/// Takes any mesh of triangles or lines, checks it, and makes up missing normals and UVs.
impl TryFrom<&Mesh> for MeshData {
    type Error = ShapeError;

    fn try_from(mesh: &Mesh) -> Result<Self, ShapeError> {
        let Ok(indices) = mesh.try_indices_option() else {
            return Err(ShapeError::other(
                "the mesh has left for the GPU: give it `RenderAssetUsages::MAIN_WORLD` too",
            ));
        };
        let positions = positions_of(mesh).to_vec();
        let count = positions.len();
        require_finite("vertex", &positions)?;
        let indices: Vec<u32> = match indices {
            Some(indices) => indices.iter().map(|index| index as u32).collect(),
            None => (0..count as u32).collect(),
        };
        if let Some(&index) = indices.iter().find(|&&index| index as usize >= count) {
            return Err(ShapeError::IndexOutOfRange { what: "vertex", index: index as usize, count });
        }
        let (primitive, indices) = as_list(mesh.primitive_topology(), indices)?;

        let normals: Vec<Vec3> = match attribute::<Vec3>(mesh, Mesh::ATTRIBUTE_NORMAL) {
            normals if normals.len() == count => normals.to_vec(),
            _ if primitive == Primitive::Triangles => summed_face_normals(&positions, &indices),
            _ => vec![Vec3::Y; count],
        };
        let normals = normals.into_iter().map(|normal| normal.normalize_or(Vec3::Y)).collect();
        let uvs = Some(attribute::<Vec2>(mesh, Mesh::ATTRIBUTE_UV_0)).filter(|uvs| uvs.len() == count);
        let colors = Some(attribute::<[f32; 4]>(mesh, Mesh::ATTRIBUTE_COLOR)).filter(|colors| colors.len() == count);
        Ok(Self {
            primitive,
            positions,
            normals,
            uvs: uvs.map_or_else(|| vec![Vec2::ZERO; count], <[Vec2]>::to_vec),
            colors: colors.unwrap_or_default().iter().copied().map(Vec4::from).collect(),
            indices,
        })
    }
}

fn as_list(topology: PrimitiveTopology, mut indices: Vec<u32>) -> Result<(Primitive, Vec<u32>), ShapeError> {
    match topology {
        PrimitiveTopology::TriangleList => {
            indices.truncate(indices.len() / 3 * 3);
            Ok((Primitive::Triangles, indices))
        }
        PrimitiveTopology::TriangleStrip => {
            // Every second triangle of a strip is listed clockwise.
            let wind = |(place, strip): (usize, &[u32])| [strip[place % 2], strip[1 - place % 2], strip[2]];
            Ok((Primitive::Triangles, indices.windows(3).enumerate().flat_map(wind).collect()))
        }
        PrimitiveTopology::LineList => {
            indices.truncate(indices.len() / 2 * 2);
            Ok((Primitive::Lines, indices))
        }
        PrimitiveTopology::LineStrip => Ok((Primitive::Lines, indices.windows(2).flatten().copied().collect())),
        PrimitiveTopology::PointList => Err(ShapeError::other("the mesh holds only points: use a `PointCloud`")),
    }
}

fn summed_face_normals(positions: &[Vec3], indices: &[u32]) -> Vec<Vec3> {
    let mut normals = vec![Vec3::ZERO; positions.len()];
    for triangle in indices.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|index| positions[index as usize]);
        for &index in triangle {
            normals[index as usize] += (b - a).cross(c - a);
        }
    }
    normals
}

/// The mesh that an entity draws, in 3D or else in 2D.
pub(crate) fn drawn_mesh(entity: EntityRef) -> Option<AssetId<Mesh>> {
    entity.get::<Mesh3d>().map(AssetId::from).or(entity.get::<Mesh2d>().map(AssetId::from))
}

pub(crate) fn positions_of(mesh: &Mesh) -> &[Vec3] {
    attribute(mesh, Mesh::ATTRIBUTE_POSITION)
}

/// The values of a float attribute; none if the mesh lacks it.
pub(crate) fn attribute<T: Pod>(mesh: &Mesh, attribute: MeshVertexAttribute) -> &[T] {
    let values = mesh.try_attribute(attribute).ok();
    values.and_then(|values| bytemuck::try_cast_slice(values.get_bytes()).ok()).unwrap_or_default()
}

/// The vertices of a mesh that was made from [`MeshData`], unless the game has taken some away.
pub(crate) fn vertices_of(mesh: &mut Mesh) -> Option<Vertices<'_>> {
    let (mut positions, mut normals, mut uvs, mut colors) = (None, None, None, Some(&mut [][..]));
    for (attribute, values) in mesh.try_attributes_mut().ok()? {
        let is = |wanted: MeshVertexAttribute| attribute.id == wanted.id;
        match values {
            VertexAttributeValues::Float32x3(values) => {
                if is(Mesh::ATTRIBUTE_POSITION) {
                    positions = cast(values);
                } else if is(Mesh::ATTRIBUTE_NORMAL) {
                    normals = cast(values);
                }
            }
            VertexAttributeValues::Float32x2(values) if is(Mesh::ATTRIBUTE_UV_0) => uvs = cast(values),
            VertexAttributeValues::Float32x4(values) if is(Mesh::ATTRIBUTE_COLOR) => colors = cast(values),
            _ => {}
        }
    }
    let vertices = Vertices { positions: positions?, normals: normals?, uvs: uvs?, colors: colors? };
    let count = vertices.positions.len();
    (vertices.normals.len() == count && vertices.uvs.len() == count).then_some(vertices)
}

/// `None` where the allocator did not align the values as `Vec4` needs; the mesh is then built anew.
fn cast<A: Pod, B: Pod>(values: &mut [A]) -> Option<&mut [B]> {
    bytemuck::try_cast_slice_mut(values).ok()
}
