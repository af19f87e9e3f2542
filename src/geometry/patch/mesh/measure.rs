//! Measures the distance between a sheet and its triangles.

use std::ops::Range;

use bevy::math::{DVec2, DVec3};
use smallvec::SmallVec;

use super::{cells::Cells, sheet::SheetView};
use crate::geometry::{
    curve::Linear,
    distance_to_segment,
    patch::{edge::sag, span_grid::spans_in},
};

/// Lattices on a triangle, each with the share of the greatest error that it is sure to see if the
/// error is a cubic. A triangle passes on the first that leaves no doubt.
const LATTICES: [(&[[f64; 3]], f64); 2] = [(&lattice::<12>(4), 0.88), (&lattice::<52>(9), 0.97)];

/// How many of a cell's other triangles may answer for a point that has slid off its own.
const MOST_NEIGHBORS: usize = 64;

pub(super) struct Gauge<'a> {
    pub sheet: SheetView<'a>,
    pub cells: &'a Cells,
    pub tolerance: f64,
}

impl Gauge<'_> {
    pub(super) fn cell_ranges(&self, span: [usize; 2]) -> [Range<usize>; 2] {
        [0, 1].map(|direction| self.cells.lines.of_span(direction, &self.sheet.grid.axes[direction], span[direction]))
    }

    pub(super) fn cells_of(&self, span: [usize; 2]) -> impl Iterator<Item = [usize; 2]> + use<> {
        spans_in(self.cell_ranges(span))
    }

    /// Whether a span's control points alone prove that it is within the tolerance.
    pub(super) fn is_surely_within(&self, span: [usize; 2], bend_bounds: [f64; 3]) -> bool {
        self.cells.lines.error_bound(self.sheet, span, bend_bounds) <= self.tolerance
    }

    pub(super) fn trims_are_within(&self) -> bool {
        let chord_sag = |uvs: &[DVec2; 5]| sag(|t| self.sheet.position(uvs[(t * 4.0) as usize]));
        self.cells.trim_chords.iter().all(|chord| chord_sag(chord) <= self.tolerance * LATTICES[0].1)
    }

    pub(super) fn cell_is_within(&self, span: [usize; 2], cell: [usize; 2]) -> bool {
        let (grid, net) = (self.sheet.grid, self.sheet.grid.net(span));
        let (origin, widths) = (grid.uv(span, DVec2::ZERO), grid.widths(span));
        let facet = |triangle: &[u32; 3]| {
            let uvs = triangle.map(|vertex| self.cells.uv(vertex));
            let places = uvs.map(|uv| (uv - origin) / widths);
            let on_outline = [0, 1, 2].map(|corner| self.is_on_outline(uvs[(corner + 1) % 3], uvs[(corner + 2) % 3]));
            Facet { places, corners: places.map(|st| net.position(st)), on_outline }
        };
        let facets: SmallVec<[Facet; 4]> = self.cells.triangles_of(cell).iter().map(facet).collect();
        facets.iter().all(|facet| {
            LATTICES.into_iter().any(|(lattice, share)| {
                lattice.iter().all(|&weights| {
                    let point = net.position(blend(facet.places, weights));
                    let others = &facets[..facets.len().min(MOST_NEIGHBORS)];
                    facet.answers_for(point, weights, others, self.tolerance * share)
                })
            })
        })
    }

    fn is_on_outline(&self, start: DVec2, end: DVec2) -> bool {
        let on_side = |corner: DVec2| (start.cmpeq(corner) & end.cmpeq(corner)).any();
        let on_long_side = self.sheet.grid.is_triangle && (start + end).element_sum() > 2.0 - 1e-9;
        on_long_side || self.sheet.domain().into_iter().any(on_side)
    }

    /// The line that does most for a cell that is not within the tolerance: its direction and parameter.
    pub(super) fn best_cut(&self, cell: [usize; 2]) -> (usize, f64) {
        let [min, max] = self.cells.lines.cell(cell);
        let reach = if self.sheet.grid.is_triangle { [0.0; 3] } else { [0.0, 0.5, 1.0] };
        let point = |direction: usize, along: f64, across: f64| {
            let share = if direction == 0 { DVec2::new(along, across) } else { DVec2::new(across, along) };
            self.sheet.position(min + (max - min) * share)
        };
        let greatest = |measure: &dyn Fn(f64) -> f64| reach.map(measure).into_iter().fold(0.0, f64::max);
        let sags = [0, 1].map(|direction| greatest(&|across| sag(|t| point(direction, t, across))));
        let lengths = [0, 1]
            .map(|direction| greatest(&|across| point(direction, 0.0, across).distance(point(direction, 1.0, across))));
        // If the lines are straight enough then the cell is twisted, and either cut would do.
        let [along_u, along_v] = if sags[0].max(sags[1]) > self.tolerance / 4.0 { sags } else { lengths };
        let direction = usize::from(along_v > along_u);
        (direction, min[direction].midpoint(max[direction]))
    }
}

/// The barycentric weights of the `N` points of a lattice that are not its corners.
const fn lattice<const N: usize>(order: usize) -> [[f64; 3]; N] {
    let (mut points, mut count, mut index) = ([[0.0; 3]; N], 0, 0);
    while count < N {
        let (a, b) = (index / order, index % order);
        if 0 < a + b && a + b <= order {
            points[count] = [a as f64 / order as f64, b as f64 / order as f64, (order - a - b) as f64 / order as f64];
            count += 1;
        }
        index += 1;
    }
    points
}

fn blend<T: Linear>([a, b, c]: [T; 3], weights: [f64; 3]) -> T {
    a * weights[0] + b * weights[1] + c * weights[2]
}

/// A triangle of the mesh.
struct Facet {
    /// In the span's parameters.
    places: [DVec2; 3],
    corners: [DVec3; 3],
    /// For the side opposite each corner.
    on_outline: [bool; 3],
}

impl Facet {
    fn side(&self, opposite: usize) -> [DVec3; 2] {
        [self.corners[(opposite + 1) % 3], self.corners[(opposite + 2) % 3]]
    }

    /// Whether the surface's `point` at these weights is within `distance` of the mesh.
    fn answers_for(&self, point: DVec3, weights: [f64; 3], others: &[Facet], distance: f64) -> bool {
        if point.distance_squared(blend(self.corners, weights)) <= distance * distance {
            return true;
        }
        // An outline that curves inward lies on the triangle, but leaves it jutting out.
        if let Some(corner) = (0..3).find(|&corner| weights[corner] == 0.0 && self.on_outline[corner]) {
            return distance_to_segment(point, self.side(corner)) <= distance;
        }
        self.is_near(point, distance) || others.iter().any(|other| other.is_near(point, distance))
    }

    fn is_near(&self, point: DVec3, distance: f64) -> bool {
        let [a, b, c] = self.corners;
        let normal = (b - a).cross(c - a);
        if (point - a).dot(normal).powi(2) > distance * distance * normal.length_squared() {
            return false;
        }
        let sides = [0, 1, 2].map(|opposite| self.side(opposite));
        sides.iter().all(|&[start, end]| (end - start).cross(point - start).dot(normal) > 0.0)
            || sides.iter().any(|&side| distance_to_segment(point, side) <= distance)
    }
}
