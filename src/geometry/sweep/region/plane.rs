use bevy::math::{DVec2, DVec3};

use super::Chain;

/// The directions of a plane.
#[derive(Clone, Copy)]
pub(in super::super) struct Plane {
    right: DVec3,
    up: DVec3,
    pub normal: DVec3,
}

impl Plane {
    pub(in super::super) const XY: Self = Self { right: DVec3::X, up: DVec3::Y, normal: DVec3::Z };

    /// The plane that the chains lie in or near, looking along the nearest positive axis.
    pub(in super::super) fn fit(chains: &[Chain]) -> Self {
        let edges = || chains.iter().flat_map(|chain| &chain.edges);
        let centre = edges().flatten().map(|end| end.position).sum::<DVec3>() / (2 * edges().count()) as f64;
        let areas = || edges().map(|[start, end]| (start.position - centre).cross(end.position - centre));
        let largest = areas().max_by(|a, b| a.length_squared().total_cmp(&b.length_squared())).unwrap_or_default();
        // Turned to agree first, or the two halves of a figure of eight would cancel.
        let sum: DVec3 = areas().map(|area| area * area.dot(largest).signum()).sum();
        let Some(normal) = sum.try_normalize() else { return Self::XY };

        let axis = normal.abs().max_position();
        let normal = normal * normal[axis].signum();
        let right = if axis == 0 { DVec3::NEG_Z } else { DVec3::X }.reject_from_normalized(normal).normalize();
        Self { right, up: normal.cross(right), normal }
    }

    pub(super) fn project(&self, point: DVec3) -> DVec2 {
        DVec2::new(point.dot(self.right), point.dot(self.up))
    }
}
