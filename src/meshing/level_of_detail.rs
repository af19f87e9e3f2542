//! Turns a [`Tessellation`] into the detail that a mesher works to.

use bevy::{
    camera::{primitives::Aabb, visibility::RenderLayers},
    math::Affine3A,
    prelude::*,
};

use crate::{
    geometry::{Detail, ShapeError, require_positive},
    shapes::Tessellation,
};

/// The finest tolerance, as a share of the shape's size: a camera inside its bounds asks for zero.
const FINEST_SHARE: f32 = 1.0 / 20_000.0;

/// What [`Tessellation::Pixels`] currently means in the shape's own units.
#[derive(Component, Clone, Copy)]
pub(super) struct ScreenTolerance(f32);

pub(super) fn detail_of(entity: EntityRef) -> Result<Detail, ShapeError> {
    match entity.get::<Tessellation>().copied().unwrap_or_default() {
        Tessellation::Automatic => Ok(Detail::Automatic),
        Tessellation::Steps(steps) => {
            require_positive("the number of steps", steps as f32).map(|()| Detail::Steps(steps))
        }
        Tessellation::Tolerance(tolerance) => {
            require_positive("the tolerance", tolerance).map(|()| Detail::Tolerance(tolerance))
        }
        Tessellation::Pixels(pixels) => {
            require_positive("the error in pixels", pixels)?;
            // Until a first mesh has given the shape bounds, its distance is unknown.
            Ok(entity.get::<ScreenTolerance>().map_or(Detail::Automatic, |tolerance| Detail::Tolerance(tolerance.0)))
        }
    }
}

pub(super) fn choose_tolerances(
    mut commands: Commands,
    mut shapes: Query<(Entity, &Tessellation, &Aabb, Option<&RenderLayers>, Option<&mut ScreenTolerance>)>,
    cameras: Query<(Entity, &Camera, Option<&RenderLayers>)>,
    // Transforms may not have been propagated yet in this frame.
    transforms: TransformHelper,
) {
    for (entity, tessellation, aabb, layers, current) in &mut shapes {
        let &Tessellation::Pixels(pixels) = tessellation else { continue };
        let Ok(placement) = transforms.compute_global_transform(entity) else { continue };
        let pixel_sizes = cameras
            .iter()
            .filter(|(_, camera, seen)| {
                camera.is_active && seen.unwrap_or_default().intersects(layers.unwrap_or_default())
            })
            .filter_map(|(eye, camera, _)| {
                let eye = transforms.compute_global_transform(eye).ok()?;
                pixel_size(camera, &eye, distance_to_bounds(eye.translation_vec3a(), aabb, placement.affine()))
            });
        let Some(pixel_size) = pixel_sizes.reduce(f32::min) else { continue };
        let finest = 2.0 * aabb.half_extents.length() * FINEST_SHARE;
        let allowed = (pixels * pixel_size / placement.scale().abs().max_element()).max(finest);
        if !allowed.is_normal() {
            continue;
        }
        // Half of what is allowed leaves room for the distance to halve or double.
        let chosen = ScreenTolerance(allowed / 2.0);
        match current {
            Some(current) if (current.0..4.0 * current.0).contains(&allowed) => {}
            Some(mut current) => *current = chosen,
            None => drop(commands.entity(entity).try_insert(chosen)),
        }
    }
}

fn distance_to_bounds(point: Vec3A, aabb: &Aabb, placement: Affine3A) -> f32 {
    let half_extents = placement.matrix3.abs() * aabb.half_extents;
    ((point - placement.transform_point3a(aabb.center)).abs() - half_extents).max(Vec3A::ZERO).length()
}

/// The least that a pixel covers of the world at this distance from the camera.
fn pixel_size(camera: &Camera, eye: &GlobalTransform, distance: f32) -> Option<f32> {
    let projection = camera.clip_from_view();
    let half_view = Vec2::new(projection.x_axis.x, projection.y_axis.y).abs().recip();
    let at_unit_depth = 2.0 * half_view.y / camera.physical_viewport_size()?.y as f32;
    let is_orthographic = projection.w_axis.w != 0.0;
    if is_orthographic {
        return Some(at_unit_depth * eye.scale().y.abs());
    }
    // In a corner of the view, things look larger by the squared secant of their angle off the axis.
    Some(at_unit_depth * distance / (1.0 + half_view.length_squared()))
}
