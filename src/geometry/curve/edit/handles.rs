use bevy::math::Vec3;

use super::{Contour, SplineKind};
use crate::geometry::HandleMode;

impl Contour {
    /// The points just before and after an anchor of a Bézier, if they are handles.
    pub(crate) fn handles(&self, anchor: usize) -> [Option<usize>; 2] {
        let (stride, count) = (self.kind.stride(), self.points.len());
        let point = anchor * stride;
        let before = point.checked_sub(1).or(count.checked_sub(1).filter(|_| self.closed));
        [before, Some(point + 1)].map(|handle| handle.filter(|&handle| handle < count && handle % stride != 0))
    }

    /// The anchor that a point is, or else the nearest one along the curve.
    pub(crate) fn owner(&self, point: usize) -> usize {
        let stride = self.kind.stride();
        self.neighbor(point / stride, isize::from(point % stride > stride / 2)).unwrap_or(point / stride)
    }

    /// Stores the automatic and straight handles where they are in effect.
    pub(crate) fn place_handles(&mut self) {
        if !self.handle_modes.is_empty() {
            self.points = (0..self.points.len()).map(|point| self.placed_point(point).as_vec3()).collect();
        }
    }

    /// Moves points. Handles go along with their anchors, and keep to their modes.
    pub(crate) fn move_points(&mut self, moves: &[(usize, Vec3)]) {
        self.place_handles();
        let old = self.points.clone();
        let mut is_moved = vec![false; old.len()];
        for &(point, position) in moves.iter().filter(|(point, _)| *point < old.len()) {
            (self.points[point], is_moved[point]) = (position, true);
        }
        // The handles of a quadratic, or of a single span, belong to no one anchor.
        if self.kind.stride() < 3 || (self.kind != SplineKind::CUBIC_BEZIER && self.edge_count() == 1) {
            return;
        }
        for anchor in 0..self.anchor_count() {
            let (center, handles) = (anchor * self.kind.stride(), self.handles(anchor));
            let shift = self.points[center] - old[center];
            let mut dragged = None;
            for handle in handles.into_iter().flatten() {
                let carried = old[handle] + shift;
                if !is_moved[handle] && is_moved[center] {
                    self.points[handle] = carried;
                } else if is_moved[handle] && !self.points[handle].abs_diff_eq(carried, 1e-6 * carried.length()) {
                    dragged = Some(handle);
                }
            }
            if let Some(handle) = dragged {
                self.release_handles(anchor);
                self.follow_handle(anchor, handle);
            }
        }
        self.place_handles();
    }

    /// Lets the handles of an anchor stay where they are put.
    pub(super) fn release_handles(&mut self, anchor: usize) {
        match self.handle_modes.get_mut(anchor) {
            Some(mode @ HandleMode::Automatic) => *mode = HandleMode::Aligned,
            Some(mode @ HandleMode::Straight) => *mode = HandleMode::Free,
            _ => {}
        }
    }

    /// Puts an anchor's other handle opposite this one, if its mode says so.
    fn follow_handle(&mut self, anchor: usize, handle: usize) {
        let Some(other) = self.handles(anchor).into_iter().flatten().find(|&other| other != handle) else { return };
        let center = self.points[anchor * self.kind.stride()];
        let away = center - self.points[handle];
        match (self.handle_mode(anchor), away.try_normalize()) {
            (HandleMode::Mirrored, _) => self.points[other] = center + away,
            (HandleMode::Aligned, Some(away)) => {
                self.points[other] = center + away * self.points[other].distance(center)
            }
            _ => {}
        }
    }

    /// Sets the mode of an anchor of a valid cubic Bézier, and moves its handles to suit.
    pub(crate) fn set_handle_mode(&mut self, anchor: usize, mode: HandleMode) {
        let place = |contour: &mut Self| {
            for handle in contour.handles(anchor).into_iter().flatten() {
                contour.points[handle] = contour.placed_point(handle).as_vec3();
            }
        };
        place(self);
        self.handle_modes.resize(self.anchor_count(), HandleMode::Free);
        self.handle_modes[anchor] = mode;
        place(self);
        if matches!(mode, HandleMode::Aligned | HandleMode::Mirrored) {
            self.line_up_handles(anchor, mode == HandleMode::Mirrored);
        }
    }

    /// Marks the anchors of a cubic Bézier whose handles are in line, so that they stay so when edited.
    pub(crate) fn align_smooth_handles(&mut self) {
        if self.kind != SplineKind::CUBIC_BEZIER {
            return;
        }
        let mut anchors = self.all_anchor_data();
        for (anchor, data) in anchors.iter_mut().enumerate() {
            let [Some(before), Some(after)] = self.handles(anchor) else { continue };
            let direction = |handle: usize| (self.points[handle] - self.points[anchor * 3]).normalize_or_zero();
            if data.handle_mode == HandleMode::Free && direction(before).dot(direction(after)) < -0.99999 {
                data.handle_mode = HandleMode::Aligned;
            }
        }
        self.set_anchor_data(&anchors);
    }

    /// Turns both handles of an anchor to their mean direction.
    pub(super) fn line_up_handles(&mut self, anchor: usize, equal_lengths: bool) {
        let [Some(before), Some(after)] = self.handles(anchor) else { return };
        let center = self.anchor(anchor);
        let toward = |side| self.neighbor(anchor, side).map_or(center, |other| self.anchor(other)) - center;
        // A handle of no length would leave the corner as it is.
        let [back, ahead] = [(before, -1), (after, 1)].map(|(handle, side)| {
            let offset = self.points[handle].as_dvec3() - center;
            if offset.length() > 0.0 { offset } else { toward(side) / self.kind.stride() as f64 }
        });
        let mean = (ahead.normalize_or_zero() - back.normalize_or_zero()).try_normalize();
        let direction = mean.unwrap_or(ahead.normalize_or_zero());
        let lengths = [back.length(), ahead.length()];
        let [back, ahead] = if equal_lengths { [lengths[0].midpoint(lengths[1]); 2] } else { lengths };
        self.points[before] = (center - direction * back).as_vec3();
        self.points[after] = (center + direction * ahead).as_vec3();
    }
}
