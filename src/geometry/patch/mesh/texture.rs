use bevy::math::{DVec2, Vec2};

use crate::geometry::{
    curve::bezier::lerp,
    patch::{UvLayout, span_grid::SpanGrid},
};

/// How many chords of each span stand for its length.
const CHORDS: usize = 16;

/// Turns one patch's parameters into texture coordinates, upright and unmirrored from the front.
pub(super) enum TextureMap<'a> {
    /// The least and greatest parameters.
    Stretched([DVec2; 2]),
    /// For u and for v, the coordinate at the end of each chord.
    Measured(&'a SpanGrid, [Vec<f64>; 2]),
}

impl<'a> TextureMap<'a> {
    pub(super) fn new(grid: &'a SpanGrid, uvs: UvLayout) -> Self {
        let spans = grid.all_spans();
        let domain @ [min, max] = grid.domain(&spans);
        let UvLayout::ByDistance(period) = uvs else { return Self::Stretched(domain) };
        // Only on its sides does a triangle have its full range of u and v.
        let middle = if grid.is_triangle { min } else { min.midpoint(max) };
        let coordinates = |direction: usize| {
            let axis = &grid.axes[direction];
            let position = |parameter: f64| {
                let mut uv = middle;
                uv[direction] = parameter;
                grid.position(uv, &spans)
            };
            let (mut last, mut length) = (position(axis.start()), 0.0);
            let ends = axis
                .all_spans()
                .flat_map(|span| (1..=CHORDS).map(move |end| axis.parameter(span, end as f64 / CHORDS as f64)));
            let coordinates = ends.map(position).map(|end| {
                length += end.distance(std::mem::replace(&mut last, end));
                (length / f64::from(period)).min(f32::MAX.into())
            });
            [0.0].into_iter().chain(coordinates).collect()
        };
        Self::Measured(grid, [coordinates(0), coordinates(1)])
    }

    #[inline]
    pub(super) fn map(&self, uv: DVec2) -> Vec2 {
        let upward = match self {
            Self::Stretched([min, max]) => (uv - *min) / (*max - *min),
            Self::Measured(grid, coordinates) => DVec2::from([0, 1].map(|direction| {
                let axis = &grid.axes[direction];
                let (span, t) = axis.locate(uv[direction], &axis.all_spans());
                let chord = ((t * CHORDS as f64) as usize).min(CHORDS - 1);
                let ends = &coordinates[direction][span * CHORDS + chord..];
                lerp(ends[0], ends[1], t * CHORDS as f64 - chord as f64)
            })),
        };
        Vec2::new(upward.x as f32, (1.0 - upward.y) as f32)
    }
}
