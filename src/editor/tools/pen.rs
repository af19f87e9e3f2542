//! The draw tool: each click puts a point of a curve on the ground.

use bevy::prelude::*;

use super::{Tools, click::select, snap};
use crate::{
    editor::{
        EditorSelection, EditorSettings, EditorTool, SnapTarget, command,
        edits::{self, presets},
        history,
        picking::{self, Aim, Hit, Part},
        shape,
        view::View,
    },
    shapes::{Operation, ShapeSelection},
};

#[derive(Default)]
pub(in crate::editor) struct Pen {
    /// Where a new curve starts. It is spawned with its second point, when it has something to show.
    first: Option<Vec3>,
    /// The size of the curve being drawn, which sets how far above the ground it floats.
    size: Option<f32>,
}

/// Forgets a curve's start once the tool is put down.
pub(super) fn tidy(world: &mut World) {
    if world.resource::<EditorSettings>().tool != EditorTool::Draw {
        world.resource_mut::<Tools>().pen = Pen::default();
    }
}

/// The shape that a click would add a point to.
fn extended_shape(world: &World) -> Option<Entity> {
    let has_end = world.resource::<EditorSelection>().has_points() && world.resource::<Tools>().pen.first.is_none();
    edits::offered(world, |offer| matches!(offer, Operation::Extend(_))).filter(|_| has_end).map(|(entity, _)| entity)
}

/// The point from which the curve would go on, if any, and the point that a click would add.
pub(in crate::editor) fn next_point(world: &World, view: &View, position: Vec2) -> (Option<Vec3>, Vec3) {
    let (pen, settings) = (&world.resource::<Tools>().pen, world.resource::<EditorSettings>());
    let drawn = extended_shape(world);
    let last = pen.first.or(drawn.and_then(|_| edits::selection_centre(world)));
    let (mut point, normal) = ground_at(world, view, position, drawn, last.unwrap_or_default());
    if settings.snap && settings.snap_target == SnapTarget::Grid {
        point = snap::to_grid(point, settings.grid_step, normal.abs().cmplt(Vec3::splat(0.7)));
    }
    // Exactly on the ground, a road would flicker in and out of it.
    let clearance = if view.is_2d { 0.0 } else { 0.02 * pen.size.unwrap_or_else(|| view.comfortable_size(point)) };
    (last, point + normal * clearance)
}

/// The point and normal under a place on the screen: on a surface other than `ignored`'s, or else on
/// the plane y = 0, or else as deep in the picture as `beside`.
fn ground_at(world: &World, view: &View, position: Vec2, ignored: Option<Entity>, beside: Vec3) -> (Vec3, Vec3) {
    if view.is_2d {
        return (view.unproject(position, beside), view.back());
    }
    let is_other = |entity| shape::lineage(world, entity).all(|entity| Some(entity) != ignored);
    let surface = picking::scene_at(world, view, position, is_other).map(|hit| (hit.position, hit.normal));
    let floor = || Some((view.on_plane(position, Vec3::ZERO, Vec3::Y)?.with_y(0.0), Vec3::Y));
    surface.or_else(floor).unwrap_or_else(|| {
        let ahead = if view.depth(beside) > 0.0 { beside } else { view.ray(position).get_point(10.0) };
        (view.unproject(position, ahead), view.back())
    })
}

pub(super) fn click(world: &mut World, view: &View, aim: &Aim) {
    if let Some(Hit { entity, part: Part::Point(point), .. }) = aim.hit {
        return click_point(world, entity, point);
    }
    if extend(world, view, aim.position) {
        return;
    }
    let (first, point) = next_point(world, view, aim.position);
    let pen = &mut world.resource_mut::<Tools>().into_inner().pen;
    let size = *pen.size.get_or_insert(view.comfortable_size(point));
    match first {
        None => {
            pen.first = Some(point);
            world.resource_mut::<EditorSelection>().set_if_neq(default());
        }
        Some(first) if first.distance(point) > 4.0 * view.pixel_size(point) => {
            pen.first = None;
            history::begin(world, "Draw");
            presets::start_curve(world, view, [first, point], size);
            history::commit(world);
        }
        Some(_) => {}
    }
}

/// The end that was just drawn ends the drawing, the other end closes the curve, and any other
/// point is selected to go on from.
fn click_point(world: &mut World, entity: Entity, point: usize) {
    let selected = world.resource::<EditorSelection>().points(entity);
    let last = shape::get(world, entity).map_or(0, |shape| shape.positions().len().saturating_sub(1));
    let can_close = edits::offered(world, |offer| *offer == Operation::ToggleClosed).is_some();
    let closes = can_close && last > 1 && [(&[last][..], 0), (&[0][..], last)].contains(&(selected, point));
    if closes && extended_shape(world) == Some(entity) {
        command::edit(world, "Close", |world| edits::operate_on(world, entity, &Operation::ToggleClosed));
    } else if selected != [point] {
        return select(world, entity, ShapeSelection::from_points([point]), false);
    }
    world.resource_mut::<EditorSettings>().tool = EditorTool::Move;
}

/// Adds a point after the selected end of a curve. False if none is selected.
pub(super) fn extend(world: &mut World, view: &View, position: Vec2) -> bool {
    let Some(entity) = extended_shape(world) else { return false };
    let (_, point) = next_point(world, view, position);
    let operation = Operation::Extend(shape::world_from_local(world, entity).inverse().transform_point3(point));
    command::edit(world, operation.name(), |world| edits::operate_on(world, entity, &operation));
    true
}

/// A place on the ground near the middle of the view, clear of other shapes if there is one.
#[cfg(feature = "inspector")]
pub(crate) fn free_ground(world: &World, view: &View) -> Vec3 {
    const PLACES: [[f32; 2]; 7] =
        [[0.0, 0.1], [0.0, 0.3], [-0.25, 0.25], [0.2, 0.28], [-0.3, 0.0], [0.0, -0.1], [-0.25, -0.15]];
    let places = PLACES.map(|place| view.rect.center() + Vec2::from(place) * view.rect.size());
    let margin = view.rect.height() / 10.0;
    let is_clear = |place: &Vec2| picking::shape_at(world, view, *place - Vec2::Y * margin / 2.0, margin).is_none();
    ground_at(world, view, places.into_iter().find(is_clear).unwrap_or(places[0]), None, Vec3::ZERO).0
}
