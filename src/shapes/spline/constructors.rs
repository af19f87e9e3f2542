use bevy::prelude::*;

use super::Spline;
use crate::geometry::{
    HandleMode,
    curve::{Contour, FillRule, FrameMode, KnotSpacing, SplineKind},
};

/// Constructors. They check nothing: bad data is reported when the spline is meshed or evaluated.
impl Spline {
    /// An open spline of any kind.
    pub fn new(kind: SplineKind, points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::from_contours(vec![Contour::new(kind, points)])
    }

    /// Straight lines from point to point.
    pub fn polyline(points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::new(SplineKind::Polyline, points)
    }

    /// One Bézier span, whose degree is one less than the number of points.
    pub fn bezier(points: impl IntoIterator<Item = Vec3>) -> Self {
        let points: Vec<Vec3> = points.into_iter().collect();
        Self::piecewise_bezier(u32::try_from(points.len().max(2) - 1).unwrap_or(u32::MAX), points)
    }

    /// Bézier spans end to end: an anchor, `degree - 1` handles, the next anchor, and so on.
    pub fn piecewise_bezier(degree: u32, points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::new(SplineKind::Bezier { degree }, points)
    }

    /// Cubic Bézier spans through these anchors, with [automatic](HandleMode::Automatic) handles.
    pub fn bezier_through(anchors: impl IntoIterator<Item = Vec3>) -> Self {
        let mut contour =
            Contour::new(SplineKind::CUBIC_BEZIER, anchors.into_iter().flat_map(|anchor| [anchor; 3]).skip(1));
        contour.points.pop();
        contour.handle_modes = vec![HandleMode::Automatic; contour.anchor_count()];
        contour.place_handles();
        Self::from_contours(vec![contour])
    }

    /// Cubic spans through the points, with these derivatives at them.
    pub fn hermite(points: impl IntoIterator<Item = Vec3>, tangents: impl IntoIterator<Item = Vec3>) -> Self {
        Self::new(SplineKind::Hermite, points).with(|contour| contour.tangents = tangents.into_iter().collect())
    }

    /// A smooth curve through all the points: [centripetal](KnotSpacing::Centripetal) Catmull-Rom.
    pub fn catmull_rom(points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::new(SplineKind::CatmullRom { spacing: KnotSpacing::Centripetal }, points)
    }

    /// A curve through all the points, with `[tension, bias, continuity]` at each, usually from -1 to 1.
    pub fn kochanek_bartels(
        points: impl IntoIterator<Item = Vec3>,
        settings: impl IntoIterator<Item = [f32; 3]>,
    ) -> Self {
        Self::new(SplineKind::KochanekBartels, points).with(|contour| {
            (contour.tensions, contour.biases, contour.continuities) =
                settings.into_iter().map(<(f32, f32, f32)>::from).collect();
        })
    }

    /// A uniform B-spline, which passes near its points and stops short of the first and last.
    pub fn b_spline(degree: u32, points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::new(SplineKind::BSpline { degree }, points)
    }

    /// A NURBS curve. Until it is given [knots](Self::with_knots), it is clamped and uniform.
    pub fn nurbs(degree: u32, points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::new(SplineKind::Nurbs { degree }, points)
    }

    /// Closes the curve. A Bézier that ends on an anchor gets a span back to its start, unless it
    /// ends there already.
    pub fn closed(self) -> Self {
        self.with(|contour| {
            contour.set_closed(true);
            contour.place_handles();
        })
    }

    /// Gives each point of a Bézier, B-spline or NURBS a positive weight.
    pub fn with_weights(self, weights: impl IntoIterator<Item = f32>) -> Self {
        self.with(|contour| contour.weights = weights.into_iter().collect())
    }

    /// Sets the parameter at each anchor, and on a closed curve one more for the return to the first.
    ///
    /// An open NURBS takes its whole knot vector instead: `degree + 1` more knots than points.
    /// Kochanek-Bartels, uniform B-splines and subdivision curves take none.
    pub fn with_knots(self, knots: impl IntoIterator<Item = impl Into<f64>>) -> Self {
        self.with(|contour| contour.knots = knots.into_iter().map(Into::into).collect())
    }

    /// Sets how the handles follow each other at each anchor of a cubic Bézier. Automatic and
    /// straight handles take their places at once; the others hold from the next move on.
    pub fn with_handle_modes(self, modes: impl IntoIterator<Item = HandleMode>) -> Self {
        self.with(|contour| {
            contour.handle_modes = modes.into_iter().collect();
            contour.place_handles();
        })
    }

    /// Turns the frame about the tangent at each anchor, in radians.
    pub fn with_rolls(self, rolls: impl IntoIterator<Item = f32>) -> Self {
        self.with(|contour| contour.rolls = rolls.into_iter().collect())
    }

    /// Sets the size of the cross-section at each anchor.
    pub fn with_scales(self, scales: impl IntoIterator<Item = f32>) -> Self {
        self.with(|contour| contour.scales = scales.into_iter().collect())
    }

    /// Sets the mesh's vertex colour at each anchor.
    pub fn with_colors(self, colors: impl IntoIterator<Item = impl Into<LinearRgba>>) -> Self {
        self.with(|contour| contour.colors = colors.into_iter().map(|color| color.into().to_vec4()).collect())
    }

    /// Sets [`frame_mode`](Self::frame_mode).
    pub fn with_frame_mode(self, frame_mode: FrameMode) -> Self {
        Self { frame_mode, ..self }
    }

    /// Sets [`up`](Self::up).
    pub fn with_up(self, up: Vec3) -> Self {
        Self { up, ..self }
    }

    /// Sets [`fill_rule`](Self::fill_rule).
    pub fn with_fill_rule(self, fill_rule: FillRule) -> Self {
        Self { fill_rule, ..self }
    }

    /// Adds the contours of another spline after this one's.
    ///
    /// ```
    /// # use bevy_freeform::*;
    /// let washer = (Spline::circle(1.0).with_contour(Spline::circle(0.5)), Extrude::new(0.1));
    /// ```
    pub fn with_contour(mut self, other: Spline) -> Self {
        self.contours.extend(other.contours);
        self
    }

    fn with(mut self, change: impl FnOnce(&mut Contour)) -> Self {
        change(self.first_mut());
        self
    }
}
