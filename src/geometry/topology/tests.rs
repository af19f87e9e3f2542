use std::f32::consts::TAU;

use bevy::math::{Vec2, Vec3, vec2, vec3};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use super::*;
use crate::geometry::{BuildContext, Limits, MeshData, Update};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}

pub(crate) fn cage(points: &[Vec3], faces: &[&[u32]]) -> Polygons {
    Polygons { points: points.to_vec(), topology: Topology::new(faces.iter().collect()) }
}

pub(crate) fn draw(cage: &Polygons) -> MeshData {
    LevelZeroPlan::build(&cage.points, &cage.topology, &BuildContext::default()).unwrap().1
}

pub(crate) fn shaded(mut cage: Polygons, shading: Shading) -> Polygons {
    cage.topology.shading = shading;
    cage
}

pub(crate) fn triangles(mesh: &MeshData) -> Vec<[Vec3; 3]> {
    mesh.indices
        .as_chunks()
        .0
        .iter()
        .map(|triangle: &[u32; 3]| triangle.map(|at| mesh.positions[at as usize]))
        .collect()
}

pub(crate) fn area(mesh: &MeshData) -> f32 {
    triangles(mesh).iter().map(|&[a, b, c]| 0.5 * (b - a).cross(c - a).length()).sum()
}

pub(crate) fn volume(mesh: &MeshData) -> f32 {
    triangles(mesh).iter().map(|&[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

pub(crate) fn half_edges(cage: &Polygons) -> HalfEdgeMesh {
    HalfEdgeMesh::new(cage.points.clone(), cage.topology.faces.iter()).unwrap()
}

/// Up to a dozen faces over six points, so that every kind of tangle turns up.
pub(crate) fn tangles() -> impl Strategy<Value = Polygons> {
    prop::collection::vec(prop::collection::vec(0..6_u32, 3..6), 0..12).prop_map(|faces| Polygons {
        points: primitives::octahedron(1.0).points,
        topology: Topology::new(faces.iter().collect()),
    })
}

fn flat_face(outline: &[Vec2]) -> Polygons {
    let points: Vec<Vec3> = outline.iter().map(|point| point.extend(0.0)).collect();
    cage(&points, &[&(0..points.len() as u32).collect::<Vec<_>>()])
}

// The render vertex counts of CASES.md.
#[test]
fn vertices_are_split_only_where_shading_or_uvs_differ() {
    assert_eq!(draw(&primitives::cube(1.0)).positions.len(), 24);
    assert_eq!(draw(&primitives::grid(Vec2::ONE, [7, 7])).positions.len(), 8 * 8);
    assert_eq!(draw(&primitives::torus(2.0, 1.0, [5, 4])).positions.len(), 6 * 5);

    let mut bare = primitives::cube(2.0);
    bare.topology.uv_indices.clear();
    assert_eq!(draw(&shaded(bare.clone(), Shading::Smooth { angle: 1.5 })).positions.len(), 24);
    let round = draw(&shaded(bare.clone(), Shading::SMOOTH));
    assert_eq!(round.positions.len(), 8);
    assert!(round.positions.iter().zip(&round.normals).all(|(at, normal)| at.normalize().abs_diff_eq(*normal, 1e-6)));
    bare.topology.creases = [[2, 3], [3, 7], [7, 6], [6, 2]].map(|edge| Crease { edge, sharpness: 1.0 }).into();
    assert_eq!(draw(&shaded(bare, Shading::SMOOTH)).positions.len(), 12);
}

#[test]
fn primitives_have_the_volumes_of_their_closed_forms() {
    let root5 = 5_f32.sqrt();
    let solids = [
        (primitives::tetrahedron(1.0), 8.0 / 27.0 * 3_f32.sqrt()),
        (primitives::cube(2.0), 8.0),
        (primitives::octahedron(1.0), 4.0 / 3.0),
        (primitives::dodecahedron(1.0), 2.0 / 9.0 * (90.0 + 30.0 * root5).sqrt()),
        (primitives::icosahedron(1.0), 2.0 / 3.0 * (10.0 + 2.0 * root5).sqrt()),
        (primitives::cylinder(1.0, 3.0, [4, 2]), 6.0),
        (primitives::torus(2.0, 1.0, [4, 4]), 16.0),
    ];
    for (solid, expected) in solids {
        let mesh = draw(&solid);
        assert!((volume(&mesh) - expected).abs() < 1e-4, "{} for {expected}", volume(&mesh));
        // With v growing downward, an image that reads properly winds clockwise.
        for triangle in mesh.indices.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|vertex| mesh.uvs[vertex as usize]);
            assert!((b - a).perp_dot(c - a) < 0.0);
        }
    }
    assert!(draw(&primitives::grid(Vec2::ONE, [0, 2])).normals.iter().all(|&normal| normal == Vec3::Y));
}

#[test]
fn one_sided_primitives_close_without_a_jump() {
    for cage in [primitives::mobius_strip(2.0, 1.0, [64, 4]), primitives::klein_bottle(2.0, 1.0, [64, 32])] {
        let mesh = half_edges(&cage);
        let ends = mesh.edges().map(|edge| mesh.edge_vertices(edge).map(|end| mesh.position(end)));
        assert!(ends.map(|[a, b]| a.distance(b)).all(|length| length < 0.35));
    }
}

#[test]
fn a_face_with_a_bridged_hole_leaves_the_hole_open() {
    let square = [vec3(-1.0, -1.0, 0.0), vec3(1.0, -1.0, 0.0), vec3(1.0, 1.0, 0.0), vec3(-1.0, 1.0, 0.0)];
    let points = [square.map(|point| point * 2.0), square].concat();
    let mut ring = [0, 1, 2, 3, 0, 4, 7, 6, 5, 4];
    for turn in 0..20 {
        if turn == 10 {
            ring.reverse();
        }
        ring.rotate_left(1);
        let mesh = draw(&cage(&points, &[&ring]));
        assert_eq!((mesh.indices.len() / 3, area(&mesh)), (8, 12.0));
    }
}

#[test]
fn holes_are_not_drawn() {
    let mut cube = primitives::cube(1.0);
    cube.topology.holes = vec![4, 1, 4];
    let mesh = draw(&cube);
    assert_eq!((mesh.positions.len(), area(&mesh)), (16, 4.0));
}

#[test]
fn given_normals_hold_until_a_point_moves() {
    let mut grid = primitives::grid(Vec2::ONE, [4, 4]);
    let leaning = vec3(0.6, 0.8, 0.0);
    grid.topology.give_normals(&grid.points, vec![leaning], vec![0; 64]);
    let context = BuildContext::default();
    let (mut plan, mut mesh) = LevelZeroPlan::build(&grid.points, &grid.topology, &context).unwrap();
    for (shift, expected) in [(0.0, leaning), (0.125, Vec3::Y), (-0.125, leaning)] {
        grid.points[0].x += shift;
        plan.update(&grid.points, &grid.topology, &context, mesh.vertices()).unwrap();
        assert!(mesh.normals.iter().all(|normal| normal.abs_diff_eq(expected, 1e-6)));
        assert_eq!(mesh, draw(&grid));
    }
}

#[test]
fn one_moved_point_rewrites_its_neighbours_only() {
    let mut grid = primitives::grid(Vec2::ONE, [40, 40]);
    let context = BuildContext::default();
    let (mut plan, mut mesh) = LevelZeroPlan::build(&grid.points, &grid.topology, &context).unwrap();
    grid.points[100].y = 0.01;
    let update = plan.update(&grid.points, &grid.topology, &context, mesh.vertices());
    assert_eq!(update, Ok(Update::Moved(vec![58..61, 99..102, 140..143])));
    grid.points[7].y = f32::NAN;
    let refusal = plan.update(&grid.points, &grid.topology, &context, mesh.vertices()).unwrap_err();
    assert_eq!(refusal.to_string(), "point 7 is not finite");
}

#[test]
fn smooth_normals_weigh_each_face_by_its_angle() {
    // Round point 0: a sliver, a blunt triangle, a quad and a pentagon.
    let rim =
        [0.0, 0.01, 2.6, 3.0, 3.9, 4.3, 5.0].map(|turn: f32| vec3(turn.cos(), turn.sin(), (3.0 * turn).cos() / 2.0));
    let faces: [&[u32]; 4] = [&[0, 1, 2], &[3, 0, 2], &[4, 5, 0, 3], &[5, 6, 7, 1, 0]];
    let fan = shaded(cage(&[&[Vec3::ZERO], &rim[..]].concat(), &faces), Shading::SMOOTH);
    let angle = |[a, b]: [usize; 2]| fan.points[a].as_dvec3().angle_between(fan.points[b].as_dvec3()) as f32;
    let angles = [[1, 2], [2, 3], [3, 5], [5, 1]].map(angle);
    let sum: Vec3 = faces.iter().zip(angles).map(|(face, angle)| face_normal(&fan.points, face) * angle).sum();
    assert!(draw(&fan).normals[0].abs_diff_eq(sum.normalize(), 1e-6));
}

#[test]
fn a_dense_cage_follows_many_moves_on_several_threads() {
    bevy::tasks::ComputeTaskPool::get_or_init(Default::default);
    let context = BuildContext { extra_threads: 2, ..BuildContext::default() };
    for shading in [Shading::Flat, Shading::Smooth { angle: 1.0 }] {
        let mut torus = shaded(primitives::torus(2.0, 1.0, [100, 90]), shading);
        let (mut plan, mut mesh) = LevelZeroPlan::build(&torus.points, &torus.topology, &context).unwrap();
        for stride in [1, 7] {
            torus.points.iter_mut().step_by(stride).for_each(|point| point.y += 0.004 * point.x.sin());
            let update = plan.update(&torus.points, &torus.topology, &context, mesh.vertices());
            assert!(matches!(update, Ok(Update::Moved(_))));
            assert!(mesh == draw(&torus));
        }
    }
}

#[test]
fn validation_names_each_fault() {
    let faults: [(fn(&mut Topology), &str); 9] = [
        (|bad| bad.faces.indices[3] = 8, "point 8 does not exist: there are 8"),
        (|bad| bad.faces.ends[1] = 2, "the number of corners of face 1 is 0, but must be at least 3"),
        (|bad| bad.faces.ends[5] = 99, "needs exactly 99 face corners, but has 24"),
        (|bad| bad.uv_indices.truncate(5), "needs exactly 24 UV indices, but has 5"),
        (|bad| bad.uvs[2].x = f32::NAN, "UV 2 is not finite"),
        (|bad| bad.colors.push(Default::default()), "needs exactly 8 colours, but has 1"),
        (|bad| bad.holes.push(6), "hole face 6 does not exist: there are 6"),
        (
            |bad| bad.corners.push(Corner { point: 0, sharpness: -1.0 }),
            "the sharpness of corner 0 is -1, but must be 0 or more",
        ),
        (|bad| bad.shading = Shading::Smooth { angle: f32::NAN }, "the smoothing angle is NaN, but must be 0 or more"),
    ];
    for (spoil, message) in faults {
        let Polygons { points, mut topology } = primitives::cube(1.0);
        spoil(&mut topology);
        assert_eq!(validate(&points, &topology, &Limits::default()).unwrap_err().to_string(), message);
        assert_eq!(topology, topology.clone());
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn concave_faces_are_covered_once(radii in prop::collection::vec(0.1..1.0_f32, 4..24)) {
        let turn = TAU / radii.len() as f32;
        let star: Vec<Vec2> = radii.iter().zip(0..).map(|(radius, step)| Vec2::from_angle(turn * step as f32) * radius).collect();
        let expected: f32 = (0..star.len()).map(|at| 0.5 * star[at].perp_dot(star[(at + 1) % star.len()])).sum();
        let mesh = draw(&flat_face(&star));
        prop_assert_eq!(mesh.indices.len(), 3 * (star.len() - 2));
        prop_assert!((area(&mesh) - expected).abs() < 1e-5);
    }

    #[test]
    fn any_outline_is_cut_without_cracks(outline in prop::collection::vec((0..4_u8, 0..4_u8), 3..12)) {
        let face = flat_face(&outline.iter().map(|&(x, y)| vec2(x.into(), y.into())).collect::<Vec<_>>());
        let cut = Triangulator::default().triangulate(&face.points, face.topology.faces.get(0)).to_vec();
        let report = HalfEdgeMesh::new(face.points, cut).unwrap().report();
        prop_assert_eq!((report.genus(), report.boundary_edges, report.inconsistent_edges), (Some(0), outline.len(), 0));
    }

    #[test]
    fn an_update_gives_the_bits_of_a_new_build(
        cage in prop_oneof![tangles(), Just(primitives::cylinder(1.0, 2.0, [6, 2]))],
        shading in prop::sample::select(vec![Shading::Flat, Shading::SMOOTH, Shading::Smooth { angle: 1.1 }]),
        moves in prop::collection::vec((0..6_usize, prop::array::uniform3(-1.0..1.0_f32), prop::sample::select(vec![0.01, 1.0, 1e37])), 1..5),
    ) {
        let (mut cage, context) = (shaded(cage, shading), BuildContext::default());
        let (mut plan, mut mesh) = LevelZeroPlan::build(&cage.points, &cage.topology, &context).unwrap();
        for (point, direction, scale) in moves {
            let (before, old) = (mesh.clone(), cage.points[point]);
            cage.points[point] += Vec3::from(direction) * scale;
            if plan.update(&cage.points, &cage.topology, &context, mesh.vertices()).unwrap() == Update::Outgrown {
                prop_assert_eq!(&mesh, &before);
                cage.points[point] = old;
            }
            prop_assert_eq!(&mesh, &draw(&cage));
            prop_assert!(mesh.normals.iter().all(|normal| normal.is_normalized()));
        }
    }

    #[test]
    fn welding_agrees_with_comparing_all_pairs(
        points in prop::collection::vec(prop::array::uniform3(-1.0..1.0_f32), 0..60),
        distance in 0.0..0.4_f32,
    ) {
        let points: Vec<Vec3> = points.into_iter().map(Vec3::from).collect();
        let mut kept: Vec<Vec3> = Vec::new();
        for &point in &points {
            if kept.iter().all(|other| other.distance(point) > distance) {
                kept.push(point);
            }
        }
        prop_assert_eq!(weld_points(&points, distance).points, kept);
    }
}
