use bevy::math::{Vec2, Vec3, Vec4, vec2};
use proptest::prelude::*;

use super::*;
use crate::geometry::{
    BuildContext, MeshData, ShapeError, nearest_on_triangle,
    topology::{
        HalfEdgeMesh, Shading, TopologyReport, primitives,
        tests::{area, draw, seeded, shaded, tangles, triangles, volume},
    },
    weighted_point,
};

fn simplified(mesh: &MeshData, goal: Goal) -> MeshData {
    simplify(mesh.clone(), goal, &BuildContext::default()).unwrap()
}

fn remeshed(mesh: &MeshData, edge_length: f32) -> MeshData {
    remesh(mesh.clone(), edge_length, &BuildContext::default()).unwrap()
}

fn welded(mesh: &MeshData) -> HalfEdgeMesh {
    HalfEdgeMesh::from_triangles(triangles(mesh)).unwrap()
}

fn report(mesh: &MeshData) -> TopologyReport {
    welded(mesh).report()
}

/// The share of the edges that are within 40% of a length.
fn evenness(mesh: &MeshData, length: f32) -> f32 {
    let mesh = welded(mesh);
    let ends = mesh.edges().map(|edge| mesh.edge_vertices(edge).map(|end| mesh.position(end)));
    ends.filter(|[a, b]| (a.distance(*b) / length - 1.0).abs() < 0.4).count() as f32 / mesh.edges().len() as f32
}

/// Of radii 2 and 1, with UV seams.
fn torus() -> MeshData {
    draw(&primitives::torus(2.0, 1.0, [36, 18]))
}

/// The way from the middle of the torus's tube to a point.
fn from_tube(point: Vec3) -> Vec3 {
    point - 2.0 * point.with_y(0.0).normalize()
}

#[track_caller]
fn assert_is_the_torus(mesh: &MeshData, tolerance: f32) {
    let report = report(mesh);
    assert!(report.is_closed() && report.genus() == Some(1), "{report:?}");
    for [a, b, c] in triangles(mesh) {
        let outward = from_tube((a + b + c) / 3.0);
        assert!((outward.length() - 1.0).abs() < tolerance && (b - a).cross(c - a).dot(outward) > 0.0);
    }
    for ((&position, normal), uv) in mesh.positions.iter().zip(&mesh.normals).zip(&mesh.uvs) {
        assert!(normal.dot(from_tube(position).normalize()) > 0.98);
        let around = Vec2::from_angle(std::f32::consts::TAU * uv.x);
        assert!(around.dot(vec2(position.z, position.x).normalize()) > 0.999);
    }
    // A triangle that spanned a seam would cover the image backward.
    let uv_area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| mesh.uvs[vertex as usize]);
        0.5 * (b - a).perp_dot(c - a).abs()
    };
    assert!((mesh.indices.as_chunks().0.iter().map(uv_area).sum::<f32>() - 1.0).abs() < 1e-3);
}

#[test]
fn simplifying_to_a_share_keeps_shape_normals_and_seams() {
    let mesh = simplified(&torus(), Goal::Share(0.25));
    assert_eq!(mesh.indices.len() / 3, 36 * 18 * 2 / 4);
    assert_is_the_torus(&mesh, 0.12);
}

#[test]
fn simplifying_to_a_tolerance_stays_within_it() {
    let source = draw(&primitives::torus(2.0, 1.0, [24, 12]));
    let mesh = simplified(&source, Goal::Tolerance(0.1));
    assert!(mesh.indices.len() < source.indices.len() * 2 / 3);
    let result: Vec<_> = triangles(&mesh).iter().map(|corners| corners.map(|corner| corner.as_dvec3())).collect();
    for vertex in source.positions.iter().map(|vertex| vertex.as_dvec3()) {
        assert!(
            result.iter().any(|&corners| weighted_point(corners, nearest_on_triangle(corners, vertex))
                .distance(vertex)
                <= 0.1001)
        );
    }
}

#[test]
fn the_smallest_share_still_keeps_the_topology() {
    let ball = simplified(&remeshed(&bare(primitives::icosahedron(1.0)), 0.4), Goal::Share(1e-6));
    assert!(report(&ball).is_closed() && report(&ball).genus() == Some(0) && volume(&ball) > 0.0);
    assert_eq!(report(&simplified(&torus(), Goal::Share(1e-6))).genus(), Some(1));
    let strip = report(&simplified(&draw(&primitives::mobius_strip(2.0, 1.0, [24, 4])), Goal::Share(1e-6)));
    assert_eq!((strip.is_orientable(), strip.boundary_loops, strip.genus()), (false, 1, Some(1)));
}

fn bare(mut cage: crate::geometry::topology::Polygons) -> MeshData {
    cage.topology.uv_indices.clear();
    draw(&cage)
}

#[test]
fn a_cube_keeps_its_edges_and_corners_through_both() {
    for cube in [bare(primitives::cube(1.0)), draw(&primitives::cube(1.0))] {
        let fine = remeshed(&cube, 0.15);
        assert!(evenness(&fine, 0.15) > 0.95);
        let coarse = simplified(&fine, Goal::Tolerance(1e-4));
        assert_eq!((coarse.positions.len(), coarse.indices.len()), (24, 36));
        for mesh in [fine, coarse] {
            assert!((volume(&mesh) - 1.0).abs() < 1e-4 && (area(&mesh) - 6.0).abs() < 1e-4);
            assert!(mesh.positions.iter().zip(&mesh.normals).all(|(position, normal)| position.dot(*normal) == 0.5));
        }
    }
}

#[test]
fn a_sheet_keeps_its_outline() {
    let sheet = draw(&primitives::grid(Vec2::ONE, [12, 5]));
    assert_eq!(simplified(&sheet, Goal::Tolerance(1e-4)).indices.len(), 6);
    for length in [0.07, 0.3, 50.0] {
        assert!((area(&remeshed(&sheet, length)) - 1.0).abs() < 1e-4, "at {length}");
    }
}

#[test]
fn a_painted_spot_on_a_flat_sheet_survives() {
    let mut sheet = primitives::grid(Vec2::ONE, [16, 16]);
    let paint = |point: Vec3| Vec4::new(f32::from(point.length() < 0.1), 0.0, 0.0, 1.0);
    sheet.topology.colors = sheet.points.iter().copied().map(paint).collect();
    let mesh = simplified(&draw(&sheet), Goal::Share(0.15));
    assert!(mesh.colors.iter().any(|color| color.x > 0.99));
    assert!(
        mesh.positions.iter().zip(&mesh.colors).all(|(position, color)| position.length() < 0.16 || color.x < 0.01)
    );
}

#[test]
fn scattered_hard_edges_do_not_stop_simplifying() {
    let mut rough = shaded(primitives::torus(2.0, 1.0, [30, 15]), Shading::Smooth { angle: 0.4 });
    rough.points.iter_mut().enumerate().for_each(|(index, point)| point.y += 0.06 * (index.pow(2) as f32).sin());
    let mesh = simplified(&bare(rough), Goal::Share(0.2));
    assert_eq!((mesh.indices.len() / 3, report(&mesh).genus()), (180, Some(1)));
}

#[test]
fn remeshing_is_even_both_finer_and_coarser() {
    for (length, tolerance) in [(0.28, 0.04), (0.6, 0.12)] {
        let mesh = remeshed(&torus(), length);
        assert!(evenness(&mesh, length) > 0.97);
        assert_is_the_torus(&mesh, tolerance);
    }
}

#[test]
fn bad_settings_and_cancelled_work_are_refused() {
    let (cube, context) = (draw(&primitives::cube(1.0)), BuildContext::default());
    for value in [0.0, -1.0, f32::NAN, f32::INFINITY] {
        assert!(matches!(remesh(cube.clone(), value, &context), Err(ShapeError::BadValue { .. })));
        for goal in [Goal::Share(value), Goal::Tolerance(value)] {
            assert!(matches!(simplify(cube.clone(), goal, &context), Err(ShapeError::BadValue { .. })));
        }
    }
    assert!(matches!(remesh(cube.clone(), 1e-30, &context), Err(ShapeError::PastLimit { .. })));
    context.cancellation.cancel();
    assert!(remesh(cube.clone(), 0.1, &context).is_err() && simplify(cube, Goal::Share(0.5), &context).is_err());
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn tangles_of_any_size_give_usable_meshes(mut cage in tangles(), scale in prop::sample::select(vec![1e-30, 1.0, 1e37_f32])) {
        cage.points.iter_mut().for_each(|point| *point *= scale);
        let source = draw(&shaded(cage, Shading::SMOOTH));
        for mesh in [simplified(&source, Goal::Share(0.3)), remeshed(&source, 0.9 * scale)] {
            prop_assert!(mesh.positions.iter().all(|position| position.is_finite()));
            prop_assert!(mesh.normals.iter().all(|normal| normal.is_normalized()));
            prop_assert!(mesh.indices.iter().all(|&vertex| (vertex as usize) < mesh.positions.len()));
            prop_assert_eq!(mesh.indices.is_empty(), triangles(&source).iter().all(|[a, b, c]| a == b || b == c || c == a));
        }
    }
}
