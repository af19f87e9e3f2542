//! The nearest neighbours of every point.

use bevy::math::Vec3;
use rstar::{RTree, primitives::GeomWithData};

use super::require_points;
use crate::geometry::{
    BuildContext, ShapeError, require_at_least,
    topology::{Welded, weld_points},
};

/// How many neighbours describe the surface around a point.
const NEIGHBOURS: usize = 14;

/// The points whose neighbours are found between two looks at the cancellation.
const BATCH: usize = 256;

/// A cloud without its repeated points, which would crowd out true neighbours.
pub(super) struct Neighbourhoods {
    pub points: Vec<Vec3>,
    /// For each of `points`, the first of the original points that is there.
    pub originals: Vec<u32>,
    /// For each original point, its index in `points`.
    pub merged: Vec<u32>,
    tree: RTree<GeomWithData<[f64; 3], u32>>,
    /// Equally many for each point, the nearest first.
    neighbours: Vec<u32>,
    count: usize,
}

impl Neighbourhoods {
    pub(super) fn new(original: &[Vec3], context: &BuildContext) -> Result<Self, ShapeError> {
        require_points(original)?;
        let Welded { points, indices: merged } = weld_points(original, 0.0);
        let mut originals = vec![0; points.len()];
        for (index, &point) in merged.iter().enumerate().rev() {
            originals[point as usize] = index as u32;
        }
        require_at_least("different points", 3, points.len())?;

        let entry = |(index, point): (u32, &Vec3)| GeomWithData::new(point.as_dvec3().to_array(), index);
        let tree = RTree::bulk_load((0..).zip(&points).map(entry).collect());
        let count = NEIGHBOURS.min(points.len() - 1);
        let mut neighbours = vec![0; points.len() * count];
        context.for_each(points.chunks(BATCH).zip(neighbours.chunks_mut(BATCH * count)), |(points, neighbours)| {
            if context.cancellation.check().is_err() {
                return;
            }
            for (point, neighbours) in points.iter().zip(neighbours.chunks_mut(count)) {
                let nearest = tree.nearest_neighbor_iter(point.as_dvec3().to_array()).skip(1);
                neighbours.iter_mut().zip(nearest).for_each(|(neighbour, found)| *neighbour = found.data);
            }
        });
        context.cancellation.check()?;
        Ok(Self { points, originals, merged, tree, neighbours, count })
    }

    pub(super) fn of(&self, index: usize) -> impl Iterator<Item = usize> {
        self.neighbours[index * self.count..][..self.count].iter().map(|&neighbour| neighbour as usize)
    }

    /// The distance to the farthest of a point's neighbours.
    pub(super) fn radius(&self, index: usize) -> f32 {
        self.points[index].distance(self.points[self.neighbours[(index + 1) * self.count - 1] as usize])
    }

    /// The point that is nearest to `position`.
    pub(super) fn nearest(&self, position: Vec3) -> usize {
        let nearest = self.tree.nearest_neighbor(position.as_dvec3().to_array());
        nearest.map_or(0, |nearest| nearest.data as usize)
    }
}
