//! The second phase: an edge and the row of points on either side of it refine as a strip, whose
//! ends the rings supply.

use std::ops::Range;

use bevy::math::Vec3A;

use super::{
    evaluation::space,
    lattice::{outline_normal, write_row},
    network::{Edge, EdgeSide, Network},
    rings::blend,
    rules::{Rows, Rules, refine_curve},
    sharpness::{Blend, Profile},
    unroll::{for_each_step, with_level},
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
        let edge = &self.network.edges[edge];
        with_level(
            self.network.levels,
            #[inline(always)]
            |levels| self.refine::<R>(edge, levels, track, scratch, output),
        );
    }

    #[inline(always)]
    fn refine<R: Rules>(
        &self,
        edge: &Edge,
        levels: usize,
        track: &mut [Vec3A],
        scratch: &mut Vec<Vec3A>,
        mut output: Output,
    ) {
        let blends = &self.profiles[edge.profile as usize].blends[..=levels];
        // The rows beside the edge are laid out like its track. The first side lies above it.
        let track_length = track_level(levels).end;
        let track = &mut track[..track_length];
        let (above, scratch) = space(scratch, 3 * track_length).split_at_mut(track_length);
        let (below, smooth) = scratch.split_at_mut(track_length);

        let history = |slot: u32| &self.ring_history[slot as usize * levels..][..levels];
        let (start, end) = (history(edge.slots[0]), history(edge.slots[2]));
        track[..3].copy_from_slice(&[start[0], history(edge.slots[1])[0], end[0]]);
        let beside = |side: &EdgeSide, rows| Beside { rows, ends: [history(side.slots[0]), history(side.slots[1])] };
        let mut above = beside(&edge.first, above);
        let mut below = beside(edge.second.as_ref().unwrap_or(&edge.first), below);
        above.begin::<R>(self.centroids, edge.first.face);
        if let Some(second) = &edge.second {
            below.begin::<R>(self.centroids, second.face);
        }

        for_each_step(
            levels,
            #[inline(always)]
            |level| {
                let (row, new) = two_levels(track, level);
                let rows = Rows { below: below.row::<R>(level), row, above: above.row::<R>(level) };
                let last = 2 << level;
                (new[0], new[last]) = (start[level], end[level]);
                refine_edge::<R>(rows, &blends[level], &mut new[1..last], smooth);
                above.refine::<R>(row, level);
                if edge.second.is_some() {
                    below.refine::<R>(row, level);
                }
            },
        );

        let rows =
            Rows { below: below.row::<R>(levels), row: &track[track_level(levels)], above: above.row::<R>(levels) };
        let mut run = |side: &EdgeSide| {
            side.writes.then(|| Run { output: output.take((1 << levels) - 1), forward: side.forward })
        };
        let runs = [run(&edge.first), edge.second.as_ref().and_then(run)];
        write_runs::<R>(rows, &blends[levels], self.network.limit, runs);
    }
}

/// A level of a track, and the next.
#[inline(always)]
fn two_levels(track: &mut [Vec3A], level: usize) -> (&[Vec3A], &mut [Vec3A]) {
    let (old, new) = track[track_level(level).start..track_level(level + 1).end].split_at_mut((1 << level) + 1);
    (old, new)
}

/// The row next to an edge in one of its faces, at every level.
struct Beside<'a> {
    rows: &'a mut [Vec3A],
    /// The history of the spokes on which it ends.
    ends: [&'a [Vec3A]; 2],
}

impl Beside<'_> {
    #[inline(always)]
    fn begin<R: Rules>(&mut self, centroids: &[Vec3A], face: u32) {
        let first = &mut self.rows[..3];
        (first[0], first[2 - R::TAPER]) = (self.ends[0][0], self.ends[1][0]);
        if R::HAS_DIAGONALS {
            first[1] = centroids[face as usize];
        }
    }

    #[inline(always)]
    fn row<R: Rules>(&self, level: usize) -> &[Vec3A] {
        &self.rows[track_level(level).start..track_level(level).end - R::TAPER]
    }

    #[inline(always)]
    fn refine<R: Rules>(&mut self, edge: &[Vec3A], level: usize) {
        let (old, new) = two_levels(self.rows, level);
        let last = (2 << level) - R::TAPER;
        R::refine_between(edge, &old[..old.len() - R::TAPER], &mut new[1..last]);
        (new[0], new[last]) = (self.ends[0][level], self.ends[1][level]);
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
        let first = above.as_mut().map(|run| (run.forward, run)).or(below.as_mut().map(|run| (!run.forward, run)));
        if let Some((upright, run)) = first {
            write_row::<R>(rows, limit, upright, run.output.part(0..rows.row.len() - 2));
        }
        if let (Some(above), Some(below)) = (&above, &mut below) {
            copy_run(above, below, rows.row.len() - 2);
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
fn copy_run(from: &Run, to: &mut Run, count: usize) {
    let sign = if from.forward == to.forward { -1.0 } else { 1.0 };
    to.output.positions[..count].copy_from_slice(&from.output.positions[..count]);
    if let (Some(normals), Some(sources)) = (to.output.normals.get_mut(..count), from.output.normals.get(..count)) {
        for (normal, &source) in normals.iter_mut().zip(sources) {
            *normal = source * sign;
        }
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
            let fan = || outline_normal::<R>(row, [beside, &[]], index);
            *normal = (unit_normal(points[2] - points[0], R::across_crease(row, beside, index), fan) * sign).into();
        }
    }
}
