//! Chaikin's and the four-point subdivision curves.

use bevy::math::{DVec3, DVec4};

use super::{
    Contour, SplineKind,
    bezier::{Linear, lerp},
};

/// The lines of the subdivided polygon, and the parameters between them.
pub(super) fn spans(contour: &Contour) -> (Vec<DVec4>, Vec<f64>) {
    let closed = contour.closed;
    let mut points: Vec<DVec3> = contour.points.iter().map(|point| point.as_dvec3()).collect();
    let mut breaks: Vec<f64> = (0..=contour.edge_count()).map(|anchor| anchor as f64).collect();
    let (cuts_corners, level) = match contour.kind {
        SplineKind::Chaikin { level } => (true, level),
        SplineKind::FourPoint { level } => (false, level),
        _ => (false, 0),
    };
    for _ in 0..level {
        points = if cuts_corners { chaikin(&points, closed) } else { four_point(&points, closed) };
        breaks = if cuts_corners && !closed {
            chaikin(&breaks, false)
        } else {
            (0..breaks.len() * 2 - 1).map(|index| index as f64 * breaks[1] / 2.0).collect()
        };
    }
    let ends = (0..breaks.len() - 1).flat_map(|line| [points[line], points[(line + 1) % points.len()]]);
    (ends.map(|point| point.extend(1.0)).collect(), breaks)
}

/// Cuts each edge at a quarter and at three quarters. An open polygon keeps its ends.
fn chaikin<T: Linear>(points: &[T], closed: bool) -> Vec<T> {
    let count = points.len();
    let edges = 0..count - usize::from(!closed);
    let cuts = edges.flat_map(|edge| [0.25, 0.75].map(|t| lerp(points[edge], points[(edge + 1) % count], t)));
    let end = |index: usize| (!closed).then_some(points[index]);
    end(0).into_iter().chain(cuts).chain(end(count - 1)).collect()
}

/// Adds to each edge the middle of the cubic through it and its two neighbours.
fn four_point(points: &[DVec3], closed: bool) -> Vec<DVec3> {
    let count = points.len();
    let (before, after) =
        if closed { (points[count - 1], points[0]) } else { (beyond(points.iter()), beyond(points.iter().rev())) };
    let padded: Vec<DVec3> = [&[before], points, &[after, points[1]][..1 + usize::from(closed)]].concat();
    let halves = padded.windows(4).flat_map(|four| {
        // A repeated point stays one place.
        let middle = if four[1] == four[2] { four[1] } else { ((four[1] + four[2]) * 9.0 - four[0] - four[3]) / 16.0 };
        [four[1], middle]
    });
    halves.chain((!closed).then_some(points[count - 1])).collect()
}

/// One step past an end, on the polynomial through up to four points from that end.
fn beyond<'a>(from_end: impl ExactSizeIterator<Item = &'a DVec3>) -> DVec3 {
    let weights: &[f64] = match from_end.len() {
        2 => &[2.0, -1.0],
        3 => &[3.0, -3.0, 1.0],
        _ => &[4.0, -6.0, 4.0, -1.0],
    };
    from_end.zip(weights).map(|(point, weight)| point * weight).sum()
}
