//! A tree of boxes over points, edges or triangles, searched by the part of the screen they are in.
//!
//! The items are sorted along a Morton curve and grouped in runs, so building is one sort, and
//! following moved items is one pass.

use bevy::prelude::*;

const FAN_OUT: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) min: Vec3A,
    pub(super) max: Vec3A,
}

impl Bounds {
    const EMPTY: Self = Self { min: Vec3A::MAX, max: Vec3A::MIN };

    /// The box around those of the points that are finite.
    pub(super) fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        let finite = points.into_iter().map(Vec3A::from).filter(|point| point.is_finite());
        Self::around(finite.map(|point| Self { min: point, max: point }))
    }

    fn around(boxes: impl Iterator<Item = Self>) -> Self {
        boxes.fold(Self::EMPTY, |all, one| Self { min: all.min.min(one.min), max: all.max.max(one.max) })
    }
}

/// The part of a shape's space that falls in a rectangle of the screen.
pub(super) struct Beam {
    /// Each is positive on the inside.
    planes: [Vec4; 5],
}

impl Beam {
    pub(super) fn new(screen_from_local: Mat4, centre: Vec2, reach: f32) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| screen_from_local.row(row));
        let (min, max) = (centre - reach, centre + reach);
        Self { planes: [x - min.x * w, max.x * w - x, y - min.y * w, max.y * w - y, w - z] }
    }

    pub(super) fn may_touch(&self, bounds: &Bounds) -> bool {
        self.planes.iter().all(|plane| {
            let normal = Vec3A::from_vec4(*plane);
            let innermost = Vec3A::select(normal.cmpge(Vec3A::ZERO), bounds.max, bounds.min);
            normal.dot(innermost) + plane.w >= 0.0
        })
    }
}

/// Built on the first search, and brought up to date on the first search after a change.
#[derive(Default)]
pub(super) struct Hierarchy {
    order: Vec<u32>,
    /// The boxes of runs of items, then of runs of those boxes, up to a single one.
    levels: Vec<Vec<Bounds>>,
    is_current: bool,
}

impl Hierarchy {
    pub(super) fn invalidate(&mut self) {
        self.is_current = false;
    }

    /// The items, of `count`, that may be in the beam.
    pub(super) fn search(&mut self, count: usize, bounds: impl Fn(usize) -> Bounds, beam: &Beam) -> Vec<usize> {
        if self.order.len() != count {
            self.order = morton_order(count, &bounds);
            self.is_current = false;
        }
        if !self.is_current {
            self.fit(&bounds);
        }
        let mut found = vec![0];
        for level in self.levels.iter().rev() {
            found.retain(|&node| level.get(node).is_some_and(|bounds| beam.may_touch(bounds)));
            found = found.iter().flat_map(|node| node * FAN_OUT..(node + 1) * FAN_OUT).collect();
        }
        found.into_iter().filter_map(|place| self.order.get(place)).map(|&item| item as usize).collect()
    }

    fn fit(&mut self, bounds: impl Fn(usize) -> Bounds) {
        let leaf = |run: &[u32]| Bounds::around(run.iter().map(|&item| bounds(item as usize)));
        self.levels = vec![self.order.chunks(FAN_OUT).map(leaf).collect()];
        while let Some(top) = self.levels.last().filter(|top| top.len() > 1) {
            self.levels.push(top.chunks(FAN_OUT).map(|run| Bounds::around(run.iter().copied())).collect());
        }
        self.is_current = true;
    }
}

fn morton_order(count: usize, bounds: impl Fn(usize) -> Bounds) -> Vec<u32> {
    let centres: Vec<Vec3> = (0..count).map(bounds).map(|item| item.min.midpoint(item.max).into()).collect();
    let all = Bounds::of(centres.iter().copied());
    let cells_per_unit = 1023.0 / (all.max - all.min).max_element();
    let key = |(item, centre): (usize, &Vec3)| {
        let cell = ((*centre - Vec3::from(all.min)) * cells_per_unit).as_uvec3();
        let code = spread_bits(cell.x) | spread_bits(cell.y) << 1 | spread_bits(cell.z) << 2;
        u64::from(code) << 32 | item as u64
    };
    let mut keys: Vec<u64> = centres.iter().enumerate().map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key as u32).collect()
}

/// Puts two zero bits between each two of the lowest ten.
fn spread_bits(value: u32) -> u32 {
    let steps = [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)];
    steps.into_iter().fold(value.min(1023), |bits, (shift, mask)| (bits | bits << shift) & mask)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lattice() -> Vec<Vec3> {
        (0..40_000).map(|index| vec3((index % 200) as f32, (index / 200) as f32, 0.0)).collect()
    }

    fn search(hierarchy: &mut Hierarchy, points: &[Vec3], centre: Vec2) -> Vec<usize> {
        hierarchy.search(points.len(), |item| Bounds::of([points[item]]), &Beam::new(Mat4::IDENTITY, centre, 1.5))
    }

    #[test]
    fn finds_all_in_the_beam_and_few_others() {
        let (points, centre) = (lattice(), vec2(77.2, 130.9));
        let found = search(&mut Hierarchy::default(), &points, centre);
        for (index, point) in points.iter().enumerate() {
            assert!((point.xy() - centre).abs().max_element() > 1.5 || found.contains(&index));
        }
        assert!(found.len() < 100, "{} candidates", found.len());
    }

    #[test]
    fn follows_moved_items_and_skips_broken_ones() {
        let (mut points, mut hierarchy) = (lattice(), Hierarchy::default());
        assert!(search(&mut hierarchy, &points, vec2(-50.0, -50.0)).is_empty());
        points[5] = vec3(-50.0, -50.0, 0.0);
        points[6] = Vec3::NAN;
        hierarchy.invalidate();
        assert!(search(&mut hierarchy, &points, vec2(-50.0, -50.0)).contains(&5));
        assert!(search(&mut hierarchy, &[], Vec2::ZERO).is_empty());
    }
}
