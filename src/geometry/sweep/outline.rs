//! Splines as chains of straight edges, for the meshes that need no frames.

use bevy::math::{DVec3, Vec3, Vec3A, Vec4};

use super::has_soft_corners;
use crate::geometry::{
    BuildContext, Detail, Magnitude, ShapeError,
    curve::{Contour, FillRule, Location, SplineCurve},
    largest_coordinate,
};

/// Tangents that differ by more than about a tenth of a degree make a corner.
pub(super) const SMOOTH_COSINE: f64 = 0.999_998;
/// However straight a span is, it takes this many edges to show its changing scale or colour.
const STEPS_FOR_ATTRIBUTES: u32 = 8;

/// All the contours of a spline, and the rule that says what is inside them.
#[derive(Clone, Copy)]
pub(crate) struct Outline<'a> {
    pub contours: &'a [Contour],
    pub fill_rule: FillRule,
}

/// One end of an edge, with the direction of the true curve on that edge's side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub position: DVec3,
    pub tangent: DVec3,
    pub scale: f32,
    pub color: Vec4,
}

pub(super) type Edge = [Sample; 2];

/// Edges in order, each starting exactly where the last one ended. There is at least one.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub edges: Vec<Edge>,
    pub closed: bool,
}

/// A chain as the vertices of a mesh: one at a smooth joint, two at a corner or at the seam.
pub(super) struct Strand {
    /// Each with the share of the chain's length that lies before it.
    pub vertices: Vec<(Sample, f32)>,
    pub edges: Vec<[u32; 2]>,
}

impl Outline<'_> {
    /// The diagonal of a box round the control points.
    pub(crate) fn size(&self) -> f32 {
        let (mut low, mut high) = (Vec3A::INFINITY, Vec3A::NEG_INFINITY);
        for contour in self.contours {
            for &point in &contour.points {
                (low, high) = (low.min(point.into()), high.max(point.into()));
            }
        }
        Vec3::from(high).as_dvec3().distance(Vec3::from(low).as_dvec3()) as f32
    }

    pub(super) fn has_colors(&self) -> bool {
        self.contours.iter().any(|contour| !contour.colors.is_empty())
    }

    /// The tolerance that `detail` asks for, or the automatic one if it asks for none.
    pub(super) fn tolerance(&self, detail: Detail) -> f64 {
        match detail {
            Detail::Tolerance(tolerance) => tolerance.into(),
            _ => Detail::automatic_tolerance(self.size()).into(),
        }
    }

    /// The contours that have a length, within `tolerance` unless the context asks for steps.
    pub(super) fn flatten(&self, tolerance: f64, context: &BuildContext) -> Result<Vec<Chain>, ShapeError> {
        let mut chains = Vec::with_capacity(self.contours.len());
        let mut edge_count: u64 = 0;
        for contour in self.contours {
            context.cancellation.check()?;
            let curve = contour.curve(&context.limits)?;
            let flattening = Flattening::new(&curve, tolerance, context.detail);
            edge_count = edge_count.saturating_add(flattening.edge_estimate()?);
            context.limits.check_triangles(edge_count)?;
            let soften = |chain: Chain| if has_soft_corners(contour) { chain.softened() } else { chain };
            chains.extend(flattening.chain().map(soften));
        }
        Ok(chains)
    }
}

struct Flattening<'a> {
    curve: &'a SplineCurve,
    /// `None` for even steps alone.
    tolerance: Option<f64>,
    least_steps: u32,
}

impl<'a> Flattening<'a> {
    fn new(curve: &'a SplineCurve, tolerance: f64, detail: Detail) -> Self {
        if let Detail::Steps(least_steps) = detail {
            return Self { curve, tolerance: None, least_steps };
        }
        let least_steps = if curve.has_scales() || curve.has_colors() { STEPS_FOR_ATTRIBUTES } else { 1 };
        Self { curve, tolerance: Some(tolerance), least_steps }
    }

    fn edge_estimate(&self) -> Result<u64, ShapeError> {
        let mut count = 0.0;
        for span in self.curve.spans() {
            Magnitude::SUMMED.require("a coordinate", largest_coordinate(span.hull_bounds()))?;
            let for_tolerance = self.tolerance.map_or(1.0, |tolerance| span.line_estimate(tolerance));
            count += for_tolerance.max(self.least_steps.into());
        }
        Ok(count as u64)
    }

    fn chain(&self) -> Option<Chain> {
        let mut edges: Vec<Edge> = Vec::new();
        for span in (0..self.curve.span_count()).filter(|&span| !self.curve.span(span).is_point()) {
            let mut start = self.sample(Location { span, t: 0.0 });
            start.position = edges.last().map_or(start.position, |edge| edge[1].position);
            for t in self.edge_ends(span) {
                let end = self.sample(Location { span, t });
                if end.position.as_vec3() != start.position.as_vec3() {
                    edges.push([start, end]);
                    start = end;
                }
            }
        }
        let start = edges.first()?[0].position;
        if self.curve.is_closed() {
            edges.last_mut()?[1].position = start;
        }
        Some(Chain { edges, closed: self.curve.is_closed() })
    }

    fn edge_ends(&self, span: usize) -> Vec<f64> {
        let mut ends = Vec::new();
        match self.tolerance {
            Some(tolerance) => self.curve.span(span).flatten(tolerance, &mut ends),
            None => ends.push(1.0),
        }
        let parts = self.least_steps.div_ceil(ends.len() as u32);
        let starts = std::iter::once(&0.0).chain(&ends);
        let divide = |(&start, &end): (&f64, &f64)| {
            (0..parts).rev().map(move |left| end - (end - start) * f64::from(left) / f64::from(parts))
        };
        starts.zip(&ends).flat_map(divide).collect()
    }

    fn sample(&self, location: Location) -> Sample {
        let curve = self.curve;
        Sample {
            position: curve.position_at(location),
            tangent: curve.tangent_at(location),
            scale: curve.scale_at(location),
            color: curve.color_at(location),
        }
    }
}

impl Sample {
    pub(super) fn lerp(self, other: Self, share: f64) -> Self {
        Self {
            position: self.position.lerp(other.position, share),
            tangent: self.tangent.lerp(other.tangent, share).normalize_or(self.tangent),
            scale: self.scale,
            color: self.color.lerp(other.color, share as f32),
        }
    }

    pub(super) fn runs_smoothly_into(&self, next: &Self) -> bool {
        self.tangent.dot(next.tangent) >= SMOOTH_COSINE
    }
}

pub(super) fn reversed([start, end]: Edge) -> Edge {
    [end, start].map(|sample| Sample { tangent: -sample.tangent, ..sample })
}

impl Chain {
    /// Gives both sides of every joint the tangent between theirs.
    fn softened(mut self) -> Self {
        let count = self.edges.len();
        for after in usize::from(!self.closed)..count {
            let before = (after + count - 1) % count;
            let (arriving, leaving) = (self.edges[before][1].tangent, self.edges[after][0].tangent);
            let between = (arriving + leaving).normalize_or(leaving);
            (self.edges[before][1].tangent, self.edges[after][0].tangent) = (between, between);
        }
        self
    }

    pub(super) fn reverse(&mut self) {
        self.edges = self.edges.iter().rev().copied().map(reversed).collect();
    }

    pub(super) fn ends(&self) -> [Sample; 2] {
        [self.edges[0][0], self.edges[self.edges.len() - 1][1]]
    }

    pub(super) fn strand(&self) -> Strand {
        let length_of = |[start, end]: &Edge| start.position.distance(end.position);
        let length = self.edges.iter().map(length_of).sum::<f64>().max(f64::MIN_POSITIVE);
        let mut strand = Strand { vertices: Vec::new(), edges: Vec::with_capacity(self.edges.len()) };
        let mut distance = 0.0;
        for edge in &self.edges {
            if !strand.vertices.last().is_some_and(|(last, _)| last.runs_smoothly_into(&edge[0])) {
                strand.vertices.push((edge[0], (distance / length) as f32));
            }
            distance += length_of(edge);
            let end = strand.vertices.len() as u32;
            strand.vertices.push((edge[1], (distance / length) as f32));
            strand.edges.push([end - 1, end]);
        }
        strand
    }
}
