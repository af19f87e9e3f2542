//! The plan for one channel: what each ring, edge and face reads, and which vertices it writes.

use std::ops::Range;

use super::{
    rules::{SmoothWeights, TangentWeights},
    sharpness::PointRule,
};
use crate::geometry::grid::Basis;

/// Vertices are numbered by what writes them: first all rings, then all edges, then all faces.
#[derive(Default)]
pub(super) struct Network {
    pub levels: usize,
    /// Whether points move on to the limit surface.
    pub limit: bool,
    pub linear: bool,

    /// Each as its index in `ring_kinds`.
    pub rings: Vec<u32>,
    pub ring_kinds: Vec<RingKind>,
    pub ring_slots: Starts,
    pub ring_vertices: Starts,
    pub slots: Vec<Slot>,
    pub tangents: Vec<TangentWeights>,

    pub edges: Vec<Edge>,
    pub edge_kinds: Vec<EdgeKind>,
    pub edge_vertices: Starts,

    pub faces: Vec<Face>,
    pub face_corners: Starts,
    pub face_vertices: Starts,
    pub corners: Vec<FaceCorner>,
    /// The 4×4 values that each [`Face::Patch`] depends on.
    pub nets: Vec<[u32; 16]>,
    /// The samples inside a [`Face::Patch`], where the level makes those worth while.
    pub patch_basis: Option<Basis>,
}

/// Consecutive ranges, as the start of each and then the end of the last.
#[derive(Default)]
pub(super) struct Starts(Vec<u32>);

/// The rules of a ring, which is a point with one fan of its faces.
pub(super) struct RingKind {
    pub valence: usize,
    pub weights: SmoothWeights,
    /// One for each level and one for the limit; none if the ring is smooth throughout.
    pub rules: Vec<PointRule>,
    /// The crease rule's share for each level and spoke; likewise.
    pub spoke_shares: Vec<f32>,
    /// Whether two more slots say where its crease runs, since its own spokes do not.
    pub has_crease_tips: bool,
    /// One for each vertex.
    pub wedges: Vec<Wedge>,
}

/// A ring's first slot is its centre. Then come the tips of its spokes, in order.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub value: u32,
    /// The face after the spoke; any face after the last spoke of an open fan.
    pub face: u32,
}

/// The part of a ring that shares a normal.
#[derive(Clone, Copy)]
pub(super) struct Wedge {
    pub first_spoke: u32,
    pub face_count: u32,
    /// Into `tangents`, or `NONE` at a corner, which has no tangent plane.
    pub tangents: u32,
    /// Whether the vertex's faces wind against the ring.
    pub reversed: bool,
}

/// An edge with one face or two, from its lower point to its higher.
pub(super) struct Edge {
    pub kind: u32,
    /// The slots of its two points.
    pub ends: [u32; 2],
    /// The slot of its own spoke at the first of them.
    pub spoke: u32,
    /// The only side twice, on a boundary.
    pub sides: [EdgeSide; 2],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct EdgeKind {
    pub profile: u32,
    pub side_count: usize,
    /// Whether each side has a run of vertices of its own.
    pub writes: [bool; 2],
}

#[derive(Clone, Copy)]
pub(super) struct EdgeSide {
    /// The slots of the face's other spokes, at the edge's start and end.
    pub slots: [u32; 2],
    pub face: u32,
    /// Whether the face runs along the edge in the edge's direction.
    pub forward: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Face {
    /// A hole, or too coarse to have vertices inside.
    Empty,
    /// A quad or triangle whose inside is one regular lattice.
    Lattice,
    /// A lattice that is a single B-spline patch, by its index in `nets`.
    Patch(u32),
    /// Any other polygon: a lattice for each corner, around a centre with these `tangents`.
    Sectors(u32),
}

/// A face corner and the side that leaves it.
#[derive(Clone, Copy, Default)]
pub(super) struct FaceCorner {
    pub ring: u32,
    pub vertex: u32,
    pub edge: u32,
    /// The first of the side's inner vertices, which run in the edge's direction.
    pub run: u32,
    pub forward: bool,
}

impl EdgeKind {
    pub(super) fn writers(self) -> impl Iterator<Item = usize> {
        (0..2).filter(move |&side| self.writes[side])
    }
}

impl Starts {
    pub(super) fn from(start: usize) -> Self {
        Self(vec![start as u32])
    }

    pub(super) fn push(&mut self, length: usize) {
        self.0.push((self.end() + length) as u32);
    }

    pub(super) fn end(&self) -> usize {
        self.0.last().map_or(0, |&end| end as usize)
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Range<usize> {
        self.0[index] as usize..self.0[index + 1] as usize
    }
}

impl Network {
    /// How many segments each edge of the cage ends up with.
    pub(super) fn segments(&self) -> usize {
        1 << self.levels
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.face_vertices.end()
    }

    /// Gives back the room that its lists grew beyond their needs.
    pub(super) fn shrink_to_fit(&mut self) {
        let Self { ring_slots, ring_vertices, edge_vertices, face_corners, face_vertices, .. } = self;
        for starts in [ring_slots, ring_vertices, edge_vertices, face_corners, face_vertices] {
            starts.0.shrink_to_fit();
        }
        self.rings.shrink_to_fit();
        self.slots.shrink_to_fit();
        self.edges.shrink_to_fit();
        self.faces.shrink_to_fit();
    }

    pub(super) fn ring_kind(&self, ring: usize) -> &RingKind {
        &self.ring_kinds[self.rings[ring] as usize]
    }

    pub(super) fn edge_kind(&self, edge: usize) -> EdgeKind {
        self.edge_kinds[self.edges[edge].kind as usize]
    }

    pub(super) fn corners_of(&self, face: usize) -> &[FaceCorner] {
        &self.corners[self.face_corners.get(face)]
    }
}
