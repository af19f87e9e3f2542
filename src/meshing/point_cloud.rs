//! Meshes the point_cloud.

use bevy::prelude::*;

pub(super) fn plugin(_app: &mut App) {}
