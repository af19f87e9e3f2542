//! Gives edges that run together the same vertices.

use bevy::math::DVec3;
use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::outline::tidy;
use crate::geometry::{
    curve::bezier::lerp,
    distance_to_segment,
    patch::{
        edge::{Edge, Likeness, likenesses, sag},
        nearest::least_between,
    },
};

/// The edges of all sheets, and which of them are the same curve.
pub(super) struct Seams<'a> {
    edges: Vec<Edge<'a>>,
    likenesses: Vec<Likeness>,
    /// The edges that are like no other. They may still share a stretch with one.
    lone: Vec<usize>,
    reach: f64,
}

/// The part of an edge between two of its samples.
struct Stretch {
    edge: usize,
    parameters: [f64; 2],
    ends: [DVec3; 2],
    /// How far it can be from its chord.
    margin: f64,
}

impl<'a> Seams<'a> {
    pub(super) fn new(edges: Vec<Edge<'a>>, reach: f64) -> Self {
        let likenesses = likenesses(&edges, reach);
        let mut is_lone: Vec<bool> = likenesses.iter().map(|&likeness| likeness == Likeness::First).collect();
        for likeness in &likenesses {
            if let Likeness::Same { first, .. } = *likeness {
                is_lone[first] = false;
            }
        }
        let lone = (0..edges.len()).filter(|&edge| is_lone[edge]).collect();
        Self { edges, likenesses, lone, reach }
    }

    /// Adds to each edge's samples those of the edges that it touches.
    pub(super) fn exchange(&self, samples: &mut [Vec<f64>]) {
        let pairs = self.likenesses.iter().enumerate().filter_map(|(edge, likeness)| match *likeness {
            Likeness::Same { first, reversed } => Some((edge, first, reversed)),
            _ => None,
        });
        let turned = |samples: &[f64], reversed: bool| -> Vec<f64> {
            if reversed { samples.iter().rev().map(|t| 1.0 - t).collect() } else { samples.to_vec() }
        };
        for (edge, first, reversed) in pairs.clone() {
            samples[first] = tidy([&samples[first][..], &turned(&samples[edge], reversed)].concat());
        }
        for (edge, first, reversed) in pairs {
            samples[edge] = turned(&samples[first], reversed);
        }
        for (edge, t) in self.touches(samples) {
            samples[edge].push(t);
        }
        for &edge in &self.lone {
            samples[edge] = tidy(std::mem::take(&mut samples[edge]));
        }
    }

    /// Where a vertex of one lone edge lies on another: beside a trim, or a patch of another length.
    fn touches(&self, samples: &[Vec<f64>]) -> Vec<(usize, f64)> {
        let pairs =
            self.lone.iter().flat_map(|&edge| samples[edge].windows(2).map(move |pair| (edge, [pair[0], pair[1]])));
        let stretches: Vec<Stretch> = pairs.map(|(edge, parameters)| self.stretch(edge, parameters)).collect();
        let boxed = |(index, Stretch { ends: [start, end], margin, .. }): (usize, &Stretch)| {
            let [min, max] = [start.min(*end) - *margin, start.max(*end) + *margin].map(|corner| corner.to_array());
            GeomWithData::new(Rectangle::from_corners(min, max), index)
        };
        let is_sound = |(_, stretch): &(usize, &Stretch)| {
            stretch.margin < 1e40 && stretch.ends.iter().all(|end| end.length() < 1e40)
        };
        let tree = RTree::bulk_load(stretches.iter().enumerate().filter(is_sound).map(boxed).collect());
        let last_end = |stretch: &Stretch| (stretch.parameters[1] == 1.0).then_some(stretch.ends[1]);
        let vertices = stretches.iter().flat_map(|stretch| [stretch.ends[0]].into_iter().chain(last_end(stretch)));
        let mut touches = Vec::new();
        for vertex in vertices {
            // Only in contrived input do more stretches than this pass near one point.
            let near = tree.locate_all_at_point(vertex.to_array()).take(64).map(|found| &stretches[found.data]);
            touches.extend(near.filter_map(|stretch| Some((stretch.edge, self.locate(stretch, vertex)?))));
        }
        touches
    }

    fn stretch(&self, edge: usize, parameters @ [start, end]: [f64; 2]) -> Stretch {
        let position = |t: f64| self.edges[edge].position(t);
        let margin = 1.5 * sag(|t| position(lerp(start, end, t))) + self.reach;
        Stretch { edge, parameters, ends: parameters.map(position), margin }
    }

    /// The parameter at which a stretch passes through a vertex, unless that is one of its ends.
    fn locate(&self, stretch: &Stretch, vertex: DVec3) -> Option<f64> {
        let is_end = stretch.ends.iter().any(|end| end.distance(vertex) <= self.reach / 2.0);
        if is_end || distance_to_segment(vertex, stretch.ends) > stretch.margin {
            return None;
        }
        let distance = |t: f64| self.edges[stretch.edge].position(t).distance(vertex);
        Some(least_between(stretch.parameters[0], stretch.parameters[1], distance))
            .filter(|&t| distance(t) <= self.reach)
    }
}
