//! Tells what the plugin keeps from what Bevy keeps for each archetype, which it never frees.

use std::fmt;

use bevy::prelude::*;

use super::soak_app;

/// For queues and maps that have grown to the most that was in them at once.
const BUFFER_BYTES: i64 = 32 << 10;
/// Each query lists the archetypes that it matches.
const QUERY_BYTES_AN_ARCHETYPE: i64 = 64;

/// The bytes that `work` allocates on this thread, less those that it frees.
pub fn growth(work: impl FnOnce()) -> i64 {
    allocation_counter::measure(work).bytes_current
}

/// A value, and the bytes that it holds.
pub fn measured<T>(make: impl FnOnce() -> T) -> (T, i64) {
    let mut value = None;
    let bytes = growth(|| value = Some(make()));
    (value.unwrap(), bytes)
}

/// Where an app's bytes are, found by taking it apart.
pub struct Kept {
    archetypes: i64,
    /// The world's own tables, archetypes and the edges between them.
    in_storage: i64,
    /// Resources, systems, observers and components: every place where a plugin can keep anything.
    in_values: i64,
    /// Not freed with the app.
    lost: i64,
}

impl Kept {
    /// What an app of this many bytes has beyond one that has never had a shape.
    pub fn since_idle(app: App, bytes: i64) -> Self {
        let (idle, idle_bytes) = measured(soak_app);
        let (used, idle) = (Self::of(app, bytes), Self::of(idle, idle_bytes));
        Self {
            archetypes: used.archetypes - idle.archetypes,
            in_storage: used.in_storage - idle.in_storage,
            in_values: used.in_values - idle.in_values,
            lost: used.lost - idle.lost,
        }
    }

    fn of(mut app: App, bytes: i64) -> Self {
        let archetypes = app.world().archetypes().len() as i64;
        let in_values = -growth(|| app.world_mut().clear_all());
        let in_storage = -growth(|| drop(app));
        Self { archetypes, in_storage, in_values, lost: bytes - in_values - in_storage }
    }

    pub fn shows_leak(&self) -> bool {
        self.in_values + self.lost > BUFFER_BYTES + QUERY_BYTES_AN_ARCHETYPE * self.archetypes
    }
}

impl fmt::Display for Kept {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { archetypes, in_storage, in_values, lost } = self;
        write!(
            formatter,
            "Bytes beyond an idle app: {in_storage} in Bevy's storage for {archetypes} archetypes, \
             {in_values} in resources and systems, {lost} not freed with the app."
        )
    }
}

#[test]
fn bytes_that_are_kept_or_lost_show_when_the_app_is_taken_apart() {
    #[derive(Resource)]
    struct Hoard(#[expect(dead_code)] Vec<u8>);
    let shows_leak = |plant: fn(&mut App)| {
        let (mut app, bytes) = measured(soak_app);
        let planted = growth(|| plant(&mut app));
        Kept::since_idle(app, bytes + planted).shows_leak()
    };
    // What Bevy allocates once in a process is no leak.
    drop(soak_app());
    assert!(!shows_leak(|_| {}));
    assert!(shows_leak(|app| app.world_mut().insert_resource(Hoard(vec![0; 2 * BUFFER_BYTES as usize]))));
    assert!(shows_leak(|_| std::mem::forget(vec![0_u8; 2 * BUFFER_BYTES as usize])));
}
