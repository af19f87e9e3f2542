//! The spline component.

mod constructors;
mod control_points;
mod edits;
mod frames;
mod operations;
mod primitives;
mod trace;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::geometry::{
    HandleMode, Limits, ShapeError,
    curve::{Contour, CurveByDistance, FillRule, FrameMode, SplineCurve, SplineKind},
    require_at_least,
};

pub(crate) fn plugin(app: &mut App) {
    app.register_type::<Spline>().register_type::<SplineCurve>().register_type::<CurveByDistance>();
}

/// A curve of any [kind](SplineKind). Alone it is drawn as a line; a [`Sweep`](crate::Sweep),
/// [`Lathe`](crate::Lathe) or [`Extrude`](crate::Extrude) beside it makes a surface of it.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// let points = [vec3(0.0, 0.0, 0.0), vec3(4.0, 1.0, 0.0), vec3(4.0, 0.0, 4.0)];
/// let mut track = Spline::catmull_rom(points).closed().with_rolls([0.0, 0.3, 0.0]);
/// track.points_mut()[1].y = 2.0;
///
/// let curve = track.curve()?;
/// let on_the_track = curve.position_at_distance(2.5);
/// # Ok::<(), ShapeError>(())
/// ```
///
/// Every point is an *anchor*, but for the handles of a Bézier. Roll, scale and colour belong to anchors.
///
/// A spline may have further *contours*, such as the holes of a letter: see
/// [`with_contour`](Self::with_contour). All are drawn, and the editor edits all. Methods that do not
/// say otherwise concern the first, which is also the one that is followed.
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(default, deny_unknown_fields)]
#[require(Transform, Visibility)]
pub struct Spline {
    pub(crate) contours: Vec<Contour>,
    /// How frames turn along the curve, for meshes and followers alike.
    pub frame_mode: FrameMode,
    /// Which way is up for the frames, in the spline's own space. +Y by default.
    pub up: Vec3,
    /// Which regions are inside when the spline is filled or extruded.
    pub fill_rule: FillRule,
}

impl Default for Spline {
    fn default() -> Self {
        Self::catmull_rom([vec3(-1.5, 0.0, 0.0), vec3(-0.5, 0.5, 0.0), vec3(0.5, -0.5, 0.0), vec3(1.5, 0.0, 0.0)])
    }
}

/// What a spline without contours reads as.
static NO_CONTOUR: std::sync::LazyLock<Contour> = std::sync::LazyLock::new(Contour::default);

impl Spline {
    pub(crate) fn from_contours(contours: Vec<Contour>) -> Self {
        Self { contours, frame_mode: FrameMode::default(), up: Vec3::Y, fill_rule: FillRule::default() }
    }

    /// The curve to evaluate, as it is now. Keep it for as long as the spline does not change.
    ///
    /// # Errors
    ///
    /// If the spline is invalid: it has too few points, a list of the wrong length, falling knots, a weight
    /// that is not positive, or a number that is not finite.
    pub fn curve(&self) -> Result<SplineCurve, ShapeError> {
        self.first().curve(&Limits::default())
    }

    /// Checks every contour.
    pub(crate) fn validate(&self, limits: &Limits) -> Result<(), ShapeError> {
        require_at_least("contours", 1, self.contours.len())?;
        limits.check_points("points", self.contours.iter().map(|contour| contour.points.len() as u64).sum())?;
        self.contours.iter().try_for_each(|contour| contour.validate(limits))
    }

    /// How the points make a curve. [`convert`](Self::convert) changes it.
    pub fn kind(&self) -> SplineKind {
        self.first().kind
    }

    /// Whether the curve returns to its start.
    pub fn is_closed(&self) -> bool {
        self.first().closed
    }

    /// The control points.
    pub fn points(&self) -> &[Vec3] {
        &self.first().points
    }

    /// The control points, each to be moved by itself. To have handles go along with their anchors
    /// and keep to their modes, use [`move_points`](crate::ControlPoints::move_points).
    pub fn points_mut(&mut self) -> &mut [Vec3] {
        self.contours.first_mut().map_or(&mut [], |contour| &mut contour.points)
    }

    /// The weight of each point, or none.
    pub fn weights(&self) -> &[f32] {
        &self.first().weights
    }

    /// The knots, if any were given.
    pub fn knots(&self) -> &[f64] {
        &self.first().knots
    }

    /// The mode of each anchor of a cubic Bézier, or none if all are free.
    pub fn handle_modes(&self) -> &[HandleMode] {
        &self.first().handle_modes
    }

    /// The derivative at each point of a Hermite spline, or none if all are zero.
    pub fn tangents(&self) -> &[Vec3] {
        &self.first().tangents
    }

    /// The roll of each anchor, or none if all are 0.
    pub fn rolls(&self) -> &[f32] {
        &self.first().rolls
    }

    /// The scale of each anchor, or none if all are 1.
    pub fn scales(&self) -> &[f32] {
        &self.first().scales
    }

    /// The colour of each anchor, or none if all are white.
    pub fn colors(&self) -> &[LinearRgba] {
        bytemuck::cast_slice(&self.first().colors)
    }

    /// The weight of each point, to change. Those that were never set are 1.
    pub fn weights_mut(&mut self) -> &mut [f32] {
        let count = self.points().len();
        self.filled(|contour| &mut contour.weights, count, 1.0)
    }

    /// The derivative at each point of a Hermite spline, to change.
    pub fn tangents_mut(&mut self) -> &mut [Vec3] {
        let count = self.first().anchor_count();
        self.filled(|contour| &mut contour.tangents, count, Vec3::ZERO)
    }

    /// The roll of each anchor, to change. Those that were never set are 0.
    pub fn rolls_mut(&mut self) -> &mut [f32] {
        let count = self.first().anchor_count();
        self.filled(|contour| &mut contour.rolls, count, 0.0)
    }

    /// The scale of each anchor, to change. Those that were never set are 1.
    pub fn scales_mut(&mut self) -> &mut [f32] {
        let count = self.first().anchor_count();
        self.filled(|contour| &mut contour.scales, count, 1.0)
    }

    /// The colour of each anchor, to change. Those that were never set are white.
    pub fn colors_mut(&mut self) -> &mut [LinearRgba] {
        let count = self.first().anchor_count();
        bytemuck::cast_slice_mut(self.filled(|contour| &mut contour.colors, count, Vec4::ONE))
    }

    /// Each contour, as a spline of its own with this one's settings.
    pub fn contours(&self) -> impl ExactSizeIterator<Item = Spline> + '_ {
        self.contours.iter().map(|contour| self.with_only(contour.clone()))
    }

    /// The control points of each contour.
    pub fn contour_points_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [Vec3]> {
        self.contours.iter_mut().map(|contour| &mut contour.points[..])
    }

    /// One of the first contour's lists, at its full length.
    fn filled<T: Clone>(&mut self, list: fn(&mut Contour) -> &mut Vec<T>, count: usize, default: T) -> &mut [T] {
        let Some(list) = self.contours.first_mut().map(list) else { return &mut [] };
        list.resize(count, default);
        list
    }

    fn with_only(&self, contour: Contour) -> Self {
        Self { contours: vec![contour], ..*self }
    }

    /// The contour that is followed.
    pub(crate) fn first(&self) -> &Contour {
        self.contours.first().unwrap_or(&NO_CONTOUR)
    }

    fn first_mut(&mut self) -> &mut Contour {
        if self.contours.is_empty() {
            self.contours.push(Contour::default());
        }
        &mut self.contours[0]
    }
}
