//! The checks of input that all shapes share.

use bevy::math::Vec3;

use super::ShapeError;

pub(crate) fn require_finite(what: &'static str, points: &[Vec3]) -> Result<(), ShapeError> {
    require_all_finite(what, points.iter().map(|point| point.is_finite()))
}

pub(crate) fn require_at_least(what: &'static str, needed: usize, found: usize) -> Result<(), ShapeError> {
    if found < needed {
        return Err(ShapeError::TooFew { what, needed, found });
    }
    Ok(())
}

/// `expected` ends the sentence "it must be…".
pub(crate) fn require_that(
    what: &'static str,
    value: f32,
    holds: bool,
    expected: &'static str,
) -> Result<(), ShapeError> {
    if holds { Ok(()) } else { Err(ShapeError::BadValue { what: what.into(), value: widen(value), expected }) }
}

pub(crate) fn require_positive(what: &'static str, value: f32) -> Result<(), ShapeError> {
    require_that(what, value, value > 0.0 && value.is_finite(), "positive and finite")
}

pub(crate) fn require_index(what: &'static str, index: u32, count: usize) -> Result<(), ShapeError> {
    if index as usize >= count {
        return Err(ShapeError::IndexOutOfRange { what, index: index as usize, count });
    }
    Ok(())
}

pub(crate) fn require_indices(what: &'static str, indices: &[u32], count: usize) -> Result<(), ShapeError> {
    indices.iter().try_for_each(|&index| require_index(what, index, count))
}

pub(crate) fn require_not_negative(value: f32, what: impl FnOnce() -> String) -> Result<(), ShapeError> {
    if value >= 0.0 {
        return Ok(());
    }
    Err(ShapeError::BadValue { what: what().into(), value: widen(value), expected: "0 or more" })
}

/// For a list that may be empty.
pub(crate) fn require_none_or(what: &'static str, expected: usize, found: usize) -> Result<(), ShapeError> {
    if found != 0 && found != expected {
        return Err(ShapeError::WrongCount { what, expected, found });
    }
    Ok(())
}

/// `finite` says of each item whether it is.
pub(crate) fn require_all_finite(what: &'static str, mut finite: impl Iterator<Item = bool>) -> Result<(), ShapeError> {
    finite.position(|finite| !finite).map_or(Ok(()), |index| Err(ShapeError::NotFinite { what, index }))
}

/// The `f64` that prints as `value` does: 0.1, where a cast gives 0.10000000149.
pub(crate) fn widen(value: f32) -> f64 {
    value.to_string().parse().unwrap_or(f64::NAN)
}
