//! Linear conditions on control points, and the least change that meets them.

use bevy::math::{DVec2, DVec3, Vec3};

use super::{Patch, borders::Bank, net, triangle};

const MOST_ITERATIONS: usize = 2000;

/// A sum of control points, each by its index and its factor.
pub(super) type Combination = Vec<(u32, f64)>;

/// The position at a point of a side, and the derivative along `direction`, as sums of control points.
pub(super) fn combinations(bank: &Bank, patch: &Patch, direction: DVec2) -> [Combination; 2] {
    let terms: Vec<(usize, [f64; 2])> = if bank.grid.is_triangle {
        triangle::basis(bank.grid.axes[0].degree, bank.st, direction).into_iter().enumerate().collect()
    } else {
        let [along_u, along_v] = [0, 1].map(|index| {
            let axis = &bank.grid.axes[index];
            let (span, basis) = (&axis.spans[bank.place.span[index]], net::basis(axis.degree, bank.st[index]));
            let blend = |column: usize, order: usize| -> f64 {
                span.matrix
                    .chunks_exact(span.points.len())
                    .zip(&basis)
                    .map(|(shares, term)| shares[column] * term[order])
                    .sum()
            };
            let term =
                |(column, &point): (usize, &usize)| (point, blend(column, 0), blend(column, 1) * direction[index]);
            span.points.iter().enumerate().map(term).collect::<Vec<_>>()
        });
        let products = along_v.iter().flat_map(|v| along_u.iter().map(move |u| (u, v)));
        products.map(|(u, v)| (patch.slot(u.0, v.0), [u.1 * v.1, u.2 * v.1 + u.1 * v.2])).collect()
    };
    let weighted = terms.iter().map(|&(slot, terms)| {
        (patch.indices[slot], terms.map(|term| term * patch.weights.get(slot).map_or(1.0, |&weight| weight.into())))
    });
    let [weight, weight_slope] = [0, 1].map(|order| weighted.clone().map(|(_, terms)| terms[order]).sum::<f64>());
    [
        weighted.clone().map(|(point, [value, _])| (point, value / weight)).collect(),
        weighted.map(|(point, [value, slope])| (point, (slope - value * weight_slope / weight) / weight)).collect(),
    ]
}

/// Sums of control points that must be zero.
#[derive(Default)]
pub(super) struct Constraints(Vec<Combination>);

impl Constraints {
    /// Demands that these combinations, each times its factor, add up to zero.
    pub(super) fn add(&mut self, parts: &[(&Combination, f64)]) {
        let scaled =
            parts.iter().flat_map(|&(part, factor)| part.iter().map(move |&(point, share)| (point, share * factor)));
        let mut terms: Combination = scaled.collect();
        terms.sort_by_key(|&(point, _)| point);
        let size = terms.iter().map(|(_, share)| share * share).sum::<f64>().sqrt();
        let merged = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().map(|(_, share)| share / size).sum::<f64>()));
        // Shared points cancel, but for the rounding of their weights.
        let row: Combination = merged.filter(|(_, share)| share.abs() > 1e-13).collect();
        if row.iter().any(|(_, share)| share.abs() > 1e-6) {
            self.0.push(row);
        }
    }

    fn apply(&self, value: impl Fn(usize) -> DVec3) -> Vec<DVec3> {
        self.0.iter().map(|row| row.iter().map(|&(point, share)| value(point as usize) * share).sum()).collect()
    }

    /// The least moves of the free points that meet all constraints to within `precision`, if any do.
    ///
    /// It is the method of conjugate gradients for least squares, on x, y and z side by side. A point's
    /// move counts by its share in the constraints, so that a border point carries both handles alike.
    pub(super) fn solve(&self, points: &[Vec3], is_free: impl Fn(usize) -> bool, precision: f64) -> Option<Vec<DVec3>> {
        let mut shares = vec![0.0_f64; points.len()];
        self.0.iter().flatten().for_each(|&(point, share)| shares[point as usize] += share.abs());
        let ease = |(point, share): (usize, f64)| if is_free(point) { share.max(0.01).sqrt().recip() } else { 0.0 };
        let eases: Vec<f64> = shares.into_iter().enumerate().map(ease).collect();
        let downhill = |misses: &[DVec3]| {
            let mut sums = vec![DVec3::ZERO; points.len()];
            for (row, &miss) in self.0.iter().zip(misses) {
                row.iter().for_each(|&(point, share)| sums[point as usize] -= miss * (share * eases[point as usize]));
            }
            sums
        };
        let squared = |values: &[DVec3]| values.iter().map(|&value| value * value).sum::<DVec3>();
        let worst = |misses: &[DVec3]| misses.iter().fold(DVec3::ZERO, |worst, miss| worst.max(miss.abs()));
        let mut moves = vec![DVec3::ZERO; points.len()];
        let mut misses = self.apply(|point| points[point].as_dvec3());
        let mut direction = downhill(&misses);
        let mut steepness = squared(&direction);
        for _ in 0..MOST_ITERATIONS {
            let can_improve = steepness.cmpgt(squared(&misses) * 1e-10);
            let unfinished = worst(&misses).cmpgt(DVec3::splat(precision / 16.0)) & can_improve;
            if !unfinished.any() {
                break;
            }
            let effects = self.apply(|point| direction[point] * eases[point]);
            let step = DVec3::select(unfinished, steepness / squared(&effects), DVec3::ZERO);
            moves.iter_mut().zip(&direction).for_each(|(sum, &direction)| *sum += direction * step);
            misses.iter_mut().zip(effects).for_each(|(miss, effect)| *miss += effect * step);
            let gradient = downhill(&misses);
            let turn = DVec3::select(unfinished, squared(&gradient) / steepness, DVec3::ZERO);
            steepness = squared(&gradient);
            direction
                .iter_mut()
                .zip(gradient)
                .for_each(|(direction, gradient)| *direction = gradient + *direction * turn);
        }
        moves.iter_mut().zip(&eases).for_each(|(step, ease)| *step *= *ease);
        (worst(&misses).max_element() <= precision && moves.iter().all(|step| step.is_finite())).then_some(moves)
    }
}
