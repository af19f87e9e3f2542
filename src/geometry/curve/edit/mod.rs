//! Edits to a contour. Each leaves a valid contour, or else an error and the contour as it was.

mod convert;
mod handles;
mod parts;
mod points;
mod smooth;

use bevy::math::Affine3A;

use super::{Contour, SplineKind};
use crate::geometry::{Limits, ShapeError};

impl Contour {
    /// Runs an edit on a copy of a valid contour, and keeps the copy if that is valid too.
    fn edit<T>(&mut self, edit: impl FnOnce(&mut Self) -> Result<T, ShapeError>) -> Result<T, ShapeError> {
        self.validate(&Limits::default())?;
        let mut edited = self.clone();
        edited.drop_unused_lists();
        edited.place_handles();
        let outcome = edit(&mut edited)?;
        edited.validate(&Limits::default())?;
        edited.place_handles();
        *self = edited;
        Ok(outcome)
    }

    /// Empties the lists that this kind ignores, as a change of kind through reflection leaves them.
    fn drop_unused_lists(&mut self) {
        if !self.kind.takes_weights() {
            self.weights.clear();
        }
        if !self.kind.takes_knots() {
            self.knots.clear();
        }
        if self.kind != SplineKind::CUBIC_BEZIER {
            self.handle_modes.clear();
        }
        if self.kind != SplineKind::Hermite {
            self.tangents.clear();
        }
        if self.kind != SplineKind::KochanekBartels {
            (self.tensions, self.biases, self.continuities) = Default::default();
        }
    }

    pub(crate) fn transform(&mut self, transform: Affine3A) {
        self.points.iter_mut().for_each(|point| *point = transform.transform_point3(*point));
        self.tangents.iter_mut().for_each(|tangent| *tangent = transform.transform_vector3(*tangent));
        if transform.matrix3.determinant() < 0.0 {
            self.rolls.iter_mut().for_each(|roll| *roll = -*roll);
        }
    }

    /// Reverses the direction of travel, keeping the shape and the domain.
    pub(crate) fn flip(&mut self) -> Result<(), ShapeError> {
        self.edit(|contour| {
            let mut anchors = contour.all_anchor_data();
            for anchor in &mut anchors {
                (anchor.tangent, anchor.bias, anchor.roll) = (-anchor.tangent, -anchor.bias, -anchor.roll);
            }
            // A closed curve keeps its seam, which lies after as many points as shape its start.
            let lead = if contour.closed { contour.kind.b_spline_degree().unwrap_or(1) } else { 0 };
            reverse(&mut contour.points, lead);
            reverse(&mut contour.weights, lead);
            reverse(&mut anchors, lead);
            contour.set_anchor_data(&anchors);
            match contour.knot_vector().filter(|_| contour.has_knots() && !contour.closed) {
                Some(knots) => contour.knots = knots.reversed().knots().to_vec(),
                None => {
                    let sum = contour.knots.first().zip(contour.knots.last()).map_or(0.0, |(first, last)| first + last);
                    contour.knots = contour.knots.iter().rev().map(|knot| sum - knot).collect();
                }
            }
            Ok(())
        })
    }
}

/// Reverses a cyclic list so that it starts with what were its first `lead` items.
fn reverse<T>(list: &mut [T], lead: usize) {
    list.reverse();
    list.rotate_right(lead % list.len().max(1));
}
