//! Marching cubes within one block.

use bevy::math::IVec3;
use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;

use super::{
    Settings,
    cases::{CASES, Case},
    edge::Edge,
    probe::SurfacePoint,
    refine::refine,
    vertices::{place_on_its_face, place_vertices},
};
use crate::geometry::{
    implicit::{Field, ROW, Values},
    vectorized,
};

/// The part of a mesh that is in one block.
#[derive(Default)]
pub(super) struct Piece {
    pub vertices: Vec<SurfacePoint>,
    /// The vertices that other blocks may have too, in order, each with a key that is the same in all.
    pub shared: Vec<(usize, u64)>,
    pub indices: Vec<u32>,
}

/// Few blocks have more crossed edges or cells than this.
const USUAL_MOST: usize = 1024;

/// Few cells have more than three triangles.
const USUAL_CORNERS: usize = 9;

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
    let Some((edges, indices)) = vectorized!(simd => march(simd, &values, counts)) else {
        return Piece::default();
    };
    let ends = |edge: Edge| edge.ends(&lattice, &values);
    let vertices = if settings.creases {
        edges.iter().map(|&edge| place_on_its_face(field, settings, ends(edge))).collect()
    } else {
        place_vertices(field, &settings.grid, &edges, ends)
    };
    let piece = Piece { vertices, shared: shared_vertices(&edges, block), indices };
    if settings.refines() { refine(piece, &edges, field, settings) } else { piece }
}

/// [`Piece::shared`] for a vertex on each of these edges.
fn shared_vertices(edges: &[Edge], block: IVec3) -> Vec<(usize, u64)> {
    // Listed without a branch, which could not be predicted.
    let (mut on_sides, mut count) = (vec![0_u16; edges.len()], 0);
    for (vertex, edge) in (0..).zip(edges) {
        on_sides[count] = vertex;
        count += usize::from(edge.sides() != 0);
    }
    on_sides[..count]
        .iter()
        .map(|&vertex| usize::from(vertex))
        .map(|vertex| (vertex, edges[vertex].key(block)))
        .collect()
}

/// The edges that the surface crosses, if any, and the triangles between them.
#[simd]
fn march<S: Simd>(simd: S, values: &Values, counts: [usize; 3]) -> Option<(Vec<Edge>, Vec<u32>)> {
    let signs = signs(simd, values, counts);
    let edges = crossed_edges(&signs);
    if edges.is_empty() {
        return None;
    }
    let indices = triangles(&signs, &edges);
    Some((edges, indices))
}

#[inline(always)]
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

/// The number, x + 16·y + 256·z, of every set bit.
#[inline(always)]
fn list_bits(bits: &Bits, first: u16, list: &mut Vec<u16>) {
    // Four rows at a time, since every loop's end is a mispredicted branch.
    for (index, rows) in (0..).zip(bits.as_flattened().as_chunks::<4>().0) {
        let mut word =
            u64::from(rows[0]) | u64::from(rows[1]) << 16 | u64::from(rows[2]) << 32 | u64::from(rows[3]) << 48;
        list.extend((0..word.count_ones()).map(|_| {
            let bit = word.trailing_zeros() as u16;
            word &= word - 1;
            first + 64 * index + bit
        }));
    }
}

/// The rows that are a step further along y and z. The last has none beyond it, and stands in for that.
#[inline(always)]
fn next_rows(bits: &Bits, z: usize) -> [[u16; ROW]; 2] {
    let mut along_y = bits[z];
    along_y.copy_within(1.., 0);
    [along_y, bits[(z + 1).min(ROW - 1)]]
}

/// The edges whose ends differ in sign.
#[inline(always)]
fn crossed_edges(Signs { inside, defined }: &Signs) -> Vec<Edge> {
    let mut crossed = [[[0; ROW]; ROW]; 3];
    for z in 0..ROW {
        let (next_inside, next_defined) = (next_rows(inside, z), next_rows(defined, z));
        for y in 0..ROW {
            let (inside, defined) = (inside[z][y], defined[z][y]);
            crossed[0][z][y] = (inside ^ inside >> 1) & defined & defined >> 1;
            crossed[1][z][y] = (inside ^ next_inside[0][y]) & defined & next_defined[0][y];
            crossed[2][z][y] = (inside ^ next_inside[1][y]) & defined & next_defined[1][y];
        }
    }
    let mut edges = Vec::with_capacity(USUAL_MOST);
    for (axis, crossed) in crossed.iter().enumerate() {
        list_bits(crossed, Edge::new([0; 3], axis).0, &mut edges);
    }
    edges.into_iter().map(Edge).collect()
}

/// The cells whose corners differ in sign, and are all defined.
#[inline(always)]
fn crossed_cells(Signs { inside, defined }: &Signs) -> Vec<u16> {
    let mut crossed = [[0; ROW]; ROW];
    for z in 0..ROW - 1 {
        let (mut any, mut all, mut known) = ([0; ROW + 1], [0; ROW + 1], [0; ROW + 1]);
        for y in 0..ROW {
            any[y] = inside[z][y] | inside[z + 1][y];
            all[y] = inside[z][y] & inside[z + 1][y];
            known[y] = defined[z][y] & defined[z + 1][y];
        }
        for y in 0..ROW {
            let (any, all, known) = (any[y] | any[y + 1], all[y] & all[y + 1], known[y] & known[y + 1]);
            crossed[z][y] = (any | any >> 1) & !(all & all >> 1) & known & known >> 1;
        }
    }
    let mut cells = Vec::with_capacity(USUAL_MOST);
    list_bits(&crossed, 0, &mut cells);
    cells
}

#[inline(always)]
fn triangles(signs: &Signs, edges: &[Edge]) -> Vec<u32> {
    let mut vertex_on = [0_u16; Edge::COUNT];
    for (index, edge) in edges.iter().enumerate() {
        vertex_on[usize::from(edge.0) % Edge::COUNT] = index as u16;
    }
    let (cases, rows) = (&*CASES, signs.inside.as_flattened());
    let case = |cell: usize| {
        let pair = |row: usize| usize::from(rows[(cell / ROW + row) % (ROW * ROW)] >> (cell % ROW) & 3);
        (cell, &cases[pair(0) | pair(1) << 2 | pair(ROW) << 4 | pair(ROW + 1) << 6])
    };
    let cells: Vec<(usize, &Case)> = crossed_cells(signs).into_iter().map(usize::from).map(case).collect();
    let count = cells.iter().map(|(_, case)| usize::from(case.corner_count)).sum();
    let mut indices = vec![0; count + USUAL_CORNERS];
    let mut written = 0;
    for (cell, case) in cells {
        let write = |indices: &mut [u32], edges: &[u16]| {
            for (index, &edge) in indices.iter_mut().zip(edges) {
                *index = u32::from(vertex_on[(cell + usize::from(edge)) % Edge::COUNT]);
            }
        };
        // Writing too many, which the next cell overwrites, is cheaper than a branch on how many there are.
        let (usual, corners) = (written + USUAL_CORNERS, usize::from(case.corner_count));
        write(&mut indices[written..usual], &case.edges[..USUAL_CORNERS]);
        if corners > USUAL_CORNERS {
            write(&mut indices[usual..], &case.edges[USUAL_CORNERS..corners]);
        }
        written += corners;
    }
    indices.truncate(count);
    indices
}
