//! Hovering among control points, beside Bevy's mesh picking. Both are timed as whole frames.

use bevy::{
    camera::{CameraProjection, RenderTarget, RenderTargetInfo, primitives::MeshAabb, visibility::SetViewVisibility},
    picking::{
        InteractionPlugin, PickingPlugin,
        hover::HoverMap,
        pointer::{Location, PointerId, PointerLocation},
    },
    prelude::*,
    window::PrimaryWindow,
};
use bevy_freeform::*;

use crate::harness::{self, Table};

const WINDOW: UVec2 = uvec2(1920, 1080);
const SIZE: Vec2 = Vec2::splat(10.0);

pub fn run(table: &mut Table) {
    let mut ours = Scene::new(FreeformEditorPlugin);
    // 317 × 316 points, with twice as many edges, and the cage's own mesh of 199,080 triangles.
    let cage = ControlMesh::grid(SIZE, [316, 315]);
    let points = cage.points().to_vec();
    assert!(points.len() >= 100_000);
    let shape = harness::spawn(&mut ours.app, (cage, Editable));
    ours.app.insert_resource(EditorSelection::shape(shape));

    let mut theirs = Scene::new(MeshPickingPlugin);
    // 224 × 224 squares are 100,352 triangles.
    let mesh = Plane3d::new(Vec3::Y, SIZE / 2.0).mesh().subdivisions(223).build();
    let bounds = mesh.compute_aabb().expect("the plane has vertices");
    let mesh = Mesh3d(theirs.app.world_mut().add_asset(mesh));
    let plane =
        theirs.app.world_mut().spawn((mesh, bounds, InheritedVisibility::VISIBLE, ViewVisibility::default())).id();
    theirs.app.world_mut().get_mut::<ViewVisibility>(plane).expect("it was just given one").set_visible();

    let inner: Vec<Vec3> = points.into_iter().filter(|point| point.abs().max_element() < 4.9).collect();
    let target = |run: usize| inner[run * 7919 % inner.len()];
    let first = ours.hover(shape, target(0));
    let our_time = harness::median_of(|run| ours.hover(shape, target(run)));
    let their_time = harness::median_of(|run| theirs.hover(plane, target(run)));
    table.compare(
        "Hover among 100,000 control points",
        our_time,
        "Bevy's mesh picking, 100,000 triangles",
        their_time,
        Some(1.0),
    );
    table.compare("The first hover, which builds the hierarchies", first, "the same", their_time, None);
}

/// A camera above the origin, and a mouse.
struct Scene {
    app: App,
    window: Entity,
    camera: Entity,
    pointer: Entity,
}

impl Scene {
    fn new(backend: impl Plugin) -> Self {
        let mut app = harness::app(1);
        app.add_plugins((TransformPlugin, PickingPlugin, InteractionPlugin, backend));
        let mut projection = PerspectiveProjection::default();
        projection.update(WINDOW.x as f32, WINDOW.y as f32);
        let mut camera = Camera::default();
        camera.computed.target_info = Some(RenderTargetInfo { physical_size: WINDOW, scale_factor: 1.0 });
        camera.computed.clip_from_view = projection.get_clip_from_view();

        let world = app.world_mut();
        let window = world.spawn((Window::default(), PrimaryWindow)).id();
        let camera = world.spawn((camera, Transform::from_xyz(0.0, 12.0, 8.0).looking_at(Vec3::ZERO, Vec3::Y))).id();
        let pointer = world.spawn(PointerId::Mouse).id();
        app.update();
        Self { app, window, camera, pointer }
    }

    /// Times the frame in which the pointer arrives over a point, and checks that the point was found.
    fn hover(&mut self, entity: Entity, point: Vec3) -> std::time::Duration {
        let world = self.app.world_mut();
        let (camera, eye) = world.entity(self.camera).components::<(&Camera, &GlobalTransform)>();
        let position = camera.world_to_viewport(eye, point).expect("the point is in view");
        let target = RenderTarget::default().normalize(Some(self.window)).expect("there is a window");
        world.entity_mut(self.pointer).insert(PointerLocation::new(Location { target, position }));

        let time = harness::time_once(|| self.app.update());
        let hit = self.app.world().resource::<HoverMap>()[&PointerId::Mouse].get(&entity).and_then(|hit| hit.position);
        assert!(hit.is_some_and(|hit| hit.distance(point) < 0.01), "{hit:?} is not {point}");
        time
    }
}
