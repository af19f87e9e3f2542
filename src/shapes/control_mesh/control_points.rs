use std::borrow::Cow;

use bevy::{math::Affine3A, prelude::*};

use super::ControlMesh;
use crate::{
    geometry::{
        ShapeError, diagonal, in_order, nearest_on_segment,
        topology::{Draft, Edges, edge_key, validate_faces},
    },
    shapes::{Cage, ControlPoints, Operation, Property, ShapeSelection, point_list},
};

/// The least share of an edge that inserting a point leaves on either side.
const LEAST_SHARE: f32 = 0.02;

/// The points, edges and faces that a selection covers.
struct Selected {
    points: Vec<u32>,
    edges: Vec<[u32; 2]>,
    faces: Vec<u32>,
    /// The faces that have one of `edges`.
    bordering_faces: Vec<u32>,
}

impl ControlMesh {
    /// None if the faces are invalid; other faults do not keep the cage from being shown.
    fn edges(&self) -> Option<Edges> {
        let faces = &self.topology.faces;
        validate_faces(faces, self.points.len()).ok()?;
        Some(Edges::new(self.points.len(), faces, &faces.next_corners()))
    }

    fn selected(&self, selection: &ShapeSelection) -> Selected {
        let points = selection.points().iter().filter(|&&point| point < self.points.len());
        let points: Vec<u32> = points.map(|&point| point as u32).collect();
        let mut flags = vec![false; self.points.len()];
        points.iter().for_each(|&point| flags[point as usize] = true);
        let has = |point: &u32| flags.get(*point as usize) == Some(&true);

        let (mut edges, mut faces, mut bordering_faces) = (Vec::new(), Vec::new(), Vec::new());
        for (index, face) in (0..).zip(self.faces()).filter(|(_, face)| face.iter().any(has)) {
            let is_selected =
                |&[a, b]: &[u32; 2]| a != b && has(&a) && has(&b) && selection.contains_edge([a as usize, b as usize]);
            let before = edges.len();
            edges.extend(sides(face).filter(is_selected).map(edge_key));
            bordering_faces.extend((edges.len() > before).then_some(index));
            faces.extend((face.iter().all(has) && selection.contains_face(&widened(face))).then_some(index));
        }
        Selected { points, edges: in_order(edges), faces, bordering_faces }
    }

    fn selection_of(&self, faces: &[u32]) -> ShapeSelection {
        ShapeSelection::from_faces(faces.iter().map(|&face| widened(self.topology.faces.get(face as usize))))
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
        let touching = faces.iter().flat_map(sides).filter(|side| side.iter().any(has));
        let mut edges: Vec<[u32; 2]> = touching.map(edge_key).collect();
        edges.sort_unstable();
        edges.chunk_by(PartialEq::eq).any(|edge| edge.len() == 1) || holes.any(|hole| faces.get(hole).iter().any(has))
    }
}

fn sides(face: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    face.iter().zip(face.iter().cycle().skip(1)).map(|(&start, &end)| [start, end])
}

fn widened(points: &[u32]) -> Vec<usize> {
    points.iter().map(|&point| point as usize).collect()
}

fn as_selection(points: &[u32]) -> ShapeSelection {
    ShapeSelection::from_points(widened(points))
}

impl ControlPoints for ControlMesh {
    fn control_points(&self) -> Cow<'_, [Vec3]> {
        Cow::Borrowed(&self.points)
    }

    fn move_points(&mut self, moves: &[(usize, Vec3)]) {
        point_list::place(&mut self.points, moves);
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
        cage.faces = self.faces().map(widened).collect();
        cage
    }

    fn edge_loop(&self, edge: [usize; 2]) -> ShapeSelection {
        let whole_loop = || {
            let mesh = self.to_half_edge_mesh().ok()?;
            let first = mesh.find_edge([edge[0].try_into().ok()?, edge[1].try_into().ok()?])?;
            let ends = |edge| mesh.edge_vertices(edge).map(|vertex| vertex.index() as usize);
            Some(ShapeSelection::from_edges(mesh.edge_loop(first).into_iter().map(ends)))
        };
        whole_loop().unwrap_or_else(|| ShapeSelection::from_edges([edge]))
    }

    fn operations(&self, selection: &ShapeSelection) -> Vec<Operation> {
        let Selected { points, edges, faces, .. } = self.selected(selection);
        let positions: Vec<Vec3> = points.iter().map(|&point| self.points[point as usize]).collect();
        let centre = positions.iter().map(|position| *position / positions.len() as f32).sum();
        let offers = [
            (!self.topology.faces.is_empty(), Operation::Insert(centre)),
            (!faces.is_empty(), Operation::Extrude(0.25 * diagonal(&positions) as f32)),
            (!faces.is_empty(), Operation::Inset(0.3)),
            (!edges.is_empty() && faces.is_empty(), Operation::LoopCut),
            (points.len() > 1, Operation::Merge),
            (!points.is_empty() && self.touches_hole(&points), Operation::FillHoles),
            (!points.is_empty(), Operation::Delete),
            (true, Operation::Flip),
            (true, Operation::AddMirrorImage(Dir3::X)),
        ];
        offers.into_iter().filter_map(|(applies, operation)| applies.then_some(operation)).collect()
    }

    fn perform(&mut self, operation: &Operation, selection: &mut ShapeSelection) -> Result<Option<Self>, ShapeError> {
        let Selected { points, edges, faces, bordering_faces } = self.selected(selection);
        let first_edge = edges.first().copied().ok_or(ShapeError::other("needs at least one edge"));
        match *operation {
            Operation::Insert(position) => *selection = as_selection(&[self.split_nearest_edge(position)?]),
            Operation::Extrude(distance) => {
                self.extrude(&faces, distance)?;
                *selection = self.selection_of(&faces);
            }
            Operation::Inset(share) => {
                self.inset(&faces, share)?;
                *selection = self.selection_of(&faces);
            }
            Operation::LoopCut => *selection = as_selection(&self.loop_cut(first_edge?, 0.5)?),
            Operation::Merge => *selection = as_selection(&[self.merge_points(&points)?]),
            Operation::FillHoles => {
                let lids = self.fill_holes(&points)?;
                *selection = self.selection_of(&lids);
            }
            Operation::Delete => {
                if !faces.is_empty() && self.selection_of(&faces).points().len() == points.len() {
                    self.delete_faces(&faces)?;
                } else if selection.has_chosen_edges() {
                    self.delete_faces(&bordering_faces)?;
                } else {
                    self.delete_points(&points)?;
                }
                *selection = default();
            }
            Operation::Flip => self.flip()?,
            Operation::AddMirrorImage(normal) => {
                self.add_mirror_image(normal)?;
                *selection = default();
            }
            Operation::Set(Property::Crease, sharpness) => {
                first_edge.and_then(|_| self.set_creases(&edges, sharpness))?
            }
            Operation::Set(Property::Corner, sharpness) => self.set_corners(&points, sharpness)?,
            _ => return Err(operation.unsupported()),
        }
        Ok(None)
    }

    /// The two stay separate pieces until they are [welded](ControlMesh::weld).
    fn join(&mut self, other: &Self, other_to_self: Affine3A) -> Result<(), ShapeError> {
        self.edit(|draft| {
            draft.join(Draft::new(&other.points, &other.topology)?, other_to_self);
            Ok(())
        })
    }

    fn properties(&self, selection: &ShapeSelection) -> Vec<(Property, f32)> {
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
