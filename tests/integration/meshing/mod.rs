//! Behaviour that all shapes share.

mod assets;
mod background;
mod errors;
mod level_of_detail;
mod tangents;
mod updates;

use bevy::prelude::*;
use bevy_freeform::*;

/// The entities for which `MeshRebuilt` has been triggered, and whether the topology stayed.
#[derive(Resource, Default)]
struct Rebuilds(Vec<(Entity, bool)>);

fn recording_app() -> App {
    let mut app = crate::support::app();
    app.init_resource::<Rebuilds>().add_observer(|event: On<MeshRebuilt>, mut rebuilds: ResMut<Rebuilds>| {
        rebuilds.0.push((event.entity, event.has_same_topology));
    });
    app
}

fn take_rebuilds(app: &mut App) -> Vec<(Entity, bool)> {
    std::mem::take(&mut app.world_mut().resource_mut::<Rebuilds>().0)
}

fn smooth_cube() -> (ControlMesh, Subdivision) {
    (ControlMesh::cube(2.0), Subdivision::catmull_clark(2))
}
