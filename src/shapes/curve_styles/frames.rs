use crate::{
    geometry::{
        BuildContext, ShapeError,
        sweep::{Framing, Outline, SplineFrames, TrackedFrames},
    },
    shapes::spline::Spline,
};

impl Spline {
    /// The positions and frames along the first contour, by distance.
    pub fn frames(&self) -> Result<SplineFrames, ShapeError> {
        Ok(TrackedFrames::new(self.first(), self.framing(), None, &BuildContext::default())?.into_frames())
    }

    pub(crate) fn framing(&self) -> Framing {
        Framing { mode: self.frame_mode, up: self.up }
    }

    pub(crate) fn outline(&self) -> Outline<'_> {
        Outline { contours: &self.contours, fill_rule: self.fill_rule }
    }
}
