//! A `bevy_picking` backend for handles and shapes. It works on the screen, with no entity per point.

mod handles;
mod hierarchy;
mod pick;
mod surface;

use bevy::{
    picking::{
        PickingSystems,
        backend::{HitData, PointerHits},
        pointer::{Location, PointerId, PointerLocation},
    },
    platform::sync::{Mutex, MutexGuard, PoisonError},
    prelude::*,
};
pub(super) use handles::{Shown, shown};
pub(crate) use pick::{Hit, Part};
pub(super) use surface::{Primitives, scene_at, shape_at};

use super::{
    EditorSelection, EditorSettings, is_editing, is_or_was_editing, selection,
    tools::{Grip, Tools, TransformGizmo},
    view::{self, View, Views},
};

/// Above the camera's meshes, and below Bevy's UI and egui.
pub(super) const HANDLE_ORDER: f32 = 0.25;

pub(super) fn plugin(app: &mut App) {
    let backend = (surface::follow_assets, view::find_views, selection::tidy, find_aims).chain();
    app.add_message::<PointerHits>()
        .init_resource::<Views>()
        .init_resource::<Aims>()
        .init_resource::<surface::Surfaces>()
        .init_resource::<handles::HandleCache>()
        .add_observer(surface::follow_rebuilds)
        .add_systems(PreUpdate, backend.in_set(PickingSystems::Backend).run_if(is_editing))
        .add_systems(PreUpdate, drop_caches.run_if(is_or_was_editing).run_if(not(is_editing)));
}

/// What is under a pointer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Aim {
    pub(super) pointer: PointerId,
    pub(super) camera: Entity,
    pub(super) position: Vec2,
    /// The part of the gizmo that a drag would take hold of.
    pub(crate) grip: Option<Grip>,
    /// What a click would select.
    pub(crate) hit: Option<Hit>,
}

/// What is under each pointer that is over the scene. It is empty during a drag.
#[derive(Resource, Default)]
pub(super) struct Aims(pub(super) Vec<Aim>);

/// How many pixels from a point still hit it.
pub(super) fn reach(world: &World, pointer: PointerId) -> f32 {
    world.resource::<EditorSettings>().handle_scale() * if pointer.is_touch() { 22.0 } else { 10.0 }
}

pub(super) fn aim(world: &World, pointer: PointerId, location: &Location) -> Option<Aim> {
    let (position, reach) = (location.position, reach(world, pointer));
    let aim_in = |view: &View| {
        let hit = pick::pick(world, view, position, reach);
        let is_on_point = |hit: &Hit| matches!(hit.part, Part::Point(_));
        let is_right_on = |hit: &Hit| view.project(hit.position).is_some_and(|at| at.distance(position) <= reach / 2.0);
        let has_points = world.resource::<EditorSelection>().has_points();
        // The gizmo must not get in the way of starting on a point, nor of the point at its centre.
        let yields = |grip: &Grip| {
            let point = hit.as_ref().filter(|hit| is_on_point(hit));
            point.is_some_and(|point| grip.is_centre() || (!has_points && is_right_on(point)))
        };
        let gizmo = TransformGizmo::new(world, view);
        let grip = gizmo.and_then(|gizmo| gizmo.grip_at(position, 0.7 * reach)).filter(|grip| !yields(grip));
        Aim { pointer, camera: view.camera, position, grip, hit }
    };
    let mut aims = world.resource::<Views>().at(location).map(aim_in);
    let top = aims.next()?;
    let finds = |aim: &Aim| aim.hit.is_some() || aim.grip.is_some();
    Some(if finds(&top) { top } else { aims.find(finds).unwrap_or(top) })
}

fn find_aims(world: &mut World, pointers: &mut QueryState<(&PointerId, &PointerLocation)>) {
    let mut aims = Vec::new();
    if !world.resource::<Tools>().is_dragging() {
        aims.extend(pointers.iter(world).filter_map(|(pointer, location)| aim(world, *pointer, location.location()?)));
    }
    let hits: Vec<PointerHits> = aims.iter().filter_map(|aim| report(world, aim)).collect();
    world.write_message_batch(hits);
    world.resource_mut::<Aims>().0 = aims;
}

fn report(world: &World, aim: &Aim) -> Option<PointerHits> {
    let view = world.resource::<Views>().of_camera(aim.camera)?;
    let (entity, data, order) = match &aim.hit {
        Some(hit) if aim.grip.is_none() => {
            let depth = view.ray(aim.position).origin.distance(hit.position);
            let order = if matches!(hit.part, Part::Point(_) | Part::Edge(_)) { HANDLE_ORDER } else { 0.0 };
            (hit.entity, HitData::new(aim.camera, depth, Some(hit.position), None), order)
        }
        _ => {
            let entity = aim.grip.and(world.resource::<EditorSelection>().active())?;
            (entity, HitData::new(aim.camera, 0.0, None, None), HANDLE_ORDER)
        }
    };
    Some(PointerHits::new(aim.pointer, vec![(entity, data)], view.order as f32 + order))
}

/// Nothing follows changes while editing is off, so nothing may be kept.
fn drop_caches(surfaces: Res<surface::Surfaces>, handles: Res<handles::HandleCache>) {
    surfaces.clear();
    handles.clear();
}

/// The caches fill themselves from behind a shared `World`.
fn lock<T>(cache: &Mutex<T>) -> MutexGuard<'_, T> {
    cache.lock().unwrap_or_else(PoisonError::into_inner)
}
