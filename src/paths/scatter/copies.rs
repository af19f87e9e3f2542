//! Clones a template with its descendants.

use std::any::TypeId;

use bevy::{
    ecs::{
        entity::{EntityCloner, EntityHashMap},
        entity_disabling::Disabled,
    },
    prelude::*,
};

use super::{Scatter, ScatteredCopy};

/// The components by which Bevy spawns a scene under an entity. They are named rather than used,
/// since their crate is an optional part of Bevy.
const SCENE_ROOTS: [&str; 2] = ["WorldAssetRoot", "DynamicWorldRoot"];

pub(super) struct Template {
    /// Each entity with its parent, the root first and parents before their children.
    members: Vec<(Entity, Option<Entity>)>,
    cloner: EntityCloner,
}

impl Template {
    pub(super) fn new(world: &mut World, root: Entity) -> Self {
        let scene_roots = scene_roots(world);
        let mut members = vec![(root, None)];
        let mut next = 0;
        while let Some(&(entity, _)) = members.get(next) {
            next += 1;
            let Ok(found) = world.get_entity(entity) else { continue };
            // A copy spawns the scene for itself, and would otherwise have it twice.
            if !scene_roots.iter().any(|&component| found.contains_type_id(component)) {
                members.extend(found.get::<Children>().into_iter().flatten().map(|&child| (child, Some(entity))));
            }
        }
        let mut cloner = EntityCloner::build_opt_out(world);
        // Scatters that copied each other would multiply without end.
        cloner.deny::<(ChildOf, Children, Disabled, Scatter)>();
        Self { members, cloner: cloner.finish() }
    }

    pub(super) fn size(&self) -> usize {
        self.members.len()
    }

    /// Makes a copy under `parent`, in which links among the template's entities lead to the copy's.
    pub(super) fn copy(&mut self, world: &mut World, parent: Entity, index: u32) -> Entity {
        let mut copies: EntityHashMap<Entity> =
            self.members.iter().map(|&(member, _)| (member, world.spawn_empty().id())).collect();
        // The game's observers run as components arrive, and may despawn any of these entities.
        for &(member, member_parent) in &self.members {
            let (copy, parent) = (copies[&member], member_parent.map_or(parent, |member| copies[&member]));
            if world.get_entity([member, copy]).is_ok() {
                self.cloner.clone_entity_mapped(world, member, &mut copies);
            }
            match (world.get_entity(parent).is_ok(), world.get_entity_mut(copy)) {
                (true, Ok(mut copy)) => drop(copy.insert(ChildOf(parent))),
                (false, Ok(copy)) => copy.despawn(),
                (_, Err(_)) => {}
            }
        }
        let root = copies[&self.members[0].0];
        if let Ok(mut root) = world.get_entity_mut(root) {
            root.insert((ScatteredCopy { index }, Transform::IDENTITY, Visibility::Inherited));
        }
        root
    }
}

fn scene_roots(world: &World) -> Vec<TypeId> {
    let registry = world.resource::<AppTypeRegistry>().read();
    SCENE_ROOTS.iter().filter_map(|name| registry.get_with_short_type_path(name)).map(|found| found.type_id()).collect()
}
