//! Patches that pass through given points or curves.

use std::iter::repeat_n;

use bevy::math::{DVec3, DVec4, Vec2, Vec3};

use super::{Patch, PatchBasis, PatchKind, PatchSet};
use crate::geometry::{
    Limits, ShapeError,
    curve::{KnotVector, Nurbs, bezier, project, snap},
    require_at_least,
};

impl PatchSet {
    /// A cubic B-spline over the unit square that agrees with `function` once for each control point.
    pub(crate) fn interpolating(spans: [usize; 2], mut function: impl FnMut(Vec2) -> Vec3) -> Self {
        let [u, v] = spans.map(|spans| KnotVector::clamped(3, spans + 3));
        let node = |knots: &KnotVector, point: usize| (knots.greville(point) / knots.domain().end()) as f32;
        let (columns, rows) = (u.point_count(), v.point_count());
        let places = (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)));
        let mut net: Vec<DVec3> =
            places.map(|(column, row)| function(Vec2::new(node(&u, column), node(&v, row))).as_dvec3()).collect();
        interpolate(&u, &mut net, [1, columns]);
        interpolate(&v, &mut net, [columns, 1]);
        let bases =
            [&u, &v].map(|knots| PatchBasis::nurbs(3, knots.knots().iter().map(|knot| knot / knots.domain().end())));
        let patch = Patch::new(PatchKind::tensor([columns, rows], bases), 0..net.len() as u32);
        Self { points: net.iter().map(|point| point.as_vec3()).collect(), patches: vec![patch] }
    }

    /// A patch whose rows are these clamped curves over common knots from 0 to 1.
    pub(crate) fn loft(mut curves: Vec<Nurbs>) -> Result<Self, ShapeError> {
        require_at_least("curves", 2, curves.len())?;
        let degree = curves.iter().map(|curve| curve.knots.degree()).max().unwrap_or(1);
        for curve in &mut curves {
            while curve.knots.degree() < degree {
                *curve = curve.refined(curve.knots.raised());
            }
        }
        let common = share_knots(&mut curves)?;
        Limits::default().check_points("points", curves.len() as u64 * common.point_count() as u64)?;
        let net: Vec<DVec4> = curves.iter().flat_map(|curve| curve.knots.refine(&curve.points, &common)).collect();
        let bases = [
            PatchBasis::nurbs(degree as u32, common.knots().iter().copied()),
            PatchBasis::CatmullRom { closed: false },
        ];
        let mut patch = Patch::new(PatchKind::tensor([common.point_count(), curves.len()], bases), 0..net.len() as u32);
        if net.iter().any(|point| point.w as f32 != 1.0) {
            patch.weights = net.iter().map(|point| point.w as f32).collect();
        }
        Ok(Self { points: net.into_iter().map(|point| project(point).as_vec3()).collect(), patches: vec![patch] })
    }
}

/// Scales the curves' knots to run from 0 to 1, and returns knots that can hold them all.
fn share_knots(curves: &mut [Nurbs]) -> Result<KnotVector, ShapeError> {
    const SAME: f64 = 1e-9;
    let scaled = |knots: &KnotVector| -> Vec<f64> {
        let (start, end) = knots.domain().into_inner();
        knots.knots().iter().map(|knot| (knot - start) / (end - start)).collect()
    };
    let mut distinct: Vec<f64> = curves.iter().flat_map(|curve| scaled(&curve.knots)).collect();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup_by(|later, earlier| *later - *earlier < SAME);
    let mut repeats = vec![0; distinct.len()];
    let degree = curves[0].knots.degree();
    for curve in curves {
        let knots: Vec<f64> = scaled(&curve.knots).into_iter().map(|knot| snap(&distinct, knot, SAME)).collect();
        for run in knots.chunk_by(|a, b| a == b) {
            let index = distinct.partition_point(|&knot| knot < run[0]).min(distinct.len() - 1);
            repeats[index] = run.len().max(repeats[index]);
        }
        curve.knots = KnotVector::new(degree, knots, curve.points.len())?;
    }
    let knots: Vec<f64> =
        distinct.into_iter().zip(repeats).flat_map(|(knot, repeats)| repeat_n(knot, repeats)).collect();
    let point_count = knots.len() - degree - 1;
    KnotVector::new(degree, knots, point_count)
}

/// Turns values at the Greville abscissae of a cubic into its control points, on every line of a net.
/// `along` is the distance between a line's points, and `across` that between lines.
///
/// The matrix is banded and totally positive, so elimination needs no pivots.
fn interpolate(knots: &KnotVector, net: &mut [DVec3], [along, across]: [usize; 2]) {
    const REACH: usize = 3;
    let count = knots.point_count();
    let band_row = |row: usize| -> [f64; 2 * REACH + 1] {
        let (node, span) = (knots.greville(row), knots.span_at(knots.greville(row)));
        let basis = |offset: usize| knots.bezier_points(span, |point| f64::from(point + REACH == row + offset));
        std::array::from_fn(|offset| bezier::evaluate(&basis(offset), node - knots.knots()[span]))
    };
    let mut band: Vec<_> = (0..count).map(band_row).collect();
    let lines = (0..net.len() / count).map(|line| line * across);
    for pivot in 0..count {
        for below in 1..=REACH.min(count - 1 - pivot) {
            let factor = band[pivot + below][REACH - below] / band[pivot][REACH];
            for offset in 0..=REACH {
                band[pivot + below][REACH - below + offset] -= factor * band[pivot][REACH + offset];
            }
            lines.clone().for_each(|line| net[line + (pivot + below) * along] -= net[line + pivot * along] * factor);
        }
    }
    for pivot in (0..count).rev() {
        for point in lines.clone().map(|line| line + pivot * along) {
            let known = (1..=REACH.min(count - 1 - pivot))
                .map(|offset| net[point + offset * along] * band[pivot][REACH + offset]);
            net[point] = (net[point] - known.sum::<DVec3>()) / band[pivot][REACH];
        }
    }
}
