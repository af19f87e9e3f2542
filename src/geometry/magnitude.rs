//! How large a shape's numbers may be, so that `f32` arithmetic on them stays finite.

use super::{ShapeError, require_that, widen};

/// A bound on coordinates and sizes, by what is done with them.
#[derive(Clone, Copy)]
pub(crate) struct Magnitude {
    largest: f32,
    expected: &'static str,
}

impl Magnitude {
    /// For meshes that are blends of their control data: those of curves, patches and subdivided cages.
    pub(crate) const SUMMED: Self = Self { largest: 1e29, expected: "from -1e29 to 1e29" };
    /// For fields, which square their distances: those of implicit surfaces and point clouds.
    pub(crate) const SQUARED: Self = Self { largest: 1e12, expected: "from -1e12 to 1e12" };

    pub(crate) fn require(self, what: &'static str, value: impl Into<f64>) -> Result<(), ShapeError> {
        let value: f64 = value.into();
        if value.abs() <= self.largest.into() {
            return Ok(());
        }
        let value = if (value as f32).is_finite() { widen(value as f32) } else { value };
        Err(ShapeError::BadValue { what: what.into(), value, expected: self.expected })
    }

    /// Checks every coordinate of some vectors, each of which comes with its index.
    pub(crate) fn require_each<'a, const N: usize>(
        self,
        what: &'static str,
        mut vectors: impl Iterator<Item = (usize, &'a (impl AsRef<[f32; N]> + 'a))>,
    ) -> Result<(), ShapeError> {
        let fits = |coordinate: &f32| coordinate.abs() <= self.largest;
        let Some((index, vector)) = vectors.find(|(_, vector)| !vector.as_ref().iter().all(fits)) else {
            return Ok(());
        };
        match vector.as_ref().iter().find(|coordinate| coordinate.is_finite() && !fits(coordinate)) {
            Some(&value) => Err(ShapeError::BadValue {
                what: format!("a coordinate of {what} {index}").into(),
                value: widen(value),
                expected: self.expected,
            }),
            None => Err(ShapeError::NotFinite { what, index }),
        }
    }
}

/// For a length that is squared and divided by.
pub(crate) fn require_length(what: &'static str, value: f32) -> Result<(), ShapeError> {
    require_that(what, value, (1e-12..=Magnitude::SQUARED.largest).contains(&value), "positive, from 1e-12 to 1e12")
}
