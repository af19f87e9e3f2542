use std::{num::NonZeroUsize, time::Duration};

use bevy::{prelude::*, tasks::ComputeTaskPool};

use crate::geometry::Limits;

/// Settings for all shapes. Change them on the resource, at any time.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn mesh_within_the_frame(mut settings: ResMut<FreeformSettings>) {
///     settings.background_above = None;
///     settings.limits.triangles = 1_000_000;
/// }
/// ```
#[derive(Resource, Reflect, Clone, Debug, PartialEq)]
#[reflect(Resource, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct FreeformSettings {
    /// Bounds on the work that a shape or file may ask for.
    pub limits: Limits,
    /// A build that is expected to take longer than this runs in the background, and the old mesh
    /// stays meanwhile. With `None`, every build finishes in its frame. 25 ms by default.
    pub background_above: Option<Duration>,
    /// The most threads that mesh at once. With `None`, the default, Bevy's whole compute pool does.
    pub max_threads: Option<NonZeroUsize>,
    /// Whether only moved vertices are sent to the GPU, if the `partial_upload` feature is on. Turn
    /// it off for a renderer that keeps its own copy of meshes, such as a ray tracer. On by default.
    pub partial_upload: bool,
}

impl Default for FreeformSettings {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            background_above: Some(Duration::from_millis(25)),
            max_threads: None,
            partial_upload: true,
        }
    }
}

impl FreeformSettings {
    /// How many of the pool's threads may work beside the calling one.
    pub(crate) fn extra_threads(&self) -> usize {
        static CORES: std::sync::LazyLock<usize> = std::sync::LazyLock::new(bevy::tasks::available_parallelism);
        let pool = ComputeTaskPool::try_get().map_or(0, |pool| pool.thread_num());
        pool.min(self.max_threads.map_or(*CORES, NonZeroUsize::get) - 1)
    }
}
