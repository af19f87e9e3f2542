//! What the benchmarks share: a headless app, timing, and the table.

use std::{
    hint::black_box,
    num::NonZeroUsize,
    path::PathBuf,
    time::{Duration, Instant},
};

use bevy::{
    ecs::{component::Mutable, schedule::SingleThreadedExecutor},
    prelude::*,
    tasks::{ComputeTaskPool, TaskPool},
};
use bevy_freeform::{FreeformPlugin, FreeformSettings, ShapeError};

/// Each timing takes at least this many runs, and goes on until it has lasted [`LEAST_TIME`].
const LEAST_RUNS: usize = 7;
const LEAST_TIME: Duration = Duration::from_millis(400);
const ROUNDS: usize = 5;

/// An app that meshes on this many threads and finishes every build in its frame.
pub fn app(threads: usize) -> App {
    ComputeTaskPool::get_or_init(TaskPool::default);
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), FreeformPlugin));
    let mut settings = app.world_mut().resource_mut::<FreeformSettings>();
    settings.background_above = None;
    settings.max_threads = NonZeroUsize::new(threads);
    for (_, schedule) in app.world_mut().resource_mut::<Schedules>().iter_mut() {
        schedule.set_executor(SingleThreadedExecutor::new());
    }
    app.update();
    app
}

/// Spawns a shape and runs the frame that meshes it.
pub fn spawn(app: &mut App, shape: impl Bundle) -> Entity {
    let entity = app.world_mut().spawn(shape).id();
    app.update();
    assert_eq!(app.world().get::<ShapeError>(entity), None);
    entity
}

pub fn mesh(app: &App, entity: Entity) -> &Mesh {
    let handle = app.world().get::<Mesh3d>(entity).expect("the shape has a mesh");
    app.world().resource::<Assets<Mesh>>().get(handle).expect("the mesh is among the assets")
}

/// The median of the times that `run` reports. It is given the number of the run.
pub fn median_of(mut run: impl FnMut(usize) -> Duration) -> Duration {
    let started = Instant::now();
    let mut times: Vec<Duration> = Vec::new();
    while times.len() < LEAST_RUNS || started.elapsed() < LEAST_TIME {
        times.push(run(times.len()));
    }
    median(times)
}

pub fn median(mut times: Vec<Duration>) -> Duration {
    times.sort_unstable();
    times[times.len() / 2]
}

/// The least of each time over several rounds. In a round, we and the peers take turns, so that a
/// spell in which the machine is slow cannot meet one side only.
pub fn least_of_rounds<const N: usize>(mut round: impl FnMut() -> [Duration; N]) -> [Duration; N] {
    (0..ROUNDS).fold([Duration::MAX; N], |least, _| {
        let times = round();
        std::array::from_fn(|index| least[index].min(times[index]))
    })
}

/// How long one call of `work` takes, without dropping its result.
pub fn time_once<T>(work: impl FnOnce() -> T) -> Duration {
    let started = Instant::now();
    let _result = black_box(work());
    started.elapsed()
}

/// The median time of `work`.
pub fn time<T>(mut work: impl FnMut() -> T) -> Duration {
    median_of(|_| time_once(&mut work))
}

/// The median time of the frame that first meshes a shape, in a new app with nothing cached.
pub fn time_first_build<B: Bundle>(threads: usize, shape: impl Fn() -> B) -> Duration {
    median_of(|_| {
        let (mut app, shape) = (app(threads), shape());
        time_once(|| spawn(&mut app, shape))
    })
}

/// The median time of the frame after `edit`, which is given the number of the run.
pub fn time_edit<C: Component<Mutability = Mutable>>(
    app: &mut App,
    entity: Entity,
    mut edit: impl FnMut(&mut C, usize),
) -> Duration {
    median_of(|run| {
        edit(&mut app.world_mut().get_mut::<C>(entity).expect("the entity has this shape"), run);
        let time = time_once(|| app.update());
        assert_eq!(app.world().get::<ShapeError>(entity), None);
        time
    })
}

/// A file among other people's models, in the folder that `FREEFORM_SAMPLES` names.
///
/// If it is missing, says so and returns `None`.
pub fn sample(name: &str) -> Option<PathBuf> {
    let path = std::env::var_os("FREEFORM_SAMPLES")
        .map(|folder| PathBuf::from(folder).join(name))
        .filter(|path| path.exists());
    if path.is_none() {
        eprintln!("Skipping the rows for {name}: set FREEFORM_SAMPLES to a folder that holds it.");
    }
    path
}

/// Prints Markdown, a row at a time.
pub struct Table;

impl Table {
    pub fn start() -> Self {
        println!("| Work | Ours | Beside | Theirs | Ratio | Target |\n|---|--:|---|--:|--:|---|");
        Self
    }

    /// A row whose ratio is how many times as fast as the peer we are.
    pub fn compare(&mut self, work: &str, ours: Duration, peer: &str, theirs: Duration, target: Option<f64>) {
        let ratio = theirs.as_secs_f64() / ours.as_secs_f64();
        let verdict = target.map(|target| verdict(&format!("{target}×"), ratio >= target)).unwrap_or_default();
        println!("| {work} | {ours:.2?} | {peer} | {theirs:.2?} | {ratio:.2}× | {verdict} |");
    }

    /// A row for any other figure.
    pub fn figure(&mut self, work: &str, figure: &str, target: &str, is_met: bool) {
        println!("| {work} | {figure} | | | | {} |", verdict(target, is_met));
    }
}

fn verdict(target: &str, is_met: bool) -> String {
    format!("{target}: {}", if is_met { "met" } else { "**missed**" })
}
