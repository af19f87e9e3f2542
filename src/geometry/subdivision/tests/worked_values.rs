//! Textbook values of each scheme.

use bevy::math::{Vec2, Vec4, vec3};

use super::*;
use crate::geometry::topology::{BoundaryRule, Crease, primitives};

fn square() -> Polygons {
    polygons(
        &[vec3(-1.0, -1.0, 0.0), vec3(1.0, -1.0, 0.0), vec3(1.0, 1.0, 0.0), vec3(-1.0, 1.0, 0.0)],
        &[&[0, 1, 2, 3]],
    )
}

#[test]
fn catmull_clark_cube() {
    let cube = primitives::cube(2.0);
    let mesh = subdivide(&cube, refined(CatmullClark, 1));
    assert_eq!((point_count(&mesh), mesh.indices.len()), (26, 24 * 6));
    for position in &mesh.positions {
        let mut sizes = position.abs().to_array();
        sizes.sort_by(f32::total_cmp);
        let expected = [Vec3::splat(5.0 / 9.0), vec3(0.0, 0.75, 0.75), Vec3::Z];
        assert!(expected.iter().any(|point| point.distance(sizes.into()) < 1e-6), "{position}");
    }
    assert!(has_point(&subdivide(&cube, limit(CatmullClark, 1)), Vec3::splat(0.5)));
}

#[test]
fn catmull_clark_regular_masks() {
    let mut grid = primitives::grid(Vec2::splat(6.0), [6, 6]);
    grid.points.iter_mut().find(|point| point.length() < 1e-6).unwrap().y = 1.0;
    let mesh = subdivide(&grid, refined(CatmullClark, 1));
    let weights = [
        (0.0, 0.0, 9.0 / 16.0),
        (1.0, 0.0, 3.0 / 32.0),
        (1.0, 1.0, 1.0 / 64.0),
        (0.5, 0.0, 3.0 / 8.0),
        (0.5, 1.0, 1.0 / 16.0),
    ];
    for (x, z, weight) in weights {
        assert!(has_point(&mesh, vec3(x, weight, z)), "{x} {z}");
    }
    // Without seams or creases, no vertex is doubled.
    assert_eq!(mesh.positions.len(), 13 * 13);
}

#[test]
fn corners_of_one_quad_follow_the_boundary_rule() {
    let mut square = square();
    assert!(has_point(&subdivide(&square, refined(CatmullClark, 1)), vec3(0.75, 0.75, 0.0)));
    for scheme in SCHEMES {
        assert_eq!(has_point(&subdivide(&square, limit(scheme, 2)), square.points[1]), scheme == Linear);
    }
    square.topology.boundary_rule = BoundaryRule::KeepCorners;
    for scheme in SCHEMES {
        assert!(subdivide(&square, limit(scheme, 2)).positions.contains(&square.points[1]));
    }
}

#[test]
fn doo_sabin_weights() {
    let triangle = polygons(&Vec3::AXES, &[&[0, 1, 2]]);
    assert!(has_point(&subdivide(&triangle, refined(DooSabin, 1)), vec3(14.0, 5.0, 5.0) / 24.0));
    assert!(has_point(&subdivide(&triangle, refined(DooSabinCosine, 1)), vec3(4.0, 1.0, 1.0) / 6.0));
    let quad = polygons(&[Vec3::X, Vec3::Y, Vec3::Z, Vec3::ZERO], &[&[0, 1, 2, 3]]);
    for scheme in [DooSabin, DooSabinCosine] {
        assert!(has_point(&subdivide(&quad, refined(scheme, 1)), vec3(9.0, 3.0, 1.0) / 16.0));
        let cube = subdivide(&primitives::cube(2.0), refined(scheme, 1));
        assert_eq!((point_count(&cube), cube.indices.len() / 3), (24, 18 * 2 + 8));
    }
}

/// Over a grid, the limit is the biquadratic B-spline, which takes x² + z² to the same plus ½.
#[test]
fn doo_sabin_limit_is_a_quadratic_b_spline() {
    let mut grid = primitives::grid(Vec2::splat(6.0), [6, 6]);
    grid.points.iter_mut().for_each(|point| point.y = point.x * point.x + point.z * point.z);
    let mesh = subdivide(&grid, limit(DooSabin, 2));
    let inner = mesh.positions.iter().zip(&mesh.normals).filter(|(point, _)| point.x.abs().max(point.z.abs()) < 2.0);
    assert_eq!(inner.clone().count(), 16 * 16);
    for (point, normal) in inner {
        assert!((point.y - point.x * point.x - point.z * point.z - 0.5).abs() < 1e-5);
        assert!(normal.distance(vec3(-2.0 * point.x, 1.0, -2.0 * point.z).normalize()) < 1e-5);
    }
}

#[test]
fn doo_sabin_boundary_follows_chaikin() {
    let mesh = subdivide(&square(), refined(DooSabin, 2));
    assert!([vec3(0.25, 1.0, 0.0), vec3(0.625, 0.875, 0.0)].into_iter().all(|point| has_point(&mesh, point)));
    assert!(mesh.normals.iter().all(|normal| normal.distance(Vec3::Z) < 1e-6));
}

#[test]
fn every_scheme_keeps_the_euler_characteristic_and_the_winding() {
    let solids = [
        primitives::tetrahedron,
        primitives::cube,
        primitives::octahedron,
        primitives::dodecahedron,
        primitives::icosahedron,
    ];
    let others = [
        primitives::torus(2.0, 0.5, [7, 5]),
        primitives::mobius_strip(2.0, 0.5, [9, 2]),
        primitives::klein_bottle(2.0, 0.5, [9, 10]),
    ];
    for (cage, characteristic) in solids.map(|solid| (solid(1.0), 2)).into_iter().chain(others.map(|cage| (cage, 0))) {
        for scheme in SCHEMES {
            let mesh = subdivide(&cage, limit(scheme, 2));
            assert_eq!(
                point_count(&mesh) + mesh.indices.len() / 3,
                edge_uses(&mesh).len() + characteristic,
                "{scheme:?}"
            );
            for (corners, [a, b, c]) in mesh.indices.chunks(3).zip(triangles(&mesh)) {
                assert!(
                    corners.iter().all(|&vertex| mesh.normals[vertex as usize].dot((b - a).cross(c - a)) > 0.0),
                    "{scheme:?}"
                );
            }
        }
    }
}

/// Where a one-sided cage turns over must make no difference to its surface.
#[test]
fn one_sided_surfaces_have_no_seam() {
    for cage in [primitives::mobius_strip(2.0, 0.5, [9, 3]), primitives::klein_bottle(2.0, 0.5, [9, 6])] {
        let turned_face = |(index, face): (usize, &[u32])| {
            if index % 3 == 0 { vec![face[0], face[3], face[2], face[1]] } else { face.to_vec() }
        };
        let faces = cage.topology.faces.iter().enumerate().map(turned_face).collect();
        let turned = Polygons { points: cage.points.clone(), topology: Topology::new(faces) };
        for scheme in [CatmullClark, DooSabin] {
            let (mesh, other) = (subdivide(&cage, limit(scheme, 2)), subdivide(&turned, limit(scheme, 2)));
            for (position, normal) in mesh.positions.iter().zip(&mesh.normals).step_by(5) {
                let mut there =
                    other.positions.iter().zip(&other.normals).filter(|(other, _)| other.distance(*position) < 1e-5);
                assert!(there.any(|(_, other)| other.cross(*normal).length() < 1e-3), "{scheme:?} at {position}");
            }
        }
    }
}

#[test]
fn sharpness_that_is_left_splits_normals() {
    let mut cube = primitives::cube(2.0);
    let sides = cube.topology.faces.iter().flat_map(|face| (0..4).map(|side| [face[side], face[(side + 1) % 4]]));
    cube.topology.creases = sides.map(|edge| Crease { edge, sharpness: 2.5 }).collect();
    let is_flat_shaded = |mesh: &MeshData| mesh.normals.iter().all(|normal| normal.abs().max_element() > 0.999_99);
    for scheme in SCHEMES {
        let mesh = subdivide(&cube, limit(scheme, 2));
        assert!(is_flat_shaded(&mesh) && mesh.positions.contains(&Vec3::ONE), "{scheme:?}");
        assert!(edge_uses(&mesh).iter().all(|&uses| uses == 2), "{scheme:?}");
    }
    assert!(!is_flat_shaded(&subdivide(&cube, limit(CatmullClark, 3))));
}

/// Colours take the general path where the positions of regular faces take the grid kernel.
#[test]
fn colours_follow_the_positions() {
    let mut cage = primitives::cylinder(1.0, 2.0, [5, 4]);
    let paint = |point: &Vec3| (*point * 0.25 + 0.5).extend(0.5 - 0.125 * point.x);
    cage.topology.colors = cage.points.iter().map(paint).collect::<Vec<Vec4>>();
    for scheme in SCHEMES {
        let mesh = subdivide(&cage, limit(scheme, 3));
        assert_eq!(mesh.colors.len(), mesh.positions.len());
        assert!(mesh.positions.iter().zip(&mesh.colors).all(|(point, color)| color.distance(paint(point)) < 1e-5));
    }
}

#[test]
fn doo_sabin_faces_stay_inside_one_uv_island() {
    let mut cube = primitives::cube(2.0);
    let island = |face: u32| [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|uv| uv + Vec2::X * 10.0 * face as f32);
    (cube.topology.uvs, cube.topology.uv_indices) = ((0..6).flat_map(island).collect(), (0..24).collect());
    let mesh = subdivide(&cube, limit(DooSabin, 2));
    for triangle in mesh.indices.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|vertex| mesh.uvs[vertex as usize]);
        assert!(a.distance(b).max(b.distance(c)).max(c.distance(a)) < 0.36);
    }
}

#[test]
fn normals_survive_any_scale_and_a_collapsed_side() {
    let cube = primitives::cube(2.0);
    for scheme in SCHEMES {
        let expected = subdivide(&cube, limit(scheme, 3)).normals;
        for scale in [2.0_f32.powi(-80), 2.0_f32.powi(80)] {
            let scaled = Polygons { points: cube.points.iter().map(|&point| point * scale).collect(), ..cube.clone() };
            let normals = subdivide(&scaled, limit(scheme, 3)).normals;
            assert!(
                normals.iter().zip(&expected).all(|(normal, expected)| normal.distance(*expected) < 1e-4),
                "{scheme:?}"
            );
        }
    }
    let mut wedge = square();
    wedge.points[3] = wedge.points[2];
    wedge.topology.boundary_rule = BoundaryRule::KeepCorners;
    assert!(subdivide(&wedge, limit(CatmullClark, 3)).normals.iter().all(|normal| normal.distance(Vec3::Z) < 1e-5));
}

/// The finer level samples its regular quads as patches, and the coarser refines them.
#[test]
fn every_level_lies_on_one_limit_surface() {
    let mut cage = primitives::torus(2.0, 0.7, [5, 4]);
    cage.points[7].y += 0.3;
    let side = cage.topology.faces.get(0);
    cage.topology.creases.push(Crease { edge: [side[0], side[1]], sharpness: 1.5 });
    let [coarse, fine] = [2, 5].map(|level| subdivide(&cage, limit(CatmullClark, level)));
    for (position, normal) in coarse.positions.iter().zip(&coarse.normals) {
        let same = fine.positions.iter().position(|other| other.distance(*position) < 1e-5).expect("a vertex there");
        assert!(fine.normals[same].distance(*normal) < 1e-3, "at {position}");
    }
}
