//! The cross-section of a sweep, as the vertices of one ring.

use std::f64::consts::TAU;

use bevy::math::{DVec2, Vec2, Vec3Swizzles};

use super::{
    lines_for_arc,
    outline::{Chain, Outline},
    region::{Plane, Region},
};
use crate::geometry::{BuildContext, Detail, Magnitude, ShapeError, require_positive};

/// With automatic detail, a profile is within this share of its own reach, whatever the path. Two
/// sweeps that meet end to end therefore have the same ring.
pub(super) const AUTOMATIC_SHARE: f64 = 0.01;

#[derive(Clone, Copy)]
pub(crate) enum ProfileShape<'a> {
    /// Sweeps a line.
    Point,
    Circle {
        radius: f32,
    },
    /// With no thickness, only its top.
    Slab {
        width: f32,
        thickness: f32,
    },
    Custom(Outline<'a>),
}

#[derive(Clone, Copy)]
pub(super) struct ProfilePoint {
    pub position: Vec2,
    pub normal: Vec2,
    pub u: f32,
}

#[derive(Default)]
pub(super) struct Profile {
    pub points: Vec<ProfilePoint>,
    /// With the outside on their right. A line has none.
    pub edges: Vec<[u32; 2]>,
    /// The position and UV of each vertex of a cap.
    pub cap_points: Vec<[Vec2; 2]>,
    pub cap_triangles: Vec<[u32; 3]>,
    /// Whether the edges only approximate the shape, and so use up half of a tolerance.
    pub is_curved: bool,
}

impl Profile {
    /// The profile is fine enough to be drawn at up to `largest_scale` times its size.
    pub(super) fn new(shape: ProfileShape, largest_scale: f64, context: &BuildContext) -> Result<Self, ShapeError> {
        let tolerance = |reach: f64| match context.detail {
            Detail::Tolerance(tolerance) => f64::from(tolerance) / 2.0 / largest_scale,
            _ => reach * AUTOMATIC_SHARE,
        };
        let profile = match shape {
            ProfileShape::Point => {
                Self { points: vec![ProfilePoint { position: Vec2::ZERO, normal: Vec2::Y, u: 0.0 }], ..Self::default() }
            }
            ProfileShape::Circle { radius } => {
                require_positive("the radius", radius)?;
                let quarter = match context.detail {
                    Detail::Steps(steps) => steps.into(),
                    _ => lines_for_arc(TAU / 4.0, radius.into(), tolerance(radius.into())),
                };
                context.limits.check_triangles((8.0 * quarter) as u64)?;
                Self::circle(radius, 4 * quarter as u32)
            }
            ProfileShape::Slab { width, thickness } => Self::slab(width, thickness)?,
            ProfileShape::Custom(outline) => {
                let chains = outline.flatten(tolerance(f64::from(outline.size()) / 4.0), context);
                let chains = chains.map_err(|error| ShapeError::other(format!("in the profile, {error}")))?;
                Self::custom(chains, outline, context)?
            }
        };
        Magnitude::SUMMED.require("the size of the profile", profile.reach() * largest_scale.max(1.0))?;
        Ok(profile)
    }

    pub(super) fn is_line(&self) -> bool {
        self.edges.is_empty()
    }

    /// How far the furthest point is from the path.
    pub(super) fn reach(&self) -> f64 {
        self.points.iter().map(|point| point.position.as_dvec2().length()).fold(0.0, f64::max)
    }

    pub(super) fn longest_edge(&self) -> f64 {
        let ends = self.edges.iter().map(|edge| edge.map(|point| self.points[point as usize].position.as_dvec2()));
        ends.map(|[start, end]| start.distance(end)).fold(0.0, f64::max)
    }

    fn circle(radius: f32, sides: u32) -> Self {
        // The seam is underneath.
        let normal = |side: u32| -DVec2::from_angle(TAU * f64::from(side % sides) / f64::from(sides)).perp().as_vec2();
        let point = |side| ProfilePoint {
            position: normal(side) * radius,
            normal: normal(side),
            u: side as f32 / sides as f32,
        };
        Self {
            points: (0..=sides).map(point).collect(),
            edges: (0..sides).map(|side| [side, side + 1]).collect(),
            cap_points: (0..sides)
                .map(normal)
                .map(|normal| [normal * radius, 0.5 + normal * Vec2::new(0.5, -0.5)])
                .collect(),
            cap_triangles: (2..sides).map(|side| [0, side - 1, side]).collect(),
            is_curved: true,
        }
    }

    fn slab(width: f32, thickness: f32) -> Result<Self, ShapeError> {
        require_positive("the width", width)?;
        let mut profile = Self::default();
        let [right, left] = [width / 2.0, -width / 2.0].map(|x| Vec2::new(x, 0.0));
        profile.add_side([right, left], Vec2::Y, [0.0, 1.0]);
        if thickness != 0.0 {
            require_positive("the thickness", thickness)?;
            let [low_right, low_left] = [right, left].map(|corner| corner.with_y(-thickness));
            // The other sides carry on the colours of the top's edges, with or without repeating.
            let inset = (thickness / width).min(1.0);
            profile.add_side([left, low_left], Vec2::NEG_X, [1.0, 1.0 - inset]);
            profile.add_side([low_left, low_right], Vec2::NEG_Y, [0.0, 1.0]);
            profile.add_side([low_right, right], Vec2::X, [inset, 0.0]);
            profile.cap_points = vec![
                [right, Vec2::ZERO],
                [left, Vec2::X],
                [low_left, Vec2::new(1.0, inset)],
                [low_right, Vec2::Y * inset],
            ];
            profile.cap_triangles = vec![[0, 1, 2], [0, 2, 3]];
        }
        Ok(profile)
    }

    fn add_side(&mut self, ends: [Vec2; 2], normal: Vec2, us: [f32; 2]) {
        let first = self.points.len() as u32;
        self.points.extend([0, 1].map(|end| ProfilePoint { position: ends[end], normal, u: us[end] }));
        self.edges.push([first, first + 1]);
    }

    fn custom(chains: Vec<Chain>, outline: Outline, context: &BuildContext) -> Result<Self, ShapeError> {
        let is_curved = chains.iter().flat_map(|chain| &chain.edges).any(|[start, end]| {
            let direction = (end.position - start.position).normalize_or_zero();
            direction.dot(start.tangent).min(direction.dot(end.tangent)) < 1.0 - 1e-12
        });
        let (closed, mut open): (Vec<Chain>, Vec<Chain>) = chains.into_iter().partition(|chain| chain.closed);
        open.iter_mut().for_each(Chain::reverse);
        let region = Region::new(&closed, Plane::XY, outline.fill_rule, context)?;
        let cap_points = region.points.iter().zip(region.uvs).map(|(point, uv)| [point.position.xy().as_vec2(), uv]);
        let mut profile =
            Self { cap_points: cap_points.collect(), cap_triangles: region.triangles, is_curved, ..Self::default() };
        for strand in region.border.iter().chain(&open).map(Chain::strand) {
            let first = profile.points.len() as u32;
            profile.edges.extend(strand.edges.iter().map(|edge| edge.map(|point| first + point)));
            profile.points.extend(strand.vertices.iter().map(|&(sample, u)| ProfilePoint {
                position: sample.position.xy().as_vec2(),
                normal: (-sample.tangent.xy().perp()).normalize_or(DVec2::Y).as_vec2(),
                u,
            }));
        }
        if profile.edges.is_empty() {
            return Err(ShapeError::other("the profile has no length or area in the XY plane"));
        }
        Ok(profile)
    }
}
