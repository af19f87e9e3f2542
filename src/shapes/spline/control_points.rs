//! A spline as the editor sees it: each contour's points in turn, and after those of a Hermite
//! spline a handle for each tangent.

use std::borrow::Cow;

use bevy::{math::Affine3A, prelude::*};

use super::Spline;
use crate::{
    geometry::{
        Limits, ShapeError,
        curve::{Contour, SplineKind},
    },
    shapes::{Cage, ControlPoints, Operation, Property, ShapeSelection, Smoothness},
};

/// About how many teeth the curvature comb has, or one for each span if that is more.
const COMB_TEETH: usize = 240;

impl ControlPoints for Spline {
    fn control_points(&self) -> Cow<'_, [Vec3]> {
        match &self.contours[..] {
            [only] if only.handle_modes.is_empty() && !has_tangent_handles(only) => Cow::Borrowed(&only.points),
            contours => contours.iter().flat_map(handle_positions).collect(),
        }
    }

    fn move_points(&mut self, moves: &[(usize, Vec3)]) {
        let offsets = self.offsets();
        let mut by_contour = vec![Vec::new(); self.contours.len()];
        for &(index, position) in moves {
            let contour = offsets.partition_point(|&offset| offset <= index) - 1;
            if let Some(list) = by_contour.get_mut(contour) {
                list.push((index - offsets[contour], position));
            }
        }
        for (contour, moves) in self.contours.iter_mut().zip(by_contour).filter(|(_, moves)| !moves.is_empty()) {
            contour.move_points(&moves);
            let count = contour.points.len();
            for (point, position) in moves.iter().filter_map(|&(index, to)| Some((index.checked_sub(count)?, to))) {
                contour.tangents.resize(count, Vec3::ZERO);
                contour.tangents[point] = (position - contour.points[point]) / tangent_reach(contour, point);
            }
        }
    }

    fn cage(&self) -> Cage {
        let mut cage = Cage::default();
        for (contour, offset) in self.contours.iter().zip(self.offsets()) {
            let (count, stride) = (contour.points.len(), contour.kind.stride());
            // The line between the two handles of a cubic span would only clutter the view.
            let is_drawn = |point: &usize| contour.kind != SplineKind::CUBIC_BEZIER || point % 3 != 1;
            let starts = 0..count.saturating_sub(usize::from(!contour.closed || count < 3));
            cage.edges.extend(starts.filter(is_drawn).map(|point| [offset + point, offset + (point + 1) % count]));
            cage.secondary_points.extend((0..count).filter(|point| point % stride != 0).map(|point| offset + point));
            if has_tangent_handles(contour) {
                cage.edges.extend((offset..offset + count).map(|point| [point, point + count]));
                cage.secondary_points.extend(offset + count..offset + 2 * count);
            }
        }
        cage
    }

    /// The whole contour.
    fn edge_loop(&self, edge: [usize; 2]) -> ShapeSelection {
        let offsets = self.offsets();
        let mut contours = offsets.windows(2).map(|ends| ends[0]..ends[1]);
        let contour = contours.find(|points| edge.iter().all(|end| points.contains(end)));
        contour.map_or_else(|| ShapeSelection::from_edges([edge]), ShapeSelection::from_points)
    }

    fn operations(&self, selection: &ShapeSelection) -> Vec<Operation> {
        self.offered_operations(&self.selected(selection))
    }

    fn perform(&mut self, operation: &Operation, selection: &mut ShapeSelection) -> Result<Option<Self>, ShapeError> {
        let mut edited = self.clone();
        let split_off = edited.carry_out(operation, selection)?;
        *self = edited;
        Ok(split_off)
    }

    /// Joins the nearest ends of two open curves; anything else becomes further contours.
    fn join(&mut self, other: &Self, other_to_self: Affine3A) -> Result<(), ShapeError> {
        let mut other = other.clone();
        other.transform(other_to_self);
        other.validate(&Limits::default())?;
        if self.is_closed() || other.is_closed() {
            self.contours.extend(other.contours);
            return Ok(());
        }
        let ends = |spline: &Spline| {
            spline.curve().map(|curve| [curve.span(0).start(), curve.span(curve.span_count() - 1).end()])
        };
        let (own, others) = (ends(self)?, ends(&other)?);
        let gap = |&(a, b): &(usize, usize)| own[a].distance(others[b]);
        let pairs = [(1, 0), (1, 1), (0, 0), (0, 1)].into_iter();
        let (own_end, others_end) = pairs.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or((1, 0));
        // This spline keeps its direction, for the sake of whatever follows it.
        if own_end == others_end {
            other.contours[0].flip()?;
        }
        if own_end == 0 {
            other.contours[0].join(self.first())?;
            self.contours[0] = other.contours.remove(0);
            self.contours.extend(other.contours);
            return Ok(());
        }
        self.append(&other)
    }

    fn properties(&self, selection: &ShapeSelection) -> Vec<(Property, f32)> {
        let Some((contour, points)) = self.selected(selection).into_iter().next() else { return Vec::new() };
        let contour = &self.contours[contour];
        let data = contour.anchor_data(owner(contour, points[0]));
        let mut properties = vec![(Property::Roll, data.roll), (Property::Scale, data.scale)];
        if contour.kind.takes_weights() {
            properties.push((Property::Weight, contour.weights.get(points[0]).copied().unwrap_or(1.0)));
        }
        if contour.kind == SplineKind::KochanekBartels {
            properties.extend([
                (Property::Tension, data.tension),
                (Property::Bias, data.bias),
                (Property::Continuity, data.continuity),
            ]);
        }
        properties
    }

    fn smoothness(&self) -> Smoothness {
        let curves: Vec<_> =
            self.contours.iter().filter_map(|contour| contour.curve(&Limits::default()).ok()).collect();
        let teeth = COMB_TEETH.div_ceil(curves.iter().map(|curve| curve.span_count()).sum::<usize>().max(1)).min(48);
        let mut smoothness = Smoothness::default();
        for curve in curves {
            for span in curve.spans() {
                let ts = (0..teeth).map(|tooth| (tooth as f64 + 0.5) / teeth as f64);
                smoothness.curvature.extend(ts.map(|t| (span.position(t).as_vec3(), span.curvature(t).as_vec3())));
            }
            let joint = |parameter| Some((vec![curve.position(parameter)], curve.continuity(parameter)?));
            smoothness.joints.extend(curve.joints().filter_map(joint));
        }
        smoothness
    }

    fn memory_size(&self) -> usize {
        let size = |contour: &Contour| {
            let numbers = [
                &contour.weights,
                &contour.tensions,
                &contour.biases,
                &contour.continuities,
                &contour.rolls,
                &contour.scales,
            ];
            size_of::<Contour>()
                + numbers.iter().map(|list| size_of_val(&list[..])).sum::<usize>()
                + size_of_val(&contour.points[..])
                + size_of_val(&contour.tangents[..])
                + size_of_val(&contour.knots[..])
                + size_of_val(&contour.handle_modes[..])
                + size_of_val(&contour.colors[..])
        };
        size_of::<Self>() + self.contours.iter().map(size).sum::<usize>()
    }
}

/// The contours that have selected points, each with those points' indices in it, in order.
pub(super) type Selected = Vec<(usize, Vec<usize>)>;

impl Spline {
    /// The index of each contour's first control point, and then their total.
    pub(super) fn offsets(&self) -> Vec<usize> {
        let mut offsets = vec![0];
        for contour in &self.contours {
            offsets.push(
                offsets[offsets.len() - 1] + contour.points.len() * if has_tangent_handles(contour) { 2 } else { 1 },
            );
        }
        offsets
    }

    pub(super) fn selected(&self, selection: &ShapeSelection) -> Selected {
        let selection = selection.points();
        let before = |offset: usize| selection.partition_point(|&index| index < offset);
        let in_contour =
            |ends: &[usize]| selection[before(ends[0])..before(ends[1])].iter().map(|index| index - ends[0]).collect();
        let all: Selected = self.offsets().windows(2).map(in_contour).enumerate().collect();
        all.into_iter().filter(|(_, points)| !points.is_empty()).collect()
    }
}

/// The anchor that a control point is, or steers.
pub(super) fn owner(contour: &Contour, point: usize) -> usize {
    contour.owner(point % contour.points.len())
}

fn has_tangent_handles(contour: &Contour) -> bool {
    contour.kind == SplineKind::Hermite
}

fn handle_positions(contour: &Contour) -> impl Iterator<Item = Vec3> + '_ {
    let count = contour.points.len();
    let tangent_handle =
        |point: usize| contour.points[point] + contour.anchor_data(point).tangent * tangent_reach(contour, point);
    let tangent_handles = (0..if has_tangent_handles(contour) { count } else { 0 }).map(tangent_handle);
    (0..count).map(|point| contour.placed_point(point).as_vec3()).chain(tangent_handles)
}

/// What a tangent is multiplied by to reach its handle, which is where a Bézier's would be.
fn tangent_reach(contour: &Contour, point: usize) -> f32 {
    let span = point.min(contour.knots.len().saturating_sub(2));
    let duration = contour.knots.get(span..span + 2).map_or(1.0, |ends| (ends[1] - ends[0]) as f32);
    (if duration.is_normal() { duration } else { 1.0 }) / 3.0
}
