//! Edge collapses in order of quadric error, after Garland and Heckbert (1997).
//!
//! A quadric averages, and so lets small parts vanish. Each collapse is therefore measured against
//! the source when its turn comes, and goes back into the queue if it is worse than was thought.

use std::{cmp::Reverse, collections::BinaryHeap};

use bevy::math::DVec3;
use smallvec::{SmallVec, smallvec};

use super::{
    edit::{Edit, Move},
    import::WeldedMesh,
    quadric::Quadric,
    samples::{AttributeWeights, Samples},
    surface::{Role, Surface, area_vector},
};
use crate::geometry::{BuildContext, MeshData, Primitive, ShapeError, diagonal, require_positive, require_that};

/// How much a texture's sliding over the surface counts, beside the surface's own moving.
const UV_WEIGHT: f64 = 0.25;
/// The share of the mesh's size that a change from black to full red counts as.
const COLOR_WEIGHT: f64 = 0.02;
/// The share of its length that an edge costs at least. It makes flat parts thin out evenly.
const LENGTH_WEIGHT: f64 = 1e-5;

/// The share of its length that it costs to lose a sharp edge.
const SHARP_EDGE_WEIGHT: f64 = 0.1;

/// When to stop simplifying.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    Share(f32),
    Tolerance(f32),
}

/// `mesh` must have finite positions and indices in range. Lines are returned as they are.
pub(crate) fn simplify(mesh: MeshData, goal: Goal, context: &BuildContext) -> Result<MeshData, ShapeError> {
    let triangles = mesh.indices.len() / 3;
    let (target, tolerance) = match goal {
        Goal::Share(share) => {
            require_that(
                "the share of triangles to keep",
                share,
                share > 0.0 && share <= 1.0,
                "above 0 and at most 1",
            )?;
            ((triangles as f64 * f64::from(share)).round() as usize, f64::MAX)
        }
        Goal::Tolerance(tolerance) => require_positive("the tolerance", tolerance).map(|()| (0, tolerance.into()))?,
    };
    if mesh.primitive != Primitive::Triangles || triangles <= target {
        return Ok(mesh);
    }
    let welded = WeldedMesh::new(&mesh)?;
    let (source, is_plain) = (welded.to_surface(|_| false), welded.plain_points());
    drop(welded);
    context.cancellation.check()?;
    let mut simplifier = Simplifier::new(&source, is_plain, diagonal(&mesh.positions), tolerance);
    while simplifier.surface.triangle_count > target
        && let Some(Reverse(entry)) = simplifier.queue.pop()
    {
        context.cancellation.check()?;
        simplifier.attempt(entry);
    }
    Ok(simplifier.surface.to_mesh())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// The bits of an `f32` that is not negative, which sort as it does.
    cost: u32,
    edge: [u32; 2],
    /// The number of collapses so far. The entry lapses once either point has changed since.
    time: u32,
}

/// One way to collapse an edge.
#[derive(Clone, Copy)]
struct Choice {
    /// The first point is merged into the second.
    edge: [u32; 2],
    method: Method,
    cost: f64,
}

#[derive(Clone, Copy)]
enum Method {
    /// The second point stays where it is.
    Keep,
    MoveTo(DVec3),
    /// See [`Surface::dissolve`].
    Dissolve,
}

struct Simplifier<'a> {
    source: &'a Surface,
    surface: Surface,
    /// See [`WeldedMesh::plain_points`].
    is_plain: Vec<bool>,
    samples: Samples,
    /// Quadrics are taken about this point, so that a mesh far from the origin keeps its digits.
    origin: DVec3,
    /// Costs are in this unit, so that they fit an `f32`.
    size: f64,
    quadrics: Vec<Quadric>,
    tolerance: f64,
    queue: BinaryHeap<Reverse<Entry>>,
    time: u32,
    changed_at: Vec<u32>,
    /// For each point, the neighbours whose edges wait for something near them to change.
    waiting: Vec<SmallVec<[u32; 4]>>,
}

impl<'a> Simplifier<'a> {
    fn new(source: &'a Surface, is_plain: Vec<bool>, size: f64, tolerance: f64) -> Self {
        let origin = source.positions.first().copied().unwrap_or_default();
        let color = if source.has_colors { COLOR_WEIGHT * size } else { 0.0 };
        let mut simplifier = Self {
            source,
            surface: source.clone(),
            is_plain,
            samples: Samples::new(source, AttributeWeights { uv: UV_WEIGHT * length_per_uv(source), color }),
            origin,
            size,
            quadrics: quadrics(source, origin),
            tolerance,
            queue: BinaryHeap::new(),
            time: 0,
            changed_at: vec![0; source.positions.len()],
            waiting: vec![SmallVec::new(); source.positions.len()],
        };
        source.edges().for_each(|edge| simplifier.offer(edge));
        simplifier
    }

    /// The cheapest first.
    fn choices(&self, [a, b]: [u32; 2]) -> SmallVec<[Choice; 4]> {
        let surface = &self.surface;
        let quadric = self.quadrics[a as usize] + self.quadrics[b as usize];
        let length = surface.length([a, b]);
        let cost = |position: DVec3| quadric.distance(position - self.origin);
        let mut choices = SmallVec::<[Choice; 4]>::new();
        for edge @ [from, to] in [[a, b], [b, a]] {
            let cost = cost(surface.position(to));
            if surface.may_leave(edge) {
                choices.push(Choice { edge, method: Method::Keep, cost });
            }
            if self.is_plain[from as usize] && surface.is_seam(edge) {
                choices.push(Choice { edge, method: Method::Dissolve, cost: cost + SHARP_EDGE_WEIGHT * length });
            }
        }
        if surface.role(a) == Role::Free && surface.role(b) == Role::Free {
            let middle = surface.position(a).midpoint(surface.position(b));
            let position = quadric.minimum_near(middle - self.origin) + self.origin;
            // The penalty lets a point that is on a corner already stay exactly there.
            let cost = cost(position) + 1e-7 * self.size;
            if position.distance(middle) <= 2.0 * length {
                choices.push(Choice { edge: [a, b], method: Method::MoveTo(position), cost });
            }
        }
        choices.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        choices
    }

    fn offer(&mut self, edge: [u32; 2]) {
        if let Some(cheapest) = self.choices(edge).first() {
            self.enqueue(edge, cheapest.cost + LENGTH_WEIGHT * self.surface.length(edge));
        }
    }

    fn enqueue(&mut self, edge: [u32; 2], cost: f64) {
        // Rounded up, so that a collapse that was measured passes when its turn comes again.
        let cost = ((cost / self.size) as f32).next_up().to_bits();
        self.queue.push(Reverse(Entry { cost, edge, time: self.time }));
    }

    fn attempt(&mut self, Entry { cost, edge, time }: Entry) {
        if edge.iter().any(|&end| self.changed_at[end as usize] > time) {
            return;
        }
        let allowed = (f64::from(f32::from_bits(cost)) * self.size).min(self.tolerance);
        let mut least_error = f64::INFINITY;
        for choice in self.choices(edge) {
            if choice.cost >= least_error {
                break;
            }
            let Some(edit) = self.plan(choice).filter(|edit| edit.keeps_shapes(&self.surface)) else { continue };
            let mut error = self.samples.measure(&self.surface, &edit, allowed.max(choice.cost));
            if error <= allowed {
                error = self.overhang(&edit, allowed);
            }
            if error <= allowed {
                return self.collapse(choice, edit);
            }
            least_error = least_error.min(error);
        }
        if least_error <= self.tolerance {
            self.enqueue(edge, least_error);
        } else {
            self.waiting[edge[0] as usize].push(edge[1]);
        }
    }

    fn plan(&self, Choice { edge, method, .. }: Choice) -> Option<Edit> {
        let position = match method {
            Method::Keep => return self.surface.collapse(edge),
            Method::Dissolve => return self.surface.dissolve(edge),
            Method::MoveTo(position) => position,
        };
        let edit = self.surface.collapse(edge)?;
        let wedge = self.surface.at(edge[1]).next()?.1.wedge_at(edge[1]);
        let (_, content) = self.source.project(self.surface.wedges[wedge as usize].home, position);
        Some(self.surface.moving(Some(edit), Move { point: edge[1], position, wedges: smallvec![(wedge, content)] }))
    }

    /// How far the centres of the new triangles are from the source, or `enough` if that is more.
    /// Samples cannot tell when a triangle bridges a hollow.
    fn overhang(&self, edit: &Edit, enough: f64) -> f64 {
        let mut worst = enough;
        for (_, triangle) in edit.triangles.iter().filter(|(_, triangle)| !triangle.is_empty()) {
            let centre = edit.corners(&self.surface, triangle).into_iter().sum::<DVec3>() / 3.0;
            let mut nearest = f64::INFINITY;
            for wedge in edit.wedges(&self.surface, triangle) {
                if nearest > worst {
                    nearest = nearest.min(self.source.project(wedge.home, centre).0.distance(centre));
                }
            }
            worst = worst.max(nearest);
        }
        worst
    }

    fn collapse(&mut self, Choice { edge: [from, to], method, .. }: Choice, edit: Edit) {
        self.samples.commit(&mut self.surface, edit);
        if matches!(method, Method::Dissolve) {
            let ring = self.surface.neighbors(to).into_iter().chain([to]);
            // First, since an edge at a free point is taken for no seam.
            ring.clone().for_each(|point| self.surface.roles[point as usize] = Role::Fixed);
            ring.for_each(|point| self.surface.roles[point as usize] = self.surface.find_role(point));
        }
        self.quadrics[to as usize] = self.quadrics[to as usize] + self.quadrics[from as usize];
        self.time += 1;
        self.changed_at[from as usize] = self.time;
        self.changed_at[to as usize] = self.time;
        self.waiting[to as usize].clear();
        for neighbor in self.surface.neighbors(to) {
            self.offer([to, neighbor]);
            for other in std::mem::take(&mut self.waiting[neighbor as usize]) {
                if other != to && self.surface.has_edge([neighbor, other]) {
                    self.offer([neighbor, other]);
                }
            }
        }
    }
}

/// For each point, the planes of its triangles, and upright planes through its seams.
fn quadrics(surface: &Surface, origin: DVec3) -> Vec<Quadric> {
    let mut quadrics = vec![Quadric::ZERO; surface.positions.len()];
    for triangle in &surface.triangles {
        let corners = surface.corners(triangle).map(|corner| corner - origin);
        let (normal, area) = area_vector(corners).normalize_and_length();
        for place in 0..3 {
            let next = (place + 1) % 3;
            let edge = [triangle.points[place], triangle.points[next]];
            quadrics[edge[0] as usize] += Quadric::plane(corners[0], normal, area);
            if surface.is_seam(edge) {
                let side = corners[next] - corners[place];
                let wall =
                    Quadric::plane(corners[place], side.cross(normal).normalize_or_zero(), side.length_squared());
                edge.iter().for_each(|&end| quadrics[end as usize] += wall);
            }
        }
    }
    quadrics
}

/// The mean length on the surface of a unit in UV space, or 0 if there are no UVs to speak of.
fn length_per_uv(surface: &Surface) -> f64 {
    let uv_area = |triangle| {
        let [a, b, c] = surface.wedges_of(triangle).map(|wedge| wedge.uv.as_dvec2());
        0.5 * (b - a).perp_dot(c - a).abs()
    };
    let uv_area: f64 = surface.live_triangles().map(uv_area).sum();
    if uv_area > 1e-6 { (surface.area() / uv_area).sqrt() } else { 0.0 }
}
