use bevy::{math::Affine3A, prelude::*};

use crate::formats::FileError;

/// OBJ has no transforms, so they are applied in writing. The identity changes no bit.
pub(super) struct Placement(Option<(Affine3A, Mat3)>);

impl Placement {
    pub(super) fn new(transform: &Transform) -> Self {
        // Proportional to the inverse transpose, and finite also where a scale is 0.
        let scale = transform.scale;
        let cofactors = scale.yzx() * scale.zxy() * scale.element_product().signum();
        let for_normals = Mat3::from_quat(transform.rotation) * Mat3::from_diagonal(cofactors);
        Self((*transform != Transform::IDENTITY).then(|| (transform.compute_affine(), for_normals)))
    }

    pub(super) fn point(&self, point: impl Into<Vec3>) -> Result<[f32; 3], FileError> {
        let point = point.into();
        let placed = self.0.map_or(point, |(affine, _)| affine.transform_point3(point));
        placed.is_finite().then_some(placed.into()).ok_or_else(|| FileError::new("a transformed point is not finite"))
    }

    pub(super) fn normal(&self, normal: impl Into<Vec3>) -> [f32; 3] {
        let normal = normal.into();
        self.0.map_or(normal, |(_, for_normals)| (for_normals * normal).normalize_or(normal)).into()
    }

    /// Whether faces must be wound the other way to keep facing outward.
    pub(super) fn mirrors(&self) -> bool {
        self.0.is_some_and(|(affine, _)| affine.matrix3.determinant() < 0.0)
    }
}
