use bevy::math::Vec3;

use super::batches;
use crate::geometry::{
    BuildContext,
    patch::{Patch, SplineSurface, span_grid::SpanGrid},
};

/// Which spans of a surface have moved. Spans are counted through all the patches.
pub(super) struct MovedSpans {
    flags: Vec<bool>,
    /// Where each patch's spans start, and the last one's end.
    starts: Vec<usize>,
}

impl MovedSpans {
    pub(super) fn all(surface: &SplineSurface) -> Self {
        let mut starts = vec![0];
        for grid in &surface.grids {
            starts.push(starts[starts.len() - 1] + grid.span_count());
        }
        Self { flags: vec![true; starts[starts.len() - 1]], starts }
    }

    /// The spans that depend on the points whose flag is set.
    pub(super) fn reached_by(points: &[bool], patches: &[Patch], surface: &SplineSurface) -> Self {
        let mut moved = Self::all(surface);
        for (index, (patch, grid)) in patches.iter().zip(&surface.grids).enumerate() {
            let flags = &mut moved.flags[moved.starts[index]..moved.starts[index + 1]];
            let any_moved = |indices: &[u32]| indices.iter().any(|&point| points[point as usize]);
            if grid.is_triangle {
                flags[0] = any_moved(&patch.indices);
                continue;
            }
            let ([u, v], [(_, columns), _]) = (&grid.axes, patch.kind.directions());
            for (flags, row_span) in flags.chunks_exact_mut(u.spans.len()).zip(&v.spans) {
                flags.fill(false);
                let rows = row_span.points.iter().map(|row| &patch.indices[row * columns..][..columns]);
                for row in rows.filter(|row| any_moved(row)) {
                    for (flag, span) in flags.iter_mut().zip(&u.spans) {
                        *flag = *flag || span.points.iter().any(|&column| points[row[column] as usize]);
                    }
                }
            }
        }
        moved
    }

    pub(super) fn index(&self, patch: usize, grid: &SpanGrid, span: [usize; 2]) -> usize {
        self.starts[patch] + grid.span_index(span)
    }

    /// The flags of one patch's spans, row by row.
    pub(super) fn of_patch(&self, patch: usize) -> &[bool] {
        &self.flags[self.starts[patch]..self.starts[patch + 1]]
    }

    pub(super) fn has(&self, patch: usize, grid: &SpanGrid, span: [usize; 2]) -> bool {
        self.flags[self.index(patch, grid, span)]
    }

    pub(super) fn is_all(&self) -> bool {
        !self.flags.contains(&false)
    }

    /// Converts the moved spans afresh.
    pub(super) fn refresh(
        &self,
        surface: &mut SplineSurface,
        patches: &[Patch],
        points: &[Vec3],
        context: &BuildContext,
    ) {
        let rows = surface.grids.iter_mut().zip(patches).enumerate().flat_map(|(index, (grid, patch))| {
            let flags = self.of_patch(index).chunks_exact(grid.axes[0].spans.len());
            grid.rows_mut()
                .zip(flags)
                .filter(|(_, flags)| flags.contains(&true))
                .map(move |(row, flags)| (row, flags, patch))
        });
        let cost = |flags: &[bool]| 30 * flags.iter().filter(|&&moved| moved).count();
        context.for_each(batches(rows, |(_, flags, _)| cost(flags)), |batch| {
            for (mut row, flags, patch) in batch {
                (0..flags.len()).filter(|&column| flags[column]).for_each(|column| row.refresh(column, patch, points));
            }
        });
    }
}
