use std::borrow::Cow;

use bevy::{math::Affine3A, prelude::*};

use super::PointCloud;
use crate::{
    geometry::{Limits, ShapeError},
    shapes::{ControlPoints, Operation, Property},
};

const POINT_SIZE: Property = Property::Custom("Point size");
const ESTIMATE_NORMALS: Operation = Operation::Custom("Estimate normals");

impl ControlPoints for PointCloud {
    fn control_points(&self) -> Cow<'_, [Vec3]> {
        Cow::Borrowed(&self.points)
    }

    fn move_points(&mut self, moves: &[(usize, Vec3)]) {
        for &(index, position) in moves {
            if let Some(point) = self.points.get_mut(index) {
                *point = position;
            }
        }
    }

    fn operations(&self, selection: &[usize]) -> Vec<Operation> {
        let mut operations = vec![Operation::Insert(Vec3::ZERO), Operation::AddMirrorImage(Dir3::X), ESTIMATE_NORMALS];
        operations.extend((!self.normals.is_empty()).then_some(Operation::Flip));
        operations.extend((!selection.is_empty()).then_some(Operation::Delete));
        operations
    }

    fn perform(&mut self, operation: &Operation, selection: &mut Vec<usize>) -> Result<Option<Self>, ShapeError> {
        match *operation {
            Operation::Insert(position) | Operation::Extend(position) => *selection = vec![self.push(position)?],
            Operation::Delete => self.remove(&std::mem::take(selection)),
            Operation::Flip => self.flip(),
            Operation::AddMirrorImage(normal) => {
                let mut image = self.clone();
                image.mirror(normal);
                self.join(&image, Affine3A::IDENTITY)?;
            }
            Operation::Set(POINT_SIZE, point_size) => {
                Self::new([]).with_point_size(point_size).validate(&Limits::default())?;
                self.point_size = point_size;
            }
            ESTIMATE_NORMALS => self.estimate_normals()?,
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
            joined.colors.resize(self.points.len(), LinearRgba::WHITE);
            joined.colors.extend(&other.colors);
            joined.colors.resize(count, LinearRgba::WHITE);
        }
        joined.validate(&limits)?;
        *self = joined;
        Ok(())
    }

    fn properties(&self, _selection: &[usize]) -> Vec<(Property, f32)> {
        vec![(POINT_SIZE, self.point_size)]
    }

    fn memory_size(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.points) + size_of_val(&*self.normals) + size_of_val(&*self.colors)
    }
}

impl PointCloud {
    /// Adds a point with the normal and colour of the nearest one, and returns its index.
    fn push(&mut self, position: Vec3) -> Result<usize, ShapeError> {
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

    fn remove(&mut self, selection: &[usize]) {
        fn remove_from<T>(items: &mut Vec<T>, selection: &[usize]) {
            let mut indices = 0..;
            items.retain(|_| indices.next().is_some_and(|index| selection.binary_search(&index).is_err()));
        }
        remove_from(&mut self.points, selection);
        remove_from(&mut self.normals, selection);
        remove_from(&mut self.colors, selection);
    }
}
