//! Splines and their curves, without meshes.

mod bad_input;
mod bevy_math;
mod cases;
mod control_points;
mod edits;
mod properties;

use bevy::prelude::*;
use bevy_freeform::*;
use proptest::test_runner::{Config, RngSeed};

const UNIFORM: SplineKind = SplineKind::CatmullRom { spacing: KnotSpacing::Uniform };
const CENTRIPETAL: SplineKind = SplineKind::CatmullRom { spacing: KnotSpacing::Centripetal };
const CHORDAL: SplineKind = SplineKind::CatmullRom { spacing: KnotSpacing::Chordal };
const CUBIC_BEZIER: SplineKind = SplineKind::Bezier { degree: 3 };

const POINTS: [Vec3; 7] = [
    vec3(0.0, 0.0, 0.0),
    vec3(1.0, 2.0, 0.5),
    vec3(3.0, 2.5, -1.0),
    vec3(4.0, 0.5, 0.0),
    vec3(6.5, -1.0, 1.0),
    vec3(5.0, -3.0, 2.0),
    vec3(1.5, -2.5, 0.5),
];

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..default() }
}

/// A spline of every kind on these points: open and closed, with and without weights and knots.
fn every_kind(points: [Vec3; 7]) -> Vec<Spline> {
    let weights = [1.0, 0.5, 2.0, 1.5, 0.7, 3.0, 0.8];
    let knots = [-1.0, 0.0, 0.5, 2.0, 3.0, 3.25, 5.0];
    let tangents = || (0..7).map(|index| points[(index + 2) % 7] - points[index]);
    let closable = [
        Spline::polyline(points),
        Spline::polyline(points).with_knots(knots),
        Spline::bezier(points),
        Spline::piecewise_bezier(3, points),
        Spline::piecewise_bezier(2, points).with_weights(weights),
        Spline::hermite(points, tangents()),
        Spline::hermite(points, tangents()).with_knots(knots),
        Spline::new(UNIFORM, points),
        Spline::new(UNIFORM, points).with_knots(knots),
        Spline::new(CENTRIPETAL, points),
        Spline::new(CHORDAL, points),
        Spline::bezier_through(points),
        Spline::kochanek_bartels(points, (0..7).map(|index| [0.1 * index as f32, -0.3, 0.4])),
        Spline::b_spline(2, points),
        Spline::b_spline(3, points),
        Spline::nurbs(4, points).with_weights(weights),
        Spline::new(SplineKind::Chaikin { level: 2 }, points),
        Spline::new(SplineKind::FourPoint { level: 2 }, points),
    ];
    let others = [
        Spline::new(SplineKind::InterpolatingPolynomial, points),
        Spline::nurbs(3, points).with_knots([-2.0, -1.5, -1.0, 0.0, 0.5, 0.5, 2.0, 3.0, 3.5, 5.0, 5.5]),
        Spline::nurbs(3, points).with_weights(weights).with_knots([0.0, 1.0, 1.5, 1.5, 3.0, 4.0, 4.5, 6.0]).closed(),
    ];
    closable.iter().cloned().chain(closable.clone().map(Spline::closed)).chain(others).collect()
}

fn flat<const N: usize>(points: [[f32; 2]; N]) -> [Vec3; N] {
    points.map(|[x, y]| vec3(x, y, 0.0))
}

/// `steps + 1` parameters from one end of the domain to the other.
fn parameters(curve: &SplineCurve, steps: usize) -> impl Iterator<Item = f32> + use<> {
    let domain = curve.domain();
    (0..=steps).map(move |step| domain.clamp(domain.start() + domain.length() * step as f32 / steps as f32))
}

fn samples(curve: &SplineCurve, steps: usize) -> Vec<Vec3> {
    parameters(curve, steps).map(|parameter| curve.position(parameter)).collect()
}

#[track_caller]
fn assert_near(found: Vec3, expected: Vec3, tolerance: f32) {
    assert!(found.distance(expected) <= tolerance, "{found} is not within {tolerance} of {expected}");
}

#[track_caller]
fn assert_all_near(found: &[Vec3], expected: &[Vec3], tolerance: f32) {
    let is_near = found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| a.distance(*b) <= tolerance);
    assert!(is_near, "{found:?} is not within {tolerance} of {expected:?}");
}

/// How far samples of one spline stray from another.
fn straying(from: &Spline, to: &Spline) -> f32 {
    let to = to.curve().unwrap();
    let distance = |point: Vec3| to.nearest_point(point).position.distance(point);
    samples(&from.curve().unwrap(), 23).into_iter().map(distance).fold(0.0, f32::max)
}

#[track_caller]
fn assert_same_shape(a: &Spline, b: &Spline, tolerance: f32) {
    let distance = straying(a, b).max(straying(b, a));
    assert!(distance <= tolerance, "{distance} apart:\n{a:?}\n{b:?}");
}

/// Over the domain of `part`, both have the same point at the same parameter.
#[track_caller]
fn assert_same_motion(part: &Spline, whole: &Spline) {
    let (a, b) = (part.curve().unwrap(), whole.curve().unwrap());
    for parameter in parameters(&a, 37) {
        let distance = a.position(parameter).distance(b.position(parameter));
        assert!(distance < 1e-4, "{distance} apart at {parameter}:\n{part:?}\n{whole:?}");
    }
}

/// A copy with an edit that must succeed.
#[track_caller]
fn edited<T>(spline: &Spline, edit: impl FnOnce(&mut Spline) -> Result<T, ShapeError>) -> Spline {
    let mut copy = spline.clone();
    if let Err(error) = edit(&mut copy) {
        panic!("{error}: {spline:?}");
    }
    copy
}
