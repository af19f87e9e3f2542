use std::ops::Range;

use super::{Contour, SplineCurve, attributes::Attributes, span_source::SpanSource};
use crate::geometry::{Limits, ShapeError, differences, in_order, runs};

/// A curve that is kept up to date with its contour, by redoing only the spans that an edit reaches.
#[derive(Clone, Debug)]
pub(crate) struct TrackedCurve {
    contour: Contour,
    source: SpanSource,
    curve: SplineCurve,
}

/// What an edit did to a curve.
#[derive(Debug, PartialEq)]
pub(crate) enum CurveChange {
    /// These runs of spans, in order and apart, have another shape, roll, scale or colour.
    Spans(Vec<Range<usize>>),
    /// Anything may differ, the number of spans too.
    Rebuilt,
}

impl TrackedCurve {
    pub(crate) fn new(contour: &Contour, limits: &Limits) -> Result<Self, ShapeError> {
        contour.validate(limits)?;
        let source = SpanSource::new(contour);
        Ok(Self { curve: source.curve(contour), contour: contour.clone(), source })
    }

    pub(crate) fn curve(&self) -> &SplineCurve {
        &self.curve
    }

    /// On an error nothing changes.
    pub(crate) fn update(&mut self, contour: &Contour, limits: &Limits) -> Result<CurveChange, ShapeError> {
        let old = &self.contour;
        let same_knots = bytemuck::cast_slice::<_, u8>(&old.knots) == bytemuck::cast_slice::<_, u8>(&contour.knots);
        if layout(old) != layout(contour) || !same_knots || old.handle_modes != contour.handle_modes {
            *self = Self::new(contour, limits)?;
            return Ok(CurveChange::Rebuilt);
        }
        let mut moved = differences(&old.points, &contour.points);
        let reshaped = [
            differences(&old.weights, &contour.weights),
            differences(&old.tangents, &contour.tangents),
            differences(&old.tensions, &contour.tensions),
            differences(&old.biases, &contour.biases),
            differences(&old.continuities, &contour.continuities),
        ]
        .concat();
        let restyled = !(differences(&old.rolls, &contour.rolls).is_empty()
            && differences(&old.scales, &contour.scales).is_empty()
            && differences(&old.colors, &contour.colors).is_empty());

        if reshaped.is_empty() && !restyled && moved.iter().all(|&point| contour.points[point].is_finite()) {
            moved.iter().for_each(|&point| self.contour.points[point] = contour.points[point]);
        } else {
            contour.validate(limits)?;
            self.contour.clone_from(contour);
        }
        moved.extend(reshaped);
        let mut spans = self.reshape(&moved);
        if restyled {
            let attributes = Attributes::new(contour, &self.curve.breaks);
            spans.extend(attributes.differing_spans(&self.curve.attributes));
            self.curve.attributes = attributes;
            spans.sort_unstable();
        }
        Ok(CurveChange::Spans(runs(&spans).collect()))
    }

    /// Redoes the spans that these points reach, and returns in order those that came out different.
    fn reshape(&mut self, points: &[usize]) -> Vec<usize> {
        let (contour, curve) = (&self.contour, &mut self.curve);
        let mut spans = Vec::new();
        if points.is_empty() {
            return spans;
        }
        if matches!(self.source, SpanSource::Whole) {
            let new = self.source.curve(contour);
            spans.extend((0..new.span_count()).filter(|&span| new.span(span) != curve.span(span)));
            curve.points = new.points;
        } else {
            points.iter().for_each(|&point| self.source.reach(contour, point, &mut spans));
            spans = in_order(spans);
            spans.retain(|&span| {
                let (new, range) = (self.source.span(contour, span), curve.span_points(span));
                let differs = curve.points[range.clone()] != new[..];
                curve.points[range].copy_from_slice(&new);
                differs
            });
        }
        curve.arc_length.take();
        spans
    }
}

fn layout(contour: &Contour) -> impl PartialEq + use<> {
    let numbers =
        [&contour.weights, &contour.tensions, &contour.biases, &contour.continuities, &contour.rolls, &contour.scales];
    (
        contour.kind,
        contour.closed,
        contour.points.len(),
        contour.tangents.len(),
        contour.colors.len(),
        numbers.map(Vec::len),
    )
}
