//! Where along a section the rings go.

use std::ops::Range;

use bevy::math::DVec3;

use crate::geometry::sweep::rail::{Frame, Rail};

/// Rings are planned for this share of the tolerance, which leaves room for points to move.
const PLANNED_SHARE: f64 = 0.65;
/// A band passes at this share, since its worst point may lie between those that are tried.
const PASSING_SHARE: f64 = 0.9;
/// Colours stay this near to the spline's, in each channel.
const COLOR_TOLERANCE: f64 = 1.0 / 64.0;
/// `f32` vertices can follow no tolerance below this share of a section's length.
const FINEST_SHARE: f64 = 2e-7;

/// The place of a ring in its section.
#[derive(Clone, Copy, Debug)]
pub(super) struct Station {
    pub t: f64,
    pub distance: f64,
}

/// What the bands between rings must meet.
#[derive(Clone, Copy)]
pub(super) struct Spacing {
    /// Even steps along each section, in the place of the tolerance.
    pub steps: Option<u32>,
    pub tolerance: f64,
    /// Of the profile.
    pub reach: f64,
    pub longest_edge: f64,
}

/// How many bands a stretch of one section needs, and where.
pub(super) struct Demand<'a> {
    spacing: Spacing,
    rail: &'a Rail,
    section: usize,
    /// Parameters, each with the number of bands that is needed up to it.
    totals: Vec<(f64, f64)>,
}

/// How far a band strays from the true surface, as shares of the tolerance.
struct Straying {
    /// Falls with the square of the band's length.
    bend: f64,
    /// Falls in proportion to it.
    twist: f64,
}

impl Spacing {
    pub(super) fn demand<'a>(self, rail: &'a Rail, section: usize, part: Range<f64>) -> Demand<'a> {
        let spacing = Self { tolerance: self.tolerance.max(FINEST_SHARE * rail.length(section)), ..self };
        let mut demand = Demand { spacing, rail, section, totals: vec![(part.start, 0.0)] };
        if let Some(steps) = self.steps {
            demand.totals.push((part.end, f64::from(steps) * (part.end - part.start)));
            return demand;
        }
        let (mut start, mut total) = (demand.ring(part.start), 0.0);
        for t in rail.marks(section).filter(|&t| t > part.start && t < part.end).chain([part.end]) {
            let end = demand.ring(t);
            let Straying { bend, twist } = demand.straying(&start, &end);
            // The n for which bend / n² + twist / n is the planned share.
            total += (twist + (twist * twist + 4.0 * bend * PLANNED_SHARE).sqrt()) / (2.0 * PLANNED_SHARE);
            demand.totals.push((t, total));
            start = end;
        }
        demand
    }
}

type Ring = (f64, Frame);

impl Demand<'_> {
    /// The bands to plan for.
    pub(super) fn bands(&self) -> u64 {
        (self.total().ceil() as u64).max(1)
    }

    /// About the fewest bands that can pass.
    pub(super) fn fewest_bands(&self) -> u64 {
        if self.spacing.steps.is_some() { self.bands() } else { ((self.total() * 0.87).ceil() as u64).max(1) }
    }

    fn total(&self) -> f64 {
        self.totals[self.totals.len() - 1].1
    }

    /// The ends of this many bands of about equal error, and of more wherever those do not pass.
    pub(super) fn stations(&self, bands: usize) -> Vec<Station> {
        let mut start = self.ring(self.totals[0].0);
        let mut stations = Vec::with_capacity(bands + 1);
        stations.push(self.station(start.0));
        // At a cusp no number of rings is enough.
        let mut halvings_left = 2 * bands + 32;
        for band in 1..=bands {
            let end = self.ring(self.parameter_at(band as f64 / bands as f64));
            self.add_band(&start, &end, &mut halvings_left, &mut stations);
            start = end;
        }
        stations
    }

    /// The parameter before which this share of the bands is needed.
    fn parameter_at(&self, share: f64) -> f64 {
        let (start, end) = (self.totals[0].0, self.totals[self.totals.len() - 1].0);
        if share >= 1.0 {
            return end;
        }
        if self.total() < 0.01 {
            return start + (end - start) * share;
        }
        let wanted = share * self.total();
        let next = self.totals.partition_point(|&(_, total)| total <= wanted);
        let [(t, total), (next_t, next_total)] = [self.totals[next - 1], self.totals[next]];
        t + (next_t - t) * (wanted - total) / (next_total - total)
    }

    fn add_band(&self, start: &Ring, end: &Ring, halvings_left: &mut usize, stations: &mut Vec<Station>) {
        let may_halve = self.spacing.steps.is_none() && *halvings_left > 0 && end.0 - start.0 > 1e-7;
        if may_halve && !self.passes(start, end) {
            *halvings_left -= 1;
            let middle = self.ring(start.0.midpoint(end.0));
            self.add_band(start, &middle, halvings_left, stations);
            self.add_band(&middle, end, halvings_left, stations);
        } else {
            stations.push(self.station(end.0));
        }
    }

    fn passes(&self, start: &Ring, end: &Ring) -> bool {
        let Straying { bend, twist } = self.straying(start, end);
        bend + twist <= PASSING_SHARE
    }

    fn straying(&self, (start_t, start): &Ring, (end_t, end): &Ring) -> Straying {
        let Spacing { tolerance, reach, longest_edge, .. } = self.spacing;
        let (first, last, chord) = (start.axes(), end.axes(), end.position - start.position);
        let (mut of_surface, mut of_color, mut twist, mut previous) = (0.0_f64, 0.0_f32, 0.0, *start);
        for step in [0.25, 0.5, 0.75] {
            let frame = self.rail.frame(self.section, start_t + (end_t - start_t) * step);
            let offset = frame.position - start.position;
            let share =
                if chord == DVec3::ZERO { step } else { (offset.dot(chord) / chord.length_squared()).clamp(0.0, 1.0) };
            let mut distance = offset.distance(chord * share);
            if reach > 0.0 {
                let [right, up] = frame.axes();
                distance +=
                    reach * longest_blend(right - first[0].lerp(last[0], share), up - first[1].lerp(last[1], share));
                twist += twist_between(&std::mem::replace(&mut previous, frame), &frame);
            }
            of_surface = of_surface.max(distance);
            of_color = of_color.max((frame.color - start.color.lerp(end.color, share as f32)).abs().max_element());
        }
        twist += twist_between(&previous, end);
        // The diagonal of a twisted quad leaves the surface by a quarter of its width times the angle.
        let width = longest_edge * start.scale.abs().max(end.scale.abs());
        Straying {
            bend: (of_surface / tolerance).max(f64::from(of_color.min(1.0)) / COLOR_TOLERANCE),
            twist: width * twist / 4.0 / tolerance,
        }
    }

    fn ring(&self, t: f64) -> Ring {
        (t, self.rail.frame(self.section, t))
    }

    fn station(&self, t: f64) -> Station {
        Station { t, distance: self.rail.distance(self.section, t) }
    }
}

/// The greatest length of `x a + y b` where x² + y² = 1.
fn longest_blend(a: DVec3, b: DVec3) -> f64 {
    let (aa, bb, ab) = (a.length_squared(), b.length_squared(), a.dot(b));
    (aa.midpoint(bb) + ((aa - bb).powi(2) / 4.0 + ab * ab).sqrt()).sqrt()
}

/// About the angle by which a frame turns about its tangent on the way to a near one.
fn twist_between(from: &Frame, to: &Frame) -> f64 {
    let (right, next_right) = (from.right(), to.right());
    let sine = (to.up.dot(right) - from.up.dot(next_right)).abs();
    let cosine = to.up.dot(from.up) + next_right.dot(right);
    // The tangent of an angle is a little more than the angle, and much cheaper.
    if sine < 0.1 * cosine { sine / cosine } else { sine.atan2(cosine) }
}
