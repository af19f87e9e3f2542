use bevy::math::DVec2;

use crate::geometry::patch::trim::passes_right_of;

/// A sheet's trim loops as the mesh has them, sorted into strips of v to test many points quickly.
pub(super) struct Polygons {
    /// The sides that reach into each strip, each with the index of its loop, in rising order of that.
    strips: Vec<Vec<(usize, [DVec2; 2])>>,
    holes: Vec<bool>,
    keeps_outside: bool,
    v_range: [f64; 2],
}

impl Polygons {
    /// Each loop comes with whether it is a hole.
    pub(super) fn new(loops: Vec<(bool, Vec<DVec2>)>, keeps_outside: bool, [min, max]: [DVec2; 2]) -> Self {
        let corner_count: usize = loops.iter().map(|(_, corners)| corners.len()).sum();
        let (strips, holes) = (vec![Vec::new(); corner_count.isqrt()], loops.iter().map(|&(hole, _)| hole).collect());
        let mut polygons = Self { strips, holes, keeps_outside, v_range: [min.y, max.y] };
        for (index, (_, corners)) in loops.iter().enumerate() {
            for (&start, &end) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let strips = polygons.strip(start.y.min(end.y))..=polygons.strip(start.y.max(end.y));
                polygons.strips[strips].iter_mut().for_each(|strip| strip.push((index, [start, end])));
            }
        }
        polygons
    }

    fn strip(&self, v: f64) -> usize {
        let [min, max] = self.v_range;
        (((v - min) / (max - min) * self.strips.len() as f64) as usize).min(self.strips.len() - 1)
    }

    #[inline]
    pub(super) fn keep(&self, uv: DVec2) -> bool {
        if self.strips.is_empty() {
            return self.keeps_outside;
        }
        let encloses = |sides: &&[(usize, [DVec2; 2])]| {
            sides.iter().filter(|(_, side)| passes_right_of(*side, uv)).count() % 2 == 1
        };
        let last_enclosing = self.strips[self.strip(uv.y)].chunk_by(|a, b| a.0 == b.0).rfind(encloses);
        last_enclosing.map_or(self.keeps_outside, |sides| !self.holes[sides[0].0])
    }
}
