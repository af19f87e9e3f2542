//! Local changes to a surface, which can be judged before they are made.

use bevy::math::DVec3;
use smallvec::SmallVec;

use super::surface::{Few, Role, Surface, Triangle, Wedge, area_vector};

/// The cosine of the most that a triangle may turn in one edit.
const LEAST_TURN_COSINE: f64 = 0.2;
/// The cosine of the most that a triangle may come to differ from the way that the source faces.
const LEAST_FACING_COSINE: f64 = 0.15;
/// The least height of a triangle, as a share of its longest side.
const LEAST_HEIGHT: f64 = 1e-3;

pub(super) struct Edit {
    /// The new content of every slot whose triangle changes or moves. It may be empty.
    pub triangles: SmallVec<[(u32, Triangle); 16]>,
    pub moved: Option<Move>,
}

pub(super) struct Move {
    pub point: u32,
    pub position: DVec3,
    /// The new content of the point's wedges.
    pub wedges: SmallVec<[(u32, Wedge); 2]>,
}

impl Edit {
    pub(super) fn corners(&self, surface: &Surface, triangle: &Triangle) -> [DVec3; 3] {
        let mut corners = surface.corners(triangle);
        if let Some(moved) = self.moved.as_ref().filter(|moved| triangle.has(moved.point)) {
            corners[triangle.place(moved.point)] = moved.position;
        }
        corners
    }

    pub(super) fn wedges<'a>(&'a self, surface: &'a Surface, triangle: &Triangle) -> [&'a Wedge; 3] {
        let changed = self.moved.as_ref().map_or(&[][..], |moved| &moved.wedges);
        let find = |wedge: u32| changed.iter().find(|(other, _)| *other == wedge).map(|(_, content)| content);
        triangle.wedges.map(|wedge| find(wedge).unwrap_or(&surface.wedges[wedge as usize]))
    }

    /// Whether no triangle turns over or becomes a sliver. One that is bad already may not get worse.
    pub(super) fn keeps_shapes(&self, surface: &Surface) -> bool {
        self.triangles.iter().filter(|(_, new)| !new.is_empty()).all(|(slot, new)| {
            let old = &surface.triangles[*slot as usize];
            let before = Shape::new(surface.corners(old), surface.wedges_of(old));
            let after = Shape::new(self.corners(surface, new), self.wedges(surface, new));
            let was_sound = before.height > 1e-6 && before.facing > 0.0;
            after.height >= before.height.min(LEAST_HEIGHT)
                && after.facing >= before.facing.min(LEAST_FACING_COSINE)
                && (!was_sound || after.normal.dot(before.normal) >= LEAST_TURN_COSINE)
        })
    }
}

struct Shape {
    normal: DVec3,
    height: f64,
    /// The cosine of the angle to the way that the source faces.
    facing: f64,
}

impl Shape {
    fn new([a, b, c]: [DVec3; 3], wedges: [&Wedge; 3]) -> Self {
        let (normal, area) = area_vector([a, b, c]).normalize_and_length();
        if area == 0.0 {
            return Self { normal: DVec3::ZERO, height: 0.0, facing: 0.0 };
        }
        let longest_squared = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
        let facing = (wedges[0].facing + wedges[1].facing + wedges[2].facing).normalize_or_zero();
        Self { normal, height: area / longest_squared, facing: normal.dot(facing.as_dvec3()) }
    }
}

impl Surface {
    /// Whether the roles of two neighbours let the first be merged into the second.
    pub(super) fn may_leave(&self, [from, to]: [u32; 2]) -> bool {
        self.role(from) == Role::Free || self.role(from) == Role::OnSeam && self.is_seam([from, to])
    }

    /// Merges the first point of an edge into the second, if that keeps the topology and the seams.
    pub(super) fn collapse(&self, edge @ [from, to]: [u32; 2]) -> Option<Edit> {
        let joins_seams =
            |(_, triangle): (u32, &Triangle)| edge.iter().all(|&end| self.is_seam([end, triangle.apex(edge)]));
        if !self.may_leave(edge) || self.along(edge).any(joins_seams) || !self.keeps_topology(edge) {
            return None;
        }
        let renamed: Few<[u32; 2]> =
            self.along(edge).map(|(_, triangle)| edge.map(|end| triangle.wedge_at(end))).collect();
        let mut triangles = SmallVec::new();
        for (slot, triangle) in self.at(from) {
            let [_, wedge] = *renamed.iter().find(|[old, _]| *old == triangle.wedge_at(from))?;
            triangles
                .push((slot, if triangle.has(to) { Triangle::EMPTY } else { triangle.replacing(from, to, wedge) }));
        }
        Some(Edit { triangles, moved: None })
    }

    /// Like [`collapse`](Self::collapse), for a point at which only normals are split. Its sharp
    /// edges come along to the second point, so the roles round that must be found anew.
    pub(super) fn dissolve(&self, edge @ [from, to]: [u32; 2]) -> Option<Edit> {
        let target = self.wedges[self.along(edge).next()?.1.wedge_at(to) as usize];
        let mut moved = Move { point: to, position: self.position(to), wedges: SmallVec::new() };
        let mut triangles = SmallVec::new();
        for (slot, triangle) in self.at(from) {
            let old = triangle.wedge_at(from);
            let heirs =
                self.along(edge).filter(|(_, other)| other.wedge_at(from) == old).map(|(_, other)| other.wedge_at(to));
            let normal = area_vector(self.corners(triangle)).as_vec3();
            let fit = |wedge: &u32| self.wedges[*wedge as usize].facing.dot(normal);
            let wedge = heirs.max_by(|a, b| fit(a).total_cmp(&fit(b))).unwrap_or_else(|| {
                let Wedge { normal, facing, .. } = self.wedges[old as usize];
                moved.wedges.push((old, Wedge { normal, facing, ..target }));
                old
            });
            triangles
                .push((slot, if triangle.has(to) { Triangle::EMPTY } else { triangle.replacing(from, to, wedge) }));
        }
        self.keeps_topology(edge).then_some(Edit { triangles, moved: Some(moved) })
    }

    /// The link condition of Dey, Edelsbrunner, Guha and Nekhayev.
    fn keeps_topology(&self, edge @ [from, to]: [u32; 2]) -> bool {
        let apexes: Few<u32> = self.along(edge).map(|(_, triangle)| triangle.apex(edge)).collect();
        let shared = self.neighbors(from).into_iter().filter(|&other| other != to && self.has_edge([to, other]));

        let is_tetrahedron =
            |c: u32, d: u32| edge.iter().all(|&end| self.along([c, d]).any(|(_, triangle)| triangle.has(end)));
        shared.count() == apexes.len()
            && match apexes[..] {
                [_] => true,
                [c, d] => !is_tetrahedron(c, d),
                _ => false,
            }
    }

    /// Replaces an edge by the other diagonal of its two triangles.
    pub(super) fn flip(&self, edge @ [a, b]: [u32; 2]) -> Option<Edit> {
        let [(first_slot, first), (second_slot, second)] = self.across(edge)?;
        let [c, d] = [first.apex(edge), second.apex(edge)];
        if c == d || self.has_edge([c, d]) {
            return None;
        }
        let first_after = first.replacing(a, d, second.wedge_at(d));
        let second_after = second.replacing(b, c, first.wedge_at(c));
        Some(Edit {
            triangles: [(first_slot, first_after), (second_slot, second_after)].into_iter().collect(),
            moved: None,
        })
    }

    /// Adds a move to an edit, and with it the triangles that the edit did not yet touch.
    pub(super) fn moving(&self, edit: Option<Edit>, moved: Move) -> Edit {
        let mut triangles = edit.map(|edit| edit.triangles).unwrap_or_default();
        let touched = triangles.len();
        for (slot, triangle) in self.at(moved.point) {
            if triangles[..touched].iter().all(|(other, _)| *other != slot) {
                triangles.push((slot, *triangle));
            }
        }
        Edit { triangles, moved: Some(moved) }
    }

    /// Adds a point at the middle of an edge, and returns it with the edit that cuts the triangles.
    /// Its wedges have their homes at the end `base`.
    pub(super) fn split(&mut self, edge @ [base, other]: [u32; 2]) -> (u32, Edit) {
        let halved: Few<(u32, Triangle)> = self.along(edge).map(|(slot, triangle)| (slot, *triangle)).collect();
        let role = match halved.len() {
            1 | 2 if self.is_seam(edge) => Role::OnSeam,
            1 | 2 => Role::Free,
            _ => Role::Fixed,
        };
        let point = self.positions.len() as u32;
        self.positions.push(self.position(base).midpoint(self.position(other)));
        self.roles.push(role);
        self.around.push(Few::new());
        let mut triangles = SmallVec::new();
        for (slot, triangle) in halved {
            if role != Role::Free || triangles.is_empty() {
                let [a, b] = edge.map(|end| &self.wedges[triangle.wedge_at(end) as usize]);
                self.wedges.push(Wedge::blend([a, b, b], DVec3::new(0.5, 0.5, 0.0), a.home));
            }
            let wedge = self.wedges.len() as u32 - 1;
            triangles.push((slot, triangle.replacing(base, point, wedge)));
            triangles.push((self.triangles.len() as u32, triangle.replacing(other, point, wedge)));
            self.triangles.push(Triangle::EMPTY);
        }
        (point, Edit { triangles, moved: None })
    }

    pub(super) fn apply(&mut self, edit: Edit) {
        for (slot, new) in edit.triangles {
            let old = std::mem::replace(&mut self.triangles[slot as usize], new);
            self.triangle_count = self.triangle_count + usize::from(old.is_empty()) - usize::from(new.is_empty());
            for point in old.points.into_iter().filter(|&point| !old.is_empty() && !new.has(point)) {
                self.around[point as usize].retain(|other| *other != slot);
            }
            for point in new.points.into_iter().filter(|&point| !new.is_empty() && !old.has(point)) {
                self.around[point as usize].push(slot);
            }
        }
        if let Some(moved) = edit.moved {
            self.positions[moved.point as usize] = moved.position;
            moved.wedges.into_iter().for_each(|(wedge, content)| self.wedges[wedge as usize] = content);
        }
    }
}
