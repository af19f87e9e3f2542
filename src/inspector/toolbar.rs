//! The row of tools along the top, and below it the options of those that are on.

use bevy::prelude::*;
use bevy_egui::egui;

use super::{InspectorSettings, add_menu, brighten, frame, key_reference::with_key};
use crate::editor::{
    DrawStyle, EditHistory, EditorAction, EditorCommand, EditorKeys, EditorOverlays, EditorSettings, EditorTool,
    SelectMode, SnapTarget, drawing::continuity_color,
};

/// What is shown at the start of the toolbar, before the Add menu.
#[derive(Resource, Default)]
pub(crate) struct ToolbarMenus(pub(crate) Vec<fn(&mut World, &mut egui::Ui)>);

/// Returns where it is.
pub(super) fn show(world: &mut World, context: &egui::Context) -> egui::Rect {
    // In a narrow window it keeps clear of the panel.
    let room = (context.content_rect().width() - 580.0) / 2.0;
    let shift = (room - super::panel::WIDTH - 40.0).clamp(-room.max(0.0), 0.0);
    let area =
        egui::Area::new("freeform toolbar".into()).anchor(egui::Align2::CENTER_TOP, [shift, 10.0]).fade_in(false);
    let bar = area.show(context, |ui| {
        frame(context).show(ui, |ui| {
            brighten(ui);
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.spacing_mut().button_padding = egui::vec2(6.0, 3.0);
            ui.horizontal(|ui| show_buttons(world, ui));
            let mut settings = world.resource::<EditorSettings>().clone();
            show_options(ui, &mut settings);
            world.resource_mut::<EditorSettings>().set_if_neq(settings);
        });
    });
    bar.response.rect
}

fn show_buttons(world: &mut World, ui: &mut egui::Ui) {
    ui.visuals_mut().widgets.inactive.weak_bg_fill = egui::Color32::TRANSPARENT;
    for menu in world.resource::<ToolbarMenus>().0.clone() {
        menu(world, ui);
    }
    ui.menu_button("Add", |ui| add_menu::show(world, ui)).response.on_hover_text("Add a shape, or draw a curve");
    ui.separator();
    let mut settings = world.resource::<EditorSettings>().clone();
    show_tools(ui, &mut settings, world.resource());
    ui.menu_button("View", |ui| show_view_menu(ui, &mut settings))
        .response
        .on_hover_text("Overlays, what a click selects and how a drag moves");
    world.resource_mut::<EditorSettings>().set_if_neq(settings);
    ui.separator();

    let history = world.resource::<EditHistory>();
    let steps = [
        ("⟲", "Undo", history.next_undo(), EditorAction::Undo, EditorCommand::Undo),
        ("⟳", "Redo", history.next_redo(), EditorAction::Redo, EditorCommand::Redo),
    ];
    for (icon, verb, step, action, command) in steps {
        let tip =
            with_key(format!("{verb} {}", step.unwrap_or_default().to_lowercase()).trim(), action, world.resource());
        if ui
            .add_enabled(step.is_some(), egui::Button::new(icon))
            .on_hover_text(&tip)
            .on_disabled_hover_text(&tip)
            .clicked()
        {
            command.apply(world);
        }
    }
    let mut inspector = world.resource::<InspectorSettings>().clone();
    ui.toggle_value(&mut inspector.key_reference, "?").on_hover_text("All the controls");
    world.resource_mut::<InspectorSettings>().set_if_neq(inspector);
}

fn show_tools(ui: &mut egui::Ui, settings: &mut EditorSettings, keys: &EditorKeys) {
    use EditorAction as Action;
    let tools = [
        (EditorTool::Move, "Move", "Move the selection along an axis or a plane", Action::Move),
        (EditorTool::Rotate, "Rotate", "Turn the selection about its centre", Action::Rotate),
        (EditorTool::Scale, "Scale", "Scale the selection about its centre", Action::Scale),
        (
            EditorTool::Draw,
            "Draw",
            "Click on the ground to draw a curve, or to go on from its selected end",
            Action::Draw,
        ),
    ];
    for (tool, label, tip, action) in tools {
        ui.selectable_value(&mut settings.tool, tool, label).on_hover_text(with_key(tip, action, keys));
    }
    ui.separator();
    let tip =
        with_key("Snap to the grid, to points or onto surfaces. Holding Ctrl does the opposite", Action::Snap, keys);
    ui.toggle_value(&mut settings.snap, "Snap").on_hover_text(tip);
    let tip = with_key(
        "Nearby points follow the selection. The wheel sets the radius in a drag",
        Action::SoftSelection,
        keys,
    );
    ui.toggle_value(&mut settings.soft_selection, "Soft").on_hover_text(tip);
    let tip = with_key("Repeat edits on the shape's other side", Action::Mirror, keys);
    if ui.selectable_label(settings.mirror.is_some(), "Mirror").on_hover_text(tip).clicked() {
        settings.mirror = settings.mirror.xor(Some(Dir3::X));
    }
    ui.separator();
}

fn show_view_menu(ui: &mut egui::Ui, settings: &mut EditorSettings) {
    let EditorOverlays { cage, wireframe, normals, curvature, continuity } = &mut settings.overlays;
    brighten(ui);
    ui.weak("Show");
    ui.checkbox(cage, "Cage");
    ui.checkbox(wireframe, "Wireframe");
    ui.checkbox(normals, "Normals");
    ui.checkbox(curvature, "Curvature comb");
    ui.checkbox(continuity, "Continuity");
    ui.separator();
    ui.weak("Select");
    for (mode, label) in SELECT_MODES {
        ui.radio_value(&mut settings.select_mode, mode, label);
    }
    ui.separator();
    ui.weak("Drag");
    ui.checkbox(&mut settings.level_drag, "Keep the height").on_hover_text("The gizmo's arrow still raises and lowers");
}

const SELECT_MODES: [(SelectMode, &str); 4] = [
    (SelectMode::Any, "Anything"),
    (SelectMode::Points, "Points"),
    (SelectMode::Edges, "Edges"),
    (SelectMode::Faces, "Faces"),
];

fn show_options(ui: &mut egui::Ui, settings: &mut EditorSettings) {
    ui.spacing_mut().button_padding.y = 1.0;
    if settings.tool == EditorTool::Draw {
        let styles = [(DrawStyle::Road, "Road"), (DrawStyle::Tube, "Tube"), (DrawStyle::Line, "Line")];
        option_row(ui, "Draw a", |ui| choose(ui, &mut settings.draw_style, &styles));
    }
    if settings.select_mode != SelectMode::Any {
        option_row(ui, "Select", |ui| choose(ui, &mut settings.select_mode, &SELECT_MODES));
    }
    if settings.snap {
        option_row(ui, "Snap to", |ui| {
            let targets =
                [(SnapTarget::Grid, "Grid"), (SnapTarget::Points, "Points"), (SnapTarget::Surfaces, "Surfaces")];
            choose(ui, &mut settings.snap_target, &targets);
            length(ui, &mut settings.grid_step, "step ");
            ui.drag_angle(&mut settings.angle_step).on_hover_text("The step of a rotation");
        });
    }
    if settings.soft_selection {
        option_row(ui, "Soft", |ui| length(ui, &mut settings.soft_radius, "radius "));
    }
    if let Some(normal) = &mut settings.mirror {
        option_row(ui, "Mirror", |ui| choose(ui, normal, &[(Dir3::X, "X"), (Dir3::Y, "Y"), (Dir3::Z, "Z")]));
    }
    if settings.overlays.continuity {
        option_row(ui, "Joints", |ui| {
            for continuity in super::points::CONTINUITIES {
                let [red, green, blue] = continuity_color(continuity).to_u8_array_no_alpha();
                ui.colored_label(egui::Color32::from_rgb(red, green, blue), format!("{continuity:?}  "));
            }
        });
    }
}

fn option_row(ui: &mut egui::Ui, label: &str, contents: impl FnOnce(&mut egui::Ui)) {
    ui.horizontal(|ui| {
        ui.add_sized([54.0, 18.0], egui::Label::new(egui::RichText::new(label).weak()));
        contents(ui);
    });
}

fn choose<T: PartialEq + Copy>(ui: &mut egui::Ui, value: &mut T, choices: &[(T, &str)]) {
    for &(choice, label) in choices {
        ui.selectable_value(value, choice, label);
    }
}

fn length(ui: &mut egui::Ui, value: &mut f32, prefix: &str) {
    let speed = 0.01 * value.max(0.01);
    ui.add(egui::DragValue::new(value).speed(speed).range(1e-4..=1e6).prefix(prefix).max_decimals(4));
}
