//! The texture coordinate along a strip.
//!
//! By distance, an edit would shift it everywhere after the moved point. On a large strip the
//! difference is instead spread over as few pieces as can take it without visible stretching.

use std::ops::Range;

use super::strip::Strip;

/// The most by which a texture may be stretched or squeezed, as a share.
const MOST_STRETCH: f64 = 0.05;

impl Strip {
    /// Gives every piece its coordinates by distance.
    pub(super) fn lay_texture(&mut self, uv_length: f64) {
        let all = 0..self.pieces.len();
        let length = self.length_of(all.clone());
        self.v_rate = if self.is_loop { (length / uv_length).round().max(1.0) / length } else { uv_length.recip() };
        self.lay(all, self.start_distance * self.v_rate, self.v_rate);
    }

    /// Mends the coordinates round pieces whose length has changed, and returns all that it changed.
    pub(super) fn mend_texture(&mut self, resized: &[usize], uv_length: f64) -> Vec<usize> {
        let count = self.pieces.len();
        let mut changed = Vec::new();
        for &piece in resized {
            let mut window = piece..piece + 1;
            while (self.rate_over(window.clone()) / self.v_rate - 1.0).abs() > MOST_STRETCH && window.len() < count {
                let growth = window.len().div_ceil(2);
                window = window.start.saturating_sub(growth)..(window.end + growth).min(count);
            }
            if window.len() == count {
                self.lay_texture(uv_length);
                return (0..count).collect();
            }
            if window.len() > 1 {
                self.lay(window.clone(), self.pieces[window.start].v[0], self.rate_over(window.clone()));
                changed.extend(window);
            }
        }
        changed
    }

    fn length_of(&self, pieces: Range<usize>) -> f64 {
        self.pieces[pieces].iter().map(|piece| piece.length()).sum::<f64>().max(f64::MIN_POSITIVE)
    }

    fn rate_over(&self, pieces: Range<usize>) -> f64 {
        (self.pieces[pieces.end - 1].v[1] - self.pieces[pieces.start].v[0]) / self.length_of(pieces)
    }

    fn lay(&mut self, pieces: Range<usize>, mut v: f64, rate: f64) {
        for piece in &mut self.pieces[pieces] {
            piece.v = [v, v + piece.length() * rate];
            v = piece.v[1];
        }
    }
}
