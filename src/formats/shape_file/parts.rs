//! The entities that hold a file's shapes: the one with the [`ShapeFile`], or its children.

use bevy::{ecs::entity_disabling::Disabled, platform::collections::HashMap, prelude::*};

use super::{ShapeFile, inherit};
use crate::formats::{MeshingSettings, NamedShape, Shape, ShapeDocument};

/// Marks an entity whose shape came from a file, by its label there. It is saved in scenes, so
/// that the shapes of a loaded scene are neither doubled nor reset.
#[derive(Component, Reflect, Clone, Debug, Default)]
#[reflect(Component, Default, Clone, Debug)]
#[type_path = "bevy_freeform"]
pub(crate) struct FilePart {
    label: String,
}

impl FilePart {
    /// The entity with the `ShapeFile` that an entity's shape came from.
    #[cfg(feature = "editor")]
    pub(crate) fn root(world: &World, part: Entity) -> Option<Entity> {
        world.get::<Self>(part)?;
        let parent = world.get::<ChildOf>(part).map(ChildOf::parent);
        [part].into_iter().chain(parent).find(|&entity| world.get::<ShapeFile>(entity).is_some())
    }
}

/// What the file says of a part, and what the part was given. Whatever differs from that is the user's.
#[derive(Component, Clone, Default)]
pub(super) struct Given {
    pub in_file: MeshingSettings,
    pub settings: MeshingSettings,
    transform: Transform,
    name: Option<Name>,
}

/// With `is_first`, parts that are there already came from a scene or a clone, and keep their shapes.
pub(super) fn place(world: &mut World, root: Entity, document: ShapeDocument, is_first: bool) {
    let label_of = |entity| Some((world.get::<FilePart>(entity)?.label.clone(), entity));
    // Of a part and its later copies, the part follows the file.
    let mut children: HashMap<String, Entity> = children(world, root).into_iter().rev().filter_map(label_of).collect();
    let is_single = document.shapes.len() == 1;
    if !is_single {
        vacate(&mut world.entity_mut(root));
    }
    for (label, shape) in document.labels().into_iter().zip(document.shapes) {
        // A game's observer may despawn it at any insertion.
        if world.get_entity(root).is_err() {
            return;
        }
        let known = if is_single { Some(root) } else { children.remove(&label) };
        let mut part = match known.filter(|&entity| world.get_entity(entity).is_ok()) {
            Some(entity) => world.entity_mut(entity),
            None => world.spawn((ChildOf(root), Transform::IDENTITY, Visibility::Inherited)),
        };
        let has_shape = Shape::is_on(part.as_readonly());
        // That is how the editor keeps a deleted shape for undo.
        let is_deleted = part.contains::<Disabled>() && !has_shape;
        let keeps_shape = is_deleted || is_first && has_shape && part.contains::<FilePart>();
        fill(&mut part, FilePart { label }, shape, keeps_shape);
    }
    let mut left_over: Vec<Entity> = children.into_values().collect();
    left_over.sort();
    for child in left_over {
        world.try_despawn(child).ok();
    }
    inherit::pass_on(world, root);
}

/// The children of `root` that hold parts of its file, rather than of a file of their own.
pub(super) fn children(world: &World, root: Entity) -> Vec<Entity> {
    let is_part = |&child: &Entity| world.get::<FilePart>(child).is_some() && world.get::<ShapeFile>(child).is_none();
    world.get::<Children>(root).into_iter().flatten().copied().filter(is_part).collect()
}

fn fill(part: &mut EntityWorldMut, label: FilePart, shape: NamedShape, keeps_shape: bool) {
    let NamedShape { name, transform, shape, settings } = shape;
    let mut given = part.get::<Given>().cloned().unwrap_or_default();
    given.in_file = settings;
    if part.get() == Some(&given.transform) {
        given.transform = transform;
        part.insert(transform);
    }
    if part.get() == given.name.as_ref() {
        part.insert(given.name.insert(Name::new(name)).clone());
    }
    part.insert((label, given));
    if !keeps_shape {
        shape.replace_on(part);
    }
}

/// Takes back what a file of one shape gave.
fn vacate(root: &mut EntityWorldMut) {
    let Some(mut given) = root.take::<Given>() else { return };
    let current = MeshingSettings::from_entity(root.as_readonly());
    given.settings.follow(&default(), &current, root);
    if root.get() == Some(&given.transform) {
        root.insert(Transform::IDENTITY);
    }
    Shape::remove_from(root.remove::<FilePart>());
}
