//! Splits and new rows. Both carry on through the neighbouring patches, so that borders stay shared.

use std::collections::{BTreeMap, BTreeSet};

use bevy::math::{DVec2, Vec2};

use super::{
    Patch, PatchBasis, PatchSet, PatchSide, SplineSurface, b_spline::BSplineForm, borders::SpanSide,
    triangle::TriangleNet,
};
use crate::geometry::{Continuity, ShapeError, require_that};

/// A line across a patch on which one parameter is constant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub patch: usize,
    /// 0 if u is constant, 1 if v is.
    pub direction: usize,
    pub parameter: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CutKind {
    /// A knot, and so a row or column of points.
    Knot,
    Split,
}

impl PatchSet {
    /// A triangle cannot take a knot, so a cut that reaches one splits every patch on its way.
    pub(crate) fn cut(&mut self, cut: Cut, kind: CutKind) -> Result<(), ShapeError> {
        let surface = self.surface()?;
        let axis = &surface.grid(cut.patch)?.axes[cut.direction];
        let parameter = axis.snap(cut.parameter.into());
        let is_inside = axis.start() < parameter && parameter < axis.end();
        require_that(["u", "v"][cut.direction], cut.parameter, is_inside, "inside the patch's domain")?;
        let crossings = crossings(&surface, cut, parameter);
        let splits = kind == CutKind::Split || crossings.keys().any(|&patch| surface.grids[patch].is_triangle);
        let point_count = |set: &Self| set.patches.iter().map(|patch| patch.indices.len()).sum::<usize>();
        let points_before = point_count(self);
        self.rewrite(crossings.keys().copied().collect(), |set, index, patch| {
            let (grid, crossings) = (&surface.grids[index], &crossings[&index]);
            if grid.is_triangle {
                return Ok(set.split_triangle(patch, crossings.iter().map(|&(side, t)| grid.on_side(side, t))));
            }
            let parameters = [0, 1].map(|direction| {
                let crossing = crossings.iter().filter(|(side, _)| side.direction() == direction);
                let mut parameters: Vec<f64> = crossing.map(|&(_, parameter)| parameter).collect();
                parameters.sort_by(f64::total_cmp);
                parameters.dedup_by(|later, earlier| *later - *earlier <= grid.axes[direction].precision());
                parameters
            });
            if splits { set.split_tensor(patch, parameters) } else { Ok(vec![set.with_knots(patch, parameters)?]) }
        })?;
        if point_count(self) == points_before {
            return Err(ShapeError::other("the patch already has as many knots there as its degree allows"));
        }
        Ok(())
    }

    fn with_knots(&mut self, patch: &Patch, knots: [Vec<f64>; 2]) -> Result<Patch, ShapeError> {
        let forms = self.forms(patch)?;
        let target = |direction: usize| {
            let form = &forms[direction];
            let has_room =
                |knot: &&f64| form.knots.knots().iter().filter(|other| other == knot).count() < form.knots.degree();
            let insert =
                |target: Option<BSplineForm>, &knot: &f64| Some(target.as_ref().unwrap_or(form).with_knot(knot));
            knots[direction].iter().filter(has_room).fold(None, insert)
        };
        self.refined(patch, [target(0), target(1)], false)
    }

    fn split_tensor(&mut self, patch: &Patch, cuts: [Vec<f64>; 2]) -> Result<Vec<Patch>, ShapeError> {
        let forms = self.forms(patch)?;
        let [columns, rows] = [0, 1].map(|direction| -> Vec<Option<BSplineForm>> {
            let (knots, cuts) = (&forms[direction].knots, &cuts[direction]);
            let ends = [&[*knots.domain().start()], &cuts[..], &[*knots.domain().end()]].concat();
            ends.windows(2)
                .map(|ends| (!cuts.is_empty()).then(|| BSplineForm::open(knots.restricted(ends[0], ends[1]))))
                .collect()
        });
        // The parts of a Bézier each run from 0 to 1, unless trims or a range need the old parameters.
        let stays_bezier = patch.trims.is_empty() && patch.range.is_none();
        let mut parts = Vec::new();
        for (row, along_v) in rows.iter().enumerate() {
            for (column, along_u) in columns.iter().enumerate() {
                let mut part = self.refined(patch, [along_u.clone(), along_v.clone()], stays_bezier)?;
                let is_outer = [row == 0, column + 1 == columns.len(), row + 1 == rows.len(), column == 0];
                for (side, kept) in PatchSide::ALL.into_iter().zip(&mut part.enforced_continuity) {
                    let across = 1 - side.direction();
                    let is_rescaled =
                        !cuts[across].is_empty() && *part.kind.directions()[across].0 == PatchBasis::Bezier;
                    *kept = match *kept {
                        _ if !is_outer[side as usize] => Continuity::C0,
                        Continuity::C1 if is_rescaled => Continuity::G1,
                        kept => kept,
                    };
                }
                parts.push(part);
            }
        }
        Ok(parts)
    }

    /// `cuts` lie on its sides.
    fn split_triangle(&mut self, patch: &Patch, cuts: impl Iterator<Item = DVec2>) -> Vec<Patch> {
        let mut parts = vec![[DVec2::ZERO, DVec2::X, DVec2::Y]];
        for cut in cuts {
            let is_between = |start: DVec2, end: DVec2| {
                (start - cut).perp_dot(end - cut).abs() < 1e-12 && (start - cut).dot(end - cut) < -1e-9
            };
            let sides = (0..parts.len()).flat_map(|part| (0..3).map(move |corner| (part, corner)));
            if let Some((part, corner)) =
                sides.into_iter().find(|&(part, corner)| is_between(parts[part][corner], parts[part][(corner + 1) % 3]))
            {
                let mut second = parts[part];
                (parts[part][(corner + 1) % 3], second[corner]) = (cut, cut);
                parts.push(second);
            }
        }
        let net = TriangleNet::new(patch, &self.points);
        let part = |corners| Patch {
            enforced_continuity: [Continuity::C0; 4],
            ..self.with_net(patch, patch.kind.clone(), &net.part(corners).points)
        };
        parts.into_iter().map(part).collect()
    }
}

/// For each patch that a cut reaches, the sides that it crosses and the parameter along them.
fn crossings(surface: &SplineSurface, cut: Cut, parameter: f64) -> BTreeMap<usize, Vec<(PatchSide, f64)>> {
    let mut neighbors = BTreeMap::<SpanSide, Vec<(SpanSide, bool)>>::new();
    for link in surface.links() {
        neighbors.entry(link.ends[0]).or_default().push((link.ends[1], link.reversed));
        neighbors.entry(link.ends[1]).or_default().push((link.ends[0], link.reversed));
    }
    let axis = &surface.grids[cut.patch].axes[cut.direction];
    let (mut span, (crossed, t)) = ([0; 2], axis.locate(parameter, &axis.all_spans()));
    span[cut.direction] = crossed;
    let side = [PatchSide::Bottom, PatchSide::Left][cut.direction];
    // Each side is crossed at `t`, or if it runs the other way at `1 - t`.
    let mut waiting = vec![(SpanSide { patch: cut.patch, side, span }, false)];
    let mut reached = BTreeSet::new();
    let mut crossings = BTreeMap::<usize, Vec<_>>::new();
    while let Some((place, reversed)) = waiting.pop() {
        let (grid, along) = (&surface.grids[place.patch], place.side.direction());
        let axis = &grid.axes[along];
        let parameter = axis.parameter(place.span[along], if reversed { 1.0 - t } else { t });
        if !reached.insert((place, reversed)) || parameter == axis.start() || parameter == axis.end() {
            continue;
        }
        crossings.entry(place.patch).or_default().push((place.side, parameter));
        waiting.extend(neighbors.get(&place).into_iter().flatten().map(|&(other, turns)| (other, reversed != turns)));
        if !grid.is_triangle {
            let mut opposite = SpanSide { side: PatchSide::ALL[(place.side as usize + 2) % 4], ..place };
            opposite.span[1 - along] = if place.side.is_far() { 0 } else { grid.axes[1 - along].spans.len() - 1 };
            waiting.push((opposite, reversed));
        }
    }
    crossings
}

impl SplineSurface {
    /// The cuts along u and along v through `uv`, moved to the middle of a span if they lie at its end.
    pub(crate) fn cuts_near(&self, patch: usize, uv: Vec2) -> Result<[Cut; 2], ShapeError> {
        let (grid, span, st) = self.locate(patch, uv)?;
        let inner = st.to_array().map(|t| if (0.02..=0.98).contains(&t) { t } else { 0.5 });
        let uv = grid.uv(span, inner.into()).as_vec2();
        Ok([0, 1].map(|direction| Cut { patch, direction, parameter: uv[direction] }))
    }
}

impl PatchSet {
    /// The parameters at which each point of a patch pulls hardest, or nearly.
    pub(crate) fn pull_parameters(&self, patch: &Patch) -> Result<Vec<Vec2>, ShapeError> {
        let (forms, directions) = (self.forms(patch)?, patch.kind.directions());
        let parameter = |direction: usize, index: usize| match directions[direction].0 {
            PatchBasis::CatmullRom { .. } => index as f32,
            _ => forms[direction].knots.greville(index) as f32,
        };
        let width = |row: usize| if patch.kind.is_triangle() { directions[0].1 - row } else { directions[0].1 };
        let places = (0..directions[1].1).flat_map(|row| (0..width(row)).map(move |column| (column, row)));
        Ok(places.map(|(column, row)| Vec2::new(parameter(0, column), parameter(1, row))).collect())
    }
}
