//! The edges of a block's lattice.

use bevy::math::{IVec3, Vec3};

use super::CELLS;
use crate::geometry::implicit::{Lattice, ROW, Values};

/// Four bits each for x, y and z of the edge's first sample, then its axis. Adding two of them moves one
/// by the other.
#[derive(Clone, Copy)]
pub(super) struct Edge(pub u16);

impl Edge {
    /// A power of two above every edge's number.
    pub(super) const COUNT: usize = 4 * ROW * ROW * ROW;

    #[inline]
    pub(super) fn new([x, y, z]: [usize; 3], axis: usize) -> Self {
        Self((x | y << 4 | z << 8 | axis << 12) as u16)
    }

    #[inline]
    fn start(self) -> [usize; 3] {
        let bits = usize::from(self.0);
        [bits % ROW, (bits >> 4) % ROW, (bits >> 8) % ROW]
    }

    #[inline]
    pub(super) fn axis(self) -> usize {
        usize::from(self.0 >> 12)
    }

    /// The position and the value at each end.
    #[inline]
    pub(super) fn ends(self, lattice: &Lattice, values: &Values) -> [(Vec3, f32); 2] {
        let at = |[x, y, z]: [usize; 3]| (Vec3::new(lattice[0][x], lattice[1][y], lattice[2][z]), values[z][y][x]);
        [at(self.start()), at(Self(self.0 + (1 << (4 * self.axis()))).start())]
    }

    /// A bit for each of the block's six sides that the edge lies in.
    #[inline]
    pub(super) fn sides(self) -> u8 {
        let [x, y, z] = self.start();
        let low = u8::from(x == 0) | u8::from(y == 0) << 1 | u8::from(z == 0) << 2;
        let high = u8::from(x == ROW - 1) | u8::from(y == ROW - 1) << 1 | u8::from(z == ROW - 1) << 2;
        low & !(1 << self.axis()) | high << 3
    }

    /// A number, never 0, that is the same in every block that has this edge.
    #[inline]
    pub(super) fn key(self, block: IVec3) -> u64 {
        // `Grid` keeps indices below 2¹⁹.
        let [x, y, z] = self.start();
        let bits = |block: i32, sample: usize| (block * CELLS + sample as i32) as u64 & 0xF_FFFF;
        bits(block.x, x) | bits(block.y, y) << 20 | bits(block.z, z) << 40 | (self.axis() as u64 + 1) << 60
    }
}
