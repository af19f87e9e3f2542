//! The field of an oriented cloud: the weighted mean of the heights above nearby points' tangent planes,
//! known as implicit moving least squares. It is not defined away from the points.

use bevy::math::Vec3;

use crate::geometry::implicit::{Field, Lattice, ROW, Region, Row, Sample, SampleRow, Values, lane_of};

/// Below this total weight a place is too far from the points to say anything.
const LEAST_WEIGHT: f32 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Plane {
    pub point: Vec3,
    pub normal: Vec3,
    /// One over the square of the distance at which its weight, `(1 − d²·falloff)⁴`, ends.
    pub falloff: f32,
}

impl Plane {
    fn reaches(&self, region: Region) -> bool {
        region.squared_distances(self.point)[0] * self.falloff < 1.0
    }
}

#[derive(PartialEq)]
pub(super) struct PlaneBlend(pub Vec<Plane>);

impl PlaneBlend {
    fn reaching(&self, region: Region) -> Self {
        Self(self.0.iter().filter(|plane| plane.reaches(region)).copied().collect())
    }
}

impl Field for PlaneBlend {
    fn near(&self, core: Region, reach: Region) -> Option<Self> {
        self.0.iter().any(|plane| plane.reaches(core)).then(|| self.reaching(reach))
    }

    fn sample(&self, point: Vec3) -> Sample {
        let (mut heights, mut weights) = (Sample::default(), Sample::default());
        for plane in &self.0 {
            let offset = point - plane.point;
            let closeness = 1.0 - offset.length_squared() * plane.falloff;
            if closeness > 0.0 {
                let (cubed, height) = (closeness * closeness * closeness, offset.dot(plane.normal));
                let (weight, slope) = (cubed * closeness, offset * (-8.0 * plane.falloff * cubed));
                weights.value += weight;
                weights.gradient += slope;
                heights.value += weight * height;
                heights.gradient += plane.normal * weight + slope * height;
            }
        }
        let value = heights.value / weights.value;
        Sample { value, gradient: (heights.gradient - weights.gradient * value) / weights.value }
    }

    fn sample_row(&self, points: &[Row; 3]) -> SampleRow {
        let corners: [Vec3; ROW] = std::array::from_fn(|lane| lane_of(points, lane));
        let near = self.reaching(Region::around(&corners));
        SampleRow::one_by_one(points, |point| near.sample(point))
    }

    fn fill(&self, lattice: &Lattice, values: &mut Values) {
        let mut weights: Values = [[[0.0; ROW]; ROW]; ROW];
        *values = weights;
        for plane in &self.0 {
            let offsets: Lattice = [0, 1, 2].map(|axis| lattice[axis].map(|coordinate| coordinate - plane.point[axis]));
            let [along_x, along_y, along_z] = offsets.map(|row| row.map(|offset| offset * offset * plane.falloff));
            let first = along_x.iter().position(|&along| along < 1.0).unwrap_or(ROW);
            let end = along_x.iter().rposition(|&along| along < 1.0).map_or(first, |last| last + 1);
            for z in (0..ROW).filter(|&z| along_z[z] < 1.0) {
                for y in (0..ROW).filter(|&y| along_z[z] + along_y[y] < 1.0) {
                    let left = 1.0 - along_z[z] - along_y[y];
                    let height = offsets[2][z] * plane.normal.z + offsets[1][y] * plane.normal.y;
                    for x in first..end {
                        let closeness = (left - along_x[x]).max(0.0);
                        let weight = (closeness * closeness) * (closeness * closeness);
                        weights[z][y][x] += weight;
                        values[z][y][x] += weight * (height + offsets[0][x] * plane.normal.x);
                    }
                }
            }
        }
        let weights = weights.as_flattened().as_flattened();
        for (value, &weight) in values.as_flattened_mut().as_flattened_mut().iter_mut().zip(weights) {
            *value = if weight > LEAST_WEIGHT { *value / weight } else { f32::NAN };
        }
    }
}
