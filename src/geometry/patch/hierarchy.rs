use bevy::math::DVec3;

use super::span_grid::{SpanGrid, spans_in};
use crate::geometry::bounds_of;

/// A tree of boxes round the spans of a surface.
#[derive(Clone, Debug)]
pub(super) struct Hierarchy {
    /// Depth first. A node over `n` spans is followed by one over `n / 2` and then by one over the rest.
    boxes: Vec<[DVec3; 2]>,
    spans: Vec<SpanPlace>,
}

/// One span of a surface.
#[derive(Clone, Copy, Debug)]
pub(super) struct SpanPlace {
    pub patch: usize,
    pub span: [usize; 2],
}

impl Hierarchy {
    pub(super) fn new(grids: &[SpanGrid]) -> Self {
        let mut leaves = Vec::new();
        for (patch, grid) in grids.iter().enumerate() {
            let leaf = |span| (SpanPlace { patch, span }, grid.hull_net(span).hull_bounds());
            leaves.extend(spans_in(grid.all_spans()).map(leaf));
        }
        let mut boxes = Vec::with_capacity(2 * leaves.len());
        divide(&mut leaves, &mut boxes);
        Self { boxes, spans: leaves.into_iter().map(|(place, _)| place).collect() }
    }

    /// Visits the spans that could beat the best score so far, the most promising first.
    ///
    /// `least_score` is the best that anything in a box can do, and `visit` returns the best so far.
    pub(super) fn search(&self, least_score: impl Fn([DVec3; 2]) -> f64, mut visit: impl FnMut(SpanPlace) -> f64) {
        let mut best = f64::INFINITY;
        let entry = |node: usize, spans| (least_score(self.boxes[node]), node, spans);
        let mut waiting = vec![entry(0, &self.spans[..])];
        while let Some((score, node, spans)) = waiting.pop() {
            match spans {
                _ if score >= best => {}
                [only] => best = visit(*only),
                _ => {
                    let (before, after) = spans.split_at(spans.len() / 2);
                    let (first, second) = (entry(node + 1, before), entry(node + 2 * before.len(), after));
                    waiting.extend(if first.0 < second.0 { [second, first] } else { [first, second] });
                }
            }
        }
    }
}

fn divide(leaves: &mut [(SpanPlace, [DVec3; 2])], boxes: &mut Vec<[DVec3; 2]>) {
    let [min, max] = bounds_of(leaves.iter().flat_map(|&(_, corners)| corners));
    boxes.push([min, max]);
    if leaves.len() > 1 {
        let (longest, middle) = ((max - min).max_position(), leaves.len() / 2);
        let center = |[min, max]: [DVec3; 2]| min[longest] + max[longest];
        leaves.select_nth_unstable_by(middle, |a, b| center(a.1).total_cmp(&center(b.1)));
        let (before, after) = leaves.split_at_mut(middle);
        divide(before, boxes);
        divide(after, boxes);
    }
}
