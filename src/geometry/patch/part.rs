use bevy::math::{DVec2, DVec4};

use super::net::Net;

/// A rectangle of a span with a net of its own, which searches halve to close in on a point.
pub(super) struct Part {
    points: Vec<DVec4>,
    columns: usize,
    /// Its least corner, in the span's parameters.
    pub start: DVec2,
    pub size: DVec2,
}

impl Part {
    pub(super) fn whole(points: Vec<DVec4>, columns: usize) -> Self {
        Self { points, columns, start: DVec2::ZERO, size: DVec2::ONE }
    }

    pub(super) fn net(&self) -> Net<'_> {
        Net { points: &self.points, columns: self.columns }
    }

    /// The span's parameters at the part's own.
    pub(super) fn st(&self, own: DVec2) -> DVec2 {
        self.start + self.size * own
    }

    pub(super) fn halves(&self, direction: usize) -> [Self; 2] {
        let step = DVec2::AXES[direction] * self.size / 2.0;
        let [before, after] = self.net().halves(direction);
        let half = |points, start| Self { points, columns: self.columns, start, size: self.size - step };
        [half(before, self.start), half(after, self.start + step)]
    }
}
