//! A sweep follows edits in place.

use std::num::NonZeroUsize;

use super::*;

fn long_points(count: usize) -> Vec<Vec3> {
    let point = |index: f32| vec3(2.0 * index, 0.5 * (1.3 * index).sin(), 1.5 * (0.9 * index).cos());
    (0..count).map(|index| point(index as f32)).collect()
}

fn spline_of(app: &App, entity: Entity) -> Spline {
    app.world().get::<Spline>(entity).unwrap().clone()
}

#[test]
fn a_moved_point_rewrites_only_its_neighbourhood() {
    let mut app = app();
    let entity = spawn(&mut app, (Spline::catmull_rom(long_points(300)), Sweep::tube(0.2).with_caps(false)));
    let before = mesh(&app, entity).clone();
    // Far enough for its spans to need more rings, and to stretch the texture.
    for _ in 0..4 {
        edit(&mut app, entity, |spline: &mut Spline| spline.points_mut()[150].y += 0.4);
        assert!(stats(&app, entity).rebuilt_vertices < before.count_vertices() / 3);
    }
    let (after, spline) = (mesh(&app, entity), spline_of(&app, entity));
    assert_eq!(after.indices(), before.indices());
    let far = before.count_vertices() / 4;
    assert_eq!(positions(after)[..far], positions(&before)[..far]);
    assert_eq!(uvs(after)[3 * far..], uvs(&before)[3 * far..]);
    let near =
        swept_points(&spline, &circle_points(0.2), 4000).into_iter().filter(|point| (point.x - 300.0).abs() < 60.0);
    assert_on_mesh(after, near, 0.2 * 0.03);

    let rings: Vec<(Vec3, f32)> = {
        let (positions, uvs) = (positions(after), uvs(after));
        let width = uvs.iter().take_while(|uv| uv.y == 0.0).count();
        let centre = |ring: &[Vec3]| ring[0].midpoint(ring[width / 2]);
        positions.chunks(width).map(centre).zip(uvs.iter().step_by(width).map(|uv| uv.y)).collect()
    };
    let uv_length = Sweep::tube(0.2).uv_length;
    for pair in rings.windows(2).filter(|pair| pair[0].0.distance(pair[1].0) > 0.05) {
        assert_close((pair[1].1 - pair[0].1) * uv_length / pair[0].0.distance(pair[1].0), 1.0, 0.06);
    }
}

#[test]
fn an_unchanged_spline_rewrites_nothing() {
    let mut app = app();
    let entity = spawn(&mut app, (Spline::catmull_rom(long_points(5)), Sweep::default()));
    let built = stats(&app, entity);
    edit(&mut app, entity, |_: &mut Spline| {});
    assert_eq!(stats(&app, entity), built);
}

#[test]
fn the_mesh_is_the_same_on_any_number_of_threads() {
    let [one, many] = [NonZeroUsize::new(1), None].map(|threads| {
        let mut app = app();
        settings(&mut app).max_threads = threads;
        let entity = spawn(&mut app, (Spline::catmull_rom(long_points(100)), Sweep::tube(0.2)));
        edit(&mut app, entity, |spline: &mut Spline| spline.points_mut().iter_mut().for_each(|point| point.y *= 1.1));
        mesh(&app, entity).clone()
    });
    assert!(one == many);
}

fn edits() -> impl Strategy<Value = Vec<(usize, u8, Vec3)>> {
    prop::collection::vec((0..12_usize, 0..8_u8, prop::array::uniform3(-1.0..1.0_f32).prop_map(Vec3::from)), 6)
}

fn apply(spline: &mut Spline, (point, kind, step): (usize, u8, Vec3)) {
    match kind {
        0 => spline.rolls_mut()[point] += step.x,
        1 => spline.scales_mut()[point] = 1.0 + step.x / 2.0,
        // Straight up, which makes a steep stretch.
        2 => spline.points_mut()[point] = spline.points()[(point + 1) % 12] + Vec3::Y * 3.0,
        _ => spline.points_mut()[point] += step,
    }
}

proptest! {
    #![proptest_config(seeded(14))]

    /// With even steps nothing adapts, so an update must give just what a new build does.
    #[test]
    fn an_update_equals_a_new_build(
        edits in edits(),
        mode in frame_modes(),
        (closed, has_corners, is_partial) in any::<(bool, bool, bool)>(),
    ) {
        let spline = if has_corners { Spline::polyline(long_points(12)) } else { Spline::catmull_rom(long_points(12)) };
        let spline = if closed { spline.closed() } else { spline }.with_frame_mode(mode).with_rolls([0.0; 12]);
        let range = if !is_partial { 0.0..=1.0 } else if closed { 0.7..=0.4 } else { 0.2..=0.9 };
        let style = (Sweep::road(0.5).with_range(range), Tessellation::Steps(2));
        let (mut app, mut other) = (app(), app());
        let entity = spawn(&mut app, (spline, style.clone()));
        for step in edits {
            edit(&mut app, entity, |spline: &mut Spline| apply(spline, step));
            let fresh = spawn(&mut other, (spline_of(&app, entity), style.clone()));
            let (updated, fresh) = (mesh(&app, entity), mesh(&other, fresh));
            prop_assert_eq!(open_edges(updated), 0);
            // The end of a range may keep a ring that a new build would do without.
            if is_partial && updated.count_vertices() != fresh.count_vertices() {
                assert_near(positions(updated)[0], positions(fresh)[0], 1e-5);
            } else {
                prop_assert!(updated == fresh, "{step:?}");
            }
        }
    }

    #[test]
    fn an_update_keeps_the_tolerance(edits in edits(), mode in frame_modes()) {
        let mut app = app();
        let spline = Spline::catmull_rom(long_points(12)).with_frame_mode(mode).with_rolls([0.0; 12]).with_scales([1.0; 12]);
        let entity = spawn(&mut app, (spline, Sweep::ribbon(0.6), Tessellation::Tolerance(0.01)));
        for step in edits {
            edit(&mut app, entity, |spline: &mut Spline| apply(spline, step));
        }
        let profile = [-0.3, 0.0, 0.3].map(|x| vec2(x, 0.0));
        assert_on_mesh(mesh(&app, entity), swept_points(&spline_of(&app, entity), &profile, 500), 0.01);
    }
}

#[test]
fn several_spans_that_borrow_rings_at_once_leave_the_mesh_whole() {
    let mut app = app();
    let entity = spawn(&mut app, (Spline::catmull_rom(long_points(120)), Sweep::road(1.0)));
    for step in 0..240 {
        edit(&mut app, entity, |spline: &mut Spline| spline.points_mut()[step * 37 % 120].y += 1.0);
    }
    let (edited, fresh) = (mesh(&app, entity), fresh_mesh((spline_of(&app, entity), Sweep::road(1.0))));
    assert_well_formed(edited);
    assert_eq!(open_edges(edited), 0);
    assert!((area(edited) / area(&fresh) - 1.0).abs() < 0.01);
}
