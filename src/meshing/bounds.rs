use bevy::{camera::primitives::Aabb, prelude::*};

use crate::{
    geometry::{BuildContext, ShapeError, VertexRanges},
    shapes::bevy_mesh::positions_of,
};

const CHUNK_VERTICES: usize = 1024;
const CHUNKS_PER_TASK: usize = 32;

/// A box for each run of a mesh's vertices, so that moving a few does not mean reading them all.
#[derive(Default)]
pub(super) struct ChunkBounds {
    chunks: Vec<[Vec3; 2]>,
    vertex_count: usize,
}

impl ChunkBounds {
    pub(super) fn new(mesh: &Mesh, context: &BuildContext) -> Result<Self, ShapeError> {
        let vertex_count = positions_of(mesh).len();
        let mut bounds = Self { chunks: vec![[Vec3::ZERO; 2]; vertex_count.div_ceil(CHUNK_VERTICES)], vertex_count };
        bounds.update(mesh, &std::iter::once(0..vertex_count).collect(), context);
        if bounds.chunks.as_flattened().iter().all(|corner| corner.is_finite()) {
            return Ok(bounds);
        }
        Err(ShapeError::other("its coordinates are too large: the mesh's would not be finite"))
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// Follows the vertices in `moved`, which is sorted and disjoint.
    pub(super) fn update(&mut self, mesh: &Mesh, moved: &VertexRanges, context: &BuildContext) {
        let has_moved = |chunk: usize| {
            let next = moved.partition_point(|range| range.end <= chunk * CHUNK_VERTICES);
            moved.get(next).is_some_and(|range| range.start < (chunk + 1) * CHUNK_VERTICES)
        };
        let chunks = self.chunks.iter_mut().zip(positions_of(mesh).chunks(CHUNK_VERTICES));
        let mut stale: Vec<_> = chunks.enumerate().filter(|&(chunk, _)| has_moved(chunk)).collect();
        context.for_each(stale.chunks_mut(CHUNKS_PER_TASK), |task| {
            for (_, (corners, positions)) in task {
                **corners = enclose(positions);
            }
        });
    }

    pub(super) fn aabb(&self) -> Aabb {
        let [low, high] = enclose(self.chunks.as_flattened());
        Aabb::from_min_max(low, high)
    }
}

/// The least and greatest corner. Eight points at a time, as plain floats, which vectorises.
fn enclose(points: &[Vec3]) -> [Vec3; 2] {
    let (groups, rest) = bytemuck::cast_slice::<Vec3, f32>(points).as_chunks::<24>();
    let (mut lows, mut highs) = ([f32::INFINITY; 24], [f32::NEG_INFINITY; 24]);
    for group in groups {
        for lane in 0..24 {
            lows[lane] = if lows[lane] < group[lane] { lows[lane] } else { group[lane] };
            highs[lane] = if highs[lane] > group[lane] { highs[lane] } else { group[lane] };
        }
    }
    let fold = |lanes: &[f32], start: Vec3, pick: fn(Vec3, Vec3) -> Vec3| {
        lanes.chunks_exact(3).chain(rest.chunks_exact(3)).map(Vec3::from_slice).fold(start, pick)
    };
    [fold(&lows, Vec3::INFINITY, Vec3::min), fold(&highs, Vec3::NEG_INFINITY, Vec3::max)]
}
