use bevy::math::{DVec3, Vec3, bounding::Aabb3d};

use super::{Location, SplineCurve};
use crate::geometry::{Limits, ShapeError, bounds_of, require_positive};

/// A point on a [`SplineCurve`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The curve's parameter there.
    pub parameter: f32,
    /// Where it is.
    pub position: Vec3,
}

impl SplineCurve {
    /// The smallest box round the curve itself, rather than round its control points.
    pub fn bounds(&self) -> Aabb3d {
        let [mut min, mut max] = bounds_of(self.spans().flat_map(|span| [span.start(), span.end()]));
        for span in self.spans() {
            let [hull_min, hull_max] = span.hull_bounds();
            if hull_min.cmplt(min).any() || hull_max.cmpgt(max).any() {
                span.for_each_extreme(|t| (min, max) = (min.min(span.position(t)), max.max(span.position(t))));
            }
        }
        Aabb3d { min: min.as_vec3a(), max: max.as_vec3a() }
    }

    /// The point of the curve that is nearest to `target`: solved for, not picked among samples.
    pub fn nearest_point(&self, target: Vec3) -> CurvePoint {
        let location = self.nearest_location(target.as_dvec3());
        CurvePoint { parameter: self.parameter(location) as f32, position: self.position_at(location).as_vec3() }
    }

    pub(crate) fn nearest_location(&self, target: DVec3) -> Location {
        // The nearest start of a span rules out most others by their boxes.
        let starts = self.spans().map(|span| span.start().distance_squared(target)).enumerate();
        let (span, mut least) = starts.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let mut nearest = Location { span, t: 0.0 };
        for (index, span) in self.spans().enumerate() {
            let [min, max] = span.hull_bounds();
            if target.max(min).min(max).distance_squared(target) < least {
                let (t, squared_distance) = span.nearest(target);
                if squared_distance < least {
                    (nearest, least) = (Location { span: index, t }, squared_distance);
                }
            }
        }
        nearest
    }

    /// A polyline that stays within `tolerance` of the curve, with its points on the curve. That of
    /// a closed curve ends with its first point again.
    ///
    /// # Errors
    ///
    /// If `tolerance` is not positive, or needs more segments than the default [`Limits`] allow.
    pub fn flatten(&self, tolerance: f32) -> Result<Vec<Vec3>, ShapeError> {
        require_positive("the tolerance", tolerance)?;
        let locations = self.flatten_within(tolerance.into(), &Limits::default())?;
        Ok(locations.into_iter().map(|location| self.position_at(location).as_vec3()).collect())
    }

    /// The start of the curve, and then the end of each line.
    pub(super) fn flatten_within(&self, tolerance: f64, limits: &Limits) -> Result<Vec<Location>, ShapeError> {
        limits.check_triangles(self.spans().map(|span| span.line_estimate(tolerance)).sum::<f64>() as u64)?;
        let (mut locations, mut ends) = (vec![Location::default()], Vec::new());
        for (index, span) in self.spans().enumerate() {
            span.flatten(tolerance, &mut ends);
            locations.extend(ends.drain(..).map(|t| Location { span: index, t }));
        }
        Ok(locations)
    }
}
