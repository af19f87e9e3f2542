//! A group's lines and curves become the contours of one spline.

use super::{
    by_group,
    contents::Contents,
    free_form::{CurveType, Element},
    nurbs::Nurbs,
};
use crate::{
    formats::{FileError, Warnings},
    geometry::{
        Limits,
        curve::{Contour, KnotVector, SplineKind},
    },
    shapes::spline::Spline,
};

pub(super) fn assemble(
    contents: &Contents,
    limits: &Limits,
    warnings: &mut Warnings,
) -> Result<Vec<(u32, Spline)>, FileError> {
    let mut contours = polylines(contents);
    let mut total = 0;
    for element in contents.free_form.elements.iter().filter(|element| element.directions.len() == 1) {
        let nurbs = Nurbs::new(element, |point| contents.weighted_point(point), limits, warnings)?;
        let contour = contour(element, &nurbs.part(element.directions[0].range, element.line, warnings)?);
        total += contour.points.len() as u64;
        let checked = limits.check_points("control points", total).and_then(|()| contour.validate(limits));
        checked.map_err(|error| FileError::at(element.line, error))?;
        contours.push((element.group, contour));
    }
    Ok(by_group(contours).into_iter().map(|(group, contours)| (group, Spline::from_contours(contours))).collect())
}

/// A line that starts where the one before it ended carries it on.
fn polylines(contents: &Contents) -> Vec<(u32, Contour)> {
    let mut chains: Vec<(u32, Vec<u32>)> = Vec::new();
    for (group, points) in &contents.lines {
        match chains.last_mut() {
            Some((last, chain)) if last == group && chain.last() == points.first() && !is_loop(chain) => {
                chain.extend(&points[1..])
            }
            _ => chains.push((*group, points.clone())),
        }
    }
    let polyline = |chain: &[u32]| {
        let closed = is_loop(chain);
        let chain = &chain[..chain.len() - usize::from(closed)];
        Contour {
            closed,
            colors: contents.colors_of(chain),
            ..Contour::new(SplineKind::Polyline, contents.positions_of(chain))
        }
    };
    chains.iter().map(|(group, chain)| (*group, polyline(chain))).collect()
}

fn is_loop(points: &[u32]) -> bool {
    points.len() > 2 && points.first() == points.last()
}

/// The kind that is easiest to edit: a Bézier where the file has one, and closed where it repeats points.
fn contour(element: &Element, nurbs: &Nurbs) -> Contour {
    let (axis, points) = (&nurbs.axes[0], &nurbs.points[..]);
    let degree = axis.degree();
    let repeats = |count: usize| points.len() > count + 1 && points[..count] == points[points.len() - count..];
    let returns = is_loop(&element.points) && repeats(1);
    let (kind, repeated, knots) = match bezier_joints(axis) {
        Some(joints) if element.curve_type != CurveType::BSpline || returns => {
            let is_default = joints.iter().enumerate().all(|(index, &joint)| joint == index as f64);
            (
                SplineKind::Bezier { degree: degree as u32 },
                usize::from(returns),
                if is_default { Vec::new() } else { joints },
            )
        }
        _ if repeats(degree) && is_periodic(axis) => {
            (SplineKind::Nurbs { degree: degree as u32 }, degree, axis.knots()[degree..=points.len()].to_vec())
        }
        _ => (SplineKind::Nurbs { degree: degree as u32 }, 0, axis.knots().to_vec()),
    };
    let points = &points[..points.len() - repeated];
    let mut contour = Contour::new(kind, points.iter().map(|point| point.truncate().as_vec3()));
    if element.rational {
        contour.weights = points.iter().map(|point| point.w as f32).collect();
    }
    Contour { closed: repeated > 0, knots, ..contour }
}

/// The parameters at the joints, if the knots are those of Bézier spans end to end.
fn bezier_joints(axis: &KnotVector) -> Option<Vec<f64>> {
    let inner = &axis.knots()[1..axis.knots().len() - 1];
    inner.chunk_by(|a, b| a == b).map(|run| (run.len() == axis.degree()).then_some(run[0])).collect()
}

/// Whether the knots beyond each end repeat those within the other, as far as their digits tell.
fn is_periodic(axis: &KnotVector) -> bool {
    let (degree, knots) = (axis.degree(), axis.knots());
    let period = &knots[degree..=axis.point_count()];
    let slack = 4e-6 * (period[period.len() - 1] - period[0]);
    let periodic = KnotVector::periodic(degree, period);
    // The outermost knots have no effect on the curve.
    (1..knots.len() - 1).all(|index| (periodic.knots()[index] - knots[index]).abs() <= slack)
}
