//! Traces the curves on which a function of the plane is zero: marching squares, then cubic Béziers.

use std::collections::BTreeMap;

use bevy::math::{Rect, UVec2, Vec2};

use super::{ray::bisect, require_position};
use crate::geometry::{ShapeError, require_length, require_positive};

/// The cells along each side of the area.
const CELLS: u32 = 384;

/// How often the way between two neighbouring crossings may be halved.
const HALVINGS: u32 = 10;

/// One connected curve, with the inside on its left.
pub(crate) struct Branch {
    /// Cubic Bézier spans end to end. A closed branch ends where it starts.
    pub points: Vec<Vec2>,
    pub is_closed: bool,
}

/// An edge of the grid by its ends: the one that is inside, then the other.
type Edge = [[u32; 2]; 2];

struct Tracer<F> {
    function: F,
    area: Rect,
    tolerance: f32,
}

pub(crate) fn trace(function: impl Fn(Vec2) -> f32, area: Rect, tolerance: f32) -> Result<Vec<Branch>, ShapeError> {
    require_position("a corner of the area", area.min.extend(0.0))?;
    require_position("a corner of the area", area.max.extend(0.0))?;
    require_length("the shorter side of the area", area.size().min_element())?;
    require_positive("the tolerance", tolerance)?;
    let rounding = 8.0 * f32::EPSILON * area.min.abs().max(area.max.abs()).max_element();
    let tracer = Tracer { function, area, tolerance: tolerance.max(rounding) };

    let mut next = tracer.segments();
    let mut starts = next.clone();
    for end in next.values() {
        starts.remove(end);
    }
    // Open branches first, from the border of the area; what is left is loops.
    let mut starts = starts.into_keys();
    let mut branches = Vec::new();
    while let Some(start) = starts.next().or_else(|| next.keys().next().copied()) {
        let edges: Vec<Edge> = std::iter::successors(Some(start), |edge| next.remove(edge)).collect();
        let mut crossings: Vec<Vec2> =
            edges.iter().map(|edge| tracer.crossing(edge.map(|end| tracer.corner(end)))).collect();
        let is_closed = edges.last() == Some(&start);
        let end = crossings[crossings.len() - 1];
        crossings.dedup_by(|later, earlier| later.distance(*earlier) <= rounding);
        if let [_, .., last] = &mut *crossings {
            *last = end;
            let mut points = vec![crossings[0]];
            tracer.fit(&crossings, HALVINGS, &mut points);
            branches.push(Branch { points, is_closed });
        }
    }
    Ok(branches)
}

impl<F: Fn(Vec2) -> f32> Tracer<F> {
    fn is_inside(&self, point: Vec2) -> bool {
        (self.function)(point) < 0.0
    }

    fn corner(&self, index: [u32; 2]) -> Vec2 {
        let share = UVec2::from(index).as_vec2() / CELLS as f32;
        self.area.min * (1.0 - share) + self.area.max * share
    }

    /// For each edge by which a curve enters a cell, the edge by which it leaves.
    fn segments(&self) -> BTreeMap<Edge, Edge> {
        let row = |y| (0..=CELLS).map(|x| self.is_inside(self.corner([x, y]))).collect::<Vec<bool>>();
        let mut segments = BTreeMap::new();
        let mut below = row(0);
        for y in 0..CELLS {
            let above = row(y + 1);
            for (x, (low, high)) in (0..).zip(below.windows(2).zip(above.windows(2))) {
                let inside = [low[0], low[1], high[1], high[0]];
                if inside == [low[0]; 4] {
                    continue;
                }
                let corners = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]];
                let goes = |side: usize, inward: bool| inside[side] != inward && inside[(side + 1) % 4] == inward;
                // Where two curves cross one cell, its middle says whether the inside corners are joined.
                let is_joined = self.is_inside(self.corner(corners[0]).midpoint(self.corner(corners[2])));
                let turns = if is_joined { [1, 2, 3] } else { [3, 2, 1] };
                for from in (0..4).filter(|&side| goes(side, false)) {
                    let to = turns.map(|turn| (from + turn) % 4).into_iter().find(|&side| goes(side, true));
                    let from = [corners[from], corners[(from + 1) % 4]];
                    segments.extend(to.map(|to| (from, [corners[(to + 1) % 4], corners[to]])));
                }
            }
            below = above;
        }
        segments
    }

    fn crossing(&self, [inside, outside]: [Vec2; 2]) -> Vec2 {
        let at = |share: f32| inside + (outside - inside) * share;
        at(bisect(0.0, 1.0, |share| self.is_inside(at(share))))
    }

    fn gradient(&self, point: Vec2) -> Vec2 {
        let step = (self.area.size() / (16 * CELLS) as f32).max(point.abs() / 16384.0);
        let rise = |step: Vec2| (self.function)(point + step) - (self.function)(point - step);
        Vec2::new(rise(step.with_y(0.0)), rise(step.with_x(0.0))) / (2.0 * step)
    }

    /// Adds spans from the first of some points of the curve, which `output` ends with, to the last.
    fn fit(&self, points: &[Vec2], halvings: u32, output: &mut Vec<Vec2>) {
        let (first, middle, last) = (points[0], points.len() / 2, points[points.len() - 1]);
        if let Some(span) = self.span(points) {
            output.extend(span);
        } else if points.len() > 2 {
            self.fit(&points[..=middle], halvings, output);
            self.fit(&points[middle..], halvings, output);
        } else if let Some(between) = self.between(first, last).filter(|_| halvings > 0) {
            self.fit(&[first, between], halvings - 1, output);
            self.fit(&[between, last], halvings - 1, output);
        } else {
            output.extend([first.lerp(last, 1.0 / 3.0), first.lerp(last, 2.0 / 3.0), last]);
        }
    }

    /// The handles and end of one span along the curve's tangents, if it stays within the tolerance.
    fn span(&self, points: &[Vec2]) -> Option<[Vec2; 3]> {
        let (first, last) = (points[0], points[points.len() - 1]);
        let (chord, length) = ((last - first).try_normalize()?, first.distance(last));
        let leaving = self.gradient(first).perp().try_normalize()?;
        let arriving = self.gradient(last).perp().try_normalize()?;
        // Handles of this length follow a circle best.
        let reach = length * 2.0 / (3.0 + 3.0 * (leaving + arriving).length() / 2.0);
        let (out, back) = (first + leaving * reach, last - arriving * reach);
        let at = |t: f32| {
            let (a, b, c) = (first.lerp(out, t), out.lerp(back, t), back.lerp(last, t));
            a.lerp(b, t).lerp(b.lerp(c, t), t)
        };
        let checks = 8.max(points.len());
        let is_on_the_curve = |check: usize| {
            let point = at(check as f32 / checks as f32);
            (self.function)(point).abs() <= self.tolerance / 2.0 * self.gradient(point).length()
        };
        let is_gentle = leaving.dot(chord).min(arriving.dot(chord)) > 0.6;
        // A span that cuts off a narrow spike may be near the curve all the way, but is shorter than it.
        let way: f32 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let is_long_enough = way <= 2.0 * reach + out.distance(back) + self.tolerance + length * 1e-4;
        (is_gentle && is_long_enough && (1..checks).all(is_on_the_curve)).then_some([out, back, last])
    }

    /// Where the curve crosses the line that halves a chord at right angles, unless the chord will do.
    fn between(&self, first: Vec2, last: Vec2) -> Option<Vec2> {
        let (middle, inward) = (first.midpoint(last), (last - first).perp());
        let brackets = [0.5, 2.0].map(|reach| [middle + inward * reach, middle - inward * reach]);
        let bracket = brackets.into_iter().find(|ends| self.is_inside(ends[0]) && !self.is_inside(ends[1]))?;
        let between = self.crossing(bracket);
        (first.distance(last) > self.tolerance && self.area.contains(between)).then_some(between)
    }
}
