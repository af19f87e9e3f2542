//! What follows the pointer: the hovered part, the gizmo, and the guides of a gesture.

use bevy::prelude::*;

use super::{
    cage::{draw_brackets, fill_face},
    canvas::{Brush, Canvas},
    palette,
};
use crate::editor::{
    EditorSelection, EditorSettings, EditorTool,
    edits::{Motion, selection_centre},
    picking::{Aim, Hit, Part, Shown},
    tools::{self, Constraint, Gesture, GestureKind, Grip, GripShape, Manipulation, Tools, TransformGizmo},
};

pub(super) fn draw(canvas: &mut Canvas, world: &World, shapes: &[&Shown]) {
    let (view, settings) = (canvas.view, world.resource::<EditorSettings>());
    let tools = world.resource::<Tools>();
    match tools.gesture.as_ref().map(|gesture| (gesture, &gesture.kind)) {
        Some((gesture, GestureKind::Transform(manipulation))) => draw_guides(canvas, gesture, manipulation),
        Some((gesture, GestureKind::Box)) if gesture.camera == view.camera => draw_box(canvas, gesture),
        Some((_, GestureKind::Box | GestureKind::Adjust(_))) => {}
        _ => {
            let aim = tools.hovered.iter().find(|aim| aim.camera == view.camera);
            if let Some(gizmo) = TransformGizmo::new(world, view) {
                draw_gizmo(canvas, &gizmo, aim.and_then(|aim| aim.grip));
            }
            if let Some(aim) = aim.filter(|aim| aim.grip.is_none()) {
                draw_aim(canvas, world, aim, shapes);
            }
        }
    }
    if let Some(radius) = settings.soft_reach().filter(|_| world.resource::<EditorSelection>().has_points())
        && let Some(centre) = selection_centre(world)
    {
        canvas.circle(Brush::ToolFill, centre, radius, palette::GUIDE.with_alpha(0.35));
    }
}

fn draw_aim(canvas: &mut Canvas, world: &World, aim: &Aim, shapes: &[&Shown]) {
    let is_on_point = aim.hit.as_ref().is_some_and(|hit| matches!(hit.part, Part::Point(_)));
    if world.resource::<EditorSettings>().tool == EditorTool::Draw && !is_on_point {
        let (last, next) = tools::next_point(world, canvas.view, aim.position);
        canvas.path(Brush::ToolLine, last.into_iter().chain([next]), palette::SELECTED);
        return last.into_iter().chain([next]).for_each(|point| draw_hovered_point(canvas, point));
    }
    let Some(Hit { entity, part, .. }) = &aim.hit else { return };
    if *part == Part::Surface && !world.resource::<EditorSelection>().contains(*entity) {
        return draw_brackets(canvas, world, *entity, Brush::ToolFill, palette::GUIDE.with_alpha(0.35));
    }
    // The shape may have been edited since it was picked.
    let has_part = |shown: &&&Shown| part.points().iter().all(|&point| point < shown.handles.points.len());
    let Some(shown) = shapes.iter().find(|shown| shown.entity == *entity).filter(has_part) else { return };
    let points = part.points().iter().map(|&point| shown.point(point));
    match part {
        Part::Point(point) => draw_hovered_point(canvas, shown.point(*point)),
        Part::Edge(_) => canvas.path(Brush::ToolLine, points, palette::HOVERED),
        Part::Face(_) => fill_face(canvas, Brush::ToolFill, points, palette::HOVERED.with_alpha(0.12)),
        Part::Surface => {}
    }
}

fn draw_hovered_point(canvas: &mut Canvas, point: Vec3) {
    canvas.dot(Brush::ToolRim, point, palette::RIM);
    canvas.dot(Brush::ToolDot, point, palette::HOVERED);
}

fn draw_gizmo(canvas: &mut Canvas, gizmo: &TransformGizmo, hovered: Option<Grip>) {
    let centre = gizmo.centre;
    for (grip, shape) in &gizmo.grips {
        let color = match grip.constraint {
            _ if hovered == Some(*grip) => palette::HOVERED,
            Constraint::Axis(axis) | Constraint::Plane(axis) => palette::AXES[axis],
            Constraint::View => palette::GUIDE.with_alpha(0.7),
        };
        match *shape {
            GripShape::Arc(ref points) => canvas.screen_path(Brush::ToolLine, points, centre, color),
            GripShape::Disc { radius, .. } => {
                canvas.circle(Brush::ToolFill, centre, radius * canvas.view.pixel_size(centre), color);
            }
            GripShape::Square([a, b, c, d]) => {
                canvas.fill(Brush::ToolFill, &[a, b, c, d], centre, color.with_alpha(0.4));
                canvas.screen_path(Brush::ToolLine, &[a, b, c, d, a], centre, color);
            }
            GripShape::Arm([start, end]) => {
                let along = (end - start).normalize_or_zero() * canvas.handle_scale;
                canvas.screen_path(Brush::ToolLine, &[start, end], centre, color);
                for across in [-4.0, -2.0, 0.0, 2.0, 4.0].map(|offset| along.perp() * offset) {
                    let head = match grip.tool {
                        EditorTool::Scale => [end + across - 5.0 * along, end + across + 5.0 * along],
                        _ => [end + across - 6.0 * along, end + 8.0 * along],
                    };
                    canvas.screen_path(Brush::ToolLine, &head, centre, color);
                }
            }
        }
    }
}

fn draw_guides(canvas: &mut Canvas, gesture: &Gesture, manipulation: &Manipulation) {
    let view = canvas.view;
    let origin = manipulation.anchor;
    let is_free =
        |axis: &usize| manipulation.constraint != Constraint::View && manipulation.constraint.mask()[*axis] > 0.0;
    for axis in (0..3).filter(is_free) {
        let reach = Vec3::AXES[axis] * 2.0 * view.rect.size().length() * view.pixel_size(origin);
        canvas.path(Brush::ToolFill, [origin - reach, origin, origin + reach], palette::AXES[axis].with_alpha(0.8));
    }
    match manipulation.motion {
        Motion::Move(offset) => canvas.line(Brush::ToolFill, [origin, origin + offset], palette::GUIDE.with_alpha(0.3)),
        _ if gesture.camera == view.camera => {
            for (position, alpha) in [(gesture.start, 0.2), (gesture.position, 0.6)] {
                canvas.line(
                    Brush::ToolFill,
                    [origin, view.unproject(position, origin)],
                    palette::GUIDE.with_alpha(alpha),
                );
            }
        }
        _ => {}
    }
}

fn draw_box(canvas: &mut Canvas, gesture: &Gesture) {
    let (a, c) = (gesture.start, gesture.position);
    let (b, d) = (vec2(c.x, a.y), vec2(a.x, c.y));
    let beside = canvas.view.ray(canvas.view.rect.center()).get_point(10.0);
    canvas.fill(Brush::ToolFill, &[a, b, c, d], beside, palette::GUIDE.with_alpha(0.07));
    canvas.screen_path(Brush::ToolLine, &[a, b, c, d, a], beside, palette::GUIDE.with_alpha(0.7));
}
