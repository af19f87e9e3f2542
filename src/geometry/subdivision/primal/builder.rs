//! Lays a channel out as a [`Network`].

use std::marker::PhantomData;

use bevy::platform::collections::HashMap;

use super::{
    cage::{Cage, Channel, Hold},
    network::{Edge, EdgeSide, Face, FaceCorner, Network, Ring, SharpRing, Slot, Starts, Wedge},
    rules::Rules,
    sharpness::{EdgeEnd, PointRule, SMOOTH, decay},
};
use crate::geometry::{
    grid::Basis,
    subdivision::{
        Refinement,
        links::{Fan, Sector},
    },
    topology::NONE,
};

/// Below this level a lattice is refined sooner than the grid kernel is set up.
const LEAST_PATCH_LEVEL: usize = 3;

pub(super) fn build<R: Rules>(cage: &Cage, channel: &Channel, refinement: Refinement) -> Network {
    let corner_count = channel.values.len();
    let network = Network {
        levels: refinement.level as usize,
        limit: refinement.limit && !channel.linear,
        linear: channel.linear,
        ring_slots: Starts::from(0),
        ring_vertices: Starts::from(0),
        face_corners: Starts::from(0),
        corners: vec![FaceCorner::default(); corner_count],
        ..Network::default()
    };
    let mut builder = Builder::<R> {
        cage,
        channel,
        network,
        corner_slots: vec![CornerSlots::default(); corner_count],
        known_tangents: HashMap::new(),
        scheme: PhantomData,
    };
    builder.add_rings();
    builder.add_edges();
    builder.add_faces();
    builder.network
}

struct Builder<'a, R> {
    cage: &'a Cage<'a>,
    channel: &'a Channel<'a>,
    network: Network,
    corner_slots: Vec<CornerSlots>,
    known_tangents: HashMap<Surroundings, u32>,
    scheme: PhantomData<R>,
}

/// The slots of a face corner's point and of its two sides.
#[derive(Clone, Copy, Default)]
struct CornerSlots {
    centre: u32,
    leaving: u32,
    arriving: u32,
}

/// What a tangent plane is made from, with the number of faces.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Surroundings {
    Smooth(usize),
    Crease(usize),
}

impl<R: Rules> Builder<'_, R> {
    fn add_rings(&mut self) {
        let (cage, channel) = (self.cage, self.channel);
        let (mut sectors, mut edges) = (Vec::new(), Vec::new());
        for (fan, hold) in channel.fans.iter().zip(&channel.holds) {
            sectors.clear();
            sectors.extend_from_slice(fan.sectors);
            if fan.closed {
                // Starting at a cut keeps every wedge and vertex in one piece.
                let sharp = sectors.iter().position(|&sector| self.stays_sharp(sector));
                let start = sharp.or_else(|| sectors.iter().position(|&sector| self.splits_vertices(sector)));
                sectors.rotate_left(start.unwrap_or(0));
            }
            let fan = Fan { sectors: &sectors, ..fan };
            edges.clear();
            edges.extend(cage.edge_ends(&channel.links, fan));

            self.add_slots(fan, edges.len());
            let is_smooth =
                hold.sharpness == 0.0 && hold.borrowed.is_none() && edges.iter().all(|edge| edge.profile == SMOOTH);
            let sharp = (!is_smooth).then(|| self.add_sharp_rules(hold, &edges));
            let limit_rule = sharp.as_ref().and(self.network.point_rules.last().copied());
            self.add_wedges(fan, limit_rule);
            self.network.rings.push(Ring { weights: R::smooth_weights(edges.len()), sharp });
        }
    }

    /// Whether the edge by which a fan enters this sector is still sharp there at the last level.
    fn stays_sharp(&self, sector: Sector) -> bool {
        let links = &self.channel.links;
        let EdgeEnd { profile, end } = self.cage.edge_end(links, links.entry(sector), sector.corner);
        self.cage.profiles[profile as usize].sharpness(self.network.levels, end) > 0.0
    }

    /// Whether even a shared tangent plane leaves different vertices on either side of that edge.
    fn splits_vertices(&self, sector: Sector) -> bool {
        self.is_split(self.channel.links.entry(sector))
    }

    fn is_split(&self, side: u32) -> bool {
        self.channel.links.flipped[side as usize] || self.cage.on_seam(side)
    }

    fn add_slots(&mut self, fan: Fan, spoke_count: usize) {
        let (links, network) = (&self.channel.links, &mut self.network);
        let slot = |corner: u32| Slot {
            value: self.channel.values[corner as usize],
            face: self.cage.corner_faces[corner as usize],
        };
        let centre = network.slots.len() as u32;
        network.slots.push(slot(fan.first().corner));
        for (index, &sector) in fan.sectors.iter().enumerate() {
            network.slots.push(slot(links.entry_tip(sector)));
            let [entry, exit] = [index, (index + 1) % spoke_count].map(|spoke| centre + 1 + spoke as u32);
            let (leaving, arriving) = if sector.reversed { (exit, entry) } else { (entry, exit) };
            self.corner_slots[sector.corner as usize] = CornerSlots { centre, leaving, arriving };
            network.corners[sector.corner as usize].ring = network.rings.len() as u32;
        }
        if !fan.closed {
            network.slots.push(slot(links.exit_tip(fan.last())));
        }
        network.ring_slots.push(1 + spoke_count);
    }

    fn add_sharp_rules(&mut self, hold: &Hold, edges: &[EdgeEnd]) -> SharpRing {
        let (profiles, network) = (&self.cage.profiles, &mut self.network);
        let ring = SharpRing {
            first_rule: network.point_rules.len() as u32,
            first_share: network.spoke_shares.len() as u32,
            crease_tips: hold
                .borrowed
                .as_ref()
                .map(|edges| edges.crease_tips.map(|tip| self.channel.values[tip as usize])),
        };
        let deciding = hold.borrowed.as_ref().map_or(edges, |borrowed| &borrowed.edges);
        let rule = |point: [f32; 2], levels: [usize; 2]| {
            let sharpness =
                |edge: &EdgeEnd| levels.map(|level| profiles[edge.profile as usize].sharpness(level, edge.end));
            PointRule::new(point, deciding.iter().map(sharpness))
        };
        let mut sharpness = hold.sharpness;
        for level in 0..network.levels {
            network.point_rules.push(rule([sharpness, decay(sharpness)], [level, level + 1]));
            let share = |edge: &EdgeEnd| profiles[edge.profile as usize].blends[level].beside(edge.end);
            network.spoke_shares.extend(edges.iter().map(share));
            sharpness = decay(sharpness);
        }
        network.point_rules.push(rule([sharpness; 2], [network.levels; 2]));
        ring
    }

    fn add_wedges(&mut self, fan: Fan, limit_rule: Option<PointRule>) {
        let mut first_spoke = 0;
        while first_spoke < fan.sectors.len() {
            let rest = &fan.sectors[first_spoke..];
            let face_count = 1 + rest[1..].iter().take_while(|&&sector| !self.stays_sharp(sector)).count();
            let tangents = match limit_rule {
                Some(rule) if rule.crease > 0.0 && face_count > 1 => self.tangents(Surroundings::Crease(face_count)),
                Some(rule) if rule.smooth == 0.0 => NONE,
                _ => self.tangents(Surroundings::Smooth(face_count)),
            };
            let wedge =
                Wedge { first_spoke: first_spoke as u32, face_count: face_count as u32, tangents, reversed: false };
            self.add_vertices(&rest[..face_count], wedge);
            first_spoke += face_count;
        }
        let network = &mut self.network;
        network.ring_vertices.push(network.wedges.len() - network.ring_vertices.end());
    }

    fn add_vertices(&mut self, sectors: &[Sector], wedge: Wedge) {
        let mut has_vertex = false;
        for &sector in sectors {
            has_vertex &= !self.splits_vertices(sector);
            if self.cage.is_drawn(sector.corner) {
                if !has_vertex {
                    self.network.wedges.push(Wedge { reversed: sector.reversed, ..wedge });
                    has_vertex = true;
                }
                self.network.corners[sector.corner as usize].vertex = self.network.wedges.len() as u32 - 1;
            }
        }
    }

    fn tangents(&mut self, surroundings: Surroundings) -> u32 {
        *self.known_tangents.entry(surroundings).or_insert_with(|| {
            self.network.tangents.push(match surroundings {
                Surroundings::Smooth(faces) => R::smooth_tangents(faces),
                Surroundings::Crease(faces) => R::crease_tangents(faces),
            });
            self.network.tangents.len() as u32 - 1
        })
    }

    fn add_edges(&mut self) {
        let (cage, links) = (self.cage, &self.channel.links);
        let run_length = self.network.segments() - 1;
        self.network.edge_vertices = Starts::from(self.network.ring_vertices.end());
        for side in (0..links.across.len() as u32).filter(|&side| side < links.across[side as usize]) {
            let other = Some(links.across[side as usize]).filter(|&other| other != NONE);
            let profile = cage.edge_end(links, side, side).profile;
            let shares_run = cage.profiles[profile as usize].ends_smooth() && !self.is_split(side);
            let first = self.edge_side(side, cage.is_drawn(side));
            let second =
                other.map(|other| self.edge_side(other, cage.is_drawn(other) && !(shares_run && first.writes)));

            let first_run = self.network.edge_vertices.end();
            let run_count = usize::from(first.writes) + usize::from(second.is_some_and(|second| second.writes));
            self.place_side(side, first_run);
            if let Some(other) = other {
                self.place_side(other, first_run + run_count.saturating_sub(1) * run_length);
            }
            let [start, end] = cage.corners_of(links, side).map(|corner| self.corner_slots[corner as usize]);
            let own_spoke = if first.forward { start.leaving } else { start.arriving };
            self.network.edges.push(Edge { slots: [start.centre, own_spoke, end.centre], profile, first, second });
            self.network.edge_vertices.push(run_count * run_length);
        }
    }

    fn edge_side(&self, side: u32, writes: bool) -> EdgeSide {
        let before = self.corner_slots[side as usize].arriving;
        let after = self.corner_slots[self.channel.links.next[side as usize] as usize].leaving;
        let forward = self.cage.runs_forward(side);
        let slots = if forward { [before, after] } else { [after, before] };
        EdgeSide { slots, face: self.cage.corner_faces[side as usize], forward, writes }
    }

    /// Puts a side on the edge that is about to be added.
    fn place_side(&mut self, side: u32, run: usize) {
        let corner = &mut self.network.corners[side as usize];
        corner.edge = self.network.edges.len() as u32;
        corner.run = run as u32;
        corner.forward = self.cage.runs_forward(side);
    }

    fn add_faces(&mut self) {
        let segments = self.network.segments();
        if R::HAS_DIAGONALS && self.network.limit && self.network.levels >= LEAST_PATCH_LEVEL {
            let knots = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0];
            let inner = (1..segments).map(|step| step as f64 / segments as f64);
            self.network.patch_basis = Some(Basis::b_spline(3, &knots, inner));
        }
        let lattice_size = if R::TAPER == 0 { (segments - 1).pow(2) } else { (segments - 1) * (segments - 2) / 2 };
        let sector_size = (segments / 2) * (segments / 2 - 1);
        self.network.face_vertices = Starts::from(self.network.edge_vertices.end());
        for (corners, &is_hole) in self.cage.topology.faces.ranges().zip(&self.cage.holes) {
            let (face, size) = if is_hole || lattice_size == 0 {
                (Face::Empty, 0)
            } else if corners.len() != R::SIDES {
                (Face::Sectors(self.tangents(Surroundings::Smooth(corners.len()))), 1 + corners.len() * sector_size)
            } else if let Some(net) = self.regular_net(corners.start) {
                self.network.nets.push(net);
                (Face::Patch(self.network.nets.len() as u32 - 1), lattice_size)
            } else {
                (Face::Lattice, lattice_size)
            };
            self.network.faces.push(face);
            self.network.face_corners.push(corners.len());
            self.network.face_vertices.push(size);
        }
    }

    /// The control net of a quad among eight others, with nothing sharp at its corners.
    fn regular_net(&self, first_corner: usize) -> Option<[u32; 16]> {
        // For each corner: its own place in the net, then those of the quad that is opposite across it.
        const PLACES: [[usize; 4]; 4] = [[5, 4, 0, 1], [6, 2, 3, 7], [10, 11, 15, 14], [9, 13, 12, 8]];
        self.network.patch_basis.as_ref()?;
        let links = &self.channel.links;
        let mut net = [0; 16];
        for (corner, places) in (first_corner as u32..).zip(PLACES) {
            let ring = self.network.corners[corner as usize].ring as usize;
            let spokes = &self.network.slots[self.network.ring_slots.get(ring)][1..];
            let is_quad = |slot: &Slot| self.cage.topology.faces.range(slot.face as usize).len() == 4;
            if self.network.rings[ring].sharp.is_some() || spokes.len() != 4 || !spokes.iter().all(is_quad) {
                return None;
            }
            let opposite = links.following(links.following(Sector { corner, reversed: false })?)?;
            let diagonal = links.next[links.next[opposite.corner as usize] as usize];
            for (place, corner) in
                places.into_iter().zip([corner, links.entry_tip(opposite), diagonal, links.exit_tip(opposite)])
            {
                net[place] = self.channel.values[corner as usize];
            }
        }
        Some(net)
    }
}
