use std::f32::consts::PI;

use super::*;

fn square() -> PatchSurface {
    PatchSurface::bilinear([Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::X + Vec3::Y])
}

fn rectangle(min: f32, max: f32) -> SplineCurve {
    in_uv(&[(min, min), (max, min), (max, max), (min, max)]).closed().curve().unwrap()
}

#[test]
fn loops_keep_the_area_that_they_enclose() {
    let disc = |u: f32, v: f32, radius: f32| circle_in_uv(vec2(u, v), radius);
    let (outline, hole) = (|curve| TrimLoop::outline([&curve]), |curve| TrimLoop::hole([&curve]));
    let pieces =
        [in_uv(&[(0.1, 0.1), (0.9, 0.1)]), in_uv(&[(0.9, 0.5), (0.1, 0.5)])].map(|piece| piece.curve().unwrap());
    let bow_tie = in_uv(&[(0.1, 0.1), (0.9, 0.8), (0.9, 0.1), (0.1, 0.8)]).closed().curve().unwrap();
    let cases = [
        (vec![hole(disc(0.5, 0.5, 0.25))], 1.0 - PI / 16.0),
        (vec![outline(disc(0.5, 0.5, 0.5))], PI / 4.0),
        (vec![outline(rectangle(0.0, 1.0)), hole(disc(1.0, 0.0, 0.5))], 1.0 - PI / 16.0),
        (vec![outline(rectangle(-1.0, 0.5))], 0.25),
        (vec![outline(rectangle(-1.0, 2.0))], 1.0),
        (vec![outline(rectangle(0.0, 0.25)), outline(rectangle(0.5, 1.0)), hole(rectangle(0.6, 0.9))], 0.2225),
        (vec![outline(rectangle(0.0, 1.0)), hole(rectangle(0.1, 0.9)), outline(rectangle(0.25, 0.75))], 0.61),
        (vec![hole(rectangle(0.1, 0.6)), hole(rectangle(0.4, 0.9))], 0.54),
        (vec![TrimLoop::outline(&pieces)], 0.32),
        (vec![outline(bow_tie)], 0.28),
    ];
    let quarters = || PatchBasis::nurbs(1, [0.0, 0.0, 0.25, 0.5, 1.0, 1.0]);
    let creased = [0.0, 0.25, 0.5, 1.0].map(|y| [0.0, 0.25, 0.5, 1.0].map(|x| vec3(x, y, 0.0)));
    for (index, (loops, expected)) in cases.into_iter().enumerate() {
        for (base, tessellation) in [
            (square(), Tessellation::Tolerance(1e-4)),
            (square(), Tessellation::Steps(20)),
            (PatchSurface::tensor(creased, quarters(), quarters()), Tessellation::Tolerance(1e-4)),
        ] {
            let mesh = fresh_mesh((loops.iter().cloned().fold(base, PatchSurface::with_trim), tessellation));
            assert!((area(&mesh) - expected).abs() < 1e-3, "case {index}, {tessellation:?}: {}", area(&mesh));
            assert!(triangles(&mesh).into_iter().all(|[a, b, c]| (b - a).cross(c - a).z > -1e-8));
        }
    }
}

#[test]
fn tangled_loops_on_a_curved_patch_meet_the_tolerance() {
    for seed in 0..6 {
        let mut random = Random(seed);
        // Coarse coordinates put corners on each other, on the lines of the grid and on the sides.
        let mut corner = |_| ((random.vector() * 0.7 + 0.5) * 8.0).round().with_z(0.0) / 8.0;
        let (outline, hole) = (Spline::polyline((0..7).map(&mut corner)), Spline::catmull_rom((0..5).map(&mut corner)));
        let [outline, hole] = [outline, hole].map(|spline| spline.closed().curve().unwrap());
        let shape = PatchSurface::bezier(random.net(4, 4, 0.2))
            .with_trim(TrimLoop::outline([&outline]))
            .with_trim(TrimLoop::hole([&hole]));
        let (mesh, surface) = (fresh_mesh((shape.clone(), Tessellation::Tolerance(0.003))), shape.surface().unwrap());
        // Where a loop doubles back, it keeps a line that has no area.
        let is_solid = |uv: Vec2| {
            [vec2(1.0, 0.3), vec2(-0.3, 1.0), vec2(-1.0, -1.2)].iter().all(|way| surface.covers(0, uv + way * 0.01))
        };
        let solid = places(&shape, 29).into_iter().filter(|&(_, uv)| is_solid(uv));
        let probes: Vec<Vec3> = solid.map(|(_, uv)| surface.position(0, uv).unwrap()).collect();
        assert!(greatest_distance(&probes, &mesh, 0.003) <= 0.003, "seed {seed}");
        for [a, b, c] in triangles(&mesh).into_iter().step_by(triangle_count(&mesh) / 8 + 1) {
            assert!(surface.nearest_point((a + b + c) / 3.0).unwrap().distance <= 0.003, "seed {seed}");
        }
        assert_well_formed(&fresh_mesh((shape, Tessellation::Steps(8))));
    }
}

#[test]
fn trimmed_caps_close_a_tube_without_cracks() {
    let cylinder = PatchSurface::cylinder(1.0, 2.0);
    let tube = PatchSurface::new(cylinder.points().to_vec(), [cylinder.patches()[1].clone()]);
    let cap = |y: f32| {
        let corners = [(-2.0, -2.0), (2.0, -2.0), (-2.0, 2.0), (2.0, 2.0)];
        let corners = corners.map(|(x, z)| Quat::from_rotation_y(0.4) * vec3(x, y, -z * y));
        PatchSurface::bilinear(corners).with_trim(TrimLoop::outline([&circle_in_uv(Vec2::splat(0.5), 0.25)]))
    };
    let can: PatchSurface = [tube, cap(1.0), cap(-1.0)].into_iter().collect();
    for tessellation in [Tessellation::Tolerance(0.002), Tessellation::Steps(9)] {
        let mesh = fresh_mesh((can.clone(), tessellation));
        assert_eq!(open_edges(&mesh), 0);
        assert!((volume(&mesh) / TAU - 1.0).abs() < 0.005);
    }
}

#[test]
fn a_hole_leaves_the_seam_and_poles_closed() {
    let ball = PatchSurface::sphere(1.0).with_trim(TrimLoop::hole([&circle_in_uv(vec2(1.0, 1.0), 0.4)]));
    let mesh = fresh_mesh((ball.clone(), Tessellation::Tolerance(0.005)));
    assert_within(&ball, &mesh, 0.005, "the ball");
    let on_rim = |uv: &Vec2| ((uv * vec2(4.0, 2.0)).distance(Vec2::ONE) - 0.4).abs() < 1e-5;
    let rim = uvs(&mesh).into_iter().zip(positions(&mesh)).filter(|(uv, _)| on_rim(uv));
    assert_eq!(
        open_edges(&mesh),
        rim.map(|(_, point)| point.to_array().map(f32::to_bits)).collect::<std::collections::HashSet<_>>().len()
    );
}

#[test]
fn queries_see_the_trims() {
    let surface = square().with_trim(TrimLoop::hole([&circle_in_uv(Vec2::splat(0.5), 0.25)])).surface().unwrap();
    let down_at = |x: f32| surface.ray_hit(Ray3d::new(vec3(x, 0.5, 1.0), Dir3::NEG_Z));
    assert!(down_at(0.7499).is_none() && down_at(0.75).is_some() && down_at(1.0).is_some());
    assert_near(surface.nearest_point(vec3(0.53, 0.54, 2.0)).unwrap().position, vec3(0.65, 0.7, 0.0), 1e-5);

    let disc = square().with_trim(TrimLoop::outline([&circle_in_uv(Vec2::splat(0.5), 0.25)]));
    assert_near(disc.surface().unwrap().bounds().unwrap().max.into(), vec3(0.75, 0.75, 0.0), 1e-6);
    let nothing = square().with_trim(TrimLoop::hole([&rectangle(-1.0, 2.0)]));
    assert_eq!(nothing.surface().unwrap().nearest_point(Vec3::ZERO), None);
    let mut app = app();
    let entity = spawn(&mut app, nothing);
    assert!(error(&app, entity).is_none() && app.world().get::<Mesh3d>(entity).is_none());
}
