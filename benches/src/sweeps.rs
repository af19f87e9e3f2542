//! Frames by distance beside `bevy_math`, and an edit of a long sweep beside building it anew.

use std::{hint::black_box, time::Duration};

use bevy::prelude::*;
use bevy_freeform::*;

use crate::harness::{self, Table};

const LOOK_UPS: u32 = 100_000;
const LONG: usize = 10_000;

pub fn run(table: &mut Table) {
    for count in [10, LONG] {
        look_up_frames(table, count);
    }
    for (name, sweep) in [("Tube", Sweep::tube(0.2)), ("Road", Sweep::road(1.0))] {
        move_one_point(table, name, sweep);
    }
}

/// About two units apart, with a bend and a hill every few points.
fn points(count: usize) -> Vec<Vec3> {
    let point = |index: f32| vec3(2.0 * index, 0.5 * (1.3 * index).sin(), 1.5 * (0.9 * index).cos());
    (0..count).map(|index| point(index as f32)).collect()
}

/// Shares from 0 to 1, each far from the last.
fn scattered(index: usize) -> f32 {
    (index as f64 * 0.618_033_988_749).fract() as f32
}

fn look_up_frames(table: &mut Table, count: usize) {
    let spline = Spline::new(SplineKind::CatmullRom { spacing: KnotSpacing::Uniform }, points(count));
    let (frames, curve) = (spline.frames().expect("the spline is sound"), spline.curve().expect("so is its curve"));
    let theirs = CubicCardinalSpline::new_catmull_rom(points(count)).to_curve().expect("there are enough points");
    // The two differ in how they end, so the spans between are compared.
    for parameter in (0..1000).map(|index| 1.0 + scattered(index) * (count - 3) as f32) {
        let expected = theirs.position(parameter);
        assert!(frames.at(curve.distance_at(parameter)).position.distance(expected) < 1e-4 + 5e-7 * expected.length());
    }

    let in_order: fn(usize) -> f32 = |index| index as f32 / LOOK_UPS as f32;
    for (order, share) in [("in order", in_order), ("scattered", scattered)] {
        let shares: Vec<f32> = (0..LOOK_UPS as usize).map(share).collect();
        let ours = time_each(&shares, |share| frames.at(share * frames.length()));
        let theirs = time_each(&shares, |share| theirs.position(share * (count - 1) as f32));
        let work = format!("{LOOK_UPS} positions and frames by distance, {count} points, {order}");
        table.compare(&work, ours, "`bevy_math`: positions by parameter", theirs, Some(0.1));
    }
}

fn time_each<T>(shares: &[f32], look_up: impl Fn(f32) -> T) -> Duration {
    harness::time(|| {
        for &share in shares {
            black_box(look_up(share));
        }
    })
}

fn move_one_point(table: &mut Table, name: &str, sweep: Sweep) {
    let shape = || (Spline::catmull_rom(points(LONG)), sweep.clone());
    let rebuild = harness::time_first_build(1, shape);
    for step in [0.1, 1.0] {
        let mut app = harness::app(1);
        let entity = harness::spawn(&mut app, shape());
        let mut moved = Vec3::ZERO;
        let update = harness::time_edit(&mut app, entity, |spline: &mut Spline, run| {
            let index = (scattered(run) * LONG as f32) as usize;
            spline.points_mut()[index].y += step;
            moved = spline.points()[index];
        });
        let vertices =
            harness::mesh(&app, entity).attribute(Mesh::ATTRIBUTE_POSITION).and_then(|values| values.as_float3());
        let is_at_moved_point = |vertex: &[f32; 3]| Vec3::from(*vertex).distance(moved) < 0.51;
        assert!(vertices.is_some_and(|vertices| vertices.iter().any(is_at_moved_point)));
        let work = format!("{name} along {LONG} points 2 apart, one moved by {step}");
        table.compare(&work, update, "our full rebuild", rebuild, Some(50.0));
    }
}
