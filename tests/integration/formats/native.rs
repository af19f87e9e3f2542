use proptest::prelude::*;

use super::{every_shape::every_shape, export::any_cage, *};
use crate::support;

const FIXTURE: &str = "version_1.freeform.ron";

fn written(document: &ShapeDocument) -> String {
    String::from_utf8(document.to_bytes("a.freeform.ron").unwrap()).unwrap()
}

#[test]
fn version_1_opens_with_every_shape_and_setting() {
    let document = read_fixture(FIXTURE);
    assert_eq!(names(&document), names(&every_shape()));
    for (read, expected) in document.shapes.iter().zip(every_shape().shapes) {
        assert_eq!(*read, expected);
        support::assert_well_formed(&mesh_of(read));
    }
}

#[test]
fn saving_changes_no_line_and_a_moved_point_changes_one() {
    let mut document = read_fixture(FIXTURE);
    let before = fixture(FIXTURE);
    assert!(written(&document) == before);
    let Shape::Spline(track) = &mut document.shapes[0].shape else { panic!("the first shape is a spline") };
    track.points_mut()[1] += 0.123_456;
    let after = written(&document);
    assert_eq!(before.lines().count(), after.lines().count());
    assert_eq!(before.lines().zip(after.lines()).filter(|(old, new)| old != new).count(), 1);
}

#[test]
fn a_file_written_by_hand_may_leave_out_what_has_a_default() {
    let text = "(version: 1, shapes: [ // one\n(transform: (scale: (2, 2, 2)), settings: (sweep: ()), \
        shape: Spline(contours: [(points: [(0, 0, 0), (1, 0, 0)])]))])";
    let mut expected = NamedShape::new("", Spline::catmull_rom([Vec3::ZERO, Vec3::X]));
    (expected.transform, expected.settings.sweep) = (Transform::from_scale(Vec3::splat(2.0)), Some(Sweep::default()));
    assert_eq!(read("a.freeform.ron", text).shapes, [expected]);
}

#[test]
fn given_normals_hold_until_a_point_moves_also_across_saving() {
    let text = "(version: 1, shapes: [(shape: ControlMesh(points: [(0, 0, 0), (1, 0, 0), (0, 1, 0)], \
        faces: [[0, 1, 2]], shading: Given, normals: [(0.6, 0, 0.8)], normal_faces: [[0, 0, 0]]))])";
    let normal = |document: &ShapeDocument| support::normals(&mesh_of(&document.shapes[0]))[0];
    let mut document = read("a.freeform.ron", text);
    assert!(normal(&document).abs_diff_eq(vec3(0.6, 0.0, 0.8), 1e-6));
    let Shape::ControlMesh(cage) = &mut document.shapes[0].shape else { panic!("it is a cage") };
    cage.points_mut()[1].x = 2.0;
    let again = read("a.freeform.ron", written(&document));
    assert_eq!((normal(&again), &again), (Vec3::Z, &document));
    assert_ne!(read("a.freeform.ron", written(&document).replace("outdated: true", "outdated: false")), document);
}

#[test]
fn newer_and_broken_files_are_refused_with_line_and_cause() {
    assert_refused("a.freeform.ron", "(\nversion: 2,\nshapes: [(shape: Voxels())])", 2, "format version 2 is newer");
    assert_refused("a.freeform.ron", "(lights: [],\nversion: 3)", 2, "format version 3 is newer");
    assert_refused("a.freeform.ron", "(shapes: [])", 1, "version");
    assert_refused("a.freeform.ron", "(version: 1, shapes: [\n(shape: Spline(colour: 1))])", 2, "colour");
    assert_eq!(ShapeDocument::from_bytes("a.freeform.ron", b" \n", &default()).unwrap_err().message, "is empty");
    let nested = "(".repeat(100_000);
    assert!(ShapeDocument::from_bytes("a.freeform.ron", format!("(a: {nested}").as_bytes(), &default()).is_err());
}

#[test]
fn a_cage_with_spoilt_face_boundaries_is_refused_and_any_other_comes_back() {
    let with_end = |face: usize, end: u32| {
        let mut cage = ControlMesh::cube(1.0);
        *cage.path_mut::<u32>(&*format!("topology.faces.ends[{face}]")).unwrap() = end;
        cage
    };
    for (cage, cause) in [
        (with_end(2, 77), "face 2 runs from corner 8 to 77 of 24"),
        (with_end(2, 1), "face 2 runs from corner 8 to 1 of 24"),
        (with_end(5, 23), "the faces end at corner 23 of 24"),
    ] {
        // Scenes go through serde alone.
        assert!(ron::to_string(&cage).unwrap_err().to_string().ends_with(cause));
        let error = ShapeDocument::new([NamedShape::new("Hull", cage)]).to_bytes("a.freeform.ron").unwrap_err();
        assert!(error.message.contains("\"Hull\"") && error.message.ends_with(cause), "{error}");
    }
    let with_empty_face = ShapeDocument::new([NamedShape::new("Hull", with_end(2, 8))]);
    assert_eq!(read("a.freeform.ron", written(&with_empty_face)), with_empty_face);
}

#[test]
fn a_loaded_shape_replaces_settings_that_hold_nan() {
    let mut world = World::new();
    let entity = world.spawn((Spline::default(), Tessellation::Tolerance(f32::NAN), Sweep::tube(f32::NAN))).id();
    let mut sound = NamedShape::new("Pipe", Spline::default());
    sound.settings.sweep = Some(Sweep::tube(0.5));
    sound.clone().apply(world.entity_mut(entity));
    assert_eq!(NamedShape::from_entity(world.entity(entity)), Some(sound));
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn any_values_come_back_bit_for_bit(name in "(?s).{0,12}", cage in any_cage(), bits: [u32; 10], knot: f64) {
        let numbers = bits.map(f32::from_bits).map(|number| if number.is_nan() { f32::NAN } else { number });
        let (a, b) = (Vec3::from_slice(&numbers), Vec3::from_slice(&numbers[3..]));
        let odd = vec3(-0.0, f32::INFINITY, f32::NAN);
        let mut document = ShapeDocument::new([
            NamedShape::new(name, cage),
            NamedShape::new("", Spline::nurbs(1, [a, b, odd]).with_knots([knot])),
        ]);
        document.shapes[0].transform = Transform { translation: a, rotation: Quat::from_slice(&numbers[6..]), scale: b };
        // Debug output has every bit but those within a NaN.
        prop_assert_eq!(format!("{:?}", read("a.freeform.ron", written(&document))), format!("{document:?}"));
    }
}
