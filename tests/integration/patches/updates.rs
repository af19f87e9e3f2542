//! Meshes that follow their control points.

use std::num::NonZeroUsize;

use super::*;

fn shape(app: &App, entity: Entity) -> PatchSurface {
    app.world().get::<PatchSurface>(entity).unwrap().clone()
}

#[track_caller]
fn assert_same(found: &Mesh, expected: &Mesh, name: &str) {
    assert!(positions(found) == positions(expected), "the positions of {name}");
    assert!(normals(found) == normals(expected), "the normals of {name}");
    assert!(uvs(found) == uvs(expected) && found.indices() == expected.indices(), "the UVs or indices of {name}");
}

fn cloth(size: usize) -> PatchSurface {
    PatchSurface::tensor(Random(1).net(size, size, 0.01), PatchBasis::open(3), PatchBasis::open(3))
}

#[test]
fn moving_points_gives_the_bits_of_a_fresh_build() {
    let holed = cloth(7).with_trim(TrimLoop::hole([&circle_in_uv(vec2(2.0, 1.7), 1.2)]));
    let mut random = Random(8);
    for (name, original) in all_kinds().into_iter().chain([("holed", holed.with_uv_layout(UvLayout::ByDistance(0.3)))])
    {
        let mut app = app();
        let entity = spawn(&mut app, (original, Tessellation::Steps(5)));
        for stride in [1000, 7, 1] {
            edit(&mut app, entity, |shape: &mut PatchSurface| {
                shape.points_mut().iter_mut().skip(2).step_by(stride).for_each(|point| *point += random.vector() * 0.1);
            });
            assert_same(mesh(&app, entity), &fresh_mesh((shape(&app, entity), Tessellation::Steps(5))), name);
        }
    }
}

#[test]
fn one_point_rewrites_only_the_spans_that_it_reaches() {
    let mut app = app();
    let entity = spawn(&mut app, (cloth(20), Tessellation::Steps(4)));
    edit(&mut app, entity, |shape: &mut PatchSurface| shape.points_mut()[210].z = 1.0);
    assert_eq!(stats(&app, entity).rebuilt_vertices, 16 * 16);
}

#[test]
fn threads_do_not_change_the_bits() {
    for tessellation in [Tessellation::Steps(24), Tessellation::Tolerance(0.003)] {
        let [one, many] = [NonZeroUsize::new(1), None].map(|max_threads| {
            let mut app = app();
            settings(&mut app).max_threads = max_threads;
            let entity = spawn(&mut app, (cloth(13), tessellation));
            edit(&mut app, entity, |shape: &mut PatchSurface| {
                shape.points_mut().iter_mut().for_each(|point| point.z *= 1.5)
            });
            mesh(&app, entity).clone()
        });
        assert_same(&one, &many, "the cloth");
    }
}

#[test]
fn an_adaptive_plan_is_kept_while_it_meets_its_tolerance_and_no_longer() {
    let mut app = app();
    let entity = spawn(&mut app, (prism(), Tessellation::Tolerance(0.01)));
    let indices = mesh(&app, entity).indices().cloned();
    edit(&mut app, entity, |shape: &mut PatchSurface| {
        shape.points_mut().iter_mut().for_each(|point| *point = Quat::from_rotation_z(1.0) * *point * 0.95 + Vec3::X);
    });
    assert_eq!(mesh(&app, entity).indices(), indices.as_ref());
    let mut random = Random(9);
    for step in 0..5 {
        edit(&mut app, entity, |shape: &mut PatchSurface| shape.points_mut()[step * 5] += random.vector());
        assert_within(&shape(&app, entity), mesh(&app, entity), 0.01, "the prism");
        assert_eq!(open_edges(mesh(&app, entity)), 0);
    }
}

#[test]
fn the_plan_of_a_waving_flag_settles() {
    let mut app = app();
    let entity = spawn(&mut app, (cloth(6), Tessellation::Tolerance(0.004)));
    let counts: Vec<usize> = (0..80)
        .map(|frame| {
            edit(&mut app, entity, |flag: &mut PatchSurface| {
                flag.points_mut().iter_mut().for_each(|point| {
                    point.z = 0.1 * (6.0 * point.x + 2.0 * point.y - frame as f32 * TAU / 20.0).sin()
                });
            });
            if frame % 19 == 0 {
                assert_within(&shape(&app, entity), mesh(&app, entity), 0.004, "the flag");
            }
            triangle_count(mesh(&app, entity))
        })
        .collect();
    assert!(counts[50..].iter().all(|&count| count == counts[50]), "{counts:?}");
}

#[test]
fn a_plan_that_is_far_too_fine_is_dropped() {
    let mut app = app();
    let mut spiked = PatchSurface::default();
    spiked.points_mut()[5].y = 300.0;
    let entity = spawn(&mut app, (spiked, Tessellation::Tolerance(0.02)));
    edit(&mut app, entity, |shape: &mut PatchSurface| *shape = PatchSurface::default());
    assert_same(mesh(&app, entity), &fresh_mesh((PatchSurface::default(), Tessellation::Tolerance(0.02))), "the mound");
}

#[test]
fn sides_that_only_happened_to_touch_come_apart() {
    let mut flat = cloth(4);
    flat.points_mut().iter_mut().for_each(|point| *point = Vec3::X * point.x.round());
    flat.points_mut()[5] = Vec3::ONE;
    let mut app = app();
    let entity = spawn(&mut app, (flat, Tessellation::Steps(4)));
    edit(&mut app, entity, |shape: &mut PatchSurface| *shape = cloth(4));
    assert_same(mesh(&app, entity), &fresh_mesh((cloth(4), Tessellation::Steps(4))), "the cloth");
}

#[test]
fn even_steps_equal_a_fresh_build_when_a_point_goes_far_away_and_comes_back() {
    let mut app = app();
    let sheet = PatchSurface::from_height_fn(Vec2::ONE, [6, 6], |at| at.x * at.y);
    let entity = spawn(&mut app, (sheet, Tessellation::Steps(2)));
    // Vertices are welded within a distance that grows with the largest coordinate.
    for height in [1e9, 0.0] {
        edit(&mut app, entity, |sheet: &mut PatchSurface| sheet.points_mut()[40].y = height);
        let sheet = app.world().get::<PatchSurface>(entity).unwrap().clone();
        assert!(*mesh(&app, entity) == fresh_mesh((sheet, Tessellation::Steps(2))), "at {height}");
    }
}
