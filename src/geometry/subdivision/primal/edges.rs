//! The second phase: an edge and the row of points on either side of it refine as a strip, whose
//! ends the rings supply.

use std::{marker::PhantomData, ops::Range};

use bevy::math::{Vec3, Vec3A};
use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;

use super::{
    batch::{Batch, Job, Phase},
    lattice::{outline_normal, write_row},
    network::{Network, Starts},
    rules::{Rows, Rules, blend, refine_curve},
    sharpness::{Blend, Profile},
    writer::{Run, unit_normals},
};
use crate::geometry::{LANES, Vec3x8, map_lanes};

/// Where a level's points lie in the track of an edge, which holds every level from 1 up.
#[inline(always)]
pub(super) fn track_level(level: usize) -> Range<usize> {
    let start = (1 << level) + level - 3;
    start..start + (1 << level) + 1
}

/// Refines edges and writes their inner vertices. It keeps their tracks.
pub(super) struct EdgePhase<'a, R> {
    pub network: &'a Network,
    pub profiles: &'a [Profile],
    pub centroids: &'a [Vec3A],
    pub ring_history: &'a [Vec3],
    pub scheme: PhantomData<R>,
}

impl<R: Rules> Phase for EdgePhase<'_, R> {
    fn points_each(&self) -> usize {
        3 * self.network.segments()
    }

    fn kind_count(&self) -> usize {
        self.network.edge_kinds.len()
    }

    fn kind(&self, edge: usize) -> usize {
        self.network.edges[edge].kind as usize
    }

    fn vertices(&self) -> &Starts {
        &self.network.edge_vertices
    }

    fn kept(&self, edge: usize) -> Range<usize> {
        let length = track_level(self.network.levels).end;
        edge * length..(edge + 1) * length
    }

    fn evaluate<S: Simd>(&self, simd: S, batch: &Batch, job: &mut Job<S>) {
        refine(simd, self, batch, job);
    }
}

#[simd]
fn refine<S: Simd, R: Rules>(simd: S, phase: &EdgePhase<R>, batch: &Batch, job: &mut Job<S>) {
    let (network, levels) = (phase.network, phase.network.levels);
    let (edges, kind) = (map_lanes(&batch.lanes, |edge| &network.edges[edge]), network.edge_kind(batch.lanes[0]));
    let blends = &phase.profiles[kind.profile as usize].blends;
    // The rows beside the edge are laid out like its track. The first side lies above it.
    let length = track_level(levels).end;
    let (track, rest) = job.scratch.space(simd, 4 * length).split_at_mut(length);
    let (smooth, beside) = rest.split_at_mut(length);

    phase.fill_ends(map_lanes(&edges, |edge| edge.ends), 0, track);
    track[1] = Vec3x8::gather(simd, |lane| phase.ring_history[edges[lane].spoke as usize * levels].into());
    for (side, rows) in beside.chunks_exact_mut(length).take(kind.side_count).enumerate() {
        phase.fill_ends(map_lanes(&edges, |edge| edge.sides[side].slots), R::TAPER, rows);
        if R::HAS_DIAGONALS {
            rows[1] = Vec3x8::gather(simd, |lane| phase.centroids[edges[lane].sides[side].face as usize]);
        }
    }

    for (level, rule) in (1..levels).zip(&blends[1..]) {
        let (row, new) = two_levels(track, level, 0);
        refine_edge::<S, R>(strip::<S, R>(row, beside, level), rule, new, smooth);
        for rows in beside.chunks_exact_mut(length).take(kind.side_count) {
            let (old, new) = two_levels(rows, level, R::TAPER);
            R::refine_between(row, old, new);
        }
    }
    job.kept.store(map_lanes(&batch.lanes, |edge| edge * length), track);

    let (rows, rule) = (strip::<S, R>(&track[track_level(levels)], beside, levels), &blends[levels]);
    job.writer.begin(map_lanes(&batch.lanes, |edge| network.edge_vertices.get(edge).start));
    let (run_length, run_count) = (network.segments() - 1, kind.writers().count());
    let mut runs = job.writer.next(run_count * run_length);
    if run_count > 0 && !matches!(rule, Blend::Sharp) {
        write_row::<S, R>(rows, network.limit, &mut runs.part(0..run_length));
        if run_count == 2 {
            runs.repeat();
        }
    }
    for (index, side) in kind.writers().enumerate() {
        let run = runs.part(index * run_length..(index + 1) * run_length);
        let signs =
            f32x8::load_array(simd, map_lanes(&edges, |edge| if edge.sides[side].forward { 1.0 } else { -1.0 }));
        if !matches!(rule, Blend::Sharp) {
            // A face above the edge faces its way if it runs forward, and one below if it runs backward.
            let signs = if side == 0 { signs } else { -signs };
            for normal in &mut *run.normals {
                *normal = *normal * signs;
            }
        }
        if !matches!(rule, Blend::Smooth) {
            write_crease::<S, R>([rows.row, [rows.above, rows.below][side]], rule, network.limit, signs, run);
        }
    }
}

impl<R> EdgePhase<'_, R> {
    /// Sets both ends of a track's rows, each `taper` short, to the history of these slots.
    #[inline(always)]
    fn fill_ends<S: Simd>(&self, slots: [[u32; 2]; LANES], taper: usize, track: &mut [Vec3x8<S>]) {
        let (levels, simd) = (self.network.levels, track[0].x.simd);
        for end in 0..2 {
            for passed in (0..levels).step_by(4) {
                let starts = map_lanes(&slots, |slots| slots[end] as usize * levels + passed);
                for (index, point) in Vec3x8::read_four(simd, self.ring_history, &starts).into_iter().enumerate() {
                    let level = passed + index + 1;
                    if level <= levels {
                        track[track_level(level).start + end * ((1 << level) - taper)] = point;
                    }
                }
            }
        }
    }
}

/// An edge at one level, between the rows of its two sides.
#[inline(always)]
fn strip<'a, S: Simd, R: Rules>(row: &'a [Vec3x8<S>], beside: &'a [Vec3x8<S>], level: usize) -> Rows<'a, S> {
    let (above, below) = beside.split_at(beside.len() / 2);
    let places = track_level(level).start..track_level(level).end - R::TAPER;
    Rows { below: &below[places.clone()], row, above: &above[places] }
}

/// A level of a track, and the inner points of the next. Both are `taper` short.
#[inline(always)]
fn two_levels<T>(track: &mut [T], level: usize, taper: usize) -> (&[T], &mut [T]) {
    let (old, new) = track[track_level(level).start..track_level(level + 1).end].split_at_mut((1 << level) + 1);
    (&old[..old.len() - taper], &mut new[1..(2 << level) - taper])
}

#[inline(always)]
fn refine_edge<S: Simd, R: Rules>(rows: Rows<S>, rule: &Blend, inner: &mut [Vec3x8<S>], smooth: &mut [Vec3x8<S>]) {
    if let Blend::Smooth = rule {
        return R::refine_row(rows, inner);
    }
    refine_curve(|index| rows.row[index], inner);
    if let Blend::Mixed(shares) = rule {
        R::refine_row(rows, &mut smooth[..inner.len()]);
        for ((point, &smooth), &share) in inner.iter_mut().zip(&*smooth).zip(shares) {
            *point = blend(smooth, *point, share);
        }
    }
}

/// Writes those inner points that end up on a crease.
#[inline(always)]
fn write_crease<S: Simd, R: Rules>(
    [row, beside]: [&[Vec3x8<S>]; 2],
    rule: &Blend,
    limit: bool,
    signs: f32x8<S>,
    run: Run<S>,
) {
    for (index, (points, position)) in row.windows(3).zip(run.positions).enumerate() {
        if matches!(rule, Blend::Mixed(shares) if shares[index] == 0.0) {
            continue;
        }
        let pull = ((points[0] - points[1]) + (points[2] - points[1])) * (1.0 / 6.0);
        *position = if limit { points[1] + pull } else { points[1] };
        if let Some(normal) = run.normals.get_mut(index) {
            let fan = move |lane: usize| outline_normal::<S, R>(Rows { below: &[], row, above: beside }, index, lane);
            *normal = unit_normals(points[2] - points[0], R::across_crease(row, beside, index), fan) * signs;
        }
    }
}
