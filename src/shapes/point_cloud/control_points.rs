use std::borrow::Cow;

use bevy::{math::Affine3A, prelude::*};

use super::PointCloud;
use crate::{
    geometry::{Limits, ShapeError},
    shapes::{ControlPoints, Operation, ShapeSelection, point_list},
};

impl ControlPoints for PointCloud {
    fn control_points(&self) -> Cow<'_, [Vec3]> {
        Cow::Borrowed(&self.points)
    }

    fn move_points(&mut self, moves: &[(usize, Vec3)]) {
        point_list::place(&mut self.points, moves);
    }

    fn operations(&self, selection: &ShapeSelection) -> Vec<Operation> {
        let mut operations =
            vec![Operation::Insert(Vec3::ZERO), Operation::AddMirrorImage(Dir3::X), Operation::EstimateNormals];
        operations.extend((!self.normals.is_empty()).then_some(Operation::Flip));
        operations.extend((!selection.is_empty()).then_some(Operation::Delete));
        operations
    }

    fn perform(&mut self, operation: &Operation, selection: &mut ShapeSelection) -> Result<Option<Self>, ShapeError> {
        match *operation {
            Operation::Insert(position) | Operation::Extend(position) => {
                *selection = ShapeSelection::from_points([self.push_point(position)?])
            }
            Operation::Delete => {
                let existing = selection.points().partition_point(|&point| point < self.points.len());
                self.delete_points(&selection.points()[..existing])?;
                *selection = default();
            }
            Operation::Flip => self.flip(),
            Operation::AddMirrorImage(normal) => self.add_mirror_image(normal)?,
            Operation::EstimateNormals => self.estimate_normals()?,
            _ => return Err(operation.unsupported()),
        }
        Ok(None)
    }

    /// Normals are kept if both clouds have them. Where only one has colours, the other is white.
    fn join(&mut self, other: &Self, other_to_self: Affine3A) -> Result<(), ShapeError> {
        let limits = Limits::default();
        self.validate(&limits)?;
        other.validate(&limits)?;
        let count = self.points.len() + other.points.len();
        limits.check_points("points", count as u64)?;
        let mut joined = self.clone();
        let normal_to_self = other_to_self.matrix3.inverse().transpose();
        joined.points.extend(other.points.iter().map(|&point| other_to_self.transform_point3(point)));
        joined.normals.extend(other.normals.iter().map(|&normal| (normal_to_self * normal).normalize_or_zero()));
        if joined.normals.len() != count {
            joined.normals.clear();
        }
        if !self.colors.is_empty() || !other.colors.is_empty() {
            joined.colors.resize(self.points.len(), Vec4::ONE);
            joined.colors.extend(&other.colors);
            joined.colors.resize(count, Vec4::ONE);
        }
        joined.validate(&limits)?;
        *self = joined;
        Ok(())
    }

    fn memory_size(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.points) + size_of_val(&*self.normals) + size_of_val(&*self.colors)
    }
}
