//! Frames by distance.

mod fit;

use std::sync::Arc;

use bevy::{
    color::{ColorToComponents, LinearRgba},
    math::{DMat3, Dir3, Quat, Vec3, Vec4Swizzles},
};
use fit::{Fitted, Piece, Quintic, fit_section};

use super::{
    map_spans,
    rail::{Framing, Rail},
};
use crate::geometry::{
    BuildContext, ShapeError,
    curve::{Buckets, Contour, Location},
    in_order,
};

/// A place along a spline, and the way that things face there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SplineFrame {
    /// The point on the spline.
    pub position: Vec3,
    /// Turns -Z along the spline and +Y up, roll included, as a `Transform` that faces forward has it.
    pub rotation: Quat,
    /// The spline's scale.
    pub scale: f32,
}

impl SplineFrame {
    /// The direction of travel.
    pub fn forward(&self) -> Dir3 {
        self.rotation * Dir3::NEG_Z
    }

    /// Where a profile's +X points.
    pub fn right(&self) -> Dir3 {
        self.rotation * Dir3::X
    }

    /// Where a profile's +Y points.
    pub fn up(&self) -> Dir3 {
        self.rotation * Dir3::Y
    }
}

/// The frames of a [`Spline`](crate::Spline) by distance, from [`Spline::frames`](crate::Spline::frames).
///
/// They are those that a [`Sweep`](crate::Sweep) uses, to within 0.002% of a span's length and
/// 0.05°. It is a snapshot, in the spline's own space. Past the ends, distances wrap on a closed
/// spline and stop on an open one. A look-up takes the same few steps however long the spline is.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// let frames = Spline::catmull_rom([Vec3::ZERO, Vec3::X, vec3(3.0, 0.0, 2.0)]).frames()?;
/// let frame = frames.at(frames.length() / 2.0);
/// let signpost = Transform::from_translation(frame.position + frame.right() * 2.0).with_rotation(frame.rotation);
/// # Ok::<(), ShapeError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SplineFrames {
    /// At least one.
    pieces: Vec<Piece>,
    /// Of each piece.
    colors: Vec<Quintic>,
    /// The distance to each piece, and the whole length.
    starts: Vec<f64>,
    buckets: Buckets,
    is_closed: bool,
}

impl SplineFrames {
    /// The length of the spline.
    pub fn length(&self) -> f32 {
        self.exact_length() as f32
    }

    /// Whether distances wrap.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// The frame at a distance from the start.
    #[inline]
    pub fn at(&self, distance: f32) -> SplineFrame {
        self.at_exactly(distance.into())
    }

    /// The colour at a distance from the start.
    pub fn color(&self, distance: f32) -> LinearRgba {
        let (index, share) = self.locate(distance.into());
        self.colors.get(index).map_or(LinearRgba::WHITE, |color| LinearRgba::from_vec4(color.at(share)))
    }

    pub(crate) fn exact_length(&self) -> f64 {
        self.starts[self.pieces.len()]
    }

    /// The distances between which the frames are smooth, in order and with both ends.
    pub(super) fn breaks(&self) -> &[f64] {
        &self.starts
    }

    pub(super) fn has_colors(&self) -> bool {
        !self.colors.is_empty()
    }

    #[inline]
    fn at_exactly(&self, distance: f64) -> SplineFrame {
        let (index, share) = self.locate(distance);
        let piece = &self.pieces[index];
        let place = piece.place.at(share);
        SplineFrame {
            position: place.xyz(),
            rotation: Quat::from_vec4(piece.rotation.at(share).normalize()),
            scale: place.w,
        }
    }

    /// As [`at_exactly`](Self::at_exactly), but going straight on past the ends of an open spline.
    pub(crate) fn extended(&self, distance: f64) -> SplineFrame {
        let mut frame = self.at_exactly(distance);
        if !self.is_closed {
            frame.position += frame.forward() * (distance - distance.clamp(0.0, self.exact_length())) as f32;
        }
        frame
    }

    #[inline]
    fn locate(&self, mut distance: f64) -> (usize, f32) {
        if !(0.0..=self.exact_length()).contains(&distance) {
            distance = self.wrap(distance);
        }
        let index = self.buckets.find(distance, &self.starts, |&start| start);
        let (start, end) = (self.starts[index], self.starts[index + 1]);
        (index, ((distance - start) / (end - start + f64::MIN_POSITIVE)) as f32)
    }

    #[cold]
    fn wrap(&self, distance: f64) -> f64 {
        let length = self.exact_length();
        // The length as an `f32` may be a little too long, and is still the end.
        let wraps = self.is_closed && distance as f32 != self.length();
        let wrapped = if wraps { distance.rem_euclid(length) } else { distance.clamp(0.0, length) };
        if wrapped.is_nan() { 0.0 } else { wrapped }
    }

    fn new<'a>(fitted: impl Iterator<Item = &'a Fitted>, is_closed: bool) -> Self {
        let (mut pieces, mut colors, mut starts, mut length) = (Vec::new(), Vec::new(), vec![0.0], 0.0);
        for section in fitted {
            pieces.extend_from_slice(&section.pieces);
            colors.extend_from_slice(&section.colors);
            starts.extend(section.ends.iter().map(|end| length + end));
            length = starts[starts.len() - 1];
        }
        let buckets = Buckets::new(starts[1..pieces.len()].iter().copied(), length);
        Self { pieces, colors, starts, buckets, is_closed }
    }
}

/// The frames of a contour, which follow its edits by fitting only the sections that changed.
pub(crate) struct TrackedFrames {
    rail: Rail,
    framing: Framing,
    stretch: Option<DMat3>,
    sections: Vec<Fitted>,
    frames: Arc<SplineFrames>,
}

impl TrackedFrames {
    /// With a `stretch`, these are the frames and distances of the contour as that matrix deforms it.
    pub(crate) fn new(
        contour: &Contour,
        framing: Framing,
        stretch: Option<DMat3>,
        context: &BuildContext,
    ) -> Result<Self, ShapeError> {
        let rail = Rail::new(contour, framing, context)?;
        let all: Vec<usize> = (0..rail.section_count()).collect();
        let mut sections = map_spans(context, &all, |section| fit_section(&rail, section, stretch))?;
        if sections.is_empty() {
            let (position, start) = (stretch.unwrap_or_default() * rail.start(), Location::default());
            let place = position.as_vec3().extend(rail.curve().scale_at(start));
            sections.push(Fitted::point(place, rail.curve().color_at(start)));
        }
        let frames = Arc::new(SplineFrames::new(sections.iter(), rail.is_closed()));
        Ok(Self { rail, framing, stretch, sections, frames })
    }

    pub(crate) fn updated(
        mut self,
        contour: &Contour,
        framing: Framing,
        context: &BuildContext,
    ) -> Result<Self, ShapeError> {
        let change = if framing == self.framing { self.rail.update(contour, context)? } else { None };
        let Some(change) = change else { return Self::new(contour, framing, self.stretch, context) };
        let changed = in_order([change.reshaped, change.turned].concat());
        if !changed.is_empty() {
            let fitted = map_spans(context, &changed, |section| fit_section(&self.rail, section, self.stretch))?;
            changed.into_iter().zip(fitted).for_each(|(section, fitted)| self.sections[section] = fitted);
            self.frames = Arc::new(SplineFrames::new(self.sections.iter(), self.rail.is_closed()));
        }
        Ok(self)
    }

    pub(crate) fn frames(&self) -> &Arc<SplineFrames> {
        &self.frames
    }

    pub(crate) fn into_frames(self) -> SplineFrames {
        Arc::unwrap_or_clone(self.frames)
    }
}
