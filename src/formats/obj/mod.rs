//! Wavefront OBJ: polygons with crease tags, lines, points, and free-form curves and surfaces.

mod cages;
mod contents;
mod contours;
mod conventions;
mod free_form;
mod nurbs;
mod omissions;
mod parse;
mod placement;
mod references;
mod surfaces;
mod tags;
mod text;
mod write_free_form;
mod write_meshes;
mod write_shapes;

use std::collections::BTreeMap;

use bevy::math::Vec3;
use contents::Contents;
pub(super) use omissions::warn_of_omissions;
pub(super) use write_meshes::write_meshes;
pub(super) use write_shapes::write_shapes;

use super::{FileError, NamedShape, Shape, Source, Warnings, point_table};
use crate::shapes::point_cloud::PointCloud;

pub(super) fn read(source: &Source, warnings: &mut Warnings) -> Result<Vec<NamedShape>, FileError> {
    let contents = parse::parse(&source.plain_text(warnings), source.limits, warnings)?;
    let mut used = vec![false; contents.points.len()];
    let in_lines = contents.lines.iter().flat_map(|(_, points)| points);
    let in_elements = contents.free_form.elements.iter().flat_map(|element| &element.points);
    for &point in in_lines.chain(in_elements).chain(contents.dots.iter().map(|dot| &dot.point)) {
        used[point as usize] = true;
    }

    let mut shapes = Vec::new();
    add(&mut shapes, cages::assemble(&contents, &mut used, warnings)?);
    add(&mut shapes, surfaces::assemble(&contents, source.limits, warnings)?);
    add(&mut shapes, contours::assemble(&contents, source.limits, warnings)?);
    add(&mut shapes, clouds(&contents));
    if shapes.is_empty() {
        return Ok(vec![NamedShape::new(source.stem, cloud_of_all_points(&contents)?)]);
    }
    if let Some(first) = used.iter().position(|&used| !used) {
        let count = used.iter().filter(|&&used| !used).count();
        warnings
            .add(None, format_args!("vertices that nothing uses are skipped: {count}, from vertex {} on", first + 1));
    }
    shapes.sort_by_key(|&(group, _)| group);
    let named = |(group, shape)| NamedShape::new(contents.group_name(group).unwrap_or(source.stem), shape);
    Ok(shapes.into_iter().map(named).collect())
}

fn add(shapes: &mut Vec<(u32, Shape)>, more: Vec<(u32, impl Into<Shape>)>) {
    shapes.extend(more.into_iter().map(|(group, shape)| (group, shape.into())));
}

/// Gathers the items of each group, keeping their order.
fn by_group<T>(items: impl IntoIterator<Item = (u32, T)>) -> BTreeMap<u32, Vec<T>> {
    let mut groups = BTreeMap::<_, Vec<T>>::new();
    for (group, item) in items {
        groups.entry(group).or_default().push(item);
    }
    groups
}

fn clouds(contents: &Contents) -> Vec<(u32, PointCloud)> {
    let groups = by_group(contents.dots.iter().map(|dot| (dot.group, dot)));
    let cloud_of = |dots: &[&contents::Dot]| {
        let points: Vec<u32> = dots.iter().map(|dot| dot.point).collect();
        let normals: Option<Vec<Vec3>> =
            dots.iter().map(|dot| contents.normals.get(dot.normal as usize).copied()).collect();
        cloud(contents, &points, normals.unwrap_or_default())
    };
    groups.iter().map(|(&group, dots)| (group, cloud_of(dots))).collect()
}

/// Scanners write vertices alone, perhaps with as many normals.
fn cloud_of_all_points(contents: &Contents) -> Result<PointCloud, FileError> {
    if contents.points.is_empty() {
        return Err(FileError::new("has no vertices: it is empty, or not an OBJ file"));
    }
    let points: Vec<u32> = (0..contents.points.len() as u32).collect();
    let normals = if contents.normals.len() == points.len() { contents.normals.clone() } else { Vec::new() };
    Ok(cloud(contents, &points, normals))
}

fn cloud(contents: &Contents, points: &[u32], normals: Vec<Vec3>) -> PointCloud {
    point_table::cloud(contents.positions_of(points), normals, contents.colors_of(points))
}
