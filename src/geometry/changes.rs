//! Finding what an edit reaches, and the parts of a mesh to write for it.

use std::ops::Range;

use bytemuck::{Pod, bytes_of, cast_slice};

/// The indices at which two lists of one length differ in any bit, in order.
pub(crate) fn differences<T: Pod>(old: &[T], new: &[T]) -> Vec<usize> {
    // Whole blocks are compared first, which is many times faster than item by item.
    const BLOCK: usize = 256;
    let mut indices = Vec::new();
    for (first, (old, new)) in (0..).step_by(BLOCK).zip(old.chunks(BLOCK).zip(new.chunks(BLOCK))) {
        if cast_slice::<_, u8>(old) != cast_slice::<_, u8>(new) {
            // Listed without a branch: each index is written, and kept only if the items differ.
            let mut count = indices.len();
            indices.resize(count + new.len(), 0);
            let list = &mut indices[..];
            for (index, (old, new)) in (first..).zip(old.iter().zip(new)) {
                list[count] = index;
                count += usize::from(bytes_of(old) != bytes_of(new));
            }
            indices.truncate(count);
        }
    }
    indices
}

/// Each of the items once, sorted.
pub(crate) fn in_order<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}

/// [`in_order`] for indices that are all below `count`, in linear time however many they are.
pub(crate) fn distinct(indices: impl Iterator<Item = u32>, count: usize) -> Vec<usize> {
    let indices: Vec<usize> = indices.map(|index| index as usize).collect();
    if indices.len() < count / 16 {
        return in_order(indices);
    }
    let mut present = vec![false; count];
    for index in indices {
        present[index] = true;
    }
    (0..count).filter(|&index| present[index]).collect()
}

/// The runs of neighbours among sorted indices.
pub(crate) fn runs(indices: &[usize]) -> impl Iterator<Item = Range<usize>> + Clone {
    indices.chunk_by(|index, next| next - index <= 1).map(|run| run[0]..run[run.len() - 1] + 1)
}

/// The parts of a slice at ranges that are in order and apart. Those of an empty slice are empty.
pub(crate) fn carve<'a, T>(mut slice: &'a mut [T], ranges: &[Range<usize>]) -> impl Iterator<Item = &'a mut [T]> {
    let mut taken = 0;
    ranges.iter().map(move |range| {
        let gap = range.start - std::mem::replace(&mut taken, range.end);
        slice.split_off_mut(..gap + range.len()).map(|part| &mut part[gap..]).unwrap_or_default()
    })
}
