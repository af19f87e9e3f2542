//! The sharp edges and corners that remeshing keeps.

use std::f64::consts::PI;

use bevy::math::{DVec3, Vec3};

use super::{
    import::WeldedMesh,
    surface::{Few, Role, Surface},
};
use crate::geometry::topology::{NONE, Sets, face_normal};

/// An edge or a seam that bends by more than this is sharp.
const SHARP_ANGLE: f64 = 40.0 * PI / 180.0;
/// A net of sharp edges that is shorter than this many edge lengths is noise.
const SHORTEST_FEATURE: f64 = 3.0;

/// Whether each edge is sharp.
pub(super) fn sharp_edges(mesh: &WeldedMesh, edge_length: f64) -> Vec<bool> {
    let normals: Vec<Vec3> = mesh.faces.iter().map(|face| face_normal(&mesh.points, face)).collect();
    let bends_sharply = |sides: &[u32]| {
        let twin = mesh.twins[sides[0] as usize];
        twin != NONE && is_sharp([sides[0], twin].map(|side| normals[side as usize / 3].as_dvec3()))
    };
    let mut sharp: Vec<bool> = mesh.edges.corners.iter().map(bends_sharply).collect();
    let sharp_ends = || mesh.edges.points.iter().zip(&sharp).filter(|(_, sharp)| **sharp).map(|(ends, _)| *ends);
    let mut nets = Sets::new(mesh.points.len());
    sharp_ends().for_each(|[a, b]| nets.join(a, b));
    let nets = nets.into_names();
    let mut lengths = vec![0.0; nets.len()];
    for ends in sharp_ends() {
        let [a, b] = ends.map(|end| mesh.points[end as usize].as_dvec3());
        lengths[nets[ends[0] as usize] as usize] += a.distance(b);
    }
    for (sharp, ends) in sharp.iter_mut().zip(&mesh.edges.points) {
        *sharp &= lengths[nets[ends[0] as usize] as usize] >= SHORTEST_FEATURE * edge_length;
    }
    sharp
}

/// False if either direction is zero.
fn is_sharp([a, b]: [DVec3; 2]) -> bool {
    a.dot(b) < SHARP_ANGLE.cos() * a.length() * b.length()
}

/// Fixes the points at which a seam turns sharply, both close up and at the scale of the new edges.
pub(super) fn fix_corners(surface: &mut Surface, edge_length: f64) {
    let is_corner = |&point: &u32| {
        let [before, after] = surface.seam_neighbors(point).collect::<Few<u32>>()[..] else { return false };
        let at = surface.position(point);
        [0.0, edge_length].into_iter().all(|reach| {
            let [before, after] = [before, after].map(|first| follow_seam(surface, [point, first], reach));
            is_sharp([at - before, after - at])
        })
    };
    let corners: Vec<u32> =
        surface.points().filter(|&point| surface.role(point) == Role::OnSeam).filter(is_corner).collect();
    corners.into_iter().for_each(|point| surface.roles[point as usize] = Role::Fixed);
}

/// The first point along a seam that is at least `reach` along it, or its end.
fn follow_seam(surface: &Surface, [start, first]: [u32; 2], reach: f64) -> DVec3 {
    let (mut last, mut point) = (start, first);
    let mut travelled = surface.length([start, first]);
    while travelled < reach && surface.role(point) == Role::OnSeam {
        let Some(next) = surface.seam_neighbors(point).find(|&next| next != last && next != start) else { break };
        travelled += surface.length([point, next]);
        (last, point) = (point, next);
    }
    surface.position(point)
}
