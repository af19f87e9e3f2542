use std::f32::consts::TAU;

use super::*;

fn beam(app: &mut App) -> Handle<Mesh> {
    app.world_mut().add_asset(Cuboid::new(0.4, 0.2, 2.0))
}

fn world_positions(app: &App, entity: Entity) -> Vec<Vec3> {
    positions(mesh(app, entity)).into_iter().map(|position| global(app, entity) * position).collect()
}

fn extent(points: &[Vec3]) -> Vec3 {
    points.iter().fold(Vec3::MIN, |high, point| high.max(*point))
        - points.iter().fold(Vec3::MAX, |low, point| low.min(*point))
}

#[test]
fn a_box_is_stretched_repeated_or_kept() {
    let mut app = app();
    let (circle, beam) = (spawn(&mut app, level_circle(3.0)), beam(&mut app));
    for (fit, length, end_faces) in
        [(BendFit::Stretch, 3.0 * TAU, 2), (BendFit::Repeat, 3.0 * TAU, 18), (BendFit::KeepLength, 2.0, 2)]
    {
        let bent = spawn(&mut app, Bend::new(circle, beam.clone()).with_fit(fit));
        assert_solid(mesh(&app, bent), 0.08 * length, 0.005);
        assert_close(area(mesh(&app, bent)), 1.2 * length + 0.08 * end_faces as f32, 0.03);
    }
}

#[test]
fn the_axis_range_and_offset_place_it() {
    let mut app = app();
    let (line, beam) = (spawn(&mut app, straight()), beam(&mut app));
    for (axis, size) in [(Vec3::Z, vec2(0.4, 0.2)), (Vec3::X, vec2(2.0, 0.2)), (Vec3::Y, vec2(0.4, 2.0))] {
        let bent = spawn(
            &mut app,
            Bend::new(line, beam.clone()).with_axis(axis).with_range(0.5..=0.8).with_offset(vec2(5.0, 1.0)),
        );
        let corners = positions(mesh(&app, bent));
        assert_near(extent(&corners), size.extend(3.0), 1e-5);
        assert_near(corners.iter().sum::<Vec3>() / 24.0, vec3(5.0, 1.0, -6.5), 1e-5);
    }
}

#[test]
fn it_lies_on_the_spline_wherever_either_is() {
    let mut app = app();
    let wire = Mesh::from(Segment3d::new(Vec3::ZERO, Vec3::NEG_Z));
    let (parent, wire) = (spawn(&mut app, skewed()), app.world_mut().add_asset(wire));
    let circle = spawn(&mut app, (level_circle(3.0), ChildOf(parent)));
    let bent =
        spawn(&mut app, (Bend::new(circle, wire), Transform::from_xyz(4.0, 0.0, 0.0).with_scale(vec3(1.0, 3.0, 2.0))));
    for _ in 0..2 {
        let to_circle = global(&app, circle).affine().inverse();
        assert!(world_positions(&app, bent).len() > 30);
        for point in world_positions(&app, bent) {
            assert_close(to_circle.transform_point3(point).length(), 3.0, 1e-3);
        }
        edit(&mut app, parent, |transform: &mut Transform| transform.translation.x += 5.0);
    }
}

#[test]
fn it_follows_its_spline_and_source_and_otherwise_rests() {
    let mut app = app();
    let (parent, beam) = (spawn(&mut app, (skewed(), Visibility::default())), beam(&mut app));
    let line = spawn(&mut app, (straight(), ChildOf(parent)));
    let bent = spawn(&mut app, (Bend::new(line, beam.clone()), ChildOf(parent)));
    edit(&mut app, line, |spline: &mut Spline| spline.points_mut()[1] = Vec3::X * 4.0);
    assert_near(extent(&positions(mesh(&app, bent))), vec3(4.0, 0.2, 0.4), 1e-5);

    app.world_mut().resource_mut::<Assets<Mesh>>().insert(&beam, Cuboid::from_length(1.0).into()).unwrap();
    app.update();
    app.update();
    assert_near(extent(&positions(mesh(&app, bent))), vec3(4.0, 1.0, 1.0), 1e-5);

    let built = stats(&app, bent);
    edit(&mut app, parent, |transform: &mut Transform| transform.rotate_x(0.3));
    app.world_mut().despawn(line);
    app.update();
    assert_eq!((stats(&app, bent), error(&app, bent)), (built, None));
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn a_bent_mesh_is_within_tolerance(points in winding_points(), roll in -1.0..1.0_f32, tolerance in 0.003..0.03_f32) {
        let mut app = app();
        let spline = Spline::catmull_rom(points.clone()).with_rolls((0..points.len()).map(|point| roll * point as f32));
        let (path, beam) = (spawn(&mut app, spline.clone()), beam(&mut app));
        let bent = spawn(&mut app, (Bend::new(path, beam).with_fit(BendFit::Repeat), Tessellation::Tolerance(tolerance)));
        let profile = [vec2(0.2, 0.1), vec2(0.0, 0.1), vec2(-0.2, 0.0), vec2(-0.1, -0.1)];
        assert_on_mesh(mesh(&app, bent), swept_points(&spline, &profile, 200), tolerance);
        prop_assert_eq!(open_edges(mesh(&app, bent)), 0);
    }
}
