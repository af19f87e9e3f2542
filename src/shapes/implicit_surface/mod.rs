//! The [`ImplicitSurface`] component.

mod control_points;
mod edits;
mod handles;
mod queries;

use bevy::{math::bounding::Aabb3d, prelude::*};
pub use queries::ImplicitPoint;
use serde::{Deserialize, Serialize};

use crate::geometry::{
    Limits, ShapeError,
    implicit::{Blob, ImplicitFunction, ImplicitNode, ImplicitSolid, SolidForm, validate},
};

/// The surface on which a function of position is zero. The function is negative inside.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// let bead = ImplicitSurface::sphere(1.0).difference(ImplicitSurface::cylinder(0.3)).with_blend(0.1);
/// assert!(bead.contains(Vec3::new(0.6, 0.0, 0.0))?);
/// assert!(!bead.contains(Vec3::ZERO)?);
///
/// let mut goo = ImplicitSurface::from_blobs([Blob::new(Vec3::ZERO, 0.5), Blob::new(Vec3::X, 0.4)]);
/// for blob in goo.blobs_mut() {
///     blob.center.y += 1.0;
/// }
/// # Ok::<(), ShapeError>(())
/// ```
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[serde(default, deny_unknown_fields)]
#[require(Transform, Visibility)]
#[type_path = "bevy_freeform"]
pub struct ImplicitSurface {
    nodes: Vec<ImplicitNode>,
    /// The box that the surface is cut to, open where it is cut. Without one, a bounded surface is whole
    /// and an unbounded one is cut a few radii from its centres.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clip: Option<Aabb3d>,
}

impl Default for ImplicitSurface {
    fn default() -> Self {
        Self::from_blobs([Blob::new(Vec3::new(-0.45, 0.0, 0.0), 0.45), Blob::new(Vec3::new(0.5, 0.0, 0.0), 0.35)])
    }
}

impl From<SolidForm> for ImplicitSurface {
    fn from(form: SolidForm) -> Self {
        Self::new([ImplicitNode::Solid(ImplicitSolid::from(form))])
    }
}

impl ImplicitSurface {
    /// A surface from its list of nodes, in which each operation follows what it acts on.
    pub fn new(nodes: impl IntoIterator<Item = ImplicitNode>) -> Self {
        Self { nodes: nodes.into_iter().collect(), clip: None }
    }

    /// The plane through the origin that faces this way.
    pub fn plane(normal: Dir3) -> Self {
        SolidForm::Plane { normal: *normal }.into()
    }

    /// A sphere about the origin.
    pub fn sphere(radius: f32) -> Self {
        SolidForm::Sphere { radius }.into()
    }

    /// An ellipsoid with these radii along the axes.
    pub fn ellipsoid(radii: Vec3) -> Self {
        SolidForm::Ellipsoid { radii }.into()
    }

    /// An endless cylinder about the Y axis.
    pub fn cylinder(radius: f32) -> Self {
        SolidForm::Cylinder { radius }.into()
    }

    /// The double cone x² + z² = (slope·y)².
    pub fn cone(slope: f32) -> Self {
        SolidForm::Cone { slope }.into()
    }

    /// The bowl x² + z² = 4·focal_length·y.
    pub fn paraboloid(focal_length: f32) -> Self {
        SolidForm::Paraboloid { focal_length }.into()
    }

    /// The hyperboloid x² + z² = radius² + (slope·y)².
    pub fn one_sheet_hyperboloid(radius: f32, slope: f32) -> Self {
        SolidForm::OneSheetHyperboloid { radius, slope }.into()
    }

    /// The hyperboloid x² + z² = slope²·(y² − tip_height²).
    pub fn two_sheet_hyperboloid(tip_height: f32, slope: f32) -> Self {
        SolidForm::TwoSheetHyperboloid { tip_height, slope }.into()
    }

    /// Any quadric, by the coefficients of x², y², z², xy, xz, yz, x, y, z and 1.
    pub fn quadric(coefficients: [f32; 10]) -> Self {
        SolidForm::Quadric(coefficients).into()
    }

    /// A ring about the Y axis: a tube of `minor_radius` along a circle of `major_radius`.
    pub fn torus(major_radius: f32, minor_radius: f32) -> Self {
        SolidForm::Torus { major_radius, minor_radius }.into()
    }

    /// A box of this full size. An intersection with it closes an unbounded surface.
    pub fn cuboid(size: Vec3) -> Self {
        SolidForm::Cuboid { half_size: size / 2.0 }.into()
    }

    /// Metaballs.
    pub fn from_blobs(blobs: impl IntoIterator<Item = Blob>) -> Self {
        Self::new([ImplicitNode::Blobs(blobs.into_iter().collect())])
    }

    /// The surface on which `function` is zero, from −2 to 2 on each axis unless it is
    /// [clipped](Self::with_clip) otherwise. NaN counts as outside.
    ///
    /// Nothing is known of the function, so the whole box is sampled; where it applies,
    /// [`from_distance_fn`](Self::from_distance_fn) is faster. A function cannot be saved, and it
    /// must always give the same value for the same point: to animate it, replace the component.
    pub fn from_fn(function: impl Fn(Vec3) -> f32 + Send + Sync + 'static) -> Self {
        SolidForm::Function(ImplicitFunction::new(function, false)).into()
    }

    /// [`from_fn`](Self::from_fn) for a function that changes by at most 1 over a distance of 1, as a
    /// signed distance does. It is sampled only near the surface.
    pub fn from_distance_fn(function: impl Fn(Vec3) -> f32 + Send + Sync + 'static) -> Self {
        SolidForm::Function(ImplicitFunction::new(function, true)).into()
    }

    /// Sets [`clip`](Self::clip).
    pub fn with_clip(self, clip: Aabb3d) -> Self {
        Self { clip: Some(clip), ..self }
    }

    /// The solids, blobs and operations.
    pub fn nodes(&self) -> &[ImplicitNode] {
        &self.nodes
    }

    /// The solids, blobs and operations, to change.
    pub fn nodes_mut(&mut self) -> &mut [ImplicitNode] {
        &mut self.nodes
    }

    /// Every blob, in the order of the nodes.
    pub fn blobs(&self) -> impl Iterator<Item = &Blob> {
        self.nodes.iter().flat_map(|node| match node {
            ImplicitNode::Blobs(blobs) => blobs.as_slice(),
            _ => &[],
        })
    }

    /// Every blob, to change.
    pub fn blobs_mut(&mut self) -> impl Iterator<Item = &mut Blob> {
        self.nodes.iter_mut().flat_map(|node| match node {
            ImplicitNode::Blobs(blobs) => blobs.as_mut_slice(),
            _ => &mut [],
        })
    }

    /// The name of the first of the user's own functions, which no file can hold.
    pub(crate) fn unsavable_function(&self) -> Option<&str> {
        self.nodes.iter().find_map(|node| match node {
            ImplicitNode::Solid(ImplicitSolid { form: SolidForm::Function(function), .. }) => Some(function.name()),
            _ => None,
        })
    }

    pub(crate) fn validate(&self, limits: &Limits) -> Result<(), ShapeError> {
        validate(&self.nodes, self.clip, limits)
    }
}
