//! Tells the editor which input belongs to egui: to the inspector, or to the game's own windows.

use bevy::prelude::*;
use bevy_egui::{EguiContext, egui, input::WindowToEguiContextMap};

use crate::editor::tools::Claims;

pub(super) fn read_claims(
    mut contexts: Query<(Entity, &mut EguiContext)>,
    windows: Option<Res<WindowToEguiContextMap>>,
    mut claims: ResMut<Claims>,
) {
    claims.panels.clear();
    claims.keyboard = false;
    for (entity, mut context) in &mut contexts {
        let context = context.bypass_change_detection().get_mut();
        let is_modal = context.any_popup_open() || context.memory(|memory| memory.top_modal_layer().is_some());
        claims.keyboard |= context.text_edit_focused() || is_modal;
        let Some(&window) = windows.as_ref().and_then(|windows| windows.context_to_window.get(&entity)) else {
            continue;
        };
        // A click beside an open menu only closes it.
        if is_modal {
            claims.panels.push((window, Rect { min: Vec2::MIN, max: Vec2::MAX }));
        }
        for layer in context.memory(|memory| memory.areas().visible_layer_ids()) {
            let is_panel = matches!(layer.order, egui::Order::Middle | egui::Order::Foreground);
            if let Some(area) = egui::AreaState::load(context, layer.id).filter(|area| is_panel && area.interactable) {
                let rect = area.rect() * context.zoom_factor();
                claims.panels.push((window, Rect::new(rect.min.x, rect.min.y, rect.max.x, rect.max.y)));
            }
        }
    }
}
