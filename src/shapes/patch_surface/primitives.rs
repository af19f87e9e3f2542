use std::f32::consts::FRAC_1_SQRT_2;

use bevy::prelude::*;

use super::PatchSurface;
use crate::geometry::patch::PatchBasis;

/// The control points of the unit circle, counter-clockwise from +X. Every second has weight √½.
const CIRCLE: [Vec2; 9] = [
    vec2(1.0, 0.0),
    vec2(1.0, 1.0),
    vec2(0.0, 1.0),
    vec2(-1.0, 1.0),
    vec2(-1.0, 0.0),
    vec2(-1.0, -1.0),
    vec2(0.0, -1.0),
    vec2(1.0, -1.0),
    vec2(1.0, 0.0),
];

/// Exact rational shapes about the origin, with Y as their axis. u runs round it from 0 to 4.
impl PatchSurface {
    /// A sphere.
    pub fn sphere(radius: f32) -> Self {
        Self::ellipsoid(Vec3::splat(radius))
    }

    /// An ellipsoid with these radii.
    pub fn ellipsoid(radii: Vec3) -> Self {
        let meridian: Vec<Vec2> = CIRCLE[..5].iter().map(|point| vec2(point.y, -point.x)).collect();
        let mut ellipsoid = Self::from_iter([revolved(&meridian)]);
        ellipsoid.points.iter_mut().for_each(|point| *point *= radii);
        ellipsoid
    }

    /// A closed cylinder, as three patches: the bottom, the side and the top.
    pub fn cylinder(radius: f32, height: f32) -> Self {
        let top = height / 2.0;
        [vec2(0.0, -top), vec2(radius, -top), vec2(radius, top), vec2(0.0, top)].windows(2).map(revolved).collect()
    }

    /// A closed cone with its tip up, as two patches: the bottom and the side.
    pub fn cone(radius: f32, height: f32) -> Self {
        let top = height / 2.0;
        [vec2(0.0, -top), vec2(radius, -top), vec2(0.0, top)].windows(2).map(revolved).collect()
    }

    /// A tube of `minor_radius` round a circle of `major_radius`.
    pub fn torus(major_radius: f32, minor_radius: f32) -> Self {
        Self::from_iter([revolved(&CIRCLE.map(|point| point * minor_radius + Vec2::X * major_radius))])
    }
}

/// Turns a profile of (radius, y) about the Y axis. The profile is a line or some quarter circles.
fn revolved(profile: &[Vec2]) -> PatchSurface {
    let is_line = profile.len() == 2;
    let arc_weight = |index: usize| if index % 2 == 1 { FRAC_1_SQRT_2 } else { 1.0 };
    let row_weights = (0..profile.len()).map(|row| if is_line { 1.0 } else { arc_weight(row) });
    let weights = row_weights.flat_map(|row| (0..CIRCLE.len()).map(move |column| row * arc_weight(column)));
    let net = profile.iter().map(|point| CIRCLE.map(|way| vec3(way.x * point.x, point.y, -way.y * point.x) + 0.0));
    let v = if is_line { PatchBasis::Bezier } else { arcs(profile.len() / 2) };
    PatchSurface::tensor(net, arcs(4), v).with_weights(weights)
}

/// Quadratic Bézier spans end to end.
fn arcs(count: usize) -> PatchBasis {
    let doubled = (0..=count).flat_map(|knot| [knot as f64; 2]);
    PatchBasis::nurbs(2, [0.0].into_iter().chain(doubled).chain([count as f64]))
}
