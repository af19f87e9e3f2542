use super::*;

#[test]
fn every_kind_meets_its_tolerance_with_vertices_and_normals_on_the_surface() {
    for (name, shape) in all_kinds() {
        let surface = shape.surface().unwrap();
        for tolerance in [0.1, 0.01] {
            let mesh = fresh_mesh((shape.clone(), Tessellation::Tolerance(tolerance)));
            assert_well_formed(&mesh);
            assert_within(&shape, &mesh, tolerance, name);
            for [a, b, c] in triangles(&mesh).into_iter().step_by(triangle_count(&mesh) / 20 + 1) {
                assert!(surface.nearest_point((a + b + c) / 3.0).unwrap().distance < tolerance, "{name}");
            }
        }
        if shape.patches().len() == 1 {
            let (mesh, domain) = (fresh_mesh((shape.clone(), Tessellation::Steps(5))), surface.domain(0).unwrap());
            for ((position, normal), texture) in positions(&mesh).into_iter().zip(normals(&mesh)).zip(uvs(&mesh)) {
                let uv = domain.min + domain.size() * vec2(texture.x, 1.0 - texture.y);
                assert_near(position, surface.position(0, uv).unwrap(), 1e-5);
                assert_near(normal, *surface.normal(0, uv).unwrap(), 1e-3);
            }
        }
    }
}

#[test]
fn wild_nets_meet_their_tolerance_too() {
    for seed in 0..6 {
        let (mut random, [columns, rows]) = (Random(seed), [[4, 4], [3, 7], [5, 2]][seed as usize % 3]);
        let mut shape = PatchSurface::bezier(random.net(columns, rows, 0.8));
        if seed % 2 == 1 {
            shape = shape.with_weights((0..columns * rows).map(|_| (2.0 * random.next()).exp()));
        }
        assert_within(
            &shape,
            &fresh_mesh((shape.clone(), Tessellation::Tolerance(0.01))),
            0.01,
            &format!("net {seed}"),
        );
    }
}

#[test]
fn the_teapot_takes_under_six_tenths_of_the_triangles_of_an_even_grid() {
    let (shape, tolerance) = (teapot(), 0.008);
    let mesh = fresh_mesh((shape.clone(), Tessellation::Tolerance(tolerance)));
    assert_within(&shape, &mesh, tolerance, "the teapot");
    let steps = (triangle_count(&mesh) as f32 / 0.6 / 64.0).sqrt().ceil() as u32;
    let even = fresh_mesh((shape.clone(), Tessellation::Steps(steps)));
    // The tip of the spout is where an even grid is worst.
    let spout = PatchSurface::new(shape.points().to_vec(), shape.patches()[16..20].to_vec());
    assert!(greatest_distance(&probes(&spout, 37), &even, tolerance) > tolerance);
}

#[test]
fn even_steps_give_the_counts_of_a_grid_and_flat_patches_need_two_triangles() {
    let net = Random(1).net(6, 5, 0.1);
    let mesh =
        fresh_mesh((PatchSurface::tensor(net, PatchBasis::open(3), PatchBasis::open(3)), Tessellation::Steps(4)));
    assert_eq!((mesh.count_vertices(), triangle_count(&mesh)), (13 * 9, 2 * 12 * 8));
    let mesh = fresh_mesh((triangle([Vec3::ZERO, Vec3::X, Vec3::Y], 9, |point| point), Tessellation::Steps(7)));
    assert_eq!((mesh.count_vertices(), triangle_count(&mesh)), (36, 49));
    assert!((area(&mesh) - 0.5).abs() < 1e-6);
    let trapezoid = PatchSurface::bilinear([Vec3::ZERO, Vec3::X * 3.0, Vec3::Y, Vec3::X + Vec3::Y]);
    assert_eq!(triangle_count(&fresh_mesh((trapezoid, Tessellation::Tolerance(1e-4)))), 2);
}

/// OpenSubdiv#590: neighbours at different detail.
#[test]
fn closed_surfaces_have_no_cracks_or_t_junctions() {
    let mut spiked = prism();
    spiked.points_mut()[5] *= 4.0;
    let mut unlike_degrees: PatchSurface = single_patches(&prism()).take(2).collect();
    unlike_degrees.raise_degree().unwrap();
    let unlike_degrees = single_patches(&prism()).skip(2).chain([unlike_degrees]).collect();
    // One patch is split and its neighbours are not, so each half lies along part of a longer side.
    let mut halves = single_patches(&prism()).next().unwrap();
    halves.split_at_u(0, 0.37).unwrap();
    halves.split_at_v(0, 0.6).unwrap();
    let unlike_lengths = single_patches(&prism()).skip(1).chain([halves]).collect();
    let closed_net = all_kinds().remove(3).1;
    for (index, shape) in
        [spiked, unlike_degrees, unlike_lengths, closed_net, PatchSurface::cone(1.0, 0.2)].into_iter().enumerate()
    {
        for tessellation in [Tessellation::Tolerance(0.1), Tessellation::Tolerance(0.02), Tessellation::Steps(3)] {
            let mesh = fresh_mesh((shape.clone(), tessellation));
            assert_eq!(open_edges(&mesh), 0, "shape {index}, {tessellation:?}");
            assert!(volume(&mesh) > 0.0);
            assert!(triangles(&mesh).into_iter().all(|[a, b, c]| a != b && b != c && c != a));
        }
    }
}

fn single_patches(shape: &PatchSurface) -> impl Iterator<Item = PatchSurface> + use<> {
    let single = |patch: &Patch| {
        let points = patch.indices.iter().map(|&point| shape.points()[point as usize]);
        PatchSurface::new(points, [Patch::new(patch.kind.clone(), 0..patch.indices.len() as u32)])
    };
    shape.patches().iter().map(single).collect::<Vec<_>>().into_iter()
}

#[test]
fn a_large_net_is_fine_only_where_it_bends() {
    let bump = |place: Vec2| (-4.0 * place.distance_squared(Vec2::splat(3.0))).exp();
    let ground = PatchSurface::from_height_fn(Vec2::splat(8.0), [24, 24], bump);
    let mesh = fresh_mesh((ground.clone(), Tessellation::Tolerance(0.004)));
    assert_within(&ground, &mesh, 0.004, "the ground");
    let far_off = triangles(&mesh).iter().filter(|[corner, ..]| corner.x < 0.0).count();
    assert!(far_off <= 2 * 13 * 24, "{far_off}");
    let on_outline = positions(&mesh).into_iter().filter(|point| point.xz().abs().max_element() > 3.9999);
    assert_eq!(
        open_edges(&mesh),
        on_outline.map(|point| point.to_array().map(f32::to_bits)).collect::<std::collections::HashSet<_>>().len()
    );
}

#[test]
fn normals_are_one_across_smooth_borders_and_split_across_sharp_ones() {
    let normals_at = |mesh: &Mesh, place: Vec3| {
        let here =
            positions(mesh).into_iter().zip(normals(mesh)).filter(|(position, _)| position.distance(place) < 1e-5);
        let mut normals: Vec<Vec3> = here.map(|(_, normal)| normal).collect();
        normals.dedup();
        normals
    };
    assert_eq!(normals_at(&fresh_mesh((teapot(), Tessellation::Steps(2))), vec3(0.0, -2.0, 0.9)).len(), 1);
    let rim = normals_at(&fresh_mesh(PatchSurface::cylinder(1.0, 2.0)), vec3(1.0, 1.0, 0.0));
    assert_eq!(rim.len(), 2);
    assert_near(rim[0] + rim[1], vec3(1.0, 1.0, 0.0), 1e-6);
    // A knot of full multiplicity is a crease inside one patch.
    let roof = [0.0, 1.0].map(|y| [vec3(-1.0, y, 0.0), vec3(0.0, y, 1.0), vec3(1.0, y, 0.0)]);
    let roof = fresh_mesh(PatchSurface::tensor(roof, PatchBasis::open(1), PatchBasis::Bezier));
    assert!(matches!(normals_at(&roof, Vec3::Z)[..], [left, right] if left.dot(right).abs() < 1e-6));
}

#[test]
fn uvs_by_distance_unroll_a_cylinder() {
    let mesh = fresh_mesh((
        PatchSurface::cylinder(1.0, 3.0).with_uv_layout(UvLayout::ByDistance(0.5)),
        Tessellation::Steps(16),
    ));
    let (positions, normals, uvs) = (positions(&mesh), normals(&mesh), uvs(&mesh));
    let indices: Vec<usize> = mesh.indices().unwrap().iter().filter(|&index| normals[index].y.abs() < 0.1).collect();
    assert!(!indices.is_empty());
    for corners in indices.chunks(3) {
        let (a, b) = (corners[0], corners[1]);
        assert!((uvs[a].distance(uvs[b]) * 0.5 / positions[a].distance(positions[b]) - 1.0).abs() < 1e-3);
    }
}

#[test]
fn size_and_place_do_not_matter() {
    let count = triangle_count(&fresh_mesh((prism(), Tessellation::Tolerance(0.01)))) as f32;
    for (scale, offset) in [(1e-12, 0.0), (1e20, 0.0), (1.0, 2000.0)] {
        let mut shape = prism();
        shape.points_mut().iter_mut().for_each(|point| *point = *point * scale + offset);
        let mesh = fresh_mesh((shape, Tessellation::Tolerance(0.01 * scale)));
        assert_well_formed(&mesh);
        assert_eq!(open_edges(&mesh), 0);
        assert!((triangle_count(&mesh) as f32 / count - 1.0).abs() < 0.2);
    }
}
