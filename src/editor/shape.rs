//! Any [`ControlPoints`] type, with the type erased.

use std::{
    any::{Any, TypeId},
    borrow::Cow,
};

use bevy::{
    ecs::{change_detection::Tick, entity_disabling::Disabled},
    math::Affine3A,
    prelude::*,
};

use super::{Editable, history};
pub(crate) use crate::paths::{lineage, parent_to_world as world_from_parent, to_world as world_from_local};
use crate::{
    geometry::ShapeError,
    paths::ScatteredCopy,
    shapes::{
        Cage, ControlPoints, Operation, Property, ShapeSelection, Smoothness, bevy_mesh::drawn_mesh,
        control_mesh::ControlMesh, implicit_surface::ImplicitSurface, patch_surface::PatchSurface,
        point_cloud::PointCloud, sealed::Sealed, spline::Spline,
    },
};

pub(super) fn plugin(app: &mut App) {
    app.add_editable_shape::<Spline>()
        .add_editable_shape::<PatchSurface>()
        .add_editable_shape::<ControlMesh>()
        .add_editable_shape::<ImplicitSurface>()
        .add_editable_shape::<PointCloud>()
        .add_observer(leave_out_scattered_copy);
}

/// The copies of an editable template are the scatter's to place and despawn, and belong in no file.
fn leave_out_scattered_copy(copy: On<Add, ScatteredCopy>, children: Query<&Children>, mut commands: Commands) {
    for entity in std::iter::once(copy.entity).chain(children.iter_descendants(copy.entity)) {
        commands.entity(entity).try_remove::<Editable>();
    }
}

/// Registers a game's own [`ControlPoints`] type with an `App`.
pub trait EditableShapeApp: Sealed {
    /// Lets the editor select, drag and undo a game's own component, on [`Editable`] entities.
    ///
    /// If the type is registered for reflection, the inspector shows its fields; if it also reflects
    /// `Component` and `Default`, it is in the Add menu.
    fn add_editable_shape<S: ControlPoints>(&mut self) -> &mut Self;
}

impl EditableShapeApp for App {
    fn add_editable_shape<S: ControlPoints>(&mut self) -> &mut Self {
        let mut types = self.world_mut().get_resource_or_init::<ShapeTypes>();
        if types.0.iter().all(|known| known.id != TypeId::of::<S>()) {
            types.0.push(ShapeType { id: TypeId::of::<S>(), get: get_as::<S> });
        }
        self
    }
}

#[derive(Resource, Default)]
pub(crate) struct ShapeTypes(pub(crate) Vec<ShapeType>);

impl ShapeTypes {
    /// The entity's shape of this type, or else of any, whether or not it can be edited.
    pub(super) fn find<'w>(&self, entity: EntityRef<'w>, preferred: TypeId) -> Option<&'w dyn AnyShape> {
        let shapes = self.0.iter().filter_map(|shape_type| (shape_type.get)(entity));
        shapes.map(|(shape, _)| shape).max_by_key(|shape| shape.component_type() == preferred)
    }
}

pub(crate) struct ShapeType {
    pub(crate) id: TypeId,
    get: fn(EntityRef<'_>) -> Option<(&dyn AnyShape, Tick)>,
}

fn get_as<S: ControlPoints>(entity: EntityRef<'_>) -> Option<(&dyn AnyShape, Tick)> {
    let shape = entity.get_ref::<S>()?;
    let changed = shape.last_changed();
    Some((shape.into_inner(), changed))
}

/// The shape of an entity that can be edited now.
pub(crate) fn get(world: &World, entity: Entity) -> Option<&dyn AnyShape> {
    get_with_tick(world, entity).map(|(shape, _)| shape)
}

/// The same, with when it last changed.
pub(crate) fn get_with_tick(world: &World, entity: Entity) -> Option<(&dyn AnyShape, Tick)> {
    let entity = world.get_entity(entity).ok()?;
    if !entity.contains::<Editable>() || entity.contains::<Disabled>() {
        return None;
    }
    // A game's own type comes first: it may keep a built-in shape beside it up to date.
    world.resource::<ShapeTypes>().0.iter().rev().find_map(|shape_type| (shape_type.get)(entity))
}

/// Every entity that can be edited now, in a steady order.
pub(crate) fn all(world: &World) -> Vec<Entity> {
    let Some(mut query) = world.try_query_filtered::<Entity, With<Editable>>() else { return Vec::new() };
    let mut entities: Vec<Entity> = query.iter(world).filter(|&entity| get(world, entity).is_some()).collect();
    entities.sort_unstable_by_key(|entity| entity.index_u32());
    entities
}

pub(super) fn mesh(world: &World, entity: Entity) -> Option<&Mesh> {
    world.get_resource::<Assets<Mesh>>()?.get(drawn_mesh(world.get_entity(entity).ok()?)?)
}

/// The methods of [`ControlPoints`] in a form that allows `dyn`.
pub(crate) trait AnyShape: Any + Send + Sync {
    fn positions(&self) -> Cow<'_, [Vec3]>;
    fn place(&mut self, moves: &[(usize, Vec3)]);
    fn connections(&self) -> Cage;
    fn loop_through(&self, edge: [usize; 2]) -> ShapeSelection;
    fn offers(&self, selection: &ShapeSelection) -> Vec<Operation>;
    fn carry_out(&mut self, operation: &Operation, selection: &mut ShapeSelection) -> SplitOff;
    fn absorb(&mut self, other: &dyn AnyShape, other_to_self: Affine3A) -> Result<(), ShapeError>;
    fn values(&self, selection: &ShapeSelection) -> Vec<(Property, f32)>;
    fn marks(&self) -> Smoothness;
    fn copy(&self) -> Box<dyn AnyShape>;
    fn component_type(&self) -> TypeId;
    #[cfg(feature = "inspector")]
    fn short_name(&self) -> String;
    /// Puts this on an entity, as part of the open step of the history.
    fn write(self: Box<Self>, world: &mut World, entity: Entity);
    /// Puts this on an entity, behind the history's back.
    fn put_on(self: Box<Self>, entity: &mut EntityWorldMut);
    fn remove_from(&self, entity: &mut EntityWorldMut);
    /// Whether the entity has an equal shape.
    fn is_on(&self, entity: EntityRef) -> bool;
    fn bytes(&self) -> usize;
}

type SplitOff = Result<Option<Box<dyn AnyShape>>, ShapeError>;

impl<S: ControlPoints> AnyShape for S {
    fn positions(&self) -> Cow<'_, [Vec3]> {
        self.control_points()
    }

    fn place(&mut self, moves: &[(usize, Vec3)]) {
        self.move_points(moves);
    }

    fn connections(&self) -> Cage {
        // A game's own type may get its indices wrong, and everything else relies on them.
        let count = self.control_points().len();
        let exist = |points: &[usize]| points.iter().all(|&point| point < count);
        let mut cage = self.cage();
        cage.edges.retain(|edge| exist(edge));
        cage.creases.retain(|edge| exist(edge));
        cage.faces.retain(|face| face.len() >= 3 && exist(face));
        cage.secondary_points.retain(|&point| point < count);
        cage
    }

    fn loop_through(&self, edge: [usize; 2]) -> ShapeSelection {
        self.edge_loop(edge)
    }

    fn offers(&self, selection: &ShapeSelection) -> Vec<Operation> {
        self.operations(selection)
    }

    fn carry_out(&mut self, operation: &Operation, selection: &mut ShapeSelection) -> SplitOff {
        let part = ControlPoints::perform(self, operation, selection)?;
        Ok(part.map(|part| Box::new(part) as Box<dyn AnyShape>))
    }

    fn absorb(&mut self, other: &dyn AnyShape, other_to_self: Affine3A) -> Result<(), ShapeError> {
        let other = (other as &dyn Any).downcast_ref::<S>();
        self.join(other.ok_or(ShapeError::other("only shapes of one type can be joined"))?, other_to_self)
    }

    fn values(&self, selection: &ShapeSelection) -> Vec<(Property, f32)> {
        self.properties(selection)
    }

    fn marks(&self) -> Smoothness {
        self.smoothness()
    }

    fn copy(&self) -> Box<dyn AnyShape> {
        Box::new(self.clone())
    }

    fn component_type(&self) -> TypeId {
        TypeId::of::<S>()
    }

    #[cfg(feature = "inspector")]
    fn short_name(&self) -> String {
        ShortName::of::<S>().to_string()
    }

    fn write(self: Box<Self>, world: &mut World, entity: Entity) {
        history::write(world, entity, Some(*self));
    }

    fn put_on(self: Box<Self>, entity: &mut EntityWorldMut) {
        history::put(entity, Some(*self));
    }

    fn remove_from(&self, entity: &mut EntityWorldMut) {
        history::put::<S>(entity, None);
    }

    fn is_on(&self, entity: EntityRef) -> bool {
        entity.get::<S>() == Some(self)
    }

    fn bytes(&self) -> usize {
        self.memory_size()
    }
}
