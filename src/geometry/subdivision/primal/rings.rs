//! The first phase: the ring of neighbours around a point refines without looking any farther.

use bevy::math::{Vec2, Vec3, Vec3A};

use super::{
    evaluation::space,
    network::{Network, SharpRing, Wedge},
    rules::{Rules, Weights},
    sharpness::PointRule,
};
use crate::geometry::subdivision::output::{Output, fan_normal, unit_normal};

/// A point and its neighbours at one level, counter-clockwise.
#[derive(Clone, Copy)]
pub(super) struct Neighbours<'a> {
    pub centre: Vec3A,
    pub spokes: &'a [Vec3A],
    /// The one after each spoke. Unused among triangles.
    pub diagonals: &'a [Vec3A],
}

impl Neighbours<'_> {
    /// How far a smooth rule moves the centre.
    #[inline(always)]
    pub(super) fn pull<R: Rules>(&self, weights: Weights<f32>) -> Vec3A {
        let sum = |points: &[Vec3A]| points.iter().fold(Vec3A::ZERO, |sum, &point| sum + (point - self.centre));
        let pull = sum(self.spokes) * weights.spoke;
        if R::HAS_DIAGONALS { pull + sum(self.diagonals) * weights.diagonal } else { pull }
    }

    /// The normal of the tangent plane that `tangents` make of the spokes from `first` on.
    #[inline(always)]
    pub(super) fn normal<R: Rules>(&self, tangents: &[Weights<Vec2>], first: usize, face_count: usize) -> Vec3A {
        let (mut along, mut across) = (Vec3A::ZERO, Vec3A::ZERO);
        for (index, weights) in (first..).zip(tangents) {
            let index = if index == self.spokes.len() { 0 } else { index };
            let spoke = self.spokes[index] - self.centre;
            along += spoke * weights.spoke.x;
            across += spoke * weights.spoke.y;
            if R::HAS_DIAGONALS {
                let diagonal = self.diagonals[index] - self.centre;
                along += diagonal * weights.diagonal.x;
                across += diagonal * weights.diagonal.y;
            }
        }
        unit_normal(along, across, || fan_normal(self.centre, self.outline::<R>(first, face_count)))
    }

    /// The mean normal of some faces, which at a corner have no tangent plane in common.
    fn corner_normal<R: Rules>(&self, first: usize, face_count: usize) -> Vec3A {
        // The sides of a single face do span its tangent plane, unless they are nearly in line.
        if face_count == 1 {
            let side = |spoke: usize| (self.spokes[spoke % self.spokes.len()] - self.centre).normalize_or_zero();
            let cross = side(first).cross(side(first + 1));
            if cross.length_squared() > 1e-4 {
                return cross.normalize();
            }
        }
        fan_normal(self.centre, self.outline::<R>(first, face_count))
    }

    fn outline<R: Rules>(&self, first: usize, face_count: usize) -> impl Iterator<Item = Vec3A> {
        let faces = (first..first + face_count).flat_map(|face| [self.spokes[face], self.diagonals[face]]);
        faces.step_by(1 + R::TAPER).chain([self.spokes[(first + face_count) % self.spokes.len()]])
    }
}

/// Refines rings and writes their vertices.
pub(super) struct RingPhase<'a> {
    pub network: &'a Network,
    pub values: &'a [Vec3],
    pub centroids: &'a [Vec3A],
}

impl RingPhase<'_> {
    /// `history` takes every slot of the ring at every level from 1 up, slot by slot.
    #[inline]
    pub(super) fn evaluate<R: Rules>(
        &self,
        ring: usize,
        history: &mut [Vec3A],
        scratch: &mut Vec<Vec3A>,
        output: Output,
    ) {
        let valence = self.network.ring_slots.get(ring).len() - 1;
        let sharp = self.network.rings[ring].sharp.as_ref();
        // Most rings are of one of these kinds, for which the loops unroll and the branches go.
        match (R::SIDES, valence, sharp) {
            (4, 4, None) => self.refine::<R>(ring, None, history, &mut [Vec3A::ZERO; 2 * 4], output),
            (4, 4, _) => self.refine::<R>(ring, sharp, history, &mut [Vec3A::ZERO; 2 * 4], output),
            (3, 6, None) => self.refine::<R>(ring, None, history, &mut [Vec3A::ZERO; 2 * 6], output),
            (_, _, None) => self.refine::<R>(ring, None, history, space(scratch, 2 * valence), output),
            _ => self.refine::<R>(ring, sharp, history, space(scratch, 2 * valence), output),
        }
    }

    #[inline(always)]
    fn refine<R: Rules>(
        &self,
        index: usize,
        sharp: Option<&SharpRing>,
        history: &mut [Vec3A],
        scratch: &mut [Vec3A],
        output: Output,
    ) {
        let (network, valence) = (self.network, scratch.len() / 2);
        let (spokes, diagonals) = scratch[..2 * valence].split_at_mut(valence);
        let (ring, levels) = (&network.rings[index], network.levels);
        let slots = &network.slots[network.ring_slots.get(index)][..=valence];
        let value = |value: u32| Vec3A::from(self.values[value as usize]);
        let mut centre = value(slots[0].value);
        for spoke in 0..valence {
            spokes[spoke] = value(slots[spoke + 1].value);
            if R::HAS_DIAGONALS {
                diagonals[spoke] = self.centroids[slots[spoke + 1].face as usize];
            }
        }
        let mut crease_tips = sharp.and_then(|sharp| sharp.crease_tips).map(|[a, b]| [value(a), value(b)]);
        let rule = |level: usize| Some(&network.point_rules[sharp?.first_rule as usize + level]);

        for level in 0..levels {
            if R::HAS_DIAGONALS && level > 0 {
                for spoke in 0..valence {
                    let next = spokes[if spoke + 1 == valence { 0 } else { spoke + 1 }];
                    diagonals[spoke] = ((centre + diagonals[spoke]) + (spokes[spoke] + next)) * 0.25;
                }
            }
            let neighbours = Neighbours { centre, spokes, diagonals };
            let pull = neighbours.pull::<R>(ring.weights.refine);
            let new_centre = moved(neighbours, pull, rule(level), crease_tips, 1.0 / 8.0);
            let shares = sharp.map(|sharp| &network.spoke_shares[sharp.first_share as usize + level * valence..]);
            refine_spokes::<R>(centre, spokes, diagonals, shares);
            crease_tips = crease_tips.map(|[a, b]| [(centre + a) * 0.5, (centre + b) * 0.5]);
            centre = new_centre;

            history[level] = centre;
            for spoke in 0..valence {
                history[(spoke + 1) * levels + level] = spokes[spoke];
            }
        }

        let neighbours = Neighbours { centre, spokes, diagonals };
        if network.limit {
            centre = moved(neighbours, neighbours.pull::<R>(ring.weights.limit), rule(levels), crease_tips, 1.0 / 6.0);
        }
        output.positions.fill(centre.into());
        let wedges = &network.wedges[network.ring_vertices.get(index)];
        if sharp.is_some() {
            self.write_normals::<R>(neighbours, wedges, output.normals);
        } else if let Some(wedge) = wedges.first().filter(|_| !output.normals.is_empty()) {
            let tangents = &network.tangents[wedge.tangents as usize][..valence];
            let shared = neighbours.normal::<R>(tangents, 0, valence);
            for (normal, wedge) in output.normals.iter_mut().zip(wedges) {
                *normal = if wedge.reversed { -shared } else { shared }.into();
            }
        }
    }

    fn write_normals<R: Rules>(&self, neighbours: Neighbours, wedges: &[Wedge], normals: &mut [Vec3]) {
        let (mut known_spoke, mut known) = (usize::MAX, Vec3A::ZERO);
        for (normal, wedge) in normals.iter_mut().zip(wedges) {
            let (first, face_count) = (wedge.first_spoke as usize, wedge.face_count as usize);
            if first != known_spoke {
                known_spoke = first;
                known = match self.network.tangents.get(wedge.tangents as usize) {
                    Some(tangents) => neighbours.normal::<R>(tangents, first, face_count),
                    None => neighbours.corner_normal::<R>(first, face_count),
                };
            }
            *normal = if wedge.reversed { -known } else { known }.into();
        }
    }
}

/// The centre after one step. The fans of one point agree on it to the bit, since none of them is
/// smooth and the sum over the crease is symmetric.
#[inline(always)]
fn moved(
    neighbours: Neighbours,
    smooth_pull: Vec3A,
    rule: Option<&PointRule>,
    crease_tips: Option<[Vec3A; 2]>,
    crease_weight: f32,
) -> Vec3A {
    let centre = neighbours.centre;
    let Some(rule) = rule else { return centre + smooth_pull };
    let mut moved = centre;
    if rule.crease > 0.0 {
        let spoke = |end: usize| neighbours.spokes[rule.crease_edges[end] as usize];
        let [a, b] = crease_tips.unwrap_or_else(|| [spoke(0), spoke(1)]);
        moved += ((a - centre) + (b - centre)) * (crease_weight * rule.crease);
    }
    if rule.smooth > 0.0 {
        moved += smooth_pull * rule.smooth;
    }
    moved
}

/// `diagonals` are already refined. `shares` are those of the crease rule.
#[inline(always)]
fn refine_spokes<R: Rules>(centre: Vec3A, spokes: &mut [Vec3A], diagonals: &[Vec3A], shares: Option<&[f32]>) {
    let last = spokes.len() - 1;
    let (first, mut previous, mut previous_diagonal) = (spokes[0], spokes[last], diagonals[last]);
    for index in 0..spokes.len() {
        let (spoke, next) = (spokes[index], if index == last { first } else { spokes[index + 1] });
        let smooth = R::refine_spoke(centre, [previous, spoke, next], [previous_diagonal, diagonals[index]]);
        spokes[index] = shares.map_or(smooth, |shares| blend(smooth, (centre + spoke) * 0.5, shares[index]));
        (previous, previous_diagonal) = (spoke, diagonals[index]);
    }
}

/// Exactly `sharp` where its share is 1.
#[inline(always)]
pub(super) fn blend(smooth: Vec3A, sharp: Vec3A, share: f32) -> Vec3A {
    if share == 1.0 { sharp } else { smooth + (sharp - smooth) * share }
}
