//! Isotropic remeshing, after Botsch and Kobbelt (2004): split, collapse, flip, relax and project.

use bevy::math::DVec3;

use super::{
    edit::{Edit, Move},
    features::{fix_corners, sharp_edges},
    import::WeldedMesh,
    samples::{AttributeWeights, Samples},
    surface::{Few, Role, Surface, Triangle, area_vector},
};
use crate::geometry::{BuildContext, MeshData, Primitive, ShapeError, require_positive};

const ROUNDS: usize = 8;
/// As shares of the edge length: the longest and shortest edge that is left alone, and the furthest
/// that the result may stray from a vertex of the source.
const LONGEST: f64 = 4.0 / 3.0;
const SHORTEST: f64 = 0.8;
const FURTHEST: f64 = 0.4;

/// About how many triangles of this edge length cover an area.
pub(crate) fn remeshed_triangles(area: f64, edge_length: f32) -> f64 {
    area / (0.25 * 3_f64.sqrt() * f64::from(edge_length).powi(2))
}

/// `mesh` must have finite positions and indices in range. Lines are returned as they are.
pub(crate) fn remesh(mesh: MeshData, edge_length: f32, context: &BuildContext) -> Result<MeshData, ShapeError> {
    require_positive("the edge length", edge_length)?;
    if mesh.primitive != Primitive::Triangles {
        return Ok(mesh);
    }
    let length = f64::from(edge_length);
    let welded = WeldedMesh::new(&mesh)?;
    let sharp = sharp_edges(&welded, length);
    let mut source = welded.to_surface(|edge| sharp[edge]);
    drop(welded);
    // Slivers have little area, but their edges are cut up all the same.
    let pieces: f64 = source.edges().map(|edge| (source.length(edge) / (LONGEST * length)).floor()).sum();
    context.limits.check_triangles(remeshed_triangles(source.area(), edge_length).max(pieces) as u64)?;
    fix_corners(&mut source, length);

    let mut remesher = Remesher {
        source: &source,
        surface: source.clone(),
        samples: Samples::new(&source, AttributeWeights::default()),
        anchors: source.points().collect(),
        length,
        context,
    };
    for _ in 0..ROUNDS {
        remesher.split_long_edges()?;
        remesher.collapse_short_edges()?;
        remesher.even_out_valences()?;
        remesher.relax()?;
    }
    Ok(remesher.surface.to_mesh())
}

struct Remesher<'a> {
    source: &'a Surface,
    surface: Surface,
    samples: Samples,
    /// For each point on a seam, a point of the source that is near it on the same seam.
    anchors: Vec<u32>,
    length: f64,
    context: &'a BuildContext,
}

impl Remesher<'_> {
    /// Makes an edit if it keeps the surface sound and near the source.
    fn attempt(&mut self, edit: Edit) -> bool {
        let furthest = FURTHEST * self.length;
        let is_good =
            edit.keeps_shapes(&self.surface) && self.samples.measure(&self.surface, &edit, furthest) <= furthest;
        if is_good {
            self.samples.commit(&mut self.surface, edit);
        }
        is_good
    }

    /// The edges whose length passes a test, the shortest first.
    fn edges_by_length(&self, wanted: impl Fn(f64) -> bool) -> Vec<(f64, [u32; 2])> {
        let edges = self.surface.edges().map(|edge| (self.surface.length(edge) / self.length, edge));
        let mut edges: Vec<_> = edges.filter(|&(length, _)| wanted(length)).collect();
        edges.sort_unstable_by_key(|&(length, edge)| (length.to_bits(), edge));
        edges
    }

    fn split_long_edges(&mut self) -> Result<(), ShapeError> {
        let mut edges = self.edges_by_length(|length| length > LONGEST);
        let first_new = self.surface.points().end;
        while let Some(&(longest, _)) = edges.last() {
            // Edges much shorter than the longest wait, or their new edges would be long again.
            for &(_, edge) in edges.iter().rev().take_while(|&&(length, _)| length > 0.6 * longest) {
                self.context.cancellation.check()?;
                self.context.limits.check_triangles(self.surface.triangle_count as u64 + 2)?;
                self.split(edge);
            }
            edges = self.edges_by_length(|length| length > LONGEST);
        }
        // Only now, since moving the new points could keep edges long for ever.
        for point in first_new..self.surface.points().end {
            self.context.cancellation.check()?;
            self.move_toward(point, self.surface.position(point));
        }
        Ok(())
    }

    fn split(&mut self, [a, b]: [u32; 2]) {
        // The new point finds its way on the source from one end, which must know the side of a
        // seam that it is on. The tip of a seam does not, and a junction knows not which seam.
        let surface = &self.surface;
        let certainty = |end: u32| (surface.role(end) != Role::Fixed, surface.wedges_at(end).len() > 1);
        let edge = if certainty(a) >= certainty(b) { [a, b] } else { [b, a] };
        let (point, edit) = self.surface.split(edge);
        self.anchors.push(self.anchors[edge[0] as usize]);
        self.samples.measure(&self.surface, &edit, FURTHEST * self.length);
        self.samples.commit(&mut self.surface, edit);
        // Homes follow at once, so that the walks stay short.
        let position = self.surface.position(point);
        for wedge in self.surface.wedges_at(point) {
            let wedge = &mut self.surface.wedges[wedge as usize];
            wedge.home = self.source.project(wedge.home, position).1.home;
        }
    }

    fn collapse_short_edges(&mut self) -> Result<(), ShapeError> {
        loop {
            let before = self.surface.triangle_count;
            for (_, [a, b]) in self.edges_by_length(|length| length < SHORTEST) {
                self.context.cancellation.check()?;
                if self.surface.has_edge([a, b]) && self.surface.length([a, b]) < SHORTEST * self.length {
                    let _ = self.collapse_to_middle([a, b]) || self.collapse([a, b]) || self.collapse([b, a]);
                }
            }
            if 20 * (before - self.surface.triangle_count) <= before {
                return Ok(());
            }
        }
    }

    /// Whether a point could go to `position` without making a long edge.
    fn stays_short(&self, point: u32, position: DVec3) -> bool {
        let is_near = |&other: &u32| self.surface.position(other).distance(position) <= LONGEST * self.length;
        self.surface.at(point).all(|(_, triangle)| triangle.points.iter().all(is_near))
    }

    fn collapse(&mut self, edge @ [from, to]: [u32; 2]) -> bool {
        self.stays_short(from, self.surface.position(to))
            && self.surface.collapse(edge).is_some_and(|edit| self.attempt(edit))
    }

    fn collapse_to_middle(&mut self, edge @ [from, to]: [u32; 2]) -> bool {
        let middle = self.surface.position(from).midpoint(self.surface.position(to));
        if self.surface.role(from) != self.surface.role(to) || !edge.iter().all(|&end| self.stays_short(end, middle)) {
            return false;
        }
        self.surface.collapse(edge).is_some_and(|edit| self.attempt_with_move(Some(edit), to, middle))
    }

    fn move_toward(&mut self, point: u32, target: DVec3) -> bool {
        self.surface.role(point) != Role::Fixed && self.attempt_with_move(None, point, target)
    }

    /// Attempts an edit together with a move to the spot of the source that is nearest to `target`.
    fn attempt_with_move(&mut self, edit: Option<Edit>, point: u32, target: DVec3) -> bool {
        let is_free = self.surface.role(point) == Role::Free;
        let anchor = self.anchors[point as usize];
        let (target, anchor) = if is_free { (target, anchor) } else { self.source.project_to_seam(anchor, target) };
        let mut moved = Move { point, position: target, wedges: Default::default() };
        for wedge in self.surface.wedges_at(point) {
            let (position, content) = self.source.project(self.surface.wedges[wedge as usize].home, target);
            moved.wedges.push((wedge, content));
            if is_free {
                moved.position = position;
            }
        }
        let is_done = self.attempt(self.surface.moving(edit, moved));
        if is_done {
            self.anchors[point as usize] = anchor;
        }
        is_done
    }

    fn even_out_valences(&mut self) -> Result<(), ShapeError> {
        // Counted by wedge, so that each side of a seam gets the triangles that its angle has room for.
        let mut excess = vec![0.0; self.surface.wedges.len()];
        for triangle in self.surface.live_triangles() {
            let corners = self.surface.corners(triangle);
            for place in 0..3 {
                let is_free = self.surface.role(triangle.points[place]) == Role::Free;
                let [after, before] = [1, 2].map(|step| corners[(place + step) % 3] - corners[place]);
                let wanted = if is_free {
                    6.0 / self.surface.around[triangle.points[place] as usize].len() as f64
                } else {
                    after.cross(before).length().atan2(after.dot(before)) / std::f64::consts::FRAC_PI_3
                };
                excess[triangle.wedges[place] as usize] += 1.0 - wanted;
            }
        }
        for edge in self.surface.edges().collect::<Vec<_>>() {
            self.context.cancellation.check()?;
            let Some([(_, first), (_, second)]) = self.surface.across(edge) else { continue };
            let losing = edge.map(|end| first.wedge_at(end) as usize);
            let gaining = [first, second].map(|triangle| triangle.wedge_at(triangle.apex(edge)) as usize);
            // The sum of squared excesses changes by 4 − 2 × this.
            let imbalance = excess[losing[0]] + excess[losing[1]] - excess[gaining[0]] - excess[gaining[1]];
            if imbalance > 2.01 && self.surface.flip(edge).is_some_and(|edit| self.attempt(edit)) {
                losing.iter().for_each(|&wedge| excess[wedge] -= 1.0);
                gaining.iter().for_each(|&wedge| excess[wedge] += 1.0);
            }
        }
        Ok(())
    }

    fn relax(&mut self) -> Result<(), ShapeError> {
        for point in self.surface.points() {
            self.context.cancellation.check()?;
            if let Some(target) = self.resting_place(point) {
                let halfway = target.midpoint(self.surface.position(point));
                let _ = self.move_toward(point, target) || self.move_toward(point, halfway);
            }
        }
        Ok(())
    }

    /// The middle of a point's neighbours, as far as it can be reached along the surface.
    fn resting_place(&self, point: u32) -> Option<DVec3> {
        let surface = &self.surface;
        let position = surface.position(point);
        match surface.role(point) {
            Role::Fixed => None,
            Role::OnSeam => {
                let [a, b] = surface.seam_neighbors(point).map(|end| surface.position(end)).collect::<Few<_>>()[..]
                else {
                    return None;
                };
                Some(position + (a.midpoint(b) - position).project_onto_normalized((b - a).try_normalize()?))
            }
            Role::Free => {
                let corners = |(_, triangle): (u32, &Triangle)| surface.corners(triangle);
                let (mut normal, mut moment, mut area) = (DVec3::ZERO, DVec3::ZERO, 0.0);
                for [a, b, c] in surface.at(point).map(corners) {
                    let vector = area_vector([a, b, c]);
                    normal += vector;
                    moment += (a + b + c - 3.0 * position) * 0.5 * vector.length();
                    area += vector.length();
                }
                let normal = normal.try_normalize()?;
                Some(position + (moment / area).reject_from_normalized(normal))
            }
        }
    }
}
