use bevy::{
    camera::visibility::{VisibilityClass, VisibilityPlugin},
    mesh::MeshVertexAttribute,
    prelude::*,
    render::render_resource::VertexFormat,
};
use bevy_freeform::*;

use super::{recording_app, smooth_cube, take_rebuilds};
use crate::{catalogue::*, support::*};

#[test]
fn an_entity_keeps_one_asset_and_frees_it() {
    let mut app = app();
    let [first, second] = [(); 2].map(|()| spawn(&mut app, smooth_cube()));
    let handle = app.world().get::<Mesh3d>(first).unwrap().id();
    edit(&mut app, first, |subdivision: &mut Subdivision| subdivision.level = 3);
    assert_eq!(app.world().get::<Mesh3d>(first).unwrap().id(), handle);

    app.world_mut().despawn(first);
    app.world_mut().entity_mut(second).remove::<ControlMesh>();
    app.update();
    app.update();
    assert!(!app.world().entity(second).contains::<Mesh3d>() && !app.world().entity(second).contains::<MeshStats>());
    assert_eq!(mesh_count(&app), 0);
}

#[test]
fn a_clone_gets_its_own_asset_even_while_broken() {
    for is_broken in [false, true] {
        let mut app = app();
        let original = spawn(&mut app, smooth_cube());
        let before = mesh(&app, original).clone();
        if is_broken {
            edit(&mut app, original, |cage: &mut ControlMesh| cage.points_mut()[0].x = f32::NAN);
        }
        let clone = app.world_mut().entity_mut(original).clone_and_spawn();
        app.update();
        edit(&mut app, original, |cage: &mut ControlMesh| cage.points_mut()[0].x = 9.0);
        assert!(*mesh(&app, original) != before && *mesh(&app, clone) == before);
    }
}

#[test]
fn a_copy_that_is_undone_in_its_first_frame_does_not_take_its_original_for_a_source() {
    let mut app = single_threaded_app(|app| {
        app.add_plugins((bevy::input::InputPlugin, FreeformEditorPlugin));
    });
    let original = spawn(&mut app, (smooth_cube(), Simplify::Share(0.5), Editable));
    let select = EditorCommand::Select(EditorSelection::shape(original));
    for frame in [vec![select, EditorCommand::Duplicate, EditorCommand::Undo], vec![EditorCommand::Redo]] {
        frame.into_iter().for_each(|command| command.apply(app.world_mut()));
        app.update();
    }
    let copy = app.world().resource::<EditorSelection>().active().unwrap();
    assert!(copy != original && !app.world().entity(copy).contains::<SourceMesh>());
}

/// bevy#24874
#[test]
fn an_empty_mesh_is_never_an_asset() {
    let mut app = recording_app();
    app.add_plugins(VisibilityPlugin);
    let entity = spawn(&mut app, (Spline::default(), Sweep::tube(0.1)));
    take_rebuilds(&mut app);
    edit(&mut app, entity, |sweep: &mut Sweep| sweep.end = 0.0);
    app.update();
    assert!(!app.world().entity(entity).contains::<Mesh3d>());
    assert_eq!((mesh_count(&app), take_rebuilds(&mut app)), (0, vec![(entity, false)]));

    edit(&mut app, entity, |sweep: &mut Sweep| sweep.end = 1.0);
    assert_well_formed(mesh(&app, entity));
    assert_eq!(app.world().get::<VisibilityClass>(entity).unwrap().len(), 1);
}

/// bevy#18808
#[test]
fn assets_and_memory_stay_flat_while_shapes_change() {
    let mut app = single_threaded_app(|_| {});
    let shapes: Vec<_> = catalogue()
        .into_iter()
        .filter(|shape| ["line", "cage", "points", "triangular patch"].contains(&&*shape.name))
        .collect();
    let entities: Vec<_> = shapes.iter().cycle().take(32).map(|shape| spawn_named(&mut app, shape)).collect();
    let mut run = |frames| {
        for frame in 0..frames {
            let offset = Vec3::Y * if frame % 2 == 0 { 0.25 } else { -0.25 };
            entities.iter().for_each(|&entity| nudge(app.world_mut(), entity, 1, offset));
            app.update();
            assert_eq!(mesh_count(&app), 32);
        }
    };
    run(50);
    let growth = allocation_counter::measure(|| run(1000)).bytes_current;
    assert!(growth < 20_000, "{growth} bytes");
}

#[test]
fn a_mesh_that_the_game_has_replaced_or_spoilt_is_built_again() {
    let spoilers: [fn(&mut Assets<Mesh>, AssetId<Mesh>); 3] = [
        |meshes, id| drop(meshes.remove(id)),
        |meshes, id| meshes.insert(id, Cuboid::default().into()).unwrap(),
        |meshes, id| drop(meshes.get_mut(id).unwrap().remove_attribute(Mesh::ATTRIBUTE_NORMAL)),
    ];
    for spoil in spoilers {
        let mut app = app();
        let entity = spawn(&mut app, smooth_cube());
        let id = app.world().get::<Mesh3d>(entity).unwrap().id();
        spoil(&mut app.world_mut().resource_mut(), id);
        edit(&mut app, entity, |cage: &mut ControlMesh| cage.points_mut()[0].x = 3.0);
        let cage = app.world().get::<ControlMesh>(entity).unwrap().clone();
        assert!(*mesh(&app, entity) == fresh_mesh((cage, smooth_cube().1)));
    }
}

#[test]
fn a_plain_mesh_is_processed_without_harm_to_it() {
    let mut app = app();
    let sphere = Sphere::new(1.0).mesh().ico(3).unwrap();
    let source = app.world_mut().add_asset::<Mesh>(sphere.clone());
    let entity = spawn(&mut app, (Mesh3d(source.clone()), Simplify::Share(0.5)));
    app.update();
    assert!((150..=160).contains(&stats(&app, entity).triangles));
    assert!(*app.world().resource::<Assets<Mesh>>().get(&source).unwrap() == sphere);

    app.world_mut().entity_mut(entity).remove::<Simplify>();
    app.world_mut().resource_mut::<Assets<Mesh>>().insert(&source, Cuboid::default().into()).unwrap();
    app.update();
    app.update();
    assert_eq!(stats(&app, entity).triangles, 12);
}

#[test]
fn a_custom_shape_is_meshed_with_its_own_attributes() {
    const WIND: MeshVertexAttribute = MeshVertexAttribute::new("Wind", 7_400_211, VertexFormat::Float32);
    #[derive(Component, Clone)]
    struct Sail(f32);
    impl CustomShape for Sail {
        fn mesh(&self, _: Tessellation) -> Result<Mesh, ShapeError> {
            let triangle = Triangle3d::new(Vec3::ZERO, Vec3::X, Vec3::Y * self.0);
            Ok(Mesh::from(triangle).with_inserted_attribute(WIND, vec![0.0, 0.5, 1.0]))
        }
    }
    let mut app = app();
    app.add_custom_shape::<Sail>();
    let entity = spawn(&mut app, Sail(1.0));
    edit(&mut app, entity, |sail: &mut Sail| sail.0 = 4.0);
    assert_eq!(area(mesh(&app, entity)), 2.0);
    assert!(mesh(&app, entity).contains_attribute(WIND));
    edit(&mut app, entity, |sail: &mut Sail| sail.0 = f32::NAN);
    assert_eq!(error(&app, entity).unwrap(), "vertex 2 is not finite");
}
