//! Copies of shapes, with the game's own components.

use bevy::{ecs::entity_disabling::Disabled, picking::hover::PickingInteraction, prelude::*};

use super::{new_shapes, nothing_selected};
use crate::{
    editor::{Editable, EditorSelection, history, shape},
    formats::{FilePart, ShapeFile},
    geometry::ShapeError,
    meshing::SourceMesh,
    paths::{ScatteredCopy, Subtree},
};

/// Copies the selected shapes with their descendants, and selects the copies.
pub(in crate::editor) fn duplicate(world: &mut World) -> Result<(), ShapeError> {
    let selected: Vec<Entity> = world.resource::<EditorSelection>().targets().map(|(entity, _)| entity).collect();
    if selected.is_empty() {
        return Err(nothing_selected());
    }
    let comes_along = |entity| shape::lineage(world, entity).skip(1).any(|ancestor| selected.contains(&ancestor));
    let originals: Vec<Entity> = selected.iter().copied().filter(|&entity| !comes_along(entity)).collect();
    let mut copies = EditorSelection::default();
    for original in originals {
        // Deleted shapes wait there for undo, and a scatter makes its copies itself.
        copies
            .toggle(copy(world, original, |child| !child.contains::<Disabled>() && !child.contains::<ScatteredCopy>()));
    }
    *world.resource_mut::<EditorSelection>() = copies;
    Ok(())
}

pub(super) fn without_children(world: &mut World, original: Entity) -> Entity {
    copy(world, original, |_| false)
}

fn copy(world: &mut World, original: Entity, takes_along: fn(EntityRef) -> bool) -> Entity {
    let parent = world.get::<ChildOf>(original).map(ChildOf::parent);
    let copies = Subtree::new::<PickingInteraction>(world, original, takes_along).copy(world, parent);
    if let Ok(mut root) = world.get_entity_mut(copies[0]) {
        // A copy that still followed the original's source would lose its edits to it.
        root.remove::<(ShapeFile, FilePart, SourceMesh)>();
    }
    for &copy in &copies {
        if world.get::<Editable>(copy).is_some() {
            new_shapes::number_name(world, copy);
        }
    }
    history::added(world, copies[0]);
    copies[0]
}
