//! The surface that a cloud's points lie on.

use bevy::math::Vec3;

use super::{
    Cloud,
    neighbours::Neighbourhoods,
    normals::oriented_normals,
    plane_blend::{Plane, PlaneBlend},
    trim::trim,
};
use crate::geometry::{
    BuildContext, Detail, MeshData, ShapeError,
    implicit::{Grid, Region, Settings, mesh_field},
    require_that,
};

/// How far a point reaches, in distances to its farthest neighbour: enough to span the gaps in random samples.
const REACH: f32 = 1.7;

/// The least reach in cells, so that every corner of a cell on the surface has a value.
const REACH_IN_CELLS: f32 = 3.0;

/// A point is noise if its neighbours are this many times as far from it as theirs are from them.
const OUTLIER: f32 = 2.5;

/// No point reaches more than this many times as far as the usual one, which bounds the work.
const WIDEST: f32 = 6.0;

pub(crate) fn reconstruct(cloud: Cloud, smoothing: f32, context: &BuildContext) -> Result<MeshData, ShapeError> {
    cloud.validate(&context.limits)?;
    require_that("the smoothing", smoothing, (1.0..=8.0).contains(&smoothing), "from 1 to 8")?;
    let near = Neighbourhoods::new(cloud.points, context)?;
    let normals = match given_normals(cloud, &near) {
        Some(normals) => normals,
        None => oriented_normals(&near, context)?,
    };
    let radii: Vec<f32> = (0..near.points.len()).map(|index| near.radius(index)).collect();
    let usual_reach = REACH * smoothing * median(radii.clone());
    let is_sound = |&index: &usize| {
        let around = median(near.of(index).map(|neighbour| radii[neighbour]).collect());
        normals[index] != Vec3::ZERO && radii[index] <= OUTLIER * around
    };
    let sound: Vec<usize> = (0..radii.len()).filter(is_sound).collect();
    let region = Region::around(&sound.iter().map(|&index| near.points[index]).collect::<Vec<_>>());
    let no_surface = || {
        let count = cloud.points.len();
        ShapeError::other(format!(
            "no surface passes through its {count} points: they are too sparse, or their normals disagree"
        ))
    };
    if region.is_empty() {
        return Err(no_surface());
    }

    let cell = match context.detail {
        Detail::Steps(steps) => region.extent() / steps.max(1) as f32,
        _ => (usual_reach / 3.5).min(region.extent() / 32.0),
    };
    let reach = |index: usize| {
        (REACH * smoothing * radii[index]).clamp(usual_reach / WIDEST, usual_reach * WIDEST).max(REACH_IN_CELLS * cell)
    };
    let plane = |index: usize| {
        let reach = reach(index);
        // A blend of tangent planes lies outside a curved surface, by curvature·reach²/12 for these weights.
        let bulge = (curvature(&near, &normals, index) * reach / 12.0).clamp(-0.15, 0.15) * reach;
        Plane { point: near.points[index] - normals[index] * bulge, normal: normals[index], falloff: reach.powi(-2) }
    };
    let field = PlaneBlend(sound.into_iter().map(plane).collect());
    let region = region.grown(Vec3::splat((WIDEST * usual_reach).max(REACH_IN_CELLS * cell) * 1.15));
    let tolerance = if let Detail::Tolerance(tolerance) = context.detail { Some(tolerance) } else { None };
    let settings = Settings { grid: Grid::endless(region, cell)?, tolerance, creases: false };
    let mut mesh = mesh_field(&field, region, settings, context)?;
    let nearest: Vec<usize> = mesh.positions.iter().map(|&position| near.nearest(position)).collect();
    if !cloud.colors.is_empty() {
        mesh.colors = nearest.iter().map(|&index| cloud.colors[near.originals[index] as usize].into()).collect();
    }
    let remoteness = |(position, index): (&Vec3, usize)| position.distance(near.points[index]) * REACH / reach(index);
    let remoteness: Vec<f32> = mesh.positions.iter().zip(nearest).map(remoteness).collect();
    trim(&mut mesh, &remoteness);
    if mesh.indices.is_empty() {
        return Err(no_surface());
    }
    Ok(mesh)
}

/// The cloud's own normals at unit length, unless it has none that are known.
fn given_normals(cloud: Cloud, near: &Neighbourhoods) -> Option<Vec<Vec3>> {
    if cloud.normals.is_empty() {
        return None;
    }
    // Repeated points are the corners of flat faces, and the surface there faces their mean.
    let mut sums = vec![Vec3::ZERO; near.points.len()];
    for (&index, normal) in near.merged.iter().zip(cloud.normals) {
        sums[index as usize] += normal.normalize_or_zero();
    }
    let normals: Vec<Vec3> = sums.into_iter().map(Vec3::normalize_or_zero).collect();
    normals.iter().any(|&normal| normal != Vec3::ZERO).then_some(normals)
}

fn median(mut values: Vec<f32>) -> f32 {
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f32::total_cmp).1
}

/// The mean curvature at a point, from how its neighbours' normals spread.
fn curvature(near: &Neighbourhoods, normals: &[Vec3], index: usize) -> f32 {
    let (mut turn, mut spread) = (0.0, f32::MIN_POSITIVE);
    for neighbour in near.of(index).filter(|&neighbour| normals[neighbour].dot(normals[index]) > 0.0) {
        let step = near.points[neighbour] - near.points[index];
        turn += step.dot(normals[neighbour] - normals[index]);
        spread += step.length_squared();
    }
    turn / spread
}
