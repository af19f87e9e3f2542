//! Point clouds: drawing, sampling, normals and reconstruction.

mod beads;
mod neighbours;
mod normals;
mod plane_blend;
mod reconstruct;
mod sampling;
#[cfg(test)]
mod tests;
mod trim;

pub(crate) use beads::BeadPlan;
use bevy::math::{Vec3, Vec4};
pub(crate) use normals::estimate_normals;
pub(crate) use reconstruct::reconstruct;
pub(crate) use sampling::sample_evenly;

use super::{Limits, Magnitude, ShapeError, require_all_finite, require_finite, require_length, require_none_or};

/// The data of a point cloud.
#[derive(Clone, Copy)]
pub(crate) struct Cloud<'a> {
    pub points: &'a [Vec3],
    /// One for each point, or none. They may have any length, and zero means unknown.
    pub normals: &'a [Vec3],
    /// Linear RGBA for each point, or none.
    pub colors: &'a [[f32; 4]],
    pub point_size: f32,
}

impl Cloud<'_> {
    pub(crate) fn validate(&self, limits: &Limits) -> Result<(), ShapeError> {
        limits.check_points("points", self.points.len() as u64)?;
        require_none_or("normals", self.points.len(), self.normals.len())?;
        require_none_or("colours", self.points.len(), self.colors.len())?;
        require_points(self.points)?;
        require_finite("normal", self.normals)?;
        require_all_finite("colour", self.colors.iter().map(|&color| Vec4::from(color).is_finite()))?;
        require_length("the point size", self.point_size)
    }
}

fn require_points(points: &[Vec3]) -> Result<(), ShapeError> {
    Magnitude::SQUARED.require_each("point", points.iter().enumerate())
}
