//! The patch component.

mod cage;
mod constructors;
mod control_points;
mod edits;
mod primitives;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::geometry::{
    Limits, ShapeError,
    patch::{Patch, PatchInput, PatchSet, SplineSurface, UvLayout},
};

/// A surface of one or many [patches](Patch) that share their control points.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// let net = [-1.0, 0.0, 1.0].map(|z: f32| [-1.0, 0.0, 1.0].map(|x| vec3(x, 0.0, -z)));
/// let mut tent = PatchSurface::bezier(net);
/// tent.points_mut()[4].y = 2.0;
///
/// assert_eq!(tent.surface()?.position(0, vec2(0.5, 0.5))?, vec3(0.0, 0.5, 0.0));
/// # Ok::<(), ShapeError>(())
/// ```
///
/// A *net* is given row by row. With u running along a row to the right, and v from row to row
/// upward, the surface faces the viewer. Collecting several surfaces makes one of them all, with
/// the points that coincide shared.
///
/// The mesh has no cracks where patches meet. [`Tessellation`](crate::Tessellation) says how fine it is.
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(default, deny_unknown_fields)]
#[require(Transform, Visibility)]
pub struct PatchSurface {
    points: Vec<Vec3>,
    patches: Vec<Patch>,
    /// How a texture lies on each patch.
    pub uv_layout: UvLayout,
}

impl Default for PatchSurface {
    /// A bicubic Bézier mound, two units across.
    fn default() -> Self {
        let steps = [-1.0, -1.0 / 3.0, 1.0 / 3.0, 1.0_f32];
        Self::bezier(steps.map(|z| steps.map(|x| vec3(x, if x.abs().max(z.abs()) < 1.0 { 1.0 } else { 0.0 }, -z))))
    }
}

impl PatchSurface {
    /// Any patches over these points.
    pub fn new(points: impl IntoIterator<Item = Vec3>, patches: impl IntoIterator<Item = Patch>) -> Self {
        Self { points: points.into_iter().collect(), patches: patches.into_iter().collect(), uv_layout: default() }
    }

    /// The surface to evaluate, as it is now. Keep it for as long as the shape does not change.
    ///
    /// # Errors
    ///
    /// If the surface is invalid: a number is not finite, or a patch's indices, weights, knots, range or trims
    /// do not fit.
    pub fn surface(&self) -> Result<SplineSurface, ShapeError> {
        SplineSurface::new(&self.points, &self.patches, &Limits::default())
    }

    /// The control points.
    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    /// The control points, each to be moved by itself. To keep the continuity that was
    /// [enforced](Self::enforce_continuity), use [`move_points`](crate::ControlPoints::move_points).
    pub fn points_mut(&mut self) -> &mut [Vec3] {
        &mut self.points
    }

    /// The patches.
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// The patches, to change their weights, knots or trims.
    pub fn patches_mut(&mut self) -> &mut [Patch] {
        &mut self.patches
    }

    pub(crate) fn validate(&self, limits: &Limits) -> Result<(), ShapeError> {
        self.uv_layout.check()?;
        SplineSurface::new(&self.points, &self.patches, limits).map(drop)
    }

    pub(crate) fn input(&self) -> PatchInput<'_> {
        PatchInput { points: &self.points, patches: &self.patches, uvs: self.uv_layout }
    }

    fn to_set(&self) -> PatchSet {
        PatchSet { points: self.points.clone(), patches: self.patches.clone() }
    }

    /// Shares the points that coincide. Bad data is left as it is, for meshing to report.
    fn welded(mut set: PatchSet) -> Self {
        _ = set.weld(0.0);
        Self::new(set.points, set.patches)
    }
}

impl FromIterator<Self> for PatchSurface {
    /// Takes time in proportion to the number of points. The UVs are laid as on the last surface.
    fn from_iter<I: IntoIterator<Item = Self>>(surfaces: I) -> Self {
        let (mut set, mut last_layout) = (PatchSet::default(), UvLayout::default());
        for Self { points, patches, uv_layout } in surfaces {
            set.append(PatchSet { points, patches });
            last_layout = uv_layout;
        }
        Self::welded(set).with_uv_layout(last_layout)
    }
}
