//! Agreement with Bevy's own cubic splines, and use as one of Bevy's curves.

use bevy::{
    math::curve::derivatives::SampleTwoDerivatives,
    reflect::{FromReflect, Reflectable},
};

use super::*;

#[track_caller]
fn assert_agrees(spline: Spline, theirs: CubicCurve<Vec3>) {
    let ours = spline.curve().unwrap();
    assert_eq!(ours.domain(), theirs.domain());
    for t in parameters(&ours, 53) {
        let sample = ours.sample_with_two_derivatives_unchecked(t);
        assert_near(sample.value, theirs.position(t), 1e-5);
        assert_near(sample.derivative, theirs.velocity(t), 1e-4);
        assert_near(sample.second_derivative, theirs.acceleration(t), 1e-4);
    }
}

#[test]
fn cubic_splines_agree() {
    let [a, b, c, d, e, f, g] = POINTS;
    assert_agrees(
        Spline::piecewise_bezier(3, POINTS),
        CubicBezier::new([[a, b, c, d], [d, e, f, g]]).to_curve().unwrap(),
    );

    let tangents = [g, f, a, e, b, c, d];
    assert_agrees(Spline::hermite(POINTS, tangents), CubicHermite::new(POINTS, tangents).to_curve().unwrap());
    assert_agrees(
        Spline::hermite(POINTS, tangents).closed(),
        CubicHermite::new(POINTS, tangents).to_curve_cyclic().unwrap(),
    );

    assert_agrees(Spline::new(UNIFORM, POINTS), CubicCardinalSpline::new_catmull_rom(POINTS).to_curve().unwrap());
    assert_agrees(
        Spline::new(UNIFORM, POINTS).closed(),
        CubicCardinalSpline::new_catmull_rom(POINTS).to_curve_cyclic().unwrap(),
    );
    assert_agrees(
        Spline::kochanek_bartels(POINTS, [[0.6, 0.0, 0.0]; 7]),
        CubicCardinalSpline::new(0.2, POINTS).to_curve().unwrap(),
    );

    assert_agrees(Spline::b_spline(3, POINTS), CubicBSpline::new(POINTS).to_curve().unwrap());
    assert_agrees(Spline::b_spline(3, POINTS).closed(), CubicBSpline::new(POINTS).to_curve_cyclic().unwrap());
}

#[test]
fn nurbs_agree() {
    let weights = [1.0, 0.5, 2.0, 1.5, 0.7, 3.0, 0.8];
    let knots = [0.0_f32, 0.0, 0.0, 0.0, 0.5, 2.0, 2.5, 4.0, 4.0, 4.0, 4.0];
    let ours = Spline::nurbs(3, POINTS).with_weights(weights).with_knots(knots).curve().unwrap();
    let theirs = CubicNurbs::new(POINTS, Some(weights), Some(knots)).unwrap().to_curve().unwrap();
    // Bevy rescales the knots.
    let scale = theirs.length() / 4.0;
    parameters(&ours, 53).for_each(|t| assert_near(ours.position(t), theirs.position(t * scale), 1e-4));
}

#[test]
fn any_of_bevys_curves_becomes_a_spline() {
    let theirs = CubicBSpline::new(POINTS).to_curve().unwrap();
    assert_same_motion(&Spline::from_curve(&theirs, 1e-4), &Spline::b_spline(3, POINTS));
    let endless = FunctionCurve::new(Interval::EVERYWHERE, Vec3::splat);
    assert!(Spline::from_curve(endless, 0.1).curve().is_err());
}

#[test]
fn curves_have_what_an_animation_needs() {
    fn through_reflection<C: Curve<Vec3> + Reflectable + FromReflect + Clone + std::fmt::Debug>(curve: C) -> C {
        C::from_reflect(&*curve.to_dynamic()).unwrap()
    }
    let curve = through_reflection(Spline::polyline([Vec3::ZERO, Vec3::X, vec3(1.0, 3.0, 0.0)]).curve().unwrap());
    assert_eq!((curve.sample(1.5), curve.sample(2.5)), (Some(vec3(1.0, 1.5, 0.0)), None));
    let steady = through_reflection(curve.by_distance());
    assert_eq!((steady.domain().end(), steady.sample(2.0)), (4.0, Some(vec3(1.0, 1.0, 0.0))));
}
