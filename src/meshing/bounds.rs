use bevy::{camera::primitives::Aabb, prelude::*};
use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;

use crate::{
    geometry::{BuildContext, ShapeError, VertexRanges, vectorized},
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

/// The least and greatest corner.
fn enclose(points: &[Vec3]) -> [Vec3; 2] {
    vectorized!(simd => enclose_in_groups(simd, points))
}

/// Eight points fill three vectors, and each lane sees one axis only.
#[simd]
fn enclose_in_groups<S: Simd>(simd: S, points: &[Vec3]) -> [Vec3; 2] {
    let (groups, rest) = points.as_chunks::<8>();
    let (mut lows, mut highs) = ([f32x8::splat(simd, f32::INFINITY); 3], [f32x8::splat(simd, f32::NEG_INFINITY); 3]);
    for group in groups {
        for (index, floats) in bytemuck::cast_ref::<_, [[f32; 8]; 3]>(group).iter().enumerate() {
            let floats = f32x8::load_array_ref(simd, floats);
            (lows[index], highs[index]) = (lows[index].min(floats), highs[index].max(floats));
        }
    }
    let fold = |lanes: [f32x8<S>; 3], start: Vec3A, pick: fn(Vec3A, Vec3A) -> Vec3A| {
        let points: [Vec3; 8] = bytemuck::cast(lanes.map(|lanes| lanes.to_array()));
        points.iter().chain(rest).map(|&point| point.into()).fold(start, pick).into()
    };
    [fold(lows, Vec3A::INFINITY, Vec3A::min), fold(highs, Vec3A::NEG_INFINITY, Vec3A::max)]
}
