//! Metaballs, beside dense sampling followed by `fast-surface-nets`.

use bevy::{math::bounding::Aabb3d, prelude::*};
use bevy_freeform::{Blob, ImplicitSurface, Tessellation};
use fast_surface_nets::{SurfaceNetsBuffer, ndshape::ConstShape3u32, surface_nets};

use crate::harness::{self, Table};

/// The samples along each side of the box, which runs from −1 to 1.
const SIDE: usize = 128;
const CELL: f32 = 2.0 / (SIDE - 1) as f32;

type Sampler = fn(&[Term], &mut [f32]);

pub fn run(table: &mut Table) {
    let blobs = blobs();
    let shape = || {
        let surface = ImplicitSurface::from_blobs(blobs.iter().copied()).with_clip(Aabb3d::new(Vec3::ZERO, Vec3::ONE));
        (surface, Tessellation::Steps(SIDE as u32 - 1))
    };
    let mut app = harness::app(1);
    let entity = harness::spawn(&mut app, shape());
    let triangles: Vec<Triangle3d> = harness::mesh(&app, entity).triangles().expect("it is of triangles").collect();
    let our_volume = volume(triangles.iter().map(|triangle| triangle.vertices));
    let ours = harness::time_first_build(1, shape);

    let terms: Vec<Term> = blobs.iter().map(Term::new).collect();
    let work = format!("64 blobs at 128³ ({} triangles): field and mesh", triangles.len());
    let peers: [(&str, Sampler, Option<f64>); 3] = [
        ("dense sampling, then `fast-surface-nets`", sample_each, Some(10.0)),
        ("the same, vectorised along rows", sample_rows, Some(10.0)),
        ("each blob added only where it reaches, then `fast-surface-nets`", splat, None),
    ];
    for (peer, sample, target) in peers {
        let mesh = || {
            let (mut values, mut mesh) = (vec![1.0; SIDE.pow(3)], SurfaceNetsBuffer::default());
            sample(&terms, &mut values);
            let grid = ConstShape3u32::<{ SIDE as u32 }, { SIDE as u32 }, { SIDE as u32 }>;
            surface_nets(&values, &grid, [0; 3], [SIDE as u32 - 1; 3], &mut mesh);
            mesh
        };
        let SurfaceNetsBuffer { positions, indices, .. } = mesh();
        let corner = |index: u32| Vec3::from(positions[index as usize]) * CELL - 1.0;
        let their_volume = volume(indices.as_chunks().0.iter().map(|triangle| triangle.map(corner)));
        assert!((their_volume / our_volume - 1.0).abs() < 0.01, "{their_volume} against {our_volume}");
        assert!(indices.len().abs_diff(3 * triangles.len()) < indices.len() / 50);
        table.compare(&work, ours, peer, harness::time(mesh), target);
    }

    let one_moved = harness::time_edit(&mut app, entity, |surface: &mut ImplicitSurface, run| {
        let blob = surface.blobs_mut().nth(run % 64).expect("there are 64");
        blob.center.x += if run / 64 % 2 == 0 { 0.01 } else { -0.01 };
    });
    table.compare("The same, one blob moved", one_moved, "our own first build", ours, None);
}

/// Blobs that are scattered by the fractions of multiples of irrational numbers, and stay within the box.
fn blobs() -> Vec<Blob> {
    let blob = |index: u8| {
        let fractions = (Vec4::new(2.0, 3.0, 5.0, 7.0).map(f32::sqrt) * f32::from(index).powi(2)).fract();
        Blob::new((fractions.truncate() - 0.5) * 1.36, 0.08 + 0.08 * fractions.w)
    };
    (1..=64).map(blob).collect()
}

fn volume(triangles: impl Iterator<Item = [Vec3; 3]>) -> f64 {
    triangles.map(|[a, b, c]| f64::from(a.dot(b.cross(c))) / 6.0).sum()
}

/// A blob's share of the field, with all that can be worked out beforehand.
struct Term {
    center: Vec3,
    reach: f32,
    falloff: f32,
    weight: f32,
}

impl Term {
    fn new(blob: &Blob) -> Self {
        let reach = 2.0 * blob.radius;
        Self { center: blob.center, reach, falloff: reach.powi(-2), weight: blob.strength * 64.0 / 27.0 }
    }

    fn at(&self, squared_distance: f32) -> f32 {
        let closeness = 1.0 - squared_distance * self.falloff;
        let closeness = if closeness > 0.0 { closeness } else { 0.0 };
        closeness * closeness * closeness * self.weight
    }

    fn subtract_from_row(&self, row: &mut [f32], xs: &[f32], across: Vec2) {
        let across = across.distance_squared(self.center.yz());
        for (value, x) in row.iter_mut().zip(xs) {
            *value -= self.at((x - self.center.x) * (x - self.center.x) + across);
        }
    }
}

fn coordinates() -> [f32; SIDE] {
    std::array::from_fn(|index| index as f32 * CELL - 1.0)
}

/// The field as a function of a point, called at every sample.
fn sample_each(terms: &[Term], values: &mut [f32]) {
    let along = coordinates();
    for (index, value) in values.iter_mut().enumerate() {
        let point = Vec3::new(along[index % SIDE], along[index / SIDE % SIDE], along[index / SIDE / SIDE]);
        *value -= terms.iter().map(|term| term.at(point.distance_squared(term.center))).sum::<f32>();
    }
}

/// Every blob at every sample, in loops that the compiler vectorises.
fn sample_rows(terms: &[Term], values: &mut [f32]) {
    let along = coordinates();
    for (index, row) in values.as_chunks_mut::<SIDE>().0.iter_mut().enumerate() {
        for term in terms {
            term.subtract_from_row(row, &along, Vec2::new(along[index % SIDE], along[index / SIDE]));
        }
    }
}

/// Not dense, and the best that a grid of samples can do.
fn splat(terms: &[Term], values: &mut [f32]) {
    let along = coordinates();
    for term in terms {
        let index = |coordinate: f32| (((coordinate + 1.0) / CELL).ceil() as usize).min(SIDE);
        let [xs, ys, zs] = term.center.to_array().map(|center| index(center - term.reach)..index(center + term.reach));
        for (y, z) in zs.flat_map(|z| ys.clone().map(move |y| (y, z))) {
            let row = &mut values[(z * SIDE + y) * SIDE..][xs.clone()];
            term.subtract_from_row(row, &along[xs.clone()], Vec2::new(along[y], along[z]));
        }
    }
}
