//! The changes that commands and tools make. Each belongs to the history's open step.

mod copies;
mod material;
mod mirror;
mod moving;
pub(crate) mod new_shapes;
pub(crate) mod presets;

use bevy::{ecs::entity_disabling::Disabled, prelude::*};
pub(super) use copies::duplicate;
use mirror::Mirror;
pub(crate) use moving::{Motion, Mover, selection_centre, soft_shares};

use super::{
    EditorSelection, EditorSettings, history,
    shape::{self, AnyShape},
};
use crate::{
    geometry::ShapeError,
    shapes::{Cage, Operation, ShapeSelection},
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
        let count = shape::get(world, entity).map_or(0, |shape| shape.positions().len());
        selection.set_parts(entity, ShapeSelection::from_points(0..count));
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
    for (entity, parts) in before.iter() {
        let Some(shape) = shape::get(world, entity) else { continue };
        let edges = shape.connections().edges.into_iter().filter(|&edge| parts.contains_edge(edge));
        let loops = ShapeSelection::union(edges.map(|edge| shape.loop_through(edge)).chain([parts.clone()]));
        world.resource_mut::<EditorSelection>().set_parts(entity, loops);
    }
}

/// The operations that the active shape has for its selection.
#[cfg(feature = "inspector")]
pub(crate) fn offers(world: &World) -> Vec<Operation> {
    let selection = world.resource::<EditorSelection>();
    let of_shape = |entity| Some(shape::get(world, entity)?.offers(selection.parts(entity)));
    selection.active().and_then(of_shape).unwrap_or_default()
}

/// The first operation that a selected shape offers and `wanted` accepts, with that shape.
pub(crate) fn offered(world: &World, wanted: impl Fn(&Operation) -> bool) -> Option<(Entity, Operation)> {
    world
        .resource::<EditorSelection>()
        .targets()
        .find_map(|(entity, parts)| Some((entity, shape::get(world, entity)?.offers(parts).into_iter().find(&wanted)?)))
}

/// Carries out an operation on each selected shape. It fails only if all of them refuse.
pub(crate) fn operate(world: &mut World, operation: &Operation) -> Result<(), ShapeError> {
    let selection = world.resource::<EditorSelection>().clone();
    let outcomes = selection.targets().map(|(entity, _)| operate_on(world, entity, operation));
    outcomes.reduce(|first, next| next.or(first)).unwrap_or_else(|| Err(nothing_selected()))
}

pub(crate) fn operate_on(world: &mut World, entity: Entity, operation: &Operation) -> Result<(), ShapeError> {
    let mut shape = shape::get(world, entity).ok_or_else(nothing_selected)?.copy();
    let mut parts = world.resource::<EditorSelection>().parts(entity).clone();
    if let Some(normal) = world.resource::<EditorSettings>().mirror {
        mirror::operate_opposite(&mut *shape, normal, operation, &mut parts);
    }
    let split_off = shape.carry_out(operation, &mut parts)?;
    shape.write(world, entity);
    world.resource_mut::<EditorSelection>().set_parts(entity, parts);
    if let Some(part) = split_off {
        let copy = copies::without_children(world, entity);
        part.write(world, copy);
        world.resource_mut::<EditorSelection>().set_parts(copy, default());
    }
    Ok(())
}

pub(super) fn delete(world: &mut World) -> Result<(), ShapeError> {
    let selection = world.resource::<EditorSelection>().clone();
    if selection.is_empty() {
        return Err(nothing_selected());
    }
    for (entity, parts) in selection.targets() {
        // Deleting its parent may have taken it already.
        let Some(shape) = shape::get(world, entity) else { continue };
        if parts.is_empty() || is_whole(shape, parts) {
            history::delete(world, entity);
        } else {
            operate_on(world, entity, &Operation::Delete)?;
        }
    }
    Ok(())
}

/// Two opposite faces of a cube have all its points, and are not the whole of it.
fn is_whole(shape: &dyn AnyShape, parts: &ShapeSelection) -> bool {
    let covers = |cage: Cage| {
        cage.edges.iter().all(|&edge| parts.contains_edge(edge))
            && cage.faces.iter().all(|face| parts.contains_face(face))
    };
    parts.points().len() == shape.positions().len() && (!parts.has_chosen_edges() || covers(shape.connections()))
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
