use std::{array, ops::Range};

use bevy::math::Vec3;
use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;

use super::basis::{Basis, LANES, Term};
use crate::geometry::vectorized;

/// A normal is degenerate when the cross product of the tangents is below this share of their
/// squared lengths: about a hundred times the rounding error.
const DEGENERATE: f32 = 1e-5;

/// A control net and the samples to take of it. A row runs along u.
///
/// A sample's bits depend only on its own control points and parameters, never on which other
/// samples are evaluated with it. Its position is rounded, even at a corner of the net.
#[derive(Clone, Copy)]
pub(crate) struct Grid<'a> {
    /// Row by row, and not multiplied by their weights.
    pub points: &'a [Vec3],
    /// A positive weight for each point, or empty if the surface is not rational.
    pub weights: &'a [f32],
    /// The distance in `points` from one row to the next.
    pub row_length: usize,
    pub u: &'a Basis,
    pub v: &'a Basis,
}

/// Which samples to evaluate, and where they go.
pub(crate) struct GridOutput<'a> {
    /// The samples of [`Grid::u`].
    pub columns: Range<usize>,
    /// The samples of [`Grid::v`].
    pub rows: Range<usize>,
    /// Starts at the first of `columns` in the first of `rows`.
    pub positions: &'a mut [Vec3],
    /// Laid out like `positions`: the unit vector along ∂/∂u × ∂/∂v.
    pub normals: &'a mut [Vec3],
    /// The distance in the output from one row to the next.
    pub stride: usize,
}

/// Memory that one evaluation leaves for the next.
#[derive(Default)]
pub(crate) struct GridScratch {
    curves: Vec<Curve>,
    degenerate: Vec<[usize; 2]>,
}

/// One row of control points at a block of u samples, in homogeneous coordinates.
#[derive(Clone, Default)]
#[repr(align(32))]
struct Curve {
    value: [[f32; LANES]; 4],
    slope: [[f32; LANES]; 4],
}

impl Grid<'_> {
    /// Writes positions and normals.
    ///
    /// Returns the `[column, row]` of each sample whose tangents vanish, are parallel or overflow.
    /// The caller must replace their normals, and their positions too if those are not finite.
    pub(crate) fn evaluate<'s>(&self, mut output: GridOutput, scratch: &'s mut GridScratch) -> &'s [[usize; 2]] {
        scratch.degenerate.clear();
        scratch.curves.resize(self.v.order(), Curve::default());
        if self.weights.is_empty() {
            vectorized!(simd => evaluate::<_, 3>(simd, self, &mut output, scratch));
        } else {
            vectorized!(simd => evaluate::<_, 4>(simd, self, &mut output, scratch));
        }
        &scratch.degenerate
    }
}

/// `N` is 4 for a rational surface and otherwise 3.
#[simd]
fn evaluate<S: Simd, const N: usize>(simd: S, grid: &Grid, output: &mut GridOutput, scratch: &mut GridScratch) {
    let column_blocks = grid.u.blocks(&output.columns);
    for (row_block, row_terms) in grid.v.blocks(&output.rows) {
        let rows = overlap(&row_block.samples, &output.rows);
        for (column_block, column_terms) in column_blocks.clone() {
            let columns = overlap(&column_block.samples, &output.columns);
            let first_lane = columns.start - column_block.samples.start;
            let lanes = first_lane..first_lane + columns.len();
            let lane_bits = (1 << lanes.end) - (1 << lanes.start);

            // Working from a point of the span keeps the tangents accurate far from the origin.
            let corner = row_block.first_point * grid.row_length + column_block.first_point;
            let origin = grid.points[corner];
            for (row, curve) in scratch.curves.iter_mut().enumerate() {
                blend_row::<S, N>(simd, grid, corner + row * grid.row_length, origin, column_terms, curve);
            }

            for row in rows.clone() {
                let lane = (row - row_block.samples.start) % LANES;
                let [offset, along_u, along_v] = blend_curves::<S, N>(simd, &scratch.curves, row_terms, lane);
                let (normal, sound_bits) = unit_normal(offset, along_u, along_v);
                let position = [offset[0] + origin.x, offset[1] + origin.y, offset[2] + origin.z];

                let start = (row - output.rows.start) * output.stride + columns.start - output.columns.start;
                store(position, first_lane, &mut output.positions[start..start + lanes.len()]);
                store(normal, first_lane, &mut output.normals[start..start + lanes.len()]);
                if sound_bits & lane_bits != lane_bits {
                    let unsound = lanes.clone().filter(|lane| sound_bits & (1 << lane) == 0);
                    scratch.degenerate.extend(unsound.map(|lane| [column_block.samples.start + lane, row]));
                }
            }
        }
    }
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    let start = a.start.max(b.start);
    start..a.end.min(b.end).max(start)
}

type Vectors<S> = [f32x8<S>; 3];

#[inline(always)]
fn blend_row<S: Simd, const N: usize>(
    simd: S,
    grid: &Grid,
    first: usize,
    origin: Vec3,
    terms: &[Term],
    curve: &mut Curve,
) {
    let mut value = [f32x8::splat(simd, 0.0); N];
    let mut slope = value;
    for (index, term) in (first..).zip(terms) {
        let weight = if N == 4 { grid.weights[index] } else { 1.0 };
        let offset = (grid.points[index] - origin) * weight;
        let point = [offset.x, offset.y, offset.z, weight];
        for axis in 0..N {
            value[axis] = f32x8::load_array_ref(simd, &term.value).mul_add(point[axis], value[axis]);
            slope[axis] = f32x8::load_array_ref(simd, &term.slope).mul_add(point[axis], slope[axis]);
        }
    }
    for axis in 0..N {
        value[axis].store_array(&mut curve.value[axis]);
        slope[axis].store_array(&mut curve.slope[axis]);
    }
}

/// The offset from the span's origin and the two tangents, at the v sample in `lane` of `terms`.
#[inline(always)]
fn blend_curves<S: Simd, const N: usize>(simd: S, curves: &[Curve], terms: &[Term], lane: usize) -> [Vectors<S>; 3] {
    let mut sums = [[f32x8::splat(simd, 0.0); 4]; 3];
    let [offset, along_u, along_v] = &mut sums;
    for (curve, term) in curves.iter().zip(terms) {
        for axis in 0..N {
            let value = f32x8::load_array_ref(simd, &curve.value[axis]);
            offset[axis] = value.mul_add(term.value[lane], offset[axis]);
            along_u[axis] = f32x8::load_array_ref(simd, &curve.slope[axis]).mul_add(term.value[lane], along_u[axis]);
            along_v[axis] = value.mul_add(term.slope[lane], along_v[axis]);
        }
    }
    if N == 4 {
        let scale = f32x8::splat(simd, 1.0) / offset[3];
        for axis in 0..3 {
            offset[axis] *= scale;
            along_u[axis] = (along_u[axis] - offset[axis] * along_u[3]) * scale;
            along_v[axis] = (along_v[axis] - offset[axis] * along_v[3]) * scale;
        }
    }
    [[offset[0], offset[1], offset[2]], [along_u[0], along_u[1], along_u[2]], [along_v[0], along_v[1], along_v[2]]]
}

/// The normals, and a bit for each lane whose normal can be trusted.
#[inline(always)]
fn unit_normal<S: Simd>(offset: Vectors<S>, u: Vectors<S>, v: Vectors<S>) -> (Vectors<S>, u64) {
    let cross = [u[1].mul_sub(v[2], u[2] * v[1]), u[2].mul_sub(v[0], u[0] * v[2]), u[0].mul_sub(v[1], u[1] * v[0])];
    let length = length_squared(cross).sqrt();
    // The offset stands for the size of the span, where both tangents are rounding noise.
    let noise = (length_squared(u) + length_squared(v) + length_squared(offset)) * DEGENERATE;
    let sound = length.simd_gt(noise + f32::MIN_POSITIVE.sqrt()) & length.simd_lt(f32::INFINITY);
    let scale = length.recip();
    ([cross[0] * scale, cross[1] * scale, cross[2] * scale], sound.to_bitmask())
}

#[inline(always)]
fn length_squared<S: Simd>([x, y, z]: Vectors<S>) -> f32x8<S> {
    x.mul_add(x, y.mul_add(y, z * z))
}

#[inline(always)]
fn store<S: Simd>([x, y, z]: Vectors<S>, first_lane: usize, target: &mut [Vec3]) {
    let vectors: [Vec3; LANES] = array::from_fn(|lane| Vec3::new(x[lane], y[lane], z[lane]));
    // Copies of a fixed length need no call to `memcpy`. One short is common inside a face.
    match target.len() {
        LANES => target.copy_from_slice(&vectors),
        7 => target.copy_from_slice(&vectors[first_lane..first_lane + 7]),
        length => target.copy_from_slice(&vectors[first_lane..first_lane + length]),
    }
}
