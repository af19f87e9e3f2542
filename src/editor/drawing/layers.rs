//! Shows each camera its own handles, and no other camera's.
//!
//! Handles are sized and turned for one camera, so each camera's are on a render layer of their
//! own. The camera has that layer only from the end of one frame to the start of the next, which is
//! when the renderer reads it and the game does not.

use bevy::{camera::visibility::RenderLayers, prelude::*};

/// Far above the layers that games use.
const FIRST_LAYER: usize = 200;

/// The layer of the camera in this place among those with handles.
pub(super) fn layer(place: usize) -> RenderLayers {
    RenderLayers::from_layers(&[FIRST_LAYER + place])
}

/// The cameras that have been lent a layer, each with that layer.
#[derive(Resource, Default)]
pub(super) struct Lent(Vec<(Entity, usize)>);

pub(super) fn lend(sheets: Res<super::Sheets>, mut cameras: Query<&mut RenderLayers>, mut lent: ResMut<Lent>) {
    for (place, camera) in sheets.cameras() {
        if let Ok(mut layers) = cameras.get_mut(camera) {
            *layers.bypass_change_detection() = layers.union(&layer(place));
            lent.0.push((camera, FIRST_LAYER + place));
        }
    }
}

pub(super) fn take_back(mut cameras: Query<&mut RenderLayers>, mut lent: ResMut<Lent>) {
    for (camera, layer) in lent.0.drain(..) {
        if let Ok(mut layers) = cameras.get_mut(camera) {
            *layers.bypass_change_detection() = layers.clone().without(layer);
        }
    }
}

pub(super) fn is_any_lent(lent: Res<Lent>) -> bool {
    !lent.0.is_empty()
}
