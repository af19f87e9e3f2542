//! Finds points on the untouched source by walking over it. Unlike a search of all space, a walk
//! cannot jump across a seam or to the far side of a thin part.

use bevy::math::DVec3;

use super::surface::{Role, Surface, Wedge};
use crate::geometry::{nearest_on_segment, nearest_on_triangle, weighted_point};

#[derive(Clone, Copy)]
struct Spot {
    slot: u32,
    weights: DVec3,
    position: DVec3,
    distance_squared: f64,
}

impl Surface {
    /// The nearest point to `target` that can be reached downhill from the triangle `home`.
    pub(super) fn project(&self, home: u32, target: DVec3) -> (DVec3, Wedge) {
        let spot_on = |slot: u32| {
            let corners = self.corners(&self.triangles[slot as usize]);
            let weights = nearest_on_triangle(corners, target);
            let position = weighted_point(corners, weights);
            Spot { slot, weights, position, distance_squared: position.distance_squared(target) }
        };
        let mut best = spot_on(home);
        while best.weights.min_element() <= 0.0 {
            let (last, triangle) = (best.slot, &self.triangles[best.slot as usize]);
            // All that touch the spot are among the triangles at any corner that has weight.
            let places = (0..3).filter(|&place| best.weights[place] > 0.0);
            let place = places.min_by_key(|&place| self.around[triangle.points[place] as usize].len()).unwrap_or(0);
            let point = triangle.points[place];
            for (slot, _) in
                self.at(point).filter(|&(slot, other)| slot != last && other.wedge_at(point) == triangle.wedges[place])
            {
                let spot = spot_on(slot);
                if spot.distance_squared < best.distance_squared {
                    best = spot;
                }
            }
            if best.slot == last {
                break;
            }
        }
        (best.position, Wedge::blend(self.wedges_of(&self.triangles[best.slot as usize]), best.weights, best.slot))
    }

    /// Likewise along the seams from the point `anchor`. Also returns the anchor for the next time.
    pub(super) fn project_to_seam(&self, mut anchor: u32, target: DVec3) -> (DVec3, u32) {
        loop {
            let start = self.position(anchor);
            let spots = self.seam_neighbors(anchor).map(|neighbor| {
                let end = self.position(neighbor);
                (start + (end - start) * nearest_on_segment([start, end], target), neighbor)
            });
            let nearest = spots.min_by(|a, b| a.0.distance_squared(target).total_cmp(&b.0.distance_squared(target)));
            let Some((position, neighbor)) = nearest else { return (start, anchor) };
            let is_nearer = self.position(neighbor).distance_squared(target) < start.distance_squared(target);
            if !is_nearer || self.role(neighbor) == Role::Fixed {
                return (position, anchor);
            }
            anchor = neighbor;
        }
    }
}
