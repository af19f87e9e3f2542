use bevy::{
    math::{DVec2, DVec4, Vec2, Vec2Swizzles, Vec3Swizzles},
    reflect::{Reflect, std_traits::ReflectDefault},
};
use serde::{Deserialize, Serialize};

use super::{axis::Axis, definition::check_weights};
use crate::geometry::{
    Limits, ShapeError,
    curve::{
        Span, SplineCurve,
        bezier::{self, Coefficients},
        for_each_sign_change, project,
    },
    require_at_least, require_none_or,
};

/// A closed curve in a patch's (u, v) that keeps or removes what lies inside it.
///
/// A patch with no outline starts out whole; one with outlines starts out empty.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// let window = Spline::polyline([vec3(0.3, 0.3, 0.0), vec3(0.7, 0.3, 0.0), vec3(0.5, 0.7, 0.0)]).closed();
/// let wall = PatchSurface::default().with_trim(TrimLoop::hole([&window.curve()?]));
/// # Ok::<(), ShapeError>(())
/// ```
#[derive(Reflect, Serialize, Deserialize, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(default, deny_unknown_fields)]
pub struct TrimLoop {
    pub(crate) hole: bool,
    pub(crate) spans: Vec<TrimSpan>,
}

/// One (rational) Bézier span of a [`TrimLoop`].
#[derive(Reflect, Serialize, Deserialize, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TrimSpan {
    pub points: Vec<Vec2>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub weights: Vec<f32>,
}

impl TrimLoop {
    /// Keeps what lies inside these curves, which run end to end with x as u and y as v. Straight
    /// lines close any gaps, and the loop may run either way round.
    pub fn outline<'a>(pieces: impl IntoIterator<Item = &'a SplineCurve>) -> Self {
        Self { hole: false, spans: pieces.into_iter().flat_map(SplineCurve::spans).map(TrimSpan::new).collect() }
    }

    /// Removes what [`outline`](Self::outline) would keep.
    pub fn hole<'a>(pieces: impl IntoIterator<Item = &'a SplineCurve>) -> Self {
        Self { hole: true, ..Self::outline(pieces) }
    }

    pub(super) fn transposed(&self) -> Self {
        let mut transposed = self.clone();
        transposed.spans.iter_mut().flat_map(|span| &mut span.points).for_each(|point| *point = point.yx());
        transposed
    }

    pub(super) fn check(&self, limits: &Limits) -> Result<(), ShapeError> {
        require_at_least("spans in a trim loop", 1, self.spans.len())?;
        for (index, TrimSpan { points, weights }) in self.spans.iter().enumerate() {
            require_at_least("points in a trim span", 2, points.len())?;
            limits.check_degree(points.len() as u64 - 1)?;
            if !points.iter().all(|point| point.is_finite()) {
                return Err(ShapeError::NotFinite { what: "trim span", index });
            }
            require_none_or("trim weights", points.len(), weights.len())?;
            check_weights(weights)?;
        }
        Ok(())
    }
}

impl TrimSpan {
    fn new(span: Span) -> Self {
        let is_rational = span.points().iter().any(|point| point.w != 1.0);
        Self {
            points: span.hull().map(|point| point.xy().as_vec2()).collect(),
            weights: span.points().iter().filter(|_| is_rational).map(|point| point.w as f32).collect(),
        }
    }

    /// Knots are `f64` and these points `f32`, so those that were meant to lie on one are put there.
    fn curve(&self, axes: [&Axis; 2]) -> UvCurve {
        let homogeneous = |(index, point): (usize, &Vec2)| {
            let weight = self.weights.get(index).map_or(1.0, |&weight| weight.into());
            DVec4::new(axes[0].snap(point.x.into()), axes[1].snap(point.y.into()), 0.0, 1.0) * weight
        };
        UvCurve(self.points.iter().enumerate().map(homogeneous).collect())
    }
}

/// A rational Bézier span in a patch's parameters, as (u, v, 0, 1) times the weight.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct UvCurve(Coefficients<DVec4>);

impl UvCurve {
    pub(super) fn line(start: DVec2, end: DVec2) -> Self {
        Self([start, end].iter().map(|point| DVec4::new(point.x, point.y, 0.0, 1.0)).collect())
    }

    pub(super) fn degree(&self) -> usize {
        self.0.len() - 1
    }

    pub(super) fn at(&self, t: f64) -> DVec2 {
        let point = bezier::evaluate(&self.0, t);
        // The sum misses the end by a rounding error, and is nothing if the weights differ vastly.
        project(if t < 1.0 && point.w > 0.0 { point } else { self.0[self.degree()] }).xy()
    }

    /// The least and greatest corners of a box that holds it.
    pub(super) fn bounds(&self) -> [DVec2; 2] {
        Span::new(&self.0, true).hull_bounds().map(Vec3Swizzles::xy)
    }

    /// Visits every `t` at which parameter `direction` passes `value`.
    pub(super) fn for_each_crossing(&self, direction: usize, value: f64, mut visit: impl FnMut(f64)) {
        let offsets: Coefficients<f64> = self.0.iter().map(|point| point[direction] - value * point.w).collect();
        for_each_sign_change(&offsets, &mut visit);
    }

    /// Cuts it where it crosses the lines of a box's sides, and says which stretches lie in the box.
    pub(super) fn cut_by(&self, [min, max]: [DVec2; 2]) -> Vec<(Self, bool)> {
        let mut cuts = vec![0.0, 1.0];
        for (direction, corner) in [(0, min), (0, max), (1, min), (1, max)] {
            self.for_each_crossing(direction, corner[direction], |t| cuts.push(t));
        }
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let reach = (max - min) * 1e-12;
        let stretch = |pair: &[f64]| {
            let middle = self.at(pair[0].midpoint(pair[1]));
            let curve =
                if pair == [0.0, 1.0] { self.clone() } else { Self(bezier::segment(&self.0, pair[0], pair[1])) };
            (curve, middle.cmpge(min - reach).all() && middle.cmple(max + reach).all())
        };
        cuts.windows(2).map(stretch).collect()
    }

    /// Whether it crosses the line from `uv` toward greater u an odd number of times.
    fn passes_right_of(&self, uv: DVec2, halvings_left: u32) -> bool {
        let [min, max] = self.bounds();
        if uv.cmplt(min).any() || uv.cmpgt(max).any() || halvings_left == 0 {
            return passes_right_of([self.at(0.0), self.at(1.0)], uv);
        }
        let [before, after] = bezier::split(&self.0, 0.5).map(|half| Self(half).passes_right_of(uv, halvings_left - 1));
        before != after
    }
}

/// Whether a segment crosses the line from `uv` toward greater u.
pub(super) fn passes_right_of([start, end]: [DVec2; 2], uv: DVec2) -> bool {
    (start.y > uv.y) != (end.y > uv.y) && uv.x < start.x + (uv.y - start.y) / (end.y - start.y) * (end.x - start.x)
}

/// The part of its domain that a patch keeps.
#[derive(Clone, Debug, Default)]
pub(super) struct Region {
    pub loops: Vec<Loop>,
}

/// Curves that run end to end, all the way round.
#[derive(Clone, Debug)]
pub(super) struct Loop {
    pub hole: bool,
    pub curves: Vec<UvCurve>,
}

impl Region {
    pub(super) fn new(trims: &[TrimLoop], axes: [&Axis; 2]) -> Self {
        let mut loops: Vec<Loop> = trims.iter().map(|trim| Loop::new(trim, axes)).collect();
        // CAD programs trim every surface, if only by its own outline.
        if matches!(&loops[..], [only] if !only.hole && only.surrounds(axes)) {
            loops.clear();
        }
        Self { loops }
    }

    pub(super) fn triangle() -> Self {
        let sides = [(DVec2::ZERO, DVec2::X), (DVec2::X, DVec2::Y), (DVec2::Y, DVec2::ZERO)];
        Self { loops: vec![Loop { hole: false, curves: sides.map(|(start, end)| UvCurve::line(start, end)).into() }] }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.loops.is_empty()
    }

    /// Whether a point inside none of the loops is kept.
    pub(super) fn keeps_outside(&self) -> bool {
        self.loops.iter().all(|trim| trim.hole)
    }

    pub(super) fn keeps(&self, uv: DVec2) -> bool {
        self.loops.iter().rfind(|trim| trim.encloses(uv)).map_or(self.keeps_outside(), |trim| !trim.hole)
    }

    pub(super) fn curves(&self) -> impl Iterator<Item = &UvCurve> {
        self.loops.iter().flat_map(|trim| &trim.curves)
    }
}

impl Loop {
    fn new(trim: &TrimLoop, axes: [&Axis; 2]) -> Self {
        let spans: Vec<UvCurve> = trim.spans.iter().map(|span| span.curve(axes)).collect();
        let mut curves = Vec::new();
        for (span, next) in spans.iter().zip(spans.iter().cycle().skip(1)) {
            curves.push(span.clone());
            if !span.at(1.0).abs_diff_eq(next.at(0.0), next.at(0.0).length() * 1e-14) {
                curves.push(UvCurve::line(span.at(1.0), next.at(0.0)));
            }
        }
        Self { hole: trim.hole, curves }
    }

    fn encloses(&self, uv: DVec2) -> bool {
        self.curves.iter().filter(|curve| curve.passes_right_of(uv, 40)).count() % 2 == 1
    }

    fn surrounds(&self, [u, v]: [&Axis; 2]) -> bool {
        let (start, end) = (DVec2::new(u.start(), v.start()), DVec2::new(u.end(), v.end()));
        let stays_out = |[min, max]: [DVec2; 2]| max.cmple(start).any() || min.cmpge(end).any();
        self.curves.iter().map(UvCurve::bounds).all(stays_out) && self.encloses(start.midpoint(end))
    }
}
