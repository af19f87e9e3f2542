//! Decides whether a plan still meets its tolerance after points have moved.

use super::{
    batches,
    measure::Gauge,
    moved::MovedSpans,
    plan::{Plan, SheetPlan},
    planner::Draft,
};
use crate::geometry::{
    BuildContext,
    patch::{SplineSurface, span_grid::spans_in},
};

/// The most cells to measure in a frame. If more are in doubt, they are refined until none is.
const MOST_MEASURED: usize = 5_000;

/// Measuring is far dearer than evaluating. After this many frames of it in a row, for more than a few
/// cells, the shape is taken to be animated and is refined until nothing is in doubt.
const PATIENCE: u32 = 20;
const FEW_CELLS: usize = 100;

/// The most cells to triangulate afresh in a frame.
const MOST_REFINED: usize = 250_000;

/// A shape that has moved will move again, so new lines are spaced for this share of the tolerance.
pub(super) const MOVING_AIM: f64 = 0.6;

pub(super) enum Verdict {
    Keep,
    Refine(Vec<Draft>),
    /// The plan is far too fine, or refining it would take too long.
    StartOver,
}

pub(super) struct Watch {
    pub tolerance: f64,
    /// For each span, the bounds on its bends.
    bends: Vec<[f64; 3]>,
    /// The greatest [`need`](Self::need) that the plan has met.
    greatest_need: f64,
    measurings_in_a_row: u32,
}

/// The spans of a sheet that have moved, and that their control points alone do not prove within tolerance.
struct Doubt {
    sheet: usize,
    spans: Vec<[usize; 2]>,
    cell_count: usize,
}

impl Watch {
    pub(super) fn new(surface: &SplineSurface, tolerance: f64) -> Self {
        let bends =
            surface.grids.iter().flat_map(|grid| spans_in(grid.all_spans()).map(|span| grid.net(span).bend_bounds()));
        let mut watch = Self { tolerance, bends: bends.collect(), greatest_need: 0.0, measurings_in_a_row: 0 };
        watch.greatest_need = watch.need();
        watch
    }

    /// Roughly how many cells the surface takes.
    fn need(&self) -> f64 {
        self.bends.iter().map(|[a, b, c]| a + 2.0 * b + c).filter(|bend| bend.is_finite()).sum::<f64>() / self.tolerance
    }

    pub(super) fn judge(
        &mut self,
        plan: &Plan,
        surface: &SplineSurface,
        moved: &MovedSpans,
        context: &BuildContext,
    ) -> Verdict {
        let doubts = self.doubts(plan, surface, moved);
        let need = self.need();
        if self.greatest_need > 8.0 * (need + self.bends.len() as f64) + 20_000.0 {
            return Verdict::StartOver;
        }
        self.greatest_need = self.greatest_need.max(need);

        let cell_count: usize = doubts.iter().map(|doubt| doubt.cell_count).sum();
        self.measurings_in_a_row = if cell_count > FEW_CELLS { self.measurings_in_a_row + 1 } else { 0 };
        if self.measurings_in_a_row > PATIENCE {
            self.measurings_in_a_row = 0;
            if let refine @ Verdict::Refine(_) = self.mend(plan, surface, &doubts) {
                return refine;
            }
        }
        let failures = context.map(batches(doubts, |doubt| 10 + 200 * doubt.cell_count), |mut doubts| {
            doubts.retain_mut(|doubt| {
                let gauge = gauge(&plan.sheets[doubt.sheet], surface, self.tolerance);
                if cell_count <= MOST_MEASURED {
                    doubt.spans.retain(|&span| !gauge.cells_of(span).all(|cell| gauge.cell_is_within(span, cell)));
                }
                !doubt.spans.is_empty() || !gauge.trims_are_within()
            });
            doubts
        });
        self.mend(plan, surface, &failures.into_iter().flatten().collect::<Vec<_>>())
    }

    /// One for each sheet that has moved.
    fn doubts(&mut self, plan: &Plan, surface: &SplineSurface, moved: &MovedSpans) -> Vec<Doubt> {
        let mut doubts = Vec::new();
        for (index, sheet) in plan.sheets.iter().enumerate() {
            let (gauge, patch) = (gauge(sheet, surface, self.tolerance), sheet.patch());
            let grid = gauge.sheet.grid;
            let mut spans: Vec<_> = gauge.sheet.each_span().filter(|&span| moved.has(patch, grid, span)).collect();
            if spans.is_empty() {
                continue;
            }
            spans.retain(|&span| {
                let bends = grid.net(span).bend_bounds();
                self.bends[moved.index(patch, grid, span)] = bends;
                !gauge.is_surely_within(span, bends)
            });
            let cell_counts =
                spans.iter().map(|&span| gauge.cell_ranges(span)).map(|[columns, rows]| columns.len() * rows.len());
            doubts.push(Doubt { sheet: index, cell_count: cell_counts.sum(), spans });
        }
        doubts
    }

    /// Gives the doubtful spans enough lines for their control points to clear them.
    fn mend(&self, plan: &Plan, surface: &SplineSurface, failures: &[Doubt]) -> Verdict {
        if failures.is_empty() {
            return Verdict::Keep;
        }
        let mut drafts: Vec<Draft> = plan.sheets.iter().map(|sheet| Draft::kept(&sheet.settled)).collect();
        let mut cell_count = 0;
        for &Doubt { sheet: index, ref spans, .. } in failures {
            let (sheet, view) = (&plan.sheets[index].settled, plan.sheets[index].on(surface));
            let Some(lines) = sheet.cells.lines.made_safe(view, spans, self.tolerance * MOVING_AIM) else {
                return Verdict::StartOver;
            };
            cell_count += lines.cell_count();
            drafts[index] = Draft::new(sheet.sheet.clone(), lines);
        }
        if cell_count > MOST_REFINED { Verdict::StartOver } else { Verdict::Refine(drafts) }
    }
}

fn gauge<'a>(sheet: &'a SheetPlan, surface: &'a SplineSurface, tolerance: f64) -> Gauge<'a> {
    Gauge { sheet: sheet.on(surface), cells: &sheet.settled.cells, tolerance }
}
