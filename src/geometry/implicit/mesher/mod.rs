//! Meshes any [`Field`]: marching cubes in the blocks that an octree of bounds cannot rule out.

mod block;
mod cases;
mod edge;
mod grid;
mod probe;
mod refine;
mod vertices;

use std::sync::atomic::{AtomicU64, Ordering};

use bevy::{
    math::{IVec3, Vec2, Vec3},
    platform::collections::HashMap,
};
use block::{Piece, mesh_block};
pub(crate) use grid::{CELLS, Grid};
use probe::SurfacePoint;

use super::{Field, Region};
use crate::geometry::{BuildContext, MeshData, ShapeError, scramble};

/// Each block that must be sampled counts as this many triangles toward the limit.
const TRIANGLES_FOR_A_BLOCK: u64 = 64;

/// So many blocks are too few to be worth refusing or estimating.
const FEW_BLOCKS: usize = 4096;

/// All that a block's triangles depend on, beside the field in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    pub grid: Grid,
    /// Edges are split until the mesh is this near the surface.
    pub tolerance: Option<f32>,
    /// Whether to look for creases.
    pub creases: bool,
}

impl Settings {
    fn refines(&self) -> bool {
        self.tolerance.is_some() || self.creases
    }

    /// How far outside a block its field is asked.
    fn margin(&self) -> Vec3 {
        let leash = vertices::LEASH + if self.refines() { probe::LEASH } else { 0.0 };
        self.grid.cell() * (leash + 0.15)
    }
}

/// Blocks that the surface may cross, each with what matters of the field there.
pub(super) type Blocks<F> = Vec<(IVec3, F)>;

/// A mesh as its blocks. A block depends only on its pruned field, so one whose field is equal to what it
/// was can be kept, and the result never depends on the edits that led to it.
pub(super) struct BlockMesh<F> {
    pub settings: Settings,
    blocks: HashMap<IVec3, (F, Piece)>,
}

/// Meshes the surface of a field that has none outside `region`.
pub(crate) fn mesh_field(
    field: &impl Field,
    region: Region,
    settings: Settings,
    context: &BuildContext,
) -> Result<MeshData, ShapeError> {
    let mut meshed = BlockMesh::new(settings);
    let blocks = meshed.survey(field, region, context)?;
    meshed.remesh(blocks, context)
}

impl<F: Field> BlockMesh<F> {
    pub(super) fn new(settings: Settings) -> Self {
        Self { settings, blocks: HashMap::new() }
    }

    pub(super) fn block_count(&self) -> usize {
        self.blocks.len()
    }

    pub(super) fn triangle_count(&self) -> usize {
        self.blocks.values().map(|(_, piece)| piece.indices.len() / 3).sum()
    }

    pub(super) fn survey(&self, field: &F, region: Region, context: &BuildContext) -> Result<Blocks<F>, ShapeError> {
        let mut blocks = Vec::new();
        self.descend(field, self.settings.grid.blocks_around(region), &mut blocks, context)?;
        Ok(blocks)
    }

    fn descend(
        &self,
        field: &F,
        range: [IVec3; 2],
        blocks: &mut Blocks<F>,
        context: &BuildContext,
    ) -> Result<(), ShapeError> {
        let region = self.settings.grid.region(range);
        // Grown a little, so that rounding in the bounds cannot lose a sample on the border.
        let core = region.grown(self.settings.grid.cell() / 8.0);
        let Some(field) = field.near(core, region.grown(self.settings.margin())) else { return Ok(()) };
        let [first, end] = range;
        if end - first == IVec3::ONE {
            blocks.push((first, field));
            if blocks.len() > FEW_BLOCKS {
                context.limits.check_triangles(blocks.len() as u64 * TRIANGLES_FOR_A_BLOCK)?;
            }
            return Ok(());
        }
        context.cancellation.check()?;
        let middle = first + (end - first + 1) / 2;
        for octant in 0..8 {
            let is_upper = IVec3::new(octant & 1, octant & 2, octant & 4).cmpne(IVec3::ZERO);
            let part = [IVec3::select(is_upper, middle, first), IVec3::select(is_upper, end, middle)];
            if part[0].cmplt(part[1]).all() {
                self.descend(&field, part, blocks, context)?;
            }
        }
        Ok(())
    }

    fn kept(&self, (block, field): &(IVec3, F)) -> Option<&Piece> {
        self.blocks.get(block).filter(|(old, _)| old == field).map(|(_, piece)| piece)
    }

    /// The fields of the blocks that [`remesh`](Self::remesh) would have to mesh.
    pub(super) fn changed<'a>(&self, blocks: &'a Blocks<F>) -> impl Iterator<Item = &'a F> {
        blocks.iter().filter(|block| self.kept(block).is_none()).map(|(_, field)| field)
    }

    /// Takes on these blocks, and joins them into one mesh. On an error nothing has changed.
    pub(super) fn remesh(&mut self, blocks: Blocks<F>, context: &BuildContext) -> Result<MeshData, ShapeError> {
        self.check_estimate(&blocks, context)?;
        let triangles = AtomicU64::new(0);
        let check = || {
            context.cancellation.check()?;
            // How far past the limit the count got depends on the threads, so it is not told.
            let counted = triangles.load(Ordering::Relaxed);
            context.limits.check_triangles(counted.min(context.limits.triangles.saturating_add(1)))
        };
        let fresh = context.map(&blocks, |block| {
            let kept = self.kept(block);
            let fresh = (kept.is_none() && check().is_ok()).then(|| mesh_block(&block.1, block.0, &self.settings));
            let count = kept.or(fresh.as_ref()).map_or(0, |piece| piece.indices.len() / 3);
            triangles.fetch_add(count as u64, Ordering::Relaxed);
            fresh
        });
        check()?;
        let piece = |((block, _), fresh): (&(IVec3, F), Option<Piece>)| {
            fresh.or_else(|| self.blocks.remove(block).map(|(_, kept)| kept)).unwrap_or_default()
        };
        let pieces: Vec<Piece> = blocks.iter().zip(fresh).map(piece).collect();
        let mesh = join(&pieces);
        self.blocks = blocks.into_iter().zip(pieces).map(|((block, field), piece)| (block, (field, piece))).collect();
        Ok(mesh)
    }

    /// Refuses a mesh that is well past the limit, from a few of its blocks, before the memory is taken.
    fn check_estimate(&self, blocks: &Blocks<F>, context: &BuildContext) -> Result<(), ShapeError> {
        const TRIED: usize = 256;
        if blocks.len() <= FEW_BLOCKS || !self.blocks.is_empty() {
            return Ok(());
        }
        let tried = (0..TRIED as u64).map(|index| &blocks[(scramble(index) % blocks.len() as u64) as usize]);
        let counts =
            context.map(tried, |(block, field)| mesh_block(field, *block, &self.settings).indices.len() as u64 / 3);
        let estimate = counts.into_iter().sum::<u64>() * blocks.len() as u64 / TRIED as u64;
        context.limits.check_triangles(estimate * 2 / 3)
    }
}

/// One mesh, in which the vertices that blocks share are one.
fn join(pieces: &[Piece]) -> MeshData {
    let vertex_count = pieces.iter().map(|piece| piece.vertices.len()).sum();
    let mut mesh = MeshData {
        positions: Vec::with_capacity(vertex_count),
        normals: Vec::with_capacity(vertex_count),
        indices: Vec::with_capacity(pieces.iter().map(|piece| piece.indices.len()).sum()),
        ..MeshData::default()
    };
    let mut known: HashMap<u64, u32> =
        HashMap::with_capacity(pieces.iter().map(|piece| piece.shared.len()).sum::<usize>() / 2);
    // The number in the mesh of each vertex of a piece.
    let mut numbers = Vec::new();
    let add = |mesh: &mut MeshData, numbers: &mut Vec<u32>, vertices: &[SurfacePoint]| {
        numbers.extend(mesh.positions.len() as u32..(mesh.positions.len() + vertices.len()) as u32);
        mesh.positions.extend(vertices.iter().map(|vertex| vertex.position));
        mesh.normals.extend(vertices.iter().map(|vertex| vertex.normal));
    };
    for piece in pieces {
        numbers.clear();
        // New vertices are added in runs, each up to one that the mesh has already.
        for &(vertex, key) in &piece.shared {
            let waiting = &piece.vertices[numbers.len()..vertex];
            if let Err(taken) = known.try_insert(key, (mesh.positions.len() + waiting.len()) as u32) {
                add(&mut mesh, &mut numbers, waiting);
                numbers.push(*taken.entry.get());
            }
        }
        let rest = &piece.vertices[numbers.len()..];
        add(&mut mesh, &mut numbers, rest);
        let numbers = &numbers[..];
        mesh.indices.extend(piece.indices.iter().map(|&index| numbers[index as usize]));
    }
    // A projection from above and in front: it needs no seams, and is true on floors and on walls that face Z.
    mesh.uvs = mesh.positions.iter().map(|position| Vec2::new(position.x, position.z - position.y)).collect();
    mesh
}
