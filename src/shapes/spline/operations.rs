//! The editor's operations. Those that need no points act on the contours that have a selected
//! point, or on all if none has.

use bevy::prelude::*;

use super::{
    Spline,
    control_points::{Selected, owner},
};
use crate::{
    geometry::{
        Continuity, HandleMode, Limits, ShapeError,
        curve::{Contour, SplineKind},
        require_finite,
    },
    shapes::{Operation, Property, ShapeSelection},
};

impl Spline {
    pub(super) fn offered_operations(&self, selected: &Selected) -> Vec<Operation> {
        let contour = selected.first().map_or(self.first(), |(contour, _)| &self.contours[*contour]);
        let mut operations = Vec::new();
        if let Ok(curve) = contour.curve(&Limits::default()) {
            let span = curve
                .span(selected.first().map_or(0, |(_, points)| owner(contour, points[0])).min(curve.span_count() - 1));
            operations.push(Operation::Insert(span.position(0.5).as_vec3()));
        }
        if let Some((index, at_start)) = self.end_to_extend(selected) {
            operations.push(Operation::Extend(
                self.contours.get(index).map_or(Vec3::ZERO, |contour| beyond_end(contour, at_start)),
            ));
        }
        if !selected.is_empty() {
            operations.extend([Operation::Delete, Operation::Split]);
        }
        operations.extend([
            Operation::ToggleClosed,
            Operation::Flip,
            Operation::AddMirrorImage(Dir3::X),
            Operation::RaiseDegree,
        ]);
        if let Some((_, points)) = selected.first() {
            if contour.kind == SplineKind::CUBIC_BEZIER {
                operations.push(Operation::SetHandleMode(contour.handle_mode(owner(contour, points[0]))));
            }
            if matches!(contour.kind, SplineKind::Bezier { .. }) && (contour.closed || contour.edge_count() > 1) {
                operations.push(Operation::EnforceContinuity(Continuity::G1));
            }
        }
        operations
    }

    /// On an error the spline may be half edited, but the selection is as it was.
    pub(super) fn carry_out(
        &mut self,
        operation: &Operation,
        selection: &mut ShapeSelection,
    ) -> Result<Option<Self>, ShapeError> {
        let selected = self.selected(selection);
        let mut split_off = None;
        *selection = match *operation {
            Operation::Insert(position) => ShapeSelection::from_points([self.insert_near(position)?]),
            Operation::Extend(position) => ShapeSelection::from_points([self.extend_end(&selected, position)?]),
            Operation::Set(..) | Operation::SetHandleMode(_) | Operation::EnforceContinuity(_) => {
                let offsets = self.offsets();
                for (contour, points) in require_points(&selected)? {
                    set(&mut self.contours[*contour], points, operation)?;
                }
                if self.offsets() == offsets { selection.clone() } else { default() }
            }
            _ => {
                split_off = self.restructure(operation, &selected)?;
                default()
            }
        };
        Ok(split_off)
    }

    /// The operations after which nothing is selected.
    fn restructure(&mut self, operation: &Operation, selected: &Selected) -> Result<Option<Self>, ShapeError> {
        let mut targets: Vec<usize> = selected.iter().map(|(contour, _)| *contour).collect();
        if targets.is_empty() {
            targets.extend(0..self.contours.len());
        }
        let mut edit_targets = |edit: fn(&mut Contour) -> Result<(), ShapeError>| {
            targets.iter().try_for_each(|&contour| edit(&mut self.contours[contour]))
        };
        match *operation {
            Operation::Flip => edit_targets(Contour::flip)?,
            Operation::RaiseDegree => edit_targets(Contour::raise_degree)?,
            Operation::ToggleClosed => edit_targets(Contour::toggle_closed)?,
            Operation::AddMirrorImage(normal) => {
                targets.iter().try_for_each(|&contour| self.add_image_of_contour(contour, normal))?
            }
            Operation::Delete => self.delete(require_points(selected)?)?,
            Operation::Split => return self.split_at_selection(require_points(selected)?),
            _ => return Err(operation.unsupported()),
        }
        Ok(None)
    }

    fn insert_near(&mut self, position: Vec3) -> Result<usize, ShapeError> {
        require_finite("position", &[position])?;
        let mut nearest = (0, 0.0, f64::INFINITY);
        for (index, contour) in self.contours.iter().enumerate() {
            let curve = contour.curve(&Limits::default())?;
            let location = curve.nearest_location(position.as_dvec3());
            let distance = curve.position_at(location).distance(position.as_dvec3());
            if distance < nearest.2 {
                nearest = (index, curve.parameter(location), distance);
            }
        }
        // A spline without contours gets one, so that the index holds.
        self.first_mut();
        let (contour, parameter, _) = nearest;
        Ok(self.contours[contour].insert(parameter)? + self.offsets()[contour])
    }

    /// The contour whose end is selected, and whether that end is its start. With nothing selected,
    /// it is the end of the first.
    fn end_to_extend(&self, selected: &Selected) -> Option<(usize, bool)> {
        let Some((index, points)) = selected.first() else { return (!self.is_closed()).then_some((0, false)) };
        let contour = &self.contours[*index];
        let has = |anchor: usize| !contour.closed && points.iter().any(|&point| owner(contour, point) == anchor);
        if has(contour.anchor_count() - 1) { Some((*index, false)) } else { has(0).then_some((*index, true)) }
    }

    fn extend_end(&mut self, selected: &Selected, position: Vec3) -> Result<usize, ShapeError> {
        let (index, at_start) =
            self.end_to_extend(selected).ok_or(ShapeError::other("select an end of an open curve to extend"))?;
        // A spline without contours gets one, so that the index holds.
        self.first_mut();
        let (offset, contour) = (self.offsets()[index], &mut self.contours[index]);
        if !at_start {
            return Ok(offset + contour.push(position)?);
        }
        contour.flip()?;
        contour.push(position)?;
        contour.flip()?;
        Ok(offset)
    }

    fn delete(&mut self, selected: &Selected) -> Result<(), ShapeError> {
        for (index, points) in selected.iter().rev() {
            if self.contours.len() > 1 && covers(&self.contours[*index], points) {
                self.contours.remove(*index);
                continue;
            }
            let contour = &mut self.contours[*index];
            let (own, tangent_handles) = points.split_at(points.partition_point(|&point| point < contour.points.len()));
            for handle in tangent_handles {
                if let Some(tangent) = contour.tangents.get_mut(handle - contour.points.len()) {
                    *tangent = Vec3::ZERO;
                }
            }
            contour.remove(own)?;
        }
        Ok(())
    }

    /// Takes out the contours that are wholly selected, or else cuts at the first selected point.
    fn split_at_selection(&mut self, selected: &Selected) -> Result<Option<Self>, ShapeError> {
        if selected.len() < self.contours.len()
            && selected.iter().all(|(index, points)| covers(&self.contours[*index], points))
        {
            let mut contours: Vec<Contour> =
                selected.iter().rev().map(|(index, _)| self.contours.remove(*index)).collect();
            contours.reverse();
            return Ok(Some(Self { contours, ..*self }));
        }
        let (index, points) = &selected[0];
        let contour = &self.contours[*index];
        contour.validate(&Limits::default())?;
        let parameter = contour.stations()[owner(contour, points[0])];
        self.split_contour(*index, parameter)
    }

    /// A curve with an end on the mirror carries on into its image. Any other image is a new contour.
    pub(super) fn add_image_of_contour(&mut self, index: usize, normal: Dir3) -> Result<(), ShapeError> {
        let mut image = self.with_only(self.contours[index].clone());
        image.mirror(normal);
        image.flip()?;
        let (contour, mut image) = (&mut self.contours[index], image.contours.remove(0));
        let curve = contour.curve(&Limits::default())?;
        let near = (curve.bounds().max - curve.bounds().min).length() * 1e-4;
        let is_on_mirror = |parameter| !contour.closed && curve.position(parameter).dot(*normal).abs() <= near;
        match [curve.domain().start(), curve.domain().end()].map(is_on_mirror) {
            [false, false] => self.contours.push(image),
            [true, false] => {
                image.join(contour)?;
                *contour = image;
            }
            [meets_at_start, true] => {
                contour.join(&image)?;
                contour.set_closed(meets_at_start && !matches!(contour.kind, SplineKind::Nurbs { .. }));
            }
        }
        Ok(())
    }
}

fn require_points(selected: &Selected) -> Result<&Selected, ShapeError> {
    if selected.is_empty() { Err(ShapeError::other("no point is selected")) } else { Ok(selected) }
}

/// Whether every anchor is among the points.
fn covers(contour: &Contour, points: &[usize]) -> bool {
    (0..contour.points.len()).step_by(contour.kind.stride()).all(|anchor| points.binary_search(&anchor).is_ok())
}

/// As far past an end as the anchor next to it is before it.
fn beyond_end(contour: &Contour, at_start: bool) -> Vec3 {
    let anchors: Vec<Vec3> = contour.points.iter().copied().step_by(contour.kind.stride()).collect();
    match (&anchors[..], at_start) {
        ([end, next, ..], true) | ([.., next, end], false) => end * 2.0 - next,
        ([only], _) => only + Vec3::X,
        ([], _) => Vec3::ZERO,
    }
}

fn set(contour: &mut Contour, points: &[usize], operation: &Operation) -> Result<(), ShapeError> {
    contour.check_layout(&Limits::default())?;
    let mut anchors: Vec<usize> = points.iter().map(|&point| owner(contour, point)).collect();
    anchors.dedup();
    let mut data = contour.all_anchor_data();
    let has_tension = contour.kind == SplineKind::KochanekBartels;
    match *operation {
        Operation::SetHandleMode(mode) if contour.kind == SplineKind::CUBIC_BEZIER => {
            anchors.iter().for_each(|&anchor| contour.set_handle_mode(anchor, mode));
        }
        Operation::EnforceContinuity(Continuity::C0) if contour.kind == SplineKind::CUBIC_BEZIER => {
            anchors.iter().for_each(|&anchor| contour.set_handle_mode(anchor, HandleMode::Free));
        }
        Operation::EnforceContinuity(continuity) => {
            let stations = contour.stations();
            let is_joint =
                |anchor: &&usize| contour.neighbor(**anchor, -1).and(contour.neighbor(**anchor, 1)).is_some();
            let joints: Vec<f32> = anchors.iter().filter(is_joint).map(|&anchor| stations[anchor] as f32).collect();
            contour.enforce_continuity(&joints, continuity)?;
        }
        Operation::Set(Property::Weight, weight) if contour.kind.takes_weights() => {
            contour.weights.resize(contour.points.len(), 1.0);
            points.iter().for_each(|&point| contour.weights[point] = weight);
        }
        Operation::Set(property, value) => {
            for anchor in anchors {
                let data = &mut data[anchor];
                *match property {
                    Property::Roll => &mut data.roll,
                    Property::Scale => &mut data.scale,
                    Property::Tension if has_tension => &mut data.tension,
                    Property::Bias if has_tension => &mut data.bias,
                    Property::Continuity if has_tension => &mut data.continuity,
                    _ => return Err(operation.unsupported()),
                } = value;
            }
            contour.set_anchor_data(&data);
        }
        _ => return Err(operation.unsupported()),
    }
    contour.validate(&Limits::default())
}
