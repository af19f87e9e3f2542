//! Builds that are too heavy for a frame.

use std::time::Duration;

use bevy::{
    platform::time::Instant,
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, TaskPool, futures::check_ready},
};

use super::{
    MeshPending, StaleMeshes,
    job::{Built, DeferredBuild},
    output::{self, MeshState, state_mut},
};
use crate::geometry::{BuildContext, Cancellation, ShapeError};

pub(super) struct BackgroundBuild {
    task: Task<(Result<Built, ShapeError>, Duration)>,
    cancellation: Cancellation,
    /// A build that replaced another runs to its end. Otherwise a shape that changes in every frame
    /// would never get a mesh.
    is_replacement: bool,
    /// The shape has changed since, and is meshed again when this build ends.
    is_outdated: bool,
}

impl Drop for BackgroundBuild {
    fn drop(&mut self) {
        self.cancellation.cancel();
    }
}

pub(super) fn start(world: &mut World, entity: Entity, build: DeferredBuild, context: BuildContext) {
    let state = state_mut(world, entity);
    if let Some(running) = state.background.as_mut().filter(|running| running.is_replacement) {
        running.is_outdated = true;
        return;
    }
    let cancellation = Cancellation::default();
    // The compute pool is left to the frame.
    let context = BuildContext { extra_threads: 0, cancellation: cancellation.clone(), ..context };
    let task = AsyncComputeTaskPool::get_or_init(TaskPool::default).spawn(async move {
        let started = Instant::now();
        (build(&context), started.elapsed())
    });
    let is_replacement = state.background.is_some();
    state.background = Some(BackgroundBuild { task, cancellation, is_replacement, is_outdated: false });
    world.commands().entity(entity).try_insert(MeshPending);
}

pub(super) fn cancel(world: &mut World, entity: Entity) {
    if state_mut(world, entity).background.take().is_some() {
        world.commands().entity(entity).try_remove::<MeshPending>();
    }
}

pub(super) fn finish_builds(world: &mut World, pending: &mut QueryState<(Entity, &mut MeshState), With<MeshPending>>) {
    let poll = |(entity, mut state): (Entity, Mut<MeshState>)| {
        let running = state.background.as_mut()?;
        Some((entity, check_ready(&mut running.task)?, running.is_outdated))
    };
    let finished: Vec<_> = pending.iter_mut(world).filter_map(poll).collect();
    for (entity, (result, time), is_outdated) in finished {
        cancel(world, entity);
        match result {
            Ok(built) => output::install(world, entity, built, time),
            Err(_) if is_outdated => {}
            Err(error) => output::fail(world, entity, error),
        }
        if is_outdated {
            world.resource_mut::<StaleMeshes>().mark(entity);
        }
    }
}
