//! What must hold for every kind on any points.

use bevy::math::Affine3A;
use proptest::prelude::*;

use super::*;

fn point() -> impl Strategy<Value = Vec3> + Clone {
    prop::array::uniform3(-5.0_f32..5.0).prop_map(Vec3::from)
}

fn splines() -> impl Strategy<Value = Vec<Spline>> {
    prop::array::uniform7(point()).prop_map(every_kind)
}

/// The parameters at which the spans start, and the last one ends.
fn breaks(curve: &SplineCurve) -> Vec<f32> {
    let mut breaks: Vec<f32> =
        [curve.domain().start()].into_iter().chain(curve.joints()).chain([curve.domain().end()]).collect();
    breaks.dedup();
    breaks
}

fn distance_to_polyline(point: Vec3, polyline: &[Vec3]) -> f32 {
    let distance = |line: &[Vec3]| {
        let along = (point - line[0]).dot(line[1] - line[0]) / line[0].distance_squared(line[1]).max(1e-30);
        point.distance(line[0].lerp(line[1], along.clamp(0.0, 1.0)))
    };
    polyline.windows(2).map(distance).fold(f32::INFINITY, f32::min)
}

/// The length between two parameters of one span, by Simpson's rule.
fn simpson_length(curve: &SplineCurve, start: f32, end: f32) -> f64 {
    const STEPS: usize = 400;
    // The velocity at the very end would be that of the next span.
    let speed = |step: usize| {
        f64::from(curve.velocity(start.lerp(end, step as f32 / STEPS as f32).min(end.next_down()).max(start)).length())
    };
    let weight = |step: usize| if step.is_multiple_of(STEPS) { 1.0 } else { [2.0, 4.0][step % 2] };
    (0..=STEPS).map(|step| weight(step) * speed(step)).sum::<f64>() * f64::from(end - start) / (3 * STEPS) as f64
}

proptest! {
    #![proptest_config(Config { max_shrink_iters: 0, ..config(4) })]

    #[test]
    fn curves_commute_with_affine_maps(splines in splines(), columns in prop::array::uniform4(point())) {
        let [x, y, z, shift] = columns;
        let any = Affine3A::from_mat3_translation(Mat3::from_cols(x, y, z), shift);
        let similar = Affine3A::from_scale_rotation_translation(Vec3::splat(2.5), Quat::from_scaled_axis(x), shift);
        for spline in splines {
            // These measure distances, so they commute only with the maps that keep their ratios.
            let measures = [CENTRIPETAL, CHORDAL].contains(&spline.kind()) || !spline.handle_modes().is_empty();
            let map = if measures { similar } else { any };
            let mut mapped = spline.clone();
            mapped.transform(map);
            let expected: Vec<Vec3> = samples(&spline.curve()?, 29).into_iter().map(|point| map.transform_point3(point)).collect();
            assert_all_near(&samples(&mapped.curve()?, 29), &expected, 2e-4);
        }
    }

    #[test]
    fn approximating_curves_stay_in_the_convex_hull(splines in splines(), directions in prop::array::uniform16(point())) {
        use SplineKind::*;
        for spline in splines.iter().filter(|s| matches!(s.kind(), Polyline | Bezier { .. } | BSpline { .. } | Nurbs { .. } | Chaikin { .. })) {
            let on_curve = samples(&spline.curve()?, 60);
            for direction in directions {
                let furthest = |points: &[Vec3]| points.iter().map(|point| point.dot(direction)).fold(f32::MIN, f32::max);
                prop_assert!(furthest(&on_curve) <= furthest(spline.points()) + 1e-4);
            }
        }
    }

    #[test]
    fn derivatives_match_finite_differences(splines in splines(), share in 0.1_f32..0.9) {
        for spline in splines {
            let curve = spline.curve()?;
            for span in breaks(&curve).windows(2) {
                let (t, step) = (span[0].lerp(span[1], share), (span[1] - span[0]) / 512.0);
                let slope = |of: &dyn Fn(f32) -> Vec3| (of(t + step) - of(t - step)) / ((t + step) - (t - step));
                let (velocity, acceleration) = (curve.velocity(t), curve.acceleration(t));
                assert_near(slope(&|t| curve.position(t)), velocity, 2e-3 * velocity.length() + 2e-6 / step);
                assert_near(slope(&|t| curve.velocity(t)), acceleration, 2e-3 * (acceleration.length() + velocity.length() / (512.0 * step)));
                assert_near(*curve.tangent(t), velocity.normalize(), 1e-5);
                let bend = velocity.cross(acceleration).cross(velocity) / velocity.length().powi(4);
                assert_near(curve.curvature(t), bend, 1e-3 * bend.length() + 1e-4);
            }
        }
    }

    #[test]
    fn distances_are_as_accurate_as_stated(splines in splines(), share in 0.0_f32..1.0) {
        for spline in splines {
            let curve = spline.curve()?;
            let mut covered = 0.0;
            for span in breaks(&curve).windows(2) {
                let t = span[0].lerp(span[1], share);
                let distance = covered + simpson_length(&curve, span[0], t);
                covered += simpson_length(&curve, span[0], span[1]);
                let allowed = 1e-5 * covered as f32 + 2e-6;
                prop_assert!((curve.distance_at(t) - distance as f32).abs() <= allowed, "{t} {spline:?}");
                assert_near(curve.position_at_distance(distance as f32), curve.position(t), allowed);
            }
            prop_assert!((f64::from(curve.length()) / covered - 1.0).abs() <= 1e-5);
            prop_assert!((curve.parameter_at(curve.length()) - curve.domain().end()).abs() < 1e-4);
        }
    }

    #[test]
    fn flattening_meets_its_tolerance(splines in splines(), tolerance in 0.005_f32..0.5) {
        for spline in splines {
            let curve = spline.curve()?;
            let polyline = curve.flatten(tolerance)?;
            let worst = samples(&curve, 150).into_iter().map(|point| distance_to_polyline(point, &polyline)).fold(0.0, f32::max);
            prop_assert!(worst <= tolerance + 1e-5, "{worst} {spline:?}");
        }
    }

    #[test]
    fn bounds_are_tight_and_no_sample_is_nearer_than_the_nearest(splines in splines(), target in point()) {
        for spline in splines {
            let curve = spline.curve()?;
            let dense: Vec<Vec3> = samples(&curve, 1500).into_iter().chain(curve.joints().map(|t| curve.position(t))).collect();
            let (min, max) = dense.iter().fold((Vec3::MAX, Vec3::MIN), |(min, max), &point| (min.min(point), max.max(point)));
            let bounds = curve.bounds();
            for slack in [min - Vec3::from(bounds.min), Vec3::from(bounds.max) - max] {
                prop_assert!(slack.min_element() > -1e-5 && slack.max_element() < 0.01, "{slack} {spline:?}");
            }
            let nearest = curve.nearest_point(target);
            assert_near(curve.position(nearest.parameter), nearest.position, 1e-4);
            prop_assert!(dense.iter().all(|point| point.distance(target) >= nearest.position.distance(target) - 1e-5));
        }
    }
}

#[test]
fn flattening_a_circle_wastes_few_lines() {
    for tolerance in [0.01_f32, 0.001, 0.0001] {
        let fewest = std::f32::consts::PI / (1.0 - tolerance).acos();
        let lines = Spline::circle(1.0).curve().unwrap().flatten(tolerance).unwrap().len() - 1;
        assert!((fewest..1.5 * fewest).contains(&(lines as f32)), "{lines} lines where {fewest} would do");
    }
}

#[test]
fn cusps_and_heavy_weights_are_measured() {
    // (3t², 2t³) has a cusp at 0, and from there a length of 2 ((1 + t²)^1.5 − 1).
    let from_cusp = |t: f32| 2.0 * ((1.0 + t * t).powf(1.5) - 1.0) * t.signum();
    let cusp = Spline::polynomial([Vec3::ZERO, Vec3::ZERO, Vec3::X * 3.0, Vec3::Y * 2.0], -0.7..=1.0).curve().unwrap();
    for t in parameters(&cusp, 340) {
        assert_near(cusp.position_at_distance(from_cusp(t) - from_cusp(-0.7)), cusp.position(t), 1e-5 * cusp.length());
    }
    let corner = Spline::bezier([Vec3::X, Vec3::ZERO, Vec3::Y]).with_weights([1.0, 1e7, 1.0]).curve().unwrap();
    assert!((corner.length() - 2.0).abs() < 2e-5, "{}", corner.length());
    assert_near(corner.position_at_distance(1.5), Vec3::Y * 0.5, 2e-5);
}
