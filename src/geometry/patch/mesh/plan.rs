use std::ops::Range;

use bevy::math::DVec2;

use super::{planner::Settled, rim::Rim, sheet::SheetView};
use crate::geometry::{Limits, ShapeError, grid::Basis, patch::SplineSurface};

/// All that stays the same while control points move.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Plan {
    pub sheets: Vec<SheetPlan>,
    pub rim: Rim,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct SheetPlan {
    pub settled: Settled,
    /// Its place in the mesh.
    pub vertices: Range<usize>,
    /// On a trimmed sheet, which of the cells' vertices the mesh has, rising. Otherwise it has all.
    pub kept: Option<Vec<u32>>,
    /// For the lines of constant u, over a strip of the nets of one row of spans.
    pub along_u: Basis,
    /// For each row of spans, for its lines of constant v.
    pub along_v: Vec<Basis>,
}

impl Plan {
    /// Vertices on the rims that are within `reach` of each other are welded.
    pub(super) fn new(surface: &SplineSurface, settled: Vec<Settled>, reach: f64) -> Self {
        let mut sheets: Vec<SheetPlan> = Vec::with_capacity(settled.len());
        for settled in settled {
            let first_vertex = sheets.last().map_or(0, |sheet| sheet.vertices.end);
            sheets.push(SheetPlan::new(surface, settled, first_vertex));
        }
        Self { rim: Rim::new(surface, &sheets, reach), sheets }
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.sheets.last().map_or(0, |sheet| sheet.vertices.end)
    }

    /// The mesh's indices, without the triangles that welding leaves no area.
    pub(super) fn indices(&self, limits: &Limits) -> Result<Vec<u32>, ShapeError> {
        let most_triangles: usize = self.sheets.iter().map(|sheet| sheet.settled.cells.triangles.len()).sum();
        let places = self.rim.places(self.vertex_count());
        let mut indices = Vec::with_capacity(3 * most_triangles);
        let mut renumbered = Vec::new();
        for sheet in &self.sheets {
            let cells = &sheet.settled.cells;
            renumbered.resize(cells.crossing_count() + cells.extras.len(), 0);
            for (own, vertex) in sheet.own_vertices().zip(sheet.vertices.clone()) {
                renumbered[own as usize] = vertex as u32;
            }
            for triangle in &cells.triangles {
                let triangle = triangle.map(|own| renumbered[own as usize]);
                let [a, b, c] = triangle.map(|vertex| places[vertex as usize]);
                if a != b && b != c && c != a {
                    indices.extend(triangle);
                }
            }
        }
        limits.check_triangles(indices.len() as u64 / 3)?;
        Ok(indices)
    }
}

impl SheetPlan {
    fn new(surface: &SplineSurface, settled: Settled, first_vertex: usize) -> Self {
        let (view, cells) = (settled.sheet.on(surface), &settled.cells);
        let own_count = cells.crossing_count() + cells.extras.len();
        let kept: Option<Vec<u32>> = (!view.grid.region.is_whole()).then(|| {
            let mut is_used = vec![false; own_count];
            cells.triangles.iter().flatten().for_each(|&vertex| is_used[vertex as usize] = true);
            (0..own_count as u32).filter(|&vertex| is_used[vertex as usize]).collect()
        });
        let basis = |direction: usize, spans: Range<usize>| {
            let axis = &view.grid.axes[direction];
            let mut basis = Basis::new(axis.degree);
            for (position, span) in spans.enumerate() {
                for &line in &cells.lines.0[direction][cells.lines.of_span(direction, axis, span)] {
                    basis.push_bezier(position * (axis.degree + 1), axis.locate(line, &(span..span + 1)).1);
                }
            }
            basis
        };
        let (along_u, along_v) =
            (basis(0, view.spans[0].clone()), view.spans[1].clone().map(|row| basis(1, row..row + 1)).collect());
        let vertices = first_vertex..first_vertex + kept.as_ref().map_or(own_count, Vec::len);
        Self { settled, vertices, kept, along_u, along_v }
    }

    pub(super) fn patch(&self) -> usize {
        self.settled.sheet.patch
    }

    pub(super) fn on<'a>(&'a self, surface: &'a SplineSurface) -> SheetView<'a> {
        self.settled.sheet.on(surface)
    }

    /// The number that the cells have for each of its vertices in the mesh.
    fn own_vertices(&self) -> impl Iterator<Item = u32> {
        (0..self.vertices.len()).map(|index| self.kept.as_ref().map_or(index as u32, |kept| kept[index]))
    }

    pub(super) fn uvs(&self) -> impl Iterator<Item = DVec2> {
        self.own_vertices().map(|own| self.settled.cells.uv(own))
    }

    /// The place in the mesh of one of the cells' vertices, or of the next if it is trimmed away.
    pub(super) fn vertex(&self, own: usize) -> usize {
        self.vertices.start
            + self.kept.as_ref().map_or(own, |kept| kept.partition_point(|&other| (other as usize) < own))
    }
}
