//! Moving, rotating and scaling the selection, always from how it was at the start.

use std::any::TypeId;

use bevy::{ecs::change_detection::Tick, math::Affine3A, prelude::*};

use super::{Mirror, mirror::PointTree, nothing_selected};
use crate::{
    editor::{
        EditorSelection, EditorSettings, history,
        shape::{self, AnyShape},
    },
    geometry::ShapeError,
};

/// In the world, about the centre of the selection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Motion {
    Move(Vec3),
    /// The axis times the angle, which may be more than a turn.
    Rotate(Vec3),
    Scale(Vec3),
}

impl Motion {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Move(_) => "Move",
            Self::Rotate(_) => "Rotate",
            Self::Scale(_) => "Scale",
        }
    }

    pub(crate) fn is_finite(self) -> bool {
        let (Self::Move(amount) | Self::Rotate(amount) | Self::Scale(amount)) = self;
        amount.is_finite()
    }

    fn is_none(self) -> bool {
        [Self::Move(Vec3::ZERO), Self::Rotate(Vec3::ZERO), Self::Scale(Vec3::ONE)].contains(&self)
    }

    /// How far a share of the motion takes a point that is at `offset` from the centre.
    fn displacement(self, offset: Vec3, share: f32) -> Vec3 {
        match self {
            Self::Move(by) => by * share,
            Self::Rotate(turn) => Quat::from_scaled_axis(turn * share) * offset - offset,
            Self::Scale(factors) => offset * (factors - 1.0) * share,
        }
    }
}

/// The mean of the selected points, or else of the selected shapes' origins.
pub(crate) fn selection_centre(world: &World) -> Option<Vec3> {
    let (mut sum, mut count) = (bevy::math::DVec3::ZERO, 0.0);
    for (entity, parts) in world.resource::<EditorSelection>().targets() {
        let selected = parts.points();
        let Some(points) = shape::get(world, entity).map(AnyShape::positions) else { continue };
        let world_from_local = shape::world_from_local(world, entity);
        let origin = selected.is_empty().then_some(&Vec3::ZERO);
        for point in selected.iter().filter_map(|&point| points.get(point)).chain(origin) {
            let position = world_from_local.transform_point3(*point);
            if position.is_finite() {
                sum += position.as_dvec3();
                count += 1.0;
            }
        }
    }
    (count > 0.0).then(|| (sum / count).as_vec3())
}

pub(crate) struct Mover {
    pub(crate) centre: Vec3,
    /// A point in the world on the side of the mirror that leads.
    lead: Vec3,
    /// Whether a curve's handles go with their knots explicitly, to turn and stretch about them.
    carries_handles: bool,
    shapes: Vec<MovedPoints>,
    wholes: Vec<(Entity, Transform)>,
}

impl Mover {
    pub(crate) fn new(world: &World, kind: Motion, grabbed: Option<Vec3>) -> Result<Self, ShapeError> {
        let centre = selection_centre(world).ok_or_else(nothing_selected)?;
        let carries_handles = !matches!(kind, Motion::Move(_));
        let mut mover =
            Self { centre, lead: grabbed.unwrap_or(centre), carries_handles, shapes: vec![], wholes: vec![] };
        let selection = world.resource::<EditorSelection>();
        for (entity, selected) in selection.targets() {
            if !selected.is_empty() {
                mover.shapes.extend(MovedPoints::new(world, entity, selected.points()));
            } else if !shape::lineage(world, entity).skip(1).any(|ancestor| selection.contains(ancestor)) {
                mover.wholes.extend(world.get::<Transform>(entity).map(|transform| (entity, *transform)));
            }
        }
        mover.weigh(world.resource());
        Ok(mover)
    }

    /// Works out which points move, and how much, for these settings.
    pub(crate) fn weigh(&mut self, settings: &EditorSettings) {
        for shape in &mut self.shapes {
            shape.weigh(settings, self.lead, self.carries_handles);
        }
    }

    /// Whether this entity moves, or changes its shape.
    pub(crate) fn affects(&self, world: &World, entity: Entity) -> bool {
        let is_moved_whole = |entity| self.wholes.iter().any(|(moved, _)| *moved == entity);
        self.shapes.iter().any(|shape| shape.entity == entity) || shape::lineage(world, entity).any(is_moved_whole)
    }

    /// The points of an entity that stay where they are, in its own space.
    pub(crate) fn still_points(&self, world: &World, entity: Entity) -> Vec<Vec3> {
        let Some(now) = shape::get(world, entity).map(AnyShape::positions) else { return Vec::new() };
        let Some(moved) = self.shapes.iter().find(|shape| shape.entity == entity) else {
            return if self.affects(world, entity) { Vec::new() } else { now.into_owned() };
        };
        let start = moved.start.positions();
        let is_still = |&point: &usize| now[point] == start[point] && moved.selected.binary_search(&point).is_err();
        (0..now.len().min(start.len())).filter(is_still).map(|point| now[point]).collect()
    }

    /// Takes in what the game has done to the shapes meanwhile. False if nothing is left to move.
    pub(crate) fn follow_game(&mut self, world: &mut World) -> bool {
        self.shapes.retain_mut(|shape| shape.follow_game(world));
        self.wholes.retain(|(entity, _)| shape::get(world, *entity).is_some());
        !self.shapes.is_empty() || !self.wholes.is_empty()
    }

    pub(crate) fn apply(&mut self, world: &mut World, motion: Motion) {
        for shape in &mut self.shapes {
            shape.apply(world, motion, self.centre);
        }
        for &(entity, start) in &self.wholes {
            let moved = moved_whole(start, shape::world_from_parent(world, entity), motion, self.centre);
            if moved.is_finite() {
                history::write(world, entity, Some(moved));
            }
        }
    }
}

fn moved_whole(start: Transform, world_from_parent: Affine3A, motion: Motion, centre: Vec3) -> Transform {
    if motion.is_none() {
        return start;
    }
    let parent_from_world = world_from_parent.inverse();
    let offset = world_from_parent.transform_point3(start.translation) - centre;
    let mut moved = start;
    moved.translation += parent_from_world.transform_vector3(motion.displacement(offset, 1.0));
    match motion {
        Motion::Move(_) => {}
        Motion::Rotate(turn) => {
            let axis = parent_from_world.transform_vector3(turn).normalize_or_zero();
            let angle = turn.length() * world_from_parent.matrix3.determinant().signum();
            moved.rotation = (Quat::from_scaled_axis(axis * angle) * start.rotation).normalize();
        }
        // A transform cannot shear, so each of its axes takes the factors by how it lies along them.
        Motion::Scale(factors) => {
            let along = |axis| world_from_parent.transform_vector3(start.rotation * axis).normalize_or_zero();
            moved.scale *= Vec3::from(Vec3::AXES.map(|axis| (along(axis) * along(axis)).dot(factors)));
        }
    }
    moved
}

struct MovedPoints {
    entity: Entity,
    start: Box<dyn AnyShape>,
    world_from_local: Affine3A,
    selected: Vec<usize>,
    leaders: Vec<Leader>,
    mirror_normal: Vec3,
    /// When the shape last changed, if nobody else has changed it.
    written: Tick,
    /// Whether `start` is what undo goes back to, which it is not after an extension.
    opens_step: bool,
}

struct Leader {
    point: usize,
    share: f32,
    /// The point that mirrors it. One on the mirror's plane is its own.
    twin: Option<usize>,
}

impl MovedPoints {
    fn new(world: &World, entity: Entity, selected: &[usize]) -> Option<Self> {
        let (shape, written) = shape::get_with_tick(world, entity)?;
        let count = shape.positions().len();
        Some(Self {
            entity,
            start: shape.copy(),
            world_from_local: shape::world_from_local(world, entity),
            selected: selected.iter().copied().filter(|&point| point < count).collect(),
            leaders: Vec::new(),
            mirror_normal: Vec3::ZERO,
            written,
            opens_step: !history::has_kept(world, entity, shape.component_type()),
        })
    }

    fn weigh(&mut self, settings: &EditorSettings, lead: Vec3, carries_handles: bool) {
        let points = self.start.positions();
        let mut shares = soft_shares(&points, self.world_from_local, &self.selected, settings.soft_reach());
        if let Some(cage) = carries_handles.then(|| self.start.connections()).filter(|cage| cage.faces.is_empty()) {
            let mut is_handle = vec![false; points.len()];
            cage.secondary_points.iter().for_each(|&point| is_handle[point] = true);
            for [knot, handle] in cage.edges.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
                if is_handle[handle] && !is_handle[knot] {
                    shares[handle] = shares[handle].max(shares[knot]);
                }
            }
        }

        let mirror = settings.mirror.map(|normal| Mirror::new(&points, normal));
        self.mirror_normal = mirror.as_ref().map_or(Vec3::ZERO, |mirror| mirror.normal);
        let side = |point: Vec3| point.dot(self.mirror_normal) > -1e-6;
        let leading_side = side(self.world_from_local.inverse().transform_point3(lead));
        let leader = |point: usize| {
            let twin = mirror.as_ref().and_then(|mirror| match mirror.is_on_plane(points[point]) {
                true => Some(point),
                false => mirror.opposite(points[point]),
            });
            let rank = |point: usize| (shares[point], side(points[point]) == leading_side);
            twin.is_none_or(|twin| rank(point) >= rank(twin)).then_some(Leader { point, share: shares[point], twin })
        };
        self.leaders = (0..points.len()).filter(|&point| shares[point] > 0.0).filter_map(leader).collect();
    }

    /// If the game has moved other points, the drag goes on from its version. If it has added or
    /// removed any, the indices mean something else, and the shape is left to it.
    fn follow_game(&mut self, world: &mut World) -> bool {
        let component: TypeId = self.start.component_type();
        let start = self.start.positions().into_owned();
        let current = shape::get_with_tick(world, self.entity);
        let Some((shape, changed)) =
            current.filter(|(shape, _)| shape.component_type() == component && shape.positions().len() == start.len())
        else {
            history::release(world, self.entity, component);
            return false;
        };
        if changed != self.written {
            let moved = self.leaders.iter().flat_map(|leader| [Some(leader.point), leader.twin]).flatten();
            self.start = shape.copy();
            self.start.place(&moved.map(|point| (point, start[point])).collect::<Vec<_>>());
            self.written = changed;
            if self.opens_step {
                history::rebase(world, self.entity, self.start.copy());
            }
        }
        true
    }

    fn apply(&mut self, world: &mut World, motion: Motion, centre: Vec3) {
        let world_from_local = shape::world_from_local(world, self.entity);
        let local_from_world = world_from_local.inverse();
        let start = self.start.positions();
        let mut moves = Vec::with_capacity(self.leaders.len());
        for &Leader { point, share, twin } in &self.leaders {
            let Some(&local) = start.get(point) else { continue };
            let at_start = self.world_from_local.transform_point3(local);
            // The point stays under the pointer even if its entity has moved meanwhile.
            let drift = at_start - world_from_local.transform_point3(local);
            let mut step =
                local_from_world.transform_vector3(motion.displacement(at_start - centre, share) + drift * share);
            if twin == Some(point) {
                step = step.reject_from_normalized(self.mirror_normal);
            }
            moves.push((point, local + step));
            let twin = twin.filter(|&twin| twin != point);
            moves.extend(twin.map(|twin| (twin, (local + step).reflect(self.mirror_normal))));
        }
        moves.retain(|(_, position)| position.is_finite());
        moves.sort_by_key(|(point, _)| *point);

        let mut shape = self.start.copy();
        if !motion.is_none() {
            shape.place(&moves);
        }
        shape.write(world, self.entity);
        self.written = shape::get_with_tick(world, self.entity).map_or(self.written, |(_, changed)| changed);
    }
}

/// How much of a motion each point takes: all if selected, and falling smoothly to none at `reach`.
pub(crate) fn soft_shares(
    points: &[Vec3],
    world_from_local: Affine3A,
    selected: &[usize],
    reach: Option<f32>,
) -> Vec<f32> {
    let in_world = |point: usize| world_from_local.transform_point3(points[point]);
    let selected = selected.iter().copied().filter(|&point| point < points.len());
    let mut shares = vec![0.0; points.len()];
    if let Some(reach) = reach {
        let tree = PointTree::new(selected.clone().map(|point| (point, in_world(point))));
        for (point, share) in shares.iter_mut().enumerate() {
            let nearness = tree.nearest(in_world(point)).map_or(0.0, |(_, distance)| (1.0 - distance / reach).max(0.0));
            *share = nearness * nearness * (3.0 - 2.0 * nearness);
        }
    }
    selected.for_each(|point| shares[point] = 1.0);
    shares
}
