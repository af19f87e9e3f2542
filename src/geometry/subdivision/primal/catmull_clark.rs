//! Catmull and Clark, "Recursively generated B-spline surfaces on arbitrary topological meshes", 1978.

use std::f64::consts::{PI, TAU};

use bevy::math::{DVec2, Vec2};
use fearless_simd::Simd;

use super::rules::{Rows, Rules, Sample, SmoothWeights, TangentWeights, Weights, refine_curve};
use crate::geometry::Vec3x8;

pub(super) struct CatmullClark;

/// The limit position and slope of a column of three points, as a curve. Neither is scaled.
#[inline(always)]
fn column<S: Simd>(Rows { below, row, above }: Rows<S>, index: usize) -> (Vec3x8<S>, Vec3x8<S>) {
    (row[index].mul_add(4.0, below[index] + above[index]), above[index] - below[index])
}

impl Rules for CatmullClark {
    const SIDES: usize = 4;

    #[inline(always)]
    fn refine_row<S: Simd>(Rows { below, row, above }: Rows<S>, inner: &mut [Vec3x8<S>]) {
        refine_curve(
            #[inline(always)]
            |index| row[index].mul_add(0.75, (below[index] + above[index]) * 0.125),
            inner,
        );
    }

    #[inline(always)]
    fn refine_between<S: Simd>(row: &[Vec3x8<S>], above: &[Vec3x8<S>], inner: &mut [Vec3x8<S>]) {
        refine_curve(
            #[inline(always)]
            |index| (row[index] + above[index]) * 0.5,
            inner,
        );
    }

    #[inline(always)]
    fn for_each_sample<S: Simd>(rows: Rows<S>, mut visit: impl FnMut(usize, Sample<S>)) {
        let (mut left, mut middle) = (column(rows, 0), column(rows, 1));
        for index in 0..rows.row.len() - 2 {
            let right = column(rows, index + 2);
            let sample = Sample {
                position: middle.0.mul_add(4.0, left.0 + right.0) * (1.0 / 36.0),
                along: right.0 - left.0,
                across: middle.1.mul_add(4.0, left.1 + right.1),
            };
            visit(index, sample);
            (left, middle) = (middle, right);
        }
    }

    #[inline(always)]
    fn across_crease<S: Simd>(row: &[Vec3x8<S>], beside: &[Vec3x8<S>], index: usize) -> Vec3x8<S> {
        let (row, beside) = (&row[index..index + 3], &beside[index..index + 3]);
        (beside[0] - row[0]) + (beside[2] - row[2]) + (beside[1] - row[1]) * 4.0
    }

    #[inline(always)]
    fn refine_spoke<S: Simd>(centre: Vec3x8<S>, spokes: [Vec3x8<S>; 3], diagonals: [Vec3x8<S>; 2]) -> Vec3x8<S> {
        ((centre + spokes[1]) + (diagonals[0] + diagonals[1])) * 0.25
    }

    fn smooth_weights(valence: usize) -> SmoothWeights {
        let count = valence as f32;
        let refine = 1.0 / (count * count);
        // OpenSubdiv leaves a point of valence 2 where the last level put it.
        let limit = if valence == 2 { 0.0 } else { 1.0 / (count * (count + 5.0)) };
        SmoothWeights {
            refine: Weights { spoke: refine, diagonal: refine },
            limit: Weights { spoke: 4.0 * limit, diagonal: limit },
        }
    }

    /// Halstead, Kass and DeRose, "Efficient, fair interpolation using Catmull-Clark surfaces", 1993.
    fn smooth_tangents(valence: usize) -> TangentWeights {
        if valence == 2 {
            return [1.0, -1.0].map(|sign| Weights { spoke: Vec2::X * sign, diagonal: Vec2::Y * sign }).into();
        }
        let angle = TAU / valence as f64;
        let spoke_scale = 1.0 + angle.cos() + (angle / 2.0).cos() * (18.0 + 2.0 * angle.cos()).sqrt();
        let direction = |spoke: usize| DVec2::from_angle(angle * spoke as f64);
        let weights = |spoke: usize| Weights {
            spoke: (direction(spoke) * spoke_scale).as_vec2(),
            diagonal: (direction(spoke) + direction(spoke + 1)).as_vec2(),
        };
        (0..valence).map(weights).collect()
    }

    /// Biermann, Levin and Zorin, "Piecewise smooth subdivision surfaces with normal control", 2000.
    fn crease_tangents(faces: usize) -> TangentWeights {
        let angle = PI / faces as f64;
        let sine = |spoke: usize| (angle * spoke as f64).sin() as f32;
        let on_crease = (-(1.0 + 2.0 * angle.cos()) / (angle / 2.0).tan()) as f32;
        let weights = |spoke: usize| Weights {
            spoke: Vec2::Y * 4.0 * sine(spoke),
            diagonal: Vec2::Y * (sine(spoke) + sine(spoke + 1)),
        };
        let mut tangents: TangentWeights = (0..faces).map(weights).collect();
        tangents[0].spoke = Vec2::new(1.0, on_crease);
        tangents.push(Weights { spoke: Vec2::new(-1.0, on_crease), diagonal: Vec2::ZERO });
        tangents
    }
}
