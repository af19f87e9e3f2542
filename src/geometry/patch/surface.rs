use std::sync::{Arc, OnceLock};

use bevy::math::{DVec2, DVec3, Dir3, Rect, Vec2, Vec3};

use super::{Patch, axis::Axis, b_spline::BSplineForm, hierarchy::Hierarchy, span_grid::SpanGrid};
use crate::geometry::{
    Limits, Magnitude, ShapeError, bounds_of, largest_coordinate, require_all_finite, require_at_least,
};

/// The highest order of a derivative along one direction.
const HIGHEST_ORDER: u32 = 64;

/// A [`PatchSurface`](crate::PatchSurface) made ready to evaluate, by
/// [`PatchSurface::surface`](crate::PatchSurface::surface).
///
/// It is a snapshot: it does not follow later edits. A place on it is the index of a patch and a
/// (u, v) in that patch's [`domain`](Self::domain). Past the domain, a parameter wraps in a closed
/// direction and stops in an open one.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// let sphere = PatchSurface::sphere(2.0).surface()?;
/// let hit = sphere.ray_hit(Ray3d::new(Vec3::Z * 5.0, Dir3::NEG_Z)).unwrap();
/// assert!((hit.distance - 3.0).abs() < 1e-5);
/// assert!(sphere.position(hit.patch, hit.uv)?.distance(Vec3::Z * 2.0) < 1e-5);
/// # Ok::<(), ShapeError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SplineSurface {
    pub(super) grids: Vec<SpanGrid>,
    pub(super) scale: Scale,
    /// Built when first asked for.
    pub(super) hierarchy: OnceLock<Hierarchy>,
}

/// How large a set of control points is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The diagonal of their box.
    pub size: f64,
    /// Their greatest coordinate, which sets their rounding error.
    pub magnitude: f64,
}

impl Scale {
    /// Checks the points too.
    pub(crate) fn new(points: &[Vec3]) -> Result<Self, ShapeError> {
        Magnitude::SUMMED.require_each("point", points.iter().enumerate())?;
        if points.is_empty() {
            return Ok(Self { size: 0.0, magnitude: 0.0 });
        }
        let [min, max] = bounds_of(points.iter().map(|point| point.as_dvec3()));
        Ok(Self { size: min.distance(max), magnitude: largest_coordinate([min, max]) })
    }

    /// Places this close together are one, as far as rounded control points can tell.
    pub(crate) fn coincidence(self) -> f64 {
        (self.magnitude * 1.5e-6).min(self.size * 1e-4)
    }
}

impl SplineSurface {
    pub(crate) fn new(points: &[Vec3], patches: &[Patch], limits: &Limits) -> Result<Self, ShapeError> {
        require_at_least("patches", 1, patches.len())?;
        limits.check_points("points", points.len() as u64)?;
        limits.check_points("patches", patches.len() as u64)?;
        let scale = Scale::new(points)?;
        let mut grids: Vec<SpanGrid> = Vec::with_capacity(patches.len());
        let mut bezier_points = 0_u64;
        for (index, patch) in patches.iter().enumerate() {
            let alike = index
                .checked_sub(1)
                .filter(|&last| (&patches[last].kind, patches[last].range) == (&patch.kind, patch.range));
            let grid = check(patch, points.len(), limits).and_then(|(forms, count)| {
                bezier_points = bezier_points.saturating_add(count);
                limits.check_points("Bézier points", bezier_points)?;
                let axes = alike.map_or_else(|| axes(patch, &forms), |last| Ok(grids[last].axes.clone()))?;
                SpanGrid::new(patch, points, axes)
            });
            grids.push(grid.map_err(|error| name_patch(error, index, patches.len()))?);
        }
        Ok(Self { grids, scale, hierarchy: OnceLock::new() })
    }

    /// The parameters that a patch takes: its range, or else that of its knots, or else from 0 to
    /// its number of spans.
    ///
    /// # Errors
    ///
    /// If there is no such patch.
    pub fn domain(&self, patch: usize) -> Result<Rect, ShapeError> {
        let grid = self.grid(patch)?;
        let [min, max] = grid.domain(&grid.all_spans()).map(|corner| corner.as_vec2());
        Ok(Rect { min, max })
    }

    /// Whether `uv` lies in a patch's domain and is not trimmed away.
    pub fn covers(&self, patch: usize, uv: Vec2) -> bool {
        let on_patch = |grid: &SpanGrid| grid.keeps(uv.as_dvec2()) && (!grid.is_triangle || uv.x + uv.y <= 1.0);
        self.domain(patch).is_ok_and(|domain| domain.contains(uv)) && self.grid(patch).is_ok_and(on_patch)
    }

    /// The point at `uv` on a patch, whether trimmed away or not.
    ///
    /// # Errors
    ///
    /// If there is no such patch, or `uv` is not finite.
    pub fn position(&self, patch: usize, uv: Vec2) -> Result<Vec3, ShapeError> {
        let (grid, span, st) = self.locate(patch, uv)?;
        Ok(grid.net(span).position(st).as_vec3())
    }

    /// A partial derivative, taken `order[0]` times by u and `order[1]` times by v, up to 64 each.
    ///
    /// # Errors
    ///
    /// If there is no such patch, `uv` is not finite, or an order is above 64.
    pub fn derivative(&self, patch: usize, uv: Vec2, order: [u32; 2]) -> Result<Vec3, ShapeError> {
        if let Some(&order) = order.iter().find(|&&order| order > HIGHEST_ORDER) {
            return Err(ShapeError::BadValue { what: "the order".into(), value: order.into(), expected: "at most 64" });
        }
        let (grid, span, st) = self.locate(patch, uv)?;
        let widths = grid.widths(span);
        let derivative = grid.net(span).derivative(st, order.map(|order| order as usize));
        Ok((derivative / widths.x.powi(order[0] as i32) / widths.y.powi(order[1] as i32)).as_vec3())
    }

    /// The direction of ∂/∂u × ∂/∂v, or its limit where that vanishes, as at a pole.
    ///
    /// # Errors
    ///
    /// If there is no such patch, or `uv` is not finite.
    pub fn normal(&self, patch: usize, uv: Vec2) -> Result<Dir3, ShapeError> {
        let (grid, span, st) = self.locate(patch, uv)?;
        Ok(direction(grid.position_and_normal(span, st).1))
    }

    pub(super) fn grid(&self, index: usize) -> Result<&SpanGrid, ShapeError> {
        self.grids.get(index).ok_or(ShapeError::IndexOutOfRange { what: "patch", index, count: self.grids.len() })
    }

    pub(super) fn locate(&self, patch: usize, uv: Vec2) -> Result<(&SpanGrid, [usize; 2], DVec2), ShapeError> {
        let grid = self.grid(patch)?;
        require_all_finite("parameter", uv.to_array().into_iter().map(f32::is_finite))?;
        let uv = DVec2::new(grid.axes[0].wrap(uv.x.into()), grid.axes[1].wrap(uv.y.into()));
        let uv = if grid.is_triangle { uv / uv.element_sum().max(1.0) } else { uv };
        let (span, st) = grid.locate(uv, &grid.all_spans());
        Ok((grid, span, st))
    }
}

pub(super) fn direction(normal: DVec3) -> Dir3 {
    Dir3::new(normal.as_vec3()).unwrap_or(Dir3::Y)
}

/// Checks a patch, and returns its two directions and the number of Bézier points that it makes.
pub(super) fn check(patch: &Patch, point_count: usize, limits: &Limits) -> Result<([BSplineForm; 2], u64), ShapeError> {
    patch.check_layout(point_count)?;
    patch.trims.iter().try_for_each(|trim| trim.check(limits))?;
    let [u, v] = patch.kind.directions().map(|direction| BSplineForm::new(direction, limits));
    let forms = [u?, v?];
    let [columns, rows] = forms.each_ref().map(|form| (form.knots.spans().count() * form.knots.degree() + 1) as u64);
    Ok((forms, columns.saturating_mul(rows)))
}

fn axes(patch: &Patch, forms: &[BSplineForm; 2]) -> Result<[Arc<Axis>; 2], ShapeError> {
    let range = |direction: usize| patch.range.map(|range| [range.min[direction], range.max[direction]]);
    Ok([Arc::new(Axis::new(&forms[0], range(0))?), Arc::new(Axis::new(&forms[1], range(1))?)])
}

/// Says which of several patches an error is about.
fn name_patch(error: ShapeError, index: usize, count: usize) -> ShapeError {
    match error {
        ShapeError::PastLimit { .. } => error,
        _ if count == 1 => error,
        _ => ShapeError::other(format!("patch {index}: {error}")),
    }
}
