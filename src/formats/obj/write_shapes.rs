//! Shapes as OBJ that is still editable: cages with their tags, and free-form curves and surfaces.

use std::{borrow::Cow, io::Write};

use bevy::prelude::*;

use super::{
    placement::Placement,
    tags,
    text::{Counts, Text},
};
use crate::{
    formats::{FileError, NamedShape, Shape},
    geometry::{
        Limits,
        topology::{Shading, validate},
    },
    shapes::{control_mesh::ControlMesh, point_cloud::PointCloud},
};

pub(super) struct ShapeWriter<'a> {
    pub text: Text<'a>,
    pub counts: Counts,
    pub placement: Placement,
    /// Shapes are checked so that the file can be read, but are not too large for being in memory.
    pub limits: Limits,
    /// One cage's rules would otherwise be taken for the whole file's.
    states_rules: bool,
    is_smoothing: bool,
}

pub(in crate::formats) fn write_shapes(shapes: &[NamedShape], output: &mut dyn Write) -> Result<(), FileError> {
    let has_rules = |shape: &NamedShape| matches!(&shape.shape, Shape::ControlMesh(cage) if !tags::has_default_rules(&cage.topology));
    let mut writer = ShapeWriter {
        text: Text::new(output),
        counts: Counts::default(),
        placement: Placement::new(&Transform::IDENTITY),
        limits: Limits { points: u32::MAX.into(), ..default() },
        states_rules: shapes.iter().any(has_rules),
        is_smoothing: false,
    };
    for NamedShape { name, transform, shape, .. } in shapes {
        writer.placement = Placement::new(transform);
        writer.text.object(name)?;
        let written = match shape {
            Shape::ControlMesh(cage) => writer.cage(cage),
            Shape::PointCloud(cloud) => writer.cloud(cloud),
            Shape::Spline(spline) => writer.spline(spline),
            Shape::PatchSurface(surface) => writer.surface(surface),
            Shape::ImplicitSurface(_) => {
                Err(FileError::new("OBJ has no implicit surfaces; write its mesh, or .freeform.ron"))
            }
        };
        written.map_err(|error| FileError::new(format_args!("the shape {name:?}: {}", error.message)))?;
    }
    Ok(writer.text.flush()?)
}

impl ShapeWriter<'_> {
    /// Writes vertices, and returns the index of the first.
    pub(super) fn points(&mut self, points: &[Vec3], colors: &[[f32; 4]]) -> Result<usize, FileError> {
        for (index, &point) in points.iter().enumerate() {
            self.text.point(self.placement.point(point)?, colors.get(index).copied())?;
        }
        self.counts.points += points.len();
        Ok(self.counts.points - points.len())
    }

    fn normals(&mut self, normals: &[Vec3]) -> Result<usize, FileError> {
        for &normal in normals {
            self.text.normal(self.placement.normal(normal))?;
        }
        self.counts.normals += normals.len();
        Ok(self.counts.normals - normals.len())
    }

    fn cloud(&mut self, cloud: &PointCloud) -> Result<(), FileError> {
        cloud.validate(&self.limits)?;
        let first_point = self.points(cloud.points(), cloud.data().colors)?;
        let first_normal = Some(self.normals(cloud.normals())?).filter(|_| !cloud.normals().is_empty());
        for index in 0..cloud.points().len() {
            self.text
                .push("p")
                .corner(first_point + index, None, first_normal.map(|first| first + index))
                .end_line()?;
        }
        Ok(())
    }

    fn cage(&mut self, cage: &ControlMesh) -> Result<(), FileError> {
        validate(&cage.points, &cage.topology, &self.limits)?;
        let cage = without_stale_normals(cage);
        let topology = &cage.topology;
        let first_point = self.points(&cage.points, bytemuck::cast_slice(&topology.colors))?;
        for &uv in &topology.uvs {
            self.text.uv(uv.into())?;
        }
        let has_normals = topology.shading == Shading::Given;
        let first_normal = self.normals(if has_normals { &topology.normals.values } else { &[] })?;
        if self.is_smoothing != (topology.shading != Shading::Flat) {
            self.is_smoothing = !self.is_smoothing;
            self.text.push(if self.is_smoothing { "s 1" } else { "s off" }).end_line()?;
        }
        for corners in topology.faces.ranges() {
            self.text.push("f");
            for step in 0..corners.len() {
                let corner = if self.placement.mirrors() { corners.end - 1 - step } else { corners.start + step };
                let at = |indices: &[u32], first: usize| indices.get(corner).map(|&index| first + index as usize);
                let normal = at(&topology.normals.indices, first_normal).filter(|_| has_normals);
                let point = first_point + topology.faces.indices[corner] as usize;
                self.text.corner(point, at(&topology.uv_indices, self.counts.uvs), normal);
            }
            self.text.end_line()?;
        }
        tags::write(topology, first_point, self.counts.faces, &mut self.text)?;
        if self.states_rules {
            tags::write_rules(topology, &mut self.text)?;
        }
        self.counts.uvs += topology.uvs.len();
        self.counts.faces += topology.faces.len();
        Ok(())
    }
}

/// Normals that came with a cage no longer hold once it has been edited.
fn without_stale_normals(cage: &ControlMesh) -> Cow<'_, ControlMesh> {
    match cage.shading() == Shading::Given && cage.has_outdated_normals() {
        true => Cow::Owned(cage.clone().with_shading(Shading::Smooth { angle: 1.0 })),
        false => Cow::Borrowed(cage),
    }
}
