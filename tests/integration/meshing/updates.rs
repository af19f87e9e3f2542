use std::num::NonZeroUsize;

use bevy::{
    camera::{
        primitives::{Aabb, MeshAabb},
        visibility::VisibilityPlugin,
    },
    ecs::system::RunSystemOnce,
    prelude::*,
};
use bevy_freeform::*;

use super::{recording_app, smooth_cube, take_rebuilds};
use crate::{catalogue::*, support::*};

#[test]
fn every_shape_follows_a_moved_point_in_the_same_frame() {
    let mut app = recording_app();
    for shape in catalogue() {
        let entity = spawn_named(&mut app, &shape);
        let before = mesh(&app, entity).clone();
        assert_well_formed(&before);
        take_rebuilds(&mut app);

        nudge(app.world_mut(), entity, 1, vec3(0.05, 0.1, 0.0));
        app.update();
        let after = mesh(&app, entity);
        assert_well_formed(after);
        assert_ne!(positions(after), positions(&before), "{}", shape.name);
        assert_eq!(app.world().get::<Aabb>(entity).copied(), after.compute_aabb(), "{}", shape.name);
        let same_indices = after.indices() == before.indices();
        let [(rebuilt, has_same_topology)] = take_rebuilds(&mut app)[..] else { panic!("{}", shape.name) };
        assert!(rebuilt == entity && (same_indices || !has_same_topology), "{}", shape.name);
    }
}

#[test]
fn a_change_made_in_update_reaches_the_asset_events_of_that_frame() {
    let mut app = app();
    let entity = spawn(&mut app, smooth_cube());
    let id = app.world().get::<Mesh3d>(entity).unwrap().id();
    app.world_mut().resource_mut::<Messages<AssetEvent<Mesh>>>().clear();
    app.add_systems(Update, |mut cage: Single<&mut ControlMesh>| cage.points_mut()[0].x += 1.0).update();
    let events: Vec<_> = app.world_mut().resource_mut::<Messages<AssetEvent<Mesh>>>().drain().collect();
    assert_eq!(events, [AssetEvent::Modified { id }]);
}

#[test]
fn an_idle_frame_changes_nothing() {
    let mut app = recording_app();
    let entities: Vec<_> = catalogue().iter().map(|shape| spawn_named(&mut app, shape)).collect();
    app.update();
    take_rebuilds(&mut app);
    let since = app.world_mut().increment_change_tick();
    app.update();

    let (world, now) = (app.world(), app.world().read_change_tick());
    for entity in entities.into_iter().map(|entity| world.entity(entity)) {
        for &component in entity.archetype().components() {
            assert!(!entity.get_change_ticks_by_id(component).unwrap().is_changed(since, now));
        }
    }
    assert_eq!(take_rebuilds(&mut app), []);
}

#[test]
fn touching_a_shape_without_changing_it_rebuilds_nothing() {
    let mut app = recording_app();
    let entity = spawn(&mut app, smooth_cube());
    take_rebuilds(&mut app);
    edit(&mut app, entity, |_: &mut ControlMesh| {});
    edit(&mut app, entity, |_: &mut Subdivision| {});
    assert_eq!(take_rebuilds(&mut app), []);
}

#[test]
fn one_moved_point_rewrites_a_small_part_of_a_large_mesh() {
    let mut app = app();
    let path = (0..600).map(|index| vec3(index as f32, 0.0, (index % 2) as f32));
    let entities = [
        spawn(&mut app, (ControlMesh::grid(Vec2::ONE, [30, 30]), Subdivision::catmull_clark(2))),
        spawn(&mut app, (PatchSurface::from_height_fn(Vec2::ONE, [30, 30], |_| 0.0), Tessellation::Steps(3))),
        spawn(&mut app, (Spline::catmull_rom(path), Sweep::tube(0.1), Tessellation::Steps(4))),
    ];
    for entity in entities {
        nudge(app.world_mut(), entity, 105, Vec3::Y * 0.01);
        app.update();
        let stats = stats(&app, entity);
        assert!((1..stats.vertices / 10).contains(&stats.rebuilt_vertices), "{stats:?}");
    }
}

#[test]
fn adding_changing_and_removing_a_setting_updates_the_mesh() {
    let mut app = app();
    let entity = spawn(&mut app, ControlMesh::cube(1.0));
    assert_eq!(stats(&app, entity).triangles, 12);
    app.world_mut().entity_mut(entity).insert(Subdivision::catmull_clark(1));
    app.update();
    assert_eq!(stats(&app, entity).triangles, 48);
    edit(&mut app, entity, |subdivision: &mut Subdivision| subdivision.level = 2);
    assert_eq!(stats(&app, entity).triangles, 192);
    app.world_mut().entity_mut(entity).remove::<Subdivision>();
    app.update();
    assert_eq!(stats(&app, entity).triangles, 12);
}

#[test]
fn the_bits_do_not_depend_on_the_thread_count() {
    let meshes_on = |threads| {
        let mut app = app();
        settings(&mut app).max_threads = NonZeroUsize::new(threads);
        let path = (0..600).map(|index| vec3(index as f32, (index % 3) as f32, (index % 2) as f32));
        let entities = [
            spawn(&mut app, (ControlMesh::torus(2.0, 0.7, [60, 20]), Subdivision::catmull_clark(4))),
            spawn(
                &mut app,
                (PatchSurface::from_height_fn(Vec2::ONE, [20, 20], |at| at.x * at.y), Tessellation::Steps(10)),
            ),
            spawn(&mut app, (Spline::catmull_rom(path), Sweep::tube(0.1), Tessellation::Steps(8))),
            spawn(&mut app, (ImplicitSurface::torus(1.0, 0.4), Tessellation::Steps(48))),
        ];
        entities.into_iter().for_each(|entity| nudge(app.world_mut(), entity, 0, Vec3::splat(0.01)));
        // Enough for several jobs, with gaps between their parts.
        (0..1200).step_by(23).for_each(|point| nudge(app.world_mut(), entities[0], point, Vec3::splat(0.01)));
        app.update();
        entities.map(|entity| mesh(&app, entity).clone())
    };
    assert!(meshes_on(1) == meshes_on(4));
}

/// bevy#4294
#[test]
fn bounds_and_rays_follow_a_point_that_moves_far() {
    let mut app = app();
    app.add_plugins(VisibilityPlugin);
    let entity = spawn(&mut app, ControlMesh::new([Vec3::NEG_Y, Vec3::X, Vec3::Y], [[0, 1, 2]]));
    edit(&mut app, entity, |cage: &mut ControlMesh| cage.points_mut()[1].x = 100.0);
    assert_eq!(app.world().get::<Aabb>(entity).unwrap().max().x, 100.0);

    let cast = |mut rays: MeshRayCast| {
        let settings = MeshRayCastSettings::default().with_visibility(RayCastVisibility::Any);
        rays.cast_ray(Ray3d::new(vec3(99.0, 0.0, 5.0), Dir3::NEG_Z), &settings).first().map(|(_, hit)| hit.point)
    };
    assert_eq!(app.world_mut().run_system_once(cast).unwrap(), Some(vec3(99.0, 0.0, 0.0)));
}

#[test]
fn an_observer_may_edit_or_despawn_any_shape() {
    let mut app = app();
    let [first, second] = [(); 2].map(|()| app.world_mut().spawn(smooth_cube()).id());
    app.add_observer(move |event: On<MeshRebuilt>, mut cages: Query<&mut ControlMesh>, mut commands: Commands| {
        commands.entity(second).try_despawn();
        if !event.has_same_topology {
            cages.get_mut(first).unwrap().points_mut()[0] = Vec3::splat(-50.0);
        }
    });
    app.update();
    app.update();
    assert!(app.world().get_entity(second).is_err());
    assert!(app.world().get::<Aabb>(first).unwrap().min().x < -10.0);
}

#[test]
fn diagnostics_count_triangles_and_rebuilds() {
    use bevy::diagnostic::DiagnosticsStore;
    let mut app = app();
    app.add_plugins(FreeformDiagnosticsPlugin);
    let read = |app: &App| {
        let paths = [FreeformDiagnosticsPlugin::TRIANGLES, FreeformDiagnosticsPlugin::REBUILT_MESHES];
        paths.map(|path| app.world().resource::<DiagnosticsStore>().get_measurement(&path).unwrap().value)
    };
    spawn(&mut app, smooth_cube());
    assert_eq!(read(&app), [192.0, 1.0]);
    app.update();
    assert_eq!(read(&app), [192.0, 0.0]);
}
