//! The triangles of one sheet, in its parameters.

use bevy::{
    math::{DVec2, DVec3},
    platform::collections::HashMap,
};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::{
    Fineness,
    lines::Lines,
    outline::{Leg, Outline, Samples},
    polygons::Polygons,
    sheet::SheetView,
};
use crate::geometry::curve::bezier::lerp;

/// Vertices are numbered row by row where the lines cross, and then come the extra ones.
#[derive(Debug, PartialEq)]
pub(super) struct Cells {
    pub lines: Lines,
    /// The vertices of the outline that are not where two lines cross.
    pub extras: Vec<DVec2>,
    /// The vertices on the outline, rising.
    pub rim: Vec<u32>,
    /// Cell by cell, row by row.
    pub triangles: Vec<[u32; 3]>,
    /// Where each cell's triangles start, and the last one's end.
    starts: Vec<u32>,
    /// Under a tolerance, five evenly spaced points of the trim along each of its chords.
    pub trim_chords: Vec<[DVec2; 5]>,
}

/// What the outline adds to a cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Vertex(u32),
    Chord([u32; 2]),
}

impl Cells {
    pub(super) fn new(
        sheet: SheetView,
        outline: &Outline,
        lines: Lines,
        samples: &Samples,
        fineness: Fineness,
    ) -> Self {
        let (triangles, starts) =
            (Vec::with_capacity(2 * lines.cell_count()), Vec::with_capacity(lines.cell_count() + 1));
        let cells = Self { lines, extras: Vec::new(), rim: Vec::new(), triangles, starts, trim_chords: Vec::new() };
        let is_adaptive = matches!(fineness, Fineness::Tolerance { .. });
        let mut builder = Builder { sheet, is_adaptive, cells, extras: HashMap::new(), marks: Vec::new() };
        for (curve, samples) in outline.curves.iter().zip(samples).take(outline.sides.len()) {
            samples.iter().for_each(|&t| _ = builder.add_vertex(curve.at(t)));
        }
        let polygons =
            outline.loops.iter().map(|trim| (trim.hole, builder.add_loop(&trim.legs, outline, samples))).collect();
        builder.fill(&Polygons::new(polygons, sheet.grid.region.keeps_outside(), sheet.domain()));
        builder.cells.rim.sort_unstable();
        builder.cells.rim.dedup();
        builder.cells
    }

    pub(super) fn crossing_count(&self) -> usize {
        self.lines.counts().into_iter().product()
    }

    pub(super) fn uv(&self, vertex: u32) -> DVec2 {
        let (vertex, [columns, _]) = (vertex as usize, self.lines.counts());
        match vertex.checked_sub(self.crossing_count()) {
            Some(extra) => self.extras[extra],
            None => self.lines.crossing([vertex % columns, vertex / columns]),
        }
    }

    fn cell_index(&self, [column, row]: [usize; 2]) -> usize {
        row * (self.lines.0[0].len() - 1) + column
    }

    pub(super) fn triangles_of(&self, cell: [usize; 2]) -> &[[u32; 3]] {
        let index = self.cell_index(cell);
        &self.triangles[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    fn add_extra(&mut self, uv: DVec2) -> u32 {
        self.extras.push(uv);
        (self.crossing_count() + self.extras.len() - 1) as u32
    }
}

struct Builder<'a> {
    sheet: SheetView<'a>,
    is_adaptive: bool,
    cells: Cells,
    extras: HashMap<[u64; 2], u32>,
    /// Each with the index of its cell.
    marks: Vec<(usize, Mark)>,
}

impl Builder<'_> {
    /// The vertex at a point of the outline. A new one is marked in every cell that it touches.
    fn add_vertex(&mut self, uv: DVec2) -> u32 {
        let [min, max] = self.sheet.domain();
        let uv = self.cells.lines.snap(uv).max(min).min(max) + 0.0;
        let [columns, rows] =
            [0, 1].map(|direction| self.cells.lines.0[direction].partition_point(|&line| line < uv[direction]));
        let on_line = self.cells.lines.crossing([columns, rows]).cmpeq(uv);
        let counts = self.cells.lines.counts();
        let vertex = if on_line.all() {
            (rows * counts[0] + columns) as u32
        } else {
            *self.extras.entry(uv.to_array().map(f64::to_bits)).or_insert_with(|| {
                let vertex = self.cells.add_extra(uv);
                let touched = |line: usize, on_line: bool, count: usize| {
                    line.saturating_sub(1)..(line + usize::from(on_line)).min(count - 1)
                };
                for row in touched(rows, on_line.y, counts[1]) {
                    let cells =
                        touched(columns, on_line.x, counts[0]).map(|column| self.cells.cell_index([column, row]));
                    self.marks.extend(cells.map(|cell| (cell, Mark::Vertex(vertex))));
                }
                vertex
            })
        };
        self.cells.rim.push(vertex);
        vertex
    }

    /// Marks the chords of a trim loop, and returns its polygon.
    fn add_loop(&mut self, legs: &[Leg], outline: &Outline, samples: &Samples) -> Vec<DVec2> {
        // Each corner, and whether the side that leaves it crosses the sheet.
        let mut corners = Vec::new();
        for leg in legs {
            let (curve, samples) = match *leg {
                Leg::Across(index) => (&outline.curves[index], &samples[index]),
                Leg::Around(start) => {
                    corners.push((start, false));
                    continue;
                }
            };
            for pair in samples.windows(2) {
                corners.push((curve.at(pair[0]), true));
                if self.is_adaptive && !self.sheet.grid.is_triangle {
                    self.cells
                        .trim_chords
                        .push([0.0, 0.25, 0.5, 0.75, 1.0].map(|t| curve.at(lerp(pair[0], pair[1], t))));
                }
            }
        }
        for (&(start, crosses), &(end, _)) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            if crosses {
                let ends = [start, end].map(|uv| self.add_vertex(uv));
                self.add_chord(ends);
            }
        }
        corners.into_iter().map(|(uv, _)| self.cells.lines.snap(uv)).collect()
    }

    fn add_chord(&mut self, ends: [u32; 2]) {
        let (lines, [start, end]) = (&self.cells.lines, ends.map(|vertex| self.cells.uv(vertex)));
        let middle = start.midpoint(end);
        let cell = [0, 1].map(|direction| {
            let lines = &lines.0[direction];
            lines[1..lines.len() - 1].partition_point(|&line| line <= middle[direction])
        });
        let [min, max] = lines.cell(cell);
        let is_inside = start.min(end).cmpge(min).all() && start.max(end).cmple(max).all();
        if is_inside && ends[0] != ends[1] && middle.cmpgt(min).all() && middle.cmplt(max).all() {
            self.marks.push((self.cells.cell_index(cell), Mark::Chord(ends)));
        }
    }

    fn fill(&mut self, polygons: &Polygons) {
        let mut marks = std::mem::take(&mut self.marks);
        marks.sort_unstable();
        let mut marked_cells = marks.chunk_by(|a, b| a.0 == b.0).peekable();
        let [columns, rows] = self.cells.lines.counts();
        let crossings =
            (0..self.cells.crossing_count() as u32).filter(|_| self.is_adaptive && !self.sheet.grid.is_triangle);
        let positions: Vec<DVec3> = crossings.map(|vertex| self.sheet.position(self.cells.uv(vertex))).collect();
        for cell @ [column, row] in (0..rows - 1).flat_map(|row| (0..columns - 1).map(move |column| [column, row])) {
            self.cells.starts.push(self.cells.triangles.len() as u32);
            let first = row * columns + column;
            // Counter-clockwise, and starting on the diagonal.
            let mut corners = [first + 1, first + columns + 1, first + columns, first].map(|vertex| vertex as u32);
            let [min, max] = self.cells.lines.cell(cell);
            if !positions.is_empty() {
                let center = self.sheet.position(min.midpoint(max));
                if prefers_other_diagonal(corners.map(|corner| positions[corner as usize]), center) {
                    corners.rotate_left(1);
                }
            }
            if let Some(marks) = marked_cells.next_if(|marks| marks[0].0 == self.cells.cell_index(cell)) {
                self.fill_marked(corners, [min, max], marks, polygons);
            } else if polygons.keep(min.midpoint(max)) {
                let [a, b, c, d] = corners;
                self.cells.triangles.extend([[a, b, c], [a, c, d]]);
            }
        }
        self.cells.starts.push(self.cells.triangles.len() as u32);
    }

    /// Triangulates in the cell's own square, in which the error is about the same in all directions.
    fn fill_marked(&mut self, corners: [u32; 4], [min, max]: [DVec2; 2], marks: &[(usize, Mark)], polygons: &Polygons) {
        let mut triangulation = ConstrainedDelaunayTriangulation::<Node>::new();
        let node = |vertex: u32| {
            let place = (self.cells.uv(vertex) - min) / (max - min);
            Node { place: spade::mitigate_underflow(Point2::new(place.x, place.y)), vertex: Some(vertex) }
        };
        let mut chords = Vec::new();
        corners.into_iter().for_each(|corner| _ = triangulation.insert(node(corner)));
        for &(_, mark) in marks {
            match mark {
                Mark::Vertex(vertex) => _ = triangulation.insert(node(vertex)),
                Mark::Chord(ends) => chords.push(ends),
            }
        }
        if chords.is_empty() {
            chords.push([corners[0], corners[2]]);
        }
        for ends in chords {
            if let [Ok(start), Ok(end)] = ends.map(|vertex| triangulation.insert(node(vertex))) {
                triangulation.add_constraint_and_split(start, end, |place| Node { place, vertex: None });
            }
        }
        // Where loops cross there is a vertex more.
        for node in triangulation.fixed_vertices() {
            let node = triangulation.vertex_data_mut(node);
            let uv = min + (max - min) * DVec2::new(node.place.x, node.place.y);
            node.vertex.get_or_insert_with(|| {
                let vertex = self.cells.add_extra(uv);
                self.cells.rim.push(vertex);
                vertex
            });
        }
        for face in triangulation.inner_faces() {
            let triangle = face.vertices().map(|node| node.data().vertex.unwrap_or(corners[0]));
            if polygons.keep(triangle.map(|vertex| self.cells.uv(vertex)).into_iter().sum::<DVec2>() / 3.0) {
                self.cells.triangles.push(triangle);
            }
        }
    }
}

/// Whether the diagonal from `b` to `d` is better than that from `a` to `c`: it does not fold the
/// cell over, or else it passes nearer to the surface.
fn prefers_other_diagonal([a, b, c, d]: [DVec3; 4], center: DVec3) -> bool {
    let folds = |[a, b, c, d]: [DVec3; 4]| (b - a).cross(c - a).dot((c - a).cross(d - a)) < 0.0;
    let (first_folds, other_folds) = (folds([a, b, c, d]), folds([b, c, d, a]));
    if first_folds != other_folds {
        return first_folds;
    }
    let normal = (c - a).cross(d - b).normalize_or_zero();
    // The margin keeps rounding from choosing where both are as good.
    (center - b).dot(normal).abs() + 1e-6 * a.distance(c) < (center - a).dot(normal).abs()
}

struct Node {
    place: Point2<f64>,
    vertex: Option<u32>,
}

impl HasPosition for Node {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.place
    }
}
