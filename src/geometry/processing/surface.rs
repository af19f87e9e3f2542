use bevy::math::{DVec3, Vec2, Vec3, Vec4};
use smallvec::SmallVec;

use crate::geometry::topology::NONE;

pub(super) type Few<T> = SmallVec<[T; 8]>;

/// A welded triangle mesh that can be edited locally. Nothing is renumbered: removed triangles
/// leave empty slots, and removed points have no triangles.
#[derive(Clone, Default)]
pub(super) struct Surface {
    pub positions: Vec<DVec3>,
    pub roles: Vec<Role>,
    /// The triangles at each point, in no set order.
    pub around: Vec<Few<u32>>,
    pub wedges: Vec<Wedge>,
    pub triangles: Vec<Triangle>,
    pub triangle_count: usize,
    pub has_colors: bool,
}

/// How a point may move. A *seam* is any edge that must be kept: a boundary, a non-manifold edge,
/// or one across which the wedges differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Free,
    /// Only along the one seam that passes through it.
    OnSeam,
    Fixed,
}

/// What the triangles between two seams share at a point.
#[derive(Clone, Copy, Default)]
pub(super) struct Wedge {
    /// Zero where the surface is shaded flat.
    pub normal: Vec3,
    pub uv: Vec2,
    pub color: Vec4,
    /// Which way the source faces here, whatever its normals say.
    pub facing: Vec3,
    /// The triangle of the source that the wedge lies on.
    pub home: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Triangle {
    pub points: [u32; 3],
    pub wedges: [u32; 3],
}

impl Triangle {
    pub(super) const EMPTY: Self = Self { points: [NONE; 3], wedges: [NONE; 3] };

    pub(super) fn is_empty(&self) -> bool {
        self.points[0] == NONE
    }

    pub(super) fn has(&self, point: u32) -> bool {
        self.points[0] == point || self.points[1] == point || self.points[2] == point
    }

    /// The place of one of its points.
    pub(super) fn place(&self, point: u32) -> usize {
        usize::from(self.points[1] == point) + 2 * usize::from(self.points[2] == point)
    }

    pub(super) fn wedge_at(&self, point: u32) -> u32 {
        self.wedges[self.place(point)]
    }

    /// The point that is not on one of its edges.
    pub(super) fn apex(&self, [a, b]: [u32; 2]) -> u32 {
        self.points[3 - self.place(a) - self.place(b)]
    }

    fn runs_along(&self, [from, to]: [u32; 2]) -> bool {
        (self.place(from) + 1) % 3 == self.place(to)
    }

    /// With one of its corners replaced.
    pub(super) fn replacing(mut self, old: u32, point: u32, wedge: u32) -> Self {
        let place = self.place(old);
        (self.points[place], self.wedges[place]) = (point, wedge);
        self
    }
}

impl Wedge {
    pub(super) fn blend([a, b, c]: [&Self; 3], weights: DVec3, home: u32) -> Self {
        let Vec3 { x, y, z } = weights.as_vec3();
        let direction = |a: Vec3, b: Vec3, c: Vec3| (a * x + b * y + c * z).normalize_or(a);
        Self {
            normal: direction(a.normal, b.normal, c.normal),
            uv: a.uv * x + b.uv * y + c.uv * z,
            color: a.color * x + b.color * y + c.color * z,
            facing: direction(a.facing, b.facing, c.facing),
            home,
        }
    }
}

/// Twice the area of a triangle, along its normal.
pub(super) fn area_vector([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

impl Surface {
    pub(super) fn position(&self, point: u32) -> DVec3 {
        self.positions[point as usize]
    }

    pub(super) fn role(&self, point: u32) -> Role {
        self.roles[point as usize]
    }

    pub(super) fn corners(&self, triangle: &Triangle) -> [DVec3; 3] {
        let [a, b, c] = triangle.points;
        [self.position(a), self.position(b), self.position(c)]
    }

    pub(super) fn wedges_of(&self, triangle: &Triangle) -> [&Wedge; 3] {
        triangle.wedges.map(|wedge| &self.wedges[wedge as usize])
    }

    pub(super) fn length(&self, [a, b]: [u32; 2]) -> f64 {
        self.position(a).distance(self.position(b))
    }

    pub(super) fn points(&self) -> std::ops::Range<u32> {
        0..self.positions.len() as u32
    }

    pub(super) fn live_triangles(&self) -> impl Iterator<Item = &Triangle> {
        self.triangles.iter().filter(|triangle| !triangle.is_empty())
    }

    pub(super) fn area(&self) -> f64 {
        self.live_triangles().map(|triangle| 0.5 * area_vector(self.corners(triangle)).length()).sum()
    }

    /// The triangles at a point, each with its slot.
    pub(super) fn at(&self, point: u32) -> impl Iterator<Item = (u32, &Triangle)> + Clone {
        self.around[point as usize].iter().map(|&slot| (slot, &self.triangles[slot as usize]))
    }

    /// The triangles along an edge, each with its slot.
    pub(super) fn along(&self, [a, b]: [u32; 2]) -> impl Iterator<Item = (u32, &Triangle)> + Clone {
        let (pivot, other) =
            if self.around[a as usize].len() <= self.around[b as usize].len() { (a, b) } else { (b, a) };
        self.at(pivot).filter(move |(_, triangle)| triangle.has(other))
    }

    pub(super) fn has_edge(&self, edge: [u32; 2]) -> bool {
        self.along(edge).next().is_some()
    }

    /// The two triangles along an edge, unless it is a seam.
    pub(super) fn across(&self, edge: [u32; 2]) -> Option<[(u32, &Triangle); 2]> {
        let mut along = self.along(edge);
        let (first, second) = (along.next()?, along.next()?);
        let is_smooth = along.next().is_none()
            && first.1.runs_along(edge) != second.1.runs_along(edge)
            && edge.iter().all(|&end| first.1.wedge_at(end) == second.1.wedge_at(end));
        is_smooth.then_some([first, second])
    }

    pub(super) fn is_seam(&self, edge: [u32; 2]) -> bool {
        edge.iter().all(|&end| self.role(end) != Role::Free) && self.across(edge).is_none()
    }

    /// Sorted.
    pub(super) fn neighbors(&self, point: u32) -> SmallVec<[u32; 16]> {
        let mut neighbors = SmallVec::<[u32; 16]>::new();
        for (_, triangle) in self.at(point) {
            let place = triangle.place(point);
            neighbors.push(triangle.points[(place + 1) % 3]);
            neighbors.push(triangle.points[(place + 2) % 3]);
        }
        neighbors.sort_unstable();
        neighbors.dedup();
        neighbors
    }

    pub(super) fn seam_neighbors(&self, point: u32) -> impl Iterator<Item = u32> {
        self.neighbors(point).into_iter().filter(move |&neighbor| self.is_seam([point, neighbor]))
    }

    pub(super) fn wedges_at(&self, point: u32) -> Few<u32> {
        let mut wedges: Few<u32> = self.at(point).map(|(_, triangle)| triangle.wedge_at(point)).collect();
        wedges.sort_unstable();
        wedges.dedup();
        wedges
    }

    /// Every edge once.
    pub(super) fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        self.points().flat_map(|a| self.neighbors(a).into_iter().filter(move |&b| a < b).map(move |b| [a, b]))
    }
}
