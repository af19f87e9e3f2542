//! Measures how far an edit would take the surface from its source.

use bevy::math::{DVec3, Vec2, Vec4};

use super::{
    edit::Edit,
    surface::{Surface, Wedge},
};
use crate::geometry::{nearest_on_triangle, topology::NONE, weighted_point};

/// The distance that a difference of 1 in each attribute counts as.
#[derive(Clone, Copy, Default)]
pub(super) struct AttributeWeights {
    pub uv: f64,
    pub color: f64,
}

struct Sample {
    position: DVec3,
    uv: Vec2,
    color: Vec4,
    /// The next sample of the same triangle.
    next: u32,
}

/// A triangle as an edit would leave it.
struct Candidate {
    slot: u32,
    corners: [DVec3; 3],
    wedges: [Wedge; 3],
}

/// The vertices of the source, each kept by a triangle that lies near it.
pub(super) struct Samples {
    samples: Vec<Sample>,
    /// The first sample of each triangle slot.
    first: Vec<u32>,
    weights: AttributeWeights,
    candidates: Vec<Candidate>,
    /// The samples that the last edit measured would affect, each with the slot that would keep it.
    moves: Vec<(u32, u32)>,
}

impl Samples {
    pub(super) fn new(source: &Surface, weights: AttributeWeights) -> Self {
        let mut first = vec![NONE; source.triangles.len()];
        let mut samples = Vec::with_capacity(source.wedges.len());
        for (index, wedge) in source.wedges.iter().enumerate() {
            let home = &source.triangles[wedge.home as usize];
            let place = home.wedges.iter().position(|&other| other as usize == index).unwrap_or(0);
            let next = std::mem::replace(&mut first[wedge.home as usize], index as u32);
            samples.push(Sample {
                position: source.position(home.points[place]),
                uv: wedge.uv,
                color: wedge.color,
                next,
            });
        }
        Self { samples, first, weights, candidates: Vec::new(), moves: Vec::new() }
    }

    /// The greatest distance from an affected sample to the edited surface, or `enough` if that is
    /// greater. Knowing what is enough spares most of the search.
    pub(super) fn measure(&mut self, surface: &Surface, edit: &Edit, enough: f64) -> f64 {
        self.first.resize(surface.triangles.len(), NONE);
        self.moves.clear();
        self.candidates.clear();
        if edit.triangles.iter().all(|&(slot, _)| self.first[slot as usize] == NONE) {
            return enough;
        }
        for (slot, triangle) in edit.triangles.iter().filter(|(_, triangle)| !triangle.is_empty()) {
            let wedges = edit.wedges(surface, triangle).map(|wedge| *wedge);
            self.candidates.push(Candidate { slot: *slot, corners: edit.corners(surface, triangle), wedges });
        }
        let mut worst = enough;
        for &(slot, _) in &edit.triangles {
            let likeliest = self.candidates.iter().position(|candidate| candidate.slot == slot).unwrap_or(0);
            let mut index = self.first[slot as usize];
            while let Some(sample) = self.samples.get(index as usize) {
                let (distance_squared, keeper) = self.find_keeper(sample, likeliest, worst * worst);
                if distance_squared > worst * worst {
                    worst = distance_squared.sqrt();
                }
                self.moves.push((index, keeper));
                index = sample.next;
            }
        }
        worst
    }

    fn find_keeper(&self, sample: &Sample, likeliest: usize, enough_squared: f64) -> (f64, u32) {
        let mut best = (f64::INFINITY, NONE);
        let (later, earlier) = self.candidates.split_at(likeliest);
        for Candidate { slot, corners, wedges: [a, b, c] } in earlier.iter().chain(later) {
            let weights = nearest_on_triangle(*corners, sample.position);
            let mut distance_squared = weighted_point(*corners, weights).distance_squared(sample.position);
            if self.weights.uv > 0.0 {
                let uv = a.uv.as_dvec2() * weights.x + b.uv.as_dvec2() * weights.y + c.uv.as_dvec2() * weights.z;
                distance_squared =
                    distance_squared.max(((uv - sample.uv.as_dvec2()) * self.weights.uv).length_squared());
            }
            if self.weights.color > 0.0 {
                let color =
                    a.color.as_dvec4() * weights.x + b.color.as_dvec4() * weights.y + c.color.as_dvec4() * weights.z;
                distance_squared =
                    distance_squared.max(((color - sample.color.as_dvec4()) * self.weights.color).length_squared());
            }
            if distance_squared < best.0 {
                best = (distance_squared, *slot);
                // Only a triangle right under the sample: one beside it would hinder later edits.
                if distance_squared <= enough_squared && weights.min_element() > 0.0 {
                    break;
                }
            }
        }
        best
    }

    /// Makes the edit that was measured last.
    pub(super) fn commit(&mut self, surface: &mut Surface, edit: Edit) {
        edit.triangles.iter().for_each(|&(slot, _)| self.first[slot as usize] = NONE);
        for &(sample, keeper) in &self.moves {
            self.samples[sample as usize].next = std::mem::replace(&mut self.first[keeper as usize], sample);
        }
        surface.apply(edit);
    }
}
