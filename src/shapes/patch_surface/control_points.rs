use std::{borrow::Cow, mem::take};

use bevy::{math::Affine3A, platform::collections::HashSet, prelude::*};

use super::PatchSurface;
use crate::{
    geometry::{
        Continuity, ShapeError,
        patch::{Cut, CutKind, Patch, PatchSet},
        require_at_least, require_positive,
        topology::position_bits,
    },
    shapes::{Cage, ControlPoints, Operation, Property, ShapeSelection, Smoothness},
};

/// About how many marks the curvature overlay has.
const CURVATURE_MARKS: usize = 1500;

impl ControlPoints for PatchSurface {
    fn control_points(&self) -> Cow<'_, [Vec3]> {
        Cow::Borrowed(&self.points)
    }

    fn move_points(&mut self, moves: &[(usize, Vec3)]) {
        let mut set = PatchSet { points: take(&mut self.points), patches: take(&mut self.patches) };
        set.move_points(moves);
        (self.points, self.patches) = (set.points, set.patches);
    }

    fn cage(&self) -> Cage {
        self.control_cage()
    }

    fn edge_loop(&self, edge: [usize; 2]) -> ShapeSelection {
        self.line_through(edge).map_or_else(|| ShapeSelection::from_edges([edge]), ShapeSelection::from_points)
    }

    fn operations(&self, selection: &ShapeSelection) -> Vec<Operation> {
        let mut operations = vec![Operation::Insert(Vec3::ZERO)];
        if !selection.is_empty() {
            operations.extend([Operation::InsertRow, Operation::InsertColumn, Operation::Split]);
        }
        if !selection.is_empty() && self.patches.len() > 1 {
            operations.push(Operation::Delete);
        }
        operations.extend([Operation::RaiseDegree, Operation::Flip, Operation::AddMirrorImage(Dir3::X)]);
        if self.patches.len() > 1 {
            operations.extend([Continuity::C0, Continuity::G1, Continuity::C1].map(Operation::EnforceContinuity));
        }
        operations
    }

    fn perform(&mut self, operation: &Operation, selection: &mut ShapeSelection) -> Result<Option<Self>, ShapeError> {
        let old_points: HashSet<_> = self.points.iter().copied().map(position_bits).collect();
        let old_count = self.points.len();
        let mut edited = self.clone();
        edited.carry_out(operation, selection)?;
        *self = edited;
        match operation {
            Operation::Insert(_) | Operation::InsertRow | Operation::InsertColumn | Operation::Split => {
                let is_new = |&point: &usize| !old_points.contains(&position_bits(self.points[point]));
                *selection = ShapeSelection::from_points((0..self.points.len()).filter(is_new));
            }
            Operation::AddMirrorImage(_) => {}
            _ if self.points.len() != old_count => *selection = default(),
            _ => {}
        }
        Ok(None)
    }

    /// Points that coincide become shared. For many surfaces, collecting them is faster.
    fn join(&mut self, other: &Self, other_to_self: Affine3A) -> Result<(), ShapeError> {
        self.edit(|set| set.join(other.to_set(), other_to_self))
    }

    fn properties(&self, selection: &ShapeSelection) -> Vec<(Property, f32)> {
        let first = selection.points().first().and_then(|&point| self.weights().get(point).copied().flatten());
        first.map(|weight| (Property::Weight, weight)).into_iter().collect()
    }

    fn smoothness(&self) -> Smoothness {
        let Ok(surface) = self.surface() else { return Smoothness::default() };
        Smoothness { curvature: surface.curvature_marks(CURVATURE_MARKS), joints: surface.border_lines() }
    }

    fn memory_size(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.points[..]) + self.patches.iter().map(Patch::memory_size).sum::<usize>()
    }
}

impl PatchSurface {
    fn carry_out(&mut self, operation: &Operation, selection: &ShapeSelection) -> Result<(), ShapeError> {
        let is_selected = |point: u32| selection.contains_point(point as usize);
        match *operation {
            Operation::Insert(position) => {
                let surface = self.surface()?;
                let nearest =
                    surface.nearest_point(position).ok_or(ShapeError::other("no point of the surface is nearest"))?;
                let cuts = surface.cuts_near(nearest.patch, nearest.uv)?;
                let count = if self.patches[nearest.patch].kind.is_triangle() { 1 } else { 2 };
                self.edit(|set| cuts[..count].iter().try_for_each(|&cut| set.cut(cut, CutKind::Knot)))
            }
            Operation::InsertColumn | Operation::InsertRow => {
                let (cuts, _) = self.cuts_at(is_selected)?;
                self.edit(|set| set.cut(cuts[usize::from(*operation == Operation::InsertRow)], CutKind::Knot))
            }
            Operation::Split => {
                // Along a selected row or column.
                let (cuts, spread) = self.cuts_at(is_selected)?;
                self.edit(|set| set.cut(cuts[spread.min_position()], CutKind::Split))
            }
            Operation::Delete => self.edit(|set| {
                set.remove_patches(|patch| patch.indices.iter().any(|&point| is_selected(point)))?;
                require_at_least("patches", 1, set.patches.len())
            }),
            Operation::RaiseDegree => self.raise_degree(),
            Operation::Flip => self.flip(),
            Operation::AddMirrorImage(normal) => self.add_mirror_image(normal),
            Operation::Set(Property::Weight, weight) => self.set_weights(is_selected, weight),
            Operation::EnforceContinuity(continuity) => self.set_continuity(selection, continuity),
            _ => Err(operation.unsupported()),
        }
    }

    /// The cuts through the middle of the selected points of the patch that has most of them, and the
    /// share of the patch's u and v over which those points spread.
    fn cuts_at(&self, is_selected: impl Fn(u32) -> bool) -> Result<([Cut; 2], Vec2), ShapeError> {
        let surface = self.surface()?;
        let count = |patch: &Patch| patch.indices.iter().filter(|&&point| is_selected(point)).count();
        let fullest = self.patches.iter().enumerate().rev().max_by_key(|(_, patch)| count(patch));
        let (index, patch) = fullest
            .filter(|(_, patch)| count(patch) > 0)
            .ok_or(ShapeError::other("no point of a patch is selected"))?;
        let parameters = self.to_set().pull_parameters(patch)?.into_iter().zip(&patch.indices);
        let covered = parameters
            .filter(|&(_, &point)| is_selected(point))
            .fold(Rect::EMPTY, |covered, (uv, _)| covered.union_point(uv));
        Ok((surface.cuts_near(index, covered.center())?, covered.size() / surface.domain(index)?.size()))
    }

    /// Each point's weight in the first patch that uses it.
    fn weights(&self) -> Vec<Option<f32>> {
        let mut weights = vec![None; self.points.len()];
        for patch in &self.patches {
            for (slot, &point) in patch.indices.iter().enumerate() {
                if let Some(weight) = weights.get_mut(point as usize) {
                    weight.get_or_insert(patch.weights.get(slot).copied().unwrap_or(1.0));
                }
            }
        }
        weights
    }

    /// A point's other weights, as round a pole, keep their proportions to the first.
    fn set_weights(&mut self, is_selected: impl Fn(u32) -> bool, weight: f32) -> Result<(), ShapeError> {
        require_positive("the weight", weight)?;
        self.surface()?;
        let firsts = self.weights();
        for patch in self.patches.iter_mut().filter(|patch| patch.indices.iter().any(|&point| is_selected(point))) {
            patch.weights.resize(patch.indices.len(), 1.0);
            for (own, &point) in patch.weights.iter_mut().zip(&patch.indices).filter(|(_, point)| is_selected(**point))
            {
                *own = *own / firsts[point as usize].unwrap_or(1.0) * weight;
            }
        }
        self.surface().map(drop)
    }

    /// On the borders whose two patches both have a selected point, or with no selection on all.
    fn set_continuity(&mut self, selection: &ShapeSelection, continuity: Continuity) -> Result<(), ShapeError> {
        let is_chosen = |patch: &Patch| patch.indices.iter().any(|&point| selection.contains_point(point as usize));
        let chosen: Vec<bool> = self.patches.iter().map(|patch| selection.is_empty() || is_chosen(patch)).collect();
        let mut borders = self.surface()?.borders();
        borders.retain(|border| border.patches.iter().all(|&patch| chosen[patch]));
        if borders.is_empty() {
            return Err(ShapeError::other("no border between patches is selected"));
        }
        self.enforce_continuity(borders, continuity)
    }
}
