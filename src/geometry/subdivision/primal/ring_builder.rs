//! Lays out the rings of a [`Network`](super::network::Network), and sorts them into kinds.

use bevy::platform::collections::HashMap;

use super::{
    builder::{Builder, CornerSlots, Surroundings},
    cage::Hold,
    network::{RingKind, Slot, Wedge},
    rules::Rules,
    sharpness::{EdgeEnd, PointRule, SMOOTH, decay},
};
use crate::geometry::{
    subdivision::links::{Fan, Sector},
    topology::NONE,
};

/// All that a [`RingKind`] follows from.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Pattern {
    sharpness_bits: u32,
    spokes: Vec<EdgeEnd>,
    sectors: Vec<SectorPattern>,
    borrowed_edges: Option<Vec<EdgeEnd>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SectorPattern {
    /// Whether the edge by which the fan enters is still sharp there at the last level.
    starts_wedge: bool,
    /// Whether even a shared tangent plane leaves different vertices on either side of that edge.
    starts_vertex: bool,
    is_drawn: bool,
    reversed: bool,
}

impl<R: Rules> Builder<'_, R> {
    pub(super) fn add_rings(&mut self) {
        let (mut sectors, mut pattern) = (Vec::new(), Pattern::default());
        let mut known: HashMap<Pattern, u32> = HashMap::new();
        // For each kind and sector, which of the ring's vertices it has.
        let mut sector_vertices: Vec<Vec<u32>> = Vec::new();
        for (fan, hold) in self.channel.fans.iter().zip(&self.channel.holds) {
            self.describe(fan, hold, &mut pattern);
            sectors.clear();
            sectors.extend_from_slice(fan.sectors);
            if fan.closed {
                sectors.rotate_left(pattern.turn_to_start());
            }
            let index = known.get(&pattern).copied().unwrap_or_else(|| {
                sector_vertices.push(self.add_kind(&pattern));
                *known.entry(pattern.clone()).or_insert(sector_vertices.len() as u32 - 1)
            });

            self.add_slots(Fan { sectors: &sectors, ..fan }, pattern.spokes.len(), hold);
            let network = &mut self.network;
            for (sector, vertex) in sectors.iter().zip(&sector_vertices[index as usize]) {
                let corner = &mut network.corners[sector.corner as usize];
                (corner.ring, corner.vertex) =
                    (network.rings.len() as u32, network.ring_vertices.end() as u32 + vertex);
            }
            network.rings.push(index);
            network.ring_vertices.push(network.ring_kinds[index as usize].wedges.len());
        }
    }

    fn describe(&self, fan: Fan, hold: &Hold, pattern: &mut Pattern) {
        let (cage, links) = (self.cage, &self.channel.links);
        pattern.sharpness_bits = hold.sharpness.to_bits();
        pattern.borrowed_edges = hold.borrowed.as_ref().map(|borrowed| borrowed.edges.clone());
        pattern.spokes.clear();
        pattern.spokes.extend(cage.edge_ends(links, fan));
        pattern.sectors.clear();
        for (&sector, spoke) in fan.sectors.iter().zip(&pattern.spokes) {
            pattern.sectors.push(SectorPattern {
                starts_wedge: cage.profiles[spoke.profile as usize].sharpness(self.network.levels, spoke.end) > 0.0,
                starts_vertex: self.is_split(links.entry(sector)),
                is_drawn: cage.is_drawn(sector.corner),
                reversed: sector.reversed,
            });
        }
    }

    fn add_slots(&mut self, fan: Fan, spoke_count: usize, hold: &Hold) {
        let (links, network) = (&self.channel.links, &mut self.network);
        let slot = |corner: u32| Slot {
            value: self.channel.values[corner as usize],
            face: self.cage.corner_faces[corner as usize],
        };
        let centre = network.slots.len() as u32;
        network.slots.push(slot(fan.first().corner));
        for (index, &sector) in fan.sectors.iter().enumerate() {
            network.slots.push(slot(links.entry_tip(sector)));
            let Sector { corner, reversed } = sector;
            let [entry, exit] = [index, (index + 1) % spoke_count].map(|spoke| centre + 1 + spoke as u32);
            let (leaving, arriving) = if reversed { (exit, entry) } else { (entry, exit) };
            self.corner_slots[corner as usize] = CornerSlots { centre, leaving, arriving };
        }
        if !fan.closed {
            network.slots.push(slot(links.exit_tip(fan.last())));
        }
        network.slots.extend(hold.borrowed.iter().flat_map(|borrowed| borrowed.crease_tips).map(slot));
        network.ring_slots.push(network.slots.len() - centre as usize);
    }

    /// Returns the vertex of each sector.
    fn add_kind(&mut self, pattern: &Pattern) -> Vec<u32> {
        let valence = pattern.spokes.len();
        let (rules, spoke_shares) = if pattern.is_smooth() { Default::default() } else { self.sharp_rules(pattern) };
        let (mut wedges, mut sector_vertices) = (Vec::new(), Vec::new());
        for sectors in pattern.sectors.chunk_by(|_, next| !next.starts_wedge) {
            let (first_spoke, face_count) = (sector_vertices.len() as u32, sectors.len());
            let tangents = match rules.last() {
                Some(rule) if rule.crease > 0.0 && face_count > 1 => self.tangents(Surroundings::Crease(face_count)),
                Some(rule) if rule.smooth == 0.0 => NONE,
                _ => self.tangents(Surroundings::Smooth(face_count)),
            };
            for sharing in sectors.chunk_by(|_, next| !next.starts_vertex) {
                sector_vertices.extend(sharing.iter().map(|_| wedges.len() as u32));
                if let Some(&SectorPattern { reversed, .. }) = sharing.iter().find(|sector| sector.is_drawn) {
                    wedges.push(Wedge { first_spoke, face_count: face_count as u32, tangents, reversed });
                }
            }
        }
        let (weights, has_crease_tips) = (R::smooth_weights(valence), pattern.borrowed_edges.is_some());
        self.network.ring_kinds.push(RingKind { valence, weights, rules, spoke_shares, has_crease_tips, wedges });
        sector_vertices
    }

    fn sharp_rules(&self, pattern: &Pattern) -> (Vec<PointRule>, Vec<f32>) {
        let (profiles, levels) = (&self.cage.profiles, self.network.levels);
        let deciding = pattern.borrowed_edges.as_ref().unwrap_or(&pattern.spokes);
        let rule = |point: [f32; 2], levels: [usize; 2]| {
            let sharpness =
                |edge: &EdgeEnd| levels.map(|level| profiles[edge.profile as usize].sharpness(level, edge.end));
            PointRule::new(point, deciding.iter().map(sharpness))
        };
        let (mut rules, mut shares) = (Vec::new(), Vec::new());
        let mut sharpness = f32::from_bits(pattern.sharpness_bits);
        for level in 0..levels {
            rules.push(rule([sharpness, decay(sharpness)], [level, level + 1]));
            let share = |edge: &EdgeEnd| profiles[edge.profile as usize].blends[level].beside(edge.end);
            shares.extend(pattern.spokes.iter().map(share));
            sharpness = decay(sharpness);
        }
        rules.push(rule([sharpness; 2], [levels; 2]));
        (rules, shares)
    }
}

impl Pattern {
    fn is_smooth(&self) -> bool {
        f32::from_bits(self.sharpness_bits) == 0.0
            && self.borrowed_edges.is_none()
            && self.spokes.iter().all(|edge| edge.profile == SMOOTH)
    }

    /// Turns a closed fan, and returns by how many sectors. Starting at a cut keeps every wedge and
    /// vertex in one piece; starting at a crease makes more rings alike.
    fn turn_to_start(&mut self) -> usize {
        let start = (self.sectors.iter().position(|sector| sector.starts_wedge))
            .or_else(|| self.sectors.iter().position(|sector| sector.starts_vertex))
            .or_else(|| self.spokes.iter().position(|edge| edge.profile != SMOOTH))
            .unwrap_or(0);
        self.spokes.rotate_left(start);
        self.sectors.rotate_left(start);
        start
    }
}
