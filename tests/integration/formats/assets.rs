//! `ShapeFile`, through the asset server.

use bevy::{
    camera::visibility::RenderLayers,
    pbr::{MeshMaterial3d, StandardMaterial},
};
use tempfile::TempDir;

use super::*;
use crate::support::{self, stats, update_until};

const QUAD: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf -4 -3 -2 -1\n";
const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nf -3 -2 -1\n";

pub struct Studio {
    pub app: App,
    folder: TempDir,
}

impl Studio {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let app = support::app_with_assets(AssetPlugin { file_path: folder.path().display().to_string(), ..default() });
        Self { app, folder }
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.folder.path().join(name), contents).unwrap();
    }

    /// Spawns the file, and waits until it has shapes or an error.
    pub fn load(&mut self, path: &'static str, bundle: impl Bundle) -> Entity {
        let file = ShapeFile(self.app.world().load_asset(path));
        let entity = self.app.world_mut().spawn((file, bundle)).id();
        update_until(&mut self.app, |world| {
            let entity = world.entity(entity);
            entity.contains::<MeshStats>() || entity.contains::<Children>() || entity.contains::<FileError>()
        });
        entity
    }

    /// What the file watcher does when a file changes.
    fn rewrite(&mut self, name: &'static str, contents: impl AsRef<[u8]>, done: impl FnMut(&mut World) -> bool) {
        self.write(name, contents);
        self.app.world().resource::<AssetServer>().reload(name);
        update_until(&mut self.app, done);
    }

    fn get<C: Component + Clone>(&self, entity: Entity) -> Option<C> {
        self.app.world().get(entity).cloned()
    }

    fn children(&self, entity: Entity) -> Vec<Entity> {
        self.app.world().get::<Children>(entity).map_or(Vec::new(), |children| children.to_vec())
    }
}

fn native(shapes: impl IntoIterator<Item = NamedShape>) -> Vec<u8> {
    ShapeDocument::new(shapes).to_bytes("a.freeform.ron").unwrap()
}

fn cube(name: &str, level: u32) -> NamedShape {
    let mut cube = NamedShape::new(name, ControlMesh::cube(1.0));
    cube.settings.subdivision = Some(Subdivision::catmull_clark(level));
    cube.transform = Transform::from_xyz(level as f32, 0.0, 0.0);
    cube
}

#[test]
fn one_shape_lands_on_the_entity_where_the_users_settings_win() {
    let mut studio = Studio::new();
    studio.write("a.freeform.ron", native([cube("Cube", 1)]));
    let plain = studio.load("a.freeform.ron", ());
    let own = studio
        .load("a.freeform.ron", (Subdivision::catmull_clark(3), Transform::from_xyz(0.0, 9.0, 0.0), Name::new("Mine")));
    assert_eq!((stats(&studio.app, plain).triangles, stats(&studio.app, own).triangles), (48, 768));
    assert_eq!([plain, own].map(|entity| studio.get::<Name>(entity).unwrap()), ["Cube", "Mine"].map(Name::new));

    studio.rewrite("a.freeform.ron", native([cube("Cube", 2)]), |world| {
        world.get::<MeshStats>(plain).unwrap().triangles == 192
    });
    assert_eq!(stats(&studio.app, own).triangles, 768);
    assert_eq!(
        [plain, own].map(|entity| studio.get::<Transform>(entity).unwrap().translation),
        [Vec3::X * 2.0, Vec3::Y * 9.0]
    );

    studio.app.world_mut().entity_mut(plain).remove::<Subdivision>();
    studio.app.update();
    assert_eq!(stats(&studio.app, plain).triangles, 12);
}

#[test]
fn the_users_curve_style_replaces_the_files() {
    let mut studio = Studio::new();
    let mut ring = NamedShape::new("Ring", Spline::polyline([Vec3::ZERO, Vec3::X, Vec3::Y]).closed());
    ring.settings.sweep = Some(Sweep::tube(0.1));
    studio.write("a.freeform.ron", native([ring]));
    let entity = studio.load("a.freeform.ron", ());
    studio.app.world_mut().entity_mut(entity).insert(Fill::default());
    studio.app.update();
    assert_eq!((studio.get::<Sweep>(entity), stats(&studio.app, entity).triangles), (None, 1));
}

#[test]
fn children_follow_the_settings_and_material_of_their_parent() {
    let mut studio = Studio::new();
    studio
        .app
        .init_asset::<StandardMaterial>()
        .register_type::<MeshMaterial3d<StandardMaterial>>()
        .register_type::<RenderLayers>();
    let [wood, iron] = [(); 2].map(|()| MeshMaterial3d(studio.app.world_mut().add_asset(StandardMaterial::default())));
    studio.write("a.freeform.ron", native([cube("A", 1), cube("B", 2)]));
    let root = studio.load("a.freeform.ron", (Subdivision::catmull_clark(0), wood.clone(), RenderLayers::layer(2)));
    let children = studio.children(root);
    let triangles =
        |studio: &Studio| children.iter().map(|&child| stats(&studio.app, child).triangles).collect::<Vec<_>>();
    assert_eq!(triangles(&studio), [12, 12]);
    assert_eq!((studio.get(children[1]), studio.get(children[1])), (Some(wood), Some(RenderLayers::layer(2))));
    assert_eq!(studio.get::<GlobalTransform>(children[1]).unwrap().translation(), Vec3::X * 2.0);

    support::edit(&mut studio.app, root, |material: &mut MeshMaterial3d<StandardMaterial>| *material = iron.clone());
    assert_eq!(studio.get(children[0]), Some(iron));
    studio.app.world_mut().entity_mut(root).remove::<(Subdivision, RenderLayers)>();
    studio.app.update();
    assert_eq!((triangles(&studio), studio.get::<RenderLayers>(children[0])), (vec![48, 192], None));

    let changed = |studio: &Studio| {
        studio.app.world().entity(children[0]).get_change_ticks::<MeshMaterial3d<StandardMaterial>>().unwrap().changed
    };
    (0..2).for_each(|_| studio.app.update());
    let settled = changed(&studio);
    (0..3).for_each(|_| studio.app.update());
    assert_eq!(changed(&studio), settled, "an idle frame must touch nothing");
}

#[test]
fn a_reload_keeps_the_entities_of_parts_that_remain() {
    let mut studio = Studio::new();
    studio.write("a.obj", QUAD);
    let root = studio.load("a.obj", ());
    studio.rewrite("a.obj", format!("o A\n{QUAD}o B\n{QUAD}"), |world| world.get::<Children>(root).is_some());
    assert_eq!((studio.get::<ControlMesh>(root), studio.get::<Mesh3d>(root)), (None, None));
    let [a, b] = studio.children(root)[..] else { panic!("there must be two parts") };

    studio.rewrite("a.obj", format!("o C\n{QUAD}o B\n{TRIANGLE}"), |world| world.get_entity(a).is_err());
    assert_eq!((studio.children(root).len(), stats(&studio.app, b).triangles), (2, 1));
    studio.rewrite("a.obj", TRIANGLE, |world| world.get_entity(b).is_err());
    assert_eq!((studio.children(root).len(), stats(&studio.app, root).triangles), (0, 1));
}

#[test]
fn a_reload_mends_a_setting_that_was_nan() {
    let pipe = |radius| {
        let mut pipe = NamedShape::new("Pipe", Spline::default());
        pipe.settings.sweep = Some(Sweep::tube(radius));
        native([pipe, NamedShape::new("Box", ControlMesh::default())])
    };
    let mut studio = Studio::new();
    studio.write("a.freeform.ron", pipe(f32::NAN));
    let root = studio.load("a.freeform.ron", ());
    let part = studio.children(root)[0];
    assert!(studio.get::<ShapeError>(part).is_some());
    studio.rewrite("a.freeform.ron", pipe(0.5), |world| world.get::<ShapeError>(part).is_none());
    assert_eq!(studio.get(part), Some(Sweep::tube(0.5)));
}

#[test]
fn parts_load_by_label() {
    let mut studio = Studio::new();
    studio.write("A.OBJ", format!("o Fin\n{QUAD}o Fin\n{TRIANGLE}"));
    let second = studio.load("A.OBJ#Fin.2", ());
    assert_eq!(stats(&studio.app, second).triangles, 1);
    let missing = studio.load("A.OBJ#Keel", ());
    assert!(studio.get::<FileError>(missing).unwrap().message.contains("Keel"));
    // Without a watcher, Bevy reloads a file only while the whole of it is in use.
    studio.load("A.OBJ", ());
    studio.rewrite("A.OBJ", format!("o Fin\n{QUAD}o Fin\n{QUAD}"), |world| {
        world.get::<MeshStats>(second).unwrap().triangles == 2
    });
}

#[test]
fn a_failure_shows_on_the_entity_until_the_file_is_mended() {
    let mut studio = Studio::new();
    let absent = studio.load("absent.obj", ());
    assert_eq!(studio.get::<FileError>(absent).unwrap().file, "absent.obj");

    studio.write("a.obj", "v 0 0 0\nv 1 x 0");
    let [entity, later] = [(); 2].map(|()| studio.load("a.obj", ()));
    assert_eq!(studio.get::<FileError>(later).unwrap().to_string(), "a.obj:2: \"x\" is not a number");
    studio.rewrite("a.obj", QUAD, |world| world.get::<FileError>(entity).is_none());
    studio.rewrite("a.obj", "f 1 2 3", |world| world.get::<FileError>(entity).is_some());
    assert_eq!(stats(&studio.app, entity).triangles, 2);
    studio.rewrite("a.obj", TRIANGLE, |world| world.get::<FileError>(entity).is_none());
    assert_eq!(stats(&studio.app, entity).triangles, 1);
}

#[test]
fn the_loader_keeps_to_the_settings_limits() {
    let mut studio = Studio::new();
    support::settings(&mut studio.app).limits.file_bytes = 10;
    studio.app.update();
    studio.write("a.obj", QUAD);
    let entity = studio.load("a.obj", ());
    assert!(studio.get::<FileError>(entity).unwrap().message.contains("the limit is 10"));
}

#[test]
fn a_clone_keeps_its_edits_and_does_not_double_its_parts() {
    let mut studio = Studio::new();
    studio.write("a.obj", format!("o A\n{QUAD}o B\n{QUAD}"));
    let root = studio.load("a.obj", ());
    let first = studio.children(root)[0];
    support::edit(&mut studio.app, first, |cage: &mut ControlMesh| cage.points_mut()[0].z = 5.0);
    let clone = studio.app.world_mut().entity_mut(root).clone_and_spawn_with_opt_out(|builder| {
        builder.linked_cloning(true);
    });
    studio.app.update();
    let parts = studio.children(clone);
    assert_eq!((parts.len(), studio.get::<ControlMesh>(parts[0]).unwrap().points()[0].z), (2, 5.0));
}
