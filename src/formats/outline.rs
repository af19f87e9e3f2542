//! Contours from the pen strokes in which drawings and fonts hold their outlines.

use bevy::prelude::*;

use crate::geometry::{
    HandleMode,
    curve::{Contour, SplineKind},
};

/// A line or a cubic, from wherever the one before it ended.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Segment {
    /// A line has none.
    handles: Option<[Vec2; 2]>,
    end: Vec2,
}

/// A run of segments without a gap.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Outline {
    start: Vec2,
    segments: Vec<Segment>,
}

impl Outline {
    pub(super) fn ends(&self) -> [Vec2; 2] {
        [self.start, self.segments.last().map_or(self.start, |segment| segment.end)]
    }

    /// The anchors and the handles.
    pub(super) fn points(&self) -> impl Iterator<Item = Vec2> + '_ {
        let later = self.segments.iter().flat_map(|segment| segment.handles.into_iter().flatten().chain([segment.end]));
        [self.start].into_iter().chain(later)
    }

    /// A polyline if it is all lines, and else a cubic Bézier whose lines stay straight when edited.
    pub(super) fn to_contour(&self, closed: bool) -> Contour {
        let mut segments = self.segments.clone();
        if closed {
            let [start, end] = self.ends();
            // Relative coordinates miss the start by their rounding, which would leave a tiny span.
            let reach = self.points().map(|point| point.distance(start)).fold(0.0, f32::max);
            match segments.last_mut().filter(|_| start.distance(end) <= reach * 1e-4) {
                Some(last) => last.end = start,
                None => segments.push(Segment { handles: None, end: start }),
            }
        }
        let is_polyline = segments.iter().all(|segment| segment.handles.is_none());
        let mut points = vec![self.start];
        for Segment { handles, end } in segments.iter().copied() {
            let start = points[points.len() - 1];
            if !is_polyline {
                points.extend(handles.unwrap_or([start.lerp(end, 1.0 / 3.0), start.lerp(end, 2.0 / 3.0)]));
            }
            points.push(end);
        }
        points.truncate(points.len() - usize::from(closed));

        let kind = if is_polyline { SplineKind::Polyline } else { SplineKind::CUBIC_BEZIER };
        let mut contour = Contour { closed, ..Contour::new(kind, points.iter().map(|point| point.extend(0.0))) };
        if !is_polyline {
            let is_line = |anchor: Option<usize>| {
                anchor.and_then(|anchor| segments.get(anchor)).is_none_or(|next| next.handles.is_none())
            };
            let mode = |anchor| {
                let is_between_lines = is_line(contour.neighbor(anchor, -1)) && is_line(Some(anchor));
                if is_between_lines { HandleMode::Straight } else { HandleMode::Free }
            };
            contour.handle_modes = (0..contour.anchor_count()).map(mode).collect();
            contour.align_smooth_handles();
        }
        contour
    }
}

#[cfg(feature = "svg")]
impl Outline {
    pub(super) fn reversed(&self) -> Self {
        let starts: Vec<Vec2> =
            [self.start].into_iter().chain(self.segments.iter().map(|segment| segment.end)).collect();
        let backward =
            |(segment, end): (&Segment, Vec2)| Segment { handles: segment.handles.map(|[a, b]| [b, a]), end };
        Self { start: self.ends()[1], segments: self.segments.iter().zip(starts).map(backward).rev().collect() }
    }

    /// Carries on with an outline that starts about where this one ends.
    pub(super) fn append(&mut self, other: &Self) {
        self.segments.extend(&other.segments);
    }

    /// Moves the end, which is near the start, on to it.
    pub(super) fn close_gap(&mut self) {
        if let Some(last) = self.segments.last_mut() {
            last.end = self.start;
        }
    }
}

/// Gathers outlines, leaving out all that has no length.
#[derive(Default)]
pub(super) struct Pen {
    finished: Vec<Outline>,
    current: Outline,
}

impl Pen {
    pub(super) fn move_to(&mut self, start: Vec2) {
        let ended = std::mem::replace(&mut self.current, Outline { start, segments: Vec::new() });
        if !ended.segments.is_empty() {
            self.finished.push(ended);
        }
    }

    pub(super) fn line_to(&mut self, end: Vec2) {
        if end != self.position() {
            self.current.segments.push(Segment { handles: None, end });
        }
    }

    pub(super) fn quadratic_to(&mut self, handle: Vec2, end: Vec2) {
        self.cubic_to([self.position(), end].map(|anchor| anchor + (handle - anchor) * (2.0 / 3.0)), end);
    }

    pub(super) fn cubic_to(&mut self, handles: [Vec2; 2], end: Vec2) {
        if handles != [end; 2] || end != self.position() {
            self.current.segments.push(Segment { handles: Some(handles), end });
        }
    }

    pub(super) fn close(&mut self) {
        let start = self.current.start;
        // A gap of a few roundings is left for `to_contour` to shut.
        if !self.position().abs_diff_eq(start, start.abs().max_element() * 4.0 * f32::EPSILON) {
            self.line_to(start);
        }
        self.move_to(start);
    }

    pub(super) fn finish(mut self) -> Vec<Outline> {
        self.move_to(Vec2::ZERO);
        self.finished
    }

    fn position(&self) -> Vec2 {
        self.current.ends()[1]
    }
}
