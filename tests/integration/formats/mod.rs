//! Reading and writing files.

mod as_saved;
mod assets;
mod every_shape;
mod export;
mod free_form;
mod mutation;
mod native;
mod obj;
mod scenes;
mod tables;

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_freeform::*;

pub fn fixture_path(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// With plain line ends, however the checkout has them.
fn fixture(name: &str) -> String {
    std::fs::read_to_string(fixture_path(name)).unwrap().replace("\r\n", "\n")
}

#[track_caller]
fn read(name: &str, bytes: impl AsRef<[u8]>) -> ShapeDocument {
    match ShapeDocument::from_bytes(name, bytes.as_ref(), &Limits::default()) {
        Ok(document) => document,
        Err(error) => panic!("{error}"),
    }
}

fn read_fixture(name: &str) -> ShapeDocument {
    read(name, fixture(name))
}

#[track_caller]
fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, line: usize, cause: &str) {
    let error = ShapeDocument::from_bytes(name, bytes.as_ref(), &Limits::default()).unwrap_err();
    assert!(error.line == Some(line) && error.message.contains(cause), "{error}");
    assert!(error.to_string().starts_with(&format!("{name}:{line}: ")));
}

#[track_caller]
fn assert_warns(document: &ShapeDocument, line: usize, message: &str) {
    let matches = |warning: &FileWarning| warning.line == Some(line) && warning.message.contains(message);
    assert!(document.warnings.iter().any(matches), "{:?}", document.warnings);
}

macro_rules! part_getter {
    ($name:ident, $shape:ident) => {
        #[track_caller]
        fn $name(document: &ShapeDocument, index: usize) -> &$shape {
            match &document.shapes[index].shape {
                Shape::$shape(shape) => shape,
                other => panic!("shape {index} is {other:?}"),
            }
        }
    };
}

part_getter!(cage, ControlMesh);
part_getter!(spline, Spline);
part_getter!(surface, PatchSurface);
part_getter!(cloud, PointCloud);

fn names(document: &ShapeDocument) -> Vec<&str> {
    document.shapes.iter().map(|shape| shape.name.as_str()).collect()
}

fn spawn_named(world: &mut World, shape: &NamedShape) -> Entity {
    let entity = world.commands().spawn_empty().queue(shape.clone()).id();
    world.flush();
    entity
}

fn mesh_of(shape: &NamedShape) -> Mesh {
    let mut app = crate::support::app();
    let entity = spawn_named(app.world_mut(), shape);
    app.update();
    crate::support::mesh(&app, entity).clone()
}

/// Few cases, the same on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(7);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..default() }
}
