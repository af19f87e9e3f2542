use super::{EdgeId, FaceId, HalfEdgeId, HalfEdgeMesh, VertexId};

/// An edge with its two vertices, two faces and four wings, after Baumgart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WingedEdge {
    /// Where it starts.
    pub start: VertexId,
    /// Where it ends.
    pub end: VertexId,
    /// The side whose face winds from `start` to `end`.
    pub left: Wing,
    /// The other side; none on a boundary.
    pub right: Option<Wing>,
}

/// One side of a [`WingedEdge`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wing {
    /// The face on this side.
    pub face: FaceId,
    /// That face's other edge at the start vertex.
    pub at_start: EdgeId,
    /// That face's other edge at the end vertex.
    pub at_end: EdgeId,
}

impl HalfEdgeMesh {
    /// The winged-edge record of an edge; none if it is non-manifold.
    pub fn winged_edge(&self, edge: EdgeId) -> Option<WingedEdge> {
        let left = self.first_half_edge(edge);
        let (start, end, right) = (self.origin(left), self.target(left), self.twin(left));
        let wing = |side: HalfEdgeId| {
            let [at_start, at_end] = [start, end].map(|vertex| self.edge(self.enter(side, vertex).exit));
            Wing { face: self.face(side), at_start, at_end }
        };
        self.is_manifold(edge).then(|| WingedEdge { start, end, left: wing(left), right: right.map(wing) })
    }

    pub(super) fn is_manifold(&self, edge: EdgeId) -> bool {
        self.is_boundary(edge) || self.twin(self.first_half_edge(edge)).is_some()
    }
}
