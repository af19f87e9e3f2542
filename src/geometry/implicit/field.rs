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

/// A cube of a block's samples, by the indices of its first.
#[derive(Clone, Copy)]
pub(super) struct Tile([usize; 3]);

impl Tile {
    const SIDE: usize = 4;

    pub(super) fn all() -> impl Iterator<Item = Self> {
        let starts = || (0..ROW).step_by(Self::SIDE);
        starts().flat_map(move |z| starts().flat_map(move |y| starts().map(move |x| Self([x, y, z]))))
    }

    /// A box around every edge of the lattice that ends in this tile, with room for rounding.
    pub(super) fn surroundings(self, lattice: &Lattice) -> Region {
        let corner = |index: fn(usize) -> usize| Vec3::from([0, 1, 2].map(|axis| lattice[axis][index(self.0[axis])]));
        let min = corner(|start| start.saturating_sub(1));
        let max = corner(|start| (start + Self::SIDE).min(ROW - 1));
        Region { min, max }.grown((max - min) / 32.0)
    }

    #[inline]
    pub(super) fn fill(self, lattice: &Lattice, values: &mut Values, value: impl Fn(Vec3) -> f32) {
        let [xs, ys, zs] = self.0.map(|start| start..start + Self::SIDE);
        for z in zs {
            for y in ys.clone() {
                for x in xs.clone() {
                    values[z][y][x] = value(Vec3::new(lattice[0][x], lattice[1][y], lattice[2][z]));
                }
            }
        }
    }
}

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

    /// Only the sign need be right at a sample whose neighbours all have that sign too.
    fn fill(&self, lattice: &Lattice, values: &mut Values);
}
