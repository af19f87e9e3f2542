//! What tells Catmull-Clark from Loop.

use bevy::math::Vec2;
use fearless_simd::Simd;

use crate::geometry::Vec3x8;

/// A row of a regular lattice, between its neighbours.
///
/// In a lattice of triangles those are one point shorter: their point `i` lies beside the row's
/// segment `i`.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a, S: Simd> {
    pub below: &'a [Vec3x8<S>],
    pub row: &'a [Vec3x8<S>],
    pub above: &'a [Vec3x8<S>],
}

/// The limit surface at a point of a row.
pub(super) struct Sample<S: Simd> {
    pub position: Vec3x8<S>,
    pub along: Vec3x8<S>,
    /// Toward the row above.
    pub across: Vec3x8<S>,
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
    fn refine_row<S: Simd>(rows: Rows<S>, inner: &mut [Vec3x8<S>]);

    /// Writes the inner points of the new row between two old ones.
    fn refine_between<S: Simd>(row: &[Vec3x8<S>], above: &[Vec3x8<S>], inner: &mut [Vec3x8<S>]);

    /// Visits the limit surface at each inner point of a row.
    fn for_each_sample<S: Simd>(rows: Rows<S>, visit: impl FnMut(usize, Sample<S>));

    /// The limit tangent across a crease at its inner point `index`, toward the row beside it.
    fn across_crease<S: Simd>(row: &[Vec3x8<S>], beside: &[Vec3x8<S>], index: usize) -> Vec3x8<S>;

    /// The new point on a smooth spoke. `spokes` is that one between its neighbours, and `diagonals`
    /// are the new ones on either side.
    fn refine_spoke<S: Simd>(centre: Vec3x8<S>, spokes: [Vec3x8<S>; 3], diagonals: [Vec3x8<S>; 2]) -> Vec3x8<S>;

    fn smooth_weights(valence: usize) -> SmoothWeights;

    fn smooth_tangents(valence: usize) -> TangentWeights;

    /// For one side of a crease, with two faces or more.
    fn crease_tangents(faces: usize) -> TangentWeights;
}

/// Writes the inner points of a cubic B-spline's control polygon, refined once.
#[inline(always)]
pub(super) fn refine_curve<S: Simd>(point_at: impl Fn(usize) -> Vec3x8<S>, inner: &mut [Vec3x8<S>]) {
    let Some((first_new, pairs)) = inner.split_first_mut() else { return };
    let mut point = point_at(1);
    let mut middle = (point_at(0) + point) * 0.5;
    *first_new = middle;
    for (index, pair) in pairs.as_chunks_mut().0.iter_mut().enumerate() {
        let next = point_at(index + 2);
        let next_middle = (point + next) * 0.5;
        *pair = [(middle + next_middle).mul_add(0.5, point) * 0.5, next_middle];
        (point, middle) = (next, next_middle);
    }
}

/// Exactly `sharp` where its share is 1.
#[inline(always)]
pub(super) fn blend<S: Simd>(smooth: Vec3x8<S>, sharp: Vec3x8<S>, share: f32) -> Vec3x8<S> {
    if share == 1.0 { sharp } else { smooth + (sharp - smooth) * share }
}
