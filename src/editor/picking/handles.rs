//! The control points and cages of the shapes that show them, kept until the shape changes.

use std::sync::Arc;

use bevy::{
    camera::primitives::Aabb,
    ecs::{change_detection::Tick, entity::EntityHashMap},
    math::Affine3A,
    platform::sync::Mutex,
    prelude::*,
};

use super::{
    hierarchy::{Beam, Bounds, Hierarchy},
    lock,
    surface::ray_triangle,
};
use crate::{
    editor::{Editable, EditorSelection, shape, tools::Tools, view::View},
    meshing::MeshPending,
    shapes::Cage,
};

#[derive(Resource)]
pub(super) struct HandleCache {
    without_mesh: Mutex<QueryState<Entity, (With<Editable>, Without<Mesh3d>, Without<Mesh2d>, Without<MeshPending>)>>,
    shapes: Mutex<EntityHashMap<Arc<Handles>>>,
}

impl FromWorld for HandleCache {
    fn from_world(world: &mut World) -> Self {
        Self { without_mesh: Mutex::new(world.query_filtered()), shapes: default() }
    }
}

impl HandleCache {
    pub(super) fn clear(&self) {
        lock(&self.shapes).clear();
    }
}

/// A shape's points, in its own space.
pub(in crate::editor) struct Handles {
    pub(in crate::editor) changed: Tick,
    pub(in crate::editor) points: Vec<Vec3>,
    pub(in crate::editor) cage: Arc<Cage>,
    pub(in crate::editor) is_secondary: Vec<bool>,
    /// Whether the cage is that of an earlier version, of which a drag has only moved points.
    borrows_cage: bool,
    bounds: Bounds,
    hierarchies: Mutex<Hierarchies>,
}

#[derive(Default)]
struct Hierarchies {
    points: Hierarchy,
    edges: Hierarchy,
    faces: Hierarchy,
}

impl Handles {
    fn new(shape: &dyn shape::AnyShape, changed: Tick, old: Option<Arc<Self>>, is_dragging: bool) -> Self {
        let points = shape.positions().into_owned();
        let borrowed = old.as_ref().filter(|old| is_dragging && old.points.len() == points.len());
        let cage = borrowed.map_or_else(|| Arc::new(shape.connections()), |old| old.cage.clone());
        let mut is_secondary = vec![false; points.len()];
        cage.secondary_points.iter().for_each(|&point| is_secondary[point] = true);
        let mut hierarchies = old.as_ref().map(|old| std::mem::take(&mut *lock(&old.hierarchies))).unwrap_or_default();
        let Hierarchies { points: over_points, edges, faces } = &mut hierarchies;
        [over_points, edges, faces].into_iter().for_each(Hierarchy::invalidate);
        Self {
            changed,
            bounds: Bounds::of(points.iter().copied()),
            points,
            cage,
            is_secondary,
            borrows_cage: borrowed.is_some(),
            hierarchies: Mutex::new(hierarchies),
        }
    }
}

/// A shape that shows its handles, at its place in the world.
pub(in crate::editor) struct Shown {
    pub(in crate::editor) entity: Entity,
    pub(in crate::editor) world_from_local: Affine3A,
    pub(in crate::editor) handles: Arc<Handles>,
    /// How deep in the mesh the points may be: the radius of a tube, or of a blob.
    pub(in crate::editor) thickness: f32,
}

/// The selected shapes, and those that have no mesh to be clicked on.
pub(in crate::editor) fn shown(world: &World) -> Vec<Shown> {
    let cache = world.resource::<HandleCache>();
    let selection = world.resource::<EditorSelection>();
    let mut entities: Vec<Entity> = selection.shapes().collect();
    entities.extend(lock(&cache.without_mesh).iter(world).filter(|&entity| !selection.contains(entity)));

    let is_dragging = world.resource::<Tools>().is_transforming();
    let mut kept = std::mem::take(&mut *lock(&cache.shapes));
    let show = |entity| {
        let (shape, changed) = shape::get_with_tick(world, entity)?;
        let handles = match kept.remove(&entity) {
            Some(handles) if handles.changed == changed && (is_dragging || !handles.borrows_cage) => handles,
            old => Arc::new(Handles::new(shape, changed, old, is_dragging)),
        };
        lock(&cache.shapes).insert(entity, handles.clone());
        let world_from_local = shape::world_from_local(world, entity);
        let overhang = |mesh: &Aabb| (handles.bounds.min - mesh.min()).max(mesh.max() - handles.bounds.max);
        let overhang = world.get::<Aabb>(entity).map_or(Vec3A::ZERO, overhang).max(Vec3A::ZERO);
        let thickness = world_from_local.transform_vector3a(overhang).abs().max_element();
        Some(Shown { entity, world_from_local, handles, thickness })
    };
    entities.into_iter().filter_map(show).collect()
}

impl Shown {
    pub(in crate::editor) fn point(&self, index: usize) -> Vec3 {
        self.world_from_local.transform_point3(self.handles.points[index])
    }

    /// Where a handle counts as being when it is tested against the scene's depth: far enough
    /// forward that the shape's own thickness, or a surface that it lies on, does not hide it.
    pub(in crate::editor) fn lifted(&self, view: &View, point: Vec3) -> Vec3 {
        view.lifted(point, 2.5 * self.thickness + 10.0 * view.pixel_size(point))
    }

    /// The points within `reach` pixels, each with its distance.
    pub(super) fn points_near(&self, view: &View, position: Vec2, reach: f32) -> Vec<(usize, f32)> {
        let points = &self.handles.points;
        let near = self.search(view, position, reach, |hierarchies, beam| {
            hierarchies.points.search(points.len(), |point| Bounds::of([points[point]]), beam)
        });
        let measure = |point| Some((point, view.project(self.point(point))?.distance(position)));
        near.into_iter().filter_map(measure).filter(|(_, pixels)| *pixels <= reach).collect()
    }

    /// The edges within `reach` pixels, each with its nearest point and that point's distance.
    pub(super) fn edges_near(&self, view: &View, position: Vec2, reach: f32) -> Vec<([usize; 2], Vec3, f32)> {
        let edges = &self.handles.cage.edges;
        let near = self.search(view, position, reach, |hierarchies, beam| {
            hierarchies.edges.search(edges.len(), |edge| self.bounds_of(&edges[edge]), beam)
        });
        let measure = |edge: [usize; 2]| {
            let (point, pixels) = view.nearest_on_segment(edge.map(|end| self.point(end)), position)?;
            (pixels <= reach).then_some((edge, point, pixels))
        };
        near.into_iter().filter_map(|edge| measure(edges[edge])).collect()
    }

    /// The nearest face under a place on the screen, and where it is hit.
    pub(super) fn face_at(&self, view: &View, position: Vec2) -> Option<(&[usize], Vec3)> {
        let faces = &self.handles.cage.faces;
        let near = self.search(view, position, 0.5, |hierarchies, beam| {
            hierarchies.faces.search(faces.len(), |face| self.bounds_of(&faces[face]), beam)
        });
        let ray = view.ray(position);
        let distance = |face: &[usize]| {
            let fan = face[1..].windows(2).map(|side| [face[0], side[0], side[1]].map(|point| self.point(point)));
            fan.filter_map(|triangle| ray_triangle(ray, triangle)).reduce(f32::min)
        };
        let hits = near.into_iter().filter_map(|face| Some((faces[face].as_slice(), distance(&faces[face])?)));
        hits.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(face, distance)| (face, ray.get_point(distance)))
    }

    fn bounds_of(&self, points: &[usize]) -> Bounds {
        Bounds::of(points.iter().map(|&point| self.handles.points[point]))
    }

    fn search(
        &self,
        view: &View,
        position: Vec2,
        reach: f32,
        search: impl FnOnce(&mut Hierarchies, &Beam) -> Vec<usize>,
    ) -> Vec<usize> {
        let beam = Beam::new(view.screen_from_world * self.world_from_local, position, reach);
        if !beam.may_touch(&self.handles.bounds) {
            return Vec::new();
        }
        search(&mut lock(&self.handles.hierarchies), &beam)
    }
}
