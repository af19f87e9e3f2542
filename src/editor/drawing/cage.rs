//! A shape's control points, and the lines and faces between them.

use bevy::prelude::*;

use super::{
    canvas::{Brush, Canvas},
    palette,
};
use crate::{
    editor::{EditorSettings, SelectMode, edits::soft_shares, picking::Shown},
    shapes::ShapeSelection,
};

/// Past this many points, handles are small squares, so that they do not bury the shape.
const MOST_ROUND_DOTS: usize = 600;
/// Past this many selected faces, only their edges are marked.
const MOST_FILLED_FACES: usize = 400;

pub(super) fn draw(canvas: &mut Canvas, shown: &Shown, selection: &ShapeSelection, settings: &EditorSettings) {
    let (handles, selected) = (&shown.handles, selection.points());
    let points: Vec<Vec3> = (0..handles.points.len()).map(|point| shown.point(point)).collect();
    let lifted: Vec<Vec3> = points.iter().map(|&point| shown.lifted(canvas.view, point)).collect();
    let reach = settings.soft_reach().filter(|_| !selected.is_empty());
    let shares = soft_shares(&handles.points, shown.world_from_local, selected, reach);
    let mut is_selected = vec![false; points.len()];
    selected.iter().filter(|&&point| point < points.len()).for_each(|&point| is_selected[point] = true);
    let drawing = CageDrawing { shown, selection, points, lifted, shares, is_selected };

    if settings.overlays.cage {
        drawing.draw_faces(canvas);
        drawing.draw_edges(canvas);
    }
    let shows_all_points = matches!(settings.select_mode, SelectMode::Any | SelectMode::Points);
    for point in (0..drawing.points.len()).filter(|&point| shows_all_points || drawing.is_selected[point]) {
        drawing.draw_point(canvas, point);
    }
}

struct CageDrawing<'a> {
    shown: &'a Shown,
    selection: &'a ShapeSelection,
    points: Vec<Vec3>,
    lifted: Vec<Vec3>,
    shares: Vec<f32>,
    is_selected: Vec<bool>,
}

impl CageDrawing<'_> {
    fn draw_faces(&self, canvas: &mut Canvas) {
        let faces = self.shown.handles.cage.faces.iter();
        let selected: Vec<_> =
            faces.filter(|face| self.is_selected[face[0]] && self.selection.contains_face(face)).collect();
        for face in selected.iter().filter(|_| selected.len() <= MOST_FILLED_FACES) {
            fill_face(
                canvas,
                Brush::MarkFill,
                face.iter().map(|&point| self.points[point]),
                palette::SELECTED.with_alpha(0.16),
            );
        }
    }

    fn draw_edges(&self, canvas: &mut Canvas) {
        let cage = &self.shown.handles.cage;
        let plain = match (cage.faces.is_empty(), canvas.view.has_dark_background) {
            (true, _) => palette::CONTROL_POLYGON,
            (false, true) => palette::CAGE_ON_DARK,
            (false, false) => palette::CAGE,
        };
        let sorted = |[a, b]: [usize; 2]| [a.min(b), a.max(b)];
        let mut creases: Vec<[usize; 2]> = cage.creases.iter().copied().map(sorted).collect();
        creases.sort_unstable();
        for &edge in &cage.edges {
            let is_creased = creases.binary_search(&sorted(edge)).is_ok();
            let ends = edge.map(|end| self.points[end]);
            if self.is_selected[edge[0]] && self.selection.contains_edge(edge) {
                let color = if is_creased { palette::SELECTED.mix(&palette::CREASE, 0.7) } else { palette::SELECTED };
                canvas.line(Brush::MarkLine, ends, color);
                continue;
            }
            let color = if is_creased { palette::CREASE } else { plain };
            let colors = edge.map(|end| color.mix(&palette::SELECTED, 0.7 * self.shares[end]));
            canvas.gradient(Brush::Line, edge.map(|end| self.lifted[end]), colors);
            canvas.gradient(Brush::HiddenLine, ends, colors.map(|color| color.with_alpha(0.7 * palette::HIDDEN)));
        }
    }

    fn draw_point(&self, canvas: &mut Canvas, point: usize) {
        let is_secondary = self.shown.handles.is_secondary[point];
        let is_crowded = self.points.len() > MOST_ROUND_DOTS;
        let plain = if is_secondary { palette::SECONDARY_POINT } else { palette::POINT };
        let color = plain.mix(&palette::SELECTED, self.shares[point].sqrt());
        let (rim, dot, at) = match self.is_selected[point] {
            true => (Brush::MarkRim, Brush::MarkDot, self.points[point]),
            false => (Brush::Rim, Brush::Dot, self.lifted[point]),
        };
        for (brush, color) in [(rim, palette::RIM), (dot, color)] {
            if is_crowded {
                canvas.square(brush, at, color);
            } else if is_secondary {
                // Two crossed strokes of the same brushes make a smaller mark than a dot's four.
                let length = 1.9 * brush.width(canvas.handle_scale);
                canvas.stroke(brush, at, Vec2::X * length, color);
                canvas.stroke(brush, at, Vec2::Y * length, color);
            } else {
                canvas.dot(brush, at, color);
            }
        }
        if !self.is_selected[point] {
            let brush = if is_crowded { Brush::HiddenLine } else { Brush::HiddenDot };
            canvas.square(brush, self.points[point], color.with_alpha(palette::HIDDEN));
        }
    }
}

pub(super) fn fill_face(
    canvas: &mut Canvas,
    brush: Brush,
    corners: impl Iterator<Item = Vec3> + Clone,
    color: LinearRgba,
) {
    let on_screen: Option<Vec<Vec2>> = corners.clone().map(|corner| canvas.view.project(corner)).collect();
    if let Some((on_screen, first)) = on_screen.zip(corners.into_iter().next()) {
        canvas.fill(brush, &on_screen, first, color);
    }
}

/// Brackets at the corners of a mesh's box, which mark a shape as a whole.
pub(super) fn draw_brackets(canvas: &mut Canvas, world: &World, entity: Entity, brush: Brush, color: LinearRgba) {
    let Some(bounds) = world.get::<bevy::camera::primitives::Aabb>(entity) else { return };
    let world_from_local = crate::editor::shape::world_from_local(world, entity);
    let place = |corner: Vec3| {
        world_from_local.transform_point3(Vec3::from(bounds.center) + corner * Vec3::from(bounds.half_extents))
    };
    for index in 0..8 {
        let corner = Vec3::select(BVec3::new(index & 1 > 0, index & 2 > 0, index & 4 > 0), Vec3::ONE, Vec3::NEG_ONE);
        let start = place(corner);
        for axis in Vec3::AXES {
            let arm = (place(corner - 0.4 * corner * axis) - start)
                .clamp_length_max(32.0 * canvas.view.pixel_size(start).max(0.0));
            canvas.line(brush, [start, start + arm], color);
        }
    }
}
