//! The vertices on the outlines of sheets. They are evaluated one by one in `f64`, which gets poles
//! right, and those that coincide are given the same bits.

use std::ops::Range;

use bevy::math::{DVec2, Vec3};

use super::{batches, moved::MovedSpans, plan::SheetPlan};
use crate::geometry::{
    BuildContext, VertexRanges, Vertices,
    curve::project,
    patch::{SplineSurface, span_grid::SpanGrid},
    topology::{Lists, weld_points},
};

/// The cosine of the greatest angle between normals that is still smoothed over: 3°.
const SMOOTH: f32 = 0.998_63;

/// At a place with more vertices than this, such as the tip of a cone, normals are one or all apart.
const MOST_COMPARED: usize = 16;

/// A position and a unit normal.
pub(super) type Vertex = (Vec3, Vec3);

pub(super) fn exact_vertex(grid: &SpanGrid, span: [usize; 2], st: DVec2) -> Vertex {
    let (position, normal) = grid.position_and_normal(span, st);
    // Rounding can cancel the weights of a triangle if they differ vastly.
    let position = Some(position.as_vec3()).filter(|position| position.is_finite());
    (position.unwrap_or_else(|| project(grid.net(span).points[0]).as_vec3()), normal.as_vec3())
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Rim {
    /// In the order of the mesh.
    members: Vec<Member>,
    /// Which of the members lie on each patch.
    patches: Vec<Range<usize>>,
    /// The members at each place.
    by_place: Lists,
}

#[derive(Clone, Debug, PartialEq)]
struct Member {
    st: DVec2,
    span: [u32; 2],
    vertex: u32,
    /// Members that are welded together have the same.
    place: u32,
}

impl Member {
    fn span(&self) -> [usize; 2] {
        self.span.map(|index| index as usize)
    }
}

impl Rim {
    pub(super) fn new(surface: &SplineSurface, sheets: &[SheetPlan], reach: f64) -> Self {
        let (mut members, mut positions, mut patches) = (Vec::new(), Vec::new(), Vec::new());
        for of_patch in sheets.chunk_by(|a, b| a.patch() == b.patch()) {
            let first = members.len();
            for sheet in of_patch {
                let (view, cells) = (sheet.on(surface), &sheet.settled.cells);
                let is_kept = |own: &&u32| sheet.kept.as_ref().is_none_or(|kept| kept.binary_search(own).is_ok());
                for &own in cells.rim.iter().filter(is_kept) {
                    let (span, st) = view.grid.locate(cells.uv(own), view.spans);
                    let vertex = sheet.vertex(own as usize) as u32;
                    members.push(Member { st, span: span.map(|index| index as u32), vertex, place: 0 });
                    positions.push(view.grid.net(span).position(st).as_vec3());
                }
            }
            patches.push(first..members.len());
        }
        let welded = weld_points(&positions, reach as f32);
        members.iter_mut().zip(&welded.indices).for_each(|(member, &place)| member.place = place);
        Self { members, patches, by_place: Lists::group(welded.points.len(), &welded.indices) }
    }

    pub(super) fn len(&self) -> usize {
        self.members.len()
    }

    fn members_at(&self, place: u32) -> &[u32] {
        &self.by_place[place as usize]
    }

    /// For each vertex of the mesh, the first of those that are welded to it.
    pub(super) fn places(&self, vertex_count: usize) -> Vec<u32> {
        let mut places: Vec<u32> = (0..vertex_count as u32).collect();
        for member in &self.members {
            places[member.vertex as usize] = self.members[self.members_at(member.place)[0] as usize].vertex;
        }
        places
    }

    /// Brings each member's own vertex up to date, and returns the places where any has moved.
    pub(super) fn evaluate(
        &self,
        surface: &SplineSurface,
        moved: &MovedSpans,
        own: &mut [Vertex],
        context: &BuildContext,
    ) -> Vec<u32> {
        const CHUNK: usize = 256;
        let mut jobs = Vec::new();
        let mut rest = own;
        for (patch, range) in self.patches.iter().enumerate() {
            let own = rest.split_off_mut(..range.len()).unwrap_or_default();
            if moved.of_patch(patch).contains(&true) {
                jobs.extend(
                    self.members[range.clone()].chunks(CHUNK).zip(own.chunks_mut(CHUNK)).map(|job| (patch, job)),
                );
            }
        }
        let places = context.map(batches(jobs, |(_, (members, _))| 12 * members.len()), |batch| {
            let mut places = Vec::new();
            for (patch, (members, own)) in batch {
                let grid = &surface.grids[patch];
                for (member, own) in members.iter().zip(own).filter(|(member, _)| moved.has(patch, grid, member.span()))
                {
                    *own = exact_vertex(grid, member.span(), member.st);
                    places.push(member.place);
                }
            }
            places
        });
        let mut is_listed = vec![false; self.by_place.len()];
        places.into_iter().flatten().filter(|&place| !std::mem::replace(&mut is_listed[place as usize], true)).collect()
    }

    /// Whether the members at these places are still within `reach` of each other.
    pub(super) fn holds_together(&self, places: &[u32], own: &[Vertex], reach: f64) -> bool {
        places.iter().all(|&place| {
            let members = self.members_at(place);
            let first = own[members[0] as usize].0;
            let reach = reach as f32 + first.abs().max_element() * 2.0 * f32::EPSILON;
            members[1..].iter().all(|&member| own[member as usize].0.abs_diff_eq(first, reach))
        })
    }

    /// Writes the vertices at these places, with one position and with normals smoothed where they agree.
    pub(super) fn write(&self, places: &[u32], own: &[Vertex], mesh: &mut Vertices) {
        for &place in places {
            let members = self.members_at(place);
            let (position, first_normal) = own[members[0] as usize];
            let normals = members.iter().map(|&member| own[member as usize].1);
            let is_smooth = normals.clone().all(|normal| normal.dot(first_normal) >= SMOOTH);
            let common = is_smooth.then(|| normals.clone().sum::<Vec3>().normalize());
            for (&member, normal) in members.iter().zip(normals.clone()) {
                let alike = || normals.clone().filter(|other| other.dot(normal) >= SMOOTH).sum::<Vec3>().normalize();
                let vertex = self.members[member as usize].vertex as usize;
                mesh.positions[vertex] = position;
                mesh.normals[vertex] =
                    common.unwrap_or_else(|| if members.len() > MOST_COMPARED { normal } else { alike() });
            }
        }
    }

    /// The vertices that [`write`](Self::write) writes.
    pub(super) fn vertices_at(&self, places: &[u32]) -> VertexRanges {
        let members = places.iter().flat_map(|&place| self.members_at(place));
        members.map(|&member| self.members[member as usize].vertex as usize).map(|vertex| vertex..vertex + 1).collect()
    }
}
