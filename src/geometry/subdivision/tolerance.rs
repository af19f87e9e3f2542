//! Estimates of how far a level lies from the limit surface.

use bevy::math::Vec3;

use crate::geometry::topology::Topology;

/// The greatest distance of these triangles from a surface that has their vertices and normals.
///
/// A parabola lies off its chord by a quarter of what the chord rises above a tangent at its end, and
/// a paraboloid lies off a triangle by at most 4/3 of what it does along the sides.
pub(super) fn triangle_deviation(indices: &[u32], positions: &[Vec3], normals: &[Vec3]) -> f32 {
    let mut rise: f32 = 0.0;
    for &[a, b, c] in indices.as_chunks().0 {
        for [vertex, next, previous] in [[a, b, c], [b, c, a], [c, a, b]] {
            let (position, normal) = (positions[vertex as usize], normals[vertex as usize]);
            let rise_to = |other: u32| normal.dot(positions[other as usize] - position).abs();
            rise = rise.max(rise_to(next).max(rise_to(previous)));
        }
    }
    rise / 3.0
}

pub(super) fn distance_from_chord(point: Vec3, [start, end]: [Vec3; 2]) -> f32 {
    let direction = (end - start).normalize_or_zero();
    (point - start).distance(direction * direction.dot(point - start))
}

/// The lowest level that shows the rounding of every crease and corner that `most` levels round by
/// more than the tolerance. Below it they are still sharp, so the mesh gives no sign of it.
pub(super) fn least_level(points: &[Vec3], topology: &Topology, most: u32, tolerance: f32) -> u32 {
    let mut longest_side: f32 = 0.0;
    for face in topology.faces.iter() {
        for (&a, &b) in face.iter().zip(face.iter().cycle().skip(1)) {
            longest_side = longest_side.max(points[a as usize].distance(points[b as usize]));
        }
    }
    let creases = topology.creases.iter().map(|crease| crease.sharpness);
    let tags = creases.chain(topology.corners.iter().map(|corner| corner.sharpness));
    // Once smooth, a point moves by at most about half the spacing of the level at which it became so.
    let shows = |sharpness: f32| longest_side * (-sharpness).exp2() / 2.0 > tolerance;
    let rounded = tags.filter(|&sharpness| sharpness < Topology::INFINITELY_SHARP && sharpness <= most as f32);
    rounded.filter(|&sharpness| shows(sharpness)).map(|sharpness| sharpness.ceil() as u32).fold(1, u32::max)
}
