//! The nearest points of segments and triangles.

use bevy::math::DVec3;

/// The share of the way along a segment at which it is nearest to `query`.
#[inline]
pub(crate) fn nearest_on_segment([from, to]: [DVec3; 2], query: DVec3) -> f64 {
    let share = (query - from).dot(to - from) / from.distance_squared(to);
    if share > 0.0 { share.min(1.0) } else { 0.0 }
}

#[inline]
pub(crate) fn distance_to_segment(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    (point - from).distance((to - from) * nearest_on_segment([from, to], point))
}

/// The barycentric weights of the point of a triangle that is nearest to `query`. On a side, the
/// weight of the opposite corner is exactly 0.
pub(crate) fn nearest_on_triangle(corners: [DVec3; 3], query: DVec3) -> DVec3 {
    let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
    let [a, b, c] = corners.map(|corner| corner - query);
    let areas = DVec3::new(b.cross(c).dot(normal), c.cross(a).dot(normal), a.cross(b).dot(normal));
    if areas.min_element() > 0.0 {
        return areas / areas.element_sum();
    }
    let mut best = (f64::INFINITY, DVec3::X);
    for opposite in 0..3 {
        if areas[opposite] > 0.0 {
            continue;
        }
        let (from, to) = ((opposite + 1) % 3, (opposite + 2) % 3);
        let share = nearest_on_segment([corners[from], corners[to]], query);
        let distance = corners[from].lerp(corners[to], share).distance_squared(query);
        if distance < best.0 {
            best = (distance, DVec3::AXES[from] * (1.0 - share) + DVec3::AXES[to] * share);
        }
    }
    best.1
}

/// The point of a triangle with these barycentric weights. Coordinates that the corners share stay exact.
pub(crate) fn weighted_point([a, b, c]: [DVec3; 3], weights: DVec3) -> DVec3 {
    a + (b - a) * weights.y + (c - a) * weights.z
}
