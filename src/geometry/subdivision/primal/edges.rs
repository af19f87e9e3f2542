//! The second phase: an edge and the row of points on either side of it refine as a strip, whose
//! ends the rings supply.

use std::{mem::swap, ops::Range};

use bevy::math::Vec3A;

use super::{
    lattice::{outline_above, write_row},
    network::{EdgeSide, Network},
    rings::blend,
    rules::{Rows, Rules, refine_curve},
    sharpness::{Blend, Profile},
};
use crate::geometry::subdivision::output::{Output, unit_normal};

/// Where a level's points lie in the track of an edge, which holds every level from 1 up.
#[inline(always)]
pub(super) fn track_level(level: usize) -> Range<usize> {
    let start = (1 << level) + level - 3;
    start..start + (1 << level) + 1
}

/// Refines edges and writes their inner vertices.
pub(super) struct EdgePhase<'a> {
    pub network: &'a Network,
    pub profiles: &'a [Profile],
    pub centroids: &'a [Vec3A],
    pub ring_history: &'a [Vec3A],
}

impl EdgePhase<'_> {
    #[inline]
    pub(super) fn evaluate<R: Rules>(
        &self,
        edge: usize,
        track: &mut [Vec3A],
        scratch: &mut Vec<Vec3A>,
        output: Output,
    ) {
        // The rows of low levels are too short to pay for their loops, unless those are unrolled.
        match self.network.levels {
            2 => self.refine::<R>(edge, 2, track, &mut [Vec3A::ZERO; 5 * 5], output),
            3 => self.refine::<R>(edge, 3, track, &mut [Vec3A::ZERO; 5 * 9], output),
            levels => {
                scratch.resize(5 * ((1 << levels) + 1), Vec3A::ZERO);
                self.refine::<R>(edge, levels, track, scratch, output);
            }
        }
    }

    #[inline(always)]
    fn refine<R: Rules>(
        &self,
        edge: usize,
        levels: usize,
        track: &mut [Vec3A],
        scratch: &mut [Vec3A],
        mut output: Output,
    ) {
        let edge = &self.network.edges[edge];
        let blends = &self.profiles[edge.profile as usize].blends[..=levels];
        let track = &mut track[..track_level(levels).end];
        let from_ring = |slot: u32, level: usize| self.ring_history[slot as usize * levels + level - 1];
        let beside_length = |level: usize| (1 << level) + 1 - R::TAPER;
        let set_ends = |beside: &mut [Vec3A], side: &EdgeSide, level: usize| {
            beside[0] = from_ring(side.slots[0], level);
            beside[beside_length(level) - 1] = from_ring(side.slots[1], level);
        };

        // The first side lies above the edge and the second below.
        let width = (1 << levels) + 1;
        let (mut above, scratch) = scratch.split_at_mut(width);
        let (mut below, scratch) = scratch.split_at_mut(width);
        let (mut new_above, scratch) = scratch.split_at_mut(width);
        let (mut new_below, smooth) = scratch.split_at_mut(width);
        let start_beside = |beside: &mut [Vec3A], side: &EdgeSide| {
            if R::HAS_DIAGONALS {
                beside[1] = self.centroids[side.face as usize];
            }
            set_ends(beside, side, 1);
        };
        start_beside(above, &edge.first);
        if let Some(second) = &edge.second {
            start_beside(below, second);
        }
        for point in 0..3 {
            track[point] = from_ring(edge.slots[point], 1);
        }

        for level in 1..levels {
            let (old, new) = track[track_level(level).start..track_level(level + 1).end].split_at_mut((1 << level) + 1);
            let rows = Rows { below: &below[..beside_length(level)], row: old, above: &above[..beside_length(level)] };
            let last = 2 << level;
            (new[0], new[last]) = (from_ring(edge.slots[0], level + 1), from_ring(edge.slots[2], level + 1));
            refine_edge::<R>(rows, &blends[level], &mut new[1..last], smooth);

            R::refine_between(old, rows.above, &mut new_above[1..beside_length(level + 1) - 1]);
            set_ends(new_above, &edge.first, level + 1);
            if let Some(second) = &edge.second {
                R::refine_between(old, rows.below, &mut new_below[1..beside_length(level + 1) - 1]);
                set_ends(new_below, second, level + 1);
            }
            swap(&mut above, &mut new_above);
            swap(&mut below, &mut new_below);
        }

        let length = beside_length(levels);
        let rows = Rows { below: &below[..length], row: &track[track_level(levels)], above: &above[..length] };
        let runs = [Some(edge.first), edge.second].map(|side| {
            side.filter(|side| side.writes).map(|side| Run { output: output.take(width - 2), forward: side.forward })
        });
        write_runs::<R>(rows, &blends[levels], self.network.limit, runs);
    }
}

#[inline(always)]
fn refine_edge<R: Rules>(rows: Rows, rule: &Blend, inner: &mut [Vec3A], smooth: &mut [Vec3A]) {
    if let Blend::Smooth = rule {
        return R::refine_row(rows, inner);
    }
    refine_curve(rows.row.iter().copied(), inner);
    if let Blend::Mixed(shares) = rule {
        R::refine_row(rows, &mut smooth[..inner.len()]);
        for ((point, &smooth), &share) in inner.iter_mut().zip(&*smooth).zip(shares) {
            *point = blend(smooth, *point, share);
        }
    }
}

/// The inner vertices of one side of an edge.
struct Run<'a> {
    output: Output<'a>,
    forward: bool,
}

#[inline(always)]
fn write_runs<R: Rules>(rows: Rows, rule: &Blend, limit: bool, [mut above, mut below]: [Option<Run>; 2]) {
    if !matches!(rule, Blend::Sharp) {
        // A face above the edge faces its way if it runs forward, and one below if it runs backward.
        match (&mut above, &mut below) {
            (Some(above), below) => {
                write_row::<R>(rows, limit, above.forward, above.output.part(0..rows.row.len() - 2));
                if let Some(below) = below {
                    copy_run(above, below);
                }
            }
            (None, Some(below)) => {
                write_row::<R>(rows, limit, !below.forward, below.output.part(0..rows.row.len() - 2))
            }
            (None, None) => {}
        }
    }
    if !matches!(rule, Blend::Smooth) {
        for (run, beside) in [(above, rows.above), (below, rows.below)] {
            if let Some(run) = run {
                write_crease::<R>(rows.row, beside, rule, limit, run);
            }
        }
    }
}

#[inline(always)]
fn copy_run(from: &Run, to: &mut Run) {
    let sign = if from.forward == to.forward { -1.0 } else { 1.0 };
    to.output.positions.copy_from_slice(from.output.positions);
    for (normal, &source) in to.output.normals.iter_mut().zip(&*from.output.normals) {
        *normal = source * sign;
    }
}

/// Writes those inner points that end up on a crease.
#[inline(always)]
fn write_crease<R: Rules>(row: &[Vec3A], beside: &[Vec3A], rule: &Blend, limit: bool, run: Run) {
    let sign = if run.forward { 1.0 } else { -1.0 };
    for (index, (points, position)) in row.windows(3).zip(run.output.positions).enumerate() {
        if matches!(rule, Blend::Mixed(shares) if shares[index] == 0.0) {
            continue;
        }
        let pull = ((points[0] - points[1]) + (points[2] - points[1])) * (1.0 / 6.0);
        *position = if limit { points[1] + pull } else { points[1] }.into();
        if let Some(normal) = run.output.normals.get_mut(index) {
            let fan = || (points[1], outline_above::<R>(row, beside, index).collect());
            *normal = (unit_normal(points[2] - points[0], R::across_crease(row, beside, index), fan) * sign).into();
        }
    }
}
