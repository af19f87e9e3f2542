//! A headless app, and measurements of the meshes that it builds.

use std::{collections::HashMap, num::NonZeroUsize, time::Duration};

use bevy::{
    camera::{CameraProjection, RenderTargetInfo},
    ecs::{component::Mutable, schedule::SingleThreadedExecutor},
    mesh::{MeshPlugin, VertexAttributeValues},
    prelude::*,
    time::TimeUpdateStrategy,
};
use bevy_freeform::*;

/// How far the clock moves in each update.
pub const FRAME: Duration = Duration::from_millis(20);

/// An app with no window, in which every build finishes in its frame.
pub fn app() -> App {
    app_with_assets(AssetPlugin::default())
}

pub fn app_with_assets(mut assets: AssetPlugin) -> App {
    assets.watch_for_changes_override.get_or_insert(false);
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, assets, MeshPlugin, TransformPlugin, FreeformPlugin))
        .insert_resource(TimeUpdateStrategy::ManualDuration(FRAME));
    settings(&mut app).background_above = None;
    app
}

/// An app whose work stays on this thread, where its allocations and log can be counted.
///
/// It does not propagate transforms, which Bevy always does on other threads.
pub fn single_threaded_app(plugins: impl FnOnce(&mut App)) -> App {
    let mut app = App::new();
    let assets = AssetPlugin { watch_for_changes_override: Some(false), ..default() };
    plugins(app.add_plugins((MinimalPlugins, assets, MeshPlugin, FreeformPlugin)));
    app.insert_resource(TimeUpdateStrategy::ManualDuration(FRAME));
    settings(&mut app).background_above = None;
    settings(&mut app).max_threads = Some(NonZeroUsize::MIN);
    for (_, schedule) in app.world_mut().resource_mut::<Schedules>().iter_mut() {
        schedule.set_executor(SingleThreadedExecutor::new());
    }
    app
}

pub fn mesh_count(app: &App) -> usize {
    app.world().resource::<Assets<Mesh>>().len()
}

pub fn settings(app: &mut App) -> Mut<'_, FreeformSettings> {
    app.world_mut().resource_mut()
}

/// Spawns the bundle and runs one frame.
pub fn spawn(app: &mut App, bundle: impl Bundle) -> Entity {
    let entity = app.world_mut().spawn(bundle).id();
    app.update();
    entity
}

/// Changes a component and runs one frame.
pub fn edit<C: Component<Mutability = Mutable>>(app: &mut App, entity: Entity, change: impl FnOnce(&mut C)) {
    change(&mut app.world_mut().get_mut::<C>(entity).unwrap());
    app.update();
}

/// Runs frames until `done`, for work on other threads.
#[track_caller]
pub fn update_until(app: &mut App, mut done: impl FnMut(&mut World) -> bool) {
    for _ in 0..60_000 {
        app.update();
        if done(app.world_mut()) {
            return;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    panic!("the state that was waited for never came");
}

/// A camera with the fields that the renderer would fill in.
pub fn camera(size: UVec2, scale_factor: f32, mut projection: impl CameraProjection) -> Camera {
    let mut camera = Camera::default();
    let logical = size.as_vec2() / scale_factor;
    projection.update(logical.x, logical.y);
    camera.computed.target_info = Some(RenderTargetInfo { physical_size: size, scale_factor });
    camera.computed.clip_from_view = projection.get_clip_from_view();
    camera
}

#[track_caller]
pub fn mesh(app: &App, entity: Entity) -> &Mesh {
    let found = app.world().entity(entity);
    let handle = found.get::<Mesh3d>().map(|mesh| &mesh.0).or(found.get::<Mesh2d>().map(|mesh| &mesh.0));
    let Some(handle) = handle else { panic!("no mesh; the error is {:?}", found.get::<ShapeError>()) };
    app.world().resource::<Assets<Mesh>>().get(handle).unwrap()
}

/// The mesh that a new app builds for the bundle.
#[track_caller]
pub fn fresh_mesh(bundle: impl Bundle) -> Mesh {
    let mut app = app();
    let entity = spawn(&mut app, bundle);
    mesh(&app, entity).clone()
}

/// The text of the entity's `ShapeError`.
pub fn error(app: &App, entity: Entity) -> Option<String> {
    app.world().get::<ShapeError>(entity).map(ToString::to_string)
}

pub fn stats(app: &App, entity: Entity) -> MeshStats {
    *app.world().get::<MeshStats>(entity).unwrap()
}

pub fn positions(mesh: &Mesh) -> Vec<Vec3> {
    mesh.attribute(Mesh::ATTRIBUTE_POSITION).unwrap().as_float3().unwrap().iter().copied().map(Vec3::from).collect()
}

pub fn normals(mesh: &Mesh) -> Vec<Vec3> {
    mesh.attribute(Mesh::ATTRIBUTE_NORMAL).unwrap().as_float3().unwrap().iter().copied().map(Vec3::from).collect()
}

pub fn uvs(mesh: &Mesh) -> Vec<Vec2> {
    let Some(VertexAttributeValues::Float32x2(uvs)) = mesh.attribute(Mesh::ATTRIBUTE_UV_0) else { panic!("no UVs") };
    uvs.iter().copied().map(Vec2::from).collect()
}

pub fn triangles(mesh: &Mesh) -> Vec<[Vec3; 3]> {
    mesh.triangles().unwrap().map(|triangle| triangle.vertices).collect()
}

pub fn area(mesh: &Mesh) -> f32 {
    mesh.triangles().unwrap().map(|triangle| f64::from(triangle.area())).sum::<f64>() as f32
}

/// Positive if the triangles face outward.
pub fn volume(mesh: &Mesh) -> f32 {
    triangles(mesh).iter().map(|[a, b, c]| f64::from(a.dot(b.cross(*c))) / 6.0).sum::<f64>() as f32
}

/// How many edges lack an opposite one, once vertices at the very same position are one.
pub fn open_edges(mesh: &Mesh) -> usize {
    let mut balance = HashMap::new();
    for triangle in triangles(mesh) {
        let [a, b, c] = triangle.map(|corner| (corner + 0.0).to_array().map(f32::to_bits));
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balance.entry((from.min(to), from.max(to))).or_insert(0) += from.cmp(&to) as i32;
        }
    }
    balance.values().filter(|&&balance| balance != 0).count()
}

/// What every mesh of the plugin's promises.
#[track_caller]
pub fn assert_well_formed(mesh: &Mesh) {
    let count = mesh.count_vertices();
    assert!(mesh.attributes().all(|(_, values)| values.len() == count));
    assert!(mesh.indices().unwrap().iter().all(|index| index < count));
    assert!(positions(mesh).iter().all(|position| position.is_finite()));
    assert!(normals(mesh).iter().all(|normal| (normal.length() - 1.0).abs() < 1e-3));
    assert!(uvs(mesh).iter().all(|uv| uv.is_finite()));
}
