//! Finding what an edit reaches.

use std::ops::Range;

use bevy::math::Vec3;

/// The points whose bits differ between two lists of one length, in order.
pub(crate) fn moved_points(old: &[Vec3], new: &[Vec3]) -> Vec<usize> {
    const BLOCK: usize = 256;
    let differ = |run: Range<usize>| {
        bytemuck::cast_slice::<_, u32>(&old[run.clone()]) != bytemuck::cast_slice::<_, u32>(&new[run])
    };
    let bits = |point: Vec3| point.to_array().map(f32::to_bits);
    let mut moved = Vec::new();
    for block in (0..new.len()).step_by(BLOCK).map(|start| start..new.len().min(start + BLOCK)) {
        if differ(block.clone()) {
            moved.extend(block.filter(|&point| bits(old[point]) != bits(new[point])));
        }
    }
    moved
}

/// The different values among `indices`, which are all below `count`, in order.
pub(crate) fn distinct(indices: impl Iterator<Item = u32>, count: usize) -> Vec<usize> {
    let mut indices: Vec<usize> = indices.map(|index| index as usize).collect();
    if indices.len() < count / 16 {
        indices.sort_unstable();
        indices.dedup();
        return indices;
    }
    let mut present = vec![false; count];
    for index in indices {
        present[index] = true;
    }
    (0..count).filter(|&index| present[index]).collect()
}
