use std::io::Write;

use super::{
    placement::Placement,
    text::{Counts, Text},
};
use crate::formats::{FileError, mesh_export::MeshView};

pub(in crate::formats) fn write_meshes(meshes: &[MeshView], output: &mut dyn Write) -> Result<(), FileError> {
    let mut text = Text::new(output);
    let mut counts = Counts::default();
    for mesh in meshes {
        write_mesh(mesh, &mut counts, &mut text)?;
    }
    Ok(text.flush()?)
}

fn write_mesh(mesh: &MeshView, counts: &mut Counts, text: &mut Text) -> Result<(), FileError> {
    let placement = Placement::new(&mesh.transform);
    let uvs = mesh.uvs.filter(|_| mesh.corners == 3);
    let normals = mesh.normals.filter(|_| mesh.corners != 2);
    text.object(mesh.name)?;
    for (index, &position) in mesh.positions.iter().enumerate() {
        text.point(placement.point(position)?, mesh.colors.map(|colors| colors[index]))?;
    }
    for &uv in uvs.unwrap_or_default() {
        text.uv(uv)?;
    }
    for &normal in normals.unwrap_or_default() {
        text.normal(placement.normal(normal))?;
    }
    let (keyword, order): (_, &[usize]) = match mesh.corners {
        1 => ("p", &[0]),
        2 => ("l", &[0, 1]),
        _ if placement.mirrors() => ("f", &[0, 2, 1]),
        _ => ("f", &[0, 1, 2]),
    };
    for element in mesh.indices.chunks(mesh.corners) {
        text.push(keyword);
        for index in order.iter().map(|&corner| element[corner] as usize) {
            text.corner(
                counts.points + index,
                uvs.map(|_| counts.uvs + index),
                normals.map(|_| counts.normals + index),
            );
        }
        text.end_line()?;
    }
    counts.points += mesh.positions.len();
    counts.uvs += uvs.map_or(0, <[_]>::len);
    counts.normals += normals.map_or(0, <[_]>::len);
    Ok(())
}
