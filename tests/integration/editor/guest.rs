//! The editor in somebody else's game: their cameras, input and types.

use std::borrow::Cow;

use bevy::{
    camera::{Viewport, visibility::RenderLayers},
    input::{ButtonState, keyboard::Key},
    picking::{
        backend::{HitData, PointerHits},
        pointer::{PointerAction, PointerId},
    },
    prelude::*,
};
use bevy_freeform::*;

use super::rig::*;
use crate::support;

const END: Vec3 = vec3(3.0, 0.5, 0.0);

fn viewport_camera(corner: UVec2, size: UVec2, scale_factor: f32, height: f32) -> Camera {
    let mut camera = support::camera(size, scale_factor, orthographic(height));
    camera.computed.target_info.as_mut().unwrap().physical_size = (SIZE.as_vec2() * scale_factor).as_uvec2();
    camera.viewport = Some(Viewport { physical_position: corner, physical_size: size, ..default() });
    camera
}

/// bevy#18856
#[test]
fn picks_land_and_handles_keep_their_size_in_an_offset_hidpi_orthographic_viewport() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), []);
    let usual_width = rig.handle_width(END);
    let usual_line = rig.strokes()[0].1;
    for height in [8.0, 20.0] {
        let camera = rig.camera;
        rig.world().entity_mut(camera).insert(viewport_camera(uvec2(250, 0), uvec2(1500, 1400), 2.0, height));
        rig.command(EditorCommand::Select(EditorSelection::shape(curve)));
        assert!((rig.handle_width(END) - usual_width).abs() < 0.05);
        assert_eq!(rig.strokes()[0].1, 2.0 * usual_line);
        rig.click(rig.at(END) + 12.0);
        assert!(!rig.selected(curve).contains(&3));
        rig.command(EditorCommand::Select(EditorSelection::shape(curve)));
        rig.drag_at(END, END + Vec3::Y);
        assert_near(rig.points::<Spline>(curve)[3], END + Vec3::Y);
        rig.undo();
        rig.hover(EMPTY);
    }
}

#[test]
fn each_viewport_has_its_own_handles_and_keeps_a_drag_that_leaves_it() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), []);
    let left = rig.camera;
    rig.world().entity_mut(left).insert(viewport_camera(UVec2::ZERO, uvec2(500, 700), 1.0, 12.0));
    let above = Transform::from_xyz(0.0, 10.0, 0.0).looking_at(Vec3::ZERO, Vec3::NEG_Z);
    let right = support::spawn(&mut rig.app, (viewport_camera(uvec2(500, 0), uvec2(500, 700), 1.0, 25.0), above));
    let widths = [left, right].map(|camera| {
        rig.camera = camera;
        rig.handle_width(END)
    });
    assert!((widths[0] - widths[1]).abs() < 0.05 && widths[0] > 8.0);

    let target = vec3(-12.0, 0.5, 2.0);
    assert!(rig.at(target).x < 500.0);
    rig.drag_at(END, target);
    assert_near(rig.points::<Spline>(curve)[3], target);
}

#[test]
fn render_layers_decide_what_a_camera_picks_and_are_the_games_own_in_update() {
    let mut rig = Rig::new();
    let camera = rig.camera;
    rig.world().entity_mut(camera).insert(RenderLayers::layer(2));
    rig.app.add_systems(Update, move |layers: Query<&RenderLayers>| {
        assert_eq!(layers.get(camera), Ok(&RenderLayers::layer(2)))
    });
    rig.spawn(ControlMesh::cube(3.0));
    let seen = rig.spawn((ControlMesh::cube(1.0), RenderLayers::layer(2)));
    rig.click_at(Vec3::ZERO);
    assert_eq!(rig.selection().active(), Some(seen));
    rig.command(EditorCommand::add(ShapePreset::Cube, Vec3::ZERO, 1.0));
    assert_eq!(*rig.get::<RenderLayers>(rig.selection().active().unwrap()), RenderLayers::layer(2));
}

#[test]
fn a_2d_camera_selects_drags_and_draws_in_its_plane() {
    let mut rig = Rig::new();
    let old = rig.camera;
    rig.world().despawn(old);
    rig.camera =
        support::spawn(&mut rig.app, (Camera2d, support::camera(SIZE, 1.0, OrthographicProjection::default_2d())));
    let corners = [vec3(-200.0, -100.0, 0.0), vec3(200.0, -100.0, 0.0), vec3(0.0, 200.0, 0.0)];
    let shape = rig.spawn((Spline::polyline(corners).closed(), Fill2d::default()));
    rig.click_at(vec3(-60.0, -40.0, 0.0));
    rig.drag_at(corners[2], vec3(50.0, 250.0, 0.0));
    assert_near(rig.points::<Spline>(shape)[2], vec3(50.0, 250.0, 0.0));

    rig.command(EditorCommand::Select(default()));
    rig.key(KeyCode::KeyD);
    [-400.0, -300.0].into_iter().for_each(|x| rig.click_at(vec3(x, 200.0, 0.0)));
    let stroke = rig.selection().active().unwrap();
    assert_near(rig.get::<Transform>(stroke).translation + rig.points::<Spline>(stroke)[1], vec3(-300.0, 200.0, 0.0));
    assert!(rig.world().entity(stroke).contains::<Mesh2d>());
}

#[test]
fn a_finger_reaches_further_and_a_second_one_does_not_take_over() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), []);
    let fingers = [0, 1].map(|id| rig.world().spawn(PointerId::Touch(id)).id());
    rig.pointer = PointerId::Touch(0);
    let miss = vec2(12.0, -12.0);
    rig.send_move(rig.at(END) + miss);
    rig.act(PointerAction::Press(PointerButton::Primary));
    rig.hover(rig.at(END + Vec3::Y) + miss);
    rig.pointer = PointerId::Touch(1);
    rig.drag(EMPTY, EMPTY + 30.0);
    assert_near(rig.points::<Spline>(curve)[3], END + Vec3::Y);

    rig.world().despawn(fingers[0]);
    rig.app.update();
    assert_eq!(*rig.get::<Spline>(curve), wave());
}

#[test]
fn switched_off_it_takes_no_input_and_draws_nothing_but_commands_work() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), [3]);
    rig.settings().enabled = false;
    rig.pull(rig.at(END), rig.at(END + Vec3::Y));
    assert!(!editor_wants_pointer(rig.app.world()));
    rig.release();
    rig.key(KeyCode::Delete);
    assert_eq!(rig.strokes(), []);
    rig.settings().enabled = true;
    rig.app.update();
    assert!(*rig.get::<Spline>(curve) == wave() && !rig.strokes().is_empty());

    rig.settings().enabled = false;
    rig.command(EditorCommand::Move(Vec3::X));
    assert_eq!(rig.points::<Spline>(curve)[3], END + Vec3::X);
}

#[test]
fn an_idle_frame_changes_no_shape_and_no_gizmo() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), [3]);
    rig.hover(rig.at(END));
    let changed = |rig: &Rig| rig.app.world().entity(curve).get_ref::<Spline>().unwrap().last_changed();
    let before = changed(&rig);
    rig.world().resource_mut::<Messages<AssetEvent<GizmoAsset>>>().clear();
    rig.app.update();
    assert!(rig.world().resource::<Messages<AssetEvent<GizmoAsset>>>().is_empty());
    assert_eq!(changed(&rig), before);
}

#[test]
fn the_camera_is_told_when_the_editor_has_the_pointer() {
    #[derive(Resource, Default)]
    struct Turns(u32);
    let mut rig = Rig::new();
    rig.spawn_selected(wave(), []);
    let turn = |mut turns: ResMut<Turns>| turns.0 += 1;
    rig.app.init_resource::<Turns>().add_systems(Update, turn.run_if(not(editor_wants_pointer)));
    rig.settings().box_select = false;
    // Hover, press, two moves and release are a frame each.
    rig.drag_at(END, END + Vec3::Y);
    assert_eq!(std::mem::take(&mut rig.world().resource_mut::<Turns>().0), 2);
    rig.drag(EMPTY, EMPTY + 30.0);
    assert_eq!(rig.world().resource::<Turns>().0, 5);
}

#[test]
fn the_games_own_ui_keeps_its_clicks() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), []);
    let (button, camera) = (rig.world().spawn_empty().id(), rig.camera);
    let backend = move |mut hits: MessageWriter<PointerHits>| {
        hits.write(PointerHits::new(PointerId::Mouse, vec![(button, HitData::new(camera, 0.0, None, None))], 0.5));
    };
    rig.app.add_systems(PreUpdate, backend.in_set(bevy::picking::PickingSystems::Backend));
    rig.drag_at(END, END + Vec3::Y);
    rig.click(EMPTY);
    assert_eq!((rig.get::<Spline>(curve), rig.selection()), (&wave(), &EditorSelection::shape(curve)));
}

#[test]
fn keys_can_be_rebound_and_follow_the_keyboards_layout() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), [3]);
    rig.world().resource_mut::<EditorKeys>().bind(EditorAction::Delete, [Shortcut::new(KeyCode::KeyK).with_alt()]);
    rig.key(KeyCode::Delete);
    rig.key(KeyCode::KeyK);
    assert_eq!(*rig.get::<Spline>(curve), wave());
    rig.keys(&[KeyCode::AltRight, KeyCode::KeyK]);
    assert_eq!(rig.points::<Spline>(curve).len(), 3);

    // On a German keyboard, Z is where Y is on an English one.
    rig.holding(KeyCode::ControlLeft, |rig| {
        rig.send_key(KeyCode::KeyY, Key::Character("z".into()), ButtonState::Pressed)
    });
    assert_eq!(*rig.get::<Spline>(curve), wave());
}

/// It has no mesh, and a cage that names a point it lacks.
#[derive(Component, Clone, Debug, PartialEq)]
struct Patrol(Vec<Vec3>);

impl ControlPoints for Patrol {
    fn control_points(&self) -> Cow<'_, [Vec3]> {
        Cow::Borrowed(&self.0)
    }

    fn move_points(&mut self, moves: &[(usize, Vec3)]) {
        moves.iter().for_each(|&(index, position)| self.0[index] = position);
    }

    fn cage(&self) -> Cage {
        Cage::from_edges([[0, 1], [1, 99]])
    }
}

#[test]
fn a_games_own_type_is_dragged_and_undone_with_no_mesh_and_bad_data() {
    let mut rig = Rig::with(|app| {
        app.add_editable_shape::<Patrol>();
    });
    let patrol = rig.spawn(Patrol(vec![Vec3::NEG_X, END, Vec3::NAN, Vec3::MAX]));
    rig.settings().soft_selection = true;
    rig.settings().mirror = Some(Dir3::Z);
    rig.drag_at(END, END + Vec3::Y);
    assert_near(rig.get::<Patrol>(patrol).0[1], END + Vec3::Y);
    rig.undo();
    assert_eq!(rig.get::<Patrol>(patrol).0[1], END);
    rig.key(KeyCode::KeyA);
    rig.type_text("s2\n");
    assert!(rig.strokes().iter().all(|(ends, ..)| ends.iter().all(|end| end.is_finite())));
}

#[test]
fn each_overlay_adds_to_the_drawing() {
    let mut rig = Rig::oblique();
    rig.spawn_selected((wave(), Sweep::tube(0.1)), []);
    let toggles: [fn(&mut EditorOverlays); 4] = [
        |overlays| overlays.wireframe = true,
        |overlays| overlays.normals = true,
        |overlays| overlays.curvature = true,
        |overlays| overlays.continuity = true,
    ];
    for toggle in toggles {
        let before = rig.strokes().len();
        toggle(&mut rig.settings().overlays);
        rig.app.update();
        assert!(rig.strokes().len() > before + 50);
    }
}
