//! The level that a tolerance picks, against distances to a much finer level.

use bevy::math::Vec2;

use super::*;
use crate::geometry::{
    Detail, Update, nearest_on_triangle,
    topology::{BoundaryRule, Crease, primitives},
    weighted_point,
};

const FINEST: u32 = 6;

fn context(tolerance: f32) -> BuildContext {
    BuildContext { detail: Detail::Tolerance(tolerance), ..BuildContext::default() }
}

fn distance(samples: &[Vec3], mesh: &MeshData) -> f32 {
    let from_mesh = |&sample: &Vec3| {
        let near = triangles(mesh).filter(|[a, b, c]| a.distance(sample) < 0.2 + a.distance(*b).max(a.distance(*c)));
        let nearest = near
            .map(|triangle| triangle.map(|corner| corner.as_dvec3()))
            .map(|triangle| weighted_point(triangle, nearest_on_triangle(triangle, sample.as_dvec3())));
        nearest.map(|point| point.as_vec3().distance(sample)).fold(f32::INFINITY, f32::min)
    };
    samples.iter().map(from_mesh).fold(0.0, f32::max)
}

#[test]
fn the_level_meets_the_tolerance_and_is_not_far_above_the_lowest_that_does() {
    let mut bevelled = primitives::cube(2.0);
    let sides = bevelled.topology.faces.iter().flat_map(|face| (0..4).map(|side| [face[side], face[(side + 1) % 4]]));
    bevelled.topology.creases = sides.map(|edge| Crease { edge, sharpness: 2.5 }).collect();
    let (cube, plate) = (primitives::cube(2.0), primitives::grid(Vec2::splat(2.0), [1, 1]));
    let cases = [
        (&cube, CatmullClark),
        (&bevelled, CatmullClark),
        (&plate, CatmullClark),
        (&cube, Loop),
        (&cube, DooSabin),
        (&plate, DooSabin),
    ];
    for (cage, scheme) in cases {
        let finest = subdivide(cage, limit(scheme, FINEST)).positions;
        let samples: Vec<Vec3> = finest.iter().copied().step_by(finest.len() / 150).collect();
        for tolerance in [0.06, 0.02] {
            let (_, mesh) =
                SubdivisionPlan::build(&cage.points, &cage.topology, limit(scheme, FINEST), &context(tolerance))
                    .unwrap();
            assert!(distance(&samples, &mesh) <= tolerance, "{scheme:?} at {tolerance}");
            let level = (1..FINEST).find(|&level| subdivide(cage, limit(scheme, level)) == mesh).unwrap();
            if level > 1 {
                let coarser = subdivide(cage, limit(scheme, level - 1));
                assert!(distance(&samples, &coarser) > tolerance / 3.0, "{scheme:?} at {tolerance}");
            }
        }
    }
}

#[test]
fn the_level_rises_when_a_moved_point_needs_it_but_not_past_the_highest() {
    let (mut grid, context) = (primitives::grid(Vec2::splat(4.0), [4, 4]), context(0.02));
    grid.topology.boundary_rule = BoundaryRule::KeepCorners;
    let refinement = limit(CatmullClark, 3);
    let (mut plan, mut mesh) = SubdivisionPlan::build(&grid.points, &grid.topology, refinement, &context).unwrap();
    assert_eq!(mesh, subdivide(&grid, limit(CatmullClark, 1)));

    grid.points[12].y = 0.01;
    assert!(matches!(plan.update(&grid.points, &grid.topology, &context, mesh.vertices()), Ok(Update::Moved(_))));
    grid.points[12].y = 100.0;
    let update = plan.update(&grid.points, &grid.topology, &context, mesh.vertices());
    assert_eq!(update, Ok(Update::Replaced(subdivide(&grid, refinement))));
}
