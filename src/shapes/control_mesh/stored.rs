//! A cage as files hold it: one flat record, with a list for each face.

use std::ops::Range;

use bevy::prelude::*;
use serde::{Deserialize, Serialize, Serializer, ser::Error};

use super::ControlMesh;
use crate::geometry::{
    ShapeError,
    topology::{BoundaryRule, Corner, Crease, CreaseDecay, Faces, GivenNormals, Shading, Topology, UvRule},
};

#[derive(Serialize, Deserialize, Default)]
#[serde(rename = "ControlMesh", default, deny_unknown_fields)]
pub(super) struct Stored {
    points: Vec<Vec3>,
    faces: Vec<Vec<u32>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    uvs: Vec<Vec2>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    uv_faces: Vec<Vec<u32>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    colors: Vec<Vec4>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    creases: Vec<Crease>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    corners: Vec<Corner>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    holes: Vec<u32>,
    boundary_rule: BoundaryRule,
    crease_decay: CreaseDecay,
    uv_rule: UvRule,
    shading: Shading,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    normals: Vec<Vec3>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    normal_faces: Vec<Vec<u32>>,
    /// Whether points or faces have changed since the normals were given.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    normals_outdated: bool,
}

/// Cuts a list by face corner into faces. What is left over in a bad cage makes one more.
fn by_face(faces: &Faces, mut indices: &[u32]) -> Vec<Vec<u32>> {
    let mut lists = Vec::new();
    for corners in faces.ranges() {
        let Some((face, rest)) = indices.split_at_checked(corners.len()) else { break };
        lists.push(face.to_vec());
        indices = rest;
    }
    if !indices.is_empty() {
        lists.push(indices.to_vec());
    }
    lists
}

/// Undoes [`by_face`]. Validation finds a wrong total later, but could not see indices that have
/// slipped from one face to another.
fn by_corner(what: &'static str, faces: &[Vec<u32>], lists: &[Vec<u32>]) -> Result<Vec<u32>, ShapeError> {
    let indices = lists.concat();
    let slipped = faces.iter().zip(lists).position(|(face, list)| face.len() != list.len());
    match slipped {
        Some(face) if indices.len() == faces.iter().map(Vec::len).sum::<usize>() => {
            let (corners, found) = (faces[face].len(), lists[face].len());
            Err(ShapeError::other(format!("face {face} has {corners} corners, but {found} {what}")))
        }
        _ => Ok(indices),
    }
}

impl ControlMesh {
    /// What a file cannot hold of this cage, if anything: it lists the faces one by one, and so only
    /// those that divide the corners between them. Nothing but reflection can make others.
    pub(crate) fn unsavable_faces(&self) -> Option<String> {
        let faces = &self.topology.faces;
        let count = faces.indices.len();
        let is_spoilt = |corners: &Range<usize>| corners.start > corners.end || corners.end > count;
        let covered = faces.ranges().last().map_or(0, |corners| corners.end);
        let cause = match faces.ranges().enumerate().find(|(_, corners)| is_spoilt(corners)) {
            Some((face, Range { start, end })) => format!("face {face} runs from corner {start} to {end} of {count}"),
            None if covered < count => format!("the faces end at corner {covered} of {count}"),
            None => return None,
        };
        Some(format!("spoilt face boundaries, which no file can hold: {cause}"))
    }
}

impl Serialize for ControlMesh {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.unsavable_faces() {
            Some(damage) => Err(S::Error::custom(format_args!("a ControlMesh has {damage}"))),
            None => Stored::from(self.clone()).serialize(serializer),
        }
    }
}

impl From<ControlMesh> for Stored {
    fn from(cage: ControlMesh) -> Self {
        let normals_outdated = cage.has_outdated_normals();
        let ControlMesh { points, topology } = cage;
        Self {
            points,
            faces: by_face(&topology.faces, &topology.faces.indices),
            uvs: topology.uvs,
            uv_faces: by_face(&topology.faces, &topology.uv_indices),
            colors: topology.colors,
            creases: topology.creases,
            corners: topology.corners,
            holes: topology.holes,
            boundary_rule: topology.boundary_rule,
            crease_decay: topology.crease_decay,
            uv_rule: topology.uv_rule,
            shading: topology.shading,
            normals: topology.normals.values,
            normal_faces: by_face(&topology.faces, &topology.normals.indices),
            normals_outdated,
        }
    }
}

impl TryFrom<Stored> for ControlMesh {
    type Error = ShapeError;

    fn try_from(stored: Stored) -> Result<Self, ShapeError> {
        let normal_indices = by_corner("normal indices", &stored.faces, &stored.normal_faces)?;
        let faces: Faces = stored.faces.iter().collect();
        let normals_fit = !stored.normals.is_empty() && !stored.normals_outdated;
        let checksum = if normals_fit { GivenNormals::checksum_of(&stored.points, &faces) } else { 0 };
        let topology = Topology {
            faces,
            uvs: stored.uvs,
            uv_indices: by_corner("UV indices", &stored.faces, &stored.uv_faces)?,
            colors: stored.colors,
            creases: stored.creases,
            corners: stored.corners,
            holes: stored.holes,
            boundary_rule: stored.boundary_rule,
            crease_decay: stored.crease_decay,
            uv_rule: stored.uv_rule,
            shading: stored.shading,
            normals: GivenNormals { values: stored.normals, indices: normal_indices, checksum },
        };
        Ok(Self { points: stored.points, topology })
    }
}
