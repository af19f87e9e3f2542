use bevy::{picking::hover::HoverMap, prelude::*};
use bevy_freeform::*;

use super::rig::*;

#[test]
fn a_click_selects_the_nearest_surface_and_empty_space_deselects() {
    let mut rig = Rig::new();
    let far = rig.spawn((ControlMesh::cube(4.0), Transform::from_xyz(0.0, 0.0, -5.0)));
    let near = rig.spawn(ControlMesh::cube(1.0));
    listen::<SelectionChanged>(&mut rig);
    rig.click_at(vec3(0.2, -0.2, 0.5));
    assert_eq!(*rig.selection(), EditorSelection::shape(near));
    rig.holding(KeyCode::ShiftLeft, |rig| rig.click_at(vec3(-1.6, -1.2, -3.0)));
    assert_eq!(rig.selection().shapes().collect::<Vec<_>>(), [near, far]);
    rig.click(EMPTY);
    assert!(rig.selection().is_empty());
    assert_eq!(heard::<SelectionChanged>(&rig).len(), 3);
}

#[test]
fn a_thin_curve_is_hit_from_a_few_pixels_away_also_over_a_surface() {
    let mut rig = Rig::new();
    let wall = rig.spawn((ControlMesh::cube(8.0), Transform::from_xyz(0.0, 0.0, -4.1)));
    let line = Spline::polyline([vec3(-2.0, 0.0, 0.0), vec3(2.0, 0.0, 0.0)]);
    let bare = rig.spawn(line.clone());
    let wire = rig.spawn((line, Sweep::tube(0.002), Transform::from_xyz(0.0, -2.0, 0.0)));
    for (height, pixels, expected) in [(0.0, 3.0, bare), (-2.0, 3.0, wire), (0.0, 12.0, wall)] {
        rig.command(EditorCommand::Select(default()));
        rig.click(rig.at(vec3(0.7, height, 0.0)) + Vec2::Y * pixels);
        assert_eq!(rig.selection().active(), Some(expected));
    }
}

/// bevy#4294
#[test]
fn a_surface_is_picked_where_it_has_moved_to() {
    let mut rig = Rig::new();
    let cube = rig.spawn(ControlMesh::cube(1.0));
    rig.click_at(vec3(0.0, 0.0, 0.5));
    rig.key(KeyCode::Escape);
    crate::support::edit(&mut rig.app, cube, |cube: &mut ControlMesh| {
        cube.points_mut().iter_mut().for_each(|point| point.x += 3.0)
    });
    rig.click_at(vec3(0.0, 0.0, 0.5));
    assert!(rig.selection().is_empty());
    rig.click_at(vec3(3.0, 0.0, 0.5));
    assert_eq!(rig.selection().active(), Some(cube));
}

#[test]
fn points_are_selected_by_click_and_shift_click_across_shapes() {
    let mut rig = Rig::new();
    let lower = rig.spawn((wave(), Transform::from_xyz(0.0, -2.5, 0.0)));
    let upper = rig.spawn(wave());
    let points = rig.points::<Spline>(upper);
    rig.key(KeyCode::KeyA);
    rig.click(rig.at(points[0]) + vec2(-4.0, 5.0));
    assert_eq!(rig.selected(upper), [0]);
    rig.holding(KeyCode::ShiftLeft, |rig| {
        rig.click_at(points[3]);
        rig.click_at(points[1] - 2.5 * Vec3::Y);
        rig.click_at(points[0]);
    });
    assert_eq!((rig.selected(upper), rig.selected(lower)), (vec![3], vec![1]));
    rig.key(KeyCode::KeyA);
    assert_eq!((rig.selected(upper).len(), rig.selected(lower).len()), (4, 4));
    rig.keys(&[KeyCode::AltLeft, KeyCode::KeyA]);
    assert!(rig.selected(upper).is_empty() && rig.selection().contains(upper));
    assert_eq!(rig.history().next_undo(), None);
}

#[test]
fn a_box_selects_shapes_and_then_their_points() {
    let mut rig = Rig::new();
    let curve = rig.spawn(wave());
    let left = (vec3(-4.0, 2.5, 0.0), vec3(-0.5, -2.0, 0.0));
    rig.drag_at(left.0, left.1);
    assert_eq!(*rig.selection(), EditorSelection::shape(curve));
    rig.drag_at(left.0, left.1);
    assert_eq!(rig.selected(curve), [0, 1]);
    rig.holding(KeyCode::ShiftLeft, |rig| rig.drag_at(vec3(4.0, 2.0, 0.0), vec3(2.0, -1.0, 0.0)));
    assert_eq!(rig.selected(curve), [0, 1, 3]);
    rig.holding(KeyCode::ControlLeft, |rig| rig.drag_at(left.0, vec3(-2.0, -2.0, 0.0)));
    assert_eq!(rig.selected(curve), [1, 3]);
    assert_eq!(*rig.get::<Spline>(curve), wave());
}

#[test]
fn edges_faces_and_loops_of_a_cage_are_selected() {
    let mut rig = Rig::oblique();
    let cube = rig.spawn_selected(ControlMesh::cube(3.0), []);
    rig.click_at(vec3(-0.6, 1.5, 1.5));
    assert_eq!(rig.selected(cube), points_where(rig.get::<ControlMesh>(cube), |point| point.y > 0.0 && point.z > 0.0));
    rig.click_at(vec3(1.5, -0.6, -0.5));
    assert_eq!(rig.selected(cube), points_where(rig.get::<ControlMesh>(cube), |point| point.x > 0.0));

    let mut rig = Rig::oblique();
    let grid = rig.spawn_selected(ControlMesh::grid(Vec2::splat(6.0), [4, 4]), []);
    let row = points_where(rig.get::<ControlMesh>(grid), |point| point.z == 1.5);
    rig.holding(KeyCode::AltLeft, |rig| rig.click_at(vec3(-2.2, 0.0, 1.5)));
    assert_eq!((row.len(), rig.selected(grid)), (5, row));
    rig.double_click_at(vec3(-1.5, 0.0, -2.2));
    assert_eq!(rig.selected(grid), points_where(rig.get::<ControlMesh>(grid), |point| point.x == -1.5));

    rig.settings().select_mode = SelectMode::Faces;
    rig.click_at(vec3(2.97, 0.0, 2.97));
    assert_eq!(rig.selected(grid), points_where(rig.get::<ControlMesh>(grid), |point| point.x > 1.0 && point.z > 1.0));
}

#[test]
fn a_hidden_point_loses_to_a_visible_one_but_can_be_picked_alone() {
    let mut rig = Rig::new();
    let wall = rig.world().add_asset(Rectangle::new(20.0, 20.0));
    rig.world().spawn((Mesh3d(wall), Transform::default()));
    let points = [vec3(2.0, -2.0, -3.0), vec3(1.44, -1.39, 1.0), vec3(-2.0, 1.0, -3.0)];
    let curve = rig.spawn_selected(Spline::polyline(points), []);
    assert!((3.0..9.0).contains(&rig.at(points[0]).distance(rig.at(points[1]))));
    rig.click_at(points[0]);
    assert_eq!(rig.selected(curve), [1]);
    rig.click_at(points[2]);
    assert_eq!(rig.selected(curve), [2]);
}

#[test]
fn hover_and_selection_show_and_reach_bevy_picking() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), []);
    let point = rig.points::<Spline>(curve)[3];
    let plain = rig.handle_width(point);
    rig.hover(rig.at(point) + 4.0);
    assert!(plain > 8.0 && rig.handle_width(point) > plain + 2.0);
    assert_eq!(rig.app.world().resource::<HoverMap>()[&rig.pointer][&curve].position, Some(point));

    let colors = |rig: &mut Rig| -> Vec<LinearRgba> {
        let strokes = rig.strokes();
        strokes
            .iter()
            .filter(|([a, b], ..)| rig.at(a.midpoint(*b)).distance(rig.at(point)) < 0.1)
            .map(|stroke| stroke.2)
            .collect()
    };
    rig.hover(EMPTY);
    let before = colors(&mut rig);
    rig.click_at(point);
    rig.hover(EMPTY);
    assert!(colors(&mut rig).iter().any(|color| !before.contains(color)));
}

#[test]
fn hidden_and_unmarked_shapes_are_not_picked() {
    let mut rig = Rig::new();
    let hidden = rig.world().spawn((Transform::default(), Visibility::Hidden)).id();
    rig.spawn((ControlMesh::cube(2.0), ChildOf(hidden)));
    rig.spawn((ControlMesh::cube(2.0), Pickable::IGNORE));
    crate::support::spawn(&mut rig.app, ControlMesh::cube(2.0));
    rig.click_at(Vec3::ZERO);
    assert!(rig.selection().is_empty());
}

/// The faces of a cube whose centres are along these directions.
fn faces_toward(rig: &Rig, cube: Entity, directions: &[Vec3]) -> ShapeSelection {
    let cage = rig.get::<ControlMesh>(cube);
    let is_toward = |face: &Vec<usize>| {
        directions.contains(&face.iter().map(|&point| cage.points()[point]).sum::<Vec3>().normalize())
    };
    ShapeSelection::from_faces(cage.cage().faces.into_iter().filter(is_toward))
}

#[test]
fn two_opposite_faces_are_selected_extruded_and_deleted_without_those_between() {
    let mut rig = Rig::oblique();
    let cube = rig.spawn_selected(ControlMesh::cube(3.0), []);
    rig.click_at(vec3(-0.7, 1.5, 0.5));
    rig.look_from(vec3(5.0, -6.0, 8.0));
    rig.holding(KeyCode::ShiftLeft, |rig| rig.click_at(vec3(-0.7, -1.5, 0.5)));
    assert_eq!(*rig.selection().parts(cube), faces_toward(&rig, cube, &[Vec3::Y, Vec3::NEG_Y]));

    rig.type_text("e1\n");
    let cage = rig.get::<ControlMesh>(cube);
    assert_eq!((cage.faces().len(), cage.bounds().unwrap().unwrap().max), (14, Vec3A::new(1.5, 2.5, 1.5)));
    assert_eq!(*rig.selection().parts(cube), faces_toward(&rig, cube, &[Vec3::Y, Vec3::NEG_Y]));
    rig.undo();
    rig.key(KeyCode::Delete);
    let tube = rig.get::<ControlMesh>(cube).to_half_edge_mesh().unwrap().report();
    assert_eq!((tube.faces, tube.boundary_loops), (4, 2));
}

#[test]
fn a_face_is_deselected_from_among_its_neighbours_and_a_box_takes_faces_by_their_centres() {
    let mut rig = Rig::oblique();
    let cube = rig.spawn_selected(ControlMesh::cube(3.0), 0..8);
    rig.holding(KeyCode::ShiftLeft, |rig| rig.click_at(vec3(-0.9, 1.5, 0.5)));
    let all_but_the_top = [Vec3::X, Vec3::NEG_X, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z];
    assert_eq!(*rig.selection().parts(cube), faces_toward(&rig, cube, &all_but_the_top));

    rig.settings().select_mode = SelectMode::Faces;
    rig.look_from(vec3(0.0, 0.0, 10.0));
    rig.drag_at(vec3(-4.0, 0.5, 0.0), vec3(0.5, -0.5, 0.0));
    assert_eq!(*rig.selection().parts(cube), faces_toward(&rig, cube, &[Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z]));
}

#[test]
fn two_opposite_edges_are_creased_and_deleted_without_those_between() {
    let mut rig = Rig::oblique();
    let sheet = rig.spawn_selected(ControlMesh::grid(Vec2::splat(6.0), [3, 3]), []);
    rig.click_at(vec3(-1.0, 0.0, 0.4));
    rig.holding(KeyCode::ShiftLeft, |rig| rig.click_at(vec3(1.0, 0.0, -0.4)));
    rig.command(EditorCommand::Perform(Operation::Set(Property::Crease, 2.0)));
    assert_eq!((rig.selected(sheet).len(), rig.get::<ControlMesh>(sheet).creases().len()), (4, 2));
    rig.key(KeyCode::Delete);
    assert_eq!(rig.get::<ControlMesh>(sheet).faces().len(), 6);
}
