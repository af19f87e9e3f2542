//! Collects one frame's input, and what others have claimed of it.

use bevy::{
    input::keyboard::{Key, KeyboardInput},
    picking::{
        backend::PointerHits,
        pointer::{Location, PointerId, PointerInput, PointerLocation, PointerPress},
    },
    prelude::*,
};

use crate::editor::{
    Editable, EditorSettings, Shortcut,
    keys::{Modifiers, bound_code},
    picking::{Aim, HANDLE_ORDER, Part},
    view::Views,
};

/// The input that egui had in the last frame.
///
/// egui's own picking backend answers a frame late, which is too late for a touch.
#[derive(Resource, Default)]
pub(crate) struct Claims {
    /// Each window or menu, by the Bevy window that it is in.
    pub(crate) panels: Vec<(Entity, Rect)>,
    pub(crate) keyboard: bool,
}

impl Claims {
    pub(super) fn covers(&self, location: &Location) -> bool {
        let bevy::camera::NormalizedRenderTarget::Window(window) = location.target else { return false };
        self.panels.iter().any(|(within, panel)| *within == window.entity() && panel.contains(location.position))
    }
}

#[derive(Resource, Default)]
pub(super) struct Inbox {
    pub(super) pointer: Vec<PointerInput>,
    pub(super) keys: Vec<KeyPress>,
    /// Those that were down at any time in the frame, as a click cannot be placed among the keys.
    pub(super) modifiers: Modifiers,
    pub(super) locations: Vec<(PointerId, Location)>,
    pub(super) is_on_panel: bool,
    obstacles: Vec<Obstacle>,
}

pub(super) struct KeyPress {
    pub(super) shortcut: Shortcut,
    pub(super) character: Option<char>,
    pub(super) is_repeat: bool,
}

/// Something of the game's that another picking backend has found under a pointer.
struct Obstacle {
    pointer: PointerId,
    order: f32,
    depth: f32,
}

impl Inbox {
    /// Takes from an aim whatever the game's own things cover. Nothing is left under its UI.
    pub(super) fn uncovered(&self, world: &World, mut aim: Aim) -> Option<Aim> {
        let view = world.resource::<Views>().of_camera(aim.camera)?;
        let order = view.order as f32;
        for obstacle in self.obstacles.iter().filter(|obstacle| obstacle.pointer == aim.pointer) {
            if obstacle.order > order + HANDLE_ORDER {
                return None;
            }
            aim.hit = aim.hit.filter(|hit| {
                let depth =
                    view.ray(aim.position).origin.distance(view.lifted(hit.position, view.pixel_size(hit.position)));
                matches!(hit.part, Part::Point(_) | Part::Edge(_)) || obstacle.order < order || obstacle.depth >= depth
            });
        }
        Some(aim)
    }
}

pub(super) fn gather(
    (settings, claims): (Res<EditorSettings>, Res<Claims>),
    mut pointer_input: MessageReader<PointerInput>,
    mut keyboard_input: MessageReader<KeyboardInput>,
    mut hits: MessageReader<PointerHits>,
    held_keys: Option<Res<ButtonInput<KeyCode>>>,
    pointers: Query<(&PointerId, &PointerLocation, &PointerPress)>,
    others: Query<Option<&Pickable>, Without<Editable>>,
    (mut down, mut was_on_panel): (Local<Vec<KeyCode>>, Local<bool>),
    mut inbox: ResMut<Inbox>,
) {
    if !settings.enabled {
        pointer_input.clear();
        keyboard_input.clear();
        hits.clear();
        down.clear();
        return;
    }
    inbox.pointer.extend(pointer_input.read().cloned());

    // Key by key, because on a slow frame Ctrl may go down and up again around another key.
    for input in keyboard_input.read() {
        down.retain(|&key| key != input.key_code);
        if input.state.is_pressed() {
            let modifiers = Modifiers::from_keys(|key| down.contains(&key));
            let shortcut = Shortcut { key: bound_code(input.key_code, &input.logical_key), modifiers };
            let character = if let Key::Character(text) = &input.logical_key { text.chars().next() } else { None };
            inbox.keys.extend((!claims.keyboard).then_some(KeyPress { shortcut, character, is_repeat: input.repeat }));
            down.push(input.key_code);
        }
    }
    if let Some(held) = &held_keys {
        down.clear();
        down.extend(held.get_pressed());
    }
    let was_let_go = |key| held_keys.as_ref().is_some_and(|held| held.just_released(key));
    let has_click = !inbox.pointer.is_empty();
    inbox.modifiers = Modifiers::from_keys(|key| down.contains(&key) || (has_click && was_let_go(key)));

    for (pointer, location, press) in &pointers {
        let Some(location) = location.location() else { continue };
        inbox.locations.push((*pointer, location.clone()));
        // A camera that is being dragged keeps the pointer when that crosses a panel.
        inbox.is_on_panel |= claims.covers(location) && !press.is_secondary_pressed() && !press.is_middle_pressed();
    }
    // egui reports its camera as hit, for where the pointer was in the last frame.
    let is_egui_late = std::mem::replace(&mut *was_on_panel, inbox.is_on_panel);
    for found in hits.read() {
        let blocks = |entity| others.get(entity).is_ok_and(|pickable| pickable.is_none_or(|it| it.should_block_lower));
        let blocking =
            found.picks.iter().filter(|(entity, hit)| blocks(*entity) && !(is_egui_late && *entity == hit.camera));
        inbox.obstacles.extend(blocking.map(|(_, hit)| Obstacle {
            pointer: found.pointer,
            order: found.order,
            depth: hit.depth,
        }));
    }
}
