use bevy::math::{DVec2, DVec3, Vec3};
use earcut::Earcut;

/// Twice the area, along its normal, of each triangle of the fan around a face's first corner. In
/// `f64`, where no finite `f32` overflows.
#[inline]
fn fan_areas(points: &[Vec3], face: &[u32]) -> impl Iterator<Item = DVec3> {
    let origin = points[face[0] as usize].as_dvec3();
    let spoke = move |point: u32| points[point as usize].as_dvec3() - origin;
    let mut last = spoke(face[1]);
    face[2..].iter().map(move |&point| std::mem::replace(&mut last, spoke(point)).cross(last))
}

/// Twice the area of a face, along its normal.
#[inline]
pub(crate) fn area_vector(points: &[Vec3], face: &[u32]) -> DVec3 {
    fan_areas(points, face).fold(DVec3::ZERO, |sum, area| sum + area)
}

/// The unit normal of a face, or zero if it has no area.
#[inline]
pub(crate) fn face_normal(points: &[Vec3], face: &[u32]) -> Vec3 {
    area_vector(points, face).normalize_or_zero().as_vec3()
}

/// Cuts faces into triangles. It keeps its buffers from one face to the next.
#[derive(Default)]
pub(crate) struct Triangulator {
    earcut: Earcut<f64>,
    outline: Vec<DVec2>,
    ears: Vec<u32>,
    triangles: Vec<[u32; 3]>,
}

impl Triangulator {
    /// Exactly `face.len() - 2` triangles that wind as the face does, as places in `face`.
    ///
    /// It is the fan around the first corner wherever that fits, so it seldom changes as points move.
    pub(crate) fn triangulate(&mut self, points: &[Vec3], face: &[u32]) -> &[[u32; 3]] {
        if face.len() == 3 {
            return &[[0, 1, 2]];
        }
        let normal = area_vector(points, face);
        // A sliver between corners that lie in line but for rounding does not count as fitting.
        let least = 1e-6 * normal.length_squared() / face.len() as f64;
        let fan_fits = |face: &[u32]| fan_areas(points, face).all(|area| area.dot(normal) >= least);
        self.triangles.clear();
        if fan_fits(face) {
            self.triangles.extend((2..face.len() as u32).map(|corner| [0, corner - 1, corner]));
        } else if matches!(*face, [a, b, c, d] if fan_fits(&[b, c, d, a])) {
            self.triangles.extend([[0, 1, 3], [1, 2, 3]]);
        } else {
            self.cut_ears(points, face, normal.normalize_or(DVec3::Z));
            self.complete(face.len() as u32);
        }
        &self.triangles
    }

    fn cut_ears(&mut self, points: &[Vec3], face: &[u32], normal: DVec3) {
        // Dropping an axis is exact, so corners that are in line or equal stay so.
        let axis = normal.abs().max_position();
        let flatten = |point: Vec3| DVec2::new(point[(axis + 1) % 3].into(), point[(axis + 2) % 3].into());
        self.outline.clear();
        self.outline.extend(face.iter().map(|&point| flatten(points[point as usize])));
        self.earcut.earcut(self.outline.iter().map(DVec2::to_array), &[], &mut self.ears);
    }

    /// Takes over the ears' diagonals and adds any that are missing: ear clipping passes over
    /// repeated corners and gives up on tangles, which would leave cracks.
    fn complete(&mut self, corner_count: u32) {
        let sides = self.ears.chunks_exact(3).flat_map(|ear| [[ear[0], ear[1]], [ear[1], ear[2]], [ear[2], ear[0]]]);
        let mut diagonals: Vec<[u32; 2]> = sides.map(super::edge_key).collect();
        diagonals.sort_unstable();
        let mut spans = vec![[0, corner_count - 1]];
        while let Some([first, last]) = spans.pop() {
            if last - first < 2 {
                continue;
            }
            let longest_inside = diagonals[..diagonals.partition_point(|&diagonal| diagonal < [first, last])].last();
            let middle =
                longest_inside.filter(|diagonal| diagonal[0] == first).map_or(first + 1, |diagonal| diagonal[1]);
            self.triangles.push([first, middle, last]);
            spans.extend([[middle, last], [first, middle]]);
        }
    }
}
