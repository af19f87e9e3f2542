//! Edits to a cage. Each works on a [`Draft`], so that one that is refused changes nothing.

mod cut;
mod extrude;
mod merge;
mod surface;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use bevy::math::{DVec3, Vec2, Vec3, Vec4};
use smallvec::SmallVec;

use super::{
    Corner, Crease, Faces, GivenNormals, HalfEdgeMesh, NONE, Polygons, Shading, Topology, edge_key, face_normal,
    validate,
};
use crate::geometry::{Limits, ShapeError, require_indices, require_not_negative, require_that};

/// A valid cage, taken apart so that faces can be changed one by one.
#[derive(Clone)]
pub(crate) struct Draft {
    points: Vec<Vec3>,
    colors: Vec<Vec4>,
    /// Empty if the cage has no UVs.
    uvs: Vec<Vec2>,
    faces: Vec<Face>,
    creases: BTreeMap<[u32; 2], f32>,
    corners: BTreeMap<u32, f32>,
    /// Points to remove if no face uses them in the end.
    doomed: Vec<u32>,
    normals: Vec<Vec3>,
    /// Whether `normals` were given for the points as they are.
    normals_fit: bool,
    /// Holds the rules and the shading.
    settings: Topology,
}

#[derive(Clone)]
struct Face {
    corners: SmallVec<[FaceCorner; 4]>,
    is_hole: bool,
}

/// Indices that mean nothing where the cage has no UVs or normals.
#[derive(Clone, Copy)]
struct FaceCorner {
    point: u32,
    uv: u32,
    normal: u32,
}

impl Face {
    fn points(&self) -> impl Iterator<Item = u32> + Clone {
        self.corners.iter().map(|corner| corner.point)
    }

    fn sides(&self) -> impl Iterator<Item = [FaceCorner; 2]> {
        (0..self.corners.len()).map(|place| [self.corners[place], self.corners[(place + 1) % self.corners.len()]])
    }

    fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        self.sides().map(|[from, to]| edge_key([from.point, to.point]))
    }

    /// The first corner stays first, so the face is cut into the same triangles.
    fn reverse(&mut self) {
        self.corners[1..].reverse();
    }
}

impl Draft {
    pub(crate) fn new(points: &[Vec3], topology: &Topology) -> Result<Self, ShapeError> {
        validate_for_editing(points, topology)?;
        let Topology { boundary_rule, crease_decay, uv_rule, shading, .. } = *topology;
        let corner = |corner: usize| FaceCorner {
            point: topology.faces.indices[corner],
            uv: topology.uv_indices.get(corner).copied().unwrap_or(0),
            normal: topology.normals.indices.get(corner).copied().unwrap_or(0),
        };
        let faces = topology.faces.ranges().zip(topology.hole_flags());
        Ok(Self {
            points: points.to_vec(),
            colors: topology.colors.clone(),
            uvs: if topology.has_uvs() { topology.uvs.clone() } else { Vec::new() },
            faces: faces.map(|(corners, is_hole)| Face { corners: corners.map(corner).collect(), is_hole }).collect(),
            creases: topology.creases.iter().map(|crease| (edge_key(crease.edge), crease.sharpness)).collect(),
            corners: topology.corners.iter().map(|corner| (corner.point, corner.sharpness)).collect(),
            doomed: Vec::new(),
            normals: if topology.normals.indices.is_empty() { Vec::new() } else { topology.normals.values.clone() },
            normals_fit: topology.normals.checksum == GivenNormals::checksum_of(points, &topology.faces),
            settings: Topology { boundary_rule, crease_decay, uv_rule, shading, ..Topology::default() },
        })
    }

    /// Puts the cage together again, without what is no longer used. Everything keeps its order.
    pub(crate) fn finish(mut self) -> Result<Polygons, ShapeError> {
        let all_corners = || self.faces.iter().flat_map(|face| &face.corners);
        let mut kept = vec![true; self.points.len()];
        self.doomed.iter().for_each(|&point| kept[point as usize] = false);
        all_corners().for_each(|corner| kept[corner.point as usize] = true);
        let new_point = compact(&mut self.points, &kept);
        compact(&mut self.colors, &kept);
        let renumber = |point: u32| new_point[point as usize];

        let mut topology = self.settings;
        let mut creases = BTreeMap::new();
        for (index, face) in self.faces.iter().enumerate() {
            topology.faces.push(face.points().map(renumber));
            topology.holes.extend(face.is_hole.then_some(index as u32));
            creases.extend(face.edges().filter_map(|edge| self.creases.remove_entry(&edge)));
        }
        let creases = creases.into_iter().map(|(edge, sharpness)| Crease { edge: edge.map(renumber), sharpness });
        topology.creases = creases.filter(|crease| crease.sharpness > 0.0).collect();
        let corners = self.corners.into_iter().map(|(point, sharpness)| Corner { point: renumber(point), sharpness });
        topology.corners = corners.filter(|corner| corner.point != NONE && corner.sharpness > 0.0).collect();
        topology.colors = self.colors;
        (topology.uvs, topology.uv_indices) = keep_used(self.uvs, all_corners().map(|corner| corner.uv));
        let (values, indices) = keep_used(self.normals, all_corners().map(|corner| corner.normal));
        let fits = self.normals_fit && !values.is_empty();
        let checksum = if fits { GivenNormals::checksum_of(&self.points, &topology.faces) } else { 0 };
        topology.normals = GivenNormals { values, indices, checksum };
        validate_for_editing(&self.points, &topology)?;
        Ok(Polygons { points: self.points, topology })
    }

    pub(crate) fn set_creases(&mut self, edges: &[[u32; 2]], sharpness: f32) -> Result<(), ShapeError> {
        let sharpness = checked_sharpness(sharpness)?;
        let mesh = self.half_edge_mesh();
        for &edge in edges {
            mesh.find_edge(edge).ok_or_else(|| no_such_edge(edge))?;
            self.creases.insert(edge_key(edge), sharpness);
        }
        Ok(())
    }

    pub(crate) fn set_corners(&mut self, points: &[u32], sharpness: f32) -> Result<(), ShapeError> {
        let sharpness = checked_sharpness(sharpness)?;
        require_indices("point", points, self.points.len())?;
        self.corners.extend(points.iter().map(|&point| (point, sharpness)));
        Ok(())
    }

    pub(crate) fn crease_by_angle(&mut self, angle: f32, sharpness: f32) -> Result<(), ShapeError> {
        require_not_negative(angle, || "the angle".into())?;
        let sharpness = checked_sharpness(sharpness)?;
        let mesh = self.half_edge_mesh();
        let normals: Vec<Vec3> = mesh.indexed_faces().map(|face| face_normal(&self.points, face)).collect();
        for side in mesh.half_edges() {
            let Some(twin) = mesh.twin(side).filter(|&twin| side < twin) else { continue };
            let [here, there] = [side, twin].map(|side| normals[mesh.face(side).index() as usize]);
            let there = if mesh.origin(side) == mesh.origin(twin) { -there } else { there };
            if here.cross(there).length().atan2(here.dot(there) + 0.0) > angle {
                self.creases.insert(mesh.edge_vertices(mesh.edge(side)).map(|end| end.index()), sharpness);
            }
        }
        Ok(())
    }

    fn indexed_faces(&self) -> Faces {
        let mut faces = Faces::default();
        self.faces.iter().for_each(|face| faces.push(face.points()));
        faces
    }

    fn half_edge_mesh(&self) -> HalfEdgeMesh {
        HalfEdgeMesh::from_valid(self.points.clone(), self.indexed_faces())
    }

    /// For an edit that makes corners for which no normal was given. A faceted cage stays so.
    fn drop_normals(&mut self) {
        let normals = std::mem::take(&mut self.normals);
        let is_flat = |face: &Face| face.sides().all(|[a, b]| normals[a.normal as usize] == normals[b.normal as usize]);
        if self.settings.shading == Shading::Given && !normals.is_empty() && self.faces.iter().all(is_flat) {
            self.settings.shading = Shading::Flat;
        }
    }

    /// The position and colour of a weighted sum of points.
    fn blend(&self, weights: &[(u32, f32)]) -> (Vec3, Option<Vec4>) {
        let position =
            weights.iter().map(|&(point, weight)| self.points[point as usize].as_dvec3() * f64::from(weight));
        let color = weights.iter().map(|&(point, weight)| Some(*self.colors.get(point as usize)? * weight));
        (position.sum::<DVec3>().as_vec3(), color.sum())
    }

    fn add_point(&mut self, (position, color): (Vec3, Option<Vec4>)) -> u32 {
        self.points.push(position);
        self.colors.extend(color);
        self.points.len() as u32 - 1
    }

    fn uv(&self, corner: FaceCorner) -> Vec2 {
        self.uvs.get(corner.uv as usize).copied().unwrap_or_default()
    }

    fn add_uv(&mut self, uv: Vec2) -> u32 {
        if self.uvs.is_empty() {
            return 0;
        }
        self.uvs.push(uv);
        self.uvs.len() as u32 - 1
    }
}

/// The limits of the app are not known here, and the cage is in memory already.
pub(crate) fn validate_for_editing(points: &[Vec3], topology: &Topology) -> Result<(), ShapeError> {
    validate(points, topology, &Limits { points: u64::from(u32::MAX), ..Limits::default() })
}

/// A flag for each of `count` items, set for those that are listed. An empty list is refused.
fn chosen(what: &'static str, indices: &[u32], count: usize) -> Result<Vec<bool>, ShapeError> {
    if indices.is_empty() {
        return Err(ShapeError::other(format!("needs at least one {what}")));
    }
    require_indices(what, indices, count)?;
    let mut flags = vec![false; count];
    indices.iter().for_each(|&index| flags[index as usize] = true);
    Ok(flags)
}

fn no_such_edge([a, b]: [u32; 2]) -> ShapeError {
    ShapeError::other(format!("there is no edge between points {a} and {b}"))
}

fn checked_sharpness(sharpness: f32) -> Result<f32, ShapeError> {
    require_not_negative(sharpness, || "the sharpness".into())?;
    Ok(sharpness.min(Topology::INFINITELY_SHARP))
}

fn require_share(what: &'static str, share: f32) -> Result<(), ShapeError> {
    require_that(what, share, share > 0.0 && share < 1.0, "between 0 and 1")
}

/// Removes the items that are not `kept`, and returns the new index of each, or [`NONE`].
fn compact<T>(items: &mut Vec<T>, kept: &[bool]) -> Vec<u32> {
    let mut flags = kept.iter();
    items.retain(|_| flags.next() == Some(&true));
    let mut new_indices = 0..;
    kept.iter().map(|&kept| if kept { new_indices.next().unwrap_or(NONE) } else { NONE }).collect()
}

fn keep_used<T>(mut values: Vec<T>, indices: impl Iterator<Item = u32> + Clone) -> (Vec<T>, Vec<u32>) {
    if values.is_empty() {
        return (values, Vec::new());
    }
    let mut used = vec![false; values.len()];
    indices.clone().for_each(|index| used[index as usize] = true);
    let new_indices = compact(&mut values, &used);
    (values, indices.map(|index| new_indices[index as usize]).collect())
}

/// Cuts a ring of corners into faces wherever it comes back to a point that `may_cut` allows.
fn simple_faces(ring: impl Iterator<Item = FaceCorner>, is_hole: bool, may_cut: impl Fn(u32) -> bool) -> Vec<Face> {
    let mut faces = Vec::new();
    let mut open: SmallVec<[FaceCorner; 4]> = SmallVec::new();
    let mut places = BTreeMap::new();
    for corner in ring {
        if let Some(&place) = places.get(&corner.point) {
            let face = Face { corners: open.drain(place..).collect(), is_hole };
            for point in face.points() {
                places.remove(&point);
            }
            faces.push(face);
        }
        if may_cut(corner.point) {
            places.insert(corner.point, open.len());
        }
        open.push(corner);
    }
    faces.push(Face { corners: open, is_hole });
    faces.retain(|face| face.corners.len() >= 3);
    faces
}
