//! Where evaluated points go, and how their normals are made.

use std::ops::Range;

use bevy::math::{DVec3, Vec3, Vec3A, Vec4};

/// A run of a mesh's vertices.
pub(super) struct Output<'a> {
    pub positions: &'a mut [Vec3],
    /// Empty while UVs or colours pass for positions.
    pub normals: &'a mut [Vec3],
}

impl Output<'_> {
    #[inline]
    pub(super) fn part(&mut self, vertices: Range<usize>) -> Output<'_> {
        let normals = self.normals.get_mut(vertices.clone()).unwrap_or_default();
        Output { positions: &mut self.positions[vertices], normals }
    }
}

/// The unit vector along `along × across`, or `fallback` where that vanishes.
#[inline(always)]
pub(super) fn unit_normal(along: Vec3A, across: Vec3A, fallback: impl FnOnce() -> Vec3A) -> Vec3A {
    let cross = along.cross(across);
    let length_squared = cross.dot_into_vec(cross);
    if (f32::MIN_POSITIVE..=f32::MAX).contains(&length_squared.x) {
        return cross / length_squared.sqrt();
    }
    careful_normal(along, across).unwrap_or_else(fallback)
}

/// In `f64`, where tangents of any size can be multiplied.
#[cold]
#[inline(never)]
fn careful_normal(along: Vec3A, across: Vec3A) -> Option<Vec3A> {
    along.as_dvec3().cross(across.as_dvec3()).try_normalize().map(|normal| normal.as_vec3a())
}

/// The mean normal of a fan of triangles, counter-clockwise around `centre`; up if it has no area.
#[inline(never)]
pub(super) fn fan_normal(centre: Vec3A, outline: impl IntoIterator<Item = Vec3A>) -> Vec3A {
    let spokes = outline.into_iter().map(|point| (point - centre).as_dvec3());
    let (area, _) =
        spokes.fold((DVec3::ZERO, DVec3::ZERO), |(area, previous), spoke| (area + previous.cross(spoke), spoke));
    area.normalize_or(DVec3::Y).as_vec3a()
}

/// Carries colours through a function that subdivides positions.
pub(super) fn subdivide_colors(colors: &[Vec4], subdivide: impl Fn(&[Vec3]) -> Vec<Vec3>) -> Vec<Vec4> {
    if colors.is_empty() {
        return Vec::new();
    }
    let (rgb, alpha): (Vec<Vec3>, Vec<Vec3>) = colors.iter().map(|color| (color.truncate(), Vec3::X * color.w)).unzip();
    subdivide(&rgb).into_iter().zip(subdivide(&alpha)).map(|(rgb, alpha)| rgb.extend(alpha.x)).collect()
}
