use std::{iter::repeat_n, ops::RangeInclusive};

use super::bezier::{Coefficients, Linear, lerp};
use crate::geometry::{ShapeError, require_all_finite, require_at_least};

/// The degree and knots of a B-spline: finite, never falling, and with a domain that is not empty.
///
/// Span `s` runs from knot `s` to knot `s + 1` and depends on points `s - degree..=s`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct KnotVector {
    degree: usize,
    knots: Vec<f64>,
}

impl KnotVector {
    pub(crate) fn new(degree: usize, knots: Vec<f64>, point_count: usize) -> Result<Self, ShapeError> {
        require_at_least("points", degree.saturating_add(1), point_count)?;
        check_knots(&knots, point_count + degree + 1)?;
        check_domain(knots[degree], knots[point_count])?;
        Ok(Self { degree, knots })
    }

    /// Spans of length 1 from 0, on a curve that reaches its end points. Needs `degree + 1` points.
    pub(crate) fn clamped(degree: usize, point_count: usize) -> Self {
        let knots = (0..=point_count + degree).map(|index| (index.clamp(degree, point_count) - degree) as f64);
        Self { degree, knots: knots.collect() }
    }

    /// Knots 1 apart, with the domain starting at 0. Needs `degree + 1` points.
    pub(crate) fn uniform(degree: usize, point_count: usize) -> Self {
        Self { degree, knots: (0..=point_count + degree).map(|index| index as f64 - degree as f64).collect() }
    }

    /// Knots that repeat `period`, for `period.len() - 1` points followed by the first `degree` again.
    pub(crate) fn periodic(degree: usize, period: &[f64]) -> Self {
        let knots = (0..period.len() + 2 * degree).map(|index| periodic_knot(period, index as isize - degree as isize));
        Self { degree, knots: knots.collect() }
    }

    pub(crate) fn degree(&self) -> usize {
        self.degree
    }

    pub(crate) fn knots(&self) -> &[f64] {
        &self.knots
    }

    pub(crate) fn point_count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    pub(crate) fn domain(&self) -> RangeInclusive<f64> {
        self.knots[self.degree]..=self.knots[self.point_count()]
    }

    /// The spans of the domain that are not empty.
    pub(crate) fn spans(&self) -> impl Iterator<Item = usize> + '_ {
        (self.degree..self.point_count()).filter(|&span| self.knots[span] < self.knots[span + 1])
    }

    /// The span that holds `parameter`, or the nearest one. It is not empty.
    pub(crate) fn span_at(&self, parameter: f64) -> usize {
        let (start, end) = self.domain().into_inner();
        let parameter = parameter.max(start);
        self.knots.partition_point(|&knot| knot <= parameter && knot < end) - 1
    }

    /// The parameter at which a point pulls hardest, or nearly: the mean of its knots.
    pub(crate) fn greville(&self, point: usize) -> f64 {
        self.knots[point + 1..=point + self.degree].iter().sum::<f64>() / self.degree as f64
    }

    /// The Bézier points of a span that is not empty. `point` gives the B-spline's points by index.
    pub(crate) fn bezier_points<T: Linear>(&self, span: usize, point: impl Fn(usize) -> T) -> Coefficients<T> {
        let degree = self.degree;
        let (before, after) = self.knots[span + 1 - degree..].split_at(degree);
        let (start, end) = (self.knots[span], self.knots[span + 1]);
        let mut points: Coefficients<T> = (span - degree..=span).map(point).collect();
        // Insert the start, then the end, until each is there `degree` times.
        for round in 1..degree {
            for index in 0..degree - round {
                let low = before[index + round - 1];
                points[index] = lerp(points[index], points[index + 1], (start - low) / (after[index] - low));
            }
        }
        for round in 1..degree {
            for index in (round + 1..=degree).rev() {
                let share = (end - start) / (after[index - round] - start);
                points[index] = lerp(points[index], points[index - 1], 1.0 - share);
            }
        }
        points
    }

    /// These knots and one more, which lies in the domain.
    pub(crate) fn with_knot(&self, knot: f64) -> Self {
        let mut knots = self.knots.clone();
        knots.insert(knots.partition_point(|&other| other <= knot), knot);
        Self { degree: self.degree, knots }
    }

    /// Clamped knots for a part of the domain, with `start < end`.
    pub(crate) fn restricted(&self, start: f64, end: f64) -> Self {
        let inner = self.knots.iter().copied().filter(|&knot| start < knot && knot < end);
        let knots = repeat_n(start, self.degree + 1).chain(inner).chain(repeat_n(end, self.degree + 1));
        Self { degree: self.degree, knots: knots.collect() }
    }

    /// Clamped knots a degree higher, which can hold the same curve.
    pub(crate) fn raised(&self) -> Self {
        let (start, end) = self.domain().into_inner();
        Self { degree: self.degree + 1, knots: repeat_each_once_more(&self.restricted(start, end).knots) }
    }

    /// The knots of the same curve run backward, over the same domain.
    pub(crate) fn reversed(&self) -> Self {
        let (start, end) = self.domain().into_inner();
        Self { degree: self.degree, knots: self.knots.iter().rev().map(|knot| start + end - knot).collect() }
    }

    /// The points that give the same curve over `target`, which came from these knots by any of
    /// [`with_knot`](Self::with_knot) and [`restricted`](Self::restricted), and at most one
    /// [`raised`](Self::raised).
    pub(crate) fn refine<T: Linear>(&self, points: &[T], target: &Self) -> Vec<T> {
        (0..target.point_count())
            .map(|index| self.refined_point(points, &target.knots[index..=index + target.degree]))
            .collect()
    }

    /// The Oslo algorithm: a point is the blossom at its knots, which follow `knots[0]`. A degree
    /// higher, it is the mean of the blossoms that leave out one knot each.
    fn refined_point<T: Linear>(&self, points: &[T], knots: &[f64]) -> T {
        let span = self.span_at(knots[0]);
        let arguments = &knots[1..];
        if arguments.len() == self.degree {
            return self.blossom(points, span, arguments);
        }
        let mut mean = T::default();
        for left_out in 0..arguments.len() {
            let mut others = Coefficients::from_slice(arguments);
            others.remove(left_out);
            mean = lerp(mean, self.blossom(points, span, &others), 1.0 / (left_out + 1) as f64);
        }
        mean
    }

    /// De Boor's algorithm with its own parameter in each round.
    fn blossom<T: Linear>(&self, points: &[T], span: usize, arguments: &[f64]) -> T {
        let mut points = Coefficients::from_slice(&points[span - self.degree..=span]);
        for (count, &argument) in (1..=self.degree).rev().zip(arguments.iter().rev()) {
            for index in 0..count {
                let (low, high) = (self.knots[span + 1 + index - count], self.knots[span + 1 + index]);
                let share = (argument - low) / (high - low);
                points[index] = points[index] * (1.0 - share) + points[index + 1] * share;
            }
        }
        points[0]
    }
}

/// For knots that came from [`periodic`](Self::periodic).
impl KnotVector {
    /// The knots of one lap, with both its ends.
    pub(crate) fn period(&self) -> &[f64] {
        &self.knots[self.degree..=self.point_count()]
    }

    /// These knots and one more in every lap, which lies in the domain.
    pub(crate) fn periodic_with_knot(&self, knot: f64) -> Self {
        let (mut period, end) = (self.period().to_vec(), *self.domain().end());
        period.insert(period.partition_point(|&other| other <= knot && other < end), knot);
        Self::periodic(self.degree, &period)
    }

    /// Periodic knots a degree higher, which can hold the same curve.
    pub(crate) fn periodic_raised(&self) -> Self {
        // The seam is one knot, though it is written at both ends.
        let period = repeat_each_once_more(self.period());
        Self::periodic(self.degree + 1, &period[..period.len() - 1])
    }

    /// The curve with the points of one `lap` as an open one, with `padding` more spans at each end.
    pub(crate) fn unrolled<T: Linear>(&self, lap: &[T], padding: usize) -> Result<(Self, Vec<T>), ShapeError> {
        let count = self.point_count() + 2 * padding;
        let points = lap.iter().cycle().skip(lap.len() - padding % lap.len()).take(count).copied().collect();
        Ok((Self::new(self.degree, Self::periodic(self.degree + padding, self.period()).knots, count)?, points))
    }

    /// [`refine`](Self::refine) from the points of one lap. `target` may be open or periodic.
    pub(crate) fn refine_lap<T: Linear>(&self, lap: &[T], target: &Self) -> Result<Vec<T>, ShapeError> {
        // The first points of a periodic target start before the domain.
        let (unrolled, points) = self.unrolled(lap, self.degree + 1)?;
        Ok(unrolled.refine(&points, target))
    }
}

/// Knot `index` of the endless sequence that repeats `period`.
fn periodic_knot(period: &[f64], index: isize) -> f64 {
    let count = period.len() - 1;
    let (turns, index) = (index.div_euclid(count as isize), index.rem_euclid(count as isize) as usize);
    // Measured from the nearer end of the period, so that both ends come out exactly.
    let length = period[count] - period[0];
    match turns {
        0 => period[index],
        1.. => period[count] + (period[index] - period[0]) + (turns - 1) as f64 * length,
        _ => period[0] - (period[count] - period[index]) + (turns + 1) as f64 * length,
    }
}

fn repeat_each_once_more(knots: &[f64]) -> Vec<f64> {
    knots.chunk_by(|a, b| a == b).flat_map(|run| repeat_n(run[0], run.len() + 1)).collect()
}

/// The nearest of some rising marks if it is within `reach`, or else the value.
pub(crate) fn snap(marks: &[f64], value: f64, reach: f64) -> f64 {
    let after = marks.partition_point(|&mark| mark < value).clamp(1, marks.len() - 1);
    let nearest = if value - marks[after - 1] < marks[after] - value { marks[after - 1] } else { marks[after] };
    if (nearest - value).abs() <= reach { nearest } else { value }
}

pub(crate) fn check_knots(knots: &[f64], expected: usize) -> Result<(), ShapeError> {
    if knots.len() != expected {
        return Err(ShapeError::WrongCount { what: "knots", expected, found: knots.len() });
    }
    // Parameters are `f32` in the API.
    require_all_finite("knot", knots.iter().map(|&knot| (knot as f32).is_finite()))?;
    match knots.windows(2).position(|pair| pair[1] < pair[0]) {
        Some(index) => {
            Err(ShapeError::FallingKnots { index: index + 1, previous: knots[index], value: knots[index + 1] })
        }
        None => Ok(()),
    }
}

pub(crate) fn check_domain(start: f64, end: f64) -> Result<(), ShapeError> {
    if (start as f32) < (end as f32) {
        return Ok(());
    }
    Err(ShapeError::other(format!("the knots leave no room for a curve: it would run from {start} to {end}")))
}
