use bevy::{picking::pointer::PointerAction, prelude::*, shader::Shader};
use bevy_egui::EguiPlugin;
use bevy_freeform::*;

use super::{
    labels::{self, Labels},
    rig::*,
};
use crate::support;

/// `EguiPlugin` comes after the editor here, and before it in the real window.
pub fn rig() -> Rig {
    Rig::with(|app| {
        app.init_asset::<Shader>().init_asset::<Image>().add_plugins((EguiPlugin::default(), labels::plugin));
    })
}

impl Rig {
    /// egui lays a new thing out in one frame and shows it in the next.
    pub fn labels(&mut self) -> &Labels {
        (0..3).for_each(|_| self.app.update());
        self.app.world().resource()
    }

    #[track_caller]
    pub fn click_label(&mut self, label: &str) {
        let place = self.labels().find(label).unwrap();
        self.click(place);
    }

    #[track_caller]
    fn click_field(&mut self, label: &str, nth: usize) {
        let place = self.labels().beside(label, nth).unwrap();
        self.click(place);
        self.labels();
    }
}

/// bevy_egui#364
#[test]
fn a_window_keeps_its_presses_and_a_drag_from_the_scene_crosses_it() {
    let mut rig = rig();
    let curve = rig.spawn_selected(wave(), []);
    let on_panel = rig.labels().find("Position").unwrap();
    let ray = rig.get::<Camera>(rig.camera).viewport_to_world(rig.get(rig.camera), on_panel).unwrap();
    let covered = ray.plane_intersection_point(Vec3::ZERO, InfinitePlane3d::new(Vec3::Z)).unwrap();
    let first = wave().points()[0];
    rig.drag_at(first, covered);
    assert_near(rig.points::<Spline>(curve)[0], covered);

    rig.command(EditorCommand::Select(EditorSelection::shape(curve)));
    let before = rig.get::<Spline>(curve).clone();
    rig.hover(EMPTY);
    // With no frame between arriving and pressing, as for a touch.
    rig.send_move(on_panel);
    rig.act(PointerAction::Press(PointerButton::Primary));
    assert!(editor_wants_pointer(rig.app.world()));
    rig.hover(EMPTY);
    rig.release();
    assert_eq!((rig.selection(), rig.get::<Spline>(curve)), (&EditorSelection::shape(curve), &before));
}

/// bevy_egui#364
#[test]
fn typing_in_a_field_triggers_no_shortcut_and_is_one_step() {
    let mut rig = rig();
    let curve = rig.spawn_selected(wave(), [1]);
    rig.click_field("Position", 1);
    rig.key(KeyCode::Delete);
    rig.type_text("2.25\n");
    let mut expected = wave();
    expected.points_mut()[1].y = 2.25;
    assert_eq!(*rig.get::<Spline>(curve), expected);
    rig.labels();
    rig.undo();
    assert_eq!((rig.get::<Spline>(curve), rig.history().next_undo()), (&wave(), None));
}

#[test]
fn visiting_a_field_does_not_round_it_and_tab_does_not_take_the_keys() {
    let mut rig = rig();
    let curve = rig.spawn_selected(Spline::polyline([Vec3::splat(0.123_456), Vec3::X, Vec3::Y]), [0]);
    rig.click_field("Position", 0);
    rig.type_text("\n");
    rig.labels();
    assert_eq!(rig.history().next_undo(), None);
    rig.key(KeyCode::Tab);
    rig.type_text("gx1\n");
    rig.labels();
    assert_near(rig.points::<Spline>(curve)[0], Vec3::splat(0.123_456) + Vec3::X);
    assert_eq!(rig.labels().find("Draw a road"), None);
}

#[test]
fn dragging_a_setting_remeshes_in_the_same_frame_and_is_one_step() {
    let mut rig = rig();
    let tube = rig.spawn_selected((Spline::polyline([Vec3::NEG_X, Vec3::X]), Sweep::tube(0.1)), []);
    let field = rig.labels().beside("Radius", 0).unwrap();
    rig.pull(field, field + 20.0 * Vec2::X);
    rig.hover(field + 60.0 * Vec2::X);
    let SweepProfile::Tube { radius } = rig.get::<Sweep>(tube).profile else { panic!("still a tube") };
    let height =
        support::positions(support::mesh(&rig.app, tube)).iter().map(|vertex| vertex.yz().length()).fold(0.0, f32::max);
    assert!(radius > 0.12 && (height - radius).abs() < 1e-3);
    rig.release();
    rig.undo();
    assert_eq!((rig.get::<Sweep>(tube), rig.history().next_undo()), (&Sweep::tube(0.1), None));
}

#[test]
fn a_spline_is_converted_and_its_style_replaced_and_removed() {
    let mut rig = rig();
    let curve = rig.spawn_selected(wave(), []);
    rig.click_field("Kind", 0);
    rig.click_label("Bézier");
    assert_eq!(
        (rig.get::<Spline>(curve).kind(), rig.points::<Spline>(curve).len()),
        (SplineKind::Bezier { degree: 3 }, 10)
    );

    for style in ["Lathe", "Sweep"] {
        rig.click_label("Add a setting");
        rig.click_label(style);
    }
    assert!(rig.app.world().get::<Lathe>(curve).is_none());
    rig.click_field("Profile", 0);
    rig.click_label("Road");
    assert!(
        matches!(rig.get::<Sweep>(curve).profile, SweepProfile::Road { .. })
            && support::error(&rig.app, curve).is_none()
    );
    rig.click_field("Sweep", 0);
    assert!(rig.app.world().get::<Sweep>(curve).is_none());
    (0..5).for_each(|_| rig.undo());
    assert_eq!((rig.get::<Spline>(curve), rig.history().next_undo()), (&wave(), None));
}

#[test]
fn a_patch_changes_its_basis() {
    let mut rig = rig();
    let patch = rig.spawn_selected(PatchSurface::default(), []);
    rig.click_field("Along rows", 0);
    rig.click_label("NURBS");
    let PatchKind::Tensor { u, v, .. } = &rig.get::<PatchSurface>(patch).patches()[0].kind else {
        panic!("still a net")
    };
    assert_eq!((u, v, support::error(&rig.app, patch)), (&PatchBasis::open(3), &PatchBasis::Bezier, None));
}

#[test]
fn the_toolbar_adds_a_shape_whose_detail_count_and_error_are_shown() {
    let mut rig = rig();
    rig.click_label("Add");
    rig.click_label("Cube");
    let cube = rig.selection().active().unwrap();
    assert!(rig.labels().find("768 triangles").is_some());
    rig.click_field("Level", 0);
    rig.type_text("1\n");
    assert!(rig.labels().find("48 triangles").is_some());

    support::edit(&mut rig.app, cube, |cube: &mut ControlMesh| cube.points_mut()[2].x = f32::NAN);
    assert!(rig.labels().find("⚠ point 2 is not finite").is_some());
    rig.click_label("⟲");
    assert_eq!(rig.get::<Subdivision>(cube).level, 3);
}

#[test]
fn the_list_selects_and_the_key_reference_shows_rebound_keys() {
    let mut rig = rig();
    let named = rig.spawn((wave(), Name::new("River")));
    rig.click_label("Shapes");
    (0..10).for_each(|_| rig.app.update());
    rig.click_label("River");
    assert_eq!(rig.selection().active(), Some(named));

    rig.world().resource_mut::<EditorKeys>().bind(EditorAction::Merge, [Shortcut::new(KeyCode::F7).with_ctrl()]);
    rig.click_label("?");
    assert!(rig.labels().find("Ctrl+F7").is_some());
    rig.settings().enabled = false;
    assert!(rig.labels().find("").is_none());
}

#[derive(Component, Clone, PartialEq)]
struct Gate(bool);

impl ControlPoints for Gate {
    fn control_points(&self) -> std::borrow::Cow<'_, [Vec3]> {
        vec![Vec3::ZERO].into()
    }

    fn move_points(&mut self, _: &[(usize, Vec3)]) {}

    fn operations(&self, _: &ShapeSelection) -> Vec<Operation> {
        vec![Operation::Custom("Unlock")]
    }

    fn perform(&mut self, _: &Operation, _: &mut ShapeSelection) -> Result<Option<Self>, ShapeError> {
        self.0 = true;
        Ok(None)
    }
}

#[test]
fn a_games_own_operation_has_a_button_also_beside_a_spline() {
    let mut rig = rig();
    rig.app.add_editable_shape::<Gate>();
    let gate = rig.spawn_selected((Gate(false), wave()), []);
    rig.click_label("Unlock");
    rig.labels();
    assert!(rig.get::<Gate>(gate).0);
}
