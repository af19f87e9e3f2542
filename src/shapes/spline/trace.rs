//! Implicit curves, as splines.

use bevy::prelude::*;

use super::Spline;
use crate::geometry::{
    ShapeError,
    implicit::{Branch, trace},
    require_all_finite,
};

impl Spline {
    /// The curves in the XY plane on which `function` changes sign, within `area`: one cubic Bézier
    /// spline for each branch, within `tolerance` of it, with the negative side on its left.
    ///
    /// The area is searched on a grid of 384 by 384 cells, so a loop smaller than a cell can be missed.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_freeform::*;
    /// let squircle = |point: Vec2| point.x.powi(4) + point.y.powi(4) - 1.0;
    /// let branches = Spline::trace(Rect::new(-2.0, -2.0, 2.0, 2.0), 0.001, squircle)?;
    /// assert_eq!(branches.len(), 1);
    /// # Ok::<(), ShapeError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `area` is empty or not finite, or `tolerance` is not positive.
    pub fn trace(area: Rect, tolerance: f32, function: impl Fn(Vec2) -> f32) -> Result<Vec<Self>, ShapeError> {
        let spline = |Branch { points, is_closed }| {
            let spline = Self::piecewise_bezier(3, points.into_iter().map(|point: Vec2| point.extend(0.0)));
            if is_closed { spline.closed() } else { spline }
        };
        Ok(trace(function, area, tolerance)?.into_iter().map(spline).collect())
    }

    /// [`trace`](Self::trace) for the conic with these coefficients of x², xy, y², x, y and 1.
    ///
    /// # Errors
    ///
    /// If a coefficient is not finite, and as [`trace`](Self::trace).
    pub fn trace_conic(coefficients: [f32; 6], area: Rect, tolerance: f32) -> Result<Vec<Self>, ShapeError> {
        require_all_finite("coefficient", coefficients.into_iter().map(f32::is_finite))?;
        let [a, b, c, d, e, f] = coefficients.map(f64::from);
        let conic = |point: Vec2| {
            let [x, y] = point.as_dvec2().to_array();
            ((a * x + b * y + d) * x + (c * y + e) * y + f) as f32
        };
        Self::trace(area, tolerance, conic)
    }
}
