use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Draws the area inside the [`Spline`](crate::Spline) on this entity into a [`Mesh2d`], ignoring z.
///
/// It follows the rules of [`Fill`](crate::Fill), and a [`Stroke2d`] on the same entity is drawn on
/// top of it.
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[serde(default, deny_unknown_fields)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct Fill2d {
    /// Multiplies the colour of the material. White by default.
    pub color: Color,
}

impl Fill2d {
    /// Tints the fill.
    pub fn with_color(self, color: impl Into<Color>) -> Self {
        Self { color: color.into() }
    }
}

/// Draws the [`Spline`](crate::Spline) on this entity as a wide line into a [`Mesh2d`], ignoring z.
///
/// The spline's scale per point widens the line, and its colour per point tints it.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn spawn_pond(mut commands: Commands) {
///     let shore = [Vec3::new(-90.0, 0.0, 0.0), Vec3::new(80.0, -30.0, 0.0), Vec3::new(20.0, 70.0, 0.0)];
///     commands.spawn((
///         Spline::catmull_rom(shore).closed(),
///         Fill2d::default().with_color(Color::srgb(0.2, 0.5, 0.9)),
///         Stroke2d::new(6.0),
///     ));
/// }
/// ```
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[serde(default, deny_unknown_fields)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct Stroke2d {
    /// From edge to edge.
    pub width: f32,
    /// The shape of corners.
    pub join: StrokeJoin,
    /// The shape of open ends.
    pub cap: StrokeCap,
    /// Multiplies the colour of the material. White by default.
    pub color: Color,
}

impl Stroke2d {
    /// A line of this width, with round corners and ends.
    pub fn new(width: f32) -> Self {
        Self { width, join: default(), cap: default(), color: Color::WHITE }
    }

    /// Shapes the corners.
    pub fn with_join(self, join: StrokeJoin) -> Self {
        Self { join, ..self }
    }

    /// Shapes the open ends.
    pub fn with_cap(self, cap: StrokeCap) -> Self {
        Self { cap, ..self }
    }

    /// Tints the line.
    pub fn with_color(self, color: impl Into<Color>) -> Self {
        Self { color: color.into(), ..self }
    }
}

impl Default for Stroke2d {
    fn default() -> Self {
        Self::new(2.0)
    }
}

/// The shape of a [`Stroke2d`] at a corner.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum StrokeJoin {
    /// An arc.
    #[default]
    Round,
    /// A point, or a bevel where the point would be more than four widths long.
    Miter,
    /// Cut off straight.
    Bevel,
}

/// The shape of a [`Stroke2d`] at an open end.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum StrokeCap {
    /// A half circle.
    #[default]
    Round,
    /// Cut off at the end of the spline.
    Butt,
    /// Cut off half a width past the end of the spline.
    Square,
}
