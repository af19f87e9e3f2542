//! The lattice on which a field is sampled, in blocks.

use bevy::math::{IVec3, Vec3};

use crate::geometry::{
    ShapeError,
    implicit::{Lattice, ROW, Region},
};

/// The cells along each side of a block. Neighbouring blocks share a layer of samples.
pub(crate) const CELLS: i32 = ROW as i32 - 1;

/// Shifts the samples, in cells, off the round numbers and planes of symmetry where people put edges and tips.
const SHIFT: Vec3 = Vec3::new(0.137, -0.211, 0.059);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    origin: Vec3,
    cell: Vec3,
    /// The box at which the grid ends, or everywhere.
    pub(super) clip: Region,
    /// The indices of the first and last samples.
    first: IVec3,
    last: IVec3,
}

impl Grid {
    /// A grid that does not depend on `region`, which is only checked to be within reach of f32.
    pub(crate) fn endless(region: Region, cell: f32) -> Result<Self, ShapeError> {
        let (cell, clip) = (Vec3::splat(cell), Region::EVERYWHERE);
        Self { origin: SHIFT * cell, cell, clip, first: IVec3::MIN, last: IVec3::MAX }.checked(region)
    }

    /// A grid that ends at the sides of `clip`, with cells of about this size.
    pub(crate) fn across(clip: Region, cell: f32) -> Result<Self, ShapeError> {
        let counts = (clip.size() / cell).round().max(Vec3::ONE);
        let cell = clip.size() / counts;
        Self { origin: clip.min + SHIFT * cell, cell, clip, first: IVec3::ZERO, last: counts.as_ivec3() }.checked(clip)
    }

    /// Samples at the integers, where tests can make the surface pass through them.
    #[cfg(test)]
    pub(crate) fn of_integers() -> Self {
        Self { origin: Vec3::ZERO, cell: Vec3::ONE, clip: Region::EVERYWHERE, first: IVec3::MIN, last: IVec3::MAX }
    }

    /// Rounds a length down to one of eight steps between powers of two, so that it seldom changes.
    pub(crate) fn steady_cell(length: f32) -> f32 {
        f32::from_bits(length.to_bits() & !((1 << (f32::MANTISSA_DIGITS - 4)) - 1))
    }

    /// The smallest cell that is 64 steps of f32 wide throughout `region`.
    pub(crate) fn finest_cell(region: Region) -> f32 {
        region.magnitude() * 64.0 * f32::EPSILON
    }

    fn checked(self, region: Region) -> Result<Self, ShapeError> {
        let (cell, magnitude) = (self.cell.min_element(), region.magnitude());
        let is_finite = region.is_finite() && self.cell.is_finite() && (magnitude * magnitude).is_finite();
        if is_finite && cell >= Self::finest_cell(region) && (cell * cell).is_normal() {
            return Ok(self);
        }
        Err(ShapeError::other(format!(
            "f32 cannot hold cells {cell:e} wide at {magnitude:e} from the origin: use less detail or a smaller box"
        )))
    }

    pub(crate) fn cell(&self) -> Vec3 {
        self.cell
    }

    /// The least distance at which two vertices near `point` count as apart.
    #[inline]
    pub(super) fn gap(&self, point: Vec3) -> f32 {
        (self.cell.min_element() / 1024.0).max(point.abs().max_element() * 4.0 * f32::EPSILON)
    }

    fn coordinate(&self, axis: usize, index: i32) -> f32 {
        if index <= self.first[axis] {
            self.clip.min[axis]
        } else if index >= self.last[axis] {
            self.clip.max[axis]
        } else {
            self.origin[axis] + index as f32 * self.cell[axis]
        }
    }

    pub(super) fn lattice(&self, block: IVec3) -> Lattice {
        [0, 1, 2].map(|axis| std::array::from_fn(|index| self.coordinate(axis, block[axis] * CELLS + index as i32)))
    }

    /// How many of a block's samples along each axis are within the grid.
    pub(super) fn sample_counts(&self, block: IVec3) -> [usize; 3] {
        (self.last.saturating_sub(block * CELLS).min(IVec3::splat(CELLS)) + 1).to_array().map(|count| count as usize)
    }

    /// The first block that `region` touches, and the one past the last.
    pub(super) fn blocks_around(&self, region: Region) -> [IVec3; 2] {
        let block = |point: Vec3, spare: i32| {
            let cell = ((point - self.origin) / self.cell).floor().as_ivec3() + spare;
            cell.clamp(self.first, self.last - 1).div_euclid(IVec3::splat(CELLS))
        };
        [block(region.min, -1), block(region.max, 1) + 1]
    }

    /// The space taken by the blocks from `first` up to `end`.
    pub(super) fn region(&self, [first, end]: [IVec3; 2]) -> Region {
        let corner = |block: IVec3| [0, 1, 2].map(|axis| self.coordinate(axis, block[axis] * CELLS)).into();
        Region { min: corner(first), max: corner(end) }
    }
}
