//! Finds the mesh under a place on the screen.

use bevy::{
    camera::primitives::Aabb,
    mesh::{Indices, PrimitiveTopology},
    platform::{collections::HashMap, sync::Mutex},
    prelude::*,
};

use super::{
    hierarchy::{Beam, Bounds, Hierarchy},
    lock,
};
use crate::{
    editor::{Editable, view::View},
    meshing::MeshRebuilt,
    shapes::bevy_mesh::drawn_mesh,
};

type HasMesh = Or<(With<Mesh3d>, With<Mesh2d>)>;
type Drawn = (Entity, &'static GlobalTransform, Option<&'static Aabb>);

#[derive(Resource)]
pub(super) struct Surfaces {
    shapes: Mutex<QueryState<Drawn, (HasMesh, With<Editable>)>>,
    scene: Mutex<QueryState<Drawn, HasMesh>>,
    /// Only for the meshes whose bounds a pointer has been in.
    hierarchies: Mutex<HashMap<AssetId<Mesh>, Hierarchy>>,
}

impl FromWorld for Surfaces {
    fn from_world(world: &mut World) -> Self {
        Self {
            shapes: Mutex::new(world.query_filtered()),
            scene: Mutex::new(world.query_filtered()),
            hierarchies: default(),
        }
    }
}

impl Surfaces {
    pub(super) fn clear(&self) {
        lock(&self.hierarchies).clear();
    }

    fn invalidate(&self, mesh: AssetId<Mesh>) {
        if let Some(hierarchy) = lock(&self.hierarchies).get_mut(&mesh) {
            hierarchy.invalidate();
        }
    }
}

pub(super) fn follow_assets(mut events: MessageReader<AssetEvent<Mesh>>, surfaces: Res<Surfaces>) {
    for event in events.read() {
        match event {
            AssetEvent::Modified { id } => surfaces.invalidate(*id),
            AssetEvent::Removed { id } | AssetEvent::Unused { id } => drop(lock(&surfaces.hierarchies).remove(id)),
            _ => {}
        }
    }
}

/// Asset events are read only in the next frame, but drawing searches the meshes in this one.
pub(super) fn follow_rebuilds(rebuilt: On<MeshRebuilt>, world: &World) {
    if let Some(mesh) = world.get_entity(rebuilt.entity).ok().and_then(drawn_mesh) {
        world.resource::<Surfaces>().invalidate(mesh);
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::editor) struct SurfaceHit {
    pub(in crate::editor) entity: Entity,
    pub(in crate::editor) position: Vec3,
    /// On the camera's side.
    pub(in crate::editor) normal: Vec3,
}

/// The nearest editable shape within `reach` pixels, so that a thin curve is easy to hit.
pub(in crate::editor) fn shape_at(world: &World, view: &View, position: Vec2, reach: f32) -> Option<SurfaceHit> {
    let probe = Probe { world, view, position, reach };
    let is_pickable = |entity| world.get::<Pickable>(entity).is_none_or(|pickable| pickable.is_hoverable);
    probe.nearest(lock(&world.resource::<Surfaces>().shapes).iter(world), is_pickable)
}

/// The nearest of all the scene's surfaces that `accept` allows.
pub(in crate::editor) fn scene_at(
    world: &World,
    view: &View,
    position: Vec2,
    accept: impl Fn(Entity) -> bool,
) -> Option<SurfaceHit> {
    let probe = Probe { world, view, position, reach: 0.0 };
    probe.nearest(lock(&world.resource::<Surfaces>().scene).iter(world), accept)
}

struct Probe<'a> {
    world: &'a World,
    view: &'a View,
    position: Vec2,
    reach: f32,
}

impl Probe<'_> {
    fn nearest<'w>(
        &self,
        drawn: impl Iterator<Item = bevy::ecs::query::QueryItem<'w, 'w, Drawn>>,
        accept: impl Fn(Entity) -> bool,
    ) -> Option<SurfaceHit> {
        let hits = drawn.filter_map(|(entity, transform, aabb)| {
            let is_near =
                |aabb: &Aabb| self.beam(transform, self.reach).may_touch(&Bounds { min: aabb.min(), max: aabb.max() });
            if !aabb.is_none_or(is_near) || !accept(entity) || !self.view.shows(self.world, entity) {
                return None;
            }
            let (position, normal) = self.hit(drawn_mesh(self.world.entity(entity))?, transform)?;
            Some(SurfaceHit { entity, position, normal })
        });
        hits.min_by(|a, b| self.view.depth(a.position).total_cmp(&self.view.depth(b.position)))
    }

    fn beam(&self, transform: &GlobalTransform, reach: f32) -> Beam {
        // Half a pixel more makes up for rounding.
        Beam::new(self.view.screen_from_world * transform.affine(), self.position, reach + 0.5)
    }

    fn hit(&self, mesh: AssetId<Mesh>, transform: &GlobalTransform) -> Option<(Vec3, Vec3)> {
        let primitives = Primitives::of(self.world.get_resource::<Assets<Mesh>>()?.get(mesh)?)?;
        let mut hierarchies = lock(&self.world.resource::<Surfaces>().hierarchies);
        let hierarchy = hierarchies.entry(mesh).or_default();
        let mut within = |reach: f32| {
            let bounds = |item| Bounds::of(primitives.corners(item));
            let found = hierarchy.search(primitives.count(), bounds, &self.beam(transform, reach));
            found.into_iter().map(|item| primitives.corners(item).map(|corner| transform.transform_point(corner)))
        };

        let ray = self.view.ray(self.position);
        let crossings = within(0.0).filter_map(|triangle| Some((ray_triangle(ray, triangle)?, triangle)));
        if let Some((distance, [a, b, c])) = crossings.min_by(|a, b| a.0.total_cmp(&b.0)) {
            let normal = (b - a).cross(c - a).normalize_or_zero();
            return Some((ray.get_point(distance), normal * -normal.dot(*ray.direction).signum()));
        }
        if self.reach == 0.0 {
            return None;
        }
        let edges = within(self.reach).flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
        let misses = edges.filter_map(|edge| self.view.nearest_on_segment(edge, self.position));
        let (point, _) = misses.filter(|(_, pixels)| *pixels <= self.reach).min_by(|a, b| a.1.total_cmp(&b.1))?;
        // A line that lies on a surface is picked before it.
        Some((self.view.lifted(point, 0.1 * self.view.pixel_size(point)), -*ray.direction))
    }
}

/// How far along a ray it crosses a triangle, from either side (Möller and Trumbore, 1997).
pub(super) fn ray_triangle(ray: Ray3d, [a, b, c]: [Vec3; 3]) -> Option<f32> {
    // So that no ray slips between two triangles.
    const MARGIN: f32 = 1e-4;
    let (first, second, offset) = (b - a, c - a, ray.origin - a);
    let (across, along) = (ray.direction.cross(second), offset.cross(first));
    let [u, v, distance] =
        (vec3(offset.dot(across), ray.direction.dot(along), second.dot(along)) / first.dot(across)).to_array();
    let has_area = first.cross(second) != Vec3::ZERO && first != second;
    (has_area && u >= -MARGIN && v >= -MARGIN && u + v <= 1.0 + MARGIN && distance >= 0.0).then_some(distance)
}

/// A mesh's triangles, with lines and points as triangles that repeat a corner.
pub(in crate::editor) struct Primitives<'a> {
    positions: &'a [[f32; 3]],
    indices: Option<&'a Indices>,
    corner_count: usize,
    stride: usize,
}

impl<'a> Primitives<'a> {
    /// There are none in a mesh whose data is only on the GPU.
    pub(in crate::editor) fn of(mesh: &'a Mesh) -> Option<Self> {
        let (corner_count, stride) = match mesh.primitive_topology() {
            PrimitiveTopology::PointList => (1, 1),
            PrimitiveTopology::LineList => (2, 2),
            PrimitiveTopology::LineStrip => (2, 1),
            PrimitiveTopology::TriangleList => (3, 3),
            PrimitiveTopology::TriangleStrip => (3, 1),
        };
        let positions = mesh.try_attribute(Mesh::ATTRIBUTE_POSITION).ok()?.as_float3()?;
        Some(Self { positions, indices: mesh.try_indices_option().ok()?, corner_count, stride })
    }

    pub(in crate::editor) fn count(&self) -> usize {
        let length = self.indices.map_or(self.positions.len(), Indices::len);
        (length + self.stride).saturating_sub(self.corner_count) / self.stride
    }

    pub(in crate::editor) fn corners(&self, primitive: usize) -> [Vec3; 3] {
        [0, 1, 2].map(|corner: usize| {
            let place = primitive * self.stride + corner.min(self.corner_count - 1);
            let vertex = match self.indices {
                Some(Indices::U16(indices)) => usize::from(indices[place]),
                Some(Indices::U32(indices)) => indices[place] as usize,
                None => place,
            };
            self.positions.get(vertex).map_or(Vec3::NAN, |&position| position.into())
        })
    }
}
