use bevy::{math::bounding::Aabb3d, prelude::*};

use super::ImplicitSurface;
use crate::geometry::{
    BuildContext, Limits, ShapeError,
    implicit::{Field, ImplicitPlan, Overview, Program, Region, first_hit, nearest_point, require_position},
};

/// A point that was found on an [`ImplicitSurface`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ImplicitPoint {
    /// Where it is.
    pub position: Vec3,
    /// The way that the surface faces there.
    pub normal: Dir3,
    /// How far it is from the ray's origin, or from the point asked about.
    pub distance: f32,
}

/// Queries, in the surface's own space.
impl ImplicitSurface {
    /// The function at a point: negative inside, zero on the surface and positive outside.
    ///
    /// For a plane, sphere, cylinder, cone or torus it is the signed distance.
    ///
    /// # Errors
    ///
    /// If the surface is invalid, or the point is not finite or is beyond 10¹².
    pub fn value(&self, point: Vec3) -> Result<f32, ShapeError> {
        Ok(self.program_at(point)?.value(point))
    }

    /// The gradient of the [`value`](Self::value). It is exact, but for a function of your own.
    ///
    /// # Errors
    ///
    /// If the surface is invalid, or the point is not finite or is beyond 10¹².
    pub fn gradient(&self, point: Vec3) -> Result<Vec3, ShapeError> {
        Ok(self.program_at(point)?.sample(point).gradient)
    }

    /// The direction of the [`gradient`](Self::gradient).
    ///
    /// # Errors
    ///
    /// As [`gradient`](Self::gradient), and where that is zero, as at a sphere's centre.
    pub fn normal(&self, point: Vec3) -> Result<Dir3, ShapeError> {
        Dir3::new(self.gradient(point)?).map_err(|_| ShapeError::other(format!("there is no normal at {point}")))
    }

    /// Whether a point is inside, whatever the clip box.
    ///
    /// # Errors
    ///
    /// If the surface is invalid, or the point is not finite or is beyond 10¹².
    pub fn contains(&self, point: Vec3) -> Result<bool, ShapeError> {
        Ok(self.value(point)? < 0.0)
    }

    /// Where a ray first meets the surface, from either side, within the clip box if one was given.
    ///
    /// A single plane or quadric is solved in closed form; anything else is searched by bisection.
    ///
    /// # Errors
    ///
    /// As [`value`](Self::value) at the ray's origin.
    pub fn ray_hit(&self, ray: Ray3d) -> Result<Option<ImplicitPoint>, ShapeError> {
        let program = self.program_at(ray.origin)?;
        let overview = Overview::new(&self.nodes, self.clip_region());
        Ok(first_hit(&program, &overview, self.clip_region(), ray).map(|distance| {
            let position = ray.get_point(distance);
            let normal = Dir3::new(program.sample(position).gradient).unwrap_or(-ray.direction);
            ImplicitPoint { position, normal, distance }
        }))
    }

    /// The point of the surface that is nearest to `target`, unless the surface is empty.
    ///
    /// It starts from a mesh of the surface, and so takes as long as meshing does.
    ///
    /// # Errors
    ///
    /// As [`value`](Self::value) at `target`, and if the surface cannot be meshed.
    pub fn nearest_point(&self, target: Vec3) -> Result<Option<ImplicitPoint>, ShapeError> {
        let program = self.program_at(target)?;
        let (_, mesh) = ImplicitPlan::new(&self.nodes, self.clip_region(), &BuildContext::default())?;
        Ok(nearest_point(&program, &mesh.positions, self.clip_region(), target).map(|position| {
            let normal = Dir3::new(program.sample(position).gradient).unwrap_or(Dir3::Y);
            ImplicitPoint { position, normal, distance: position.distance(target) }
        }))
    }

    /// The box that is meshed: the clip box, or else one that holds the surface or shows enough of an
    /// endless one. It is `None` if the surface is sure to be empty.
    ///
    /// # Errors
    ///
    /// If the surface is invalid.
    pub fn bounds(&self) -> Result<Option<Aabb3d>, ShapeError> {
        self.check()?;
        let region = Overview::new(&self.nodes, self.clip_region()).region;
        Ok((!region.is_empty()).then(|| region.into()))
    }

    pub(crate) fn clip_region(&self) -> Option<Region> {
        self.clip.map(Region::from)
    }

    /// Checks the data, but not its size: the limits are an app's, and bound only meshing.
    pub(super) fn check(&self) -> Result<(), ShapeError> {
        self.validate(&Limits { points: u64::MAX, nesting: u64::MAX, ..default() })
    }

    fn program_at(&self, point: Vec3) -> Result<Program, ShapeError> {
        self.check()?;
        require_position("a coordinate of the point asked about", point)?;
        Ok(Program::new(&self.nodes, self.clip_region()))
    }
}
