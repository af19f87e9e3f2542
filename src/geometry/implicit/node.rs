//! The data of an implicit surface: solids and blobs, and the operations that combine them.

use std::{borrow::Cow, fmt, sync::Arc};

use bevy::{
    math::{Quat, Vec3},
    reflect::{Reflect, ReflectDeserialize, ReflectSerialize, std_traits::ReflectDefault},
};
use serde::{Deserialize, Serialize};

/// One entry of an [`ImplicitSurface`](crate::ImplicitSurface).
///
/// An operation follows what it acts on: `[a, b, Union, c, Difference]` is `a` and `b` without `c`.
#[derive(Reflect, Serialize, Deserialize, Clone, Debug, PartialEq)]
#[reflect(Clone, Debug, PartialEq)]
#[serde(deny_unknown_fields)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum ImplicitNode {
    /// A plane, quadric, torus, cuboid or function.
    Solid(ImplicitSolid),
    /// Blobs that melt into each other.
    Blobs(Vec<Blob>),
    /// What is inside either of the two operands.
    Union {
        /// How far from the seam it is rounded; 0 is sharp.
        #[serde(default)]
        #[reflect(@0.0..=10.0_f32)]
        blend: f32,
    },
    /// What is inside both operands.
    Intersection {
        /// How far from the seam it is rounded; 0 is sharp.
        #[serde(default)]
        #[reflect(@0.0..=10.0_f32)]
        blend: f32,
    },
    /// What is inside the first operand and outside the second.
    Difference {
        /// How far from the seam it is rounded; 0 is sharp.
        #[serde(default)]
        #[reflect(@0.0..=10.0_f32)]
        blend: f32,
    },
    /// The one operand, inside out.
    Complement,
    /// Where the one operand has this value, instead of zero.
    Level(f32),
}

/// A metaball. Alone and at strength 1 it is a sphere; it reaches other blobs out to twice its radius.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[serde(default, deny_unknown_fields)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct Blob {
    /// Where it is.
    pub center: Vec3,
    /// The radius of the sphere that it makes alone at strength 1.
    pub radius: f32,
    /// How much it adds to the blobs around it. A negative blob carves into them.
    #[reflect(@-10.0..=10.0_f32)]
    pub strength: f32,
}

impl Blob {
    /// A blob of strength 1.
    pub const fn new(center: Vec3, radius: f32) -> Self {
        Self { center, radius, strength: 1.0 }
    }

    /// Sets the [`strength`](Self::strength).
    pub const fn with_strength(mut self, strength: f32) -> Self {
        self.strength = strength;
        self
    }
}

impl Default for Blob {
    fn default() -> Self {
        Self::new(Vec3::ZERO, 0.5)
    }
}

/// A [`SolidForm`], placed in the surface's space.
#[derive(Reflect, Serialize, Deserialize, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[serde(default, deny_unknown_fields)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct ImplicitSolid {
    /// What it is.
    pub form: SolidForm,
    /// Where the form's origin is.
    pub center: Vec3,
    /// How the form is turned about its origin.
    pub rotation: Quat,
    /// How much the form is enlarged. A negative scale also reflects it through its origin.
    pub scale: f32,
}

impl From<SolidForm> for ImplicitSolid {
    fn from(form: SolidForm) -> Self {
        Self { form, center: Vec3::ZERO, rotation: Quat::IDENTITY, scale: 1.0 }
    }
}

impl Default for ImplicitSolid {
    fn default() -> Self {
        SolidForm::Sphere { radius: 0.5 }.into()
    }
}

/// The kinds of [`ImplicitSolid`]. Each is centred on the origin, with Y as its axis.
#[derive(Reflect, Serialize, Deserialize, Clone, Debug, PartialEq)]
#[reflect(Clone, Debug, PartialEq)]
#[serde(deny_unknown_fields)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum SolidForm {
    /// Everything behind a plane.
    Plane {
        /// Which way is outside.
        normal: Vec3,
    },
    /// x² + y² + z² = radius².
    Sphere {
        /// Its radius.
        radius: f32,
    },
    /// A sphere stretched along the axes.
    Ellipsoid {
        /// Its radius along each axis.
        radii: Vec3,
    },
    /// x² + z² = radius², without ends.
    Cylinder {
        /// Its radius.
        radius: f32,
    },
    /// x² + z² = (slope·y)²: two cones, tip to tip.
    Cone {
        /// How much the radius grows for each unit along the axis.
        slope: f32,
    },
    /// x² + z² = 4·focal_length·y: a bowl that opens upward.
    Paraboloid {
        /// The height of its focus.
        focal_length: f32,
    },
    /// x² + z² = radius² + (slope·y)²: a cooling tower.
    OneSheetHyperboloid {
        /// The radius of its waist.
        radius: f32,
        /// The slope of the cone that it approaches.
        slope: f32,
    },
    /// x² + z² = slope²·(y² − tip_height²): two bowls, back to back.
    TwoSheetHyperboloid {
        /// How far each bowl is from the origin.
        tip_height: f32,
        /// The slope of the cone that it approaches.
        slope: f32,
    },
    /// The coefficients of x², y², z², xy, xz, yz, x, y, z and 1, in a sum that is negative inside.
    Quadric([f32; 10]),
    /// A ring that lies in the XZ plane.
    Torus {
        /// The radius of the circle through the middle of the tube.
        major_radius: f32,
        /// The radius of the tube.
        minor_radius: f32,
    },
    /// A box.
    Cuboid {
        /// Half its length along each axis.
        half_size: Vec3,
    },
    /// A function of your own.
    Function(ImplicitFunction),
}

type Code = Arc<dyn Fn(Vec3) -> f32 + Send + Sync>;

/// The function given to [`ImplicitSurface::from_fn`](crate::ImplicitSurface::from_fn).
///
/// Only its name can be saved. One that was loaded gives a [`ShapeError`](crate::ShapeError).
#[derive(Reflect, Serialize, Deserialize, Clone)]
#[reflect(opaque)]
#[reflect(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[type_path = "bevy_freeform"]
pub struct ImplicitFunction {
    name: Cow<'static, str>,
    #[serde(skip)]
    pub(super) code: Option<Code>,
    /// Whether its value never exceeds the distance to the surface.
    #[serde(skip)]
    pub(super) is_distance: bool,
}

impl ImplicitFunction {
    pub(crate) fn new<F: Fn(Vec3) -> f32 + Send + Sync + 'static>(function: F, is_distance: bool) -> Self {
        Self { name: std::any::type_name::<F>().into(), code: Some(Arc::new(function)), is_distance }
    }

    /// The function's path in the program that made it, such as `my_game::terrain`.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl PartialEq for ImplicitFunction {
    fn eq(&self, other: &Self) -> bool {
        match (&self.code, &other.code) {
            (Some(own), Some(others)) => Arc::ptr_eq(own, others),
            (None, None) => self.name == other.name,
            _ => false,
        }
    }
}

impl fmt::Debug for ImplicitFunction {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("ImplicitFunction").field(&self.name).finish()
    }
}
