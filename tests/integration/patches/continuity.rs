use super::*;

fn levels(shape: &PatchSurface) -> Vec<Continuity> {
    shape.surface().unwrap().borders().iter().map(|border| border.continuity).collect()
}

/// Two patches along x whose profiles meet at the origin.
fn joined(first: [(f32, f32); 4], second: [(f32, f32); 4]) -> PatchSurface {
    let extruded =
        |profile: [(f32, f32); 4]| PatchSurface::bezier([0.0, 1.0].map(|y| profile.map(|(x, z)| vec3(x, y, z))));
    [first, second].into_iter().map(extruded).collect()
}

#[test]
fn borders_report_their_continuity() {
    let first = [(-3.0, 0.0), (-2.0, 1.0), (-1.0, 0.0), (0.0, 0.0)];
    let cases = [
        ((1.0, 1.0), (2.0, 1.0), Continuity::C0),
        ((-1.0, 0.0), (2.0, 1.0), Continuity::C0),
        ((2.0, 0.0), (3.0, 1.0), Continuity::G1),
        ((1.0, 0.0), (2.0, 2.0), Continuity::C1),
        ((2.0, 0.0), (3.0, 4.0), Continuity::G2),
        ((1.0, 0.0), (2.0, 1.0), Continuity::C2),
    ];
    for (handle, next, expected) in cases {
        let borders = joined(first, [(0.0, 0.0), handle, next, (5.0, 0.0)]).surface().unwrap().borders();
        assert_eq!(borders.len(), 1);
        assert_eq!((borders[0].patches, borders[0].sides), ([0, 1], [PatchSide::Right, PatchSide::Left]));
        assert_eq!(borders[0].continuity, expected);
    }
    let closed = PatchSurface::tensor(Random(1).net(5, 4, 0.3), PatchBasis::closed(3), PatchBasis::closed(2));
    assert_eq!(levels(&closed), [Continuity::C1, Continuity::C2]);
    assert!(levels(&prism()).iter().all(|&level| level == Continuity::C0) && levels(&prism()).len() == 9);
}

/// Checks the normals themselves, rather than trusting the report.
#[track_caller]
fn assert_smooth(shape: &PatchSurface) {
    assert!(levels(shape).iter().all(|&level| level != Continuity::C0), "{:?}", levels(shape));
    let mesh = fresh_mesh((shape.clone(), Tessellation::Steps(4)));
    let mut seen = HashMap::new();
    for (position, normal) in positions(&mesh).into_iter().zip(normals(&mesh)) {
        assert_eq!(*seen.entry(position.to_array().map(f32::to_bits)).or_insert(normal), normal);
    }
}

fn crumpled(flat: impl IntoIterator<Item = PatchSurface>) -> PatchSurface {
    let (mut shape, mut random): (PatchSurface, _) = (flat.into_iter().collect(), Random(3));
    shape.points_mut().iter_mut().for_each(|point| *point += random.vector() * 0.05);
    shape
}

fn tiles() -> PatchSurface {
    let columns = [(0.0, 1.0), (1.0, 2.0), (3.0, 0.7)];
    crumpled((0..3).flat_map(|row| {
        columns.map(|(x, width)| quad(vec3(x, row as f32, 0.0), Vec3::X * width, Vec3::Y, |point| point))
    }))
}

#[test]
fn enforced_continuity_holds_while_points_move() {
    let ball = |point: Vec3| point.normalize();
    let face = |axis: usize, sign: f32| {
        let [normal, u, v] = [0, 1, 2].map(|turn| Vec3::AXES[(axis + turn) % 3]);
        quad((normal - u) * sign - v, u * 2.0 * sign, v * 2.0, ball)
    };
    let cube = crumpled((0..3).flat_map(|axis| [face(axis, 1.0), face(axis, -1.0)]));
    let corners = |sixth: u32| {
        [
            Vec3::ZERO,
            Vec2::from_angle(sixth as f32 * TAU / 6.0).extend(0.0),
            Vec2::from_angle((sixth + 1) as f32 * TAU / 6.0).extend(0.0),
        ]
    };
    let hexagon = crumpled((0..6).map(|sixth| triangle(corners(sixth), 3, |point| point)));
    let cases = [
        (tiles(), Continuity::G1),
        (tiles(), Continuity::C1),
        (cube, Continuity::G1),
        (hexagon, Continuity::C1),
        (prism(), Continuity::G1),
    ];
    for (mut shape, continuity) in cases {
        shape.enforce_continuity(shape.surface().unwrap().borders(), continuity).unwrap();
        let mut random = Random(4);
        for point in [0, 5, 7, 15, 22] {
            assert_smooth(&shape);
            assert!(continuity == Continuity::G1 || !levels(&shape).contains(&Continuity::G1));
            let target = shape.points()[point] + random.vector() * 0.08;
            shape.move_points(&[(point, target)]);
            assert_eq!(shape.points()[point], target);
        }
        assert_smooth(&shape);
    }
}

#[test]
fn a_handle_turns_its_opposite_and_a_border_point_carries_both() {
    let mut shape =
        joined([(-3.0, 0.0), (-2.0, 1.0), (-1.0, 0.0), (0.0, 0.0)], [(0.0, 0.0), (2.0, 0.0), (3.0, 1.0), (5.0, 0.0)]);
    let (before, borders) = (shape.points().to_vec(), shape.surface().unwrap().borders());
    shape.enforce_continuity(borders.clone(), Continuity::G1).unwrap();
    assert_eq!(shape.points(), before);

    let [handle, joint, opposite] = [2, 3, 8];
    shape.move_points(&[(handle, vec3(-1.0, 0.0, 0.5))]);
    assert_eq!(shape.points()[joint], Vec3::ZERO);
    assert_near(shape.points()[opposite], vec3(2.0, 0.0, -1.0), 1e-5);

    let mut free = shape.clone();
    free.enforce_continuity(borders, Continuity::C0).unwrap();
    free.move_points(&[(joint, Vec3::Z)]);
    assert_eq!(levels(&free), [Continuity::C0]);

    shape.move_points(&[(joint, Vec3::Z)]);
    assert_near(shape.points()[handle], vec3(-1.0, 0.0, 1.5), 1e-5);
    assert_near(shape.points()[opposite], vec3(2.0, 0.0, 0.0), 1e-5);
}

#[test]
fn the_teapot_is_smooth_already_and_stays_so() {
    let mut shape = teapot();
    shape.enforce_continuity(shape.surface().unwrap().borders(), Continuity::G1).unwrap();
    shape.points().iter().zip(teapot().points()).for_each(|(&after, &before)| assert_near(after, before, 1e-4));
    shape.move_points(&[(52, shape.points()[52] + Vec3::X * 0.4)]);
    assert!(!levels(&shape).contains(&Continuity::C0));
}
