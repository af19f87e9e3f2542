//! The Add menu.

use std::any::TypeId;

use bevy::prelude::*;
use bevy_egui::egui;

use super::{brighten, components::is_built_in, in_words};
use crate::editor::{
    DrawStyle, EditorCommand, EditorSelection, EditorSettings, EditorTool, ShapePreset, edits::new_shapes, history,
    shape::ShapeTypes, tools, view::Views,
};

pub(super) fn show(world: &mut World, ui: &mut egui::Ui) {
    use ShapePreset::*;
    brighten(ui);
    let is_2d = world.resource::<Views>().0.first().is_some_and(|view| view.is_2d);
    let drawings =
        [(DrawStyle::Road, "Draw a road"), (DrawStyle::Tube, "Draw a tube"), (DrawStyle::Line, "Draw a line")];
    for &(style, label) in &drawings[if is_2d { 2 } else { 0 }..] {
        if ui.button(label).clicked() {
            EditorCommand::Select(EditorSelection::default()).apply(world);
            let mut settings = world.resource_mut::<EditorSettings>();
            (settings.tool, settings.draw_style) = (EditorTool::Draw, style);
        }
    }
    let solids: [(&str, &[ShapePreset]); 4] = [
        ("Splines", &[Curve, Tube, Road, Vase, Slab]),
        ("Patches", &[Patch]),
        ("Subdivision surfaces", &[Cube, Cylinder, Torus, Grid]),
        ("Implicit and scanned", &[Blobs, PointCloud]),
    ];
    let flat: [(&str, &[ShapePreset]); 1] = [("Splines", &[Shape2d])];
    for (heading, presets) in if is_2d { &flat[..] } else { &solids } {
        ui.separator();
        ui.weak(*heading);
        for &preset in *presets {
            if ui.button(preset.name()).clicked() {
                let (position, size) = place_in_view(world);
                EditorCommand::add(preset, position, size).apply(world);
                put_pen_down(world);
            }
        }
    }
    show_custom_shapes(world, ui, is_2d);
}

fn show_custom_shapes(world: &mut World, ui: &mut egui::Ui, is_2d: bool) {
    let registry = world.resource::<AppTypeRegistry>().clone();
    let types = world.resource::<ShapeTypes>().0.iter().map(|shape| shape.id);
    for id in types.filter(|&id| !is_built_in(id)).collect::<Vec<TypeId>>() {
        let Some(registration) = registry.read().get(id).cloned() else { continue };
        let Some((default, component)) =
            registration.data::<ReflectDefault>().zip(registration.data::<ReflectComponent>())
        else {
            continue;
        };
        let name = in_words(registration.type_info().type_path_table().short_path());
        ui.separator();
        if ui.button(&name).clicked() {
            tools::finish(world);
            history::begin(world, "Add");
            let transform = Transform::from_translation(place_in_view(world).0);
            let mut entity = world.spawn((Name::new(name), transform));
            component.insert(&mut entity, default.default().as_partial_reflect(), &registry.read());
            let entity = entity.id();
            new_shapes::welcome(world, entity, is_2d);
            history::commit(world);
            put_pen_down(world);
        }
    }
}

fn put_pen_down(world: &mut World) {
    if world.resource::<EditorSettings>().tool == EditorTool::Draw {
        world.resource_mut::<EditorSettings>().tool = EditorTool::Move;
    }
}

fn place_in_view(world: &World) -> (Vec3, f32) {
    let Some(view) = world.resource::<Views>().0.first() else { return (Vec3::ZERO, 1.0) };
    let position = tools::free_ground(world, view);
    (position, view.comfortable_size(position))
}
