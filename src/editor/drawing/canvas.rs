//! Lines, dots and fills of a steady size in pixels, all made of gizmo lines.

use std::ops::Range;

use bevy::prelude::*;

use crate::editor::view::View;

/// A gizmo has one line width and one depth bias, so there is one for each of these.
///
/// They are drawn in this order. The first three are hidden by the scene and the rest are not, so
/// what both those and the next two draw looks solid in the open and faint behind things.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Brush {
    Line,
    Rim,
    Dot,
    HiddenLine,
    HiddenDot,
    MarkFill,
    MarkLine,
    MarkRim,
    MarkDot,
    ToolFill,
    ToolLine,
    ToolRim,
    ToolDot,
}

/// A regular octagon is four strokes, each this share as wide as it is long.
const OCTAGON_SIDE: f32 = 0.414;
pub(super) const DOT_SIZE: f32 = 8.0;
const RIM_SIZE: f32 = DOT_SIZE + 2.5;

impl Brush {
    pub(super) const ALL: [Self; 13] = [
        Self::Line,
        Self::Rim,
        Self::Dot,
        Self::HiddenLine,
        Self::HiddenDot,
        Self::MarkFill,
        Self::MarkLine,
        Self::MarkRim,
        Self::MarkDot,
        Self::ToolFill,
        Self::ToolLine,
        Self::ToolRim,
        Self::ToolDot,
    ];
    /// Those for the shapes, which are drawn again only when something has changed.
    pub(super) const FOR_SHAPES: Range<usize> = 0..Self::ToolFill as usize;
    /// Those for what follows the pointer.
    pub(super) const FOR_TOOLS: Range<usize> = Self::ToolFill as usize..Self::ALL.len();

    /// In logical pixels.
    pub(super) fn width(self, handle_scale: f32) -> f32 {
        match self {
            Self::Line | Self::HiddenLine => 1.25,
            Self::MarkFill | Self::ToolFill => 2.0,
            Self::MarkLine => 2.0,
            Self::ToolLine => 2.5,
            Self::HiddenDot => 0.62 * DOT_SIZE * handle_scale,
            Self::Dot | Self::MarkDot => OCTAGON_SIDE * DOT_SIZE * handle_scale,
            Self::Rim | Self::MarkRim | Self::ToolDot => OCTAGON_SIDE * RIM_SIZE * handle_scale,
            Self::ToolRim => OCTAGON_SIDE * (RIM_SIZE + 2.5) * handle_scale,
        }
    }

    /// Each brush is in front of the one before, wherever in the scene the two are.
    pub(super) fn depth_bias(self) -> f32 {
        match self {
            Self::Line => 0.0,
            Self::Rim => -0.002,
            Self::Dot => -0.004,
            _ => ops::powf(0.45, (self as usize - Self::Dot as usize) as f32) * 0.4 - 1.0,
        }
    }
}

#[derive(Default, PartialEq)]
pub(super) struct Strokes {
    pub(super) positions: Vec<Vec3>,
    pub(super) colors: Vec<LinearRgba>,
}

pub(super) struct Canvas<'a> {
    pub(super) view: &'a View,
    pub(super) handle_scale: f32,
    pub(super) strokes: [Strokes; Brush::ALL.len()],
}

impl<'a> Canvas<'a> {
    pub(super) fn new(view: &'a View, handle_scale: f32) -> Self {
        Self { view, handle_scale, strokes: default() }
    }

    pub(super) fn line(&mut self, brush: Brush, ends: [Vec3; 2], color: LinearRgba) {
        self.gradient(brush, ends, [color; 2]);
    }

    pub(super) fn gradient(&mut self, brush: Brush, ends: [Vec3; 2], colors: [LinearRgba; 2]) {
        if ends[0] != ends[1] && ends.iter().all(|end| end.is_finite()) {
            let strokes = &mut self.strokes[brush as usize];
            strokes.positions.extend(ends);
            strokes.colors.extend(colors);
        }
    }

    pub(super) fn path(&mut self, brush: Brush, points: impl IntoIterator<Item = Vec3>, color: LinearRgba) {
        let mut last = None;
        for point in points {
            if let Some(last) = last.replace(point) {
                self.line(brush, [last, point], color);
            }
        }
    }

    /// A line through places on the screen, as deep in the picture as `beside`.
    pub(super) fn screen_path(&mut self, brush: Brush, points: &[Vec2], beside: Vec3, color: LinearRgba) {
        if let Some(place) = self.screen_at(beside) {
            self.path(brush, points.iter().map(|&point| place(point)), color);
        }
    }

    /// A circle that faces the camera, with a radius in the world.
    pub(super) fn circle(&mut self, brush: Brush, centre: Vec3, radius: f32, color: LinearRgba) {
        const STEPS: u8 = 48;
        let (right, up) = (self.view.right() * radius, self.view.up() * radius);
        let around = |step: u8| Vec2::from_angle(std::f32::consts::TAU * f32::from(step) / f32::from(STEPS));
        self.path(brush, (0..=STEPS).map(around).map(|at| centre + right * at.x + up * at.y), color);
    }

    /// A round dot of the brush's own size.
    pub(super) fn dot(&mut self, brush: Brush, centre: Vec3, color: LinearRgba) {
        let diameter = brush.width(self.handle_scale) / OCTAGON_SIDE;
        for direction in [Vec2::X, Vec2::Y, Vec2::ONE.normalize(), vec2(1.0, -1.0).normalize()] {
            self.stroke(brush, centre, direction * diameter, color);
        }
    }

    /// A square as wide as the brush, which is a quarter of the work of a dot.
    pub(super) fn square(&mut self, brush: Brush, centre: Vec3, color: LinearRgba) {
        self.stroke(brush, centre, Vec2::X * brush.width(self.handle_scale), color);
    }

    /// A stroke through a point, with its direction and length in pixels.
    pub(super) fn stroke(&mut self, brush: Brush, centre: Vec3, pixels: Vec2, color: LinearRgba) {
        let half = (self.view.right() * pixels.x + self.view.up() * pixels.y) * self.view.pixel_size(centre) / 2.0;
        self.line(brush, [centre - half, centre + half], color);
    }

    /// Fills a polygon on the screen, row by row.
    pub(super) fn fill(&mut self, brush: Brush, corners: &[Vec2], beside: Vec3, color: LinearRgba) {
        let Some(place) = self.screen_at(beside) else { return };
        let step = brush.width(self.handle_scale);
        let heights = corners.iter().map(|corner| corner.y);
        let top = heights.clone().fold(f32::MAX, f32::min).max(self.view.rect.min.y);
        let bottom = heights.fold(f32::MIN, f32::max).min(self.view.rect.max.y);
        for row in (top / step) as u32..=(bottom / step) as u32 {
            let y = (row as f32 + 0.5) * step;
            let sides = corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| (a.y <= y) != (b.y <= y));
            let mut crossings: Vec<f32> = sides.map(|(a, b)| a.x.lerp(b.x, (y - a.y) / (b.y - a.y))).collect();
            crossings.sort_by(f32::total_cmp);
            for span in crossings.chunks_exact(2) {
                self.line(brush, [place(vec2(span[0], y)), place(vec2(span[1], y))], color);
            }
        }
    }

    /// Maps the screen onto the plane through a point that faces the camera.
    fn screen_at(&self, beside: Vec3) -> Option<impl Fn(Vec2) -> Vec3 + use<>> {
        let origin = self.view.project(beside)?;
        let [right, down] =
            [Vec2::X, Vec2::Y].map(|step| (self.view.unproject(origin + 256.0 * step, beside) - beside) / 256.0);
        Some(move |at: Vec2| beside + right * (at.x - origin.x) + down * (at.y - origin.y))
    }
}
