use std::f32::consts::FRAC_PI_2;

use bevy::{
    input::{mouse::MouseScrollUnit, touch::TouchPhase},
    picking::pointer::PointerAction,
    prelude::*,
};
use bevy_freeform::*;

use super::rig::*;
use crate::support;

const END: Vec3 = vec3(3.0, 0.5, 0.0);

#[test]
fn the_surface_follows_a_drag_in_the_same_frame_with_no_jump() {
    let mut rig = Rig::new();
    let tube = rig.spawn_selected((wave(), Sweep::tube(0.1)), []);
    listen::<EditFinished>(&mut rig);
    let (grab, target) = (vec2(5.0, -4.0), vec3(4.0, 3.0, 0.0));
    rig.press(rig.at(END) + grab);
    assert_eq!(*rig.get::<Spline>(tube), wave());
    rig.hover(rig.at(target) + grab);
    assert_near(rig.points::<Spline>(tube)[3], target);
    assert_eq!(rig.points::<Spline>(tube)[3].z, 0.0);
    assert!(support::positions(support::mesh(&rig.app, tube)).iter().any(|vertex| vertex.distance(target) < 0.11));
    assert!(heard::<EditFinished>(&rig).is_empty());
    rig.release();
    let [finished] = heard::<EditFinished>(&rig) else { panic!("one gesture is one edit") };
    assert_eq!((finished.name, &finished.entities[..]), ("Move", &[tube][..]));
}

#[test]
fn a_whole_drag_may_fall_in_one_frame() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), []);
    rig.send_move(rig.at(END));
    rig.send(PointerAction::Press(PointerButton::Primary));
    rig.send_move(rig.at(END + Vec3::Y));
    rig.send(PointerAction::Release(PointerButton::Primary));
    rig.hover(EMPTY);
    assert_near(rig.points::<Spline>(curve)[3], END + Vec3::Y);
}

/// transform-gizmo#76
#[test]
fn a_drag_is_right_under_a_turned_and_stretched_parent() {
    let mut rig = Rig::new();
    let transform = Transform::from_rotation(Quat::from_rotation_y(FRAC_PI_2)).with_scale(vec3(2.0, 1.0, 0.5));
    let parent = rig.world().spawn((transform, Visibility::default())).id();
    let (start, line) = (vec3(0.0, -2.0, -2.0), Spline::polyline([vec3(0.0, -2.0, -2.0), Vec3::Y]));
    let curve = rig.spawn_selected((line.clone(), ChildOf(parent)), []);
    let in_world = transform.transform_point(start);
    rig.click_at(in_world);
    assert_eq!((rig.get::<Spline>(curve), rig.history().next_undo()), (&line, None));
    rig.drag_at(in_world, in_world + Vec3::X);
    assert_near(rig.points::<Spline>(curve)[0], start + vec3(0.0, 0.0, 2.0));
}

#[test]
fn the_gizmo_moves_along_an_axis_and_in_a_plane() {
    let mut rig = Rig::oblique();
    let curve = rig.spawn_selected(wave(), [3]);
    let from = rig.along(END, Vec3::Y, 45.0);
    let travel = rig.at(END + Vec3::Y) - rig.at(END);
    rig.drag(from, from + travel + 0.5 * travel.perp());
    let raised = rig.points::<Spline>(curve)[3];
    assert_near(raised, END + Vec3::Y);
    assert_eq!(raised.xz(), END.xz());

    let pixel = 0.1 / rig.at(raised).distance(rig.at(raised + 0.1 * rig.get::<Transform>(rig.camera).right()));
    let from = rig.at(raised + vec3(36.0, 0.0, 36.0) * pixel);
    let target = raised + vec3(-1.0, 0.0, 2.0);
    rig.drag(from, from + rig.at(target) - rig.at(raised));
    assert_near(rig.points::<Spline>(curve)[3], target);
    assert_eq!(rig.points::<Spline>(curve)[3].y, raised.y);
}

#[test]
fn a_level_drag_keeps_the_height_even_off_the_grid() {
    let mut rig = Rig::oblique();
    let curve = rig.spawn_selected(wave(), []);
    rig.settings().level_drag = true;
    let target = END + vec3(-0.9, 0.0, 1.8);
    rig.drag_at(END, target);
    assert_near(rig.points::<Spline>(curve)[3], target);
    assert_eq!(rig.points::<Spline>(curve)[3].y, END.y);

    rig.settings().snap = true;
    rig.settings().grid_step = 2.0;
    rig.drag_at(target, vec3(3.8, END.y, 2.3));
    assert_near(rig.points::<Spline>(curve)[3], vec3(4.0, END.y, 2.0));
}

#[test]
fn a_level_drag_seen_from_the_side_goes_across_the_view() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), []);
    rig.settings().level_drag = true;
    rig.drag_at(END, END + Vec3::Y);
    assert_near(rig.points::<Spline>(curve)[3], END + Vec3::Y);
}

fn bar() -> Spline {
    Spline::polyline([vec3(-2.0, 0.0, 0.0), vec3(2.0, 0.0, 0.0)])
}

#[test]
fn the_gizmo_rotates_and_scales_about_the_centre() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(bar(), [0, 1]);
    let centre = rig.at(Vec3::ZERO);
    rig.key(KeyCode::KeyW);
    rig.drag(centre + vec2(50.0, 50.0), centre + vec2(50.0, -50.0));
    assert_near(rig.points::<Spline>(curve)[1], vec3(0.0, 2.0, 0.0));
    rig.key(KeyCode::KeyW);
    rig.drag(centre - 70.0 * Vec2::Y, centre - 105.0 * Vec2::Y);
    assert_near(rig.points::<Spline>(curve)[1], vec3(0.0, 3.0, 0.0));
}

#[test]
fn keys_start_a_gesture_lock_its_axis_and_give_its_amount() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(bar(), [0, 1]);
    let start = vec2(700.0, 500.0);
    rig.hover(start);
    rig.key(KeyCode::KeyG);
    rig.hover(start + rig.at(vec3(1.0, 2.0, 0.0)) - rig.at(Vec3::ZERO));
    assert_near(rig.points::<Spline>(curve)[1], vec3(3.0, 2.0, 0.0));
    rig.key(KeyCode::KeyX);
    assert_near(rig.points::<Spline>(curve)[1], vec3(3.0, 0.0, 0.0));
    rig.act(PointerAction::Press(PointerButton::Primary));
    rig.release();
    assert_eq!((rig.selected(curve).len(), rig.history().next_undo()), (2, Some("Move")));

    rig.type_text("gx-1\nry90\ns0.5\n");
    assert_near(rig.points::<Spline>(curve)[1], vec3(0.0, 0.0, -1.0));
    rig.type_text("g");
    rig.keys(&[KeyCode::ShiftLeft, KeyCode::KeyZ]);
    rig.type_text("2\n");
    assert_near(rig.points::<Spline>(curve)[1], vec3(2.0, 2.0, -1.0));
}

#[test]
fn escape_the_other_button_and_a_cancelled_pointer_put_things_back() {
    let cancels: [fn(&mut Rig); 4] = [
        |rig| rig.key(KeyCode::Escape),
        |rig| rig.act(PointerAction::Cancel),
        |rig| rig.act(PointerAction::Press(PointerButton::Secondary)),
        |rig| rig.settings().enabled = false,
    ];
    for cancel in cancels {
        let mut rig = Rig::new();
        let curve = rig.spawn_selected(wave(), []);
        rig.pull(rig.at(END), rig.at(END + Vec3::Y));
        assert_ne!(*rig.get::<Spline>(curve), wave());
        cancel(&mut rig);
        rig.hover(EMPTY);
        rig.release();
        assert_eq!((rig.get::<Spline>(curve), rig.history().next_undo()), (&wave(), None));
    }
}

#[test]
fn a_drag_snaps_to_the_grid_to_points_and_onto_surfaces() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), []);
    rig.holding(KeyCode::ControlLeft, |rig| rig.drag_at(END, vec3(3.93, 2.07, 0.0)));
    assert_eq!(rig.points::<Spline>(curve)[3], vec3(4.0, 2.0, 0.0));

    rig.key(KeyCode::KeyN);
    rig.settings().snap_target = SnapTarget::Points;
    rig.spawn((bar(), Transform::from_xyz(0.1, -2.6, -3.0)));
    rig.drag(rig.at(vec3(4.0, 2.0, 0.0)), rig.at(vec3(2.1, -2.6, -3.0)) + 9.0);
    assert_near(rig.points::<Spline>(curve)[3], vec3(2.1, -2.6, -3.0));

    rig.settings().snap_target = SnapTarget::Surfaces;
    let wall = rig.world().add_asset(Rectangle::new(30.0, 30.0));
    rig.world().spawn((Mesh3d(wall), Transform::from_xyz(0.0, 0.0, -4.0)));
    rig.drag_at(vec3(-3.0, 0.0, 0.0), vec3(-4.0, 3.0, -4.0));
    assert_near(rig.points::<Spline>(curve)[0], vec3(-4.0, 3.0, -4.0));
}

#[test]
fn soft_selection_falls_off_and_the_wheel_widens_it() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(Spline::polyline([0.0, 1.0, 2.1].map(|x| vec3(x - 3.0, 0.0, 0.0))), []);
    rig.key(KeyCode::KeyO);
    rig.settings().soft_radius = 2.0;
    rig.pull(rig.at(vec3(-3.0, 0.0, 0.0)), rig.at(vec3(-3.0, 2.0, 0.0)));
    assert_near(rig.points::<Spline>(curve)[1], vec3(-2.0, 1.0, 0.0));
    assert_eq!(rig.points::<Spline>(curve)[2].y, 0.0);
    rig.act(PointerAction::Scroll { unit: MouseScrollUnit::Line, x: 0.0, y: 3.0, phase: TouchPhase::Moved });
    assert!(rig.points::<Spline>(curve)[2].y > 0.1);
}

#[test]
fn mirror_editing_moves_the_opposite_point_and_keeps_the_middle_on_the_plane() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(Spline::polyline([vec3(-2.0, -1.0, 0.0), 2.0 * Vec3::Y, vec3(2.0, -1.0, 0.0)]), []);
    rig.keys(&[KeyCode::ShiftLeft, KeyCode::KeyM]);
    rig.drag_at(vec3(-2.0, -1.0, 0.0), vec3(-3.0, -2.0, 0.0));
    assert_near(rig.points::<Spline>(curve)[2], vec3(3.0, -2.0, 0.0));
    rig.drag_at(2.0 * Vec3::Y, vec3(1.0, 3.0, 0.0));
    assert_near(rig.points::<Spline>(curve)[1], 3.0 * Vec3::Y);

    // With both sides selected, the one that is held leads.
    rig.key(KeyCode::KeyA);
    rig.drag_at(vec3(-3.0, -2.0, 0.0), vec3(-1.5, -2.0, 0.0));
    assert_near(rig.points::<Spline>(curve)[2], vec3(1.5, -2.0, 0.0));
}

#[test]
fn handle_modes_hold_during_a_drag_and_a_knot_turns_its_handles() {
    let mut rig = Rig::new();
    let points = [-4.0, -3.0, -1.5, 0.0, 1.5, 3.0, 4.0].map(|x| vec3(x, -2.0, 0.0));
    let curve =
        rig.spawn_selected(Spline::piecewise_bezier(3, points).with_handle_modes([HandleMode::Mirrored; 3]), []);
    rig.pull(rig.at(points[4]), rig.at(vec3(1.0, -1.0, 0.0)));
    assert_near(rig.points::<Spline>(curve)[2], vec3(-1.0, -3.0, 0.0));
    rig.release();
    rig.click_at(points[3]);
    rig.type_text("rz90\n");
    assert_near(rig.points::<Spline>(curve)[4], vec3(-1.0, -1.0, 0.0));
}

#[test]
fn patch_continuity_holds_during_a_drag() {
    let mut rig = Rig::new();
    let sheet = |left: f32| {
        PatchSurface::bezier([-3.0, -1.0, 1.0, 3.0].map(|y| [0.0, 1.0, 2.0, 3.0].map(|x| vec3(left + x, y, 0.0))))
    };
    let surface = rig.spawn_selected([sheet(-3.0), sheet(0.0)].into_iter().collect::<PatchSurface>(), []);
    rig.key(KeyCode::KeyA);
    rig.command(EditorCommand::Perform(Operation::EnforceContinuity(Continuity::C1)));
    rig.command(EditorCommand::SelectNone);
    let across =
        points_where(rig.get::<PatchSurface>(surface), |point| point.distance(vec3(-1.0, -1.0, 0.0)) < 0.01)[0];
    rig.pull(rig.at(vec3(1.0, -1.0, 0.0)), rig.at(vec3(1.4, -1.5, 0.0)));
    assert_near(rig.points::<PatchSurface>(surface)[across], vec3(-1.4, -0.5, 0.0));
}

#[test]
fn a_whole_shape_moves_turns_and_scales_with_its_children_once() {
    let mut rig = Rig::new();
    let parent = rig.spawn_selected(ControlMesh::cube(3.0), []);
    let from = rig.along(Vec3::ZERO, Vec3::X, 50.0);
    rig.drag(from, from + rig.at(Vec3::X) - rig.at(Vec3::ZERO));
    assert_near(rig.get::<Transform>(parent).translation, Vec3::X);

    let child = rig.spawn((bar(), ChildOf(parent)));
    rig.command(EditorCommand::Select(EditorSelection::shape(parent).with_points(child, [])));
    rig.type_text("rz90\nsy2\n");
    assert_near(rig.get::<GlobalTransform>(child).transform_point(Vec3::X), vec3(1.0, 2.0, 0.0));
    assert_eq!(
        (rig.get::<Transform>(child), rig.get::<ControlMesh>(parent)),
        (&Transform::IDENTITY, &ControlMesh::cube(3.0))
    );
}

#[test]
fn a_selected_face_is_dragged_and_an_unselected_one_starts_a_box() {
    let mut rig = Rig::new();
    let cube = rig.spawn_selected(ControlMesh::cube(3.0), []);
    let spot = vec3(-0.7, -0.7, 1.5);
    rig.drag_at(spot, spot + vec3(-0.3, 0.3, 0.0));
    assert_eq!(*rig.get::<ControlMesh>(cube), ControlMesh::cube(3.0));
    rig.click_at(spot);
    rig.drag_at(spot, spot + Vec3::Y);
    assert_eq!(points_where(rig.get::<ControlMesh>(cube), |point| point.distance(vec3(0.0, 1.0, 1.5)) < 2.13).len(), 4);
}
