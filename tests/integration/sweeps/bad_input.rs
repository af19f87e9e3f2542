use super::*;

const EXTREMES: [f32; 10] = [f32::NAN, f32::INFINITY, f32::MAX, -1e29, 1e12, -1.0, 0.0, 1e-12, 1e-38, 1e-45];

fn outline() -> Spline {
    let points = [vec3(1.0, 0.0, 0.0), vec3(3.0, 0.5, 1.0), vec3(2.0, 3.0, 0.0), vec3(0.5, 1.0, 0.0)];
    Spline::nurbs(2, points).closed().with_rolls([0.0; 4]).with_scales([1.0; 4])
}

/// Extremes may ask for any amount of work, which is refused early here.
fn limited_app() -> App {
    let mut app = app();
    settings(&mut app).limits.triangles = 3000;
    app
}

#[track_caller]
fn assert_all_is_finite(app: &mut App) {
    app.world().resource::<Assets<Mesh>>().iter().for_each(|(_, mesh)| assert_well_formed(mesh));
    assert!(app.world_mut().query::<&Transform>().iter(app.world()).all(Transform::is_finite));
}

#[test]
fn errors_name_the_cause_and_keep_the_last_mesh() {
    let mut app = app();
    let entity = spawn(&mut app, (straight(), Sweep::tube(1.0)));
    let good = mesh(&app, entity).clone();
    let no_profile = Sweep::custom(Spline::polyline([Vec3::X]));
    for (sweep, cause) in [
        (Sweep::tube(-2.0), "the radius is -2, but must be positive and finite"),
        (Sweep::road(1.0).with_uv_length(0.0), "the UV length is 0, but must be positive and finite"),
        (no_profile, "in the profile, needs at least 2 points, but has 1"),
    ] {
        edit(&mut app, entity, |current: &mut Sweep| *current = sweep);
        assert_eq!(error(&app, entity).unwrap(), cause);
        assert!(*mesh(&app, entity) == good);
    }
    let too_fine = spawn(&mut app, (outline(), Sweep::default(), Tessellation::Steps(u32::MAX)));
    assert!(matches!(app.world().get(too_fine), Some(ShapeError::PastLimit { .. })));
}

#[test]
fn no_extreme_in_a_spline_gets_into_a_mesh_or_a_transform() {
    let corruptions: [fn(&mut Spline, f32); 6] = [
        |spline, value| spline.points_mut()[1].y = value,
        |spline, value| spline.points_mut().iter_mut().for_each(|point| *point *= value),
        |spline, value| spline.weights_mut()[1] = value,
        |spline, value| spline.rolls_mut()[1] = value,
        |spline, value| spline.scales_mut()[1] = value,
        |spline, value| spline.up = Vec3::X * value,
    ];
    let mut app = limited_app();
    let splines = [
        spawn(&mut app, outline()),
        spawn(&mut app, (outline(), Sweep::road(0.5))),
        spawn(&mut app, (outline(), Lathe::default().with_angle(1.0), Tessellation::Steps(2))),
        spawn(&mut app, (outline(), Extrude::default())),
        spawn(&mut app, (outline(), Fill2d::default(), Stroke2d::new(0.1))),
    ];
    let (template, sheet) = (spawn(&mut app, Transform::IDENTITY), app.world_mut().add_asset(Plane3d::default()));
    spawn(&mut app, (FollowPath::new(splines[0]), Scatter::new(splines[0], template)));
    spawn(&mut app, Bend::new(splines[0], sheet));
    for (corrupt, value) in corruptions.into_iter().flat_map(|corrupt| EXTREMES.map(|value| (corrupt, value))) {
        let mut corrupted = outline();
        corrupt(&mut corrupted, value);
        for entity in splines {
            app.world_mut().entity_mut(entity).insert(corrupted.clone());
        }
        app.update();
        assert_all_is_finite(&mut app);
    }
}

#[test]
fn no_extreme_in_a_setting_does_either() {
    for value in EXTREMES {
        let mut app = limited_app();
        let (template, sheet) = (spawn(&mut app, Transform::IDENTITY), app.world_mut().add_asset(Plane3d::default()));
        let (path, vector) = (spawn(&mut app, outline()), Vec3::splat(value));
        let world = app.world_mut();
        let (tube, road) = (Sweep::tube(value).with_uv_length(1.0), Sweep::road(1.0));
        for sweep in [tube, Sweep::road(value), road.clone().with_uv_length(value), road.with_range(0.5..=value)] {
            world.spawn((outline(), sweep));
        }
        world.spawn_batch(
            [Lathe::default().with_angle(value), Lathe::default().with_axis(vector)].map(|lathe| (outline(), lathe)),
        );
        world.spawn((outline(), Extrude::new(value)));
        world.spawn((outline(), Stroke2d::new(value)));
        world.spawn((outline(), Stroke2d::new(1.0), Tessellation::Tolerance(value)));
        world.spawn((outline(), Sweep::ribbon(1.0), Tessellation::Tolerance(value)));

        let follow = || FollowPath::new(path).with_markers([value]);
        world.spawn_batch([
            follow().with_speed(value).with_repeat(PathRepeat::PingPong),
            follow().with_duration(value),
            follow().with_progress(value.into()).with_easing(EaseFunction::Elastic(value)),
            follow().with_offset(vector).with_facing(PathFacing::LookAhead(value)),
            follow().with_rotation(Quat::from_vec4(Vec4::splat(value))),
        ]);
        let scatter = Scatter::new(path, template);
        world.spawn_batch([
            scatter.with_spacing(value),
            scatter.with_range(value..=0.5).with_offset(vector).with_position_jitter(vector),
            scatter.with_rotation_jitter(vector).with_scale_jitter(value),
        ]);
        let bend = || Bend::new(path, sheet.clone());
        world.spawn_batch([bend().with_axis(vector), bend().with_offset(vector.xy()), bend().with_range(value..=0.5)]);
        app.update();
        assert_all_is_finite(&mut app);
    }
}
