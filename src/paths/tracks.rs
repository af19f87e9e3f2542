//! The frames of every spline that something goes along, shared and kept up to date.

use std::{ops::Range, sync::Arc};

use bevy::{
    ecs::{change_detection::Tick, entity::EntityHashMap},
    math::Affine3A,
    prelude::*,
};

use super::problem::require_numbers;
use crate::{
    geometry::{
        BuildContext, ShapeError,
        sweep::{SplineFrame, SplineFrames, TrackedFrames},
    },
    meshing::FreeformSettings,
    shapes::spline::Spline,
};

/// Stretches that differ by less than this are the same, but for rounding.
const SAME_STRETCH: f32 = 1e-5;

/// A spline's frames, seen from another space: usually the world.
#[derive(Clone)]
pub(super) struct Path {
    pub frames: Arc<SplineFrames>,
    /// From the space of the frames: a rotation, a uniform scale and a translation.
    pub placement: Affine3A,
    rotation: Quat,
    zoom: f64,
}

impl Path {
    pub(super) fn length(&self) -> f64 {
        self.frames.exact_length() * self.zoom
    }

    /// Past the ends of an open spline, it goes straight on.
    pub(super) fn at(&self, distance: f64) -> SplineFrame {
        let frame = self.frames.extended(distance / self.zoom);
        let position = self.placement.transform_point3(frame.position);
        SplineFrame { position, rotation: self.rotation * frame.rotation, ..frame }
    }

    /// Two shares of the length as a rising range, which on a closed spline may cross the seam.
    pub(super) fn shares(&self, start: f32, end: f32) -> Result<Range<f64>, ShapeError> {
        require_numbers("the range", &[start, end])?;
        let [start, end] = [start, end].map(|share| f64::from(share.clamp(0.0, 1.0)));
        Ok(start..if end < start && self.frames.is_closed() { end + 1.0 } else { end })
    }
}

impl PartialEq for Path {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.frames, &other.frames) && self.placement == other.placement
    }
}

/// For each spline, a track for each uneven scale under which it is seen: nearly always one.
#[derive(Resource, Default)]
pub(super) struct Tracks(EntityHashMap<Vec<Track>>);

struct Track {
    stretch: Mat3,
    /// `None` while the spline is broken.
    tracked: Option<TrackedFrames>,
    /// The last good ones.
    frames: Option<Arc<SplineFrames>>,
    spline_changed: Option<Tick>,
    is_used: bool,
}

impl Tracks {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The path of a spline as `transform` maps it, unless there is no such spline or it never was sound.
    pub(super) fn path(&mut self, world: &World, entity: Entity, transform: Affine3A) -> Option<Path> {
        let spline = world.get_entity(entity).ok()?.get_ref::<Spline>()?;
        let (turn, zoom, stretch) = decompose(transform.matrix3.into()).filter(|_| transform.is_finite())?;
        let tracks = self.0.entry(entity).or_default();
        let index = tracks.iter().position(|track| track.stretch.abs_diff_eq(stretch, SAME_STRETCH));
        let index = index.unwrap_or_else(|| {
            tracks.push(Track { stretch, tracked: None, frames: None, spline_changed: None, is_used: true });
            tracks.len() - 1
        });
        let track = &mut tracks[index];
        track.is_used = true;
        if track.spline_changed.replace(spline.last_changed()) != Some(spline.last_changed()) {
            track.follow(&spline, world.resource());
        }
        Some(Path {
            frames: track.frames.clone()?,
            placement: Affine3A::from_mat3_translation(turn * zoom, transform.translation.into()),
            rotation: Quat::from_mat3(&turn),
            zoom: zoom.into(),
        })
    }
}

impl Track {
    /// A broken spline is reported on its own entity, by its mesher.
    fn follow(&mut self, spline: &Spline, settings: &FreeformSettings) {
        let context = BuildContext { limits: settings.limits, extra_threads: settings.extra_threads(), ..default() };
        let stretch = (!self.stretch.abs_diff_eq(Mat3::IDENTITY, SAME_STRETCH)).then(|| self.stretch.as_dmat3());
        let tracked = match self.tracked.take() {
            Some(tracked) => tracked.updated(spline.first(), spline.framing(), &context),
            None => TrackedFrames::new(spline.first(), spline.framing(), stretch, &context),
        };
        self.tracked = tracked.ok();
        if let Some(tracked) = &self.tracked {
            self.frames = Some(tracked.frames().clone());
        }
    }
}

/// A matrix as a rotation, a uniform scale and the stretch that remains. Only the last changes the
/// frames, so a spline that merely moves keeps its track.
fn decompose(matrix: Mat3) -> Option<(Mat3, f32, Mat3)> {
    let zoom = matrix.x_axis.length().max(matrix.y_axis.length()).max(matrix.z_axis.length());
    let x = matrix.x_axis.normalize_or(Vec3::X);
    let y = matrix.y_axis.reject_from_normalized(x).try_normalize().or(matrix.z_axis.cross(x).try_normalize());
    let y = y.filter(|y| y.dot(x).abs() < 1e-4).unwrap_or(x.any_orthonormal_vector());
    let turn = Mat3::from_cols(x, y, x.cross(y));
    zoom.is_normal().then(|| (turn, zoom, turn.transpose() * matrix / zoom))
}

pub(super) fn forget_unused(mut tracks: ResMut<Tracks>) {
    tracks.bypass_change_detection().0.retain(|_, tracks| {
        tracks.retain_mut(|track| std::mem::take(&mut track.is_used));
        !tracks.is_empty()
    });
}

/// Runs `work` with the tracks taken out of the world, without marking them as changed.
pub(super) fn with_tracks(world: &mut World, work: impl FnOnce(&mut World, &mut Tracks)) {
    let mut tracks = std::mem::take(world.resource_mut::<Tracks>().bypass_change_detection());
    work(world, &mut tracks);
    *world.resource_mut::<Tracks>().bypass_change_detection() = tracks;
}
