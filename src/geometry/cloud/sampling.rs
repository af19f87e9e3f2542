//! Even samples of a mesh: random points, each refused if it is too near an earlier one.

use bevy::{
    math::{DVec3, I64Vec3, Vec3, Vec4},
    platform::collections::HashMap,
};
use smallvec::SmallVec;

use super::require_points;
use crate::geometry::{MeshData, Primitive, ShapeError, scramble};

/// The least distance between samples, in sides of the square that each has to itself. Random points
/// jam at 0.83, and near that most are refused.
const SPACING: f64 = 0.7;

/// After this many refusals in a row the surface is full, as where it folds close to itself.
const PATIENCE: u32 = 500;

#[derive(Default)]
pub(crate) struct Samples {
    pub points: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// Empty if the mesh has none.
    pub colors: Vec<Vec4>,
    pub area: f64,
}

pub(crate) fn sample_evenly(mesh: &MeshData, count: usize, seed: u64) -> Result<Samples, ShapeError> {
    require_points(&mesh.positions)?;
    let triangles: &[[u32; 3]] = if mesh.primitive == Primitive::Triangles { mesh.indices.as_chunks().0 } else { &[] };
    let corners = |triangle: [u32; 3]| triangle.map(|index| mesh.positions[index as usize].as_dvec3());
    let face_normal = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a);
    let mut area = 0.0;
    let add_area = |&triangle: &[u32; 3]| {
        area += face_normal(corners(triangle)).length() / 2.0;
        area
    };
    let running_areas: Vec<f64> = triangles.iter().map(add_area).collect();
    if area == 0.0 {
        return Err(ShapeError::other("the mesh has no area to sample"));
    }

    let mut state = scramble(seed);
    let mut random = || {
        state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        (scramble(state) >> 11) as f64 / (1_u64 << 53) as f64
    };
    let mut samples = Samples { area, ..Samples::default() };
    let mut taken = Spacing::new(SPACING * (area / count as f64).sqrt(), &[]);
    let mut refusals = 0;
    while samples.points.len() < count {
        let (place, across, along) = (random() * area, random().sqrt(), random());
        let triangle = triangles[running_areas.partition_point(|&running| running <= place).min(triangles.len() - 1)];
        let weights = [1.0 - across, across * (1.0 - along), across * along];
        let point: DVec3 = corners(triangle).into_iter().zip(weights).map(|(corner, weight)| corner * weight).sum();
        if !taken.has_room_at(point) {
            refusals += 1;
            if refusals == PATIENCE {
                (taken, refusals) = (Spacing::new(taken.distance * 0.8, &taken.points), 0);
            }
            continue;
        }
        refusals = 0;
        taken.add(point);
        let weighted = || triangle.into_iter().zip(weights).map(|(index, weight)| (index as usize, weight as f32));
        let normal = weighted().map(|(index, weight)| mesh.normals[index] * weight).sum::<Vec3>().try_normalize();
        samples.points.push(point.as_vec3());
        samples.normals.push(normal.unwrap_or_else(|| face_normal(corners(triangle)).normalize_or_zero().as_vec3()));
        if !mesh.colors.is_empty() {
            samples.colors.push(weighted().map(|(index, weight)| mesh.colors[index] * weight).sum());
        }
    }
    Ok(samples)
}

/// Points in cells twice the least distance wide, so that eight cells hold all that can be too near a place.
struct Spacing {
    distance: f64,
    points: Vec<DVec3>,
    cells: HashMap<I64Vec3, SmallVec<[u32; 4]>>,
}

impl Spacing {
    fn new(distance: f64, points: &[DVec3]) -> Self {
        let mut spacing = Self { distance, points: Vec::new(), cells: HashMap::new() };
        points.iter().for_each(|&point| spacing.add(point));
        spacing
    }

    fn cell(&self, point: DVec3) -> I64Vec3 {
        (point / (2.0 * self.distance)).floor().as_i64vec3()
    }

    fn add(&mut self, point: DVec3) {
        self.cells.entry(self.cell(point)).or_default().push(self.points.len() as u32);
        self.points.push(point);
    }

    fn has_room_at(&self, point: DVec3) -> bool {
        let first = self.cell(point - self.distance);
        let cell =
            |corner: i64| self.cells.get(&first.wrapping_add(I64Vec3::new(corner & 1, corner >> 1 & 1, corner >> 2)));
        let is_far =
            |&index: &u32| self.points[index as usize].distance_squared(point) >= self.distance * self.distance;
        (0..8).filter_map(cell).flatten().all(is_far)
    }
}
