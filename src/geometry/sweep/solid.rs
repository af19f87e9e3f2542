//! Fills and extrusions.

use bevy::math::Vec2;

use super::{
    mesh_builder::{Face, MeshBuilder},
    outline::{Chain, Outline},
    region::{Plane, Region},
};
use crate::geometry::{BuildContext, Magnitude, MeshData, ShapeError};

/// The area inside an outline, in its own plane.
pub(crate) fn fill(outline: Outline, context: &BuildContext) -> Result<MeshData, ShapeError> {
    let chains = outline.flatten(outline.tolerance(context.detail), context)?;
    let plane = Plane::fit(&chains);
    Ok(flat_face(&chains, plane, outline, context)?.finish(outline.has_colors()))
}

/// The area inside an outline, seen along Z and put at z = 0.
pub(crate) fn fill_2d(outline: Outline, context: &BuildContext) -> Result<MeshData, ShapeError> {
    let chains = outline.flatten(outline.tolerance(context.detail), context)?;
    let mut mesh = flat_face(&chains, Plane::XY, outline, context)?.finish(outline.has_colors());
    mesh.positions.iter_mut().for_each(|position| position.z = 0.0);
    Ok(mesh)
}

fn flat_face(
    chains: &[Chain],
    plane: Plane,
    outline: Outline,
    context: &BuildContext,
) -> Result<MeshBuilder, ShapeError> {
    let region = Region::new(chains, plane, outline.fill_rule, context)?;
    context.limits.check_triangles(region.triangles.len() as u64)?;
    let mut mesh = MeshBuilder::default();
    mesh.add_face(&region, Face { normal: plane.normal, is_back: false }, |point| point.position);
    Ok(mesh)
}

/// The area inside an outline, swept `depth` along the normal of its plane.
pub(crate) fn extrude(outline: Outline, depth: f32, context: &BuildContext) -> Result<MeshData, ShapeError> {
    Magnitude::SUMMED.require("the depth", depth)?;
    let chains = outline.flatten(outline.tolerance(context.detail), context)?;
    let plane = Plane::fit(&chains);
    let region = Region::new(&chains, plane, outline.fill_rule, context)?;
    let walls = if depth == 0.0 { &[][..] } else { &region.border };
    let wall_count: usize = walls.iter().map(|chain| chain.edges.len()).sum();
    context.limits.check_triangles(2 * (region.triangles.len() + wall_count) as u64)?;

    let [back, front] = [depth.min(0.0), depth.max(0.0)].map(|height| plane.normal * f64::from(height));
    let mut mesh = MeshBuilder::default();
    mesh.add_face(&region, Face { normal: plane.normal, is_back: false }, |point| point.position + front);
    mesh.add_face(&region, Face { normal: -plane.normal, is_back: true }, |point| point.position + back);
    for strand in walls.iter().map(Chain::strand) {
        let first = mesh.vertex_count();
        for (sample, u) in strand.vertices {
            let outward = sample.tangent.cross(plane.normal);
            mesh.add_vertex(sample.position + back, outward, Vec2::new(u, 1.0), sample.color);
            mesh.add_vertex(sample.position + front, outward, Vec2::new(u, 0.0), sample.color);
        }
        for edge in strand.edges {
            let [start, end] = edge.map(|vertex| first + 2 * vertex);
            mesh.add_triangle([start, end, end + 1]);
            mesh.add_triangle([start, end + 1, start + 1]);
        }
    }
    Ok(mesh.finish(outline.has_colors()))
}
