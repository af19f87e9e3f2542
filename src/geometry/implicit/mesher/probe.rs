//! Finds points of the surface, and of its creases, near a triangle's edge.

use bevy::math::{Mat3, Vec3};

use super::{Grid, Settings};
use crate::geometry::{
    implicit::{Field, Region},
    scramble,
};

/// How far from where its edge began a new vertex may be, in cells.
pub(super) const LEASH: f32 = 2.0;

/// The cosine of the least angle, 15°, between the two sides of a crease.
const CREASE_COSINE: f32 = 0.966;

/// How far from a crease, in cells, the normals of its sides are taken.
const CREASE_CLEARANCE: f32 = 0.04;

#[derive(Clone, Copy)]
pub(super) struct SurfacePoint {
    pub position: Vec3,
    pub normal: Vec3,
}

/// Whether a crease may lie between two points of the surface.
#[inline]
pub(super) fn may_be_creased(first_normal: Vec3, second_normal: Vec3) -> bool {
    first_normal.dot(second_normal) < CREASE_COSINE
}

pub(super) struct Probe<'a, F> {
    field: &'a F,
    grid: &'a Grid,
    creases: bool,
    /// Where the field may be asked. Every block that has the edge knows the field there.
    allowed: Region,
    /// 1 for the axes along which a point may move, 0 for those that hold it in a side of the clip box.
    free: Vec3,
}

impl<'a, F: Field> Probe<'a, F> {
    pub(super) fn new(field: &'a F, settings: &'a Settings, home: Vec3, corners: &[Vec3], leash: f32) -> Self {
        let Settings { ref grid, creases, .. } = *settings;
        let span = Region::around(corners);
        let held = span.max.cmple(grid.clip.min) | span.min.cmpge(grid.clip.max);
        let allowed = Region::centered(home, grid.cell() * leash).overlap(grid.clip);
        Self { field, grid, creases, allowed, free: Vec3::select(held, Vec3::ZERO, Vec3::ONE) }
    }

    /// Newton's method along the gradient. It gives up at a turn that may lead it onto a crease.
    pub(super) fn project(&self, mut position: Vec3) -> Option<SurfacePoint> {
        let gap = self.grid.gap(position);
        let mut first_normal = None;
        for _ in 0..12 {
            let sample = self.allowed.contains(position).then(|| self.field.sample(position))?;
            let normal = sample.gradient.try_normalize()?;
            if self.creases && normal.dot(*first_normal.get_or_insert(normal)) < 0.7 {
                return None;
            }
            let direction = sample.gradient * self.free;
            let step = direction * (sample.value / direction.length_squared());
            position -= step;
            if step.length() <= gap && self.allowed.contains(position) {
                return Some(SurfacePoint { position, normal });
            }
        }
        None
    }

    /// Moves a point by the part of `shift` that runs along the surface.
    pub(super) fn slide(&self, point: SurfacePoint, shift: Vec3) -> Option<SurfacePoint> {
        self.project(point.position + shift.reject_from((point.normal * self.free).try_normalize()?))
    }

    /// The point, with the normal of each side, at which the way from one end to the other crosses a crease.
    ///
    /// The tangent planes at the ends meet near the crease. Both ends close in on that line; on a smooth
    /// surface their normals then come together, while across a crease they stay apart.
    pub(super) fn crease(&self, ends: [SurfacePoint; 2]) -> Option<[SurfacePoint; 2]> {
        let clearance = CREASE_CLEARANCE * self.grid.cell().min_element();
        let mut sides = ends;
        let mut position = self.fold(sides, None)? + self.stagger(ends);
        for _ in 0..3 {
            for side in 0..2 {
                // Square to the crease, in this side's tangent plane, and away from the other side's.
                let along = sides[0].normal.cross(sides[1].normal);
                let across = (along.cross(sides[side].normal) * self.free).try_normalize()?;
                let across = across * self.bend(ends, side, across);
                let distance = ((sides[side].position - position).dot(across) / 4.0).max(clearance);
                let found = self.project(position + across * distance)?;
                let nearer = usize::from(found.normal.dot(sides[1].normal) > found.normal.dot(sides[0].normal));
                sides[nearer] = found;
            }
            position = self.fold(sides, Some(position))?;
        }
        let kept_its_face = |side: usize| sides[side].normal.dot(ends[side].normal) > 0.8;
        if !(kept_its_face(0) && kept_its_face(1) && self.is_on_the_surface(position)) {
            return None;
        }
        // An end that is all but on the crease would leave triangles without area.
        let gap = 2.0 * self.grid.gap(position);
        for side in 0..2 {
            if position.distance(ends[side].position) < gap {
                position += (ends[1 - side].position - position).clamp_length_max(4.0 * gap) / 2.0;
            }
        }
        Some(sides.map(|side| SurfacePoint { position, normal: side.normal }))
    }

    /// A small shift along a crease that differs from edge to edge. On faces square to the grid, two edges
    /// would otherwise often meet the crease at the very same point.
    fn stagger(&self, [first, second]: [SurfacePoint; 2]) -> Vec3 {
        let coordinates = first.position.to_array().into_iter().chain(second.position.to_array());
        let hash = coordinates.fold(0, |hash, coordinate| scramble(hash ^ u64::from((coordinate + 0.0).to_bits())));
        let share = f32::from(hash as i16) / f32::from(i16::MAX);
        first.normal.cross(second.normal) * self.free * (share * first.position.distance(second.position) / 256.0)
    }

    /// 1 if `across` leads from the crease toward this side's end, −1 if away from it.
    fn bend(&self, ends: [SurfacePoint; 2], side: usize, across: Vec3) -> f32 {
        // On a convex crease each end is below the other's tangent plane, and on a concave one above.
        let height = (ends[0].position - ends[1].position).dot(ends[1].normal - ends[0].normal);
        (height * across.dot(ends[1 - side].normal)).signum()
    }

    /// A point on the line where two tangent planes meet: the nearest to `near`, or else the one that the
    /// straight way between the sides would pass if the planes were unfolded, which keeps triangles in order.
    fn fold(&self, [first, second]: [SurfacePoint; 2], near: Option<Vec3>) -> Option<Vec3> {
        if !may_be_creased(first.normal, second.normal) {
            return None;
        }
        let heights = |point: Vec3| [first, second].map(|side| (point - side.position).dot(side.normal));
        let near = near.unwrap_or_else(|| {
            let (own, other) = (heights(first.position)[1].abs(), heights(second.position)[0].abs());
            first.position + (second.position - first.position) * (own / (own + other))
        });
        let (u, v) = (first.normal * self.free, second.normal * self.free);
        let [above_first, above_second] = heights(near);
        let along = u.cross(v);
        let offset = (v.cross(along) * above_first + along.cross(u) * above_second) / along.length_squared();
        Some(near - offset).filter(|&position| self.allowed.contains(position))
    }

    /// Where three faces meet.
    pub(super) fn corner(&self, faces: [SurfacePoint; 3]) -> Option<Vec3> {
        let normals = Mat3::from_cols(faces[0].normal, faces[1].normal, faces[2].normal).transpose();
        if normals.determinant().abs() < 1e-3 {
            return None;
        }
        let near = faces[0].position;
        let position = near + normals.inverse() * Vec3::from(faces.map(|face| face.normal.dot(face.position - near)));
        // Two triangles can lead to one corner; a few steps of f32 toward each keep their tips apart.
        let rounding = position.abs().max(self.grid.cell()).max_element() * 16.0 * f32::EPSILON;
        let inward = faces.iter().map(|face| face.position - position).sum::<Vec3>();
        let position = position + inward.clamp_length_max(rounding);
        let is_apart = faces.iter().all(|face| face.position.distance(position) > self.grid.gap(position));
        (is_apart && self.is_on_the_surface(position)).then_some(position)
    }

    fn is_on_the_surface(&self, position: Vec3) -> bool {
        self.allowed.contains(position) && {
            let sample = self.field.sample(position);
            sample.value.abs() <= 4.0 * self.grid.gap(position) * sample.gradient.length()
        }
    }
}
