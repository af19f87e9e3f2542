/// Finds which of some pieces, laid end to end from 0, holds a distance, in constant time.
#[derive(Clone, Debug)]
pub(crate) struct Buckets {
    /// For equal parts of the whole length, the piece in which each starts.
    first_pieces: Vec<u32>,
    per_unit: f64,
}

impl Buckets {
    /// `joints` are the distances at which the pieces after the first start.
    pub(crate) fn new(joints: impl ExactSizeIterator<Item = f64>, length: f64) -> Self {
        // With four buckets to a piece, few hold the starts of two.
        let (last_piece, count) = (joints.len() as u32, 4 * (joints.len() + 1));
        let per_unit = if length > 0.0 { count as f64 / length } else { 0.0 };
        // By the same rounding as a look-up, so that none can land outside its bucket's pieces.
        let mut first_pieces = Vec::with_capacity(count + 2);
        for (piece, joint) in (0..).zip(joints) {
            first_pieces.resize(first_pieces.len().max((joint * per_unit) as usize + 1), piece);
        }
        first_pieces.resize(count + 2, last_piece);
        Self { first_pieces, per_unit }
    }

    /// The last piece that starts at or before a distance from 0 to the length. `pieces` has one
    /// more at its end.
    #[inline]
    pub(crate) fn find<T>(&self, distance: f64, pieces: &[T], start: impl Fn(&T) -> f64) -> usize {
        let bucket = (distance * self.per_unit) as u32 as usize;
        let (first, last) = (self.first_pieces[bucket] as usize, self.first_pieces[bucket + 1] as usize);
        if last > first + 1 {
            return first + pieces[first + 1..=last].partition_point(|piece| start(piece) <= distance);
        }
        // Chosen without a branch, which could not be predicted.
        first + usize::from((last > first) & (start(&pieces[first + 1]) <= distance))
    }
}
