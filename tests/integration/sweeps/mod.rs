//! Frames, the meshes that are made from splines, and things that go along them.

mod bad_input;
mod bend;
mod editing;
mod follow;
mod frames;
mod outlines;
mod scatter;
mod surfaces;

use bevy::prelude::*;
use bevy_freeform::*;
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use crate::support::*;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(3), failure_persistence: None, max_shrink_iters: 0, ..default() }
}

/// A few points that head along X with bends and hills, but no hairpins.
fn winding_points() -> impl Strategy<Value = Vec<Vec3>> {
    let place = |(index, (y, z)): (usize, (f32, f32))| vec3(3.0 * index as f32, y, z);
    prop::collection::vec((-1.0..1.0_f32, -1.5..1.5_f32), 3..5)
        .prop_map(move |offsets| offsets.into_iter().enumerate().map(place).collect())
}

/// Points anywhere in a box, which make tight turns and steep climbs.
fn wild_points() -> impl Strategy<Value = Vec<Vec3>> {
    prop::collection::vec(prop::array::uniform3(-4.0..4.0_f32).prop_map(Vec3::from), 3..7)
}

fn frame_modes() -> impl Strategy<Value = FrameMode> {
    prop_oneof![Just(FrameMode::FixedUp), Just(FrameMode::MinimumTwist)]
}

fn flat(points: &[[f32; 2]]) -> Vec<Vec3> {
    points.iter().map(|&point| Vec2::from(point).extend(0.0)).collect()
}

/// Ten units along -Z, so that a frame's axes are the world's.
fn straight() -> Spline {
    Spline::polyline([Vec3::ZERO, Vec3::NEG_Z * 10.0])
}

fn level_circle(radius: f32) -> Spline {
    let mut circle = Spline::circle(radius);
    circle.transform(Transform::default().looking_to(Dir3::NEG_Y, Dir3::NEG_Z).compute_affine());
    circle
}

/// A parent that is moved, turned and unevenly scaled.
fn skewed() -> Transform {
    Transform::from_xyz(1.0, 2.0, 3.0).with_rotation(Quat::from_rotation_y(0.7)).with_scale(vec3(2.0, 1.0, 0.5))
}

fn global(app: &App, entity: Entity) -> GlobalTransform {
    *app.world().get(entity).unwrap()
}

#[track_caller]
fn assert_near(found: Vec3, expected: Vec3, tolerance: f32) {
    assert!(found.distance(expected) <= tolerance, "{found} is not within {tolerance} of {expected}");
}

#[track_caller]
fn assert_close(found: f32, expected: f32, tolerance: f32) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

#[track_caller]
fn assert_solid(mesh: &Mesh, expected_volume: f32, share: f32) {
    assert_well_formed(mesh);
    assert_eq!(open_edges(mesh), 0);
    assert_close(volume(mesh), expected_volume, share * expected_volume);
    assert_normals_follow_faces(mesh, 0.7);
}

#[track_caller]
fn assert_normals_follow_faces(mesh: &Mesh, least_cosine: f32) {
    let normals = normals(mesh);
    let corners: Vec<usize> = mesh.indices().unwrap().iter().collect();
    for ([a, b, c], corners) in triangles(mesh).into_iter().zip(corners.chunks(3)) {
        let face = (b - a).cross(c - a);
        if face.length() > 1e-5 * (b - a).length().max((c - a).length()) {
            let worst = corners.iter().map(|&corner| normals[corner].dot(face.normalize())).fold(1.0, f32::min);
            assert!(worst >= least_cosine, "a normal at {a} has the cosine {worst} with its face");
        }
    }
}

fn distance_to_segment(point: Vec3, [a, b]: [Vec3; 2]) -> f32 {
    let share = (point - a).dot(b - a) / a.distance_squared(b).max(f32::MIN_POSITIVE);
    point.distance(a.lerp(b, share.clamp(0.0, 1.0)))
}

fn distance_to_triangle(point: Vec3, [a, b, c]: [Vec3; 3]) -> f32 {
    let (normal, edges) = ((b - a).cross(c - a).normalize_or_zero(), [[a, b], [b, c], [c, a]]);
    if edges.iter().all(|&[from, to]| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal).abs();
    }
    edges.into_iter().map(|edge| distance_to_segment(point, edge)).fold(f32::MAX, f32::min)
}

/// Checks that every point is within `tolerance` of the mesh.
#[track_caller]
fn assert_on_mesh(mesh: &Mesh, points: impl IntoIterator<Item = Vec3>, tolerance: f32) {
    let mut triangles = triangles(mesh);
    let start = |triangle: &[Vec3; 3]| triangle.iter().map(|corner| corner.x).fold(f32::MAX, f32::min);
    triangles.sort_by(|a, b| start(b).total_cmp(&start(a)));
    for point in points {
        let near = &triangles[triangles.partition_point(|triangle| start(triangle) > point.x + tolerance)..];
        let distances = || near.iter().map(|&triangle| distance_to_triangle(point, triangle));
        if !distances().any(|distance| distance <= tolerance) {
            panic!("{point} is {} from the mesh, not within {tolerance}", distances().fold(f32::MAX, f32::min));
        }
    }
}

/// Points of the true surface that a profile sweeps, by the public frames.
fn swept_points(spline: &Spline, profile: &[Vec2], count: usize) -> Vec<Vec3> {
    let frames = spline.frames().unwrap();
    let point = |step: usize| {
        let frame = frames.at(frames.length() * step as f32 / (count - 1) as f32);
        frame.position + frame.rotation * profile[step % profile.len()].extend(0.0) * frame.scale
    };
    (0..count).map(point).collect()
}

fn circle_points(radius: f32) -> Vec<Vec2> {
    (0..37).map(|step| Vec2::from_angle(2.4 * step as f32) * radius).collect()
}
