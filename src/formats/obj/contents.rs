use std::ops::Range;

use bevy::math::{DVec4, Vec2, Vec3, Vec4};

use super::{free_form::FreeForm, tags::Tags};
use crate::formats::color;

/// What a file states. Indices count from 0 across the file, and are within their lists.
#[derive(Default)]
pub(super) struct Contents {
    pub points: Vec<Vec3>,
    /// As far as the last point that has one; 1 for the others.
    pub weights: Vec<f32>,
    /// As far as the last point that has one, in sRGB.
    pub colors: Vec<Option<[f64; 4]>>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    pub faces: Vec<Face>,
    pub corner_points: Vec<u32>,
    /// As far as the last corner that has one, and likewise the normals.
    pub corner_uvs: Vec<u32>,
    pub corner_normals: Vec<u32>,
    /// The `l` statements, each with its group.
    pub lines: Vec<(u32, Vec<u32>)>,
    pub dots: Vec<Dot>,
    pub groups: Vec<Group>,
    pub objects: Vec<Object>,
    pub tags: Tags,
    pub free_form: FreeForm,
}

#[derive(Clone, Copy)]
pub(super) struct Face {
    pub group: u32,
    pub first_corner: u32,
    pub size: u32,
    /// The smoothing group, or 0 for none.
    pub smoothing: u32,
}

impl Face {
    pub(super) fn corners(&self) -> Range<usize> {
        self.first_corner as usize..(self.first_corner + self.size) as usize
    }
}

/// One point of a `p` statement.
pub(super) struct Dot {
    pub group: u32,
    pub point: u32,
    pub normal: u32,
}

pub(super) struct Group {
    pub name: String,
    pub object: usize,
    pub line: usize,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: String,
    pub first_point: usize,
}

impl Contents {
    /// The name of a group, or else of its object.
    pub(super) fn group_name(&self, group: u32) -> Option<&str> {
        let group = &self.groups[group as usize];
        [&*group.name, &self.objects[group.object].name].into_iter().find(|name| !name.is_empty())
    }

    /// A point's position and weight, not multiplied through.
    pub(super) fn weighted_point(&self, point: u32) -> DVec4 {
        self.points[point as usize].extend(self.weights.get(point as usize).copied().unwrap_or(1.0)).as_dvec4()
    }

    pub(super) fn positions_of(&self, points: &[u32]) -> Vec<Vec3> {
        points.iter().map(|&point| self.points[point as usize]).collect()
    }

    /// The linear colours of these points, or nothing if none has one.
    pub(super) fn colors_of(&self, points: &[u32]) -> Vec<Vec4> {
        let color = |&point: &u32| self.colors.get(point as usize).copied().flatten();
        if !points.iter().any(|point| color(point).is_some()) {
            return Vec::new();
        }
        points.iter().map(|point| color(point).map_or(Vec4::ONE, color::from_srgb)).collect()
    }
}
