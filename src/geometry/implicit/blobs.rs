//! The field of a group of metaballs: `unit · (1 − Σ strength · (1 − d²/(2·radius)²)³ / (3/4)³)`.

use bevy::math::Vec3;
use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;

use super::{Blob, Lattice, ROW, Region, Row, Sample, SampleRow, Values};
use crate::geometry::vectorized;

/// How far a blob reaches, in radii.
pub(super) const REACH: f32 = 2.0;

/// The kernel at one radius from the centre, where a lone blob has its surface.
const KERNEL_AT_RADIUS: f32 = 27.0 / 64.0;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Term {
    center: Vec3,
    /// One over the square of the reach.
    falloff: f32,
    weight: f32,
}

impl Term {
    #[inline]
    fn at(&self, squared_distance: f32) -> f32 {
        let closeness = (1.0 - squared_distance * self.falloff).max(0.0);
        closeness * closeness * closeness * self.weight
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct BlobSum {
    /// The value beyond the reach of every blob.
    unit: f32,
    terms: Vec<Term>,
}

impl BlobSum {
    /// The unit at which a lone blob has a slope of 1 on its surface, so that blends and levels are lengths.
    pub(super) fn unit_of_length(blobs: &[Blob]) -> f32 {
        if blobs.is_empty() {
            return 1.0;
        }
        blobs.iter().map(|blob| blob.radius).sum::<f32>() / (2 * blobs.len()) as f32
    }

    pub(super) fn new(blobs: &[Blob], unit: f32) -> Self {
        let term = |blob: &Blob| Term {
            center: blob.center,
            falloff: (REACH * blob.radius).powi(-2),
            weight: unit * blob.strength / KERNEL_AT_RADIUS,
        };
        Self { unit, terms: blobs.iter().map(term).collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    /// Only the blobs that reach into `region`.
    pub(super) fn reaching(&self, region: Region) -> Self {
        let mut terms = Vec::with_capacity(self.terms.len().min(32));
        terms.extend(self.terms.iter().filter(|term| region.squared_distances(term.center)[0] * term.falloff < 1.0));
        Self { unit: self.unit, terms }
    }

    /// Bounds on the value in `region`.
    pub(super) fn range(&self, region: Region) -> [f32; 2] {
        self.terms.iter().fold([self.unit; 2], |[low, high], term| {
            let [near, far] = region.squared_distances(term.center).map(|squared| term.at(squared));
            [low - near.max(far), high - near.min(far)]
        })
    }

    /// The same arithmetic as [`sample_row`], in the same order.
    pub(super) fn sample(&self, point: Vec3) -> Sample {
        let mut sample = Sample { value: self.unit, gradient: Vec3::ZERO };
        for term in &self.terms {
            let offset = point - term.center;
            let closeness = (1.0 - offset.length_squared() * term.falloff).max(0.0);
            let slope = closeness * closeness * term.weight;
            sample.value -= slope * closeness;
            sample.gradient += offset * (slope * (6.0 * term.falloff));
        }
        sample
    }

    pub(super) fn sample_row(&self, points: &[Row; 3]) -> SampleRow {
        vectorized!(simd => sample_row(simd, self, points))
    }

    pub(super) fn fill(&self, lattice: &Lattice, values: &mut Values) {
        vectorized!(simd => fill(simd, self, lattice, values));
    }
}

#[simd]
fn sample_row<S: Simd>(simd: S, sum: &BlobSum, points: &[Row; 3]) -> SampleRow {
    let x = f32x16::load_array_ref(simd, &points[0]);
    let y = f32x16::load_array_ref(simd, &points[1]);
    let z = f32x16::load_array_ref(simd, &points[2]);
    let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
    let mut value = f32x16::splat(simd, sum.unit);
    let mut gradient = [zero; 3];
    for term in &sum.terms {
        let (dx, dy, dz) = (x - term.center.x, y - term.center.y, z - term.center.z);
        let closeness = (one - (dx * dx + dy * dy + dz * dz) * term.falloff).max(zero);
        let slope = closeness * closeness * term.weight;
        value -= slope * closeness;
        let pull = slope * (6.0 * term.falloff);
        gradient = [gradient[0] + dx * pull, gradient[1] + dy * pull, gradient[2] + dz * pull];
    }
    SampleRow {
        values: value.to_array(),
        gradients: [gradient[0].to_array(), gradient[1].to_array(), gradient[2].to_array()],
    }
}

#[simd]
fn fill<S: Simd>(simd: S, sum: &BlobSum, lattice: &Lattice, values: &mut Values) {
    *values = [[[sum.unit; ROW]; ROW]; ROW];
    let zero = f32x16::splat(simd, 0.0);
    for term in &sum.terms {
        let dx = f32x16::load_array_ref(simd, &lattice[0]) - term.center.x;
        let dy = f32x16::load_array_ref(simd, &lattice[1]) - term.center.y;
        let dz = f32x16::load_array_ref(simd, &lattice[2]) - term.center.z;
        let (along_x, along_y, along_z) = (dx * dx * term.falloff, dy * dy * term.falloff, dz * dz * term.falloff);
        let nearest_x = along_x.to_array().into_iter().fold(1.0, f32::min);
        for (layer, along_z) in values.iter_mut().zip(along_z.to_array()) {
            let left = f32x16::splat(simd, 1.0 - along_z) - along_y;
            let mut rows_reached = left.simd_gt(nearest_x).to_bitmask();
            let left = left.to_array();
            while rows_reached != 0 {
                let y = rows_reached.trailing_zeros() as usize % ROW;
                rows_reached &= rows_reached - 1;
                let closeness = (f32x16::splat(simd, left[y]) - along_x).max(zero);
                let row = f32x16::load_array_ref(simd, &layer[y]) - closeness * closeness * term.weight * closeness;
                layer[y] = row.to_array();
            }
        }
    }
}
