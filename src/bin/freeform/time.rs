use std::{
    io::{Write, stdout},
    num::NonZeroUsize,
    time::{Duration, Instant},
};

use bevy::prelude::*;
use bevy_freeform::*;
use clap::Args;

use crate::{Result, headless, input::Input, progress};

/// Each measure stops after this long, once it has the fewest runs.
const PATIENCE: Duration = Duration::from_secs(3);
const FEWEST_RUNS: usize = 3;
const FIRST_BUILDS: usize = 7;
const MOVES_OF_ALL: usize = 21;
const MOVES_OF_ONE: usize = 101;

#[derive(Args)]
pub struct Time {
    /// How many threads mesh [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

impl Time {
    pub fn run(self) -> Result {
        let bar = progress::bar();
        let loaded = self.input.load()?;
        bar.set_message("Timing");
        bar.set_length((FIRST_BUILDS + MOVES_OF_ALL + MOVES_OF_ONE) as u64);
        let threads = self.threads.and_then(|count| NonZeroUsize::new(count.into()));
        let median = |runs, run: &mut dyn FnMut(usize) -> Result<Duration>| {
            let result = median_ms(runs, run).map_err(|cause| self.input.problem(cause));
            bar.inc(runs as u64);
            result
        };

        let mut scene = Scene::new(&loaded.shapes, threads);
        let first = median(FIRST_BUILDS, &mut |_| {
            // A new app has no plan cached.
            scene = Scene::new(&loaded.shapes, threads);
            scene.update()
        })?;
        let triangles = scene.triangles()?;
        let move_all = median(MOVES_OF_ALL, &mut |run| {
            (0..scene.shapes.len()).for_each(|shape| scene.nudge(shape, 0..scene.shapes[shape].points.len(), run));
            scene.update()
        })?;
        let points = scene.all_points();
        let move_one = median(MOVES_OF_ONE, &mut |run| {
            // Steps of the golden ratio spread evenly however early they stop.
            let along = (0.5 + run as f64 * 0.618_033_988_749_895).fract();
            if let Some(&(shape, point)) = points.get((along * points.len() as f64) as usize) {
                scene.nudge(shape, point..point + 1, MOVES_OF_ALL + run);
            }
            scene.update()
        })?;

        bar.finish_and_clear();
        for warning in loaded.warnings {
            eprintln!("warning: {warning}");
        }
        let times = [("first_ms", first), ("move_all_ms", move_all), ("move_one_ms", move_one)];
        Ok(writeln!(stdout(), "{}", report(triangles, times, self.json))?)
    }
}

fn report(triangles: usize, times: [(&str, f64); 3], json: bool) -> String {
    if json {
        let times = times.map(|(name, time)| format!(", \"{name}\": {time:.4}"));
        return format!("{{\"triangles\": {triangles}{}}}", times.concat());
    }
    let times = times.map(|(name, time)| format!("\n{name:12}{time:12.3}"));
    format!("triangles   {triangles:12}{}", times.concat())
}

fn median_ms(runs: usize, run: &mut dyn FnMut(usize) -> Result<Duration>) -> Result<f64> {
    let started = Instant::now();
    let wanted = (0..runs).take_while(|&index| index < FEWEST_RUNS || started.elapsed() < PATIENCE);
    let mut times = wanted.map(run).collect::<Result<Vec<_>>>()?;
    times.sort();
    Ok(times[times.len() / 2].as_secs_f64() * 1e3)
}

struct Scene {
    app: App,
    shapes: Vec<Spawned>,
}

struct Spawned {
    entity: Entity,
    /// The control points as the file has them.
    points: Vec<Vec3>,
    /// How far a point is moved: a thousandth of the shape's size.
    step: f32,
    move_points: fn(&mut World, Entity, &[(usize, Vec3)]),
}

impl Spawned {
    fn new<S: ControlPoints>(entity: Entity, shape: &S) -> Self {
        let points = shape.control_points().into_owned();
        let size = points.iter().map(|point| point.distance(points[0])).fold(0.0, f32::max);
        let move_points = |world: &mut World, entity, moves: &[(usize, Vec3)]| {
            if let Some(mut shape) = world.get_mut::<S>(entity) {
                shape.move_points(moves);
            }
        };
        Self { entity, points, step: if size > 0.0 { size / 1000.0 } else { 0.001 }, move_points }
    }
}

impl Scene {
    fn new(shapes: &[NamedShape], threads: Option<NonZeroUsize>) -> Self {
        let mut app = headless::app(threads);
        let spawned = |(entity, named): (Entity, &NamedShape)| match &named.shape {
            Shape::Spline(shape) => Some(Spawned::new(entity, shape)),
            Shape::PatchSurface(shape) => Some(Spawned::new(entity, shape)),
            Shape::ControlMesh(shape) => Some(Spawned::new(entity, shape)),
            Shape::ImplicitSurface(shape) => Some(Spawned::new(entity, shape)),
            Shape::PointCloud(shape) => Some(Spawned::new(entity, shape)),
            _ => None,
        };
        let shapes = headless::spawn(&mut app, shapes).into_iter().zip(shapes).filter_map(spawned).collect();
        Self { app, shapes }
    }

    fn update(&mut self) -> Result<Duration> {
        let started = Instant::now();
        self.app.update();
        let time = started.elapsed();
        self.triangles()?;
        Ok(time)
    }

    fn triangles(&self) -> Result<usize> {
        self.shapes.iter().map(|shape| Ok(headless::outcome(&self.app, shape.entity)?.triangles)).sum()
    }

    /// Each control point, as the index of its shape and its own.
    fn all_points(&self) -> Vec<(usize, usize)> {
        let shapes = self.shapes.iter().enumerate();
        shapes.flat_map(|(index, shape)| (0..shape.points.len()).map(move |point| (index, point))).collect()
    }

    /// Ripples points within the XY plane, so that outlines stay flat and no two runs are alike.
    fn nudge(&mut self, shape: usize, points: std::ops::Range<usize>, run: usize) {
        let Spawned { entity, points: ref rest, step, move_points } = self.shapes[shape];
        let moved = |index: usize| {
            let phase = run as f32 + rest[index].element_sum() / (300.0 * step);
            (index, rest[index] + Vec2::from_angle(phase).extend(0.0) * step)
        };
        move_points(self.app.world_mut(), entity, &points.map(moved).collect::<Vec<_>>());
    }
}
