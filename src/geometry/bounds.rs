use bevy::math::{DVec3, Vec3};

/// The least and greatest corners of the box round some points.
#[inline]
pub(crate) fn bounds_of(points: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
    points.fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[min, max], point| [min.min(point), max.max(point)])
}

/// The length of the diagonal of the box round some points.
pub(crate) fn diagonal(points: &[Vec3]) -> f64 {
    let corner = |pick: fn(Vec3, Vec3) -> Vec3| points.iter().copied().reduce(pick).unwrap_or_default().as_dvec3();
    corner(Vec3::min).distance(corner(Vec3::max))
}
