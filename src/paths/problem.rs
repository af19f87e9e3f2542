//! Reports bad settings of things along a path, as the meshing pipeline does for shapes.

use bevy::prelude::*;

use crate::geometry::{ShapeError, widen};

/// The text of the error that was last reported for one component.
#[derive(Default)]
pub(super) struct Problem(Option<String>);

impl Problem {
    /// Puts an error on the entity or takes it off again, leaving alone one that is about its shape.
    /// An error that had to give way to such a one is put back once that is gone.
    pub(super) fn report(&mut self, world: &mut World, entity: Entity, result: Result<(), ShapeError>) {
        let text = result.as_ref().err().map(ToString::to_string);
        if text.is_none() && self.0.is_none() {
            return;
        }
        let shown = world.get::<ShapeError>(entity).map(ToString::to_string);
        let may_change = shown != text && (shown.is_none() || shown == self.0);
        if let Some(text) = text.as_ref().filter(|_| self.0.is_none()) {
            warn!("{entity} cannot go along its spline: {text}. It stays as it is until that is mended.");
        }
        self.0 = text;
        match result {
            Err(error) if may_change => drop(world.commands().entity(entity).try_insert(error)),
            Ok(()) if may_change => drop(world.commands().entity(entity).try_remove::<ShapeError>()),
            _ => {}
        }
    }
}

pub(super) fn require_numbers(what: &'static str, values: &[f32]) -> Result<(), ShapeError> {
    match values.iter().find(|value| !value.is_finite()) {
        Some(&value) => Err(ShapeError::BadValue { what: what.into(), value: widen(value), expected: "finite" }),
        None => Ok(()),
    }
}
