//! Laps, rings and the dashboard.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, egui::Color32};
use bevy_freeform::*;

use crate::{car::Car, common::panel};

/// The seconds that a ring takes off the lap.
const RING_BONUS: f32 = 0.5;

/// `Clone`, so that `Scatter` copies it.
#[derive(Component, Clone)]
pub struct Ring;

#[derive(Resource, Default)]
pub struct Race {
    seconds: f32,
    rings: u32,
    best_lap: Option<f32>,
}

impl Race {
    fn lap_time(&self) -> f32 {
        (self.seconds - RING_BONUS * self.rings as f32).max(0.0)
    }
}

type Rings<'world, 'state> =
    Query<'world, 'state, (&'static GlobalTransform, &'static mut Visibility), (With<Ring>, With<ScatteredCopy>)>;

pub fn run_clock(mut race: ResMut<Race>, time: Res<Time>) {
    race.seconds += time.delta_secs();
}

pub fn collect_rings(mut race: ResMut<Race>, mut rings: Rings, car: Single<&GlobalTransform, With<Car>>) {
    for (ring, mut visibility) in &mut rings {
        if ring.translation().distance(car.translation()) < 2.0 && visibility.set_if_neq(Visibility::Hidden) {
            race.rings += 1;
        }
    }
}

pub fn finish_lap(_: On<PathEndReached>, mut race: ResMut<Race>, mut rings: Rings) {
    let best_lap = race.lap_time().min(race.best_lap.unwrap_or(f32::INFINITY));
    *race = Race { best_lap: Some(best_lap), ..default() };
    for (_, mut visibility) in &mut rings {
        *visibility = Visibility::Inherited;
    }
}

pub fn show_dashboard(mut contexts: EguiContexts, race: Res<Race>, car: Single<&Car>) -> Result {
    panel("Race").title_bar(false).show(contexts.ctx_mut()?, |ui| {
        ui.visuals_mut().override_text_color = Some(Color32::WHITE);
        ui.heading(format!("{:.0} km/h", car.speed * 3.6));
        ui.label(format!("Lap: {:.1} s", race.lap_time()));
        ui.label(format!("Rings: {} (each takes off {RING_BONUS} s)", race.rings));
        if let Some(best) = race.best_lap {
            ui.strong(format!("Best: {best:.1} s"));
        }
    });
    Ok(())
}
