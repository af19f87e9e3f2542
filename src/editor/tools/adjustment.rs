//! An operation whose number follows the pointer: extrude, inset, crease, roll.

use std::fmt;

use bevy::{ecs::change_detection::Tick, prelude::*};

use super::{Steering, snap};
use crate::{
    editor::{EditorSelection, EditorSettings, command, edits, history, shape, view::View},
    shapes::{Operation, Property},
};

pub(in crate::editor) struct Adjustment {
    operation: Operation,
    first_value: f32,
    /// Where the selection went with the first value, and how far that was for each unit.
    travel: Option<(Vec3, Vec3)>,
    /// When the shapes last changed, if nobody else has changed them.
    written: Vec<(Entity, Tick)>,
}

impl Adjustment {
    /// Opens a step of the history and carries the operation out, unless it is refused.
    pub(super) fn begin(world: &mut World, operation: Operation) -> Option<Self> {
        history::begin(world, operation.name());
        let before = edits::selection_centre(world);
        if let Err(error) = edits::operate(world, &operation) {
            command::refuse(world, error);
            return None;
        }
        let first_value = operation.amount().unwrap_or_default();
        let travel =
            before.zip(edits::selection_centre(world)).map(|(before, after)| (after, (after - before) / first_value));
        Some(Self { operation, first_value, travel, written: change_ticks(world) })
    }

    /// Whether the game has left the shapes alone, so that they can be put back.
    pub(super) fn is_undisturbed(&self, world: &World) -> bool {
        self.written
            .iter()
            .all(|&(entity, tick)| shape::get_with_tick(world, entity).is_some_and(|(_, now)| now == tick))
    }

    pub(super) fn update(&mut self, world: &mut World, steering: &Steering) -> bool {
        if !self.is_undisturbed(world) {
            return false;
        }
        let wanted = self.operation.with_amount(self.value(world.resource(), steering));
        if wanted == self.operation {
            return true;
        }
        // A value that the shape refuses leaves it at the last one that it took.
        for operation in [wanted, self.operation.clone()] {
            history::roll_back(world);
            history::begin(world, operation.name());
            if edits::operate(world, &operation).is_ok() {
                self.operation = operation;
                break;
            }
        }
        self.written = change_ticks(world);
        true
    }

    fn value(&self, settings: &EditorSettings, steering: &Steering) -> f32 {
        let dragged = steering.position - steering.start;
        let linear = |per_pixel: f32| self.first_value + dragged.x * per_pixel;
        let (value, step, range) = match self.operation {
            Operation::Extrude(_) => {
                (self.first_value + self.extruded(steering.view, dragged), settings.grid_step, f32::MIN..=f32::MAX)
            }
            Operation::Inset(_) => (linear(0.004), 0.05, 0.01..=0.99),
            Operation::Set(Property::Crease | Property::Corner, _) => (linear(0.04), 1.0, 0.0..=10.0),
            Operation::Set(Property::Roll, _) => {
                let roll = linear(0.008);
                let roll = if steering.snaps { snap::to_step(roll, settings.angle_step) } else { roll };
                return steering.typed.map_or(roll, f32::to_radians);
            }
            _ => (self.first_value * ops::exp(dragged.x * 0.006), 0.1, 0.0..=f32::MAX),
        };
        let snapped = if steering.snaps { snap::to_step(value, step) } else { value };
        steering.typed.unwrap_or(snapped).clamp(*range.start(), *range.end())
    }

    /// The faces keep up with the pointer along their normal, or go up and down if that faces the camera.
    fn extruded(&self, view: &View, dragged: Vec2) -> f32 {
        let Some((centre, per_unit)) = self.travel else { return 0.0 };
        let pixel = view.pixel_size(centre);
        let on_screen = |direction: Vec3| Some(view.project(centre + direction * pixel)? - view.project(centre)?);
        let along = per_unit.try_normalize().and_then(on_screen).filter(|along| along.length() > 0.3);
        match along {
            Some(along) => dragged.dot(along) / along.length_squared() * pixel / per_unit.length(),
            None => -dragged.y * pixel,
        }
    }
}

fn change_ticks(world: &World) -> Vec<(Entity, Tick)> {
    let targets = world.resource::<EditorSelection>().targets();
    targets.filter_map(|(entity, _)| Some((entity, shape::get_with_tick(world, entity)?.1))).collect()
}

impl fmt::Display for Adjustment {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.operation {
            Operation::Set(Property::Roll, roll) => write!(formatter, "Roll  {:.1}°", roll.to_degrees()),
            _ => write!(formatter, "{}  {:.2}", self.operation.name(), self.operation.amount().unwrap_or_default()),
        }
    }
}

impl Operation {
    /// The number that the user may choose, if the operation has one.
    pub(crate) fn amount(&self) -> Option<f32> {
        match *self {
            Self::Extrude(amount) | Self::Inset(amount) | Self::Set(_, amount) => Some(amount),
            _ => None,
        }
    }

    pub(crate) fn with_amount(&self, amount: f32) -> Self {
        match *self {
            Self::Extrude(_) => Self::Extrude(amount),
            Self::Inset(_) => Self::Inset(amount),
            Self::Set(property, _) => Self::Set(property, amount),
            _ => self.clone(),
        }
    }
}
