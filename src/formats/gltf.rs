//! Meshes as binary glTF.

use std::io::Write;

use gltf_json::{
    Accessor, Index, Node, Root, Scene, Value,
    accessor::{ComponentType, GenericComponentType, Type},
    buffer::{Buffer, Target, View},
    mesh::{Mesh, Mode, Primitive, Semantic},
    scene::UnitQuaternion,
    validation::Checked::Valid,
};

use super::{FileError, mesh_export::MeshView};

pub(super) fn write(meshes: &[MeshView], output: &mut dyn Write) -> Result<(), FileError> {
    let mut file = File::default();
    file.root.asset.generator = Some("bevy_freeform".into());
    let nodes =
        meshes.iter().filter(|mesh| !mesh.indices.is_empty()).map(|mesh| file.add_node(mesh)).collect::<Vec<_>>();
    if nodes.is_empty() {
        return Err(FileError::new("there is nothing to write: every mesh is empty"));
    }
    let File { mut root, data } = file;
    root.scene = Some(root.push(Scene { nodes, name: None, extensions: None, extras: Default::default() }));
    root.push(Buffer {
        byte_length: data.len().into(),
        name: None,
        uri: None,
        extensions: None,
        extras: Default::default(),
    });

    let mut json = root.to_vec().map_err(FileError::new)?;
    json.resize(json.len().next_multiple_of(4), b' ');
    let too_large = |_| FileError::new("binary glTF cannot hold more than 4 GiB");
    let length = u32::try_from(28 + json.len() as u64 + data.len() as u64).map_err(too_large)?;
    output.write_all(&[*b"glTF", 2_u32.to_le_bytes(), length.to_le_bytes()].concat())?;
    for (kind, chunk) in [(b"JSON", json), (b"BIN\0", data)] {
        output.write_all(&[(chunk.len() as u32).to_le_bytes(), *kind].concat())?;
        output.write_all(&chunk)?;
    }
    Ok(())
}

#[derive(Default)]
struct File {
    root: Root,
    data: Vec<u8>,
}

impl File {
    fn add_node(&mut self, mesh: &MeshView) -> Index<Node> {
        let name = Some(mesh.name.to_owned());
        let primitives = vec![self.add_primitive(mesh)];
        let index = self.root.push(Mesh {
            name: name.clone(),
            primitives,
            weights: None,
            extensions: None,
            extras: Default::default(),
        });
        self.root.push(Node {
            name,
            mesh: Some(index),
            translation: Some(mesh.transform.translation.into()),
            rotation: Some(UnitQuaternion(mesh.transform.rotation.into())),
            scale: Some(mesh.transform.scale.into()),
            ..Node::default()
        })
    }

    fn add_primitive(&mut self, mesh: &MeshView) -> Primitive {
        let positions = self.add_attribute(mesh.positions, Type::Vec3);
        let bound = |choose: fn(f32, f32) -> f32| {
            let corner = mesh.positions.iter().copied().reduce(|a, b| [0, 1, 2].map(|axis| choose(a[axis], b[axis])));
            corner.map(|corner| Value::from(corner.to_vec()))
        };
        let accessor = &mut self.root.accessors[positions.value()];
        (accessor.min, accessor.max) = (bound(f32::min), bound(f32::max));

        let mut attributes = vec![(Semantic::Positions, positions)];
        attributes.extend(mesh.normals.map(|normals| (Semantic::Normals, self.add_attribute(normals, Type::Vec3))));
        attributes.extend(mesh.uvs.map(|uvs| (Semantic::TexCoords(0), self.add_attribute(uvs, Type::Vec2))));
        attributes.extend(mesh.colors.map(|colors| (Semantic::Colors(0), self.add_attribute(colors, Type::Vec4))));
        attributes.extend(mesh.tangents.map(|tangents| (Semantic::Tangents, self.add_attribute(tangents, Type::Vec4))));
        let indices = mesh.indices.iter().map(|index| index.to_le_bytes());
        Primitive {
            attributes: attributes.into_iter().map(|(semantic, accessor)| (Valid(semantic), accessor)).collect(),
            indices: Some(self.add_accessor(indices, Type::Scalar, ComponentType::U32)),
            mode: Valid(match mesh.corners {
                1 => Mode::Points,
                2 => Mode::Lines,
                _ => Mode::Triangles,
            }),
            material: None,
            targets: None,
            extensions: None,
            extras: Default::default(),
        }
    }

    fn add_attribute<const N: usize>(&mut self, values: &[[f32; N]], kind: Type) -> Index<Accessor> {
        self.add_accessor(values.as_flattened().iter().map(|value| value.to_le_bytes()), kind, ComponentType::F32)
    }

    fn add_accessor(
        &mut self,
        numbers: impl ExactSizeIterator<Item = [u8; 4]>,
        kind: Type,
        component: ComponentType,
    ) -> Index<Accessor> {
        let count = numbers.len();
        let view = self.root.push(View {
            buffer: Index::new(0),
            byte_offset: Some(self.data.len().into()),
            byte_length: (4 * count).into(),
            byte_stride: None,
            target: Some(Valid(if kind == Type::Scalar { Target::ElementArrayBuffer } else { Target::ArrayBuffer })),
            name: None,
            extensions: None,
            extras: Default::default(),
        });
        self.data.extend(numbers.flatten());
        self.root.push(Accessor {
            buffer_view: Some(view),
            byte_offset: None,
            count: (count / kind.multiplicity()).into(),
            component_type: Valid(GenericComponentType(component)),
            type_: Valid(kind),
            min: None,
            max: None,
            normalized: false,
            sparse: None,
            name: None,
            extensions: None,
            extras: Default::default(),
        })
    }
}
