//! What the shapes that keep a plain list of points have in common.

use bevy::{math::bounding::Aabb3d, prelude::*};

use crate::geometry::{ShapeError, require_finite};

pub(super) fn bounds(points: &[Vec3]) -> Result<Option<Aabb3d>, ShapeError> {
    require_finite("point", points)?;
    Ok((!points.is_empty()).then(|| Aabb3d::from_point_cloud(Isometry3d::IDENTITY, points.iter().copied())))
}

pub(super) fn place(points: &mut [Vec3], moves: &[(usize, Vec3)]) {
    for &(index, position) in moves {
        if let Some(point) = points.get_mut(index) {
            *point = position;
        }
    }
}

/// In the plane through the origin with this normal.
pub(super) fn reflect(points: &mut [Vec3], normal: Dir3) {
    points.iter_mut().for_each(|point| *point = point.reflect(*normal));
}
