//! Writes the vertices and indices of strips.
//!
//! A strip's vertices are its rings in order, and then its two caps.

use std::ops::Range;

use bevy::math::{Vec2, Vec3, Vec4};

use super::{
    SweepPlan,
    strip::{Joint, Strip},
};
use crate::geometry::{BuildContext, MeshData, Primitive, VertexRanges, Vertices, carve};

/// About this many vertices are worth waking a thread for.
const VERTICES_PER_TASK: usize = 4096;

/// Consecutive pieces of one strip, or its caps if there are none.
#[derive(Clone)]
pub(super) struct Batch {
    strip: usize,
    pieces: Range<usize>,
    vertices: Range<usize>,
}

impl SweepPlan {
    pub(super) fn mesh(&self, context: &BuildContext) -> MeshData {
        let count = self.first_vertices[self.strips.len()];
        let all = |(index, strip): (usize, &Strip)| self.batches(index, &(0..strip.pieces.len()).collect::<Vec<_>>());
        let batches: Vec<Batch> = self.strips.iter().enumerate().flat_map(all).collect();
        let mut mesh = MeshData {
            primitive: if self.profile.is_line() { Primitive::Lines } else { Primitive::Triangles },
            // Zeroed memory is not touched until it is written, which the threads then share.
            positions: bytemuck::zeroed_vec(count),
            normals: bytemuck::zeroed_vec(count),
            uvs: bytemuck::zeroed_vec(count),
            colors: bytemuck::zeroed_vec(if self.has_colors { count } else { 0 }),
            indices: self.indices(&batches, context),
        };
        let MeshData { positions, normals, uvs, colors, .. } = &mut mesh;
        self.write(&batches, &batches, Vertices { positions, normals, uvs, colors }, context);
        mesh
    }

    /// Batches for these pieces of a strip, which are in order, and for its caps if they hold an end.
    pub(super) fn batches(&self, index: usize, pieces: &[usize]) -> Vec<Batch> {
        let strip = &self.strips[index];
        let vertex = |ring: usize| self.first_vertices[index] + ring * self.profile.points.len();
        let mut batches: Vec<Batch> = Vec::new();
        for &piece in pieces {
            let rings = strip.rings(piece);
            let vertices = vertex(rings.start)..vertex(rings.end);
            match batches.last_mut() {
                Some(last) if last.pieces.end == piece && last.vertices.len() < VERTICES_PER_TASK => {
                    (last.pieces.end, last.vertices.end) = (piece + 1, vertices.end);
                }
                _ => batches.push(Batch { strip: index, pieces: piece..piece + 1, vertices }),
            }
        }
        let holds_end = pieces.first() == Some(&0) || pieces.last().is_some_and(|last| last + 1 == strip.pieces.len());
        if holds_end && self.has_caps(strip) {
            let vertices = vertex(strip.ring_count())..self.first_vertices[index + 1];
            batches.push(Batch { strip: index, pieces: 0..0, vertices });
        }
        batches
    }

    /// Writes the shape of some batches and the UVs of others, each list in order.
    pub(super) fn write(
        &self,
        moved: &[Batch],
        textured: &[Batch],
        vertices: Vertices,
        context: &BuildContext,
    ) -> VertexRanges {
        let ranges = |batches: &[Batch]| batches.iter().map(|batch| batch.vertices.clone()).collect::<Vec<_>>();
        let (moved_ranges, textured_ranges) = (ranges(moved), ranges(textured));
        let outputs = carve(vertices.positions, &moved_ranges).zip(carve(vertices.normals, &moved_ranges));
        let outputs = outputs.zip(carve(vertices.colors, &moved_ranges));
        share_out(context, moved, outputs, |batch, ((positions, normals), colors)| match batch.pieces.is_empty() {
            true => self.write_caps(&self.strips[batch.strip], positions, normals, colors),
            false => self.write_rings(batch, positions, normals, colors),
        });
        share_out(context, textured, carve(vertices.uvs, &textured_ranges), |batch, uvs| self.write_uvs(batch, uvs));
        [moved_ranges, textured_ranges].concat()
    }

    fn write_rings(&self, batch: &Batch, positions: &mut [Vec3], normals: &mut [Vec3], colors: &mut [Vec4]) {
        let (strip, width) = (&self.strips[batch.strip], self.profile.points.len());
        let mut colors = colors.chunks_exact_mut(width);
        let outputs = positions.chunks_exact_mut(width).zip(normals.chunks_exact_mut(width));
        for ((piece, station), (positions, normals)) in stations(strip, batch).zip(outputs) {
            let ring = strip.ring(piece, station);
            ring.write(&self.profile.points, positions, normals);
            colors.next().unwrap_or_default().fill(ring.color);
        }
    }

    fn write_caps(&self, strip: &Strip, positions: &mut [Vec3], normals: &mut [Vec3], colors: &mut [Vec4]) {
        let (last, width) = (strip.pieces.len() - 1, self.profile.cap_points.len());
        let ends = [(strip.ring(0, 0), -1.0), (strip.ring(last, strip.pieces[last].bands()), 1.0)];
        for (end, (ring, direction)) in ends.into_iter().enumerate() {
            let cap = end * width..(end + 1) * width;
            for (position, &[point, _]) in positions[cap.clone()].iter_mut().zip(&self.profile.cap_points) {
                *position = ring.position(point);
            }
            normals[cap.clone()].fill((ring.tangent * direction).into());
            colors.get_mut(cap).unwrap_or_default().fill(ring.color);
        }
    }

    fn write_uvs(&self, batch: &Batch, uvs: &mut [Vec2]) {
        if batch.pieces.is_empty() {
            return uvs.iter_mut().zip(self.profile.cap_points.iter().cycle()).for_each(|(uv, point)| *uv = point[1]);
        }
        let strip = &self.strips[batch.strip];
        for ((piece, station), uvs) in stations(strip, batch).zip(uvs.chunks_exact_mut(self.profile.points.len())) {
            let piece = &strip.pieces[piece];
            let share =
                (piece.stations[station].distance - piece.stations[0].distance) / piece.length().max(f64::MIN_POSITIVE);
            let v = ((piece.v[0] + (piece.v[1] - piece.v[0]) * share) as f32).min(f32::MAX);
            for (uv, point) in uvs.iter_mut().zip(&self.profile.points) {
                *uv = Vec2::new(point.u, v);
            }
        }
    }

    fn indices(&self, batches: &[Batch], context: &BuildContext) -> Vec<u32> {
        let band_size = if self.profile.is_line() { 2 } else { 6 * self.profile.edges.len() };
        let mut count = 0;
        let range_of = |batch: &Batch| {
            let size = match batch.pieces.is_empty() {
                true => 6 * self.profile.cap_triangles.len(),
                false => band_size * bands(&self.strips[batch.strip], batch).count(),
            };
            count += size;
            count - size..count
        };
        let ranges: Vec<Range<usize>> = batches.iter().map(range_of).collect();
        let mut indices = vec![0; count];
        share_out(context, batches, carve(&mut indices, &ranges), |batch, indices| {
            if batch.pieces.is_empty() {
                return self.write_cap_indices(batch.vertices.start as u32, indices);
            }
            let vertex = |ring: usize| (self.first_vertices[batch.strip] + ring * self.profile.points.len()) as u32;
            for (rings, indices) in bands(&self.strips[batch.strip], batch).zip(indices.chunks_exact_mut(band_size)) {
                self.write_band_indices(rings.map(vertex), indices);
            }
        });
        indices
    }

    fn write_band_indices(&self, [near, far]: [u32; 2], indices: &mut [u32]) {
        if self.profile.is_line() {
            return indices.copy_from_slice(&[near, far]);
        }
        for (quad, &[a, b]) in indices.as_chunks_mut().0.iter_mut().zip(&self.profile.edges) {
            *quad = [near + a, far + a, near + b, near + b, far + a, far + b];
        }
    }

    fn write_cap_indices(&self, start: u32, indices: &mut [u32]) {
        let end = start + self.profile.cap_points.len() as u32;
        for (pair, &[a, b, c]) in indices.as_chunks_mut().0.iter_mut().zip(&self.profile.cap_triangles) {
            *pair = [start + a, start + b, start + c, end + a, end + c, end + b];
        }
    }
}

/// The piece and station of each ring in a batch.
fn stations(strip: &Strip, batch: &Batch) -> impl Iterator<Item = (usize, usize)> {
    batch.pieces.clone().flat_map(|piece| (0..strip.rings(piece).len()).map(move |station| (piece, station)))
}

/// The two rings of each band in a batch.
fn bands(strip: &Strip, batch: &Batch) -> impl Iterator<Item = [usize; 2]> {
    batch.pieces.clone().flat_map(|index| {
        let piece = &strip.pieces[index];
        let end = piece.first_ring + piece.bands();
        let bevel =
            strip.next(index).filter(|_| piece.joint == Joint::Bevel).map(|next| [end, strip.pieces[next].first_ring]);
        (piece.first_ring..end).map(|ring| [ring, ring + 1]).chain(bevel)
    })
}

/// Runs `work` on each batch with its output, on the threads if there is enough of it.
fn share_out<T: Send>(
    context: &BuildContext,
    batches: &[Batch],
    outputs: impl Iterator<Item = T> + Send,
    work: impl Fn(&Batch, T) + Sync,
) {
    let tasks = batches.iter().zip(outputs);
    if batches.iter().map(|batch| batch.vertices.len()).sum::<usize>() < 4 * VERTICES_PER_TASK {
        tasks.for_each(|(batch, output)| work(batch, output));
    } else {
        context.for_each(tasks, |(batch, output)| work(batch, output));
    }
}
