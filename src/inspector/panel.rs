//! The panel on the right: the list of shapes, and all about the active one.

use bevy::prelude::*;
use bevy_egui::egui;

use super::{InspectorSettings, brighten, components, frame, in_words, points, requests::Requests};
use crate::{
    editor::{EditorCommand, EditorSelection, shape},
    geometry::ShapeError,
    meshing::{MeshPending, MeshStats},
};

pub(super) const WIDTH: f32 = 240.0;

pub(super) fn show(world: &mut World, context: &egui::Context) {
    let mut requests = Requests::default();
    let mut settings = world.resource::<InspectorSettings>().clone();
    let area = egui::Area::new("freeform panel".into()).anchor(egui::Align2::RIGHT_TOP, [-10.0, 10.0]).fade_in(false);
    area.show(context, |ui| {
        frame(context).show(ui, |ui| {
            brighten(ui);
            ui.set_max_height(context.content_rect().height() - 36.0);
            let active = world.resource::<EditorSelection>().active();
            if active.is_some() || settings.shape_list {
                ui.set_width(WIDTH);
            }
            let list = egui::CollapsingHeader::new("Shapes").open(Some(settings.shape_list));
            let list = list.show_unindented(ui, |ui| show_list(world, ui, &mut requests));
            settings.shape_list ^= list.header_response.clicked();
            let Some(active) = active else { return };
            ui.separator();
            ui.spacing_mut().scroll.floating_allocated_width = 6.0;
            egui::ScrollArea::vertical().id_salt(active).show(ui, |ui| {
                ui.push_id(active, |ui| show_shape(world, ui, active, &mut requests));
            });
        });
    });
    world.resource_mut::<InspectorSettings>().set_if_neq(settings);
    requests.carry_out(world, context);
}

fn show_list(world: &World, ui: &mut egui::Ui, requests: &mut Requests) {
    let (shapes, selection) = (shape::all(world), world.resource::<EditorSelection>());
    if shapes.is_empty() {
        ui.weak("None yet: use the Add menu");
    }
    let row_height = ui.spacing().interact_size.y;
    let list = egui::ScrollArea::vertical()
        .id_salt("shapes")
        .max_height(5.5 * row_height)
        .min_scrolled_height(5.5 * row_height);
    list.show_rows(ui, row_height, shapes.len(), |ui, rows| {
        for &entity in &shapes[rows] {
            let kind = match world.get::<ShapeError>(entity) {
                Some(_) => egui::RichText::new("error").color(ui.visuals().error_fg_color),
                None => egui::RichText::new(type_name(world, entity)).weak(),
            };
            let row =
                egui::Button::selectable(selection.contains(entity), name(world, entity)).right_text(kind.size(11.0));
            if ui.add(row.truncate().min_size([ui.available_width(), row_height].into())).clicked() {
                let adds = ui.input(|input| input.modifiers.shift || input.modifiers.command);
                let mut selection = if adds { selection.clone() } else { default() };
                selection.toggle(entity);
                requests.command(EditorCommand::Select(selection));
            }
        }
    });
}

fn name(world: &World, entity: Entity) -> String {
    world
        .get::<Name>(entity)
        .map_or_else(|| format!("{} {}", type_name(world, entity), entity.index()), Name::to_string)
}

pub(super) fn type_name(world: &World, entity: Entity) -> String {
    shape::get(world, entity).map_or_else(String::new, |shape| in_words(&shape.short_name()))
}

fn show_shape(world: &World, ui: &mut egui::Ui, entity: Entity, requests: &mut Requests) {
    let mut name = name(world, entity);
    let field = egui::TextEdit::singleline(&mut name).font(egui::FontId::proportional(15.0)).frame(egui::Frame::NONE);
    if ui.add(field.text_color(ui.visuals().strong_text_color())).on_hover_text("Click to rename").changed() {
        requests.change("Rename", move |world| {
            crate::editor::history::write(world, entity, Some(Name::new(name)));
            Ok(())
        });
    }
    show_status(world, ui, entity);
    points::show(world, ui, entity, requests);
    components::show(world, ui, entity, requests);
}

fn show_status(world: &World, ui: &mut egui::Ui, entity: Entity) {
    ui.horizontal(|ui| match world.get::<MeshStats>(entity) {
        _ if world.entity(entity).contains::<MeshPending>() => {
            ui.add(egui::Spinner::new().size(12.0));
            ui.weak("Building in the background…");
        }
        Some(stats) => {
            let (count, what) =
                if stats.triangles > 0 { (stats.triangles, "triangles") } else { (stats.vertices, "vertices") };
            let milliseconds = stats.rebuild_time.as_secs_f64() * 1e3;
            ui.weak(format!("{} {what}, rebuilt in {milliseconds:.2} ms", with_commas(count)));
        }
        None => drop(ui.weak("No mesh")),
    });
    if let Some(error) = world.get::<ShapeError>(entity) {
        let color = ui.visuals().error_fg_color;
        egui::Frame::new().fill(color.gamma_multiply(0.18)).corner_radius(4).inner_margin(5).show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.label(egui::RichText::new(format!("⚠ {error}")).strong());
        });
    }
}

fn with_commas(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", with_commas(count / 1000), count % 1000) }
}

/// A part of the panel under a heading. Returns whether its cross was clicked, if it has one.
pub(super) fn section(
    ui: &mut egui::Ui,
    heading: &str,
    is_removable: bool,
    contents: impl FnOnce(&mut egui::Ui),
) -> bool {
    ui.separator();
    let state = egui::collapsing_header::CollapsingState::load_with_default_open(ui.ctx(), ui.id().with(heading), true);
    let header = state.show_header(ui, |ui| {
        ui.strong(heading);
        let cross = |ui: &mut egui::Ui| ui.add(egui::Button::new("🗙").frame(false)).on_hover_text("Remove").clicked();
        is_removable && ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), cross).inner
    });
    header.body_unindented(|ui| ui.push_id(heading, contents)).1.inner
}

/// A label, and a value that starts at the same place in every row.
pub(super) fn row<R>(ui: &mut egui::Ui, label: &str, value: impl FnOnce(&mut egui::Ui) -> R) -> R {
    const LABEL_WIDTH: f32 = 84.0;
    ui.horizontal(|ui| {
        let size = egui::vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_size(size);
            ui.add(egui::Label::new(label).truncate());
        });
        value(ui)
    })
    .inner
}
