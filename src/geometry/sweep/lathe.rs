//! Surfaces of revolution.

use std::f64::consts::TAU;

use bevy::math::{DQuat, DVec3, Vec2};

use super::{
    lines_for_arc,
    mesh_builder::{Face, MeshBuilder},
    outline::{Chain, Edge, Outline},
    region::{Plane, Region},
};
use crate::geometry::{BuildContext, Detail, MeshData, ShapeError};

/// A point nearer to the axis than this share of its distance from the origin, or of the outline's
/// size, is on the axis.
const ON_AXIS: f64 = 1e-6;

/// A turn about an axis through the origin.
#[derive(Clone, Copy)]
pub(crate) struct Revolution {
    /// Of unit length.
    pub axis: DVec3,
    /// From 0 to a full turn.
    pub angle: f64,
    pub caps: bool,
}

pub(crate) fn lathe(outline: Outline, revolution: Revolution, context: &BuildContext) -> Result<MeshData, ShapeError> {
    // Half is for the outline, and half for the circles.
    let tolerance = outline.tolerance(context.detail) / 2.0;
    let mut chains = outline.flatten(tolerance, context)?;
    if revolution.angle == 0.0 {
        return Ok(MeshData::default());
    }
    let lathe = Lathe { revolution, size: outline.size().into() };
    for end in chains.iter_mut().flat_map(|chain| chain.edges.as_flattened_mut()) {
        if lathe.is_on_axis(end.position) {
            end.position = end.position.project_onto_normalized(revolution.axis);
        }
    }

    let (solids, mut sheets): (Vec<Chain>, Vec<Chain>) = chains.into_iter().partition(|chain| lathe.encloses(chain));
    let plane = Plane::fit(&solids);
    let region = Region::new(&solids, plane, outline.fill_rule, context)?;
    if region.triangles.is_empty() {
        sheets.extend(solids);
    }
    sheets.iter_mut().filter(|chain| lathe.faces_inward(chain)).for_each(Chain::reverse);
    let turns_toward_normal =
        region.points.iter().map(|point| lathe.around(point.position).dot(plane.normal)).sum::<f64>() > 0.0;
    for mut border in region.border.iter().cloned() {
        if turns_toward_normal {
            border.reverse();
        }
        sheets.extend(lathe.without_axis(border));
    }

    let steps = lathe.steps(&sheets, tolerance, context.detail);
    let edge_count: usize = sheets.iter().map(|chain| chain.edges.len()).sum();
    context.limits.check_triangles((2.0 * (steps * edge_count as f64 + region.triangles.len() as f64)) as u64)?;
    let mut mesh = MeshBuilder::default();
    for chain in &sheets {
        lathe.revolve(chain, steps as u32, &mut mesh);
    }
    if revolution.caps && revolution.angle < TAU {
        let onward = if turns_toward_normal { plane.normal } else { -plane.normal };
        let turn = lathe.turn(1.0);
        mesh.add_face(&region, Face { normal: -onward, is_back: turns_toward_normal }, |point| point.position);
        let end = Face { normal: turn * onward, is_back: !turns_toward_normal };
        mesh.add_face(&region, end, |point| lathe.turned(point.position, turn));
    }
    Ok(mesh.finish(outline.has_colors()))
}

struct Lathe {
    revolution: Revolution,
    size: f64,
}

impl Lathe {
    /// The way in which a point moves as it turns, as long as the point is far from the axis.
    fn around(&self, point: DVec3) -> DVec3 {
        self.revolution.axis.cross(point)
    }

    fn is_on_axis(&self, point: DVec3) -> bool {
        self.around(point).length() <= ON_AXIS * point.length().max(self.size)
    }

    fn encloses(&self, chain: &Chain) -> bool {
        chain.closed || chain.ends().iter().all(|end| self.is_on_axis(end.position))
    }

    /// Whether the volume between the surface and the axis is negative. A flat disc should face up.
    fn faces_inward(&self, chain: &Chain) -> bool {
        let volume_of = |[start, end]: &Edge| {
            let rise = (end.position - start.position).dot(self.revolution.axis);
            self.around(start.position.midpoint(end.position)).length_squared() * rise
        };
        let volume: f64 = chain.edges.iter().map(volume_of).sum();
        let [first, last] = chain.ends().map(|end| self.around(end.position).length_squared());
        if volume.abs() > ON_AXIS * self.size * first.max(last) { volume < 0.0 } else { last > first }
    }

    /// The parts of a loop that do not run along the axis, where they would make no surface.
    fn without_axis(&self, mut border: Chain) -> Vec<Chain> {
        let is_along_axis = |edge: &Edge| edge.iter().all(|end| self.is_on_axis(end.position));
        let first = border.edges.iter().position(is_along_axis).unwrap_or(0);
        border.edges.rotate_left(first);
        let parts = border.edges.split(is_along_axis).filter(|edges| !edges.is_empty());
        parts.map(|edges| Chain { edges: edges.to_vec(), closed: false }).collect()
    }

    fn steps(&self, chains: &[Chain], tolerance: f64, detail: Detail) -> f64 {
        let angle = self.revolution.angle;
        if let Detail::Steps(steps) = detail {
            return f64::from(steps) * (4.0 * angle / TAU).ceil();
        }
        let (mut radius, mut skew) = (0.0_f64, 0.0_f64);
        for [start, end] in chains.iter().flat_map(|chain| &chain.edges) {
            radius = radius.max(self.around(start.position).length()).max(self.around(end.position).length());
            let around = self.around(start.position.midpoint(end.position)).normalize_or_zero();
            skew = skew.max((end.position - start.position).dot(around).abs());
        }
        // An edge that leaves the plane of the axis makes twisted quads, whose diagonals stray too.
        lines_for_arc(angle, radius, tolerance) + (angle * skew / (4.0 * tolerance)).round()
    }

    fn turn(&self, share: f64) -> DQuat {
        // A whole turn is none at all, so that the seam closes exactly.
        DQuat::from_axis_angle(self.revolution.axis, self.revolution.angle * share % TAU)
    }

    fn turned(&self, point: DVec3, turn: DQuat) -> DVec3 {
        if self.is_on_axis(point) { point } else { turn * point }
    }

    fn revolve(&self, chain: &Chain, steps: u32, mesh: &mut MeshBuilder) {
        let strand = chain.strand();
        let mut normals = vec![DVec3::ZERO; strand.vertices.len()];
        for &[start, end] in &strand.edges {
            for (vertex, other) in [(start as usize, end as usize), (end as usize, start as usize)] {
                let sample = strand.vertices[vertex].0;
                let off_axis = if self.is_on_axis(sample.position) { strand.vertices[other].0 } else { sample };
                normals[vertex] = self.around(off_axis.position).cross(sample.tangent);
            }
        }
        let (first, width) = (mesh.vertex_count(), strand.vertices.len() as u32);
        for step in 0..=steps {
            let u = f64::from(step) / f64::from(steps);
            let turn = self.turn(u);
            for ((sample, share), &normal) in strand.vertices.iter().zip(&normals) {
                let uv = Vec2::new(u as f32, 1.0 - share);
                mesh.add_vertex(self.turned(sample.position, turn), turn * normal, uv, sample.color);
            }
        }
        for edge in strand.edges {
            let [start_moves, end_moves] =
                edge.map(|vertex| !self.is_on_axis(strand.vertices[vertex as usize].0.position));
            for step in 0..steps {
                let [start, end] = edge.map(|vertex| first + step * width + vertex);
                if start_moves {
                    mesh.add_triangle([start, start + width, end + width]);
                }
                if end_moves {
                    mesh.add_triangle([start, end + width, end]);
                }
            }
        }
    }
}
