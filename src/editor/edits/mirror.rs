//! Mirror editing: which point lies opposite which, found by position.

use bevy::prelude::*;
use rstar::{RTree, primitives::GeomWithData};

use crate::{
    editor::shape::AnyShape,
    shapes::{Operation, ShapeSelection},
};

/// Finds the nearest of some points.
pub(super) struct PointTree(RTree<GeomWithData<[f64; 3], usize>>);

impl PointTree {
    pub(super) fn new(points: impl Iterator<Item = (usize, Vec3)>) -> Self {
        let finite = points.filter(|(_, point)| point.is_finite());
        Self(RTree::bulk_load(finite.map(|(index, point)| GeomWithData::new(point.as_dvec3().into(), index)).collect()))
    }

    /// The nearest point's index, and its distance.
    pub(super) fn nearest(&self, point: Vec3) -> Option<(usize, f32)> {
        let point = point.is_finite().then(|| point.as_dvec3().to_array())?;
        let (nearest, distance_squared) = self.0.nearest_neighbor_with_distance_2(point)?;
        Some((nearest.data, distance_squared.sqrt() as f32))
    }
}

pub(super) struct Mirror {
    pub(super) normal: Vec3,
    tree: PointTree,
    tolerance: f32,
}

impl Mirror {
    pub(super) fn new(points: &[Vec3], normal: Dir3) -> Self {
        let finite = points.iter().filter(|point| point.is_finite());
        let size = finite.map(|point| point.abs().max_element()).fold(0.0, f32::max);
        Self { normal: *normal, tree: PointTree::new(points.iter().copied().enumerate()), tolerance: 1e-3 * size }
    }

    pub(super) fn is_on_plane(&self, point: Vec3) -> bool {
        point.dot(self.normal).abs() <= self.tolerance / 2.0
    }

    /// The point that lies at the mirror image of a position.
    pub(super) fn opposite(&self, point: Vec3) -> Option<usize> {
        self.point_at(point.reflect(self.normal))
    }

    fn point_at(&self, position: Vec3) -> Option<usize> {
        self.tree.nearest(position).filter(|(_, distance)| *distance <= self.tolerance).map(|(index, _)| index)
    }
}

/// Carries out an operation on the other side of the mirror, ahead of this side's, and keeps
/// `selection` on the same points.
///
/// The sides go one at a time, because the points of two opposite faces may take in the faces between
/// them. Where the sides touch they are one region, and the selection is widened instead.
pub(super) fn operate_opposite(
    shape: &mut dyn AnyShape,
    normal: Dir3,
    operation: &Operation,
    selection: &mut ShapeSelection,
) {
    use Operation::{Delete, Extrude, Inset, Set, SetHandleMode};
    if !matches!(operation, Extrude(_) | Inset(_) | Delete | Set(..) | SetHandleMode(_)) {
        return;
    }
    let points = shape.positions().into_owned();
    let mirror = Mirror::new(&points, normal);
    let opposite = selection.mapped(|point| mirror.opposite(*points.get(point)?));
    let Some(mut opposite) = opposite.filter(|opposite| !opposite.is_empty()) else { return };
    if opposite.points().iter().any(|&point| selection.contains_point(point)) {
        *selection = ShapeSelection::union([selection.clone(), opposite]);
    } else if shape.carry_out(operation, &mut opposite).is_ok() {
        let after = shape.positions();
        if selection.points().iter().any(|&point| after.get(point) != points.get(point)) {
            let renumbered = Mirror::new(&after, normal);
            *selection = selection.mapped(|point| renumbered.point_at(points[point])).unwrap_or_default();
        }
    }
}
