//! Ready-made cages, centred on the origin, with UVs.

use std::f32::consts::{PI, TAU};

use bevy::math::{Vec2, Vec3, ops::sin_cos, vec2, vec3};

use super::{Faces, Polygons, Shading, Topology, area_vector};

/// The most steps that a primitive takes in one direction, which keeps it within the default limits.
const MOST_STEPS: u32 = 2048;
const GOLDEN_RATIO: f32 = 1.618_034;

pub(crate) fn cube(size: f32) -> Polygons {
    let side = |bit: u32| if bit == 0 { -0.5 * size } else { 0.5 * size };
    let points = (0..8).map(|index| vec3(side(index & 1), side(index & 2), side(index & 4))).collect();
    let faces = [[4, 5, 7, 6], [5, 1, 3, 7], [1, 0, 2, 3], [0, 4, 6, 2], [6, 7, 3, 2], [0, 1, 5, 4]];
    with_face_uvs(points, faces.into_iter().collect(), &[Vec2::Y, Vec2::ONE, Vec2::X, Vec2::ZERO])
}

pub(crate) fn tetrahedron(radius: f32) -> Polygons {
    let points = [Vec3::ONE, vec3(1.0, -1.0, -1.0), vec3(-1.0, 1.0, -1.0), vec3(-1.0, -1.0, 1.0)];
    regular_solid(&points, &points.map(|point| -point), radius)
}

pub(crate) fn octahedron(radius: f32) -> Polygons {
    regular_solid(&[Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z], &cube(1.0).points, radius)
}

pub(crate) fn icosahedron(radius: f32) -> Polygons {
    regular_solid(&icosahedron_points(), &dodecahedron_points(), radius)
}

pub(crate) fn dodecahedron(radius: f32) -> Polygons {
    regular_solid(&dodecahedron_points(), &icosahedron_points(), radius)
}

fn icosahedron_points() -> Vec<Vec3> {
    three_rectangles(1.0, GOLDEN_RATIO)
}

fn dodecahedron_points() -> Vec<Vec3> {
    [cube(2.0).points, three_rectangles(GOLDEN_RATIO, 1.0 / GOLDEN_RATIO)].concat()
}

/// The cyclic permutations of (0, ±a, ±b).
fn three_rectangles(a: f32, b: f32) -> Vec<Vec3> {
    let corners = [(a, b), (a, -b), (-a, b), (-a, -b)];
    corners.into_iter().flat_map(|(a, b)| [vec3(0.0, a, b), vec3(b, 0.0, a), vec3(a, b, 0.0)]).collect()
}

/// The solid that has a face toward each point of its dual.
fn regular_solid(points: &[Vec3], dual: &[Vec3], radius: f32) -> Polygons {
    let face_toward = |normal: &Vec3| {
        let height = points.iter().map(|point| point.dot(*normal)).fold(0.0, f32::max);
        let mut face: Vec<u32> = (0..points.len() as u32).collect();
        face.retain(|&point| points[point as usize].dot(*normal) > 0.99 * height);
        let (right, up) = normal.normalize().any_orthonormal_pair();
        let turn = |point: &u32| vec2(points[*point as usize].dot(right), points[*point as usize].dot(up)).to_angle();
        face.sort_by(|a, b| turn(a).total_cmp(&turn(b)));
        if area_vector(points, &face).dot(normal.as_dvec3()) < 0.0 {
            face.reverse();
        }
        face
    };
    let faces: Faces = dual.iter().map(face_toward).collect();
    let sides = faces.get(0).len() as u32;
    let uvs: Vec<Vec2> = (0..sides).map(|corner| disc_uv(corner, sides)).collect();
    with_face_uvs(points.iter().map(|point| point.normalize() * radius).collect(), faces, &uvs)
}

/// A corner of the regular polygon that fills the image.
fn disc_uv(corner: u32, sides: u32) -> Vec2 {
    0.5 + 0.5 * Vec2::from_angle(-TAU * corner as f32 / sides as f32)
}

/// Gives every face an island of its own with the same UVs.
fn with_face_uvs(points: Vec<Vec3>, faces: Faces, uvs: &[Vec2]) -> Polygons {
    let uv_indices = (0..faces.indices.len() as u32).collect();
    Polygons { points, topology: Topology { uvs: uvs.repeat(faces.len()), uv_indices, ..Topology::new(faces) } }
}

/// How the far side of a sheet meets the near one.
#[derive(Clone, Copy, PartialEq)]
enum Seam {
    Open,
    Joined,
    /// Joined with the other direction reversed. For `u` only.
    Twisted,
}

/// Quads over the unit square of UVs. They face the side from which the image reads properly.
fn sheet(steps: [u32; 2], seams: [Seam; 2], position: impl Fn(Vec2) -> Vec3) -> Polygons {
    let least = |seam| if seam == Seam::Open { 1 } else { 3 };
    let [columns, rows] = [0, 1].map(|axis| steps[axis].clamp(least(seams[axis]), MOST_STEPS));
    let width = columns + u32::from(seams[0] == Seam::Open);
    let height = rows + u32::from(seams[1] == Seam::Open);
    let lattice =
        |width: u32, height: u32| (0..height).flat_map(move |row| (0..width).map(move |column| (column, row)));
    let uv = |(column, row): (u32, u32)| vec2(column as f32 / columns as f32, row as f32 / rows as f32);
    let point = |(column, row): (u32, u32)| {
        let row = if column == columns && seams[0] == Seam::Twisted { rows - row } else { row };
        row % height * width + column % width
    };
    let mut topology = Topology { shading: Shading::SMOOTH, ..Topology::default() };
    topology.uvs = lattice(columns + 1, rows + 1).map(uv).collect();
    for (column, row) in lattice(columns, rows) {
        let corners = [(column, row), (column, row + 1), (column + 1, row + 1), (column + 1, row)];
        topology.faces.push(corners.map(point));
        topology.uv_indices.extend(corners.map(|(column, row)| row * (columns + 1) + column));
    }
    Polygons { points: lattice(width, height).map(uv).map(position).collect(), topology }
}

/// The point at `turns` round the Y axis, `offset.x` from it and `offset.y` up.
fn around_y(turns: f32, offset: Vec2) -> Vec3 {
    let (sin, cos) = sin_cos(TAU * turns);
    vec3(offset.x * sin, offset.y, offset.x * cos)
}

pub(crate) fn grid(size: Vec2, cells: [u32; 2]) -> Polygons {
    sheet(cells, [Seam::Open; 2], |uv| vec3((uv.x - 0.5) * size.x, 0.0, (uv.y - 0.5) * size.y))
}

pub(crate) fn cylinder(radius: f32, height: f32, steps: [u32; 2]) -> Polygons {
    let mut cage = sheet(steps, [Seam::Joined, Seam::Open], |uv| around_y(uv.x, vec2(radius, (0.5 - uv.y) * height)));
    let sides = steps[0].clamp(3, MOST_STEPS);
    let (count, topology) = (cage.points.len() as u32, &mut cage.topology);
    topology.faces.push(0..sides);
    topology.faces.push((count - sides..count).rev());
    for corner in (0..sides).chain(0..sides) {
        topology.uv_indices.push(topology.uvs.len() as u32);
        topology.uvs.push(disc_uv(corner, sides));
    }
    // Just under the right angle at the rims.
    topology.shading = Shading::Smooth { angle: 1.5 };
    cage
}

pub(crate) fn torus(major_radius: f32, minor_radius: f32, steps: [u32; 2]) -> Polygons {
    let section = |v: f32| Vec2::X * major_radius + Vec2::from_angle(-TAU * v) * minor_radius;
    sheet(steps, [Seam::Joined; 2], |uv| around_y(uv.x, section(uv.y)))
}

pub(crate) fn mobius_strip(radius: f32, width: f32, steps: [u32; 2]) -> Polygons {
    let section = |uv: Vec2| Vec2::X * radius + Vec2::from_angle(PI * uv.x) * (uv.y - 0.5) * width;
    sheet(steps, [Seam::Twisted, Seam::Open], |uv| around_y(uv.x, section(uv)))
}

/// The figure-8 immersion: a section in the shape of an 8 makes half a twist on its way round.
pub(crate) fn klein_bottle(major_radius: f32, minor_radius: f32, steps: [u32; 2]) -> Polygons {
    let eight = |v: f32| vec2(sin_cos(TAU * v).0, 0.5 * sin_cos(2.0 * TAU * v).0) * minor_radius;
    let section = |uv: Vec2| Vec2::X * major_radius + Vec2::from_angle(PI * uv.x).rotate(eight(uv.y));
    sheet(steps, [Seam::Twisted, Seam::Joined], |uv| around_y(uv.x, section(uv)))
}
