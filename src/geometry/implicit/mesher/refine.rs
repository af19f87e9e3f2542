//! Splits the edges of a block's triangles: those that stray from the surface, then those that cross a crease.
//!
//! Whether and where an edge is split depends on its two ends alone, so the triangles on both sides of
//! it agree, also across blocks, and the mesh stays a manifold.

use bevy::{math::Vec3, platform::collections::HashMap};

use super::{
    Settings,
    block::Piece,
    edge::Edge,
    probe::{LEASH, Probe, SurfacePoint, may_be_creased},
};
use crate::geometry::{implicit::Field, scramble};

/// How often a triangle may be split to meet a tolerance.
const ROUNDS: usize = 8;

/// How far the middle of an edge may stray, in tolerances. On a quadric a triangle strays up to 4/3 as
/// far as its edges; the rest is for higher terms.
const EDGE_SHARE: f32 = 0.6;

/// The key of a vertex that no other block has.
const PRIVATE: u64 = 0;

type Triangle = [u32; 3];

/// The vertices that split an edge: the one for its first end's side, then the one for its second's.
/// They differ only on a crease.
type Split = [u32; 2];

#[derive(Clone, Copy)]
struct Origin {
    /// Where the vertex would be if it had not been moved to the surface.
    home: Vec3,
    /// The sides of the block that it belongs to, as in [`Edge::sides`].
    sides: u8,
}

struct Refiner<'a, F> {
    field: &'a F,
    settings: &'a Settings,
    vertices: Vec<SurfacePoint>,
    /// As in [`Piece::shared`], or [`PRIVATE`].
    keys: Vec<u64>,
    origins: Vec<Origin>,
    splits: HashMap<[u32; 2], Option<Split>>,
}

pub(super) fn refine(piece: Piece, edges: &[Edge], field: &impl Field, settings: &Settings) -> Piece {
    let origin = |(vertex, edge): (&SurfacePoint, &Edge)| Origin { home: vertex.position, sides: edge.sides() };
    let origins = piece.vertices.iter().zip(edges).map(origin).collect();
    let mut keys = vec![PRIVATE; piece.vertices.len()];
    piece.shared.into_iter().for_each(|(vertex, key)| keys[vertex] = key);
    let mut refiner = Refiner { field, settings, vertices: piece.vertices, keys, origins, splits: HashMap::new() };
    let mut triangles = piece.indices.as_chunks().0.to_vec();
    if let Some(tolerance) = settings.tolerance {
        triangles = refiner.meet_tolerance(triangles, tolerance);
    }
    if settings.creases {
        triangles = refiner.sharpen(triangles);
    }
    let shared = refiner.keys.into_iter().enumerate().filter(|&(_, key)| key != PRIVATE).collect();
    Piece { vertices: refiner.vertices, shared, indices: triangles.into_flattened() }
}

impl<'a, F: Field> Refiner<'a, F> {
    fn meet_tolerance(&mut self, mut open: Vec<Triangle>, tolerance: f32) -> Vec<Triangle> {
        let mut finished = Vec::with_capacity(open.len());
        for _ in 0..ROUNDS {
            for triangle in std::mem::take(&mut open) {
                let splits = sides(triangle).map(|edge| self.split(edge, |this, ends| this.bulge(ends, tolerance)));
                if splits == [None; 3] {
                    finished.push(triangle);
                } else {
                    self.divide(triangle, splits, &mut open);
                }
            }
        }
        finished.append(&mut open);
        finished
    }

    fn sharpen(&mut self, triangles: Vec<Triangle>) -> Vec<Triangle> {
        self.splits.clear();
        let mut sharpened = Vec::with_capacity(triangles.len());
        for triangle in triangles {
            let splits = sides(triangle).map(|edge| {
                let [first, second] = edge.map(|index| self.point(index).normal);
                may_be_creased(first, second).then(|| self.split(edge, Self::crease))?
            });
            if !self.fan_out_from_corner(triangle, splits, &mut sharpened) {
                self.divide(triangle, splits, &mut sharpened);
            }
        }
        sharpened
    }

    fn point(&self, index: u32) -> SurfacePoint {
        self.vertices[index as usize]
    }

    fn origin_between(&self, [first, second]: [u32; 2]) -> Origin {
        let (first, second) = (self.origins[first as usize], self.origins[second as usize]);
        Origin { home: first.home.midpoint(second.home), sides: first.sides & second.sides }
    }

    fn probe(&self, edge: [u32; 2]) -> Probe<'a, F> {
        let ends = edge.map(|index| self.point(index).position);
        Probe::new(self.field, self.settings, self.origin_between(edge).home, &ends, LEASH)
    }

    fn add(&mut self, point: SurfacePoint, origin: Origin, key: u64) -> u32 {
        self.vertices.push(point);
        self.keys.push(if origin.sides == 0 { PRIVATE } else { key });
        self.origins.push(origin);
        self.vertices.len() as u32 - 1
    }

    /// Decides an edge once, with its ends in an order on which every block agrees.
    fn split(&mut self, edge: [u32; 2], decide: impl FnOnce(&mut Self, [u32; 2]) -> Option<Split>) -> Option<Split> {
        let rank = |index: u32| (self.keys[index as usize], index);
        let is_reversed = rank(edge[0]) > rank(edge[1]);
        let ordered = |[first, second]: [u32; 2]| if is_reversed { [second, first] } else { [first, second] };
        let split = self.splits.get(&ordered(edge)).copied().unwrap_or_else(|| {
            let split = decide(self, ordered(edge));
            self.splits.insert(ordered(edge), split);
            split
        });
        split.map(ordered)
    }

    /// A key for a vertex that splits an edge, apart from those of the lattice.
    fn key(&self, edge: [u32; 2], salt: u64) -> u64 {
        let [first, second] = edge.map(|index| self.keys[index as usize]);
        scramble(scramble(first).wrapping_add(salt) ^ second) | 1 << 63
    }

    /// Splits an edge whose middle is too far from the surface.
    fn bulge(&mut self, edge: [u32; 2], tolerance: f32) -> Option<Split> {
        let ends = edge.map(|index| self.point(index));
        let middle = ends[0].position.midpoint(ends[1].position);
        let length = ends[0].position.distance(ends[1].position);
        let allowed = (EDGE_SHARE * tolerance).max(middle.abs().max_element() * 2.0 * f32::EPSILON);
        let probe = self.probe(edge);
        let point = probe.project(middle)?;
        let strays = point.position.distance(middle);
        // An edge that crosses the surface in an S is farthest from it elsewhere: a cubic whose slope
        // has this second difference strays by 1/(18·√3) of it, times the length.
        let s_bend = (ends[0].normal + ends[1].normal - 2.0 * point.normal).dot(ends[1].position - ends[0].position);
        let is_close = strays + s_bend.abs() / 32.0 <= allowed;
        // Across a thin wedge the halves never get shorter.
        let longest = if self.settings.creases { 0.75 * length } else { 1.25 * length };
        let useful_lengths = 4.0 * self.settings.grid.gap(middle)..longest;
        if is_close || !ends.iter().all(|end| useful_lengths.contains(&end.position.distance(point.position))) {
            return None;
        }
        // Halving an edge across a crease would only heap up slivers there; `sharpen` does better.
        let turns_at_once = ends[0].normal.dot(ends[1].normal) < 0.5
            && ends.iter().any(|end| !may_be_creased(end.normal, point.normal));
        if self.settings.creases && (turns_at_once || probe.crease(ends).is_some()) {
            return None;
        }
        Some([self.add(point, self.origin_between(edge), self.key(edge, 0)); 2])
    }

    fn crease(&mut self, edge: [u32; 2]) -> Option<Split> {
        let sides = self.probe(edge).crease(edge.map(|index| self.point(index)))?;
        let origin = self.origin_between(edge);
        Some([0, 1].map(|side| self.add(sides[side], origin, self.key(edge, side as u64 + 1))))
    }

    /// Where each edge of a triangle crosses a crease, runs the three creases to the corner at which they meet.
    fn fan_out_from_corner(
        &mut self,
        triangle: Triangle,
        splits: [Option<Split>; 3],
        output: &mut Vec<Triangle>,
    ) -> bool {
        let [Some(first), Some(second), Some(third)] = splits else { return false };
        let splits = [first, second, third];
        let faces = splits.map(|split| self.point(split[0]));
        let home = self.origin_between([first[0], triangle[2]]).home;
        let corners = triangle.map(|index| self.point(index).position);
        let Some(position) = Probe::new(self.field, self.settings, home, &corners, LEASH).corner(faces) else {
            return false;
        };
        for index in 0..3 {
            let tip =
                self.add(SurfacePoint { position, normal: faces[index].normal }, Origin { home, sides: 0 }, PRIVATE);
            output.push([triangle[index], splits[index][0], tip]);
            output.push([triangle[index], tip, splits[(index + 2) % 3][1]]);
        }
        true
    }

    /// Cuts a triangle at the splits of its edges.
    fn divide(&self, mut triangle: Triangle, mut splits: [Option<Split>; 3], output: &mut Vec<Triangle>) {
        // Turned so that the split edges come first.
        let turn = (0..3).find(|&index| splits[index].is_some() && splits[(index + 2) % 3].is_none()).unwrap_or(0);
        triangle.rotate_left(turn);
        splits.rotate_left(turn);
        let [a, b, c] = triangle;
        let distance = |from: u32, to: u32| self.point(from).position.distance_squared(self.point(to).position);
        match splits {
            [Some(ab), Some(bc), Some(ca)] => {
                output.extend([[a, ab[0], ca[1]], [b, bc[0], ab[1]], [c, ca[0], bc[1]], [ab[0], bc[0], ca[0]]]);
            }
            [Some(ab), Some(bc), None] if distance(a, bc[1]) < distance(ab[0], c) => {
                output.extend([[b, bc[0], ab[1]], [a, ab[0], bc[1]], [a, bc[1], c]]);
            }
            [Some(ab), Some(bc), None] => output.extend([[b, bc[0], ab[1]], [a, ab[0], c], [ab[0], bc[1], c]]),
            [Some(ab), ..] => output.extend([[a, ab[0], c], [ab[1], b, c]]),
            _ => output.push(triangle),
        }
    }
}

fn sides([a, b, c]: Triangle) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}
