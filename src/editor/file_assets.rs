//! Editing shapes that came through a [`ShapeFile`](crate::ShapeFile).

use std::any::TypeId;

use bevy::prelude::*;

use super::{EditFinished, EditHistory, Editable};
use crate::formats::{FilePart, HoldReload, Inherited};

pub(super) fn plugin(app: &mut App) {
    app.world_mut().get_resource_or_init::<Inherited>().0.push(TypeId::of::<Editable>());
    app.add_observer(hold_reloads).add_systems(Update, release_holds.run_if(any_with_component::<HoldReload>));
}

fn hold_reloads(edit: On<EditFinished>, mut commands: Commands) {
    let entities = edit.entities.clone();
    commands.queue(move |world: &mut World| entities.into_iter().for_each(|entity| hold(world, entity)));
}

/// Keeps a reload from replacing this entity's shape, if it came from a file.
pub(super) fn hold(world: &mut World, entity: Entity) {
    if let Some(root) = FilePart::root(world, entity) {
        world.entity_mut(root).insert_if_new(HoldReload::default());
    }
}

/// Once the edits are saved or undone, there is nothing left to lose.
fn release_holds(held: Query<(Entity, &HoldReload)>, history: Res<EditHistory>, mut commands: Commands) {
    for (root, hold) in held.iter().filter(|_| !history.is_modified() && !history.is_mid_step()) {
        if hold.is_waiting {
            commands.queue(move |world: &mut World| HoldReload::reload(world, root));
        } else {
            commands.entity(root).try_remove::<HoldReload>();
        }
    }
}
