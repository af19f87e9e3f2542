//! SVG drawings as splines.

use std::f32::consts::PI;

use bevy::prelude::*;
use bevy_freeform::*;
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use crate::support::*;

fn read(text: &str) -> Result<ShapeDocument, FileError> {
    ShapeDocument::from_bytes("art.svg", text.as_bytes(), &Limits::default())
}

/// A page of 100 by 100, whose content starts on line 2.
fn page(content: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' width='100' height='100'>\n{content}\n</svg>")
}

#[track_caller]
fn drawing(content: &str) -> ShapeDocument {
    read(&page(content)).unwrap()
}

fn spline(shape: &NamedShape) -> Spline {
    let Shape::Spline(spline) = &shape.shape else { panic!("not a spline") };
    spline.clone()
}

fn warnings(document: &ShapeDocument) -> Vec<String> {
    document.warnings.iter().map(ToString::to_string).collect()
}

/// Each shape fills this area, and extrudes to a closed solid on it.
#[track_caller]
fn assert_areas(document: &ShapeDocument, expected: &[f32]) {
    assert_eq!(document.shapes.len(), expected.len());
    for (shape, expected) in document.shapes.iter().zip(expected) {
        let outline = (spline(shape), Tessellation::Tolerance(0.002));
        let (flat, solid) = (fresh_mesh((outline.clone(), Fill::default())), fresh_mesh((outline, Extrude::new(2.0))));
        assert!((area(&flat) / expected - 1.0).abs() < 0.003, "{} where {expected} was expected", area(&flat));
        assert!((volume(&solid) / expected - 2.0).abs() < 0.006 && open_edges(&solid) == 0);
    }
}

const SHAPES: &str =
    "<rect width='20' height='10'/><rect width='20' height='10' rx='5'/><circle cx='50' cy='50' r='10'/>
    <ellipse rx='10' ry='5'/><polygon points='0,0 10,0 0,10'/><polyline points='0,0 10,0 10,10 0,10'/>
    <path d='M0 0q15 30 30 0z'/><path d='M0 0a10 10 0 0 0 20 0'/>";

#[test]
fn basic_shapes_and_paths_have_their_areas() {
    let document = drawing(SHAPES);
    assert_areas(&document, &[200.0, 100.0 + 25.0 * PI, 100.0 * PI, 50.0 * PI, 50.0, 100.0, 300.0, 50.0 * PI]);
    assert!(document.warnings.is_empty() && document.shapes.iter().all(|shape| shape.settings.fill.is_some()));
}

#[test]
fn transforms_apply_and_y_runs_up_from_the_middle_of_the_page() {
    let text = "<svg viewBox='0 0 10 10' width='100' height='100'><defs><path id='tip' d='M0 0h2v1z'/></defs>
        <g id='arm' transform='translate(5 1)'><use href='#tip' x='1' transform='rotate(90)'/></g></svg>";
    let shape = &read(text).unwrap().shapes[0];
    let expected = [vec3(0.0, 30.0, 0.0), vec3(0.0, 10.0, 0.0), vec3(-10.0, 10.0, 0.0)];
    assert!(spline(shape).points().iter().zip(expected).all(|(point, expected)| point.abs_diff_eq(expected, 1e-4)));
    assert_eq!(
        (shape.name.as_str(), spline(shape).kind(), spline(shape).points().len()),
        ("arm", SplineKind::Polyline, 3)
    );
}

#[test]
fn fill_rules_decide_what_is_a_hole() {
    let (same_way, other_way) = ("M0 0h30v30h-30z M10 10h10v10h-10z", "M0 0h30v30h-30z M10 10v10h10v-10z");
    let paths = format!(
        "<style>.odd {{ fill-rule: evenodd }}</style><path d='{same_way}'/><path class='odd' d='{same_way}'/><path d='{other_way}'/>"
    );
    assert_areas(&drawing(&paths), &[900.0, 800.0, 800.0]);
}

#[test]
fn a_stroke_becomes_the_area_that_it_paints() {
    let document = drawing(
        "<circle id='ring' r='20' fill='red' stroke='blue' stroke-width='4'/>
         <line x2='40' stroke='blue' stroke-width='2' stroke-dasharray='6 4' transform='scale(1 3)'/>",
    );
    assert_areas(&document, &[400.0 * PI, 160.0 * PI, 144.0]);
    let [fill, stroke, _] = &document.shapes[..] else { panic!() };
    assert_eq!([&fill.name, &stroke.name], ["ring", "ring stroke"]);
    assert_eq!(
        [fill, stroke].map(|shape| spline(shape).curve().unwrap().color(0.0).to_vec4()),
        [vec4(1.0, 0.0, 0.0, 1.0), vec4(0.0, 0.0, 1.0, 1.0)]
    );
    assert!(stroke.transform.translation.z > fill.transform.translation.z);
}

#[test]
fn hairlines_are_chained_into_a_plate_with_holes() {
    let document = drawing(
        "<g fill='none' stroke='black' stroke-width='0.05'>
         <path id='plate' d='M0 0h80 M0 60.001V0 M80 0l10 -10'/><path d='M80 60V0 M80 0H0'/><circle cx='20' cy='20' r='10'/><path d='M52 20h8v10h-10v-10'/>
         <path d='M0 60H80'/></g>",
    );
    let [plate, line] = &document.shapes[..] else { panic!("{:?}", document.shapes) };
    assert_eq!((plate.name.as_str(), plate.settings.fill, spline(line).is_closed()), ("plate", None, false));
    assert_areas(&ShapeDocument::new([plate.clone()]), &[4700.0 - 100.0 * PI]);
    assert_eq!(warnings(&document), ["art.svg: a piece of a hairline that is drawn twice was kept once"]);
}

#[test]
fn whatever_is_dropped_is_named_with_its_line() {
    let document = drawing(
        "<rect width='9' height='9' style='clip-path: url(#c); marker: none'/>
         <text>Hello</text><text>again</text>
         <image href='photo.png' width='5' height='5'/>
         <use href='other.svg#part'/>
         <path d='M0 0h9v9 L oops 4 4'/>
         <g display='none'><rect width='9' height='9'/></g>
         <rect id='ghost' width='9' height='9' fill='none'/>",
    );
    assert_eq!(document.shapes.len(), 2);
    let found = warnings(&document);
    let expected = [
        "2: a clip path",
        "3: text was skipped: convert it to paths (2 times)",
        "4: an image",
        "5: a <use> of another file",
        "6: \"d\" of a <path>",
        "7: something hidden",
        "8: a shape that paints nothing",
    ];
    assert_eq!(found.len(), expected.len(), "{found:?}");
    assert!(
        found.iter().zip(expected).all(|(found, start)| found.starts_with(&format!("art.svg:{start}"))),
        "{found:?}"
    );
}

#[test]
fn no_other_file_is_opened() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other.svg");
    std::fs::write(&other, page("<circle id='part' r='5'/>")).unwrap();
    let other = other.display();
    let content =
        format!("<rect width='9' height='9'/><image href='{other}' width='9' height='9'/><use href='{other}#part'/>");
    assert_eq!(drawing(&content).shapes.len(), 1);
    let with_entity = format!("<!DOCTYPE svg [<!ENTITY other SYSTEM '{other}'>]>{}", page("&other;"));
    assert!(read(&with_entity).unwrap_err().message.contains("unknown entity"));
}

#[test]
fn files_as_people_save_them_read_the_same() {
    let clean = format!("<?xml version='1.0' encoding='UTF-16'?>\n{}", page(SHAPES));
    let utf16: Vec<u8> = format!("\u{FEFF}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let with_entity = format!("<!DOCTYPE svg [<!ENTITY size '100'>]>{}", page(SHAPES).replace("'100'", "'&size;'"));
    for bytes in [utf16, format!("\n {clean}\0").into(), clean.replace('\n', "\r").into(), with_entity.into()] {
        assert_eq!(
            ShapeDocument::from_bytes("art.SVG", &bytes, &Limits::default()).unwrap().shapes,
            drawing(SHAPES).shapes
        );
    }
}

#[test]
fn bad_and_oversized_drawings_are_refused() {
    let doubling: String = (1..30)
        .map(|level| format!("<g id='g{level}'>{}</g>", format!("<use href='#g{}'/>", level - 1).repeat(2)))
        .collect();
    let long_entity = format!("<!DOCTYPE svg [<!ENTITY e '{}'>]>{}", "x".repeat(20_000), page(&"&e;".repeat(20_000)));
    let cases = [
        (page("<g>\n<rect></g>"), "art.svg:3: this is not well-formed XML"),
        ("<html/>".into(), "art.svg:1: this is not SVG"),
        (page("<text>Only words</text>"), "no visible paths or shapes"),
        (page(&format!("{}{}", "<g>".repeat(20_000), "</g>".repeat(20_000))), "art.svg:2: needs 65 levels of nesting"),
        (page("<g id='self'><use href='#self'/></g>"), "levels of nesting"),
        (page(&format!("<rect id='g0' width='1' height='1'/>{doubling}")), "once its <use> elements are copied"),
        (long_entity, "once its entities are expanded"),
    ];
    for (text, expected) in cases {
        let error = read(&text).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn long_chains_of_references_are_not_followed() {
    for (element, property) in
        [("clipPath", "clip-path"), ("mask", "mask"), ("pattern", "fill"), ("marker", "marker-start")]
    {
        let link = |index: usize| format!("<path d='M0 0h9v9z' style='{property}: url(#e{index}) !important'/>");
        let chain: String = (0..1500)
            .map(|index| format!("<{element} id='e{index}' width='9' height='9'>{}</{element}>", link(index + 1)))
            .collect();
        assert_eq!(drawing(&format!("<defs>{chain}</defs>{}", link(0))).shapes.len(), 1);
    }
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..default() })]

    #[test]
    fn a_mutated_drawing_is_refused_or_valid(
        changes in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&["0", "-", "e38", "e-38", "9999999", " ", "z", ".", "'"][..])), 1..5),
    ) {
        let strokes = "<path d='M1 2c3 40 50 6 7 8l20 1' fill='none' stroke='red' stroke-width='3' stroke-dasharray='4 2' transform='scale(1 2)'/>
            <path d='M0 0h50v40m-50 0h50M0 0v40' fill='none' stroke='red' stroke-width='0.01'/>";
        let mut text = page(&format!("{SHAPES}{strokes}"));
        for (place, insertion) in changes {
            let digits: Vec<usize> = text.match_indices(char::is_numeric).map(|(index, _)| index).collect();
            text.insert_str(place.get(&digits) + 1, insertion);
        }
        for shape in read(&text).map(|document| document.shapes).unwrap_or_default() {
            prop_assert!(shape.transform.is_finite() && spline(&shape).contours().all(|contour| contour.curve().is_ok()));
        }
    }
}
