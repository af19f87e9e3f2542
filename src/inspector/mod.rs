//! The editor's toolbar and windows, in egui. They change shapes only through the editor's edits.

mod add_menu;
mod claims;
mod components;
mod fields;
#[cfg(not(target_arch = "wasm32"))]
mod files;
mod hints;
mod key_reference;
mod panel;
mod points;
mod requests;
mod toolbar;
mod variants;

use bevy::{camera::visibility::VisibilitySystems, prelude::*};
use bevy_egui::{EguiContext, EguiPostUpdateSet, EguiPrimaryContextPass, PrimaryEguiContext, egui};
pub(crate) use toolbar::ToolbarMenus;

use crate::{
    editor::{EditorSystems, events, is_editing, selection},
    meshing::FreeformSystems,
};

pub(crate) fn plugin(app: &mut App) {
    // Without `EguiPlugin` that schedule never runs, so it does not matter which plugin comes first.
    app.register_type::<InspectorSettings>()
        .init_resource::<InspectorSettings>()
        .init_resource::<ToolbarMenus>()
        .init_resource::<requests::OpenGesture>()
        .init_resource::<hints::Refusal>()
        .add_observer(hints::note_refusal)
        .configure_sets(
            PostUpdate,
            EguiPostUpdateSet::EndPass
                .before(FreeformSystems::Paths)
                .before(FreeformSystems::Mesh)
                .before(TransformSystems::Propagate)
                .before(VisibilitySystems::VisibilityPropagate),
        )
        .add_systems(PreUpdate, claims::read_claims.before(EditorSystems::Input).run_if(is_editing))
        .add_systems(EguiPrimaryContextPass, show.run_if(is_editing));
    #[cfg(not(target_arch = "wasm32"))]
    app.add_plugins(files::plugin);
}

/// Which of the editor's windows are shown while editing is on.
#[derive(Resource, Reflect, Clone, Debug, PartialEq, Eq)]
#[reflect(Resource, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct InspectorSettings {
    /// The toolbar, and the hints below it. On by default.
    pub toolbar: bool,
    /// The panel with the list of shapes and the active shape's settings. On by default.
    pub panel: bool,
    /// Whether the panel's list of shapes is unfolded.
    pub shape_list: bool,
    /// The table of controls.
    pub key_reference: bool,
}

impl Default for InspectorSettings {
    fn default() -> Self {
        Self { toolbar: true, panel: true, shape_list: false, key_reference: false }
    }
}

fn show(world: &mut World, contexts: &mut QueryState<&mut EguiContext, With<PrimaryEguiContext>>) {
    let Ok(context) = contexts.single_mut(world).map(|mut context| context.get_mut().clone()) else { return };
    let had_focus = context.memory(|memory| memory.focused().is_some());
    selection::tidy(world);
    if world.resource::<InspectorSettings>().toolbar {
        let bar = toolbar::show(world, &context);
        hints::show(world, &context, bar.center_bottom());
    }
    if world.resource::<InspectorSettings>().panel {
        panel::show(world, &context);
    }
    key_reference::show(world, &context);
    requests::close_finished_gesture(world, &context);
    events::trigger_deferred(world);

    // Games switch editing with Tab, which would also give our first button the keyboard.
    let focused = context.memory(egui::Memory::focused).filter(|_| !had_focus);
    if let Some(focused) = focused.filter(|_| context.input(|input| input.key_pressed(egui::Key::Tab))) {
        context.memory_mut(|memory| memory.surrender_focus(focused));
    }
}

/// The look of the toolbar and the panel, within the host's theme.
fn frame(context: &egui::Context) -> egui::Frame {
    let shadow = egui::Shadow { offset: [0, 2], blur: 8, spread: 0, color: egui::Color32::from_black_alpha(60) };
    egui::Frame::window(&context.global_style()).inner_margin(egui::Margin::symmetric(8, 6)).shadow(shadow)
}

fn brighten(ui: &mut egui::Ui) {
    let visuals = ui.visuals_mut();
    let text = visuals.text_color().lerp_to_gamma(visuals.strong_text_color(), 0.55);
    visuals.weak_text_color = Some(visuals.text_color());
    visuals.widgets.noninteractive.fg_stroke.color = text;
    visuals.widgets.inactive.fg_stroke.color = text;
    ui.style_mut().interaction.selectable_labels = false;
}

/// "edge_length" and "FixedUp" as "Edge length" and "Fixed up".
fn in_words(identifier: &str) -> String {
    const NAMES: [(&str, &str); 10] = [
        ("CatmullClark", "Catmull-Clark"),
        ("CatmullRom", "Catmull-Rom"),
        ("DooSabin", "Doo-Sabin"),
        ("KochanekBartels", "Kochanek-Bartels"),
        ("BSpline", "B-spline"),
        ("Bezier", "Bézier"),
        ("Nurbs", "NURBS"),
        ("uv_length", "UV length"),
        ("uv_layout", "UV layout"),
        ("uv_rule", "UV rule"),
    ];
    if let Some((_, name)) = NAMES.iter().find(|(known, _)| *known == identifier) {
        return (*name).to_owned();
    }
    let mut words = String::new();
    for character in identifier.chars() {
        match character {
            _ if words.is_empty() => words.extend(character.to_uppercase()),
            '_' => words.push(' '),
            _ if character.is_uppercase() => words.extend(std::iter::once(' ').chain(character.to_lowercase())),
            _ => words.push(character),
        }
    }
    words
}
