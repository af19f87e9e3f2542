use bevy::math::{DVec2, DVec4, Vec3};

use super::Patch;
use crate::geometry::curve::bezier::{self, Coefficients, binomials};

/// The place of a point in a triangular net, whose rows get shorter by one.
pub(super) fn slot(degree: usize, column: usize, row: usize) -> usize {
    row * (2 * degree + 3 - row) / 2 + column
}

/// Every (column, row) of a triangular net, in order.
pub(super) fn places(degree: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=degree).flat_map(move |row| (0..=degree - row).map(move |column| (column, row)))
}

/// The homogeneous control points of a triangular Bézier patch.
#[derive(Clone)]
pub(super) struct TriangleNet {
    pub degree: usize,
    pub points: Vec<DVec4>,
}

impl TriangleNet {
    /// The patch is a triangle, and has been checked.
    pub(super) fn new(patch: &Patch, points: &[Vec3]) -> Self {
        let [(_, side), _] = patch.kind.directions();
        Self {
            degree: side - 1,
            points: (0..patch.indices.len()).map(|slot| patch.homogeneous(points, slot)).collect(),
        }
    }

    fn at(&self, column: usize, row: usize) -> DVec4 {
        self.points[slot(self.degree, column, row)]
    }

    /// One round of barycentric de Casteljau.
    fn reduced(&self, uv: DVec2) -> Self {
        let blend = |(column, row)| {
            self.at(column, row) * (1.0 - uv.x - uv.y)
                + self.at(column + 1, row) * uv.x
                + self.at(column, row + 1) * uv.y
        };
        Self { degree: self.degree - 1, points: places(self.degree - 1).map(blend).collect() }
    }

    /// This net, and then each round of de Casteljau at `uv`.
    fn rounds(self, uv: DVec2) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), move |net| (net.degree > 0).then(|| net.reduced(uv)))
    }

    /// The same polynomial as a tensor-product net over the whole unit square.
    ///
    /// Its point (i, j) is the mean of the blossom over all ways to pair i ones in u with j ones in
    /// v; a pairing with k arguments of (1, 1) is a point of the k-th round at that corner.
    pub(super) fn square(&self) -> Vec<DVec4> {
        let degree = self.degree;
        let choose: Vec<Vec<f64>> = (0..=degree).map(|n| binomials(n).collect()).collect();
        let mut square = vec![DVec4::ZERO; (degree + 1) * (degree + 1)];
        for (k, round) in self.clone().rounds(DVec2::ONE).enumerate() {
            for (column, row) in places(round.degree) {
                let (i, j) = (column + k, row + k);
                let share = choose[i][k] * choose[degree - i][row] / choose[degree][j];
                square[j * (degree + 1) + i] += round.at(column, row) * share;
            }
        }
        square
    }

    /// The same surface as a tensor-product net whose top row is a point, with u = s (1 − t) and
    /// v = t. Unlike [`square`](Self::square), it covers no more than the triangle.
    pub(super) fn fan(&self) -> Vec<DVec4> {
        let full_row = |row: usize| {
            let points: Coefficients<DVec4> = (0..=self.degree - row).map(|column| self.at(column, row)).collect();
            (0..row).fold(points, |points, _| bezier::elevate(&points))
        };
        (0..=self.degree).flat_map(full_row).collect()
    }

    /// The same surface a degree higher.
    pub(super) fn raised(&self) -> Self {
        let degree = self.degree + 1;
        let mut points = vec![DVec4::ZERO; slot(degree, 0, degree) + 1];
        for (column, row) in places(self.degree) {
            let point = self.at(column, row) / degree as f64;
            points[slot(degree, column, row)] += point * (degree - column - row) as f64;
            points[slot(degree, column + 1, row)] += point * (column + 1) as f64;
            points[slot(degree, column, row + 1)] += point * (row + 1) as f64;
        }
        Self { degree, points }
    }

    /// The part of the surface between three corners, which become (0, 0), (1, 0) and (0, 1).
    pub(super) fn part(&self, [origin, u_corner, v_corner]: [DVec2; 3]) -> Self {
        let rows = self.clone().rounds(v_corner).flat_map(|net| net.rounds(u_corner));
        Self {
            degree: self.degree,
            points: rows.filter_map(|net| net.rounds(origin).last()).map(|net| net.points[0]).collect(),
        }
    }
}

/// The weight of each point of a triangular net at `uv`, and its derivative along `direction`.
pub(super) fn basis(degree: usize, uv: DVec2, direction: DVec2) -> Vec<[f64; 2]> {
    let mut basis = vec![[0.0; 2]; slot(degree, 0, degree) + 1];
    let choose = |n: usize, k: usize| binomials(n).nth(k).unwrap_or(0.0);
    let rest = 1.0 - uv.x - uv.y;
    for (column, row) in places(degree - 1) {
        let powers = uv.x.powi(column as i32) * uv.y.powi(row as i32) * rest.powi((degree - 1 - column - row) as i32);
        let lower = choose(degree - 1, row) * choose(degree - 1 - row, column) * powers;
        let corners = [(0, 0, rest, -direction.x - direction.y), (1, 0, uv.x, direction.x), (0, 1, uv.y, direction.y)];
        for (right, up, value, slope) in corners {
            let sums = &mut basis[slot(degree, column + right, row + up)];
            *sums = [sums[0] + lower * value, sums[1] + lower * slope * degree as f64];
        }
    }
    basis
}
