//! Aids for judging a shape: wireframe, normals, curvature and continuity.

use bevy::{math::Affine3A, prelude::*};

use super::{
    canvas::{Brush, Canvas},
    palette,
};
use crate::{
    editor::{
        EditorOverlays,
        picking::{Primitives, Shown},
        shape,
    },
    geometry::Continuity,
    shapes::Smoothness,
};

/// More would only paint the shape black, and slowly.
const MOST_WIRE_TRIANGLES: usize = 150_000;
const MOST_NORMALS: usize = 1_200;

pub(super) fn draw(canvas: &mut Canvas, world: &World, shown: &Shown, overlays: EditorOverlays) {
    if let Some(mesh) = shape::mesh(world, shown.entity) {
        if overlays.wireframe {
            draw_wireframe(canvas, mesh, shown.world_from_local);
        }
        if overlays.normals {
            draw_normals(canvas, mesh, shown.world_from_local);
        }
    }
    if let Some(shape) = shape::get(world, shown.entity).filter(|_| overlays.curvature || overlays.continuity) {
        let smoothness = shape.marks();
        if overlays.curvature {
            draw_comb(canvas, &smoothness, shown.world_from_local);
        }
        if overlays.continuity {
            draw_joints(canvas, &smoothness, shown.world_from_local);
        }
    }
}

fn draw_wireframe(canvas: &mut Canvas, mesh: &Mesh, world_from_local: Affine3A) {
    let Some(primitives) = Primitives::of(mesh) else { return };
    let view = canvas.view;
    for triangle in 0..primitives.count().min(MOST_WIRE_TRIANGLES) {
        let corners = primitives.corners(triangle).map(|corner| world_from_local.transform_point3(corner));
        let [a, b, c] = corners.map(|corner| view.lifted(corner, 2.0 * view.pixel_size(corner)));
        canvas.path(Brush::Line, [a, b, c, a], palette::CAGE.with_alpha(0.55));
    }
}

fn draw_normals(canvas: &mut Canvas, mesh: &Mesh, world_from_local: Affine3A) {
    let attribute = |id| mesh.try_attribute(id).ok()?.as_float3();
    let Some((positions, normals)) = attribute(Mesh::ATTRIBUTE_POSITION).zip(attribute(Mesh::ATTRIBUTE_NORMAL)) else {
        return;
    };
    let normal_matrix = world_from_local.matrix3.inverse().transpose();
    for (&position, &normal) in positions.iter().zip(normals).step_by(positions.len() / MOST_NORMALS + 1) {
        let start = world_from_local.transform_point3(position.into());
        let direction = (normal_matrix * Vec3::from(normal)).normalize_or_zero();
        canvas.line(Brush::Line, [start, start + direction * 14.0 * canvas.view.pixel_size(start)], palette::NORMAL);
    }
}

/// The teeth point away from the centre of curvature, and are scaled so that a typical one is easy to see.
fn draw_comb(canvas: &mut Canvas, smoothness: &Smoothness, world_from_local: Affine3A) {
    let mut curvatures: Vec<f32> = smoothness.curvature.iter().map(|(_, curvature)| curvature.length()).collect();
    curvatures.sort_by(f32::total_cmp);
    let Some(&high) = curvatures.get(curvatures.len() * 9 / 10) else { return };
    let (min, max) =
        smoothness.curvature.iter().fold((Vec3::MAX, Vec3::MIN), |(min, max), (at, _)| (min.min(*at), max.max(*at)));
    let size = min.distance(max);
    let scale = 0.12 * size / high.max(0.1 / size);
    for &(position, curvature) in &smoothness.curvature {
        let tooth = [position, position - (curvature * scale).clamp_length_max(size.max(0.0) / 2.0)];
        let colors = [palette::COMB.with_alpha(0.35), palette::COMB];
        canvas.gradient(Brush::HiddenLine, tooth.map(|end| world_from_local.transform_point3(end)), colors);
    }
}

fn draw_joints(canvas: &mut Canvas, smoothness: &Smoothness, world_from_local: Affine3A) {
    for (points, continuity) in &smoothness.joints {
        let color = continuity_color(*continuity).into();
        let mut points = points.iter().map(|&point| world_from_local.transform_point3(point));
        if points.len() > 1 {
            canvas.path(Brush::MarkLine, points, color);
        } else if let Some(joint) = points.next() {
            canvas.circle(Brush::MarkLine, joint, 9.0 * canvas.handle_scale * canvas.view.pixel_size(joint), color);
        }
    }
}

pub(crate) fn continuity_color(continuity: Continuity) -> Srgba {
    match continuity {
        Continuity::C0 => Srgba::rgb(1.0, 0.2, 0.2),
        Continuity::G1 => Srgba::rgb(1.0, 0.85, 0.1),
        Continuity::C1 => Srgba::rgb(0.3, 0.9, 0.2),
        Continuity::G2 => Srgba::rgb(0.1, 0.9, 0.9),
        Continuity::C2 => Srgba::rgb(0.3, 0.5, 1.0),
    }
}
