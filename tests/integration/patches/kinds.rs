//! Each kind against its definition.

use super::*;

/// The Cox-de Boor recursion, as the textbooks give it.
fn b_spline(knots: &[f64], index: usize, degree: usize, t: f64) -> f64 {
    if degree == 0 {
        return f64::from((knots[index]..knots[index + 1]).contains(&t));
    }
    let ramp = |index: usize| {
        let width = knots[index + degree] - knots[index];
        if width > 0.0 { (t - knots[index]) / width } else { 0.0 }
    };
    ramp(index) * b_spline(knots, index, degree - 1, t)
        + (1.0 - ramp(index + 1)) * b_spline(knots, index + 1, degree - 1, t)
}

#[test]
fn nurbs_follow_the_definition_open_and_closed() {
    let mut random = Random(1);
    let (net, weights): (_, Vec<f32>) = (random.net(6, 4, 0.5), (0..24).map(|_| random.next().exp()).collect());
    let u_knots = [-3.0, -1.0, -0.5, 0.0, 0.4, 0.4, 2.0, 2.5, 3.0, 5.0];
    let v_knots: Vec<f64> = (-2..=6).map(f64::from).collect();
    let shape = PatchSurface::tensor(net.clone(), PatchBasis::nurbs(3, u_knots), PatchBasis::closed(2));
    let shape = shape.with_weights(weights.clone());
    let surface = shape.surface().unwrap();
    assert_eq!(surface.domain(0), Ok(Rect::new(0.0, 0.0, 2.0, 4.0)));
    for (_, uv) in places(&shape, 9) {
        let term = |(column, row): (usize, usize)| {
            let blend = b_spline(&u_knots, column, 3, uv.x.into()) * b_spline(&v_knots, row, 2, uv.y.into());
            net[row % 4][column].extend(1.0) * weights[row % 4 * 6 + column] * blend as f32
        };
        let sum: Vec4 = (0..6).flat_map(|column| (0..6).map(move |row| (column, row))).map(term).sum();
        assert_near(surface.position(0, uv).unwrap(), sum.xyz() / sum.w, 1e-5);
        assert_near(surface.position(0, uv + vec2(0.0, 8.0)).unwrap(), sum.xyz() / sum.w, 1e-5);
    }
}

#[test]
fn every_basis_gives_the_same_bicubic() {
    let powers: [[Vec3; 4]; 4] =
        std::array::from_fn(|row| std::array::from_fn(|column| Random((4 * row + column) as u64).vector()));
    let exact = |uv: Vec2| {
        (0..16).map(|term| powers[term / 4][term % 4] * uv.x.powi(term as i32 % 4) * uv.y.powi(term as i32 / 4)).sum()
    };
    let in_bases = |u: Basis, v: Basis| -> [[Vec3; 4]; 4] {
        let rows = powers.map(|row| Basis::Power.convert(u, &row).unwrap());
        let columns =
            [0, 1, 2, 3].map(|column| Basis::Power.convert(v, &rows.each_ref().map(|row| row[column])).unwrap());
        [0, 1, 2, 3].map(|row| columns.each_ref().map(|column| column[row]))
    };
    let hermite =
        Mat4::from_cols_array_2d(&[[1., 0., -3., 2.], [0., 0., 3., -2.], [0., 1., -2., 1.], [0., 0., -1., 1.]]);
    let mut shapes =
        vec![PatchSurface::bicubic_from_matrices(in_bases(Basis::Hermite, Basis::Power), hermite, Mat4::IDENTITY)];
    let bases = [Basis::Power, Basis::Bernstein, Basis::Hermite, Basis::BSpline, Basis::CatmullRom, Basis::Power];
    shapes.extend(bases.windows(2).map(|pair| PatchSurface::bicubic(in_bases(pair[0], pair[1]), pair[0], pair[1])));
    for shape in shapes {
        for (_, uv) in places(&shape, 4) {
            assert_near(shape.surface().unwrap().position(0, uv).unwrap(), exact(uv), 2e-5);
        }
    }
}

#[test]
fn catmull_rom_passes_through_its_points_with_central_differences() {
    let net = Random(2).net(4, 5, 0.5);
    let [open, closed] = [false, true].map(|closed| PatchBasis::CatmullRom { closed });
    let surface = PatchSurface::tensor(net.clone(), open, closed).surface().unwrap();
    for (column, row) in (0..4).flat_map(|column| (0..5).map(move |row| (column, row))) {
        let uv = vec2(column as f32, row as f32);
        assert_near(surface.position(0, uv).unwrap(), net[row][column], 1e-6);
        assert_near(
            surface.derivative(0, uv, [0, 1]).unwrap(),
            (net[(row + 1) % 5][column] - net[(row + 4) % 5][column]) / 2.0,
            1e-6,
        );
    }
}

#[test]
fn a_triangle_is_barycentric_de_casteljau() {
    for degree in [1, 2, 3, 7] {
        let mut random = Random(degree as u64);
        let rows: Vec<Vec<Vec3>> = (0..=degree).map(|row| (row..=degree).map(|_| random.vector()).collect()).collect();
        let shape = PatchSurface::triangle(rows.concat());
        let surface = shape.surface().unwrap();
        for (_, uv) in places(&shape, 4) {
            let mut net = rows.clone();
            let blend = |[a, b, c]: [Vec3; 3]| a * (1.0 - uv.x - uv.y) + b * uv.x + c * uv.y;
            while net.len() > 2 {
                net = net
                    .windows(2)
                    .map(|pair| {
                        (0..pair[1].len()).map(|at| blend([pair[0][at], pair[0][at + 1], pair[1][at]])).collect()
                    })
                    .collect();
            }
            // The last triangle is the tangent plane.
            let last @ [a, b, c] = [net[0][0], net[0][1], net[1][0]];
            assert_near(surface.position(0, uv).unwrap(), blend(last), 1e-5);
            assert_near(*surface.normal(0, uv).unwrap(), (b - a).cross(c - a).normalize(), 1e-3);
        }
        let long_side = Spline::piecewise_bezier(degree as u32, rows.iter().map(|row| row[row.len() - 1]));
        assert_near(surface.position(0, vec2(0.75, 0.25)).unwrap(), long_side.curve().unwrap().position(0.25), 1e-5);
    }
}

#[test]
fn the_rational_shapes_are_exact_closed_and_face_outward() {
    let ring = |point: Vec3| point.xz().length();
    let shapes: [(PatchSurface, &dyn Fn(Vec3) -> f32, f32); 5] = [
        (PatchSurface::sphere(1.5), &|point| point.length() - 1.5, 2.25 * TAU),
        (
            PatchSurface::ellipsoid(vec3(1.0, 2.0, 0.5)),
            &|point| (point / vec3(1.0, 2.0, 0.5)).length() - 1.0,
            TAU / 1.5,
        ),
        (PatchSurface::cylinder(1.0, 3.0), &|point| (ring(point) - 1.0).max(point.y.abs() - 1.5), 1.5 * TAU),
        (PatchSurface::cone(1.0, 2.0), &|point| (ring(point) - (1.0 - point.y) / 2.0).max(-1.0 - point.y), TAU / 3.0),
        (PatchSurface::torus(2.0, 0.5), &|point| vec2(ring(point) - 2.0, point.y).length() - 0.5, TAU * TAU / 4.0),
    ];
    for (shape, implicit, true_volume) in shapes {
        assert!(probes(&shape, 13).into_iter().all(|point| implicit(point).abs() < 5e-7));
        let mesh = fresh_mesh((shape, Tessellation::Steps(12)));
        assert_eq!(open_edges(&mesh), 0);
        assert!((volume(&mesh) / true_volume - 1.0).abs() < 0.01);
    }
}

#[test]
fn a_function_is_followed_to_the_fourth_order() {
    let height = |place: Vec2| (2.0 * place.x).sin() * place.y.cos();
    let [coarse, fine] = [8, 16].map(|spans| {
        let ground = PatchSurface::from_height_fn(vec2(4.0, 3.0), [spans; 2], height);
        assert!(ground.surface().unwrap().normal(0, Vec2::splat(0.3)).unwrap().y > 0.0);
        probes(&ground, 41).into_iter().map(|point| (point.y - height(point.xz())).abs()).fold(0.0, f32::max)
    });
    assert!(fine < 5e-4 && coarse > 12.0 * fine, "{coarse} then {fine}");
}

#[test]
fn a_klein_bottle_closes_on_itself() {
    let bottle = PatchSurface::from_fn([16, 12], |uv| {
        let Vec2 { x: turn, y: round } = uv * TAU;
        let eight = Quat::from_rotation_z(turn / 2.0) * vec3(round.sin(), (2.0 * round).sin(), 0.0);
        Quat::from_rotation_y(turn) * (Vec3::X * 3.0 + eight)
    });
    let mesh = fresh_mesh((bottle, Tessellation::Tolerance(0.03)));
    let mut uses = HashMap::new();
    for [a, b, c] in
        triangles(&mesh).into_iter().map(|corners| corners.map(|corner| (corner + 0.0).to_array().map(f32::to_bits)))
    {
        [(a, b), (b, c), (c, a)]
            .into_iter()
            .for_each(|(from, to)| *uses.entry((from.min(to), from.max(to))).or_insert(0) += 1);
    }
    assert!(uses.values().all(|uses| uses % 2 == 0));
}

#[test]
fn a_loft_passes_through_curves_of_unlike_kinds() {
    let mut random = Random(3);
    let mut points = |count: usize, height: f32| {
        random.net(count, 2, 0.1)[0].iter().map(|point| point + Vec3::Y * height).collect::<Vec<_>>()
    };
    let curves = [
        Spline::polyline(points(3, 0.0)),
        Spline::catmull_rom(points(5, 1.0)),
        Spline::nurbs(4, points(7, 2.0)).with_weights([1.0, 1.5, 1.0, 0.8, 1.0, 1.0, 1.0]),
    ];
    let surface = PatchSurface::loft(&curves).unwrap().surface().unwrap();
    for (row, curve) in curves.iter().map(|spline| spline.curve().unwrap()).enumerate() {
        for u in (0..=20).map(|step| step as f32 / 20.0) {
            assert_near(
                surface.position(0, vec2(u, row as f32)).unwrap(),
                curve.position(u * curve.domain().end()),
                1e-5,
            );
        }
    }
    assert!(PatchSurface::loft(&curves[..1]).is_err());
}
