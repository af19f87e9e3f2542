use std::{
    fmt,
    hash::{Hash, Hasher},
};

use bevy::{
    math::{Vec2, Vec3, Vec4},
    reflect::{Reflect, std_traits::ReflectDefault},
};
use bytemuck::cast_slice;
use serde::{Deserialize, Serialize};

use super::{BoundaryRule, CreaseDecay, Faces, Shading, UvRule};

/// A cage: points, and all that joins and describes them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Polygons {
    pub points: Vec<Vec3>,
    pub topology: Topology,
}

/// Everything about a cage but where its points are. Numbers compare and hash by their bits.
///
/// It may hold anything until [`validate`](super::validate) has passed it.
#[derive(Reflect, Clone, Debug, Default)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
pub(crate) struct Topology {
    /// Each has three corners or more, and may repeat a point. Points in no face are allowed.
    pub faces: Faces,
    /// As Bevy has them: v grows downward in the image.
    pub uvs: Vec<Vec2>,
    /// Into `uvs` for every face corner, or empty. A seam is where the *indices* differ.
    pub uv_indices: Vec<u32>,
    /// Linear RGBA for every point, or empty.
    pub colors: Vec<Vec4>,
    /// In any order. The last entry for an edge counts; one that names no edge is ignored.
    pub creases: Vec<Crease>,
    /// In any order. The last entry for a point counts.
    pub corners: Vec<Corner>,
    /// Faces that shape the surface but are not drawn, in any order.
    pub holes: Vec<u32>,
    pub boundary_rule: BoundaryRule,
    pub crease_decay: CreaseDecay,
    pub uv_rule: UvRule,
    pub shading: Shading,
    pub normals: GivenNormals,
}

impl Topology {
    /// Sharpness from here up never decays.
    pub(crate) const INFINITELY_SHARP: f32 = 10.0;

    pub(crate) fn new(faces: Faces) -> Self {
        Self { faces, ..Self::default() }
    }

    pub(crate) fn has_uvs(&self) -> bool {
        !self.uv_indices.is_empty()
    }

    pub(super) fn has_given_normals(&self) -> bool {
        self.shading == Shading::Given && !self.normals.indices.is_empty()
    }

    /// Whether each face is a hole.
    pub(crate) fn hole_flags(&self) -> Vec<bool> {
        let mut flags = vec![false; self.faces.len()];
        for &hole in &self.holes {
            flags[hole as usize] = true;
        }
        flags
    }

    /// Shades level 0 by `values`, which `indices` picks from for every face corner. Call it last:
    /// they hold for the faces and `points` as they are now. A zero normal stands for the face's.
    pub(crate) fn give_normals(&mut self, points: &[Vec3], values: Vec<Vec3>, indices: Vec<u32>) {
        self.normals = GivenNormals { values, indices, checksum: GivenNormals::checksum_of(points, &self.faces) };
        self.shading = Shading::Given;
    }

    /// The bytes that its lists take.
    pub(crate) fn heap_size(&self) -> usize {
        let indices = [&self.faces.indices, &self.faces.ends, &self.uv_indices, &self.holes, &self.normals.indices];
        let values = size_of_val(&self.uvs[..]) + size_of_val(&self.colors[..]) + size_of_val(&self.normals.values[..]);
        let tags = size_of_val(&self.creases[..]) + size_of_val(&self.corners[..]);
        indices.iter().map(|list| size_of_val(&list[..])).sum::<usize>() + values + tags
    }

    fn bits(&self) -> impl Eq + Hash {
        let numbers: [&[u32]; 3] = [cast_slice(&self.uvs), cast_slice(&self.colors), cast_slice(&self.normals.values)];
        let indices = [&self.uv_indices, &self.holes, &self.normals.indices];
        let rules = (self.boundary_rule, self.crease_decay, self.uv_rule, self.shading);
        (rules, &self.faces, &self.creases, &self.corners, indices, numbers, self.normals.checksum)
    }
}

impl PartialEq for Topology {
    fn eq(&self, other: &Self) -> bool {
        self.bits() == other.bits()
    }
}

impl Eq for Topology {}

impl Hash for Topology {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bits().hash(state);
    }
}

/// A sharp edge.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(deny_unknown_fields)]
pub(crate) struct Crease {
    /// Its two points, in either order.
    pub edge: [u32; 2],
    #[reflect(@0.0..=10.0_f32)]
    pub sharpness: f32,
}

/// A sharp point.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(deny_unknown_fields)]
pub(crate) struct Corner {
    pub point: u32,
    #[reflect(@0.0..=10.0_f32)]
    pub sharpness: f32,
}

macro_rules! compare_by_bits {
    ($tag:ty, $place:ident) => {
        impl PartialEq for $tag {
            fn eq(&self, other: &Self) -> bool {
                self.$place == other.$place && self.sharpness.to_bits() == other.sharpness.to_bits()
            }
        }

        impl Eq for $tag {}

        impl Hash for $tag {
            fn hash<H: Hasher>(&self, state: &mut H) {
                (self.$place, self.sharpness.to_bits()).hash(state);
            }
        }
    };
}

compare_by_bits!(Crease, edge);
compare_by_bits!(Corner, point);

/// The normals that came with a cage.
#[derive(Reflect, Clone, Default)]
#[reflect(Default, Clone, Debug)]
#[type_path = "bevy_freeform"]
pub(crate) struct GivenNormals {
    pub values: Vec<Vec3>,
    /// Into `values` for every face corner, or empty.
    pub indices: Vec<u32>,
    /// Of the points and faces that they were given for.
    pub checksum: u64,
}

/// Without the checksum, which files do not keep.
impl fmt::Debug for GivenNormals {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("GivenNormals")
            .field("values", &self.values)
            .field("indices", &self.indices)
            .finish_non_exhaustive()
    }
}

impl GivenNormals {
    pub(super) fn at(&self, corner: u32) -> Vec3 {
        self.values[self.indices[corner as usize] as usize]
    }

    /// A sum of one term for each point and face corner, so a moved point updates it at once.
    pub(crate) fn checksum_of(points: &[Vec3], faces: &Faces) -> u64 {
        let points = points.iter().enumerate().map(|(index, &point)| Self::checksum_term(index, point));
        let corners = faces.indices.iter().enumerate().map(|(corner, &point)| mix(&[corner as u32, point]));
        points.chain(corners).fold(0, u64::wrapping_add)
    }

    pub(super) fn checksum_term(index: usize, point: Vec3) -> u64 {
        let [x, y, z] = position_bits(point);
        mix(&[index as u32, x, y, z])
    }
}

/// Bits that are equal exactly where finite positions are: adding zero turns −0 into 0.
pub(crate) fn position_bits(point: Vec3) -> [u32; 3] {
    (point + 0.0).to_array().map(f32::to_bits)
}

fn mix(words: &[u32]) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    words.iter().fold(GOLDEN_RATIO, |state, &word| {
        let product = (state ^ u64::from(word)).wrapping_mul(GOLDEN_RATIO);
        product ^ (product >> 32)
    })
}
