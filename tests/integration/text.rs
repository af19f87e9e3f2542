//! Text as outlines, in the fonts that come with egui.

use bevy::prelude::*;
use bevy_egui::egui::FontDefinitions;
use bevy_freeform::*;

use crate::support::*;

fn font() -> Vec<u8> {
    FontDefinitions::default().font_data["Ubuntu-Light"].font.to_vec()
}

fn set(lettering: Lettering) -> Spline {
    lettering.to_spline(&font()).unwrap()
}

fn bounds(lettering: Lettering) -> Rect {
    let boxes = set(lettering).contours().map(|contour| contour.curve().unwrap().bounds()).collect::<Vec<_>>();
    boxes.iter().fold(Rect::EMPTY, |all, next| all.union(Rect::from_corners(next.min.truncate(), next.max.truncate())))
}

#[test]
fn letters_have_their_holes_and_extrude_to_closed_solids() {
    let fill = |spline: Spline| area(&fresh_mesh((spline, Fill::default(), Tessellation::Tolerance(1e-4))));
    let letter = set(Lettering::new("B"));
    let mut areas: Vec<f32> = letter.contours().map(fill).collect();
    areas.sort_by(f32::total_cmp);
    let [hole, other_hole, outline] = areas[..] else { panic!("{areas:?}") };
    assert!((fill(letter) - (outline - hole - other_hole)).abs() < 1e-5);

    let words = set(Lettering::new("Bézier & 8 @ffi"));
    let solid = fresh_mesh((words.clone(), Extrude::new(0.5), Tessellation::Tolerance(1e-4)));
    assert_eq!(open_edges(&solid), 0);
    assert!((volume(&solid) / fill(words) - 0.5).abs() < 1e-3);
}

#[test]
fn pairs_are_kerned() {
    let right = |text: &str| bounds(Lettering::new(text)).max.x;
    let advance = right("AH") - right("H");
    assert!(right("AV") < advance + right("V") - 0.02);
}

#[test]
fn size_lines_spacing_and_alignment_place_the_letters() {
    let plain = bounds(Lettering::new("HH"));
    assert!(plain.min.y == 0.0 && (0.65..0.75).contains(&plain.max.y));
    assert!(bounds(Lettering::new("HH").with_size(3.0)).max.abs_diff_eq(plain.max * 3.0, 1e-5));
    assert!((bounds(Lettering::new("HH").with_letter_spacing(0.5)).width() - plain.width() - 0.5).abs() < 1e-5);
    assert!((bounds(Lettering::new("H\r\n\nH").with_line_height(1.5)).min.y + 3.0).abs() < 1e-5);
    assert!((-1.3..-1.0).contains(&bounds(Lettering::new("H\nH")).min.y));
    assert!(bounds(Lettering::new("HHH\nH").with_alignment(0.5)).center().x.abs() < 1e-3);
    assert_eq!(set(Lettering::new("e\u{301}")), set(Lettering::new("é")));
}

#[test]
fn what_cannot_be_set_is_named() {
    let error = |lettering: Lettering, font: &[u8]| lettering.to_spline(font).unwrap_err().to_string();
    assert_eq!(
        error(Lettering::new("a\nb漢"), &font()),
        "font: there is no glyph for '漢' (U+6F22), in line 2 of the text"
    );
    assert!(set(Lettering::new("漢").with_missing_glyphs(true)).is_closed());
    assert_eq!(error(Lettering::new(" "), &font()), "font: the text has no outlines in this font");
    assert_eq!(
        error(Lettering::new("a").with_variation(*b"wght", 700.0), &font()),
        "font: the font has no axis \"wght\""
    );
    assert!(error(Lettering::new("a"), b"<html>").contains("not a TrueType or OpenType font"));
    assert!(error(Lettering::new("a"), b"wOF2....").contains("WOFF"));
    assert!(error(Lettering::new("a").with_size(f32::NAN), &font()).contains("the size is NaN"));
}

#[test]
fn a_damaged_font_is_refused_or_gives_valid_outlines() {
    let whole = font();
    for seed in 1..40 {
        let mut damaged = whole[..whole.len() - seed % 4 * 40_000].to_vec();
        damaged.iter_mut().skip(seed * 11).step_by(seed * 37).for_each(|byte| *byte ^= 0x5a);
        if let Ok(spline) = Lettering::new("Bag 8").with_missing_glyphs(true).to_spline(&damaged) {
            assert!(spline.contours().all(|contour| contour.curve().is_ok()));
        }
    }
}
