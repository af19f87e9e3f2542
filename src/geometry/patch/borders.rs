//! Where patches meet, and how smoothly.

use std::collections::BTreeMap;

use bevy::math::{DMat2, DVec2, DVec3, Vec3};

use super::{
    PatchSide, SplineSurface,
    edge::{Edge, Likeness, likenesses},
    net::Jet,
    span_grid::{SpanGrid, spans_in},
};
use crate::geometry::Continuity;

/// Derivatives agree if they differ by less than this share: coordinates in files have few digits.
const AGREEMENT: f64 = 1e-3;

/// The levels that a border is tested for, the one to report first.
const LEVELS: [Continuity; 4] = [Continuity::C2, Continuity::G2, Continuity::C1, Continuity::G1];

/// Two sides that run together, of two patches or of one that meets itself.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatchBorder {
    /// The indices of the patches.
    pub patches: [usize; 2],
    /// Which side of each.
    pub sides: [PatchSide; 2],
    /// The first of C2, G2, C1, G1 and C0 that holds all along it.
    pub continuity: Continuity,
}

/// The part of a patch's side that belongs to one span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SpanSide {
    pub patch: usize,
    pub side: PatchSide,
    pub span: [usize; 2],
}

/// Two span sides that are the same curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub ends: [SpanSide; 2],
    /// Whether the second runs against the first.
    pub reversed: bool,
}

impl Link {
    /// The patches and sides of the border that it is part of.
    pub(super) fn border(&self) -> ([usize; 2], [PatchSide; 2]) {
        (self.ends.map(|end| end.patch), self.ends.map(|end| end.side))
    }

    /// Both sides at `t` along the first.
    pub(super) fn banks<'a>(&self, surface: &'a SplineSurface, t: f64) -> [Bank<'a>; 2] {
        let bank = |place: SpanSide, t| Bank::new(&surface.grids[place.patch], place, t);
        [bank(self.ends[0], t), bank(self.ends[1], if self.reversed { 1.0 - t } else { t })]
    }

    /// Enough parameters along it to pin down a polynomial of twice the patches' degree.
    pub(super) fn samples(&self, surface: &SplineSurface) -> impl Iterator<Item = f64> + Clone + use<> {
        let degrees = self.ends.map(|end| surface.grids[end.patch].axes[end.side.direction()].degree);
        let count = degrees[0] + degrees[1] + 2;
        // Chebyshev's nodes, which keep a polynomial small between them.
        (0..count).map(move |index| 0.5 - 0.5 * ((index as f64 + 0.5) / count as f64 * std::f64::consts::PI).cos())
    }
}

/// A point on a span's side, with directions in the span's own parameters.
pub(super) struct Bank<'a> {
    pub grid: &'a SpanGrid,
    pub place: SpanSide,
    pub st: DVec2,
    pub along: DVec2,
    /// On a triangle, from the middle of the side to the opposite corner.
    pub inward: DVec2,
}

impl<'a> Bank<'a> {
    fn new(grid: &'a SpanGrid, place: SpanSide, t: f64) -> Self {
        let [start, end] = [0.0, 1.0].map(|t| grid.on_side(place.side, t));
        let to_center = grid.center() - start.midpoint(end);
        let inward = to_center * if grid.is_triangle { 3.0 } else { 2.0 };
        Self { grid, place, st: grid.on_side(place.side, t), along: end - start, inward }
    }

    /// How far the patch's parameter goes across the span.
    pub(super) fn depth(&self) -> f64 {
        self.grid.widths(self.place.span)[1 - self.place.side.direction()]
    }

    pub(super) fn jet(&self) -> Jet {
        self.grid.net(self.place.span).jet::<2>(self.st)
    }
}

impl SplineSurface {
    /// Every border and how smooth it is.
    ///
    /// Two sides make a border wherever a span of each has the same curve as its side, whether or
    /// not they share control points. C1 and C2 are by the patches' own parameters.
    pub fn borders(&self) -> Vec<PatchBorder> {
        let mut borders = BTreeMap::new();
        for link in self.links() {
            let (holds, here) = (borders.entry(link.border()).or_insert([true; 4]), self.levels_along(&link));
            *holds = [0, 1, 2, 3].map(|level| holds[level] && here[level]);
        }
        borders
            .into_iter()
            .map(|((patches, sides), holds)| PatchBorder { patches, sides, continuity: highest(holds) })
            .collect()
    }

    /// Points along each span of each border, with its continuity.
    pub(crate) fn border_lines(&self) -> Vec<(Vec<Vec3>, Continuity)> {
        let line = |link: &Link| {
            (0..=12).map(|step| link.banks(self, f64::from(step) / 12.0)[0].jet().position.as_vec3()).collect()
        };
        self.links().iter().map(|link| (line(link), highest(self.levels_along(link)))).collect()
    }

    /// About `count` points, each with its normal times its mean curvature.
    pub(crate) fn curvature_marks(&self, count: usize) -> Vec<(Vec3, Vec3)> {
        let span_count: usize = self.grids.iter().map(SpanGrid::span_count).sum();
        let steps = (count / span_count).isqrt().clamp(1, 12);
        let spans = self.grids.iter().flat_map(|grid| spans_in(grid.all_spans()).map(move |span| (grid, span)));
        let mark = |grid: &SpanGrid, span, [column, row]: [usize; 2]| {
            let st = (DVec2::new(column as f64, row as f64) + 0.5) / steps as f64;
            let jet = grid.net(span).jet::<2>(st);
            let normal = jet.normal().filter(|_| grid.region.keeps(grid.uv(span, st)))?;
            let (first, second) = normal.any_orthonormal_pair();
            let mean = (bend(&jet, first) + bend(&jet, second)).dot(normal) / 2.0;
            Some((jet.position.as_vec3(), (normal * mean).as_vec3()))
        };
        let marks = |(grid, span)| spans_in([0..steps, 0..steps]).filter_map(move |place| mark(grid, span, place));
        spans.step_by(span_count.div_ceil(count)).flat_map(marks).collect()
    }

    /// Where three or more sides are one curve, the first is linked with each of the others.
    pub(super) fn links(&self) -> Vec<Link> {
        let mut places = Vec::new();
        for (patch, grid) in self.grids.iter().enumerate() {
            for side in PatchSide::ALL {
                places.extend(grid.spans_along(side, &grid.all_spans()).map(|span| SpanSide { patch, side, span }));
            }
        }
        let curves: Vec<_> =
            places.iter().map(|place| self.grids[place.patch].side_curve(place.span, place.side)).collect();
        let edges = places.iter().zip(&curves).map(|(place, curve)| Edge {
            grid: &self.grids[place.patch],
            spans: place.span.map(|index| index..index + 1),
            curve,
        });
        let link = |(likeness, &place): (Likeness, &SpanSide)| match likeness {
            Likeness::Same { first, reversed } => Some(Link { ends: [places[first], place], reversed }),
            _ => None,
        };
        likenesses(&edges.collect::<Vec<_>>(), self.scale.coincidence())
            .into_iter()
            .zip(&places)
            .filter_map(link)
            .collect()
    }

    /// Which of [`LEVELS`] hold along a link.
    fn levels_along(&self, link: &Link) -> [bool; 4] {
        let levels = link.samples(self).map(|t| levels_at(link.banks(self, t), self.scale.magnitude));
        levels.fold([true; 4], |all, here| [0, 1, 2, 3].map(|level| all[level] && here[level]))
    }

    /// Whether a link is at least G1 or C1.
    pub(super) fn link_has(&self, link: &Link, continuity: Continuity) -> bool {
        LEVELS.into_iter().zip(self.levels_along(link)).all(|(level, holds)| holds || level != continuity)
    }
}

fn highest(holds: [bool; 4]) -> Continuity {
    LEVELS.into_iter().zip(holds).find(|&(_, holds)| holds).map_or(Continuity::C0, |(level, _)| level)
}

fn levels_at(banks: [Bank; 2], magnitude: f64) -> [bool; 4] {
    let jets = banks.each_ref().map(Bank::jet);
    let degree = banks.iter().flat_map(|bank| &bank.grid.axes).map(|axis| axis.degree).max().unwrap_or(1) as f64;
    // What rounding the control points does to a span's first and second derivatives.
    let first_noise = 2.0 * degree * magnitude * f64::from(f32::EPSILON);
    let second_noise = 4.0 * degree * first_noise;
    let agree = |[a, b]: [DVec3; 2], noise: f64| a.distance(b) <= AGREEMENT * a.length().max(b.length()) + noise;

    let inward = [0, 1].map(|side| jets[side].first_along(banks[side].inward));
    let tangent = jets[0].first_along(banks[0].along).normalize_or_zero();
    let across = inward.map(|inward| inward.reject_from_normalized(tangent));
    let shortest = across[0].length().min(across[1].length());
    let [first_way, second_way] = across.map(DVec3::normalize_or_zero);
    let is_g1 = shortest > 0.0 && agree([first_way, -second_way], (first_noise / shortest).min(0.02));

    // Given a common tangent plane, one direction across the border settles all curvatures.
    let normal = tangent.cross(first_way);
    let curvatures = jets.each_ref().map(|jet| normal * bend(jet, first_way).dot(normal));
    let is_g2 = is_g1 && agree(curvatures, second_noise / (shortest * shortest));

    let [first_depth, second_depth] = banks.each_ref().map(Bank::depth);
    let depth = first_depth.min(second_depth);
    let is_c1 = agree([inward[0] / first_depth, -inward[1] / second_depth], first_noise / depth)
        && (is_g1 || shortest <= first_noise);
    let accelerations = [0, 1].map(|side| jets[side].second_along(banks[side].inward) / banks[side].depth().powi(2));
    [is_c1 && agree(accelerations, second_noise / (depth * depth)), is_g2, is_c1, is_g1]
}

/// The second derivative in the direction of the parameters whose first derivative is `tangent`.
fn bend(jet: &Jet, tangent: DVec3) -> DVec3 {
    let [s, t] = jet.first;
    let metric = DMat2::from_cols_array(&[s.dot(s), s.dot(t), s.dot(t), t.dot(t)]);
    jet.second_along(metric.inverse_or_zero() * DVec2::new(tangent.dot(s), tangent.dot(t)))
}
