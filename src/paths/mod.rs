//! The paths.

use bevy::prelude::*;

pub(crate) fn plugin(_app: &mut App) {}
