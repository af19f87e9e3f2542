//! Chooses the grid for an implicit surface, and keeps its blocks from one build to the next.

use std::time::Duration;

use super::{
    Grid, ImplicitNode, Overview, Program, Region, SolidForm,
    mesher::{BlockMesh, CELLS, Settings},
    overview::Features,
    program::Step,
};
use crate::geometry::{BuildContext, Detail, MeshData, ShapeError, Update};

/// An update that would take longer than this, on one thread, is left to a background build.
const LONGEST_UPDATE: Duration = Duration::from_millis(40);

/// The time for a block's signs and triangles.
const BLOCK_SECONDS: f32 = 8e-6;

/// The mesh of an implicit surface, block by block. The nodes given to it must be valid.
pub(crate) struct ImplicitPlan {
    /// `None` if the surface is sure to be empty.
    meshed: Option<BlockMesh<Program>>,
}

impl ImplicitPlan {
    pub(crate) fn new(
        nodes: &[ImplicitNode],
        clip: Option<Region>,
        context: &BuildContext,
    ) -> Result<(Self, MeshData), ShapeError> {
        let (program, overview) = (Program::for_meshing(nodes, clip), Overview::new(nodes, clip));
        let Some(settings) = settings(&program, &overview, context.detail)? else {
            return Ok((Self { meshed: None }, MeshData::default()));
        };
        let mut meshed = BlockMesh::new(settings);
        let blocks = meshed.survey(&program, overview.region, context)?;
        let mesh = meshed.remesh(blocks, context)?;
        Ok((Self { meshed: Some(meshed) }, mesh))
    }

    /// Remeshes the blocks in which the function is no longer what it was.
    pub(crate) fn follow(
        &mut self,
        nodes: &[ImplicitNode],
        clip: Option<Region>,
        context: &BuildContext,
    ) -> Result<Update, ShapeError> {
        let (program, overview) = (Program::for_meshing(nodes, clip), Overview::new(nodes, clip));
        let settings = settings(&program, &overview, context.detail)?;
        let Some(meshed) = self.meshed.as_mut().filter(|meshed| Some(meshed.settings) == settings) else {
            return Ok(Update::Outgrown);
        };
        let blocks = meshed.survey(&program, overview.region, context)?;
        let changed: Vec<&Program> = meshed.changed(&blocks).collect();
        if changed.is_empty() && blocks.len() == meshed.block_count() {
            return Ok(Update::Moved(Vec::new()));
        }
        let meshing: f32 = changed.into_iter().map(|program| block_seconds(program, &meshed.settings)).sum();
        let joining = 1e-8 * meshed.triangle_count() as f32;
        if meshing / (context.extra_threads + 1) as f32 + joining > LONGEST_UPDATE.as_secs_f32() {
            return Ok(Update::Outgrown);
        }
        meshed.remesh(blocks, context).map(Update::Replaced)
    }

    pub(crate) fn estimate_time(nodes: &[ImplicitNode], clip: Option<Region>, context: &BuildContext) -> Duration {
        let (program, overview) = (Program::for_meshing(nodes, clip), Overview::new(nodes, clip));
        let Ok(Some(settings)) = settings(&program, &overview, context.detail) else { return Duration::ZERO };
        let block_side = settings.grid.cell().max_element() * CELLS as f32;
        let in_the_box = (overview.region.size() / block_side).ceil().element_product();
        let near_the_surface = 8.0 + 3.0 * overview.features.area / (block_side * block_side);
        let blocks = if program.has_range() { near_the_surface.min(in_the_box) } else { in_the_box };
        // Pruning leaves each block only the few terms that are near it.
        let terms = term_count(&program) as f32;
        let share = ((4.0 + 8.0 * terms / blocks) / terms).min(1.0);
        let seconds = blocks * (BLOCK_SECONDS + share * block_seconds(&program, &settings)) + 1e-7 * terms;
        Duration::try_from_secs_f32(seconds).unwrap_or(Duration::from_secs(3600))
    }

    #[cfg(test)]
    pub(super) fn blocks_to_remesh(&self, nodes: &[ImplicitNode], clip: Option<Region>) -> (usize, usize) {
        let meshed = self.meshed.as_ref().unwrap();
        let (program, overview) = (Program::for_meshing(nodes, clip), Overview::new(nodes, clip));
        let blocks = meshed.survey(&program, overview.region, &BuildContext::default()).unwrap();
        (meshed.changed(&blocks).count(), blocks.len())
    }
}

fn term_count(program: &Program) -> usize {
    program.steps.iter().map(|step| if let Step::Blobs(blobs) = step { blobs.len().max(1) } else { 1 }).sum()
}

/// Roughly how long one block of this function takes to mesh.
fn block_seconds(program: &Program, settings: &Settings) -> f32 {
    let step_seconds = |step: &Step| match step {
        Step::Solid(solid) if matches!(solid.form, SolidForm::Function(_)) => 150e-6,
        Step::Solid(_) => 70e-6,
        Step::Blobs(blobs) => 0.6e-6 * blobs.len() as f32,
        Step::Combine(_) | Step::Adjust { .. } => 5e-6,
    };
    let splitting = if settings.tolerance.is_some() { 500e-6 } else { 0.0 };
    BLOCK_SECONDS + splitting + program.steps.iter().map(step_seconds).sum::<f32>()
}

fn settings(program: &Program, overview: &Overview, detail: Detail) -> Result<Option<Settings>, ShapeError> {
    let Overview { region, is_clipped, features } = *overview;
    if region.is_empty() {
        return Ok(None);
    }
    let Features { thinnest, radii: [tightest, roundest], area } = features;
    let creases = program.may_have_creases();
    let cell_for_count = |cells: f32| (area / cells).sqrt();
    let cell = match detail {
        Detail::Steps(steps) => region.extent() / steps.max(1) as f32,
        Detail::Automatic => {
            let cell = (thinnest / 6.0).max(cell_for_count(150_000.0)).min(cell_for_count(10_000.0));
            // Coarser where f32 cannot do better, for as long as that still shows the parts.
            cell.min(region.extent() / 16.0).max((2.0 * Grid::finest_cell(region)).min(thinnest / 2.0))
        }
        Detail::Tolerance(tolerance) => {
            // The grid need only find every part, since edges that stray are split afterwards. But it is
            // faster than splitting, so it is fine enough for the gentlest curve: a chord √3 cells long
            // strays by 3·cell²/(8·radius).
            let finds_every_part = (thinnest / 2.0).max(tolerance).max(cell_for_count(1e6));
            // Creases are not split, so there it must suit the tightest.
            let radius = if creases { tightest } else { roundest.max(tightest) };
            let follows_curves = (2.0 * tolerance * radius).sqrt();
            let finds_corners = if creases { cell_for_count(10_000.0).max(8.0 * tolerance) } else { f32::INFINITY };
            finds_every_part.min(follows_curves).min(finds_corners).min(region.extent() / 8.0)
        }
    };
    let grid = match detail {
        Detail::Steps(_) if is_clipped => Grid::across(region, cell)?,
        _ if is_clipped => Grid::across(region, Grid::steady_cell(cell))?,
        _ => Grid::endless(region, Grid::steady_cell(cell))?,
    };
    let tolerance = if let Detail::Tolerance(tolerance) = detail { Some(tolerance) } else { None };
    Ok(Some(Settings { grid, tolerance, creases }))
}
