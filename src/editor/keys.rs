use std::fmt;

use bevy::{input::keyboard::Key, prelude::*};

/// Something that a key does in the editor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EditorAction {
    /// Moves the selection with the pointer, until a click.
    Move,
    /// Rotates the selection with the pointer, until a click.
    Rotate,
    /// Scales the selection with the pointer, until a click.
    Scale,
    /// Keeps a drag to the X axis, or with Shift off it.
    LockX,
    /// Keeps a drag to the Y axis, or with Shift off it.
    LockY,
    /// Keeps a drag to the Z axis, or with Shift off it.
    LockZ,
    /// Ends a gesture, or the drawing of a curve.
    Confirm,
    /// Puts back what a gesture has changed; otherwise ends drawing, or deselects.
    Cancel,
    /// Goes on to the next of the move, rotate and scale gizmos.
    NextGizmo,
    /// Switches the draw tool on or off.
    Draw,
    /// Selects all points of the selected shapes, or else all shapes.
    SelectAll,
    /// Deselects the points, or else the shapes.
    SelectNone,
    /// Goes on to the next [`SelectMode`](crate::SelectMode).
    NextSelectMode,
    /// Switches snapping on or off.
    Snap,
    /// Switches soft selection on or off.
    SoftSelection,
    /// Switches mirror editing across X on or off.
    Mirror,
    /// Extrudes the selected faces, or extends a curve from its selected end.
    Extrude,
    /// Insets the selected faces.
    Inset,
    /// Cuts a loop across the edge under the pointer, or the selected one.
    LoopCut,
    /// Sets the sharpness of the selected edges with the pointer.
    Crease,
    /// Sets the roll of the selected points with the pointer.
    Roll,
    /// Sets the size of the cross-section or blob at the selected points with the pointer.
    Thickness,
    /// Makes the selected points one.
    Merge,
    /// Closes the holes that the selection touches.
    FillHoles,
    /// Closes an open curve, or opens a closed one.
    ToggleClosed,
    /// Cuts a shape in two at the selection.
    Split,
    /// Joins the selected shapes.
    Join,
    /// Copies the selected shapes and moves the copies.
    Duplicate,
    /// Deletes the selected points, or else the selected shapes.
    Delete,
    /// Takes back the last edit.
    Undo,
    /// Makes the last undone edit again.
    Redo,
    /// Saves the editable shapes, or asks where to. Not on the web.
    Save,
}

impl EditorAction {
    /// Whether it applies during a gesture, where it comes before other uses of its key.
    pub(super) fn steers_gesture(self) -> bool {
        matches!(self, Self::LockX | Self::LockY | Self::LockZ)
    }
}

/// A key with its modifiers.
///
/// A letter means the key that types it, whatever the keyboard's layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shortcut {
    pub(super) key: KeyCode,
    pub(super) modifiers: Modifiers,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Modifiers {
    pub(super) ctrl: bool,
    pub(super) shift: bool,
    pub(super) alt: bool,
}

impl Modifiers {
    pub(super) fn from_keys(is_down: impl Fn(KeyCode) -> bool) -> Self {
        use KeyCode::*;
        Self {
            ctrl: [ControlLeft, ControlRight, SuperLeft, SuperRight].into_iter().any(&is_down),
            shift: [ShiftLeft, ShiftRight].into_iter().any(&is_down),
            alt: [AltLeft, AltRight].into_iter().any(&is_down),
        }
    }
}

impl Shortcut {
    /// The key alone.
    pub const fn new(key: KeyCode) -> Self {
        Self { key, modifiers: Modifiers { ctrl: false, shift: false, alt: false } }
    }

    /// With Ctrl, or Command.
    #[must_use]
    pub const fn with_ctrl(mut self) -> Self {
        self.modifiers.ctrl = true;
        self
    }

    /// With Shift.
    #[must_use]
    pub const fn with_shift(mut self) -> Self {
        self.modifiers.shift = true;
        self
    }

    /// With Alt, or Option.
    #[must_use]
    pub const fn with_alt(mut self) -> Self {
        self.modifiers.alt = true;
        self
    }
}

impl From<KeyCode> for Shortcut {
    fn from(key: KeyCode) -> Self {
        Self::new(key)
    }
}

impl fmt::Display for Shortcut {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Modifiers { ctrl, shift, alt } = self.modifiers;
        for (_, name) in [(ctrl, "Ctrl+"), (shift, "Shift+"), (alt, "Alt+")].iter().filter(|(held, _)| *held) {
            formatter.write_str(name)?;
        }
        let name = if self.key == KeyCode::Escape { "Esc".to_owned() } else { format!("{:?}", self.key) };
        formatter.write_str(name.trim_start_matches("Key").trim_start_matches("Digit"))
    }
}

/// Which keys do what in the editor. The defaults are close to Blender's.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn free_wasd_for_driving(mut keys: ResMut<EditorKeys>) {
///     keys.bind(EditorAction::SelectAll, [Shortcut::new(KeyCode::KeyA).with_ctrl()]);
///     keys.bind(EditorAction::Scale, []);
/// }
/// ```
#[derive(Resource, Clone, Debug, PartialEq, Eq)]
pub struct EditorKeys {
    bindings: Vec<(EditorAction, Shortcut)>,
}

impl Default for EditorKeys {
    fn default() -> Self {
        use EditorAction as Action;
        use KeyCode::*;
        let key = Shortcut::new;
        let bindings = vec![
            (Action::Move, key(KeyG)),
            (Action::Rotate, key(KeyR)),
            (Action::Scale, key(KeyS)),
            (Action::LockX, key(KeyX)),
            (Action::LockY, key(KeyY)),
            (Action::LockZ, key(KeyZ)),
            (Action::Confirm, key(Enter)),
            (Action::Confirm, key(NumpadEnter)),
            (Action::Cancel, key(Escape)),
            (Action::NextGizmo, key(KeyW)),
            (Action::Draw, key(KeyD)),
            (Action::SelectAll, key(KeyA)),
            (Action::SelectAll, key(KeyA).with_ctrl()),
            (Action::SelectNone, key(KeyA).with_alt()),
            (Action::NextSelectMode, key(KeyQ)),
            (Action::Snap, key(KeyN)),
            (Action::SoftSelection, key(KeyO)),
            (Action::Mirror, key(KeyM).with_shift()),
            (Action::Extrude, key(KeyE)),
            (Action::Inset, key(KeyI)),
            (Action::LoopCut, key(KeyR).with_ctrl()),
            (Action::Crease, key(KeyE).with_shift()),
            (Action::Roll, key(KeyT).with_ctrl()),
            (Action::Thickness, key(KeyS).with_alt()),
            (Action::Merge, key(KeyM)),
            (Action::FillHoles, key(KeyF).with_alt()),
            (Action::ToggleClosed, key(KeyC)),
            (Action::Split, key(KeyV)),
            (Action::Join, key(KeyJ).with_ctrl()),
            (Action::Duplicate, key(KeyD).with_shift()),
            (Action::Duplicate, key(KeyD).with_ctrl()),
            (Action::Delete, key(Delete)),
            (Action::Delete, key(Backspace)),
            (Action::Delete, key(KeyX)),
            (Action::Undo, key(KeyZ).with_ctrl()),
            (Action::Redo, key(KeyZ).with_ctrl().with_shift()),
            (Action::Redo, key(KeyY).with_ctrl()),
            (Action::Save, key(KeyS).with_ctrl()),
        ];
        Self { bindings }
    }
}

impl EditorKeys {
    /// Gives an action these shortcuts in place of those it had. They come before other uses of
    /// the same keys.
    pub fn bind(&mut self, action: EditorAction, shortcuts: impl IntoIterator<Item = Shortcut>) {
        self.bindings.retain(|(bound, _)| *bound != action);
        self.bindings.splice(..0, shortcuts.into_iter().map(|shortcut| (action, shortcut)));
    }

    /// The shortcuts of an action.
    pub fn shortcuts(&self, action: EditorAction) -> impl Iterator<Item = Shortcut> + '_ {
        self.bindings.iter().filter(move |(bound, _)| *bound == action).map(|(_, shortcut)| *shortcut)
    }

    pub(super) fn actions(&self, shortcut: Shortcut) -> impl Iterator<Item = EditorAction> + '_ {
        self.bindings.iter().filter(move |(_, bound)| *bound == shortcut).map(|(action, _)| *action)
    }
}

/// The code under which a key is bound: that of the Latin letter it types, or else its own.
pub(super) fn bound_code(physical: KeyCode, logical: &Key) -> KeyCode {
    use KeyCode::*;
    const LETTERS: [KeyCode; 26] = [
        KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM, KeyN, KeyO, KeyP, KeyQ, KeyR,
        KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ,
    ];
    let Key::Character(text) = logical else { return physical };
    match text.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => LETTERS[usize::from(letter.to_ascii_lowercase() - b'a')],
        _ => physical,
    }
}
