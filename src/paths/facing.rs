use std::f32::consts::PI;

use bevy::{ecs::entity::MapEntities, prelude::*};

use super::{
    problem::require_numbers,
    space::{Pose, to_world},
    tracks::Path,
};
use crate::geometry::ShapeError;

/// Which way a follower or a scattered copy faces.
#[derive(Reflect, MapEntities, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum PathFacing {
    /// Along the spline, in the frame that a [`Sweep`](crate::Sweep) has there: -Z is forward.
    #[default]
    Forward,
    /// Along the spline but without pitch or roll, as a tree or a walker stands: +Y is the world's.
    Upright,
    /// For 2D games: +X is along the spline, and it turns only about Z.
    Forward2d,
    /// Toward the point this much further along the spline, which smooths a camera's turns.
    LookAhead(f32),
    /// Toward an entity, with the spline's up. Once that is despawned, forward.
    Target(#[entities] Entity),
    /// It does not turn.
    Unchanged,
}

/// How to stand at some distance along a path.
pub(super) struct Stance {
    pub facing: PathFacing,
    pub offset: Vec3,
    /// Whether to face the start rather than the end.
    pub is_reversed: bool,
}

impl PathFacing {
    pub(super) fn validate(self) -> Result<(), ShapeError> {
        match self {
            Self::LookAhead(distance) => require_numbers("the look-ahead", &[distance]),
            _ => Ok(()),
        }
    }

    pub(super) fn target(self) -> Option<Entity> {
        match self {
            Self::Target(target) => Some(target),
            _ => None,
        }
    }

    /// Where the target is now, if there is one.
    pub(super) fn target_position(self, world: &World) -> Option<Vec3> {
        let target = self.target().filter(|&target| world.get::<Transform>(target).is_some())?;
        Some(to_world(world, target).translation.into())
    }
}

impl Stance {
    pub(super) fn pose(&self, path: &Path, distance: f64, target: Option<Vec3>) -> Pose {
        let frame = path.at(distance);
        let axes = match self.facing {
            PathFacing::Upright => {
                // Straight up or down there is no heading, but the frame's right is still level.
                let heading = frame.forward().xz().try_normalize().unwrap_or(-frame.right().xz().perp());
                Quat::from_rotation_y(ops::atan2(-heading.x, -heading.y))
            }
            PathFacing::Forward2d => Quat::from_rotation_z(frame.forward().xy().to_angle()),
            _ => frame.rotation,
        };
        let position = frame.position + axes * self.offset * frame.scale;
        let onward = match (self.is_reversed, self.facing) {
            (false, _) => axes,
            (true, PathFacing::Forward2d) => axes * Quat::from_rotation_z(PI),
            (true, _) => axes * Quat::from_rotation_y(PI),
        };
        let view = match self.facing {
            PathFacing::Unchanged => return Pose { position, rotation: None },
            PathFacing::LookAhead(ahead) => {
                let ahead = f64::from(if self.is_reversed { -ahead } else { ahead });
                Some(path.at(distance + ahead).position - position)
            }
            _ => target.map(|target| target - position),
        };
        let looking = |view: Dir3| Transform::IDENTITY.looking_to(view, frame.up()).rotation;
        Pose { position, rotation: Some(view.and_then(|view| Dir3::new(view).ok()).map_or(onward, looking)) }
    }
}
