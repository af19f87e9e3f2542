//! Lines, sweeps and lathes.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use bevy::mesh::{PrimitiveTopology, VertexAttributeValues};

use super::*;

fn square(half: f32) -> Spline {
    Spline::polyline(flat(&[[-half, -half], [half, -half], [half, half], [-half, half]])).closed()
}

fn last_v(mesh: &Mesh) -> f32 {
    uvs(mesh).last().unwrap().y
}

#[test]
fn profiles_make_closed_solids_of_the_right_size() {
    let fine = Tessellation::Tolerance(0.001);
    assert_solid(&fresh_mesh((straight(), Sweep::tube(1.0), fine)), PI * 10.0, 1e-3);
    assert_solid(&fresh_mesh((straight(), Sweep::road(6.0))), 6.0 * 0.3 * 10.0, 1e-5);
    assert_solid(&fresh_mesh((level_circle(3.0), Sweep::tube(0.5))), PI * 0.25 * TAU * 3.0, 0.02);

    let mut clockwise = square(1.0);
    clockwise.flip().unwrap();
    assert_solid(&fresh_mesh((straight(), Sweep::custom(clockwise))), 40.0, 1e-5);
    let pipe = square(1.0).with_contour(Spline::circle(0.5));
    assert_solid(&fresh_mesh((straight(), Sweep::custom(pipe), fine)), (4.0 - PI / 4.0) * 10.0, 1e-3);
    assert!(open_edges(&fresh_mesh((straight(), Sweep::tube(1.0).with_caps(false)))) > 0);
}

#[test]
fn open_profiles_face_up() {
    for sweep in [Sweep::ribbon(2.0), Sweep::custom(Spline::polyline([Vec3::NEG_X, Vec3::X]))] {
        let mesh = fresh_mesh((straight(), sweep));
        assert_eq!((normals(&mesh), area(&mesh)), (vec![Vec3::Y; 4], 20.0));
        assert_normals_follow_faces(&mesh, 0.9999);
    }
}

#[test]
fn corners_stay_sharp_in_the_profile_and_along_the_path() {
    let corners = [Vec3::ZERO, Vec3::X * 4.0, vec3(4.0, 0.0, 4.0), Vec3::Z * 4.0];
    let frame = fresh_mesh((Spline::polyline(corners).closed(), Sweep::custom(square(0.5))));
    assert_solid(&frame, 25.0 - 9.0, 1e-5);
    assert_normals_follow_faces(&frame, 0.9999);
    assert_eq!(triangles(&frame).len(), 32);

    for end in [vec3(0.0, 0.0, 0.2), vec3(0.0, 3.0, 0.0), vec3(5.0, 3.0, 3.0), Vec3::ZERO] {
        let mesh = fresh_mesh((Spline::polyline([Vec3::ZERO, Vec3::X * 4.0, end]), Sweep::custom(square(0.5))));
        assert_eq!(open_edges(&mesh), 0);
        assert!(positions(&mesh).iter().all(|position| position.x < 6.5), "a hairpin has no long spike");
    }
}

#[test]
fn a_subdivision_curve_is_shaded_smoothly() {
    let spline = Spline::new(SplineKind::Chaikin { level: 2 }, [Vec3::ZERO, Vec3::X * 4.0, vec3(4.0, 0.0, 4.0)]);
    let mesh = fresh_mesh((spline, Sweep::tube(0.2).with_caps(false)));
    let vertices: Vec<(Vec3, Vec3)> = positions(&mesh).into_iter().zip(normals(&mesh)).collect();
    assert!(vertices.iter().all(|a| vertices.iter().all(|b| a.0 != b.0 || a.1 == b.1)));
}

#[test]
fn normals_lean_with_scale_and_roll_and_colours_are_kept() {
    let cone = straight().with_scales([1.0, 11.0]).with_colors([LinearRgba::RED, LinearRgba::BLUE]);
    let mesh = fresh_mesh((cone, Sweep::tube(1.0).with_caps(false)));
    assert!(normals(&mesh).iter().all(|normal| (normal.z - 0.5_f32.sqrt()).abs() < 1e-3));
    let Some(VertexAttributeValues::Float32x4(colors)) = mesh.attribute(Mesh::ATTRIBUTE_COLOR) else { panic!() };
    assert_eq!([colors[0], colors[colors.len() - 1]], [[1.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]]);

    // A narrow strip away from the path, whose true normal is far from the frame's up.
    let strip = || Sweep::custom(Spline::polyline([Vec3::X * 2.0, Vec3::X * 2.02]));
    let helix = Spline::from_fn(0.0..=3.0, 1e-4, |angle| vec3(4.0 * angle.cos(), 4.0 * angle, 4.0 * angle.sin()));
    for path in [straight().with_rolls([0.0, 4.0]), helix] {
        assert_normals_follow_faces(&fresh_mesh((path, strip(), Tessellation::Tolerance(0.0005))), 0.999);
    }
}

#[test]
fn uvs_go_by_distance_and_repeat_whole_round_a_loop() {
    let uneven = Spline::bezier([Vec3::ZERO, Vec3::ZERO, Vec3::X, Vec3::X * 10.0]);
    let mesh = fresh_mesh((uneven, Sweep::ribbon(2.0), Tessellation::Steps(5)));
    for (position, uv) in positions(&mesh).into_iter().zip(uvs(&mesh)) {
        assert_close(uv.y, position.x / 2.0, 1e-5);
    }
    assert_close(last_v(&fresh_mesh((level_circle(3.0), Sweep::ribbon(2.0)))), 9.0, 1e-5);
}

#[test]
fn a_range_draws_part_of_the_length() {
    let uneven = Spline::catmull_rom([Vec3::ZERO, Vec3::X, Vec3::X * 10.0]);
    let part = fresh_mesh((uneven.clone(), Sweep::road(2.0).with_range(0.25..=0.75)));
    assert_solid(&part, 5.0 * 0.2, 1e-4);
    assert_close(positions(&part)[0].x, 2.5, 1e-5);
    assert_close(uvs(&part)[0].y, 1.25, 1e-5);

    let across_seam = fresh_mesh((level_circle(3.0), Sweep::road(1.0).with_range(0.9..=0.2)));
    assert_solid(&across_seam, 0.3 * TAU * 3.0 * 0.05, 0.01);

    let mut app = app();
    let nothing = spawn(&mut app, (uneven, Sweep::tube(1.0).with_range(0.5..=0.5)));
    assert_eq!((app.world().get::<Mesh3d>(nothing), error(&app, nothing)), (None, None));
}

#[test]
fn rings_go_where_the_path_bends() {
    assert_eq!(triangles(&fresh_mesh((straight(), Sweep::ribbon(1.0)))).len(), 2);
    let tolerance = 0.001_f32;
    let line = fresh_mesh((level_circle(1.0), Tessellation::Tolerance(tolerance)));
    let fewest = PI / (1.0 - tolerance).acos();
    assert!((fewest..1.4 * fewest).contains(&(line.count_vertices() as f32)));
}

#[test]
fn the_first_style_in_order_is_drawn() {
    let mut app = app();
    let outline = Spline::polyline(flat(&[[1.0, 0.0], [2.0, 0.0], [2.0, 1.0]])).closed();
    let styles = (Sweep::default(), Lathe::default(), Extrude::default(), Fill2d::default(), Fill::default());
    let entity = spawn(&mut app, (outline.clone(), styles));
    macro_rules! expect_then_remove {
        ($style:ty) => {
            assert_eq!(positions(mesh(&app, entity)), positions(&fresh_mesh((outline.clone(), <$style>::default()))));
            let is_2d = app.world().entity(entity).contains::<Mesh2d>();
            assert_eq!(is_2d, stringify!($style) == "Fill2d");
            app.world_mut().entity_mut(entity).remove::<$style>();
            app.update();
        };
    }
    expect_then_remove!(Sweep);
    expect_then_remove!(Lathe);
    expect_then_remove!(Extrude);
    expect_then_remove!(Fill2d);
    expect_then_remove!(Fill);
    assert_eq!(mesh(&app, entity).primitive_topology(), PrimitiveTopology::LineList);
}

#[test]
fn a_lathe_faces_outward_however_it_is_drawn() {
    let half_circle = Spline::arc(1.0, -FRAC_PI_2, FRAC_PI_2);
    let ring = Spline::polyline(flat(&[[1.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0]])).closed();
    for (outline, full_volume) in [(half_circle, 4.0 / 3.0 * PI), (ring, 3.0 * PI)] {
        for (flip, mirror, angle) in [(false, false, TAU), (true, false, 2.0), (false, true, -2.0), (true, true, TAU)] {
            let mut outline = outline.clone();
            if flip {
                outline.flip().unwrap();
            }
            if mirror {
                outline.mirror(Dir3::X);
            }
            let mesh = fresh_mesh((outline, Lathe::default().with_angle(angle), Tessellation::Tolerance(0.01)));
            assert_solid(&mesh, full_volume * angle.abs() / TAU, 0.03);
            assert!(mesh.triangles().unwrap().all(|triangle| triangle.area() > 0.0));
        }
    }
    for ends in [[Vec3::Y, Vec3::Y + Vec3::X], [Vec3::Y + Vec3::X, Vec3::Y]] {
        let tube = fresh_mesh((Spline::polyline(ends), Lathe::default().with_axis(Vec3::X)));
        assert!(positions(&tube).iter().zip(normals(&tube)).all(|(position, normal)| position.dot(normal) > 0.99));
        assert!(normals(&fresh_mesh((Spline::polyline(ends), Lathe::default()))).iter().all(|normal| normal.y > 0.99));
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn a_line_is_in_order_and_within_tolerance(points in wild_points(), tolerance in 0.001..0.1_f32) {
        let spline = Spline::catmull_rom(points);
        let (curve, mesh) = (spline.curve().unwrap(), fresh_mesh((spline, Tessellation::Tolerance(tolerance))));
        let vertices = positions(&mesh);
        prop_assert!(mesh.indices().unwrap().iter().eq((1..vertices.len()).flat_map(|end| [end - 1, end])));
        let mut line = 0;
        for point in curve.samples(1500).unwrap() {
            while distance_to_segment(point, [vertices[line], vertices[line + 1]]) > tolerance {
                line += 1;
                prop_assert!(line + 1 < vertices.len(), "{point} is off the line");
            }
        }
    }

    #[test]
    fn a_tube_is_within_tolerance(points in winding_points(), mode in frame_modes(), tolerance in 0.005..0.05_f32) {
        let spline = Spline::catmull_rom(points).with_frame_mode(mode);
        let mesh = fresh_mesh((spline.clone(), Sweep::tube(0.4).with_caps(false), Tessellation::Tolerance(tolerance)));
        assert_on_mesh(&mesh, swept_points(&spline, &circle_points(0.4), 400), tolerance);
        let curve = spline.curve().unwrap();
        for [a, b, c] in triangles(&mesh).into_iter().step_by(7) {
            for point in [a.midpoint(b), b.midpoint(c), c.midpoint(a)] {
                assert_close(curve.nearest_point(point).position.distance(point), 0.4, tolerance);
            }
        }
    }

    #[test]
    fn a_banked_road_is_within_tolerance(
        points in wild_points(),
        mode in frame_modes(),
        attributes in prop::collection::vec((-1.0..1.0_f32, 0.5..1.5_f32), 7),
        tolerance in 0.01..0.05_f32,
    ) {
        let (rolls, scales): (Vec<f32>, Vec<f32>) = attributes[..points.len()].iter().copied().unzip();
        let spline = Spline::catmull_rom(points).with_frame_mode(mode).with_rolls(rolls).with_scales(scales);
        let mesh = fresh_mesh((spline.clone(), Sweep::ribbon(1.0), Tessellation::Tolerance(tolerance)));
        assert_on_mesh(&mesh, swept_points(&spline, &[-0.5, -0.2, 0.0, 0.3, 0.5].map(|x| vec2(x, 0.0)), 500), tolerance);
    }

    #[test]
    fn a_lathe_is_within_tolerance(points in winding_points(), tolerance in 0.03..0.1_f32) {
        let spline = Spline::catmull_rom(points);
        let curve = spline.curve().unwrap();
        let mesh = fresh_mesh((spline, Lathe::default().with_axis(Vec3::X), Tessellation::Tolerance(tolerance)));
        let turned = |(step, point): (usize, Vec3)| Quat::from_rotation_x(2.4 * step as f32) * point;
        assert_on_mesh(&mesh, curve.samples(200).unwrap().enumerate().map(turned), tolerance);
    }
}
