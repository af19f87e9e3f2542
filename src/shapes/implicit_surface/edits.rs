use bevy::{
    math::{Affine3A, bounding::BoundingVolume},
    prelude::*,
};

use super::ImplicitSurface;
use crate::{
    geometry::{
        ShapeError,
        implicit::{Blob, ImplicitNode, ImplicitSolid, Region, SolidForm},
    },
    shapes::ControlPoints,
};

/// Combining and placing. A clip box given to either operand cuts the whole result.
impl ImplicitSurface {
    /// What is inside either surface.
    pub fn union(self, other: Self) -> Self {
        self.combined(other, ImplicitNode::Union { blend: 0.0 })
    }

    /// What is inside both surfaces.
    pub fn intersection(self, other: Self) -> Self {
        self.combined(other, ImplicitNode::Intersection { blend: 0.0 })
    }

    /// What is inside this surface and outside the other.
    pub fn difference(self, other: Self) -> Self {
        self.combined(other, ImplicitNode::Difference { blend: 0.0 })
    }

    /// Rounds the seam of the last union, intersection or difference, out to about this distance from it.
    pub fn with_blend(mut self, distance: f32) -> Self {
        if let Some(blend) = self.nodes.iter_mut().rev().find_map(blend_of) {
            *blend = distance;
        }
        self
    }

    /// The surface on which the function is `level` instead of zero. Where the function is a distance,
    /// that is the surface moved outward by `level`.
    pub fn at_level(mut self, level: f32) -> Self {
        match &mut *self.nodes {
            // It stays a quadric, with exact bounds and rays.
            [ImplicitNode::Solid(ImplicitSolid { form: SolidForm::Quadric([.., constant]), scale, .. })] => {
                *constant -= level / scale.abs();
            }
            _ => self.operand().push(ImplicitNode::Level(level)),
        }
        self
    }

    /// Moves every part, and the clip box.
    pub fn translated_by(mut self, translation: Vec3) -> Self {
        self.transform(translation, Quat::IDENTITY, 1.0);
        self
    }

    /// Turns every part about the origin. The clip box grows to hold what it held.
    pub fn rotated_by(mut self, rotation: Quat) -> Self {
        self.transform(Vec3::ZERO, rotation, 1.0);
        self
    }

    /// Enlarges every part about the origin, with the blends and the clip box.
    pub fn scaled_by(mut self, scale: f32) -> Self {
        self.transform(Vec3::ZERO, Quat::IDENTITY, scale);
        self
    }

    /// Turns the surface inside out.
    pub fn flip(&mut self) {
        if self.nodes.pop_if(|last| *last == ImplicitNode::Complement).is_none() {
            self.operand().push(ImplicitNode::Complement);
        }
    }

    /// Reflects the surface in the plane through the origin with this normal.
    pub fn mirror(&mut self, normal: Dir3) {
        // Half a turn about the normal, then through the origin.
        self.transform(Vec3::ZERO, Quat::from_vec4(normal.extend(0.0)), -1.0);
    }

    /// [Joins](ControlPoints::join) on the mirror image across the plane through the origin with this normal.
    ///
    /// # Errors
    ///
    /// If the surface is invalid.
    pub fn add_mirror_image(&mut self, normal: Dir3) -> Result<(), ShapeError> {
        let mut image = self.clone();
        image.mirror(normal);
        // A blob in the mirror would count twice.
        image.retain_blobs(|blob| blob.center.dot(*normal).abs() > 1e-4 * blob.radius);
        self.join(&image, Affine3A::IDENTITY)
    }

    /// Adds a blob to the last group of blobs or, if there is none, joins it on as a group of its own.
    pub fn push_blob(&mut self, blob: Blob) {
        match self.nodes.iter_mut().rfind(|node| matches!(node, ImplicitNode::Blobs(_))) {
            Some(ImplicitNode::Blobs(blobs)) => blobs.push(blob),
            _ => {
                let has_operand = !self.nodes.is_empty();
                self.nodes.push(ImplicitNode::Blobs(vec![blob]));
                self.nodes.extend(has_operand.then_some(ImplicitNode::Union { blend: blob.radius / 2.0 }));
            }
        }
    }

    /// Removes the blobs for which `keep` is false.
    pub fn retain_blobs(&mut self, mut keep: impl FnMut(&Blob) -> bool) {
        for node in &mut self.nodes {
            if let ImplicitNode::Blobs(blobs) = node {
                blobs.retain(&mut keep);
            }
        }
    }

    /// The nodes, with a stand-in for an empty surface, so that an operation has something to act on.
    fn operand(&mut self) -> &mut Vec<ImplicitNode> {
        if self.nodes.is_empty() {
            self.nodes.push(ImplicitNode::Blobs(Vec::new()));
        }
        &mut self.nodes
    }

    fn combined(mut self, mut other: Self, operation: ImplicitNode) -> Self {
        self.operand().append(other.operand());
        self.nodes.push(operation);
        self.clip =
            self.clip.into_iter().chain(other.clip).reduce(|own, others| Region::from(own).hull(others.into()).into());
        self
    }

    /// Scales, turns and moves, in that order. A negative scale reflects through the origin.
    pub(super) fn transform(&mut self, translation: Vec3, rotation: Quat, scale: f32) {
        let place = |point: Vec3| rotation * (point * scale) + translation;
        for node in &mut self.nodes {
            match node {
                ImplicitNode::Solid(solid) => {
                    solid.center = place(solid.center);
                    solid.rotation = rotation * solid.rotation;
                    solid.scale *= scale;
                }
                ImplicitNode::Blobs(blobs) => {
                    for blob in blobs {
                        (blob.center, blob.radius) = (place(blob.center), blob.radius * scale.abs());
                    }
                }
                ImplicitNode::Level(level) => *level *= scale.abs(),
                node => blend_of(node).into_iter().for_each(|blend| *blend *= scale.abs()),
            }
        }
        if let Some(clip) = &mut self.clip {
            let half_size = (Mat3::from_quat(rotation) * scale).abs() * Vec3::from(clip.half_size());
            *clip = Region::centered(place(clip.center().into()), half_size).into();
        }
    }
}

fn blend_of(node: &mut ImplicitNode) -> Option<&mut f32> {
    match node {
        ImplicitNode::Union { blend } | ImplicitNode::Intersection { blend } | ImplicitNode::Difference { blend } => {
            Some(blend)
        }
        _ => None,
    }
}
