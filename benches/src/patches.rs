//! A cubic NURBS beside `curvo`, and the teapot meshed to a tolerance.

use bevy::prelude::*;
use bevy_freeform::*;
use curvo::prelude::NurbsSurface3D;
use nalgebra::Point4;

use crate::harness::{Table, app, least_of_rounds, mesh, spawn, time, time_edit, time_first_build};

const SIDE: usize = 32;
const STEPS: usize = 16;
const SPANS: usize = SIDE - 3;
const SAMPLES: usize = SPANS * STEPS + 1;

pub fn run(table: &mut Table) {
    nurbs(table);
    teapot(table);
}

fn point(column: usize, row: usize) -> Vec3 {
    let (x, y) = (column as f32, row as f32);
    vec3(x, y, (0.7 * x).sin() * (0.5 * y).cos())
}

fn weight(column: usize, row: usize) -> f32 {
    1.0 + 0.25 * ((column + 2 * row) % 3) as f32
}

/// Up on even runs and back down on odd ones.
fn nudge(run: usize) -> f32 {
    if run.is_multiple_of(2) { 0.01 } else { -0.01 }
}

fn nurbs(table: &mut Table) {
    let net = (0..SIDE).map(|row| (0..SIDE).map(move |column| point(column, row)));
    let weights = (0..SIDE * SIDE).map(|index| weight(index % SIDE, index / SIDE));
    let shape = PatchSurface::tensor(net, PatchBasis::open(3), PatchBasis::open(3)).with_weights(weights);
    let bundle = || (shape.clone(), Tessellation::Steps(STEPS as u32));

    let knots: Vec<f64> = (0..SIDE + 4).map(|index| (index.clamp(3, SIDE) - 3) as f64).collect();
    let homogeneous =
        |column, row| Point4::from((point(column, row).extend(1.0) * weight(column, row)).as_dvec4().to_array());
    let columns = (0..SIDE).map(|column| (0..SIDE).map(|row| homogeneous(column, row)).collect()).collect();
    let peer = NurbsSurface3D::<f64>::new(3, 3, knots.clone(), knots, columns);
    let sample = || {
        (peer.regular_sample_points(SAMPLES - 1, SAMPLES - 1), peer.regular_sample_normals(SAMPLES - 1, SAMPLES - 1))
    };

    let mut one_thread = app(1);
    let entity = spawn(&mut one_thread, bundle());
    let [positions, normals] = [Mesh::ATTRIBUTE_POSITION, Mesh::ATTRIBUTE_NORMAL].map(|attribute| {
        mesh(&one_thread, entity).attribute(attribute).and_then(|values| values.as_float3()).expect("vectors")
    });
    let (peer_positions, peer_normals) = sample();
    assert_eq!(positions.len(), SAMPLES * SAMPLES);
    for (index, (position, normal)) in positions.iter().zip(normals).enumerate() {
        let (column, row) = (index % SAMPLES, index / SAMPLES);
        for axis in 0..3 {
            assert!((f64::from(position[axis]) - peer_positions[column][row][axis]).abs() < 1e-4);
            assert!((f64::from(normal[axis]) - peer_normals[column][row][axis]).abs() < 1e-3);
        }
    }

    let move_all =
        |shape: &mut PatchSurface, run| shape.points_mut().iter_mut().for_each(|point| point.z += nudge(run));
    let move_one = |shape: &mut PatchSurface, run| shape.points_mut()[SIDE * SIDE / 2 + SIDE / 2].z += nudge(run);
    let [all, theirs] = least_of_rounds(|| [time_edit(&mut one_thread, entity, move_all), time(sample)]);
    table.compare(
        "Cubic NURBS, 32×32 net, 465×465 samples with normals, all points moved",
        all,
        "`curvo`",
        theirs,
        Some(50.0),
    );
    table.compare("The same, one point moved", time_edit(&mut one_thread, entity, move_one), "`curvo`", theirs, None);
    let whole_mesh = time(|| peer.regular_tessellate(SAMPLES - 1, SAMPLES - 1));
    table.compare(
        "The same, first build with indices and UVs",
        time_first_build(1, bundle),
        "`curvo`",
        whole_mesh,
        None,
    );
}

fn teapot(table: &mut Table) {
    let document = ShapeDocument::open(concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/teapot.bpt"), &default());
    let Shape::PatchSurface(teapot) = document.expect("the teapot loads").shapes.remove(0).shape else {
        panic!("the teapot is made of patches");
    };
    let bundle = || (teapot.clone(), Tessellation::Tolerance(0.004));
    let first = time_first_build(1, bundle);
    let mut app = app(1);
    let entity = spawn(&mut app, bundle());
    let one = time_edit(&mut app, entity, |shape: &mut PatchSurface, run| shape.points_mut()[52].z += nudge(run));
    table.compare("The teapot to a tolerance of 0.004, one point moved", one, "its first build", first, None);
    let all = time_edit(&mut app, entity, |shape: &mut PatchSurface, run| {
        shape.points_mut().iter_mut().for_each(|point| point.z += nudge(run) * point.x);
    });
    table.compare("The same, all points moved every frame", all, "its first build", first, None);
}
