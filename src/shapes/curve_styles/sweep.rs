use std::{f32::consts::TAU, ops::RangeInclusive};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::shapes::spline::Spline;

/// Draws the [`Spline`] on this entity by carrying a profile along it.
///
/// The profile turns with the spline's frames and takes its roll, scale and colour. Corners stay
/// sharp, in the profile and along the path. A sweep takes precedence over every other style.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn spawn_pipe(mut commands: Commands) {
///     let path = Spline::catmull_rom([Vec3::ZERO, Vec3::new(2.0, 1.0, 0.0), Vec3::new(4.0, 0.0, 1.0)]);
///     commands.spawn((path, Sweep::tube(0.2).with_range(0.0..=0.5)));
/// }
/// ```
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[serde(default, deny_unknown_fields)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct Sweep {
    /// The cross-section.
    pub profile: SweepProfile,
    /// Whether the ends of a closed profile are filled.
    pub caps: bool,
    /// Where the mesh starts, as a share of the spline's length.
    #[reflect(@0.0..=1.0_f32)]
    pub start: f32,
    /// Where the mesh ends, as a share of the spline's length.
    ///
    /// Nothing is drawn if that is at or before the start, except that on a closed spline an end
    /// before the start carries on across the seam.
    #[reflect(@0.0..=1.0_f32)]
    pub end: f32,
    /// The distance along the spline over which the texture coordinate v grows by 1.
    ///
    /// Round a whole closed spline it is adjusted so that the texture repeats a whole number of times.
    pub uv_length: f32,
}

/// The cross-section of a [`Sweep`]. Looking along the spline, +X is to the right and +Y is up.
#[derive(Reflect, Serialize, Deserialize, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[serde(deny_unknown_fields)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum SweepProfile {
    /// A circle.
    Tube {
        /// The distance from the spline to the surface.
        radius: f32,
    },
    /// A flat strip that faces up.
    Ribbon {
        /// From edge to edge.
        width: f32,
    },
    /// A slab with the spline along the middle of its top, across which u runs from 0 to 1.
    Road {
        /// From edge to edge.
        width: f32,
        /// How far it reaches below the spline.
        thickness: f32,
    },
    /// Any curve in the XY plane.
    ///
    /// Closed contours face outward and may make holes. An open one drawn from left to right faces up.
    Custom(Spline),
}

impl Sweep {
    /// A round tube with capped ends, on which a square texture stays square.
    pub fn tube(radius: f32) -> Self {
        Self::new(SweepProfile::Tube { radius }, TAU * radius)
    }

    /// A flat strip that faces up, on which a square texture stays square.
    pub fn ribbon(width: f32) -> Self {
        Self::new(SweepProfile::Ribbon { width }, width)
    }

    /// A slab a twentieth as thick as it is wide, on which a square texture stays square.
    pub fn road(width: f32) -> Self {
        Self::new(SweepProfile::Road { width, thickness: width / 20.0 }, width)
    }

    /// Any cross-section, as [`SweepProfile::Custom`] describes.
    pub fn custom(profile: Spline) -> Self {
        Self::new(SweepProfile::Custom(profile), 1.0)
    }

    /// Fills the ends, or leaves them open.
    pub fn with_caps(self, caps: bool) -> Self {
        Self { caps, ..self }
    }

    /// Draws only this part of the spline, in shares of its length.
    pub fn with_range(self, range: RangeInclusive<f32>) -> Self {
        Self { start: *range.start(), end: *range.end(), ..self }
    }

    /// Repeats the texture at this distance.
    pub fn with_uv_length(self, uv_length: f32) -> Self {
        Self { uv_length, ..self }
    }

    fn new(profile: SweepProfile, uv_length: f32) -> Self {
        Self { profile, caps: true, start: 0.0, end: 1.0, uv_length }
    }
}

impl Default for Sweep {
    fn default() -> Self {
        Self::new(SweepProfile::default(), 1.0)
    }
}

impl Default for SweepProfile {
    fn default() -> Self {
        Self::Tube { radius: 0.1 }
    }
}
