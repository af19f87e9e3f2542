use std::f32::consts::TAU;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Draws the [`Spline`](crate::Spline) on this entity by turning it about an axis through the origin.
///
/// The surface faces outward whichever way the spline runs. A [`Sweep`](crate::Sweep) on the same
/// entity takes precedence.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn spawn_vase(mut commands: Commands) {
///     let outline = [Vec3::ZERO, Vec3::new(0.6, 0.3, 0.0), Vec3::new(0.2, 1.2, 0.0), Vec3::new(0.4, 1.6, 0.0)];
///     commands.spawn((Spline::catmull_rom(outline), Lathe::default()));
/// }
/// ```
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[serde(default, deny_unknown_fields)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct Lathe {
    /// The direction of the axis. +Y by default.
    pub axis: Vec3,
    /// How far the spline turns, counter-clockwise in radians. A full turn by default, and at most.
    #[reflect(@0.0..=TAU)]
    pub angle: f32,
    /// Whether the two cut faces of less than a full turn are filled, for contours that are closed
    /// or have both ends on the axis.
    pub caps: bool,
}

impl Lathe {
    /// Turns about this direction.
    pub fn with_axis(self, axis: Vec3) -> Self {
        Self { axis, ..self }
    }

    /// Turns this far, in radians.
    pub fn with_angle(self, angle: f32) -> Self {
        Self { angle, ..self }
    }

    /// Fills the cut faces, or leaves them open.
    pub fn with_caps(self, caps: bool) -> Self {
        Self { caps, ..self }
    }
}

impl Default for Lathe {
    fn default() -> Self {
        Self { axis: Vec3::Y, angle: TAU, caps: true }
    }
}

/// Draws the area inside the [`Spline`](crate::Spline) on this entity as a closed solid.
///
/// The area is the one that [`Fill`] draws. A [`Sweep`](crate::Sweep) or [`Lathe`] on the same
/// entity takes precedence.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn spawn_washer(mut commands: Commands) {
///     commands.spawn((Spline::circle(1.0).with_contour(Spline::circle(0.5)), Extrude::new(0.1)));
/// }
/// ```
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[serde(default, deny_unknown_fields)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct Extrude {
    /// How far the solid reaches from the outline, the way that a [`Fill`] faces. A negative depth
    /// goes the other way.
    pub depth: f32,
}

impl Extrude {
    /// A solid of this depth.
    pub fn new(depth: f32) -> Self {
        Self { depth }
    }
}

impl Default for Extrude {
    fn default() -> Self {
        Self::new(0.2)
    }
}

/// Draws the area inside the [`Spline`](crate::Spline) on this entity as a flat face.
///
/// Contours may nest, overlap and cross themselves: the spline's fill rule says what is inside. An
/// open contour is closed by a straight line. The face lies in the outline's own plane and looks
/// along the nearest positive axis: +Z for an outline in XY, +Y for one on the ground. Every other
/// style on the same entity takes precedence.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn spawn_lawn(mut commands: Commands) {
///     let edge = [vec3(0.0, 0.0, 0.0), vec3(9.0, 0.0, 1.0), vec3(4.0, 0.0, 7.0)];
///     commands.spawn((Spline::catmull_rom(edge).closed(), Fill::default()));
/// }
/// ```
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[serde(default, deny_unknown_fields)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct Fill {}
