//! Which faces continue each other, and the fans that they form around points.
//!
//! As in [`Faces`], a face corner also stands for the side that leaves it.

use std::ops::Range;

use crate::geometry::topology::{Edges, Faces, NONE, Sets};

#[derive(Clone, Default)]
pub(super) struct Links {
    pub next: Vec<u32>,
    pub previous: Vec<u32>,
    /// The side that each side is joined to, or [`NONE`].
    pub across: Vec<u32>,
    /// Whether the two sides run the same way, so that their faces wind against each other.
    pub flipped: Vec<bool>,
}

/// A face corner as part of a fan.
#[derive(Clone, Copy)]
pub(super) struct Sector {
    pub corner: u32,
    /// Whether the fan turns clockwise in this corner's face.
    pub reversed: bool,
}

/// Every face corner, sorted into fans.
pub(super) struct Fans {
    sectors: Vec<Sector>,
    fans: Vec<(Range<usize>, bool)>,
}

/// Corners at one point, each joined to the next.
#[derive(Clone, Copy)]
pub(super) struct Fan<'a> {
    pub sectors: &'a [Sector],
    pub closed: bool,
}

impl Links {
    /// Joins the sides of every edge that has exactly two faces. Also returns the edges.
    pub(super) fn new(point_count: usize, faces: &Faces, corner_faces: &[u32]) -> (Self, Edges) {
        let next = faces.next_corners();
        let edges = Edges::new(point_count, faces, &next);
        let mut links = Self::unjoined(next);
        for (&[low, high], sides) in edges.points.iter().zip(edges.corners.iter()) {
            if let &[a, b] = sides
                && low != high
                && corner_faces[a as usize] != corner_faces[b as usize]
            {
                links.join(a, b, faces.indices[a as usize] == faces.indices[b as usize]);
            }
        }
        (links, edges)
    }

    pub(super) fn unjoined(next: Vec<u32>) -> Self {
        let mut previous = vec![0; next.len()];
        for (corner, &following) in next.iter().enumerate() {
            previous[following as usize] = corner as u32;
        }
        Self { across: vec![NONE; next.len()], flipped: vec![false; next.len()], next, previous }
    }

    pub(super) fn join(&mut self, a: u32, b: u32, flipped: bool) {
        (self.across[a as usize], self.across[b as usize]) = (b, a);
        (self.flipped[a as usize], self.flipped[b as usize]) = (flipped, flipped);
    }

    /// Parts the sides for which `cuts` holds. It must agree on the two sides of an edge.
    pub(super) fn cut(&mut self, cuts: impl Fn(usize) -> bool) {
        for side in (0..self.across.len()).filter(|&side| cuts(side)) {
            (self.across[side], self.flipped[side]) = (NONE, false);
        }
    }

    /// Parts faces that wind against each other, as OpenSubdiv does, unless no winding could agree:
    /// a Möbius strip must turn over somewhere, and should not show where.
    pub(super) fn cut_avoidable_flips(&mut self, face_count: usize, corner_faces: &[u32]) {
        if !self.flipped.contains(&true) {
            return;
        }
        // The front of face `f` is `2f` and its back is `2f + 1`.
        let front = |side: usize| 2 * corner_faces[side];
        let mut sheets = Sets::new(2 * face_count);
        for side in (0..self.across.len()).filter(|&side| self.is_joined(side as u32)) {
            let beyond = front(self.across[side] as usize) + u32::from(self.flipped[side]);
            sheets.join(front(side), beyond);
            sheets.join(front(side) ^ 1, beyond ^ 1);
        }
        let (sheets, flipped) = (sheets.into_names(), self.flipped.clone());
        self.cut(|side| flipped[side] && sheets[front(side) as usize] != sheets[front(side) as usize + 1]);
    }

    pub(super) fn is_joined(&self, side: u32) -> bool {
        self.across[side as usize] != NONE
    }

    /// The side by which a fan enters this sector.
    pub(super) fn entry(&self, sector: Sector) -> u32 {
        if sector.reversed { self.previous[sector.corner as usize] } else { sector.corner }
    }

    /// The side by which a fan leaves this sector.
    pub(super) fn exit(&self, sector: Sector) -> u32 {
        self.entry(sector.turned())
    }

    /// The corner at the far end of [`entry`](Self::entry).
    pub(super) fn entry_tip(&self, sector: Sector) -> u32 {
        if sector.reversed { self.previous[sector.corner as usize] } else { self.next[sector.corner as usize] }
    }

    /// The corner at the far end of [`exit`](Self::exit).
    pub(super) fn exit_tip(&self, sector: Sector) -> u32 {
        self.entry_tip(sector.turned())
    }

    /// The next sector of the fan, if there is one.
    pub(super) fn following(&self, sector: Sector) -> Option<Sector> {
        let exit = self.exit(sector) as usize;
        let entry = Some(self.across[exit]).filter(|&entry| entry != NONE)?;
        let reversed = sector.reversed != self.flipped[exit];
        Some(Sector { corner: if reversed { self.next[entry as usize] } else { entry }, reversed })
    }

    pub(super) fn fans(&self) -> Fans {
        let mut fans = Fans { sectors: Vec::with_capacity(self.next.len()), fans: Vec::new() };
        let mut taken = vec![false; self.next.len()];
        for corner in 0..self.next.len() as u32 {
            if taken[corner as usize] {
                continue;
            }
            let seed = Sector { corner, reversed: false };
            let start = fans.sectors.len();
            let mut onward = Some(seed);
            while let Some(sector) = onward.filter(|sector| !taken[sector.corner as usize]) {
                taken[sector.corner as usize] = true;
                fans.sectors.push(sector);
                onward = self.following(sector);
            }
            let closed = onward.is_some();
            if !closed {
                let onward_count = fans.sectors.len() - start;
                let mut sector = seed.turned();
                while let Some(earlier) = self.following(sector) {
                    taken[earlier.corner as usize] = true;
                    fans.sectors.push(earlier.turned());
                    sector = earlier;
                }
                fans.sectors[start + onward_count..].reverse();
                fans.sectors[start..].rotate_left(onward_count);
            }
            fans.fans.push((start..fans.sectors.len(), closed));
        }
        fans
    }
}

impl Sector {
    fn turned(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }
}

impl Fans {
    pub(super) fn get(&self, fan: usize) -> Fan<'_> {
        let (sectors, closed) = self.fans[fan].clone();
        Fan { sectors: &self.sectors[sectors], closed }
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = Fan<'_>> {
        (0..self.fans.len()).map(|fan| self.get(fan))
    }
}

impl Fan<'_> {
    pub(super) fn first(&self) -> Sector {
        self.sectors[0]
    }

    pub(super) fn last(&self) -> Sector {
        self.sectors[self.sectors.len() - 1]
    }
}
