//! The work for one entity: update its mesh in place, build it anew, or put that off.

use std::{
    any::{Any, TypeId},
    time::Duration,
};

use bevy::{camera::primitives::Aabb, prelude::*};

use super::{
    Mesher, SourceMesh, bounds::ChunkBounds, level_of_detail::detail_of, output::MeshState, processing::Processing,
    tangents::TangentPlan,
};
use crate::{
    geometry::{BuildContext, Detail, Limits, ShapeError, Update, VertexRanges},
    shapes::{Tangents, bevy_mesh::vertices_of},
};

/// A [`Plan`] for any mesher.
pub(super) type AnyPlan = Box<dyn Any + Send + Sync>;

/// A finished mesh, with the plan that can update it.
pub(super) struct Built {
    pub mesh: Mesh,
    pub bounds: ChunkBounds,
    pub tangents: Option<TangentPlan>,
    pub plan: Option<AnyPlan>,
    pub is_2d: bool,
}

/// A build that owns its inputs.
pub(super) type DeferredBuild = Box<dyn FnOnce(&BuildContext) -> Result<Built, ShapeError> + Send>;

pub(super) enum Outcome {
    Unchanged,
    /// These vertices, sorted and disjoint, were rewritten in place.
    Moved(VertexRanges, Aabb),
    Built(Box<Built>),
    Deferred(DeferredBuild),
}

/// What a job works on. It has its entity's state and mesh to itself while it runs.
pub(super) struct Workspace {
    pub entity: Entity,
    pub state: MeshState,
    pub mesh: Option<Mesh>,
    pub context: BuildContext,
    pub background_above: Option<Duration>,
}

pub(super) type Job = Box<dyn FnOnce(&World, &mut Workspace) -> Result<Outcome, ShapeError> + Send>;

struct MesherEntry {
    shape: TypeId,
    shape_name: String,
    prepare: fn(EntityRef, &World) -> Job,
}

/// Every type of shape that the app knows.
#[derive(Resource, Default)]
pub(super) struct Meshers(Vec<MesherEntry>);

impl Meshers {
    pub(super) fn add<M: Mesher>(&mut self) {
        let shape = TypeId::of::<M::Shape>();
        self.0.retain(|entry| entry.shape != shape);
        self.0.push(MesherEntry { shape, shape_name: ShortName::of::<M::Shape>().to_string(), prepare: prepare::<M> });
    }

    /// The job that meshes this entity, if it has a shape.
    pub(super) fn job(&self, entity: EntityRef, world: &World) -> Option<Job> {
        let present = || self.0.iter().filter(|entry| entity.contains_type_id(entry.shape));
        // A source mesh gives way to a shape, since the pipeline itself may have added it.
        let mut shapes = present().filter(|entry| entry.shape != TypeId::of::<SourceMesh>());
        let first = shapes.next().or_else(|| present().next())?;
        let Some(second) = shapes.next() else {
            return Some((first.prepare)(entity, world));
        };
        let cause =
            format!("has both a {} and a {}, but an entity holds one shape", first.shape_name, second.shape_name);
        Some(Box::new(|_, _| Err(ShapeError::other(cause))))
    }
}

/// What is done to a mesh after its mesher.
#[derive(Clone, PartialEq)]
struct Finish {
    processing: Option<Processing>,
    tangents: bool,
    is_2d: bool,
}

/// A mesher with everything that it was built for.
struct Plan<M: Mesher> {
    mesher: M,
    style: M::Style,
    finish: Finish,
    detail: Detail,
    limits: Limits,
}

/// Reads the style now, while every mesh that it may refer to is still among the assets.
fn prepare<M: Mesher>(entity: EntityRef, world: &World) -> Job {
    let style = M::style(entity, world);
    let finish =
        Finish { processing: Processing::of(entity), tangents: entity.contains::<Tangents>(), is_2d: M::is_2d(&style) };
    Box::new(move |world, workspace| run::<M>(world.entity(workspace.entity), style, finish, workspace))
}

fn run<M: Mesher>(
    entity: EntityRef,
    style: M::Style,
    finish: Finish,
    workspace: &mut Workspace,
) -> Result<Outcome, ShapeError> {
    let shape = entity.get::<M::Shape>().expect("the job was chosen for this component");
    // Held to the end even if it does not fit, so that the new plan can take over what it shares.
    let mut old_plan = workspace.state.plan.take().and_then(|plan| plan.downcast::<Plan<M>>().ok());
    workspace.context.detail = detail_of(entity)?;
    let context = &workspace.context;

    if let Some(mesh) = &mut workspace.mesh
        && let Some(plan) = &mut old_plan
        && (&plan.style, &plan.finish, plan.detail, plan.limits) == (&style, &finish, context.detail, context.limits)
        && let Some(vertices) =
            vertices_of(mesh).filter(|vertices| vertices.positions.len() == workspace.state.bounds.vertex_count())
    {
        match plan.mesher.update(shape, &style, context, vertices)? {
            Update::Moved(ranges) => {
                workspace.state.plan = old_plan.map(|plan| plan as AnyPlan);
                return Ok(follow_moved_vertices(mesh, ranges, &mut workspace.state, context));
            }
            Update::Replaced(data) => {
                return Ok(finish.apply(data.into(), old_plan.map(|plan| plan as AnyPlan), context)?.into());
            }
            Update::Outgrown => {}
        }
    }

    let is_heavy = |time: &dyn Fn() -> Duration| workspace.background_above.is_some_and(|most| time() > most);
    if is_heavy(&|| M::build_time(shape, &style, context)) {
        let shape = shape.clone();
        return Ok(Outcome::Deferred(Box::new(move |context| {
            let (mesh, plan) = build::<M>(&shape, style, &finish, context)?;
            finish.apply(mesh, Some(plan), context)
        })));
    }
    let (mesh, plan) = build::<M>(shape, style, &finish, context)?;
    if finish.processing.as_ref().is_some_and(|processing| is_heavy(&|| processing.time(&mesh))) {
        return Ok(Outcome::Deferred(Box::new(move |context| finish.apply(mesh, None, context))));
    }
    Ok(finish.apply(mesh, Some(plan), context)?.into())
}

fn build<M: Mesher>(
    shape: &M::Shape,
    style: M::Style,
    finish: &Finish,
    context: &BuildContext,
) -> Result<(Mesh, AnyPlan), ShapeError> {
    let (mesher, mesh) = M::build(shape, &style, context)?;
    Ok((mesh, Box::new(Plan { mesher, style, finish: finish.clone(), detail: context.detail, limits: context.limits })))
}

fn follow_moved_vertices(
    mesh: &mut Mesh,
    ranges: VertexRanges,
    state: &mut MeshState,
    context: &BuildContext,
) -> Outcome {
    let ranges = merge(ranges);
    if ranges.is_empty() {
        return Outcome::Unchanged;
    }
    state.bounds.update(mesh, &ranges, context);
    let ranges = match &state.tangents {
        Some(tangents) => tangents.update(mesh, &ranges),
        None => ranges,
    };
    Outcome::Moved(ranges, state.bounds.aabb())
}

/// The same vertices as sorted, disjoint runs.
pub(super) fn merge(mut ranges: VertexRanges) -> VertexRanges {
    ranges.retain(|range| !range.is_empty());
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    ranges
}

impl Finish {
    fn apply(&self, mut mesh: Mesh, mut plan: Option<AnyPlan>, context: &BuildContext) -> Result<Built, ShapeError> {
        if let Some(processing) = &self.processing {
            mesh = processing.apply(mesh, context)?;
            // The plan describes the mesh as it was before.
            plan = None;
        }
        let bounds = ChunkBounds::new(&mesh, context)?;
        let tangents = if self.tangents { TangentPlan::insert_into(&mut mesh) } else { None };
        Ok(Built { mesh, bounds, tangents, plan, is_2d: self.is_2d })
    }
}

impl From<Built> for Outcome {
    fn from(built: Built) -> Self {
        Self::Built(Box::new(built))
    }
}
