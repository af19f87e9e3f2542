//! Clones an entity with its descendants.

use std::any::TypeId;

use bevy::{
    ecs::entity::{EntityCloner, EntityHashMap},
    prelude::*,
};

/// The components by which Bevy spawns a scene under an entity. They are named rather than used,
/// since their crate is an optional part of Bevy.
const SCENE_ROOTS: [&str; 2] = ["WorldAssetRoot", "DynamicWorldRoot"];

pub(crate) struct Subtree {
    /// Each entity with its parent, the root first and parents before their children.
    members: Vec<(Entity, Option<Entity>)>,
    cloner: EntityCloner,
}

impl Subtree {
    /// The descendants that `takes_along` accepts, to be copied without the components of `LeftOut`.
    pub(crate) fn new<LeftOut: Bundle>(world: &mut World, root: Entity, takes_along: fn(EntityRef) -> bool) -> Self {
        let scene_roots = scene_roots(world);
        let mut members = vec![(root, None)];
        let mut next = 0;
        while let Some(&(entity, _)) = members.get(next) {
            next += 1;
            let Ok(found) = world.get_entity(entity) else { continue };
            // A copy spawns the scene for itself, and would otherwise have it twice.
            if !scene_roots.iter().any(|&component| found.contains_type_id(component)) {
                let children = found.get::<Children>().into_iter().flatten().copied();
                let taken = children.filter(|&child| world.get_entity(child).is_ok_and(takes_along));
                members.extend(taken.map(|child| (child, Some(entity))));
            }
        }
        let mut cloner = EntityCloner::build_opt_out(world);
        cloner.deny::<(ChildOf, Children, LeftOut)>();
        Self { members, cloner: cloner.finish() }
    }

    pub(super) fn size(&self) -> usize {
        self.members.len()
    }

    /// Makes a copy, in which links among the members lead to the copy's. Returns its entities, the root first.
    pub(crate) fn copy(&mut self, world: &mut World, parent: Option<Entity>) -> Vec<Entity> {
        let mut copies: EntityHashMap<Entity> =
            self.members.iter().map(|&(member, _)| (member, world.spawn_empty().id())).collect();
        // The game's observers run as components arrive, and may despawn any of these entities.
        for &(member, member_parent) in &self.members {
            let (copy, parent) = (copies[&member], member_parent.map(|member| copies[&member]).or(parent));
            if world.get_entity([member, copy]).is_ok() {
                self.cloner.clone_entity_mapped(world, member, &mut copies);
            }
            let Some(parent) = parent else { continue };
            match (world.get_entity(parent).is_ok(), world.get_entity_mut(copy)) {
                (true, Ok(mut copy)) => drop(copy.insert(ChildOf(parent))),
                (false, Ok(copy)) => copy.despawn(),
                (_, Err(_)) => {}
            }
        }
        self.members.iter().map(|(member, _)| copies[member]).collect()
    }
}

fn scene_roots(world: &World) -> Vec<TypeId> {
    let registry = world.resource::<AppTypeRegistry>().read();
    SCENE_ROOTS.iter().filter_map(|name| registry.get_with_short_type_path(name)).map(|found| found.type_id()).collect()
}
