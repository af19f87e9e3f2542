use bevy::reflect::{Reflect, std_traits::ReflectDefault};

use super::ShapeError;

/// Bounds on the work that one shape or file may ask for, checked before anything is allocated.
#[derive(Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct Limits {
    /// Triangles or line segments in one mesh. 32 million by default.
    pub triangles: u64,
    /// Control points, faces or patches in one shape, and shapes in one file. 16 million by default.
    pub points: u64,
    /// The degree of a curve or patch. 64 by default.
    pub degree: u64,
    /// How deep implicit surfaces and the groups of a file may nest. 64 by default.
    pub nesting: u64,
    /// The size of a file. 1 GiB by default.
    pub file_bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { triangles: 32_000_000, points: 16_000_000, degree: 64, nesting: 64, file_bytes: 1 << 30 }
    }
}

impl Limits {
    pub(crate) fn check_triangles(&self, needed: u64) -> Result<(), ShapeError> {
        // Three vertices a triangle must still fit a 32-bit index.
        check("triangles", needed, self.triangles.min(u64::from(u32::MAX / 3)))
    }

    pub(crate) fn check_points(&self, what: &'static str, needed: u64) -> Result<(), ShapeError> {
        check(what, needed, self.points)
    }

    pub(crate) fn check_degree(&self, needed: u64) -> Result<(), ShapeError> {
        check("as its degree", needed, self.degree)
    }

    pub(crate) fn check_nesting(&self, needed: u64) -> Result<(), ShapeError> {
        check("levels of nesting", needed, self.nesting)
    }

    pub(crate) fn check_file_bytes(&self, needed: u64) -> Result<(), ShapeError> {
        check("bytes", needed, self.file_bytes)
    }
}

fn check(what: &'static str, needed: u64, limit: u64) -> Result<(), ShapeError> {
    if needed > limit {
        return Err(ShapeError::PastLimit { what, needed, limit });
    }
    Ok(())
}
