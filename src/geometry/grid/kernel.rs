use std::{array, ops::Range};

use bevy::math::Vec3;
use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;

use super::basis::{Basis, Term};
use crate::geometry::{LANES, Vec3x8, vectorized};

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

/// A row of samples, before its normals are unit vectors.
#[derive(Clone, Copy)]
struct Row<S: Simd> {
    position: Vec3x8<S>,
    normal: Vec3x8<S>,
    /// The length up to which a normal is rounding noise.
    noise: f32x8<S>,
}

/// `N` is 4 for a rational surface and otherwise 3.
///
/// A block of rows takes each step together: in short loops, one row's divisions overlap the next's.
#[simd]
fn evaluate<S: Simd, const N: usize>(simd: S, grid: &Grid, output: &mut GridOutput, scratch: &mut GridScratch) {
    let column_blocks = grid.u.blocks(&output.columns);
    let zero = Vec3x8::zero(simd);
    let mut sums = [[[zero.x; 4]; 3]; LANES];
    let mut block = [Row { position: zero, normal: zero, noise: zero.x }; LANES];
    for (row_block, row_terms) in grid.v.blocks(&output.rows) {
        let rows = overlap(&row_block.samples, &output.rows);
        let block = &mut block[..rows.len()];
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
            for (row, sums) in rows.clone().zip(&mut sums) {
                let lane = (row - row_block.samples.start) % LANES;
                // Cubics are by far the most common, and a loop of known length unrolls.
                *sums = match scratch.curves.len() {
                    4 => blend_curves::<S, N>(simd, &scratch.curves[..4], &row_terms[..4], lane),
                    _ => blend_curves::<S, N>(simd, &scratch.curves, row_terms, lane),
                };
            }
            for (samples, sums) in block.iter_mut().zip(&sums) {
                *samples = project::<S, N>(sums, Vec3x8::splat(simd, origin));
            }
            for (row, samples) in rows.clone().zip(&mut *block) {
                let sound_bits = normalize(samples);
                if sound_bits & lane_bits != lane_bits {
                    let unsound = lanes.clone().filter(|lane| sound_bits & (1 << lane) == 0);
                    scratch.degenerate.extend(unsound.map(|lane| [column_block.samples.start + lane, row]));
                }
            }
            for (row, samples) in rows.clone().zip(&*block) {
                let start = (row - output.rows.start) * output.stride + columns.start - output.columns.start;
                store(samples.position, first_lane, &mut output.positions[start..start + lanes.len()]);
                store(samples.normal, first_lane, &mut output.normals[start..start + lanes.len()]);
            }
        }
    }
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    let start = a.start.max(b.start);
    start..a.end.min(b.end).max(start)
}

/// A homogeneous offset from the span's origin, and its derivatives along u and v.
type Sums<S> = [[f32x8<S>; 4]; 3];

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

/// At the v sample in `lane` of `terms`.
#[inline(always)]
fn blend_curves<S: Simd, const N: usize>(simd: S, curves: &[Curve], terms: &[Term], lane: usize) -> Sums<S> {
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
    sums
}

#[inline(always)]
fn project<S: Simd, const N: usize>([offset, along_u, along_v]: &Sums<S>, origin: Vec3x8<S>) -> Row<S> {
    let vector = |&[x, y, z, _]: &[f32x8<S>; 4]| Vec3x8 { x, y, z };
    let (mut point, mut u, mut v) = (vector(offset), vector(along_u), vector(along_v));
    if N == 4 {
        let scale = offset[3].recip();
        point = point * scale;
        (u, v) = ((u - point * along_u[3]) * scale, (v - point * along_v[3]) * scale);
    }
    // The offset stands for the size of the span, where both tangents are rounding noise.
    let noise = (u.length_squared() + v.length_squared() + point.length_squared()) * DEGENERATE;
    Row { position: origin + point, normal: u.cross(v), noise }
}

/// Returns a bit for each lane whose normal can be trusted.
#[inline(always)]
fn normalize<S: Simd>(row: &mut Row<S>) -> u64 {
    let length = row.normal.length_squared().sqrt();
    row.normal = row.normal * length.recip();
    (length.simd_gt(row.noise + f32::MIN_POSITIVE.sqrt()) & length.simd_lt(f32::INFINITY)).to_bitmask()
}

#[inline(always)]
fn store<S: Simd>(Vec3x8 { x, y, z }: Vec3x8<S>, first_lane: usize, target: &mut [Vec3]) {
    if let Ok(whole) = <&mut [Vec3; LANES]>::try_from(&mut *target) {
        *whole = array::from_fn(|lane| Vec3::new(x[lane], y[lane], z[lane]));
        return;
    }
    for (target, &point) in target.iter_mut().zip(&Vec3x8 { x, y, z }.to_points()[first_lane..]) {
        *target = point.into();
    }
}
