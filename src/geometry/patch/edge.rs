use bevy::{
    math::{DVec3, Vec3},
    platform::collections::HashMap,
};
use smallvec::SmallVec;

use super::{
    span_grid::{SpanGrid, SpanRanges},
    trim::UvCurve,
};
use crate::geometry::{distance_to_segment, topology::weld_points};

/// A curve on the surface along which a patch ends: one side of a span, or a stretch of a trim.
pub(super) struct Edge<'a> {
    pub grid: &'a SpanGrid,
    /// The spans that it lies on.
    pub spans: SpanRanges,
    pub curve: &'a UvCurve,
}

/// What an edge has in common with the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Likeness {
    /// It is a single point, as at a pole.
    Collapsed,
    /// No edge before it is the same curve.
    First,
    /// It is the same curve as an earlier edge, with the same parameter or the reverse.
    Same { first: usize, reversed: bool },
}

impl Edge<'_> {
    pub(super) fn position(&self, t: f64) -> DVec3 {
        self.grid.position(self.curve.at(t), &self.spans)
    }

    /// Enough parameters to tell it from another curve with the same ends and middle.
    fn probes(&self) -> impl Iterator<Item = f64> + use<> {
        let count = self.grid.axes[0].degree.max(self.grid.axes[1].degree) + self.curve.degree() - 1;
        (0..count).map(move |index| (index as f64 + 0.4) / count as f64)
    }
}

/// Finds the edges that run together to within `reach`, in linear time.
///
/// It goes by where they are rather than by their control points, so it also finds closed seams,
/// neighbours of different degree, and B-splines that do not reach their outer points.
pub(super) fn likenesses(edges: &[Edge], reach: f64) -> Vec<Likeness> {
    let marks: Vec<Vec3> = edges.iter().flat_map(|edge| [0.0, 0.5, 1.0].map(|t| edge.position(t).as_vec3())).collect();
    let places = weld_points(&marks, reach as f32).indices;
    let mut firsts = HashMap::<[u32; 3], SmallVec<[usize; 2]>>::new();
    let classify = |(index, edge): (usize, &Edge)| {
        let [start, middle, end] = [0, 1, 2].map(|mark| places[3 * index + mark]);
        let follows =
            |other: &dyn Fn(f64) -> DVec3| edge.probes().all(|t| edge.position(t).distance(other(t)) <= reach);
        if start == middle && middle == end && follows(&|_| edge.position(0.0)) {
            return Likeness::Collapsed;
        }
        let candidates = firsts.entry([start.min(end), middle, start.max(end)]).or_default();
        let same = |&(first, reversed): &(usize, bool)| {
            places[3 * first] == if reversed { end } else { start }
                && follows(&|t| edges[first].position(if reversed { 1.0 - t } else { t }))
        };
        // Only in contrived input do many different curves share three points.
        let latest = candidates.iter().rev().take(8);
        if let Some((first, reversed)) = latest.flat_map(|&first| [(first, false), (first, true)]).find(same) {
            return Likeness::Same { first, reversed };
        }
        candidates.push(index);
        Likeness::First
    };
    edges.iter().enumerate().map(classify).collect()
}

/// How far a curve strays from its chord, judged at the quarters of a parameter from 0 to 1.
pub(super) fn sag(curve: impl Fn(f64) -> DVec3) -> f64 {
    let chord = [curve(0.0), curve(1.0)];
    [0.25, 0.5, 0.75].map(|t| distance_to_segment(curve(t), chord)).into_iter().fold(0.0, f64::max)
}
