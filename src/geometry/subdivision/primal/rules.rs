//! What tells Catmull-Clark from Loop.

use bevy::math::{Vec2, Vec3A};

/// A row of a regular lattice, between its neighbours.
///
/// In a lattice of triangles those are one point shorter: their point `i` lies beside the row's
/// segment `i`.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub below: &'a [Vec3A],
    pub row: &'a [Vec3A],
    pub above: &'a [Vec3A],
}

/// The limit surface at a point of a row.
pub(super) struct Sample {
    pub position: Vec3A,
    pub along: Vec3A,
    /// Toward the row above.
    pub across: Vec3A,
}

/// Weights of the neighbours of a point, each taken relative to the point.
#[derive(Clone, Copy, Default)]
pub(super) struct Weights<T> {
    /// For a neighbour along an edge.
    pub spoke: T,
    /// For a neighbour across a quad.
    pub diagonal: T,
}

/// The rules of a smooth point of some valence.
#[derive(Clone, Copy)]
pub(super) struct SmoothWeights {
    pub refine: Weights<f32>,
    pub limit: Weights<f32>,
}

/// For each spoke and the diagonal after it, their weights in two tangents.
pub(super) type TangentWeights = Vec<Weights<Vec2>>;

/// The weights of a scheme that keeps its points. They are OpenSubdiv's.
pub(super) trait Rules: Send + Sync + 'static {
    /// How many sides a regular face has.
    const SIDES: usize;
    /// How much shorter each row of such a face is than the one before.
    const TAPER: usize = 4 - Self::SIDES;
    const HAS_DIAGONALS: bool = Self::SIDES == 4;

    /// Writes the inner points of the row that replaces `rows.row`.
    fn refine_row(rows: Rows, inner: &mut [Vec3A]);

    /// Writes the inner points of the new row between two old ones.
    fn refine_between(row: &[Vec3A], above: &[Vec3A], inner: &mut [Vec3A]);

    /// The limit surface at the inner points of a row.
    fn samples(rows: Rows) -> impl Iterator<Item = Sample>;

    /// The limit tangent across a crease at its inner point `index`, toward the row beside it.
    fn across_crease(row: &[Vec3A], beside: &[Vec3A], index: usize) -> Vec3A;

    /// The new point on a smooth spoke. `spokes` is that one between its neighbours, and `diagonals`
    /// are the new ones on either side.
    fn refine_spoke(centre: Vec3A, spokes: [Vec3A; 3], diagonals: [Vec3A; 2]) -> Vec3A;

    fn smooth_weights(valence: usize) -> SmoothWeights;

    fn smooth_tangents(valence: usize) -> TangentWeights;

    /// For one side of a crease, with two faces or more.
    fn crease_tangents(faces: usize) -> TangentWeights;
}

/// Writes the inner points of a cubic B-spline's control polygon, refined once.
#[inline(always)]
pub(super) fn refine_curve(mut points: impl Iterator<Item = Vec3A>, inner: &mut [Vec3A]) {
    let (Some(first), Some(mut point)) = (points.next(), points.next()) else { return };
    let Some((first_new, pairs)) = inner.split_first_mut() else { return };
    let mut middle = (first + point) * 0.5;
    *first_new = middle;
    for (pair, next) in pairs.as_chunks_mut().0.iter_mut().zip(points) {
        let next_middle = (point + next) * 0.5;
        *pair = [((middle + next_middle) * 0.5 + point) * 0.5, next_middle];
        (point, middle) = (next, next_middle);
    }
}
