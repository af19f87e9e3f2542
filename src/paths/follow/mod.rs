//! Entities that travel along a spline.

mod system;
mod travel;

use bevy::prelude::*;
pub(super) use system::{forget_problem, move_followers};

use super::PathFacing;

/// Moves this entity along the [`Spline`](crate::Spline) of another, by writing its `Transform`.
///
/// Distances are in world units, whatever the parents of either entity are. The entity follows
/// edits of the spline, and waits where it is while the spline is missing.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn spawn_ride(mut commands: Commands) {
///     let points = [Vec3::ZERO, Vec3::new(20.0, 3.0, 0.0), Vec3::new(10.0, 0.0, 20.0)];
///     let track = commands.spawn((Spline::catmull_rom(points).closed(), Sweep::road(6.0))).id();
///     let ride = FollowPath::new(track).with_speed(12.0).with_offset(Vec3::Y).with_markers([0.5]);
///     commands.spawn((Camera3d::default(), ride)).observe(|_: On<PathMarkerReached>| info!("half way"));
/// }
/// ```
#[derive(Component, Reflect, Clone, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[require(Transform, system::FollowState)]
#[non_exhaustive]
pub struct FollowPath {
    /// The entity with the spline, whose first contour is followed.
    #[entities]
    pub spline: Entity,
    /// How fast it goes. A speed of 1 by default.
    pub pace: PathPace,
    /// What it does at an end.
    pub repeat: PathRepeat,
    /// Turns [`progress`](Self::progress) into the share of the length that lies behind.
    pub easing: EaseFunction,
    /// Which way it faces.
    #[entities]
    pub facing: PathFacing,
    /// From the spline: +X is to the right, +Y up and +Z behind. It grows with the spline's scale.
    pub offset: Vec3,
    /// A further turn, for a model that does not face -Z.
    pub rotation: Quat,
    /// Shares of the length at which to trigger [`PathMarkerReached`], in any order.
    pub markers: Vec<f32>,
    /// How far along it is before easing, from 0 to 1. Set it to jump, which passes no markers.
    #[reflect(@0.0..=1.0_f32)]
    pub progress: f64,
    /// Whether it is on the way back, which [`PathRepeat::PingPong`] switches at each end.
    pub is_returning: bool,
    /// Whether it faces the way it goes on the way back, rather than reversing.
    pub turns_around: bool,
    /// Whether it stands still. It stays on the spline meanwhile.
    pub is_paused: bool,
}

/// How fast a [`FollowPath`] goes.
#[derive(Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum PathPace {
    /// World units a second, or that on average with easing. A negative speed reverses.
    Speed(f32),
    /// Seconds from end to end, however long the spline is.
    Duration(f32),
}

/// What a [`FollowPath`] does at an end of its spline.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum PathRepeat {
    /// Stops.
    Once,
    /// Goes on from the other end.
    #[default]
    Loop,
    /// Goes back.
    PingPong,
}

/// Triggered on a follower as it passes one of its [`markers`](FollowPath::markers), either way.
#[derive(EntityEvent, Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PathMarkerReached {
    /// The follower.
    pub entity: Entity,
    /// The marker's index in the list.
    pub marker: usize,
}

/// Triggered on a follower as it arrives at either end of its spline, or completes a lap.
#[derive(EntityEvent, Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PathEndReached {
    /// The follower.
    pub entity: Entity,
    /// Whether this is the end at which the spline starts.
    pub is_start: bool,
}

impl FollowPath {
    /// Loops along the spline on that entity, facing forward.
    pub fn new(spline: Entity) -> Self {
        Self {
            spline,
            pace: default(),
            repeat: default(),
            easing: EaseFunction::Linear,
            facing: default(),
            offset: Vec3::ZERO,
            rotation: Quat::IDENTITY,
            markers: Vec::new(),
            progress: 0.0,
            is_returning: false,
            turns_around: false,
            is_paused: false,
        }
    }

    /// Goes this many world units a second.
    pub fn with_speed(self, speed: f32) -> Self {
        Self { pace: PathPace::Speed(speed), ..self }
    }

    /// Takes this many seconds from end to end.
    pub fn with_duration(self, seconds: f32) -> Self {
        Self { pace: PathPace::Duration(seconds), ..self }
    }

    /// Does this at an end.
    pub fn with_repeat(self, repeat: PathRepeat) -> Self {
        Self { repeat, ..self }
    }

    /// Speeds up and slows down between the ends.
    pub fn with_easing(self, easing: EaseFunction) -> Self {
        Self { easing, ..self }
    }

    /// Faces this way.
    pub fn with_facing(self, facing: PathFacing) -> Self {
        Self { facing, ..self }
    }

    /// Keeps this far to the right of, above and behind the spline.
    pub fn with_offset(self, offset: Vec3) -> Self {
        Self { offset, ..self }
    }

    /// Turns the entity further.
    pub fn with_rotation(self, rotation: Quat) -> Self {
        Self { rotation, ..self }
    }

    /// Triggers [`PathMarkerReached`] at these shares of the length.
    pub fn with_markers(self, markers: impl IntoIterator<Item = f32>) -> Self {
        Self { markers: markers.into_iter().collect(), ..self }
    }

    /// Starts this far along, from 0 to 1.
    pub fn with_progress(self, progress: f64) -> Self {
        Self { progress, ..self }
    }

    /// Faces the way it goes on the way back, or reverses.
    pub fn with_turns_around(self, turns_around: bool) -> Self {
        Self { turns_around, ..self }
    }
}

/// Follows nothing until it is given a spline.
impl Default for FollowPath {
    fn default() -> Self {
        Self::new(Entity::PLACEHOLDER)
    }
}

impl Default for PathPace {
    fn default() -> Self {
        Self::Speed(1.0)
    }
}
