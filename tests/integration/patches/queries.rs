use super::*;

#[test]
fn each_derivative_is_the_slope_of_the_one_before() {
    for (name, shape) in all_kinds() {
        let surface = shape.surface().unwrap();
        let domain = surface.domain(0).unwrap();
        let uv = domain.min + domain.size() * vec2(0.33, 0.41);
        assert_near(surface.derivative(0, uv, [0, 0]).unwrap(), surface.position(0, uv).unwrap(), 1e-6);
        for (order, direction) in [([0, 0], 0), ([0, 0], 1), ([1, 0], 1), ([2, 1], 0), ([1, 3], 1), ([4, 2], 0)] {
            let step = Vec2::AXES[direction] * 2e-3;
            let [before, after] = [uv - step, uv + step].map(|uv| surface.derivative(0, uv, order).unwrap());
            let mut higher = order;
            higher[direction] += 1;
            let exact = surface.derivative(0, uv, higher).unwrap();
            let slack = 2e-3 * (exact.length() + before.length() + 1.0);
            assert!(exact.distance((after - before) / 4e-3) < slack, "{name}, {higher:?}");
        }
    }
}

/// OpenSubdiv#947: a row collapsed to a point.
#[test]
fn the_normal_at_a_collapsed_row_is_the_limit() {
    let (teapot, cone) = (teapot().surface().unwrap(), PatchSurface::cone(1.0, 2.0).surface().unwrap());
    for u in [0.0, 0.3, 1.0] {
        assert_near(*teapot.normal(20, vec2(u, 0.0)).unwrap(), Vec3::Z, 1e-5);
        assert_near(*teapot.normal(28, vec2(u, 0.0)).unwrap(), Vec3::NEG_Z, 1e-5);
        // A cone's normal is the same all along a line to the tip.
        assert_near(*cone.normal(1, vec2(u, 1.0)).unwrap(), *cone.normal(1, vec2(u, 0.2)).unwrap(), 1e-5);
    }
    let mesh = fresh_mesh((PatchSurface::sphere(1.0), Tessellation::Steps(3)));
    positions(&mesh).into_iter().zip(normals(&mesh)).for_each(|(position, normal)| assert_near(normal, position, 1e-5));
}

/// The distance along a ray to the unit sphere.
fn to_unit_sphere(ray: Ray3d) -> Option<f64> {
    let (origin, direction) = (ray.origin.as_dvec3(), ray.direction.as_dvec3().normalize());
    let half_chord = (1.0 - origin.reject_from_normalized(direction).length_squared()).sqrt();
    [-half_chord, half_chord].into_iter().map(|offset| offset - origin.dot(direction)).find(|&distance| distance >= 0.0)
}

#[test]
fn a_hundred_thousand_rays_hit_the_sphere_where_the_closed_form_says() {
    let sphere = PatchSurface::sphere(1.0).surface().unwrap();
    let mut random = Random(5);
    for _ in 0..100_000 {
        let (origin, target) = (random.vector() * 3.0, random.vector().normalize() * random.next().abs().cbrt());
        let ray = Ray3d::new(origin, Dir3::new(target - origin).unwrap());
        let (hit, expected) = (sphere.ray_hit(ray).unwrap(), to_unit_sphere(ray).unwrap());
        assert!((f64::from(hit.distance) - expected).abs() < 1e-5, "{ray:?}: {hit:?}");
    }
}

#[test]
fn rays_are_right_at_poles_seams_and_silhouettes() {
    let sphere = PatchSurface::sphere(1.0).surface().unwrap();
    let ways =
        [Vec3::X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, vec3(0.6, 0.8, 0.0), vec3(0.6, 0.0, 0.8), vec3(2.0, 3.0, 6.0) / 7.0];
    for target in ways {
        let hit = sphere.ray_hit(Ray3d::new(target * 3.0, Dir3::new(-target).unwrap())).unwrap();
        assert!((hit.distance - 2.0).abs() < 1e-6);
        assert_near(sphere.position(hit.patch, hit.uv).unwrap(), target, 1e-6);
        assert_near(*hit.normal, target, 1e-5);
        assert_eq!(sphere.ray_hit(Ray3d::new(target * 3.0, Dir3::new(target).unwrap())), None);

        let along = Dir3::new(target.any_orthonormal_vector()).unwrap();
        let [inside, outside] = [1.0 - 2e-6, 1.0 + 2e-6].map(|radius| Ray3d::new(target * radius - along * 2.0, along));
        assert!((f64::from(sphere.ray_hit(inside).unwrap().distance) - to_unit_sphere(inside).unwrap()).abs() < 2e-5);
        assert_eq!(sphere.ray_hit(outside), None);
    }
}

#[test]
fn a_ray_that_runs_in_the_surface_hits_where_it_enters() {
    let square = PatchSurface::bilinear([Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::X + Vec3::Y]).surface().unwrap();
    assert_near(square.ray_hit(Ray3d::new(vec3(-1.0, 0.3, 0.0), Dir3::X)).unwrap().position, Vec3::Y * 0.3, 1e-6);
    let cylinder = PatchSurface::cylinder(1.0, 2.0).surface().unwrap();
    assert_near(
        cylinder.ray_hit(Ray3d::new(vec3(1.0, 5.0, 0.0), Dir3::NEG_Y)).unwrap().position,
        vec3(1.0, 1.0, 0.0),
        1e-6,
    );
}

#[test]
fn a_ray_at_a_point_of_any_surface_hits_no_later() {
    let mut random = Random(6);
    for (name, shape) in all_kinds().into_iter().chain([("teapot", teapot())]) {
        let surface = shape.surface().unwrap();
        for (patch, uv) in places(&shape, 7) {
            let domain = surface.domain(patch).unwrap();
            let uv = uv.lerp(domain.min + domain.size() / 3.0, 1e-3);
            let way = Dir3::new(*surface.normal(patch, uv).unwrap() + random.vector() * 0.55).unwrap();
            let ray = Ray3d::new(surface.position(patch, uv).unwrap() - way * 4.0, way);
            let hit = surface.ray_hit(ray).expect(name);
            assert!(hit.distance < 4.0 + 1e-5, "{name}");
            assert_near(surface.position(hit.patch, hit.uv).unwrap(), ray.get_point(hit.distance), 1e-5);
        }
    }
}

#[test]
fn the_nearest_point_is_exact_on_a_torus_and_beats_every_probe_elsewhere() {
    let mut random = Random(7);
    let torus = PatchSurface::torus(2.0, 0.5).surface().unwrap();
    for target in (0..40).map(|_| random.vector() * 3.0) {
        let center = target.with_y(0.0).normalize() * 2.0;
        assert_near(torus.nearest_point(target).unwrap().position, center + (target - center).normalize() * 0.5, 1e-5);
    }
    for (name, shape) in all_kinds() {
        let (surface, probes) = (shape.surface().unwrap(), probes(&shape, 30));
        for target in (0..15).map(|_| random.vector() * 2.0) {
            let found = surface.nearest_point(target).unwrap();
            assert!(probes.iter().all(|probe| probe.distance(target) > found.distance - 1e-6), "{name}");
            assert!((surface.position(found.patch, found.uv).unwrap().distance(target) - found.distance).abs() < 1e-5);
        }
    }
}

#[test]
fn the_bounds_are_those_of_the_surface_and_not_of_its_points() {
    let mut ball = PatchSurface::sphere(2.0);
    ball.points_mut()
        .iter_mut()
        .for_each(|point| *point = Quat::from_euler(EulerRot::XYZ, 0.3, 0.5, 0.7) * *point + Vec3::X);
    let bounds = ball.surface().unwrap().bounds().unwrap();
    assert_near(bounds.min.into(), vec3(-1.0, -2.0, -2.0), 1e-5);
    assert_near(bounds.max.into(), vec3(3.0, 2.0, 2.0), 1e-5);
}
