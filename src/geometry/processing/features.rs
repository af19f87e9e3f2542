//! The sharp edges and corners that remeshing keeps.

use std::{cell::LazyCell, f64::consts::PI};

use bevy::math::{DVec3, Vec3};

use super::{
    import::WeldedMesh,
    surface::{Few, Role, Surface, area_vector},
};
use crate::geometry::topology::{Lists, NONE, Sets, face_normal};

/// An edge or a seam that bends by more than this is sharp.
const SHARP_ANGLE: f64 = 40.0 * PI / 180.0;
/// Sharp edges that run for less than this many edge lengths are noise.
const SHORTEST_FEATURE: f64 = 3.0;

/// How many edge lengths to each side of a sharp edge the surface must keep its bend.
const RIDGE_REACH: f64 = 2.0;

/// Whether each edge is sharp.
pub(super) fn sharp_edges(mesh: &WeldedMesh, edge_length: f64) -> Vec<bool> {
    let normals: Vec<Vec3> = mesh.faces.iter().map(|face| face_normal(&mesh.points, face)).collect();
    let surface = LazyCell::new(|| mesh.to_surface(|_| false));
    let bends_sharply = |sides: &[u32]| {
        let sides = [sides[0], mesh.twins[sides[0] as usize]];
        sides[1] != NONE
            && is_sharp(sides.map(|side| normals[side as usize / 3].as_dvec3()), SHARP_ANGLE)
            && is_ridge(&surface, sides, edge_length)
    };
    let sharp: Vec<usize> =
        (0..mesh.edges.points.len()).filter(|&edge| bends_sharply(&mesh.edges.corners[edge])).collect();
    let ends: Vec<[u32; 2]> = sharp.iter().map(|&edge| mesh.edges.points[edge]).collect();
    let mut flags = vec![false; mesh.edges.points.len()];
    for (edge, is_feature) in sharp.into_iter().zip(without_noise(&mesh.points, &ends, SHORTEST_FEATURE * edge_length))
    {
        flags[edge] = is_feature;
    }
    flags
}

/// Which of some edges are left without the nets shorter than `shortest`, and without the twigs
/// that have no smooth run of that length.
fn without_noise(points: &[Vec3], edges: &[[u32; 2]], shortest: f64) -> Vec<bool> {
    // Edge e has the ends 2e and 2e + 1.
    let end_points = edges.as_flattened();
    let ends_at = Lists::group(points.len(), end_points);
    let position = |end: u32| points[end_points[end as usize] as usize].as_dvec3();
    let outward = |end: u32| position(end ^ 1) - position(end);
    let are_long = |joined: &dyn Fn(u32, u32) -> bool| {
        let mut groups = Sets::new(edges.len());
        for ends in ends_at.iter() {
            let pairs = ends.iter().enumerate().flat_map(|(place, &a)| ends[..place].iter().map(move |&b| (a, b)));
            pairs.filter(|&(a, b)| joined(a, b)).for_each(|(a, b)| groups.join(a / 2, b / 2));
        }
        let groups = groups.into_names();
        let mut lengths = vec![0.0; edges.len()];
        groups.iter().zip(0..).for_each(|(&group, edge)| lengths[group as usize] += outward(2 * edge).length());
        groups.iter().map(|&group| lengths[group as usize] >= shortest).collect::<Vec<bool>>()
    };
    let mut kept = are_long(&|_, _| true);
    let in_long_run = are_long(&|a, b| !is_sharp([-outward(a), outward(b)], SHARP_ANGLE));
    let mut tips = end_points.to_vec();
    while let Some(point) = tips.pop() {
        let mut left = ends_at[point as usize].iter().map(|&end| end as usize).filter(|end| kept[end / 2]);
        if let (Some(end), None) = (left.next(), left.next())
            && !in_long_run[end / 2]
        {
            kept[end / 2] = false;
            tips.push(end_points[end ^ 1]);
        }
    }
    kept
}

/// Whether the surface still bends at an edge when seen from further away. Noise does not.
fn is_ridge(surface: &Surface, sides: [u32; 2], edge_length: f64) -> bool {
    let [before, after] = sides.map(|side| {
        let corners = surface.corners(&surface.triangles[side as usize / 3]);
        let [from, to] = [side, side + 1].map(|corner| corners[corner as usize % 3]);
        let (middle, along) = (from.midpoint(to), (to - from).normalize_or_zero());
        let inward = area_vector(corners).normalize_or_zero().cross(along);
        (surface.project(side / 3, middle + inward * RIDGE_REACH * edge_length).0 - middle)
            .reject_from_normalized(along)
    });
    is_sharp([-before, after], 0.9 * SHARP_ANGLE)
}

/// False if either direction is zero.
fn is_sharp([a, b]: [DVec3; 2], angle: f64) -> bool {
    a.dot(b) < angle.cos() * a.length() * b.length()
}

/// Fixes the points at which a seam turns sharply, both close up and at the scale of the new edges.
pub(super) fn fix_corners(surface: &mut Surface, edge_length: f64) {
    let is_corner = |&point: &u32| {
        let [before, after] = surface.seam_neighbors(point).collect::<Few<u32>>()[..] else { return false };
        let at = surface.position(point);
        [0.0, edge_length].into_iter().all(|reach| {
            let [before, after] = [before, after].map(|first| follow_seam(surface, [point, first], reach));
            is_sharp([at - before, after - at], SHARP_ANGLE)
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
