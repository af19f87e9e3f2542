//! The exact frames of one contour.

mod measure;
mod orientation;

use std::ops::Range;

use bevy::math::{DMat3, DQuat, DVec2, DVec3, Vec3, Vec4};
pub(super) use measure::measure;
pub(super) use orientation::{carry, signed_angle};
use orientation::{level_up, transport};

use super::{has_soft_corners, map_spans};
use crate::geometry::{
    BuildContext, Magnitude, ShapeError,
    curve::{Contour, CurveChange, FrameMode, Location, Span, SplineCurve, TrackedCurve},
    largest_coordinate,
};

/// A span no larger than this share of its coordinates is a repeated point, give or take rounding.
const POINT_SIZE: f64 = 4.0 * f32::EPSILON as f64;
/// So is one no larger than this, since rates per unit of its length would overflow an `f32`.
const SMALLEST_SPAN: f64 = 1e-30;

/// How the frames of a spline turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Framing {
    pub mode: FrameMode,
    pub up: Vec3,
}

/// A contour, measured and oriented. It follows edits by redoing only the spans that they reach.
pub(crate) struct Rail {
    tracked: TrackedCurve,
    mode: FrameMode,
    up: DVec3,
    pub(super) has_soft_corners: bool,
    /// The spans that have a length.
    sections: Vec<Section>,
}

struct Section {
    span: usize,
    /// At least two. The last only ends the interval before it.
    nodes: Box<[Node]>,
}

/// The start of an interval of a section.
#[derive(Clone, Copy)]
struct Node {
    t: f64,
    /// From the start of the section.
    distance: f64,
    tangent: Vec3,
    /// `None` where the frames are level.
    carried: Option<Carried>,
}

/// Frames that are transported from the start of their interval.
#[derive(Clone, Copy, Default, PartialEq)]
struct Carried {
    up: Vec3,
    /// Radians for each unit of distance.
    twist_rate: f32,
}

/// A place on a rail, with roll applied.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub position: DVec3,
    pub tangent: DVec3,
    pub up: DVec3,
    pub scale: f64,
    pub color: Vec4,
}

/// How a frame changes with distance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rates {
    /// Toward the frame's right and up.
    pub curvature: DVec2,
    /// About the tangent.
    pub twist: f64,
    pub scale: f64,
}

/// The sections that an edit reached, each list in order.
#[derive(Default)]
pub(super) struct RailChange {
    pub reshaped: Vec<usize>,
    /// These may have only turned, as a whole, about their tangents.
    pub turned: Vec<usize>,
}

impl Frame {
    pub(super) fn right(&self) -> DVec3 {
        self.tangent.cross(self.up)
    }

    /// Where a profile's +X and +Y go.
    pub(super) fn axes(&self) -> [DVec3; 2] {
        [self.right() * self.scale, self.up * self.scale]
    }

    /// Turns -Z into the tangent and +Y into up.
    pub(super) fn rotation(&self) -> DQuat {
        DQuat::from_mat3(&DMat3::from_cols(self.right(), self.up, -self.tangent))
    }
}

impl Rail {
    pub(crate) fn new(contour: &Contour, framing: Framing, context: &BuildContext) -> Result<Self, ShapeError> {
        let up = framing.up.as_dvec3().try_normalize();
        let up = up.ok_or_else(|| ShapeError::other(format!("up is {}, but must be a direction", framing.up)))?;
        let tracked = TrackedCurve::new(contour, &context.limits)?;
        let mut rail =
            Self { tracked, mode: framing.mode, up, has_soft_corners: has_soft_corners(contour), sections: Vec::new() };
        let curve = rail.curve();
        let spans: Vec<usize> = (0..curve.span_count()).filter(|&span| has_length(curve.span(span))).collect();
        Magnitude::SUMMED.require("a coordinate", rail.start().abs().max_element())?;
        rail.sections = map_spans(context, &spans, |span| rail.section(span))?;
        rail.orient(0..spans.len(), &mut RailChange::default());
        Ok(rail)
    }

    /// Follows an edit. After `None` or an error, the rail is of no more use.
    pub(super) fn update(
        &mut self,
        contour: &Contour,
        context: &BuildContext,
    ) -> Result<Option<RailChange>, ShapeError> {
        let CurveChange::Spans(changed) = self.tracked.update(contour, &context.limits)? else { return Ok(None) };
        let mut change = RailChange::default();
        for span in changed.into_iter().flatten() {
            match (self.section_of(span), has_length(self.curve().span(span))) {
                (Ok(section), true) => change.reshaped.push(section),
                (Err(_), false) if !self.is_empty() => {}
                _ => return Ok(None),
            }
        }
        let sections = map_spans(context, &change.reshaped, |section| self.section(self.sections[section].span))?;
        for (&index, section) in change.reshaped.iter().zip(sections) {
            self.sections[index] = section;
        }
        self.reorient(&mut change);
        Ok(Some(change))
    }

    pub(super) fn curve(&self) -> &SplineCurve {
        self.tracked.curve()
    }

    pub(super) fn start(&self) -> DVec3 {
        self.curve().span(0).start()
    }

    pub(super) fn is_closed(&self) -> bool {
        self.curve().is_closed()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.sections.is_empty()
    }

    pub(super) fn section_count(&self) -> usize {
        self.sections.len()
    }

    pub(super) fn span(&self, section: usize) -> Span<'_> {
        self.curve().span(self.sections[section].span)
    }

    pub(super) fn length(&self, section: usize) -> f64 {
        self.sections[section].nodes.last().map_or(0.0, |node| node.distance)
    }

    /// Parameters from 0 to 1, between which the section turns little.
    pub(super) fn marks(&self, section: usize) -> impl Iterator<Item = f64> {
        self.sections[section].nodes.iter().map(|node| node.t)
    }

    /// The parameter at a distance from the start of a section.
    pub(super) fn parameter_at(&self, section: usize, distance: f64) -> f64 {
        if distance <= 0.0 || distance >= self.length(section) {
            return if distance <= 0.0 { 0.0 } else { 1.0 };
        }
        let nodes = &self.sections[section].nodes;
        let next = nodes.partition_point(|node| node.distance <= distance);
        let (node, span) = (nodes[next - 1], self.span(section));
        bisect(node.t..nodes[next].t, |t| node.distance + span.length(node.t..t) < distance)
    }

    /// From the start of the section.
    pub(super) fn distance(&self, section: usize, t: f64) -> f64 {
        match self.interval_at(section, t) {
            [node, _] if t <= node.t => node.distance,
            [_, next] if t >= next.t => next.distance,
            [node, next] => (node.distance + self.span(section).length(node.t..t)).min(next.distance),
        }
    }

    pub(super) fn frame(&self, section: usize, t: f64) -> Frame {
        let (curve, span, [node, _]) = (self.curve(), self.span(section), self.interval_at(section, t));
        let location = Location { span: self.sections[section].span, t };
        let (position, tangent) = (span.position(t), measure::tangent(span, t));
        let mut angle = f64::from(curve.roll_at(location));
        let up = match node.carried {
            None => level_up(tangent, self.up),
            Some(Carried { up, twist_rate }) => {
                // Measuring would be most of the cost of a frame.
                if twist_rate != 0.0 {
                    angle += f64::from(twist_rate) * (self.distance(section, t) - node.distance);
                }
                transport(up.as_dvec3(), [node.tangent.as_dvec3(), tangent], position - span.position(node.t))
            }
        };
        let up = orientation::turn(up, tangent, angle);
        Frame { position, tangent, up, scale: curve.scale_at(location).into(), color: curve.color_at(location) }
    }

    /// Up at a parameter of the curve, before roll.
    pub(crate) fn unrolled_up(&self, parameter: f64) -> Option<Vec3> {
        let location = self.curve().locate(parameter);
        let (section, t) = match self.section_of(location.span) {
            Ok(section) => (section, location.t),
            Err(next) if next < self.sections.len() => (next, 0.0),
            Err(next) => (next.checked_sub(1)?, 1.0),
        };
        let frame = self.frame(section, t);
        let roll = self.curve().roll_at(Location { span: self.sections[section].span, t });
        Some(orientation::turn(frame.up, frame.tangent, -f64::from(roll)).as_vec3())
    }

    pub(super) fn rates(&self, section: usize, t: f64, frame: &Frame) -> Rates {
        let (curve, span) = (self.curve(), self.span(section));
        let curvature = span.curvature(t);
        let mut twist = match self.interval_at(section, t)[0].carried {
            Some(carried) => carried.twist_rate.into(),
            None => orientation::level_twist_rate(frame.tangent, curvature, self.up),
        };
        let mut scale = 0.0;
        if curve.has_rolls() || curve.has_scales() {
            // Wide enough a step that the rounding of `f32` values does not show.
            let [before, after] =
                [t - 0.005, t + 0.005].map(|t| Location { span: self.sections[section].span, t: t.clamp(0.0, 1.0) });
            let step = span.length(before.t..after.t).max(f64::from(f32::MIN_POSITIVE));
            twist += (f64::from(curve.roll_at(after)) - f64::from(curve.roll_at(before))) / step;
            scale = (f64::from(curve.scale_at(after)) - f64::from(curve.scale_at(before))) / step;
        }
        Rates { curvature: DVec2::new(curvature.dot(frame.right()), curvature.dot(frame.up)), twist, scale }
    }

    fn section_of(&self, span: usize) -> Result<usize, usize> {
        match self.sections.get(span) {
            Some(section) if section.span == span => Ok(span),
            _ => self.sections.binary_search_by_key(&span, |section| section.span),
        }
    }

    fn interval_at(&self, section: usize, t: f64) -> [&Node; 2] {
        let nodes = &self.sections[section].nodes;
        let index = nodes[1..nodes.len() - 1].partition_point(|node| node.t <= t);
        [&nodes[index], &nodes[index + 1]]
    }

    /// Measures a span and decides which of its intervals are level. It is yet to be oriented.
    fn section(&self, index: usize) -> Result<Section, ShapeError> {
        let span = self.curve().span(index);
        Magnitude::SUMMED.require("a coordinate", largest_coordinate(span.hull_bounds()))?;
        let is_carried = |tangent: DVec3| self.mode != FrameMode::FixedUp || orientation::is_steep(tangent, self.up);
        let node = |t: f64, distance: f64, tangent: DVec3, carried: bool| Node {
            t,
            distance,
            tangent: tangent.as_vec3(),
            carried: carried.then(Carried::default),
        };
        let marks = measure(span);
        let mut nodes = Vec::with_capacity(marks.len());
        for (index, mark) in marks.iter().enumerate() {
            let carried = is_carried(mark.tangent);
            nodes.push(node(mark.t, mark.distance, mark.tangent, carried));
            if let Some(next) = marks.get(index + 1).filter(|next| is_carried(next.tangent) != carried) {
                let t = bisect(mark.t..next.t, |t| is_carried(measure::tangent(span, t)) == carried);
                let distance = (mark.distance + span.length(mark.t..t)).min(next.distance);
                nodes.push(node(t, distance, measure::tangent(span, t), !carried));
            }
        }
        Ok(Section { span: index, nodes: nodes.into() })
    }
}

fn has_length(span: Span) -> bool {
    let [low, high] = span.hull_bounds();
    (high - low).max_element() > (POINT_SIZE * largest_coordinate([low, high])).max(SMALLEST_SPAN)
}

/// Where in `range` a test that holds at its start stops holding.
fn bisect(mut range: Range<f64>, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..32 {
        let middle = range.start.midpoint(range.end);
        *(if holds(middle) { &mut range.start } else { &mut range.end }) = middle;
    }
    range.start.midpoint(range.end)
}
