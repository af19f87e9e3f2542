//! Reading OBJ, beside `tobj` and at two sizes.

use bevy_freeform::{Limits, Shape, ShapeDocument};

use crate::harness::{self, Table};

pub fn run(table: &mut Table) {
    let (small, large) = (terrain(150), terrain(454));
    compare(table, "a grid of 206,116 quads with UVs and normals", large.as_bytes());
    for name in ["obj/bumpy_cube.obj", "obj/spot_triangulated.obj", "obj/bigguy.obj"] {
        if let Some(path) = harness::sample(name) {
            compare(table, name, &std::fs::read(path).expect("the sample can be read"));
        }
    }

    let growth = large.len() as f64 / small.len() as f64;
    let times = [&small, &large].map(|text| harness::time(|| read(text.as_bytes())).as_secs_f64());
    let peaks =
        [&small, &large].map(|text| allocation_counter::measure(|| drop(read(text.as_bytes()))).bytes_max as f64);
    for (what, [less, more]) in [("time", times), ("peak memory", peaks)] {
        let work = format!("Reading OBJ, {growth:.1}× the bytes: {what}");
        table.figure(&work, &format!("{:.1}×", more / less), "under 15×", more / less < 15.0);
    }
}

fn compare(table: &mut Table, name: &str, bytes: &[u8]) {
    let document = read(bytes);
    let cages = document.shapes.iter().filter_map(|named| match &named.shape {
        Shape::ControlMesh(cage) => Some(cage),
        _ => None,
    });
    let our_corners: usize = cages.flat_map(|cage| cage.faces()).map(<[u32]>::len).sum();
    let their_corners: usize = read_with_tobj(bytes).iter().map(|model| model.mesh.indices.len()).sum();
    assert_eq!(our_corners, their_corners);
    let (ours, theirs) = (harness::time(|| read(bytes)), harness::time(|| read_with_tobj(bytes)));
    table.compare(&format!("Reading OBJ, {name}"), ours, "`tobj`", theirs, Some(1.0));
}

fn read(bytes: &[u8]) -> ShapeDocument {
    ShapeDocument::from_bytes("bench.obj", bytes, &Limits::default()).expect("the file is good")
}

/// With its default options it keeps polygons and separate indices, as we do.
fn read_with_tobj(mut bytes: &[u8]) -> Vec<tobj::Model> {
    let no_materials = |_: &std::path::Path| Ok(Default::default());
    tobj::load_obj_buf(&mut bytes, &tobj::LoadOptions::default(), no_materials).expect("the file is good").0
}

/// A wavy grid with this many quads each way, with numbers as Blender writes them.
fn terrain(cells: u32) -> String {
    let mut text = String::new();
    let side = cells + 1;
    for index in 0..side * side {
        let [u, v] = [index % side, index / side].map(|step| step as f32 / cells as f32);
        let (height, slope) = (20.0 * u).sin_cos();
        let length = slope.hypot(1.0);
        text += &format!("v {u:.6} {:.6} {v:.6}\nvt {u:.6} {v:.6}\n", height / 20.0);
        text += &format!("vn {:.4} {:.4} 0.0000\n", -slope / length, 1.0 / length);
    }
    for first in (0..cells * side).filter(|index| index % side < cells).map(|index| index + 1) {
        let corners =
            [first, first + side, first + side + 1, first + 1].map(|index| format!("{index}/{index}/{index}"));
        text += &format!("f {}\n", corners.join(" "));
    }
    text
}
