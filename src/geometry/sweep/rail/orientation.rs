//! Decides which way is up along a rail.
//!
//! A level frame depends on its tangent alone. Any other is *carried*: transported without twist
//! along a run of intervals, and then twisted evenly to meet the frames at the run's two ends.
//! Minimum twist makes the whole rail one run; fixed up makes a run of each steep stretch.

use std::{
    f64::consts::{PI, TAU},
    ops::Range,
};

use bevy::math::DVec3;

use super::{Carried, Node, Rail, RailChange};
use crate::geometry::{curve::FrameMode, in_order, runs};

/// The cosine of 15°. An interval turns by less than twice that, so none can hide a vertical tangent.
const STEEP_COSINE: f64 = 0.965_925_826_289_068;
/// Each separate change may walk the same long run, so more than this many are taken as one.
const MOST_SEPARATE_CHANGES: usize = 16;

#[derive(Clone, Copy, PartialEq)]
struct Interval {
    section: usize,
    node: usize,
}

impl Rail {
    /// Brings the frames up to date with the reshaped sections, and notes the others that changed.
    pub(super) fn reorient(&mut self, change: &mut RailChange) {
        let count = self.sections.len();
        let mut stretches: Vec<_> = runs(&change.reshaped).collect();
        if stretches.len() > MOST_SEPARATE_CHANGES || (self.mode != FrameMode::FixedUp && !stretches.is_empty()) {
            stretches.clear();
            stretches.push(0..count);
        }
        for stretch in stretches {
            self.orient(stretch, change);
        }
        for list in [&mut change.reshaped, &mut change.turned] {
            *list = in_order(std::mem::take(list));
        }
    }

    /// Orients every run that lies in or touches these sections.
    pub(super) fn orient(&mut self, sections: Range<usize>, change: &mut RailChange) {
        let mut intervals: Vec<Interval> = sections
            .flat_map(|section| (0..self.sections[section].nodes.len() - 1).map(move |node| Interval { section, node }))
            .collect();
        let (Some(&first), Some(&last)) = (intervals.first(), intervals.last()) else { return };
        intervals.splice(0..0, self.previous(first));
        intervals.extend(self.next(last));

        let mut in_run = false;
        for interval in intervals {
            if self.is_carried(interval) && !in_run {
                self.orient_run(self.run_through(interval), change);
            }
            in_run = self.is_carried(interval);
        }
    }

    fn run_through(&self, member: Interval) -> Vec<Interval> {
        let mut start = member;
        while let Some(previous) = self.previous(start).filter(|&previous| self.is_carried(previous)) {
            if previous == member {
                start = Interval { section: 0, node: 0 };
                break;
            }
            start = previous;
        }
        let next = |&interval: &Interval| self.next(interval).filter(|&next| next != start && self.is_carried(next));
        std::iter::successors(Some(start), next).collect()
    }

    fn orient_run(&mut self, run: Vec<Interval>, change: &mut RailChange) {
        let before = self.previous(run[0]).filter(|&interval| !self.is_carried(interval));
        let mut tangent = before.map_or(self.ends(run[0])[0], |interval| self.ends(interval)[1]).tangent.as_dvec3();
        let mut up = level_up(tangent, self.up);
        let mut length = 0.0;
        let mut starts = Vec::with_capacity(run.len());
        for &interval in &run {
            let ([start, end], span) = (self.ends(interval), self.span(interval.section));
            let tangents = [start.tangent.as_dvec3(), end.tangent.as_dvec3()];
            up = carry(up, [tangent, tangents[0]]);
            starts.push((up, length));
            up = transport(up, tangents, span.position(end.t) - span.position(start.t));
            (tangent, length) = (tangents[1], length + end.distance - start.distance);
        }

        // What comes after is level, or is the start of this very run, which is level too.
        let mismatch = self.next(run[run.len() - 1]).map_or(0.0, |after| {
            let onward = self.ends(after)[0].tangent.as_dvec3();
            let angle = signed_angle(carry(up, [tangent, onward]), level_up(onward, self.up), onward);
            // Over the vertical it is half a turn, whose direction rounding must not choose.
            if angle < 1e-3 - PI { angle + TAU } else { angle }
        });
        let is_free_to_turn = self.previous(run[0]).is_none();
        let (offset, rate) = if is_free_to_turn { (mismatch, 0.0) } else { (0.0, mismatch / length.max(1e-30)) };

        for (interval, (up, distance)) in run.into_iter().zip(starts) {
            let node = &mut self.sections[interval.section].nodes[interval.node];
            let up = turn(up, node.tangent.as_dvec3(), offset + rate * distance).as_vec3();
            let old = node.carried.replace(Carried { up, twist_rate: rate as f32 }).unwrap_or_default();
            if old.twist_rate != rate as f32 {
                change.reshaped.push(interval.section);
            } else if old.up != up {
                change.turned.push(interval.section);
            }
        }
    }

    fn ends(&self, interval: Interval) -> [&Node; 2] {
        let nodes = &self.sections[interval.section].nodes;
        [&nodes[interval.node], &nodes[interval.node + 1]]
    }

    fn is_carried(&self, interval: Interval) -> bool {
        self.ends(interval)[0].carried.is_some()
    }

    fn next(&self, Interval { section, node }: Interval) -> Option<Interval> {
        if node + 2 < self.sections[section].nodes.len() {
            return Some(Interval { section, node: node + 1 });
        }
        let section = (section + 1) % self.sections.len();
        (section > 0 || self.is_closed()).then_some(Interval { section, node: 0 })
    }

    fn previous(&self, Interval { section, node }: Interval) -> Option<Interval> {
        if node > 0 {
            return Some(Interval { section, node: node - 1 });
        }
        let section = section.checked_sub(1).or(self.is_closed().then(|| self.sections.len() - 1))?;
        Some(Interval { section, node: self.sections[section].nodes.len() - 2 })
    }
}

pub(super) fn is_steep(tangent: DVec3, up: DVec3) -> bool {
    tangent.dot(up).abs() > STEEP_COSINE
}

/// The direction across `tangent` that is nearest to `up`.
pub(super) fn level_up(tangent: DVec3, up: DVec3) -> DVec3 {
    let across = up.reject_from_normalized(tangent);
    if across.length_squared() > 1e-10 {
        return across.normalize();
    }
    // As if the tangent had pitched there from heading along -Z, or along -Y if Z is up.
    let behind = if up.z.abs() < 0.9 { DVec3::Z } else { DVec3::Y };
    (behind * tangent.dot(up).signum()).reject_from_normalized(tangent).normalize()
}

/// How fast a level frame turns about its tangent.
pub(super) fn level_twist_rate(tangent: DVec3, curvature: DVec3, up: DVec3) -> f64 {
    let right = tangent.cross(up);
    -curvature.dot(right) * tangent.dot(up) / right.length_squared().max(1e-10)
}

/// Takes `up` from one tangent to another by the least rotation.
pub(in super::super) fn carry(up: DVec3, tangents: [DVec3; 2]) -> DVec3 {
    transport(up, tangents, DVec3::ZERO)
}

/// Takes `up` along a short arc without twist, by double reflection (Wang et al. 2008).
pub(super) fn transport(up: DVec3, [from, to]: [DVec3; 2], chord: DVec3) -> DVec3 {
    let between = from + to;
    let mut carried = up;
    // Straight back the way it came, up stays as it was.
    if between.length_squared() > 1e-6 {
        let chord_is_sound = chord.dot(between) > 0.9 * (chord.length_squared() * between.length_squared()).sqrt();
        let reflect =
            |vector: DVec3, mirror: DVec3| vector - mirror * (2.0 * vector.dot(mirror) / mirror.length_squared());
        let mirror = if chord_is_sound { chord } else { between };
        carried = reflect(reflect(up, mirror), to - reflect(from, mirror));
    }
    carried.reject_from_normalized(to).try_normalize().unwrap_or_else(|| to.any_orthonormal_vector())
}

/// Turns a vector that lies across `axis` about it.
pub(super) fn turn(vector: DVec3, axis: DVec3, angle: f64) -> DVec3 {
    if angle == 0.0 {
        return vector;
    }
    let (sine, cosine) = angle.sin_cos();
    vector * cosine + axis.cross(vector) * sine
}

pub(in super::super) fn signed_angle(from: DVec3, to: DVec3, axis: DVec3) -> f64 {
    from.cross(to).dot(axis).atan2(from.dot(to))
}
