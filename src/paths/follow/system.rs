use bevy::{ecs::entity::EntityHashSet, prelude::*};

use super::{FollowPath, PathEndReached, PathMarkerReached, PathPace, travel::Passed};
use crate::{
    geometry::ShapeError,
    paths::{
        facing::Stance,
        problem::Problem,
        space::{lineage, parent_to_world, to_world},
        tracks::{Tracks, with_tracks},
    },
};

#[derive(Component, Default)]
#[component(clone_behavior = Ignore)]
pub(super) struct FollowState {
    last_move: Option<LastMove>,
    problem: Problem,
}

/// Where the last move left a follower, which tells whether the game has put it elsewhere since.
#[derive(Clone, Copy)]
struct LastMove {
    spline: Entity,
    progress: f64,
    /// Of the spline, without its uniform scale.
    length: f64,
}

/// Kept between frames only for its memory.
#[derive(Default)]
pub(in crate::paths) struct Worklist {
    /// Followers, each with whether those that it waits for have been listed after it.
    stack: Vec<(Entity, bool)>,
    seen: EntityHashSet,
}

pub(in crate::paths) fn move_followers(
    world: &mut World,
    followers: &mut QueryState<Entity, With<FollowPath>>,
    mut worklist: Local<Worklist>,
) {
    let seconds = world.get_resource::<Time>().map_or(0.0, Time::delta_secs_f64);
    let Worklist { stack, seen } = &mut *worklist;
    stack.extend(followers.iter(world).map(|entity| (entity, false)));
    seen.clear();
    with_tracks(world, |world, tracks| {
        while let Some((entity, is_ready)) = stack.pop() {
            if is_ready {
                move_follower(world, tracks, entity, seconds);
            } else if seen.insert(entity) {
                stack.push((entity, true));
                stack.extend(awaited(world, entity).map(|other| (other, false)));
            }
        }
    });
}

/// The followers that carry this one, its spline or its target, and so must move before it.
fn awaited(world: &World, entity: Entity) -> impl Iterator<Item = Entity> {
    let others =
        world.get::<FollowPath>(entity).into_iter().flat_map(|follow| [Some(follow.spline), follow.facing.target()]);
    let carriers = others.flatten().flat_map(|other| lineage(world, other)).chain(lineage(world, entity).skip(1));
    carriers.filter(|&carrier| world.get::<FollowPath>(carrier).is_some())
}

fn move_follower(world: &mut World, tracks: &mut Tracks, entity: Entity, seconds: f64) {
    let Some(mut state) = world.get_mut::<FollowState>(entity) else { return };
    let mut state = std::mem::take(state.bypass_change_detection());
    let result = travel(world, tracks, entity, seconds, &mut state.last_move);
    state.problem.report(world, entity, result);
    if let Some(mut stored) = world.get_mut::<FollowState>(entity) {
        *stored.bypass_change_detection() = state;
    }
}

fn travel(
    world: &mut World,
    tracks: &mut Tracks,
    entity: Entity,
    seconds: f64,
    last_move: &mut Option<LastMove>,
) -> Result<(), ShapeError> {
    let Some(follow) = world.get::<FollowPath>(entity) else { return Ok(()) };
    follow.validate()?;
    if lineage(world, follow.spline).any(|carrier| carrier == entity) {
        return Err(ShapeError::other("it carries the spline that it follows"));
    }
    let Some(path) = tracks.path(world, follow.spline, to_world(world, follow.spline)) else { return Ok(()) };
    let (target, world_to_parent) = (follow.facing.target_position(world), parent_to_world(world, entity).inverse());

    let Some(mut follow) = world.get_mut::<FollowPath>(entity) else { return Ok(()) };
    let (step, length) = (follow.rate(path.length()) * seconds, path.frames.exact_length());
    let mut passed = Vec::new();
    if step != 0.0 {
        let unbroken = last_move.filter(|last| (last.spline, last.progress) == (follow.spline, follow.progress));
        // At a set speed it keeps its distance, so that lengthening the spline ahead does not move it.
        if let Some(last) = unbroken.filter(|last| last.length != length && matches!(follow.pace, PathPace::Speed(_))) {
            follow.progress = (follow.progress * last.length / length).min(1.0 - f64::EPSILON);
        }
        follow.advance(step, unbroken.is_none(), &mut passed);
        *last_move = Some(LastMove { spline: follow.spline, progress: follow.progress, length });
    } else if let Some(last) = last_move {
        last.length = length;
    }

    let stance = Stance {
        facing: follow.facing,
        offset: follow.offset,
        is_reversed: follow.turns_around && follow.is_returning,
    };
    let mut pose = stance.pose(&path, follow.share() * path.length(), target);
    pose.rotation = pose.rotation.map(|rotation| rotation * follow.rotation.normalize());
    if let Some(mut transform) = world.get_mut::<Transform>(entity)
        && let Some(placed) = pose.applied_to(*transform, world_to_parent)
    {
        transform.set_if_neq(placed);
    }
    for event in passed {
        match event {
            Passed::Marker(marker) => world.commands().trigger(PathMarkerReached { entity, marker }),
            Passed::End { is_start } => world.commands().trigger(PathEndReached { entity, is_start }),
        }
    }
    Ok(())
}

pub(in crate::paths) fn forget_problem(removal: On<Remove, FollowPath>, mut commands: Commands) {
    let entity = removal.entity;
    commands.queue(move |world: &mut World| {
        let Some(mut state) = world.get_mut::<FollowState>(entity) else { return };
        std::mem::take(&mut state.problem).report(world, entity, Ok(()));
    });
}
