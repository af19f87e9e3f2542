use std::{
    hash::{Hash, Hasher},
    mem::discriminant,
};

use bevy::reflect::{Reflect, std_traits::ReflectDefault};
use serde::{Deserialize, Serialize};

/// What subdivision does to a boundary point that belongs to one face only.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum BoundaryRule {
    /// It is smoothed like the rest of the boundary. OpenSubdiv's `EDGE_ONLY`.
    #[default]
    RoundCorners,
    /// It stays where it is. OpenSubdiv's `EDGE_AND_CORNER`.
    KeepCorners,
}

/// How the sharpness of a crease falls from one level of subdivision to the next.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum CreaseDecay {
    /// By 1.
    #[default]
    Uniform,
    /// By 1, after blending with the creases that it meets, so that sharpness varies smoothly.
    Chaikin,
}

/// Which UVs subdivision holds in place. Each rule holds all that the one before it does.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum UvRule {
    /// None: UVs are smooth wherever the surface is. OpenSubdiv's `FVAR_LINEAR_NONE`.
    Smooth,
    /// Those used by one face only. OpenSubdiv's `FVAR_LINEAR_CORNERS_ONLY`.
    KeepCorners,
    /// Also those where three or more islands meet. OpenSubdiv's `FVAR_LINEAR_CORNERS_PLUS1`.
    KeepJunctions,
    /// Also concave corners and the ends of seams. OpenSubdiv's `FVAR_LINEAR_CORNERS_PLUS2`.
    KeepConcaveCorners,
    /// The whole outline of every island. OpenSubdiv's `FVAR_LINEAR_BOUNDARIES`.
    #[default]
    KeepBoundaries,
    /// All: UVs are interpolated linearly. OpenSubdiv's `FVAR_LINEAR_ALL`.
    Linear,
}

/// How a cage is shaded while it is not subdivided.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Shading {
    /// One normal for each face.
    #[default]
    Flat,
    /// Smooth, except across creases and edges that bend by more than an angle.
    Smooth {
        /// In radians. π smooths every edge.
        #[reflect(@0.0..=std::f32::consts::PI)]
        angle: f32,
    },
    /// By the normals that came with the cage. Once points have moved, normals are computed, and
    /// split where the given ones were. Once faces have changed, it is smooth up to one radian.
    Given,
}

impl Shading {
    /// Smooth across every edge that is not creased.
    pub const SMOOTH: Self = Self::Smooth { angle: std::f32::consts::PI };

    fn angle_bits(self) -> u32 {
        match self {
            Self::Smooth { angle } => angle.to_bits(),
            Self::Flat | Self::Given => 0,
        }
    }
}

impl PartialEq for Shading {
    fn eq(&self, other: &Self) -> bool {
        discriminant(self) == discriminant(other) && self.angle_bits() == other.angle_bits()
    }
}

impl Eq for Shading {}

impl Hash for Shading {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (discriminant(self), self.angle_bits()).hash(state);
    }
}
