//! Distance along a curve.
//!
//! Each span is cut into pieces on which a quintic gives `t` from the distance, and a table of even
//! buckets finds the piece. So a look-up iterates over nothing, and its point is on the true curve.

use std::ops::Range;

use bevy::{
    math::{
        Vec3,
        curve::{Curve, Interval},
    },
    reflect::Reflect,
};

use super::{
    Basis, Buckets, Location, Span, SplineCurve,
    bezier::lerp,
    quintic::{self, NODES},
};

/// The error allowed at the places that are checked, as a share of the span's length: a third of
/// what is promised for all places.
const ACCURACY: f64 = 3e-6;

/// Bounds the work on spans that rounding has ruined. An ordinary span takes a few, a cusp twenty.
const MOST_CUTS_PER_POINT: usize = 40;

impl SplineCurve {
    /// The length of the curve.
    ///
    /// This and every other distance is right to a hundred-thousandth of the length of the spans
    /// that it covers. The first call measures the curve; after that each takes constant time.
    pub fn length(&self) -> f32 {
        self.total_length() as f32
    }

    /// The parameter at a distance from the start.
    pub fn parameter_at(&self, distance: f32) -> f32 {
        self.parameter(self.locate_distance(distance.into())) as f32
    }

    /// The distance from the start to a parameter.
    pub fn distance_at(&self, parameter: f32) -> f32 {
        self.distance_to(self.locate(parameter.into())) as f32
    }

    /// The point at a distance from the start.
    #[inline]
    pub fn position_at_distance(&self, distance: f32) -> Vec3 {
        let location = self.locate_distance(distance.into());
        let t = location.t as f32;
        match self.arc_length().cubics.get(location.span) {
            Some(&[a, b, c, d]) => a + (b + (c + d * t) * t) * t,
            None => self.position_at(location).as_vec3(),
        }
    }

    /// This curve with distance as its parameter, for an animation at constant speed.
    pub fn by_distance(self) -> CurveByDistance {
        CurveByDistance(self)
    }

    pub(super) fn total_length(&self) -> f64 {
        self.arc_length().total
    }

    #[inline]
    pub(super) fn locate_distance(&self, distance: f64) -> Location {
        let table = self.arc_length();
        // The length as an `f32` may be a little too long, and must not wrap.
        let is_the_end = distance > table.total && distance as f32 == table.total as f32;
        table.locate(if is_the_end { table.total } else { self.wrap(distance, table.total) })
    }

    fn distance_to(&self, location: Location) -> f64 {
        let pieces = &self.arc_length().pieces;
        let following = pieces[..pieces.len() - 1].partition_point(|(_, piece)| piece.location(0.0) <= location);
        let Some(index) = following.checked_sub(1) else { return 0.0 };
        let ((start, piece), (end, _)) = (&pieces[index], &pieces[following]);
        if piece.span as usize != location.span {
            return *end;
        }
        end.min(start + self.span(location.span).length(piece.start_t..location.t))
    }

    #[inline]
    fn arc_length(&self) -> &ArcLength {
        self.arc_length.get_or_init(|| ArcLength::new(self))
    }

    /// Visits the pieces of a span with their lengths, leaving out any that have none.
    fn measure(&self, index: usize, mut visit: impl FnMut(Piece, f64)) {
        let span = self.span(index);
        if span.is_point() {
            return;
        }
        if self.degree == 1 && !self.rational {
            return visit(Piece::even(index, 0.0..1.0), span.start().distance(span.end()));
        }
        let mut tolerance = None;
        let mut cuts_left = MOST_CUTS_PER_POINT * span.points().len();
        let mut parts = Vec::from([(0.0, 1.0)]);
        while let Some((start, end)) = parts.pop() {
            let samples = Samples::new(span, start..end);
            let tolerance = *tolerance.get_or_insert_with(|| (samples.chords * ACCURACY).max(span.noise()));
            let fitted = samples.fit(index, tolerance);
            let length = samples.length().max(samples.chords);
            if fitted.is_none() && length > tolerance && cuts_left > 0 && end - start > 1e-14 {
                cuts_left -= 1;
                parts.extend([(start.midpoint(end), end), (start, start.midpoint(end))]);
            } else if length > 0.0 && length.is_finite() {
                visit(fitted.unwrap_or(Piece::even(index, start..end)), length);
            }
        }
    }
}

/// A [`SplineCurve`] whose parameter is the distance from its start.
#[derive(Reflect, Clone, Debug)]
#[reflect(Clone, Debug)]
#[type_path = "bevy_freeform"]
pub struct CurveByDistance(SplineCurve);

impl Curve<Vec3> for CurveByDistance {
    fn domain(&self) -> Interval {
        // An interval cannot be empty.
        Interval::new(0.0, self.0.length().max(f32::MIN_POSITIVE)).unwrap_or(Interval::UNIT)
    }

    fn sample_unchecked(&self, distance: f32) -> Vec3 {
        self.0.position_at_distance(distance)
    }
}

#[derive(Clone, Debug)]
pub(super) struct ArcLength {
    /// Each with the distance at which it starts. Two more, of no length, mark the end.
    pieces: Vec<(f64, Piece)>,
    buckets: Buckets,
    total: f64,
    /// The spans in the power basis, if they are cubic at most and not rational. They take a third
    /// of the memory, which is most of the cost of a look-up on a long curve.
    cubics: Vec<[Vec3; 4]>,
}

impl ArcLength {
    fn new(curve: &SplineCurve) -> Self {
        let (mut pieces, mut total) = (Vec::new(), 0.0);
        for span in 0..curve.span_count() {
            curve.measure(span, |piece, length| {
                pieces.push((total, piece));
                total += length;
            });
        }
        let count = pieces.len();
        pieces.extend([total, f64::INFINITY].map(|start| (start, Piece::even(curve.span_count() - 1, 1.0..1.0))));
        let buckets = Buckets::new(pieces[1..=count].iter().map(|&(start, _)| start), total);
        let cubics = curve.spans().map(cubic).collect::<Option<_>>().filter(|_| !curve.rational);
        Self { pieces, buckets, total, cubics: cubics.unwrap_or_default() }
    }

    /// `distance` is from 0 to the total.
    #[inline]
    fn locate(&self, distance: f64) -> Location {
        let index = self.buckets.find(distance, &self.pieces, |&(start, _)| start);
        let ((start, piece), (end, _)) = (&self.pieces[index], &self.pieces[index + 1]);
        piece.location((distance - start) / (end - start))
    }
}

fn cubic(span: Span) -> Option<[Vec3; 4]> {
    let mut cubic = [Vec3::ZERO; 4];
    let powers = Basis::Bernstein.change(Basis::Power, Some(span.points()).filter(|points| points.len() <= 4)?).ok()?;
    cubic.iter_mut().zip(powers).for_each(|(narrow, wide)| *narrow = wide.truncate().as_vec3());
    cubic.iter().map(|power| power.abs()).sum::<Vec3>().is_finite().then_some(cubic)
}

#[derive(Clone, Copy, Debug)]
struct Piece {
    start_t: f64,
    /// `t` gains these times the first to fifth powers of the share of the length covered.
    powers: [f32; 5],
    span: u32,
}

impl Piece {
    /// A piece that is travelled at a constant speed.
    fn even(span: usize, part: Range<f64>) -> Self {
        Self { start_t: part.start, powers: [(part.end - part.start) as f32, 0.0, 0.0, 0.0, 0.0], span: span as u32 }
    }

    #[inline]
    fn location(&self, share: f64) -> Location {
        let [a, b, c, d, e] = self.powers.map(f64::from);
        let square = share * share;
        let t = self.start_t + a * share + square * ((b + c * share) + square * (d + e * share));
        Location { span: self.span as usize, t: t.clamp(0.0, 1.0) }
    }
}

/// A part of a span, measured at [`NODES`].
struct Samples {
    ts: [f64; 11],
    distances: [f64; 11],
    /// The length of the polyline through the nodes, which the true length cannot be below.
    chords: f64,
}

impl Samples {
    fn new(span: Span, part: Range<f64>) -> Self {
        let ts = NODES.map(|node| lerp(part.start, part.end, node));
        let mut distances = [0.0; 11];
        for node in 1..NODES.len() {
            distances[node] = distances[node - 1] + span.length(ts[node - 1]..ts[node]);
        }
        let positions = ts.map(|t| span.position(t));
        Self { ts, distances, chords: positions.windows(2).map(|pair| pair[0].distance(pair[1])).sum() }
    }

    fn length(&self) -> f64 {
        self.distances[10]
    }

    /// The piece for this part, if a quintic is good enough.
    fn fit(&self, span: usize, tolerance: f64) -> Option<Piece> {
        let shares = self.distances.map(|distance| distance / self.length());
        let [start_t, powers @ ..] = quintic::through_even_samples(&shares, &self.ts);
        let piece = Piece { start_t, powers: powers.map(|power| power as f32), span: span as u32 };

        let is_close = |node: usize| {
            let speed = (self.distances[node + 1] - self.distances[node - 1]) / (self.ts[node + 1] - self.ts[node - 1]);
            (piece.location(shares[node]).t - self.ts[node]).abs() * speed <= tolerance
        };
        let is_tame = piece.powers.iter().all(|power| f64::from(power.abs()) <= 8.0 * (self.ts[10] - self.ts[0]));
        // Heavy weights can hide all the motion between the nodes of the quadrature.
        (is_tame && self.chords <= self.length() + tolerance && (1..10).step_by(2).all(is_close)).then_some(piece)
    }
}
