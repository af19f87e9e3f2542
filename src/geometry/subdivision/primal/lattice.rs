//! The regular grid of points inside a quad or triangle.

use bevy::math::Vec3A;

use super::rules::{Rows, Rules};
use crate::geometry::subdivision::output::{Output, fan_normal, unit_normal};

/// The shape of a lattice that is stored row by row, every row in the same space.
#[derive(Clone, Copy)]
pub(super) struct Lattice {
    /// The points in the first row.
    pub width: usize,
    pub height: usize,
}

impl Lattice {
    /// A whole face. Its first corner comes first, and its first side is the first row.
    #[inline(always)]
    pub(super) fn of_face(level: usize) -> Self {
        Self { width: (1 << level) + 1, height: (1 << level) + 1 }
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.width * self.height
    }

    /// The place of the first point on a side of a face, and the distance to each next one.
    #[inline(always)]
    pub(super) fn side<R: Rules>(self, side: usize) -> (usize, isize) {
        let (last, width) = (self.width - 1, self.width as isize);
        match side {
            0 => (0, 1),
            1 => (last, width - R::TAPER as isize),
            _ if side == R::SIDES - 1 => (last * self.width, -width),
            _ => (self.len() - 1, -1),
        }
    }

    #[inline(always)]
    pub(super) fn row_length<R: Rules>(self, row: usize) -> usize {
        self.width - row * R::TAPER
    }

    #[inline(always)]
    fn row<R: Rules>(self, points: &[Vec3A], row: usize) -> &[Vec3A] {
        &points[row * self.width..][..self.row_length::<R>(row)]
    }

    #[inline(always)]
    fn rows<R: Rules>(self, points: &[Vec3A], row: usize) -> Rows<'_> {
        let above = self.row::<R>(points, row + 1);
        Rows {
            below: &self.row::<R>(points, row - 1)[R::TAPER..][..above.len()],
            row: self.row::<R>(points, row),
            above,
        }
    }

    /// Writes all of the next level but its border, which does not follow from this lattice.
    #[inline(always)]
    pub(super) fn refine<R: Rules>(self, points: &[Vec3A], new_points: &mut [Vec3A]) {
        let new = Self { width: 2 * self.width - 1, height: 2 * self.height - 1 };
        let (points, new_points) = (&points[..self.len()], &mut new_points[..new.len()]);
        let inner = |row: usize| row * new.width + 1..row * new.width + new.row_length::<R>(row) - 1;
        for row in 0..self.height - 1 {
            if row > 0 {
                R::refine_row(self.rows::<R>(points, row), &mut new_points[inner(2 * row)]);
            }
            R::refine_between(
                self.row::<R>(points, row),
                self.row::<R>(points, row + 1),
                &mut new_points[inner(2 * row + 1)],
            );
        }
    }

    /// Writes the inner points, row by row.
    #[inline(always)]
    pub(super) fn write<R: Rules>(self, points: &[Vec3A], limit: bool, mut output: Output) {
        let points = &points[..self.len()];
        for row in 1..self.height - 1 - R::TAPER {
            write_row::<R>(self.rows::<R>(points, row), limit, true, output.take(self.row_length::<R>(row) - 2));
        }
    }
}

/// Writes the inner points of a smooth row. Its normals are turned over unless it is `upright`.
#[inline(always)]
pub(super) fn write_row<R: Rules>(rows: Rows, limit: bool, upright: bool, output: Output) {
    let count = rows.row.len() - 2;
    let (positions, refined) = (&mut output.positions[..count], &rows.row[1..=count]);
    let Some(normals) = output.normals.get_mut(..count) else {
        for (index, sample) in (0..count).zip(R::samples(rows)) {
            positions[index] = if limit { sample.position } else { refined[index] }.into();
        }
        return;
    };
    for (index, sample) in (0..count).zip(R::samples(rows)) {
        positions[index] = if limit { sample.position } else { refined[index] }.into();
        let normal =
            unit_normal(sample.along, sample.across, || outline_normal::<R>(rows.row, [rows.above, rows.below], index));
        normals[index] = if upright { normal } else { -normal }.into();
    }
}

/// The mean normal of the faces around a row's inner point `index`. The row below may be empty.
#[cold]
#[inline(never)]
pub(super) fn outline_normal<R: Rules>(row: &[Vec3A], [above, below]: [&[Vec3A]; 2], index: usize) -> Vec3A {
    let beside = index..index + 3 - R::TAPER;
    let upper = [&row[index + 2]].into_iter().chain(above[beside.clone()].iter().rev()).chain([&row[index]]);
    let lower = below.get(beside).into_iter().flat_map(|below| below.iter().chain([&row[index + 2]]));
    fan_normal(row[index + 1], upper.chain(lower).copied())
}
