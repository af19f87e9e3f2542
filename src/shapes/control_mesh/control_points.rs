use std::borrow::Cow;

use bevy::{math::Affine3A, prelude::*};

use super::ControlMesh;
use crate::{
    geometry::{
        ShapeError, diagonal, nearest_on_segment,
        topology::{Edges, edge_key, validate_faces},
    },
    shapes::{Cage, ControlPoints, Operation, Property},
};

/// The least share of an edge that inserting a point leaves on either side.
const LEAST_SHARE: f32 = 0.02;

/// The points, edges and faces that a selection covers.
struct Selected {
    points: Vec<u32>,
    edges: Vec<[u32; 2]>,
    faces: Vec<u32>,
    /// Whether every point is in one of `faces`.
    is_whole_faces: bool,
}

impl ControlMesh {
    /// None if the faces are invalid; other faults do not keep the cage from being shown.
    fn edges(&self) -> Option<Edges> {
        let faces = &self.topology.faces;
        validate_faces(faces, self.points.len()).ok()?;
        Some(Edges::new(self.points.len(), faces, &faces.next_corners()))
    }

    fn selected(&self, selection: &[usize]) -> Selected {
        let points: Vec<u32> =
            selection.iter().filter(|&&point| point < self.points.len()).map(|&point| point as u32).collect();
        let mut flags = vec![false; self.points.len()];
        points.iter().for_each(|&point| flags[point as usize] = true);
        let has = |point: &u32| flags.get(*point as usize) == Some(&true);
        let (mut edges, mut faces) = (Vec::new(), Vec::new());
        for (index, face) in self.faces().enumerate().filter(|(_, face)| face.iter().any(has)) {
            let sides = face.iter().zip(face.iter().cycle().skip(1));
            edges.extend(sides.filter(|(a, b)| a != b && has(a) && has(b)).map(|(&a, &b)| edge_key([a, b])));
            faces.extend(face.iter().all(has).then_some(index as u32));
        }
        edges.sort_unstable();
        edges.dedup();
        let is_whole_faces = !faces.is_empty() && self.points_of(&faces).len() == points.len();
        Selected { points, edges, faces, is_whole_faces }
    }

    fn points_of(&self, faces: &[u32]) -> Vec<usize> {
        as_selection(faces.iter().flat_map(|&face| self.topology.faces.get(face as usize)).copied())
    }

    fn split_nearest_edge(&mut self, position: Vec3) -> Result<u32, ShapeError> {
        let edges = self.edges().map(|edges| edges.points).unwrap_or_default();
        let approach = |edge: [u32; 2]| {
            let [from, to] = edge.map(|point| self.points[point as usize].as_dvec3());
            let share = nearest_on_segment([from, to], position.as_dvec3());
            (from.lerp(to, share).distance(position.as_dvec3()), edge, share as f32)
        };
        let approaches = edges.into_iter().filter(|[a, b]| a != b).map(approach).filter(|found| found.0.is_finite());
        let nearest = approaches.min_by(|a, b| a.0.total_cmp(&b.0));
        let (_, edge, share) = nearest.ok_or(ShapeError::other("there is no edge near that position"))?;
        self.split_edge(edge, share.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE))
    }

    /// Whether a selected point is on the rim of a hole.
    fn touches_hole(&self, points: &[u32]) -> bool {
        let has = |point: &u32| points.binary_search(point).is_ok();
        let faces = &self.topology.faces;
        let mut holes = self.topology.holes.iter().map(|&hole| hole as usize).filter(|&hole| hole < faces.len());
        let mut sides: Vec<[u32; 2]> = Vec::new();
        for face in faces.iter().filter(|face| face.iter().any(has)) {
            let ends = face.iter().zip(face.iter().cycle().skip(1));
            sides.extend(ends.filter(|(a, b)| has(a) || has(b)).map(|(&a, &b)| edge_key([a, b])));
        }
        sides.sort_unstable();
        sides.chunk_by(PartialEq::eq).any(|edge| edge.len() == 1) || holes.any(|hole| faces.get(hole).iter().any(has))
    }
}

fn as_selection(points: impl IntoIterator<Item = u32>) -> Vec<usize> {
    let mut selection: Vec<usize> = points.into_iter().map(|point| point as usize).collect();
    selection.sort_unstable();
    selection.dedup();
    selection
}

impl ControlPoints for ControlMesh {
    fn control_points(&self) -> Cow<'_, [Vec3]> {
        Cow::Borrowed(&self.points)
    }

    fn move_points(&mut self, moves: &[(usize, Vec3)]) {
        for &(index, position) in moves {
            if let Some(point) = self.points.get_mut(index) {
                *point = position;
            }
        }
    }

    fn cage(&self) -> Cage {
        let Some(edges) = self.edges() else { return Cage::default() };
        let mut cage = Cage::default();
        for (ends, sharpness) in edges.points.iter().zip(edges.sharpness(&self.topology.creases)) {
            let ends = ends.map(|point| point as usize);
            if ends[0] != ends[1] {
                cage.edges.push(ends);
                cage.creases.extend((sharpness > 0.0).then_some(ends));
            }
        }
        cage.faces = self.faces().map(|face| face.iter().map(|&point| point as usize).collect()).collect();
        cage
    }

    fn edge_loop(&self, edge: [usize; 2]) -> Vec<usize> {
        let whole_loop = || {
            let mesh = self.to_half_edge_mesh().ok()?;
            let first = mesh.find_edge([edge[0].try_into().ok()?, edge[1].try_into().ok()?])?;
            let ends = mesh.edge_loop(first).into_iter().flat_map(|edge| mesh.edge_vertices(edge));
            Some(as_selection(ends.map(|vertex| vertex.index())))
        };
        whole_loop().unwrap_or_else(|| edge.to_vec())
    }

    fn operations(&self, selection: &[usize]) -> Vec<Operation> {
        let Selected { points, edges, faces, .. } = self.selected(selection);
        let positions: Vec<Vec3> = points.iter().map(|&point| self.points[point as usize]).collect();
        let centre = positions.iter().map(|position| *position / positions.len() as f32).sum();
        let offers = [
            (!self.topology.faces.is_empty(), Operation::Insert(centre)),
            (!faces.is_empty(), Operation::Extrude(0.25 * diagonal(&positions) as f32)),
            (!faces.is_empty(), Operation::Inset(0.3)),
            (!edges.is_empty() && faces.is_empty(), Operation::LoopCut),
            (points.len() > 1, Operation::Merge),
            (!points.is_empty() && self.touches_hole(&points), Operation::FillHole),
            (!points.is_empty(), Operation::Delete),
            (true, Operation::Flip),
            (true, Operation::AddMirrorImage(Dir3::X)),
        ];
        offers.into_iter().filter_map(|(applies, operation)| applies.then_some(operation)).collect()
    }

    fn perform(&mut self, operation: &Operation, selection: &mut Vec<usize>) -> Result<Option<Self>, ShapeError> {
        let Selected { points, edges, faces, is_whole_faces } = self.selected(selection);
        let first_edge = edges.first().copied().ok_or(ShapeError::other("needs at least one edge"));
        match *operation {
            Operation::Insert(position) => *selection = as_selection([self.split_nearest_edge(position)?]),
            Operation::Extrude(distance) => {
                self.extrude(&faces, distance)?;
                *selection = self.points_of(&faces);
            }
            Operation::Inset(share) => {
                self.inset(&faces, share)?;
                *selection = self.points_of(&faces);
            }
            Operation::LoopCut => *selection = as_selection(self.cut_loop(first_edge?, 0.5)?),
            Operation::Merge => *selection = as_selection([self.merge_points(&points)?]),
            Operation::FillHole => {
                let lids = self.fill_holes(&points)?;
                *selection = self.points_of(&lids);
            }
            Operation::Delete => {
                if is_whole_faces { self.delete_faces(&faces) } else { self.delete_points(&points) }?;
                selection.clear();
            }
            Operation::Flip => self.flip()?,
            Operation::AddMirrorImage(normal) => {
                self.add_mirror_image(normal)?;
                selection.clear();
            }
            Operation::Set(Property::Crease, sharpness) => {
                first_edge.and_then(|_| self.set_creases(&edges, sharpness))?
            }
            Operation::Set(Property::Corner, sharpness) => self.set_corners(&points, sharpness)?,
            _ => return Err(operation.unsupported()),
        }
        Ok(None)
    }

    fn join(&mut self, other: &Self, other_to_self: Affine3A) -> Result<(), ShapeError> {
        ControlMesh::join(self, other, other_to_self)
    }

    fn properties(&self, selection: &[usize]) -> Vec<(Property, f32)> {
        let Selected { points, edges, .. } = self.selected(selection);
        let crease = edges.first().map(|&edge| {
            let found = self.topology.creases.iter().rfind(|crease| edge_key(crease.edge) == edge);
            (Property::Crease, found.map_or(0.0, |crease| crease.sharpness))
        });
        let corner = points.first().map(|&point| {
            let found = self.topology.corners.iter().rfind(|corner| corner.point == point);
            (Property::Corner, found.map_or(0.0, |corner| corner.sharpness))
        });
        crease.into_iter().chain(corner).collect()
    }

    fn memory_size(&self) -> usize {
        size_of::<Self>() + size_of_val(self.points()) + self.topology.heap_size()
    }
}
