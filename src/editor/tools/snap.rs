//! Where a move ends up when it snaps.

use bevy::prelude::*;

use super::{Constraint, Manipulation};
use crate::editor::{EditorSettings, SnapTarget, picking, shape, view::View};

/// From how many pixels away a point attracts.
const POINT_REACH: f32 = 24.0;

/// The snapped move of the anchor, which is being dragged to `target` and would move by `free`.
pub(super) fn offset(
    world: &World,
    drag: &Manipulation,
    view: &View,
    target: Vec2,
    free: Option<Vec3>,
) -> Option<Vec3> {
    let settings = world.resource::<EditorSettings>();
    let snapped = match settings.snap_target {
        SnapTarget::Grid => Some(to_grid(drag.anchor + free?, settings.grid_step, grid_axes(settings, drag, view))),
        SnapTarget::Points => point_near(world, drag, view, target),
        SnapTarget::Surfaces => {
            // What is scattered or hung on a shape moves with it.
            let stays = |entity| shape::lineage(world, entity).all(|entity| !drag.mover.affects(world, entity));
            picking::scene_at(world, view, target, stays).map(|hit| hit.position)
        }
    };
    snapped.map(|position| (position - drag.anchor) * drag.constraint.mask()).or(free)
}

/// A free move that goes straight across an axis leaves that coordinate alone.
fn grid_axes(settings: &EditorSettings, drag: &Manipulation, view: &View) -> BVec3 {
    match drag.constraint {
        Constraint::View => drag.free_normal(settings, view).abs().cmplt(Vec3::splat(0.999)),
        Constraint::Axis(_) | Constraint::Plane(_) => BVec3::TRUE,
    }
}

pub(super) fn to_grid(position: Vec3, step: f32, axes: BVec3) -> Vec3 {
    Vec3::select(axes, position.map(|coordinate| to_step(coordinate, step)), position)
}

pub(super) fn to_step(value: f32, step: f32) -> f32 {
    let snapped = (value / step).round() * step;
    if snapped.is_finite() { snapped } else { value }
}

fn point_near(world: &World, drag: &Manipulation, view: &View, target: Vec2) -> Option<Vec3> {
    let shapes = shape::all(world).into_iter().filter(|&entity| view.shows(world, entity));
    let points = shapes.flat_map(|entity| {
        let world_from_local = shape::world_from_local(world, entity);
        drag.mover.still_points(world, entity).into_iter().map(move |point| world_from_local.transform_point3(point))
    });
    let measured = points.filter_map(|point| Some((point, view.project(point)?.distance(target))));
    measured.filter(|(_, pixels)| *pixels <= POINT_REACH).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(point, _)| point)
}
