use bevy::prelude::*;
use bevy_freeform::*;

use super::user::{User, retry, run_window};
use crate::editor::labels::{self, Labels};

const POINTS: [Vec3; 4] = [vec3(-4.0, -1.0, 0.0), vec3(-2.5, 0.0, 0.0), vec3(-1.0, -1.0, 0.0), vec3(1.0, -1.0, 0.0)];

#[test]
#[ignore = "needs an X display and xdotool"]
fn a_user_drags_box_selects_uses_the_gizmo_inserts_undoes_and_types() {
    run_window(scene, edit_a_tube);
}

fn scene(app: &mut App) {
    app.add_plugins(labels::plugin).add_systems(Startup, spawn_scene);
}

fn spawn_scene(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) {
    commands.spawn((Camera3d::default(), Msaa::Off, Transform::from_xyz(0.0, 0.0, 10.0)));
    let magenta = materials.add(StandardMaterial { base_color: Color::srgb(0.9, 0.0, 0.9), unlit: true, ..default() });
    commands.spawn((Spline::catmull_rom(POINTS), Sweep::tube(0.4), MeshMaterial3d(magenta), Editable));
}

fn edit_a_tube(user: &User) {
    let raised = vec3(1.0, 2.0, 0.0);
    // Inside the tube's end once it is at `raised`, and clear of the handles.
    let near_raised = vec3(0.55, 1.65, 0.0);
    wait_for_tube(user, vec3(0.0, -1.25, 0.0), true);
    user.focus();
    wait_for_tube(user, near_raised, false);

    user.click(user.at(vec3(0.0, -1.25, 0.0)));
    user.wait("the tube is selected", |world| !world.resource::<EditorSelection>().is_empty());
    user.drag(user.at(POINTS[3]), user.at(raised));
    wait_for_point(user, 3, raised);
    wait_for_tube(user, near_raised, true);
    wait_for_tube(user, vec3(0.7, -1.0, 0.0), false);

    user.drag(user.at(vec3(-5.0, 1.5, 0.0)), user.at(vec3(-2.0, -2.5, 0.0)));
    user.wait("the box selects two points", |world| selected(world) == [0, 1]);
    let centre = POINTS[0].midpoint(POINTS[1]);
    let arrow = user.at(centre) - 50.0 * Vec2::Y;
    user.drag(arrow, arrow + user.at(centre + vec3(0.6, -1.5, 0.0)) - user.at(centre));
    wait_for_point(user, 0, POINTS[0] - 1.5 * Vec3::Y);
    wait_for_tube(user, vec3(-3.85, -2.15, 0.0), true);

    user.xdotool("keydown ctrl");
    user.wait("Ctrl is down", |world| world.resource::<ButtonInput<KeyCode>>().pressed(KeyCode::ControlLeft));
    user.click(user.at(vec3(0.1, 0.5, 0.0)));
    user.wait("a point is inserted", |world| points(world).len() == 5 && selected(world) == [3]);
    user.xdotool("key z key z keyup ctrl");
    user.wait("the insertion is undone", |world| points(world).len() == 4);
    wait_for_point(user, 0, POINTS[0]);
    wait_for_tube(user, vec3(-3.85, -2.15, 0.0), false);

    user.click(user.at(raised));
    user.wait("the panel shows the point", |world| world.resource::<Labels>().find("Point 3").is_some());
    user.click(user.until("the field is shown", |world| world.resource::<Labels>().beside("Position", 1)));
    user.wait("the field has the keyboard", |world| {
        world.resource::<bevy_egui::input::EguiWantsInput>().wants_keyboard_input()
    });
    user.xdotool("key minus 3 Return");
    user.wait("the typed number arrives", |world| points(world)[3].y == -3.0);
    wait_for_tube(user, near_raised, false);
}

fn points(world: &mut World) -> Vec<Vec3> {
    world.query::<&Spline>().single(world).unwrap().points().to_vec()
}

fn selected(world: &World) -> &[usize] {
    let selection = world.resource::<EditorSelection>();
    selection.active().map_or(&[], |tube| selection.points(tube))
}

/// Within two pixels.
fn wait_for_point(user: &User, point: usize, place: Vec3) {
    user.wait(&format!("point {point} is at {place}"), move |world| points(world)[point].distance(place) < 0.03);
}

fn wait_for_tube(user: &User, place: Vec3, is_there: bool) {
    let pixel = user.at(place).as_uvec2();
    retry(&format!("the tube is drawn at {place}: {is_there}"), || {
        let color = user.screenshot().get_color_at(pixel.x, pixel.y).unwrap().to_srgba();
        let is_magenta = color.red.min(color.blue) > color.green + 0.3;
        (is_magenta == is_there).then_some(())
    });
}
