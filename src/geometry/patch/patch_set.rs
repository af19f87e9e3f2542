use bevy::math::{Affine3A, DVec4, Dir3, Mat3, Vec3};

use super::{
    Patch, PatchBasis, PatchKind, Scale, SplineSurface, b_spline::BSplineForm, surface::check, triangle::TriangleNet,
};
use crate::geometry::{Limits, ShapeError, curve::project, in_order, require_not_negative, topology::weld_points};

/// Control points and the patches that share them, being edited. An edit that fails leaves it
/// unfit for use, so edit a copy.
#[derive(Clone, Debug, Default)]
pub(crate) struct PatchSet {
    pub points: Vec<Vec3>,
    pub patches: Vec<Patch>,
}

impl PatchSet {
    pub(crate) fn surface(&self) -> Result<SplineSurface, ShapeError> {
        SplineSurface::new(&self.points, &self.patches, &Limits::default())
    }

    fn check_layout(&self) -> Result<(), ShapeError> {
        self.patches.iter().try_for_each(|patch| patch.check_layout(self.points.len()))
    }

    /// Merges each point into an earlier one that is within `distance` or differs only by rounding.
    pub(crate) fn weld(&mut self, distance: f32) -> Result<(), ShapeError> {
        require_not_negative(distance, || "the distance".into())?;
        self.check_layout()?;
        let welded = weld_points(&self.points, distance.max(Scale::new(&self.points)?.coincidence() as f32));
        self.points = welded.points;
        self.renumber(&welded.indices);
        Ok(())
    }

    /// Merges the coincident points of some patches.
    pub(super) fn weld_patches(&mut self, patches: impl Iterator<Item = usize>) -> Result<(), ShapeError> {
        self.merge(&in_order(patches.flat_map(|patch| self.patches[patch].indices.clone()).collect()), 0)
    }

    /// Merges the points from `first_new` on into the first of `chosen` that they coincide with, and
    /// drops the points that no patch uses. `chosen` rises.
    fn merge(&mut self, chosen: &[u32], first_new: usize) -> Result<(), ShapeError> {
        let positions: Vec<Vec3> = chosen.iter().map(|&point| self.points[point as usize]).collect();
        let welded = weld_points(&positions, Scale::new(&self.points)?.coincidence() as f32);
        let mut firsts = vec![None; welded.points.len()];
        let mut renumbered: Vec<u32> = (0..self.points.len() as u32).collect();
        for (&point, place) in chosen.iter().zip(welded.indices) {
            let first = *firsts[place as usize].get_or_insert(point);
            if point as usize >= first_new {
                renumbered[point as usize] = first;
            }
        }
        self.renumber(&renumbered);
        self.drop_unused_points();
        Ok(())
    }

    fn renumber(&mut self, renumbered: &[u32]) {
        self.patches
            .iter_mut()
            .flat_map(|patch| &mut patch.indices)
            .for_each(|point| *point = renumbered[*point as usize]);
    }

    fn drop_unused_points(&mut self) {
        let mut is_used = vec![false; self.points.len()];
        self.patches.iter().flat_map(|patch| &patch.indices).for_each(|&point| is_used[point as usize] = true);
        let used_before =
            is_used.iter().scan(0, |count, &used| Some(std::mem::replace(count, *count + u32::from(used))));
        self.renumber(&used_before.collect::<Vec<_>>());
        self.points = self.points.iter().zip(is_used).filter_map(|(&point, used)| used.then_some(point)).collect();
    }

    pub(crate) fn remove_patches(&mut self, remove: impl Fn(&Patch) -> bool) -> Result<(), ShapeError> {
        self.check_layout()?;
        self.patches.retain(|patch| !remove(patch));
        self.drop_unused_points();
        Ok(())
    }

    pub(crate) fn flip(&mut self) -> Result<(), ShapeError> {
        self.check_layout()?;
        self.patches.iter_mut().for_each(|patch| *patch = patch.flipped());
        Ok(())
    }

    /// Adds other patches with their own points. An index that was out of range stays so.
    pub(crate) fn append(&mut self, other: Self) {
        let (offset, count) = (self.points.len() as u32, other.points.len() as u32);
        self.points.extend(other.points);
        self.patches.extend(other.patches.into_iter().map(|mut patch| {
            patch.indices.iter_mut().for_each(|point| *point = if *point < count { *point + offset } else { u32::MAX });
            patch
        }));
    }

    pub(crate) fn join(&mut self, mut other: Self, other_to_self: Affine3A) -> Result<(), ShapeError> {
        self.check_layout()?;
        other.check_layout()?;
        other.points.iter_mut().for_each(|point| *point = other_to_self.transform_point3(*point));
        if other_to_self.matrix3.determinant() < 0.0 {
            other.flip()?;
        }
        let first_new = self.points.len();
        self.append(other);
        self.merge(&(0..self.points.len() as u32).collect::<Vec<_>>(), first_new)
    }

    pub(crate) fn add_mirror_image(&mut self, normal: Dir3) -> Result<(), ShapeError> {
        let [x, y, z] = Vec3::AXES.map(|axis| axis.reflect(*normal));
        self.join(self.clone(), Affine3A::from_mat3(Mat3::from_cols(x, y, z)))
    }

    pub(crate) fn raise_degree(&mut self) -> Result<(), ShapeError> {
        self.rewrite((0..self.patches.len()).collect(), |set, _, patch| {
            if patch.kind.is_triangle() {
                let raised = TriangleNet::new(patch, &set.points).raised();
                return Ok(vec![set.with_net(
                    patch,
                    PatchKind::Triangle { degree: raised.degree as u32 },
                    &raised.points,
                )]);
            }
            let targets = set.forms(patch)?.map(|form| Some(form.raised()));
            Ok(vec![set.refined(patch, targets, true)?])
        })
    }

    /// Rewrites every patch as a tensor product of open B-splines with their knots given.
    pub(crate) fn convert_to_nurbs(&mut self) -> Result<(), ShapeError> {
        self.rewrite((0..self.patches.len()).collect(), |set, _, patch| {
            let forms = set.forms(patch)?;
            if patch.kind.is_triangle() {
                let kind = PatchKind::tensor(
                    forms.each_ref().map(BSplineForm::point_count),
                    forms.each_ref().map(BSplineForm::basis),
                );
                return Ok(vec![set.with_net(patch, kind, &TriangleNet::new(patch, &set.points).fan())]);
            }
            Ok(vec![set.refined(patch, forms.map(|form| Some(form.clamped())), false)?])
        })
    }

    /// Replaces some patches, each by one or more with new points, and shares the points that coincide.
    /// The first replacement takes the patch's index, and the others go to the end.
    pub(super) fn rewrite(
        &mut self,
        patches: Vec<usize>,
        replace: impl Fn(&mut Self, usize, &Patch) -> Result<Vec<Patch>, ShapeError>,
    ) -> Result<(), ShapeError> {
        self.surface()?;
        let (first_new, mut chosen) = (self.points.len(), Vec::new());
        for index in patches {
            let old = std::mem::take(&mut self.patches[index]);
            let mut replacements = replace(self, index, &old)?.into_iter();
            self.patches[index] = replacements.next().unwrap_or_default();
            self.patches.extend(replacements);
            chosen.extend(old.indices);
            Limits::default().check_points("points", self.points.len() as u64)?;
        }
        chosen.extend(first_new as u32..self.points.len() as u32);
        self.merge(&in_order(chosen), first_new)?;
        self.surface().map(drop)
    }

    pub(super) fn forms(&self, patch: &Patch) -> Result<[BSplineForm; 2], ShapeError> {
        Ok(check(patch, self.points.len(), &Limits::default())?.0)
    }

    /// A patch like `model` but for its kind and its points, which are homogeneous and are added.
    pub(super) fn with_net(&mut self, model: &Patch, kind: PatchKind, net: &[DVec4]) -> Patch {
        let indices = (self.points.len() as u32..).take(net.len()).collect();
        self.points.extend(net.iter().map(|&point| project(point).as_vec3()));
        let weights = net.iter().filter(|_| !model.weights.is_empty()).map(|point| point.w as f32).collect();
        Patch {
            kind,
            indices,
            weights,
            range: model.range,
            trims: model.trims.clone(),
            enforced_continuity: model.enforced_continuity,
        }
    }

    /// The same surface over other knots along u, v or both. With `stays_bezier`, a Bézier direction
    /// remains one, which its target must allow.
    pub(super) fn refined(
        &mut self,
        patch: &Patch,
        targets: [Option<BSplineForm>; 2],
        stays_bezier: bool,
    ) -> Result<Patch, ShapeError> {
        let forms = self.forms(patch)?;
        let mut bases = patch.kind.directions().map(|(basis, _)| basis.clone());
        let mut counts = patch.kind.directions().map(|(_, count)| count);
        let mut net: Vec<DVec4> = (0..patch.indices.len()).map(|slot| patch.homogeneous(&self.points, slot)).collect();
        for (direction, target) in targets.iter().enumerate() {
            let mut lines: Vec<Vec<DVec4>> = net.chunks_exact(counts[direction]).map(<[DVec4]>::to_vec).collect();
            if let Some(target) = target {
                for line in &mut lines {
                    *line = forms[direction].refine(line, target)?;
                }
                counts[direction] = lines[0].len();
                if !(stays_bezier && bases[direction] == PatchBasis::Bezier) {
                    bases[direction] = target.basis();
                }
            }
            // Transposed, so that the other direction comes next, and after that the first again.
            net = (0..counts[direction]).flat_map(|index| lines.iter().map(move |line| line[index])).collect();
        }
        Ok(self.with_net(patch, PatchKind::tensor(counts, bases), &net))
    }
}
