//! Neighbourhood queries on a polygon mesh.

mod loops;
mod report;
#[cfg(test)]
pub(super) mod tests;
mod winged;

use bevy::math::Vec3;
pub use report::TopologyReport;
pub use winged::{Wing, WingedEdge};

use super::{Edges, Faces, Lists, NONE, Triangulator, validate_faces, weld_points};
use crate::geometry::{ShapeError, require_finite};

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// Its place among those of its kind, from 0.
            pub const fn index(self) -> u32 {
                self.0
            }

            const fn slot(self) -> usize {
                self.0 as usize
            }
        }
    };
}

handle!(
    /// A vertex of a [`HalfEdgeMesh`]. Its index is that of the point it was made from.
    VertexId
);
handle!(
    /// An edge of a [`HalfEdgeMesh`].
    EdgeId
);
handle!(
    /// A face of a [`HalfEdgeMesh`]. Its index is that of the face it was made from.
    FaceId
);
handle!(
    /// One side of one face of a [`HalfEdgeMesh`], directed as the face winds.
    HalfEdgeId
);

/// How the vertices, edges and faces of a polygon mesh connect. It is built in linear time.
///
/// Any mesh will do. An edge has a half-edge for each face along it: one on a boundary, three or
/// more where it is non-manifold. A method may panic if it is given a handle of another mesh.
///
/// ```
/// # use bevy_freeform::*;
/// let mesh = ControlMesh::torus(1.0, 0.3, [8, 6]).to_half_edge_mesh()?;
/// assert!(mesh.vertices().all(|vertex| mesh.neighbors(vertex).len() == 4));
/// assert_eq!(mesh.report().genus(), Some(1));
/// # Ok::<(), ShapeError>(())
/// ```
#[derive(Clone, Debug)]
pub struct HalfEdgeMesh {
    points: Vec<Vec3>,
    /// A face corner is the half-edge that leaves it.
    faces: Faces,
    corner_faces: Vec<u32>,
    edges: Edges,
    /// The half-edges that leave each vertex, fan by fan.
    outgoing: Lists,
    /// The edges at each vertex, in the same order.
    spokes: Lists,
    /// Whether more than one fan of faces meets at each vertex.
    pinched: Vec<bool>,
}

/// A face's corner, as met on a walk round its vertex.
#[derive(Clone, Copy)]
struct Step {
    corner: HalfEdgeId,
    entry: HalfEdgeId,
    exit: HalfEdgeId,
}

impl HalfEdgeMesh {
    /// From points, and faces that index them.
    ///
    /// # Errors
    ///
    /// If a point is not finite, or a face has fewer than three corners or an index out of range.
    pub fn new(
        points: impl IntoIterator<Item = Vec3>,
        faces: impl IntoIterator<Item: AsRef<[u32]>>,
    ) -> Result<Self, ShapeError> {
        let (points, faces): (Vec<Vec3>, Faces) = (points.into_iter().collect(), faces.into_iter().collect());
        require_finite("point", &points)?;
        validate_faces(&faces, points.len())?;
        Ok(Self::from_valid(points, faces))
    }

    /// From triangle soup. Equal positions become one vertex.
    ///
    /// # Errors
    ///
    /// If a corner is not finite.
    pub fn from_triangles(triangles: impl IntoIterator<Item = [Vec3; 3]>) -> Result<Self, ShapeError> {
        let corners: Vec<Vec3> = triangles.into_iter().flatten().collect();
        require_finite("corner", &corners)?;
        let welded = weld_points(&corners, 0.0);
        Ok(Self::from_valid(welded.points, Faces::from_triangles(welded.indices)))
    }

    pub(crate) fn from_valid(points: Vec<Vec3>, faces: Faces) -> Self {
        let mut mesh = Self {
            corner_faces: faces.corner_faces(),
            edges: Edges::new(points.len(), &faces, &faces.next_corners()),
            outgoing: Lists::default(),
            spokes: Lists::default(),
            pinched: Vec::with_capacity(points.len()),
            points,
            faces,
        };
        mesh.order_fans();
        mesh
    }

    fn order_fans(&mut self) {
        let mut visited = vec![false; self.corner_faces.len()];
        let mut listed_at = vec![NONE; self.edges.points.len()];
        let mut steps = Vec::new();
        for (vertex, corners) in Lists::group(self.points.len(), &self.faces.indices).iter().enumerate() {
            let forward = corners.iter().map(|&corner| self.enter(HalfEdgeId(corner), VertexId(vertex as u32)));
            let backward = forward.clone().map(|step| Step { entry: step.exit, exit: step.entry, ..step });
            // An open fan must be entered at one of its ends.
            let ends = forward.clone().chain(backward).filter(|step| self.twin(step.entry).is_none());
            let mut fans = 0;
            steps.clear();
            for start in ends.chain(forward) {
                let before = steps.len();
                steps.extend(
                    self.fan(start).take_while(|step| !std::mem::replace(&mut visited[step.corner.slot()], true)),
                );
                fans += usize::from(steps.len() > before);
            }
            let sides = steps.iter().flat_map(|step| [step.entry, step.exit]);
            let edges = sides.map(|side| self.edges.of_corner[side.slot()]);
            let is_new = |edge: &u32| std::mem::replace(&mut listed_at[*edge as usize], vertex as u32) != vertex as u32;
            self.spokes.push(edges.filter(is_new));
            self.outgoing.push(steps.iter().map(|step| step.corner.0));
            self.pinched.push(fans > 1);
        }
    }

    /// The corner at `vertex` of the face that has `side`, entered by that side.
    fn enter(&self, side: HalfEdgeId, vertex: VertexId) -> Step {
        if self.origin(side) == vertex {
            Step { corner: side, entry: side, exit: self.previous(side) }
        } else {
            Step { corner: self.next(side), entry: side, exit: self.next(side) }
        }
    }

    /// Walks round a vertex, whichever way its faces wind. It never ends on a closed fan.
    fn fan(&self, start: Step) -> impl Iterator<Item = Step> {
        let vertex = self.origin(start.corner);
        std::iter::successors(Some(start), move |step| Some(self.enter(self.twin(step.exit)?, vertex)))
    }

    /// The position of every vertex.
    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    /// Each face as indices into [`points`](Self::points).
    pub fn indexed_faces(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.faces.iter()
    }

    /// The faces as triangle soup. Concave faces are cut properly.
    pub fn to_triangles(&self) -> Vec<[Vec3; 3]> {
        let mut triangulator = Triangulator::default();
        let mut soup = Vec::with_capacity(self.faces.triangle_count());
        for face in self.faces.iter() {
            let position = |place: u32| self.points[face[place as usize] as usize];
            soup.extend(triangulator.triangulate(&self.points, face).iter().map(|triangle| triangle.map(position)));
        }
        soup
    }

    /// All vertices, with those that are in no face.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = VertexId> + Clone + use<> {
        (0..self.points.len() as u32).map(VertexId)
    }

    /// All edges.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = EdgeId> + Clone + use<> {
        (0..self.edges.points.len() as u32).map(EdgeId)
    }

    /// All faces.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = FaceId> + Clone + use<> {
        (0..self.faces.len() as u32).map(FaceId)
    }

    /// All half-edges, face by face.
    pub fn half_edges(&self) -> impl ExactSizeIterator<Item = HalfEdgeId> + Clone + use<> {
        (0..self.corner_faces.len() as u32).map(HalfEdgeId)
    }

    /// The vertex with this index.
    pub fn find_vertex(&self, index: u32) -> Option<VertexId> {
        ((index as usize) < self.points.len()).then_some(VertexId(index))
    }

    /// The edge between the vertices with these indices, in either order.
    pub fn find_edge(&self, indices: [u32; 2]) -> Option<EdgeId> {
        self.edges.find(indices).map(|edge| EdgeId(edge as u32))
    }

    /// The face with this index.
    pub fn find_face(&self, index: u32) -> Option<FaceId> {
        ((index as usize) < self.faces.len()).then_some(FaceId(index))
    }

    /// Where a vertex is.
    pub fn position(&self, vertex: VertexId) -> Vec3 {
        self.points[vertex.slot()]
    }

    /// The vertex that a half-edge leaves.
    pub fn origin(&self, half_edge: HalfEdgeId) -> VertexId {
        VertexId(self.faces.indices[half_edge.slot()])
    }

    /// The vertex that a half-edge reaches.
    pub fn target(&self, half_edge: HalfEdgeId) -> VertexId {
        self.origin(self.next(half_edge))
    }

    /// The face of a half-edge.
    pub fn face(&self, half_edge: HalfEdgeId) -> FaceId {
        FaceId(self.corner_faces[half_edge.slot()])
    }

    /// The edge of a half-edge.
    pub fn edge(&self, half_edge: HalfEdgeId) -> EdgeId {
        EdgeId(self.edges.of_corner[half_edge.slot()])
    }

    /// The half-edge after this one in its face.
    pub fn next(&self, half_edge: HalfEdgeId) -> HalfEdgeId {
        let corners = self.faces.range(self.face(half_edge).slot());
        HalfEdgeId(if half_edge.slot() + 1 == corners.end { corners.start as u32 } else { half_edge.0 + 1 })
    }

    /// The half-edge before this one in its face.
    pub fn previous(&self, half_edge: HalfEdgeId) -> HalfEdgeId {
        let corners = self.faces.range(self.face(half_edge).slot());
        HalfEdgeId(if half_edge.slot() == corners.start { corners.end as u32 - 1 } else { half_edge.0 - 1 })
    }

    /// The other half-edge, if the edge has just two and joins different vertices. It runs the
    /// opposite way unless the two faces are wound inconsistently.
    pub fn twin(&self, half_edge: HalfEdgeId) -> Option<HalfEdgeId> {
        let edge = self.edge(half_edge);
        let &[a, b] = &self.edges.corners[edge.slot()] else { return None };
        let [start, end] = self.edge_vertices(edge);
        (start != end).then_some(HalfEdgeId(if a == half_edge.0 { b } else { a }))
    }

    /// The half-edges around a face.
    pub fn face_half_edges(&self, face: FaceId) -> impl ExactSizeIterator<Item = HalfEdgeId> + Clone + use<> {
        self.faces.range(face.slot()).map(|corner| HalfEdgeId(corner as u32))
    }

    /// The vertices around a face.
    pub fn face_vertices(&self, face: FaceId) -> impl ExactSizeIterator<Item = VertexId> + Clone {
        self.faces.get(face.slot()).iter().copied().map(VertexId)
    }

    /// The half-edges that leave a vertex, counter-clockwise. At a boundary they begin at one end,
    /// and at a non-manifold vertex they come one fan of faces after another.
    pub fn vertex_half_edges(&self, vertex: VertexId) -> impl ExactSizeIterator<Item = HalfEdgeId> + Clone {
        self.outgoing[vertex.slot()].iter().copied().map(HalfEdgeId)
    }

    /// The faces around a vertex, in the order of [`vertex_half_edges`](Self::vertex_half_edges).
    pub fn vertex_faces(&self, vertex: VertexId) -> impl ExactSizeIterator<Item = FaceId> + Clone {
        self.vertex_half_edges(vertex).map(|half_edge| self.face(half_edge))
    }

    /// The edges around a vertex, each once, counter-clockwise.
    pub fn vertex_edges(&self, vertex: VertexId) -> impl ExactSizeIterator<Item = EdgeId> + Clone {
        self.spokes[vertex.slot()].iter().copied().map(EdgeId)
    }

    /// The vertices at the far ends of [`vertex_edges`](Self::vertex_edges).
    pub fn neighbors(&self, vertex: VertexId) -> impl ExactSizeIterator<Item = VertexId> + Clone {
        self.vertex_edges(vertex).map(move |edge| self.far_end(edge, vertex))
    }

    fn far_end(&self, edge: EdgeId, vertex: VertexId) -> VertexId {
        let [a, b] = self.edge_vertices(edge);
        if a == vertex { b } else { a }
    }

    /// The two ends of an edge, the lower index first.
    pub fn edge_vertices(&self, edge: EdgeId) -> [VertexId; 2] {
        self.edges.points[edge.slot()].map(VertexId)
    }

    /// The half-edges along an edge.
    pub fn edge_half_edges(&self, edge: EdgeId) -> impl ExactSizeIterator<Item = HalfEdgeId> + Clone {
        self.edges.corners[edge.slot()].iter().copied().map(HalfEdgeId)
    }

    /// The faces along an edge.
    pub fn edge_faces(&self, edge: EdgeId) -> impl ExactSizeIterator<Item = FaceId> + Clone {
        self.edge_half_edges(edge).map(|half_edge| self.face(half_edge))
    }

    /// Whether an edge joins two different vertices and has just one face.
    pub fn is_boundary(&self, edge: EdgeId) -> bool {
        let [start, end] = self.edge_vertices(edge);
        start != end && self.edge_half_edges(edge).len() == 1
    }

    fn first_half_edge(&self, edge: EdgeId) -> HalfEdgeId {
        HalfEdgeId(self.edges.corners[edge.slot()][0])
    }
}
