//! How a follower's progress advances, and what it passes on the way.

use bevy::prelude::*;

use super::{FollowPath, PathPace, PathRepeat};
use crate::{
    geometry::{ShapeError, require_positive},
    paths::problem::require_numbers,
};

/// Whole trips beyond this many in one frame are skipped, with their events.
const MOST_TRIPS: f64 = 16.0;

pub(super) enum Passed {
    Marker(usize),
    End { is_start: bool },
}

impl FollowPath {
    pub(super) fn validate(&self) -> Result<(), ShapeError> {
        match self.pace {
            PathPace::Speed(speed) => require_numbers("the speed", &[speed])?,
            PathPace::Duration(seconds) => require_positive("the duration", seconds)?,
        }
        require_numbers("the offset", &self.offset.to_array())?;
        require_positive("the length of the rotation", self.rotation.length())?;
        require_numbers("the progress", &[self.progress as f32])?;
        self.facing.validate()
    }

    /// Progress a second on a spline of this length; negative toward its start.
    pub(super) fn rate(&self, length: f64) -> f64 {
        let rate = match self.pace {
            PathPace::Speed(speed) if length > 0.0 => f64::from(speed) / length,
            PathPace::Speed(_) => 0.0,
            PathPace::Duration(seconds) => f64::from(seconds).recip(),
        };
        let rate = if self.is_returning { -rate } else { rate };
        let has_arrived = if rate > 0.0 { self.progress >= 1.0 } else { self.progress <= 0.0 };
        if self.is_paused || (has_arrived && self.repeat == PathRepeat::Once) { 0.0 } else { rate }
    }

    /// The share of the length that lies behind. Some easings overshoot 0 and 1.
    pub(super) fn share(&self) -> f64 {
        let progress = self.progress.clamp(0.0, 1.0);
        match self.easing {
            EaseFunction::Linear => progress,
            easing => Some(easing.sample_clamped(progress as f32))
                .filter(|share| share.is_finite())
                .map_or(progress, f64::from),
        }
    }

    /// Adds `step` to the progress. A marker right where it sets off counts only if it has just been put there.
    pub(super) fn advance(&mut self, step: f64, mut is_newly_placed: bool, passed: &mut Vec<Passed>) {
        self.progress = self.progress.clamp(0.0, 1.0);
        let (mut goes_back, mut left) = (step < 0.0, step.abs());
        if left > MOST_TRIPS {
            left = MOST_TRIPS - 2.0 + left % 2.0;
        }
        loop {
            let (from, end) = (self.share(), if goes_back { 0.0 } else { 1.0 });
            let room = (end - self.progress).abs();
            self.progress = if left >= room { end } else { self.progress + if goes_back { -left } else { left } };
            self.pass_markers(from, is_newly_placed, passed);
            if left < room {
                return;
            }
            left -= room;
            if room > 0.0 {
                passed.push(Passed::End { is_start: goes_back });
            }
            is_newly_placed = self.repeat == PathRepeat::Loop;
            match self.repeat {
                PathRepeat::Once => return,
                PathRepeat::Loop => self.progress = 1.0 - end,
                PathRepeat::PingPong => (goes_back, self.is_returning) = (!goes_back, !self.is_returning),
            }
        }
    }

    fn pass_markers(&self, from: f64, includes_from: bool, passed: &mut Vec<Passed>) {
        let to = self.share();
        let share = |marker: usize| f64::from(self.markers[marker]);
        let is_passed = |&marker: &usize| {
            (from.min(to)..=from.max(to)).contains(&share(marker)) && (includes_from || share(marker) != from)
        };
        let mut markers: Vec<usize> = (0..self.markers.len()).filter(is_passed).collect();
        markers.sort_by(|&a, &b| (share(a) - from).abs().total_cmp(&(share(b) - from).abs()));
        passed.extend(markers.into_iter().map(Passed::Marker));
    }
}
