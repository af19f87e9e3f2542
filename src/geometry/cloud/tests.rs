use std::f32::consts::TAU;

use bevy::math::Vec3Swizzles;

use super::{neighbours::Neighbourhoods, *};
use crate::geometry::{
    BuildContext, Detail, MeshData,
    implicit::{
        ImplicitNode, ImplicitPlan, SolidForm,
        tests::{Random, context, survey},
    },
};

const TUBE: f32 = 0.35;

fn from_ring(point: Vec3) -> Vec3 {
    point - point.with_y(0.0).normalize()
}

/// Random points of a torus, without any evening out.
fn ring_points(count: usize) -> Vec<Vec3> {
    let mut random = Random(1);
    let point = |_| {
        let (around, tube) = (random.number() * TAU, random.number() * TAU);
        Vec3::new(around.cos(), 0.0, around.sin()) * (1.0 + TUBE * tube.cos()) + Vec3::Y * TUBE * tube.sin()
    };
    (0..count).map(point).collect()
}

fn meshed(form: SolidForm) -> MeshData {
    ImplicitPlan::new(&[ImplicitNode::Solid(form.into())], None, &context(Detail::Steps(24))).unwrap().1
}

fn surface(points: &[Vec3], normals: &[Vec3]) -> MeshData {
    reconstruct(Cloud { points, normals, colors: &[], point_size: 1.0 }, 1.0, &BuildContext::default()).unwrap()
}

#[test]
fn twenty_thousand_samples_of_a_torus_reconstruct_it() {
    let mesh = surface(&ring_points(20_000), &[]);
    let measured = survey(&mesh);
    assert_eq!((measured.border.len(), measured.euler), (0, 0));
    assert!((measured.volume / (TAU * TAU / 2.0 * TUBE * TUBE) - 1.0).abs() < 0.01);
    let farthest = mesh.positions.iter().map(|&point| (from_ring(point).length() - TUBE).abs()).fold(0.0, f32::max);
    assert!(farthest < 0.0025 * 2.0 * (1.0 + TUBE), "{farthest}");
}

#[test]
fn noise_outliers_and_repeats_do_not_change_the_topology() {
    let mut random = Random(2);
    let mut points: Vec<Vec3> = ring_points(2500).into_iter().map(|point| point + random.vector() * 0.015).collect();
    points.extend_from_within(..1000);
    points.extend([Vec3::splat(3.0), Vec3::new(-40.0, 2.0, 0.0), Vec3::Y * 1.5]);
    let measured = survey(&surface(&points, &[]));
    assert_eq!((measured.border.len(), measured.euler), (0, 0));
    assert!(measured.volume > 0.0);
}

#[test]
fn an_open_sheet_stays_open_and_faces_up() {
    let mut random = Random(3);
    let height = |point: Vec3| 0.2 * (2.0 * point.x).sin() + 0.1 * point.z * point.z;
    let points: Vec<Vec3> = (0..1200).map(|_| random.vector()).map(|point| point.with_y(height(point))).collect();
    let mesh = surface(&points, &[]);
    assert!(!survey(&mesh).border.is_empty());
    assert!(mesh.positions.iter().all(|point| point.xz().abs().max_element() < 1.4));
    for (&point, normal) in mesh.positions.iter().zip(&mesh.normals) {
        assert!(point.xz().abs().max_element() > 1.0 || ((point.y - height(point)).abs() < 0.01 && normal.y > 0.8));
    }
}

#[test]
fn estimated_normals_face_out_of_each_part() {
    let slab = sample_evenly(&meshed(SolidForm::Cuboid { half_size: Vec3::new(1.0, 0.15, 0.7) }), 1500, 1).unwrap();
    let ring = ring_points(1500);
    let points: Vec<Vec3> =
        slab.points.iter().map(|&point| point + Vec3::Y * 5.0).chain(ring.iter().copied()).collect();
    let normals = estimate_normals(&points, &BuildContext::default()).unwrap();
    assert!(normals.iter().zip(&slab.normals).all(|(estimate, truth)| estimate.dot(*truth) > 0.0));
    assert!(normals[1500..].iter().zip(ring).all(|(estimate, point)| estimate.dot(from_ring(point) / TUBE) > 0.9));
}

#[test]
fn samples_are_even_seeded_and_on_the_mesh() {
    let half_size = Vec3::new(1.0, 0.5, 0.25);
    let cuboid = meshed(SolidForm::Cuboid { half_size });
    let samples = sample_evenly(&cuboid, 1400, 7).unwrap();
    assert_eq!(samples.points.len(), 1400);
    assert_eq!(samples.points[..50], sample_evenly(&cuboid, 1400, 7).unwrap().points[..50]);
    assert_ne!(samples.points[0], sample_evenly(&cuboid, 1, 8).unwrap().points[0]);
    assert!(samples.points.iter().all(|point| (point.abs() - half_size).max_element().abs() < 1e-4));
    // The two largest faces are 4 of the 7 units of area.
    assert!(samples.normals.iter().filter(|normal| normal.z.abs() > 0.9).count().abs_diff(800) < 40);
    let spacing = (7.0_f32 / 1400.0).sqrt();
    let near = Neighbourhoods::new(&samples.points, &BuildContext::default()).unwrap();
    for (index, point) in samples.points.iter().enumerate() {
        assert!(near.of(index).all(|other| samples.points[other].distance(*point) > 0.69 * spacing));
    }
    assert!(cuboid.positions.iter().all(|&point| samples.points[near.nearest(point)].distance(point) < 1.5 * spacing));
}

#[test]
fn points_that_span_no_surface_give_an_error_or_a_sound_mesh() {
    let cloud = Cloud { points: &[Vec3::ONE; 100], normals: &[], colors: &[], point_size: 1.0 };
    assert!(matches!(reconstruct(cloud, 1.0, &BuildContext::default()), Err(ShapeError::TooFew { found: 1, .. })));
    let line: Vec<Vec3> = (0..30).map(|index| Vec3::X * index as f32).collect();
    survey(&surface(&line, &[]));
    survey(&surface(&Vec3::AXES, &[]));
}
