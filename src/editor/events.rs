use bevy::prelude::*;

use crate::geometry::ShapeError;

/// Triggered, at most once a frame, when the [`EditorSelection`](crate::EditorSelection) has changed.
#[derive(Event, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SelectionChanged;

/// Triggered when a gesture or command has changed something, and on undo and redo.
///
/// The meshes follow later in the frame: [`MeshRebuilt`](crate::MeshRebuilt) tells when.
#[derive(Event, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EditFinished {
    /// What was done, such as "Move" or "Undo".
    pub name: &'static str,
    /// The entities that were changed, added or deleted.
    pub entities: Vec<Entity>,
}

/// Triggered when an edit could not be made. Nothing has changed.
#[derive(Event, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EditRefused {
    /// Why not.
    pub error: ShapeError,
}

/// Triggered when the editor has made a shape from the menu, with the draw tool or from a file.
///
/// The shape has a plain grey material, if the app has Bevy's standard one. Observe this to give it
/// another, or any components that the game needs.
#[derive(EntityEvent, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShapeAdded {
    /// The new shape.
    pub entity: Entity,
}

/// Events that wait for the edit under way to end, since an observer may answer with another edit.
#[derive(Resource, Default)]
struct DeferredEvents(Vec<Box<dyn FnOnce(&mut World) + Send + Sync>>);

pub(super) fn defer<E: for<'a> Event<Trigger<'a>: Default>>(world: &mut World, event: E) {
    world.get_resource_or_init::<DeferredEvents>().0.push(Box::new(move |world| world.trigger(event)));
}

pub(crate) fn trigger_deferred(world: &mut World) {
    let Some(mut deferred) = world.get_resource_mut::<DeferredEvents>() else { return };
    for trigger in std::mem::take(&mut deferred.bypass_change_detection().0) {
        trigger(world);
        world.flush();
    }
}
