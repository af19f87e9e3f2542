//! The [`PointCloud`] component, and the [`Reconstruction`] that makes a surface of it.

mod control_points;
mod edits;

use bevy::{math::bounding::Aabb3d, prelude::*};
use serde::{Deserialize, Serialize};

use super::point_list;
use crate::geometry::{
    Limits, MeshData, ShapeError,
    cloud::{Cloud, sample_evenly},
    implicit::Region,
};

/// Loose points, each drawn as a small bead, with optional normals and colours.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// let mut cloud = PointCloud::from_mesh(&Torus::default().into(), 500, 1)?.with_point_size(0.03);
/// cloud.points_mut()[0].y += 0.1;
/// cloud.estimate_normals()?;
/// # Ok::<(), ShapeError>(())
/// ```
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[serde(default, deny_unknown_fields)]
#[require(Transform, Visibility)]
#[type_path = "bevy_freeform"]
pub struct PointCloud {
    points: Vec<Vec3>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    normals: Vec<Vec3>,
    /// Linear RGBA.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    colors: Vec<Vec4>,
    /// How wide each point is drawn, in the cloud's own units.
    pub point_size: f32,
}

/// Draws the [`PointCloud`] on this entity as the surface that its points lie on.
///
/// Normals are estimated if the cloud has none. The surface is open where the points end.
/// [`Tessellation`](crate::Tessellation) sets the detail, as on an implicit surface.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn spawn_scan(mut commands: Commands, assets: Res<AssetServer>) {
///     commands.spawn((ShapeFile(assets.load("statue.ply")), Reconstruction::default().with_smoothing(2.0)));
/// }
/// ```
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[serde(default, deny_unknown_fields)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct Reconstruction {
    /// How far each point reaches, from 1 (the default) to 8 times the least that leaves no gaps.
    /// More evens out noise and closes small holes; less keeps detail.
    #[reflect(@1.0..=8.0_f32)]
    pub smoothing: f32,
}

impl Default for Reconstruction {
    fn default() -> Self {
        Self { smoothing: 1.0 }
    }
}

impl Reconstruction {
    /// Sets the [`smoothing`](Self::smoothing).
    pub const fn with_smoothing(mut self, smoothing: f32) -> Self {
        self.smoothing = smoothing;
        self
    }
}

impl Default for PointCloud {
    /// Points spread over a sphere, along a golden spiral.
    fn default() -> Self {
        const COUNT: u16 = 200;
        const GOLDEN_ANGLE: f32 = 2.399_963_2;
        Self::new((0..COUNT).map(f32::from).map(|index| {
            let height = 1.0 - (2.0 * index + 1.0) / f32::from(COUNT);
            let around = Vec2::from_angle(index * GOLDEN_ANGLE) * (1.0 - height * height).sqrt();
            Vec3::new(around.x, height, around.y) / 2.0
        }))
    }
}

impl PointCloud {
    /// A cloud of these points, drawn at a size that suits their number and spread.
    pub fn new(points: impl IntoIterator<Item = Vec3>) -> Self {
        let points: Vec<Vec3> = points.into_iter().collect();
        let size = Region::around(&points).extent() * 0.6 / (points.len().max(100) as f32).sqrt();
        let point_size = if size.is_normal() && size > 0.0 { size } else { 0.05 };
        Self { points, normals: Vec::new(), colors: Vec::new(), point_size }
    }

    /// `count` points spread evenly over a mesh, with its normals and vertex colours. The same seed gives
    /// the same points. To sample a shape, pass the mesh that was built for it.
    ///
    /// # Errors
    ///
    /// If the mesh has no area, is malformed or has left for the GPU, or `count` is past the default
    /// [`Limits`].
    pub fn from_mesh(mesh: &Mesh, count: usize, seed: u64) -> Result<Self, ShapeError> {
        Limits::default().check_points("points", count as u64)?;
        let samples = sample_evenly(&MeshData::try_from(mesh)?, count, seed)?;
        Ok(Self {
            points: samples.points,
            normals: samples.normals,
            colors: samples.colors,
            point_size: 0.6 * (samples.area / count.max(100) as f64).sqrt() as f32,
        })
    }

    /// Gives each point an outward normal. An empty list removes them.
    pub fn with_normals(mut self, normals: impl IntoIterator<Item = Vec3>) -> Self {
        self.normals = normals.into_iter().collect();
        self
    }

    /// Gives each point a colour. An empty list removes them.
    pub fn with_colors(mut self, colors: impl IntoIterator<Item = impl Into<LinearRgba>>) -> Self {
        self.colors = colors.into_iter().map(|color| color.into().to_vec4()).collect();
        self
    }

    /// Sets [`point_size`](Self::point_size).
    pub fn with_point_size(self, point_size: f32) -> Self {
        Self { point_size, ..self }
    }

    /// The positions.
    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    /// The positions, to change.
    pub fn points_mut(&mut self) -> &mut [Vec3] {
        &mut self.points
    }

    /// A normal for each point, or none at all.
    pub fn normals(&self) -> &[Vec3] {
        &self.normals
    }

    /// The normals, to change.
    pub fn normals_mut(&mut self) -> &mut [Vec3] {
        &mut self.normals
    }

    /// A colour for each point, or none at all.
    pub fn colors(&self) -> &[LinearRgba] {
        bytemuck::cast_slice(&self.colors)
    }

    /// The colours, to change.
    pub fn colors_mut(&mut self) -> &mut [LinearRgba] {
        bytemuck::cast_slice_mut(&mut self.colors)
    }

    /// The smallest box that holds the points, unless there are none.
    ///
    /// # Errors
    ///
    /// If a point is not finite.
    pub fn bounds(&self) -> Result<Option<Aabb3d>, ShapeError> {
        point_list::bounds(&self.points)
    }

    pub(crate) fn data(&self) -> Cloud<'_> {
        let colors = bytemuck::cast_slice(&self.colors);
        Cloud { points: &self.points, normals: &self.normals, colors, point_size: self.point_size }
    }

    pub(crate) fn validate(&self, limits: &Limits) -> Result<(), ShapeError> {
        self.data().validate(limits)
    }
}
