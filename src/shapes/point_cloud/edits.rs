use bevy::{math::Affine3A, prelude::*};

use super::PointCloud;
use crate::{
    geometry::{BuildContext, ShapeError, cloud::estimate_normals, in_order},
    shapes::{ControlPoints, point_list},
};

/// Edits. One that is refused changes nothing.
impl PointCloud {
    /// Replaces the normals with those of the planes that fit each point's neighbours, turned so that
    /// neighbours agree and closed surfaces face outward.
    ///
    /// # Errors
    ///
    /// If a point is not finite or is beyond 10¹².
    pub fn estimate_normals(&mut self) -> Result<(), ShapeError> {
        self.normals = estimate_normals(&self.points, &BuildContext::default())?;
        Ok(())
    }

    /// Reverses the normals, which turns a [`Reconstruction`](crate::Reconstruction) inside out.
    pub fn flip(&mut self) {
        for normal in &mut self.normals {
            *normal = -*normal;
        }
    }

    /// Reflects the cloud in the plane through the origin with this normal.
    pub fn mirror(&mut self, normal: Dir3) {
        point_list::reflect(&mut self.points, normal);
        point_list::reflect(&mut self.normals, normal);
    }

    /// Adds the mirror image across the plane through the origin with this normal.
    ///
    /// # Errors
    ///
    /// If the cloud is invalid, or would have more points than the default [`Limits`](crate::Limits) allow.
    pub fn add_mirror_image(&mut self, normal: Dir3) -> Result<(), ShapeError> {
        let mut image = self.clone();
        image.mirror(normal);
        self.join(&image, Affine3A::IDENTITY)
    }

    /// Adds a point with the normal and colour of the nearest one, and returns its index.
    ///
    /// # Errors
    ///
    /// If `position` is not finite.
    pub fn push_point(&mut self, position: Vec3) -> Result<usize, ShapeError> {
        if !position.is_finite() {
            return Err(ShapeError::NotFinite { what: "point", index: self.points.len() });
        }
        let distance = |index: &usize| self.points[*index].distance_squared(position);
        let nearest = (0..self.points.len()).min_by(|first, second| distance(first).total_cmp(&distance(second)));
        self.normals.extend(nearest.and_then(|nearest| self.normals.get(nearest).copied()));
        self.colors.extend(nearest.and_then(|nearest| self.colors.get(nearest).copied()));
        self.points.push(position);
        Ok(self.points.len() - 1)
    }

    /// Removes points, with their normals and colours. The later ones move down.
    ///
    /// # Errors
    ///
    /// If a point does not exist.
    pub fn delete_points(&mut self, points: &[usize]) -> Result<(), ShapeError> {
        let (points, count) = (in_order(points.to_vec()), self.points.len());
        if let Some(&index) = points.last().filter(|&&index| index >= count) {
            return Err(ShapeError::IndexOutOfRange { what: "point", index, count });
        }
        remove_from(&mut self.points, &points);
        remove_from(&mut self.normals, &points);
        remove_from(&mut self.colors, &points);
        Ok(())
    }
}

fn remove_from<T>(items: &mut Vec<T>, sorted_indices: &[usize]) {
    let mut indices = 0..;
    items.retain(|_| indices.next().is_some_and(|index| sorted_indices.binary_search(&index).is_err()));
}
