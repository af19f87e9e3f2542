//! Finds the pairs of triangles that once were quads.
//!
//! Exporters write the two halves of a quad one after the other, which tells them apart however
//! odd their shape. Optimisers shuffle them, and then only shape is left. Pairings are made both ways,
//! and the one that gives the most regular cage is taken.

use bevy::math::{DVec3, Vec3};

use super::{Edges, Faces, NONE, Sets};

/// What a pair is worth by shape alone, less its flaw. So pairs that are more flawed are not made.
const PAIR_WORTH: f32 = 1.6;
/// How many pairs may be undone in a row so that two left-over triangles find partners.
const LONGEST_SHIFT: usize = 10;

/// For each side of `triangles`, the side across it if the two make the diagonal of a quad, or [`NONE`].
///
/// `same_uv` and `same_normal` compare two corners at one point.
pub(super) fn pair_triangles(
    points: &[Vec3],
    triangles: &Faces,
    same_uv: impl Fn(u32, u32) -> bool,
    same_normal: impl Fn(u32, u32) -> bool,
) -> Vec<u32> {
    let next = triangles.next_corners();
    let edges = Edges::new(points.len(), triangles, &next);
    let mut twins = edges.twins(triangles);
    let mut flaws = vec![f32::INFINITY; twins.len()];
    for side in 0..twins.len() {
        let twin = twins[side];
        if twin == NONE || (twin as usize) < side {
            continue;
        }
        let (side_end, twin_end) = (next[side], next[twin as usize]);
        let quad = [side_end, next[side_end as usize], side as u32, next[twin_end as usize]];
        let quad = quad.map(|corner| triangles.indices[corner as usize]);
        if quad[1] != quad[3] && same_uv(side as u32, twin_end) && same_uv(side_end, twin) {
            let is_hard = !same_normal(side as u32, twin_end) || !same_normal(side_end, twin);
            flaws[side] = flaw(quad.map(|point| points[point as usize].as_dvec3())) + f32::from(is_hard);
            flaws[twin as usize] = flaws[side];
        } else {
            (twins[side], twins[twin as usize]) = (NONE, NONE);
        }
    }
    let candidates = Candidates { twins, flaws };
    let by_order = candidates.pair_by_order();
    let by_shape = [vec![NONE; triangles.len()], candidates.pair_as_chessboard(triangles, points.len())]
        .map(|start| candidates.pair_by_shape(start));
    let cost = |pairing: &Pairing| candidates.cost(pairing, &edges, points.len());
    let by_shape = by_shape.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or_default();
    // Order is evidence in itself, so shape must do clearly better.
    let best = if cost(&by_shape) < 0.85 * cost(&by_order) { by_shape } else { by_order };
    (0..next.len()).map(|side| if best[side / 3] == side as u32 { candidates.twins[side] } else { NONE }).collect()
}

/// How unlike a flat rectangle a quad is: 0 for one, and about 1 for two equilateral triangles.
fn flaw(quad: [DVec3; 4]) -> f32 {
    let sides = [0, 1, 2, 3].map(|side| (quad[(side + 1) % 4] - quad[side]).normalize_or_zero());
    let skew: f64 = (0..4).map(|corner| sides[corner].dot(sides[(corner + 1) % 4]).abs()).sum();
    let [first, second] = [0, 2].map(|side| sides[side].cross(sides[side + 1]).normalize_or_zero());
    (0.5 * skew + (1.0 - first.dot(second))) as f32
}

/// The side by which each triangle is paired, or [`NONE`].
type Pairing = Vec<u32>;

struct Candidates {
    twins: Vec<u32>,
    flaws: Vec<f32>,
}

impl Candidates {
    fn across(&self, side: usize) -> usize {
        self.twins[side] as usize / 3
    }

    fn sides(&self, triangle: usize) -> impl Iterator<Item = usize> {
        (3 * triangle..3 * triangle + 3).filter(|&side| self.twins[side] != NONE)
    }

    fn pair(&self, pairing: &mut Pairing, side: usize) {
        pairing[side / 3] = side as u32;
        pairing[self.across(side)] = self.twins[side];
    }

    /// The best choice of pairs among triangles that follow each other, by dynamic programming.
    fn pair_by_order(&self) -> Pairing {
        let count = self.twins.len() / 3;
        let links: Vec<Option<usize>> =
            (0..count).map(|triangle| self.sides(triangle).find(|&side| self.across(side) + 1 == triangle)).collect();
        // An exporter puts the diagonal at the same places in the two triangles of most quads.
        let pattern = |side: usize| side % 3 * 3 + self.twins[side] as usize % 3;
        let mut frequencies = [0.0; 9];
        links.iter().flatten().for_each(|&side| frequencies[pattern(side)] += 2.0 / count as f64);
        let worth = |side: usize| f64::from(PAIR_WORTH - self.flaws[side]) + 3.0 * frequencies[pattern(side)].min(1.0);

        let mut best = vec![0.0; count + 1];
        for (triangle, link) in links.iter().enumerate() {
            best[triangle + 1] =
                link.map_or(0.0, |side| best[triangle - 1] + worth(side).max(0.01)).max(best[triangle]);
        }
        let mut pairing = vec![NONE; count];
        let mut left = count;
        while left > 0 {
            let link = links[left - 1].filter(|_| best[left] > best[left - 1]);
            link.inspect(|&side| self.pair(&mut pairing, side));
            left -= 1 + usize::from(link.is_some());
        }
        pairing
    }

    /// The sides that could be diagonals, the best first.
    fn ranked_sides(&self) -> Vec<usize> {
        let mut sides: Vec<usize> = (0..self.twins.len())
            .filter(|&side| self.twins[side] != NONE && side < self.twins[side] as usize)
            .collect();
        sides.sort_by(|&a, &b| self.flaws[a].total_cmp(&self.flaws[b]));
        sides
    }

    /// Takes the best shapes first, but only while the points can be coloured black and white so that
    /// they alternate round every quad. On most cages of quads they can, and that leaves a badly
    /// shaped quad among good ones no choice.
    fn pair_as_chessboard(&self, triangles: &Faces, point_count: usize) -> Pairing {
        let mut pairing = vec![NONE; triangles.len()];
        // 2p stands for "point p is black" and 2p + 1 for "white". A set holds what is true together.
        let mut facts = Sets::new(2 * point_count);
        let point = |side: usize, steps: usize| 2 * triangles.indices[side - side % 3 + (side + steps) % 3];
        for side in self.ranked_sides() {
            let black = [point(side, 0), point(side, 1), point(side, 2) + 1, point(self.twins[side] as usize, 2) + 1];
            let [needed, excluded] = [0, 1].map(|negated| black.map(|fact| facts.find(fact ^ negated)));
            let is_free = pairing[side / 3] == NONE && pairing[self.across(side)] == NONE;
            if is_free && needed.iter().all(|fact| !excluded.contains(fact)) {
                self.pair(&mut pairing, side);
                for fact in black {
                    facts.join(black[0], fact);
                    facts.join(black[0] ^ 1, fact ^ 1);
                }
            }
        }
        pairing
    }

    /// Adds the best shapes first, then shifts rows of pairs along to take in what is left over.
    fn pair_by_shape(&self, mut pairing: Pairing) -> Pairing {
        for side in self.ranked_sides().into_iter().take_while(|&side| self.flaws[side] < PAIR_WORTH) {
            if pairing[side / 3] == NONE && pairing[self.across(side)] == NONE {
                self.pair(&mut pairing, side);
            }
        }
        // Short shifts first, since they are the likelier.
        for length in [1, 2, 4, LONGEST_SHIFT] {
            for triangle in 0..pairing.len() {
                if pairing[triangle] == NONE {
                    let mut search = Shift {
                        candidates: self,
                        pairing: &pairing,
                        length,
                        path: Vec::new(),
                        best: (0.0, Vec::new()),
                    };
                    search.extend(triangle, PAIR_WORTH);
                    search.best.1.into_iter().for_each(|side| self.pair(&mut pairing, side));
                }
            }
        }
        pairing
    }

    /// Counts flaws, left-over triangles, and edges more or fewer than four at inner points.
    fn cost(&self, pairing: &Pairing, edges: &Edges, point_count: usize) -> f64 {
        let mut valences = vec![Some(0_u32); point_count];
        for (ends, sides) in edges.points.iter().zip(edges.corners.iter()) {
            let stays = pairing[sides[0] as usize / 3] != sides[0];
            for &end in ends {
                let valence = &mut valences[end as usize];
                *valence = valence.filter(|_| sides.len() == 2).map(|valence| valence + u32::from(stays));
            }
        }
        let irregularity =
            valences.iter().flatten().filter(|&&valence| valence > 0).map(|valence| valence.abs_diff(4) as f32);
        let flaws = pairing.iter().map(|&side| if side == NONE { PAIR_WORTH } else { 0.5 * self.flaws[side as usize] });
        irregularity.chain(flaws).map(f64::from).sum()
    }
}

/// A search for the best augmenting path from one left-over triangle to another.
struct Shift<'a> {
    candidates: &'a Candidates,
    pairing: &'a Pairing,
    length: usize,
    /// The sides that would become diagonals.
    path: Vec<usize>,
    best: (f32, Vec<usize>),
}

impl Shift<'_> {
    fn extend(&mut self, triangle: usize, gain: f32) {
        let candidates = self.candidates;
        for side in candidates.sides(triangle) {
            let partner = candidates.across(side);
            let gain = gain - candidates.flaws[side];
            let is_taken = self.path.iter().any(|&taken| taken / 3 == partner || candidates.across(taken) == partner);
            if is_taken || gain < -PAIR_WORTH {
                continue;
            }
            self.path.push(side);
            match self.pairing[partner] {
                NONE if gain > self.best.0 => self.best = (gain, self.path.clone()),
                NONE => {}
                undone if self.path.len() <= self.length => {
                    self.extend(candidates.across(undone as usize), gain + candidates.flaws[undone as usize]);
                }
                _ => {}
            }
            self.path.pop();
        }
    }
}
