//! The quadrics, and solids that are combined from them.

mod common;

use bevy::{math::bounding::Aabb3d, prelude::*};
use bevy_freeform::*;
use common::*;

const SPACING: f32 = 3.3;

fn main() {
    app("quadrics", "Click a shape, then drag its centre or a size")
        .add_plugins((FreeformEditorPlugin, stage(vec3(0.0, 12.0, 14.0), vec3(0.0, 0.6, 1.0))))
        .add_systems(Startup, spawn_shapes)
        .run();
}

fn spawn_shapes(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) {
    let rows = [endless(), closed_and_general(), combined()];
    for (row, shapes) in rows.into_iter().enumerate() {
        for (column, (name, surface)) in shapes.into_iter().enumerate() {
            let place = vec3((column as f32 - 2.0) * SPACING, 1.0, (row as f32 - 1.0) * 1.6 * SPACING);
            let material = materials.add(glazed(PALETTE[(2 * row + column) % PALETTE.len()]));
            commands.spawn((
                Name::new(name),
                surface,
                MeshMaterial3d(material),
                Transform::from_translation(place),
                Editable,
            ));
            commands.spawn(Caption::at(place.with_y(0.0) + Vec3::Z * 1.25, name));
        }
    }
}

fn clipped(surface: ImplicitSurface) -> ImplicitSurface {
    surface.with_clip(Aabb3d::new(Vec3::ZERO, Vec3::splat(0.95)))
}

fn endless() -> [(&'static str, ImplicitSurface); 5] {
    [
        ("Cylinder", ImplicitSurface::cylinder(0.6)),
        ("One-sheet hyperboloid", ImplicitSurface::one_sheet_hyperboloid(0.4, 0.8)),
        ("Cone", ImplicitSurface::cone(0.8)),
        ("Two-sheet hyperboloid", ImplicitSurface::two_sheet_hyperboloid(0.2, 0.9)),
        ("Paraboloid", ImplicitSurface::paraboloid(0.11).translated_by(Vec3::NEG_Y * 0.85)),
    ]
    .map(|(name, surface)| (name, clipped(surface)))
}

fn closed_and_general() -> [(&'static str, ImplicitSurface); 5] {
    let gyroid = |point: Vec3| (4.5 * point).map(f32::sin).dot((4.5 * point.yzx()).map(f32::cos));
    [
        ("Sphere", ImplicitSurface::sphere(0.85)),
        ("Ellipsoid", ImplicitSurface::ellipsoid(vec3(1.05, 0.55, 0.7))),
        ("Saddle: y = x² − z²", clipped(ImplicitSurface::quadric([-1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0]))),
        ("Torus", ImplicitSurface::torus(0.7, 0.28).rotated_by(Quat::from_rotation_x(0.5))),
        ("A function: the gyroid", clipped(ImplicitSurface::from_fn(gyroid))),
    ]
}

fn combined() -> [(&'static str, ImplicitSurface); 5] {
    let cube = || ImplicitSurface::cuboid(Vec3::splat(1.3)).rotated_by(Quat::from_rotation_y(0.5));
    let ball = || ImplicitSurface::sphere(0.83);
    let knob = || ImplicitSurface::sphere(0.45).translated_by(Vec3::Y * 0.9);
    [
        ("Union", cube().union(knob())),
        ("Blended union", cube().union(knob()).with_blend(0.3)),
        ("Intersection", cube().intersection(ball())),
        ("Difference", cube().difference(ball())),
        ("Blended difference", ball().difference(ImplicitSurface::cylinder(0.35)).with_blend(0.25)),
    ]
    .map(|(name, surface)| (name, surface.translated_by(Vec3::NEG_Y * 0.15)))
}
