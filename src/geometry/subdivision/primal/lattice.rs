//! The regular grid of points inside a quad or triangle.

use bevy::math::Vec3A;
use fearless_simd::{mask32x8, prelude::*};
use fearless_simd_macros::simd;

use super::{
    rules::{Rows, Rules},
    writer::{Run, Writer, unit_normals},
};
use crate::geometry::{Vec3x8, subdivision::output::fan_normal};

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
    fn row<S: Simd, R: Rules>(self, points: &[Vec3x8<S>], row: usize) -> &[Vec3x8<S>] {
        &points[row * self.width..][..self.row_length::<R>(row)]
    }

    #[inline(always)]
    fn rows<S: Simd, R: Rules>(self, points: &[Vec3x8<S>], row: usize) -> Rows<'_, S> {
        let above = self.row::<S, R>(points, row + 1);
        Rows {
            below: &self.row::<S, R>(points, row - 1)[R::TAPER..][..above.len()],
            row: self.row::<S, R>(points, row),
            above,
        }
    }

    /// Writes all of the next level but its border, which does not follow from this lattice.
    #[inline(always)]
    pub(super) fn refine<S: Simd, R: Rules>(self, points: &[Vec3x8<S>], new_points: &mut [Vec3x8<S>]) {
        let new = Self { width: 2 * self.width - 1, height: 2 * self.height - 1 };
        let (points, new_points) = (&points[..self.len()], &mut new_points[..new.len()]);
        let inner = |row: usize| row * new.width + 1..row * new.width + new.row_length::<R>(row) - 1;
        for row in 0..self.height - 1 {
            if row > 0 {
                R::refine_row(self.rows::<S, R>(points, row), &mut new_points[inner(2 * row)]);
            }
            R::refine_between(
                self.row::<S, R>(points, row),
                self.row::<S, R>(points, row + 1),
                &mut new_points[inner(2 * row + 1)],
            );
        }
    }

    /// Writes the inner points, row by row.
    #[inline(always)]
    pub(super) fn write<S: Simd, R: Rules>(self, points: &[Vec3x8<S>], limit: bool, writer: &mut Writer<S>) {
        for row in 1..self.height - 1 - R::TAPER {
            write_row::<S, R>(self.rows::<S, R>(points, row), limit, &mut writer.next(self.row_length::<R>(row) - 2));
        }
    }
}

/// Writes the inner points of a smooth row.
#[inline(always)]
pub(super) fn write_row<S: Simd, R: Rules>(rows: Rows<S>, limit: bool, run: &mut Run<S>) {
    R::for_each_sample(
        rows,
        #[inline(always)]
        |index, sample| {
            run.positions[index] = sample.position;
            if let Some(normal) = run.normals.get_mut(index) {
                *normal = sample.along.cross(sample.across);
            }
        },
    );
    if !limit {
        run.positions.copy_from_slice(&rows.row[1..rows.row.len() - 1]);
    }
    // A loop of its own is short enough for the square roots to overlap.
    let mut sound = mask32x8::splat(rows.row[0].x.simd, true);
    for normal in &mut *run.normals {
        let (unit, is_sound) = normal.normalize();
        (*normal, sound) = (unit, sound & is_sound);
    }
    if !sound.all_true() {
        mend_row::<S, R>(rows.row[0].x.simd, &rows, run.normals);
    }
}

#[cold]
#[simd]
fn mend_row<S: Simd, R: Rules>(_simd: S, rows: &Rows<S>, normals: &mut [Vec3x8<S>]) {
    R::for_each_sample(
        *rows,
        #[inline(always)]
        |index, sample| {
            normals[index] =
                unit_normals(sample.along, sample.across, |lane| outline_normal::<S, R>(*rows, index, lane));
        },
    );
}

/// The mean normal of the faces around a row's inner point `index`, in one lane. The row below may be empty.
pub(super) fn outline_normal<S: Simd, R: Rules>(
    Rows { below, row, above }: Rows<S>,
    index: usize,
    lane: usize,
) -> Vec3A {
    let beside = index..index + 3 - R::TAPER;
    let upper = [&row[index + 2]].into_iter().chain(above[beside.clone()].iter().rev()).chain([&row[index]]);
    let lower = below.get(beside).into_iter().flat_map(|below| below.iter().chain([&row[index + 2]]));
    fan_normal(row[index + 1].lane(lane), upper.chain(lower).map(|point| point.lane(lane)))
}
