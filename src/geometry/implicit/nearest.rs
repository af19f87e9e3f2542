//! The point of an implicit surface that is nearest to another.

use bevy::math::Vec3;

use super::{Field, Program, Region};

/// Slides the nearest of some points of the surface along it, for as long as that brings it nearer.
pub(crate) fn nearest_point(program: &Program, seeds: &[Vec3], clip: Option<Region>, target: Vec3) -> Option<Vec3> {
    let distance = |point: Vec3| point.as_dvec3().distance_squared(target.as_dvec3());
    let mut nearest = seeds.iter().copied().min_by(|&first, &second| distance(first).total_cmp(&distance(second)))?;
    let clip = clip.unwrap_or(Region::EVERYWHERE);
    let mut stride = 1.0;
    for _ in 0..100 {
        let normal = program.sample(nearest).gradient.normalize_or_zero();
        let along = (target - nearest).reject_from_normalized(normal);
        let moved = project(program, nearest + along * stride);
        match moved.filter(|&moved| clip.contains(moved) && distance(moved) < distance(nearest)) {
            Some(moved) => (nearest, stride) = (moved, stride * 1.25),
            None => stride /= 2.0,
        }
    }
    Some(nearest)
}

/// Newton's method along the gradient, until it is down to the rounding.
fn project(program: &Program, mut point: Vec3) -> Option<Vec3> {
    let start = point;
    for _ in 0..16 {
        let sample = program.sample(point);
        let step = sample.gradient * (sample.value / sample.gradient.length_squared());
        point -= step;
        if step.length() <= 1e-5 * point.length().max(start.length()) {
            return Some(point);
        }
    }
    None
}
