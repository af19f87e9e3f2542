//! The vertices of one ring.

use bevy::math::{DVec3, Vec2, Vec3, Vec3A, Vec4};

use super::strip::{Joint, Strip};
use crate::geometry::sweep::{
    profile::ProfilePoint,
    rail::{Frame, Rates},
};

/// A frame in the form in which a profile's points are put through it.
pub(super) struct Ring {
    centre: Vec3A,
    /// Where the profile's axes go: scaled, and slanted at a mitre.
    axes: [Vec3A; 2],
    /// The same, square and of unit length.
    normal_axes: [Vec3A; 2],
    pub tangent: Vec3A,
    pub color: Vec4,
    /// The frame's rates of change, for a profile of unit size.
    curvature: Vec2,
    twist: f32,
    growth: f32,
}

impl Ring {
    fn new(frame: &Frame, rates: Rates) -> Self {
        // A negative scale is half a turn.
        let (sign, size) = (frame.scale.signum(), frame.scale.abs());
        Self {
            centre: narrow(frame.position),
            axes: frame.axes().map(narrow),
            normal_axes: [frame.right() * sign, frame.up * sign].map(narrow),
            tangent: narrow(frame.tangent),
            color: frame.color,
            curvature: (rates.curvature * frame.scale).as_vec2(),
            twist: (rates.twist * size) as f32,
            growth: (rates.scale * sign) as f32,
        }
    }

    #[inline]
    pub(super) fn position(&self, point: Vec2) -> Vec3 {
        (self.centre + self.axes[0] * point.x + self.axes[1] * point.y).into()
    }

    /// The normal of the true surface, which leans along the path where the profile grows or twists.
    #[inline]
    fn normal(&self, &ProfilePoint { position, normal, .. }: &ProfilePoint) -> Vec3 {
        let across = self.normal_axes[0] * normal.x + self.normal_axes[1] * normal.y;
        let outward_speed = self.growth * normal.dot(position) + self.twist * normal.perp_dot(position);
        // Inside a bend tighter than the profile the surface runs backward, and has no sound normal.
        let forward_speed = (1.0 - self.curvature.dot(position)).max(0.05);
        (across * forward_speed - self.tangent * outward_speed).normalize_or(across).into()
    }

    pub(super) fn write(&self, points: &[ProfilePoint], positions: &mut [Vec3], normals: &mut [Vec3]) {
        for ((point, position), normal) in points.iter().zip(positions).zip(normals) {
            *position = self.position(point.position);
            *normal = self.normal(point);
        }
    }
}

impl Strip {
    pub(super) fn ring(&self, index: usize, station: usize) -> Ring {
        let piece = &self.pieces[index];
        let next = self.next(index).filter(|_| station == piece.bands());
        if let Some(next) = next.filter(|_| piece.joint == Joint::Smooth) {
            return self.ring(next, 0);
        }
        let t = piece.stations[station].t;
        let frame = self.rail.frame(piece.section, t);
        let mut ring = Ring::new(&frame, self.rail.rates(piece.section, t, &frame));

        let previous = self.previous(index).filter(|_| station == 0);
        let corner = previous.map(|previous| [previous, index]).or(next.map(|next| [index, next]));
        if let Some([before, after]) = corner.filter(|&[before, _]| self.pieces[before].joint == Joint::Mitre) {
            // Both rings of a mitre come from the same sums, so they meet exactly.
            let (arriving, leaving) = (self.end_frame(before, 1), self.end_frame(after, 0));
            let between = arriving.tangent + leaving.tangent;
            let slanted = |frame: &Frame| {
                frame.axes().map(|axis| axis - frame.tangent * (axis.dot(between) / frame.tangent.dot(between)))
            };
            let (first, second) = (slanted(&arriving), slanted(&leaving));
            ring.centre = narrow(leaving.position);
            ring.axes = [0, 1].map(|axis| narrow(first[axis].midpoint(second[axis])));
            if self.rail.has_soft_corners {
                let sums = [arriving.right() + leaving.right(), arriving.up + leaving.up];
                ring.normal_axes = sums.map(|sum| narrow(sum.normalize() * frame.scale.signum()));
            }
        }
        ring
    }
}

fn narrow(vector: DVec3) -> Vec3A {
    vector.as_vec3().into()
}
