//! Marching cubes within one block.

use bevy::math::{IVec3, Vec3};
use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use fearless_simd_macros::simd;

use super::{
    Settings,
    cases::CASES,
    edge::Edge,
    refine::refine,
    vertices::{place_vertices, straightened},
};
use crate::geometry::implicit::{Field, ROW, Values};

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    /// The same in every block that has this vertex, or [`PRIVATE`].
    pub key: u64,
}

/// The key of a vertex that no other block has.
pub(super) const PRIVATE: u64 = 0;

/// The part of a mesh that is in one block.
#[derive(Default)]
pub(super) struct Piece {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
}

/// A bit for each sample along x, by z, then y.
type Bits = [[u16; ROW]; ROW];

struct Signs {
    inside: Bits,
    /// Within the grid, and not NaN.
    defined: Bits,
}

pub(super) fn mesh_block(field: &impl Field, block: IVec3, settings: &Settings) -> Piece {
    let lattice = settings.grid.lattice(block);
    let mut values = [[[0.0; ROW]; ROW]; ROW];
    field.fill(&lattice, &mut values);
    let counts = settings.grid.sample_counts(block);
    let signs = dispatch!(Level::new(), simd => signs(simd, &values, counts));
    let edges = crossed_edges(&signs);
    if edges.is_empty() {
        return Piece::default();
    }
    let ends = |edge: Edge| edge.ends(&lattice, &values);
    let mut vertices = if settings.creases.is_some() {
        place_vertices(field, &settings.grid, &edges, |edge| straightened(field, &settings.grid, ends(edge)))
    } else {
        place_vertices(field, &settings.grid, &edges, ends)
    };
    for (vertex, edge) in vertices.iter_mut().zip(&edges) {
        vertex.key = if edge.sides() == 0 { PRIVATE } else { edge.key(block) };
    }
    let piece = Piece { vertices, indices: triangles(&signs, &edges) };
    if settings.refines() { refine(piece, &edges, field, settings) } else { piece }
}

#[simd]
fn signs<S: Simd>(simd: S, values: &Values, counts: [usize; 3]) -> Signs {
    let mut signs = Signs { inside: [[0; ROW]; ROW], defined: [[0; ROW]; ROW] };
    let within_grid = u16::MAX >> (ROW - counts[0]);
    for (z, layer) in values.iter().enumerate().take(counts[2]) {
        for (y, row) in layer.iter().enumerate().take(counts[1]) {
            let row = f32x16::load_array_ref(simd, row);
            signs.inside[z][y] = row.simd_lt(0.0).to_bitmask() as u16;
            signs.defined[z][y] = row.simd_eq(row).to_bitmask() as u16 & within_grid;
        }
    }
    signs
}

#[inline]
fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// Calls `visit` with the number, x + 16·y + 256·z, of every set bit.
#[inline]
fn for_each_bit(bits: &Bits, mut visit: impl FnMut(usize)) {
    // Four rows at a time, since every loop's end is a mispredicted branch.
    for (index, rows) in bits.as_flattened().as_chunks::<4>().0.iter().enumerate() {
        let word = rows.iter().rev().fold(0, |word, &row| word << ROW | u64::from(row));
        set_bits(word).for_each(|bit| visit(64 * index + bit));
    }
}

/// The edges whose ends differ in sign.
fn crossed_edges(Signs { inside, defined }: &Signs) -> Vec<Edge> {
    let mut crossed = [[[0; ROW]; ROW]; 3];
    for z in 0..ROW {
        for y in 0..ROW {
            let differs =
                |other_inside: u16, other_defined: u16| (inside[z][y] ^ other_inside) & defined[z][y] & other_defined;
            // The last row is compared with itself, which never differs.
            let (next_y, next_z) = ((y + 1).min(ROW - 1), (z + 1).min(ROW - 1));
            crossed[0][z][y] = differs(inside[z][y] >> 1, defined[z][y] >> 1);
            crossed[1][z][y] = differs(inside[z][next_y], defined[z][next_y]);
            crossed[2][z][y] = differs(inside[next_z][y], defined[next_z][y]);
        }
    }
    let count: u32 = crossed.as_flattened().as_flattened().iter().map(|row| row.count_ones()).sum();
    let mut edges = Vec::with_capacity(count as usize);
    for (axis, crossed) in crossed.iter().enumerate() {
        let first = Edge::new([0; 3], axis).0;
        for_each_bit(crossed, |sample| edges.push(Edge(first + sample as u16)));
    }
    edges
}

fn triangles(Signs { inside, defined }: &Signs, edges: &[Edge]) -> Vec<u32> {
    let mut vertex_on = [0_u16; Edge::COUNT];
    for (index, edge) in edges.iter().enumerate() {
        vertex_on[usize::from(edge.0) % Edge::COUNT] = index as u16;
    }
    let mut crossed = [[0; ROW]; ROW];
    for z in 0..ROW - 1 {
        for y in 0..ROW - 1 {
            let any = inside[z][y] | inside[z][y + 1] | inside[z + 1][y] | inside[z + 1][y + 1];
            let all = |bits: &Bits| {
                let rows = bits[z][y] & bits[z][y + 1] & bits[z + 1][y] & bits[z + 1][y + 1];
                rows & rows >> 1
            };
            crossed[z][y] = (any | any >> 1) & !all(inside) & all(defined);
        }
    }
    let (cases, rows) = (&*CASES, inside.as_flattened());
    let mut indices = Vec::with_capacity(6 * edges.len());
    for_each_bit(&crossed, |cell| {
        let pair = |row: usize| usize::from(rows[(cell / ROW + row) % (ROW * ROW)] >> (cell % ROW) & 3);
        let case = &cases[pair(0) | pair(1) << 2 | pair(ROW) << 4 | pair(ROW + 1) << 6];
        let vertex = |edge: &u16| u32::from(vertex_on[(cell + usize::from(*edge)) % Edge::COUNT]);
        indices.extend(case.edges[..usize::from(case.corner_count)].iter().map(vertex));
    });
    indices
}
