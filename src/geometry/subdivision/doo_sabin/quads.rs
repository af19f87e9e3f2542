//! The cage, split into quads again and again.

use bevy::math::Vec2;

use crate::geometry::{
    subdivision::links::{Fan, Links},
    topology::{BoundaryRule, Faces, NONE, Topology},
};

/// Corner `c` becomes the quad with the corners `4c` to `4c + 3`: at `c` itself, at the middle of the
/// side that leaves it, at the centre, and at the middle of the side that arrives.
pub(super) struct Quads {
    pub links: Links,
    /// For each corner, or empty.
    pub uvs: Vec<Vec2>,
    /// The cage without its holes.
    pub cage: Faces,
    /// Whether rims stay attached to each point of the cage.
    pinned: Vec<bool>,
    level: u32,
}

impl Quads {
    /// The cage itself, cut open along creases.
    pub(super) fn new(point_count: usize, topology: &Topology) -> Self {
        let (mut cage, mut uvs) = (Faces::default(), Vec::new());
        for (corners, _) in topology.faces.ranges().zip(topology.hole_flags()).filter(|(_, is_hole)| !is_hole) {
            cage.push(topology.faces.indices[corners.clone()].iter().copied());
            uvs.extend(topology.uv_indices.get(corners).into_iter().flatten().map(|&uv| topology.uvs[uv as usize]));
        }
        let (mut links, edges) = Links::new(point_count, &cage, &cage.corner_faces());
        let sharpness = edges.sharpness(&topology.creases);
        links.cut(|side| sharpness[edges.of_corner[side] as usize] >= 1.0);

        let (mut rim_counts, mut corner_counts) = (vec![0; point_count], vec![0; point_count]);
        for (points, _) in edges.points.iter().zip(edges.corners.iter()).filter(|(_, sides)| !links.is_joined(sides[0]))
        {
            points.iter().for_each(|&point| rim_counts[point as usize] += 1);
        }
        cage.indices.iter().for_each(|&point| corner_counts[point as usize] += 1);
        let mut pinned = vec![false; point_count];
        for corner in &topology.corners {
            pinned[corner.point as usize] = corner.sharpness >= 1.0;
        }
        let keeps_corners = topology.boundary_rule == BoundaryRule::KeepCorners;
        for (point, pinned) in pinned.iter_mut().enumerate() {
            *pinned |= rim_counts[point] != 2 || (keeps_corners && corner_counts[point] == 1);
        }
        Self { links, uvs, cage, pinned, level: 0 }
    }

    pub(super) fn split(&mut self) {
        let old = &self.links;
        let corner_count = old.next.len() as u32;
        let mut links = Links::unjoined((0..4 * corner_count).map(|corner| corner & !3 | (corner + 1) & 3).collect());
        let halves = |side: u32| [4 * side, 4 * old.next[side as usize] + 3];
        for side in 0..corner_count {
            links.join(4 * side + 1, 4 * old.next[side as usize] + 2, false);
            if old.is_joined(side) {
                let flipped = old.flipped[side as usize];
                links.join(halves(side)[0], halves(old.across[side as usize])[usize::from(!flipped)], flipped);
                links.join(halves(side)[1], halves(old.across[side as usize])[usize::from(flipped)], flipped);
            }
        }
        self.uvs = self.split_uvs();
        self.links = links;
        self.level += 1;
    }

    fn split_uvs(&self) -> Vec<Vec2> {
        let mut uvs = Vec::with_capacity(4 * self.uvs.len());
        let mut start = 0;
        while start < self.uvs.len() {
            let corners = start..self.links.previous[start] as usize + 1;
            let centre = self.uvs[corners.clone()].iter().sum::<Vec2>() / corners.len() as f32;
            for corner in corners.clone() {
                let arriving = self.links.previous[corner];
                uvs.extend([self.uvs[corner], self.side_uv(corner as u32), centre, self.side_uv(arriving)]);
            }
            start = corners.end;
        }
        uvs
    }

    /// The UV at the middle of a side.
    pub(super) fn side_uv(&self, side: u32) -> Vec2 {
        (self.corner_uv(side) + self.corner_uv(self.links.next[side as usize])) * 0.5
    }

    pub(super) fn corner_uv(&self, corner: u32) -> Vec2 {
        self.uvs.get(corner as usize).copied().unwrap_or_default()
    }

    /// The point of the cage that holds an open fan, or [`NONE`].
    pub(super) fn pin(&self, fan: Fan) -> u32 {
        let corner = fan.first().corner;
        let point = self.cage.indices[corner as usize >> (2 * self.level)];
        if corner.trailing_zeros() >= 2 * self.level && self.pinned[point as usize] { point } else { NONE }
    }
}
