//! Boxes along the axes, as their least and greatest corners.

use bevy::math::{DVec3, Vec3};

/// The box round some points.
#[inline]
pub(crate) fn bounds_of(points: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
    points.fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[min, max], point| [min.min(point), max.max(point)])
}

/// The length of the diagonal of the box round some points.
pub(crate) fn diagonal(points: &[Vec3]) -> f64 {
    let corner = |pick: fn(Vec3, Vec3) -> Vec3| points.iter().copied().reduce(pick).unwrap_or_default().as_dvec3();
    corner(Vec3::min).distance(corner(Vec3::max))
}

/// The largest coordinate in a box, whatever its sign.
#[inline]
pub(crate) fn largest_coordinate([min, max]: [DVec3; 2]) -> f64 {
    min.abs().max(max.abs()).max_element()
}

/// The distances at which a ray enters and leaves a box, unless it misses.
#[inline]
pub(crate) fn ray_through_box(origin: DVec3, direction: DVec3, [min, max]: [DVec3; 2]) -> Option<[f64; 2]> {
    let (mut entry, mut exit) = (0.0_f64, f64::INFINITY);
    for axis in 0..3 {
        if direction[axis] != 0.0 {
            let [first, second] = [min, max].map(|corner| (corner[axis] - origin[axis]) / direction[axis]);
            (entry, exit) = (entry.max(first.min(second)), exit.min(first.max(second)));
        } else if !(min[axis]..=max[axis]).contains(&origin[axis]) {
            return None;
        }
    }
    (entry <= exit).then_some([entry, exit])
}
