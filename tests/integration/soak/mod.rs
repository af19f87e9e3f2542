//! Random operations over all shapes. `FREEFORM_SOAK` sets how many, and `FREEFORM_SOAK_SEED` which.

mod corruption;

use bevy::{input::InputPlugin, prelude::*};
use bevy_freeform::*;
use proptest::{
    prelude::RngExt,
    test_runner::{RngAlgorithm, TestRng},
};

use crate::{catalogue::*, support::*};

const MOST_SHAPES: usize = 12;
/// Every round ends with a comparison against fresh builds, and with all shapes gone.
const ROUND: u64 = 250;

struct Soak {
    app: App,
    /// For fresh builds.
    reference: App,
    catalogue: Vec<NamedShape>,
    random: TestRng,
    /// How many meshes were compared bit for bit, and how many by distance.
    compared: [usize; 2],
}

fn soak_app() -> App {
    let mut app = single_threaded_app(|app| {
        app.add_plugins((InputPlugin, FreeformEditorPlugin));
    });
    // Corrupted settings may ask for any amount of work that is within the limit.
    settings(&mut app).limits.triangles = 20_000;
    app
}

#[test]
fn random_operations_leave_right_meshes_and_no_garbage() {
    let variable = |name, default| std::env::var(name).map_or(default, |value| value.parse::<u64>().unwrap());
    let seed = variable("FREEFORM_SOAK_SEED", 1).to_le_bytes().repeat(4);
    let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
    let mut soak = Soak { app: soak_app(), reference: soak_app(), catalogue: catalogue(), random, compared: [0; 2] };

    let rounds = variable("FREEFORM_SOAK", 2000).div_ceil(ROUND).max(2);
    let mut run_half = || allocation_counter::measure(|| (0..rounds / 2).for_each(|_| soak.round())).bytes_current;
    let (first_half, second_half) = (run_half(), run_half());
    println!(
        "Memory grew by {first_half} bytes, then {second_half}. Meshes equal, and within tolerance: {:?}.",
        soak.compared
    );
    // The ECS keeps a table for each set of components that it has ever seen, which takes a while to level off.
    assert!(second_half < first_half / 2, "memory grew by {first_half} bytes and then by {second_half}");
    assert!(soak.compared[0] > 0);
}

impl Soak {
    fn round(&mut self) {
        for _ in 0..ROUND {
            self.operate();
            self.app.update();
        }
        for entity in self.shapes() {
            self.compare_with_fresh_build(entity);
        }
        self.command(EditorCommand::ClearHistory);
        for entity in self.shapes() {
            self.app.world_mut().despawn(entity);
        }
        for app in [&mut self.app, &mut self.reference] {
            (0..3).for_each(|_| app.update());
            assert_eq!(mesh_count(app), 0);
        }
    }

    fn shapes(&mut self) -> Vec<Entity> {
        let world = self.app.world_mut();
        let mut shapes: Vec<Entity> = world.query_filtered::<Entity, With<Editable>>().iter(world).collect();
        shapes.sort();
        shapes
    }

    fn command(&mut self, command: EditorCommand) {
        command.apply(self.app.world_mut());
    }

    fn operate(&mut self) {
        let shapes = self.shapes();
        let template = self.catalogue[self.random.random_range(..self.catalogue.len())].clone();
        let has_room = shapes.len() < MOST_SHAPES;
        if shapes.is_empty() || (has_room && self.random.random_ratio(1, 8)) {
            return template.apply(self.app.world_mut().spawn(Editable));
        }
        let entity = shapes[self.random.random_range(..shapes.len())];
        let point = self.random.random_range(..8_usize);
        let offset = Vec3::from_array(self.random.random()) - 0.5;
        let world = self.app.world_mut();
        match self.random.random_range(0..20) {
            0..4 => nudge(world, entity, point, offset * 0.3),
            4..7 => corruption::corrupt_entity(world, entity, &mut self.random),
            7..10 => template.apply(world.entity_mut(entity)),
            10 if has_room => drop(world.entity_mut(entity).clone_and_spawn()),
            10 | 11 => drop(world.despawn(entity)),
            12 | 13 => self.command(EditorCommand::Undo),
            14 => self.command(EditorCommand::Redo),
            15 => self.save_and_load(entity),
            _ => {
                let selected = point..point + self.random.random_range(1..5_usize);
                self.command(EditorCommand::Select(EditorSelection::default().with_points(entity, selected)));
                let edit = self.editor_command(offset);
                self.command(edit);
            }
        }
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
            SetHandleMode(HandleMode::Mirrored),
            EnforceContinuity(Continuity::C1),
        ];
        let others = [EditorCommand::Move(offset), EditorCommand::Duplicate, EditorCommand::Delete];
        let choice = self.random.random_range(..operations.len() + 2 * others.len());
        operations.get(choice).cloned().map_or_else(|| others[choice % others.len()].clone(), EditorCommand::Perform)
    }

    fn save_and_load(&mut self, entity: Entity) {
        let saved = NamedShape::from_entity(self.app.world().entity(entity)).unwrap();
        let bytes = ShapeDocument::new([saved.clone()]).to_bytes("soak.freeform.ron").unwrap();
        let loaded = ShapeDocument::from_bytes("soak.freeform.ron", &bytes, &default()).unwrap().shapes.remove(0);
        // A file lists a cage's faces one by one, so it cannot hold face boundaries that were spoilt.
        if error(&self.app, entity).is_none() || !matches!(saved.shape, Shape::ControlMesh(_)) {
            // As text, since NaN differs from itself.
            assert_eq!(format!("{loaded:?}"), format!("{saved:?}"));
        }
        loaded.apply(self.app.world_mut().entity_mut(entity));
    }

    fn compare_with_fresh_build(&mut self, entity: Entity) {
        let shape = NamedShape::from_entity(self.app.world().entity(entity)).unwrap();
        let fresh = spawn_named(&mut self.reference, &shape);
        let (app, reference) = (&self.app, &self.reference);
        assert_eq!(error(app, entity), error(reference, fresh), "{shape:?}");
        if error(app, entity).is_none() && stats(app, entity).vertices + stats(reference, fresh).vertices > 0 {
            let (kept, built) = (mesh(app, entity), mesh(reference, fresh));
            assert_well_formed(kept);
            self.compared[usize::from(kept != built)] += 1;
            if kept != built {
                // Only these keep a plan for as long as it meets its tolerance.
                let adapts = shape.settings.tessellation.is_some() && shape.settings.subdivision.is_some();
                assert!(adapts || matches!(shape.shape, Shape::Spline(_) | Shape::PatchSurface(_)), "{shape:?}");
                let size = positions(built).into_iter().map(Vec3::length).fold(0.0, f32::max);
                let tolerance = match shape.settings.tessellation {
                    Some(Tessellation::Tolerance(tolerance)) => tolerance.max(1e-5 * size),
                    Some(Tessellation::Steps(_)) => 1e-5 * size,
                    // An automatic tolerance is about a thousandth of this, and may lag by a factor of two.
                    _ => 3e-3 * size,
                };
                let distance = farthest_vertex(kept, built).max(farthest_vertex(built, kept));
                assert!(distance <= 1.05 * tolerance, "{distance} apart: {shape:?}");
            }
        }
        self.reference.world_mut().despawn(fresh);
    }
}

/// How far some hundred vertices of one mesh lie from the other, at most.
fn farthest_vertex(of: &Mesh, from: &Mesh) -> f32 {
    let vertices = positions(from);
    let corners: Vec<Vec3> = from.indices().unwrap().iter().map(|index| vertices[index]).collect();
    let elements = corners.chunks(if from.triangles().is_ok() { 3 } else { 2 });
    let distance =
        |point: &Vec3| elements.clone().map(|element| distance_to(element, *point)).fold(f32::INFINITY, f32::min);
    positions(of).iter().step_by(1 + of.count_vertices() / 100).map(distance).fold(0.0, f32::max)
}

/// To a line segment or a triangle.
fn distance_to(corners: &[Vec3], point: Vec3) -> f32 {
    let edges = || (0..corners.len()).map(|corner| (corners[corner], corners[(corner + 1) % corners.len()]));
    let normal = (corners[1] - corners[0]).cross(corners[corners.len() - 1] - corners[0]).try_normalize();
    match normal.filter(|&normal| edges().all(|(from, to)| (to - from).cross(point - from).dot(normal) >= 0.0)) {
        Some(normal) => (point - corners[0]).dot(normal).abs(),
        None => edges()
            .map(|(from, to)| Segment3d::new(from, to).closest_point(point).distance(point))
            .fold(f32::INFINITY, f32::min),
    }
}
