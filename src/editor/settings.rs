use bevy::prelude::*;

/// How the editor behaves. The keys and the inspector change these too.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn toggle_editing(keys: Res<ButtonInput<KeyCode>>, mut settings: ResMut<EditorSettings>) {
///     if keys.just_pressed(KeyCode::Tab) {
///         settings.enabled = !settings.enabled;
///     }
/// }
/// ```
#[derive(Resource, Reflect, Clone, Debug, PartialEq)]
#[reflect(Resource, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct EditorSettings {
    /// While this is off the editor takes no input and draws nothing. Commands still work.
    pub enabled: bool,
    /// Which gizmo is shown, or whether clicks draw a curve.
    pub tool: EditorTool,
    /// What the [`Draw`](EditorTool::Draw) tool makes of a new curve.
    pub draw_style: DrawStyle,
    /// Which parts of a cage a click selects.
    pub select_mode: SelectMode,
    /// Whether dragging from empty space selects a box. Turn it off to leave that drag to a camera.
    pub box_select: bool,
    /// Whether a free move keeps its height, as suits roads and props. It still goes across the view when
    /// seen almost from the side, and still snaps to points and surfaces at other heights.
    pub level_drag: bool,
    /// Whether drags snap. Holding Ctrl does the opposite.
    pub snap: bool,
    /// What a move snaps to.
    pub snap_target: SnapTarget,
    /// The spacing of the grid, in world units.
    pub grid_step: f32,
    /// The step to which a rotation snaps, in radians.
    pub angle_step: f32,
    /// Whether the points near the selection move with it, less the further away they are.
    pub soft_selection: bool,
    /// How far soft selection reaches, in world units.
    pub soft_radius: f32,
    /// Repeats edits across the plane with this normal through the shape's origin.
    pub mirror: Option<Dir3>,
    /// What is drawn over the selected shapes.
    pub overlays: EditorOverlays,
    /// The size of a control point's handle, in logical pixels. The gizmo grows with it.
    pub handle_size: f32,
    /// About how much memory the undo history may take. The latest step is always kept.
    pub history_bytes: usize,
}

impl Default for EditorSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            tool: default(),
            draw_style: default(),
            select_mode: default(),
            box_select: true,
            level_drag: false,
            snap: false,
            snap_target: default(),
            grid_step: 0.25,
            angle_step: 15_f32.to_radians(),
            soft_selection: false,
            soft_radius: 1.0,
            mirror: None,
            overlays: default(),
            handle_size: 8.0,
            history_bytes: 256 << 20,
        }
    }
}

impl EditorSettings {
    /// The default settings with editing switched off, for a game that starts in play.
    pub fn disabled() -> Self {
        Self { enabled: false, ..default() }
    }

    pub(super) fn soft_reach(&self) -> Option<f32> {
        (self.soft_selection && self.soft_radius > 0.0).then_some(self.soft_radius)
    }

    /// The handle size as a multiple of the default, within reason.
    pub(super) fn handle_scale(&self) -> f32 {
        if self.handle_size.is_nan() { 1.0 } else { (self.handle_size / 8.0).clamp(0.25, 8.0) }
    }
}

/// What the primary button does besides selecting and dragging points.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum EditorTool {
    /// A gizmo moves the selection along axes and planes.
    #[default]
    Move,
    /// A gizmo turns the selection about its centre.
    Rotate,
    /// A gizmo scales the selection about its centre.
    Scale,
    /// Each click adds a point to the selected end of a curve, or to a new curve.
    Draw,
}

/// What the draw tool makes of a new curve. Through a 2D camera, it is always a stroke.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum DrawStyle {
    /// A flat road.
    #[default]
    Road,
    /// A round tube.
    Tube,
    /// A bare line, such as a path for a camera.
    Line,
}

/// Which parts of a cage a click selects.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum SelectMode {
    /// A point if one is near, or else an edge, or else a face.
    #[default]
    Any,
    /// Points only.
    Points,
    /// Edges only.
    Edges,
    /// Faces only.
    Faces,
}

/// What a move snaps to.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum SnapTarget {
    /// The world's grid.
    #[default]
    Grid,
    /// The control point of any editable shape that is near the pointer.
    Points,
    /// Whichever other mesh is under the pointer.
    Surfaces,
}

/// What is drawn over the selected shapes.
#[derive(Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct EditorOverlays {
    /// The lines between the control points. On by default.
    pub cage: bool,
    /// The edges of the mesh's triangles.
    pub wireframe: bool,
    /// The mesh's normals.
    pub normals: bool,
    /// A comb whose teeth grow with the curvature.
    pub curvature: bool,
    /// Joints and borders, coloured by how smooth they are.
    pub continuity: bool,
}

impl Default for EditorOverlays {
    fn default() -> Self {
        Self { cage: true, wireframe: false, normals: false, curvature: false, continuity: false }
    }
}
