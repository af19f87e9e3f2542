//! The rows of low levels are too short to pay for their loops. These two hand such levels to the
//! compiler as constants, so that it unrolls the loops and drops their bounds checks.

/// Calls `work(levels)`.
#[inline(always)]
pub(super) fn with_level(levels: usize, work: impl FnOnce(usize)) {
    match levels {
        1 => work(1),
        2 => work(2),
        3 => work(3),
        _ => work(levels),
    }
}

/// Calls `step` for each level from 1 up to, but without, `levels`.
#[inline(always)]
pub(super) fn for_each_step(levels: usize, mut step: impl FnMut(usize)) {
    if levels > 1 {
        step(1);
    }
    if levels > 2 {
        step(2);
    }
    for level in 3..levels {
        step(level);
    }
}
