//! What the places of the points make of each face: its triangles, its normal and its angles.

use std::{
    f32::consts::{FRAC_PI_2, PI},
    ops::Range,
};

use bevy::math::Vec3;

use super::jobs::Jobs;
use crate::geometry::{
    BuildContext, carve,
    topology::{Faces, Triangulator, face_normal},
};

pub(super) struct Facets {
    /// The face of each face corner.
    pub corner_faces: Vec<u32>,
    /// Zero for a face with no area.
    pub normals: Vec<Vec3>,
    /// Between the two sides of each face corner. Empty if no corners share a normal.
    angles: Vec<f32>,
    /// Of all faces in order, as places in their face.
    triangles: Vec<[u32; 3]>,
}

impl Facets {
    pub(super) fn new(points: &[Vec3], faces: &Faces, is_flat: bool, context: &BuildContext) -> Self {
        let mut triangulator = Triangulator::default();
        let mut triangles = Vec::with_capacity(faces.triangle_count());
        for face in faces.iter() {
            triangles.extend_from_slice(triangulator.triangulate(points, face));
        }
        let angles = vec![0.0; if is_flat { 0 } else { faces.indices.len() }];
        let mut facets =
            Self { corner_faces: faces.corner_faces(), normals: vec![Vec3::ZERO; faces.len()], angles, triangles };
        facets.measure(points, faces, &Jobs::whole(faces.len()), context);
        facets
    }

    pub(super) fn triangles_of(&self, faces: &Faces, face: usize) -> &[[u32; 3]] {
        let corners = faces.range(face);
        &self.triangles[corners.start - 2 * face..][..corners.len() - 2]
    }

    /// Whether the `changed` faces would be cut as they were.
    pub(super) fn triangles_fit(&self, points: &[Vec3], faces: &Faces, changed: &Jobs, context: &BuildContext) -> bool {
        let all_are_triangles = self.triangles.len() == faces.len();
        all_are_triangles
            || changed.all(context, |mut run| {
                let mut triangulator = Triangulator::default();
                run.all(|face| triangulator.triangulate(points, faces.get(face)) == self.triangles_of(faces, face))
            })
    }

    /// Renews the normals and angles of the `changed` faces.
    pub(super) fn measure(&mut self, points: &[Vec3], faces: &Faces, changed: &Jobs, context: &BuildContext) {
        let corners: Vec<Range<usize>> = changed.0.iter().map(|run| faces.corners_of(run)).collect();
        let outputs = carve(&mut self.normals, &changed.0).zip(carve(&mut self.angles, &corners));
        changed.run(context, outputs, |run, (normals, angles)| {
            let mut rest = &mut *angles;
            for (face, normal) in run.map(|face| faces.get(face)).zip(normals) {
                *normal = measure_face(points, face, rest.split_off_mut(..face.len()).unwrap_or_default());
            }
            // In a loop of its own, which the compiler vectorises.
            angles.iter_mut().for_each(|angle| *angle = arccotangent(*angle));
        });
    }

    #[inline]
    pub(super) fn normal_at(&self, corner: u32) -> Vec3 {
        self.normals[self.corner_faces[corner as usize] as usize]
    }

    /// The unit normal that some corners at one point share, each counting by its angle.
    #[inline]
    pub(super) fn shared_normal(&self, corners: &[u32]) -> Vec3 {
        if corners.len() > 1 {
            let mut sum = Vec3::ZERO;
            for &corner in corners {
                sum += self.normal_at(corner) * self.angles[corner as usize];
            }
            // Faces that cancel each other leave only rounding.
            if sum.length_squared() > 1e-12 {
                return sum.normalize();
            }
        }
        let first = self.normal_at(corners[0]);
        if first == Vec3::ZERO { Vec3::Y } else { first }
    }
}

/// Returns the normal of a face, and writes the cotangent at each corner unless `cotangents` is empty.
#[inline]
fn measure_face(points: &[Vec3], face: &[u32], cotangents: &mut [f32]) -> Vec3 {
    let position = |point: u32| points[point as usize].as_dvec3();
    // The corners of a triangle share one cross product.
    if let [a, b, c] = *face {
        let (a, b, c) = (position(a), position(b), position(c));
        let area = (b - a).cross(c - a);
        let scale = area.length_recip();
        if let [at_a, at_b, at_c] = cotangents {
            *at_a = ((b - a).dot(c - a) * scale) as f32;
            *at_b = ((a - b).dot(c - b) * scale) as f32;
            *at_c = ((c - a).dot(c - b) * scale) as f32;
        }
        // Adding zero turns −0 into 0.
        return if scale.is_finite() { (area * scale).as_vec3() + 0.0 } else { Vec3::ZERO };
    }
    let mut back = position(face[face.len() - 1]) - position(face[0]);
    for (place, cotangent) in cotangents.iter_mut().enumerate() {
        let ahead = position(*face.get(place + 1).unwrap_or(&face[0])) - position(face[place]);
        *cotangent = (back.dot(ahead) / back.cross(ahead).length()) as f32;
        back = -ahead;
    }
    face_normal(points, face)
}

/// The angle from 0 to π with this cotangent, or 0 for NaN. It has no branch and calls nothing.
#[inline]
fn arccotangent(cotangent: f32) -> f32 {
    // atan(x) / x on 0..1 in powers of x², highest first (Abramowitz and Stegun, 4.4.49).
    const SERIES: [f32; 8] =
        [-0.016_165_737, 0.042_909_615, -0.075_289_64, 0.106_562_64, -0.142_089, 0.199_935_51, -0.333_331_47, 1.0];
    const HIGHEST: f32 = 0.002_866_225_7;
    let size = cotangent.abs();
    let x = if size > 1.0 { size.recip() } else { size };
    let arctangent = x * SERIES.iter().fold(HIGHEST, |sum, term| sum * (x * x) + term);
    let acute = if size > 1.0 { arctangent } else { FRAC_PI_2 - arctangent };
    let angle = if cotangent < 0.0 { PI - acute } else { acute };
    if angle.is_nan() { 0.0 } else { angle }
}
