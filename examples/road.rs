//! A banked road with markings, guard rails, lamps, trees and traffic, all along one editable spline.

mod common;

use std::f32::consts::PI;

use bevy::{
    asset::RenderAssetUsages,
    image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor},
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};
use bevy_freeform::*;
use common::*;

const WIDTH: f32 = 6.0;

fn main() {
    app("road", "Click the road, then drag its points: everything along it follows")
        .add_plugins((FreeformEditorPlugin, stage(vec3(6.0, 38.0, 54.0), vec3(0.0, -2.0, 3.0))))
        .add_systems(Startup, (spawn_road, (spawn_rails, spawn_lamps, spawn_trees, spawn_traffic)).chain())
        .run();
}

#[derive(Component)]
struct Road;

fn spawn_road(
    mut commands: Commands,
    mut images: ResMut<Assets<Image>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let points = [
        vec3(-28.0, 1.4, 2.0),
        vec3(-18.0, 1.0, 17.0),
        vec3(0.0, 0.6, 9.0),
        vec3(19.0, 1.0, 18.0),
        vec3(29.0, 1.4, 0.0),
        vec3(16.0, 1.0, -17.0),
        vec3(-12.0, 1.0, -17.0),
    ];
    let banking = [-0.25, -0.2, 0.08, -0.2, -0.25, -0.1, -0.1];
    let asphalt = StandardMaterial { base_color_texture: Some(images.add(markings())), ..matte(Color::WHITE) };
    commands.spawn((
        Road,
        Spline::catmull_rom(points).closed().with_rolls(banking),
        Sweep::road(WIDTH),
        MeshMaterial3d(materials.add(asphalt)),
        Editable,
    ));
}

/// One repeat of the road's surface: u runs across it, and v along.
fn markings() -> Image {
    const SIZE: u32 = 64;
    let texel = |index: u32| match (index % SIZE, index / SIZE) {
        (3 | 4 | 59 | 60, _) | (31 | 32, 0..30) => [225, 222, 210, 255],
        _ => [52, 54, 60, 255],
    };
    let size = Extent3d { width: SIZE, height: SIZE, depth_or_array_layers: 1 };
    let texels = (0..SIZE * SIZE).flat_map(texel).collect();
    let mut image =
        Image::new(size, TextureDimension::D2, texels, TextureFormat::Rgba8UnormSrgb, RenderAssetUsages::default());
    let repeating =
        ImageSamplerDescriptor { address_mode_v: ImageAddressMode::Repeat, ..ImageSamplerDescriptor::linear() };
    image.sampler = ImageSampler::Descriptor(repeating);
    image
}

fn spawn_rails(
    mut commands: Commands,
    road: Single<Entity, With<Road>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) -> Result {
    let mut section = Mesh::from(Cuboid::new(0.12, 0.3, 2.5)).translated_by(Vec3::Y * 0.7);
    section.merge(&Mesh::from(Cuboid::new(0.16, 0.7, 0.16)).translated_by(Vec3::Y * 0.3))?;
    let (section, steel) = (meshes.add(section), materials.add(glazed(IVORY)));
    for side in [-1.0, 1.0] {
        let rail = Bend::new(*road, section.clone()).with_fit(BendFit::Repeat);
        commands.spawn((rail.with_offset(Vec2::X * side * WIDTH / 2.0), MeshMaterial3d(steel.clone())));
    }
    Ok(())
}

fn spawn_lamps(
    mut commands: Commands,
    road: Single<Entity, With<Road>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let mast = [vec3(0.0, -2.0, 0.0), vec3(0.0, 5.0, 0.0), vec3(0.0, 5.0, 0.0), vec3(-2.0, 5.0, 0.0)];
    let paint = MeshMaterial3d(materials.add(glazed(AMBER)));
    let lamp = commands.spawn((Spline::bezier(mast), Sweep::tube(0.12), paint, Visibility::Hidden)).id();
    let lamps = Scatter::new(*road, lamp).with_spacing(16.0).with_offset(Vec3::X * (WIDTH / 2.0 + 0.6));
    commands.spawn(lamps.with_facing(PathFacing::Upright));
}

fn spawn_trees(
    mut commands: Commands,
    road: Single<Entity, With<Road>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let crown = (Mesh3d(meshes.add(Cone::new(1.3, 3.6))), MeshMaterial3d(materials.add(matte(LEAF))));
    let bark = materials.add(matte(Color::srgb(0.4, 0.28, 0.2)));
    let trunk = (Mesh3d(meshes.add(Cylinder::new(0.22, 5.0))), MeshMaterial3d(bark));
    let parts = children![(crown, Transform::from_xyz(0.0, 2.2, 0.0)), (trunk, Transform::from_xyz(0.0, -1.5, 0.0))];
    let tree = commands.spawn((Transform::IDENTITY, Visibility::Hidden, parts)).id();
    commands.spawn(
        Scatter::new(*road, tree)
            .with_count(26)
            .with_facing(PathFacing::Upright)
            .with_offset(Vec3::NEG_X * (WIDTH + 1.0))
            .with_position_jitter(vec3(1.5, 0.0, 2.0))
            .with_rotation_jitter(vec3(0.06, PI, 0.06))
            .with_scale_jitter(0.25),
    );
}

fn spawn_traffic(
    mut commands: Commands,
    road: Single<Entity, With<Road>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let (body, cabin) = (meshes.add(Cuboid::new(1.5, 0.6, 3.2)), meshes.add(Cuboid::new(1.3, 0.5, 1.5)));
    let glass = materials.add(glazed(SLATE));
    for (index, color) in PALETTE.into_iter().enumerate() {
        let (lane, speed) = if index % 2 == 0 { (1.0, 9.0) } else { (-1.0, 12.0) };
        let drive = FollowPath::new(*road).with_speed(speed).with_offset(vec3(lane * WIDTH / 4.5, 0.4, 0.0));
        commands.spawn((
            drive.with_progress(index as f64 / PALETTE.len() as f64),
            Mesh3d(body.clone()),
            MeshMaterial3d(materials.add(glazed(color))),
            children![(Mesh3d(cabin.clone()), MeshMaterial3d(glass.clone()), Transform::from_xyz(0.0, 0.55, 0.3))],
        ));
    }
}
