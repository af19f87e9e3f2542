//! Patch surfaces.

mod continuity;
mod editing;
mod edits;
mod kinds;
mod meshing;
mod queries;
mod refusals;
mod trims;
mod updates;

use std::{collections::HashMap, f32::consts::TAU};

use bevy::{math::Affine3A, prelude::*};
use bevy_freeform::*;

use crate::support::*;

/// Repeatable numbers from -1 to 1.
struct Random(u64);

impl Random {
    fn next(&mut self) -> f32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 40) as f32 / (1 << 23) as f32 - 1.0
    }

    fn vector(&mut self) -> Vec3 {
        vec3(self.next(), self.next(), self.next())
    }

    /// A net over the unit square of x and y, with its points this far astray.
    fn net(&mut self, columns: usize, rows: usize, stray: f32) -> Vec<Vec<Vec3>> {
        let mut point = |column: usize, row: usize| {
            vec3(column as f32 / (columns - 1) as f32, row as f32 / (rows - 1) as f32, 0.0) + self.vector() * stray
        };
        (0..rows).map(|row| (0..columns).map(|column| point(column, row)).collect()).collect()
    }
}

fn teapot() -> PatchSurface {
    let lines = include_str!("../../../assets/teapot.bpt").lines();
    let numbers = lines.map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f32>>());
    let points: Vec<Vec3> = numbers.filter(|line| line.len() == 3).map(|line| Vec3::from_slice(&line)).collect();
    points.chunks(16).map(|net| PatchSurface::bezier(net.chunks(4).map(<[Vec3]>::to_vec))).collect()
}

/// A triangular patch of some degree over three corners, with its control points placed by `bend`.
fn triangle([a, b, c]: [Vec3; 3], degree: usize, bend: impl Fn(Vec3) -> Vec3) -> PatchSurface {
    let places = (0..=degree).flat_map(|row| (0..=degree - row).map(move |column| (column as f32, row as f32)));
    PatchSurface::triangle(places.map(|(u, v)| bend((a * (degree as f32 - u - v) + b * u + c * v) / degree as f32)))
}

/// A bicubic patch from a corner along two sides, with its control points placed by `bend`.
fn quad(corner: Vec3, along_u: Vec3, along_v: Vec3, bend: impl Fn(Vec3) -> Vec3) -> PatchSurface {
    let steps = [0.0, 1.0, 2.0, 3.0];
    PatchSurface::bezier(steps.map(|v| steps.map(|u| bend(corner + (along_u * u + along_v * v) / 3.0))))
}

/// A closed, lumpy prism of three quads and two triangles.
fn prism() -> PatchSurface {
    let bend = |point: Vec3| point.normalize() * (1.0 + 0.2 * (3.0 * point.x + point.y).sin());
    let [a, b, c] = [0.0, 1.0, 2.0].map(|third| Quat::from_rotation_y(third * TAU / 3.0) * Vec3::X - Vec3::Y * 0.7);
    let up = Vec3::Y * 1.4;
    let sides = [(a, b), (b, c), (c, a)].map(|(start, end)| quad(start, end - start, up, bend));
    sides.into_iter().chain([triangle([a, c, b], 3, bend), triangle([a + up, b + up, c + up], 3, bend)]).collect()
}

/// One surface of each kind.
fn all_kinds() -> Vec<(&'static str, PatchSurface)> {
    let mut random = Random(4);
    let ring = |row: usize| (0..5).map(move |column| (column as f32 / 5.0 * TAU, row as f32 / 4.0 * TAU));
    let doughnut = |(turn, twist): (f32, f32)| Quat::from_rotation_y(turn) * vec3(2.0 + twist.cos(), twist.sin(), 0.0);
    let rings: Vec<Vec<Vec3>> = (0..4).map(|row| ring(row).map(doughnut).collect()).collect();
    let uneven = PatchBasis::nurbs(3, [-3.0, -1.0, -0.5, 0.0, 0.4, 0.4, 2.0, 2.5, 3.0, 5.0]);
    let periodic = PatchBasis::Nurbs { degree: 3, knots: vec![1.0, 2.0, 2.5, 2.5, 4.0, 6.0], closed: true };
    let [open, closed] = [false, true].map(|closed| PatchBasis::CatmullRom { closed });
    let weights: Vec<f32> = (0..24).map(|_| random.next().exp2()).collect();
    let wave = |point: Vec3| point + Vec3::Z * 0.3 * (5.0 * point.x + 3.0 * point.y).sin();
    vec![
        ("bilinear", PatchSurface::bezier(random.net(2, 2, 0.3))),
        ("Bézier", PatchSurface::bezier(random.net(6, 3, 0.2))),
        (
            "NURBS",
            PatchSurface::tensor(random.net(6, 4, 0.1), uneven, PatchBasis::open(2)).with_weights(weights.clone()),
        ),
        ("closed NURBS", PatchSurface::tensor(rings.clone(), periodic, PatchBasis::closed(2))),
        ("Catmull-Rom", PatchSurface::tensor(rings[..3].to_vec(), closed, open)),
        ("range", PatchSurface::bezier(random.net(4, 4, 0.2)).with_range(Rect::new(0.1, 0.0, 0.8, 0.6))),
        ("triangle", triangle([Vec3::ZERO, Vec3::X, Vec3::Y], 4, wave).with_weights(weights[..15].to_vec())),
        ("cone", PatchSurface::cone(1.0, 2.0)),
        ("prism", prism()),
    ]
}

/// Places spread evenly over what every patch keeps.
fn places(shape: &PatchSurface, steps: u32) -> Vec<(usize, Vec2)> {
    let surface = shape.surface().unwrap();
    let shares = (0..=steps).flat_map(|row| (0..=steps).map(move |column| uvec2(column, row).as_vec2() / steps as f32));
    let on_patch = |patch: usize| {
        let domain = surface.domain(patch).unwrap();
        shares.clone().map(move |share| (patch, domain.min + domain.size() * share))
    };
    (0..shape.patches().len()).flat_map(on_patch).filter(|&(patch, uv)| surface.covers(patch, uv)).collect()
}

fn probes(shape: &PatchSurface, steps: u32) -> Vec<Vec3> {
    let surface = shape.surface().unwrap();
    places(shape, steps).into_iter().map(|(patch, uv)| surface.position(patch, uv).unwrap()).collect()
}

fn distance_to_triangle(point: Vec3, [a, b, c]: [Vec3; 3]) -> f32 {
    let (normal, sides) = ((b - a).cross(c - a).normalize_or_zero(), [(a, b), (b, c), (c, a)]);
    if sides.iter().all(|&(start, end)| (end - start).cross(point - start).dot(normal) > 0.0) {
        return (point - a).dot(normal).abs();
    }
    let to_side = |(start, end): (Vec3, Vec3)| {
        let share = (point - start).dot(end - start) / start.distance_squared(end).max(f32::MIN_POSITIVE);
        point.distance(start.lerp(end, share.clamp(0.0, 1.0)))
    };
    sides.into_iter().map(to_side).fold(f32::INFINITY, f32::min)
}

/// The greatest distance from any of the probes to the mesh. Above `reach` it is overstated.
fn greatest_distance(probes: &[Vec3], mesh: &Mesh, reach: f32) -> f32 {
    let cell = |point: Vec3| (point * 8.0).floor().as_ivec3();
    let mut cells = HashMap::<IVec3, Vec<[Vec3; 3]>>::new();
    for triangle @ [a, b, c] in triangles(mesh) {
        let (min, max) = (cell(a.min(b).min(c) - reach), cell(a.max(b).max(c) + reach));
        for (x, y) in (min.x..=max.x).flat_map(|x| (min.y..=max.y).map(move |y| (x, y))) {
            (min.z..=max.z).for_each(|z| cells.entry(ivec3(x, y, z)).or_default().push(triangle));
        }
    }
    let mut greatest = 0.0;
    for &probe in probes {
        let distances =
            cells.get(&cell(probe)).into_iter().flatten().map(|&triangle| distance_to_triangle(probe, triangle));
        if distances.clone().all(|distance| distance > greatest) {
            greatest = distances.fold(f32::INFINITY, f32::min);
        }
    }
    greatest
}

#[track_caller]
fn assert_within(shape: &PatchSurface, mesh: &Mesh, tolerance: f32, name: &str) {
    let steps = (1500 / shape.patches().len() as u32).isqrt() | 1;
    let distance = greatest_distance(&probes(shape, steps), mesh, tolerance);
    assert!(distance <= tolerance, "{name} is {} tolerances from its mesh", distance / tolerance);
}

#[track_caller]
fn assert_near(found: Vec3, expected: Vec3, distance: f32) {
    assert!(found.distance(expected) <= distance, "{found} is not {expected}");
}

fn triangle_count(mesh: &Mesh) -> usize {
    mesh.indices().unwrap().len() / 3
}

fn in_uv(points: &[(f32, f32)]) -> Spline {
    Spline::polyline(points.iter().map(|&(u, v)| vec3(u, v, 0.0)))
}

fn circle_in_uv(center: Vec2, radius: f32) -> SplineCurve {
    let corner =
        |eighth: u32| Vec2::from_angle(eighth as f32 * TAU / 8.0) * if eighth % 2 == 1 { 2.0_f32.sqrt() } else { 1.0 };
    let points = (0..8).map(|eighth| (center + corner(eighth) * radius).extend(0.0));
    Spline::piecewise_bezier(2, points).with_weights([1.0, 0.5_f32.sqrt()].repeat(4)).closed().curve().unwrap()
}
