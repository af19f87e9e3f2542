//! A group's `surf` elements become the patches of one surface.

use bevy::math::{DVec4, Rect, Vec2, Vec3, Vec4Swizzles};

use super::{
    by_group,
    contents::Contents,
    free_form::{CurveType, Direction, Element, Loop},
    nurbs::{Nurbs, divided, multiplied, narrower_range},
};
use crate::{
    formats::{FileError, Warnings},
    geometry::{
        Limits,
        curve::KnotVector,
        patch::{Patch, PatchBasis, PatchKind, TrimLoop, TrimSpan},
    },
    shapes::patch_surface::PatchSurface,
};

pub(super) fn assemble(
    contents: &Contents,
    limits: &Limits,
    warnings: &mut Warnings,
) -> Result<Vec<(u32, PatchSurface)>, FileError> {
    let mut builder = Builder { contents, limits, warnings, point_count: 0, trim_curves: Vec::new() };
    let free_form = &contents.free_form;
    for element in &free_form.trim_curves {
        let curve = builder.nurbs(element, |point| free_form.parameter_points[point as usize])?;
        builder.trim_curves.push(curve);
    }
    let elements = free_form.elements.iter().filter(|element| element.directions.len() == 2);
    let groups = by_group(elements.map(|element| (element.group, element)));
    groups.into_iter().map(|(group, elements)| Ok((group, builder.surface(&elements)?))).collect()
}

struct Builder<'a> {
    contents: &'a Contents,
    limits: &'a Limits,
    warnings: &'a mut Warnings,
    /// Of all that was built: a short file may use one long trim curve many times.
    point_count: u64,
    trim_curves: Vec<Nurbs>,
}

impl Builder<'_> {
    fn surface(&mut self, elements: &[&Element]) -> Result<PatchSurface, FileError> {
        let contents = self.contents;
        let (mut points, mut patches): (Vec<Vec3>, _) = (Vec::new(), Vec::new());
        for element in elements {
            let nurbs = self.nurbs(element, |point| contents.weighted_point(point))?;
            let mut patch = self.patch(element, &nurbs)?;
            patch.indices = (points.len() as u32..).take(nurbs.points.len()).collect();
            patches.push(patch);
            points.extend(nurbs.points.iter().map(|point| point.xyz().as_vec3()));
        }
        let mut surface = PatchSurface::new(points, patches);
        let checked = surface.validate(self.limits).and_then(|_| surface.weld(0.0));
        checked.map_err(|error| FileError::at(elements[0].line, error))?;
        Ok(surface)
    }

    fn patch(&mut self, element: &Element, nurbs: &Nurbs) -> Result<Patch, FileError> {
        let counts = [0, 1].map(|index| nurbs.axes[index].point_count());
        let bases = [0, 1].map(|index| basis(element.curve_type, &element.directions[index], &nurbs.axes[index]));
        let mut patch = Patch::new(PatchKind::tensor(counts, bases), []);
        if element.rational {
            patch.weights = nurbs.points.iter().map(|point| point.w as f32).collect();
        }
        let mut range = Rect::default();
        for (index, (axis, direction)) in nurbs.axes.iter().zip(&element.directions).enumerate() {
            let narrower = narrower_range(axis, direction.range, element.line, self.warnings)?;
            let [start, end] = narrower.unwrap_or([*axis.domain().start(), *axis.domain().end()]);
            (range.min[index], range.max[index]) = (start as f32, end as f32);
            if narrower.is_some() || patch.range.is_some() {
                patch.range = Some(range);
            }
        }
        patch.trims = element.loops.iter().map(|trim_loop| self.trim_loop(trim_loop)).collect::<Result<_, _>>()?;
        Ok(patch)
    }

    fn trim_loop(&mut self, trim_loop: &Loop) -> Result<TrimLoop, FileError> {
        let mut spans = Vec::new();
        for &(curve, range) in trim_loop.pieces.iter().filter(|(_, range)| range[0] != range[1]) {
            let whole = &self.trim_curves[curve];
            self.count(whole.points.len().saturating_mul(whole.axes[0].degree()), trim_loop.line)?;
            let Nurbs { axes, points } = self.trim_curves[curve].part(range, trim_loop.line, self.warnings)?;
            let is_rational = points.iter().any(|point| point.w != 1.0);
            for span in axes[0].spans() {
                let bezier = axes[0].bezier_points(span, |index| multiplied(points[index]));
                let points: Vec<Vec2> = bezier.iter().map(|&point| divided(point).xy().as_vec2()).collect();
                let weights = bezier.iter().filter(|_| is_rational).map(|point| point.w as f32).collect();
                spans.push(TrimSpan { points, weights });
            }
        }
        Ok(TrimLoop { hole: trim_loop.is_hole, spans })
    }

    fn nurbs(&mut self, element: &Element, point: impl Fn(u32) -> DVec4) -> Result<Nurbs, FileError> {
        let nurbs = Nurbs::new(element, point, self.limits, self.warnings)?;
        self.count(nurbs.points.len(), element.line)?;
        Ok(nurbs)
    }

    fn count(&mut self, points: usize, line: usize) -> Result<(), FileError> {
        self.point_count = self.point_count.saturating_add(points as u64);
        self.limits.check_points("control points", self.point_count).map_err(|error| FileError::at(line, error))
    }
}

fn basis(curve_type: CurveType, direction: &Direction, axis: &KnotVector) -> PatchBasis {
    if curve_type != CurveType::BSpline && direction.parameters == [0.0, 1.0] {
        return PatchBasis::Bezier;
    }
    PatchBasis::nurbs(axis.degree() as u32, axis.knots().iter().copied())
}
