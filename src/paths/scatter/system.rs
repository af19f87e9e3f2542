use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{Scatter, ScatteredCopy, layout::Layout};
use crate::{
    geometry::ShapeError,
    meshing::FreeformSettings,
    paths::{
        Subtree,
        problem::Problem,
        space::{lineage, to_world},
        tracks::{Tracks, with_tracks},
    },
};

#[derive(Component, Default)]
#[component(clone_behavior = Ignore)]
pub(in crate::paths) struct ScatterState {
    /// What the copies were last placed by.
    layout: Option<Layout>,
    /// The entity that they are copies of.
    template: Option<Entity>,
    problem: Problem,
}

pub(in crate::paths) fn place_copies(world: &mut World, scatters: &mut QueryState<(Entity, &Scatter, &ScatterState)>) {
    let mut stale = Vec::new();
    with_tracks(world, |world, tracks| {
        for (entity, scatter, state) in scatters.iter(world) {
            let layout = layout(world, tracks, entity, scatter).filter(|layout| state.layout.as_ref() != Some(layout));
            stale.extend(layout.map(|layout| (entity, layout)));
        }
    });
    for (entity, layout) in stale {
        let Some(mut state) = world.get_mut::<ScatterState>(entity) else { continue };
        let mut state = std::mem::take(&mut *state);
        let result = arrange(world, entity, &layout, state.template != Some(layout.scatter.template));
        state.layout = result.is_ok().then_some(layout);
        state.template = state.layout.as_ref().map(|layout| layout.scatter.template).or(state.template);
        state.problem.report(world, entity, result);
        if let Some(mut stored) = world.get_mut::<ScatterState>(entity) {
            *stored = state;
        }
    }
}

/// `None` while the spline or the template is missing.
fn layout(world: &World, tracks: &mut Tracks, entity: Entity, scatter: &Scatter) -> Option<Layout> {
    let template = world.get_entity(scatter.template).ok()?;
    Some(Layout {
        scatter: *scatter,
        path: tracks.path(world, scatter.spline, to_world(world, scatter.spline))?,
        to_world: to_world(world, entity),
        template: template.get::<Transform>().copied().unwrap_or_default(),
        target: scatter.facing.target_position(world),
    })
}

fn arrange(world: &mut World, entity: Entity, layout: &Layout, has_new_template: bool) -> Result<(), ShapeError> {
    let limits = world.resource::<FreeformSettings>().limits;
    let row = layout.row(&limits)?;
    if lineage(world, entity).any(|ancestor| ancestor == layout.scatter.template) {
        return Err(ShapeError::other("its template holds the scatter itself"));
    }
    let mut copies = vec![None; row.count as usize];
    let mut surplus = Vec::new();
    for (child, index) in copies_of(world, entity) {
        match copies.get_mut(index as usize).filter(|slot| slot.is_none() && !has_new_template) {
            Some(slot) => *slot = Some(child),
            None => surplus.push(child),
        }
    }
    // Scatters that copied each other would multiply without end.
    let mut template =
        copies.contains(&None).then(|| Subtree::new::<(Disabled, Scatter)>(world, layout.scatter.template, |_| true));
    limits.check_points("entities", template.as_ref().map_or(0, Subtree::size) as u64 * u64::from(row.count))?;

    despawn_all(world, surplus);
    for ((index, copy), placed) in (0..).zip(copies).zip(layout.transforms(&row)) {
        let copy = copy.or_else(|| Some(spawn_copy(world, template.as_mut()?, entity, index)));
        if let Some((mut transform, placed)) = copy.and_then(|copy| world.get_mut::<Transform>(copy)).zip(placed) {
            transform.set_if_neq(placed);
        }
    }
    Ok(())
}

fn spawn_copy(world: &mut World, template: &mut Subtree, scatter: Entity, index: u32) -> Entity {
    let copy = template.copy(world, Some(scatter))[0];
    if let Ok(mut copy) = world.get_entity_mut(copy) {
        copy.insert((ScatteredCopy { index }, Transform::IDENTITY, Visibility::Inherited));
    }
    copy
}

fn copies_of(world: &World, scatter: Entity) -> impl Iterator<Item = (Entity, u32)> {
    let children = world.get::<Children>(scatter).into_iter().flatten();
    children.filter_map(|&child| Some((child, world.get::<ScatteredCopy>(child)?.index)))
}

fn despawn_all(world: &mut World, copies: Vec<Entity>) {
    // From the back, since each is then the last of its parent's children.
    for copy in copies.into_iter().rev() {
        world.try_despawn(copy).ok();
    }
}

pub(super) fn remove_copies(removal: On<Remove, Scatter>, mut commands: Commands) {
    let entity = removal.entity;
    commands.queue(move |world: &mut World| {
        let Some(mut state) = world.get_mut::<ScatterState>(entity) else { return };
        std::mem::take(&mut *state).problem.report(world, entity, Ok(()));
        let copies: Vec<Entity> = copies_of(world, entity).map(|(copy, _)| copy).collect();
        despawn_all(world, copies);
    });
}
