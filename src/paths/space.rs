//! Where entities are now. `GlobalTransform` is still the last frame's when paths are followed.

use bevy::{math::Affine3A, prelude::*};
use smallvec::SmallVec;

/// An entity, its parent, and so on up.
pub(crate) fn lineage(world: &World, entity: Entity) -> impl Iterator<Item = Entity> {
    std::iter::successors(Some(entity), |&entity| world.get::<ChildOf>(entity).map(ChildOf::parent))
}

/// From an entity's own space to the world.
pub(crate) fn to_world(world: &World, entity: Entity) -> Affine3A {
    compose(world, lineage(world, entity))
}

/// From the space in which an entity's `Transform` is given to the world.
pub(crate) fn parent_to_world(world: &World, entity: Entity) -> Affine3A {
    compose(world, lineage(world, entity).skip(1))
}

/// From one entity's space to another's. Moving an ancestor of both does not change a bit of it.
pub(super) fn between(world: &World, from: Entity, to: Entity) -> Affine3A {
    let [mut from, mut to] = [from, to].map(|entity| lineage(world, entity).collect::<SmallVec<[Entity; 8]>>());
    while !from.is_empty() && from.last() == to.last() {
        from.pop();
        to.pop();
    }
    compose(world, to.into_iter()).inverse() * compose(world, from.into_iter())
}

fn compose(world: &World, lineage: impl Iterator<Item = Entity>) -> Affine3A {
    let transforms = lineage.filter_map(|entity| world.get::<Transform>(entity));
    transforms.fold(Affine3A::IDENTITY, |inner, outer| outer.compute_affine() * inner)
}

/// A place in the world, and perhaps a way to face.
pub(super) struct Pose {
    pub position: Vec3,
    pub rotation: Option<Quat>,
}

impl Pose {
    /// `transform`, changed so that it has this pose under a parent. `None` if that is not finite.
    pub(super) fn applied_to(&self, mut transform: Transform, world_to_parent: Affine3A) -> Option<Transform> {
        transform.translation = world_to_parent.transform_point3(self.position);
        if let Some(rotation) = self.rotation {
            // Under an uneven scale no rotation gives all three axes, so forward is the one kept.
            let [forward, up] = [Vec3::NEG_Z, Vec3::Y].map(|axis| world_to_parent.transform_vector3(rotation * axis));
            transform.look_to(Dir3::new(forward).ok()?, Dir3::new(up).ok()?);
        }
        transform.translation.is_finite().then_some(transform)
    }
}
