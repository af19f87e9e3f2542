use std::{cell::RefCell, ops::Range};

use smallvec::SmallVec;

use super::b_spline::BSplineForm;
use crate::geometry::{
    ShapeError,
    curve::{
        bezier::{self, lerp},
        snap,
    },
};

/// Parameters closer than this share of their size are the same to an `f32`.
const SINGLE_PRECISION: f64 = 2.5e-7;

/// Spans shorter than this share of the parameters' size are too short to sample.
const SHORTEST_SPAN: f64 = 1e-10;

/// One direction of a patch, as the change of basis from its control points to Bézier spans.
#[derive(Debug)]
pub(super) struct Axis {
    pub degree: usize,
    /// Whether parameters wrap.
    pub closed: bool,
    /// The rising parameters at which the spans start, and the last one ends.
    pub breaks: Vec<f64>,
    pub spans: Vec<AxisSpan>,
}

#[derive(Debug)]
pub(super) struct AxisSpan {
    /// The control points that it depends on.
    pub points: SmallVec<[usize; 4]>,
    /// For each Bézier point in turn, the share of each of `points`.
    pub matrix: Vec<f64>,
    /// Whether the first derivative carries on from the span before, wherever the points are.
    pub starts_smoothly: bool,
}

impl Axis {
    pub(super) fn new(form: &BSplineForm, range: Option<[f32; 2]>) -> Result<Self, ShapeError> {
        let (degree, knots) = (form.knots.degree(), form.knots.knots());
        let (first, last) = form.knots.domain().into_inner();
        let size = first.abs().max(last.abs());
        let [start, end] = match range {
            Some(range) if range.iter().any(|bound| bound.is_nan()) => {
                return Err(ShapeError::other("the range is NaN"));
            }
            Some(range) => range.map(|bound| snap(knots, bound.into(), size * SINGLE_PRECISION).clamp(first, last)),
            None => [first, last],
        };
        let closed = form.closed && [start, end] == [first, last];
        let mut axis = Self { degree, closed, breaks: vec![start], spans: Vec::new() };
        let mut previous = None;
        for span in form.knots.spans() {
            let (from, to) = (knots[span].max(start), knots[span + 1].min(end));
            if to - from > size * SHORTEST_SPAN {
                let part = [from, to].map(|parameter| (parameter - knots[span]) / (knots[span + 1] - knots[span]));
                let starts_smoothly = previous.is_some_and(|previous| span - previous < degree);
                axis.spans.push(AxisSpan { starts_smoothly, ..AxisSpan::new(form, span, part) });
                axis.breaks.push(to);
                previous = Some(span);
            }
        }
        if axis.spans.is_empty() {
            let cause = format!("the range from {start} to {end} leaves nothing of a domain from {first} to {last}");
            return Err(ShapeError::other(cause));
        }
        Ok(axis)
    }

    pub(super) fn start(&self) -> f64 {
        self.breaks[0]
    }

    pub(super) fn end(&self) -> f64 {
        self.breaks[self.spans.len()]
    }

    pub(super) fn all_spans(&self) -> Range<usize> {
        0..self.spans.len()
    }

    pub(super) fn width(&self, span: usize) -> f64 {
        self.breaks[span + 1] - self.breaks[span]
    }

    /// The parameter at a span's own `t`.
    pub(super) fn parameter(&self, span: usize, t: f64) -> f64 {
        if t == 1.0 { self.breaks[span + 1] } else { lerp(self.breaks[span], self.breaks[span + 1], t) }
    }

    /// The nearest of `spans` to a parameter, and its own `t` there. A break belongs to the span after it.
    #[inline]
    pub(super) fn locate(&self, parameter: f64, spans: &Range<usize>) -> (usize, f64) {
        let span = spans.start + self.breaks[spans.start + 1..spans.end].partition_point(|&start| start <= parameter);
        (span, ((parameter - self.breaks[span]) / self.width(span)).clamp(0.0, 1.0))
    }

    /// Brings a finite parameter into the domain.
    pub(super) fn wrap(&self, parameter: f64) -> f64 {
        let (start, end) = (self.start(), self.end());
        if self.closed && !(start..=end).contains(&self.snap(parameter)) {
            return start + (parameter - start).rem_euclid(end - start);
        }
        parameter.clamp(start, end)
    }

    /// The error of a parameter that went through an `f32`.
    pub(super) fn precision(&self) -> f64 {
        (self.start().abs().max(self.end().abs()) * SINGLE_PRECISION).min((self.end() - self.start()) * 1e-3)
    }

    /// The break that a parameter from an `f32` stands for, or else the parameter.
    pub(super) fn snap(&self, parameter: f64) -> f64 {
        snap(&self.breaks, parameter, self.precision())
    }
}

impl AxisSpan {
    fn new(form: &BSplineForm, span: usize, [from, to]: [f64; 2]) -> Self {
        let degree = form.knots.degree();
        let read = RefCell::new(SmallVec::<[usize; 4]>::new());
        for index in span - degree..=span {
            form.point(index, |point| {
                if !read.borrow().contains(&point) {
                    read.borrow_mut().push(point);
                }
                0.0
            });
        }
        let points = read.into_inner();
        let mut matrix = vec![0.0; (degree + 1) * points.len()];
        for (column, &point) in points.iter().enumerate() {
            let mut shares =
                form.knots.bezier_points(span, |index| form.point(index, |other| f64::from(other == point)));
            if [from, to] != [0.0, 1.0] {
                shares = bezier::segment(&shares, from, to);
            }
            for (row, share) in shares.into_iter().enumerate() {
                matrix[row * points.len() + column] = share;
            }
        }
        Self { points, matrix, starts_smoothly: false }
    }

    #[inline]
    pub(super) fn cubic_matrix(&self) -> Option<&[f64; 16]> {
        self.matrix[..].try_into().ok().filter(|_| self.points.len() == 4)
    }
}
