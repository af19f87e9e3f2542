//! Meshes the patch_surface.

use bevy::prelude::*;

pub(super) fn plugin(_app: &mut App) {}
