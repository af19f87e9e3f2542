//! The handles of an implicit surface: for each solid or blob its centre, then one for each of its sizes.

use bevy::{math::Affine3A, prelude::*};
use smallvec::{SmallVec, smallvec};

use super::ImplicitSurface;
use crate::geometry::implicit::{ImplicitNode, ImplicitSolid, SolidForm};

/// A solid, or one blob of a group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Part {
    pub node: usize,
    /// 0 for a solid.
    pub blob: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Handle {
    pub part: Part,
    /// Which of the part's sizes it sets, or `None` for the centre.
    pub size: Option<usize>,
    pub position: Vec3,
}

/// A size of a form, whose handle is that far from `origin` along `axis`.
struct Size<'a> {
    value: &'a mut f32,
    origin: Vec3,
    axis: Vec3,
}

fn sizes(form: &mut SolidForm) -> SmallVec<[Size<'_>; 3]> {
    let along = |value, axis| Size { value, origin: Vec3::ZERO, axis };
    let slope_at_one = |value| Size { value, origin: Vec3::Y, axis: Vec3::X };
    match form {
        SolidForm::Sphere { radius } | SolidForm::Cylinder { radius } => smallvec![along(radius, Vec3::X)],
        SolidForm::Ellipsoid { radii: Vec3 { x, y, z } } | SolidForm::Cuboid { half_size: Vec3 { x, y, z } } => {
            smallvec![along(x, Vec3::X), along(y, Vec3::Y), along(z, Vec3::Z)]
        }
        SolidForm::Cone { slope } => smallvec![slope_at_one(slope)],
        SolidForm::Paraboloid { focal_length } => smallvec![along(focal_length, Vec3::Y)],
        SolidForm::OneSheetHyperboloid { radius, slope } => smallvec![along(radius, Vec3::X), slope_at_one(slope)],
        SolidForm::TwoSheetHyperboloid { tip_height, slope } => {
            smallvec![along(tip_height, Vec3::Y), slope_at_one(slope)]
        }
        SolidForm::Torus { major_radius, minor_radius } => {
            let tube = Size { value: minor_radius, origin: Vec3::X * *major_radius, axis: Vec3::Y };
            smallvec![along(major_radius, Vec3::X), tube]
        }
        SolidForm::Plane { .. } | SolidForm::Quadric(_) | SolidForm::Function(_) => SmallVec::new(),
    }
}

fn placement(solid: &ImplicitSolid) -> Affine3A {
    let rotation = Vec4::from(solid.rotation).try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4);
    Affine3A::from_scale_rotation_translation(Vec3::splat(solid.scale), rotation, solid.center)
}

/// Sets a size to the distance between two handles, unless that is zero or differs only by rounding, as it
/// does when both were moved together.
fn resize(size: &mut f32, distance: f32, rounding: f32) {
    if distance.is_normal() && (size.is_nan() || (distance - *size).abs() > rounding) {
        *size = distance;
    }
}

impl ImplicitSurface {
    pub(super) fn handles(&self) -> Vec<Handle> {
        let mut handles = Vec::new();
        let mut add = |part: Part, center: Vec3, sizes: &[Vec3]| {
            handles.push(Handle { part, size: None, position: center });
            handles.extend((0..).zip(sizes).map(|(size, &position)| Handle { part, size: Some(size), position }));
        };
        for (node, data) in self.nodes.iter().enumerate() {
            match data {
                ImplicitNode::Solid(solid) => {
                    let local: Vec<Vec3> = match solid.form.clone() {
                        SolidForm::Plane { normal } => vec![normal.normalize_or_zero()],
                        mut form => sizes(&mut form).iter().map(|size| size.origin + size.axis * *size.value).collect(),
                    };
                    let placed: Vec<Vec3> =
                        local.into_iter().map(|point| placement(solid).transform_point3(point)).collect();
                    add(Part { node, blob: 0 }, solid.center, &placed);
                }
                ImplicitNode::Blobs(blobs) => {
                    for (index, blob) in blobs.iter().enumerate() {
                        add(Part { node, blob: index }, blob.center, &[blob.center + Vec3::X * blob.radius]);
                    }
                }
                _ => {}
            }
        }
        handles
    }

    /// Takes one of [`handles`](Self::handles) to its `position`.
    pub(super) fn move_handle(&mut self, Handle { part, size, position }: Handle) {
        let rounding = 4.0 * f32::EPSILON * position.length();
        match (&mut self.nodes[part.node], size) {
            (ImplicitNode::Solid(solid), None) => solid.center = position,
            (ImplicitNode::Solid(solid), Some(index)) => {
                let local = placement(solid).inverse().transform_point3(position);
                if let SolidForm::Plane { normal } = &mut solid.form {
                    *normal =
                        local.try_normalize().filter(|new| !new.abs_diff_eq(*normal, rounding)).unwrap_or(*normal);
                } else if let Some(size) = sizes(&mut solid.form).get_mut(index) {
                    resize(size.value, local.distance(size.origin), rounding / solid.scale.abs());
                }
            }
            (ImplicitNode::Blobs(blobs), None) => blobs[part.blob].center = position,
            (ImplicitNode::Blobs(blobs), Some(_)) => {
                let blob = &mut blobs[part.blob];
                resize(&mut blob.radius, position.distance(blob.center), rounding);
            }
            _ => {}
        }
    }
}
