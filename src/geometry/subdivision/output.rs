//! Where evaluated points go, and how their normals are made.

use std::ops::Range;

use bevy::math::{DVec3, Vec3, Vec3A, Vec4};

/// A run of a mesh's vertices.
pub(super) struct Output<'a> {
    pub positions: &'a mut [Vec3],
    /// Empty while UVs or colours pass for positions.
    pub normals: &'a mut [Vec3],
}

impl<'a> Output<'a> {
    #[inline]
    pub(super) fn part(&mut self, vertices: Range<usize>) -> Output<'_> {
        let normals = self.normals.get_mut(vertices.clone()).unwrap_or_default();
        Output { positions: &mut self.positions[vertices], normals }
    }

    /// Splits off the first `count` vertices.
    #[inline]
    pub(super) fn take(&mut self, count: usize) -> Output<'a> {
        let positions = self.positions.split_off_mut(..count).unwrap_or_default();
        Output { positions, normals: self.normals.split_off_mut(..count).unwrap_or_default() }
    }
}

/// The unit vector along `along × across`.
///
/// Where that vanishes, it is the normal of the fan of triangles that `fan` gives as a centre and the
/// points around it, counter-clockwise.
#[inline(always)]
pub(super) fn unit_normal(along: Vec3A, across: Vec3A, fan: impl FnOnce() -> (Vec3A, Vec<Vec3A>)) -> Vec3A {
    let cross = along.cross(across);
    let length_squared = cross.dot_into_vec(cross);
    if length_squared.x.is_normal() { cross / length_squared.sqrt() } else { careful_normal(along, across, fan) }
}

/// In `f64`, where tangents of any size can be multiplied.
#[cold]
#[inline(never)]
fn careful_normal(along: Vec3A, across: Vec3A, fan: impl FnOnce() -> (Vec3A, Vec<Vec3A>)) -> Vec3A {
    let normal = along.as_dvec3().cross(across.as_dvec3()).try_normalize().or_else(|| {
        let (centre, outline) = fan();
        fan_area(centre, &outline).try_normalize()
    });
    normal.map_or(Vec3A::Y, |normal| normal.as_vec3a())
}

/// Twice the area of a fan of triangles, along its normal.
pub(super) fn fan_area(centre: Vec3A, outline: &[Vec3A]) -> DVec3 {
    outline.windows(2).map(|side| (side[0] - centre).as_dvec3().cross((side[1] - centre).as_dvec3())).sum()
}

/// Carries colours through a function that subdivides positions.
pub(super) fn subdivide_colors(colors: &[Vec4], subdivide: impl Fn(&[Vec3]) -> Vec<Vec3>) -> Vec<Vec4> {
    if colors.is_empty() {
        return Vec::new();
    }
    let (rgb, alpha): (Vec<Vec3>, Vec<Vec3>) = colors.iter().map(|color| (color.truncate(), Vec3::X * color.w)).unzip();
    subdivide(&rgb).into_iter().zip(subdivide(&alpha)).map(|(rgb, alpha)| rgb.extend(alpha.x)).collect()
}
