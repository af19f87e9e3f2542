//! Rows of numbers that describe points, as XYZ and PLY files have them.

use bevy::{math::DVec3, prelude::*};

use super::{FileError, Warnings, color};
use crate::shapes::point_cloud::PointCloud;

/// What a column holds, and which component of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Position(usize),
    Normal(usize),
    Color(usize),
    Other,
}

impl Column {
    pub(super) fn named(name: &str) -> Self {
        let name = name.to_ascii_lowercase().replace(['_', '.', '-', ':', '\''], "");
        match name.strip_prefix("diffuse").unwrap_or(&name) {
            "x" | "easting" => Self::Position(0),
            "y" | "northing" => Self::Position(1),
            "z" | "elevation" => Self::Position(2),
            "nx" | "normalx" => Self::Normal(0),
            "ny" | "normaly" => Self::Normal(1),
            "nz" | "normalz" => Self::Normal(2),
            "r" | "rf" | "red" => Self::Color(0),
            "g" | "gf" | "green" => Self::Color(1),
            "b" | "bf" | "blue" => Self::Color(2),
            "a" | "alpha" => Self::Color(3),
            _ => Self::Other,
        }
    }

    /// Whether the columns have all three components of this kind.
    pub(super) fn are_whole(kind: fn(usize) -> Self, columns: &[Self]) -> bool {
        (0..3).all(|component| columns.contains(&kind(component)))
    }

    /// The columns of these names. Part of a normal or colour counts as [`Other`](Self::Other).
    pub(super) fn all_named<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<Self> {
        let columns: Vec<Self> = names.into_iter().map(Self::named).collect();
        let [normals, colors] = [Self::Normal, Self::Color].map(|kind| Self::are_whole(kind, &columns));
        let keep = |column| match column {
            Self::Normal(_) if !normals => Self::Other,
            Self::Color(_) if !colors => Self::Other,
            _ => column,
        };
        columns.into_iter().map(keep).collect()
    }
}

pub(super) struct PointTable {
    columns: Vec<Column>,
    pub points: Vec<Vec3>,
    /// One for each point, or none; likewise the colours.
    pub normals: Vec<Vec3>,
    colors: Vec<Option<[f64; 4]>>,
    /// The furthest that rounding to 32 bits has moved a point.
    rounding: f64,
}

impl PointTable {
    pub(super) fn new(columns: Vec<Column>) -> Self {
        Self { columns, points: Vec::new(), normals: Vec::new(), colors: Vec::new(), rounding: 0.0 }
    }

    pub(super) fn push(&mut self, row: &[f64]) {
        let (mut point, mut normal, mut color) = (DVec3::ZERO, None, None);
        for (&column, &value) in self.columns.iter().zip(row) {
            match column {
                Column::Position(axis) => point[axis] = value,
                Column::Normal(axis) => normal.get_or_insert(Vec3::ZERO)[axis] = value as f32,
                Column::Color(channel) => {
                    color.get_or_insert([1.0; 4])[channel] =
                        if value.is_finite() { value.clamp(0.0, 65535.0) } else { 1.0 }
                }
                Column::Other => {}
            }
        }
        self.points.push(point.as_vec3());
        self.normals.extend(normal.map(|normal| if normal.is_finite() { normal } else { Vec3::ZERO }));
        self.colors.extend(color.map(Some));
        if point.as_vec3().is_finite() {
            self.rounding = self.rounding.max(point.distance(point.as_vec3().as_dvec3()));
        }
    }

    pub(super) fn take_colors(&mut self) -> Vec<Vec4> {
        color::scale_whole_numbers(&mut self.colors);
        std::mem::take(&mut self.colors).into_iter().flatten().map(color::from_srgb).collect()
    }

    pub(super) fn into_cloud(mut self, warnings: &mut Warnings) -> Result<PointCloud, FileError> {
        let mut colors = self.take_colors();
        // Scanners write NaN where the beam met nothing.
        let finite: Vec<bool> = self.points.iter().map(|point| point.is_finite()).collect();
        if let Some(first) = finite.iter().position(|&finite| !finite) {
            keep_only(&mut self.points, &finite);
            keep_only(&mut self.normals, &finite);
            keep_only(&mut colors, &finite);
            let count = finite.len() - self.points.len();
            warnings.add(
                None,
                format_args!("points that are not finite are skipped: {count}, from point {} on", first + 1),
            );
        }
        let first = *self.points.first().ok_or_else(|| FileError::new("has no points"))?;
        let reach = self.points.iter().map(|point| point.distance(first)).fold(0.0, f32::max);
        if self.points.len() > 1 && self.rounding > 1e-4 * f64::from(reach) {
            let rounding = self.rounding as f32;
            warnings.add(None, format_args!("so far from the origin, 32-bit numbers move points by up to {rounding}"));
        }
        Ok(cloud(self.points, self.normals, colors))
    }
}

fn keep_only<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    items.retain(|_| kept.next() == Some(&true));
}

pub(super) fn cloud(points: Vec<Vec3>, normals: Vec<Vec3>, colors: Vec<Vec4>) -> PointCloud {
    PointCloud::new(points).with_normals(normals).with_colors(colors.into_iter().map(LinearRgba::from_vec4))
}
