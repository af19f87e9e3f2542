//! Definitions with worked values, and faults that users of other tools met.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI, TAU};

use super::*;

#[test]
fn bezier_forms_agree() {
    let points = [vec3(0.0, 2.0, 3.0), vec3(2.0, 3.0, 5.0), vec3(6.0, 7.0, 9.0), vec3(3.0, 4.0, 5.0)];
    let curve = Spline::bezier(points).curve().unwrap();
    assert_eq!(curve.position(0.5), vec3(3.375, 4.5, 6.25));
    assert_eq!([curve.velocity(0.0), curve.velocity(1.0)], [vec3(6.0, 3.0, 6.0), vec3(-9.0, -9.0, -12.0)]);

    let powers = Basis::Bernstein.convert(Basis::Power, &points).unwrap();
    for t in parameters(&curve, 10) {
        let s = 1.0 - t;
        let weights = [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t];
        assert_near(curve.position(t), points.iter().zip(weights).map(|(point, weight)| point * weight).sum(), 1e-5);
        assert_near(curve.position(t), powers.iter().rev().fold(Vec3::ZERO, |sum, power| sum * t + power), 1e-5);
        let rounds = curve.de_casteljau(t);
        assert_eq!(rounds.iter().map(Vec::len).collect::<Vec<_>>(), [4, 3, 2, 1]);
        assert_near(rounds[1][2], points[2].lerp(points[3], t), 1e-5);
        assert_near(rounds[3][0], curve.position(t), 1e-6);
    }
}

#[test]
fn a_parabola_changes_basis() {
    let powers = [Vec3::ZERO, Vec3::X, Vec3::Y];
    assert_eq!(Basis::Power.convert(Basis::Bernstein, &powers).unwrap(), flat([[0.0, 0.0], [0.5, 0.0], [1.0, 1.0]]));
    let wide = Spline::polynomial(powers, -2.0..=2.0);
    assert_eq!(wide.points(), flat([[-2.0, 4.0], [0.0, -4.0], [2.0, 4.0]]));
    assert_near(wide.curve().unwrap().position(1.5), vec3(1.5, 2.25, 0.0), 1e-6);
}

#[test]
fn every_change_of_basis_keeps_the_cubic() {
    let span = |basis, c: &[Vec3]| match basis {
        Basis::Power => Spline::polynomial(c.to_vec(), 0.0..=1.0),
        Basis::Bernstein => Spline::bezier(c.to_vec()),
        Basis::Hermite => Spline::hermite([c[0], c[1]], [c[2], c[3]]),
        Basis::BSpline => Spline::b_spline(3, c.to_vec()),
        _ => Spline::hermite([c[1], c[2]], [(c[2] - c[0]) / 2.0, (c[3] - c[1]) / 2.0]),
    };
    let bases = [Basis::Power, Basis::Bernstein, Basis::Hermite, Basis::BSpline, Basis::CatmullRom];
    for (from, to) in bases.iter().flat_map(|&from| bases.map(|to| (from, to))) {
        assert_same_motion(&span(to, &from.convert(to, &POINTS[1..5]).unwrap()), &span(from, &POINTS[1..5]));
    }
    let error = Basis::Power.convert(Basis::Hermite, &POINTS).unwrap_err();
    assert_eq!(error.to_string(), "needs exactly 4 coefficients, but has 7");
}

#[test]
fn the_polynomial_through_three_points() {
    let [a, b, c, ..] = POINTS;
    let expected = Spline::polynomial([a, -1.5 * a + 2.0 * b - 0.5 * c, 0.5 * a - b + 0.5 * c], 0.0..=2.0);
    assert_same_motion(&Spline::new(SplineKind::InterpolatingPolynomial, [a, b, c]), &expected);
}

#[test]
fn a_polynomial_ripples_on_runges_function_and_a_spline_does_not() {
    let runge = |x: f32| vec3(x, 1.0 / (1.0 + 25.0 * x * x), 0.0);
    let points = (0..10).map(|node| runge(node as f32 / 4.5 - 1.0));
    let error_near_the_end = |kind| {
        let curve = Spline::new(kind, points.clone()).curve().unwrap();
        (0..20)
            .map(|step| curve.position(step as f32 / 20.0))
            .map(|point| point.distance(runge(point.x)))
            .fold(0.0, f32::max)
    };
    assert!((error_near_the_end(SplineKind::InterpolatingPolynomial) - 0.30).abs() < 0.01);
    assert!(error_near_the_end(UNIFORM) < 0.01);
}

#[test]
fn a_polynomial_of_high_degree_is_stable() {
    let nodes = (0..=60).map(|node| -(node as f32 * PI / 60.0).cos());
    let wave = |x: f32| vec3(x, (9.0 * x).sin(), 0.0);
    let curve =
        Spline::new(SplineKind::InterpolatingPolynomial, nodes.clone().map(wave)).with_knots(nodes).curve().unwrap();
    parameters(&curve, 101).for_each(|x| assert_near(curve.position(x), wave(x), 1e-5));
}

#[test]
fn catmull_rom_with_given_parameters() {
    let knots = [0.0_f32, 0.5, 2.0, 2.25, 4.0, 7.0, 8.0];
    let curve = Spline::catmull_rom(POINTS).with_knots(knots).curve().unwrap();
    assert_all_near(&knots.map(|knot| curve.position(knot)), &POINTS, 1e-6);
    for i in 1..6 {
        assert_near(curve.velocity(knots[i]), (POINTS[i + 1] - POINTS[i - 1]) / (knots[i + 1] - knots[i - 1]), 1e-5);
    }
}

#[test]
fn centripetal_and_chordal_are_barry_and_goldmans_pyramid() {
    for (kind, exponent) in [(UNIFORM, 0.0), (CENTRIPETAL, 0.5), (CHORDAL, 1.0)] {
        let curve = Spline::new(kind, POINTS).curve().unwrap();
        assert_eq!([curve.position(0.0), curve.position(6.0)], [POINTS[0], POINTS[6]]);
        let p = &POINTS[2..6];
        let mut knots = [0.0; 4];
        (1..4).for_each(|i| knots[i] = knots[i - 1] + p[i].distance(p[i - 1]).powf(exponent));
        for share in [0.2, 0.5, 0.9] {
            let t = knots[1].lerp(knots[2], share);
            let mix =
                |a: Vec3, b: Vec3, from: usize, to: usize| a.lerp(b, (t - knots[from]) / (knots[to] - knots[from]));
            let [a, b, c] = [0, 1, 2].map(|i| mix(p[i], p[i + 1], i, i + 1));
            assert_near(curve.position(3.0 + share), mix(mix(a, b, 0, 2), mix(b, c, 1, 3), 1, 2), 1e-5);
        }
    }
}

#[test]
fn kochanek_bartels_tangents() {
    let points = flat([[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [4.0, 2.0]]);
    let curve = Spline::kochanek_bartels(points, [[0.5, 0.25, -0.5]; 4]).curve().unwrap();
    let middle = &curve.de_casteljau(1.5)[0];
    assert_near((middle[1] - middle[0]) * 3.0, vec3(0.15625, 0.5625, 0.0), 1e-6);
    assert_near((middle[3] - middle[2]) * 3.0, vec3(0.28125, 0.9375, 0.0), 1e-6);
    assert_same_motion(&Spline::kochanek_bartels(POINTS, [[0.0; 3]; 7]), &Spline::new(UNIFORM, POINTS));
}

#[test]
fn a_uniform_cubic_b_spline_is_smooth_and_local() {
    let mut spline = Spline::b_spline(3, POINTS).closed();
    let curve = spline.curve().unwrap();
    assert_near(curve.position(1.0), (POINTS[1] + POINTS[2] * 4.0 + POINTS[3]) / 6.0, 1e-6);
    assert!(curve.joints().all(|joint| curve.continuity(joint) == Some(Continuity::C2)));

    spline.points_mut()[4].y += 1.0;
    let moved = spline.curve().unwrap();
    let spans: Vec<u8> =
        (0..7).filter(|&span| moved.position(f32::from(span) + 0.5) != curve.position(f32::from(span) + 0.5)).collect();
    assert_eq!(spans, [1, 2, 3, 4]);
}

fn polygon(spline: Spline) -> Vec<Vec3> {
    spline.curve().unwrap().flatten(1.0).unwrap()
}

#[test]
fn chaikin_cuts_corners_toward_the_quadratic_b_spline() {
    let once = polygon(Spline::new(SplineKind::Chaikin { level: 1 }, flat([[0.0, 0.0], [4.0, 0.0], [4.0, 8.0]])));
    assert_eq!(once, flat([[0.0, 0.0], [1.0, 0.0], [3.0, 0.0], [4.0, 2.0], [4.0, 6.0], [4.0, 8.0]]));
    let limit = Spline::b_spline(2, POINTS).closed();
    let error = |level| straying(&Spline::new(SplineKind::Chaikin { level }, POINTS).closed(), &limit);
    assert!(error(2) > 0.01 && error(8) < 2e-5, "{} {}", error(2), error(8));
}

#[test]
fn four_point_keeps_old_points_and_reproduces_cubics() {
    let once = polygon(Spline::new(SplineKind::FourPoint { level: 1 }, POINTS).closed());
    for i in 0..7 {
        let [a, b, c, d] = [6, 0, 1, 2].map(|offset| POINTS[(i + offset) % 7]);
        assert_eq!(once[2 * i], b);
        assert_near(once[2 * i + 1], (9.0 * (b + c) - a - d) / 16.0, 1e-6);
    }
    let cubic = |t: f32| vec3(t, t * t - 3.0 * t, 0.1 * t * t * t);
    let fine = polygon(Spline::new(SplineKind::FourPoint { level: 3 }, (0..5).map(|t| cubic(t as f32))));
    assert_all_near(&fine, &(0..=32).map(|step| cubic(step as f32 / 8.0)).collect::<Vec<_>>(), 1e-5);
}

#[test]
fn the_middle_weight_picks_the_conic() {
    let conic = |weight| {
        Spline::bezier([Vec3::X, vec3(1.0, 1.0, 0.0), Vec3::Y]).with_weights([1.0, weight, 1.0]).curve().unwrap()
    };
    assert!(samples(&conic(FRAC_1_SQRT_2), 20).iter().all(|point| (point.length() - 1.0).abs() < 1e-6));
    // These conics are (x + y − 1)² = k (1 − x)(1 − y), whose discriminant is k (k − 4).
    for (weight, side) in [(0.5, -1.0), (1.0, 0.0), (2.0, 1.0)] {
        for Vec3 { x, y, .. } in [0.3, 0.5, 0.6].map(|t| conic(weight).position(t)) {
            let k = (x + y - 1.0).powi(2) / ((1.0 - x) * (1.0 - y));
            assert!((k - 4.0 * weight * weight).abs() < 1e-3);
            assert_eq!((k - 4.0).round().clamp(-1.0, 1.0), side);
        }
    }
}

#[test]
fn named_conics_are_exact() {
    let holds = |spline: Spline, equation: fn(f32, f32) -> f32| {
        let points = samples(&spline.curve().unwrap(), 50);
        assert!(points.iter().all(|point| equation(point.x, point.y).abs() < 1e-5), "{spline:?}");
        [points[0], points[50]]
    };
    holds(Spline::circle(2.0), |x, y| x.hypot(y) - 2.0);
    holds(Spline::ellipse(vec2(3.0, 0.5)), |x, y| (x / 3.0).hypot(y / 0.5) - 1.0);
    let ends = holds(Spline::arc(2.0, FRAC_PI_2, -PI), |x, y| x.hypot(y) - 2.0);
    assert_all_near(&ends, &flat([[0.0, 2.0], [-2.0, 0.0]]), 1e-6);
    let ends = holds(Spline::parabola(0.5, -1.0..=3.0), |x, y| x * x / 2.0 - y);
    assert_all_near(&ends, &flat([[-1.0, 0.5], [3.0, 4.5]]), 1e-6);
    let ends = holds(Spline::hyperbola(2.0, 4.0, -3.0..=7.5), |x, y| x * x / 4.0 - y * y / 16.0 - 1.0);
    assert_all_near(&ends, &flat([[2.5, -3.0], [4.25, 7.5]]), 1e-5);

    let circle = Spline::circle(2.0).curve().unwrap();
    assert!((circle.length() - 2.0 * TAU).abs() < 1e-5);
    assert!((Spline::arc(2.0, FRAC_PI_2, -PI).curve().unwrap().length() - 3.0 * PI).abs() < 1e-5);
    for angle in [0.3, 2.0, 5.5, 8.0, -1.0] {
        let point = Vec2::from_angle(angle).extend(0.0) * 2.0;
        assert_near(circle.position_at_distance(2.0 * angle), point, 4e-5);
        assert_near(circle.curvature(circle.parameter_at(2.0 * angle)), -point / 4.0, 1e-4);
    }
}

#[test]
fn joins_are_told_apart() {
    let continuity = |second: [[f32; 2]; 3]| {
        let first = flat([[-3.0, 2.0], [-2.0, 1.0], [-1.0, 0.0], [0.0, 0.0]]);
        Spline::piecewise_bezier(3, first.into_iter().chain(flat(second))).curve().unwrap().continuity(1.0).unwrap()
    };
    assert_eq!(continuity([[1.0, 1.0], [2.0, 3.0], [5.0, 0.0]]), Continuity::C0);
    assert_eq!(continuity([[-1.0, 0.0], [2.0, 3.0], [5.0, 0.0]]), Continuity::C0);
    assert_eq!(continuity([[2.0, 0.0], [2.0, 3.0], [5.0, 0.0]]), Continuity::G1);
    assert_eq!(continuity([[1.0, 0.0], [2.0, 3.0], [5.0, 0.0]]), Continuity::C1);
    assert_eq!(continuity([[2.0, 0.0], [3.0, 4.0], [5.0, 0.0]]), Continuity::G2);
    assert_eq!(continuity([[1.0, 0.0], [2.0, 1.0], [5.0, 0.0]]), Continuity::C2);

    assert_eq!(Spline::bezier(POINTS).curve().unwrap().continuity(0.5), None);
    let gap = Spline::nurbs(1, POINTS[..4].to_vec()).with_knots([0, 0, 1, 1, 2, 2]);
    assert_eq!(gap.curve().unwrap().continuity(1.0), None);
}

/// godot#50973
#[test]
fn handles_of_no_length_keep_direction_and_distance() {
    let curve = Spline::bezier([Vec3::ZERO, Vec3::ZERO, Vec3::X * 10.0, Vec3::X * 10.0]).curve().unwrap();
    assert_eq!([curve.tangent(0.0), curve.tangent(1.0)], [Dir3::X; 2]);
    for distance in [0.0, 1e-4, 0.01, 2.5, 5.0, 9.999, 10.0] {
        assert_near(curve.position_at_distance(distance), Vec3::X * distance, 1e-4);
    }
}

/// godot#94872, verb#46
#[test]
fn a_first_point_given_twice() {
    let points = flat([[100.0, 100.0], [100.0, 100.0], [200.0, 200.0]]);
    let kinds = [
        SplineKind::Polyline,
        SplineKind::Bezier { degree: 2 },
        SplineKind::Hermite,
        UNIFORM,
        CENTRIPETAL,
        CHORDAL,
        SplineKind::KochanekBartels,
        SplineKind::BSpline { degree: 1 },
        SplineKind::Nurbs { degree: 2 },
        SplineKind::InterpolatingPolynomial,
        SplineKind::Chaikin { level: 5 },
        SplineKind::FourPoint { level: 5 },
    ];
    // A uniform B-spline reaches an end only if it is given `degree` times.
    let others = [Spline::bezier_through(points), Spline::b_spline(2, points.into_iter().chain([points[2]]))];
    for spline in kinds.map(|kind| Spline::new(kind, points)).into_iter().chain(others) {
        let curve = spline.curve().unwrap();
        assert!((curve.length() - 141.421_36).abs() < 2e-3, "{} for {spline:?}", curve.length());
        for t in parameters(&curve, 8) {
            assert!(curve.position(t).is_finite() && curve.curvature(t).is_finite());
            assert_near(*curve.tangent(t), vec3(FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0), 1e-5);
        }
    }
}

/// godot#69220
#[test]
fn the_nearest_point_is_not_a_sample() {
    let (start, end) = (Vec3::ZERO, Vec3::Y * 100.0);
    for line in [Spline::polyline([start, end]), Spline::bezier([start, start, end, end])] {
        assert_near(line.curve().unwrap().nearest_point(vec3(0.2, 1.0, 0.0)).position, Vec3::Y, 1e-6);
    }
}

/// photopea#4504
#[test]
fn inserting_a_point_keeps_the_shape() {
    let mut spline = Spline::bezier(flat([[0.0, 0.0], [0.0, 4.0], [4.0, 4.0], [4.0, 0.0]]));
    assert_eq!(spline.insert_point(0.5), Ok(3));
    assert_eq!(
        spline.points(),
        flat([[0.0, 0.0], [0.0, 2.0], [1.0, 3.0], [2.0, 3.0], [3.0, 3.0], [4.0, 2.0], [4.0, 0.0]])
    );
}

#[test]
fn roll_scale_and_colour_pass_through_their_values_without_overshoot() {
    let scales = [1.0, 1.0, 0.0, 0.1, 5.0, 5.0, 2.0];
    let curve = Spline::catmull_rom(POINTS).closed().with_scales(scales).curve().unwrap();
    assert_eq!([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(|t| curve.scale(t)), scales);
    assert!(parameters(&curve, 200).all(|t| (0.0..=5.0).contains(&curve.scale(t))));

    let line = Spline::bezier([0.0, 1.0, 2.0, 3.0].map(|x| Vec3::X * x)).with_rolls([0.0, PI]);
    let line = line.with_colors([LinearRgba::RED, LinearRgba::BLUE]).curve().unwrap();
    assert_eq!((line.roll(0.5), line.color(0.25).to_vec4()), (FRAC_PI_2, vec4(0.75, 0.0, 0.25, 1.0)));

    let corkscrew = Spline::catmull_rom(POINTS).closed().with_rolls([0.0, 0.0, 2.0, 4.0, TAU, TAU, TAU]);
    assert!((corkscrew.curve().unwrap().roll(6.5) - TAU).abs() < 1e-5);
}

#[test]
fn a_function_is_followed_within_the_tolerance() {
    let helix = |t: f32| vec3(5.0 * t.cos(), 0.3 * t, 5.0 * t.sin());
    let corner = |t: f32| vec3(t, (t - 0.37).abs(), t.sqrt());
    for (function, end) in [(helix as fn(f32) -> Vec3, 16.0 * TAU), (corner, 1.0)] {
        for tolerance in [0.1, 0.001] {
            let curve = Spline::from_fn(0.0..=end, tolerance, function).curve().unwrap();
            parameters(&curve, 1999).for_each(|t| assert_near(curve.position(t), function(t), tolerance));
            assert!(curve.joints().count() < 600);
        }
    }
    let ring = Spline::from_fn(0.0..=TAU, 1e-4, |t| vec3(t.cos(), t.sin(), 0.0)).closed().curve().unwrap();
    assert_eq!(ring.domain().end(), TAU);
    assert!((ring.length() - TAU).abs() < 1e-3);
}
