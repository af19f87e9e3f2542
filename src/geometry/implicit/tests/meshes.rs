use std::{
    f32::consts::PI,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use bevy::tasks::{ComputeTaskPool, TaskPoolBuilder};

use super::*;
use crate::geometry::{ShapeError, Update};

const RING: SolidForm = SolidForm::Torus { major_radius: 1.0, minor_radius: 0.4 };

fn mesh_on_integers(nodes: &[ImplicitNode], creases: bool) -> MeshData {
    let settings = Settings { grid: Grid::of_integers(), tolerance: None, creases };
    let region = Region::centered(Vec3::ZERO, Vec3::splat(5.0));
    mesh_field(&Program::new(nodes, None), region, settings, &BuildContext::default()).unwrap()
}

/// A function that interpolates these values at the integers from 0 to `size` − 1, and is 1 at the others.
fn voxels(size: usize, values: Vec<f32>) -> ImplicitNode {
    let at = move |corner: Vec3| {
        let is_listed = corner.min_element() >= 0.0 && corner.max_element() < size as f32;
        if is_listed { values[corner.x as usize + size * (corner.y as usize + size * corner.z as usize)] } else { 1.0 }
    };
    let interpolate = move |point: Vec3| {
        if point.min_element() <= -1.0 || point.max_element() >= size as f32 {
            return 1.0;
        }
        let corners =
            (0..8).map(|bits| point.floor() + Vec3::new((bits & 1) as f32, (bits >> 1 & 1) as f32, (bits >> 2) as f32));
        corners.map(|corner| at(corner) * (1.0 - (corner - point).abs()).element_product()).sum()
    };
    function(interpolate, false)
}

/// How far a point is from the surface, to first order.
fn distance(program: &Program, point: Vec3) -> f32 {
    let sample = program.sample(point);
    sample.value.abs() / sample.gradient.length()
}

fn farthest_triangle(nodes: &[ImplicitNode], mesh: &MeshData) -> f32 {
    let program = Program::new(nodes, None);
    let checks = |[a, b, c]: [Vec3; 3]| [(a + b + c) / 3.0, a.midpoint(b), a.lerp(c, 0.25), b.lerp(c, 0.7)];
    triangles(mesh).flat_map(checks).map(|point| distance(&program, point)).fold(0.0, f32::max)
}

// MarchingCubes.jl#5
#[test]
fn samples_exactly_on_the_surface_leave_no_degenerate_triangles() {
    let sphere = |constant| solid(SolidForm::Quadric([1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, constant]));
    let mesh = mesh_on_integers(&[sphere(0.0), ImplicitNode::Level(5.0)], false);
    let measured = survey(&mesh);
    assert_eq!((measured.border.len(), measured.euler), (0, 2));
    assert!(triangles(&mesh).all(|[a, b, c]| (b - a).cross(c - a).length() > 1e-3));
    assert!(mesh.positions.iter().all(|position| (position.length_squared() - 5.0).abs() < 1e-5));
    let at_zero = mesh_on_integers(&[sphere(-5.0)], false);
    assert_eq!(mesh.indices, at_zero.indices);
    assert!(mesh.positions.iter().zip(at_zero.positions).all(|(own, other)| own.abs_diff_eq(other, 1e-6)));
}

#[test]
fn faces_edges_and_tips_exactly_on_the_grid_leave_a_manifold() {
    let cuboid = |x, y, z| solid(SolidForm::Cuboid { half_size: Vec3::new(x, y, z) });
    let cross = [cuboid(4.0, 2.0, 2.0), cuboid(2.0, 4.0, 2.0), ImplicitNode::Union { blend: 0.0 }];
    let cones =
        [solid(SolidForm::Cone { slope: 1.0 }), cuboid(4.0, 3.0, 4.0), ImplicitNode::Intersection { blend: 0.0 }];
    for nodes in [cross, cones] {
        assert!(survey(&mesh_on_integers(&nodes, true)).border.is_empty());
    }
}

// fast-surface-nets#8
#[test]
fn two_inside_samples_across_a_face_give_a_manifold() {
    let mut values = vec![1.0; 64];
    (values[1 + 4 + 16], values[2 + 8 + 16]) = (-1.0, -1.0);
    for creases in [false, true] {
        let measured = survey(&mesh_on_integers(&[voxels(4, values.clone())], creases));
        assert!(measured.border.is_empty() && measured.volume > 0.0);
    }
}

#[test]
fn noise_that_has_every_pattern_of_corners_gives_a_closed_manifold() {
    let mut random = Random(6);
    let values: Vec<f32> = (0..14 * 14 * 14).map(|_| random.number()).collect();
    let pattern = |cell: usize| [0, 1, 14, 15, 196, 197, 210, 211].map(|corner| values[cell + corner] < 0.0);
    let cells = (0..14 * 14 * 13).filter(|cell| cell % 14 < 13 && cell / 14 % 14 < 13);
    assert_eq!(cells.map(pattern).collect::<std::collections::BTreeSet<_>>().len(), 256);
    assert!(survey(&mesh_on_integers(&[voxels(14, values.clone())], false)).border.is_empty());
}

#[test]
fn area_and_volume_converge_on_the_closed_forms() {
    let sphere = (SolidForm::Sphere { radius: 1.0 }, 2, 4.0 * PI, 4.0 * PI / 3.0);
    let torus = (RING, 0, 4.0 * PI * PI * 0.4, 2.0 * PI * PI * 0.16);
    for (form, euler, area, volume) in [sphere, torus] {
        let errors = [12, 24, 48].map(|steps| {
            let measured = survey(&mesh(&[solid(form.clone())], None, Detail::Steps(steps)));
            assert_eq!((measured.border.len(), measured.euler), (0, euler));
            [1.0 - measured.area / area, 1.0 - measured.volume / volume]
        });
        for measure in 0..2 {
            let [coarse, medium, fine] = errors.map(|error| error[measure].abs());
            assert!(medium < coarse / 3.0 && fine < medium / 3.0 && fine < 0.005, "{form:?}: {errors:?}");
        }
    }
}

#[test]
fn random_blobs_are_closed_manifolds_with_vertices_on_the_surface() {
    for seed in 0..24 {
        let nodes = [ImplicitNode::Blobs(Random(1000 * seed).blobs(12))];
        let mesh = mesh(&nodes, None, Detail::Steps(6 + 2 * seed as u32));
        let measured = survey(&mesh);
        assert!(measured.border.is_empty() && measured.volume > 0.0, "seed {seed}");
        let program = Program::new(&nodes, None);
        for (&position, &normal) in mesh.positions.iter().zip(&mesh.normals) {
            assert!(distance(&program, position) < 2e-4, "seed {seed}");
            assert!(program.sample(position).gradient.normalize().dot(normal) > 0.999, "seed {seed}");
        }
    }
}

#[test]
fn clipped_surfaces_are_open_exactly_at_the_box() {
    let mut random = Random(7);
    let clip = Region { min: Vec3::new(-1.0, -0.6, -0.7), max: Vec3::new(0.9, 0.8, 0.5) };
    for form in every_form() {
        let nodes = [random.place(form)];
        for detail in [Detail::Steps(20), Detail::Tolerance(0.01)] {
            let mesh = mesh(&nodes, Some(clip), detail);
            assert!(!mesh.indices.is_empty() && mesh.positions.iter().all(|&position| clip.contains(position)));
            for ends in survey(&mesh).border {
                let span = Region::around(&ends);
                assert!((span.max.cmpeq(clip.min) | span.min.cmpeq(clip.max)).any(), "{nodes:?}");
            }
        }
    }
    let floor = mesh(
        &[solid(SolidForm::Plane { normal: Vec3::Y })],
        Some(Region::centered(Vec3::ZERO, Vec3::ONE)),
        Detail::Steps(30),
    );
    assert_eq!(floor.positions.len(), 31 * 31);
    assert!((survey(&floor).area - 4.0).abs() < 1e-5);
}

#[test]
fn sharp_edges_and_corners_are_kept() {
    let mut random = Random(8);
    let half_size = Vec3::new(0.7, 0.5, 0.4);
    let own = function(move |point| (point.abs() - half_size).max_element(), true);
    let cuboid = mesh(&[solid(SolidForm::Cuboid { half_size })], None, Detail::Steps(16));
    for mesh in [&cuboid, &mesh(&[own], None, Detail::Steps(40))] {
        let measured = survey(mesh);
        assert_eq!((measured.border.len(), measured.euler), (0, 2));
        assert!((measured.volume - 8.0 * half_size.element_product()).abs() < 1e-4, "{}", measured.volume);
    }
    for (corners, indices) in triangles(&cuboid).zip(cuboid.indices.chunks(3)) {
        let facing = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize();
        assert!(indices.iter().all(|&index| cuboid.normals[index as usize].dot(facing) > 0.999));
    }
    for _ in 0..6 {
        let nodes = [
            random.place(SolidForm::Cuboid { half_size }),
            random.place(SolidForm::Cylinder { radius: 0.3 }),
            ImplicitNode::Difference { blend: 0.0 },
            random.place(SolidForm::Sphere { radius: 0.5 }),
            ImplicitNode::Union { blend: 0.0 },
        ];
        assert!(survey(&mesh(&nodes, None, Detail::Steps(24))).border.is_empty());
    }
}

#[test]
fn a_tolerance_is_met() {
    let mut random = Random(9);
    let sphere = |x: f32, radius| {
        ImplicitNode::Solid(ImplicitSolid { center: Vec3::X * x, ..SolidForm::Sphere { radius }.into() })
    };
    let surfaces = [
        vec![solid(RING)],
        vec![random.place(SolidForm::Ellipsoid { radii: Vec3::new(1.0, 0.2, 0.5) })],
        vec![ImplicitNode::Blobs(vec![
            Blob::new(Vec3::ZERO, 0.5),
            Blob::new(Vec3::X, 0.3),
            Blob::new(Vec3::Y * 0.6, 0.1),
        ])],
        vec![sphere(0.0, 0.7), sphere(0.7, 0.4), ImplicitNode::Difference { blend: 0.0 }],
        vec![sphere(0.0, 0.7), sphere(0.7, 0.4), ImplicitNode::Union { blend: 0.05 }],
    ];
    for nodes in surfaces {
        for tolerance in [0.02, 0.002] {
            let mesh = mesh(&nodes, None, Detail::Tolerance(tolerance));
            assert!(survey(&mesh).border.is_empty());
            let farthest = farthest_triangle(&nodes, &mesh);
            assert!(farthest <= tolerance && farthest > tolerance / 10.0, "{farthest} for {tolerance}: {nodes:?}");
        }
    }
}

#[test]
fn work_follows_the_area_and_small_parts_are_found() {
    let calls_for = |steps| {
        let calls = Arc::new(AtomicUsize::new(0));
        let counter = calls.clone();
        let two_spheres = move |point: Vec3| {
            counter.fetch_add(1, Ordering::Relaxed);
            (point.length() - 3.0).min(point.distance(Vec3::splat(10.0)) - 1.0)
        };
        let clip = Region::centered(Vec3::ZERO, Vec3::splat(steps as f32 / 4.0));
        assert_eq!(survey(&mesh(&[function(two_spheres, true)], Some(clip), Detail::Steps(steps))).euler, 4);
        calls.load(Ordering::Relaxed)
    };
    // The same cells in a box of a million times the volume.
    assert!(calls_for(6000) < 2 * calls_for(60));

    let specks = [ImplicitNode::Blobs(vec![Blob::new(Vec3::ZERO, 0.5), Blob::new(Vec3::splat(300.0), 0.05)])];
    assert_eq!(survey(&mesh(&specks, None, Detail::Automatic)).euler, 4);
}

#[test]
fn an_edit_remeshes_its_neighbourhood_and_gives_the_bits_of_a_fresh_build() {
    ComputeTaskPool::get_or_init(|| TaskPoolBuilder::new().num_threads(2).build());
    let mut random = Random(10);
    let mut blobs: Vec<Blob> =
        (0..24).map(|index| Blob::new(Vec3::X * index as f32 + random.vector() * 0.3, 0.5)).collect();
    let threaded = BuildContext { extra_threads: 2, ..context(Detail::Steps(128)) };
    let (mut plan, _) = ImplicitPlan::new(&[ImplicitNode::Blobs(blobs.clone())], None, &threaded).unwrap();
    for edit in 0..6 {
        match edit % 3 {
            0 => blobs[5 + edit].center += random.vector(),
            1 => blobs[5 + edit].radius *= 0.8,
            _ => drop(blobs.remove(5 + edit)),
        }
        let nodes = [ImplicitNode::Blobs(blobs.clone())];
        let (changed, all) = plan.blocks_to_remesh(&nodes, None);
        assert!(changed > 0 && 3 * changed < all, "{changed} of {all}");
        assert!(plan.follow(&nodes, None, &threaded) == Ok(Update::Replaced(mesh(&nodes, None, threaded.detail))));
        assert!(plan.follow(&nodes, None, &threaded) == Ok(Update::Moved(Vec::new())));
    }
}

#[test]
fn too_much_detail_is_refused() {
    let mut limited = context(Detail::Steps(40));
    limited.limits.triangles = 1000;
    let error = |context: &BuildContext| ImplicitPlan::new(&[solid(RING)], None, context).err().unwrap();
    assert!(matches!(error(&limited), ShapeError::PastLimit { .. }));
    limited.detail = Detail::Steps(30_000);
    assert!(matches!(error(&limited), ShapeError::PastLimit { .. }));
    for detail in [Detail::Steps(u32::MAX), Detail::Tolerance(1e-30)] {
        assert!(error(&context(detail)).to_string().contains("f32 cannot hold"));
    }
}
