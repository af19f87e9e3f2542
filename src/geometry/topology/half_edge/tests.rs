use bevy::math::{Vec2, Vec3};
use proptest::prelude::*;

use super::*;
use crate::geometry::topology::{
    primitives,
    tests::{half_edges, seeded, tangles},
};

fn mesh(point_count: usize, faces: &[&[u32]]) -> HalfEdgeMesh {
    HalfEdgeMesh::new(vec![Vec3::ZERO; point_count], faces).unwrap()
}

fn indices(vertices: impl IntoIterator<Item = VertexId>) -> Vec<u32> {
    vertices.into_iter().map(VertexId::index).collect()
}

/// What holds of every half-edge mesh, however tangled.
pub(crate) fn assert_invariants(mesh: &HalfEdgeMesh) {
    for side in mesh.half_edges() {
        let (origin, edge) = (mesh.origin(side), mesh.edge(side));
        assert_eq!(mesh.previous(mesh.next(side)), side);
        assert_eq!(mesh.face(mesh.next(side)), mesh.face(side));
        assert_eq!(mesh.find_edge([origin.index(), mesh.target(side).index()]), Some(edge));
        assert_eq!(mesh.edge_half_edges(edge).filter(|&other| other == side).count(), 1);
        assert_eq!(mesh.vertex_half_edges(origin).filter(|&other| other == side).count(), 1);
        if let Some(twin) = mesh.twin(side) {
            assert!(twin != side && mesh.twin(twin) == Some(side) && mesh.edge(twin) == edge);
        }
    }
    for edge in mesh.edges() {
        for end in mesh.edge_vertices(edge) {
            assert_eq!(mesh.vertex_edges(end).filter(|&other| other == edge).count(), 1);
        }
    }
    for rim in mesh.boundary_loops() {
        for (a, b) in rim.iter().zip(rim.iter().cycle().skip(1)) {
            assert!(mesh.is_boundary(mesh.find_edge([a.index(), b.index()]).unwrap()));
        }
    }
    let report = mesh.report();
    assert_eq!(report.genus().is_some(), report.is_manifold());
}

// The topology row of CASES.md.
#[test]
fn reports_match_the_known_surfaces() {
    let platonic = [
        primitives::tetrahedron,
        primitives::cube,
        primitives::octahedron,
        primitives::dodecahedron,
        primitives::icosahedron,
    ];
    for (solid, faces) in platonic.into_iter().zip([4, 6, 8, 12, 20]) {
        let report = half_edges(&solid(1.0)).report();
        assert_eq!((report.faces, report.euler_characteristic(), report.genus()), (faces, 2, Some(0)));
        assert!(report.is_closed() && report.is_orientable() && report.inconsistent_edges == 0);
    }
    let summary = |cage| {
        let report = half_edges(&cage).report();
        (report.euler_characteristic(), report.is_orientable(), report.boundary_loops, report.genus().unwrap())
    };
    assert_eq!(summary(primitives::torus(2.0, 1.0, [5, 3])), (0, true, 0, 1));
    assert_eq!(summary(primitives::mobius_strip(2.0, 1.0, [5, 2])), (0, false, 1, 1));
    assert_eq!(summary(primitives::klein_bottle(2.0, 1.0, [5, 4])), (0, false, 0, 2));
    assert_eq!(summary(primitives::grid(Vec2::ONE, [3, 2])), (1, true, 1, 0));
}

#[test]
fn reports_count_what_is_odd() {
    let fin = mesh(6, &[&[0, 1, 2], &[1, 0, 3], &[0, 1, 4]]).report();
    assert_eq!((fin.non_manifold_edges, fin.non_manifold_vertices, fin.loose_vertices, fin.genus()), (1, 0, 1, None));
    let bow_tie = mesh(5, &[&[0, 1, 2], &[0, 3, 4]]).report();
    assert_eq!((bow_tie.non_manifold_vertices, bow_tie.components, bow_tie.boundary_loops), (1, 2, 2));
    let miswound = mesh(4, &[&[0, 1, 2], &[0, 1, 3]]).report();
    assert_eq!((miswound.inconsistent_edges, miswound.is_orientable(), miswound.boundary_loops), (1, true, 1));
    let bridged = mesh(6, &[&[0, 1, 2, 0, 3, 5, 4, 3]]).report();
    assert_eq!((bridged.faces_repeating_a_vertex, bridged.boundary_loops, bridged.genus()), (1, 2, Some(0)));
}

#[test]
fn neighbours_come_counter_clockwise() {
    let fan = mesh(5, &[&[0, 2, 3], &[0, 3, 4], &[0, 1, 2]]);
    let centre = fan.find_vertex(0).unwrap();
    assert_eq!(indices(fan.neighbors(centre)), [1, 2, 3, 4]);
    assert_eq!(fan.vertex_faces(centre).map(FaceId::index).collect::<Vec<_>>(), [2, 0, 1]);
    assert_eq!(indices(fan.boundary_loops().concat()), [2, 3, 4, 0, 1]);
}

#[test]
fn loops_and_rings_run_as_far_as_they_can() {
    let grid = half_edges(&primitives::grid(Vec2::ONE, [3, 2]));
    let ends = |edges: Vec<EdgeId>| edges.iter().map(|&edge| indices(grid.edge_vertices(edge))).collect::<Vec<_>>();
    assert_eq!(ends(grid.edge_loop(grid.find_edge([5, 6]).unwrap())), [[4, 5], [5, 6], [6, 7]]);
    assert_eq!(ends(grid.edge_loop(grid.find_edge([0, 1]).unwrap())), [[0, 1], [1, 2], [2, 3]]);
    assert_eq!(ends(grid.edge_ring(grid.find_edge([5, 6]).unwrap())), [[9, 10], [5, 6], [1, 2]]);

    let torus = half_edges(&primitives::torus(2.0, 1.0, [7, 5]));
    let edge = torus.find_edge([0, 1]).unwrap();
    assert_eq!((torus.edge_loop(edge).len(), torus.edge_ring(edge).len()), (7, 5));
    // The rim of a Möbius strip goes round twice.
    let strip = half_edges(&primitives::mobius_strip(2.0, 1.0, [7, 1]));
    assert_eq!(strip.edge_loop(strip.find_edge([0, 1]).unwrap()).len(), 14);
}

#[test]
fn a_winged_edge_names_its_faces_and_wings() {
    let pair = mesh(4, &[&[0, 1, 2], &[1, 0, 3]]);
    let edge = |ends| pair.find_edge(ends).unwrap();
    let winged = pair.winged_edge(edge([0, 1])).unwrap();
    assert_eq!(indices([winged.start, winged.end]), [0, 1]);
    assert_eq!(winged.left, Wing { face: FaceId(0), at_start: edge([0, 2]), at_end: edge([1, 2]) });
    assert_eq!(winged.right, Some(Wing { face: FaceId(1), at_start: edge([0, 3]), at_end: edge([1, 3]) }));
    assert_eq!(pair.winged_edge(edge([1, 2])).unwrap().right, None);
    let fin = mesh(5, &[&[0, 1, 2], &[1, 0, 3], &[0, 1, 4]]);
    assert_eq!(fin.winged_edge(fin.find_edge([0, 1]).unwrap()), None);
}

#[test]
fn soup_is_welded_back_into_the_surface() {
    let soup = half_edges(&primitives::dodecahedron(1.0)).to_triangles();
    let report = HalfEdgeMesh::from_triangles(soup).unwrap().report();
    assert_eq!((report.vertices, report.faces, report.genus(), report.is_closed()), (20, 36, Some(0), true));
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn every_query_is_defined_on_any_faces(cage in tangles()) {
        let mesh = half_edges(&cage);
        assert_invariants(&mesh);
        for edge in mesh.edges() {
            prop_assert!(mesh.edge_loop(edge).contains(&edge) && mesh.edge_ring(edge).contains(&edge));
            if let Some(winged) = mesh.winged_edge(edge) {
                prop_assert!(mesh.edge_vertices(winged.left.at_start).contains(&winged.start));
            }
        }
    }
}
