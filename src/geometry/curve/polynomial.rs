//! The interpolating polynomial, by way of its Newton form.

use bevy::math::{DVec3, DVec4};

use super::{
    Contour,
    bezier::{self, Coefficients},
};

/// A Bézier span from each point to the next.
pub(super) fn spans(contour: &Contour) -> Vec<DVec4> {
    let count = contour.points.len();
    // Without knots a repeated point is a pause, and not a place that the polynomial visits twice.
    let pauses = |span: usize| !contour.has_knots() && contour.points[span] == contour.points[span + 1];
    let distinct = (0..count).filter(|&point| point == 0 || !pauses(point - 1));
    let nodes: Vec<_> = distinct.enumerate().map(|(node, point)| (contour.knot(node), contour.anchor(point))).collect();

    let mut points = Vec::with_capacity(count * count);
    let mut node = 0;
    for span in 0..count - 1 {
        let mut span_points = if pauses(span) {
            Coefficients::from_elem(contour.anchor(span), 1)
        } else {
            node += 1;
            between(&nodes, nodes[node - 1].0, nodes[node].0)
        };
        while span_points.len() < count {
            span_points = bezier::elevate(&span_points);
        }
        span_points[count - 1] = contour.anchor(span + 1);
        points.extend(span_points.iter().map(|point| point.extend(1.0)));
    }
    points
}

/// The Bézier points, from `start` to `end`, of the polynomial through `nodes`.
fn between(nodes: &[(f64, DVec3)], start: f64, end: f64) -> Coefficients<DVec3> {
    // Taking the nearest nodes first keeps the far ones from swamping them.
    let mut nodes: Vec<_> = nodes.iter().map(|&(knot, point)| ((knot - start) / (end - start), point)).collect();
    nodes.sort_by(|a, b| (a.0 - 0.5).abs().total_cmp(&(b.0 - 0.5).abs()));
    for order in 1..nodes.len() {
        for index in (order..nodes.len()).rev() {
            nodes[index].1 = (nodes[index].1 - nodes[index - 1].1) / (nodes[index].0 - nodes[index - order].0);
        }
    }
    let mut points = Coefficients::from_elem(nodes[nodes.len() - 1].1, 1);
    for &(knot, difference) in nodes.iter().rev().skip(1) {
        points = bezier::product(&points, &[-knot, 1.0 - knot], |point, factor| point * factor);
        points.iter_mut().for_each(|point| *point += difference);
    }
    points
}
