use super::{FaceId, HalfEdgeMesh, VertexId};
use crate::geometry::topology::Sets;

/// What a polygon mesh is: how many parts of each kind it has, and what is odd about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TopologyReport {
    /// Vertices that are in a face.
    pub vertices: usize,
    /// Edges.
    pub edges: usize,
    /// Faces.
    pub faces: usize,
    /// Pieces whose faces are joined by edges.
    pub components: usize,
    /// Vertices that are in no face.
    pub loose_vertices: usize,
    /// Edges with one face.
    pub boundary_edges: usize,
    /// Closed loops of those.
    pub boundary_loops: usize,
    /// Edges with more than two faces, or from a vertex to itself.
    pub non_manifold_edges: usize,
    /// Vertices where separate fans of faces touch, apart from the ends of non-manifold edges.
    pub non_manifold_vertices: usize,
    /// Edges whose two faces are wound inconsistently.
    pub inconsistent_edges: usize,
    /// Faces that have a vertex more than once.
    pub faces_repeating_a_vertex: usize,
    orientable: bool,
}

impl TopologyReport {
    /// Whether there is no boundary.
    pub fn is_closed(&self) -> bool {
        self.boundary_edges == 0
    }

    /// Whether there are no non-manifold edges or vertices.
    pub fn is_manifold(&self) -> bool {
        self.non_manifold_edges == 0 && self.non_manifold_vertices == 0
    }

    /// Whether flipping faces could leave no inconsistent edges.
    pub fn is_orientable(&self) -> bool {
        self.orientable
    }

    /// V − E + F, without the loose vertices.
    pub fn euler_characteristic(&self) -> i64 {
        self.vertices as i64 - self.edges as i64 + self.faces as i64
    }

    /// The number of handles, summed over the components: 1 for a torus. If the mesh is not
    /// orientable, the number of cross-caps: 2 for a Klein bottle. None if it is not manifold.
    pub fn genus(&self) -> Option<usize> {
        let cross_caps = 2 * self.components as i64 - self.euler_characteristic() - self.boundary_loops as i64;
        let genus = if self.orientable { cross_caps / 2 } else { cross_caps };
        usize::try_from(genus).ok().filter(|_| self.is_manifold())
    }
}

impl HalfEdgeMesh {
    /// Works out what the mesh is.
    pub fn report(&self) -> TopologyReport {
        let mut pieces = Sets::new(self.faces().len());
        // Face f has the sides 2f and 2f + 1. On a one-sided surface they turn out to be connected.
        let mut sides = Sets::new(2 * self.faces().len());
        let mut inconsistent_edges = 0;
        for edge in self.edges() {
            let first = self.first_half_edge(edge);
            let face = self.face(first).0;
            self.edge_faces(edge).for_each(|other| pieces.join(face, other.0));
            if let Some(twin) = self.twin(first) {
                let flipped = u32::from(self.origin(twin) == self.origin(first));
                inconsistent_edges += flipped as usize;
                sides.join(2 * face, 2 * self.face(twin).0 + flipped);
                sides.join(2 * face + 1, 2 * self.face(twin).0 + 1 - flipped);
            }
        }
        let loose_vertices = self.vertices().filter(|&vertex| self.vertex_faces(vertex).len() == 0).count();
        TopologyReport {
            vertices: self.vertices().len() - loose_vertices,
            edges: self.edges().len(),
            faces: self.faces().len(),
            components: self.faces().filter(|face| pieces.find(face.0) == face.0).count(),
            loose_vertices,
            boundary_edges: self.edges().filter(|&edge| self.is_boundary(edge)).count(),
            boundary_loops: self.boundary_corners().len(),
            non_manifold_edges: self.edges().filter(|&edge| !self.is_manifold(edge)).count(),
            non_manifold_vertices: self.vertices().filter(|&vertex| self.is_pinched(vertex)).count(),
            inconsistent_edges,
            faces_repeating_a_vertex: self.count_faces_repeating_a_vertex(),
            orientable: self.faces().all(|face| sides.find(2 * face.0) != sides.find(2 * face.0 + 1)),
        }
    }

    fn is_pinched(&self, vertex: VertexId) -> bool {
        self.pinched[vertex.slot()] && self.vertex_edges(vertex).all(|edge| self.is_manifold(edge))
    }

    fn count_faces_repeating_a_vertex(&self) -> usize {
        let mut last_face = vec![None; self.points.len()];
        let repeats = |&face: &FaceId| {
            self.face_vertices(face).any(|vertex| last_face[vertex.slot()].replace(face) == Some(face))
        };
        self.faces().filter(repeats).count()
    }
}
