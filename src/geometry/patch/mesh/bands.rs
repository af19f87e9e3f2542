//! The vertices inside the sheets, which the grid kernel evaluates a band of rows at a time.

use std::ops::Range;

use bevy::math::Vec3;
use smallvec::SmallVec;

use super::{
    batches,
    moved::MovedSpans,
    plan::{Plan, SheetPlan},
    rim::exact_vertex,
    sheet::SheetView,
};
use crate::geometry::{
    BuildContext, VertexRanges, Vertices,
    curve::project,
    grid::{Grid, GridOutput, GridScratch},
    patch::{SplineSurface, span_grid::spans_in},
};

/// About the most vertices in a band, so that the threads can share one large span.
const BAND_VERTICES: usize = 16_000;

/// Above this degree, a triangle's square net cancels too much for `f32`.
const HIGHEST_TRIANGLE_DEGREE: usize = 6;

/// Some rows of one sheet, all in one row of spans.
struct Band<'a> {
    sheet: &'a SheetPlan,
    view: SheetView<'a>,
    span_row: usize,
    rows: Range<usize>,
    /// The runs of spans that have moved.
    runs: SmallVec<[Range<usize>; 2]>,
}

/// Memory that one band leaves for the next.
#[derive(Default)]
struct Scratch {
    kernel: GridScratch,
    points: Vec<Vec3>,
    weights: Vec<f32>,
}

/// The bands in which something has moved, in the order of the mesh.
pub(super) struct Bands<'a>(Vec<Band<'a>>);

impl<'a> Bands<'a> {
    pub(super) fn new(plan: &'a Plan, surface: &'a SplineSurface, moved: &MovedSpans) -> Self {
        let mut bands = Vec::new();
        for sheet in &plan.sheets {
            let (view, lines) = (sheet.on(surface), &sheet.settled.cells.lines);
            for span_row in view.spans[1].clone() {
                let mut runs = SmallVec::<[Range<usize>; 2]>::new();
                for column in
                    view.spans[0].clone().filter(|&column| moved.has(sheet.patch(), view.grid, [column, span_row]))
                {
                    match runs.last_mut() {
                        Some(run) if run.end == column => run.end += 1,
                        _ => runs.push(column..column + 1),
                    }
                }
                if runs.is_empty() {
                    continue;
                }
                let rows = lines.of_span(1, &view.grid.axes[1], span_row);
                let height = (BAND_VERTICES / lines.counts()[0] + 1).next_multiple_of(8);
                let slices = rows.clone().step_by(height).map(|start| start.max(1)..(start + height).min(rows.end));
                bands.extend(slices.filter(|rows| !rows.is_empty()).map(|rows| Band {
                    sheet,
                    view,
                    span_row,
                    rows,
                    runs: runs.clone(),
                }));
            }
        }
        Self(bands)
    }

    pub(super) fn write(&self, mesh: &mut Vertices, context: &BuildContext) {
        let (mut positions, mut normals, mut passed) = (&mut *mesh.positions, &mut *mesh.normals, 0);
        let jobs = self.0.iter().map(|band| {
            let vertices = band.vertices();
            let [positions, normals] = [&mut positions, &mut normals].map(|rest| {
                &mut rest.split_off_mut(..vertices.end - passed).unwrap_or_default()[vertices.start - passed..]
            });
            passed = vertices.end;
            (band, positions, normals)
        });
        context.for_each(batches(jobs, |(band, ..)| 100 + band.moved_count()), |batch| {
            let mut scratch = Scratch::default();
            for (band, positions, normals) in batch {
                match &band.sheet.kept {
                    None => band.write(positions, normals, &mut scratch),
                    Some(kept) => band.write_trimmed(kept, positions, normals, &mut scratch),
                }
            }
        });
    }

    /// The vertices that [`write`](Self::write) writes.
    pub(super) fn vertices(&self) -> VertexRanges {
        let mut ranges = VertexRanges::new();
        for band in &self.0 {
            for columns in band.runs.iter().map(|run| band.columns(run)) {
                let vertex = |column: usize, row: usize| band.sheet.vertex(row * band.width() + column);
                ranges.extend(band.rows.clone().map(|row| vertex(columns.start, row)..vertex(columns.end, row)));
            }
        }
        ranges.retain(|range| !range.is_empty());
        ranges
    }
}

impl Band<'_> {
    fn width(&self) -> usize {
        self.sheet.settled.cells.lines.counts()[0]
    }

    /// The place in the mesh of its whole rows.
    fn vertices(&self) -> Range<usize> {
        self.sheet.vertex(self.rows.start * self.width())..self.sheet.vertex(self.rows.end * self.width())
    }

    /// The inner columns of a run of spans.
    fn columns(&self, run: &Range<usize>) -> Range<usize> {
        let of_span = |span| self.sheet.settled.cells.lines.of_span(0, &self.view.grid.axes[0], span);
        of_span(run.start).start.max(1)..of_span(run.end - 1).end
    }

    fn moved_count(&self) -> usize {
        self.runs.iter().map(|run| self.columns(run).len() * self.rows.len()).sum()
    }

    /// Writes into its whole rows.
    fn write(&self, positions: &mut [Vec3], normals: &mut [Vec3], scratch: &mut Scratch) {
        let (grid, lines, stride) = (self.view.grid, &self.sheet.settled.cells.lines, self.width());
        let first_row = lines.of_span(1, &grid.axes[1], self.span_row).start;
        let write_exactly = |[column, row]: [usize; 2], positions: &mut [Vec3], normals: &mut [Vec3]| {
            let (span, st) = grid.locate(lines.crossing([column, row]), self.view.spans);
            let index = (row - self.rows.start) * stride + column;
            if !grid.is_triangle || st.element_sum() < 1.0 {
                (positions[index], normals[index]) = exact_vertex(grid, span, st);
            }
        };
        for run in self.runs.iter().filter(|run| !self.columns(run).is_empty()) {
            let columns = self.columns(run);
            if grid.is_triangle && grid.axes[0].degree > HIGHEST_TRIANGLE_DEGREE {
                spans_in([columns, self.rows.clone()]).for_each(|crossing| write_exactly(crossing, positions, normals));
                continue;
            }
            let row_length = self.gather(run, scratch);
            let (u, v) = (&self.sheet.along_u, &self.sheet.along_v[self.span_row - self.view.spans[1].start]);
            let weights = if grid.is_rational { &scratch.weights[..] } else { &[] };
            let output = GridOutput {
                rows: self.rows.start - first_row..self.rows.end - first_row,
                positions: &mut positions[columns.start..],
                normals: &mut normals[columns.start..],
                columns,
                stride,
            };
            for &[column, row] in
                (Grid { points: &scratch.points, weights, row_length, u, v }).evaluate(output, &mut scratch.kernel)
            {
                write_exactly([column, first_row + row], positions, normals);
            }
        }
    }

    /// Lays the nets of a run of spans side by side as the kernel takes them, and returns the row length.
    fn gather(&self, run: &Range<usize>, scratch: &mut Scratch) -> usize {
        let (grid, spans) = (self.view.grid, &self.view.spans[0]);
        let (columns, rows) = (grid.axes[0].degree + 1, grid.axes[1].degree + 1);
        let row_length = spans.len() * columns;
        scratch.points.resize(row_length * rows, Vec3::ZERO);
        scratch.weights.resize(row_length * rows, 1.0);
        for span in run.clone() {
            for (row, points) in grid.net([span, self.span_row]).rows().enumerate() {
                for (index, &point) in (row * row_length + (span - spans.start) * columns..).zip(points) {
                    scratch.points[index] = if grid.is_rational { project(point) } else { point.truncate() }.as_vec3();
                    scratch.weights[index] = point.w as f32;
                }
            }
        }
        row_length
    }

    /// Evaluates its whole rows aside, and copies those vertices that the trims keep.
    fn write_trimmed(&self, kept: &[u32], positions: &mut [Vec3], normals: &mut [Vec3], scratch: &mut Scratch) {
        let width = self.width();
        let [mut all_positions, mut all_normals] = [0, 1].map(|_| vec![Vec3::ZERO; self.rows.len() * width]);
        self.write(&mut all_positions, &mut all_normals, scratch);
        let kept = &kept[self.vertices().start - self.sheet.vertices.start..];
        for columns in self.runs.iter().map(|run| self.columns(run)) {
            for ((position, normal), &own) in positions.iter_mut().zip(&mut *normals).zip(kept) {
                let index = own as usize - self.rows.start * width;
                if columns.contains(&(index % width)) {
                    (*position, *normal) = (all_positions[index], all_normals[index]);
                }
            }
        }
    }
}
