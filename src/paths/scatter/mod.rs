//! Copies of an entity along a spline.

mod layout;
mod system;

use std::ops::RangeInclusive;

use bevy::prelude::*;
pub(super) use system::place_copies;

use super::PathFacing;

pub(super) fn plugin(app: &mut App) {
    app.register_type::<Scatter>().register_type::<ScatteredCopy>().add_observer(system::remove_copies);
}

/// Places copies of a template entity along the [`Spline`](crate::Spline) of another.
///
/// The template can be anything: a mesh, a light, a shape, a scene, with all its children. Hide it
/// with `Visibility::Hidden`; its copies are visible, and keep its rotation and scale. They are
/// children of this entity, each marked with [`ScatteredCopy`], and move with edits of the spline.
/// Other changes to the template reach only the copies made after them. Distances are in world units.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn plant_trees(commands: &mut Commands, road: Entity, tree: impl Bundle) {
///     let tree = commands.spawn((tree, Visibility::Hidden)).id();
///     let trees = Scatter::new(road, tree).with_spacing(8.0).with_offset(Vec3::X * 6.0).with_scale_jitter(0.3);
///     commands.spawn(trees.with_facing(PathFacing::Upright));
/// }
/// ```
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[require(Transform, Visibility, system::ScatterState)]
#[non_exhaustive]
pub struct Scatter {
    /// The entity with the spline, whose first contour is used. While it is missing the copies stay.
    #[entities]
    pub spline: Entity,
    /// The entity to copy.
    #[entities]
    pub template: Entity,
    /// How many copies there are. 10 by default, and at most a million.
    pub spacing: ScatterSpacing,
    /// Where the copies start, as a share of the spline's length.
    #[reflect(@0.0..=1.0_f32)]
    pub start: f32,
    /// Where they end. On a closed spline an end before the start carries on across the seam.
    #[reflect(@0.0..=1.0_f32)]
    pub end: f32,
    /// Which way they face.
    #[entities]
    pub facing: PathFacing,
    /// From the spline: +X is to the right, +Y up and +Z behind. It grows with the spline's scale,
    /// as the copies do.
    pub offset: Vec3,
    /// The same seed gives the same jitter to the copy with the same index, on every platform.
    pub seed: u64,
    /// The most that is added to or taken from the offset, along each axis.
    pub position_jitter: Vec3,
    /// The most that a copy turns either way about each of its axes, in radians.
    pub rotation_jitter: Vec3,
    /// The greatest share by which a copy grows or shrinks.
    #[reflect(@0.0..=1.0_f32)]
    pub scale_jitter: f32,
}

/// How many copies a [`Scatter`] makes.
#[derive(Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum ScatterSpacing {
    /// This many, evenly from end to end.
    Count(u32),
    /// One at the start, and then one at every such distance. Round a whole closed spline the
    /// distance is adjusted to leave no odd gap.
    Distance(f32),
}

/// Marks a child that a [`Scatter`] has made.
#[derive(Component, Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct ScatteredCopy {
    /// Its place in the row, from 0.
    pub index: u32,
}

impl Scatter {
    /// Ten copies of `template` along the spline on `spline`, facing forward.
    pub fn new(spline: Entity, template: Entity) -> Self {
        Self {
            spline,
            template,
            spacing: default(),
            start: 0.0,
            end: 1.0,
            facing: default(),
            offset: Vec3::ZERO,
            seed: 0,
            position_jitter: Vec3::ZERO,
            rotation_jitter: Vec3::ZERO,
            scale_jitter: 0.0,
        }
    }

    /// Makes this many copies.
    pub fn with_count(self, count: u32) -> Self {
        Self { spacing: ScatterSpacing::Count(count), ..self }
    }

    /// Makes a copy at every such distance.
    pub fn with_spacing(self, distance: f32) -> Self {
        Self { spacing: ScatterSpacing::Distance(distance), ..self }
    }

    /// Uses only this part of the spline, in shares of its length.
    pub fn with_range(self, range: RangeInclusive<f32>) -> Self {
        Self { start: *range.start(), end: *range.end(), ..self }
    }

    /// Turns the copies this way.
    pub fn with_facing(self, facing: PathFacing) -> Self {
        Self { facing, ..self }
    }

    /// Puts the copies this far to the right of, above and behind the spline.
    pub fn with_offset(self, offset: Vec3) -> Self {
        Self { offset, ..self }
    }

    /// Chooses another jitter.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Shifts each copy by up to this much.
    pub fn with_position_jitter(self, position_jitter: Vec3) -> Self {
        Self { position_jitter, ..self }
    }

    /// Turns each copy by up to these angles.
    pub fn with_rotation_jitter(self, rotation_jitter: Vec3) -> Self {
        Self { rotation_jitter, ..self }
    }

    /// Resizes each copy by up to this share.
    pub fn with_scale_jitter(self, scale_jitter: f32) -> Self {
        Self { scale_jitter, ..self }
    }
}

/// Scatters nothing until it is given a spline and a template.
impl Default for Scatter {
    fn default() -> Self {
        Self::new(Entity::PLACEHOLDER, Entity::PLACEHOLDER)
    }
}

impl Default for ScatterSpacing {
    fn default() -> Self {
        Self::Count(10)
    }
}
