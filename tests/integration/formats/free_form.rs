use std::f32::consts::PI;

use super::*;
use crate::support::{area, positions};

const ZIGZAG: &str = "v 0 0 0\nv 1 2 0\nv 2 0 0\nv 3 2 1\nv 4 0 0\n";

fn samples(spline: &Spline) -> Vec<Vec3> {
    let curve = spline.curve().unwrap();
    let (start, end) = (curve.domain().start(), curve.domain().end());
    (0..=16).map(|step| curve.position(start.lerp(end, step as f32 / 16.0))).collect()
}

#[track_caller]
pub fn assert_same_curve(one: &Spline, other: &Spline) {
    for (a, b) in samples(one).into_iter().zip(samples(other)) {
        assert!(a.distance(b) < 1e-5, "{a} is not {b}");
    }
}

#[test]
fn a_rational_circle_is_round_and_closed() {
    let document = read_fixture("free_form.obj");
    assert_eq!(document.warnings, []);
    assert!(spline(&document, 0).is_closed());
    assert!(samples(spline(&document, 0)).iter().all(|point| (point.length() - 1.0).abs() < 1e-6));
}

#[test]
fn a_taylor_curve_is_its_polynomial_over_the_stated_range() {
    let points = samples(spline(&read_fixture("free_form.obj"), 1));
    assert!(points.iter().all(|point| (point.y - point.x * point.x).abs() < 1e-5));
    assert!((points[0].x - 0.5).abs() < 1e-6 && (points[16].x - 1.5).abs() < 1e-6);
}

#[test]
fn a_hole_of_backward_pieces_is_cut() {
    let mut plate = read_fixture("free_form.obj").shapes.remove(2);
    plate.settings.tessellation = Some(Tessellation::Tolerance(1e-4));
    assert!((area(&mesh_of(&plate)) - (4.0 - PI / 4.0)).abs() < 1e-3);
}

#[test]
fn cardinal_and_matrix_curves_are_catmull_rom() {
    let element = "curv 0 2 1 2 3 4 5\nparm u 0 1 2\nend";
    let cardinal = read("a.obj", format!("{ZIGZAG}cstype cardinal\n{element}"));
    let points = samples(spline(&cardinal, 0));
    assert_eq!([points[0], points[8], points[16]], [vec3(1.0, 2.0, 0.0), vec3(2.0, 0.0, 0.0), vec3(3.0, 2.0, 1.0)]);
    // Half way, the weights are (-1, 9, 9, -1) / 16.
    assert!(points[4].distance(vec3(1.5, 1.0, -0.0625)) < 1e-6);

    let matrix = "cstype bmatrix\ndeg 3\nstep 1\nbmat u 0 -0.5 1 -0.5  1 0 -2.5 1.5  0 0.5 2 -1.5  0 0 -0.5 0.5";
    assert_same_curve(spline(&read("a.obj", format!("{ZIGZAG}{matrix}\n{element}")), 0), spline(&cardinal, 0));
}

#[test]
fn a_cardinal_surface_spans_its_inner_points_and_keeps_to_its_range() {
    let points: String = (0..20).map(|index| format!("v {} {} 0\n", index % 5, index / 5)).collect();
    let indices: String = (1..=20).map(|index| format!(" {index}")).collect();
    for (range, expected) in [("0 2 0 1", 2.0), ("0.5 2 0 1", 1.5), ("0 2 0.25 0.5", 0.5)] {
        let text = format!("{points}cstype cardinal\nsurf {range}{indices}\nparm u 0 1 2\nparm v 0 1\nend");
        let mesh = mesh_of(&read("a.obj", text).shapes[0]);
        assert!((area(&mesh) - expected).abs() < 1e-5);
        assert!(
            positions(&mesh).iter().all(|point| (0.999..3.001).contains(&point.x) && (0.999..2.001).contains(&point.y))
        );
    }
}

#[test]
fn repeated_points_close_a_curve_and_a_wide_range_is_clamped() {
    let text = format!("{ZIGZAG}cstype bspline\ndeg 2\ncurv 0 9 1 2 3 4 5 1 2\nparm u 0 1 2 3 4 5 6 7 8 9\nend");
    let document = read("a.obj", text);
    assert_warns(&document, 8, "the range 0 to 9 is clamped to the knots' 2 to 7");
    let closed = spline(&document, 0);
    assert!(closed.is_closed() && closed.points().len() == 5);
    let repeated = closed.points().iter().copied().cycle().take(7);
    assert_same_curve(closed, &Spline::nurbs(2, repeated).with_knots((0..10).map(f64::from)));
}

#[test]
fn broken_elements_are_refused_with_line_and_cause() {
    let curve = |body: &str| format!("{ZIGZAG}cstype rat bspline\ndeg 2\n{body}\nend");
    assert_refused("a.obj", curve("curv 0 1 1 2 3\nparm u 0 0.5 0 1 1 1"), 9, "fall from 0.5 to 0 at value 3");
    assert_refused("a.obj", curve("curv 0 1 1 2 3\nparm u 2 2 2 2 2 2"), 9, "no room");
    assert_refused("a.obj", curve("curv 0 1 1 2 3 4\nparm u 0 0 0 1 1 1"), 8, "exactly 3 control points");
    assert_refused("a.obj", curve("curv 0 1 1 2 3"), 8, "`parm u`");
    assert_refused("a.obj", curve("curv 2 3 1 2 3\nparm u 0 0 0 1 1 1"), 8, "nothing of the range");
    assert_refused("a.obj", curve("v 0 0 0 0\ncurv 0 1 1 2 6\nparm u 0 0 0 1 1 1"), 9, "weight of control point 3");
    assert_refused("a.obj", curve("surf 0 1 0 1 1 2 3 4"), 8, "degree of 1 or more in v");
    assert_refused("a.obj", curve("deg 1 1\nsurf 0 1 0 1 1 2 3 4\ntrim 0 1 1"), 10, "trim curve 1 does not exist");
    assert_refused("a.obj", curve("deg 1000000"), 8, "the limit is 64");
    assert_refused("a.obj", curve("parm u 0 1"), 8, "outside");
    assert_refused("a.obj", "cstype nurbs", 1, "bspline");
}
