//! Bad and extreme data.

use super::*;

#[test]
fn errors_name_their_cause() {
    let net = || Random(1).net(4, 4, 0.1);
    let along_u = |basis| PatchSurface::tensor(net(), basis, PatchBasis::Bezier);
    let with_point = |value: f32| PatchSurface::bilinear([Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::splat(value)]);
    let cases = [
        (PatchSurface::new([], []), "at least 1 patches"),
        (PatchSurface::bezier([vec![Vec3::X; 3], vec![Vec3::Y; 2]]), "exactly 6 points in a patch, but has 5"),
        (PatchSurface::triangle([Vec3::X; 7]), "exactly 6 points"),
        (PatchSurface::new([Vec3::X; 3], [Patch::new(PatchKind::bezier(2, 2), 0..4)]), "point 3 does not exist"),
        (PatchSurface::new([Vec3::X], [Patch::new(PatchKind::bezier(u32::MAX, u32::MAX), [0])]), "but has 1"),
        (with_point(f32::NAN), "point 3 is not finite"),
        (with_point(3e38), "from -1e29 to 1e29"),
        (along_u(PatchBasis::open(4)), "at least 5 points"),
        (along_u(PatchBasis::closed(u32::MAX)), "the limit is 64"),
        (along_u(PatchBasis::nurbs(2, [0.0, 0.0, 0.0, 2.0, 1.0, 1.0, 1.0])), "knot 4 falls from 2 to 1"),
        (along_u(PatchBasis::nurbs(2, [1.0; 7])), "no room"),
        (PatchSurface::default().with_weights([1.0; 3]), "exactly 16 weights, but has 3"),
        (PatchSurface::default().with_weights([-0.1; 16]), "weight 0 is -0.1"),
        (PatchSurface::default().with_range(Rect::new(2.0, 0.0, 3.0, 1.0)), "leaves nothing"),
        (PatchSurface::default().with_uv_layout(UvLayout::ByDistance(0.0)), "positive"),
        ([PatchSurface::default(), along_u(PatchBasis::open(0))].into_iter().collect(), "patch 1: the degree is 0"),
    ];
    let mut app = app();
    for (shape, expected) in cases {
        let entity = spawn(&mut app, shape.clone());
        let message = error(&app, entity).expect(expected);
        assert!(message.contains(expected), "{message}");
        exercise(shape);
    }
    for tessellation in [Tessellation::Tolerance(1e-12), Tessellation::Steps(u32::MAX)] {
        let entity = spawn(&mut app, (teapot(), tessellation));
        assert!(matches!(app.world().get(entity), Some(ShapeError::PastLimit { .. })));
    }
}

/// Calls all that the editor and a game could, none of which may panic or change a shape that it refuses.
fn exercise(shape: PatchSurface) {
    let selection = ShapeSelection::from_points([0, 1, 5, usize::MAX]);
    _ = (shape.cage(), shape.edge_loop([0, 1]), shape.properties(&selection), shape.smoothness(), shape.memory_size());
    shape.clone().move_points(&[(1, Vec3::ONE), (usize::MAX, Vec3::NAN)]);
    for operation in shape.operations(&selection) {
        let mut edited = shape.clone();
        if edited.perform(&operation, &mut selection.clone()).is_err() {
            assert_eq!(format!("{edited:?}"), format!("{shape:?}"));
        }
    }
    if let Ok(surface) = shape.surface() {
        _ = (surface.nearest_point(Vec3::ONE), surface.ray_hit(Ray3d::new(vec3(0.5, 0.5, 2.0), Dir3::NEG_Z)));
        _ = (
            surface.bounds(),
            surface.borders(),
            surface.normal(0, Vec2::MAX),
            surface.derivative(0, Vec2::ZERO, [3, 9]),
        );
        assert!(surface.position(0, Vec2::NAN).is_err() && surface.position(usize::MAX, Vec2::ZERO).is_err());
    }
}

#[test]
fn a_period_that_overflows_when_repeated_cannot_be_refined() {
    let basis = PatchBasis::Nurbs { degree: 3, knots: vec![-3e38, 0.0, 0.25, 0.5, 0.5], closed: true };
    let mut shape = PatchSurface::tensor(Random(1).net(4, 4, 0.1), basis, PatchBasis::Bezier);
    assert!(shape.surface().is_ok() && shape.raise_degree().is_err());
}

#[test]
fn extreme_numbers_give_an_error_or_a_sound_mesh() {
    let extremes = [0.0, 1e-40, 1e-20, 1e-7, 1e7, -1e20, 1e29, 3e38];
    let (mut app, mut random) = (app(), Random(11));
    settings(&mut app).limits.triangles = 4000;
    let holed = PatchSurface::default().with_trim(TrimLoop::hole([&circle_in_uv(Vec2::ZERO, 0.5)]));
    for (_, original) in all_kinds().into_iter().chain([("holed", holed)]) {
        let entities = [Tessellation::Tolerance(0.1), Tessellation::Steps(3)]
            .map(|detail| spawn(&mut app, (original.clone(), detail)));
        for round in 0..4 {
            let mut pick = |count: usize| (random.next().abs() * count as f32) as usize % count;
            let (mut shape, value) = (original.clone(), extremes[pick(extremes.len())]);
            let (point, slot) = (pick(shape.points().len()), pick(shape.patches()[0].indices.len()));
            match round % 4 {
                0 => shape.points_mut()[point].x = value,
                1 => shape.points_mut().iter_mut().for_each(|point| *point *= vec3(1.0, value, value)),
                2 => shape.points_mut().iter_mut().for_each(|point| *point *= value),
                _ => {
                    let patch = &mut shape.patches_mut()[0];
                    patch.weights.resize(patch.indices.len(), 1.0);
                    patch.weights[slot] = value.abs();
                }
            }
            for entity in entities {
                edit(&mut app, entity, |current: &mut PatchSurface| *current = shape.clone());
                if app.world().get::<Mesh3d>(entity).is_some() {
                    assert_well_formed(mesh(&app, entity));
                }
            }
            exercise(shape);
        }
    }
}
