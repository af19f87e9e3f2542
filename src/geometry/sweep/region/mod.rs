//! The area inside some outlines, however they nest, overlap or cross.
//!
//! The edges are snapped to a grid so that none cross, and become the constraints of a Delaunay
//! triangulation. A flood from outside then finds the winding number of every triangle.

mod plane;
mod snap;

use bevy::math::{DVec2, DVec3, Vec2};
pub(super) use plane::Plane;
use snap::{GRID_CELLS, Segment, Snapped};
use spade::{
    ConstrainedDelaunayTriangulation, Point2, Triangulation as _,
    handles::{FixedDirectedEdgeHandle, FixedVertexHandle},
};

use super::outline::{Chain, Edge, Sample, reversed};
use crate::geometry::{BuildContext, ShapeError, curve::FillRule};

type Triangulation = ConstrainedDelaunayTriangulation<Point2<f64>>;

#[derive(Default)]
pub(super) struct Region {
    pub points: Vec<Sample>,
    /// Over the box round the outlines.
    pub uvs: Vec<Vec2>,
    /// Counter-clockwise about the plane's normal.
    pub triangles: Vec<[u32; 3]>,
    /// The edges of the triangles that have the outside on their right, as closed loops.
    pub border: Vec<Chain>,
}

/// What lies along a directed edge of the triangulation.
#[derive(Clone, Copy, Default)]
struct Crossing {
    /// How much greater the winding number is on its left.
    winding: i32,
    /// One of the outline's edges that runs here, either way.
    source: usize,
}

/// The outline's edges, on the grid and triangulated.
struct Arrangement {
    edges: Vec<Edge>,
    segments: Vec<Segment>,
    snapped: Snapped,
    triangulation: Triangulation,
    /// By the index of the directed edge.
    crossings: Vec<Crossing>,
}

impl Region {
    /// Open chains are closed by a straight edge. The points keep their heights over the plane.
    pub(super) fn new(
        chains: &[Chain],
        plane: Plane,
        rule: FillRule,
        context: &BuildContext,
    ) -> Result<Self, ShapeError> {
        let edges: Vec<Edge> =
            chains.iter().flat_map(|chain| chain.edges.iter().copied().chain(closing_edge(chain))).collect();
        let flat = || edges.iter().map(|edge| plane.project(edge[0].position));
        let low = flat().fold(DVec2::INFINITY, DVec2::min);
        let extent = flat().fold(DVec2::NEG_INFINITY, DVec2::max) - low;
        if extent.min_element() <= 0.0 {
            return Ok(Self::default());
        }
        let to_grid = |end: Sample| ((plane.project(end.position) - low) / extent.max_element() * GRID_CELLS).round();
        let segments: Vec<Segment> = edges.iter().map(|edge| edge.map(|end| to_grid(end).as_i64vec2())).collect();
        let arrangement = Arrangement::new(edges, segments, context)?;

        let is_inside = |winding: i32| if rule == FillRule::NonZero { winding != 0 } else { winding % 2 != 0 };
        let inside: Vec<bool> = arrangement.windings().into_iter().map(is_inside).collect();
        let mut region = Self { border: arrangement.border(&inside), ..Self::default() };
        let mut numbers = vec![None; arrangement.snapped.cells.len()];
        for face in arrangement.triangulation.inner_faces().filter(|face| inside[face.fix().index()]) {
            region.triangles.push(face.vertices().map(|vertex| {
                *numbers[vertex.fix().index()].get_or_insert_with(|| {
                    region.points.push(arrangement.point(vertex.fix().index()));
                    region.points.len() as u32 - 1
                })
            }));
        }
        let share = |point: &Sample| ((plane.project(point.position) - low) / extent).as_vec2();
        region.uvs = region.points.iter().map(share).map(|share| Vec2::new(share.x, 1.0 - share.y)).collect();
        Ok(region)
    }
}

fn closing_edge(chain: &Chain) -> Option<Edge> {
    let [start, end] = chain.ends();
    let tangent = (start.position - end.position).normalize_or(DVec3::X);
    (start.position != end.position).then_some([Sample { tangent, ..end }, Sample { tangent, ..start }])
}

impl Arrangement {
    fn new(edges: Vec<Edge>, segments: Vec<Segment>, context: &BuildContext) -> Result<Self, ShapeError> {
        let snapped = snap::snap(&segments, context)?;
        let centres = snapped.cells.iter().map(|cell| Point2::from(cell.centre.as_dvec2().to_array())).collect();
        let mut triangulation = Triangulation::bulk_load_cdt(centres, Vec::new())
            .map_err(|error| ShapeError::other(format!("the outline cannot be triangulated: {error}")))?;
        let mut crossings = vec![Crossing::default(); triangulation.num_directed_edges()];
        for (source, route) in snapped.routes.iter().enumerate() {
            context.cancellation.check()?;
            for pair in route.windows(2) {
                let [from, to] = [pair[0], pair[1]].map(FixedVertexHandle::from_index);
                // Constraints never move once they are in, so their handles last.
                for edge in triangulation.try_add_constraint(from, to) {
                    for (edge, step) in [(edge, 1), (edge.rev(), -1)] {
                        let crossing = &mut crossings[edge.index()];
                        *crossing = Crossing { winding: crossing.winding + step, source };
                    }
                }
            }
        }
        Ok(Self { edges, segments, snapped, triangulation, crossings })
    }

    /// By the index of the face; the outer one is among them.
    fn windings(&self) -> Vec<i32> {
        let mut windings = vec![None; self.triangulation.num_all_faces()];
        windings[self.triangulation.outer_face().fix().index()] = Some(0);
        let hull = self.triangulation.convex_hull();
        let mut frontier: Vec<_> = hull.map(|edge| (edge.rev(), 0)).collect();
        while let Some((edge, on_the_right)) = frontier.pop() {
            let found = &mut windings[edge.face().fix().index()];
            if found.is_none() {
                let winding = *found.insert(on_the_right + self.crossings[edge.fix().index()].winding);
                frontier.extend([(edge.next().rev(), winding), (edge.prev().rev(), winding)]);
            }
        }
        windings.into_iter().map(Option::unwrap_or_default).collect()
    }

    fn border(&self, inside: &[bool]) -> Vec<Chain> {
        let directed = |edge: FixedDirectedEdgeHandle| self.triangulation.directed_edge(edge);
        let has_inside = |edge: FixedDirectedEdgeHandle| inside[directed(edge).face().fix().index()];
        let is_border = |edge: &FixedDirectedEdgeHandle| has_inside(*edge) && !has_inside(edge.rev());
        let mut starts: Vec<_> = self.triangulation.directed_edges().map(|edge| edge.fix()).filter(is_border).collect();
        starts.sort_by_key(|edge| self.crossings[edge.index()].source);

        let mut taken = vec![false; self.crossings.len()];
        let mut loops = Vec::new();
        for mut edge in starts {
            let mut edges = Vec::new();
            while !std::mem::replace(&mut taken[edge.index()], true) {
                edges.push(self.border_edge(edge));
                // Round the vertex, through the triangles inside, to the next edge of the border.
                edge = directed(edge).next().fix();
                while !is_border(&edge) {
                    edge = directed(edge).rev().next().fix();
                }
            }
            if !edges.is_empty() {
                loops.push(Chain { edges, closed: true });
            }
        }
        loops
    }

    fn border_edge(&self, edge: FixedDirectedEdgeHandle) -> Edge {
        let source = self.crossings[edge.index()].source;
        let [from, to] = self.triangulation.directed_edge(edge).vertices().map(|vertex| vertex.fix().index());
        let end = |cell: usize| Sample { position: self.point(cell).position, ..self.sample(source, cell) };
        let runs_forward = self.share_along(source, from) <= self.share_along(source, to);
        if runs_forward { [end(from), end(to)] } else { reversed([end(to), end(from)]) }
    }

    fn point(&self, cell: usize) -> Sample {
        self.sample(self.snapped.cells[cell].segment, cell)
    }

    /// The point of an edge that is nearest to a cell.
    fn sample(&self, edge: usize, cell: usize) -> Sample {
        let [start, end] = self.edges[edge];
        start.lerp(end, self.share_along(edge, cell).clamp(0.0, 1.0))
    }

    fn share_along(&self, edge: usize, cell: usize) -> f64 {
        let [start, end] = self.segments[edge];
        (self.snapped.cells[cell].centre - start).dot(end - start) as f64 / (end - start).length_squared().max(1) as f64
    }
}
