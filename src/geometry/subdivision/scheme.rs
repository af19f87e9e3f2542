use bevy::reflect::{Reflect, std_traits::ReflectDefault};
use serde::{Deserialize, Serialize};

use crate::geometry::topology::Faces;

/// The rules by which a cage is refined.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum SubdivisionScheme {
    /// Splits every face into quads and smooths them, as OpenSubdiv, Blender and Maya do.
    #[default]
    CatmullClark,
    /// Splits every triangle into four and smooths them. Other faces are triangulated first.
    Loop,
    /// Cuts off every corner and edge. A new point is the mean of a corner, the midpoints of its two
    /// sides and the centre of its face.
    DooSabin,
    /// Doo-Sabin with the cosine weights of the 1978 paper, which differ on faces other than quads.
    DooSabinCosine,
    /// Splits every face into quads and moves nothing.
    Linear,
}

/// How far, and by which rules, to refine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Refinement {
    pub scheme: SubdivisionScheme,
    /// At least 1.
    pub level: u32,
    /// Whether the refined points move on to the limit surface.
    pub limit: bool,
}

impl Refinement {
    /// How many triangles the faces become if none is a hole. Doo-Sabin differs along boundaries.
    pub(crate) fn triangle_count(self, faces: &Faces) -> u64 {
        let at_first_level = match self.scheme {
            SubdivisionScheme::Loop => 4 * faces.triangle_count() as u64,
            _ => 2 * faces.indices.len() as u64,
        };
        at_first_level.saturating_mul(4_u64.saturating_pow(self.level.saturating_sub(1)))
    }
}
