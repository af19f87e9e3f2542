//! The changes that commands and tools make. Each belongs to the history's open step.

mod material;
mod mirror;
mod moving;
pub(crate) mod presets;

use bevy::{ecs::entity_disabling::Disabled, picking::hover::PickingInteraction, prelude::*};
use mirror::Mirror;
pub(crate) use moving::{Motion, Mover, selection_centre, soft_shares};

use super::{
    EditorSelection, EditorSettings, history,
    shape::{self, AnyShape},
};
use crate::{
    formats::{FilePart, ShapeFile},
    geometry::ShapeError,
    meshing::SourceMesh,
    shapes::Operation,
};

fn nothing_selected() -> ShapeError {
    ShapeError::other("nothing is selected")
}

pub(super) fn require_entity(world: &World, entity: Entity) -> Result<(), ShapeError> {
    match world.get_entity(entity) {
        Ok(found) if !found.contains::<Disabled>() => Ok(()),
        _ => Err(ShapeError::other(format!("entity {entity} is not in the scene"))),
    }
}

pub(super) fn select_all(world: &mut World) {
    let mut selection = world.resource::<EditorSelection>().clone();
    let selected: Vec<Entity> = selection.shapes().collect();
    for &entity in &selected {
        selection.set_points(entity, 0..shape::get(world, entity).map_or(0, |shape| shape.positions().len()));
    }
    if selected.is_empty() {
        shape::all(world).into_iter().for_each(|entity| selection.toggle(entity));
    }
    world.resource_mut::<EditorSelection>().set_if_neq(selection);
}

pub(super) fn select_none(world: &mut World) {
    let mut selection = world.resource_mut::<EditorSelection>();
    if selection.has_points() {
        selection.clear_points();
    } else {
        selection.set_if_neq(default());
    }
}

pub(super) fn select_loops(world: &mut World) {
    let before = world.resource::<EditorSelection>().clone();
    for (entity, points) in before.iter() {
        let Some(shape) = shape::get(world, entity) else { continue };
        let edges = shape.connections().edges.into_iter().filter(|edge| before.contains_points(entity, edge));
        let loops: Vec<usize> = edges.flat_map(|edge| shape.loop_through(edge)).collect();
        world.resource_mut::<EditorSelection>().set_points(entity, [points, &loops].concat());
    }
}

/// The operations that the active shape has for its selection.
#[cfg(feature = "inspector")]
pub(crate) fn offers(world: &World) -> Vec<Operation> {
    let selection = world.resource::<EditorSelection>();
    let of_shape = |entity| Some(shape::get(world, entity)?.offers(selection.points(entity)));
    selection.active().and_then(of_shape).unwrap_or_default()
}

/// The first operation that a selected shape offers and `wanted` accepts, with that shape.
pub(crate) fn offered(world: &World, wanted: impl Fn(&Operation) -> bool) -> Option<(Entity, Operation)> {
    world.resource::<EditorSelection>().targets().find_map(|(entity, points)| {
        Some((entity, shape::get(world, entity)?.offers(points).into_iter().find(&wanted)?))
    })
}

/// Carries out an operation on each selected shape. It fails only if all of them refuse.
pub(crate) fn operate(world: &mut World, operation: &Operation) -> Result<(), ShapeError> {
    let selection = world.resource::<EditorSelection>().clone();
    let outcomes = selection.targets().map(|(entity, _)| operate_on(world, entity, operation));
    outcomes.reduce(|first, next| next.or(first)).unwrap_or_else(|| Err(nothing_selected()))
}

pub(crate) fn operate_on(world: &mut World, entity: Entity, operation: &Operation) -> Result<(), ShapeError> {
    let mut shape = shape::get(world, entity).ok_or_else(nothing_selected)?.copy();
    let mut points = world.resource::<EditorSelection>().points(entity).to_vec();
    if let Some(normal) = world.resource::<EditorSettings>().mirror {
        mirror::operate_opposite(&mut *shape, normal, operation, &mut points);
    }
    let split_off = shape.carry_out(operation, &mut points)?;
    shape.write(world, entity);
    world.resource_mut::<EditorSelection>().set_points(entity, points);
    if let Some(part) = split_off {
        let copy = copy_entity(world, entity);
        part.write(world, copy);
        world.resource_mut::<EditorSelection>().set_points(copy, []);
    }
    Ok(())
}

pub(super) fn delete(world: &mut World) -> Result<(), ShapeError> {
    let selection = world.resource::<EditorSelection>().clone();
    if selection.is_empty() {
        return Err(nothing_selected());
    }
    for (entity, points) in selection.targets() {
        // Deleting its parent may have taken it already.
        let Some(shape) = shape::get(world, entity) else { continue };
        if points.is_empty() || points.len() == shape.positions().len() {
            history::delete(world, entity);
        } else {
            operate_on(world, entity, &Operation::Delete)?;
        }
    }
    Ok(())
}

pub(super) fn duplicate(world: &mut World) -> Result<(), ShapeError> {
    let originals: Vec<Entity> = world.resource::<EditorSelection>().targets().map(|(entity, _)| entity).collect();
    if originals.is_empty() {
        return Err(nothing_selected());
    }
    let mut copies = EditorSelection::default();
    for original in originals {
        copies.toggle(copy_entity(world, original));
    }
    *world.resource_mut::<EditorSelection>() = copies;
    Ok(())
}

fn copy_entity(world: &mut World, original: Entity) -> Entity {
    let copy = world.entity_mut(original).clone_and_spawn_with_opt_out(|builder| {
        // A copy that still followed the original's source would lose its edits to it.
        builder.deny::<(ShapeFile, FilePart, SourceMesh, PickingInteraction)>();
    });
    presets::number_name(world, copy);
    history::added(world, copy);
    copy
}

pub(super) fn join(world: &mut World) -> Result<(), ShapeError> {
    let mut others: Vec<Entity> = world.resource::<EditorSelection>().shapes().collect();
    let Some(active) = others.pop().filter(|_| !others.is_empty()) else {
        return Err(ShapeError::other("select two shapes or more to join them"));
    };
    if shape::lineage(world, active).any(|ancestor| others.contains(&ancestor)) {
        return Err(ShapeError::other("a shape cannot be joined into its own child"));
    }
    let mut joined = shape::get(world, active).ok_or_else(nothing_selected)?.copy();
    let local_from_world = shape::world_from_local(world, active).inverse();
    for &other in &others {
        let other_shape: &dyn AnyShape = shape::get(world, other).ok_or_else(nothing_selected)?;
        joined.absorb(other_shape, local_from_world * shape::world_from_local(world, other))?;
    }
    joined.write(world, active);
    others.into_iter().for_each(|other| history::delete(world, other));
    *world.resource_mut::<EditorSelection>() = EditorSelection::shape(active);
    Ok(())
}

/// Records a newly spawned shape, and selects it.
pub(super) fn adopt(world: &mut World, entity: Entity) {
    history::added(world, entity);
    *world.resource_mut::<EditorSelection>() = EditorSelection::shape(entity);
}
