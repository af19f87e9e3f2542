//! PLY, as text or binary: a point cloud, or a cage if it has faces.

mod body;
mod header;

use body::Body;
use header::{Element, Encoding, Header, Property};

use super::{
    FileError, NamedShape, Shape, Source, Warnings,
    point_table::{Column, PointTable},
    words::{Quoted, Words},
};
use crate::{
    geometry::{
        require_finite,
        topology::{Faces, Polygons, Topology, validate_faces},
    },
    shapes::control_mesh::ControlMesh,
};

pub(super) fn read(source: &Source, warnings: &mut Warnings) -> Result<Vec<NamedShape>, FileError> {
    let binary = split_binary(source.bytes);
    let text = Source { bytes: binary.map_or(source.bytes, |(header, _)| header), ..*source }.plain_text(warnings);
    let mut words = Words::new(&text);
    let header = Header::read(&mut words, source.limits)?;
    let mut body = match (header.encoding, binary) {
        (Encoding::Text, None) => Body::Text(words),
        (Encoding::Text, Some(_)) | (_, None) => return Err(words.error("the header's format does not fit the file")),
        (encoding, Some((_, bytes))) => Body::Binary { bytes, big_endian: encoding == Encoding::BigEndian },
    };

    let vertices = header.elements.iter().find(|element| element.name == "vertex");
    let point_count = vertices.map_or(0, |vertices| vertices.count);
    let (mut table, mut faces) = (None, Faces::default());
    for element in header.elements.iter().filter(|element| element.count > 0 && !element.properties.is_empty()) {
        match element.name.as_str() {
            "vertex" if table.is_none() => table = Some(read_points(element, &mut body, warnings)?),
            "face" => read_faces(element, point_count, &mut body, &mut faces, warnings)?,
            name => {
                warnings.add(element.line, format_args!("the element {} is skipped", Quoted(name)));
                for _ in 0..element.count {
                    body.start_item()?;
                    element.properties.iter().try_for_each(|property| skip(property, &mut body))?;
                }
            }
        }
    }
    if !body.is_finished() {
        warnings.add(body.line(), "the rest is skipped: it follows all the items that the header announces");
    }
    let table = table.ok_or_else(|| FileError::new("has no points"))?;
    let shape: Shape = if faces.is_empty() { table.into_cloud(warnings)?.into() } else { cage(table, faces)?.into() };
    Ok(vec![NamedShape::new(source.stem, shape)])
}

/// The header and the data of a binary file.
fn split_binary(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (mut length, mut is_binary) = (0, false);
    let mut line_end_is_pair = false;
    for line in bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r') {
        length += line.len();
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        // The data may start with a byte that looks like a line feed, so the lines before tell.
        let ends_in_pair = line.ends_with(b"\r") && bytes.get(length) == Some(&b'\n');
        match words.next() {
            Some(b"format") => {
                is_binary = words.next().is_some_and(|format| format.starts_with(b"binary"));
                line_end_is_pair = ends_in_pair;
            }
            Some(b"end_header") => {
                return is_binary.then(|| bytes.split_at(length + usize::from(ends_in_pair && line_end_is_pair)));
            }
            _ => {}
        }
    }
    None
}

fn read_points(element: &Element, body: &mut Body, warnings: &mut Warnings) -> Result<PointTable, FileError> {
    let names = element.properties.iter().map(|property| if property.length.is_some() { "" } else { &*property.name });
    let columns = Column::all_named(names);
    if !Column::are_whole(Column::Position, &columns) {
        return Err(FileError::at(element.line, "a vertex needs the properties x, y and z"));
    }
    for (property, _) in element.properties.iter().zip(&columns).filter(|&(_, &column)| column == Column::Other) {
        warn_skipped(property, warnings);
    }
    let mut table = PointTable::new(columns.clone());
    let mut row = vec![0.0; columns.len()];
    for _ in 0..element.count {
        body.start_item()?;
        for ((property, column), value) in element.properties.iter().zip(&columns).zip(&mut row) {
            match column {
                Column::Other => skip(property, body)?,
                Column::Color(_) => *value = body.value(property.scalar)? / property.scalar.white(),
                _ => *value = body.value(property.scalar)?,
            }
        }
        table.push(&row);
    }
    Ok(table)
}

fn read_faces(
    element: &Element,
    point_count: u64,
    body: &mut Body,
    faces: &mut Faces,
    warnings: &mut Warnings,
) -> Result<(), FileError> {
    let corner_count = |property: &Property| property.length.filter(|_| property.name.starts_with("vertex_ind"));
    for property in element.properties.iter().filter(|property| corner_count(property).is_none()) {
        warn_skipped(property, warnings);
    }
    let mut corners = Vec::new();
    for _ in 0..element.count {
        body.start_item()?;
        for property in &element.properties {
            let Some(length) = corner_count(property) else {
                skip(property, body)?;
                continue;
            };
            corners.clear();
            for _ in 0..body.whole(length)? {
                corners.push(body.whole(property.scalar)?);
            }
            if let Some(point) = corners.iter().find(|&&point| u64::from(point) >= point_count) {
                return Err(
                    body.error(format_args!("vertex {point} does not exist: there are {point_count}, counted from 0"))
                );
            }
            match corners.len() {
                0..3 => warnings.add(body.line(), "a face with fewer than three corners is skipped"),
                _ => faces.push(corners.iter().copied()),
            }
        }
    }
    Ok(())
}

fn warn_skipped(property: &Property, warnings: &mut Warnings) {
    warnings.add(property.line, format_args!("the property {} is skipped", Quoted(&property.name)));
}

fn skip(property: &Property, body: &mut Body) -> Result<(), FileError> {
    let length = property.length.map_or(Ok(1), |scalar| body.whole(scalar))?;
    (0..length).try_for_each(|_| body.value(property.scalar).map(drop))
}

fn cage(mut table: PointTable, faces: Faces) -> Result<ControlMesh, FileError> {
    require_finite("vertex", &table.points)?;
    validate_faces(&faces, table.points.len())?;
    let mut topology = Topology { colors: table.take_colors(), ..Topology::new(faces) };
    if !table.normals.is_empty() {
        topology.give_normals(&table.points, table.normals, topology.faces.indices.clone());
    }
    Ok(ControlMesh::from_polygons(Polygons { points: table.points, topology }))
}
