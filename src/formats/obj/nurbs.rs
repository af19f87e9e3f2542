//! Turns a free-form element of any basis into a checked NURBS.

use bevy::math::DVec4;

use super::free_form::{CurveType, Direction, Element};
use crate::{
    formats::{FileError, Warnings},
    geometry::{
        Limits, ShapeError,
        curve::{Basis, KnotVector},
        require_at_least,
    },
};

/// A curve or surface. Points are x, y, z and weight, not multiplied through, with u running fastest.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Nurbs {
    pub axes: Vec<KnotVector>,
    pub points: Vec<DVec4>,
}

impl Nurbs {
    /// `point` gives the position and weight for one of the element's indices.
    pub(super) fn new(
        element: &Element,
        point: impl Fn(u32) -> DVec4,
        limits: &Limits,
        warnings: &mut Warnings,
    ) -> Result<Self, FileError> {
        let at_element = |error: ShapeError| FileError::at(element.line, error);
        let mut counts = Vec::new();
        let mut axes = Vec::new();
        for (direction, name) in element.directions.iter().zip(["u", "v"]) {
            let at_parameters =
                |cause| FileError::at(direction.parameters_line, format_args!("`parm {name}`: {cause}"));
            let (axis, count) = axis(element.curve_type, direction, limits).map_err(at_parameters)?;
            axes.push(axis);
            counts.push(count);
        }
        let expected = counts.iter().fold(1, |product: usize, &count| product.saturating_mul(count));
        if expected != element.points.len() {
            let what = "control points for its degree and `parm` values";
            return Err(at_element(ShapeError::WrongCount { what, expected, found: element.points.len() }));
        }
        let converted = axes.iter().fold(1, |product: u64, axis| product.saturating_mul(axis.point_count() as u64));
        limits.check_points("control points", converted).map_err(at_element)?;

        let mut points: Vec<DVec4> = element.points.iter().map(|&index| point(index)).collect();
        if !matches!(element.curve_type, CurveType::Bezier | CurveType::BSpline) {
            points = to_bezier(element, points, counts[0], warnings);
        }
        if !element.rational {
            points.iter_mut().for_each(|point| point.w = 1.0);
        }
        if let Some(index) = points.iter().position(|point| point.w as f32 <= 0.0) {
            let (what, value) = (format!("the weight of control point {}", index + 1).into(), points[index].w);
            return Err(at_element(ShapeError::BadValue { what, value, expected: "positive" }));
        }
        if let Some(index) = points.iter().position(|point| !point.as_vec4().is_finite()) {
            return Err(at_element(ShapeError::NotFinite { what: "control point", index: index + 1 }));
        }
        Ok(Self { axes, points })
    }

    /// The part of a curve that `range` covers, reversed if that falls.
    pub(super) fn part(&self, range: [f64; 2], line: usize, warnings: &mut Warnings) -> Result<Self, FileError> {
        let mut part = self.clone();
        if let Some([start, end]) = narrower_range(&self.axes[0], range, line, warnings)? {
            part.axes[0] = self.axes[0].restricted(start, end);
            let points: Vec<DVec4> = self.points.iter().copied().map(multiplied).collect();
            part.points = self.axes[0].refine(&points, &part.axes[0]).into_iter().map(divided).collect();
        }
        if range[0] > range[1] {
            part.points.reverse();
            part.axes[0] = part.axes[0].reversed();
        }
        Ok(part)
    }
}

/// A stated range, rising and clamped to the knots, unless that is their whole domain.
pub(super) fn narrower_range(
    axis: &KnotVector,
    range: [f64; 2],
    line: usize,
    warnings: &mut Warnings,
) -> Result<Option<[f64; 2]>, FileError> {
    let (first, last) = axis.domain().into_inner();
    // Exporters round the range and the knots differently.
    let slack = 2e-6 * (last - first);
    let (low, high) = (range[0].min(range[1]), range[0].max(range[1]));
    let start = if low <= first + slack { first } else { low };
    let end = if high >= last - slack { last } else { high };
    if start as f32 >= end as f32 {
        let cause = format!("nothing of the range {low} to {high} lies within the knots' {first} to {last}");
        return Err(FileError::at(line, cause));
    }
    if low < first - slack || high > last + slack {
        warnings.add(line, format_args!("the range {low} to {high} is clamped to the knots' {first} to {last}"));
    }
    Ok(Some([start, end]).filter(|&range| range != [first, last]))
}

/// The axis that a direction becomes, and how many points the file must list along it.
fn axis(curve_type: CurveType, direction: &Direction, limits: &Limits) -> Result<(KnotVector, usize), ShapeError> {
    let Direction { degree, ref parameters, .. } = *direction;
    let needed = if curve_type == CurveType::BSpline { 2 * degree + 2 } else { 2 };
    require_at_least("values", needed, parameters.len())?;
    if let Some(before) = parameters.windows(2).position(|pair| pair[1] < pair[0]) {
        let (previous, value) = (parameters[before], parameters[before + 1]);
        return Err(ShapeError::other(format!("the knots fall from {previous} to {value} at value {}", before + 2)));
    }
    let (knots, count): (Vec<f64>, _) = if curve_type == CurveType::BSpline {
        (parameters.clone(), parameters.len() - degree - 1)
    } else {
        let spans = parameters.len() - 1;
        limits.check_points("control points", spans as u64 * degree as u64)?;
        if curve_type == CurveType::Matrix && (direction.step == 0 || direction.matrix.len() != (degree + 1).pow(2)) {
            return Err(ShapeError::other(format!("needs a `step`, and a `bmat` of {} numbers", (degree + 1).pow(2))));
        }
        let repeated = parameters.iter().flat_map(|&value| std::iter::repeat_n(value, degree));
        let knots = [parameters[0]].into_iter().chain(repeated).chain([parameters[spans]]).collect();
        (knots, (spans - 1).saturating_mul(step(curve_type, direction)).saturating_add(degree + 1))
    };
    let point_count = knots.len() - degree - 1;
    Ok((KnotVector::new(degree, knots, point_count)?, count))
}

/// How many points further on each span starts than the one before it.
fn step(curve_type: CurveType, direction: &Direction) -> usize {
    match curve_type {
        CurveType::Bezier => direction.degree,
        CurveType::BSpline | CurveType::Cardinal => 1,
        CurveType::Taylor => direction.degree + 1,
        CurveType::Matrix => direction.step,
    }
}

fn to_bezier(element: &Element, mut points: Vec<DVec4>, mut width: usize, warnings: &mut Warnings) -> Vec<DVec4> {
    if element.rational {
        points.iter_mut().for_each(|point| *point = multiplied(*point));
    } else {
        points.iter_mut().for_each(|point| point.w = 0.0);
    }
    let mut has_gap = false;
    for (index, direction) in element.directions.iter().enumerate() {
        let degree = direction.degree;
        points = map_lines(&points, width, index, |line| {
            let mut chain: Vec<DVec4> = Vec::new();
            for span in line.windows(degree + 1).step_by(step(element.curve_type, direction)) {
                let bezier = bezier_span(element.curve_type, direction, span);
                let size = bezier.iter().map(|point| point.length()).fold(0.0, f64::max);
                has_gap |= chain.pop().is_some_and(|end| end.distance(bezier[0]) > 1e-4 * size);
                chain.extend(bezier);
            }
            chain
        });
        width = (element.directions[0].parameters.len() - 1) * element.directions[0].degree + 1;
    }
    if has_gap {
        warnings.add(element.line, "spans that do not meet are joined");
    }
    if element.rational {
        points.iter_mut().for_each(|point| *point = divided(*point));
    }
    points
}

fn bezier_span(curve_type: CurveType, direction: &Direction, span: &[DVec4]) -> Vec<DVec4> {
    let converted = match curve_type {
        CurveType::Cardinal => Basis::CatmullRom.change(Basis::Bernstein, span),
        CurveType::Matrix => {
            // Each row of the matrix is what one point gives to the powers of the parameter.
            let rows = || direction.matrix.chunks(span.len()).zip(span);
            let coefficient = |power: usize| rows().map(|(row, &point)| point * row[power]).sum();
            Basis::Power.change(Basis::Bernstein, &(0..span.len()).map(coefficient).collect::<Vec<DVec4>>())
        }
        _ => Basis::Power.change(Basis::Bernstein, span),
    };
    converted.expect("a cardinal span is cubic, and no span is empty").into_vec()
}

/// Replaces each row (axis 0) or column (axis 1) of a net whose rows have `width` points.
fn map_lines(points: &[DVec4], width: usize, axis: usize, change: impl FnMut(&[DVec4]) -> Vec<DVec4>) -> Vec<DVec4> {
    if axis == 0 {
        return points.chunks(width).flat_map(change).collect();
    }
    let columns = map_lines(&transposed(points, width), points.len() / width, 0, change);
    transposed(&columns, columns.len() / width)
}

fn transposed(points: &[DVec4], width: usize) -> Vec<DVec4> {
    (0..width).flat_map(|column| points[column..].iter().step_by(width).copied()).collect()
}

pub(super) fn multiplied(point: DVec4) -> DVec4 {
    (point.truncate() * point.w).extend(point.w)
}

pub(super) fn divided(point: DVec4) -> DVec4 {
    (point.truncate() / point.w).extend(point.w)
}
