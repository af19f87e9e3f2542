//! Shares a file's faces out among cages: one for each group, or for groups that share vertices.

use bevy::{
    math::{DVec3, Vec3},
    platform::collections::HashMap,
};

use super::contents::{Contents, Face};
use crate::{
    formats::{FileError, Warnings, words::Quoted},
    geometry::{
        ShapeError,
        topology::{Corner, Crease, NONE, Polygons, Sets, Shading, area_vector},
    },
    shapes::control_mesh::ControlMesh,
};

/// A cage, as indices into the file's lists.
#[derive(Default)]
struct Part {
    group: u32,
    points: Vec<u32>,
    faces: Vec<Face>,
}

/// The part that a point or face of the file is in, and its index there.
#[derive(Clone, Copy)]
struct Place {
    part: u32,
    index: u32,
}

const NOWHERE: Place = Place { part: NONE, index: NONE };

/// Each cage with the group that names it. A point that is not yet `used` joins the first cage of
/// its object, so that a cage keeps the points that are in no face.
pub(super) fn assemble(
    contents: &Contents,
    used: &mut [bool],
    warnings: &mut Warnings,
) -> Result<Vec<(u32, ControlMesh)>, FileError> {
    let (mut parts, face_places) = share_faces(contents, warnings);
    let point_places = share_points(contents, &mut parts, used);
    let mut scratch = Vec::new();
    let mut cages: Vec<Polygons> =
        parts.iter().map(|part| polygons(contents, part, &point_places, &mut scratch)).collect();
    add_tags(contents, &mut cages, [&point_places, &face_places], warnings)?;
    Ok(parts.iter().map(|part| part.group).zip(cages.into_iter().map(ControlMesh::from_polygons)).collect())
}

fn share_faces(contents: &Contents, warnings: &mut Warnings) -> (Vec<Part>, Vec<Place>) {
    let is_polygon = |face: &&Face| face.size >= 3;
    let mut sets = Sets::new(contents.groups.len());
    let mut owners = vec![NONE; contents.points.len()];
    for face in contents.faces.iter().filter(is_polygon) {
        for &point in &contents.corner_points[face.corners()] {
            let owner = std::mem::replace(&mut owners[point as usize], face.group);
            if owner != NONE && owner != face.group {
                sets.join(owner, face.group);
            }
        }
    }
    let leaders = sets.into_names();
    if let Some((group, &leader)) = leaders.iter().enumerate().find(|&(group, &leader)| group != leader as usize) {
        let [name, first] = [group as u32, leader].map(|group| Quoted(contents.group_name(group).unwrap_or("default")));
        let message = format_args!("groups that share vertices are one shape, as {name} is with {first}");
        warnings.add(contents.groups[group].line, message);
    }

    let mut parts: Vec<Part> = Vec::new();
    let mut part_of_leader = vec![NONE; leaders.len()];
    let mut place = |face: &Face| {
        let group = leaders[face.group as usize];
        let part = &mut part_of_leader[group as usize];
        if *part == NONE {
            *part = parts.len() as u32;
            parts.push(Part { group, ..Part::default() });
        }
        let faces = &mut parts[*part as usize].faces;
        faces.push(*face);
        Place { part: *part, index: faces.len() as u32 - 1 }
    };
    let places = contents.faces.iter().map(|face| if is_polygon(&face) { place(face) } else { NOWHERE }).collect();
    (parts, places)
}

fn share_points(contents: &Contents, parts: &mut [Part], used: &mut [bool]) -> Vec<Place> {
    let mut places = vec![NOWHERE; contents.points.len()];
    let mut first_parts = vec![NONE; contents.objects.len()];
    for (index, part) in parts.iter().enumerate().rev() {
        first_parts[contents.groups[part.group as usize].object] = index as u32;
        for &point in part.faces.iter().flat_map(|face| &contents.corner_points[face.corners()]) {
            places[point as usize].part = index as u32;
        }
    }
    let mut object = 0;
    for (point, place) in places.iter_mut().enumerate() {
        while contents.objects.get(object + 1).is_some_and(|next| next.first_point <= point) {
            object += 1;
        }
        if place.part == NONE && !used[point] {
            place.part = first_parts[object];
        }
        if let Some(part) = parts.get_mut(place.part as usize) {
            place.index = part.points.len() as u32;
            part.points.push(point as u32);
            used[point] = true;
        }
    }
    places
}

fn polygons(contents: &Contents, part: &Part, places: &[Place], scratch: &mut Vec<u32>) -> Polygons {
    let points = part.points.iter().map(|&point| contents.points[point as usize]).collect();
    let mut cage = Polygons { points, ..Polygons::default() };
    let topology = &mut cage.topology;
    for face in &part.faces {
        topology.faces.push(contents.corner_points[face.corners()].iter().map(|&point| places[point as usize].index));
    }
    topology.colors = contents.colors_of(&part.points);
    (topology.uvs, topology.uv_indices) = gather(&contents.uvs, &contents.corner_uvs, &part.faces, scratch);
    let (normals, normal_indices) = gather(&contents.normals, &contents.corner_normals, &part.faces, scratch);
    if normal_indices.is_empty() {
        shade_by_smoothing_groups(&mut cage, &part.faces);
    } else {
        topology.give_normals(&cage.points, normals, normal_indices);
    }
    contents.tags.apply_rules(contents.groups[part.group as usize].object, &mut cage.topology);
    cage
}

/// The values that the faces' corners use, in the file's order, and each corner's index into them.
/// Corners without one share a zero. `new_indices` is all [`NONE`] before and after.
fn gather<T: Copy + Default>(
    values: &[T],
    by_corner: &[u32],
    faces: &[Face],
    new_indices: &mut Vec<u32>,
) -> (Vec<T>, Vec<u32>) {
    let corners = || faces.iter().flat_map(Face::corners).map(|corner| by_corner.get(corner).copied().unwrap_or(NONE));
    if by_corner.is_empty() || corners().all(|index| index == NONE) {
        return (Vec::new(), Vec::new());
    }
    new_indices.resize(new_indices.len().max(values.len() + 1), NONE);
    let mut indices: Vec<u32> = corners().map(|index| index.min(values.len() as u32)).collect();
    let mut used = Vec::new();
    for &index in &indices {
        if std::mem::replace(&mut new_indices[index as usize], 0) == NONE {
            used.push(index as usize);
        }
    }
    used.sort_unstable();
    for (new, &old) in used.iter().enumerate() {
        new_indices[old] = new as u32;
    }
    indices.iter_mut().for_each(|index| *index = new_indices[*index as usize]);
    used.iter().for_each(|&old| new_indices[old] = NONE);
    (used.iter().map(|&old| values.get(old).copied().unwrap_or_default()).collect(), indices)
}

/// Faces of one smoothing group share their normals; group 0 is flat.
fn shade_by_smoothing_groups(Polygons { points, topology }: &mut Polygons, faces: &[Face]) {
    if faces.iter().all(|face| face.smoothing == faces[0].smoothing) {
        topology.shading = if faces[0].smoothing == 0 { Shading::Flat } else { Shading::SMOOTH };
        return;
    }
    let mut sums: Vec<DVec3> = Vec::new();
    let mut known: HashMap<(u32, u32), u32> = HashMap::default();
    let mut indices = Vec::new();
    for (index, (corners, face)) in topology.faces.iter().zip(faces).enumerate() {
        let area = area_vector(points, corners);
        for &point in corners {
            let key = (if face.smoothing == 0 { index as u32 } else { point }, face.smoothing);
            let normal = *known.entry(key).or_insert(sums.len() as u32);
            sums.resize(known.len(), DVec3::ZERO);
            sums[normal as usize] += area;
            indices.push(normal);
        }
    }
    let normals: Vec<Vec3> = sums.iter().map(|sum| sum.normalize_or_zero().as_vec3()).collect();
    topology.give_normals(points, normals, indices);
}

fn add_tags(
    contents: &Contents,
    cages: &mut [Polygons],
    [points, faces]: [&[Place]; 2],
    warnings: &mut Warnings,
) -> Result<(), FileError> {
    let find = |places: &[Place], what, index: u32, line| {
        let error = ShapeError::IndexOutOfRange { what, index: index as usize, count: places.len() };
        let error = || FileError::at(line, format_args!("{error}, which tags count from 0"));
        places.get(index as usize).copied().ok_or_else(error)
    };
    for &(line, Crease { edge, sharpness }) in &contents.tags.creases {
        let (start, end) = (find(points, "vertex", edge[0], line)?, find(points, "vertex", edge[1], line)?);
        match cages.get_mut(start.part as usize).filter(|_| start.part == end.part) {
            Some(cage) => cage.topology.creases.push(Crease { edge: [start.index, end.index], sharpness }),
            None => warnings.add(line, "a crease whose ends are not in one cage is skipped"),
        }
    }
    for &(line, Corner { point, sharpness }) in &contents.tags.corners {
        let place = find(points, "vertex", point, line)?;
        match cages.get_mut(place.part as usize) {
            Some(cage) => cage.topology.corners.push(Corner { point: place.index, sharpness }),
            None => warnings.add(line, "a corner tag on a vertex that is in no cage is skipped"),
        }
    }
    for &(line, face) in &contents.tags.holes {
        let place = find(faces, "face", face, line)?;
        if let Some(cage) = cages.get_mut(place.part as usize) {
            cage.topology.holes.push(place.index);
        }
    }
    Ok(())
}
