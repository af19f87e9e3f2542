//! Undo and redo.
//!
//! A step keeps the other version of each component that it changed, and undoing or redoing it
//! swaps that with the entity's. So whatever the game did in between, the result is a whole value
//! that once existed, and stepping back again loses nothing.

mod saved;

use std::{any::TypeId, collections::VecDeque, fmt};

use bevy::{platform::collections::HashSet, prelude::*};
pub(super) use saved::put;
use saved::{Presence, Saved, SavedComponent, SavedShape};

use super::{
    EditFinished, EditorSelection, EditorSettings, events, file_assets,
    shape::{self, AnyShape},
};

/// The edits that can be undone and redone, with [`EditorCommand`](crate::EditorCommand).
#[derive(Resource, Default)]
pub struct EditHistory {
    done: VecDeque<Step>,
    undone: Vec<Step>,
    /// The step that the gesture or command under way adds to.
    open: Option<Step>,
    bytes: usize,
    steps_made: u64,
    /// The number of the last step that was forgotten.
    oldest_state: u64,
    saved_state: u64,
}

impl EditHistory {
    /// The name of the step that undo would take back, such as "Move".
    pub fn next_undo(&self) -> Option<&'static str> {
        self.done.back().map(|step| step.name)
    }

    /// The name of the step that redo would make again.
    pub fn next_redo(&self) -> Option<&'static str> {
        self.undone.last().map(|step| step.name)
    }

    /// About how many bytes the steps take.
    pub fn memory_size(&self) -> usize {
        self.bytes
    }

    /// Whether edits, undo or redo have led away from the state at [`mark_saved`](Self::mark_saved).
    pub fn is_modified(&self) -> bool {
        self.state() != self.saved_state
    }

    /// Notes that the shapes as they are now have been saved.
    pub fn mark_saved(&mut self) {
        self.saved_state = self.state();
    }

    pub(super) fn is_mid_step(&self) -> bool {
        self.open.is_some()
    }

    fn state(&self) -> u64 {
        self.done.back().map_or(self.oldest_state, |step| step.number)
    }
}

impl fmt::Debug for EditHistory {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("EditHistory")
            .field("next_undo", &self.next_undo())
            .field("next_redo", &self.next_redo())
            .field("is_modified", &self.is_modified())
            .finish_non_exhaustive()
    }
}

struct Step {
    name: &'static str,
    number: u64,
    changes: Vec<(Entity, Box<dyn Saved>)>,
    kept: HashSet<(Entity, TypeId)>,
    selection_before: EditorSelection,
    selection_after: EditorSelection,
    bytes: usize,
}

impl Step {
    /// Swaps the changes last to first, and leaves them in the order for swapping back.
    fn swap(&mut self, world: &mut World) {
        self.changes.reverse();
        for (entity, saved) in &mut self.changes {
            if let Ok(entity) = world.get_entity_mut(*entity) {
                saved.swap(entity);
            }
        }
    }

    fn measure(&mut self) -> usize {
        let selections = self.selection_before.iter().chain(self.selection_after.iter());
        self.bytes = size_of::<Self>()
            + selections.map(|(_, parts)| parts.memory_size()).sum::<usize>()
            + self.changes.iter().map(|(_, saved)| saved.bytes()).sum::<usize>();
        self.bytes
    }

    fn entities(&self) -> Vec<Entity> {
        let mut entities: Vec<Entity> = self.changes.iter().map(|(entity, _)| *entity).collect();
        entities.sort_unstable();
        entities.dedup();
        entities
    }

    fn forget(self, world: &mut World) {
        world.resource_mut::<EditHistory>().bytes -= self.bytes;
        for (entity, saved) in self.changes {
            if let Ok(entity) = world.get_entity_mut(entity) {
                saved.forget(entity);
            }
        }
    }
}

/// Opens a step, to which every change belongs until [`commit`] or [`roll_back`].
pub(crate) fn begin(world: &mut World, name: &'static str) {
    commit(world);
    world.resource_mut::<EditHistory>().open = Some(Step {
        name,
        number: 0,
        changes: Vec::new(),
        kept: HashSet::new(),
        selection_before: world.resource::<EditorSelection>().clone(),
        selection_after: default(),
        bytes: 0,
    });
}

/// The name of the open step.
pub(crate) fn open_step(world: &World) -> Option<&'static str> {
    world.resource::<EditHistory>().open.as_ref().map(|step| step.name)
}

/// Keeps a piece of an entity that is about to change, unless the open step has it already.
fn keep(world: &mut World, entity: Entity, key: TypeId, save: impl FnOnce(&World) -> Box<dyn Saved>) {
    let Some(mut step) = world.resource_mut::<EditHistory>().open.take() else { return };
    let is_first_change = step.kept.insert((entity, key));
    if is_first_change {
        step.changes.push((entity, save(world)));
    }
    world.resource_mut::<EditHistory>().open = Some(step);
    if is_first_change {
        file_assets::hold(world, entity);
    }
}

pub(super) fn has_kept(world: &World, entity: Entity, key: TypeId) -> bool {
    world.resource::<EditHistory>().open.as_ref().is_some_and(|step| step.kept.contains(&(entity, key)))
}

/// Makes the open step leave a component alone, because the game has taken it over.
pub(super) fn release(world: &mut World, entity: Entity, key: TypeId) {
    if let Some(step) = &mut world.resource_mut::<EditHistory>().open {
        step.kept.remove(&(entity, key));
        step.changes.retain(|(changed, saved)| (*changed, saved.key()) != (entity, key));
    }
}

/// Inserts, replaces or removes a component, as part of the open step.
pub(crate) fn write<C: Component + Clone + PartialEq>(world: &mut World, entity: Entity, value: Option<C>) {
    if world.get_entity(entity).is_ok_and(|entity| entity.get::<C>() != value.as_ref()) {
        keep_shape_of_type(world, entity, TypeId::of::<C>());
        keep(world, entity, TypeId::of::<C>(), |world| Box::new(SavedComponent(world.get::<C>(entity).cloned())));
        put(&mut world.entity_mut(entity), value);
    }
}

/// Keeps an entity's shape, if it is of this type, which is about to change.
pub(crate) fn keep_shape_of_type(world: &mut World, entity: Entity, key: TypeId) {
    if shape::get(world, entity).is_some_and(|shape| shape.component_type() == key) {
        keep(world, entity, key, |world| {
            Box::new(SavedShape { key, shape: shape::get(world, entity).map(AnyShape::copy) })
        });
    }
}

/// Makes this the shape that undoing the open step goes back to.
pub(super) fn rebase(world: &mut World, entity: Entity, shape: Box<dyn AnyShape>) {
    let key = shape.component_type();
    release(world, entity, key);
    keep(world, entity, key, |_| Box::new(SavedShape { key, shape: Some(shape) }));
}

/// What is kept for an entity that is to lack its shape.
fn absence(world: &World, entity: Entity) -> Option<Box<dyn Saved>> {
    Some(Box::new(SavedShape { key: shape::get(world, entity)?.component_type(), shape: None }))
}

/// Notes that the open step has spawned this entity.
pub(crate) fn added(world: &mut World, entity: Entity) {
    keep(world, entity, Presence::Absent.key(), |_| Box::new(Presence::Absent));
    // Taking the shape off a deleted entity frees its mesh, and counts towards the memory bound.
    if let Some(absence) = absence(world, entity) {
        keep(world, entity, absence.key(), |_| absence);
    }
}

/// Takes an entity out of the scene, as part of the open step.
pub(crate) fn delete(world: &mut World, entity: Entity) {
    let absence = absence(world, entity);
    for mut saved in absence.into_iter().chain([Box::new(Presence::Absent) as Box<dyn Saved>]) {
        let Ok(target) = world.get_entity_mut(entity) else { return };
        saved.swap(target);
        if let Some(step) = &mut world.resource_mut::<EditHistory>().open {
            step.changes.push((entity, saved));
        }
    }
}

/// Closes the open step. One that changed nothing leaves no trace.
pub(crate) fn commit(world: &mut World) {
    let Some(mut step) = world.resource_mut::<EditHistory>().open.take() else { return };
    step.changes.retain(|(entity, _)| world.get_entity(*entity).is_ok());
    if step.changes.iter().all(|(entity, saved)| saved.matches(world.entity(*entity))) {
        // Equal is not identical: 0.0 may have become -0.0.
        step.swap(world);
        return;
    }
    step.kept = HashSet::new();
    step.selection_after = world.resource::<EditorSelection>().clone();
    let finished = EditFinished { name: step.name, entities: step.entities() };

    let mut history = world.resource_mut::<EditHistory>();
    history.steps_made += 1;
    step.number = history.steps_made;
    history.bytes += step.measure();
    history.done.push_back(step);
    for step in std::mem::take(&mut history.undone) {
        step.forget(world);
    }
    let limit = world.resource::<EditorSettings>().history_bytes;
    forget_oldest_while(world, |history| history.bytes > limit && history.done.len() > 1);
    events::defer(world, finished);
}

/// Puts back whatever the open step has changed.
pub(crate) fn roll_back(world: &mut World) {
    let Some(mut step) = world.resource_mut::<EditHistory>().open.take() else { return };
    step.swap(world);
    world.resource_mut::<EditorSelection>().set_if_neq(std::mem::take(&mut step.selection_before));
    step.forget(world);
}

pub(super) fn undo(world: &mut World) {
    let Some(mut step) = world.resource_mut::<EditHistory>().done.pop_back() else { return };
    let entities = cross(world, &mut step, |step| &step.selection_before);
    world.resource_mut::<EditHistory>().undone.push(step);
    events::defer(world, EditFinished { name: "Undo", entities });
}

pub(super) fn redo(world: &mut World) {
    let Some(mut step) = world.resource_mut::<EditHistory>().undone.pop() else { return };
    let entities = cross(world, &mut step, |step| &step.selection_after);
    world.resource_mut::<EditHistory>().done.push_back(step);
    events::defer(world, EditFinished { name: "Redo", entities });
}

pub(super) fn clear(world: &mut World) {
    for step in std::mem::take(&mut world.resource_mut::<EditHistory>().undone) {
        step.forget(world);
    }
    forget_oldest_while(world, |_| true);
}

/// Goes to the other side of a step.
fn cross(world: &mut World, step: &mut Step, selection: fn(&Step) -> &EditorSelection) -> Vec<Entity> {
    step.swap(world);
    world.resource_mut::<EditorSelection>().set_if_neq(selection(step).clone());
    let mut history = world.resource_mut::<EditHistory>();
    history.bytes -= step.bytes;
    history.bytes += step.measure();
    step.entities()
}

fn forget_oldest_while(world: &mut World, too_much: impl Fn(&EditHistory) -> bool) {
    while too_much(world.resource()) {
        let mut history = world.resource_mut::<EditHistory>();
        let Some(step) = history.done.pop_front() else { return };
        history.oldest_state = step.number;
        step.forget(world);
    }
}
