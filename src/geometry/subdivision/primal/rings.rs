//! The first phase: the ring of neighbours around a point refines without looking any farther.

use std::{marker::PhantomData, ops::Range};

use bevy::math::{Vec3, Vec3A};
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::{
    batch::{Batch, Job, Phase},
    neighbours::Neighbours,
    network::{Network, RingKind, Starts},
    rules::{Rules, blend},
    sharpness::PointRule,
    writer::Run,
};
use crate::geometry::{Vec3x8, map_lanes};

/// Refines rings and writes their vertices. It keeps every slot at every level from 1 up, slot by slot.
pub(super) struct RingPhase<'a, R> {
    pub network: &'a Network,
    pub values: &'a [Vec3],
    pub centroids: &'a [Vec3A],
    pub scheme: PhantomData<R>,
}

impl<R: Rules> Phase for RingPhase<'_, R> {
    fn points_each(&self) -> usize {
        8 * (self.network.levels + 1)
    }

    fn kind_count(&self) -> usize {
        self.network.ring_kinds.len()
    }

    fn kind(&self, ring: usize) -> usize {
        self.network.rings[ring] as usize
    }

    fn vertices(&self) -> &Starts {
        &self.network.ring_vertices
    }

    fn kept(&self, ring: usize) -> Range<usize> {
        let slots = self.network.ring_slots.get(ring);
        slots.start * self.network.levels..slots.end * self.network.levels
    }

    fn evaluate<S: Simd>(&self, simd: S, batch: &Batch, job: &mut Job<S>) {
        refine(simd, self, batch, job);
    }
}

#[simd]
fn refine<S: Simd, R: Rules>(simd: S, phase: &RingPhase<R>, batch: &Batch, job: &mut Job<S>) {
    let RingPhase { network, values, centroids, .. } = *phase;
    let kind = network.ring_kind(batch.lanes[0]);
    let (valence, levels) = (kind.valence, network.levels);
    let (spokes, rest) = job.scratch.space(simd, 2 * valence + (1 + valence) * levels).split_at_mut(valence);
    let (diagonals, history) = rest.split_at_mut(valence);

    let first_slots = map_lanes(&batch.lanes, |ring| network.ring_slots.get(ring).start);
    let slot = |lane: usize, slot: usize| network.slots[first_slots[lane] + slot];
    let value = |index: usize| move |lane: usize| Vec3A::from(values[slot(lane, index).value as usize]);
    let mut centre = Vec3x8::gather(simd, value(0));
    for spoke in 0..valence {
        spokes[spoke] = Vec3x8::gather(simd, value(1 + spoke));
        if R::HAS_DIAGONALS {
            diagonals[spoke] = Vec3x8::gather(simd, |lane| centroids[slot(lane, 1 + spoke).face as usize]);
        }
    }
    let mut crease_tips = None;
    if kind.has_crease_tips {
        crease_tips = Some([Vec3x8::gather(simd, value(1 + valence)), Vec3x8::gather(simd, value(2 + valence))]);
    }

    for level in 0..levels {
        if R::HAS_DIAGONALS && level > 0 {
            for spoke in 0..valence {
                let next = spokes[if spoke + 1 == valence { 0 } else { spoke + 1 }];
                diagonals[spoke] = ((centre + diagonals[spoke]) + (spokes[spoke] + next)) * 0.25;
            }
        }
        let neighbours = Neighbours { centre, spokes, diagonals };
        let pull = neighbours.pull::<R>(kind.weights.refine);
        let new_centre = moved(&neighbours, pull, kind.rules.get(level), &crease_tips, 1.0 / 8.0);
        refine_spokes::<S, R>(centre, spokes, diagonals, kind.spoke_shares.get(level * valence..).unwrap_or_default());
        for tip in crease_tips.iter_mut().flatten() {
            *tip = (centre + *tip) * 0.5;
        }
        centre = new_centre;

        history[level] = centre;
        for spoke in 0..valence {
            history[(spoke + 1) * levels + level] = spokes[spoke];
        }
    }
    job.kept.store(map_lanes(&first_slots, |slot| slot * levels), history);

    let neighbours = Neighbours { centre, spokes, diagonals };
    if network.limit {
        let pull = neighbours.pull::<R>(kind.weights.limit);
        centre = moved(&neighbours, pull, kind.rules.get(levels), &crease_tips, 1.0 / 6.0);
    }
    job.writer.begin(map_lanes(&batch.lanes, |ring| network.ring_vertices.get(ring).start));
    let run = job.writer.next(kind.wedges.len());
    run.positions.fill(centre);
    write_normals::<S, R>(&neighbours, kind, network, run);
}

#[inline(always)]
fn write_normals<S: Simd, R: Rules>(neighbours: &Neighbours<S>, kind: &RingKind, network: &Network, run: Run<S>) {
    let (mut known_spoke, mut known) = (usize::MAX, neighbours.centre);
    for (normal, wedge) in run.normals.iter_mut().zip(&kind.wedges) {
        let (first, face_count) = (wedge.first_spoke as usize, wedge.face_count as usize);
        if first != known_spoke {
            known_spoke = first;
            known = match network.tangents.get(wedge.tangents as usize) {
                Some(tangents) => neighbours.normal::<R>(tangents, first, face_count),
                None => neighbours.corner_normal::<R>(first, face_count),
            };
        }
        *normal = known * if wedge.reversed { -1.0 } else { 1.0 };
    }
}

/// The centre after one step. The fans of one point agree on it to the bit, since none of them is
/// smooth and the sum over the crease is symmetric.
#[inline(always)]
fn moved<S: Simd>(
    neighbours: &Neighbours<S>,
    smooth_pull: Vec3x8<S>,
    rule: Option<&PointRule>,
    crease_tips: &Option<[Vec3x8<S>; 2]>,
    crease_weight: f32,
) -> Vec3x8<S> {
    let centre = neighbours.centre;
    let Some(rule) = rule else { return centre + smooth_pull };
    let mut moved = centre;
    if rule.crease > 0.0 {
        let [a, b] = match crease_tips {
            Some(tips) => tips.each_ref(),
            None => rule.crease_edges.map(|spoke| &neighbours.spokes[spoke as usize]),
        };
        moved = moved + ((*a - centre) + (*b - centre)) * (crease_weight * rule.crease);
    }
    if rule.smooth > 0.0 {
        moved = moved + smooth_pull * rule.smooth;
    }
    moved
}

/// `diagonals` are already refined. `shares` are those of the crease rule, and empty in a smooth ring.
#[inline(always)]
fn refine_spokes<S: Simd, R: Rules>(
    centre: Vec3x8<S>,
    spokes: &mut [Vec3x8<S>],
    diagonals: &[Vec3x8<S>],
    shares: &[f32],
) {
    let last = spokes.len() - 1;
    let (first, mut previous, mut previous_index) = (spokes[0], spokes[last], last);
    for index in 0..spokes.len() {
        let (spoke, next) = (spokes[index], if index == last { first } else { spokes[index + 1] });
        let smooth = R::refine_spoke(centre, [previous, spoke, next], [diagonals[previous_index], diagonals[index]]);
        spokes[index] = match shares.get(index) {
            Some(&share) => blend(smooth, (centre + spoke) * 0.5, share),
            None => smooth,
        };
        (previous, previous_index) = (spoke, index);
    }
}
