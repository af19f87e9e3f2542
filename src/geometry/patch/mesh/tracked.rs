use std::sync::Arc;

use bevy::math::{Vec2, Vec3};

use super::{
    Fineness, PatchInput,
    bands::Bands,
    moved::MovedSpans,
    plan::Plan,
    planner::{Draft, first_drafts, settle},
    rim::Vertex,
    texture::TextureMap,
    watch::{MOVING_AIM, Verdict, Watch},
};
use crate::geometry::{
    BuildContext, Detail, MeshData, ShapeError, Update, VertexRanges, Vertices,
    patch::{Patch, Scale, SplineSurface, UvLayout},
    topology::position_bits,
};

/// Lines are first spaced for this share of the tolerance, so that few cells fail when measured.
const FIRST_AIM: f64 = 0.85;

/// A plan's welds are found anew once the distance for welding has grown or shrunk by this factor.
const MOST_REACH_DRIFT: f64 = 16.0;

/// What one entity keeps in order to follow its control points.
pub(crate) struct TrackedSurface {
    origin: Arc<Origin>,
    plan: Arc<Plan>,
    /// As the mesh has them.
    points: Vec<Vec3>,
    uvs: UvLayout,
    surface: SplineSurface,
    /// The vertices of the rim before they are welded.
    rim: Vec<Vertex>,
    /// Under a tolerance.
    watch: Option<Watch>,
    /// Set while `surface` is ahead of the mesh.
    is_stale: bool,
}

/// A first plan and what it was made from, which copies of a shape share.
struct Origin {
    points: Vec<Vec3>,
    patches: Vec<Patch>,
    fineness: Fineness,
    reach: f64,
    plan: Arc<Plan>,
}

impl TrackedSurface {
    pub(crate) fn new(input: PatchInput, context: &BuildContext) -> Result<(Self, MeshData), ShapeError> {
        let PatchInput { points, patches, uvs } = input;
        uvs.check()?;
        let surface = SplineSurface::new(points, patches, &context.limits)?;
        let fineness = fineness(context.detail, surface.scale);
        let key: (Vec<_>, usize) = (points.iter().copied().map(position_bits).collect(), patches.len());
        let fits =
            |origin: &Origin| origin.fineness == fineness && origin.points == points && origin.patches == patches;
        let origin = context.plans.get_or_build(key, fits, || {
            let plan = plan(&surface, first_drafts(&surface, fineness, context)?, fineness, context)?;
            Ok(Origin {
                points: points.to_vec(),
                patches: patches.to_vec(),
                fineness,
                reach: reach(&surface, fineness),
                plan: share(plan, fineness, context)?,
            })
        })?;
        let watch = match fineness {
            Fineness::Tolerance { limit, .. } => Some(Watch::new(&surface, limit)),
            Fineness::Steps(_) => None,
        };
        let (plan, points) = (origin.plan.clone(), points.to_vec());
        let mut tracked = Self { origin, plan, points, uvs, surface, rim: Vec::new(), watch, is_stale: false };
        let mesh = tracked.mesh(context)?;
        Ok((tracked, mesh))
    }

    pub(crate) fn follow(
        &mut self,
        input: PatchInput,
        context: &BuildContext,
        mut mesh: Vertices,
    ) -> Result<Update, ShapeError> {
        let PatchInput { points, patches, uvs } = input;
        if self.is_stale || points.len() != self.points.len() || uvs != self.uvs || patches != self.origin.patches {
            return Ok(Update::Outgrown);
        }
        let has_moved: Vec<bool> = points.iter().zip(&self.points).map(|(now, before)| now != before).collect();
        if !has_moved.contains(&true) {
            return Ok(Update::Moved(VertexRanges::new()));
        }
        self.surface.scale = Scale::new(points)?;
        self.is_stale = true;
        let moved = MovedSpans::reached_by(&has_moved, patches, &self.surface);
        moved.refresh(&mut self.surface, patches, points, context);
        let places = self.plan.rim.evaluate(&self.surface, &moved, &mut self.rim, context);
        let mut fineness = fineness(context.detail, self.surface.scale);
        let (first_reach, reach) = (self.origin.reach, reach(&self.surface, fineness));
        let has_drifted = reach.max(first_reach) > MOST_REACH_DRIFT * reach.min(first_reach);
        if has_drifted || !self.plan.rim.holds_together(&places, &self.rim, 2.0 * reach) {
            return Ok(Update::Outgrown);
        }
        let verdict = match (&mut self.watch, &mut fineness) {
            (Some(watch), Fineness::Tolerance { limit, aim }) => {
                // An automatic tolerance steps with the shape's size, which may hover about a step.
                let slack = if context.detail == Detail::Automatic { 3.0 } else { 1.1 };
                let is_same = (watch.tolerance / slack..=watch.tolerance * slack).contains(limit);
                (*limit, *aim) = (watch.tolerance, watch.tolerance * MOVING_AIM);
                if is_same { watch.judge(&self.plan, &self.surface, &moved, context) } else { Verdict::StartOver }
            }
            _ => Verdict::Keep,
        };
        let update = match verdict {
            Verdict::Keep => Update::Moved(self.write(&moved, &places, &mut mesh, context)),
            Verdict::StartOver => return Ok(Update::Outgrown),
            Verdict::Refine(drafts) => {
                // Lines that have piled up may pass a limit that a fresh plan would not.
                let Ok(refined) = plan(&self.surface, drafts, fineness, context) else { return Ok(Update::Outgrown) };
                self.plan = Arc::new(refined);
                let Ok(mesh) = self.mesh(context) else { return Ok(Update::Outgrown) };
                Update::Replaced(mesh)
            }
        };
        self.points.copy_from_slice(points);
        self.is_stale = false;
        Ok(update)
    }

    fn mesh(&mut self, context: &BuildContext) -> Result<MeshData, ShapeError> {
        let (indices, count) = (self.plan.indices(&context.limits)?, self.plan.vertex_count());
        let (mut positions, mut normals, mut uvs) =
            (vec![Vec3::ZERO; count], vec![Vec3::ZERO; count], vec![Vec2::ZERO; count]);
        let mut vertices =
            Vertices { positions: &mut positions, normals: &mut normals, uvs: &mut uvs, colors: &mut [] };
        let all = MovedSpans::all(&self.surface);
        self.rim.resize(self.plan.rim.len(), Vertex::default());
        let places = self.plan.rim.evaluate(&self.surface, &all, &mut self.rim, context);
        self.write(&all, &places, &mut vertices, context);
        if self.uvs == UvLayout::PerPatch {
            self.write_uvs(&all, vertices.uvs);
        }
        Ok(MeshData { positions, normals, uvs, indices, ..MeshData::default() })
    }

    /// Writes what has moved, given the places on the rim among it.
    fn write(&self, moved: &MovedSpans, places: &[u32], mesh: &mut Vertices, context: &BuildContext) -> VertexRanges {
        let bands = Bands::new(&self.plan, &self.surface, moved);
        bands.write(mesh, context);
        self.plan.rim.write(places, &self.rim, mesh);
        let retextured =
            if self.uvs == UvLayout::PerPatch { VertexRanges::new() } else { self.write_uvs(moved, mesh.uvs) };
        if moved.is_all() {
            return std::iter::once(0..mesh.positions.len()).collect();
        }
        [bands.vertices(), self.plan.rim.vertices_at(places), retextured].concat()
    }

    /// Writes those of every patch in which anything has moved.
    fn write_uvs(&self, moved: &MovedSpans, uvs: &mut [Vec2]) -> VertexRanges {
        let mut ranges = VertexRanges::new();
        let patches = self.plan.sheets.chunk_by(|a, b| a.patch() == b.patch());
        for sheets in patches.filter(|sheets| moved.of_patch(sheets[0].patch()).contains(&true)) {
            let texture = TextureMap::new(&self.surface.grids[sheets[0].patch()], self.uvs);
            for sheet in sheets {
                uvs[sheet.vertices.clone()]
                    .iter_mut()
                    .zip(sheet.uvs())
                    .for_each(|(target, uv)| *target = texture.map(uv));
                ranges.push(sheet.vertices.clone());
            }
        }
        ranges
    }
}

fn fineness(detail: Detail, scale: Scale) -> Fineness {
    let tolerance = f64::from(match detail {
        Detail::Steps(steps) => return Fineness::Steps(steps.max(1) as usize),
        Detail::Tolerance(tolerance) => tolerance,
        Detail::Automatic => Detail::automatic_tolerance(scale.size as f32).max(f32::MIN_POSITIVE),
    });
    // Some of it goes to rounding the vertices.
    let limit = (tolerance - scale.magnitude * 2.0 * f64::from(f32::EPSILON)).max(tolerance / 2.0);
    Fineness::Tolerance { limit, aim: limit * FIRST_AIM }
}

/// How near two vertices must be to be welded, which must not use up the tolerance.
fn reach(surface: &SplineSurface, fineness: Fineness) -> f64 {
    match fineness {
        Fineness::Steps(_) => surface.scale.coincidence(),
        Fineness::Tolerance { limit, .. } => surface.scale.coincidence().min(limit / 100.0),
    }
}

fn plan(
    surface: &SplineSurface,
    drafts: Vec<Draft>,
    fineness: Fineness,
    context: &BuildContext,
) -> Result<Plan, ShapeError> {
    let reach = reach(surface, fineness);
    Ok(Plan::new(surface, settle(surface, drafts, (fineness, reach), context)?, reach))
}

/// Even steps give shapes of one topology the same plan wherever their points are, and one copy will do.
fn share(plan: Plan, fineness: Fineness, context: &BuildContext) -> Result<Arc<Plan>, ShapeError> {
    if !matches!(fineness, Fineness::Steps(_)) {
        return Ok(Arc::new(plan));
    }
    let key = (plan.sheets.len(), plan.vertex_count(), plan.rim.len());
    context.plans.get_or_build(key, |other: &Plan| *other == plan, || Ok(plan.clone()))
}
