//! Puts a vertex on the surface for each edge that it crosses.
//!
//! Where the surface passes close to a sample, the crossings of its edges nearly coincide and plain
//! marching cubes makes slivers. So a vertex starts some way from both ends of its edge, and Newton's
//! method carries it to the surface along the gradient. Where that fails, it is the crossing itself.

use bevy::math::Vec3;
use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;

use super::{
    Grid, Settings,
    edge::Edge,
    probe::{Probe, SurfacePoint, may_be_creased},
};
use crate::geometry::{
    implicit::{Field, ROW, Row, SampleRow, field::set_lane, lane_of},
    vectorized,
};

/// How near to an end of its edge a vertex may start, as a share of the edge.
const NEAREST_START: f32 = 0.125;

/// How far a vertex may go from its start along each axis, in cells.
pub(super) const LEASH: f32 = 0.35;

const NEWTON_STEPS: usize = 3;

/// The longest last step of Newton's method, in cells. The error left is about its square.
const LAST_STEP: f32 = 1.0 / 256.0;

/// The ends of a row of edges.
#[derive(Default)]
struct EdgeRow {
    positions: [[Row; 3]; 2],
    values: [Row; 2],
}

struct VertexRow {
    positions: [Row; 3],
    normals: [Row; 3],
    /// A bit for each vertex that reached the surface.
    placed: u64,
}

pub(super) fn place_vertices(
    field: &impl Field,
    grid: &Grid,
    edges: &[Edge],
    ends: impl Fn(Edge) -> [(Vec3, f32); 2],
) -> Vec<SurfacePoint> {
    let mut vertices = Vec::with_capacity(edges.len());
    let mut row = EdgeRow::default();
    for edges in edges.chunks(ROW) {
        for lane in 0..ROW {
            for (end, (position, value)) in ends(edges[lane.min(edges.len() - 1)]).into_iter().enumerate() {
                set_lane(&mut row.positions[end], lane, position);
                row.values[end][lane] = value;
            }
        }
        let VertexRow { positions, normals, placed } = vectorized!(simd => project_row(simd, field, grid, &row));
        let first = vertices.len();
        let point = |lane| SurfacePoint { position: lane_of(&positions, lane), normal: lane_of(&normals, lane) };
        vertices.extend((0..edges.len()).map(point));
        for lane in (0..edges.len()).filter(|lane| placed >> lane & 1 == 0) {
            vertices[first + lane] = crossing(field, grid, ends(edges[lane]));
        }
    }
    vertices
}

/// Places a vertex of a surface that may have creases, where the gradient at the start could lead to another
/// face or onto the crease. It starts from the crossing instead, and slides only within that face.
pub(super) fn place_on_its_face(field: &impl Field, settings: &Settings, ends: [(Vec3, f32); 2]) -> SurfacePoint {
    let crossing = crossing(field, &settings.grid, ends);
    let [(from, _), (to, _)] = ends;
    let share = crossing.position.distance(from) / to.distance(from);
    let shift = (to - from) * (share.clamp(NEAREST_START, 1.0 - NEAREST_START) - share);
    if shift == Vec3::ZERO {
        return crossing;
    }
    let is_sound = |point: &SurfacePoint| {
        let is_apart = [from, to].iter().all(|end| end.distance(point.position) > settings.grid.gap(*end));
        is_apart && !may_be_creased(point.normal, crossing.normal)
    };
    let probe = Probe::new(field, settings, crossing.position, &[from, to], LEASH);
    probe.slide(crossing, shift).filter(is_sound).unwrap_or(crossing)
}

/// A row of vectors.
#[derive(Clone, Copy)]
struct Vectors<S: Simd>([f32x16<S>; 3]);

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    fn load(simd: S, [x, y, z]: &[Row; 3]) -> Self {
        Self([f32x16::load_array_ref(simd, x), f32x16::load_array_ref(simd, y), f32x16::load_array_ref(simd, z)])
    }

    #[inline(always)]
    fn rows(self) -> [Row; 3] {
        [self.0[0].to_array(), self.0[1].to_array(), self.0[2].to_array()]
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self([self.0[0] - other.0[0], self.0[1] - other.0[1], self.0[2] - other.0[2]])
    }

    #[inline(always)]
    fn times(self, factor: f32x16<S>) -> Self {
        Self([self.0[0] * factor, self.0[1] * factor, self.0[2] * factor])
    }

    #[inline(always)]
    fn dot(self, other: Self) -> f32x16<S> {
        self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]
    }
}

#[simd]
fn project_row<S: Simd, F: Field>(simd: S, field: &F, grid: &Grid, edges: &EdgeRow) -> VertexRow {
    let (from, to) = (Vectors::load(simd, &edges.positions[0]), Vectors::load(simd, &edges.positions[1]));
    let from_value = f32x16::load_array_ref(simd, &edges.values[0]);
    let to_value = f32x16::load_array_ref(simd, &edges.values[1]);
    let backward = from.minus(to);
    let share = (from_value / (from_value - to_value)).max_precise(NEAREST_START).min(1.0 - NEAREST_START);
    let start = from.minus(backward.times(share));
    let (cell, leash) = (grid.cell().min_element(), grid.cell() * LEASH);

    let zero = f32x16::splat(simd, 0.0);
    let (mut position, mut gradient, mut step) = (start, start, zero);
    let mut placed = u64::MAX;
    for _ in 0..NEWTON_STEPS {
        let SampleRow { values, gradients } = field.sample_row(&position.rows());
        gradient = Vectors::load(simd, &gradients);
        step = f32x16::load_array_ref(simd, &values) / gradient.dot(gradient);
        position = position.minus(gradient.times(step));
        for axis in 0..3 {
            // One that strays, or is NaN, has failed; it goes back so that the field is only asked nearby.
            let is_near = (position.0[axis] - start.0[axis]).abs().simd_le(leash[axis]);
            placed &= is_near.to_bitmask();
            position.0[axis] = is_near.select(position.0[axis], start.0[axis]);
        }
    }

    let slope = gradient.dot(gradient).sqrt();
    let normal = gradient.times(f32x16::splat(simd, 1.0) / slope);
    let mut is_good = (step.abs() * slope).simd_le(cell * LAST_STEP) & slope.simd_gt(1e-18) & slope.simd_lt(1e18);
    // A normal that points back along the edge belongs to the far side of a thin sheet.
    let outward = from_value.simd_lt(zero).select(-normal.dot(backward), normal.dot(backward));
    is_good &= outward.simd_gt(-0.1 * cell);
    let magnitude = start.0[0].abs().max(start.0[1].abs()).max(start.0[2].abs());
    let gap = (magnitude * (4.0 * f32::EPSILON)).max(grid.gap(Vec3::ZERO));
    for end in [from, to] {
        is_good &= position.minus(end).dot(position.minus(end)).simd_gt(gap * gap);
    }
    for axis in 0..3 {
        // Vertices in the sides of the clip box must stay there, and the others inside it.
        let (low, high) = (start.0[axis].min(position.0[axis]), start.0[axis].max(position.0[axis]));
        is_good &= low.simd_gt(grid.clip.min[axis]) & high.simd_lt(grid.clip.max[axis]);
    }
    VertexRow { positions: position.rows(), normals: normal.rows(), placed: placed & is_good.to_bitmask() }
}

/// Where the surface crosses an edge, by Newton's method within a shrinking bracket.
fn crossing(field: &impl Field, grid: &Grid, mut ends: [(Vec3, f32); 2]) -> SurfacePoint {
    if ends[1].1 < 0.0 {
        ends.reverse();
    }
    let [(inner, inner_value), (outer, outer_value)] = ends;
    let along = outer - inner;
    let [mut inside, mut outside] = [0.0_f32, 1.0];
    let mut share = inner_value / (inner_value - outer_value);
    let mut gradient = along;
    for round in 0..32 {
        // Bisecting now and then bounds the rounds, whatever the field.
        if !(inside..=outside).contains(&share) || (round >= 8 && round % 4 != 0) {
            share = inside.midpoint(outside);
        }
        let sample = field.sample(inner + along * share);
        gradient = sample.gradient;
        *(if sample.value < 0.0 { &mut inside } else { &mut outside }) = share;
        let step = sample.value / gradient.dot(along);
        if step.abs() < 1e-5 || outside - inside < 1e-5 {
            break;
        }
        share -= step;
    }
    let margin = grid.gap(inner.midpoint(outer)) / along.length();
    let share = share.max(inside).min(outside).max(margin).min(1.0 - margin);
    let normal = gradient.as_dvec3().try_normalize().map_or_else(|| along.normalize(), |normal| normal.as_vec3());
    SurfacePoint { position: inner + along * share, normal }
}
