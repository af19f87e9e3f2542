//! Loop, "Smooth subdivision surfaces based on triangles", 1987.

use std::f64::consts::{PI, TAU};

use bevy::math::DVec2;
use fearless_simd::Simd;

use super::rules::{Rows, Rules, Sample, SmoothWeights, TangentWeights, Weights};
use crate::geometry::Vec3x8;

pub(super) struct Loop;

#[inline(always)]
fn edge_point<S: Simd>(ends: Vec3x8<S>, opposite: Vec3x8<S>) -> Vec3x8<S> {
    ends.mul_add(0.375, opposite * 0.125)
}

fn spokes_only<T: Default>(spoke: T) -> Weights<T> {
    Weights { spoke, diagonal: T::default() }
}

impl Rules for Loop {
    const SIDES: usize = 3;

    #[inline(always)]
    fn refine_row<S: Simd>(Rows { below, row, above }: Rows<S>, inner: &mut [Vec3x8<S>]) {
        let (below, above) = (&below[..row.len() - 1], &above[..row.len() - 1]);
        let mut left = below[0] + above[0];
        inner[0] = edge_point(row[0] + row[1], left);
        for (pair, index) in inner[1..].as_chunks_mut().0.iter_mut().zip(1..row.len() - 1) {
            let right = below[index] + above[index];
            let neighbours = (left + right) + (row[index - 1] + row[index + 1]);
            *pair = [row[index].mul_add(0.625, neighbours * 0.0625), edge_point(row[index] + row[index + 1], right)];
            left = right;
        }
    }

    #[inline(always)]
    fn refine_between<S: Simd>(row: &[Vec3x8<S>], above: &[Vec3x8<S>], inner: &mut [Vec3x8<S>]) {
        for ((pair, row), above) in inner.as_chunks_mut().0.iter_mut().zip(row.windows(3)).zip(above.windows(2)) {
            *pair =
                [edge_point(row[1] + above[0], row[0] + above[1]), edge_point(row[1] + above[1], row[2] + above[0])];
        }
    }

    #[inline(always)]
    fn for_each_sample<S: Simd>(Rows { below, row, above }: Rows<S>, mut visit: impl FnMut(usize, Sample<S>)) {
        for (index, ((row, below), above)) in row.windows(3).zip(below.windows(2)).zip(above.windows(2)).enumerate() {
            let (left, right) = (below[0] + above[0], below[1] + above[1]);
            let sample = Sample {
                position: row[1].mul_add(0.5, ((left + right) + (row[0] + row[2])) * (1.0 / 12.0)),
                along: (row[2] - row[0]).mul_add(2.0, right - left),
                across: (above[0] - below[0]) + (above[1] - below[1]),
            };
            visit(index, sample);
        }
    }

    #[inline(always)]
    fn across_crease<S: Simd>(row: &[Vec3x8<S>], beside: &[Vec3x8<S>], index: usize) -> Vec3x8<S> {
        let (row, beside) = (&row[index..index + 3], &beside[index..index + 2]);
        (beside[0] - (row[0] + row[1]) * 0.5) + (beside[1] - (row[1] + row[2]) * 0.5)
    }

    #[inline(always)]
    fn refine_spoke<S: Simd>(centre: Vec3x8<S>, spokes: [Vec3x8<S>; 3], _: [Vec3x8<S>; 2]) -> Vec3x8<S> {
        edge_point(centre + spokes[1], spokes[0] + spokes[2])
    }

    fn smooth_weights(valence: usize) -> SmoothWeights {
        let count = valence as f64;
        let refine = (0.625 - (0.375 + 0.25 * (TAU / count).cos()).powi(2)) / count;
        let limit = 1.0 / (count + 0.375 / refine);
        SmoothWeights { refine: spokes_only(refine as f32), limit: spokes_only(limit as f32) }
    }

    fn smooth_tangents(valence: usize) -> TangentWeights {
        // Rounding makes the second tangent of valence 2 exactly zero, which it is.
        let direction = |spoke: usize| (DVec2::from_angle(TAU * spoke as f64 / valence as f64) * 1e12).round() * 1e-12;
        (0..valence).map(|spoke| spokes_only(direction(spoke).as_vec2())).collect()
    }

    /// Hoppe and others, "Piecewise smooth surface reconstruction", 1994.
    fn crease_tangents(faces: usize) -> TangentWeights {
        let angle = PI / faces as f64;
        let weights = |spoke: usize| {
            let along = f64::from(spoke == 0) - f64::from(spoke == faces);
            let across = match (faces, along == 0.0) {
                (2 | 3, true) => 1.0,
                (2, false) => 0.0,
                (3, false) => -0.5,
                (_, true) => (2.0 - 2.0 * angle.cos()) * (angle * spoke as f64).sin(),
                (_, false) => -angle.sin(),
            };
            spokes_only(DVec2::new(along, across).as_vec2())
        };
        (0..=faces).map(weights).collect()
    }
}
