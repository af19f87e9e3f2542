//! Which of a cage's edges and points are sharp, by its tags and by how its faces meet.

use super::sharpness::{self, EdgeEnd, Profile, SHARP, SMOOTH};
use crate::geometry::{
    subdivision::links::{Fan, Fans, Links},
    topology::{BoundaryRule, CreaseDecay, Edges, Lists, Topology},
};

/// What positions and UVs have in common.
pub(super) struct Cage<'a> {
    pub topology: &'a Topology,
    pub edges: Edges,
    pub corner_faces: Vec<u32>,
    pub holes: Vec<bool>,
    /// Whether the faces of each edge disagree on its UVs.
    pub seams: Vec<bool>,
    pub points: Vec<Point>,
    pub profiles: Vec<Profile>,
    edge_profiles: Vec<u32>,
}

/// How the faces meet at a point.
#[derive(Clone, Default)]
pub(super) struct Point {
    pub sharpness: f32,
    pub on_boundary: bool,
    pub on_seam: bool,
    pub non_manifold: bool,
    corner_count: u32,
    fan_count: u32,
    /// How many of its edges have several faces that cannot be joined.
    junction_count: u32,
}

/// One value for each face corner, positions or UVs, with what bounds and holds them.
///
/// Sides that are not joined are sharp, and each fan is subdivided apart from the others.
pub(super) struct Channel<'a> {
    /// Which value each face corner has.
    pub values: &'a [u32],
    pub links: Links,
    pub fans: Fans,
    /// One for each fan.
    pub holds: Vec<Hold>,
    pub linear: bool,
}

/// What holds the centre of a fan back from the smooth rule.
pub(super) struct Hold {
    pub sharpness: f32,
    /// Where its own edges do not decide.
    pub borrowed: Option<Box<BorrowedEdges>>,
}

pub(super) struct BorrowedEdges {
    /// Two of these never decay.
    pub edges: Vec<EdgeEnd>,
    /// The corners toward which the crease runs, once the other edges have decayed.
    pub crease_tips: [u32; 2],
}

impl Hold {
    pub(super) const PINNED: Self = Self { sharpness: Topology::INFINITELY_SHARP, borrowed: None };
}

impl<'a> Channel<'a> {
    /// With every side sharp and every corner pinned, the smooth rules interpolate linearly.
    pub(super) fn linear(values: &'a [u32], topology: &Topology) -> Self {
        let links = Links::unjoined(topology.faces.next_corners());
        let fans = links.fans();
        Self { values, holds: fans.iter().map(|_| Hold::PINNED).collect(), links, fans, linear: true }
    }
}

impl<'a> Cage<'a> {
    /// Also returns the channel of the positions.
    pub(super) fn new(point_count: usize, topology: &'a Topology, levels: usize) -> (Self, Channel<'a>) {
        let faces = &topology.faces;
        let corner_faces = faces.corner_faces();
        let (mut links, edges) = Links::new(point_count, faces, &corner_faces);
        links.cut_avoidable_flips(faces.len(), &corner_faces);
        let fans = links.fans();

        let mut sharpness = edges.sharpness(&topology.creases);
        for side in (0..faces.indices.len()).filter(|&side| !links.is_joined(side as u32)) {
            sharpness[edges.of_corner[side] as usize] = Topology::INFINITELY_SHARP;
        }
        let sharp_edges = edges.points.iter().copied().zip(sharpness);
        let (profiles, edge_profiles) = sharpness::profiles(sharp_edges, topology.crease_decay, levels);

        let (holes, points) = (topology.hole_flags(), vec![Point::default(); point_count]);
        let mut cage =
            Self { topology, edges, corner_faces, holes, seams: Vec::new(), points, profiles, edge_profiles };
        cage.seams = cage.edges.corners.iter().map(|sides| cage.is_seam(&links, sides)).collect();
        cage.classify_points(&links, &fans);
        let holds = cage.holds(&links, &fans);
        (cage, Channel { values: &faces.indices, links, fans, holds, linear: false })
    }

    pub(super) fn point_of(&self, fan: Fan) -> usize {
        self.topology.faces.indices[fan.first().corner as usize] as usize
    }

    pub(super) fn is_drawn(&self, corner: u32) -> bool {
        !self.holes[self.corner_faces[corner as usize] as usize]
    }

    pub(super) fn on_seam(&self, side: u32) -> bool {
        self.seams[self.edges.of_corner[side as usize] as usize]
    }

    /// Whether a side runs from its edge's lower point to the higher.
    pub(super) fn runs_forward(&self, side: u32) -> bool {
        self.end_at(side, side) == 0
    }

    /// The edge of `side` as it is seen from `corner`, which is at one of its ends.
    pub(super) fn edge_end(&self, links: &Links, side: u32, corner: u32) -> EdgeEnd {
        let edge = self.edges.of_corner[side as usize] as usize;
        let profile = if links.is_joined(side) { self.edge_profiles[edge] } else { SHARP };
        let ends_differ = self.topology.crease_decay == CreaseDecay::Chaikin && !matches!(profile, SMOOTH | SHARP);
        EdgeEnd { profile, end: if ends_differ { self.end_at(side, corner) } else { 0 } }
    }

    /// The edges of a fan, in its order.
    pub(super) fn edge_ends(&self, links: &Links, fan: Fan) -> impl Iterator<Item = EdgeEnd> {
        let entries = fan.sectors.iter().map(|&sector| self.edge_end(links, links.entry(sector), sector.corner));
        entries.chain((!fan.closed).then_some(EdgeEnd { profile: SHARP, end: 0 }))
    }

    fn end_at(&self, side: u32, corner: u32) -> usize {
        let [low, _] = self.edges.points[self.edges.of_corner[side as usize] as usize];
        usize::from(self.topology.faces.indices[corner as usize] != low)
    }

    /// The corners at the lower and the higher point of a side.
    pub(super) fn corners_of(&self, links: &Links, side: u32) -> [u32; 2] {
        let next = links.next[side as usize];
        if self.runs_forward(side) { [side, next] } else { [next, side] }
    }

    fn is_seam(&self, links: &Links, sides: &[u32]) -> bool {
        let uvs = |side: u32| self.corners_of(links, side).map(|corner| self.topology.uv_indices[corner as usize]);
        self.topology.has_uvs() && sides[1..].iter().any(|&side| uvs(side) != uvs(sides[0]))
    }

    fn classify_points(&mut self, links: &Links, fans: &Fans) {
        for corner in &self.topology.corners {
            self.points[corner.point as usize].sharpness = corner.sharpness;
        }
        for fan in fans.iter() {
            let point = self.point_of(fan);
            self.points[point].corner_count += fan.sectors.len() as u32;
            self.points[point].fan_count += 1;
        }
        for (edge, sides) in self.edges.corners.iter().enumerate() {
            let [low, high] = self.edges.points[edge];
            let face = |side: u32| self.corner_faces[side as usize];
            // OpenSubdiv makes a boundary edge of its own for each side of this kind.
            let tangled = low == high || sides.windows(2).any(|pair| face(pair[0]) == face(pair[1]));
            let junction = sides.len() > 1 && !links.is_joined(sides[0]);
            for point in [low, high] {
                let point = &mut self.points[point as usize];
                point.on_boundary |= tangled || sides.len() == 1;
                point.on_seam |= self.seams[edge];
                point.non_manifold |= tangled || junction || point.fan_count > 1;
                point.junction_count += u32::from(junction);
            }
        }
        if self.topology.boundary_rule == BoundaryRule::KeepCorners {
            for point in self.points.iter_mut().filter(|point| point.corner_count == 1) {
                point.sharpness = Topology::INFINITELY_SHARP;
            }
        }
    }

    fn holds(&self, links: &Links, fans: &Fans) -> Vec<Hold> {
        let mut point_edges = None;
        let hold = |fan: Fan| {
            let index = self.point_of(fan);
            let point = &self.points[index];
            if !point.non_manifold {
                return Hold { sharpness: point.sharpness, borrowed: None };
            }
            // A non-manifold point is pinned, unless it lies inside a line along which sheets meet.
            if point.junction_count != 2 || point.on_boundary {
                return Hold::PINNED;
            }
            let group_edges = || Lists::group(self.points.len(), self.edges.points.as_flattened());
            let ends = &point_edges.get_or_insert_with(group_edges)[index];
            if point.corner_count as usize <= ends.len() {
                return Hold::PINNED;
            }
            Hold { sharpness: point.sharpness, borrowed: Some(Box::new(self.junction_edges(links, ends))) }
        };
        fans.iter().map(hold).collect()
    }

    /// `ends` are all the edges at a point, each as twice its index plus the end.
    fn junction_edges(&self, links: &Links, ends: &[u32]) -> BorrowedEdges {
        let mut borrowed = BorrowedEdges { edges: Vec::new(), crease_tips: [0; 2] };
        for (edge, end) in ends.iter().map(|&end| (end as usize / 2, end as usize % 2)) {
            let (profile, side) = (self.edge_profiles[edge], self.edges.corners[edge][0]);
            if profile != SMOOTH {
                borrowed.edges.push(EdgeEnd { profile, end });
            }
            if !links.is_joined(side) {
                borrowed.crease_tips = [borrowed.crease_tips[1], self.corners_of(links, side)[1 - end]];
            }
        }
        borrowed
    }
}
