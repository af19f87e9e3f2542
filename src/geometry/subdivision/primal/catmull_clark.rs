//! Catmull and Clark, "Recursively generated B-spline surfaces on arbitrary topological meshes", 1978.

use std::f64::consts::{PI, TAU};

use bevy::math::{DVec2, Vec2, Vec3A};

use super::rules::{Rows, Rules, Sample, SmoothWeights, TangentWeights, Weights, refine_curve};

pub(super) struct CatmullClark;

impl Rules for CatmullClark {
    const SIDES: usize = 4;

    #[inline(always)]
    fn refine_row(Rows { below, row, above }: Rows, inner: &mut [Vec3A]) {
        let columns = below.iter().zip(row).zip(above);
        refine_curve(columns.map(|((&below, &point), &above)| (below + above) * 0.125 + point * 0.75), inner);
    }

    #[inline(always)]
    fn refine_between(row: &[Vec3A], above: &[Vec3A], inner: &mut [Vec3A]) {
        refine_curve(row.iter().zip(above).map(|(&point, &above)| (point + above) * 0.5), inner);
    }

    #[inline(always)]
    fn samples(Rows { below, row, above }: Rows) -> impl Iterator<Item = Sample> {
        let (below, above) = (&below[..row.len()], &above[..row.len()]);
        // The limit position and slope of each column, as a curve.
        let column = move |index: usize| (below[index] + above[index] + row[index] * 4.0, above[index] - below[index]);
        let (mut left, mut middle) = (column(0), column(1));
        (2..row.len()).map(move |index| {
            let right = column(index);
            let sample = Sample {
                position: (left.0 + right.0 + middle.0 * 4.0) * (1.0 / 36.0),
                along: right.0 - left.0,
                across: left.1 + right.1 + middle.1 * 4.0,
            };
            (left, middle) = (middle, right);
            sample
        })
    }

    #[inline(always)]
    fn across_crease(row: &[Vec3A], beside: &[Vec3A], index: usize) -> Vec3A {
        let rung = |index: usize| beside[index] - row[index];
        rung(index) + rung(index + 2) + rung(index + 1) * 4.0
    }

    #[inline(always)]
    fn refine_spoke(centre: Vec3A, spokes: [Vec3A; 3], diagonals: [Vec3A; 2]) -> Vec3A {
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
