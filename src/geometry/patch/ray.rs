//! Rays against the exact surface. Seen along the ray, a hit is a root of a map of the plane: spans
//! are halved until their hulls miss the origin, or the map is one-to-one and Newton's method finds it.

use bevy::math::{DMat2, DVec2, DVec3, DVec4, Ray3d, Vec3Swizzles, Vec4Swizzles};

use super::{PatchPoint, SplineSurface, net::Net, part::Part};
use crate::geometry::{curve::project, ray_through_box};

/// A ray that comes within this share of the coordinates' size touches the surface.
const TOUCH: f64 = 1e-10;

/// Bounds the work on one span, for a ray that runs along the surface through a trimmed-away part.
const MOST_PARTS: usize = 20_000;

impl SplineSurface {
    /// Where a ray first meets the surface, from either side. It passes through what is trimmed away.
    pub fn ray_hit(&self, ray: Ray3d) -> Option<PatchPoint> {
        let (origin, direction) = (ray.origin.as_dvec3(), ray.direction.as_dvec3().try_normalize()?);
        if !origin.is_finite() {
            return None;
        }
        let (side, up) = direction.any_orthonormal_pair();
        let along_ray = |point: &DVec4| {
            let offset = point.xyz() - origin * point.w;
            DVec4::new(offset.dot(side), offset.dot(up), offset.dot(direction), point.w)
        };
        let touch = self.scale.magnitude * TOUCH + origin.abs().max_element() * 1e-14;
        let mut search = Search { touch, distance: f64::INFINITY };
        let mut nearest = None;
        let entry = |[min, max]: [DVec3; 2]| {
            ray_through_box(origin, direction, [min - touch, max + touch]).map_or(f64::INFINITY, |[entry, _]| entry)
        };
        self.hierarchy().search(entry, |place| {
            let grid = &self.grids[place.patch];
            let net = grid.hull_net(place.span);
            let whole = Part::whole(net.points.iter().map(along_ray).collect(), net.columns);
            if let Some(st) = search.nearer_hit(whole, |st| grid.keeps(grid.hull_uv(place.span, st))) {
                nearest = Some((place, grid.hull_uv(place.span, st)));
            }
            search.distance
        });
        nearest.map(|(place, uv)| self.point(place, uv, search.distance))
    }
}

/// The search along a ray that runs from the origin along +Z.
struct Search {
    touch: f64,
    /// To the nearest hit so far.
    distance: f64,
}

impl Search {
    fn nearer_hit(&mut self, whole: Part, keeps: impl Fn(DVec2) -> bool) -> Option<DVec2> {
        let mut hit = None;
        let mut waiting = vec![whole];
        for _ in 0..MOST_PARTS {
            let Some(part) = waiting.pop() else { break };
            let net = part.net();
            let [min, max] = net.hull_bounds();
            if max.z < -self.touch || min.z >= self.distance - 4.0 * self.touch || self.misses(net) {
                continue;
            }
            let middle = DVec2::splat(0.5);
            let is_point = min.distance(max) <= 2.0 * self.touch;
            if let Some(own) = if is_point { Some(middle) } else { self.only_root(net) } {
                let distance = net.position(own).z;
                if (-self.touch..self.distance).contains(&distance) && keeps(part.st(own)) {
                    (self.distance, hit) = (distance.max(0.0), Some(part.st(own)));
                }
                continue;
            }
            let direction = self.direction_to_halve(net);
            let mut halves = part.halves(direction);
            // The nearer half is searched first, and then often rules out the other.
            if project(net.points[0]).z < project(net.points[net.far_corner(direction)]).z {
                halves.reverse();
            }
            waiting.extend(halves);
        }
        hit
    }

    /// Whether a line keeps the hull from the ray. Lines along the net hug it best at a silhouette.
    fn misses(&self, net: Net) -> bool {
        let along_net = [0, 1].map(|direction| mean_step(net, direction).perp().normalize_or_zero());
        [DVec2::X, DVec2::Y].into_iter().chain(along_net).any(|normal| {
            let heights = net.points.iter().map(|point| (point.xy().dot(normal), point.w * self.touch));
            heights.clone().all(|(height, touch)| height > touch)
                || heights.clone().all(|(height, touch)| height < -touch)
        })
    }

    /// The root, if there can be only one and Newton's method finds it.
    fn only_root(&self, net: Net) -> Option<DVec2> {
        if !is_one_to_one(net) {
            return None;
        }
        let mut st = DVec2::splat(0.5);
        for _ in 0..10 {
            let jet = net.jet::<1>(st);
            let jacobian = DMat2::from_cols(jet.first[0].xy(), jet.first[1].xy());
            if !jacobian.determinant().is_normal() {
                return None;
            }
            st = (st - jacobian.inverse() * jet.position.xy()).clamp(DVec2::ZERO, DVec2::ONE);
            if jet.position.xy().length() <= self.touch {
                return Some(st).filter(|&st| net.position(st).xy().length() <= self.touch);
            }
        }
        None
    }

    /// That which looks longer from the ray, until the net looks like a point; then the deeper.
    fn direction_to_halve(&self, net: Net) -> usize {
        let [s, t] = [0, 1].map(|direction| {
            let steps = net.steps(direction).map(|[from, to]| (project(to) - project(from)).abs());
            steps.fold(DVec3::ZERO, DVec3::max) * net.degrees()[direction] as f64
        });
        let [s_across, t_across] = [s.xy().length(), t.xy().length()];
        usize::from(if s_across.max(t_across) > self.touch / 4.0 { t_across > s_across } else { t.z > s.z })
    }
}

fn mean_step(net: Net, direction: usize) -> DVec2 {
    let [first, right, top, last] = [0, net.far_corner(0), net.far_corner(1), net.points.len() - 1];
    let corner = |index: usize| project(net.points[index]).xy();
    let [from, to] = if direction == 0 { [top, right] } else { [right, top] };
    corner(to) + corner(last) - corner(first) - corner(from)
}

/// The numerator is one-to-one if its steps along s and along t lie in cones that do not meet.
fn is_one_to_one(net: Net) -> bool {
    let means = [0, 1].map(|direction| mean_step(net, direction));
    let handedness = means[0].perp_dot(means[1]).signum();
    (0..2).all(|direction| {
        let (own, other) = (means[direction], means[1 - direction]);
        let sign = if direction == 0 { handedness } else { -handedness };
        net.steps(direction).all(|[from, to]| {
            let step = (to - from).xy();
            sign * step.perp_dot(other) > step.perp_dot(own).abs()
        })
    })
}
