//! Normals from planes fitted to neighbours, oriented along a minimum spanning tree, after Hoppe and
//! others, "Surface Reconstruction from Unorganized Points" (1992).

use std::{cmp::Reverse, collections::BinaryHeap};

use bevy::math::{DMat3, DVec3, Vec3};

use super::neighbours::Neighbourhoods;
use crate::geometry::{BuildContext, ShapeError};

/// A unit normal for each point.
pub(crate) fn estimate_normals(points: &[Vec3], context: &BuildContext) -> Result<Vec<Vec3>, ShapeError> {
    let cloud = Neighbourhoods::new(points, context)?;
    let normals = oriented_normals(&cloud, context)?;
    Ok(cloud.merged.iter().map(|&index| normals[index as usize]).collect())
}

pub(super) fn oriented_normals(cloud: &Neighbourhoods, context: &BuildContext) -> Result<Vec<Vec3>, ShapeError> {
    let mut normals: Vec<Vec3> = (0..cloud.points.len()).map(|index| fitted_normal(cloud, index)).collect();
    // Links go both ways, or a point that is nobody's neighbour could not be reached.
    let mut neighbour_of = vec![Vec::new(); normals.len()];
    for index in 0..normals.len() {
        let one_way = cloud.of(index).filter(|&neighbour| cloud.of(neighbour).all(|other| other != index));
        one_way.for_each(|neighbour| neighbour_of[neighbour].push(index));
    }

    let mut is_reached = vec![false; normals.len()];
    let mut least_doubt = vec![f32::INFINITY; normals.len()];
    for seed in 0..normals.len() {
        if is_reached[seed] {
            continue;
        }
        let mut part = Vec::new();
        let mut frontier = BinaryHeap::from([Reverse((0, seed, false))]);
        while let Some(Reverse((_, index, is_reversed))) = frontier.pop() {
            if std::mem::replace(&mut is_reached[index], true) {
                continue;
            }
            context.cancellation.check()?;
            part.push(index);
            if is_reversed {
                normals[index] = -normals[index];
            }
            for next in cloud.of(index).chain(neighbour_of[index].iter().copied()).filter(|&next| !is_reached[next]) {
                let (doubt, is_reversed) =
                    compare([normals[index], normals[next]], cloud.points[next] - cloud.points[index]);
                if doubt < least_doubt[next] {
                    least_doubt[next] = doubt;
                    // Floats that are not negative sort as their bits do.
                    frontier.push(Reverse((doubt.to_bits(), next, is_reversed)));
                }
            }
        }
        if faces_inward(cloud, &normals, &part) {
            part.into_iter().for_each(|index| normals[index] = -normals[index]);
        }
    }
    Ok(normals)
}

/// How doubtful it is to carry an orientation over this step, and whether the second normal is reversed.
fn compare([from, to]: [Vec3; 2], step: Vec3) -> (f32, bool) {
    let step = step.normalize_or_zero();
    // A step out of either plane may be a jump to the other side of a thin wall.
    let doubt = (1.0 - from.dot(to).abs()).max(0.0) + from.dot(step).abs() + to.dot(step).abs();
    // Along an arc the normals at the ends are mirror images, however sharply it turns.
    (doubt, from.reflect(step).dot(to) < 0.0)
}

/// Whether the normals enclose a negative volume or, on a sheet such as terrain, point down.
fn faces_inward(cloud: &Neighbourhoods, normals: &[Vec3], part: &[usize]) -> bool {
    let center = part.iter().map(|&index| cloud.points[index].as_dvec3()).sum::<DVec3>() / part.len() as f64;
    let (mut volume, mut size, mut facing) = (0.0, 0.0, DVec3::ZERO);
    for &index in part {
        // Outliers would count for too much if each point stood for the area around it.
        let (offset, normal) = (cloud.points[index].as_dvec3() - center, normals[index].as_dvec3());
        let spacing = cloud.of(index).map(|neighbour| cloud.radius(neighbour)).fold(f32::INFINITY, f32::min);
        let area = f64::from(spacing).powi(2);
        volume += area * normal.dot(offset);
        size += area * offset.length();
        facing += area * normal;
    }
    let is_sheet = volume.abs() < 0.25 * size && is_mostly_one_way(normals, part);
    if is_sheet { facing.dot(DVec3::new(0.01, 1.0, 0.1)) < 0.0 } else { volume < 0.0 }
}

fn is_mostly_one_way(normals: &[Vec3], part: &[usize]) -> bool {
    part.iter().map(|&index| normals[index].as_dvec3()).sum::<DVec3>().length() > 0.6 * part.len() as f64
}

/// The direction in which a point's neighbours spread least.
fn fitted_normal(cloud: &Neighbourhoods, index: usize) -> Vec3 {
    let offsets = || cloud.of(index).chain([index]).map(|other| (cloud.points[other] - cloud.points[index]).as_dvec3());
    let mean = offsets().sum::<DVec3>() / offsets().count() as f64;
    let square = |offset: DVec3| DMat3::from_cols(offset * offset.x, offset * offset.y, offset * offset.z);
    let DMat3 { x_axis, y_axis, z_axis } = offsets().map(|offset| square(offset - mean)).sum();
    // The adjugate has the least eigenvector as its greatest, which repeated squaring singles out.
    let mut power = DMat3::from_cols(y_axis.cross(z_axis), z_axis.cross(x_axis), x_axis.cross(y_axis));
    for _ in 0..6 {
        power /= power.diagonal().element_sum();
        power *= power;
    }
    power.col(power.diagonal().max_position()).try_normalize().map_or(Vec3::Y, |normal| normal.as_vec3())
}
