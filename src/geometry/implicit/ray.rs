//! Where a ray first meets an implicit surface.

use bevy::math::{DVec3, Ray3d, Vec3};

use super::{Field, Overview, Program, Region, program::Step, quadric::Quadric};
use crate::geometry::ray_through_box;

/// A stretch of the ray is halved this many times, so parts thinner than 1/65,536 of it can be missed.
const HALVINGS: u32 = 16;

/// The same for a function without bounds, of which every piece must be sampled.
const BLIND_HALVINGS: u32 = 11;

/// An endless surface is followed out of its box through this many stretches, each twice the last.
const DOUBLINGS: u32 = 12;

/// The distance along the ray to the first point of the surface, within `clip` if there is one.
pub(crate) fn first_hit(program: &Program, overview: &Overview, clip: Option<Region>, ray: Ray3d) -> Option<f32> {
    if let Some(roots) = closed_form(program, ray) {
        let [enter, leave] = span_within(clip.unwrap_or(Region::EVERYWHERE), ray)?;
        let in_the_box = |distance: &f32| distance.is_finite() && (enter..=leave).contains(distance);
        return roots.into_iter().map(|root| root as f32).filter(in_the_box).reduce(f32::min);
    }
    let halvings = if program.has_range() { HALVINGS } else { BLIND_HALVINGS };
    let region = overview.region;
    if region.is_empty() {
        return None;
    }
    if clip.is_some() {
        return search(program, ray, span_within(region, ray)?, halvings);
    }
    if !overview.is_clipped {
        // Grown, because the surface may lie in the sides of its box.
        return search(program, ray, span_within(region.grown(region.size() / 64.0), ray)?, halvings);
    }
    let first = region.squared_distances(ray.origin)[1].sqrt();
    let end = |stretch: u32| first * ((1 << stretch) - 1) as f32;
    (0..DOUBLINGS).find_map(|stretch| search(program, ray, [end(stretch), end(stretch + 1)], halvings))
}

/// The roots along the ray, if the surface is a single quadric.
fn closed_form(program: &Program, ray: Ray3d) -> Option<[f64; 2]> {
    let (Step::Solid(solid), rest) = program.steps.split_first()? else { return None };
    if !rest.iter().all(|step| matches!(step, Step::Adjust { offset: 0.0, .. })) {
        return None;
    }
    let to_local = |vector: DVec3| solid.orientation.as_dmat3().transpose() * vector / f64::from(solid.scale);
    let origin = to_local(ray.origin.as_dvec3() - solid.center.as_dvec3());
    Some(Quadric::of(&solid.form)?.roots(origin, to_local(ray.direction.as_dvec3())))
}

/// The distances at which the ray enters and leaves a box.
fn span_within(region: Region, ray: Ray3d) -> Option<[f32; 2]> {
    let corners = [region.min.as_dvec3(), region.max.as_dvec3()];
    Some(ray_through_box(ray.origin.as_dvec3(), ray.direction.as_dvec3(), corners)?.map(|distance| distance as f32))
}

/// Halves the stretch, nearer half first, skipping what the bounds on the function rule out.
fn search(program: &Program, ray: Ray3d, [from, to]: [f32; 2], halvings: u32) -> Option<f32> {
    let ends = [ray.get_point(from), ray.get_point(to)];
    if halvings == 0 {
        let [starts_inside, ends_inside] = ends.map(|end| program.value(end) < 0.0);
        let is_before = |distance| (program.value(ray.get_point(distance)) < 0.0) == starts_inside;
        return (starts_inside != ends_inside).then(|| bisect(from, to, is_before));
    }
    let region = Region::around(&ends);
    let region = region.grown(Vec3::splat(4.0 * f32::EPSILON * region.magnitude() + region.extent() / 64.0));
    let program = program.near(region, region)?;
    let middle = from.midpoint(to);
    search(&program, ray, [from, middle], halvings - 1).or_else(|| search(&program, ray, [middle, to], halvings - 1))
}

/// Where `is_before` stops holding, between a number at which it does and one at which it does not.
pub(super) fn bisect(mut before: f32, mut after: f32, is_before: impl Fn(f32) -> bool) -> f32 {
    for _ in 0..f32::MANTISSA_DIGITS {
        let middle = before.midpoint(after);
        *(if is_before(middle) { &mut before } else { &mut after }) = middle;
    }
    before.midpoint(after)
}
