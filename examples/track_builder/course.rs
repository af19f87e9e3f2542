//! The track, the land under it, and all that stands along it.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::{
    asset::RenderAssetUsages,
    image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor},
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};
use bevy_freeform::*;

use crate::{common::*, race::Ring};

pub const WIDTH: f32 = 10.0;

/// Each point of the track, with its bank in radians.
const LAYOUT: [([f32; 3], f32); 9] = [
    ([-10.0, 3.0, 48.0], 0.0),
    ([38.0, 4.0, 44.0], -0.12),
    ([62.0, 7.0, 12.0], -0.30),
    ([46.0, 9.0, -30.0], -0.32),
    ([16.0, 7.0, -30.0], -0.05),
    ([-6.0, 4.0, -12.0], 0.22),
    ([-38.0, 5.0, -34.0], -0.10),
    ([-66.0, 8.0, -6.0], -0.34),
    ([-52.0, 5.0, 36.0], -0.22),
];

#[derive(Component)]
pub struct Track;

/// The frames of the track as it is now, by which the car feels the bends.
#[derive(Component)]
pub struct Survey(pub SplineFrames);

pub fn spawn(mut commands: Commands, assets: Res<AssetServer>) {
    let paint = |material: StandardMaterial| MeshMaterial3d(assets.add(material));
    let line =
        Spline::catmull_rom(LAYOUT.map(|(point, _)| point.into())).closed().with_rolls(LAYOUT.map(|(_, bank)| bank));
    let asphalt = StandardMaterial { base_color_texture: Some(assets.add(road_markings())), ..matte(Color::WHITE) };
    let track = commands
        .spawn((
            Name::new("Track"),
            Track,
            line,
            Sweep::road(WIDTH),
            Tessellation::Tolerance(0.02),
            paint(asphalt),
            Editable,
        ))
        .id();

    let hills = PatchSurface::from_height_fn(Vec2::splat(420.0), [12, 12], height);
    commands.spawn((
        Name::new("Hills"),
        hills,
        Tessellation::Steps(6),
        paint(matte(Color::srgb(0.33, 0.56, 0.22))),
        Editable,
    ));
    commands.spawn((
        Spline::circle(90.0),
        Fill::default(),
        Transform::from_xyz(0.0, -1.6, 0.0).with_rotation(Quat::from_rotation_x(-FRAC_PI_2)),
        paint(glazed(SKY)),
    ));

    let pillar = commands
        .spawn((
            lathe(&[[0.0, -22.0], [1.0, -22.0], [0.8, -2.0], [1.8, -0.9], [0.0, -0.9]]),
            paint(matte(IVORY)),
            Visibility::Hidden,
        ))
        .id();
    commands.spawn(Scatter::new(track, pillar).with_spacing(14.0).with_facing(PathFacing::Upright));

    let ring = commands
        .spawn((
            Spline::circle(0.8),
            Sweep::tube(0.14),
            paint(StandardMaterial { emissive: AMBER.to_linear() * 0.5, ..glazed(AMBER) }),
            Ring,
            Visibility::Hidden,
        ))
        .id();
    commands.spawn(
        Scatter::new(track, ring)
            .with_spacing(17.0)
            .with_offset(Vec3::Y * 1.1)
            .with_position_jitter(Vec3::X * 3.2)
            .with_seed(3),
    );

    let crown = lathe(&[[0.0, -3.0], [3.2, -3.0], [1.4, 0.4], [2.4, 0.3], [0.9, 3.2], [1.6, 3.1], [0.0, 6.5]]);
    let trunk = lathe(&[[0.7, -20.0], [0.4, -3.0]]);
    let bark = paint(matte(Color::srgb(0.36, 0.24, 0.15)));
    let tree = commands
        .spawn((crown, paint(matte(Color::srgb(0.10, 0.38, 0.22))), Visibility::Hidden, children![(trunk, bark)]))
        .id();
    let trees =
        Scatter::new(track, tree).with_spacing(11.0).with_facing(PathFacing::Upright).with_offset(Vec3::X * 14.0);
    commands.spawn(trees.with_position_jitter(vec3(4.0, 0.0, 3.0)).with_scale_jitter(0.3));

    let section = assets.add(rail_section());
    for side in [-1.0, 1.0] {
        let rail = Bend::new(track, section.clone())
            .with_fit(BendFit::Repeat)
            .with_offset(Vec2::X * side * (WIDTH / 2.0 - 0.1));
        commands.spawn((rail, Tessellation::Tolerance(0.03), paint(glazed(IVORY))));
    }

    let arch = commands
        .spawn((Spline::arc(WIDTH / 2.0 + 0.6, 0.0, PI), Sweep::tube(0.4), paint(glazed(CORAL)), Visibility::Hidden))
        .id();
    commands.spawn(Scatter::new(track, arch).with_count(1));
}

pub fn measure(mut commands: Commands, track: Single<(Entity, &Spline), (With<Track>, Changed<Spline>)>) {
    let (entity, spline) = *track;
    if let Ok(frames) = spline.frames() {
        commands.entity(entity).insert(Survey(frames));
    }
}

/// A valley with a lake in it.
fn height(place: Vec2) -> f32 {
    let rim = ((place.length() - 80.0) / 110.0).clamp(0.0, 1.0);
    let rolling = ops::sin(place.x / 24.0) * ops::cos(place.y / 21.0 + 1.0);
    let lake = ops::exp(-place.distance_squared(vec2(14.0, 12.0)) / 700.0);
    rim * rim * (34.0 + 20.0 * rolling) + rolling - 6.0 * lake
}

/// A solid of revolution from its outline, as radius and height.
fn lathe(outline: &[[f32; 2]]) -> impl Bundle + use<> {
    (
        Spline::polyline(outline.iter().map(|&[radius, y]| vec3(radius, y, 0.0))),
        Lathe::default(),
        Tessellation::Tolerance(0.04),
    )
}

/// A straight length of rail on one post, for `Bend` to repeat.
fn rail_section() -> Mesh {
    let mut section = Mesh::from(Cuboid::new(0.1, 0.3, 3.0)).translated_by(Vec3::Y * 0.7);
    let post = Mesh::from(Cuboid::new(0.16, 0.8, 0.16)).translated_by(Vec3::Y * 0.4);
    section.merge(&post).expect("both are cuboids");
    section
}

/// Kerbs and a dashed centre line. A road's u runs across it, and its v along it.
fn road_markings() -> Image {
    const SIZE: u32 = 128;
    let texel = |index: u32| {
        let (from_centre, along) = ((index % SIZE) as f32 / SIZE as f32 - 0.5, (index / SIZE) as f32 / SIZE as f32);
        let color = match from_centre.abs() {
            0.43.. if (along * 2.0).fract() < 0.5 => CORAL,
            0.43.. => IVORY,
            ..0.012 if along < 0.45 => IVORY,
            _ => SLATE,
        };
        color.to_srgba().to_u8_array()
    };
    let size = Extent3d { width: SIZE, height: SIZE, depth_or_array_layers: 1 };
    let texels = (0..SIZE * SIZE).flat_map(texel).collect();
    let mut image =
        Image::new(size, TextureDimension::D2, texels, TextureFormat::Rgba8UnormSrgb, RenderAssetUsages::default());
    image.sampler = ImageSampler::Descriptor(ImageSamplerDescriptor {
        address_mode_v: ImageAddressMode::Repeat,
        ..ImageSamplerDescriptor::linear()
    });
    image
}
