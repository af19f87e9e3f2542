//! Cutting and joining, which keep the shape.

use bevy::math::DVec4;

use super::{Contour, SplineKind, points::require_parameter};
use crate::geometry::{
    HandleMode, Limits, ShapeError,
    curve::{SplineCurve, attributes::AnchorData, bezier, snap},
};

impl Contour {
    /// Keeps the part between two parameters, as an open curve with that domain.
    pub(crate) fn trim(&mut self, start: f64, end: f64) -> Result<(), ShapeError> {
        self.edit(|contour| {
            let curve = contour.curve(&Limits::default())?;
            let (first, last) = (curve.breaks[0], curve.breaks[curve.span_count()]);
            let (start, end) = (curve.snap(require_parameter(start)?), curve.snap(require_parameter(end)?));
            let furthest = if contour.closed { start + (last - first) } else { last };
            if !(first <= start && start < end && start < last && end <= furthest) {
                let [start, end, first, last] = [start, end, first, last].map(|parameter| parameter as f32);
                let cause = format!("{start} to {end} is no part of a curve that runs from {first} to {last}");
                return Err(ShapeError::other(cause));
            }
            if (start, end) != (first, last) || contour.closed {
                *contour = contour.part(&curve, start, end)?;
            }
            Ok(())
        })
    }

    /// Cuts an open curve in two and returns the second part, or cuts a closed one open.
    pub(crate) fn split(&mut self, parameter: f64) -> Result<Option<Self>, ShapeError> {
        self.edit(|contour| {
            let curve = contour.curve(&Limits::default())?;
            let (first, last) = (curve.breaks[0], curve.breaks[curve.span_count()]);
            let cut = curve.snap(curve.parameter(curve.locate(require_parameter(parameter)?)));
            if contour.closed {
                let cut = if cut == last { first } else { cut };
                *contour = contour.part(&curve, cut, last + (cut - first))?;
                return Ok(None);
            }
            if cut == first || cut == last {
                return Err(ShapeError::other("a curve cannot be split at its end"));
            }
            let second = contour.part(&curve, cut, last)?;
            second.validate(&Limits::default())?;
            *contour = contour.part(&curve, first, cut)?;
            Ok(Some(second))
        })
    }

    fn part(&self, curve: &SplineCurve, start: f64, end: f64) -> Result<Self, ShapeError> {
        let mut part = if self.kind.b_spline_degree().is_some() {
            self.b_spline_part(start, end)?
        } else {
            curve.part(start, end)
        };
        part.validate(&Limits::default())?;
        part.take_attributes(curve, &part.stations());
        if curve.degree == 1 && !self.kind.takes_weights() {
            part.kind = SplineKind::Polyline;
        } else if self.kind == SplineKind::Hermite {
            part.convert(SplineKind::Hermite)?;
        } else if self.kind == SplineKind::CUBIC_BEZIER {
            self.pass_on_handle_modes(curve, &mut part);
        } else {
            part.align_smooth_handles();
        }
        Ok(part)
    }

    /// Gives a part the modes of the anchors that it kept, as far as they leave its shape alone.
    fn pass_on_handle_modes(&self, curve: &SplineCurve, part: &mut Self) {
        let (stations, mut anchors) = (part.stations(), part.all_anchor_data());
        let count = anchors.len();
        for (index, (data, &station)) in anchors.iter_mut().zip(&stations).enumerate() {
            let location = curve.locate(station);
            let anchor = (location.span + usize::from(location.t > 0.5)) % self.anchor_count();
            let is_near_a_cut = index < 2 || index + 2 >= count;
            data.handle_mode = match self.handle_mode(anchor) {
                HandleMode::Automatic | HandleMode::Mirrored if is_near_a_cut => HandleMode::Aligned,
                HandleMode::Straight if is_near_a_cut => HandleMode::Free,
                mode => mode,
            };
        }
        part.set_anchor_data(&anchors);
    }

    /// Carries on with another open curve, by way of a straight line if it starts elsewhere.
    pub(crate) fn join(&mut self, other: &Self) -> Result<(), ShapeError> {
        let other_degree = other.curve(&Limits::default())?.degree;
        if self.closed || other.closed {
            return Err(ShapeError::other("a closed curve has no end to join"));
        }
        self.edit(|contour| {
            let degree = contour.curve(&Limits::default())?.degree.max(other_degree) as u32;
            let kind = match (contour.kind, other.kind) {
                (SplineKind::Polyline, SplineKind::Polyline) => SplineKind::Polyline,
                (a, b) if a.b_spline_degree().and(b.b_spline_degree()).is_some() => SplineKind::Nurbs { degree },
                _ => SplineKind::Bezier { degree },
            };
            let mut other = other.clone();
            contour.convert(SplineKind::Bezier { degree })?;
            other.convert(SplineKind::Bezier { degree })?;
            contour.append_bezier(other);
            contour.convert(kind)
        })
    }

    fn append_bezier(&mut self, mut other: Self) {
        self.release_handles(self.anchor_count() - 1);
        other.release_handles(0);
        let (stride, mut anchors, mut knots) = (self.kind.stride(), self.all_anchor_data(), self.stations());
        let mut points: Vec<DVec4> = (0..self.points.len()).map(|point| self.homogeneous(point)).collect();
        let (end, start) = (points[points.len() - 1], other.anchor(0));
        let last = anchors.len() - 1;
        anchors[last].handle_mode = HandleMode::Free;

        let size = self.points.iter().map(|point| f64::from(point.length())).fold(0.0, f64::max);
        if self.anchor(last).distance(start) > size * 1e-6 {
            points.extend((1..=stride).map(|step| end.lerp(start.extend(1.0) * end.w, step as f64 / stride as f64)));
            anchors.push(AnchorData { handle_mode: HandleMode::Free, ..other.anchor_data(0) });
            knots.push(knots[last] + 1.0);
        }
        let (scale, shift) = (end.w / other.homogeneous(0).w, knots[knots.len() - 1] - other.knot(0));
        points.extend((1..other.points.len()).map(|point| other.homogeneous(point) * scale));
        anchors.extend(&other.all_anchor_data()[1..]);
        knots.extend(other.stations()[1..].iter().map(|knot| knot + shift));
        self.set_homogeneous(&points);
        self.set_knots(&knots);
        self.set_anchor_data(&anchors);
    }
}

impl SplineCurve {
    /// A break, for a parameter that is that break but for rounding.
    fn snap(&self, parameter: f64) -> f64 {
        snap(&self.breaks, parameter, f64::from(f32::EPSILON) * self.breaks[0].abs().max(parameter.abs()))
    }

    /// The bare shape of a part, as a Bézier. On a closed curve, the part may pass the seam.
    fn part(&self, start: f64, end: f64) -> Contour {
        let lap = self.breaks[self.span_count()] - self.breaks[0];
        let (mut points, mut breaks) = (Vec::new(), vec![start]);
        for shift in [0.0, lap] {
            for (index, span) in self.spans().enumerate() {
                let (from, duration) = (self.breaks[index] + shift, self.duration(index));
                let [a, b] = [start, end].map(|parameter| ((parameter - from) / duration).clamp(0.0, 1.0));
                if b - a > 1e-9 {
                    points.extend(bezier::segment(span.points(), a, b));
                    breaks.push(end.min(self.breaks[index + 1] + shift));
                }
            }
        }
        Contour::from_spans(self.degree, &points, &breaks, false)
    }
}
