use bevy::{ecs::entity_disabling::Disabled, prelude::*};
use bevy_freeform::*;

use super::rig::*;
use crate::support;

fn value<S: ControlPoints>(rig: &Rig, entity: Entity, property: Property) -> f32 {
    let values = rig.get::<S>(entity).properties(rig.selection().parts(entity));
    values.into_iter().find(|(has, _)| *has == property).unwrap().1
}

#[test]
fn every_preset_is_added_selected_meshed_and_undone() {
    use ShapePreset::*;
    let mut rig = Rig::oblique();
    listen::<ShapeAdded>(&mut rig);
    for preset in [Curve, Tube, Road, Vase, Slab, Shape2d, Patch, Cube, Cylinder, Torus, Grid, Blobs, PointCloud] {
        rig.command(EditorCommand::add(preset, Vec3::X, 2.0));
        let shape = rig.selection().active().unwrap();
        assert_eq!(heard::<ShapeAdded>(&rig).last().unwrap().entity, shape);
        let lift = rig.get::<Transform>(shape).translation.y;
        let lowest =
            support::positions(support::mesh(&rig.app, shape)).iter().map(|at| at.y + lift).fold(f32::MAX, f32::min);
        assert!(preset == Shape2d || (-0.01..0.5).contains(&lowest), "{preset:?} reaches down to {lowest}");
        rig.undo();
        assert_eq!(rig.shapes(), []);
    }
}

#[test]
fn a_road_is_drawn_on_the_ground_and_over_a_surface_and_closed() {
    let mut rig = Rig::oblique();
    let block = rig.world().add_asset(Cuboid::new(2.0, 1.0, 2.0));
    rig.world().spawn((Mesh3d(block), Transform::from_xyz(2.5, 0.5, -2.0)));
    let clicks = [vec3(-3.0, 0.0, 2.0), vec3(2.0, 0.0, 2.5), vec3(2.5, 1.0, -2.0), vec3(-3.0, 0.0, -2.0)];
    rig.key(KeyCode::KeyD);
    clicks.into_iter().for_each(|click| rig.click_at(click));
    let [road] = rig.shapes()[..] else { panic!("one road") };
    let origin = rig.get::<Transform>(road).translation;
    assert_eq!(rig.points::<Spline>(road).len(), 4);
    for (point, click) in rig.points::<Spline>(road).into_iter().zip(clicks) {
        assert_near((origin + point).with_y(click.y), click);
        assert!((0.001..0.1).contains(&(origin.y + point.y - click.y)));
    }
    rig.click_at(origin);
    assert!(rig.get::<Spline>(road).is_closed());
    assert_eq!(rig.settings().tool, EditorTool::Move);
    assert_eq!(support::open_edges(support::mesh(&rig.app, road)), 0);
}

#[test]
fn a_click_on_a_curve_inserts_a_point_and_keeps_the_shape() {
    let arch = Spline::piecewise_bezier(
        3,
        [[-4.0, -2.0, 0.0], [-4.0, 3.0, 0.0], [0.0, 3.0, 0.0], [0.0, -2.0, 0.0]].map(Vec3::from),
    );
    let before = arch.curve().unwrap();
    let top = vec3(-2.0, 1.75, 0.0);
    let inserts: [fn(&mut Rig, Vec3); 2] =
        [Rig::double_click_at, |rig, at| rig.holding(KeyCode::ControlLeft, |rig| rig.click_at(at))];
    for insert in inserts {
        let mut rig = Rig::new();
        let curve = rig.spawn_selected(arch.clone(), []);
        insert(&mut rig, top);
        let points = rig.points::<Spline>(curve);
        assert_eq!((points.len(), rig.selected(curve)), (7, vec![3]));
        assert!(points[3].distance(top) < 0.02);
        for vertex in support::positions(support::mesh(&rig.app, curve)) {
            assert_near(before.nearest_point(vertex).position, vertex);
        }
    }
}

#[test]
fn a_curve_is_extended_trimmed_and_closed() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), [3]);
    rig.hover(rig.at(vec3(4.0, 2.0, 0.0)));
    rig.key(KeyCode::KeyE);
    rig.click_at(vec3(3.0, 3.0, 0.0));
    assert_near(rig.points::<Spline>(curve)[4], vec3(3.0, 3.0, 0.0));
    rig.undo();
    assert_eq!(*rig.get::<Spline>(curve), wave());
    rig.type_text("e");
    rig.key(KeyCode::Escape);
    assert_eq!(*rig.get::<Spline>(curve), wave());

    rig.key(KeyCode::Delete);
    assert_eq!(rig.points::<Spline>(curve), wave().points()[..3]);
    rig.key(KeyCode::KeyC);
    assert!(rig.get::<Spline>(curve).is_closed());
}

#[test]
fn a_curve_is_split_into_two_entities_and_joined_again() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected((wave(), Sweep::tube(0.1), Transform::from_xyz(0.0, 1.0, 0.0)), [1]);
    rig.key(KeyCode::KeyV);
    let part = rig.shapes().into_iter().find(|&shape| shape != curve).unwrap();
    assert_eq!(rig.points::<Spline>(curve).last(), rig.points::<Spline>(part).first());
    assert_eq!((rig.get::<Sweep>(part), rig.get::<Transform>(part)), (rig.get(curve), rig.get(curve)));
    assert_ne!(rig.get::<Mesh3d>(part), rig.get(curve));

    rig.keys(&[KeyCode::ControlLeft, KeyCode::KeyJ]);
    let [joined] = rig.shapes()[..] else { panic!("one curve") };
    let points = rig.points::<Spline>(joined);
    assert_eq!([points[0], points[points.len() - 1]], [wave().points()[0], wave().points()[3]]);
}

#[test]
fn roll_scale_and_weight_are_set_on_points() {
    let mut rig = Rig::new();
    let road = rig.spawn_selected((Spline::nurbs(2, wave().points().to_vec()), Sweep::road(1.0)), [1]);
    rig.keys(&[KeyCode::ControlLeft, KeyCode::KeyT]);
    rig.type_text("30\n");
    rig.keys(&[KeyCode::AltLeft, KeyCode::KeyS]);
    rig.click(EMPTY + 100.0 * Vec2::X);
    rig.command(EditorCommand::Perform(Operation::Set(Property::Weight, 3.0)));
    assert_eq!(value::<Spline>(&rig, road, Property::Roll), 30_f32.to_radians());
    assert!(value::<Spline>(&rig, road, Property::Scale) > 1.5);
    assert_eq!(rig.get::<Spline>(road).weights()[1], 3.0);
}

#[test]
fn a_cage_is_extruded_inset_cut_and_creased() {
    let mut rig = Rig::oblique();
    let cube = rig.spawn_selected(ControlMesh::cube(2.0), []);
    let counts = |rig: &Rig| (rig.points::<ControlMesh>(cube).len(), rig.get::<ControlMesh>(cube).faces().len());
    let top = |rig: &Rig| rig.points::<ControlMesh>(cube)[rig.selected(cube)[0]];
    let spot = vec3(-0.5, 1.0, 0.3);
    rig.click_at(spot);
    rig.key(KeyCode::KeyE);
    let first_height = top(&rig).y;
    rig.click(rig.at(spot) + rig.at(Vec3::Y * (first_height + 0.5)) - rig.at(Vec3::Y * first_height));
    assert_eq!(counts(&rig), (12, 10));
    assert!((top(&rig).y - first_height - 0.5).abs() < 0.03);

    rig.type_text("i0.5\n");
    assert_eq!(counts(&rig), (16, 14));
    assert_near(top(&rig).abs().with_y(0.0), vec3(0.5, 0.0, 0.5));
    rig.keys(&[KeyCode::ShiftLeft, KeyCode::KeyE]);
    rig.type_text("4\n");
    assert_eq!(rig.get::<ControlMesh>(cube).creases().map(|(_, sharpness)| sharpness).collect::<Vec<_>>(), [4.0; 4]);

    rig.hover(rig.at(vec3(1.0, -0.3, 1.0)));
    rig.keys(&[KeyCode::ControlLeft, KeyCode::KeyR]);
    assert_eq!(counts(&rig), (20, 18));
    assert_eq!(rig.selected(cube), points_where(rig.get::<ControlMesh>(cube), |point| point.y == 0.0));
    (0..4).for_each(|_| rig.undo());
    assert_eq!(*rig.get::<ControlMesh>(cube), ControlMesh::cube(2.0));
}

#[test]
fn a_mirrored_extrusion_grows_on_both_sides() {
    let mut rig = Rig::oblique();
    let cube = rig.spawn_selected(ControlMesh::cube(2.0), points_where(&ControlMesh::cube(2.0), |point| point.x > 0.0));
    rig.settings().mirror = Some(Dir3::X);
    rig.type_text("e1\ngy1\n");
    let tips =
        points_where(rig.get::<ControlMesh>(cube), |point| point.x.abs() == 2.0 && [0.0, 2.0].contains(&point.y));
    assert_eq!((rig.points::<ControlMesh>(cube).len(), tips.len(), rig.selected(cube).len()), (16, 8, 4));
}

#[test]
fn a_patch_gains_rows_and_columns_and_keeps_its_shape() {
    let mut rig = Rig::oblique();
    rig.command(EditorCommand::add(ShapePreset::Patch, Vec3::ZERO, 3.0));
    let patch = rig.selection().active().unwrap();
    let area = support::area(support::mesh(&rig.app, patch));
    let mut count = 16;
    for operation in [Operation::InsertRow, Operation::InsertColumn] {
        rig.command(EditorCommand::Select(EditorSelection::default().with_points(patch, [5])));
        rig.command(EditorCommand::Perform(operation));
        assert!(std::mem::replace(&mut count, rig.points::<PatchSurface>(patch).len()) < count);
    }
    assert!((support::area(support::mesh(&rig.app, patch)) / area - 1.0).abs() < 0.005);
}

#[derive(Component, Clone, PartialEq, Debug)]
struct Lives(u8);

#[test]
fn duplicating_and_deleting_keep_the_games_components_and_children() {
    let mut rig = Rig::new();
    let cube = rig.spawn_selected((ControlMesh::cube(1.0), Lives(3), Name::new("Crate")), []);
    let child = rig.world().spawn((Transform::default(), ChildOf(cube))).id();
    rig.keys(&[KeyCode::ShiftLeft, KeyCode::KeyD]);
    rig.type_text("x2\n");
    let copy = rig.selection().active().unwrap();
    assert_eq!((rig.get::<Lives>(copy), rig.get::<Name>(copy).as_str()), (&Lives(3), "Crate 2"));
    assert_eq!([cube, copy].map(|shape| rig.get::<Transform>(shape).translation.x), [0.0, 2.0]);
    rig.undo();
    assert_eq!(rig.shapes(), [cube]);

    rig.key(KeyCode::Delete);
    rig.app.update();
    assert!(rig.shapes().is_empty() && rig.world().entity(child).contains::<Disabled>());
    assert_eq!(rig.world().resource::<Assets<Mesh>>().len(), 0);
    rig.undo();
    assert_eq!((rig.get::<Lives>(cube), support::stats(&rig.app, cube).triangles), (&Lives(3), 12));
    assert!(!rig.world().entity(child).contains::<Disabled>());
}

#[test]
fn a_duplicate_has_its_own_children_which_follow_it_and_go_with_undo() {
    let mut rig = Rig::new();
    let road = rig.spawn(wave());
    let cart = rig.spawn((ControlMesh::cube(0.2), FollowPath::new(road), Name::new("Cart"), ChildOf(road)));
    rig.world().spawn((Lives(1), ChildOf(cart)));
    let deleted = rig.spawn_selected((ControlMesh::cube(0.2), ChildOf(road)), []);
    rig.command(EditorCommand::Delete);
    rig.command(EditorCommand::Select(EditorSelection::shape(cart).with_points(road, [])));
    rig.command(EditorCommand::Duplicate);

    let [copy] = rig.selection().shapes().collect::<Vec<_>>()[..] else { panic!("the cart is copied once") };
    let [second_cart] = rig.get::<Children>(copy)[..] else { panic!("the deleted shape is not copied") };
    assert_eq!(rig.get::<Children>(road)[..], [cart, deleted]);
    assert_eq!((rig.get::<FollowPath>(second_cart).spline, rig.get::<Name>(second_cart).as_str()), (copy, "Cart 2"));
    assert_eq!(rig.get::<Lives>(rig.get::<Children>(second_cart)[0]), &Lives(1));
    assert_ne!(rig.get::<Mesh3d>(second_cart), rig.get(cart));
    rig.undo();
    assert_eq!(rig.shapes().len(), 2);
    rig.redo();
    assert_eq!(rig.shapes().len(), 4);
}

#[test]
fn a_refused_edit_says_why_and_changes_nothing() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), [1]);
    let gone = rig.world().spawn_empty().id();
    rig.world().despawn(gone);
    listen::<EditRefused>(&mut rig);
    rig.key(KeyCode::KeyI);
    for command in [
        EditorCommand::Move(Vec3::NAN),
        EditorCommand::Join,
        EditorCommand::Adopt(gone),
        EditorCommand::insert(gone, Lives(1)),
        EditorCommand::add(ShapePreset::Cube, Vec3::ZERO, 0.0),
    ] {
        rig.command(command);
    }
    assert_eq!(heard::<EditRefused>(&rig).len(), 6);
    assert!(heard::<EditRefused>(&rig)[0].error.to_string().contains("Inset"));
    assert_eq!((rig.get::<Spline>(curve), rig.history().next_undo()), (&wave(), None));
}
