use std::borrow::Cow;

use bevy::{math::Affine3A, prelude::*};

use super::{
    ImplicitSurface,
    handles::{Handle, Part},
};
use crate::{
    geometry::{
        Magnitude, ShapeError,
        implicit::{Blob, ImplicitNode, SolidForm, operand_count, require_position},
        in_order, require_length,
    },
    shapes::{Cage, ControlPoints, Operation, Property, ShapeSelection},
};

impl ControlPoints for ImplicitSurface {
    fn control_points(&self) -> Cow<'_, [Vec3]> {
        self.handles().iter().map(|handle| handle.position).collect()
    }

    fn move_points(&mut self, moves: &[(usize, Vec3)]) {
        let handles = self.handles();
        // In order, since a size is measured from where its centre has gone.
        let mut moves = moves.to_vec();
        moves.sort_by_key(|&(index, _)| index);
        for (index, position) in moves {
            if let Some(&handle) = handles.get(index) {
                self.move_handle(Handle { position, ..handle });
            }
        }
    }

    fn cage(&self) -> Cage {
        let mut cage = Cage::default();
        for (index, handle) in self.handles().iter().enumerate() {
            if let Some(size) = handle.size {
                cage.edges.push([index - size - 1, index]);
                cage.secondary_points.push(index);
            }
        }
        cage
    }

    fn operations(&self, selection: &ShapeSelection) -> Vec<Operation> {
        let mut operations = vec![Operation::Insert(Vec3::ZERO), Operation::Flip, Operation::AddMirrorImage(Dir3::X)];
        let blob_count = self.blobs().count();
        if let Some(last) = selection.points().last().and_then(|&point| self.control_points().get(point).copied()) {
            let radius = self.blobs().map(|blob| blob.radius).sum::<f32>() / blob_count as f32;
            operations.extend((blob_count > 0).then_some(Operation::Extend(last + radius * Vec3::Y)));
        }
        operations.extend((!self.parts(selection).is_empty()).then_some(Operation::Delete));
        operations
    }

    fn perform(&mut self, operation: &Operation, selection: &mut ShapeSelection) -> Result<Option<Self>, ShapeError> {
        let parts = self.parts(selection);
        match *operation {
            Operation::Insert(position) => {
                let on_surface = self.nearest_point(position)?.map_or(position, |nearest| nearest.position);
                *selection = self.add_blob(on_surface, parts.first().copied())?;
            }
            Operation::Extend(position) => *selection = self.add_blob(position, parts.first().copied())?,
            Operation::Delete => {
                self.remove(&parts);
                *selection = default();
            }
            Operation::Flip => self.flip(),
            Operation::AddMirrorImage(normal) => self.add_mirror_image(normal)?,
            Operation::Set(property @ (Property::Radius | Property::Strength), value) => {
                match property {
                    Property::Radius => require_length("the radius", value)?,
                    _ => Magnitude::SQUARED.require("the strength", value)?,
                }
                for part in parts {
                    if let Some((number, scale)) = number(&mut self.nodes[part.node], part.blob, property) {
                        *number = value / scale;
                    }
                }
            }
            _ => return Err(operation.unsupported()),
        }
        Ok(None)
    }

    /// Two groups of blobs melt into one; anything else becomes a union.
    fn join(&mut self, other: &Self, other_to_self: Affine3A) -> Result<(), ShapeError> {
        let scale = other_to_self.matrix3.determinant().cbrt();
        let rotation = other_to_self.matrix3 / scale;
        if !(rotation * rotation.transpose()).abs_diff_eq(Mat3A::IDENTITY, 1e-3) {
            return Err(ShapeError::other("implicit surfaces cannot be joined while one is stretched or sheared"));
        }
        let (mut joined, mut other) = (self.clone(), other.clone());
        other.transform(other_to_self.translation.into(), Quat::from_mat3a(&rotation).normalize(), scale);
        joined = joined.union(other);
        if let [ImplicitNode::Blobs(own), ImplicitNode::Blobs(others), _] = &mut *joined.nodes {
            own.append(others);
            joined.nodes.truncate(1);
        }
        joined.check()?;
        *self = joined;
        Ok(())
    }

    fn properties(&self, selection: &ShapeSelection) -> Vec<(Property, f32)> {
        let Some(&part) = self.parts(selection).first() else { return Vec::new() };
        let mut node = match &self.nodes[part.node] {
            ImplicitNode::Blobs(blobs) => ImplicitNode::Blobs(vec![blobs[part.blob]]),
            node => node.clone(),
        };
        let value = |property| number(&mut node, 0, property).map(|(number, scale)| (property, *number * scale));
        [Property::Radius, Property::Strength].into_iter().filter_map(value).collect()
    }

    fn memory_size(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.nodes) + self.blobs().count() * size_of::<Blob>()
    }
}

/// The number behind a property of a node, and by how much it is scaled.
fn number(node: &mut ImplicitNode, blob: usize, property: Property) -> Option<(&mut f32, f32)> {
    match (node, property) {
        (ImplicitNode::Blobs(blobs), Property::Radius) => Some((&mut blobs[blob].radius, 1.0)),
        (ImplicitNode::Blobs(blobs), Property::Strength) => Some((&mut blobs[blob].strength, 1.0)),
        (ImplicitNode::Solid(solid), Property::Radius) => match &mut solid.form {
            SolidForm::Sphere { radius }
            | SolidForm::Cylinder { radius }
            | SolidForm::OneSheetHyperboloid { radius, .. }
            | SolidForm::Torus { minor_radius: radius, .. } => Some((radius, solid.scale.abs())),
            _ => None,
        },
        _ => None,
    }
}

impl ImplicitSurface {
    /// The solids and blobs that have a selected handle, in order.
    fn parts(&self, selection: &ShapeSelection) -> Vec<Part> {
        let handles = self.handles();
        in_order(selection.points().iter().filter_map(|&index| Some(handles.get(index)?.part)).collect())
    }

    /// Adds a blob like the `model`, if that is one, and returns the handle at its centre.
    fn add_blob(&mut self, center: Vec3, model: Option<Part>) -> Result<ShapeSelection, ShapeError> {
        require_position("the centre", center)?;
        if let Some(model) = model
            && let ImplicitNode::Blobs(blobs) = &mut self.nodes[model.node]
        {
            blobs.push(Blob { center, ..blobs[model.blob] });
        } else {
            let to_suit_the_size = self.bounds()?.map(|bounds| (bounds.max - bounds.min).max_element() / 8.0);
            let radius = self.blobs().last().map(|blob| blob.radius).or(to_suit_the_size);
            self.push_blob(radius.map_or(Blob { center, ..default() }, |radius| Blob::new(center, radius)));
        }
        let is_new = |handle: &Handle| handle.size.is_none() && handle.position == center;
        Ok(ShapeSelection::from_points(self.handles().iter().rposition(is_new)))
    }

    /// Removes solids and blobs, and each operation that is left without an operand.
    fn remove(&mut self, parts: &[Part]) {
        // For each surface that waits for an operation, whether anything is left of it.
        let mut survivors: Vec<bool> = Vec::new();
        for (node, mut data) in std::mem::take(&mut self.nodes).into_iter().enumerate() {
            let is_kept = |blob: usize| parts.binary_search(&Part { node, blob }).is_err();
            let operands = survivors.split_off(survivors.len().saturating_sub(operand_count(&data)));
            let stays = match &mut data {
                ImplicitNode::Solid(_) => is_kept(0),
                ImplicitNode::Blobs(blobs) => {
                    let mut indices = 0..;
                    blobs.retain(|_| indices.next().is_some_and(is_kept));
                    !blobs.is_empty()
                }
                _ => operands.iter().all(|&survives| survives),
            };
            survivors.push(stays || operands.contains(&true));
            self.nodes.extend(stays.then_some(data));
        }
    }
}
