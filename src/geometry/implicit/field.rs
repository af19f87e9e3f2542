//! What the mesher needs to know of a function.

use bevy::math::Vec3;

use super::Region;

/// The samples along each side of a block, and the points evaluated at once.
pub(crate) const ROW: usize = 16;

pub(crate) type Row = [f32; ROW];

/// The coordinates of a block's samples along x, y and z.
pub(crate) type Lattice = [Row; 3];

/// The values at a block's samples, by z, then y, then x.
pub(crate) type Values = [[Row; ROW]; ROW];

/// A function's value and gradient at a point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sample {
    pub value: f32,
    pub gradient: Vec3,
}

/// A [`Sample`] for each of a row of points.
#[derive(Default)]
pub(crate) struct SampleRow {
    pub values: Row,
    pub gradients: [Row; 3],
}

impl SampleRow {
    pub(crate) fn one_by_one(points: &[Row; 3], sample: impl Fn(Vec3) -> Sample) -> Self {
        let mut row = Self::default();
        for (lane, value) in row.values.iter_mut().enumerate() {
            let sample = sample(lane_of(points, lane));
            *value = sample.value;
            set_lane(&mut row.gradients, lane, sample.gradient);
        }
        row
    }
}

/// One of the vectors that rows of x, y and z hold.
#[inline]
pub(crate) fn lane_of([x, y, z]: &[Row; 3], lane: usize) -> Vec3 {
    Vec3::new(x[lane], y[lane], z[lane])
}

#[inline]
pub(super) fn set_lane([x, y, z]: &mut [Row; 3], lane: usize, vector: Vec3) {
    [x[lane], y[lane], z[lane]] = vector.into();
}

/// A function that is negative inside a surface, and NaN where it is not defined.
///
/// Equal fields give equal values, which is what lets the mesher keep blocks between builds.
pub(crate) trait Field: Sized + PartialEq + Send + Sync {
    /// This field without the terms that have no effect in `reach`, or `None` if it is sure not to
    /// change sign in `core`, which lies within `reach`.
    ///
    /// The values in `reach` must stay the same to the bit, or neighbouring blocks would not meet.
    fn near(&self, core: Region, reach: Region) -> Option<Self>;

    fn sample(&self, point: Vec3) -> Sample;

    /// [`sample`](Self::sample), to the bit, at points given as rows of x, y and z.
    fn sample_row(&self, points: &[Row; 3]) -> SampleRow;

    fn fill(&self, lattice: &Lattice, values: &mut Values);
}
