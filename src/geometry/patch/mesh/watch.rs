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
const MOST_MEASURED: usize = 8_000;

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
}

impl Watch {
    pub(super) fn new(surface: &SplineSurface, tolerance: f64) -> Self {
        let bends =
            surface.grids.iter().flat_map(|grid| spans_in(grid.all_spans()).map(|span| grid.net(span).bend_bounds()));
        let mut watch = Self { tolerance, bends: bends.collect(), greatest_need: 0.0 };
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
        let gauge = |sheet| gauge(sheet, surface, self.tolerance);
        // Each sheet that has moved, with the spans that their control points alone do not clear.
        let mut doubts: Vec<(usize, Vec<[usize; 2]>)> = Vec::new();
        for (index, sheet) in plan.sheets.iter().enumerate() {
            let (gauge, patch) = (gauge(sheet), sheet.patch());
            let grid = gauge.sheet.grid;
            let mut spans: Vec<_> = gauge.sheet.each_span().filter(|&span| moved.has(patch, grid, span)).collect();
            if !spans.is_empty() {
                spans.retain(|&span| {
                    let bends = grid.net(span).bend_bounds();
                    self.bends[moved.index(patch, grid, span)] = bends;
                    !gauge.is_surely_within(span, bends)
                });
                doubts.push((index, spans));
            }
        }
        let need = self.need();
        if self.greatest_need > 8.0 * (need + self.bends.len() as f64) + 20_000.0 {
            return Verdict::StartOver;
        }
        self.greatest_need = self.greatest_need.max(need);

        let cell_count = |(index, spans): &(usize, Vec<[usize; 2]>)| -> usize {
            spans
                .iter()
                .map(|&span| {
                    gauge(&plan.sheets[*index]).cell_ranges(span).map(|cells| cells.len()).iter().product::<usize>()
                })
                .sum()
        };
        let can_measure = doubts.iter().map(cell_count).sum::<usize>() <= MOST_MEASURED;
        let failures = context.map(batches(doubts, |doubt| 10 + 200 * cell_count(doubt)), |mut doubts| {
            doubts.retain_mut(|(index, spans)| {
                let gauge = gauge(&plan.sheets[*index]);
                spans.retain(|&span| {
                    !(can_measure && gauge.cells_of(span).all(|cell| gauge.cell_is_within(span, cell)))
                });
                !spans.is_empty() || !gauge.trims_are_within()
            });
            doubts
        });
        self.mend(plan, surface, failures.concat())
    }

    /// Each failure is a sheet and those of its spans that need more lines.
    fn mend(&self, plan: &Plan, surface: &SplineSurface, failures: Vec<(usize, Vec<[usize; 2]>)>) -> Verdict {
        if failures.is_empty() {
            return Verdict::Keep;
        }
        let mut drafts: Vec<Draft> = plan.sheets.iter().map(|sheet| Draft::kept(&sheet.settled)).collect();
        let mut cell_count = 0;
        for (index, spans) in failures {
            let (sheet, view) = (&plan.sheets[index].settled, plan.sheets[index].on(surface));
            let Some(lines) = sheet.cells.lines.made_safe(view, &spans, self.tolerance * MOVING_AIM) else {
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
