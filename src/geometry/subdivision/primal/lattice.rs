//! The regular grid of points inside a quad or triangle.

use bevy::math::Vec3A;

use super::rules::{Rows, Rules};
use crate::geometry::subdivision::output::{Output, unit_normal};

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

    /// The place of a face's point that lies `step` points along one of its sides.
    #[inline(always)]
    pub(super) fn on_side<R: Rules>(self, side: usize, step: usize) -> usize {
        let last = self.width - 1;
        match side {
            0 => step,
            1 => step * self.width + last - step * R::TAPER,
            _ if side == R::SIDES - 1 => (last - step) * self.width,
            _ => last * self.width + last - step,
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
        let normal = unit_normal(sample.along, sample.across, move || fan_around::<R>(rows, index));
        normals[index] = if upright { normal } else { -normal }.into();
    }
}

fn fan_around<R: Rules>(Rows { below, row, above }: Rows, index: usize) -> (Vec3A, Vec<Vec3A>) {
    let outline = outline_above::<R>(row, above, index).chain(outline_above::<R>(row, below, index).rev());
    (row[index + 1], outline.collect())
}

/// The neighbours of a row's inner point `index`, from the next one over the row above to the previous.
pub(super) fn outline_above<R: Rules>(
    row: &[Vec3A],
    above: &[Vec3A],
    index: usize,
) -> impl DoubleEndedIterator<Item = Vec3A> {
    let above = above[index..index + 3 - R::TAPER].iter().rev().copied();
    [row[index + 2]].into_iter().chain(above).chain([row[index]])
}
