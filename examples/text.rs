//! Lettering and an SVG logo, extruded. Both are splines, so their points can be dragged.

mod common;

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_freeform::*;
use common::*;

const HELP: &str = "Click a letter or a part of the logo, then drag its points";
const FIRST_TEXT: &str = "Bevy\nFreeform";

fn main() {
    app("text", HELP)
        .add_plugins((stage(vec3(-2.5, 3.6, 9.0), vec3(-0.2, 1.7, 0.0)), FreeformEditorPlugin))
        .add_systems(Startup, spawn)
        .add_systems(EguiPrimaryContextPass, show_controls)
        .run();
}

/// What the letters say.
#[derive(Component)]
struct Sign(String);

fn letters(text: &str) -> Result<Spline, FileError> {
    // Any .ttf or .otf file will do. This one comes with egui.
    let fonts = egui::FontDefinitions::default();
    let lettering = Lettering::new(text).with_size(1.5).with_line_height(1.0).with_missing_glyphs(true);
    lettering.to_spline(&fonts.font_data["Ubuntu-Light"].font)
}

fn spawn(mut commands: Commands, assets: Res<AssetServer>, mut materials: ResMut<Assets<StandardMaterial>>) -> Result {
    commands.spawn((
        Name::new("Letters"),
        Sign(FIRST_TEXT.into()),
        letters(FIRST_TEXT)?,
        Extrude::new(0.25),
        Transform::from_xyz(-1.2, 1.9, 0.0),
        MeshMaterial3d(materials.add(glazed(IVORY))),
        Editable,
    ));
    // The drawing is 100 pixels wide, and brings its own colours.
    commands.spawn((
        Name::new("Logo"),
        ShapeFile(assets.load("logo.svg")),
        Extrude::new(10.0),
        Transform::from_xyz(-3.2, 1.6, 0.0).with_scale(Vec3::splat(0.03)),
        MeshMaterial3d(materials.add(glazed(Color::WHITE))),
        Editable,
    ));
    Ok(())
}

fn show_controls(mut contexts: EguiContexts, sign: Single<(&mut Sign, &mut Spline, &mut Extrude)>) -> Result {
    let (mut sign, mut spline, mut extrude) = sign.into_inner();
    let mut depth = extrude.depth;
    panel("Lettering").show(contexts.ctx_mut()?, |ui| {
        // An empty text has no outlines, so the last letters stay.
        if ui.add(egui::TextEdit::multiline(&mut sign.0).desired_rows(2)).changed()
            && let Ok(new_letters) = letters(&sign.0)
        {
            *spline = new_letters;
        }
        ui.add(egui::Slider::new(&mut depth, 0.02..=1.0).text("Depth"));
    });
    extrude.set_if_neq(Extrude::new(depth));
    Ok(())
}
