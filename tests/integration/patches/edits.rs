use super::*;

#[track_caller]
fn assert_same_shape(before: &PatchSurface, after: &PatchSurface, name: &str) {
    for (from, onto) in [(before, after), (after, before)] {
        let surface = onto.surface().unwrap();
        let probes = probes(from, 5);
        for &probe in probes.iter().step_by(probes.len() / 25 + 1) {
            let distance = surface.nearest_point(probe).unwrap().distance;
            assert!(distance < 1e-5, "{name} moved by {distance}");
        }
    }
}

#[test]
fn edits_keep_the_shape_of_every_kind() {
    type Edit = fn(&mut PatchSurface, Vec2) -> Result<(), ShapeError>;
    let edits: [(&str, Edit); 6] = [
        ("a column", |shape, uv| shape.insert_column(0, uv.x)),
        ("a row", |shape, uv| shape.insert_row(0, uv.y)),
        ("a split at u", |shape, uv| shape.split_at_u(0, uv.x)),
        ("a split at v", |shape, uv| shape.split_at_v(0, uv.y)),
        ("a degree", |shape, _| shape.raise_degree()),
        ("a flip", |shape, _| shape.flip()),
    ];
    let holed = PatchSurface::default().with_trim(TrimLoop::hole([&circle_in_uv(vec2(0.4, 0.6), 0.3)]));
    for (name, original) in all_kinds().into_iter().chain([("holed", holed)]) {
        let domain = original.surface().unwrap().domain(0).unwrap();
        for (what, edit) in edits {
            let mut edited = original.clone();
            edit(&mut edited, domain.min + domain.size() * vec2(0.37, 0.93)).unwrap();
            assert_same_shape(&original, &edited, &format!("{name} after {what}"));
            assert_eq!(edited.points().len() > original.points().len(), what != "a flip", "{name} after {what}");
        }
    }
}

#[test]
fn a_row_adds_one_row_and_keeps_the_parameters() {
    let original = all_kinds().remove(3).1;
    let mut edited = original.clone();
    edited.insert_row(0, 3.9).unwrap();
    edited.insert_column(0, 1.1).unwrap();
    assert!(matches!(
        edited.patches()[0].kind,
        PatchKind::Tensor { columns: 6, rows: 5, u: PatchBasis::Nurbs { closed: true, .. }, .. }
    ));
    probes(&original, 9)
        .into_iter()
        .zip(probes(&edited, 9))
        .for_each(|(before, after)| assert_near(after, before, 1e-5));
}

#[test]
fn patches_still_share_their_borders_after_edits() {
    let mut shape = prism();
    shape.split_at_u(0, 0.3).unwrap();
    assert_eq!(shape.patches().len(), 8);
    shape.insert_row(1, 0.6).unwrap();
    shape.insert_column(2, 0.25).unwrap();
    shape.raise_degree().unwrap();
    let mut random = Random(2);
    shape.points_mut().iter_mut().for_each(|point| *point += random.vector() * 0.02);
    assert_eq!(open_edges(&fresh_mesh((shape, Tessellation::Steps(2)))), 0);
}

#[test]
fn flipping_turns_the_normals_and_twice_changes_nothing() {
    let mut shape = prism();
    shape.flip().unwrap();
    assert!((volume(&fresh_mesh(shape.clone())) / volume(&fresh_mesh(prism())) + 1.0).abs() < 1e-3);
    shape.flip().unwrap();
    assert_eq!(shape, prism());
}

/// TrenchBroom#4842.
#[test]
fn a_mirrored_dome_still_faces_outward() {
    let mut shape = PatchSurface::default();
    shape.add_mirror_image(Dir3::Y).unwrap();
    assert_eq!(shape.points().len(), 20);
    let mesh = fresh_mesh((shape, Tessellation::Steps(16)));
    assert_eq!(open_edges(&mesh), 0);
    assert!((volume(&mesh) - 2.0).abs() < 0.05);
    assert!(positions(&mesh).into_iter().zip(normals(&mesh)).all(|(position, normal)| position.y * normal.y >= 0.0));
}

#[test]
fn collecting_and_welding_share_points() {
    assert_eq!(teapot().points().len(), 290);
    let mut pair = PatchSurface::default();
    pair.join(&PatchSurface::default(), Affine3A::from_translation(Vec3::X * 2.01)).unwrap();
    assert_eq!((pair.points().len(), pair.surface().unwrap().borders().len()), (32, 0));
    pair.weld(0.02).unwrap();
    assert_eq!((pair.points().len(), pair.surface().unwrap().borders().len()), (28, 1));
}
