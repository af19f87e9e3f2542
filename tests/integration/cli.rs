//! The `freeform` command, run as a program.

use std::{fs, path::Path, process::Command};

use bevy::prelude::*;
use bevy_freeform::*;
use tempfile::TempDir;

struct Run {
    code: i32,
    output: String,
    errors: String,
}

/// A folder with the fixtures and a cube whose faces are groups with vertices of their own.
fn workshop() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in ["boat.obj", "free_form.obj", "vaults.bpt", "version_1.freeform.ron"] {
        fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name), folder.path().join(name))
            .unwrap();
    }
    let cube = ControlMesh::cube(2.0);
    let side = |face: &[u32]| {
        NamedShape::new(
            "Side",
            ControlMesh::new(face.iter().map(|&point| cube.points()[point as usize]), [[0, 1, 2, 3]]),
        )
    };
    ShapeDocument::new(cube.faces().map(side)).save(folder.path().join("sides.obj")).unwrap();
    folder
}

fn freeform(folder: &TempDir, arguments: &str) -> Run {
    let result =
        Command::new(env!("CARGO_BIN_EXE_freeform")).current_dir(folder).args(arguments.split(' ')).output().unwrap();
    let [output, errors] = [result.stdout, result.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: result.status.code().unwrap(), output, errors }
}

#[track_caller]
fn bake(folder: &TempDir, arguments: &str, output: &str) -> Vec<NamedShape> {
    let run = freeform(folder, &format!("bake {arguments} -o {output}"));
    assert_eq!(run.code, 0, "{}", run.errors);
    ShapeDocument::open(folder.path().join(output), &default()).unwrap().shapes
}

fn points(shapes: &[NamedShape]) -> Vec<Vec3> {
    let of = |named: &NamedShape| match &named.shape {
        Shape::ControlMesh(cage) => cage.points().to_vec(),
        other => panic!("{other:?} is not a mesh"),
    };
    shapes.iter().flat_map(of).collect()
}

#[test]
fn bake_writes_the_mesh_that_the_plugin_builds() {
    let folder = workshop();
    let Shape::PatchSurface(vaults) =
        ShapeDocument::open(folder.path().join("vaults.bpt"), &default()).unwrap().shapes.remove(0).shape
    else {
        panic!("the fixture holds patches")
    };
    let mesh = crate::support::fresh_mesh((vaults, Tessellation::Tolerance(0.01)));
    assert_eq!(points(&bake(&folder, "vaults.bpt --tolerance 0.01", "out.obj")), crate::support::positions(&mesh));
}

#[test]
fn indices_are_the_topology_unless_welded() {
    let folder = workshop();
    let has = |options: &str, wanted: Vec3| {
        let baked = bake(&folder, &format!("sides.obj --scheme catmull-clark --level 1{options}"), "out.obj");
        points(&baked).iter().any(|point| point.distance(wanted) < 1e-6)
    };
    assert!(has(" --no-limit", vec3(0.75, 0.75, 1.0)));
    assert!(has(" --no-limit --weld", Vec3::splat(5.0 / 9.0)));
    assert!(has(" --weld", Vec3::splat(0.5)));
}

#[test]
fn the_lines_and_points_of_an_obj_stay_lines_and_points() {
    let baked = bake(&workshop(), "boat.obj", "out.obj");
    assert_eq!(
        baked[2].shape,
        Spline::polyline([vec3(0.0, 2.0, 0.0), vec3(0.5, 1.0, 0.0), vec3(1.0, 0.25, 0.0)]).into()
    );
    assert_eq!(baked[3].shape, PointCloud::new([vec3(-1.0, 0.1, 0.0), vec3(-0.5, 0.1, 0.0)]).into());
}

#[test]
fn bake_converts_shapes_with_their_settings() {
    let folder = workshop();
    let native = bake(&folder, "boat.obj --scheme doo-sabin --level 3 --tube 0.1", "out.freeform.ron");
    assert_eq!(native[0].settings.subdivision, Some(Subdivision::new(SubdivisionScheme::DooSabin, 3)));
    assert_eq!(native[2].settings.sweep, Some(Sweep::tube(0.1)));
    assert_eq!(bake(&folder, "out.freeform.ron --shapes", "out.obj")[0].shape, native[0].shape);
    assert_eq!(freeform(&folder, "bake version_1.freeform.ron -o out.glb").code, 0);
    assert!(fs::read(folder.path().join("out.glb")).unwrap().starts_with(b"glTF"));
}

#[test]
fn bad_input_gives_one_message_and_leaves_the_output() {
    let folder = workshop();
    fs::write(folder.path().join("bad.obj"), "mtllib a.mtl\nv 0 0 0\nf 1 2 3").unwrap();
    fs::write(folder.path().join("out.obj"), "v 1 2 3").unwrap();
    for (arguments, message) in [
        ("bad.obj", "bad.obj:3: vertex 2 does not exist"),
        ("absent.obj", "absent.obj: cannot be read"),
        ("boat.obj --scheme catmull-clark --level 14", "the limit is"),
        ("vaults.bpt --tolerance 1e-12", "vaults.bpt: "),
        ("boat.obj --tolerance 1e-12", "past the limit"),
        ("vaults.bpt --tolerance -1", "must be positive"),
        ("boat.obj --text Hello", "boat.obj: "),
        ("out.obj", "would replace the input"),
    ] {
        let run = freeform(&folder, &format!("bake {arguments} -o out.obj"));
        assert!(
            run.code == 1 && run.errors.lines().count() == 1 && run.errors.contains(message),
            "{arguments}: {}",
            run.errors
        );
        assert_eq!(fs::read(folder.path().join("out.obj")).unwrap(), b"v 1 2 3");
    }
}

#[test]
fn info_reports_shapes_topology_and_warnings() {
    let folder = workshop();
    let boat = freeform(&folder, "info boat.obj").output;
    for expected in
        ["4 shapes", "\"Hull\": cage, 6 points, 2 quads", "6 boundary edges", "warning: boat.obj:2: materials"]
    {
        assert!(boat.contains(expected), "{boat}");
    }
    assert!(
        freeform(&folder, "info sides.obj --weld")
            .output
            .contains("closed, manifold, orientable, Euler characteristic 2, genus 0")
    );
    assert_eq!(freeform(&folder, "info boat.obj --scheme loop --level 20").code, 1);
}

#[test]
fn time_prints_json() {
    let run = freeform(&workshop(), "time sides.obj --weld --scheme catmull-clark --level 2 --threads 1 --json");
    let report: serde_json::Value = serde_json::from_str(&run.output).unwrap();
    assert_eq!(report["triangles"], 192);
    assert!(["first_ms", "move_all_ms", "move_one_ms"].iter().all(|key| report[key].as_f64().unwrap() > 0.0));
}

#[test]
fn shapes_written_as_obj_are_named_with_what_they_lose() {
    let folder = workshop();
    let mut spline = Spline::catmull_rom([Vec3::ZERO, Vec3::X, Vec3::ONE]).with_rolls([0.0, 0.3, 0.0]);
    spline.fill_rule = FillRule::NonZero;
    ShapeDocument::new([NamedShape::new("Rail", spline)]).save(folder.path().join("rail.freeform.ron")).unwrap();
    let run = freeform(&folder, "bake rail.freeform.ron --shapes -o rail.obj");
    assert_eq!(run.code, 0, "{}", run.errors);
    assert!(run.errors.contains("\"Rail\"") && run.errors.contains("roll, fill rule"), "{}", run.errors);
}
