//! Puts the result of a job on its entity.
//!
//! Components come and go through commands: a game's observer may despawn the entity at any of them.

use std::{any::TypeId, mem::discriminant, time::Duration};

use bevy::{
    camera::{
        primitives::Aabb,
        visibility::{NoAutoAabb, VisibilityClass},
    },
    mesh::PrimitiveTopology,
    prelude::*,
};

use super::{
    MeshPending, MeshRebuilt, MeshStats,
    background::BackgroundBuild,
    bounds::ChunkBounds,
    diagnostics::FrameTotals,
    job::{AnyPlan, Built},
    tangents::TangentPlan,
};
use crate::{
    geometry::{ShapeError, VertexRanges},
    shapes::bevy_mesh::drawn_mesh,
};

/// What the pipeline keeps for one entity. A clone starts without it, and so gets its own asset.
#[derive(Component, Default)]
#[component(clone_behavior = Ignore)]
pub(super) struct MeshState {
    pub handle: Option<Handle<Mesh>>,
    pub plan: Option<AnyPlan>,
    pub bounds: ChunkBounds,
    pub tangents: Option<TangentPlan>,
    pub is_2d: bool,
    pub background: Option<BackgroundBuild>,
}

/// Says that the entity's `ShapeError` is about its mesh, and not about a path that it goes along.
#[derive(Component, Clone)]
struct MeshingFailed;

pub(super) fn install(world: &mut World, entity: Entity, built: Built, time: Duration) {
    let Built { mesh, bounds, tangents, plan, is_2d } = built;
    let vertices = bounds.vertex_count();
    let elements = mesh.indices().map_or(vertices, |indices| indices.len());
    let triangles = if mesh.primitive_topology() == PrimitiveTopology::TriangleList { elements / 3 } else { 0 };
    let aabb = bounds.aabb();

    let mut handle = state_mut(world, entity).handle.take();
    // Bevy logs an error for a mesh without vertices.
    if vertices == 0 || elements == 0 {
        *state_mut(world, entity) = MeshState::default();
        world.commands().entity(entity).try_remove::<Aabb>();
    } else {
        let mut meshes = world.resource_mut::<Assets<Mesh>>();
        let handle = handle.get_or_insert_with(|| meshes.reserve_handle()).clone();
        meshes.insert(&handle, mesh).expect("a strong handle keeps its slot");
        *state_mut(world, entity) = MeshState { handle: Some(handle), plan, bounds, tangents, is_2d, background: None };
        set(world, entity, aabb);
    }
    announce(world, entity, MeshStats { vertices, triangles, rebuilt_vertices: vertices, rebuild_time: time }, false);
}

pub(super) fn announce_moved(world: &mut World, entity: Entity, ranges: VertexRanges, aabb: Aabb, time: Duration) {
    let Some(id) = state_mut(world, entity).handle.as_ref().map(Handle::id) else { return };
    if let Some(mesh) = world.resource_mut::<Assets<Mesh>>().get_mut(id) {
        // Raises `AssetEvent::Modified`, which other plugins listen for.
        mesh.into_inner();
    }
    let mut stats = world.get::<MeshStats>(entity).copied().unwrap_or_default();
    stats.rebuilt_vertices = ranges.iter().map(ExactSizeIterator::len).sum();
    stats.rebuild_time = time;
    #[cfg(feature = "partial_upload")]
    super::partial_upload::record(world, id, ranges, aabb);
    set(world, entity, aabb);
    announce(world, entity, stats, true);
}

fn announce(world: &mut World, entity: Entity, stats: MeshStats, has_same_topology: bool) {
    keep(world, entity);
    set(world, entity, stats);
    world.resource_mut::<FrameTotals>().rebuilt_meshes += 1;
    world.commands().trigger(MeshRebuilt { entity, has_same_topology });
}

/// The entity's mesh is right: drops any error about it, and makes sure that the entity draws that mesh.
pub(super) fn keep(world: &mut World, entity: Entity) {
    drop_error(world, entity);
    let state = state_mut(world, entity);
    let (handle, is_2d) = (state.handle.clone(), state.is_2d);
    draw(world, entity, handle.clone().filter(|_| is_2d).map(Mesh2d));
    draw(world, entity, handle.filter(|_| !is_2d).map(Mesh3d));
}

pub(super) fn fail(world: &mut World, entity: Entity, error: ShapeError) {
    own_cloned_mesh(world, entity);
    let previous = world.get::<ShapeError>(entity).filter(|_| world.entity(entity).contains::<MeshingFailed>());
    // A shape that stays broken while its numbers change is reported once.
    if previous.map(discriminant) != Some(discriminant(&error)) {
        let name =
            world.get::<Name>(entity).map_or_else(|| entity.to_string(), |name| format!("\"{name}\" ({entity})"));
        warn!("Shape {name} cannot be meshed: {error}. It keeps its last good mesh until that is mended.");
    }
    // Compared as text, since NaN differs from itself.
    if previous.map(ToString::to_string) != Some(error.to_string()) {
        world.commands().entity(entity).try_insert((error, MeshingFailed));
    }
}

fn drop_error(world: &mut World, entity: Entity) {
    if world.get::<MeshingFailed>(entity).is_some() {
        world.commands().entity(entity).try_remove::<(ShapeError, MeshingFailed)>();
    }
}

/// A clone of a broken shape draws the original's asset; gives it a copy instead.
fn own_cloned_mesh(world: &mut World, entity: Entity) {
    let found = world.entity(entity);
    if !found.contains::<MeshStats>() || found.get::<MeshState>().is_some_and(|state| state.handle.is_some()) {
        return;
    }
    let is_2d = found.contains::<Mesh2d>();
    let shared = drawn_mesh(found);
    let mut meshes = world.resource_mut::<Assets<Mesh>>();
    let Some(copy) = shared.and_then(|id| meshes.get(id)).cloned() else { return };
    let handle = meshes.add(copy);
    *state_mut(world, entity) = MeshState { handle: Some(handle.clone()), is_2d, ..default() };
    match is_2d {
        true => draw(world, entity, Some(Mesh2d(handle))),
        false => draw(world, entity, Some(Mesh3d(handle))),
    }
}

/// Takes away all that the pipeline gave an entity that no longer has a shape.
pub(super) fn clear(world: &mut World, entity: Entity) {
    let Some(state) = world.get::<MeshState>(entity) else { return };
    // A mesh that the game has put in the place of ours stays.
    let ours = state.handle.as_ref().map(Handle::id);
    if world.get::<Mesh3d>(entity).is_some_and(|mesh| Some(mesh.id()) == ours) {
        draw::<Mesh3d>(world, entity, None);
    }
    if world.get::<Mesh2d>(entity).is_some_and(|mesh| Some(mesh.id()) == ours) {
        draw::<Mesh2d>(world, entity, None);
    }
    drop_error(world, entity);
    world.commands().entity(entity).try_remove::<(MeshState, MeshStats, MeshPending, Aabb, NoAutoAabb)>();
}

/// Makes the entity's `Mesh3d` or `Mesh2d` the wanted one, touching nothing if it is.
fn draw<M: Component + PartialEq>(world: &mut World, entity: Entity, wanted: Option<M>) {
    if world.get::<M>(entity) == wanted.as_ref() {
        return;
    }
    if let Some(mesh) = wanted {
        // The bounds come from the moved vertices alone, where Bevy would read them all.
        world.commands().entity(entity).try_insert((mesh, NoAutoAabb));
        return;
    }
    world.commands().entity(entity).try_remove::<M>();
    // Bevy adds the class with the component but never removes it, and would then draw twice.
    if let Some(mut classes) = world.get_mut::<VisibilityClass>(entity) {
        classes.retain(|class| *class != TypeId::of::<M>());
    }
}

fn set<C: Component<Mutability = bevy::ecs::component::Mutable>>(world: &mut World, entity: Entity, value: C) {
    match world.get_mut::<C>(entity) {
        Some(mut current) => *current = value,
        None => drop(world.commands().entity(entity).try_insert(value)),
    }
}

pub(super) fn state_mut(world: &mut World, entity: Entity) -> &mut MeshState {
    world.get_mut::<MeshState>(entity).expect("a job leaves its state on the entity").into_inner()
}
