use bevy::{
    gltf::{Gltf, GltfMesh, GltfNode, GltfPlugin},
    world_serialization::WorldSerializationPlugin,
};
use proptest::prelude::*;

use super::{free_form::assert_same_curve, tables::any_point, *};
use crate::support::{self, area, positions, triangles, uvs, volume};

const AWKWARD_NAME: &str = " \"Two\"\nv 9 9 9\r# 100% \\";

fn through_obj(document: &ShapeDocument) -> ShapeDocument {
    read("again.obj", document.to_bytes("again.obj").unwrap())
}

#[test]
fn what_was_read_from_obj_reads_back_the_same() {
    for name in ["boat.obj", "free_form.obj", "vaults.bpt", "scan.xyz"] {
        let document = read_fixture(name);
        let again = through_obj(&document);
        assert_eq!(again.shapes, document.shapes, "{name}");
        assert_eq!(again.warnings, []);
    }
}

#[test]
fn each_cage_keeps_its_own_rules_and_shading() {
    let cages = [
        ControlMesh::cube(1.0)
            .with_boundary_rule(BoundaryRule::KeepCorners)
            .with_shading(Shading::Smooth { angle: 0.5 }),
        ControlMesh::tetrahedron(1.0).with_shading(Shading::Flat),
        ControlMesh::octahedron(1.0).with_uv_rule(UvRule::Smooth).with_shading(Shading::SMOOTH),
    ];
    let document = ShapeDocument::new(cages.map(|cage| NamedShape::new(AWKWARD_NAME, cage)));
    assert_eq!(through_obj(&document), document);
}

#[test]
fn every_kind_of_curve_and_patch_keeps_its_shape() {
    let points = [Vec3::ZERO, vec3(1.0, 2.0, 0.0), vec3(3.0, 2.0, 1.0), vec3(4.0, 0.0, 0.0)];
    let open =
        [Spline::catmull_rom(points), Spline::nurbs(2, points), Spline::b_spline(3, points), Spline::polyline(points)];
    for original in open.iter().flat_map(|open| [open.clone(), open.clone().closed()]) {
        let again = through_obj(&ShapeDocument::new([NamedShape::new("", original.clone())]));
        assert_eq!(spline(&again, 0).is_closed(), original.is_closed());
        assert_same_curve(spline(&again, 0), &original);
    }
    let triangle =
        PatchSurface::new([Vec3::ZERO, Vec3::X, Vec3::Y], [Patch::new(PatchKind::Triangle { degree: 1 }, 0..3)]);
    let tube = PatchKind::Tensor { columns: 4, rows: 2, u: PatchBasis::closed(3), v: PatchBasis::Bezier };
    let tube =
        PatchSurface::new(points.into_iter().chain(points.map(|point| point + Vec3::Z)), [Patch::new(tube, 0..8)]);
    for original in [PatchSurface::sphere(1.0), triangle, tube] {
        let document = ShapeDocument::new([NamedShape::new("", original)]);
        let [before, after] = [&document, &through_obj(&document)].map(|document| area(&mesh_of(&document.shapes[0])));
        assert!((after / before - 1.0).abs() < 2e-3, "{after} for {before}");
    }
}

#[test]
fn transforms_are_applied_and_a_mirrored_shape_still_faces_outward() {
    for shape in [Shape::from(ControlMesh::cube(1.0)), PatchSurface::sphere(1.0).into()] {
        let mut named = NamedShape::new("", shape);
        let mesh = mesh_of(&named);
        named.transform = Transform::from_xyz(5.0, 0.0, 0.0).with_scale(vec3(-2.0, 1.0, 1.0));
        let mut export = MeshExport::default();
        export.add("", named.transform, &mesh);
        for document in [read("a.obj", export.to_bytes("a.obj").unwrap()), through_obj(&ShapeDocument::new([named]))] {
            let placed = mesh_of(&document.shapes[0]);
            assert!((volume(&placed) / volume(&mesh) - 2.0).abs() < 0.02);
            assert!(positions(&placed).iter().all(|point| point.x > 2.9));
            let faces_with_normals = placed.indices().unwrap().iter().step_by(3).zip(triangles(&placed));
            let normals = support::normals(&placed);
            assert!(
                faces_with_normals
                    .into_iter()
                    .all(|(first, [a, b, c])| normals[first].dot((b - a).cross(c - a)) >= 0.0)
            );
        }
    }
}

#[test]
fn what_a_format_cannot_hold_is_refused_by_name() {
    let document =
        ShapeDocument::new([NamedShape::new("Blob", ImplicitSurface::from_fn(|point| point.length() - 1.0))]);
    for name in ["a.obj", "a.freeform.ron"] {
        assert!(document.to_bytes(name).unwrap_err().message.contains("\"Blob\""));
    }
    assert!(document.to_bytes("a.ply").is_err() && MeshExport::default().to_bytes("a.stl").is_err());
}

#[test]
fn exported_gltf_loads_in_bevy() {
    let boat = read_fixture("boat.obj");
    let meshes: Vec<Mesh> = boat.shapes.iter().map(mesh_of).collect();
    let transform = Transform::from_xyz(1.0, 2.0, 3.0).with_rotation(Quat::from_rotation_y(0.5));
    let mut export = MeshExport::default();
    meshes.iter().for_each(|mesh| export.add(AWKWARD_NAME, transform, mesh));
    let folder = tempfile::tempdir().unwrap();
    export.save(folder.path().join("boat.glb")).unwrap();

    let mut app = support::app_with_assets(AssetPlugin { file_path: folder.path().display().to_string(), ..default() });
    app.add_plugins((WorldSerializationPlugin, GltfPlugin::default())).init_asset::<Image>();
    app.finish();
    let handle: Handle<Gltf> = app.world().load_asset("boat.glb");
    support::update_until(&mut app, |world| {
        let state = world.resource::<AssetServer>().load_state(&handle);
        assert!(!state.is_failed(), "{state:?}");
        state.is_loaded()
    });
    let world = app.world();
    let nodes = &world.resource::<Assets<Gltf>>().get(&handle).unwrap().nodes;
    assert_eq!(nodes.len(), meshes.len());
    for (node, original) in nodes.iter().zip(&meshes) {
        let node = world.resource::<Assets<GltfNode>>().get(node).unwrap();
        assert_eq!((node.name.as_str(), node.transform), (AWKWARD_NAME, transform));
        let primitive = &world.resource::<Assets<GltfMesh>>().get(node.mesh.as_ref().unwrap()).unwrap().primitives[0];
        let loaded = world.resource::<Assets<Mesh>>().get(&primitive.mesh).unwrap();
        assert_eq!(
            (loaded.primitive_topology(), loaded.indices()),
            (original.primitive_topology(), original.indices())
        );
        assert_eq!((positions(loaded), uvs(loaded)), (positions(original), uvs(original)));
        assert_eq!(loaded.attribute(Mesh::ATTRIBUTE_COLOR), original.attribute(Mesh::ATTRIBUTE_COLOR));
    }
}

pub fn any_cage() -> impl Strategy<Value = ControlMesh> {
    use prop::{array::uniform4, collection::vec};
    let vertices = vec((any_point(), uniform4(0.0..1.0_f32), -2.0..2.0_f32), 8);
    (vertices, vec(vec(0..8_u32, 3..6), 1..6), 0.0..12.0_f32).prop_map(|(vertices, faces, sharpness)| {
        // Every UV is used, since OBJ does not say whose the others are.
        let corners = faces.concat().into_iter().map(|point| vertices[point as usize]);
        let mut next = 0..;
        let uv_faces: Vec<Vec<u32>> = faces.iter().map(|face| next.by_ref().take(face.len()).collect()).collect();
        ControlMesh::new(vertices.iter().map(|vertex| vertex.0), &faces)
            .with_colors(vertices.iter().map(|vertex| LinearRgba::from_f32_array(vertex.1)))
            .with_uvs(corners.map(|(_, color, v)| vec2(color[0], v)), uv_faces)
            .with_creases([([faces[0][0], faces[0][1]], sharpness)])
            .with_corners([(7, sharpness)])
            .with_holes([0])
    })
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn cages_and_names_read_back_bit_for_bit(parts in prop::collection::vec(("(?s).{1,8}", any_cage()), 1..4)) {
        let document = ShapeDocument::new(parts.into_iter().map(|(name, cage)| NamedShape::new(name, cage)));
        prop_assert_eq!(through_obj(&document), document);
    }
}

#[test]
fn what_a_format_leaves_out_is_told_without_a_disk() {
    let document = ShapeDocument::new([NamedShape::new("Road", Spline::default().with_rolls([0.5; 4]))]);
    assert!(document.omissions("a.obj")[0].message.contains("roll"));
    assert_eq!(document.omissions("a.freeform.ron"), []);
    let cube = Mesh::from(Cuboid::default());
    let empty = cube.clone().with_inserted_indices(bevy::mesh::Indices::U32(Vec::new()));
    let mut export = MeshExport::default();
    export.add("Cube", Transform::IDENTITY, &cube);
    export.add("Nothing", Transform::IDENTITY, &empty);
    let [warning] = &export.omissions("a.glb")[..] else { panic!("one mesh is left out") };
    assert!(warning.message.contains("Nothing"));
}
