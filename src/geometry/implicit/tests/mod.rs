//! Builders of nodes, and measurements of meshes.

mod fields;
mod meshes;

use std::collections::BTreeMap;

use bevy::math::{Quat, Vec3};

use super::*;
use crate::geometry::{BuildContext, Detail, MeshData, scramble};

/// Seeded numbers from −1 to 1.
pub(crate) struct Random(pub u64);

impl Random {
    pub(crate) fn number(&mut self) -> f32 {
        self.0 += 1;
        (scramble(self.0.wrapping_mul(0x9E37_79B9_7F4A_7C15)) >> 40) as f32 / (1 << 23) as f32 - 1.0
    }

    pub(crate) fn vector(&mut self) -> Vec3 {
        Vec3::new(self.number(), self.number(), self.number())
    }

    fn blobs(&mut self, count: usize) -> Vec<Blob> {
        let blob = |_| Blob::new(self.vector(), 0.3 + 0.2 * self.number()).with_strength(0.6 + 1.2 * self.number());
        (0..count).map(blob).collect()
    }

    /// The form, moved, turned and scaled.
    fn place(&mut self, form: SolidForm) -> ImplicitNode {
        let (center, rotation) = (self.vector() * 0.3, Quat::from_scaled_axis(self.vector() * 2.0));
        let scale = (1.0 + 0.3 * self.number()).copysign(self.number());
        ImplicitNode::Solid(ImplicitSolid { form, center, rotation, scale })
    }
}

fn solid(form: SolidForm) -> ImplicitNode {
    ImplicitNode::Solid(form.into())
}

fn function(code: impl Fn(Vec3) -> f32 + Send + Sync + 'static, is_distance: bool) -> ImplicitNode {
    solid(SolidForm::Function(ImplicitFunction::new(code, is_distance)))
}

fn every_form() -> Vec<SolidForm> {
    vec![
        SolidForm::Plane { normal: Vec3::new(1.0, 2.0, -0.5) },
        SolidForm::Sphere { radius: 0.8 },
        SolidForm::Ellipsoid { radii: Vec3::new(1.0, 0.4, 0.7) },
        SolidForm::Cylinder { radius: 0.5 },
        SolidForm::Cone { slope: 0.6 },
        SolidForm::Paraboloid { focal_length: 0.2 },
        SolidForm::OneSheetHyperboloid { radius: 0.4, slope: 0.7 },
        SolidForm::TwoSheetHyperboloid { tip_height: 0.3, slope: 0.9 },
        SolidForm::Quadric([1.0, -0.7, 0.5, 0.3, -0.2, 0.4, 0.1, -0.3, 0.2, -0.25]),
        SolidForm::Torus { major_radius: 0.7, minor_radius: 0.25 },
        SolidForm::Cuboid { half_size: Vec3::new(0.7, 0.5, 0.4) },
        SolidForm::Function(ImplicitFunction::new(|point: Vec3| point.y - 0.3 * (2.0 * point.x).sin(), false)),
    ]
}

pub(crate) fn context(detail: Detail) -> BuildContext {
    BuildContext { detail, ..BuildContext::default() }
}

fn mesh(nodes: &[ImplicitNode], clip: Option<Region>, detail: Detail) -> MeshData {
    ImplicitPlan::new(nodes, clip, &context(detail)).unwrap().1
}

pub(crate) fn triangles(mesh: &MeshData) -> impl Iterator<Item = [Vec3; 3]> {
    mesh.indices.as_chunks::<3>().0.iter().map(|corners| corners.map(|index| mesh.positions[index as usize]))
}

#[derive(Debug)]
pub(crate) struct Survey {
    /// The ends of the edges that have a triangle on one side only.
    pub border: Vec<[Vec3; 2]>,
    /// V − E + F.
    pub euler: i64,
    pub area: f32,
    pub volume: f32,
}

/// Measures a mesh whose vertices at one position are one, having checked that it is an oriented manifold
/// with unit normals and no triangle without area.
#[track_caller]
pub(crate) fn survey(mesh: &MeshData) -> Survey {
    assert!(mesh.normals.iter().all(|normal| normal.is_normalized()));
    let mut numbers = BTreeMap::new();
    let mut points = Vec::new();
    let mut number = |point: &Vec3| {
        *numbers.entry((*point + 0.0).to_array().map(f32::to_bits)).or_insert_with(|| {
            points.push(*point);
            points.len() - 1
        })
    };
    let welded: Vec<usize> = mesh.positions.iter().map(&mut number).collect();
    // For each vertex, the far side of each of its triangles.
    let mut fans = vec![Vec::new(); points.len()];
    for corners in mesh.indices.as_chunks::<3>().0 {
        let [a, b, c] = corners.map(|index| welded[index as usize]);
        for (vertex, from, to) in [(a, b, c), (b, c, a), (c, a, b)] {
            fans[vertex].push((from, to));
        }
    }
    let mut border = Vec::new();
    for (vertex, fan) in fans.iter().enumerate() {
        assert!(!fan.is_empty(), "a vertex is unused");
        let open_end = fan.iter().find(|side| fan.iter().all(|other| other.1 != side.0));
        border.extend(open_end.map(|side| [points[vertex], points[side.0]]));
        let start = open_end.unwrap_or(&fan[0]);
        let next = |side: &&(usize, usize)| fan.iter().find(|other| other.0 == side.1 && other.0 != start.0);
        let walked = std::iter::successors(Some(start), next).take(fan.len() + 1).count();
        assert_eq!(walked, fan.len(), "the triangles at {} are not one fan", points[vertex]);
    }
    let (mut area, mut volume) = (0.0, 0.0);
    for [a, b, c] in triangles(mesh).map(|corners| corners.map(|corner| corner.as_dvec3())) {
        let doubled = (b - a).cross(c - a).length();
        let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
        assert!(doubled > 1e-6 * longest * longest, "the triangle {a} {b} {c} has no area");
        area += doubled / 2.0;
        volume += a.dot(b.cross(c)) / 6.0;
    }
    let (faces, edges) = (mesh.indices.len() / 3, (mesh.indices.len() + border.len()) / 2);
    Survey { euler: (points.len() + faces) as i64 - edges as i64, border, area: area as f32, volume: volume as f32 }
}
