//! The rings along one contour, and how they follow an edit.

use std::ops::Range;

use super::spacing::{Demand, Spacing, Station};
use crate::geometry::{
    BuildContext, ShapeError, in_order,
    sweep::{
        map_spans,
        outline::SMOOTH_COSINE,
        rail::{Frame, Rail, RailChange, carry, signed_angle},
    },
};

/// The cosine of the sharpest corner that is mitred: the point is then four times the profile's reach.
const MITRE_COSINE: f64 = -0.875;
/// Radians of twist across a corner that a mitre can hide.
const MITRE_TWIST: f64 = 0.8;
/// How many pieces away, in each direction, a piece may find spare rings.
const BORROWING_REACH: usize = 128;

/// How a piece meets the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Joint {
    /// They share the next one's first ring.
    Smooth,
    /// Each has a ring in the plane between them, with its own normals.
    Mitre,
    /// Each ends square, and a band joins the two rings.
    Bevel,
    /// Nothing joins them, or there is no next.
    Open,
}

/// The part of a strip that lies on one section.
pub(super) struct Piece {
    pub section: usize,
    /// Both ends, and the rings between them.
    pub stations: Vec<Station>,
    pub joint: Joint,
    /// The bands that a new plan would give it.
    wanted_bands: usize,
    /// Within the strip.
    pub first_ring: usize,
    /// The texture coordinate at its two ends.
    pub v: [f64; 2],
}

/// The drawn part of one contour.
pub(super) struct Strip {
    pub rail: Rail,
    pub pieces: Vec<Piece>,
    /// Whether the last piece meets the first.
    pub is_loop: bool,
    /// How far along the contour the strip starts.
    pub start_distance: f64,
    /// How fast v grew with distance when it was last laid out whole.
    pub v_rate: f64,
    /// The sum of the pieces' wanted bands.
    wanted_bands: usize,
}

/// The pieces that an edit reached, each list in order.
#[derive(Default)]
pub(super) struct StripChange {
    /// Their lengths may have changed.
    pub resized: Vec<usize>,
    /// Their rings must be written again.
    pub moved: Vec<usize>,
    /// Whether rings or bands were added or removed.
    pub changes_indices: bool,
}

/// A section, and the range of its parameter that is drawn.
type Part = (usize, Range<f64>);

impl Piece {
    pub(super) fn bands(&self) -> usize {
        self.stations.len() - 1
    }

    pub(super) fn length(&self) -> f64 {
        self.stations[self.bands()].distance - self.stations[0].distance
    }

    fn part(&self) -> Range<f64> {
        self.stations[0].t..self.stations[self.bands()].t
    }
}

impl Strip {
    /// `check_bands` is asked before rings are placed. The texture is yet to be laid.
    pub(super) fn new(
        rail: Rail,
        range: &Range<f64>,
        spacing: Spacing,
        check_bands: impl Fn(u64) -> Result<(), ShapeError>,
        context: &BuildContext,
    ) -> Result<Self, ShapeError> {
        let (parts, start_distance) = drawn_parts(&rail, range);
        let indices: Vec<usize> = (0..parts.len()).collect();
        let demands =
            map_spans(context, &indices, |index| Ok(spacing.demand(&rail, parts[index].0, parts[index].1.clone())))?;
        check_bands(demands.iter().map(Demand::bands).fold(0, u64::saturating_add))?;
        let is_loop = rail.is_closed() && *range == (0.0..1.0);
        let pieces = map_spans(context, &indices, |index| {
            let ((section, part), wanted_bands) = (&parts[index], demands[index].bands() as usize);
            let next = parts.get(index + 1).or(parts.first().filter(|_| is_loop));
            let joint = next.map_or(Joint::Open, |(next, onward)| {
                joint_between(&rail.frame(*section, part.end), &rail.frame(*next, onward.start), spacing)
            });
            let stations = demands[index].stations(wanted_bands);
            Ok(Piece { section: *section, stations, joint, wanted_bands, first_ring: 0, v: [0.0; 2] })
        })?;
        let wanted_bands = pieces.iter().map(|piece| piece.wanted_bands).sum();
        let mut strip = Self { rail, pieces, is_loop, start_distance, v_rate: 0.0, wanted_bands };
        strip.number_rings(0..strip.pieces.len());
        Ok(strip)
    }

    /// The rings that a piece writes.
    pub(super) fn rings(&self, piece: usize) -> Range<usize> {
        let (found, is_last) = (&self.pieces[piece], piece + 1 == self.pieces.len());
        // The last ring of a loop repeats the first, with another texture coordinate.
        found.first_ring..found.first_ring + found.bands() + usize::from(found.joint != Joint::Smooth || is_last)
    }

    pub(super) fn ring_count(&self) -> usize {
        self.pieces.len().checked_sub(1).map_or(0, |last| self.rings(last).end)
    }

    pub(super) fn previous(&self, piece: usize) -> Option<usize> {
        piece.checked_sub(1).or(self.is_loop.then(|| self.pieces.len() - 1))
    }

    pub(super) fn next(&self, piece: usize) -> Option<usize> {
        if piece + 1 < self.pieces.len() { Some(piece + 1) } else { self.is_loop.then_some(0) }
    }

    /// The frame at the start (0) or the end (1) of a piece.
    pub(super) fn end_frame(&self, piece: usize, end: usize) -> Frame {
        let piece = &self.pieces[piece];
        self.rail.frame(piece.section, piece.stations[end * piece.bands()].t)
    }

    /// Moves the rings to follow a change of the rail. `None` if a new strip would serve better.
    pub(super) fn follow(
        &mut self,
        change: &RailChange,
        range: &Range<f64>,
        spacing: Spacing,
        context: &BuildContext,
    ) -> Result<Option<StripChange>, ShapeError> {
        if change.reshaped.is_empty() {
            return Ok(Some(StripChange::default()));
        }
        let mut resized = self.pieces_on(&change.reshaped);
        if *range != (0.0..1.0) {
            if !self.follow_range(range) {
                return Ok(None);
            }
            resized.extend(self.pieces.len().checked_sub(1).into_iter().flat_map(|last| [0, last]));
        }
        let resized = in_order(resized);
        let neighbours = resized.iter().flat_map(|&piece| [self.previous(piece), Some(piece), self.next(piece)]);
        let turned = self.pieces_on(&change.turned).into_iter().flat_map(|piece| [self.previous(piece), Some(piece)]);
        let mut result = StripChange {
            moved: in_order(neighbours.chain(turned).flatten().collect()),
            resized,
            ..StripChange::default()
        };

        let joints = map_spans(context, &result.moved, |piece| {
            let meet = |next| joint_between(&self.end_frame(piece, 1), &self.end_frame(next, 0), spacing);
            Ok(self.next(piece).map_or(Joint::Open, meet))
        })?;
        for (&piece, joint) in result.moved.iter().zip(joints) {
            result.changes_indices |= std::mem::replace(&mut self.pieces[piece].joint, joint) != joint;
        }
        if !self.move_rings(&mut result, spacing, context)? {
            return Ok(None);
        }
        if result.changes_indices {
            self.number_rings(0..self.pieces.len());
        }
        result.moved = in_order(result.moved);
        Ok(Some(result))
    }

    fn pieces_on(&self, sections: &[usize]) -> Vec<usize> {
        let (first, count) = (self.pieces.first().map_or(0, |piece| piece.section), self.rail.section_count());
        // A range across the seam may come back to its first section, whose second piece is the last.
        let pieces = sections.iter().map(|section| (section + count - first) % count);
        pieces.flat_map(|piece| [piece, piece + count]).filter(|&piece| piece < self.pieces.len()).collect()
    }

    /// Slides the two ends of a partial strip, if they stay on their sections.
    fn follow_range(&mut self, range: &Range<f64>) -> bool {
        let (parts, start_distance) = drawn_parts(&self.rail, range);
        if !parts.iter().map(|part| part.0).eq(self.pieces.iter().map(|piece| piece.section)) {
            return false;
        }
        for (piece, (_, part)) in self.pieces.iter_mut().zip(parts) {
            let last = piece.bands();
            (piece.stations[0].t, piece.stations[last].t) = (part.start, part.end);
        }
        self.start_distance = start_distance;
        true
    }

    /// Places the rings of the resized pieces anew. Fails if the count is now far from what is wanted.
    fn move_rings(
        &mut self,
        change: &mut StripChange,
        spacing: Spacing,
        context: &BuildContext,
    ) -> Result<bool, ShapeError> {
        let most_bands = 2 * self.ring_count() + 64;
        let placed = map_spans(context, &change.resized, |piece| {
            let (demand, bands) = (self.demand(piece, spacing), self.pieces[piece].bands() as u64);
            let is_modest = demand.bands() <= 8 * bands + 64;
            Ok(is_modest.then(|| (demand.bands() as usize, demand.stations(bands.max(demand.fewest_bands()) as usize))))
        })?;
        let mut short = Vec::new();
        for (&index, placed) in change.resized.iter().zip(placed) {
            let Some((wanted_bands, stations)) = placed else { return Ok(false) };
            let piece = &mut self.pieces[index];
            self.wanted_bands =
                self.wanted_bands + wanted_bands - std::mem::replace(&mut piece.wanted_bands, wanted_bands);
            if stations.len() > piece.stations.len() {
                short.push((index, stations.len() - piece.stations.len()));
            }
            piece.stations = stations;
        }
        for &(piece, lack) in &short {
            change.changes_indices =
                change.changes_indices || !self.borrow_rings(piece, lack, spacing, &mut change.moved);
        }
        // Only now do the counts add up again: one piece's lenders may lie beyond another that is short.
        if let (Some(&first), Some(&last)) = (change.moved.iter().min(), change.moved.iter().max())
            && !short.is_empty()
        {
            self.number_rings(first..last + 1);
        }
        if change.changes_indices {
            // The mesh is replaced anyway, so room is made for the drag to go on.
            for (piece, _) in short {
                let bands = self.pieces[piece].bands().max(self.pieces[piece].wanted_bands) * 3 / 2;
                self.pieces[piece].stations = self.demand(piece, spacing).stations(bands);
            }
        }
        let has_too_many = self.ring_count() > 2 * (self.wanted_bands + self.pieces.len());
        Ok(self.wanted_bands <= most_bands && !has_too_many)
    }

    /// Takes the rings that a piece has just gained from neighbours that can spare them.
    ///
    /// Every band between smooth joints has the same indices, so no index changes.
    fn borrow_rings(&mut self, piece: usize, mut lack: usize, spacing: Spacing, moved: &mut Vec<usize>) -> bool {
        let is_smooth = |piece: &usize| *piece + 1 < self.pieces.len() && self.pieces[*piece].joint == Joint::Smooth;
        let before = (0..piece).rev().take(BORROWING_REACH).take_while(is_smooth);
        let after = (piece..).take(BORROWING_REACH).take_while(is_smooth).map(|piece| piece + 1);
        let mut lenders: Vec<usize> = before.chain(after).collect();
        lenders.sort_by_key(|lender| lender.abs_diff(piece));

        let mut reach = piece..piece + 1;
        for lender in lenders {
            let (demand, bands) = (self.demand(lender, spacing), self.pieces[lender].bands());
            let kept = bands.saturating_sub(lack).max(demand.fewest_bands() as usize);
            let Some(stations) =
                (kept < bands).then(|| demand.stations(kept)).filter(|stations| stations.len() <= bands)
            else {
                continue;
            };
            lack -= bands + 1 - stations.len();
            self.pieces[lender].stations = stations;
            reach = reach.start.min(lender)..reach.end.max(lender + 1);
            if lack == 0 {
                moved.extend(reach);
                return true;
            }
        }
        false
    }

    fn demand(&self, piece: usize, spacing: Spacing) -> Demand<'_> {
        spacing.demand(&self.rail, self.pieces[piece].section, self.pieces[piece].part())
    }

    /// Numbers the rings of these pieces on from the first of them.
    fn number_rings(&mut self, pieces: Range<usize>) {
        for piece in pieces.skip(1) {
            self.pieces[piece].first_ring = self.rings(piece - 1).end;
        }
    }
}

/// The parts that lie between two shares of the rail's length, and the distance to the first.
fn drawn_parts(rail: &Rail, range: &Range<f64>) -> (Vec<Part>, f64) {
    let count = rail.section_count();
    if *range == (0.0..1.0) {
        return ((0..count).map(|section| (section, 0.0..1.0)).collect(), 0.0);
    }
    let length: f64 = (0..count).map(|section| rail.length(section)).sum();
    let crosses_seam = rail.is_closed() && range.end < range.start;
    let (start, end) = (range.start * length, (range.end + f64::from(u8::from(crosses_seam))) * length);
    let mut parts = Vec::new();
    let mut distance = 0.0;
    for section in (0..2 * count).map(|section| section % count) {
        let (from, to) = ((start - distance).max(0.0), (end - distance).min(rail.length(section)));
        // A sliver would give triangles with no area.
        if to - from > 1e-6 * rail.length(section) {
            parts.push((section, rail.parameter_at(section, from)..rail.parameter_at(section, to)));
        }
        distance += rail.length(section);
    }
    (parts, start)
}

fn joint_between(arriving: &Frame, leaving: &Frame, spacing: Spacing) -> Joint {
    let is_line = spacing.reach == 0.0;
    let rounding = 1e-6 * arriving.position.abs().max_element();
    let has_gap = arriving.position.distance(leaving.position) > (spacing.tolerance / 16.0).max(rounding);
    if is_line {
        return if has_gap { Joint::Open } else { Joint::Smooth };
    }
    if has_gap || (arriving.scale - leaving.scale).abs() > 1e-4 * arriving.scale.abs() {
        return Joint::Bevel;
    }
    let cosine = arriving.tangent.dot(leaving.tangent);
    if cosine.min(arriving.up.dot(leaving.up)) >= SMOOTH_COSINE {
        return Joint::Smooth;
    }
    let twist = signed_angle(carry(arriving.up, [arriving.tangent, leaving.tangent]), leaving.up, leaving.tangent);
    if cosine > MITRE_COSINE && twist.abs() < MITRE_TWIST { Joint::Mitre } else { Joint::Bevel }
}
