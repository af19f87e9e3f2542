//! Opening, saving and exporting in the editor.

use std::{
    fs,
    path::{Path, PathBuf},
};

use bevy::{prelude::*, window::WindowCloseRequested};
use bevy_freeform::*;
use tempfile::TempDir;

use super::rig::*;
use crate::support;

const QUAD: &str = "o Sail\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf -4 -3 -2 -1\n";
const TRIANGLE: &str = "o Sail\nv 0 0 0\nv 1 0 0\nv 1 1 0\nf -3 -2 -1\n";

fn write(folder: &TempDir, name: &str, contents: &str) -> PathBuf {
    fs::write(folder.path().join(name), contents).unwrap();
    folder.path().join(name)
}

fn shapes_in(path: &Path) -> Vec<NamedShape> {
    ShapeDocument::open(path, &default()).unwrap().shapes
}

impl Rig {
    fn file_command(&mut self, command: FileCommand) {
        command.apply(self.world());
        self.app.update();
    }

    fn file(&self) -> &EditorFile {
        self.app.world().resource()
    }

    fn lift(&mut self, entity: Entity) {
        self.command(EditorCommand::Select(EditorSelection::default().with_points(entity, [0])));
        self.command(EditorCommand::Move(Vec3::Z));
    }

    fn wait_a_second(&mut self) {
        (0..50).for_each(|_| self.app.update());
    }

    fn request_close(&mut self) -> bool {
        let window = self.window;
        self.world().write_message(WindowCloseRequested { window });
        self.is_closed()
    }

    fn is_closed(&mut self) -> bool {
        (0..3).for_each(|_| self.app.update());
        self.app.world().get_entity(self.window).is_err()
    }
}

/// With `sail.obj` open and edited.
fn edited_sail() -> (Rig, TempDir, PathBuf, Entity) {
    let (mut rig, folder) = (Rig::new(), tempfile::tempdir().unwrap());
    let path = write(&folder, "sail.obj", QUAD);
    rig.file_command(FileCommand::Open(path.clone()));
    assert!(!rig.history().is_modified());
    let sail = rig.shapes()[0];
    rig.lift(sail);
    (rig, folder, path, sail)
}

#[test]
fn saving_never_writes_to_an_imported_file() {
    let (mut rig, folder, path, _) = edited_sail();
    rig.keys(&[KeyCode::ControlLeft, KeyCode::KeyS]);
    let native = folder.path().join("sail.freeform.ron");
    assert_eq!(rig.file().question(), Some(&FileQuestion::WhereToSave(native.clone())));
    rig.file_command(FileCommand::SaveAs(path.clone()));
    assert_eq!((rig.file().path(), rig.history().is_modified()), (Some(&*native), false));
    assert_eq!(rig.file().summary(), format!("Saved {}", native.display()));
    let Shape::ControlMesh(saved) = &shapes_in(&native)[0].shape else { panic!("the sail is a cage") };
    assert_eq!(saved.points()[0], Vec3::Z);

    for export in [FileCommand::ExportMeshes, FileCommand::ExportShapes] {
        rig.file_command(export(path.clone()));
        assert!(rig.file().error().is_some() && rig.file().question().is_none());
    }
    assert_eq!(fs::read_to_string(path).unwrap(), QUAD);
}

#[test]
fn opening_asks_about_edits_and_goes_on_after_saving_them() {
    let (mut rig, folder, _, sail) = edited_sail();
    let other = write(&folder, "other.obj", &TRIANGLE.replace("Sail", "Jib"));
    let window = rig.window;
    rig.world().write_message(FileDragAndDrop::DroppedFile { window, path_buf: other.clone() });
    rig.app.update();
    assert_eq!(rig.file().question(), Some(&FileQuestion::UnsavedEdits));
    rig.file_command(FileCommand::Cancel);
    assert_eq!((rig.file().question(), rig.points::<ControlMesh>(sail)[0]), (None, Vec3::Z));

    rig.file_command(FileCommand::Open(other.clone()));
    rig.file_command(FileCommand::Save);
    let taken = write(&folder, "taken.freeform.ron", "precious");
    rig.file_command(FileCommand::SaveAs(taken.clone()));
    assert_eq!(
        (rig.file().question(), &*fs::read(&taken).unwrap()),
        (Some(&FileQuestion::Replace(taken.clone())), &b"precious"[..])
    );
    rig.file_command(FileCommand::Proceed);
    assert_eq!((shapes_in(&taken)[0].name.as_str(), rig.file().path()), ("Sail", Some(&*other)));
    let [jib] = rig.shapes()[..] else { panic!("the jib must have replaced the sail") };
    assert_eq!((rig.get::<Name>(jib).as_str(), rig.history().next_undo()), ("Jib", None));
}

#[test]
fn a_failure_to_open_or_save_keeps_the_edits() {
    let (mut rig, folder, _, sail) = edited_sail();
    rig.file_command(FileCommand::Open(write(&folder, "bad.obj", "v 1 x")));
    rig.file_command(FileCommand::Proceed);
    assert_eq!(rig.file().error().unwrap().line, Some(1));

    rig.file_command(FileCommand::Open(write(&folder, "good.obj", TRIANGLE)));
    rig.file_command(FileCommand::SaveAs(folder.path().join("no/such/folder")));
    assert!(rig.file().error().is_some() && rig.history().is_modified());
    assert_eq!(rig.points::<ControlMesh>(sail)[0], Vec3::Z);
}

#[test]
fn a_changed_file_is_reloaded_unless_there_are_edits() {
    let (mut rig, folder, path, sail) = edited_sail();
    write(&folder, "sail.obj", TRIANGLE);
    rig.wait_a_second();
    assert_eq!(rig.file().question(), Some(&FileQuestion::ChangedOnDisk(path)));
    rig.file_command(FileCommand::Cancel);
    rig.wait_a_second();
    assert_eq!((rig.file().question(), rig.points::<ControlMesh>(sail).len()), (None, 4));

    write(&folder, "sail.obj", &format!("{TRIANGLE}\n"));
    rig.wait_a_second();
    rig.file_command(FileCommand::Proceed);
    assert_eq!(rig.points::<ControlMesh>(sail).len(), 3);
    write(&folder, "sail.obj", QUAD);
    rig.wait_a_second();
    assert_eq!((rig.file().question(), rig.points::<ControlMesh>(sail).len()), (None, 4));
}

#[test]
fn saving_over_a_file_that_somebody_else_changed_asks_first() {
    let (mut rig, folder, ..) = edited_sail();
    rig.file_command(FileCommand::SaveAs(folder.path().join("sail")));
    rig.file_command(FileCommand::Save);
    assert_eq!(rig.file().question(), None);
    let path = write(&folder, "sail.freeform.ron", "(version: 1, shapes: [])");
    FileCommand::Save.apply(rig.world());
    assert_eq!(rig.file().question(), Some(&FileQuestion::Replace(path)));
}

#[test]
fn an_edited_asset_is_not_reloaded_unasked() {
    let document = |text: &str| ShapeDocument::from_bytes("a.obj", text.repeat(2).as_bytes(), &default()).unwrap();
    let mut rig = Rig::new();
    let handle = rig.world().add_asset(document(QUAD));
    let root = rig.spawn(ShapeFile(handle.clone()));
    let part = rig.get::<Children>(root)[0];
    rig.lift(part);
    for (answer, points) in [(FileCommand::Cancel, 4), (FileCommand::Proceed, 3)] {
        rig.world().resource_mut::<Assets<ShapeDocument>>().insert(&handle, document(TRIANGLE)).unwrap();
        rig.wait_a_second();
        assert!(matches!(rig.file().question(), Some(FileQuestion::ChangedOnDisk(_))));
        assert_eq!(rig.points::<ControlMesh>(part)[0], Vec3::Z);
        rig.file_command(answer);
        assert_eq!((rig.file().question(), rig.points::<ControlMesh>(part).len()), (None, points));
    }
}

/// A spline that came through a `ShapeFile`.
fn wave_from_asset() -> (Rig, Handle<ShapeDocument>, Entity) {
    let mut rig = Rig::new();
    let handle = rig.world().add_asset(ShapeDocument::new([NamedShape::new("Wave", wave())]));
    let entity = rig.spawn(ShapeFile(handle.clone()));
    rig.command(EditorCommand::Select(EditorSelection::default().with_points(entity, [1])));
    (rig, handle, entity)
}

/// Changes the asset to a spline of two points.
fn shorten(rig: &mut Rig, handle: &Handle<ShapeDocument>) {
    let document = ShapeDocument::new([NamedShape::new("Wave", Spline::catmull_rom([Vec3::ZERO, Vec3::X]))]);
    rig.world().resource_mut::<Assets<ShapeDocument>>().insert(handle, document).unwrap();
    (0..5).for_each(|_| rig.app.update());
}

#[test]
fn saved_shapes_no_longer_follow_the_asset_that_they_came_from() {
    let ((mut rig, handle, entity), folder) = (wave_from_asset(), tempfile::tempdir().unwrap());
    rig.lift(entity);
    let edited = rig.get::<Spline>(entity).clone();
    assert_ne!(edited, wave());
    let path = folder.path().join("wave.freeform.ron");
    rig.file_command(FileCommand::SaveAs(path.clone()));
    shorten(&mut rig, &handle);
    assert_eq!((rig.file().question(), rig.get::<Spline>(entity)), (None, &edited));
    rig.file_command(FileCommand::Save);
    assert_eq!(shapes_in(&path)[0].shape, Shape::Spline(edited));
}

#[test]
fn a_reload_waits_for_the_first_drag_to_end() {
    for is_cancelled in [false, true] {
        let (mut rig, handle, entity) = wave_from_asset();
        let point = wave().points()[1];
        rig.pull(rig.at(point), rig.at(point + Vec3::Y));
        let dragged = rig.points::<Spline>(entity);
        assert_ne!(dragged[1], point);
        shorten(&mut rig, &handle);
        assert_eq!((rig.file().question(), rig.points::<Spline>(entity)), (None, dragged));

        if is_cancelled {
            rig.key(KeyCode::Escape);
        }
        rig.release();
        rig.wait_a_second();
        let is_asking = matches!(rig.file().question(), Some(FileQuestion::ChangedOnDisk(_)));
        let expected = if is_cancelled { (false, 2) } else { (true, 4) };
        assert_eq!((is_asking, rig.points::<Spline>(entity).len()), expected);
    }
}

#[test]
fn exported_shapes_are_named_with_what_they_lose() {
    let (mut rig, folder) = (Rig::new(), tempfile::tempdir().unwrap());
    rig.spawn((Name::new("Track"), wave().with_rolls([0.0, 0.3, 0.0, 0.0]), Sweep::road(1.0)));
    rig.spawn((Name::new("Plain"), wave()));
    let mut mound = PatchSurface::default();
    mound.uv_layout = UvLayout::ByDistance(2.0);
    rig.spawn((Name::new("Mound"), mound));
    rig.file_command(FileCommand::ExportShapes(folder.path().join("shapes.obj")));
    let warnings = rig.file().warnings();
    assert_eq!(warnings.len(), 2, "{warnings:?}");
    for (name, lost) in [("Track", ": roll, meshing settings"), ("Mound", ": UV layout")] {
        let says_so = |warning: &FileWarning| warning.message.contains(name) && warning.message.ends_with(lost);
        assert!(warnings.iter().any(says_so), "{warnings:?}");
    }
    rig.file_command(FileCommand::SaveAs(folder.path().join("shapes")));
    assert!(rig.file().error().is_none() && rig.file().warnings().is_empty());
}

#[test]
fn closing_the_window_asks_about_edits_where_the_game_wants_that() {
    assert!(edited_sail().0.request_close());
    for saves in [true, false] {
        let (mut rig, folder, ..) = edited_sail();
        rig.world().resource_mut::<EditorFile>().guard_close = true;
        rig.settings().enabled = false;
        assert!(!rig.request_close());
        rig.file_command(FileCommand::Cancel);
        assert!(!rig.request_close());
        rig.file_command(if saves { FileCommand::SaveAs(folder.path().join("a")) } else { FileCommand::Proceed });
        assert!(rig.is_closed());
        assert_eq!(folder.path().join("a.freeform.ron").exists(), saves);
    }
}

#[test]
fn a_reopened_level_keeps_its_entities_and_their_places() {
    let (mut rig, folder) = (Rig::new(), tempfile::tempdir().unwrap());
    let parent = rig.world().spawn(Transform::from_xyz(0.0, 5.0, 0.0).with_scale(Vec3::splat(2.0))).id();
    let track =
        rig.spawn((Name::new("Track"), wave(), Sweep::road(1.0), Transform::from_xyz(1.0, 0.0, 0.0), ChildOf(parent)));
    let path = folder.path().join("level.freeform.ron");
    rig.file_command(FileCommand::SaveAs(path.clone()));
    assert_eq!(shapes_in(&path)[0].transform.translation, vec3(2.0, 5.0, 0.0));

    rig.lift(track);
    rig.file_command(FileCommand::Open(path.clone()));
    rig.file_command(FileCommand::Proceed);
    assert_eq!((rig.get::<Spline>(track), rig.get::<Transform>(track).translation), (&wave(), Vec3::X));
    rig.world().resource_mut::<EditorFile>().origin = Some(parent);
    rig.file_command(FileCommand::Save);
    assert_eq!(shapes_in(&path)[0].transform, Transform::from_xyz(1.0, 0.0, 0.0));
}

#[test]
fn an_import_is_one_step_and_exports_say_what_they_leave_out() {
    let (mut rig, folder) = (Rig::new(), tempfile::tempdir().unwrap());
    rig.spawn((Name::new("Ball"), ImplicitSurface::sphere(1.0), Tessellation::Steps(4)));
    rig.file_command(FileCommand::Import(write(&folder, "sails.obj", &QUAD.repeat(2))));
    let [meshes, shapes] = ["meshes.obj", "shapes.obj"].map(|name| folder.path().join(name));
    rig.file_command(FileCommand::ExportMeshes(meshes.clone()));
    rig.file_command(FileCommand::ExportShapes(shapes.clone()));
    assert_eq!((shapes_in(&meshes).len(), shapes_in(&shapes).len()), (3, 2));
    assert!(rig.file().warnings()[0].message.contains("Ball") && rig.history().is_modified());
    rig.undo();
    assert_eq!((rig.shapes().len(), rig.history().is_modified()), (1, false));
}

#[test]
fn the_menu_browser_and_prompts_lead_through_opening_and_saving() {
    let (mut rig, folder) = (super::inspector::rig(), tempfile::tempdir().unwrap());
    fs::create_dir(folder.path().join("spares")).unwrap();
    write(&folder, "spares/jib.obj", TRIANGLE);
    rig.file_command(FileCommand::Open(write(&folder, "sail.obj", QUAD)));
    let sail = rig.shapes()[0];
    rig.lift(sail);
    for label in ["File", "Open…", "🗀 spares", "🗋 jib.obj", "Open"] {
        rig.click_label(label);
    }
    // The scene takes no keys while a question is open.
    rig.labels();
    rig.key(KeyCode::Delete);
    rig.click_label("Save");
    rig.labels();
    rig.type_text("\n");
    let Shape::ControlMesh(saved) = &shapes_in(&folder.path().join("sail.freeform.ron"))[0].shape else {
        panic!("the sail is a cage")
    };
    assert_eq!(saved.points().len(), 4);
    rig.app.update();
    assert_eq!(support::stats(&rig.app, sail).triangles, 1);
}
