use bevy::math::{Vec3, bounding::Aabb3d};

/// A box along the axes, which may be empty or endless.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Region {
    pub min: Vec3,
    pub max: Vec3,
}

impl Region {
    pub(crate) const NOWHERE: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };
    pub(crate) const EVERYWHERE: Self = Self { min: Vec3::NEG_INFINITY, max: Vec3::INFINITY };

    pub(crate) fn centered(center: Vec3, half_size: Vec3) -> Self {
        Self { min: center - half_size, max: center + half_size }
    }

    pub(crate) fn around(points: &[Vec3]) -> Self {
        points.iter().fold(Self::NOWHERE, |region, &point| region.hull(Self { min: point, max: point }))
    }

    pub(crate) fn hull(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub(crate) fn overlap(self, other: Self) -> Self {
        let overlap = Self { min: self.min.max(other.min), max: self.max.min(other.max) };
        if overlap.is_empty() { Self::NOWHERE } else { overlap }
    }

    pub(crate) fn grown(self, margin: Vec3) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    pub(crate) fn is_finite(self) -> bool {
        self.min.is_finite() && self.max.is_finite()
    }

    pub(crate) fn contains(self, point: Vec3) -> bool {
        point.cmpge(self.min).all() && point.cmple(self.max).all()
    }

    pub(crate) fn center(self) -> Vec3 {
        self.min.midpoint(self.max)
    }

    pub(crate) fn size(self) -> Vec3 {
        self.max - self.min
    }

    /// The length of the longest side.
    pub(crate) fn extent(self) -> f32 {
        self.size().max_element()
    }

    /// The largest coordinate, whatever its sign.
    pub(crate) fn magnitude(self) -> f32 {
        self.min.abs().max(self.max.abs()).max_element()
    }

    /// The squares of the least and the greatest distance from `point` to the box.
    #[inline]
    pub(crate) fn squared_distances(self, point: Vec3) -> [f32; 2] {
        let (below, above) = (self.min - point, point - self.max);
        [below.max(above).max(Vec3::ZERO).length_squared(), below.min(above).length_squared()]
    }
}

impl From<Aabb3d> for Region {
    fn from(aabb: Aabb3d) -> Self {
        Self { min: aabb.min.into(), max: aabb.max.into() }
    }
}

impl From<Region> for Aabb3d {
    fn from(region: Region) -> Self {
        Self { min: region.min.into(), max: region.max.into() }
    }
}
