use super::Spline;
use crate::geometry::{
    BuildContext, ShapeError,
    curve::FrameMode,
    sweep::{Framing, Outline, Rail, SplineFrames, TrackedFrames},
};

impl Spline {
    /// The positions and frames along the first contour, by distance.
    ///
    /// # Errors
    ///
    /// As [`curve`](Self::curve), and if [`up`](Self::up) is not a direction.
    pub fn frames(&self) -> Result<SplineFrames, ShapeError> {
        Ok(TrackedFrames::new(self.first(), self.framing(), None, &BuildContext::default())?.into_frames())
    }

    /// Cuts a contour as [`split`](Self::split) does. With minimum twist, the part that then starts
    /// at the cut is given the up that the frames had there, so that it does not turn.
    pub(super) fn split_contour(&mut self, index: usize, parameter: f64) -> Result<Option<Self>, ShapeError> {
        let (framing, count) = (self.framing(), self.contours.len());
        let contour =
            self.contours.get_mut(index).ok_or(ShapeError::IndexOutOfRange { what: "contour", index, count })?;
        let carried_up = || Rail::new(contour, framing, &BuildContext::default()).ok()?.unrolled_up(parameter);
        let up = (framing.mode == FrameMode::MinimumTwist).then(carried_up).flatten().unwrap_or(framing.up);
        let second = contour.split(parameter)?;
        if second.is_none() && count == 1 {
            self.up = up;
        }
        Ok(second.map(|second| Self { contours: vec![second], up, ..*self }))
    }

    pub(crate) fn framing(&self) -> Framing {
        Framing { mode: self.frame_mode, up: self.up }
    }

    pub(crate) fn outline(&self) -> Outline<'_> {
        Outline { contours: &self.contours, fill_rule: self.fill_rule }
    }
}
