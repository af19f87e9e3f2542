//! Checks a list of nodes, after which nothing that evaluates it can fail.

use bevy::math::{Vec3, bounding::Aabb3d};

use super::{ImplicitNode, ImplicitSolid, SolidForm};
use crate::geometry::{Limits, Magnitude, ShapeError, require_length, require_not_negative};

pub(crate) fn validate(nodes: &[ImplicitNode], clip: Option<Aabb3d>, limits: &Limits) -> Result<(), ShapeError> {
    let terms = |node: &ImplicitNode| if let ImplicitNode::Blobs(blobs) = node { blobs.len() as u64 } else { 1 };
    limits.check_points("solids and blobs", nodes.iter().map(terms).sum())?;
    let mut waiting = 0_usize;
    for (index, node) in nodes.iter().enumerate() {
        let operands = operand_count(node);
        if waiting < operands {
            let cause = format!("node {index} needs {operands} operands before it, but has {waiting}");
            return Err(ShapeError::other(cause));
        }
        waiting = waiting - operands + 1;
        limits.check_nesting(waiting as u64)?;
        validate_node(node).map_err(|error| within(error, "node", index))?;
    }
    if waiting > 1 {
        return Err(ShapeError::other(format!("the nodes leave {waiting} surfaces that no operation combines")));
    }
    if let Some(Aabb3d { min, max }) = clip {
        require_position("a corner of the clip box", min.into())?;
        require_position("a corner of the clip box", max.into())?;
        require_length("the shortest side of the clip box", (max - min).min_element())?;
    }
    Ok(())
}

/// How many of the surfaces before it a node takes.
pub(crate) fn operand_count(node: &ImplicitNode) -> usize {
    match node {
        ImplicitNode::Solid(_) | ImplicitNode::Blobs(_) => 0,
        ImplicitNode::Complement | ImplicitNode::Level(_) => 1,
        ImplicitNode::Union { .. } | ImplicitNode::Intersection { .. } | ImplicitNode::Difference { .. } => 2,
    }
}

fn validate_node(node: &ImplicitNode) -> Result<(), ShapeError> {
    match *node {
        ImplicitNode::Solid(ref solid) => validate_solid(solid),
        ImplicitNode::Blobs(ref blobs) => blobs.iter().enumerate().try_for_each(|(index, blob)| {
            require_position("the centre", blob.center)
                .and(require_length("the radius", blob.radius))
                .and(Magnitude::SQUARED.require("the strength", blob.strength))
                .map_err(|error| within(error, "blob", index))
        }),
        ImplicitNode::Union { blend } | ImplicitNode::Intersection { blend } | ImplicitNode::Difference { blend } => {
            require_not_negative(blend, || "the blend".into()).and(Magnitude::SQUARED.require("the blend", blend))
        }
        ImplicitNode::Complement => Ok(()),
        ImplicitNode::Level(level) => Magnitude::SQUARED.require("the level", level),
    }
}

fn validate_solid(solid: &ImplicitSolid) -> Result<(), ShapeError> {
    let lengths = |what, lengths: Vec3| lengths.to_array().into_iter().try_for_each(|side| require_length(what, side));
    require_position("the centre", solid.center)?;
    require_length("the length of the rotation", solid.rotation.length())?;
    require_length("the size of the scale", solid.scale.abs())?;
    match solid.form {
        SolidForm::Plane { normal } => require_length("the length of the normal", normal.length()),
        SolidForm::Sphere { radius } | SolidForm::Cylinder { radius } => require_length("the radius", radius),
        SolidForm::Ellipsoid { radii } => lengths("a radius", radii),
        SolidForm::Cone { slope } => require_length("the slope", slope),
        SolidForm::Paraboloid { focal_length } => require_length("the focal length", focal_length),
        SolidForm::OneSheetHyperboloid { radius, slope } => {
            require_length("the radius", radius).and(require_length("the slope", slope))
        }
        SolidForm::TwoSheetHyperboloid { tip_height, slope } => {
            require_length("the tip height", tip_height).and(require_length("the slope", slope))
        }
        SolidForm::Quadric(coefficients) => coefficients
            .into_iter()
            .try_for_each(|coefficient| Magnitude::SQUARED.require("a coefficient", coefficient)),
        SolidForm::Torus { major_radius, minor_radius } => {
            require_length("the major radius", major_radius).and(require_length("the minor radius", minor_radius))
        }
        SolidForm::Cuboid { half_size } => lengths("a half size", half_size),
        SolidForm::Function(ref function) if function.code.is_none() => Err(ShapeError::other(format!(
            "the function `{}` was lost when the surface was saved: make the surface again with `from_fn`",
            function.name()
        ))),
        SolidForm::Function(_) => Ok(()),
    }
}

pub(crate) fn require_position(what: &'static str, point: Vec3) -> Result<(), ShapeError> {
    point.to_array().into_iter().try_for_each(|coordinate| Magnitude::SQUARED.require(what, coordinate))
}

/// Says which item a bad value belongs to.
fn within(error: ShapeError, item: &str, index: usize) -> ShapeError {
    match error {
        ShapeError::BadValue { what, value, expected } => {
            ShapeError::BadValue { what: format!("{what} of {item} {index}").into(), value, expected }
        }
        error => error,
    }
}
