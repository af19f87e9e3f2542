//! A flag whose control points are all moved every frame. Nothing else is needed to animate a mesh.

mod common;

use bevy::{
    asset::RenderAssetUsages,
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_freeform::*;
use common::*;

const HELP: &str = "A cubic B-spline of 14 × 8 control points";
const COLUMNS: usize = 14;
const ROWS: usize = 8;
const SIZE: Vec2 = vec2(3.6, 2.2);
const POLE_HEIGHT: f32 = 4.2;

#[derive(Component)]
struct Flag {
    wind: f32,
    phase: f32,
    shows_net: bool,
}

fn main() {
    app("flag", HELP)
        .add_plugins(stage(vec3(2.4, 3.4, 6.8), vec3(1.2, 2.3, 0.0)))
        .add_systems(Startup, spawn)
        .add_systems(Update, (wave, draw_net).chain())
        .add_systems(EguiPrimaryContextPass, show_panel)
        .run();
}

fn spawn(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>, mut images: ResMut<Assets<Image>>) {
    let net = (0..ROWS).map(|row| (0..COLUMNS).map(move |column| at_rest(row * COLUMNS + column).extend(0.0)));
    let cloth = StandardMaterial { base_color_texture: Some(images.add(stripes())), ..matte(Color::WHITE) };
    commands.spawn((
        Flag { wind: 1.0, phase: 0.0, shows_net: false },
        PatchSurface::tensor(net, PatchBasis::open(3), PatchBasis::open(3)),
        Tessellation::Steps(12),
        Transform::from_xyz(0.04, POLE_HEIGHT - SIZE.y - 0.1, 0.0),
        MeshMaterial3d(materials.add(cloth)),
    ));
    for (part, y, color) in [
        (PatchSurface::cone(0.45, 0.4), 0.2, SLATE),
        (PatchSurface::cylinder(0.05, POLE_HEIGHT), POLE_HEIGHT / 2.0, IVORY),
        (PatchSurface::sphere(0.11), POLE_HEIGHT + 0.06, AMBER),
    ] {
        commands.spawn((part, Transform::from_xyz(0.0, y, 0.0), MeshMaterial3d(materials.add(glazed(color)))));
    }
}

fn at_rest(point: usize) -> Vec2 {
    vec2((point % COLUMNS) as f32 / (COLUMNS - 1) as f32, (point / COLUMNS) as f32 / (ROWS - 1) as f32) * SIZE
}

fn wave(flag: Single<(&mut PatchSurface, &mut Flag)>, time: Res<Time>) {
    let (mut surface, mut flag) = flag.into_inner();
    flag.phase += 4.0 * flag.wind * time.delta_secs();
    for (index, point) in surface.points_mut().iter_mut().enumerate() {
        let Vec2 { x, y } = at_rest(index);
        let freedom = (x / SIZE.x).sqrt();
        let billow = 0.4 * (3.2 * x + 1.4 * y - flag.phase).sin() + 0.12 * (5.5 * x - 2.5 * y - 1.7 * flag.phase).sin();
        let droop = 0.07 * x * x / (0.5 + flag.wind * flag.wind);
        *point = vec3(x, y - droop + 0.15 * freedom * billow, freedom * billow);
    }
}

fn draw_net(flag: Single<(&PatchSurface, &Flag, &Transform)>, mut gizmos: Gizmos) {
    let (surface, flag, transform) = *flag;
    if flag.shows_net {
        for edge in surface.cage().edges {
            gizmos.linestrip(edge.map(|point| transform.transform_point(surface.points()[point])), SLATE);
        }
    }
}

fn show_panel(mut contexts: EguiContexts, flag: Single<(&mut Flag, &MeshStats)>) -> Result {
    let (mut flag, stats) = flag.into_inner();
    panel("Flag").show(contexts.ctx_mut()?, |ui| {
        ui.add(egui::Slider::new(&mut flag.wind, 0.2..=3.0).text("Wind"));
        ui.checkbox(&mut flag.shows_net, "Control net");
        ui.label(format!("{} triangles in {:.2?}", stats.triangles, stats.rebuild_time));
    });
    Ok(())
}

/// Bands of colour from top to bottom.
fn stripes() -> Image {
    let texels = [CORAL, AMBER, IVORY, TEAL, SKY].iter().flat_map(|color| [color.to_srgba().to_u8_array(); 64]);
    let data: Vec<u8> = texels.flatten().collect();
    let size = Extent3d { width: 1, height: data.len() as u32 / 4, depth_or_array_layers: 1 };
    Image::new(size, TextureDimension::D2, data, TextureFormat::Rgba8UnormSrgb, RenderAssetUsages::default())
}
