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

/// The cameras that have been lent a layer, and the layers that are their own.
#[derive(Resource, Default)]
pub(super) struct Lent(Vec<(Entity, RenderLayers)>);

pub(super) fn lend(sheets: Res<super::Sheets>, mut cameras: Query<&mut RenderLayers>, mut lent: ResMut<Lent>) {
    for (place, camera) in sheets.cameras() {
        if let Ok(mut layers) = cameras.get_mut(camera) {
            let wider = layers.union(&layer(place));
            lent.0.push((camera, std::mem::replace(layers.bypass_change_detection(), wider)));
        }
    }
}

pub(super) fn take_back(mut cameras: Query<&mut RenderLayers>, mut lent: ResMut<Lent>) {
    for (camera, own) in lent.0.drain(..) {
        if let Ok(mut layers) = cameras.get_mut(camera) {
            *layers.bypass_change_detection() = own;
        }
    }
}

pub(super) fn is_any_lent(lent: Res<Lent>) -> bool {
    !lent.0.is_empty()
}
