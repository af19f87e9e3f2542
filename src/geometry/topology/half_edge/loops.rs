use bevy::platform::collections::HashSet;

use super::{EdgeId, HalfEdgeId, HalfEdgeMesh, VertexId};

impl HalfEdgeMesh {
    /// The vertices round each hole or rim, in the direction in which its faces wind.
    ///
    /// A boundary that runs into a non-manifold edge does not close, and is left out.
    pub fn boundary_loops(&self) -> Vec<Vec<VertexId>> {
        let vertices = |corners: Vec<HalfEdgeId>| corners.into_iter().map(|corner| self.origin(corner)).collect();
        self.boundary_corners().into_iter().map(vertices).collect()
    }

    /// [`boundary_loops`](Self::boundary_loops), with a face corner for each vertex.
    pub(crate) fn boundary_corners(&self) -> Vec<Vec<HalfEdgeId>> {
        let mut visited = vec![false; self.edges().len()];
        let mut loops = Vec::new();
        for start in self.half_edges() {
            let mut corners = Vec::new();
            let (mut side, mut vertex) = (start, self.origin(start));
            while self.is_boundary(self.edge(side)) && !std::mem::replace(&mut visited[self.edge(side).slot()], true) {
                corners.push(self.enter(side, vertex).corner);
                vertex = self.far_end(self.edge(side), vertex);
                side = self.fan(self.enter(side, vertex)).last().map_or(side, |step| step.exit);
            }
            if side == start && !corners.is_empty() {
                loops.push(corners);
            }
        }
        loops
    }

    /// The line of edges that runs straight on from `edge` both ways, in order.
    ///
    /// It passes through inner vertices with four edges, or along a boundary through vertices with
    /// three, and ends anywhere else.
    pub fn edge_loop(&self, edge: EdgeId) -> Vec<EdgeId> {
        let mut seen = HashSet::from([edge]);
        let [backward, forward] = self.edge_vertices(edge).map(|mut vertex| {
            let mut run = Vec::new();
            let mut last = edge;
            while let Some(next) = self.straight_on(last, vertex).filter(|&next| seen.insert(next)) {
                run.push(next);
                (last, vertex) = (next, self.far_end(next, vertex));
            }
            run
        });
        backward.into_iter().rev().chain([edge]).chain(forward).collect()
    }

    fn straight_on(&self, edge: EdgeId, vertex: VertexId) -> Option<EdgeId> {
        let spokes = &self.spokes[vertex.slot()];
        let place = spokes.iter().position(|&spoke| spoke == edge.0).filter(|_| !self.pinched[vertex.slot()])?;
        match (spokes.len(), self.vertex_faces(vertex).len()) {
            (4, 4) => Some(EdgeId(spokes[(place + 2) % 4])),
            (3, 2) if place != 1 => Some(EdgeId(spokes[2 - place])),
            _ => None,
        }
    }

    /// The edges that lie side by side with `edge` across quads, in order: the rungs of a ladder.
    ///
    /// It ends at other faces, boundaries and non-manifold edges.
    pub fn edge_ring(&self, edge: EdgeId) -> Vec<EdgeId> {
        self.rungs(edge, self.edge_vertices(edge)[0]).into_iter().map(|(rung, _)| rung).collect()
    }

    /// [`edge_ring`](Self::edge_ring), with the end of each edge that is on the same side as `start`.
    pub(crate) fn rungs(&self, edge: EdgeId, start: VertexId) -> Vec<(EdgeId, VertexId)> {
        let mut seen = HashSet::from([edge]);
        let first = self.first_half_edge(edge);
        let [backward, forward] = [self.twin(first), Some(first)].map(|mut across| {
            let mut run = Vec::new();
            let mut vertex = start;
            while let Some(side) = across.filter(|&side| self.face_half_edges(self.face(side)).len() == 4) {
                let opposite = self.next(self.next(side));
                if !seen.insert(self.edge(opposite)) {
                    break;
                }
                vertex = if self.origin(side) == vertex { self.target(opposite) } else { self.origin(opposite) };
                run.push((self.edge(opposite), vertex));
                across = self.twin(opposite);
            }
            run
        });
        backward.into_iter().rev().chain([(edge, start)]).chain(forward).collect()
    }
}
