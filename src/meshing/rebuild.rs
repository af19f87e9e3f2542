//! Runs the jobs of all stale entities side by side.

use std::time::Duration;

use bevy::{asset::RenderAssetUsages, mesh::PrimitiveTopology, platform::time::Instant, prelude::*};

use super::{
    FreeformSettings, StaleMeshes, background,
    diagnostics::FrameTotals,
    job::{Job, Meshers, Outcome, Workspace},
    output::{self, MeshState},
    source_mesh,
};
use crate::geometry::{BuildContext, PlanCache, ShapeError};

/// Among many jobs, only a mesh of this many vertices is worth splitting between threads.
const LARGE_MESH_VERTICES: usize = 20_000;

#[derive(Resource, Default)]
pub(super) struct SharedPlans(PlanCache);

pub(super) fn rebuild_stale_meshes(world: &mut World) {
    let started = Instant::now();
    let (jobs, shapeless) = prepare_jobs(world);
    let settings = world.resource::<FreeformSettings>().clone();
    let context = BuildContext {
        limits: settings.limits,
        extra_threads: settings.extra_threads(),
        plans: world.resource::<SharedPlans>().0.clone(),
        ..default()
    };
    let threads_are_spare = jobs.len() <= context.extra_threads + 1;
    let mut workspaces: Vec<Workspace> = Vec::with_capacity(jobs.len());
    for &(entity, _) in &jobs {
        let (state, mesh) = check_out(world, entity);
        let mut context = context.clone();
        if !threads_are_spare && state.bounds.vertex_count() < LARGE_MESH_VERTICES {
            context.extra_threads = 0;
        }
        workspaces.push(Workspace { entity, state, mesh, context, background_above: settings.background_above });
    }

    let results = context.map(jobs.into_iter().zip(&mut workspaces), |((_, job), workspace)| {
        let started = Instant::now();
        (job(world, workspace), started.elapsed())
    });

    // Checking in may insert a component, which would apply the commands that concluding queues.
    let contexts: Vec<(Entity, BuildContext)> =
        workspaces.into_iter().map(|workspace| check_in(world, workspace)).collect();
    for ((entity, context), (result, time)) in contexts.into_iter().zip(results) {
        conclude(world, entity, result, time, context);
    }
    for entity in shapeless {
        source_mesh::adopt_plain_mesh(world, entity);
        output::clear(world, entity);
    }
    world.resource_mut::<FrameTotals>().rebuild_time += started.elapsed();
}

/// The jobs of the stale entities, and those of them that have no shape.
fn prepare_jobs(world: &mut World) -> (Vec<(Entity, Job)>, Vec<Entity>) {
    let (mut jobs, mut shapeless) = (Vec::new(), Vec::new());
    let stale = world.resource_mut::<StaleMeshes>().take();
    if stale.iter().any(|&entity| world.get_entity(entity).is_err()) {
        world.resource::<SharedPlans>().0.forget_unused();
    }
    for entity in stale {
        let Ok(found) = world.get_entity(entity) else { continue };
        match world.resource::<Meshers>().job(found, world) {
            Some(job) => jobs.push((entity, job)),
            None => shapeless.push(entity),
        }
    }
    (jobs, shapeless)
}

/// Moves an entity's state and mesh out of the world, so that jobs can share the world.
fn check_out(world: &mut World, entity: Entity) -> (MeshState, Option<Mesh>) {
    let state = world.get_mut::<MeshState>(entity).map(|mut state| std::mem::take(&mut *state)).unwrap_or_default();
    let placeholder = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default());
    let mesh = stored_mesh(world, &state).map(|mesh| std::mem::replace(mesh, placeholder));
    (state, mesh)
}

fn check_in(world: &mut World, workspace: Workspace) -> (Entity, BuildContext) {
    let Workspace { entity, state, mesh, context, .. } = workspace;
    if let Some((stored, mesh)) = stored_mesh(world, &state).zip(mesh) {
        *stored = mesh;
    }
    match world.get_mut::<MeshState>(entity) {
        Some(mut stored) => *stored = state,
        None => drop(world.entity_mut(entity).insert(state)),
    }
    (entity, context)
}

fn stored_mesh<'a>(world: &'a mut World, state: &MeshState) -> Option<&'a mut Mesh> {
    let handle = state.handle.as_ref()?;
    world.resource_mut::<Assets<Mesh>>().into_inner().get_mut_untracked(handle)
}

fn conclude(
    world: &mut World,
    entity: Entity,
    result: Result<Outcome, ShapeError>,
    time: Duration,
    context: BuildContext,
) {
    if !matches!(result, Ok(Outcome::Deferred(_))) {
        background::cancel(world, entity);
    }
    match result {
        Ok(Outcome::Unchanged) => output::keep(world, entity),
        Ok(Outcome::Moved(ranges, aabb)) => output::announce_moved(world, entity, ranges, aabb, time),
        Ok(Outcome::Built(built)) => output::install(world, entity, *built, time),
        Ok(Outcome::Deferred(build)) => background::start(world, entity, build, context),
        Err(error) => output::fail(world, entity, error),
    }
}
