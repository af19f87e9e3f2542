use std::ops::{Add, AddAssign};

use bevy::math::{DMat3, DVec3};

/// A weighted sum of squared distances to planes: xᵀ·`square`·x − 2·`linear`·x + `constant`.
#[derive(Clone, Copy)]
pub(super) struct Quadric {
    square: DMat3,
    linear: DVec3,
    constant: f64,
    weight: f64,
}

impl Quadric {
    pub(super) const ZERO: Self = Self { square: DMat3::ZERO, linear: DVec3::ZERO, constant: 0.0, weight: 0.0 };

    /// `normal` has length 1 or 0.
    pub(super) fn plane(point: DVec3, normal: DVec3, weight: f64) -> Self {
        let (offset, scaled) = (normal.dot(point), normal * weight);
        let square = DMat3::from_cols(scaled * normal.x, scaled * normal.y, scaled * normal.z);
        Self { square, linear: scaled * offset, constant: weight * offset * offset, weight }
    }

    /// The root of the mean squared distance to the planes.
    pub(super) fn distance(&self, point: DVec3) -> f64 {
        let sum = point.dot(self.square * point - 2.0 * self.linear) + self.constant;
        if sum > 0.0 { (sum / self.weight).sqrt() } else { 0.0 }
    }

    /// The point of least distance. Along a ridge or a plane, where many tie, the nearest to `start`.
    pub(super) fn minimum_near(&self, start: DVec3) -> DVec3 {
        let (square, linear) = (self.square * self.weight.recip(), self.linear / self.weight);
        let inverse = (square + DMat3::IDENTITY * 1e-4).inverse();
        let minimum = (0..3).fold(start, |point, _| point + inverse * (linear - square * point));
        if minimum.is_finite() { minimum } else { start }
    }
}

impl Add for Quadric {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}

impl AddAssign for Quadric {
    fn add_assign(&mut self, other: Self) {
        self.square += other.square;
        self.linear += other.linear;
        self.constant += other.constant;
        self.weight += other.weight;
    }
}
