//! Lays a channel out as a [`Network`].

use std::marker::PhantomData;

use bevy::platform::collections::HashMap;

use super::{
    cage::{Cage, Channel},
    network::{Edge, EdgeKind, EdgeSide, Face, FaceCorner, Network, Slot, Starts},
    rules::Rules,
};
use crate::geometry::{
    grid::Basis,
    subdivision::{Refinement, links::Sector},
    topology::NONE,
};

/// Below this level, eight lattices side by side are refined sooner than the grid kernel samples them.
const LEAST_PATCH_LEVEL: usize = 5;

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

pub(super) struct Builder<'a, R> {
    pub cage: &'a Cage<'a>,
    pub channel: &'a Channel<'a>,
    pub network: Network,
    pub corner_slots: Vec<CornerSlots>,
    known_tangents: HashMap<Surroundings, u32>,
    scheme: PhantomData<R>,
}

/// The slots of a face corner's point and of its two sides.
#[derive(Clone, Copy, Default)]
pub(super) struct CornerSlots {
    pub centre: u32,
    pub leaving: u32,
    pub arriving: u32,
}

/// What a tangent plane is made from, with the number of faces.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Surroundings {
    Smooth(usize),
    Crease(usize),
}

impl<R: Rules> Builder<'_, R> {
    /// Whether the faces on either side have different vertices, even where they share a tangent plane.
    pub(super) fn is_split(&self, side: u32) -> bool {
        self.channel.links.flipped[side as usize] || self.cage.on_seam(side)
    }

    pub(super) fn tangents(&mut self, surroundings: Surroundings) -> u32 {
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
        let mut known_kinds: HashMap<EdgeKind, u32> = HashMap::new();
        for side in (0..links.across.len() as u32).filter(|&side| side < links.across[side as usize]) {
            let other = Some(links.across[side as usize]).filter(|&other| other != NONE);
            let profile = cage.edge_end(links, side, side).profile;
            let shares_run = cage.profiles[profile as usize].ends_smooth() && !self.is_split(side);
            let first_writes = cage.is_drawn(side);
            let second_writes = other.is_some_and(|other| cage.is_drawn(other) && !(shares_run && first_writes));
            let kind = EdgeKind { profile, side_count: 1 + other.iter().len(), writes: [first_writes, second_writes] };
            let run_count = kind.writers().count();
            let kind = *known_kinds.entry(kind).or_insert_with(|| {
                self.network.edge_kinds.push(kind);
                self.network.edge_kinds.len() as u32 - 1
            });

            let first_run = self.network.edge_vertices.end();
            self.place_side(side, first_run);
            if let Some(other) = other {
                self.place_side(other, first_run + run_count.saturating_sub(1) * run_length);
            }
            let [start, end] = cage.corners_of(links, side).map(|corner| self.corner_slots[corner as usize]);
            let sides = [side, other.unwrap_or(side)].map(|side| self.edge_side(side));
            let spoke = if sides[0].forward { start.leaving } else { start.arriving };
            self.network.edges.push(Edge { kind, ends: [start.centre, end.centre], spoke, sides });
            self.network.edge_vertices.push(run_count * run_length);
        }
    }

    fn edge_side(&self, side: u32) -> EdgeSide {
        let before = self.corner_slots[side as usize].arriving;
        let after = self.corner_slots[self.channel.links.next[side as usize] as usize].leaving;
        let forward = self.cage.runs_forward(side);
        let slots = if forward { [before, after] } else { [after, before] };
        EdgeSide { slots, face: self.cage.corner_faces[side as usize], forward }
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
            if !self.network.ring_kind(ring).rules.is_empty() || spokes.len() != 4 || !spokes.iter().all(is_quad) {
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
