use bevy::math::{DVec2, DVec3, DVec4, Vec4Swizzles};
use smallvec::{SmallVec, smallvec};

use crate::geometry::{
    bounds_of,
    curve::{
        bezier::{self, Coefficients, binomials},
        project,
    },
};

/// Tangents whose cross product is below this share of their squared lengths are as good as
/// parallel, given that the control points were rounded to `f32`.
const PARALLEL: f64 = 2e-5;

/// One rational tensor-product Bézier span, whose own parameters `st` run from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Net<'a> {
    /// Row by row, each times its weight and followed by it.
    pub points: &'a [DVec4],
    /// The length of a row.
    pub columns: usize,
}

/// A position and its derivatives.
#[derive(Clone, Copy, Default)]
pub(super) struct Jet {
    pub position: DVec3,
    /// By s and by t.
    pub first: [DVec3; 2],
    /// By s twice, by s and t, and by t twice.
    pub second: [DVec3; 3],
}

impl<'a> Net<'a> {
    pub(super) fn degrees(self) -> [usize; 2] {
        [self.columns - 1, self.points.len() / self.columns - 1]
    }

    pub(super) fn rows(self) -> impl Iterator<Item = &'a [DVec4]> {
        self.points.chunks_exact(self.columns)
    }

    /// The control points, whose convex hull holds the span if its weights are positive.
    pub(super) fn hull(self) -> impl Iterator<Item = DVec3> + Clone + 'a {
        self.points.iter().map(|&point| project(point))
    }

    /// The least and greatest corners of a box round the control points.
    pub(super) fn hull_bounds(self) -> [DVec3; 2] {
        bounds_of(self.hull())
    }

    /// The index of the corner that lies along `direction` from the first point.
    pub(super) fn far_corner(self, direction: usize) -> usize {
        if direction == 0 { self.columns - 1 } else { self.points.len() - self.columns }
    }

    /// The steps between neighbouring points along `direction`.
    pub(super) fn steps(self, direction: usize) -> impl Iterator<Item = [DVec4; 2]> + Clone + 'a {
        let stride = if direction == 0 { 1 } else { self.columns };
        let starts =
            (0..self.points.len() - stride).filter(move |index| direction == 1 || (index + 1) % self.columns != 0);
        starts.map(move |index| [self.points[index], self.points[index + stride]])
    }

    #[inline]
    pub(super) fn position(self, st: DVec2) -> DVec3 {
        self.jet::<0>(st).position
    }

    /// The position and the derivatives up to `ORDER`, which is at most 2. The others are zero.
    #[inline]
    pub(super) fn jet<const ORDER: usize>(self, st: DVec2) -> Jet {
        // Bicubic spans are by far the most common, and loops of a known length unroll.
        let [value, s, t, ss, mixed, tt] = match (self.columns, <&[DVec4; 16]>::try_from(self.points)) {
            (4, Ok(points)) => blend::<ORDER>(points, &cubic_basis(st.x), &cubic_basis(st.y)),
            _ => blend::<ORDER>(self.points, &basis(self.degrees()[0], st.x), &basis(self.degrees()[1], st.y)),
        };
        let scale = value.w.recip();
        let mut jet = Jet { position: value.xyz() * scale, ..Jet::default() };
        let own = |derivative: DVec4| derivative.xyz() - jet.position * derivative.w;
        if ORDER >= 1 {
            jet.first = [own(s) * scale, own(t) * scale];
        }
        if ORDER >= 2 {
            let [by_s, by_t] = jet.first;
            jet.second = [
                (own(ss) - by_s * (2.0 * s.w)) * scale,
                (own(mixed) - by_s * t.w - by_t * s.w) * scale,
                (own(tt) - by_t * (2.0 * t.w)) * scale,
            ];
        }
        jet
    }

    /// A partial derivative of any order, by Leibniz's rule for the product of surface and weight.
    pub(super) fn derivative(self, st: DVec2, [by_s, by_t]: [usize; 2]) -> DVec3 {
        let derivatives = |points: &[DVec4], t: f64, highest: usize| -> Vec<DVec4> {
            let curves =
                std::iter::successors(Some(Coefficients::from_slice(points)), |curve| Some(bezier::derivative(curve)));
            curves.take(highest + 1).map(|curve| bezier::evaluate(&curve, t)).collect()
        };
        let rows: Vec<_> = self.rows().map(|row| derivatives(row, st.x, by_s)).collect();
        let column = |order: usize| rows.iter().map(|row| row[order]).collect::<Vec<_>>();
        let homogeneous: Vec<_> = (0..=by_s).map(|order| derivatives(&column(order), st.y, by_t)).collect();
        let mut surface = vec![vec![DVec3::ZERO; by_t + 1]; by_s + 1];
        for (a, b) in (0..=by_s).flat_map(|a| (0..=by_t).map(move |b| (a, b))) {
            let mut rest = homogeneous[a][b].xyz();
            for (i, a_binomial) in binomials(a).enumerate() {
                for (j, b_binomial) in binomials(b).enumerate() {
                    rest -= surface[a - i][b - j] * (a_binomial * b_binomial * homogeneous[i][j].w);
                }
            }
            surface[a][b] = rest / homogeneous[0][0].w;
        }
        surface[by_s][by_t]
    }

    /// The position and unit normal. Where the span degenerates, the normal is its limit from `inside`.
    #[inline]
    pub(super) fn position_and_normal(self, st: DVec2, inside: DVec2) -> (DVec3, DVec3) {
        let jet = self.jet::<1>(st);
        (jet.position, jet.normal().unwrap_or_else(|| self.limit_normal(st, inside)))
    }

    /// Extrapolates from the nearest two sound normals, which leaves an error of the step squared.
    #[cold]
    fn limit_normal(self, st: DVec2, inside: DVec2) -> DVec3 {
        let toward = if st.distance(inside) > 0.01 { inside } else { inside * DVec2::new(0.7, 0.4) };
        let jet = |step: f64| self.jet::<1>(st.lerp(toward, step));
        let extrapolated = |step: f64| (jet(step).normal()? * 2.0 - jet(2.0 * step).normal()?).try_normalize();
        // A span that is a very long strip has no sound normal, and one that is a line has none at all.
        let unsound = || [0.0, 0.01].into_iter().find_map(|step| jet(step).cross().try_normalize());
        [2e-4, 1e-3, 1e-2, 0.1].into_iter().find_map(extrapolated).or_else(unsound).unwrap_or(DVec3::Y)
    }

    /// The nets of the two halves along `direction`.
    pub(super) fn halves(self, direction: usize) -> [Vec<DVec4>; 2] {
        let (degree, stride) = (self.degrees()[direction], if direction == 0 { 1 } else { self.columns });
        let (mut before, mut after) = (self.points.to_vec(), self.points.to_vec());
        for line in 0..=self.degrees()[1 - direction] {
            let first = if direction == 0 { line * self.columns } else { line };
            for round in 1..=degree {
                for index in (0..=degree - round).map(|index| first + index * stride) {
                    after[index] = (after[index] + after[index + stride]) * 0.5;
                }
                before[first + round * stride] = after[first];
            }
        }
        [before, after]
    }

    /// Bounds `[a, b, c]` such that any triangle between points of the span that are at most `s` and
    /// `t` apart lies within `a s² + 2 b s t + c t²` of it.
    ///
    /// This is the bound of Filip, Magedson and Markot, taken on homogeneous coordinates.
    pub(super) fn bend_bounds(self) -> [f64; 3] {
        let least_weight = self.points.iter().map(|point| point.w).fold(f64::INFINITY, f64::min);
        if least_weight <= 0.0 {
            return [f64::INFINITY; 3];
        }
        let [min, max] = self.hull_bounds();
        let (center, radius) = (min.midpoint(max), min.distance(max) / 2.0);
        let size =
            |difference: DVec4| (difference.xyz() - center * difference.w).length() + radius * difference.w.abs();
        let [p, q] = self.degrees();
        let greatest = |[first, second]: [usize; 2], columns: usize, rows: usize| {
            let starts = (0..rows).flat_map(|row| (0..columns).map(move |column| row * self.columns + column));
            let at = self.points;
            starts.map(|i| size(at[i] - at[i + first] - at[i + second] + at[i + first + second])).fold(0.0, f64::max)
        };
        [
            greatest([1, 1], p - 1, q + 1) * (p * (p - 1)) as f64,
            greatest([1, self.columns], p, q) * (p * q) as f64,
            greatest([self.columns; 2], p + 1, q - 1) * (q * (q - 1)) as f64,
        ]
        .map(|bound| bound / (8.0 * least_weight))
    }
}

impl Jet {
    pub(super) fn first_along(&self, DVec2 { x: s, y: t }: DVec2) -> DVec3 {
        self.first[0] * s + self.first[1] * t
    }

    pub(super) fn second_along(&self, DVec2 { x: s, y: t }: DVec2) -> DVec3 {
        self.second[0] * (s * s) + self.second[1] * (2.0 * s * t) + self.second[2] * (t * t)
    }

    #[inline]
    pub(super) fn cross(&self) -> DVec3 {
        self.first[0].cross(self.first[1])
    }

    /// The unit normal, unless the tangents vanish or are parallel.
    #[inline]
    pub(super) fn normal(&self) -> Option<DVec3> {
        let (cross, [by_s, by_t]) = (self.cross(), self.first.map(DVec3::length_squared));
        let (length, rounding) = (cross.length(), self.position.length_squared() * 1e-24);
        (length > (by_s + by_t) * PARALLEL + rounding && length.is_normal()).then(|| cross * length.recip())
    }
}

/// The value and the derivatives by s, t, ss, st and tt, as far as `ORDER` goes.
#[inline(always)]
fn blend<const ORDER: usize>(points: &[DVec4], along_s: &[[f64; 3]], along_t: &[[f64; 3]]) -> [DVec4; 6] {
    let mut sums = [DVec4::ZERO; 6];
    for (row, t_weights) in points.chunks_exact(along_s.len()).zip(along_t) {
        let mut curve = [DVec4::ZERO; 3];
        for (&point, s_weights) in row.iter().zip(along_s) {
            for order in 0..=ORDER {
                curve[order] += point * s_weights[order];
            }
        }
        for (sum, [by_s, by_t]) in sums.iter_mut().zip([[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]]) {
            if by_s + by_t <= ORDER {
                *sum += curve[by_s] * t_weights[by_t];
            }
        }
    }
    sums
}

/// Each Bernstein polynomial at `t`, with its first and second derivatives.
#[inline]
pub(super) fn basis(degree: usize, t: f64) -> SmallVec<[[f64; 3]; 8]> {
    let r = 1.0 - t;
    match degree {
        1 => SmallVec::from_slice(&[[r, -1.0, 0.0], [t, 1.0, 0.0]]),
        2 => SmallVec::from_slice(&[[r * r, -2.0 * r, 2.0], [2.0 * r * t, 2.0 * (r - t), -4.0], [t * t, 2.0 * t, 2.0]]),
        3 => SmallVec::from_slice(&cubic_basis(t)),
        _ => {
            let (slope, bend) = (degree as f64, (degree * (degree - 1)) as f64);
            let mut basis: SmallVec<[[f64; 3]; 8]> = smallvec![[0.0; 3]; degree + 1];
            for (index, lower) in bezier::bernstein(degree - 2, t).into_iter().enumerate() {
                let terms =
                    [[r * r, -r * slope, bend], [2.0 * r * t, (r - t) * slope, -2.0 * bend], [t * t, t * slope, bend]];
                for (sums, term) in basis[index..].iter_mut().zip(terms) {
                    *sums = [0, 1, 2].map(|order| sums[order] + lower * term[order]);
                }
            }
            basis
        }
    }
}

#[inline(always)]
fn cubic_basis(t: f64) -> [[f64; 3]; 4] {
    let r = 1.0 - t;
    [
        [r * r * r, -3.0 * r * r, 6.0 * r],
        [3.0 * r * r * t, 3.0 * r * (r - 2.0 * t), 6.0 * (t - 2.0 * r)],
        [3.0 * r * t * t, 3.0 * t * (2.0 * r - t), 6.0 * (r - 2.0 * t)],
        [t * t * t, 3.0 * t * t, 6.0 * t],
    ]
}
