//! Passes what the user put beside a [`ShapeFile`] on to the file's parts.

use std::any::TypeId;

use bevy::{
    ecs::{archetype::ArchetypeId, component::ComponentId, system::SystemChangeTick},
    prelude::*,
};

use super::{
    ShapeFile,
    parts::{self, Given},
};
use crate::formats::MeshingSettings;

/// Bevy's components that are passed on, by name: most are generic, in crates that we do not need.
const INHERITED_NAMES: [&str; 6] =
    ["MeshMaterial3d", "MeshMaterial2d", "RenderLayers", "NotShadowCaster", "NotShadowReceiver", "Pickable"];

/// Further components that are passed on.
#[derive(Resource, Default)]
pub(crate) struct Inherited(pub Vec<TypeId>);

/// How an entity stood when its components were last passed on.
#[derive(Component, Default)]
#[component(clone_behavior = Ignore)]
pub(super) struct Watch {
    archetype: Option<ArchetypeId>,
    settings: Vec<ComponentId>,
    copied: Vec<ComponentId>,
}

pub(super) fn pass_on_changes(roots: Query<(EntityRef, &Watch)>, ticks: SystemChangeTick, mut commands: Commands) {
    for (root, watch) in &roots {
        let has_changed = |&id: &ComponentId| {
            root.get_change_ticks_by_id(id).is_none_or(|changes| changes.is_changed(ticks.last_run(), ticks.this_run()))
        };
        if watch.archetype != Some(root.archetype().id()) || watch.settings.iter().chain(&watch.copied).any(has_changed)
        {
            let root = root.id();
            commands.queue(move |world: &mut World| pass_on(world, root));
        }
    }
}

pub(super) fn pass_on(world: &mut World, root: Entity) {
    let Ok(entity) = world.get_entity(root) else { return };
    let given = entity.get::<Given>().map(|given| given.settings.clone()).unwrap_or_default();
    let chosen = MeshingSettings::from_entity(entity).except(&given);
    let copied = components_where(world, entity, |kind| is_inherited(world, kind));
    let mut dropped = entity.get::<Watch>().map(|watch| watch.copied.clone()).unwrap_or_default();
    dropped.retain(|id| !copied.contains(id));

    for child in parts::children(world, root) {
        follow_settings(world, child, &chosen);
        if let Ok([_, _]) = world.get_entity([root, child]) {
            let copied = copied.clone();
            world.entity_mut(child).remove_by_ids(&dropped);
            world.entity_mut(root).clone_with_opt_in(child, |builder| {
                builder.allow_by_ids(copied);
            });
        }
    }
    follow_settings(world, root, &chosen);

    let Ok(mut entity) = world.get_entity_mut(root) else { return };
    entity.insert(Watch::default());
    let is_setting = |kind| MeshingSettings::component_types().any(|setting| setting == kind);
    let settings = components_where(entity.world(), entity.as_readonly(), is_setting);
    let archetype = Some(entity.archetype().id());
    entity.insert(Watch { archetype, settings, copied });
}

fn follow_settings(world: &mut World, part: Entity, chosen: &MeshingSettings) {
    let Some(mut given) = world.get::<Given>(part).cloned() else { return };
    let mut part = world.entity_mut(part);
    let current = MeshingSettings::from_entity(part.as_readonly());
    let offered = chosen.clone().over(given.in_file.clone());
    if !part.contains::<ShapeFile>() {
        // A child from a scene has what it was given, but no record of that.
        let differing = current.clone().except(&offered);
        given.settings = current.clone().except(&differing).or(given.settings);
    }
    let wanted = current.clone().except(&given.settings).over(offered);
    given.settings.follow(&wanted, &current, &mut part);
    part.insert(given);
}

fn components_where(world: &World, entity: EntityRef, wanted: impl Fn(TypeId) -> bool) -> Vec<ComponentId> {
    let kind = |id| world.components().get_info(id)?.type_id();
    entity.archetype().components().iter().copied().filter(|&id| kind(id).is_some_and(&wanted)).collect()
}

fn is_inherited(world: &World, kind: TypeId) -> bool {
    let registry = world.resource::<AppTypeRegistry>().read();
    let name = registry.get(kind).and_then(|registration| registration.type_info().type_path_table().ident());
    world.resource::<Inherited>().0.contains(&kind) || name.is_some_and(|name| INHERITED_NAMES.contains(&name))
}
