//! Cuts a span into intervals that are short enough to measure, and to carry a frame over, in one step.

use std::ops::Range;

use bevy::math::DVec3;

use crate::geometry::curve::Span;

/// The cosine of the most that the tangent may turn in half an interval: 12°.
const HALF_TURN_COSINE: f64 = 0.978;
/// The error of an interval's length, as a share of the span's size.
const LENGTH_ACCURACY: f64 = 1e-7;
/// At a cusp the tangent jumps, so halving stops at this share of the span's size...
const SHORTEST: f64 = 1e-9;
/// ...and where weights crowd a span into one end, at this step of the parameter.
const FINEST_STEP: f64 = 1e-12;
const MOST_MARKS: usize = 2000;

/// The end of an interval.
#[derive(Clone, Copy, Debug)]
pub(in super::super) struct Mark {
    pub t: f64,
    /// From the start of the span.
    pub distance: f64,
    pub tangent: DVec3,
}

/// The marks of a span, from its start to its end.
pub(in super::super) fn measure(span: Span) -> Vec<Mark> {
    let [low, high] = span.hull_bounds();
    let marks = vec![Mark { t: 0.0, distance: 0.0, tangent: tangent(span, 0.0) }];
    let mut measuring = Measuring { span, size: low.distance(high), marks };
    // A span of a high degree can wind between any few samples.
    let count = span.points().len().saturating_sub(2).max(1);
    for index in 0..count {
        let part = index as f64 / count as f64..(index + 1) as f64 / count as f64;
        measuring.add(part.clone(), span.length(part.clone()), tangent(span, part.end));
    }
    measuring.marks
}

pub(super) fn tangent(span: Span, t: f64) -> DVec3 {
    span.tangent(t).unwrap_or(DVec3::NEG_Z)
}

struct Measuring<'a> {
    span: Span<'a>,
    size: f64,
    marks: Vec<Mark>,
}

impl Measuring<'_> {
    fn add(&mut self, part: Range<f64>, rough_length: f64, end_tangent: DVec3) {
        let (span, start) = (self.span, self.marks[self.marks.len() - 1]);
        let middle = part.start.midpoint(part.end);
        let halves = [span.length(part.start..middle), span.length(middle..part.end)];
        let chord = span.position(part.start).distance(span.position(part.end));
        // Quadrature can miss a sudden leap altogether, but the chord cannot.
        let length = (halves[0] + halves[1]).max(chord);
        let middle_tangent = tangent(span, middle);

        let is_accurate = (length - rough_length).abs() <= LENGTH_ACCURACY * self.size;
        let is_gentle = middle_tangent.dot(start.tangent).min(middle_tangent.dot(end_tangent)) >= HALF_TURN_COSINE;
        let is_hopeless =
            length <= SHORTEST * self.size || part.end - part.start <= FINEST_STEP || self.marks.len() > MOST_MARKS;
        if (is_accurate && is_gentle) || is_hopeless {
            self.marks.push(Mark { t: part.end, distance: start.distance + length, tangent: end_tangent });
        } else {
            self.add(part.start..middle, halves[0], middle_tangent);
            self.add(middle..part.end, halves[1], end_tangent);
        }
    }
}
