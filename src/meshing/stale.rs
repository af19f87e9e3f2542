//! Finds the entities whose mesh is out of date.

use std::any::TypeId;

use bevy::{ecs::entity_disabling::Disabled, prelude::*, utils::TypeIdMap};

use super::{FreeformSettings, output::MeshState};
use crate::geometry::Limits;

/// The entities to mesh in this frame, or in the next if this frame's meshing is over.
#[derive(Resource, Default)]
pub(crate) struct StaleMeshes(Vec<Entity>);

impl StaleMeshes {
    pub(crate) fn mark(&mut self, entity: Entity) {
        self.0.push(entity);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn take(&mut self) -> Vec<Entity> {
        self.0.sort_unstable_by_key(|entity| (entity.index_u32(), entity.to_bits()));
        self.0.dedup();
        std::mem::take(&mut self.0)
    }
}

type FindChanged = Box<dyn FnMut(&World, &mut StaleMeshes) + Send + Sync>;

/// One system runs all of these: a system for each component would cost an idle frame more.
#[derive(Resource, Default)]
struct Watchers(TypeIdMap<FindChanged>);

pub(super) fn watch<C: Component>(world: &mut World) {
    let mut changed = world.query_filtered::<Entity, Changed<C>>();
    let find: FindChanged = Box::new(move |world, stale| changed.iter(world).for_each(|entity| stale.mark(entity)));
    world.init_resource::<StaleMeshes>();
    if world.get_resource_or_init::<Watchers>().0.insert(TypeId::of::<C>(), find).is_none() {
        world.add_observer(|removal: On<Remove, C>, mut stale: ResMut<StaleMeshes>| stale.mark(removal.entity));
    }
}

/// Queries pass over a disabled entity, so nothing has noticed what was added to it or changed.
pub(super) fn mark_enabled(enabled: On<Remove, Disabled>, mut stale: ResMut<StaleMeshes>) {
    stale.mark(enabled.entity);
}

pub(super) fn find_changes(
    world: &mut World,
    meshed: &mut QueryState<Entity, With<MeshState>>,
    mut last_limits: Local<Limits>,
) {
    let mut stale = std::mem::take(&mut *world.resource_mut::<StaleMeshes>());
    let mut watchers = std::mem::take(&mut *world.resource_mut::<Watchers>());
    for find in watchers.0.values_mut() {
        find(world, &mut stale);
    }
    let limits = world.resource::<FreeformSettings>().limits;
    if std::mem::replace(&mut *last_limits, limits) != limits {
        stale.0.extend(meshed.iter(world));
    }
    *world.resource_mut() = watchers;
    *world.resource_mut() = stale;
}
