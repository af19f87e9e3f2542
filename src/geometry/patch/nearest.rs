use bevy::math::{DMat2, DVec2, DVec3, Dir3, Vec2, Vec3, bounding::Aabb3d};

use super::{
    SplineSurface,
    hierarchy::{Hierarchy, SpanPlace},
    net::{Jet, Net},
    part::Part,
    span_grid::SpanGrid,
    surface::direction,
    trim::UvCurve,
};

/// A point that a query found on a [`SplineSurface`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatchPoint {
    /// The index of its patch.
    pub patch: usize,
    /// Its parameters on that patch.
    pub uv: Vec2,
    /// Where it is.
    pub position: Vec3,
    /// The way that the surface faces there.
    pub normal: Dir3,
    /// How far it is from the ray's origin, or from the point asked about.
    pub distance: f32,
}

impl SplineSurface {
    /// The point of the surface nearest to `target`, unless all of the surface is trimmed away.
    pub fn nearest_point(&self, target: Vec3) -> Option<PatchPoint> {
        let (place, uv, distance) =
            self.lowest(Goal::Near(Some(target).filter(|target| target.is_finite())?.as_dvec3()))?;
        Some(self.point(place, uv, distance))
    }

    /// The smallest box that holds the surface, unless all of it is trimmed away.
    pub fn bounds(&self) -> Option<Aabb3d> {
        let mut corners = [Vec3::ZERO; 2];
        for (corner, sign) in corners.iter_mut().zip([1.0, -1.0]) {
            for (axis, along) in DVec3::AXES.into_iter().enumerate() {
                corner[axis] = (sign * self.lowest(Goal::Low(along * sign))?.2) as f32;
            }
        }
        Some(Aabb3d { min: corners[0].into(), max: corners[1].into() })
    }

    pub(super) fn hierarchy(&self) -> &Hierarchy {
        self.hierarchy.get_or_init(|| Hierarchy::new(&self.grids))
    }

    pub(super) fn point(&self, SpanPlace { patch, span }: SpanPlace, uv: DVec2, distance: f64) -> PatchPoint {
        let grid = &self.grids[patch];
        let (_, st) = grid.locate(uv, &span.map(|index| index..index + 1));
        let (position, normal) = grid.position_and_normal(span, st);
        PatchPoint {
            patch,
            uv: uv.as_vec2(),
            position: position.as_vec3(),
            normal: direction(normal),
            distance: distance as f32,
        }
    }

    /// The place with the least score, and that score.
    fn lowest(&self, goal: Goal) -> Option<(SpanPlace, DVec2, f64)> {
        let mut search = Search { goal, slack: self.scale.size * 1e-12, score: f64::INFINITY, best: None };
        let least_score = |corners| goal.least_in_box(corners);
        self.hierarchy().search(least_score, |place| {
            let grid = &self.grids[place.patch];
            search.search_span(grid, place);
            if !grid.is_triangle {
                grid.region.curves().for_each(|curve| search.search_trim(grid, place, curve));
            }
            search.score
        });
        search.best.map(|(place, uv)| (place, uv, search.score))
    }
}

/// What a search makes least.
#[derive(Clone, Copy)]
enum Goal {
    /// The distance to a point.
    Near(DVec3),
    /// The height along a unit vector.
    Low(DVec3),
}

impl Goal {
    fn score(self, position: DVec3) -> f64 {
        match self {
            Self::Near(target) => position.distance(target),
            Self::Low(up) => position.dot(up),
        }
    }

    fn least_in_box(self, [min, max]: [DVec3; 2]) -> f64 {
        match self {
            Self::Near(target) => self.score(target.max(min).min(max)),
            Self::Low(_) => self.score(min).min(self.score(max)),
        }
    }

    fn least_in_hull(self, net: Net) -> f64 {
        let [min, max] = net.hull_bounds();
        let Self::Near(target) = self else { return self.least_in_box([min, max]) };
        let outward = (min.midpoint(max) - target).normalize_or_zero();
        let to_plane = net.hull().map(|point| (point - target).dot(outward)).fold(f64::INFINITY, f64::min);
        to_plane.max(self.least_in_box([min, max]))
    }

    /// Newton's step within the unit square, or a step downhill where the score is not convex.
    fn step(self, Jet { position, first: [s, t], second }: Jet, st: DVec2) -> DVec2 {
        let metric = [s.dot(s), s.dot(t), t.dot(t)];
        let (pull, stiffness) = match self {
            Self::Near(target) => (position - target, 1.0),
            Self::Low(up) => (up, 0.0),
        };
        let gradient = DVec2::new(pull.dot(s), pull.dot(t));
        let [ss, mixed, tt] = [0, 1, 2].map(|index| stiffness * metric[index] + pull.dot(second[index]));
        let blocked = (st.cmple(DVec2::ZERO) & gradient.cmpgt(DVec2::ZERO))
            | (st.cmpge(DVec2::ONE) & gradient.cmplt(DVec2::ZERO));
        let hessian = DMat2::from_cols_array(&[ss, mixed, mixed, tt]);
        if !blocked.any() && ss > 0.0 && hessian.determinant() > 1e-12 * ss * tt {
            return -(hessian.inverse() * gradient);
        }
        let bends = DVec2::new(ss, tt).abs().max(gradient.abs()).max(DVec2::splat(f64::MIN_POSITIVE));
        DVec2::select(blocked, DVec2::ZERO, -gradient / bends)
    }

    /// The foot of the slope on which `st` lies.
    fn descend(self, net: Net, mut st: DVec2) -> DVec2 {
        for _ in 0..24 {
            let jet = net.jet::<2>(st);
            let (score, step) = (self.score(jet.position), self.step(jet, st));
            let mut tries = (0..10).map(|halvings| (st + step * 0.5_f64.powi(halvings)).clamp(DVec2::ZERO, DVec2::ONE));
            match tries.find(|&next| self.score(net.position(next)) < score) {
                Some(next) if step.length() > 1e-10 => st = next,
                _ => break,
            }
        }
        st
    }
}

/// Branch and bound down to parts so small that each has one hollow, which Newton's method then finds.
struct Search {
    goal: Goal,
    /// An improvement not worth searching for.
    slack: f64,
    score: f64,
    best: Option<(SpanPlace, DVec2)>,
}

impl Search {
    fn search_span(&mut self, grid: &SpanGrid, place: SpanPlace) {
        let net = grid.hull_net(place.span);
        let smallest = net.degrees().map(|degree| 0.25 / degree.min(16) as f64);
        let entry = |goal: Goal, part: Part| (goal.least_in_hull(part.net()), part);
        let mut waiting = vec![entry(self.goal, Part::whole(net.points.to_vec(), net.columns))];
        while let Some((least, part)) = waiting.pop() {
            if least >= self.score - self.slack {
                continue;
            }
            let excess = part.size / DVec2::from(smallest);
            if excess.max_element() > 1.0 {
                let [first, second] = part.halves(excess.max_position()).map(|half| entry(self.goal, half));
                waiting.extend(if first.0 < second.0 { [second, first] } else { [first, second] });
                continue;
            }
            let own = self.goal.descend(part.net(), DVec2::splat(0.5));
            let (score, uv) = (self.goal.score(part.net().position(own)), grid.hull_uv(place.span, part.st(own)));
            if score < self.score && grid.keeps(uv) {
                (self.score, self.best) = (score, Some((place, uv)));
            }
        }
    }

    /// Searches the stretches of a trim curve that lie on one span.
    fn search_trim(&mut self, grid: &SpanGrid, place: SpanPlace, curve: &UvCurve) {
        let spans = place.span.map(|index| index..index + 1);
        let goal = self.goal;
        for stretch in
            curve.cut_by(grid.domain(&spans)).into_iter().filter_map(|(stretch, inside)| inside.then_some(stretch))
        {
            let score = |t: f64| goal.score(grid.position(stretch.at(t), &spans));
            let count = 4 * (stretch.degree() * (grid.axes[0].degree + grid.axes[1].degree)).min(64);
            let t = |index: usize| index as f64 / count as f64;
            let scores: Vec<f64> = (0..=count).map(|index| score(t(index))).collect();
            for index in 0..=count {
                let (before, after) = (index.saturating_sub(1), (index + 1).min(count));
                if scores[index] <= scores[before] && scores[index] <= scores[after] {
                    let least = least_between(t(before), t(after), score);
                    if score(least) < self.score && grid.keeps(stretch.at(least)) {
                        (self.score, self.best) = (score(least), Some((place, stretch.at(least))));
                    }
                }
            }
        }
    }
}

/// Where a function with one hollow is least, by golden sections.
pub(super) fn least_between(mut start: f64, mut end: f64, function: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let mut inner = start + (end - start) * GOLDEN;
    let mut least = function(inner);
    for _ in 0..48 {
        let probe = inner + (start - inner) * (1.0 - GOLDEN);
        let value = function(probe);
        if value < least {
            (end, inner, least) = (inner, probe, value);
        } else {
            (start, end) = (end, probe);
        }
    }
    inner
}
