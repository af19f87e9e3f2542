//! Random operations over all shapes. `FREEFORM_SOAK` sets how many, and `FREEFORM_SOAK_SEED` which.

mod comparison;
mod corruption;
mod memory;
mod operations;
mod templates;

use bevy::{diagnostic::FrameCount, ecs::resource::IsResource, input::InputPlugin, prelude::*};
use bevy_freeform::*;
use comparison::Comparison;
use memory::{Kept, growth, measured};
use operations::{Round, Tally};

use crate::support::*;

/// After this many operations every mesh is compared with a fresh build.
const STRETCH: u64 = 50;
/// After this many every shape is despawned.
const ROUND: u64 = 5 * STRETCH;
const MOST_REPLAYED_ROUNDS: u64 = 20;
/// Bevy puts messages in two buffers by turns, and in a replay the busiest frame may meet the smaller.
const REPLAY_BYTES: i64 = 2048;

#[test]
fn random_operations_leave_right_meshes_and_no_garbage() {
    let variable = |name, default| std::env::var(name).map_or(default, |value| value.parse::<u64>().unwrap());
    let rounds = variable("FREEFORM_SOAK", 2000).div_ceil(ROUND);
    let mut soak = Soak::new(variable("FREEFORM_SOAK_SEED", 1));

    let replayed = rounds.div_ceil(4).min(MOST_REPLAYED_ROUNDS);
    (0..replayed).for_each(|round| soak.round(round));
    let replay_growth = soak.replay(replayed);
    println!("A replay of the first {} operations grew memory by {replay_growth} bytes.", replayed * ROUND);
    (replayed..rounds).for_each(|round| soak.round(round));
    println!("{}\n{}", soak.tally, soak.comparison);

    let Soak { app, bytes, tally, comparison, .. } = soak;
    let kept = Kept::since_idle(app, bytes);
    println!("{kept}");
    assert!(replay_growth <= REPLAY_BYTES, "a replay grew memory by {replay_growth} bytes");
    assert!(!kept.shows_leak(), "{kept}");
    comparison.assert_passed();
    tally.assert_complete();
}

#[test]
fn a_list_of_despawned_entities_shows_in_a_replay() {
    let mut soak = Soak::new(1);
    soak.app.add_observer(|gone: On<Despawn, Editable>, mut list: Local<Vec<(Entity, Mat4)>>| {
        list.push((gone.entity, Mat4::IDENTITY));
    });
    soak.round(0);
    assert!(soak.replay(1) > REPLAY_BYTES);
}

fn soak_app() -> App {
    let mut app = single_threaded_app(|app| {
        app.add_plugins((InputPlugin, FreeformEditorPlugin));
    });
    // Corrupted settings may ask for any amount of work that is within the limit.
    settings(&mut app).limits.triangles = 20_000;
    // Small enough that steps are forgotten within a round.
    app.world_mut().resource_mut::<EditorSettings>().history_bytes = 16 << 10;
    // Bevy hands out a few hundred entity ids before it reuses any, and grows its tables of them.
    let entities: Vec<Entity> = app.world_mut().spawn_batch([(); 1024]).collect();
    entities.into_iter().for_each(|entity| assert!(app.world_mut().despawn(entity)));
    app.update();
    app
}

struct Soak {
    app: App,
    /// What `app` has allocated and not freed.
    bytes: i64,
    seed: u64,
    templates: Vec<NamedShape>,
    tally: Tally,
    comparison: Comparison,
}

impl Soak {
    fn new(seed: u64) -> Self {
        // First, so that Bevy's statics are not counted.
        let comparison = Comparison::new(soak_app());
        let (app, bytes) = measured(soak_app);
        Self { app, bytes, seed, templates: templates::all(), tally: default(), comparison }
    }

    /// The same `number` gives the same operations.
    fn round(&mut self, number: u64) {
        let Self { app, bytes, tally, comparison, .. } = self;
        let entity_count = count_entities(app);
        let (mut round, round_bytes) = measured(|| Round::new(app.world_mut(), [self.seed, number], &self.templates));
        *bytes += round_bytes;
        for _ in 0..ROUND / STRETCH {
            *bytes += growth(|| round.operate(app, STRETCH, tally));
            round.entities().for_each(|entity| comparison.check_as_edited(app, entity));
        }

        // Other limits make every entity drop its plan, and leave its shape and its asset as they are.
        *bytes += growth(|| {
            settings(app).limits.points ^= 1;
            app.update();
        });
        round.entities().for_each(|entity| comparison.check_replanned(app, entity));

        *bytes += growth(|| {
            // First, since a copy that was deleted before its first frame holds on to its original's asset.
            EditorCommand::ClearHistory.apply(app.world_mut());
            let_assets_go(app);
            assert_eq!(mesh_count(app), round.entities().filter(|&entity| is_drawn(app, entity)).count());
            round.entities().for_each(|entity| assert!(app.world_mut().despawn(entity)));
            drop(round);
            let_assets_go(app);
            // Bevy notes removed components in two buffers by turns, and a replay must fill the same ones.
            if app.world().resource::<FrameCount>().0.is_multiple_of(2) {
                app.update();
            }
        });
        assert_eq!(mesh_count(app), 0);
        assert_eq!(app.world().resource::<EditHistory>().memory_size(), 0);
        assert_eq!(count_entities(app), entity_count);
    }

    /// Runs the first rounds again, and says by how many bytes the app has grown.
    ///
    /// They meet no new archetype and put no more in any queue. But they double the length of any
    /// list that only grows, which no spare capacity can hide.
    fn replay(&mut self, rounds: u64) -> i64 {
        let (before, tally, counts) = (self.bytes, self.tally.clone(), self.comparison.counts);
        (0..rounds).for_each(|round| self.round(round));
        (self.tally, self.comparison.counts) = (tally, counts);
        self.bytes - before
    }
}

/// Bevy frees an asset a frame after its last handle, and a message two frames after that.
fn let_assets_go(app: &mut App) {
    (0..4).for_each(|_| app.update());
}

fn is_drawn(app: &App, entity: Entity) -> bool {
    app.world().get::<Mesh3d>(entity).is_some() || app.world().get::<Mesh2d>(entity).is_some()
}

/// Disabled ones too, but not those of resources, some of which are made on first use.
fn count_entities(app: &App) -> usize {
    app.world().iter_entities().filter(|entity| !entity.contains::<IsResource>()).count()
}
