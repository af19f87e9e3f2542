//! Wide lines in the XY plane, by lyon.

use std::f64::consts::TAU;

use bevy::math::{DVec2, DVec3, Vec2, Vec3Swizzles, Vec4};
use lyon_tessellation::{
    BuffersBuilder, LineJoin, StrokeOptions, StrokeTessellator, StrokeVertex, VertexBuffers,
    math::point,
    path::{
        Side,
        builder::{Build, PathBuilder},
    },
};

use super::{
    lines_for_arc,
    mesh_builder::MeshBuilder,
    outline::{Chain, Outline, Sample},
};
use crate::geometry::{BuildContext, Detail, Magnitude, MeshData, ShapeError};

/// Lyon's thresholds are absolute, so every stroke is brought to this size for it.
const WORKING_SIZE: f64 = 1024.0;
/// At that size, `f32` can follow no tolerance finer than this.
const FINEST_TOLERANCE: f64 = 1e-3;

/// Lyon interpolates these for us: the scale, and the colour.
type Attributes = [f32; 5];

/// Strokes an outline with the width, joins and caps of `options`.
pub(crate) fn stroke_2d(
    outline: Outline,
    options: StrokeOptions,
    context: &BuildContext,
) -> Result<MeshData, ShapeError> {
    let width = f64::from(options.line_width);
    let mut tolerance = outline.tolerance(context.detail);
    if !matches!(context.detail, Detail::Tolerance(_)) {
        // Fine enough for round ends, however short the line.
        tolerance = tolerance.max(width / 2000.0);
    }
    // Half is for the centre line, and half for the arcs at its bends.
    let chains = outline.flatten(tolerance / 2.0, context)?;
    let samples = || chains.iter().flat_map(|chain| chain.edges.as_flattened());
    let Some(origin) = samples().next().map(|sample| sample.position.xy()) else { return Ok(MeshData::default()) };
    let widest = width * f64::from(samples().map(|sample| sample.scale.abs()).fold(0.0, f32::max));
    Magnitude::SUMMED.require("the width", widest)?;
    let reach = samples().map(|sample| sample.position.xy().distance(origin)).fold(width.max(widest), f64::max);
    let space = WorkingSpace { origin, zoom: WORKING_SIZE / reach };

    let tolerance = (tolerance / 2.0 * space.zoom).max(FINEST_TOLERANCE);
    let turns: f64 = chains.iter().map(turning).sum();
    let arc_lines = lines_for_arc(turns, widest * space.zoom / 2.0, tolerance);
    context.limits.check_triangles((2.0 * samples().count() as f64 + 2.0 * arc_lines) as u64)?;

    let mut options = options.with_line_width((width * space.zoom) as f32).with_tolerance(tolerance as f32);
    if samples().any(|sample| sample.scale != 1.0) {
        options = options.with_variable_line_width(0);
    }
    let mut mesh = MeshBuilder::default();
    let mut tessellator = StrokeTessellator::new();
    for chain in &chains {
        context.cancellation.check()?;
        space.add(&mut mesh, space.tessellate(chain, &options, &mut tessellator)?);
    }
    Ok(mesh.finish(outline.has_colors()))
}

/// The angle of all the arcs that a chain's joins and caps may need.
fn turning(chain: &Chain) -> f64 {
    let directions: Vec<DVec2> = chain.edges.iter().map(|[start, end]| (end.position - start.position).xy()).collect();
    TAU + directions.windows(2).map(|pair| pair[0].perp_dot(pair[1]).atan2(pair[0].dot(pair[1])).abs()).sum::<f64>()
}

struct WorkingSpace {
    origin: DVec2,
    zoom: f64,
}

struct Vertex {
    position: Vec2,
    uv: Vec2,
    color: Vec4,
}

impl WorkingSpace {
    fn tessellate(
        &self,
        chain: &Chain,
        options: &StrokeOptions,
        tessellator: &mut StrokeTessellator,
    ) -> Result<VertexBuffers<Vertex, u32>, ShapeError> {
        let mut buffers = VertexBuffers::new();
        let mut output = BuffersBuilder::new(&mut buffers, |mut vertex: StrokeVertex| {
            let u = if vertex.side() == Side::Positive { 0.0 } else { 1.0 };
            let uv = Vec2::new(u, vertex.advancement() / options.line_width);
            let color = Vec4::from_slice(&vertex.interpolated_attributes()[1..]);
            Vertex {
                position: vertex.position().to_array().into(),
                uv: if uv.is_finite() { uv } else { Vec2::ZERO },
                color,
            }
        });
        let mut path =
            tessellator.builder_with_attributes(size_of::<Attributes>() / size_of::<f32>(), options, &mut output);
        for (index, [start, _]) in chain.edges.iter().enumerate() {
            let [_, arriving] = chain.edges[index.checked_sub(1).unwrap_or(chain.edges.len() - 1)];
            // Only a true corner takes the chosen join: the edge of a smooth bend is an arc.
            path.set_line_join(if arriving.runs_smoothly_into(start) { LineJoin::Round } else { options.line_join });
            match index {
                0 => path.begin(self.point(start), &attributes(start)),
                _ => path.line_to(self.point(start), &attributes(start)),
            };
        }
        if !chain.closed {
            let [_, end] = chain.ends();
            path.line_to(self.point(&end), &attributes(&end));
        }
        path.end(chain.closed);
        path.build().map_err(|error| ShapeError::other(format!("the line cannot be stroked: {error}")))?;
        Ok(buffers)
    }

    fn point(&self, sample: &Sample) -> lyon_tessellation::math::Point {
        let position = ((sample.position.xy() - self.origin) * self.zoom).as_vec2();
        point(position.x, position.y)
    }

    fn add(&self, mesh: &mut MeshBuilder, buffers: VertexBuffers<Vertex, u32>) {
        let first = mesh.vertex_count();
        for &[a, b, c] in buffers.indices.as_chunks().0 {
            let [p, q, r] = [a, b, c].map(|corner| buffers.vertices[corner as usize].position);
            match (q - p).perp_dot(r - p) {
                area if area > 0.0 => mesh.add_triangle([a, b, c].map(|corner| first + corner)),
                area if area < 0.0 => mesh.add_triangle([a, c, b].map(|corner| first + corner)),
                _ => {}
            }
        }
        for Vertex { position, uv, color } in buffers.vertices {
            // Lyon can divide by zero where the width changes faster than the line advances.
            let position = if position.is_finite() { position } else { Vec2::ZERO };
            mesh.add_vertex((position.as_dvec2() / self.zoom + self.origin).extend(0.0), DVec3::Z, uv, color);
        }
    }
}

fn attributes(sample: &Sample) -> Attributes {
    let [red, green, blue, alpha] = sample.color.to_array();
    [sample.scale.abs(), red, green, blue, alpha]
}
