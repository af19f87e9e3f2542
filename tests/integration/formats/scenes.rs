//! Bevy's own world serialization.

use bevy::{
    ecs::entity::EntityHashMap,
    reflect::TypeRegistration,
    world_serialization::{DynamicWorld, DynamicWorldBuilder, WorldFilter, WorldSerializationPlugin},
};

use super::{assets::Studio, every_shape::every_shape, *};
use crate::support::{self, update_until};

fn studio() -> Studio {
    let mut studio = Studio::new();
    studio.app.add_plugins(WorldSerializationPlugin);
    studio
        .app
        .register_type::<Name>()
        .register_type::<Transform>()
        .register_type::<ChildOf>()
        .register_type::<Children>();
    studio
}

/// Saves every named entity, without what Bevy and the plugin work out for themselves.
fn save(app: &mut App) -> String {
    let world = app.world_mut();
    let entities: Vec<Entity> = world.query_filtered::<Entity, With<Name>>().iter(world).collect();
    let registry = world.resource::<AppTypeRegistry>().read();
    let is_ours =
        |registration: &&TypeRegistration| registration.type_info().type_path().starts_with("bevy_freeform::");
    let ours = WorldFilter::Allowlist(registry.iter().filter(is_ours).map(|ours| ours.type_id()).collect());
    let filter = ours.allow::<Name>().allow::<Transform>().allow::<ChildOf>().allow::<Children>();
    let builder = DynamicWorldBuilder::from_world(world, &registry).with_component_filter(filter);
    builder.extract_entities(entities.into_iter()).build().serialize(&registry).unwrap()
}

fn load(studio: &mut Studio, text: &str) {
    studio.write("level.scn.ron", text);
    let handle: Handle<DynamicWorld> = studio.app.world().load_asset("level.scn.ron");
    update_until(&mut studio.app, |world| {
        let state = world.resource::<AssetServer>().load_state(&handle);
        assert!(!state.is_failed(), "{state:?}");
        state.is_loaded()
    });
    let world = studio.app.world_mut();
    // So that no entity gets the number that it was saved with.
    world.spawn_batch([Transform::IDENTITY; 100]);
    world.resource_scope(|world, scenes: Mut<Assets<DynamicWorld>>| {
        scenes.get(&handle).unwrap().write_to_world(world, &mut EntityHashMap::default()).unwrap();
    });
    studio.app.update();
}

fn named(world: &mut World, name: &str) -> Vec<Entity> {
    let mut names = world.query::<(Entity, &Name)>();
    names.iter(world).filter(|(_, own)| own.as_str() == name).map(|(entity, _)| entity).collect()
}

fn level() -> Vec<NamedShape> {
    every_shape()
        .shapes
        .into_iter()
        .filter(|shape| ["Tube", "Wall", "Hull", "Carved", "Scan"].contains(&&*shape.name))
        .collect()
}

#[track_caller]
fn assert_holds(app: &mut App, shapes: &[NamedShape]) {
    for expected in shapes {
        let found = named(app.world_mut(), &expected.name).into_iter();
        let is_same = |&entity: &Entity| NamedShape::from_entity(app.world().entity(entity)).as_ref() == Some(expected);
        let entity = found.into_iter().find(is_same).unwrap_or_else(|| panic!("{} has changed", expected.name));
        assert!(*support::mesh(app, entity) == mesh_of(expected), "{}", expected.name);
    }
}

#[test]
fn every_shape_and_setting_survives_a_scene() {
    let (mut saved, mut loaded) = (studio(), studio());
    let shapes = every_shape().shapes;
    for shape in &shapes {
        spawn_named(saved.app.world_mut(), shape);
    }
    saved.app.update();
    load(&mut loaded, &save(&mut saved.app));
    assert_holds(&mut loaded.app, &shapes);
}

#[test]
fn the_version_1_scene_opens_with_its_links_to_splines() {
    let mut studio = studio();
    load(&mut studio, &fixture("version_1.scn.ron"));
    assert_holds(&mut studio.app, &level());
    let world = studio.app.world_mut();
    let [tube, cart, fence] = ["Tube", "Cart", "Fence"].map(|name| named(world, name)[0]);
    assert_eq!(
        (world.get::<FollowPath>(cart).unwrap().spline, world.get::<Scatter>(fence).unwrap().spline),
        (tube, tube)
    );
    assert!(world.get::<Transform>(cart).unwrap().translation.distance(vec3(4.0, 0.25, 0.0)) < 1e-4);
    assert!(world.get::<Children>(fence).is_some());
}

#[test]
fn the_parts_of_a_file_are_neither_doubled_nor_reset_by_a_scene() {
    let (mut saved, mut loaded) = (studio(), studio());
    for studio in [&saved, &loaded] {
        studio.write("boat.obj", fixture("boat.obj"));
    }
    saved.load("boat.obj", (Name::new("Boat"), Subdivision::catmull_clark(1)));
    let hull = named(saved.app.world_mut(), "Hull")[0];
    support::edit(&mut saved.app, hull, |cage: &mut ControlMesh| cage.points_mut()[0].y = 7.0);

    load(&mut loaded, &save(&mut saved.app));
    let boat = named(loaded.app.world_mut(), "Boat")[0];
    update_until(&mut loaded.app, |world| {
        world.resource::<AssetServer>().is_loaded(&world.get::<ShapeFile>(boat).unwrap().0)
    });
    support::edit(&mut loaded.app, boat, |subdivision: &mut Subdivision| subdivision.level = 2);
    let [hull] = named(loaded.app.world_mut(), "Hull")[..] else { panic!("there must be one hull") };
    assert_eq!(loaded.app.world().get::<ControlMesh>(hull).unwrap().points()[0].y, 7.0);
    assert_eq!(support::stats(&loaded.app, hull).triangles, 64);
}
