//! Snap rounding (Hobby 1999): turns segments that cross into segments that only share ends.
//!
//! Every end and crossing makes its grid cell "hot", and each segment is bent through the centres
//! of the hot cells it passes. All tests are exact, so no rounding can leave a crossing behind.

use bevy::math::I64Vec2;
use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Rectangle},
};

use crate::geometry::{BuildContext, ShapeError};

/// The cells across the outline. Cross products of doubled coordinates fit an `i64` with room to spare.
pub(super) const GRID_CELLS: f64 = (1 << 22) as f64;

pub(super) type Segment = [I64Vec2; 2];

/// The centre of a hot cell, and a segment that ends or crosses another there.
#[derive(Clone, Copy)]
pub(super) struct HotCell {
    pub centre: I64Vec2,
    pub segment: usize,
}

pub(super) struct Snapped {
    pub cells: Vec<HotCell>,
    /// For each segment, the cells it passes, in order.
    pub routes: Vec<Vec<usize>>,
}

/// Snaps segments that form closed loops.
pub(super) fn snap(segments: &[Segment], context: &BuildContext) -> Result<Snapped, ShapeError> {
    let cells = hot_cells(segments, context)?;
    let centres = cells.iter().enumerate().map(|(index, cell)| GeomWithData::new(corner(cell.centre), index));
    let tree = RTree::bulk_load(centres.collect());
    let route = |segment: &Segment| {
        context.cancellation.check()?;
        let near = tree.locate_in_envelope(envelope(segment)).map(|centre| centre.data);
        let mut route: Vec<usize> = near.filter(|&cell| passes(segment, cells[cell].centre)).collect();
        route.sort_unstable_by_key(|&cell| cells[cell].centre.dot(segment[1] - segment[0]));
        Ok(route)
    };
    let routes = segments.iter().map(route).collect::<Result<_, ShapeError>>()?;
    Ok(Snapped { cells, routes })
}

fn hot_cells(segments: &[Segment], context: &BuildContext) -> Result<Vec<HotCell>, ShapeError> {
    let mut cells: Vec<HotCell> =
        segments.iter().enumerate().map(|(segment, ends)| HotCell { centre: ends[0], segment }).collect();
    let boxes =
        segments.iter().enumerate().map(|(index, ends)| GeomWithData::new(Rectangle::from(envelope(ends)), index));
    let tree = RTree::bulk_load(boxes.collect());
    for (segment, ends) in segments.iter().enumerate() {
        context.cancellation.check()?;
        let later = tree.locate_in_envelope_intersecting(envelope(ends)).filter(|other| other.data > segment);
        let crossings = later.filter_map(|other| crossing(ends, &segments[other.data]));
        cells.extend(crossings.map(|centre| HotCell { centre, segment }));
        context.limits.check_points("corners and crossings", cells.len() as u64)?;
    }
    // The sort is stable, so a cell that holds an end keeps that rather than a crossing.
    cells.sort_by_key(|cell| cell.centre.to_array());
    cells.dedup_by_key(|cell| cell.centre);
    Ok(cells)
}

/// The cell in which two segments cross, unless they only touch.
fn crossing(&[a, b]: &Segment, &[c, d]: &Segment) -> Option<I64Vec2> {
    let (side_of_a, side_of_b) = (cross(d - c, a - c), cross(d - c, b - c));
    let (side_of_c, side_of_d) = (cross(b - a, c - a), cross(b - a, d - a));
    if side_of_a.signum() * side_of_b.signum() >= 0 || side_of_c.signum() * side_of_d.signum() >= 0 {
        return None;
    }
    let (part, whole) = (i128::from(side_of_a.abs()), i128::from((side_of_a - side_of_b).abs()));
    let round_half_up = |extent: i64| (2 * i128::from(extent) * part + whole).div_euclid(2 * whole) as i64;
    Some(a + (b - a).map(round_half_up))
}

/// Whether a segment passes through a cell whose centre is within its box.
///
/// Of its four corners a cell owns only the lowest, as rounding halves up implies.
fn passes(&[a, b]: &Segment, centre: I64Vec2) -> bool {
    let side = |x, y| cross(b - a, 2 * (centre - a) + I64Vec2::new(x, y));
    let sides = [side(-1, -1), side(1, -1), side(1, 1), side(-1, 1)];
    sides[0] == 0 || (sides.iter().any(|&side| side < 0) && sides.iter().any(|&side| side > 0))
}

fn cross(a: I64Vec2, b: I64Vec2) -> i64 {
    a.x * b.y - a.y * b.x
}

fn corner(point: I64Vec2) -> [f64; 2] {
    point.as_dvec2().to_array()
}

fn envelope(&[a, b]: &Segment) -> AABB<[f64; 2]> {
    AABB::from_corners(corner(a), corner(b))
}
