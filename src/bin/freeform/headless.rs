//! An `App` with the plugin and no window.

use std::num::NonZeroUsize;

use bevy::{
    prelude::*,
    tasks::{ComputeTaskPool, TaskPoolBuilder, available_parallelism},
};
use bevy_freeform::*;

/// Every build finishes in its update. The first call settles the size of the thread pool.
pub fn app(threads: Option<NonZeroUsize>) -> App {
    let count = threads.map_or_else(available_parallelism, NonZeroUsize::get);
    ComputeTaskPool::get_or_init(|| TaskPoolBuilder::new().num_threads(count).build());
    let assets = AssetPlugin { watch_for_changes_override: Some(false), ..default() };
    let mut app = App::new();
    app.add_plugins((TaskPoolPlugin::default(), assets, FreeformPlugin));
    let mut settings = app.world_mut().resource_mut::<FreeformSettings>();
    settings.background_above = None;
    settings.max_threads = threads;
    app.finish();
    app.cleanup();
    app.update();
    app
}

pub fn spawn(app: &mut App, shapes: &[NamedShape]) -> Vec<Entity> {
    let spawn = |shape: &NamedShape| {
        let entity = app.world_mut().spawn_empty();
        let id = entity.id();
        shape.clone().apply(entity);
        id
    };
    shapes.iter().map(spawn).collect()
}

/// The size of an entity's mesh, or why it has none.
pub fn outcome(app: &App, entity: Entity) -> Result<MeshStats, String> {
    let entity = app.world().entity(entity);
    match entity.get::<ShapeError>() {
        Some(error) => Err(format!("the shape {:?}: {error}", entity.get::<Name>().map_or("", Name::as_str))),
        None => Ok(entity.get().copied().unwrap_or_default()),
    }
}

/// Despawns an entity, and returns its mesh unless that is empty.
pub fn take_mesh(app: &mut App, entity: Entity) -> Option<Mesh> {
    let world = app.world_mut();
    let id = world.get::<Mesh3d>(entity).map(|mesh| mesh.id()).or(world.get::<Mesh2d>(entity).map(|mesh| mesh.id()));
    let mesh = id.and_then(|id| world.resource_mut::<Assets<Mesh>>().remove(id));
    world.despawn(entity);
    mesh
}
