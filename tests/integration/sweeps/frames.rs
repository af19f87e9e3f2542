use std::f32::consts::{FRAC_PI_2, PI, TAU};

use super::*;

const MODES: [FrameMode; 2] = [FrameMode::FixedUp, FrameMode::MinimumTwist];

fn samples(spline: &Spline, count: usize) -> Vec<SplineFrame> {
    let frames = spline.frames().unwrap();
    (0..=count).map(|step| frames.at(frames.length() * (step as f32 / count as f32))).collect()
}

fn angle(from: Quat, to: Quat) -> f32 {
    2.0 * (from.inverse() * to).xyz().length().min(1.0).asin()
}

fn largest_step(frames: &[SplineFrame]) -> f32 {
    frames.windows(2).map(|pair| angle(pair[0].rotation, pair[1].rotation)).fold(0.0, f32::max)
}

/// The sum of the turns about the tangent.
fn twist(frames: &[SplineFrame]) -> f32 {
    let turn = |pair: &[SplineFrame]| (pair[1].up().dot(*pair[0].right()) - pair[0].up().dot(*pair[1].right())) / 2.0;
    frames.windows(2).map(turn).sum()
}

fn helix() -> Spline {
    Spline::from_fn(0.0..=TAU, 1e-4, |angle| vec3(5.0 * angle.cos(), 4.0 * angle / TAU, 5.0 * angle.sin()))
}

/// godot#8848
#[test]
fn frames_are_continuous_through_a_vertical_tangent() {
    let bend = Spline::bezier(flat(&[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]));
    let vertical = Spline::polyline([Vec3::ZERO, Vec3::Y * 5.0]);
    for mode in MODES {
        let frames = samples(&bend.clone().with_frame_mode(mode), 2000);
        assert!(frames.iter().all(|frame| frame.rotation.is_normalized()));
        assert!(largest_step(&frames) < 0.02, "{mode:?} jumps by {}", largest_step(&frames));
        let last_up = if mode == FrameMode::FixedUp { Vec3::Y } else { Vec3::NEG_Y };
        assert_near(*frames[2000].up(), last_up, 1e-4);

        let frames = samples(&vertical.clone().with_frame_mode(mode), 10);
        assert_near(*frames[5].forward(), Vec3::Y, 1e-6);
        assert!(largest_step(&frames) < 1e-6);
    }
}

/// godot#81879
#[test]
fn up_stays_up_on_a_nearly_level_line() {
    for (mode, rise) in MODES.into_iter().flat_map(|mode| [-0.01, 0.0, 0.01, 1.0].map(|rise| (mode, rise))) {
        for frame in samples(&Spline::polyline([Vec3::ZERO, vec3(4.0, rise, 0.0)]).with_frame_mode(mode), 4) {
            assert_near(*frame.up(), vec3(-rise, 4.0, 0.0).normalize(), 1e-6);
        }
    }
}

/// three.js#32359
#[test]
fn a_closed_spline_spreads_its_twist_and_has_no_seam() {
    let points = [Vec3::ZERO, vec3(4.0, 0.0, 0.0), vec3(4.0, 4.0, 0.0), vec3(0.0, 0.0, 4.0)];
    let spline = Spline::new(SplineKind::CatmullRom { spacing: KnotSpacing::Uniform }, points).closed();
    let spline = spline.with_frame_mode(FrameMode::MinimumTwist);
    let frames = samples(&spline, 4000);
    assert!(angle(frames[0].rotation, frames[4000].rotation) < 1e-5);
    assert_close(twist(&frames).to_degrees().abs(), 69.94, 0.02);
    for quarter in 0..4 {
        assert_close(twist(&frames[1000 * quarter..=1000 * (quarter + 1)]).to_degrees().abs(), 69.94 / 4.0, 0.05);
    }
    for mode in MODES {
        assert_eq!(open_edges(&fresh_mesh((spline.clone().with_frame_mode(mode), Sweep::road(0.5)))), 0);
    }
}

/// godot#118336
#[test]
fn a_road_on_a_helix_is_level_unless_it_twists_least() {
    let edges = positions(&fresh_mesh((helix(), Sweep::ribbon(2.0))));
    assert!(edges.chunks(2).all(|ring| (ring[0].y - ring[1].y).abs() < 1e-4));
    assert!(samples(&helix(), 100).iter().all(|frame| frame.right().y.abs() < 1e-3));

    let frames = samples(&helix().with_frame_mode(FrameMode::MinimumTwist), 1);
    assert_close(frames[0].up().angle_between(*frames[1].up()).to_degrees(), 45.47, 0.02);
}

/// godot#65634
#[test]
fn mesh_and_follower_roll_alike() {
    let mut app = app();
    let spline = spawn(&mut app, (straight().with_rolls([0.0, PI]), Sweep::ribbon(2.0), Tessellation::Steps(2)));
    let follower = spawn(&mut app, FollowPath::new(spline).with_speed(0.0).with_progress(0.5));
    assert_near(positions(mesh(&app, spline))[2], vec3(0.0, -1.0, -5.0), 1e-5);
    assert_near(*global(&app, follower).right(), Vec3::NEG_Y, 1e-4);
    assert!(angle(global(&app, follower).rotation(), Quat::from_rotation_z(-FRAC_PI_2)) < 1e-4);
}

/// godot#94417
#[test]
fn the_halves_of_a_split_spline_meet_ring_to_ring() {
    let points = [Vec3::ZERO, vec3(3.0, 2.0, 0.0), vec3(3.0, 3.0, 4.0), vec3(-1.0, 5.0, 6.0)];
    for (mode, sweep) in MODES.into_iter().flat_map(|mode| [(mode, Sweep::tube(0.3)), (mode, Sweep::road(1.0))]) {
        let mut first = Spline::bezier(points).with_frame_mode(mode).with_rolls([0.0, 1.0]);
        let second = first.split(0.7).unwrap().unwrap();
        let [first, second] = [first, second].map(|half| fresh_mesh((half, sweep.clone().with_caps(false))));
        let width = uvs(&second).iter().take_while(|uv| uv.y == 0.0).count();
        let (end, start) = (positions(&first), positions(&second));
        assert!(width >= 8);
        for (end, start) in end[end.len() - width..].iter().zip(start) {
            assert_near(*end, start, 1e-4);
        }
    }
}

/// godot#50973
#[test]
fn handles_of_no_length_keep_the_direction_and_the_pace() {
    let frames = samples(&Spline::bezier([Vec3::ZERO, Vec3::ZERO, Vec3::X * 10.0, Vec3::X * 10.0]), 4);
    assert!(frames.iter().all(|frame| frame.forward().distance(Vec3::X) < 1e-6));
    assert_near(frames[1].position, Vec3::X * 2.5, 1e-4);
}

/// godot#94872
#[test]
fn a_repeated_point_is_ordinary() {
    let points = flat(&[[100.0, 100.0], [100.0, 100.0], [200.0, 200.0]]);
    for spline in [Spline::polyline(points.clone()), Spline::catmull_rom(points.clone()), Spline::bezier(points)] {
        assert_close(spline.frames().unwrap().length(), 141.42, 0.01);
        assert_solid(&fresh_mesh((spline, Sweep::road(20.0))), 141.42 * 20.0, 1e-3);
    }
    let point = Spline::polyline([Vec3::ONE; 3]).frames().unwrap();
    assert_eq!((point.length(), point.at(2.0).position), (0.0, Vec3::ONE));
}

#[test]
fn distances_wrap_or_stop_and_carry_scale_and_colour() {
    let circle = level_circle(1.0).frames().unwrap();
    assert_near(circle.at(-1.0).position, circle.at(2.0 * TAU - 1.0).position, 1e-5);
    let line = straight().with_scales([1.0, 3.0]).with_colors([LinearRgba::RED, LinearRgba::BLUE]).frames().unwrap();
    assert_eq!([line.at(f32::NAN), line.at(-1.0), line.at(f32::INFINITY)], [line.at(0.0), line.at(0.0), line.at(10.0)]);
    assert_close(line.at(2.5).scale, 1.5, 1e-5);
    assert_near(line.color(2.5).to_vec4().xyz(), vec3(0.75, 0.0, 0.25), 1e-5);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn frames_keep_to_the_curve(points in wild_points(), mode in frame_modes(), closed: bool) {
        let spline = Spline::catmull_rom(points).with_frame_mode(mode);
        let spline = if closed { spline.closed() } else { spline };
        let (curve, frames) = (spline.curve().unwrap(), spline.frames().unwrap());
        assert_close(frames.length(), curve.length(), 1e-6 * curve.length());
        for step in 0..300 {
            let parameter = curve.domain().end() * step as f32 / 300.0;
            let span_length = curve.distance_at(parameter.floor() + 1.0) - curve.distance_at(parameter.floor());
            let frame = frames.at(curve.distance_at(parameter));
            assert_near(frame.position, curve.position(parameter), 2e-5 * span_length + 1e-5);
            // The rounding of the distance turns the tangent too.
            let tolerance = 0.05_f32.to_radians() + 1e-5 * curve.curvature(parameter).length();
            assert_near(*frame.forward(), *curve.tangent(parameter), tolerance);
            if mode == FrameMode::FixedUp && frame.forward().y.abs() < 0.96 {
                prop_assert!(frame.right().y.abs() < tolerance && frame.up().y > 0.0);
            }
        }
    }

    #[test]
    fn frames_never_jump(points in wild_points(), mode in frame_modes()) {
        let frames = Spline::catmull_rom(points).closed().with_frame_mode(mode).frames().unwrap();
        for step in 0..400 {
            // A quick turn shrinks as its stretch is halved, but a jump does not.
            let mut ends = [step, step + 1].map(|step| frames.length() * (step as f32 + 0.5) / 400.0);
            let turn = |[from, to]: [f32; 2]| angle(frames.at(from).rotation, frames.at(to).rotation);
            while turn(ends) > 0.1 {
                prop_assert!(ends[1] - ends[0] > 1e-5, "a jump at {ends:?}");
                let middle = ends[0].midpoint(ends[1]);
                ends = if turn([ends[0], middle]) > turn([middle, ends[1]]) { [ends[0], middle] } else { [middle, ends[1]] };
            }
        }
    }

    #[test]
    fn minimum_twist_has_none(points in winding_points()) {
        let frames = samples(&Spline::catmull_rom(points).with_frame_mode(FrameMode::MinimumTwist), 600);
        prop_assert!(twist(&frames).abs() < 1e-3);
    }
}
