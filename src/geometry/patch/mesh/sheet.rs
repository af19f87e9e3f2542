use std::ops::Range;

use bevy::math::{DVec2, DVec3};

use crate::geometry::patch::{
    SplineSurface,
    axis::Axis,
    span_grid::{SpanGrid, SpanRanges, spans_in},
};

/// A rectangle of one patch's spans with no crease between them.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Sheet {
    pub patch: usize,
    pub spans: SpanRanges,
}

/// Cuts every patch wherever it could have a crease, and after `most_spans` in each direction.
pub(super) fn sheets(surface: &SplineSurface, most_spans: usize) -> Vec<Sheet> {
    let mut sheets = Vec::new();
    for (patch, grid) in surface.grids.iter().enumerate() {
        let columns = smooth_runs(&grid.axes[0], most_spans);
        for rows in smooth_runs(&grid.axes[1], most_spans) {
            sheets.extend(columns.iter().map(|columns| Sheet { patch, spans: [columns.clone(), rows.clone()] }));
        }
    }
    sheets
}

fn smooth_runs(axis: &Axis, most_spans: usize) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (index, span) in axis.spans.iter().enumerate() {
        match runs.last_mut() {
            Some(run) if span.starts_smoothly && run.len() < most_spans => run.end += 1,
            _ => runs.push(index..index + 1),
        }
    }
    runs
}

impl Sheet {
    pub(super) fn on<'a>(&'a self, surface: &'a SplineSurface) -> SheetView<'a> {
        SheetView { grid: &surface.grids[self.patch], spans: &self.spans }
    }
}

/// A sheet together with its shape.
#[derive(Clone, Copy)]
pub(super) struct SheetView<'a> {
    pub grid: &'a SpanGrid,
    pub spans: &'a SpanRanges,
}

impl SheetView<'_> {
    pub(super) fn each_span(self) -> impl Iterator<Item = [usize; 2]> + Clone + use<> {
        spans_in(self.spans.clone())
    }

    /// The least and greatest parameters.
    pub(super) fn domain(self) -> [DVec2; 2] {
        self.grid.domain(self.spans)
    }

    pub(super) fn position(self, uv: DVec2) -> DVec3 {
        self.grid.position(uv, self.spans)
    }
}
