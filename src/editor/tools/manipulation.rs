//! From the pointer's travel to a move, rotation or scaling.

use std::fmt;

use bevy::prelude::*;

use super::{Steering, snap};
use crate::editor::{
    EditorSettings, EditorTool,
    edits::{Motion, Mover},
    history,
    view::View,
};

/// The directions in which a drag is free. Axes are the world's, by their index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::editor) enum Constraint {
    #[default]
    View,
    Axis(usize),
    /// Across this axis.
    Plane(usize),
}

impl Constraint {
    /// 1 for the axes that are free, and 0 for the others.
    pub(in crate::editor) fn mask(self) -> Vec3 {
        match self {
            Self::View => Vec3::ONE,
            Self::Axis(axis) => Vec3::AXES[axis],
            Self::Plane(axis) => Vec3::ONE - Vec3::AXES[axis],
        }
    }
}

pub(in crate::editor) struct Manipulation {
    pub(in crate::editor) mover: Mover,
    pub(in crate::editor) constraint: Constraint,
    /// What has been applied so far.
    pub(in crate::editor) motion: Motion,
    /// The point that follows the pointer, and that snaps.
    pub(in crate::editor) anchor: Vec3,
    /// From the anchor to the pointer on the screen at the start, so that nothing jumps.
    grab_offset: Option<Vec2>,
    /// How far the pointer has gone round the centre, anticlockwise.
    swept_angle: f32,
    weighed_for: (Option<f32>, Option<Dir3>),
}

impl Manipulation {
    /// Opens a step of the history, unless there is nothing to move.
    pub(super) fn begin(
        world: &mut World,
        tool: EditorTool,
        constraint: Constraint,
        grabbed: Option<Vec3>,
    ) -> Option<Self> {
        history::commit(world);
        let manipulation = Self::within_step(world, tool, constraint, grabbed)?;
        history::begin(world, manipulation.motion.name());
        Some(manipulation)
    }

    pub(super) fn within_step(
        world: &World,
        tool: EditorTool,
        constraint: Constraint,
        grabbed: Option<Vec3>,
    ) -> Option<Self> {
        let motion = match tool {
            EditorTool::Rotate => Motion::Rotate(Vec3::ZERO),
            EditorTool::Scale => Motion::Scale(Vec3::ONE),
            EditorTool::Move | EditorTool::Draw => Motion::Move(Vec3::ZERO),
        };
        let mover = Mover::new(world, motion, grabbed).ok()?;
        let settings = world.resource::<EditorSettings>();
        let (anchor, weighed_for) = (grabbed.unwrap_or(mover.centre), (settings.soft_reach(), settings.mirror));
        Some(Self { mover, constraint, motion, anchor, grab_offset: None, swept_angle: 0.0, weighed_for })
    }

    pub(super) fn update(&mut self, world: &mut World, steering: &Steering) -> bool {
        if !self.mover.follow_game(world) {
            return false;
        }
        let settings = world.resource::<EditorSettings>();
        let weighing = (settings.soft_reach(), settings.mirror);
        if std::mem::replace(&mut self.weighed_for, weighing) != weighing {
            self.mover.weigh(settings);
        }
        let motion = match self.motion {
            Motion::Move(_) => self.offset(world, steering).map(Motion::Move),
            Motion::Rotate(_) => self.turn(settings, steering).map(Motion::Rotate),
            Motion::Scale(_) => self.factors(steering).map(Motion::Scale),
        };
        // Where the pointer has no meaning, as above the horizon of a plane, things stay as they are.
        self.motion = motion.filter(|motion| motion.is_finite()).unwrap_or(self.motion);
        self.mover.apply(world, self.motion);
        true
    }

    fn offset(&mut self, world: &World, steering: &Steering) -> Option<Vec3> {
        let Steering { view, start, position, .. } = *steering;
        if let Some(distance) = steering.typed {
            return Some(distance * if self.constraint == Constraint::View { Vec3::X } else { self.constraint.mask() });
        }
        let grab_offset = match self.grab_offset {
            Some(offset) => offset,
            None => *self.grab_offset.insert(start - view.project(self.anchor)?),
        };
        if position == start {
            return Some(Vec3::ZERO);
        }
        let target = position - grab_offset;
        let free = self.offset_to(world.resource(), view, target);
        if steering.snaps { snap::offset(world, self, view, target, free) } else { free }
    }

    /// The normal of the plane in which a move with no constraint goes.
    pub(super) fn free_normal(&self, settings: &EditorSettings, view: &View) -> Vec3 {
        /// Seen at a flatter angle than about 10°, a pixel on a level plane is too long a way.
        const LEAST_SINE: f32 = 0.17;
        let is_level = settings.level_drag && view.toward_eye(self.anchor).y.abs() >= LEAST_SINE;
        if is_level { Vec3::Y } else { view.back() }
    }

    /// The allowed move that takes the anchor nearest to a place on the screen.
    fn offset_to(&self, settings: &EditorSettings, view: &View, target: Vec2) -> Option<Vec3> {
        let in_plane = |target, normal: Vec3| {
            Some((view.on_plane(target, self.anchor, normal)? - self.anchor).reject_from_normalized(normal))
        };
        match self.constraint {
            Constraint::View => in_plane(target, self.free_normal(settings, view)),
            Constraint::Plane(axis) => in_plane(target, Vec3::AXES[axis]),
            Constraint::Axis(axis) => {
                let direction = Vec3::AXES[axis];
                let origin = view.project(self.anchor)?;
                let along = view.project(self.anchor + direction * 50.0 * view.pixel_size(self.anchor))? - origin;
                let facing = view.toward_eye(self.anchor).reject_from_normalized(direction).try_normalize()?;
                let on_line = origin + (target - origin).project_onto_normalized(along.try_normalize()?);
                Some(in_plane(on_line, facing)? * direction)
            }
        }
    }

    fn turn(&mut self, settings: &EditorSettings, steering: &Steering) -> Option<Vec3> {
        let Steering { view, start, position, .. } = *steering;
        let axis = match self.constraint {
            Constraint::View => view.back(),
            Constraint::Axis(axis) | Constraint::Plane(axis) => Vec3::AXES[axis],
        };
        if let Some(degrees) = steering.typed {
            return Some(axis * degrees.to_radians());
        }
        let centre = view.project(self.mover.centre)?;
        let bearing = |at: Vec2| (at - centre).try_normalize().unwrap_or(Vec2::X);
        // The screen's y points down. Going on from the last angle lets it pass a half turn.
        let last = Vec2::from_angle(-self.swept_angle).rotate(bearing(start));
        self.swept_angle -= ops::atan2(last.perp_dot(bearing(position)), last.dot(bearing(position)));
        let angle =
            if steering.snaps { snap::to_step(self.swept_angle, settings.angle_step) } else { self.swept_angle };
        Some(axis * angle * axis.dot(view.toward_eye(self.mover.centre)).signum())
    }

    fn factors(&self, steering: &Steering) -> Option<Vec3> {
        /// A drag that starts near the centre must not scale wildly.
        const SHORTEST_LEVER: f32 = 40.0;
        let Steering { view, start, position, .. } = *steering;
        let centre = view.project(self.mover.centre)?;
        let (before, now) = (start.distance(centre), position.distance(centre));
        let dragged = 1.0 + (now - before) / before.max(SHORTEST_LEVER);
        let factor = steering.typed.unwrap_or(if steering.snaps { snap::to_step(dragged, 0.1) } else { dragged });
        Some(Vec3::select(self.constraint.mask().cmpgt(Vec3::ZERO), Vec3::splat(factor), Vec3::ONE))
    }
}

impl fmt::Display for Manipulation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.motion {
            Motion::Move(amount) | Motion::Scale(amount) => {
                let [x, y, z] = (amount + 0.0).to_array();
                write!(formatter, "{}  {x:.2}  {y:.2}  {z:.2}", self.motion.name())
            }
            Motion::Rotate(turn) => write!(formatter, "Rotate  {:.1}°", turn.length().to_degrees()),
        }
    }
}
