//! What clicks and boxes select or insert.

use std::time::Duration;

use bevy::{picking::PickingSettings, prelude::*};

use super::{Tools, pen};
use crate::{
    editor::{
        EditorSelection, EditorSettings, EditorTool, SelectMode, command, edits,
        keys::Modifiers,
        picking::{self, Aim, Hit, Part},
        shape,
        view::View,
    },
    shapes::{Operation, ShapeSelection},
};

/// Remembered to tell a double click.
pub(super) struct Click {
    time: Duration,
    position: Vec2,
    /// The shape that was clicked, if it was selected before.
    shape: Option<Entity>,
}

pub(super) fn click(world: &mut World, view: &View, aim: &Aim, modifiers: Modifiers) {
    let is_double = note_click(world, aim) && modifiers == Modifiers::default();
    let is_on_point = aim.hit.as_ref().is_some_and(|hit| matches!(hit.part, Part::Point(_)));
    let is_drawing = world.resource::<EditorSettings>().tool == EditorTool::Draw;
    if modifiers.ctrl && !is_on_point && (insert(world, view, aim) || pen::extend(world, view, aim.position)) {
        return;
    }
    if is_drawing {
        return pen::click(world, view, aim);
    }
    match &aim.hit {
        Some(Hit { entity, part: Part::Edge(edge), .. })
            if modifiers.alt || (is_double && has_faces(world, *entity)) =>
        {
            let edges = shape::get(world, *entity).map(|shape| shape.loop_through(*edge));
            select(world, *entity, edges.unwrap_or_default(), modifiers.shift);
        }
        _ if is_double && !is_on_point && insert(world, view, aim) => {}
        Some(Hit { entity, part: Part::Surface, .. }) => {
            let mut selection = world.resource_mut::<EditorSelection>();
            if modifiers.shift {
                selection.toggle(*entity);
            } else {
                *selection = EditorSelection::shape(*entity);
            }
        }
        Some(Hit { entity, part, .. }) => {
            if modifiers.shift && part.is_in(world.resource::<EditorSelection>().parts(*entity)) {
                let rest = remainder(world, *entity, &part.to_selection());
                world.resource_mut::<EditorSelection>().set_parts(*entity, rest);
            } else {
                select(world, *entity, part.to_selection(), modifiers.shift);
            }
        }
        None if modifiers.shift || aim.grip.is_some() => {}
        None => edits::select_none(world),
    }
}

/// Whether this click is the second of two.
fn note_click(world: &mut World, aim: &Aim) -> bool {
    let time = world.get_resource::<Time<Real>>().map_or(Duration::ZERO, Time::elapsed);
    let interval =
        world.get_resource::<PickingSettings>().map_or(Duration::ZERO, |settings| settings.multi_click_interval);
    let shape = aim.hit.as_ref().map(|hit| hit.entity).filter(|&hit| world.resource::<EditorSelection>().contains(hit));
    let last_click = &mut world.resource_mut::<Tools>().into_inner().last_click;
    let is_double = last_click.as_ref().is_some_and(|last| {
        let is_near = last.position.distance(aim.position) < if aim.pointer.is_touch() { 20.0 } else { 4.0 };
        is_near && time.saturating_sub(last.time) < interval && shape.is_some() && last.shape == shape
    });
    *last_click = (!is_double).then_some(Click { time, position: aim.position, shape });
    is_double
}

fn has_faces(world: &World, entity: Entity) -> bool {
    picking::shown(world).iter().any(|shown| shown.entity == entity && !shown.handles.cage.faces.is_empty())
}

/// What stays selected of a shape once these parts are deselected.
fn remainder(world: &World, entity: Entity, removed: &ShapeSelection) -> ShapeSelection {
    let cage = shape::get(world, entity).map(|shape| shape.connections()).unwrap_or_default();
    world.resource::<EditorSelection>().parts(entity).without(removed, &cage)
}

pub(super) fn select(world: &mut World, entity: Entity, parts: ShapeSelection, adds: bool) {
    let mut selection = world.resource_mut::<EditorSelection>();
    if !adds {
        selection.clear_points();
    }
    selection.add_parts(entity, parts);
}

/// Inserts a point where a selected shape is under the pointer. False if there is no such shape.
fn insert(world: &mut World, view: &View, aim: &Aim) -> bool {
    let selection = world.resource::<EditorSelection>();
    let surface = picking::shape_at(world, view, aim.position, picking::reach(world, aim.pointer));
    let on_surface = surface.map(|hit| (hit.entity, hit.position)).filter(|(entity, _)| selection.contains(*entity));
    let on_cage =
        aim.hit.as_ref().filter(|hit| matches!(hit.part, Part::Edge(_))).map(|hit| (hit.entity, hit.position));
    let takes_points = |(entity, _): &(Entity, Vec3)| {
        let offers = shape::get(world, *entity).map(|shape| shape.offers(selection.parts(*entity)));
        offers.is_some_and(|offers| offers.iter().any(|operation| matches!(operation, Operation::Insert(_))))
    };
    let Some((entity, position)) = on_surface.or(on_cage).filter(takes_points) else { return false };
    let operation = Operation::Insert(shape::world_from_local(world, entity).inverse().transform_point3(position));
    command::edit(world, operation.name(), |world| {
        world.resource_mut::<EditorSelection>().clear_points();
        edits::operate_on(world, entity, &operation)
    });
    true
}

/// Selects the selected shapes' parts in a box, hidden ones too, or else the shapes that have a point in it.
pub(super) fn select_box(world: &mut World, view: &View, area: Rect, modifiers: Modifiers) {
    let mut selection = world.resource::<EditorSelection>().clone();
    let boxed = |entity| {
        let mode = if selection.contains(entity) {
            world.resource::<EditorSettings>().select_mode
        } else {
            SelectMode::Points
        };
        Some((entity, parts_in_box(world, view, area, entity, mode)?))
    };
    let (selected, others): (Vec<_>, Vec<_>) =
        shape::all(world).into_iter().filter_map(boxed).partition(|(entity, _)| selection.contains(*entity));
    if modifiers.ctrl {
        selected.iter().for_each(|(entity, parts)| selection.set_parts(*entity, remainder(world, *entity, parts)));
    } else {
        let finds_shapes = selected.is_empty() && !others.is_empty();
        match (modifiers.shift, finds_shapes) {
            (true, _) => {}
            (false, true) => selection = default(),
            (false, false) => selection.clear_points(),
        }
        selected.into_iter().for_each(|(entity, parts)| selection.add_parts(entity, parts));
        others.iter().filter(|_| finds_shapes).for_each(|(entity, _)| selection.toggle(*entity));
    }
    world.resource_mut::<EditorSelection>().set_if_neq(selection);
}

/// `None` if the shape is not in the box. One without points is there if its origin is.
///
/// A face is in the box if its centre is, and an edge if both its ends are.
fn parts_in_box(world: &World, view: &View, area: Rect, entity: Entity, mode: SelectMode) -> Option<ShapeSelection> {
    let shape = shape::get(world, entity).filter(|_| view.shows(world, entity))?;
    let (points, world_from_local) = (shape.positions(), shape::world_from_local(world, entity));
    let is_inside =
        |point: Vec3| view.project(world_from_local.transform_point3(point)).is_some_and(|at| area.contains(at));
    let centre = |face: &[usize]| face.iter().map(|&point| points[point]).sum::<Vec3>() / face.len() as f32;
    let cage = if matches!(mode, SelectMode::Edges | SelectMode::Faces) { shape.connections() } else { default() };
    let inside = if mode == SelectMode::Faces && !cage.faces.is_empty() {
        ShapeSelection::from_faces(cage.faces.iter().filter(|face| is_inside(centre(face))))
    } else if mode == SelectMode::Edges && !cage.edges.is_empty() {
        ShapeSelection::from_edges(cage.edges.into_iter().filter(|edge| edge.iter().all(|&end| is_inside(points[end]))))
    } else {
        ShapeSelection::from_points((0..points.len()).filter(|&point| is_inside(points[point])))
    };
    (!inside.is_empty() || (points.is_empty() && is_inside(Vec3::ZERO))).then_some(inside)
}
