//! Thin strokes, as CAD programs write the edges of a part: in pieces, in any order and direction,
//! spread over many paths, and some of them twice. They are chained back into whole curves.

use bevy::{
    platform::collections::{HashMap, HashSet},
    prelude::*,
};
use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::{layers::bounds, paint::Figure};
use crate::{
    formats::{Warnings, outline::Outline},
    geometry::curve::Contour,
};

/// Ends meet if they are closer than this share of the drawing's size.
const GAP: f32 = 5e-5;

/// The pieces of each colour, in the order in which the colours first came.
#[derive(Default)]
pub(super) struct Hairlines {
    groups: Vec<(Vec4, Vec<Piece>)>,
    group_of_color: HashMap<[u32; 4], usize>,
}

struct Piece {
    name: String,
    outline: Outline,
}

impl Hairlines {
    pub(super) fn add(&mut self, name: &str, color: Vec4, outlines: Vec<Outline>) {
        let group = *self.group_of_color.entry(color.to_array().map(f32::to_bits)).or_insert(self.groups.len());
        if group == self.groups.len() {
            self.groups.push((color, Vec::new()));
        }
        self.groups[group].1.extend(outlines.into_iter().map(|outline| Piece { name: name.into(), outline }));
    }

    /// A figure for each open curve, and for each loop with all the loops inside it.
    pub(super) fn into_figures(self, size: f32, warnings: &mut Warnings) -> Vec<Figure> {
        let mut figures = Vec::new();
        for (color, pieces) in self.groups {
            let network = Network::new(pieces, size * GAP, warnings);
            let (loops, open): (Vec<_>, Vec<_>) =
                network.chains().into_iter().partition(|(_, contour)| is_loop(contour));
            let alone = |(name, contour)| (name, vec![contour]);
            let curves = nest(loops).into_iter().chain(open.into_iter().map(alone));
            figures.extend(curves.map(|(name, contours)| Figure { name, contours, color, fill_rule: None }));
        }
        figures
    }
}

/// A loop with a short piece missing is still meant as one, and a fill closes it.
fn is_loop(contour: &Contour) -> bool {
    let points = &contour.points;
    let length: f32 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    contour.closed || points[0].distance(points[points.len() - 1]) < 0.1 * length
}

/// Gives points that are within `gap` of each other one number.
struct Junctions {
    gap: f32,
    cells: HashMap<IVec2, usize>,
}

impl Junctions {
    fn at(&mut self, point: Vec2) -> usize {
        // The cells are half a gap wide, so that neighbouring ones reach no further than about a gap.
        let cell = (point / self.gap * 2.0).round().as_ivec2();
        let around = [0, -1, 1].into_iter().flat_map(|y| [0, -1, 1].map(|x| cell.saturating_add(ivec2(x, y))));
        let found = around.into_iter().find_map(|cell| self.cells.get(&cell).copied());
        let next = self.cells.len();
        found.unwrap_or_else(|| *self.cells.entry(cell).or_insert(next))
    }
}

struct Network {
    pieces: Vec<Piece>,
    /// The junctions at the start and end of each piece.
    ends: Vec<[usize; 2]>,
    junction_count: usize,
}

impl Network {
    fn new(pieces: Vec<Piece>, gap: f32, warnings: &mut Warnings) -> Self {
        let [mut junctions, mut middles] = [(); 2].map(|()| Junctions { gap, cells: HashMap::default() });
        let mut network = Self { pieces: Vec::new(), ends: Vec::new(), junction_count: 0 };
        let mut seen = HashSet::<_>::default();
        for piece in pieces {
            let [start, end] = piece.outline.ends().map(|end| junctions.at(end));
            let points: Vec<Vec2> = piece.outline.points().collect();
            let middle = middles.at(points.iter().sum::<Vec2>() / points.len() as f32);
            if start == end && points.iter().all(|point| point.distance(points[0]) <= 2.0 * gap) {
                warnings.add(None, format_args!("a speck of a hairline in \"{}\" was skipped", piece.name));
            } else if seen.insert((start.min(end), start.max(end), middle)) {
                network.pieces.push(piece);
                network.ends.push([start, end]);
            } else {
                warnings.add(None, "a piece of a hairline that is drawn twice was kept once");
            }
        }
        Self { junction_count: junctions.cells.len(), ..network }
    }

    /// Those of the pieces that meet at each junction, the first last.
    fn meetings(&self, pieces: &[usize]) -> Vec<Vec<usize>> {
        let mut meetings = vec![Vec::new(); self.junction_count];
        for &piece in pieces.iter().rev() {
            self.ends[piece].iter().for_each(|&junction| meetings[junction].push(piece));
        }
        meetings
    }

    /// Whether each piece leads only to loose ends, and so is part of no loop.
    fn loose_pieces(&self) -> Vec<bool> {
        let meetings = self.meetings(&(0..self.pieces.len()).collect::<Vec<_>>());
        let mut counts: Vec<usize> = meetings.iter().map(Vec::len).collect();
        let mut loose_ends: Vec<usize> = (0..counts.len()).filter(|&junction| counts[junction] == 1).collect();
        let mut is_loose = vec![false; self.pieces.len()];
        while let Some(junction) = loose_ends.pop() {
            let Some(&piece) = meetings[junction].iter().find(|&&piece| !is_loose[piece]) else { continue };
            is_loose[piece] = true;
            for end in self.ends[piece] {
                counts[end] -= 1;
                loose_ends.extend((counts[end] == 1).then_some(end));
            }
        }
        is_loose
    }

    /// Each chain has the name and the direction of its first piece in the file.
    fn chains(&self) -> Vec<(String, Contour)> {
        // Loops are walked apart from the rest, so that a line that touches one does not lead astray.
        let is_loose = self.loose_pieces();
        let (loose, looped): (Vec<usize>, Vec<usize>) = (0..self.pieces.len()).partition(|&piece| is_loose[piece]);
        let mut is_used = vec![false; self.pieces.len()];
        let mut chains = Vec::new();
        for pieces in [looped, loose] {
            let mut meetings = self.meetings(&pieces);
            for first in pieces {
                if std::mem::replace(&mut is_used[first], true) {
                    continue;
                }
                let (mut outline, mut ends) = (self.pieces[first].outline.clone(), self.ends[first]);
                // Walk on from the end, turn round, walk on from the start, and turn back.
                for _ in 0..2 {
                    while let Some(piece) = (ends[0] != ends[1]).then(|| meetings[ends[1]].pop()).flatten() {
                        if !std::mem::replace(&mut is_used[piece], true) {
                            let (next, is_forward) = (&self.pieces[piece].outline, self.ends[piece][0] == ends[1]);
                            outline.append(&if is_forward { next.clone() } else { next.reversed() });
                            ends[1] = self.ends[piece][usize::from(is_forward)];
                        }
                    }
                    if ends[0] == ends[1] {
                        outline.close_gap();
                    }
                    (outline, ends) = (outline.reversed(), [ends[1], ends[0]]);
                }
                chains.push((self.pieces[first].name.clone(), outline.to_contour(ends[0] == ends[1])));
            }
        }
        chains
    }
}

/// Puts each loop with the largest one whose box holds its own, so that a fill makes a hole of it.
fn nest(loops: Vec<(String, Contour)>) -> Vec<(String, Vec<Contour>)> {
    let mut boxed: Vec<_> =
        loops.into_iter().map(|(name, contour)| (bounds(std::slice::from_ref(&contour)), name, contour)).collect();
    boxed.sort_by(|a, b| b.0.size().element_product().total_cmp(&a.0.size().element_product()));
    let mut outermost = RTree::<GeomWithData<Rectangle<[f64; 2]>, usize>>::new();
    let mut nests: Vec<(String, Vec<Contour>)> = Vec::new();
    for (bounds, name, contour) in boxed {
        let [min, max] = [bounds.min, bounds.max].map(|corner| corner.as_dvec2().to_array());
        let holders = outermost
            .locate_all_at_point(min)
            .filter(|outer| (0..2).all(|axis| max[axis] <= outer.geom().upper()[axis]));
        match holders.map(|outer| outer.data).min() {
            Some(nest) => nests[nest].1.push(contour),
            None => {
                outermost.insert(GeomWithData::new(Rectangle::from_corners(min, max), nests.len()));
                nests.push((name, vec![contour]));
            }
        }
    }
    nests
}
