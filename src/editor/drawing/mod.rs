//! Draws handles, cages and overlays for each camera, into retained gizmos.

mod cage;
mod canvas;
mod layers;
mod overlays;
mod palette;
mod tools;

use std::ops::Range;

use bevy::{
    asset::AssetEventSystems,
    camera::{CameraUpdateSystems, visibility::RenderLayers},
    ecs::change_detection::Tick,
    math::Affine3A,
    prelude::*,
};
use canvas::{Brush, Canvas};
#[cfg(feature = "inspector")]
pub(crate) use overlays::continuity_color;

use super::{
    EditorSelection, EditorSettings, EditorSystems, is_editing, is_or_was_editing,
    picking::{self, Shown},
    view::{self, View, Views},
};
use crate::meshing::MeshStats;

pub(super) fn plugin(app: &mut App) {
    let systems = (view::find_views, draw.run_if(resource_exists::<Assets<GizmoAsset>>)).chain();
    app.init_resource::<Sheets>()
        .init_resource::<layers::Lent>()
        .configure_sets(PostUpdate, EditorSystems::Draw.after(CameraUpdateSystems).before(AssetEventSystems))
        .add_systems(PostUpdate, systems.in_set(EditorSystems::Draw).run_if(is_or_was_editing))
        .add_systems(Last, layers::lend.run_if(is_editing))
        .add_systems(First, layers::take_back.run_if(layers::is_any_lent));
}

/// One for each view that has anything to show, in the views' order.
#[derive(Resource, Default)]
struct Sheets(Vec<Sheet>);

impl Sheets {
    fn cameras(&self) -> impl Iterator<Item = (usize, Entity)> {
        self.0.iter().map(|sheet| sheet.camera).enumerate()
    }
}

struct Sheet {
    camera: Entity,
    /// One for each brush.
    gizmos: Vec<(Entity, Handle<GizmoAsset>)>,
    drawn: Option<Subject>,
}

/// All that the drawing of the shapes depends on.
#[derive(PartialEq)]
struct Subject {
    view: View,
    shapes: Vec<(Entity, Tick, Option<Tick>, Affine3A)>,
    selection: EditorSelection,
    settings: EditorSettings,
}

fn draw(world: &mut World) {
    let mut sheets = std::mem::take(&mut world.resource_mut::<Sheets>().0);
    let is_enabled = world.resource::<EditorSettings>().enabled;
    let (views, shapes) =
        if is_enabled { (world.resource::<Views>().0.clone(), picking::shown(world)) } else { default() };

    // All go or stay together, because gizmos are drawn in the order in which they were spawned.
    let is_intact = |sheet: &Sheet| sheet.gizmos.iter().all(|(entity, _)| world.get_entity(*entity).is_ok());
    if !sheets.iter().map(|sheet| sheet.camera).eq(views.iter().map(|view| view.camera))
        || !sheets.iter().all(is_intact)
    {
        for (entity, _) in sheets.drain(..).flat_map(|sheet| sheet.gizmos) {
            world.try_despawn(entity).ok();
        }
        sheets.extend(views.iter().enumerate().map(|(place, view)| Sheet::spawn(world, view.camera, place)));
    }
    for (sheet, view) in sheets.iter_mut().zip(&views) {
        let visible: Vec<&Shown> = shapes.iter().filter(|shown| view.shows(world, shown.entity)).collect();
        sheet.draw(world, view, &visible);
    }
    world.resource_mut::<Sheets>().0 = sheets;
}

impl Sheet {
    fn spawn(world: &mut World, camera: Entity, place: usize) -> Self {
        world.entity_mut(camera).insert_if_new(RenderLayers::default());
        let gizmos = Brush::ALL.map(|brush| {
            let handle = world.add_asset(GizmoAsset::default());
            let gizmo = Gizmo { handle: handle.clone(), depth_bias: brush.depth_bias(), ..default() };
            (world.spawn((gizmo, layers::layer(place))).id(), handle)
        });
        Self { camera, gizmos: gizmos.into(), drawn: None }
    }

    fn draw(&mut self, world: &mut World, view: &View, shapes: &[&Shown]) {
        let (settings, selection) = (world.resource::<EditorSettings>(), world.resource::<EditorSelection>());
        let describe = |shown: &&Shown| {
            let meshed = world.entity(shown.entity).get_change_ticks::<MeshStats>().map(|ticks| ticks.changed);
            (shown.entity, shown.handles.changed, meshed, shown.world_from_local)
        };
        let subject = Some(Subject {
            view: view.clone(),
            shapes: shapes.iter().map(describe).collect(),
            selection: selection.clone(),
            settings: settings.clone(),
        });

        let mut canvas = Canvas::new(view, settings.handle_scale());
        tools::draw(&mut canvas, world, shapes);
        if subject != self.drawn {
            for shown in shapes {
                if selection.contains(shown.entity) {
                    overlays::draw(&mut canvas, world, shown, settings.overlays);
                }
                cage::draw(&mut canvas, shown, selection.parts(shown.entity), settings);
                if selection.contains(shown.entity) && shown.handles.cage.edges.is_empty() && !selection.has_points() {
                    cage::draw_brackets(&mut canvas, world, shown.entity, Brush::MarkLine, palette::SELECTED);
                }
            }
            self.drawn = subject;
            self.show(world, &mut canvas, Brush::FOR_SHAPES);
        }
        self.show(world, &mut canvas, Brush::FOR_TOOLS);
    }

    /// Hands some brushes' strokes to their gizmos. Those that have not changed are not touched.
    fn show(&self, world: &mut World, canvas: &mut Canvas, brushes: Range<usize>) {
        for index in brushes {
            let (entity, handle) = &self.gizmos[index];
            let width = Brush::ALL[index].width(canvas.handle_scale) * canvas.view.scale_factor;
            if let Some(mut gizmo) = world.get_mut::<Gizmo>(*entity).filter(|gizmo| gizmo.line_config.width != width) {
                gizmo.line_config.width = width;
            }
            let strokes = std::mem::take(&mut canvas.strokes[index]);
            let is_stale =
                |asset: &GizmoAsset| asset.list_positions != strokes.positions || asset.list_colors != strokes.colors;
            let mut assets = world.resource_mut::<Assets<GizmoAsset>>();
            if assets.get(handle).is_some_and(is_stale)
                && let Some(mut asset) = assets.get_mut(handle)
            {
                asset.list_positions = strokes.positions;
                asset.list_colors = strokes.colors;
            }
        }
    }
}
