use bevy::prelude::*;
use bevy_egui::{EguiContexts, egui};

use super::Orbit;

#[derive(Resource)]
pub struct Help(pub &'static str);

/// Text that is shown at this entity's place in the scene.
#[derive(Component)]
#[require(Transform)]
pub struct Caption(pub String);

impl Caption {
    pub fn at(position: Vec3, text: impl Into<String>) -> impl Bundle {
        (Self(text.into()), Transform::from_translation(position))
    }
}

/// A window for an example's own controls, in the top left corner.
pub fn panel(title: &str) -> egui::Window<'_> {
    egui::Window::new(title).default_pos([10.0, 10.0]).default_width(220.0).resizable(false)
}

pub fn show_captions(
    mut contexts: EguiContexts,
    captions: Query<(&Caption, &GlobalTransform)>,
    camera: Single<(&Camera, &GlobalTransform)>,
) -> Result {
    let (camera, eye) = *camera;
    let context = contexts.ctx_mut()?;
    for (caption, place) in &captions {
        if let Ok(at) = camera.world_to_viewport(eye, place.translation()) {
            paint(context, egui::pos2(at.x, at.y), egui::Align2::CENTER_CENTER, &caption.0);
        }
    }
    Ok(())
}

pub fn show_help(mut contexts: EguiContexts, help: Res<Help>, orbits: Query<&Orbit>) -> Result {
    let camera_help =
        if orbits.is_empty() { "" } else { "Right-drag: orbit  ·  Shift + right-drag: pan  ·  Wheel: zoom" };
    let context = contexts.ctx_mut()?;
    let corner = context.content_rect().left_bottom() + egui::vec2(14.0, -12.0);
    paint(context, corner, egui::Align2::LEFT_BOTTOM, format!("{}\n{camera_help}", help.0).trim());
    Ok(())
}

/// Painted rather than laid out, so that it never takes a click from the scene.
fn paint(context: &egui::Context, at: egui::Pos2, anchor: egui::Align2, text: &str) {
    let painter = context.layer_painter(egui::LayerId::background());
    let galley = painter.layout_no_wrap(text.to_owned(), egui::FontId::proportional(14.0), egui::Color32::WHITE);
    let rectangle = anchor.anchor_size(at, galley.size());
    painter.rect_filled(rectangle.expand2(egui::vec2(6.0, 3.0)), 5.0, egui::Color32::from_black_alpha(150));
    painter.galley(rectangle.min, galley, egui::Color32::WHITE);
}
