//! Stitches, triangulates and measures the sheets, and adds lines until all are within tolerance.

use std::sync::Arc;

use super::{
    Fineness, batches,
    cells::Cells,
    lines::{Lines, Spacing},
    measure::Gauge,
    outline::{Outline, Samples},
    sheet::{Sheet, SheetView, sheets},
    stitch::Seams,
};
use crate::geometry::{BuildContext, ShapeError, patch::SplineSurface};

/// Under a tolerance, sheets are at most this many spans each way, so that detail stays local.
const MOST_ADAPTIVE_SPANS: usize = 8;

/// Each round halves the cells that fail, so no shape that an `f32` can hold needs more.
const MOST_ROUNDS: usize = 48;

/// A sheet whose cells fit those of its neighbours.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Settled {
    pub sheet: Sheet,
    pub cells: Arc<Cells>,
    /// Under a tolerance, what the cells were made from.
    pub samples: Samples,
}

/// A sheet that is being planned.
pub(super) struct Draft {
    sheet: Sheet,
    lines: Lines,
    /// What it was last settled as.
    last: Option<Settled>,
    /// Whether `last` was measured against the surface as it is now, rather than in an earlier frame.
    is_fresh: bool,
}

impl Draft {
    pub(super) fn new(sheet: Sheet, lines: Lines) -> Self {
        Self { sheet, lines, last: None, is_fresh: false }
    }

    /// A sheet that is still within tolerance.
    pub(super) fn kept(settled: &Settled) -> Self {
        Self { last: Some(settled.clone()), ..Self::new(settled.sheet.clone(), settled.cells.lines.clone()) }
    }

    fn is_settled(&self) -> bool {
        self.last.as_ref().is_some_and(|last| last.cells.lines == self.lines)
    }

    /// Triangulates, and cuts each cell that is not within tolerance.
    fn advance(&mut self, view: SheetView, outline: &Outline, samples: Samples, fineness: Fineness) {
        if self.is_settled() && self.last.as_ref().is_some_and(|last| last.samples == samples) {
            return;
        }
        let cells = Arc::new(Cells::new(view, outline, self.lines.clone(), &samples, fineness));
        let Fineness::Tolerance { limit, .. } = fineness else {
            self.last = Some(Settled { sheet: self.sheet.clone(), cells, samples: Samples::new() });
            return;
        };
        let gauge = Gauge { sheet: view, cells: &cells, tolerance: limit };
        let passed = self.last.as_ref().filter(|_| self.is_fresh).map(|last| &*last.cells);
        let mut cuts = Vec::new();
        for span in view.each_span().filter(|&span| !gauge.is_surely_within(span, view.grid.net(span).bend_bounds())) {
            let unknown =
                gauge.cells_of(span).filter(|&cell| !passed.is_some_and(|passed| is_unchanged(cell, &cells, passed)));
            cuts.extend(unknown.filter(|&cell| !gauge.cell_is_within(span, cell)).map(|cell| gauge.best_cut(cell)));
        }
        self.lines.add(view, cuts);
        (self.last, self.is_fresh) = (Some(Settled { sheet: self.sheet.clone(), cells, samples }), true);
    }
}

/// Whether a cell was there before with the same triangles. It has passed, or it would have been cut.
fn is_unchanged(cell: [usize; 2], now: &Cells, before: &Cells) -> bool {
    let bounds @ [min, _] = now.lines.cell(cell);
    let old_cell = [0, 1].map(|direction| before.lines.0[direction].partition_point(|&line| line < min[direction]));
    let old_cell = [0, 1].map(|direction| old_cell[direction].min(before.lines.counts()[direction] - 2));
    let triangles = now.triangles_of(cell).iter().flatten().map(|&vertex| now.uv(vertex));
    before.lines.cell(old_cell) == bounds
        && triangles.eq(before.triangles_of(old_cell).iter().flatten().map(|&vertex| before.uv(vertex)))
}

/// The sheets of a surface, with a first guess at their lines.
pub(super) fn first_drafts(
    surface: &SplineSurface,
    fineness: Fineness,
    context: &BuildContext,
) -> Result<Vec<Draft>, ShapeError> {
    match fineness {
        Fineness::Steps(steps) => {
            let triangles =
                surface.grids.iter().map(|grid| grid.span_count() as f64 * if grid.is_triangle { 1.0 } else { 2.0 });
            context.limits.check_triangles((triangles.sum::<f64>() * (steps as f64).powi(2)) as u64)?;
            let draft = |sheet: Sheet| Draft::new(sheet.clone(), Lines::even(sheet.on(surface), steps));
            Ok(sheets(surface, usize::MAX).into_iter().map(draft).collect())
        }
        Fineness::Tolerance { aim, limit } => {
            let sheets = sheets(surface, MOST_ADAPTIVE_SPANS);
            let groups = batches(&sheets, |sheet| 2000 * sheet.spans[0].len() * sheet.spans[1].len());
            let space =
                |group: Vec<&Sheet>| group.iter().map(|sheet| Spacing::new(sheet.on(surface), aim)).collect::<Vec<_>>();
            let spacings: Vec<Spacing> = context.map(groups, space).into_iter().flatten().collect();
            context
                .limits
                .check_triangles((2.0 * spacings.iter().map(Spacing::cell_count).sum::<f64>()).min(1e19) as u64)?;
            if limit < surface.scale.size * 1e-9 {
                return Err(ShapeError::other("the tolerance is too small for an f32 to hold on a shape of this size"));
            }
            let draft =
                |(sheet, spacing): (Sheet, &Spacing)| Draft::new(sheet.clone(), spacing.lines(sheet.on(surface)));
            Ok(sheets.into_iter().zip(&spacings).map(draft).collect())
        }
    }
}

/// `reach` is how near two edges must be to count as one.
pub(super) fn settle(
    surface: &SplineSurface,
    mut drafts: Vec<Draft>,
    (fineness, reach): (Fineness, f64),
    context: &BuildContext,
) -> Result<Vec<Settled>, ShapeError> {
    let sheets: Vec<Sheet> = drafts.iter().map(|draft| draft.sheet.clone()).collect();
    let outlines: Vec<(SheetView, Outline)> =
        sheets.iter().map(|sheet| (sheet.on(surface), Outline::new(sheet.on(surface)))).collect();
    let seams = Seams::new(outlines.iter().flat_map(|(view, outline)| outline.edges(*view)).collect(), reach);
    let cell_cost = if matches!(fineness, Fineness::Steps(_)) { 2 } else { 200 };
    for _ in 0..MOST_ROUNDS {
        context.cancellation.check()?;
        let mut samples = Samples::new();
        let mut triangles = 0;
        for (draft, (view, outline)) in drafts.iter().zip(&outlines) {
            triangles += draft.lines.cell_count() as u64 * if view.grid.is_triangle { 1 } else { 2 };
            context.limits.check_triangles(triangles)?;
            let own = outline.samples(*view, &draft.lines, fineness, &context.limits)?;
            triangles +=
                own[outline.sides.len()..].iter().filter(|_| !view.grid.is_triangle).map(Vec::len).sum::<usize>()
                    as u64;
            samples.extend(own);
        }
        seams.exchange(&mut samples);
        // Each sample is the corner of a triangle, and no triangle has more than three.
        context.limits.check_triangles(samples.iter().map(|samples| samples.len() as u64 - 1).sum::<u64>() / 3)?;

        let mut samples = samples.into_iter();
        let jobs = drafts.iter_mut().zip(&outlines).map(|(draft, (view, outline))| {
            (draft, *view, outline, samples.by_ref().take(outline.curves.len()).collect::<Samples>())
        });
        context.for_each(batches(jobs, |(draft, ..)| 500 + cell_cost * draft.lines.cell_count()), |batch| {
            for (draft, view, outline, samples) in batch.into_iter().filter(|_| context.cancellation.check().is_ok()) {
                draft.advance(view, outline, samples, fineness);
            }
        });
        if drafts.iter().all(Draft::is_settled) {
            context.cancellation.check()?;
            return Ok(drafts.into_iter().filter_map(|draft| draft.last).collect());
        }
    }
    Err(ShapeError::other("the surface bends too sharply to be meshed within the tolerance"))
}
