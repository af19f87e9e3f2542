use std::{any::type_name, fmt, sync::Arc};

use bevy::prelude::*;

use super::{
    EditRefused, Editable, EditorSelection, ShapePreset,
    edits::{self, Motion, Mover, new_shapes, presets},
    events, history, selection, tools,
};
use crate::{geometry::ShapeError, shapes::Operation};

/// An edit or a change of selection, made as if by the user. Each edit is one step to undo.
///
/// It works while editing is switched off. One that cannot be carried out changes nothing and
/// triggers [`EditRefused`].
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn raise_first_point(road: Single<Entity, With<Spline>>, mut commands: Commands) {
///     commands.queue(EditorCommand::Select(EditorSelection::default().with_points(*road, [0])));
///     commands.queue(EditorCommand::Move(Vec3::Y));
///     commands.queue(EditorCommand::insert(*road, Sweep::road(8.0)));
/// }
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum EditorCommand {
    /// Replaces the selection.
    Select(EditorSelection),
    /// Selects all points of the selected shapes, or all shapes if none is selected.
    SelectAll,
    /// Deselects the points, or the shapes if no point is selected.
    SelectNone,
    /// Extends each selected edge to its whole loop.
    SelectLoop,
    /// Moves the selection by this much in the world, with the soft selection and mirror of the
    /// [`EditorSettings`](crate::EditorSettings).
    Move(Vec3),
    /// Likewise turns the selection about its centre.
    Rotate(Quat),
    /// Likewise scales the selection about its centre, along the world's axes.
    Scale(Vec3),
    /// Carries out an operation on each selected shape that has it.
    Perform(Operation),
    /// Adds and selects a ready-made shape: see [`add`](Self::add).
    #[non_exhaustive]
    Add {
        /// Which shape.
        preset: ShapePreset,
        /// The point in the world on which it stands.
        position: Vec3,
        /// About how wide it is.
        size: f32,
    },
    /// Makes a shape that the game has just spawned editable and selected, so that undo removes it.
    Adopt(Entity),
    /// Copies the selected shapes, with their other components and their children, and selects the copies.
    Duplicate,
    /// Joins the other selected shapes into the active one.
    Join,
    /// Deletes the selected points, edges or faces, or the selected shapes if none or all of those are selected.
    ///
    /// A deleted shape's entity is `Disabled`, and despawned once undo can no longer bring it back.
    Delete,
    /// Changes any component: see [`insert`](Self::insert) and [`remove`](Self::remove).
    Component(ComponentEdit),
    /// Takes back the last edit, or the gesture that is under way.
    Undo,
    /// Makes the last undone edit again.
    Redo,
    /// Forgets everything that could be undone or redone.
    ClearHistory,
}

impl EditorCommand {
    /// Adds and selects a ready-made shape, about `size` wide, that stands on a point in the world.
    pub fn add(preset: ShapePreset, position: Vec3, size: f32) -> Self {
        Self::Add { preset, position, size }
    }

    /// Inserts or replaces a component: a shape, one of its settings, or one of the game's own.
    pub fn insert<C: Component + Clone + PartialEq>(entity: Entity, component: C) -> Self {
        Self::Component(ComponentEdit::new(entity, Some(component)))
    }

    /// Removes a component.
    pub fn remove<C: Component + Clone + PartialEq>(entity: Entity) -> Self {
        Self::Component(ComponentEdit::new::<C>(entity, None))
    }
}

/// The change that [`EditorCommand::insert`] or [`EditorCommand::remove`] makes.
#[derive(Clone)]
pub struct ComponentEdit {
    entity: Entity,
    component: &'static str,
    write: Arc<dyn Fn(&mut World) + Send + Sync>,
}

impl ComponentEdit {
    fn new<C: Component + Clone + PartialEq>(entity: Entity, value: Option<C>) -> Self {
        let write = move |world: &mut World| history::write(world, entity, value.clone());
        Self { entity, component: type_name::<C>(), write: Arc::new(write) }
    }

    fn carry_out(self, world: &mut World) -> Result<(), ShapeError> {
        edits::require_entity(world, self.entity)?;
        (self.write)(world);
        Ok(())
    }
}

impl fmt::Debug for ComponentEdit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} of {}", self.component, self.entity)
    }
}

impl Command for EditorCommand {
    type Out = ();

    fn apply(self, world: &mut World) {
        if !world.contains_resource::<history::EditHistory>() {
            warn!("{self:?} was ignored: add `FreeformEditorPlugin` to the app");
            return;
        }
        let undoes_gesture = matches!(self, Self::Undo) && world.resource::<tools::Tools>().is_editing();
        if undoes_gesture {
            tools::cancel(world);
        } else {
            tools::finish(world);
            run(world, self);
        }
        events::trigger_deferred(world);
    }
}

/// Carries out a command between gestures.
pub(super) fn run(world: &mut World, command: EditorCommand) {
    history::commit(world);
    selection::tidy(world);
    match command {
        EditorCommand::Select(selection) => drop(world.resource_mut::<EditorSelection>().set_if_neq(selection)),
        EditorCommand::SelectAll => edits::select_all(world),
        EditorCommand::SelectNone => edits::select_none(world),
        EditorCommand::SelectLoop => edits::select_loops(world),
        EditorCommand::Move(offset) => transform(world, Motion::Move(offset)),
        EditorCommand::Rotate(rotation) => transform(world, Motion::Rotate(rotation.to_scaled_axis())),
        EditorCommand::Scale(factors) => transform(world, Motion::Scale(factors)),
        EditorCommand::Perform(operation) => edit(world, operation.name(), |world| edits::operate(world, &operation)),
        EditorCommand::Add { preset, position, size } => {
            edit(world, "Add", |world| presets::add(world, preset, position, size));
        }
        EditorCommand::Adopt(entity) => edit(world, "Add", |world| {
            edits::require_entity(world, entity)?;
            world.entity_mut(entity).insert(Editable);
            new_shapes::adopt(world, entity);
            Ok(())
        }),
        EditorCommand::Duplicate => edit(world, "Duplicate", edits::duplicate),
        EditorCommand::Join => edit(world, "Join", edits::join),
        EditorCommand::Delete => edit(world, "Delete", edits::delete),
        EditorCommand::Component(change) => edit(world, "Change", |world| change.carry_out(world)),
        EditorCommand::Undo => history::undo(world),
        EditorCommand::Redo => history::redo(world),
        EditorCommand::ClearHistory => history::clear(world),
    }
    selection::tidy(world);
}

fn transform(world: &mut World, motion: Motion) {
    edit(world, motion.name(), |world| {
        if !motion.is_finite() {
            return Err(ShapeError::other("the amount is not finite"));
        }
        Mover::new(world, motion, None)?.apply(world, motion);
        Ok(())
    });
}

/// Makes one step of the history, or none if the edit is refused.
pub(crate) fn edit(world: &mut World, name: &'static str, change: impl FnOnce(&mut World) -> Result<(), ShapeError>) {
    history::begin(world, name);
    match change(world) {
        Ok(()) => history::commit(world),
        Err(error) => refuse(world, error),
    }
}

pub(crate) fn refuse(world: &mut World, error: ShapeError) {
    history::roll_back(world);
    events::defer(world, EditRefused { error });
}
