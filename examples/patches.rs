//! Every kind of patch surface. All can be edited.

mod common;

use std::f32::consts::{PI, TAU};

use bevy::{math::Affine3A, prelude::*};
use bevy_freeform::*;
use common::*;

const HELP: &str = "Click a surface, then drag its points";
const COLUMNS: usize = 5;

fn main() {
    app("patches", HELP)
        .add_plugins((stage(vec3(0.0, 11.0, 10.5), vec3(0.0, 0.0, 0.7)), FreeformEditorPlugin))
        .add_systems(Startup, spawn)
        .run();
}

fn spawn(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) -> Result {
    let ripples = |place: Vec2| 0.25 * (7.0 * place.length()).cos() * (-place.length_squared()).exp();
    let surfaces = [
        ("Bilinear", saddle()),
        ("Bézier", PatchSurface::default()),
        ("Triangular Bézier", sail()),
        ("Hermite", chute()),
        ("Two patches kept G1", smooth_pair()?),
        ("Closed NURBS", vase()),
        ("Loft", loft()?),
        ("Height function", PatchSurface::from_height_fn(Vec2::splat(2.2), [14, 14], ripples)),
        ("Möbius strip", PatchSurface::from_fn([16, 1], moebius_strip)),
        ("Klein bottle", PatchSurface::from_fn([24, 12], klein_bottle)),
        ("Trimmed sphere", trimmed_sphere()?),
        ("Ellipsoid", PatchSurface::ellipsoid(vec3(1.1, 0.6, 0.7))),
        ("Cylinder", PatchSurface::cylinder(0.7, 1.2)),
        ("Cone", PatchSurface::cone(0.8, 1.5)),
        ("Torus", PatchSurface::torus(0.75, 0.3)),
    ];
    for (index, (name, surface)) in surfaces.into_iter().enumerate() {
        let place = vec3(((index % COLUMNS) as f32 - 2.0) * 3.1, 0.0, ((index / COLUMNS) as f32 - 1.0) * 3.9);
        let lowest = surface.surface()?.bounds().map_or(0.0, |bounds| bounds.min.y);
        commands.spawn(Caption::at(place + Vec3::Z * 1.45, name));
        commands.spawn((
            Name::new(name),
            surface,
            Editable,
            Transform::from_translation(place.with_y(0.05 - lowest)),
            MeshMaterial3d(materials.add(glazed(PALETTE[index % PALETTE.len()]))),
        ));
    }
    Ok(())
}

fn saddle() -> PatchSurface {
    PatchSurface::bilinear([vec3(-1.0, 0.0, 1.0), vec3(1.0, 0.9, 1.0), vec3(-1.0, 0.9, -1.0), vec3(1.0, 0.0, -1.0)])
}

fn sail() -> PatchSurface {
    let front = [vec3(-1.1, 0.0, 0.9), vec3(0.0, 0.9, 0.7), vec3(1.1, 0.0, 0.9)];
    let middle = [vec3(-0.5, 1.3, 0.0), vec3(0.5, 1.3, 0.0)];
    PatchSurface::triangle([&front[..], &middle, &[vec3(0.0, 0.3, -1.1)]].concat())
}

/// From its corners, and the derivatives there by u and by v.
fn chute() -> PatchSurface {
    let (down, up, back) = (vec3(2.0, -1.5, 0.0), vec3(2.0, 1.5, 0.0), Vec3::NEG_Z * 3.0);
    let coefficients = [
        [vec3(-0.9, 0.0, 1.0), vec3(0.9, 0.0, 1.0), down, up],
        [vec3(-0.9, 1.0, -1.0), vec3(0.9, 1.0, -1.0), down, up],
        [back, back, Vec3::ZERO, Vec3::ZERO],
        [back, back, Vec3::ZERO, Vec3::ZERO],
    ];
    PatchSurface::bicubic(coefficients, Basis::Hermite, Basis::Hermite)
}

fn smooth_pair() -> Result<PatchSurface> {
    let mut pair = PatchSurface::default();
    pair.points_mut().iter_mut().for_each(|point| point.x = (point.x - 1.0) * 0.6);
    pair.join(&pair.clone(), Affine3A::from_translation(Vec3::X * 1.2))?;
    pair.enforce_continuity(pair.surface()?.borders(), Continuity::G1)?;
    Ok(pair)
}

fn vase() -> PatchSurface {
    let ring = |(radius, y): (f32, f32)| {
        (0..6).map(move |sixth| Quat::from_rotation_y(sixth as f32 * TAU / 6.0) * vec3(radius, y, 0.0))
    };
    let rings = [(0.4, 0.0), (1.2, 0.4), (0.9, 1.0), (0.1, 1.3), (0.6, 1.8)].map(ring);
    PatchSurface::tensor(rings, PatchBasis::closed(3), PatchBasis::open(3))
}

fn loft() -> Result<PatchSurface> {
    let line = Spline::polyline([vec3(-1.0, 0.0, 1.0), vec3(1.0, 0.0, 1.0)]);
    let arch = Spline::bezier([vec3(-0.7, 0.0, 0.0), vec3(0.0, 1.6, 0.0), vec3(0.7, 0.0, 0.0)]);
    let wave =
        Spline::catmull_rom((0..6).map(|step| vec3(step as f32 * 0.4 - 1.0, 0.7 + 0.4 * (step % 2) as f32, -1.0)));
    Ok(PatchSurface::loft([&line, &arch, &wave])?)
}

fn moebius_strip(uv: Vec2) -> Vec3 {
    let (turn, across) = (uv.x * TAU, (uv.y - 0.5) * 0.8);
    Quat::from_rotation_y(turn) * (Vec3::X * 0.85 + Quat::from_rotation_z(turn / 2.0) * Vec3::Y * across)
}

/// A tube along a dumbbell curve, whose neck passes through its own side and meets its foot from within.
fn klein_bottle(uv: Vec2) -> Vec3 {
    let (along, round) = (uv.x * PI, uv.y * TAU);
    let (sin, cos) = along.sin_cos();
    let center = vec3(2.0 * sin - 1.1, 0.9 * sin * sin * cos, 0.0);
    let side = vec3(-0.45 * sin * (3.0 * cos * cos - 1.0), cos, 0.0).normalize();
    let radius = 0.26 - 0.2 * (2.0 * along).sin() * (1.0 - 0.4 * sin);
    let point = center + (side * round.sin() + Vec3::Z * round.cos()) * radius;
    Quat::from_rotation_x(-0.6) * point
}

fn trimmed_sphere() -> Result<PatchSurface> {
    let mut sphere = PatchSurface::sphere(0.85);
    for (u, v) in
        (0..4).flat_map(|quarter| [(0.5, 1.45), (0.25, 0.9), (0.75, 0.9)].map(|(u, v)| (u + quarter as f32, v)))
    {
        let size = if v > 1.0 { vec2(0.32, 0.2) } else { Vec2::splat(0.18) };
        let mut ellipse = Spline::ellipse(size);
        ellipse.transform(Affine3A::from_translation(vec3(u, v, 0.0)));
        sphere = sphere.with_trim(TrimLoop::hole([&ellipse.curve()?]));
    }
    Ok(sphere)
}
