use bevy::{picking::pointer::PointerAction, prelude::*};
use bevy_freeform::*;
use proptest::{prelude::*, test_runner::RngSeed};

use super::rig::*;
use crate::support;

const END: Vec3 = vec3(3.0, 0.5, 0.0);

#[derive(Clone, Debug)]
enum Step {
    Select {
        shape: usize,
        first: usize,
        count: usize,
        adds: bool,
    },
    /// The nth of the operations that the active shape offers.
    Offered(usize),
    Command(EditorCommand),
    Detail(u32),
    /// Drags the nth point of the active shape by some pixels.
    Drag {
        point: usize,
        by: Vec2,
        cancels: bool,
    },
    Keys(&'static str),
    Aids {
        soft: bool,
        mirror: bool,
    },
}

fn any_step() -> impl Strategy<Value = Step> {
    use ShapePreset::*;
    let vector = || prop::array::uniform3(-1.0..1.0_f32).prop_map(Vec3::from);
    let preset = prop::sample::select(vec![Curve, Road, Vase, Patch, Cube, Blobs]);
    let plain = vec![EditorCommand::Duplicate, EditorCommand::Delete, EditorCommand::Join, EditorCommand::Undo];
    prop_oneof![
        5 => (0..9_usize, 0..40_usize, 0..5_usize, any::<bool>())
            .prop_map(|(shape, first, count, adds)| Step::Select { shape, first, count, adds }),
        5 => (0..30_usize).prop_map(Step::Offered),
        1 => vector().prop_map(|by| Step::Command(EditorCommand::Move(by))),
        1 => vector().prop_map(|turn| Step::Command(EditorCommand::Rotate(Quat::from_scaled_axis(turn)))),
        1 => vector().prop_map(|factors| Step::Command(EditorCommand::Scale(factors))),
        1 => (preset, vector()).prop_map(|(preset, position)| Step::Command(EditorCommand::add(preset, position, 1.0))),
        3 => prop::sample::select(plain).prop_map(Step::Command),
        1 => (0..5_u32).prop_map(Step::Detail),
        3 => (0..40_usize, vector(), prop::bool::weighted(0.2))
            .prop_map(|(point, by, cancels)| Step::Drag { point, by: 90.0 * by.xy(), cancels }),
        2 => prop::sample::select(vec!["e0.3\n", "i0.2\n", "gx0\n", "s-1\n", "ry40\n"]).prop_map(Step::Keys),
        1 => any::<(bool, bool)>().prop_map(|(soft, mirror)| Step::Aids { soft, mirror }),
    ]
}

/// The points of whichever shape an entity has, and what it offers for a selection.
fn inspect(rig: &Rig, entity: Entity) -> (Vec<Vec3>, Vec<Operation>) {
    fn of<S: ControlPoints>(rig: &Rig, entity: Entity) -> Option<(Vec<Vec3>, Vec<Operation>)> {
        let shape = rig.app.world().get::<S>(entity)?;
        Some((shape.control_points().into_owned(), shape.operations(rig.selection().parts(entity))))
    }
    [of::<Spline>, of::<ControlMesh>, of::<PatchSurface>, of::<ImplicitSurface>]
        .iter()
        .find_map(|of| of(rig, entity))
        .unwrap()
}

fn take(rig: &mut Rig, step: Step) {
    let active = rig.selection().active().map(|entity| (entity, inspect(rig, entity)));
    match (step, active) {
        (Step::Select { shape, first, count, adds }, _) => {
            let shapes = rig.shapes();
            let Some(&entity) = shapes.get(shape % shapes.len().max(1)) else { return };
            let first = first % inspect(rig, entity).0.len().max(1);
            let selection = if adds { rig.selection().clone() } else { default() };
            rig.command(EditorCommand::Select(selection.with_points(entity, first..first + count)));
        }
        (Step::Offered(nth), Some((_, (_, offers)))) if !offers.is_empty() => {
            rig.command(EditorCommand::Perform(offers[nth % offers.len()].clone()));
        }
        (Step::Command(command), _) => rig.command(command),
        (Step::Detail(steps), Some((entity, _))) => {
            rig.command(EditorCommand::insert(entity, Tessellation::Steps(steps)))
        }
        (Step::Drag { point, by, cancels }, Some((entity, (points, _)))) if !points.is_empty() => {
            let point = rig.get::<GlobalTransform>(entity).transform_point(points[point % points.len()]);
            let Ok(from) = rig.get::<Camera>(rig.camera).world_to_viewport(rig.get(rig.camera), point) else { return };
            rig.pull(from, from + by);
            rig.act(if cancels { PointerAction::Cancel } else { PointerAction::Release(PointerButton::Primary) });
        }
        (Step::Keys(keys), _) => rig.type_text(keys),
        (Step::Aids { soft, mirror }, _) => {
            rig.settings().soft_selection = soft;
            rig.settings().mirror = mirror.then_some(Dir3::X);
        }
        _ => {}
    }
}

/// Debug prints each float so that it reads back to the same bits, and tells -0 from 0.
fn state(rig: &mut Rig) -> Vec<String> {
    let describe = |entity: Entity| {
        let entity = rig.app.world().entity(entity);
        let shape = entity.get_components::<AnyOf<(&Spline, &ControlMesh, &PatchSurface, &ImplicitSurface)>>().ok();
        format!("{} {shape:?} {:?} {:?}", entity.id(), entity.get::<Transform>(), entity.get::<Tessellation>())
    };
    let mut shapes = rig.app.world().try_query_filtered::<Entity, With<Editable>>().unwrap();
    let mut described: Vec<String> = shapes.iter(rig.app.world()).map(describe).collect();
    described.sort();
    described
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(6), failure_persistence: None, max_shrink_iters: 60, ..default() })]

    #[test]
    fn any_edits_undone_restore_the_shapes_and_redone_the_result(steps in prop::collection::vec(any_step(), 10..30)) {
        let mut rig = Rig::oblique();
        // Meshing is not what is tested here, and blobs are slow to mesh unoptimised.
        support::settings(&mut rig.app).limits.triangles = 3000;
        rig.app.add_observer(|added: On<ShapeAdded>, mut commands: Commands| {
            commands.entity(added.entity).insert(Tessellation::Steps(3));
        });
        rig.spawn((Spline::bezier_through(wave().points().to_vec()), Transform::from_xyz(0.0, 2.0, 0.0)));
        rig.command(EditorCommand::add(ShapePreset::Patch, -3.0 * Vec3::X, 2.0));
        rig.spawn_selected(ControlMesh::cube(2.0), 0..4);
        rig.command(EditorCommand::ClearHistory);

        let first = state(&mut rig);
        steps.into_iter().for_each(|step| take(&mut rig, step));
        let mut states = Vec::new();
        while rig.history().next_undo().is_some() {
            states.push(state(&mut rig));
            rig.undo();
        }
        prop_assert_eq!(state(&mut rig), first);
        for expected in states.into_iter().rev() {
            rig.redo();
            prop_assert_eq!(state(&mut rig), expected);
        }
    }
}

#[test]
fn the_history_stays_within_its_bound_and_then_despawns_what_was_deleted() {
    let mut rig = Rig::new();
    rig.settings().history_bytes = 100_000;
    let deleted = rig.spawn_selected(wave(), []);
    rig.key(KeyCode::Delete);
    let curve = rig.spawn_selected(Spline::polyline((0..1000).map(|x| Vec3::X * x as f32)), [0]);
    assert!(rig.world().get_entity(deleted).is_ok());
    for _ in 0..20 {
        rig.command(EditorCommand::Move(Vec3::Y));
        assert!(rig.history().memory_size() <= 100_000);
    }
    assert!(rig.world().get_entity(deleted).is_err());
    (0..20).for_each(|_| rig.undo());
    // Each step holds 12,000 bytes of points.
    assert!((12.0..=13.0).contains(&rig.points::<Spline>(curve)[0].y));
}

#[test]
fn the_saved_mark_follows_undo_and_redo() {
    let mut rig = Rig::new();
    rig.spawn_selected(wave(), [0]);
    rig.command(EditorCommand::Move(Vec3::Y));
    assert!(rig.history().is_modified());
    rig.world().resource_mut::<EditHistory>().mark_saved();
    rig.undo();
    assert!(rig.history().is_modified());
    rig.redo();
    assert!(!rig.history().is_modified());
    rig.undo();
    rig.command(EditorCommand::Move(Vec3::X));
    assert!(rig.history().is_modified() && rig.history().next_redo().is_none());
}

#[test]
fn a_drag_goes_on_while_the_game_moves_other_points() {
    for cancels in [false, true] {
        let mut rig = Rig::new();
        let curve = rig.spawn_selected(wave(), []);
        rig.pull(rig.at(END), rig.at(END + Vec3::Y));
        support::edit(&mut rig.app, curve, |curve: &mut Spline| curve.points_mut()[0].y = 3.0);
        rig.hover(rig.at(END + 2.0 * Vec3::Y));
        assert_near(rig.points::<Spline>(curve)[3], END + 2.0 * Vec3::Y);
        if cancels {
            rig.key(KeyCode::Escape);
        } else {
            rig.release();
            rig.undo();
        }
        assert_eq!((rig.points::<Spline>(curve)[0].y, rig.points::<Spline>(curve)[3]), (3.0, END));
    }
}

#[test]
fn a_drag_lets_go_of_a_shape_that_the_game_replaces_or_despawns() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), []);
    let short = Spline::polyline([Vec3::NEG_X, END]);
    rig.pull(rig.at(END), rig.at(END + Vec3::Y));
    rig.world().entity_mut(curve).insert(short.clone());
    rig.hover(EMPTY);
    rig.release();
    assert_eq!((rig.get::<Spline>(curve), rig.history().next_undo(), rig.selected(curve)), (&short, None, vec![]));

    rig.pull(rig.at(END), rig.at(END + Vec3::Y));
    rig.world().despawn(curve);
    rig.hover(EMPTY);
    rig.release();
    assert!(rig.selection().is_empty() && rig.history().next_undo().is_none());
    assert!(!editor_wants_pointer(rig.app.world()));
}

#[test]
fn undo_passes_over_despawned_shapes_and_redo_brings_back_the_games_change() {
    let mut rig = Rig::new();
    let kept = rig.spawn_selected(wave(), [3]);
    rig.command(EditorCommand::Move(Vec3::Y));
    let lost = rig.spawn_selected(wave(), [3]);
    rig.command(EditorCommand::Move(Vec3::Y));
    rig.world().despawn(lost);
    let newcomer = rig.spawn(wave().closed());
    let by_game = Spline::circle(1.0);
    rig.world().entity_mut(kept).insert(by_game.clone());
    (0..2).for_each(|_| rig.undo());
    assert_eq!(*rig.get::<Spline>(kept), wave());
    (0..2).for_each(|_| rig.redo());
    assert_eq!((rig.get::<Spline>(kept), rig.get::<Spline>(newcomer)), (&by_game, &wave().closed()));
}

#[test]
fn undo_leaves_one_shape_where_the_game_has_put_another_type() {
    let mut rig = Rig::new();
    let entity = rig.spawn_selected(wave(), [3]);
    rig.command(EditorCommand::Move(Vec3::Y));
    rig.world().entity_mut(entity).remove::<Spline>().insert(ControlMesh::cube(1.0));
    rig.undo();
    assert_eq!((rig.get::<Spline>(entity), rig.app.world().get::<ControlMesh>(entity)), (&wave(), None));
    rig.redo();
    assert_eq!(
        (rig.app.world().get::<Spline>(entity), rig.get::<ControlMesh>(entity)),
        (None, &ControlMesh::cube(1.0))
    );
}

#[test]
fn an_observer_may_answer_an_edit_with_another() {
    let mut rig = Rig::new();
    let curve = rig.spawn_selected(wave(), []);
    rig.app.add_observer(|edit: On<EditFinished>, mut commands: Commands| {
        if edit.name == "Move" {
            commands.queue(EditorCommand::insert(edit.entities[0], Sweep::tube(0.2)));
        }
    });
    rig.drag_at(END, END + Vec3::Y);
    assert_eq!(*rig.get::<Sweep>(curve), Sweep::tube(0.2));
    (0..2).for_each(|_| rig.undo());
    assert_eq!((rig.app.world().get::<Sweep>(curve), rig.get::<Spline>(curve)), (None, &wave()));
}
