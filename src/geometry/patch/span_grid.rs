use std::{ops::Range, sync::Arc};

use bevy::math::{DVec2, DVec3, DVec4, Vec3};
use smallvec::SmallVec;

use super::{
    Patch, PatchSide,
    axis::Axis,
    net::Net,
    triangle::TriangleNet,
    trim::{Region, UvCurve},
};
use crate::geometry::ShapeError;

/// A rectangle of spans, as ranges along u and v.
pub(super) type SpanRanges = [Range<usize>; 2];

/// Every `[column, row]` of a rectangle of spans, row by row.
pub(super) fn spans_in([columns, rows]: SpanRanges) -> impl Iterator<Item = [usize; 2]> + Clone {
    rows.flat_map(move |row| columns.clone().map(move |column| [column, row]))
}

/// One patch of any kind as a grid of rational Bézier spans.
///
/// A triangular patch is the one span over the unit square that contains it, trimmed to half.
#[derive(Clone, Debug)]
pub(super) struct SpanGrid {
    pub axes: [Arc<Axis>; 2],
    pub region: Region,
    pub is_rational: bool,
    pub is_triangle: bool,
    /// The nets of the spans, row by row. A triangle's is followed by its [`fan`](TriangleNet::fan).
    nets: Vec<DVec4>,
}

/// One row of a [`SpanGrid`], to be converted afresh from the control points.
pub(super) struct SpanRow<'a> {
    pub row: usize,
    axes: &'a [Arc<Axis>; 2],
    nets: &'a mut [DVec4],
}

impl SpanRow<'_> {
    pub(super) fn refresh(&mut self, column: usize, patch: &Patch, points: &[Vec3]) {
        let (columns, rows) = (self.axes[0].degree + 1, self.axes[1].degree + 1);
        if patch.kind.is_triangle() {
            let triangle = TriangleNet::new(patch, points);
            return self.nets.copy_from_slice(&[triangle.square(), triangle.fan()].concat());
        }
        let (u, v) = (&self.axes[0].spans[column], &self.axes[1].spans[self.row]);
        let net = &mut self.nets[column * columns * rows..][..columns * rows];
        let control =
            |column: usize, row: usize| patch.homogeneous(points, patch.slot(u.points[column], v.points[row]));
        match (u.cubic_matrix(), v.cubic_matrix()) {
            // The same sums, with lengths that the compiler knows.
            (Some(along_u), Some(along_v)) => convert(net, (along_u, 4), (along_v, 4), control),
            _ => convert(net, (&u.matrix, u.points.len()), (&v.matrix, v.points.len()), control),
        }
    }
}

/// The change of basis `V G Uᵀ`. Each matrix comes with the length of its rows.
#[inline(always)]
fn convert(
    net: &mut [DVec4],
    (along_u, columns): (&[f64], usize),
    (along_v, rows): (&[f64], usize),
    control: impl Fn(usize, usize) -> DVec4,
) {
    let order = along_u.len() / columns;
    let mut curve = SmallVec::<[DVec4; 8]>::from_elem(DVec4::ZERO, order);
    net.fill(DVec4::ZERO);
    for row in 0..rows {
        let curve = &mut curve[..order];
        curve.fill(DVec4::ZERO);
        for column in 0..columns {
            let point = control(column, row);
            for (sum, shares) in curve.iter_mut().zip(along_u.chunks_exact(columns)) {
                *sum += point * shares[column];
            }
        }
        for (shares, sums) in along_v.chunks_exact(rows).zip(net.chunks_exact_mut(order)) {
            sums.iter_mut().zip(&*curve).for_each(|(sum, &point)| *sum += point * shares[row]);
        }
    }
}

impl SpanGrid {
    /// The patch has been checked, and `axes` are its own.
    pub(super) fn new(patch: &Patch, points: &[Vec3], axes: [Arc<Axis>; 2]) -> Result<Self, ShapeError> {
        let ([u, v], is_triangle) = ([&*axes[0], &*axes[1]], patch.kind.is_triangle());
        let region = if is_triangle { Region::triangle() } else { Region::new(&patch.trims, [u, v]) };
        let (columns, net_count) = (u.all_spans(), if is_triangle { 2 } else { u.spans.len() * v.spans.len() });
        let nets = vec![DVec4::ZERO; net_count * (u.degree + 1) * (v.degree + 1)];
        let mut grid = Self { axes, region, is_rational: !patch.weights.is_empty(), is_triangle, nets };
        for mut row in grid.rows_mut() {
            columns.clone().for_each(|column| row.refresh(column, patch, points));
        }
        if grid.is_rational && !is_triangle && grid.nets.iter().any(|point| point.w <= 0.0) {
            return Err(ShapeError::other("the weights differ so much that their blend is not positive everywhere"));
        }
        Ok(grid)
    }

    pub(super) fn rows_mut(&mut self) -> impl Iterator<Item = SpanRow<'_>> {
        let (axes, length) = (&self.axes, self.nets.len() / self.axes[1].spans.len());
        self.nets.chunks_exact_mut(length).enumerate().map(move |(row, nets)| SpanRow { row, axes, nets })
    }

    pub(super) fn all_spans(&self) -> SpanRanges {
        [self.axes[0].all_spans(), self.axes[1].all_spans()]
    }

    /// Where a span comes when they are counted row by row.
    pub(super) fn span_index(&self, [column, row]: [usize; 2]) -> usize {
        row * self.axes[0].spans.len() + column
    }

    pub(super) fn span_count(&self) -> usize {
        self.axes[0].spans.len() * self.axes[1].spans.len()
    }

    #[inline]
    fn place(&self, span: [usize; 2]) -> Range<usize> {
        let size = (self.axes[0].degree + 1) * (self.axes[1].degree + 1);
        self.span_index(span) * size..(self.span_index(span) + 1) * size
    }

    #[inline]
    pub(super) fn net(&self, span: [usize; 2]) -> Net<'_> {
        Net { points: &self.nets[self.place(span)], columns: self.axes[0].degree + 1 }
    }

    /// A net with positive weights that covers a span, and on a triangle nothing else.
    pub(super) fn hull_net(&self, span: [usize; 2]) -> Net<'_> {
        self.net(if self.is_triangle { [1, 0] } else { span })
    }

    /// The patch's parameters at a place on a [`hull_net`](Self::hull_net).
    pub(super) fn hull_uv(&self, span: [usize; 2], st: DVec2) -> DVec2 {
        if self.is_triangle { DVec2::new(st.x * (1.0 - st.y), st.y) } else { self.uv(span, st) }
    }

    /// The patch's parameters at a span's own.
    pub(super) fn uv(&self, span: [usize; 2], st: DVec2) -> DVec2 {
        DVec2::new(self.axes[0].parameter(span[0], st.x), self.axes[1].parameter(span[1], st.y))
    }

    /// The least and greatest parameters of some spans.
    pub(super) fn domain(&self, [columns, rows]: &SpanRanges) -> [DVec2; 2] {
        let [u, v] = [&self.axes[0].breaks, &self.axes[1].breaks];
        [DVec2::new(u[columns.start], v[rows.start]), DVec2::new(u[columns.end], v[rows.end])]
    }

    pub(super) fn widths(&self, span: [usize; 2]) -> DVec2 {
        DVec2::new(self.axes[0].width(span[0]), self.axes[1].width(span[1]))
    }

    /// The nearest of `spans` to `uv`, and its own parameters there.
    #[inline]
    pub(super) fn locate(&self, uv: DVec2, spans: &SpanRanges) -> ([usize; 2], DVec2) {
        let ((column, s), (row, t)) = (self.axes[0].locate(uv.x, &spans[0]), self.axes[1].locate(uv.y, &spans[1]));
        ([column, row], DVec2::new(s, t))
    }

    #[inline]
    pub(super) fn position(&self, uv: DVec2, spans: &SpanRanges) -> DVec3 {
        let (span, st) = self.locate(uv, spans);
        self.net(span).position(st)
    }

    #[inline]
    pub(super) fn position_and_normal(&self, span: [usize; 2], st: DVec2) -> (DVec3, DVec3) {
        self.net(span).position_and_normal(st, self.center())
    }

    /// The middle of a span, in its own parameters.
    pub(super) fn center(&self) -> DVec2 {
        DVec2::splat(if self.is_triangle { 1.0 / 3.0 } else { 0.5 })
    }

    /// Whether the trims keep `uv`. What lies on one, as far as an `f32` can tell, is kept.
    pub(super) fn keeps(&self, uv: DVec2) -> bool {
        let reach = DVec2::new(self.axes[0].precision(), self.axes[1].precision());
        let nudges = [(0.0, 0.0), (1.0, 0.7), (-0.7, 1.0), (-1.0, -0.7), (0.7, -1.0)];
        self.is_triangle || nudges.into_iter().any(|nudge| self.region.keeps(uv + reach * DVec2::from(nudge)))
    }

    /// The spans along one side of a rectangle of them.
    pub(super) fn spans_along(&self, side: PatchSide, spans: &SpanRanges) -> impl Iterator<Item = [usize; 2]> + use<> {
        let mut strip = spans.clone();
        let across = &mut strip[1 - side.direction()];
        *across = match side {
            PatchSide::Top if self.is_triangle => 0..0,
            _ if side.is_far() => across.end - 1..across.end,
            _ => across.start..across.start + 1,
        };
        spans_in(strip)
    }

    /// A span's own parameters at `t` along one of its sides.
    pub(super) fn on_side(&self, side: PatchSide, t: f64) -> DVec2 {
        match side {
            PatchSide::Bottom => DVec2::new(t, 0.0),
            PatchSide::Right if self.is_triangle => DVec2::new(1.0 - t, t),
            PatchSide::Right => DVec2::new(1.0, t),
            PatchSide::Top => DVec2::new(t, 1.0),
            PatchSide::Left => DVec2::new(0.0, t),
        }
    }

    /// One side of a span, in the patch's parameters.
    pub(super) fn side_curve(&self, span: [usize; 2], side: PatchSide) -> UvCurve {
        UvCurve::line(self.uv(span, self.on_side(side, 0.0)), self.uv(span, self.on_side(side, 1.0)))
    }
}
