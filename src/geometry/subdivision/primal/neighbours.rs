//! The smooth rules around a point of any valence.

use bevy::math::{Vec2, Vec3A};
use fearless_simd::Simd;

use super::{
    rules::{Rules, Weights},
    writer::unit_normals,
};
use crate::geometry::{LANES, Vec3x8, subdivision::output::fan_normal};

/// A point and its neighbours at one level, counter-clockwise.
pub(super) struct Neighbours<'a, S: Simd> {
    pub centre: Vec3x8<S>,
    pub spokes: &'a [Vec3x8<S>],
    /// The one after each spoke. Unused among triangles.
    pub diagonals: &'a [Vec3x8<S>],
}

impl<S: Simd> Neighbours<'_, S> {
    /// How far a smooth rule moves the centre.
    #[inline(always)]
    pub(super) fn pull<R: Rules>(&self, weights: Weights<f32>) -> Vec3x8<S> {
        let pull = self.sum_of_offsets(self.spokes) * weights.spoke;
        if R::HAS_DIAGONALS { pull + self.sum_of_offsets(self.diagonals) * weights.diagonal } else { pull }
    }

    #[inline(always)]
    fn sum_of_offsets(&self, points: &[Vec3x8<S>]) -> Vec3x8<S> {
        let mut sum = Vec3x8::zero(self.centre.x.simd);
        for &point in points {
            sum = sum + (point - self.centre);
        }
        sum
    }

    /// The normal of the tangent plane that `tangents` make of the spokes from `first` on.
    #[inline(always)]
    pub(super) fn normal<R: Rules>(&self, tangents: &[Weights<Vec2>], first: usize, face_count: usize) -> Vec3x8<S> {
        let [mut along, mut across] = [Vec3x8::zero(self.centre.x.simd); 2];
        for (index, weights) in (first..).zip(tangents) {
            let index = if index == self.spokes.len() { 0 } else { index };
            let spoke = self.spokes[index] - self.centre;
            along = along + spoke * weights.spoke.x;
            across = across + spoke * weights.spoke.y;
            if R::HAS_DIAGONALS {
                let diagonal = self.diagonals[index] - self.centre;
                along = along + diagonal * weights.diagonal.x;
                across = across + diagonal * weights.diagonal.y;
            }
        }
        unit_normals(along, across, |lane| self.mean_normal::<R>(lane, first, face_count))
    }

    /// The normal of some faces, which at a corner have no tangent plane in common.
    pub(super) fn corner_normal<R: Rules>(&self, first: usize, face_count: usize) -> Vec3x8<S> {
        let mut normals = self.centre;
        for lane in 0..LANES {
            let tip = |spoke: usize| self.spokes[spoke % self.spokes.len()].lane(lane);
            let side = |spoke: usize| (tip(spoke) - self.centre.lane(lane)).normalize_or_zero();
            // The sides of a single face do span its tangent plane, unless they are nearly in line.
            let cross = if face_count == 1 { side(first).cross(side(first + 1)) } else { Vec3A::ZERO };
            let spans_plane = cross.length_squared() > 1e-4;
            let normal = if spans_plane { cross.normalize() } else { self.mean_normal::<R>(lane, first, face_count) };
            normals.set_lane(lane, normal);
        }
        normals
    }

    fn mean_normal<R: Rules>(&self, lane: usize, first: usize, face_count: usize) -> Vec3A {
        let faces = (first..first + face_count).flat_map(|face| [&self.spokes[face], &self.diagonals[face]]);
        let outline = faces.step_by(1 + R::TAPER).chain([&self.spokes[(first + face_count) % self.spokes.len()]]);
        fan_normal(self.centre.lane(lane), outline.map(|point| point.lane(lane)))
    }
}
