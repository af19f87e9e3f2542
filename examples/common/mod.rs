//! What the examples share: a window, a lit stage, an orbiting camera, colours, labels and help.
#![allow(dead_code, reason = "each example uses a part")]

mod capture;
mod orbit;
mod overlay;

use bevy::{light::CascadeShadowConfigBuilder, prelude::*, render::RenderPlugin};
use bevy_egui::{EguiPlugin, EguiPrimaryContextPass};
use bevy_freeform::FreeformPlugin;
pub use orbit::Orbit;
#[allow(unused_imports, reason = "each example uses a part")]
pub use overlay::{Caption, panel};

pub const CORAL: Color = Color::srgb(0.93, 0.40, 0.32);
pub const AMBER: Color = Color::srgb(0.97, 0.70, 0.24);
pub const LEAF: Color = Color::srgb(0.45, 0.70, 0.35);
pub const TEAL: Color = Color::srgb(0.15, 0.66, 0.64);
pub const SKY: Color = Color::srgb(0.30, 0.56, 0.92);
pub const VIOLET: Color = Color::srgb(0.60, 0.44, 0.88);
pub const IVORY: Color = Color::srgb(0.92, 0.89, 0.82);
pub const SLATE: Color = Color::srgb(0.20, 0.22, 0.26);
pub const PALETTE: [Color; 6] = [CORAL, AMBER, LEAF, TEAL, SKY, VIOLET];
const FOG: Color = Color::srgb(0.42, 0.47, 0.55);
/// The fog as it looks after tone mapping, so that the floor fades into it.
const BACKDROP: Color = Color::srgb_u8(104, 116, 134);

/// Bevy, egui and `FreeformPlugin` in a window with this title. `help` is shown along its bottom.
pub fn app(title: &str, help: &'static str) -> App {
    let window = Window { title: format!("bevy_freeform: {title}"), resolution: (1100, 680).into(), ..default() };
    // The scene then appears whole, and not a material at a time.
    let renderer = RenderPlugin { synchronous_pipeline_compilation: true, ..default() };
    let mut app = App::new();
    app.add_plugins((
        DefaultPlugins.set(WindowPlugin { primary_window: Some(window), ..default() }).set(renderer),
        EguiPlugin::default(),
        FreeformPlugin,
        capture::plugin,
    ))
    .insert_resource(ClearColor(BACKDROP))
    .insert_resource(GlobalAmbientLight { brightness: 350.0, ..default() })
    .insert_resource(overlay::Help(help))
    .add_systems(Update, (orbit::steer, orbit::place).chain())
    .add_systems(EguiPrimaryContextPass, (overlay::show_captions, overlay::show_help));
    app
}

/// A camera at `eye` that orbits `focus`, lights, and a floor at y = 0.
pub fn stage(eye: Vec3, focus: Vec3) -> impl Plugin {
    move |app: &mut App| {
        let distance = eye.distance(focus);
        app.add_plugins(lights(4.0 * distance));
        let world = app.world_mut();
        let falloff = FogFalloff::Linear { start: 1.5 * distance, end: 5.0 * distance };
        world.spawn((Camera3d::default(), Orbit::new(eye, focus), DistanceFog { color: FOG, falloff, ..default() }));
        let floor = world.add_asset(Circle::new(40.0 * distance));
        let paint = world.add_asset(StandardMaterial { reflectance: 0.1, ..matte(Color::srgb(0.36, 0.39, 0.44)) });
        world.spawn((
            Floor,
            Mesh3d(floor),
            MeshMaterial3d::<StandardMaterial>(paint),
            Transform::default().looking_to(Dir3::NEG_Y, Dir3::Z),
        ));
    }
}

#[derive(Component)]
pub struct Floor;

/// A warm sun, with shadows up to `reach` from the camera, and a cool light from behind.
pub fn lights(reach: f32) -> impl Plugin {
    move |app: &mut App| {
        let from = |x: f32, y: f32, z: f32| Transform::from_xyz(x, y, z).looking_at(Vec3::ZERO, Vec3::Y);
        app.world_mut().spawn((
            DirectionalLight {
                color: Color::srgb(1.0, 0.96, 0.9),
                illuminance: 5500.0,
                shadow_maps_enabled: true,
                ..default()
            },
            CascadeShadowConfigBuilder { num_cascades: 1, maximum_distance: reach / 2.0, ..default() }.build(),
            from(-3.0, 7.0, 4.5),
        ));
        app.world_mut().spawn((
            DirectionalLight { color: Color::srgb(0.75, 0.85, 1.0), illuminance: 1600.0, ..default() },
            from(5.0, 2.0, -3.0),
        ));
    }
}

/// A glazed material that shows both sides of an open surface.
pub fn glazed(color: Color) -> StandardMaterial {
    StandardMaterial { perceptual_roughness: 0.38, ..matte(color) }
}

pub fn matte(color: Color) -> StandardMaterial {
    StandardMaterial { base_color: color, perceptual_roughness: 0.9, double_sided: true, cull_mode: None, ..default() }
}
