//! What every shape shares: idle frames, threads, memory and scaling.

use std::{num::NonZeroUsize, time::Duration};

use bevy::prelude::*;
use bevy_freeform::*;

use crate::harness::{self, Table};

const THREAD_RUNS: usize = 320;
const RUNS_A_TURN: usize = 8;

pub fn run(table: &mut Table) {
    idle_frames(table);
    let dense = (ControlMesh::torus(2.0, 0.7, [64, 32]), Subdivision::catmull_clark(4));
    let small = (ControlMesh::dodecahedron(1.0), Subdivision::catmull_clark(3));
    two_threads(table, "One torus of 1,048,576 triangles", &dense, 1);
    two_threads(table, "1,000 dodecahedra at level 3", &small, 1000);
    scaling(table);
}

fn idle_frames(table: &mut Table) {
    let (mut empty, mut full) = (harness::app(1), harness::app(1));
    let world = full.world_mut();
    for _ in 0..2000 {
        world.spawn((Spline::default(), Sweep::tube(0.1), Tessellation::Steps(2)));
        world.spawn((PatchSurface::default(), Tessellation::Steps(2)));
        world.spawn((ControlMesh::default(), Subdivision::catmull_clark(1)));
        world.spawn((ImplicitSurface::default(), Tessellation::Steps(4)));
        world.spawn(PointCloud::new([Vec3::ZERO, Vec3::X]));
    }
    let [without, with] = [&mut empty, &mut full].map(|app| {
        (0..10).for_each(|_| app.update());
        (
            harness::time(|| app.update()),
            allocation_counter::measure(|| (0..100).for_each(|_| app.update())).count_total,
        )
    });
    assert_eq!(full.world().resource::<Assets<Mesh>>().len(), 10_000);
    let (time, allocations) = (with.0.saturating_sub(without.0), with.1.saturating_sub(without.1));
    let figure = format!("{time:.1?} and {allocations} allocations more");
    table.figure(
        "A frame with 10,000 idle shapes",
        &figure,
        "under 0.1 ms, none",
        time < Duration::from_micros(100) && allocations == 0,
    );
}

fn two_threads(table: &mut Table, work: &str, shape: &(ControlMesh, Subdivision), copies: usize) {
    let mut app = harness::app(1);
    app.world_mut().spawn_batch(vec![shape.clone(); copies]);
    app.update();
    // Taking turns lets a change in the machine's speed meet both alike.
    let mut times = [Vec::new(), Vec::new()];
    for run in 0..THREAD_RUNS {
        let (world, threads) = (app.world_mut(), 1 + run / RUNS_A_TURN % 2);
        world.resource_mut::<FreeformSettings>().max_threads = NonZeroUsize::new(threads);
        for mut cage in world.query::<&mut ControlMesh>().iter_mut(world) {
            cage.points_mut().iter_mut().for_each(|point| point.y += if run % 2 == 0 { 0.01 } else { -0.01 });
        }
        times[threads - 1].push(harness::time_once(|| app.update()));
    }
    let [one, two] = times.map(harness::median);
    table.compare(&format!("{work}, every point moved, two threads"), two, "one thread", one, Some(1.6));
}

fn scaling(table: &mut Table) {
    let path =
        |count: u32| (0..count).map(|index| vec3(index as f32, ops::sin(index as f32), ops::cos(0.7 * index as f32)));
    let ground = |rows: u32| {
        PatchSurface::from_height_fn(vec2(30.0, rows as f32), [30, rows], |at| ops::sin(at.x) * ops::cos(at.y))
    };
    tenfold(table, "cage", |size| (ControlMesh::torus(2.0, 0.7, [20 * size, 30]), Subdivision::catmull_clark(3)));
    tenfold(table, "sweep", |size| {
        (Spline::catmull_rom(path(1000 * size)), Sweep::tube(0.1), Tessellation::Tolerance(0.01))
    });
    tenfold(table, "patch", |size| (ground(10 * size), Tessellation::Tolerance(0.003)));
}

fn tenfold<B: Bundle>(table: &mut Table, name: &str, shape: impl Fn(u32) -> B) {
    let [small, large] = [1, 10].map(|size| {
        let (mut app, bundle) = (harness::app(1), shape(size));
        let memory = allocation_counter::measure(|| _ = harness::spawn(&mut app, bundle));
        [harness::time_first_build(1, || shape(size)).as_secs_f64(), memory.bytes_max as f64]
    });
    let [time, memory] = [large[0] / small[0], large[1] / small[1]];
    let figure = format!("{time:.1}× the time, {memory:.1}× the memory");
    table.figure(
        &format!("First build of a {name} ten times as large"),
        &figure,
        "about 10×",
        time < 14.0 && memory < 14.0,
    );
}
