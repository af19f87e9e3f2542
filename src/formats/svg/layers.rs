//! Lifts each figure a little above those that it is painted over, so that they do not flicker.

use bevy::prelude::*;

use super::paint::Figure;
use crate::geometry::curve::Contour;

/// Overlaps are looked for on a grid of this many cells each way.
const CELLS: usize = 32;
/// The height of a layer, and the most for all together, as shares of the drawing's size.
const STEP: f32 = 0.001;
const THICKEST: f32 = 0.02;

pub(super) fn heights(figures: &[Figure]) -> Vec<f32> {
    let boxes: Vec<Rect> = figures.iter().map(|figure| bounds(&figure.contours)).collect();
    let whole = boxes.iter().fold(Rect::EMPTY, |whole, next| whole.union(*next));
    let size = whole.size().max_element();
    let cell = |point: Vec2| ((point - whole.min) / size * CELLS as f32).as_usizevec2().min([CELLS - 1; 2].into());

    let mut lowest_free = [[0_u32; CELLS]; CELLS];
    let mut stack = |bounds: &Rect| {
        let (min, max) = (cell(bounds.min), cell(bounds.max));
        let rows = &mut lowest_free[min.y..=max.y];
        let layer = rows.iter().flat_map(|row| &row[min.x..=max.x]).copied().max().unwrap_or(0);
        rows.iter_mut().for_each(|row| row[min.x..=max.x].fill(layer + 1));
        layer as f32
    };
    let layers: Vec<f32> = boxes.iter().map(&mut stack).collect();
    let step = size * STEP.min(THICKEST / layers.iter().copied().fold(1.0, f32::max));
    layers.iter().map(|layer| layer * step).collect()
}

/// The box round the control points.
pub(super) fn bounds(contours: &[Contour]) -> Rect {
    let points = contours.iter().flat_map(|contour| &contour.points);
    points.fold(Rect::EMPTY, |bounds, point| bounds.union_point(point.truncate()))
}
