//! The random operations, and a count of those that had an effect.

use std::fmt;

use bevy::prelude::*;
use bevy_freeform::*;
use proptest::{
    prelude::RngExt,
    test_runner::{RngAlgorithm, TestRng},
};

use super::corruption::corrupt_entity;
use crate::{catalogue::nudge, support::error};

const MOST_SHAPES: usize = 12;
const KINDS: [&str; 5] = ["Spline", "PatchSurface", "ControlMesh", "ImplicitSurface", "PointCloud"];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Action {
    Spawn,
    MovePoint,
    Edit,
    Corrupt,
    Mend,
    Replace,
    Clone,
    Undo,
    Redo,
    SaveAndLoad,
    Despawn,
}

/// Each with how often it is chosen.
const ACTIONS: [(Action, u32); 11] = [
    (Action::Spawn, 3),
    (Action::MovePoint, 7),
    (Action::Edit, 7),
    (Action::Corrupt, 4),
    (Action::Mend, 2),
    (Action::Replace, 1),
    (Action::Clone, 2),
    (Action::Undo, 2),
    (Action::Redo, 1),
    (Action::SaveAndLoad, 2),
    (Action::Despawn, 2),
];

/// How often each action had an effect on each kind of shape.
#[derive(Clone, Default)]
pub struct Tally {
    effects: [[u32; KINDS.len()]; ACTIONS.len()],
    refused_saves: u32,
}

impl Tally {
    fn count(&mut self, action: Action, shape: &NamedShape) {
        let kind = match shape.shape {
            Shape::Spline(_) => 0,
            Shape::PatchSurface(_) => 1,
            Shape::ControlMesh(_) => 2,
            Shape::ImplicitSurface(_) => 3,
            Shape::PointCloud(_) => 4,
            _ => panic!("the soak does not know {shape:?}"),
        };
        self.effects[action as usize][kind] += 1;
    }

    pub fn assert_complete(&self) {
        for (action, _) in ACTIONS {
            for (kind, count) in KINDS.iter().zip(self.effects[action as usize]) {
                assert!(count > 0, "{action:?} had no effect on any {kind}: the run is too short for its seed");
            }
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        writeln!(formatter, "Effects on {KINDS:?}:")?;
        for (action, _) in ACTIONS {
            writeln!(formatter, "{:6?} {action:?}", self.effects[action as usize])?;
        }
        write!(formatter, "Saves refused for spoilt face boundaries: {}.", self.refused_saves)
    }
}

/// A run of operations that starts with no shapes.
pub struct Round<'a> {
    templates: &'a [NamedShape],
    random: TestRng,
    /// As the last operation left them, oldest first: entity ids differ in a replay.
    shapes: Vec<(Entity, NamedShape)>,
    last_action: Action,
    editable: QueryState<Entity, With<Editable>>,
}

impl<'a> Round<'a> {
    pub fn new(world: &mut World, seed: [u64; 2], templates: &'a [NamedShape]) -> Self {
        let seed = seed.map(u64::to_le_bytes).as_flattened().repeat(2);
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
        Self { templates, random, shapes: Vec::new(), last_action: Action::Spawn, editable: world.query_filtered() }
    }

    pub fn entities(&self) -> impl Iterator<Item = Entity> {
        self.shapes.iter().map(|&(entity, _)| entity)
    }

    /// Carries out this many operations, some of them in one frame, and ends with a frame.
    pub fn operate(&mut self, app: &mut App, count: u64, tally: &mut Tally) {
        for left in (0..count).rev() {
            let action = self.choose_action();
            self.carry_out(action, app, tally);
            self.last_action = action;
            for changed in self.follow_changes(app.world()) {
                if !matches!(action, Action::Mend | Action::SaveAndLoad) {
                    tally.count(action, &changed);
                }
            }
            if left == 0 || self.random.random_ratio(2, 3) {
                app.update();
            }
        }
    }

    fn choose_action(&mut self) -> Action {
        let choices = || ACTIONS.into_iter().flat_map(|(action, weight)| (0..weight).map(move |_| action));
        match choices().nth(self.random.random_range(..choices().count())).unwrap() {
            _ if self.shapes.is_empty() => Action::Spawn,
            // Left to chance, these would seldom find a step whose entity is still there.
            _ if self.last_action == Action::Edit && self.random.random_ratio(1, 4) => Action::Undo,
            _ if self.last_action == Action::Undo && self.random.random_ratio(1, 3) => Action::Redo,
            Action::Spawn | Action::Clone if self.shapes.len() >= MOST_SHAPES => Action::Despawn,
            action => action,
        }
    }

    fn carry_out(&mut self, action: Action, app: &mut App, tally: &mut Tally) {
        let template = self.templates[self.random.random_range(..self.templates.len())].clone();
        if action == Action::Spawn {
            return template.apply(app.world_mut().spawn(Editable));
        }
        let first = self.random.random_range(..self.shapes.len());
        let in_turn = || self.shapes.iter().cycle().skip(first).take(self.shapes.len());
        let broken = in_turn().find(|(entity, _)| action == Action::Mend && error(app, *entity).is_some());
        let (entity, shape) = broken.unwrap_or(&self.shapes[first]).clone();
        let is_broken = broken.is_some();
        let point = self.random.random_range(..24_usize);
        let offset = Vec3::from_array(self.random.random()) - 0.5;
        let world = app.world_mut();
        match action {
            Action::Spawn => unreachable!(),
            Action::MovePoint => nudge(world, entity, point, offset * 0.5),
            Action::Edit => {
                let first = point % self.random.random_range(1..12_usize);
                let selected = first..first + self.random.random_range(0..5_usize);
                EditorCommand::Select(EditorSelection::default().with_points(entity, selected)).apply(world);
                self.editor_command(offset).apply(world);
            }
            Action::Corrupt => {
                corrupt_entity(world, entity, &mut self.random);
                save_and_load(app, entity, tally);
            }
            Action::Mend => {
                // A copy's name has a number after that of its template.
                let namesakes: Vec<_> =
                    self.templates.iter().filter(|sound| shape.name.starts_with(&sound.name)).collect();
                put(world, entity, namesakes[point % namesakes.len()]);
                app.update();
                assert_eq!(error(app, entity), None, "{shape:?}");
                if is_broken {
                    tally.count(action, &shape);
                }
            }
            Action::Replace => put(world, entity, &template),
            Action::Clone => drop(world.entity_mut(entity).clone_and_spawn()),
            Action::Undo => EditorCommand::Undo.apply(world),
            Action::Redo => EditorCommand::Redo.apply(world),
            Action::SaveAndLoad => {
                if let Some(loaded) = save_and_load(app, entity, tally) {
                    put(app.world_mut(), entity, &loaded);
                    tally.count(action, &shape);
                }
            }
            Action::Despawn => assert!(world.despawn(entity)),
        }
    }

    /// Brings `shapes` up to date, and returns those that have gone, come or changed.
    fn follow_changes(&mut self, world: &World) -> Vec<NamedShape> {
        let mut new: Vec<Entity> = self.editable.iter(world).collect();
        let read = |entity| NamedShape::from_entity(world.entity(entity)).unwrap();
        let mut changed = Vec::new();
        self.shapes.retain_mut(|(entity, shape)| {
            let Some(place) = new.iter().position(|found| found == entity) else {
                changed.push(shape.clone());
                return false;
            };
            let before = std::mem::replace(shape, read(new.swap_remove(place)));
            if !is_same(&before, shape) {
                changed.push(before);
            }
            true
        });
        changed.extend(new.iter().copied().map(read));
        self.shapes.extend(new.into_iter().map(|entity| (entity, read(entity))));
        changed
    }

    fn editor_command(&mut self, offset: Vec3) -> EditorCommand {
        use Operation::*;
        let operations = [
            Insert(offset),
            Extend(offset * 4.0),
            Delete,
            ToggleClosed,
            Split,
            Flip,
            AddMirrorImage(Dir3::X),
            RaiseDegree,
            InsertRow,
            InsertColumn,
            Extrude(offset.x),
            Inset(0.3),
            LoopCut,
            Merge,
            FillHoles,
            Set(Property::Weight, 2.0),
            Set(Property::Crease, 2.0),
            Set(Property::Roll, offset.y),
            Set(Property::Scale, 1.0 + offset.y),
            Set(Property::Radius, 1.0 + offset.y),
            SetHandleMode(HandleMode::Mirrored),
            EnforceContinuity(Continuity::C1),
        ];
        let others = [
            EditorCommand::Move(offset),
            EditorCommand::Rotate(Quat::from_scaled_axis(offset)),
            EditorCommand::Scale(offset + 1.0),
            EditorCommand::Duplicate,
            EditorCommand::Delete,
        ];
        let choice = self.random.random_range(..operations.len() + 2 * others.len());
        operations.get(choice).cloned().map_or_else(|| others[choice % others.len()].clone(), EditorCommand::Perform)
    }
}

/// As text if need be, since NaN differs from itself.
fn is_same(a: &NamedShape, b: &NamedShape) -> bool {
    a == b || format!("{a:?}") == format!("{b:?}")
}

fn put(world: &mut World, entity: Entity, shape: &NamedShape) {
    shape.clone().apply(world.entity_mut(entity));
    let found = NamedShape::from_entity(world.entity(entity)).unwrap();
    assert!(is_same(&found, shape), "{found:?} should be {shape:?}");
}

/// The very same shape, or `None` for the one kind of damage that a file cannot hold.
fn save_and_load(app: &mut App, entity: Entity, tally: &mut Tally) -> Option<NamedShape> {
    const FILE: &str = "soak.freeform.ron";
    let shape = NamedShape::from_entity(app.world().entity(entity)).unwrap();
    match ShapeDocument::new([shape.clone()]).to_bytes(FILE) {
        Ok(bytes) => {
            let loaded = ShapeDocument::from_bytes(FILE, &bytes, &default()).unwrap().shapes.remove(0);
            assert_eq!(format!("{loaded:?}"), format!("{shape:?}"));
            Some(loaded)
        }
        Err(refusal) => {
            let cause = format!("the shape {:?} has spoilt face boundaries", shape.name);
            assert!(refusal.message.starts_with(&cause), "{refusal}: {shape:?}");
            app.update();
            assert!(error(app, entity).is_some(), "a sound shape was not saved: {shape:?}");
            tally.refused_saves += 1;
            None
        }
    }
}
