//! Cages: from Bevy meshes, in files, and under the editor's operations.

use std::collections::BTreeSet;

use bevy::{math::Affine3A, mesh::Indices, prelude::*};
use bevy_freeform::*;

use crate::support::*;

fn report(cage: &ControlMesh) -> TopologyReport {
    cage.to_half_edge_mesh().unwrap().report()
}

fn bits(point: Vec3) -> [u32; 3] {
    (point + 0.0).to_array().map(f32::to_bits)
}

/// The faces by where their points are, so that cages can be compared however they are numbered.
fn face_set(cage: &ControlMesh) -> BTreeSet<BTreeSet<[u32; 3]>> {
    cage.faces().map(|face| face.iter().map(|&point| bits(cage.points()[point as usize])).collect()).collect()
}

/// Quads that are not flat, with UV seams.
fn lumpy_ring() -> ControlMesh {
    let mut cage = ControlMesh::torus(2.0, 0.8, [8, 6]);
    for (index, point) in cage.points_mut().iter_mut().enumerate() {
        *point += 0.05 * vec3(1.0, 2.0, 3.0).map(|rate| (rate * index as f32).sin());
    }
    cage
}

/// The same with quads of many shapes, and points with three and five edges.
fn lumpy_cage() -> ControlMesh {
    let mut cage = lumpy_ring();
    cage.extrude(&[1, 2, 20], 0.7).unwrap();
    cage.inset(&[5, 30], 0.4).unwrap();
    cage
}

#[track_caller]
fn assert_same_subdivision(a: &ControlMesh, b: &ControlMesh) {
    let [a, b] = [a, b].map(|cage| fresh_mesh((cage.clone(), Subdivision::catmull_clark(1))));
    let [a, b] = [a, b].map(|mesh| positions(&mesh).into_iter().zip(uvs(&mesh)).collect::<Vec<_>>());
    for (these, those) in [(&a, &b), (&b, &a)] {
        for (position, uv) in these {
            assert!(those.iter().any(|other| other.0.abs_diff_eq(*position, 1e-5) && other.1.abs_diff_eq(*uv, 1e-5)));
        }
    }
}

#[test]
fn a_cage_stored_as_gltf_stores_it_comes_back_to_the_same_surface() {
    for shading in [Shading::Flat, Shading::SMOOTH] {
        let cage = lumpy_cage().with_shading(shading);
        let stored = fresh_mesh(cage.clone());
        let recovered = ControlMesh::from_mesh(&stored).unwrap();
        assert_eq!(face_set(&recovered), face_set(&cage));
        assert_same_subdivision(&recovered, &cage);

        let redrawn = fresh_mesh(recovered);
        assert_eq!(redrawn.count_vertices(), stored.count_vertices());
        assert!((volume(&redrawn) - volume(&stored)).abs() < 1e-4);

        let soup = stored.with_duplicated_vertices().with_computed_flat_normals();
        assert_eq!(face_set(&ControlMesh::from_mesh(&soup).unwrap()), face_set(&cage));
    }
}

#[test]
fn quads_are_found_among_shuffled_triangles() {
    let share_found = |cage: ControlMesh| {
        let mut mesh = fresh_mesh(cage.clone());
        let mut indices: Vec<u32> = mesh.indices().unwrap().iter().map(|index| index as u32).collect();
        indices.as_chunks_mut::<3>().0.sort_by_key(|[a, b, c]| (a * 31 + b * 17 + c).wrapping_mul(2_654_435_761));
        mesh.insert_indices(Indices::U32(indices));
        let found = face_set(&ControlMesh::from_mesh(&mesh).unwrap());
        found.intersection(&face_set(&cage)).count() as f32 / cage.faces().len() as f32
    };
    assert_eq!(share_found(lumpy_ring()), 1.0);
    // By shape alone, the thin quads round an inset can pair up in another way.
    let share = share_found(lumpy_cage());
    assert!(share > 0.8, "{share}");
}

#[test]
fn bevys_own_meshes_weld_into_closed_cages() {
    let meshes = [
        (Cuboid::default().into(), 0),
        (Sphere::default().mesh().uv(12, 6), 0),
        (Sphere::default().mesh().ico(1).unwrap(), 0),
        (Cylinder::default().into(), 0),
        (Cone::default().into(), 0),
        (Capsule3d::default().into(), 0),
        (Torus::default().into(), 1),
    ];
    for (index, (mesh, genus)) in meshes.iter().enumerate() {
        let report = report(&ControlMesh::from_mesh(mesh).unwrap());
        assert!(report.is_closed() && report.genus() == Some(*genus), "mesh {index}: {report:?}");
    }
    assert!(ControlMesh::from_mesh(&Torus::default().into()).unwrap().faces().all(|face| face.len() == 4));
    assert!(ControlMesh::from_mesh(&Segment3d::default().into()).is_err());
}

// The topology row of CASES.md.
#[test]
fn subdividing_keeps_the_euler_characteristic_and_opens_no_seam() {
    let cages = [
        (ControlMesh::tetrahedron(1.0), 2),
        (ControlMesh::cube(1.0), 2),
        (ControlMesh::octahedron(1.0), 2),
        (ControlMesh::dodecahedron(1.0), 2),
        (ControlMesh::icosahedron(1.0), 2),
        (ControlMesh::torus(2.0, 1.0, [5, 4]), 0),
        (ControlMesh::mobius_strip(2.0, 1.0, [6, 2]), 0),
        (ControlMesh::klein_bottle(2.0, 1.0, [6, 6]), 0),
    ];
    for (mut cage, euler) in cages {
        // So that no two points are equal where the Klein bottle passes through itself.
        cage.points_mut().iter_mut().zip(0..).for_each(|(point, index)| point.y += 0.03 * (index as f32).sin());
        let before = report(&cage);
        for scheme in [SubdivisionScheme::CatmullClark, SubdivisionScheme::Loop, SubdivisionScheme::DooSabin] {
            let mesh = fresh_mesh((cage.clone(), Subdivision::new(scheme, 2)));
            let after = HalfEdgeMesh::from_triangles(triangles(&mesh)).unwrap().report();
            let summary =
                |report: TopologyReport| (report.euler_characteristic(), report.is_orientable(), report.boundary_loops);
            assert_eq!(summary(after), summary(before), "{scheme:?} on {before:?}");
            assert_eq!(after.euler_characteristic(), euler);
        }
    }
}

#[test]
fn an_unsubdivided_cage_follows_a_point_in_place() {
    let mut app = app();
    let entity = spawn(&mut app, ControlMesh::grid(Vec2::ONE, [30, 30]));
    edit(&mut app, entity, |cage: &mut ControlMesh| cage.points_mut()[200].y = 0.01);
    assert_eq!(stats(&app, entity).rebuilt_vertices, 9);
    let fresh = fresh_mesh(app.world().get::<ControlMesh>(entity).unwrap().clone());
    assert_eq!(normals(mesh(&app, entity)), normals(&fresh));
}

#[test]
fn the_saved_form_is_readable_and_loses_nothing() {
    let text =
        "(points: [(0, 0, 0), (1, 0, 0), (0, 1, 0)], faces: [[0, 1, 2]], creases: [(edge: (0, 1), sharpness: 2)])";
    let expected = ControlMesh::new([Vec3::ZERO, Vec3::X, Vec3::Y], [[0, 1, 2]]).with_creases([([0, 1], 2.0)]);
    assert_eq!(ron::from_str::<ControlMesh>(text).unwrap(), expected);

    let mut full = ControlMesh::from_mesh(&Cuboid::default().into()).unwrap();
    full = full.with_colors([Color::BLACK; 8]).with_corners([(1, 3.0)]).with_holes([2]).with_uv_rule(UvRule::Smooth);
    assert_eq!(ron::from_str::<ControlMesh>(&ron::to_string(&full).unwrap()).unwrap(), full);

    let slipped = "(faces: [[0, 1, 2], [0, 1, 2]], uv_faces: [[0, 1], [0, 1, 2, 3]])";
    assert!(ron::from_str::<ControlMesh>(slipped).unwrap_err().to_string().contains("face 0 has 3 corners, but 2"));
}

#[test]
fn the_editors_operations_select_what_they_made() {
    let mut cage = ControlMesh::cube(1.0);
    let mut selection = ShapeSelection::from_points([2, 3, 6, 7]);
    let heights = |cage: &ControlMesh, selection: &ShapeSelection| {
        selection.points().iter().map(|&point| cage.points()[point].y).collect::<Vec<_>>()
    };
    cage.perform(&Operation::Inset(0.5), &mut selection).unwrap();
    cage.perform(&Operation::Extrude(1.0), &mut selection).unwrap();
    assert_eq!(heights(&cage, &selection), [1.5; 4]);

    cage.perform(&Operation::Set(Property::Crease, 3.0), &mut selection).unwrap();
    assert_eq!(cage.properties(&selection), [(Property::Crease, 3.0), (Property::Corner, 0.0)]);
    assert_eq!(cage.cage().creases.len(), 4);

    assert!(!cage.operations(&selection).contains(&Operation::FillHoles));
    cage.perform(&Operation::Delete, &mut selection.clone()).unwrap();
    assert!(cage.operations(&selection).contains(&Operation::FillHoles));
    cage.perform(&Operation::FillHoles, &mut selection).unwrap();
    assert!(report(&cage).is_closed());

    selection = ShapeSelection::from_edges([[0, 2]]);
    cage.perform(&Operation::LoopCut, &mut selection).unwrap();
    assert_eq!(heights(&cage, &selection), [0.0; 4]);
    assert_eq!(cage.edge_loop([selection.points()[0], selection.points()[1]]).points(), selection.points());

    cage.perform(&Operation::Insert(vec3(0.25, -0.6, 0.6)), &mut selection).unwrap();
    assert_eq!(cage.points()[selection.points()[0]], vec3(0.25, -0.5, 0.5));
}

#[test]
fn a_refused_operation_changes_nothing_whatever_the_cage_holds() {
    let cube = ControlMesh::cube(1.0);
    let cages = [
        cube.clone(),
        cube.clone().with_holes([77]),
        cube.clone().with_creases([([0, u32::MAX], -1.0)]),
        ControlMesh::cube(f32::MAX),
        ControlMesh::new([Vec3::ZERO; 3], [&[0, 1, 9][..], &[], &[1]]),
        ControlMesh::new([], [[0; 3]; 0]),
    ];
    let odd =
        [Operation::Extrude(f32::MAX), Operation::Inset(f32::NAN), Operation::Insert(Vec3::NAN), Operation::Split];
    for cage in cages {
        for selection in
            [vec![], vec![0], vec![0, 1], vec![2, 3, 6, 7], vec![1, usize::MAX]].map(ShapeSelection::from_points)
        {
            let _ = (cage.cage(), cage.properties(&selection), cage.edge_loop([0, usize::MAX]), cage.edge_loop([0, 1]));
            let _ = cage.clone().join(&cage, Affine3A::NAN);
            for operation in cage.operations(&selection).iter().chain(&odd) {
                let (mut edited, mut selected) = (cage.clone(), selection.clone());
                match edited.perform(operation, &mut selected) {
                    Ok(_) => assert!(edited.to_half_edge_mesh().is_ok()),
                    Err(_) => assert_eq!((&edited, &selected), (&cage, &selection)),
                }
            }
        }
    }
}
