//! The cameras through which the user sees the shapes.

use bevy::{
    camera::{NormalizedRenderTarget, RenderTarget, visibility::RenderLayers},
    math::Affine3A,
    picking::pointer::{Location, PointerLocation},
    prelude::*,
    window::PrimaryWindow,
};

use super::{Editable, shape};

/// The active cameras that show an editable shape, or else all of them. The topmost comes first.
#[derive(Resource, Default)]
pub(crate) struct Views(pub(crate) Vec<View>);

impl Views {
    pub(super) fn of_camera(&self, camera: Entity) -> Option<&View> {
        self.0.iter().find(|view| view.camera == camera)
    }

    /// The topmost view at a place, and those that it is laid exactly over.
    pub(super) fn at<'a>(&'a self, location: &'a Location) -> impl Iterator<Item = &'a View> {
        let contains = |view: &&View| view.target == location.target && view.rect.contains(location.position);
        let top = self.0.iter().find(contains).map(|view| view.rect);
        self.0.iter().filter(contains).filter(move |view| Some(view.rect) == top)
    }
}

pub(super) fn find_views(
    cameras: Query<(Entity, &Camera, &RenderTarget, &GlobalTransform, Option<&RenderLayers>, Has<Camera2d>)>,
    shapes: Query<(Option<&RenderLayers>, Has<Mesh2d>), With<Editable>>,
    pointers: Query<&PointerLocation>,
    primary_window: Query<Entity, With<PrimaryWindow>>,
    clear_color: Option<Res<ClearColor>>,
    mut views: ResMut<Views>,
) {
    let has_3d_camera = cameras.iter().any(|(_, camera, .., is_2d)| camera.is_active && !is_2d);
    let is_pointed_at = |target: &NormalizedRenderTarget| {
        pointers.iter().filter_map(PointerLocation::location).any(|location| location.target == *target)
    };
    let views = &mut views.0;
    views.clear();
    views.extend(cameras.iter().filter_map(|(entity, camera, target, transform, layers, is_2d)| {
        let target = target.normalize(primary_window.single().ok())?;
        // Mirrors and minimaps are drawn to images, and get no handles.
        let is_used = matches!(target, NormalizedRenderTarget::Window(_)) || is_pointed_at(&target);
        let rect = camera.logical_viewport_rect().filter(|rect| camera.is_active && is_used && !rect.is_empty())?;
        let background = match camera.clear_color {
            ClearColorConfig::Custom(color) => Some(color),
            _ => clear_color.as_ref().map(|color| color.0),
        };
        Some(View {
            camera: entity,
            order: camera.order,
            target,
            rect,
            scale_factor: camera.target_scaling_factor()?,
            layers: layers.cloned().unwrap_or_default(),
            is_2d,
            has_dark_background: background.is_some_and(|color| color.luminance() < 0.08),
            shows_3d: !is_2d || !has_3d_camera,
            world_from_view: transform.affine(),
            clip_from_view: camera.clip_from_view(),
            screen_from_world: screen_from_clip(rect) * camera.clip_from_view() * transform.affine().inverse(),
        })
    }));
    let shows_a_shape = |view: &View| shapes.iter().any(|(layers, is_2d)| view.admits(layers, is_2d));
    if views.iter().any(shows_a_shape) {
        views.retain(shows_a_shape);
    } else if has_3d_camera {
        views.retain(|view| !view.is_2d);
    }
    views.sort_by_key(|view| (std::cmp::Reverse(view.order), view.camera));
}

/// Leaves depth and `w` alone, and makes `x / w` and `y / w` logical pixels.
fn screen_from_clip(rect: Rect) -> Mat4 {
    Mat4::from_translation(rect.center().extend(0.0))
        * Mat4::from_scale((rect.half_size() * vec2(1.0, -1.0)).extend(1.0))
}

/// One camera's picture. Positions on the screen are logical pixels from the corner of the window.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct View {
    pub(super) camera: Entity,
    pub(super) order: isize,
    target: NormalizedRenderTarget,
    pub(crate) rect: Rect,
    pub(super) scale_factor: f32,
    pub(super) layers: RenderLayers,
    pub(crate) is_2d: bool,
    pub(super) has_dark_background: bool,
    shows_3d: bool,
    world_from_view: Affine3A,
    clip_from_view: Mat4,
    pub(super) screen_from_world: Mat4,
}

impl View {
    /// Whether an entity is visible, and drawn by this camera.
    pub(super) fn shows(&self, world: &World, entity: Entity) -> bool {
        let mut visibilities = shape::lineage(world, entity).filter_map(|entity| world.get::<Visibility>(entity));
        self.admits(world.get(entity), world.get::<Mesh2d>(entity).is_some())
            && visibilities.find(|&&visibility| visibility != Visibility::Inherited) != Some(&Visibility::Hidden)
    }

    fn admits(&self, layers: Option<&RenderLayers>, is_2d: bool) -> bool {
        self.layers.intersects(layers.unwrap_or_default()) && if is_2d { self.is_2d } else { self.shows_3d }
    }

    /// Where a point is on the screen, unless it is behind the camera.
    pub(super) fn project(&self, point: Vec3) -> Option<Vec2> {
        let screen = self.screen_from_world * point.extend(1.0);
        (screen.w > 0.0 && screen.z <= screen.w && screen.is_finite()).then(|| screen.xy() / screen.w)
    }

    /// The ray from the near plane through a place on the screen.
    pub(super) fn ray(&self, position: Vec2) -> Ray3d {
        let clip = (position - self.rect.center()) / self.rect.half_size() * vec2(1.0, -1.0);
        let view_from_clip = self.clip_from_view.inverse();
        let [near, further] = [1.0, 0.5].map(|depth| view_from_clip.project_point3(clip.extend(depth)));
        let direction = Dir3::new(self.world_from_view.transform_vector3(further - near)).unwrap_or(Dir3::NEG_Z);
        Ray3d::new(self.world_from_view.transform_point3(near), direction)
    }

    /// Where the ray through a place on the screen meets a plane.
    pub(super) fn on_plane(&self, position: Vec2, origin: Vec3, normal: Vec3) -> Option<Vec3> {
        let ray = self.ray(position);
        let distance = (origin - ray.origin).dot(normal) / ray.direction.dot(normal);
        let is_steep = ray.direction.dot(normal).abs() > 0.005;
        (is_steep && distance.is_finite() && (distance >= 0.0 || self.is_orthographic()))
            .then(|| ray.get_point(distance))
    }

    /// The point at a place on the screen that is as deep in the picture as `beside`.
    pub(super) fn unproject(&self, position: Vec2, beside: Vec3) -> Vec3 {
        self.on_plane(position, beside, self.back()).unwrap_or(beside)
    }

    pub(super) fn right(&self) -> Vec3 {
        self.world_from_view.x_axis.normalize_or_zero().into()
    }

    pub(super) fn up(&self) -> Vec3 {
        self.world_from_view.y_axis.normalize_or_zero().into()
    }

    pub(super) fn back(&self) -> Vec3 {
        self.world_from_view.z_axis.normalize_or_zero().into()
    }

    fn is_orthographic(&self) -> bool {
        self.clip_from_view.w_axis.w == 1.0
    }

    pub(super) fn toward_eye(&self, point: Vec3) -> Vec3 {
        let eye = Vec3::from(self.world_from_view.translation);
        if self.is_orthographic() { self.back() } else { (eye - point).normalize_or_zero() }
    }

    /// How far a point is in front of the camera.
    pub(super) fn depth(&self, point: Vec3) -> f32 {
        (Vec3::from(self.world_from_view.translation) - point).dot(self.back())
    }

    /// A point brought nearer by up to `distance`, at the same place on the screen.
    pub(super) fn lifted(&self, point: Vec3, distance: f32) -> Vec3 {
        point + self.toward_eye(point) * distance.min(self.depth(point).max(0.0) / 2.0)
    }

    /// The length in the world of one logical pixel at a point.
    pub(super) fn pixel_size(&self, point: Vec3) -> f32 {
        let w = self.screen_from_world.row(3).dot(point.extend(1.0));
        (w * self.world_from_view.y_axis.length() / (self.clip_from_view.y_axis.y * self.rect.half_size().y)).abs()
    }

    /// The point of a segment that is nearest on the screen to `position`, and how many pixels away.
    pub(super) fn nearest_on_segment(&self, ends: [Vec3; 2], position: Vec2) -> Option<(Vec3, f32)> {
        let [mut start, mut end] = ends;
        let screen = |point: Vec3| self.screen_from_world * point.extend(1.0);
        let [start_ahead, end_ahead] = ends.map(|point| screen(point).w - screen(point).z);
        let on_near_plane = || ends[0].lerp(ends[1], start_ahead / (start_ahead - end_ahead));
        match (start_ahead >= 0.0, end_ahead >= 0.0) {
            (true, true) => {}
            (true, false) => end = on_near_plane(),
            (false, true) => start = on_near_plane(),
            (false, false) => return None,
        }
        let [from, to] = [start, end].map(screen);
        let (origin, along) = (from.xy() / from.w, to.xy() / to.w - from.xy() / from.w);
        let share = ((position - origin).dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0);
        let distance = position.distance(origin + along * share);
        // Perspective crowds the far part of the segment into fewer pixels.
        let share_in_world = share * from.w / (share * from.w + (1.0 - share) * to.w);
        distance.is_finite().then(|| (start.lerp(end, share_in_world), distance))
    }

    /// A round size, 1, 2 or 5 times a power of ten, for a new shape at a point to be easy to see.
    pub(crate) fn comfortable_size(&self, point: Vec3) -> f32 {
        let size = (self.pixel_size(point) * self.rect.height() / 3.0).clamp(1e-6, 1e9);
        let power = ops::powf(10.0, ops::log10(size).floor());
        [5.0, 2.0, 1.0].into_iter().map(|digit| digit * power).find(|&round| round <= size).unwrap_or(1.0)
    }
}
