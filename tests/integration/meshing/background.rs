use std::time::Duration;

use bevy::prelude::*;
use bevy_freeform::*;

use super::{recording_app, smooth_cube, take_rebuilds};
use crate::{catalogue::*, support::*};

fn build_in_background(app: &mut App) {
    settings(app).background_above = Some(Duration::ZERO);
}

fn finish(app: &mut App, entity: Entity) {
    update_until(app, |world| !world.entity(entity).contains::<MeshPending>());
}

#[test]
fn every_shape_comes_out_the_same_from_the_background() {
    let (mut direct, mut deferred) = (app(), app());
    build_in_background(&mut deferred);
    for shape in catalogue() {
        let (expected, entity) = (spawn_named(&mut direct, &shape), spawn_named(&mut deferred, &shape));
        assert!(deferred.world().entity(entity).contains::<MeshPending>(), "{}", shape.name);
        finish(&mut deferred, entity);
        assert!(mesh(&deferred, entity) == mesh(&direct, expected), "{}", shape.name);
    }
}

#[test]
fn the_old_mesh_stays_and_the_newest_edit_wins() {
    let mut app = app();
    let entity = spawn(&mut app, smooth_cube());
    build_in_background(&mut app);
    edit(&mut app, entity, |subdivision: &mut Subdivision| subdivision.level = 6);
    assert_eq!(stats(&app, entity).triangles, 192);
    for level in [5, 4, 1] {
        edit(&mut app, entity, |subdivision: &mut Subdivision| subdivision.level = level);
    }
    finish(&mut app, entity);
    assert_eq!(stats(&app, entity).triangles, 48);
}

#[test]
fn a_shape_that_changes_in_every_frame_still_gets_a_mesh_and_then_follows_in_place() {
    let mut app = recording_app();
    build_in_background(&mut app);
    let entity = spawn(&mut app, (ControlMesh::cube(1.0), Subdivision::catmull_clark(6)));
    update_until(&mut app, |world| {
        nudge(world, entity, 0, Vec3::X * 0.001);
        world.entity(entity).contains::<Mesh3d>()
    });
    app.update();
    assert_eq!(take_rebuilds(&mut app).last(), Some(&(entity, true)));
    let cage = app.world().get::<ControlMesh>(entity).unwrap().clone();
    assert!(*mesh(&app, entity) == fresh_mesh((cage, Subdivision::catmull_clark(6))));
}

#[test]
fn an_error_comes_back_from_the_background() {
    let mut app = app();
    build_in_background(&mut app);
    let entity = spawn(&mut app, (ControlMesh::cube(1.0), Subdivision::catmull_clark(14)));
    finish(&mut app, entity);
    assert!(matches!(app.world().get(entity), Some(ShapeError::PastLimit { .. })));
}

#[test]
fn removing_the_shape_drops_its_build() {
    let mut app = app();
    build_in_background(&mut app);
    let entity = spawn(&mut app, smooth_cube());
    app.world_mut().entity_mut(entity).remove::<ControlMesh>();
    app.update();
    app.update();
    assert!(!app.world().entity(entity).contains::<MeshPending>());
    assert_eq!(mesh_count(&app), 0);
}
