//! One piece of an entity, as it was on the other side of a step.

use std::any::TypeId;

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use crate::editor::shape::{AnyShape, ShapeTypes};

pub(super) trait Saved: Send + Sync {
    /// Which piece of the entity this is. A step keeps one of each.
    fn key(&self) -> TypeId;
    /// Exchanges what is kept here with what the entity has.
    fn swap(&mut self, entity: EntityWorldMut);
    fn matches(&self, entity: EntityRef) -> bool;
    fn bytes(&self) -> usize;
    /// Called when the step can no longer be undone or redone.
    fn forget(&self, _entity: EntityWorldMut) {}
}

pub(super) struct SavedComponent<C>(pub(super) Option<C>);

impl<C: Component + Clone + PartialEq> Saved for SavedComponent<C> {
    fn key(&self) -> TypeId {
        TypeId::of::<C>()
    }

    fn swap(&mut self, mut entity: EntityWorldMut) {
        let current = entity.get::<C>().cloned();
        put(&mut entity, std::mem::replace(&mut self.0, current));
    }

    fn matches(&self, entity: EntityRef) -> bool {
        self.0.as_ref() == entity.get::<C>()
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
    }
}

/// Whichever shape the entity has is swapped, so that it never ends with two if the game has
/// replaced one type by another.
pub(super) struct SavedShape {
    pub(super) key: TypeId,
    pub(super) shape: Option<Box<dyn AnyShape>>,
}

impl Saved for SavedShape {
    fn key(&self) -> TypeId {
        self.key
    }

    fn swap(&mut self, mut entity: EntityWorldMut) {
        let wanted = self.shape.as_ref().map_or(self.key, |shape| shape.component_type());
        let current = entity.world().resource::<ShapeTypes>().find(entity.as_readonly(), wanted).map(AnyShape::copy);
        let restored = self.shape.take();
        if let Some(current) =
            current.as_ref().filter(|current| restored.is_none() || current.component_type() != wanted)
        {
            current.remove_from(&mut entity);
        }
        if let Some(restored) = restored {
            restored.put_on(&mut entity);
        }
        self.shape = current;
    }

    fn matches(&self, entity: EntityRef) -> bool {
        self.shape.as_ref().is_some_and(|shape| shape.is_on(entity))
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.shape.as_ref().map_or(0, |shape| shape.bytes())
    }
}

pub(in crate::editor) fn put<C: Component>(entity: &mut EntityWorldMut, value: Option<C>) {
    // Caches tell one version of a shape from the next by its tick, also within one system.
    entity.world_scope(World::increment_change_tick);
    match value {
        Some(value) => entity.insert(value),
        None => entity.remove::<C>(),
    };
}

/// Whether the entity is in the scene. One that is not is only disabled, with all below it, so that
/// its id, its material and the game's own components are still there when it comes back.
pub(super) enum Presence {
    Absent,
    /// With the entities that were disabled to take it out.
    Present(Vec<Entity>),
}

impl Saved for Presence {
    fn key(&self) -> TypeId {
        TypeId::of::<Disabled>()
    }

    fn swap(&mut self, entity: EntityWorldMut) {
        let root = entity.id();
        let world = entity.into_world_mut();
        match std::mem::replace(self, Self::Absent) {
            Self::Absent => *self = Self::Present(disable_tree(world, root)),
            Self::Present(disabled) => {
                for entity in disabled {
                    let Ok(mut entity) = world.get_entity_mut(entity) else { continue };
                    entity.remove::<Disabled>();
                    // Its parent may have moved meanwhile.
                    if let Some(mut transform) = entity.get_mut::<Transform>() {
                        transform.set_changed();
                    }
                }
            }
        }
    }

    fn matches(&self, _entity: EntityRef) -> bool {
        false
    }

    fn bytes(&self) -> usize {
        const BYTES_AN_ENTITY: usize = 1024;
        match self {
            Self::Absent => size_of::<Self>(),
            Self::Present(disabled) => BYTES_AN_ENTITY * disabled.len(),
        }
    }

    fn forget(&self, entity: EntityWorldMut) {
        if matches!(self, Self::Present(_)) && entity.contains::<Disabled>() {
            entity.despawn();
        }
    }
}

fn disable_tree(world: &mut World, root: Entity) -> Vec<Entity> {
    let mut disabled = Vec::new();
    let mut waiting = vec![root];
    while let Some(entity) = waiting.pop() {
        let Ok(mut entity) = world.get_entity_mut(entity) else { continue };
        waiting.extend(entity.get::<Children>().into_iter().flatten());
        if !entity.contains::<Disabled>() {
            disabled.push(entity.insert(Disabled).id());
        }
    }
    disabled
}
