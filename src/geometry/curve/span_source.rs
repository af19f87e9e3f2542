use std::sync::OnceLock;

use bevy::math::{DVec3, DVec4};

use super::{
    Contour, KnotSpacing, KnotVector, SplineCurve, SplineKind, attributes::Attributes, basis::hermite,
    bezier::Coefficients, polynomial, subdivide,
};

/// How the Bézier spans of a valid [`Contour`] come from its points.
#[derive(Clone, Debug)]
pub(super) enum SpanSource {
    /// One span from each anchor to the next, shaped by at most one more anchor on each side.
    Edges,
    /// One span for each of these spans of the knots.
    BSpline { knots: KnotVector, spans: Vec<usize> },
    /// The spans are made all together.
    Whole,
}

impl SpanSource {
    pub(super) fn new(contour: &Contour) -> Self {
        if let Some(knots) = contour.knot_vector() {
            return Self::BSpline { spans: knots.spans().collect(), knots };
        }
        match contour.kind {
            SplineKind::InterpolatingPolynomial | SplineKind::Chaikin { .. } | SplineKind::FourPoint { .. } => {
                Self::Whole
            }
            _ => Self::Edges,
        }
    }

    pub(super) fn curve(&self, contour: &Contour) -> SplineCurve {
        let anchor_knots = || (0..=contour.edge_count()).map(|anchor| contour.knot(anchor)).collect();
        let spans = |count| (0..count).flat_map(|span| self.span(contour, span)).collect();
        let (points, breaks): (Vec<DVec4>, Vec<f64>) = match (self, contour.kind) {
            (Self::Edges, _) => (spans(contour.edge_count()), anchor_knots()),
            (Self::BSpline { knots, spans: knot_spans }, _) => {
                let starts = knot_spans.iter().map(|&span| knots.knots()[span]);
                (spans(knot_spans.len()), starts.chain([*knots.domain().end()]).collect())
            }
            (Self::Whole, SplineKind::InterpolatingPolynomial) => (polynomial::spans(contour), anchor_knots()),
            (Self::Whole, _) => subdivide::spans(contour),
        };
        SplineCurve {
            degree: points.len() / (breaks.len() - 1) - 1,
            attributes: Attributes::new(contour, &breaks),
            points,
            breaks,
            closed: contour.closed,
            rational: contour.is_rational(),
            arc_length: OnceLock::new(),
        }
    }

    /// The Bézier points of one span. Not for [`Whole`](Self::Whole).
    pub(super) fn span(&self, contour: &Contour, span: usize) -> Coefficients<DVec4> {
        let point = |index: usize| contour.homogeneous(index % contour.points.len());
        match (self, contour.kind) {
            (Self::BSpline { knots, spans }, _) => {
                let mut points = knots.bezier_points(spans[span], point);
                if !contour.is_rational() {
                    return points;
                }
                // Rounding can cancel a weight that is dwarfed by its neighbour.
                points.iter_mut().for_each(|point| point.w = point.w.max(f64::from(f32::MIN_POSITIVE) * 1e-8));
                points
            }
            (_, SplineKind::Polyline | SplineKind::Bezier { .. }) => {
                let stride = contour.kind.stride();
                (span * stride..=(span + 1) * stride).map(point).collect()
            }
            _ => {
                let next = (span + 1) % contour.points.len();
                let [leaving, arriving] = end_derivatives(contour, span, next).map(|vector| vector.extend(0.0));
                hermite(point(span), point(next), leaving, arriving)[..].into()
            }
        }
    }

    /// Appends the spans that a point may shape. Not for [`Whole`](Self::Whole).
    pub(super) fn reach(&self, contour: &Contour, point: usize, reached: &mut Vec<usize>) {
        if let Self::BSpline { knots, spans } = self {
            for copy in (point..knots.point_count()).step_by(contour.points.len()) {
                reached.extend(
                    spans.partition_point(|&span| span < copy)
                        ..spans.partition_point(|&span| span <= copy + knots.degree()),
                );
            }
        } else {
            let starts = (-2..=1).filter_map(|steps| contour.neighbor(point / contour.kind.stride(), steps));
            reached.extend(starts.filter(|&span| span < contour.edge_count()));
        }
    }
}

/// The derivatives by its own `t` at the ends of the cubic span from one point to the next.
fn end_derivatives(contour: &Contour, start: usize, end: usize) -> [DVec3; 2] {
    let duration = |anchor| contour.knot(anchor + 1) - contour.knot(anchor);
    if contour.kind == SplineKind::Hermite {
        return [start, end].map(|anchor| contour.anchor_data(anchor).tangent.as_dvec3() * duration(start));
    }
    let edge = |anchor: usize| contour.anchor((anchor + 1) % contour.points.len()) - contour.anchor(anchor);
    // A repeated point is a pause, where the formulas would make a loop.
    if edge(start) == DVec3::ZERO {
        return [DVec3::ZERO; 2];
    }
    // An open curve carries on as if its end edges came twice.
    let before = contour.neighbor(start, -1).unwrap_or(start);
    let after = if end < contour.edge_count() { end } else { start };
    match contour.kind {
        SplineKind::CatmullRom { .. } if contour.has_knots() => [before, after]
            .map(|other| (edge(start) + edge(other)) * (duration(start) / (duration(start) + duration(other)))),
        SplineKind::CatmullRom { spacing } => {
            [before, after].map(|other| barry_goldman(edge(start), edge(other), spacing))
        }
        _ => {
            let derivative = |anchor, incoming: DVec3, outgoing: DVec3, side: f64| {
                let data = contour.anchor_data(anchor);
                let (bias, continuity) = (f64::from(data.bias), f64::from(data.continuity) * side);
                let blend =
                    incoming * ((1.0 + bias) * (1.0 + continuity)) + outgoing * ((1.0 - bias) * (1.0 - continuity));
                blend * ((1.0 - f64::from(data.tension)) / 2.0)
            };
            [derivative(start, edge(before), edge(start), 1.0), derivative(end, edge(start), edge(after), -1.0)]
        }
    }
}

/// The derivative, by the `t` of the span along `edge`, of the parabola through that edge and the
/// `other` one, at the point that they share.
fn barry_goldman(edge: DVec3, other: DVec3, spacing: KnotSpacing) -> DVec3 {
    let duration = |edge: DVec3| match spacing {
        KnotSpacing::Uniform => 1.0,
        KnotSpacing::Centripetal => edge.length().sqrt(),
        KnotSpacing::Chordal => edge.length(),
    };
    let (own, others) = (duration(edge), duration(other));
    if others == 0.0 {
        return edge;
    }
    (edge * others + other * (own * own / others)) / (own + others)
}
