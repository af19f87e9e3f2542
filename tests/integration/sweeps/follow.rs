use std::f32::consts::FRAC_PI_2;

use super::*;

/// Markers by their index, and ends by their name.
#[derive(Resource, Default)]
struct Log(Vec<String>);

/// A follower on a straight line of 10, in an app whose clock is already running.
fn on_line(follow: impl FnOnce(FollowPath) -> FollowPath) -> (App, Entity) {
    let mut app = app();
    app.init_resource::<Log>()
        .add_observer(|event: On<PathMarkerReached>, mut log: ResMut<Log>| log.0.push(event.marker.to_string()))
        .add_observer(|event: On<PathEndReached>, mut log: ResMut<Log>| {
            log.0.push(if event.is_start { "start" } else { "end" }.to_owned());
        });
    let spline = spawn(&mut app, straight());
    let follower = app.world_mut().spawn(follow(FollowPath::new(spline))).id();
    (app, follower)
}

/// Runs some frames, and gives the follower's distance along the line.
fn run(app: &mut App, follower: Entity, frames: usize) -> f32 {
    (0..frames).for_each(|_| app.update());
    -global(app, follower).translation().z
}

fn log(app: &App) -> String {
    app.world().resource::<Log>().0.join(" ")
}

fn spline_of(app: &App, follower: Entity) -> Entity {
    app.world().get::<FollowPath>(follower).unwrap().spline
}

#[test]
fn once_stops_at_the_end_and_then_changes_nothing() {
    let (mut app, follower) =
        on_line(|follow| follow.with_speed(150.0).with_repeat(PathRepeat::Once).with_markers([1.0, 0.0]));
    assert_close(run(&mut app, follower, 1), 3.0, 1e-5);
    assert_close(run(&mut app, follower, 5), 10.0, 1e-5);
    let ticks = |app: &App| {
        let entity = app.world().entity(follower);
        [entity.get_ref::<Transform>().unwrap().last_changed(), entity.get_ref::<FollowPath>().unwrap().last_changed()]
    };
    let before = ticks(&app);
    run(&mut app, follower, 3);
    assert_eq!((ticks(&app), log(&app)), (before, "1 0 end".to_owned()));
}

#[test]
fn loops_and_ping_pongs_pass_markers_in_order() {
    let markers = [0.6, 0.5, 0.0];
    let (mut app, follower) = on_line(|follow| follow.with_speed(1150.0).with_markers(markers));
    assert_close(run(&mut app, follower, 1), 3.0, 1e-4);
    assert_eq!(log(&app), "2 1 0 end 2 1 0 end 2");

    let (mut app, follower) = on_line(|follow| follow.with_speed(-150.0).with_markers([0.5]));
    assert_close(run(&mut app, follower, 4), 8.0, 1e-4);
    assert_eq!(log(&app), "0 start");

    let (mut app, follower) = on_line(|follow| {
        follow.with_speed(150.0).with_markers(markers).with_repeat(PathRepeat::PingPong).with_turns_around(true)
    });
    assert_close(run(&mut app, follower, 4), 8.0, 1e-4);
    assert_near(*global(&app, follower).forward(), Vec3::Z, 1e-6);
    assert_close(run(&mut app, follower, 3), 1.0, 1e-4);
    assert_eq!(log(&app), "2 1 0 end 0 1 2 start");
}

#[test]
fn a_duration_can_be_eased_and_paused() {
    let (mut app, follower) =
        on_line(|follow| follow.with_duration(0.2).with_easing(EaseFunction::QuadraticIn).with_markers([0.3]));
    assert_close(run(&mut app, follower, 5), 2.5, 1e-4);
    edit(&mut app, follower, |follow: &mut FollowPath| follow.is_paused = true);
    assert_close(run(&mut app, follower, 5), 2.5, 1e-4);
    edit(&mut app, follower, |follow: &mut FollowPath| follow.progress = 0.9);
    assert_close(run(&mut app, follower, 0), 8.1, 1e-4);
    assert_eq!(log(&app), "");
}

#[test]
fn the_speed_is_true_in_the_world_under_scaled_parents() {
    let points = [Vec3::ZERO, vec3(0.5, 0.0, 0.2), vec3(6.0, 2.0, 3.0), vec3(3.0, 1.0, 9.0)];
    for scale in [vec3(2.0, 1.0, 0.5), Vec3::splat(3.0), vec3(-1.0, 1.0, 2.0)] {
        let mut app = app();
        let parent = spawn(&mut app, skewed().with_scale(scale));
        let spline = spawn(&mut app, (Spline::catmull_rom(points), ChildOf(parent)));
        let other_parent = spawn(&mut app, skewed().with_translation(Vec3::X));
        let follower = spawn(&mut app, (FollowPath::new(spline).with_speed(5.0), ChildOf(other_parent)));
        let mut in_world = Spline::catmull_rom(points);
        in_world.convert(SplineKind::Bezier { degree: 3 }).unwrap();
        in_world.transform(global(&app, spline).affine());
        let curve = in_world.curve().unwrap();
        for frame in 1..80 {
            let parameter = curve.parameter_at(0.1 * frame as f32);
            assert_near(global(&app, follower).translation(), curve.position(parameter), 1e-3);
            assert_near(*global(&app, follower).forward(), *curve.tangent(parameter), 2e-3);
            assert!(global(&app, follower).up().y > 0.0);
            app.update();
        }
    }
}

#[test]
fn it_faces_as_it_is_told() {
    let mut app = app();
    let slope = spawn(&mut app, Spline::polyline([Vec3::ZERO, vec3(3.0, 4.0, 0.0), vec3(3.0, 4.0, 5.0)]));
    let target = spawn(&mut app, Transform::from_xyz(0.0, 0.0, 7.0));
    let mut pose = |follow: FollowPath| {
        let follower = spawn(&mut app, follow.with_speed(0.0));
        global(&app, follower)
    };
    let facing = |facing| FollowPath::new(slope).with_facing(facing);
    assert_near(*pose(facing(PathFacing::Forward)).forward(), vec3(0.6, 0.8, 0.0), 1e-5);
    assert_near(*pose(facing(PathFacing::Upright)).forward(), Vec3::X, 1e-5);
    assert_near(*pose(facing(PathFacing::Forward2d)).right(), vec3(0.6, 0.8, 0.0), 1e-5);
    assert_near(*pose(facing(PathFacing::LookAhead(10.0))).forward(), vec3(3.0, 4.0, 5.0).normalize(), 1e-5);
    assert_near(*pose(facing(PathFacing::Target(target))).forward(), Vec3::Z, 1e-5);
    assert_eq!(pose(facing(PathFacing::Unchanged)).rotation(), Quat::IDENTITY);
    let turned =
        pose(FollowPath::new(slope).with_offset(vec3(2.0, 1.0, 0.0)).with_rotation(Quat::from_rotation_y(FRAC_PI_2)));
    assert_near(turned.translation(), vec3(-0.8, 0.6, 2.0), 1e-5);
    assert_near(*turned.forward(), Vec3::NEG_Z, 1e-5);
}

#[test]
fn followers_that_carry_or_watch_each_other_agree_in_the_frame() {
    for spawn_order in [[0, 1, 2], [2, 1, 0]] {
        let mut app = app();
        let line = spawn(&mut app, straight());
        let entities = [0; 3].map(|_| app.world_mut().spawn_empty().id());
        let [cart, rider, camera] = entities;
        let rail = app.world_mut().spawn((Spline::polyline([Vec3::X, Vec3::X * 9.0]), ChildOf(cart))).id();
        let follows = [
            FollowPath::new(line).with_speed(50.0),
            FollowPath::new(rail).with_speed(50.0),
            FollowPath::new(line).with_speed(0.0).with_facing(PathFacing::Target(rider)),
        ];
        for index in spawn_order {
            app.world_mut().entity_mut(entities[index]).insert(follows[index].clone());
        }
        run(&mut app, rider, 3);
        assert_near(global(&app, rider).translation(), vec3(4.0, 0.0, -3.0), 1e-5);
        assert_near(*global(&app, camera).forward(), vec3(0.8, 0.0, -0.6), 1e-5);
    }
}

#[test]
fn it_follows_edits_and_outlasts_a_broken_or_despawned_spline() {
    let (mut app, follower) = on_line(|follow| follow.with_speed(50.0));
    let spline = spline_of(&app, follower);
    run(&mut app, follower, 2);
    edit(&mut app, spline, |spline: &mut Spline| spline.points_mut()[1] = Vec3::X * 40.0);
    assert_near(global(&app, follower).translation(), Vec3::X * 3.0, 1e-4);
    edit(&mut app, spline, |spline: &mut Spline| spline.points_mut()[1] = Vec3::NAN);
    assert_near(global(&app, follower).translation(), Vec3::X * 4.0, 1e-4);
    app.world_mut().despawn(spline);
    run(&mut app, follower, 2);
    assert_near(global(&app, follower).translation(), Vec3::X * 4.0, 1e-4);
    assert_eq!(error(&app, follower), None);
}

#[test]
fn bad_settings_are_reported_until_they_are_mended() {
    let (mut app, follower) = on_line(|follow| follow.with_duration(-1.0));
    app.update();
    assert_eq!(error(&app, follower).unwrap(), "the duration is -1, but must be positive and finite");
    edit(&mut app, follower, |follow: &mut FollowPath| follow.pace = PathPace::Speed(f32::MAX));
    assert_eq!(error(&app, follower), None);

    let spline = spline_of(&app, follower);
    app.world_mut().entity_mut(spline).insert(ChildOf(follower));
    app.update();
    assert_eq!(error(&app, follower).unwrap(), "it carries the spline that it follows");
}

#[test]
fn an_observer_may_despawn_the_follower() {
    let (mut app, follower) = on_line(|follow| follow.with_speed(2000.0));
    app.add_observer(|event: On<PathEndReached>, mut commands: Commands| commands.entity(event.entity).try_despawn());
    app.update();
    assert!(app.world().get_entity(follower).is_err());
}

#[test]
fn a_follower_and_its_own_shape_leave_each_others_errors_alone() {
    let (mut app, follower) = on_line(|follow| follow.with_offset(Vec3::NAN));
    app.update();
    let about_path = error(&app, follower);
    assert!(about_path.is_some());
    app.world_mut().entity_mut(follower).insert(straight());
    app.update();
    assert_eq!(error(&app, follower), about_path);

    edit(&mut app, follower, |spline: &mut Spline| spline.points_mut()[0] = Vec3::NAN);
    let about_shape = error(&app, follower);
    assert!(about_shape.is_some() && about_shape != about_path);
    for offset in [Vec3::ZERO, Vec3::NAN] {
        edit(&mut app, follower, |follow: &mut FollowPath| follow.offset = offset);
        assert_eq!(error(&app, follower), about_shape);
    }

    edit(&mut app, follower, |spline: &mut Spline| *spline = straight());
    app.update();
    assert_eq!(error(&app, follower), about_path);
    app.world_mut().entity_mut(follower).remove::<Spline>();
    app.update();
    assert_eq!(error(&app, follower), about_path);
    app.world_mut().entity_mut(follower).remove::<FollowPath>();
    app.update();
    assert_eq!(error(&app, follower), None);
}
