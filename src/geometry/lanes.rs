//! Eight points side by side, with a vector for each axis.
//!
//! A closure that computes with these must be `#[inline(always)]`, or it is compiled without the wide instructions.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64;
use std::ops::{Add, Mul, Sub};

use bevy::math::{Vec3, Vec3A, Vec4};
use fearless_simd::{f32x4, f32x8, mask32x8, prelude::*};

pub(crate) const LANES: usize = 8;

/// Like `map` on an array, which is too often left as a call.
#[inline(always)]
pub(crate) fn map_lanes<T: Copy, U: Copy>(lanes: &[T; LANES], map: impl Fn(T) -> U) -> [U; LANES] {
    let mut mapped = [map(lanes[0]); LANES];
    for lane in 1..LANES {
        mapped[lane] = map(lanes[lane]);
    }
    mapped
}

#[derive(Clone, Copy)]
pub(crate) struct Vec3x8<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub z: f32x8<S>,
}

impl<S: Simd> Vec3x8<S> {
    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        Self::splat(simd, Vec3::ZERO)
    }

    #[inline(always)]
    pub(crate) fn splat(simd: S, point: Vec3) -> Self {
        Self { x: f32x8::splat(simd, point.x), y: f32x8::splat(simd, point.y), z: f32x8::splat(simd, point.z) }
    }

    /// `point` is given each lane.
    #[inline(always)]
    pub(crate) fn gather(simd: S, point: impl Fn(usize) -> Vec3A) -> Self {
        let mut rows = [f32x8::splat(simd, 0.0); 4];
        for (lane, row) in rows.iter_mut().enumerate() {
            *row = load(simd, point(lane)).combine(load(simd, point(lane + 4)));
        }
        let [x, y, z, _] = transpose_halves(rows);
        Self { x, y, z }
    }

    #[inline(always)]
    pub(crate) fn to_points(self) -> [Vec3A; LANES] {
        let mut points = [Vec3A::ZERO; LANES];
        for (lane, row) in transpose_halves([self.x, self.y, self.z, self.z]).into_iter().enumerate() {
            let (low, high) = row.split();
            points[lane] = Vec3A::from_vec4(Vec4::from_array(low.to_array()));
            points[lane + 4] = Vec3A::from_vec4(Vec4::from_array(high.to_array()));
        }
        points
    }

    /// For the rare point that is worked on alone.
    #[inline(always)]
    pub(crate) fn lane(&self, lane: usize) -> Vec3A {
        Vec3A::new(self.x[lane], self.y[lane], self.z[lane])
    }

    #[inline(always)]
    pub(crate) fn set_lane(&mut self, lane: usize, point: Vec3A) {
        [self.x[lane], self.y[lane], self.z[lane]] = point.to_array();
    }

    /// This in the lanes of `mask`, and `other` in the rest.
    #[inline(always)]
    pub(crate) fn or(self, mask: mask32x8<S>, other: Self) -> Self {
        Self { x: mask.select(self.x, other.x), y: mask.select(self.y, other.y), z: mask.select(self.z, other.z) }
    }

    #[inline(always)]
    pub(crate) fn mul_add(self, scale: f32, other: Self) -> Self {
        Self { x: self.x.mul_add(scale, other.x), y: self.y.mul_add(scale, other.y), z: self.z.mul_add(scale, other.z) }
    }

    #[inline(always)]
    pub(crate) fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    #[inline(always)]
    pub(crate) fn length_squared(self) -> f32x8<S> {
        self.x.mul_add(self.x, self.y.mul_add(self.y, self.z * self.z))
    }

    /// The unit vectors, and the lanes in which they are right: those that are neither tiny nor huge.
    #[inline(always)]
    pub(crate) fn normalize(self) -> (Self, mask32x8<S>) {
        let length_squared = self.length_squared();
        let sound = length_squared.simd_ge(f32::MIN_POSITIVE) & length_squared.simd_le(f32::MAX);
        (self * length_squared.sqrt().recip(), sound)
    }

    /// Four points for each lane, from that lane's start in `source`.
    #[inline(always)]
    pub(crate) fn read_four(simd: S, source: &[Vec3], starts: &[usize; LANES]) -> [Self; 4] {
        let mut rows = [[f32x8::splat(simd, 0.0); 4]; 3];
        for lane in 0..4 {
            let [low, high] = [floats(&source[starts[lane]..][..4]), floats(&source[starts[lane + 4]..][..4])];
            for ((rows, low), high) in rows.iter_mut().zip(low).zip(high) {
                rows[lane] = f32x4::load_array_ref(simd, low).combine(f32x4::load_array_ref(simd, high));
            }
        }
        let [a, b, c] = [transpose_halves(rows[0]), transpose_halves(rows[1]), transpose_halves(rows[2])];
        let point = |x, y, z| Self { x, y, z };
        [point(a[0], a[1], a[2]), point(a[3], b[0], b[1]), point(b[2], b[3], c[0]), point(c[1], c[2], c[3])]
    }

    /// Writes each lane of `points` as a run in `target`, from that lane's start.
    #[inline(always)]
    pub(crate) fn write_runs(points: &[Self], starts: &[usize; LANES], target: &mut [Vec3]) {
        let Some(last_group) = points.len().checked_sub(4) else {
            for (index, point) in points.iter().enumerate() {
                for (start, point) in starts.iter().zip(point.to_points()) {
                    target[start + index] = point.into();
                }
            }
            return;
        };
        // Four points fill three half vectors. The last group may overlap the one before.
        for group in 0..points.len().div_ceil(4) {
            let index = last_group.min(4 * group);
            let [a, b, c, d] = &points[index..index + 4] else { unreachable!() };
            let first = transpose_halves([a.x, a.y, a.z, b.x]);
            let second = transpose_halves([b.y, b.z, c.x, c.y]);
            let third = transpose_halves([c.z, d.x, d.y, d.z]);
            for lane in 0..4 {
                let (first, second, third) = (first[lane].split(), second[lane].split(), third[lane].split());
                store([first.0, second.0, third.0], &mut target[starts[lane] + index..][..4]);
                store([first.1, second.1, third.1], &mut target[starts[lane + 4] + index..][..4]);
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, point: Vec3A) -> f32x4<S> {
    f32x4::load_array(simd, bytemuck::cast(point))
}

#[inline(always)]
fn floats(points: &[Vec3]) -> &[[f32; 4]] {
    bytemuck::cast_slice(points).as_chunks().0
}

#[inline(always)]
fn store<S: Simd>(parts: [f32x4<S>; 3], target: &mut [Vec3]) {
    for (part, target) in parts.iter().zip(bytemuck::cast_slice_mut::<Vec3, f32>(target).as_chunks_mut().0) {
        part.store_array(target);
    }
}

/// Transposes the 4×4 matrix in the low halves, and that in the high halves.
#[inline(always)]
fn transpose_halves<S: Simd>([a, b, c, d]: [f32x8<S>; 4]) -> [f32x8<S>; 4] {
    let ([low_ac, high_ac], [low_bd, high_bd]) = (interleave_halves(a, c), interleave_halves(b, d));
    let ([first, second], [third, fourth]) = (interleave_halves(low_ac, low_bd), interleave_halves(high_ac, high_bd));
    [first, second, third, fourth]
}

#[inline(always)]
fn interleave_halves<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> [f32x8<S>; 2] {
    // The compiler does not join the portable form below into whole-vector instructions.
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.simd.level().as_avx2() {
        let [low, high] = unpack(avx2, bytemuck::cast(a.to_array()), bytemuck::cast(b.to_array()));
        return [f32x8::load_array(a.simd, bytemuck::cast(low)), f32x8::load_array(a.simd, bytemuck::cast(high))];
    }
    let (a, b) = (a.split(), b.split());
    [a.0.zip_low(b.0).combine(a.1.zip_low(b.1)), a.0.zip_high(b.0).combine(a.1.zip_high(b.1))]
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn unpack(_avx2: Avx2, a: x86_64::__m256, b: x86_64::__m256) -> [x86_64::__m256; 2] {
        [x86_64::_mm256_unpacklo_ps(a, b), x86_64::_mm256_unpackhi_ps(a, b)]
    }
);

impl<S: Simd> Add for Vec3x8<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<S: Simd> Sub for Vec3x8<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

impl<S: Simd> Mul<f32x8<S>> for Vec3x8<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, scales: f32x8<S>) -> Self {
        Self { x: self.x * scales, y: self.y * scales, z: self.z * scales }
    }
}

impl<S: Simd> Mul<f32> for Vec3x8<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, scale: f32) -> Self {
        self * f32x8::splat(self.x.simd, scale)
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::vec3;
    use fearless_simd::{Level, dispatch};

    use super::*;

    fn point(lane: usize, index: usize) -> Vec3 {
        vec3(lane as f32, index as f32, (100 * lane + index) as f32)
    }

    fn check_runs<S: Simd>(simd: S, length: usize) {
        let points: Vec<_> = (0..length).map(|index| Vec3x8::gather(simd, |lane| point(lane, index).into())).collect();
        // Backward, and with a gap after each run.
        let starts = std::array::from_fn(|lane| (LANES - 1 - lane) * (length + 1));
        let mut written = vec![Vec3::NEG_ONE; LANES * (length + 1)];
        Vec3x8::write_runs(&points, &starts, &mut written);
        let run = |lane| (0..length).map(move |index| point(lane, index)).chain([Vec3::NEG_ONE]);
        assert_eq!(written, (0..LANES).rev().flat_map(run).collect::<Vec<_>>());
        if length >= 4 {
            let read = Vec3x8::read_four(simd, &written, &starts).map(Vec3x8::to_points);
            assert_eq!(read, [0, 1, 2, 3].map(|index| points[index].to_points()));
        }
    }

    #[test]
    fn runs_of_any_length_reach_their_places_with_the_widest_vectors_and_the_narrowest() {
        for level in [Level::new(), Level::baseline()] {
            (0..14).for_each(|length| dispatch!(level, simd => check_runs(simd, length)));
        }
    }
}
