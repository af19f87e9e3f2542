use super::*;

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

#[test]
fn objects_become_shapes_and_groups_that_share_vertices_stay_one() {
    let boat = read_fixture("boat.obj");
    assert_eq!(names(&boat), ["Hull", "Voile carrée", "Rope", "Rivets"]);
    assert_eq!(cage(&boat, 0).faces().collect::<Vec<_>>(), [[0, 3, 4, 1], [1, 4, 5, 2]]);
    assert_eq!(cage(&boat, 1).faces().collect::<Vec<_>>(), [[0, 1, 2], [2, 1, 0]]);
    assert_eq!(spline(&boat, 2), &Spline::polyline([vec3(0.0, 2.0, 0.0), vec3(0.5, 1.0, 0.0), vec3(1.0, 0.25, 0.0)]));
    assert_eq!(cloud(&boat, 3).points(), [vec3(-1.0, 0.1, 0.0), vec3(-0.5, 0.1, 0.0)]);
    assert_warns(&boat, 2, "materials");
    assert_warns(&boat, 17, "share vertices");
    assert_eq!(boat.warnings.len(), 2);
}

#[test]
fn tags_count_vertices_and_faces_across_the_file() {
    let boat = read_fixture("boat.obj");
    let (hull, sail) = (cage(&boat, 0), cage(&boat, 1));
    assert_eq!(hull.creases().collect::<Vec<_>>(), [([1, 4], 2.5)]);
    assert_eq!(sail.creases().collect::<Vec<_>>(), [([0, 2], 10.0)]);
    assert_eq!(sail.corners().collect::<Vec<_>>(), [(1, 3.0)]);
    assert_eq!((hull.holes(), sail.holes()), (&[][..], &[1][..]));
    let rules = (hull.boundary_rule(), hull.crease_decay(), hull.uv_rule());
    assert_eq!(rules, (BoundaryRule::KeepCorners, CreaseDecay::Chaikin, UvRule::Linear));
}

#[test]
fn creases_come_in_pairs_or_chains() {
    let creases =
        |tag: &str| cage(&read("a.obj", format!("{TRIANGLE}f 1 2 3\n{tag}")), 0).creases().collect::<Vec<_>>();
    assert_eq!(creases("t crease 4/2/0 0 1 1 2 3 4"), [([0, 1], 3.0), ([1, 2], 4.0)]);
    assert_eq!(creases("t crease 3/1/0 0 1 2 5"), [([0, 1], 5.0), ([1, 2], 5.0)]);
}

#[test]
fn v_is_flipped_and_colours_become_linear() {
    let boat = read_fixture("boat.obj");
    assert_eq!((cage(&boat, 0).uvs()[0], cage(&boat, 0).uvs()[4]), (vec2(0.0, 1.0), vec2(0.5, 0.25)));
    let orange = cage(&boat, 1).colors().next().unwrap().to_vec4();
    assert!(orange.abs_diff_eq(Color::srgb(1.0, 0.5, 0.0).to_linear().to_vec4(), 1e-6));

    let colors = |text: String| cage(&read("a.obj", text + "f 1 2 3"), 0).colors().collect::<Vec<_>>();
    let painted = [LinearRgba::RED, LinearRgba::BLUE, LinearRgba::WHITE];
    assert_eq!(colors(format!("{TRIANGLE}#MRGB ffff0000ff0000ff\n")), painted);
    assert_eq!(colors("v 0 0 0 255 0 0\nv 1 0 0 0 0 255\nv 0 1 0\n".into()), painted);
    assert_eq!(colors("v 0 0 0 0.5\nv 1 0 0 2\nv 0 1 0\n".into()), []);
}

#[test]
fn given_normals_and_smoothing_groups_shade_the_mesh() {
    let normals = |text: &str| crate::support::normals(&mesh_of(&read("a.obj", text).shapes[0]));
    assert_eq!(normals(&format!("{TRIANGLE}vn 0 0.6 0.8\nf 1//1 2//1 3//1")), [vec3(0.0, 0.6, 0.8); 3]);
    let corner = format!("{TRIANGLE}v 0 0 1\n");
    assert_eq!(normals(&format!("{corner}f 1 2 3\nf 1 4 2\nf 1 3 4")).len(), 9);
    assert_eq!(normals(&format!("{corner}s 1\nf 1 2 3\nf 1 4 2\nf 1 3 4")).len(), 4);
    assert_eq!(normals(&format!("{corner}s 1\nf 1 2 3\nf 1 4 2\ns 2\nf 1 3 4")).len(), 7);
}

#[test]
fn odd_but_harmless_forms_are_read() {
    let clean = read("a.obj", format!("{TRIANGLE}f 1 2 3")).shapes;
    for odd in [
        format!("f 1 2 3\n{TRIANGLE}"),
        format!("{TRIANGLE}f 1// 2// 3// # a comment"),
        format!("{TRIANGLE}f 1/1/1 2/2/2 3/3/3"),
        format!("# C:\\models\\\n{TRIANGLE}f 1 2 3\nf 1 2"),
        "v +0 0. .0\nv 1E0 0e-3 00\nv 0 10e-1 0\ng\nf 1 2 3#".into(),
    ] {
        assert_eq!(read("a.obj", &odd).shapes, clean, "{odd}");
    }
    assert_eq!(cloud(&read("a.obj", TRIANGLE), 0).points().len(), 3);
    assert_eq!(names(&read("a.obj", format!("{TRIANGLE}g Box #2 50%\nf 1 2 3"))), ["Box #2 50%"]);
}

#[test]
fn whatever_is_skipped_is_reported_once_with_its_line() {
    let document =
        read("a.obj", format!("{TRIANGLE}f 1 2 3\nlod 4\nlod 5\nt smoothtriangles 0/0/1 x\nvn nan -1.#IND 0\nf 1"));
    assert_eq!(document.warnings[0].to_string(), "a.obj:5: the statement \"lod\" is skipped (2 times)");
    assert_warns(&document, 7, "smoothtriangles");
    assert_warns(&document, 8, "not finite");
    assert_warns(&document, 9, "fewer than three");

    let endless: String = (0..5000).map(|index| format!("word{index}\n")).collect();
    assert_eq!(read("a.obj", endless + TRIANGLE).warnings.len(), 101);
}

#[test]
fn bad_statements_are_refused_with_line_and_cause() {
    for (statement, cause) in [
        ("v 1,5 2,5 0", "decimal comma"),
        ("v 1 2", "z is missing"),
        ("v 1 2 nan", "finite"),
        ("v 1 2 1e39", "finite"),
        ("v 1 2 1.#INF", "not a number"),
        ("vt 0,5 0,5", "decimal comma"),
        ("f 1 2 4", "vertex 4 does not exist: there are 3"),
        ("f 0 1 2", "vertex 0 does not exist"),
        ("f -4 1 2", "vertex -4 does not exist"),
        ("f 1 2 4294967297", "does not exist"),
        ("f 1 2 99999999999999999999", "not a vertex reference"),
        ("f 1 2 x", "not a vertex reference"),
        ("t crease 2/1/0 0 3 1", "vertex 3 does not exist"),
        ("t crease 2/1/0 0 1 -1", "negative"),
        ("t hole 2000000000/0/0 0", "do not add up"),
    ] {
        assert_refused("a.obj", format!("{TRIANGLE}{statement}\nf 1 2 3\n"), 4, cause);
    }
    assert!(ShapeDocument::from_bytes("a.obj", b"<html>", &default()).unwrap_err().message.contains("not an OBJ"));
    assert!(ShapeDocument::from_bytes("a.fbx", b"", &default()).unwrap_err().message.contains(".obj"));
}

#[test]
fn limits_are_kept() {
    let mut limits = Limits::default();
    limits.points = 2;
    let error = ShapeDocument::from_bytes("a.obj", TRIANGLE.as_bytes(), &limits).unwrap_err();
    assert_eq!(error.to_string(), "a.obj:3: needs 3 vertices, but the limit is 2");
    limits.file_bytes = 10;
    assert!(ShapeDocument::open(fixture_path("boat.obj"), &limits).unwrap_err().message.contains("the limit is 10"));
}
