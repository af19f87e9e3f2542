//! OpenSubdiv's rules for face-varying values: UVs are a second surface, cut open along the seams.

use super::{
    cage::{BorrowedEdges, Cage, Channel, Hold},
    sharpness::{EdgeEnd, SHARP, SMOOTH},
};
use crate::geometry::{
    subdivision::links::{Fan, Links},
    topology::{Lists, UvRule},
};

impl<'a> Cage<'a> {
    /// The channel of the UVs, made from that of the positions.
    pub(super) fn uv_channel(&self, positions: Channel<'a>) -> Channel<'a> {
        let values = &self.topology.uv_indices;
        if positions.linear || self.topology.uv_rule == UvRule::Linear {
            return Channel::linear(values, self.topology);
        }
        let mut position_holds: Vec<Option<Hold>> = values.iter().map(|_| None).collect();
        for (fan, hold) in positions.fans.iter().zip(positions.holds) {
            position_holds[fan.first().corner as usize] = Some(hold);
        }

        let mut links = positions.links;
        links.cut(|side| self.on_seam(side as u32));
        let fans = links.fans();
        let fan_points: Vec<u32> = fans.iter().map(|fan| self.point_of(fan) as u32).collect();
        let mut holds: Vec<Hold> = fans.iter().map(|_| Hold::PINNED).collect();
        let mut islands = Vec::new();
        for (point, members) in self.points.iter().zip(Lists::group(self.points.len(), &fan_points).iter()) {
            islands.clear();
            islands.extend(members.iter().map(|&fan| fans.get(fan as usize)));
            let around = Islands { cage: self, links: &links, fans: &islands };
            if around.follow_positions() {
                // No seam cuts these fans, so they start at the same corners as before.
                for (&index, fan) in members.iter().zip(&islands) {
                    holds[index as usize] = position_holds[fan.first().corner as usize].take().unwrap_or(Hold::PINNED);
                }
            } else if !point.non_manifold && !around.are_all_pinned() {
                let mut uses: Vec<u32> = islands.iter().map(|&fan| around.value(fan)).collect();
                uses.sort_unstable();
                for (place, &index) in members.iter().enumerate() {
                    holds[index as usize] = around.hold(place, &uses);
                }
            }
        }
        Channel { values, links, fans, holds, linear: false }
    }
}

/// The fans of UVs around one point.
struct Islands<'a> {
    cage: &'a Cage<'a>,
    links: &'a Links,
    fans: &'a [Fan<'a>],
}

impl Islands<'_> {
    fn rule(&self) -> UvRule {
        self.cage.topology.uv_rule
    }

    fn value(&self, fan: Fan) -> u32 {
        self.cage.topology.uv_indices[fan.first().corner as usize]
    }

    fn is_pinned_corner(&self, fan: Fan) -> bool {
        fan.sectors.len() == 1 && self.rule() != UvRule::Smooth
    }

    fn inner_edges(&self, fan: Fan) -> impl Iterator<Item = EdgeEnd> {
        self.cage.edge_ends(self.links, fan).take(fan.sectors.len()).skip(1)
    }

    fn has_sharp_edge(&self, fan: Fan) -> bool {
        self.inner_edges(fan).any(|edge| edge.profile == SHARP)
    }

    fn has_crease(&self, fan: Fan) -> bool {
        self.inner_edges(fan).any(|edge| edge.profile != SMOOTH)
    }

    /// Whether islands hold each other back.
    fn are_dependent(&self) -> bool {
        matches!(self.rule(), UvRule::KeepJunctions | UvRule::KeepConcaveCorners)
    }

    fn follow_positions(&self) -> bool {
        let Some(&first) = self.fans.first() else { return true };
        let point = &self.cage.points[self.cage.point_of(first)];
        let held_boundary = self.rule() == UvRule::KeepBoundaries || self.is_pinned_corner(first);
        let one_value = self.fans.iter().all(|&fan| self.value(fan) == self.value(first));
        one_value && !point.on_seam && !(point.on_boundary && held_boundary)
    }

    fn are_all_pinned(&self) -> bool {
        let keeps_concave = self.rule() == UvRule::KeepConcaveCorners;
        match *self.fans {
            _ if self.rule() == UvRule::KeepBoundaries => true,
            [only] => keeps_concave && !self.cage.points[self.cage.point_of(only)].on_boundary,
            [a, b] if self.are_dependent() => {
                [a, b].into_iter().any(|fan| self.has_sharp_edge(fan) || (keeps_concave && fan.sectors.len() == 1))
            }
            _ => self.are_dependent(),
        }
    }

    /// `uses` is the value of every fan, sorted.
    fn hold(&self, place: usize, uses: &[u32]) -> Hold {
        let fan = self.fans[place];
        let first_use = uses.partition_point(|&value| value < self.value(fan));
        if self.is_pinned_corner(fan) || uses.get(first_use + 1) == Some(&self.value(fan)) {
            return Hold::PINNED;
        }
        let sharpness = self.cage.points[self.cage.point_of(fan)].sharpness;
        let depends = self.are_dependent() && self.fans.len() == 2 && sharpness == 0.0 && !self.has_crease(fan);
        let borrowed = depends.then(|| BorrowedEdges {
            edges: self.cage.edge_ends(self.links, self.fans[1 - place]).collect(),
            crease_tips: [self.links.entry_tip(fan.first()), self.links.exit_tip(fan.last())],
        });
        Hold { sharpness, borrowed: borrowed.map(Box::new) }
    }
}
