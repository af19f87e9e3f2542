use bevy::prelude::*;

use super::{EditorSystems, SelectionChanged, is_editing, shape};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<EditorSelection>()
        .add_systems(PostUpdate, (tidy, announce).chain().before(EditorSystems::Draw).run_if(is_editing));
}

/// The selected shapes, and the selected control points of each.
///
/// An edge or face is selected when all its points are. While no point is selected, moving,
/// duplicating and deleting act on the whole shapes. Shapes and points that no longer exist are
/// dropped from it.
#[derive(Resource, Clone, Debug, Default, PartialEq, Eq)]
pub struct EditorSelection {
    /// In the order of selection. Each list is sorted and without repeats.
    shapes: Vec<(Entity, Vec<usize>)>,
}

impl EditorSelection {
    /// One shape, and none of its points.
    pub fn shape(entity: Entity) -> Self {
        Self::default().with_points(entity, [])
    }

    /// Makes this the active shape, with just these of its points selected.
    #[must_use]
    pub fn with_points(mut self, entity: Entity, points: impl IntoIterator<Item = usize>) -> Self {
        self.remove(entity);
        self.set_points(entity, points);
        self
    }

    /// The selected shapes, the active one last.
    pub fn shapes(&self) -> impl DoubleEndedIterator<Item = Entity> + ExactSizeIterator + '_ {
        self.shapes.iter().map(|(entity, _)| *entity)
    }

    /// The shape that was selected last, which the inspector shows.
    pub fn active(&self) -> Option<Entity> {
        self.shapes().next_back()
    }

    /// Whether this shape is selected.
    pub fn contains(&self, entity: Entity) -> bool {
        self.shapes().any(|selected| selected == entity)
    }

    /// The selected points of a shape, in order, as indices into its
    /// [`control_points`](crate::ControlPoints::control_points).
    pub fn points(&self, entity: Entity) -> &[usize] {
        self.iter().find(|(selected, _)| *selected == entity).map_or(&[], |(_, points)| points)
    }

    /// Whether no shape is selected.
    pub fn is_empty(&self) -> bool {
        self.shapes.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Entity, &[usize])> {
        self.shapes.iter().map(|(entity, points)| (*entity, points.as_slice()))
    }

    pub(crate) fn has_points(&self) -> bool {
        self.iter().any(|(_, points)| !points.is_empty())
    }

    /// The shapes that an edit acts on: those with selected points, or else all the selected ones.
    pub(crate) fn targets(&self) -> impl Iterator<Item = (Entity, &[usize])> {
        let has_points = self.has_points();
        self.iter().filter(move |(_, points)| !has_points || !points.is_empty())
    }

    pub(super) fn contains_points(&self, entity: Entity, points: &[usize]) -> bool {
        let selected = self.points(entity);
        points.iter().all(|point| selected.binary_search(point).is_ok())
    }

    /// Selects just these points of a shape, which keeps its place in the order.
    pub(super) fn set_points(&mut self, entity: Entity, points: impl IntoIterator<Item = usize>) {
        let mut points: Vec<usize> = points.into_iter().collect();
        points.sort_unstable();
        points.dedup();
        match self.shapes.iter_mut().find(|(selected, _)| *selected == entity) {
            Some((_, old)) => *old = points,
            None => self.shapes.push((entity, points)),
        }
    }

    /// Adds points, and makes their shape the active one.
    pub(super) fn add_points(&mut self, entity: Entity, points: &[usize]) {
        let all = [self.points(entity), points].concat();
        self.remove(entity);
        self.set_points(entity, all);
    }

    pub(super) fn remove_points(&mut self, entity: Entity, points: &[usize]) {
        let mut removed = points.to_vec();
        removed.sort_unstable();
        if let Some((_, selected)) = self.shapes.iter_mut().find(|(selected, _)| *selected == entity) {
            selected.retain(|point| removed.binary_search(point).is_err());
        }
    }

    pub(super) fn clear_points(&mut self) {
        self.shapes.iter_mut().for_each(|(_, points)| points.clear());
    }

    /// Selects a shape if it is not selected, and deselects it if it is.
    pub(crate) fn toggle(&mut self, entity: Entity) {
        if self.contains(entity) {
            self.remove(entity);
        } else {
            self.set_points(entity, []);
        }
    }

    fn remove(&mut self, entity: Entity) {
        self.shapes.retain(|(selected, _)| *selected != entity);
    }
}

/// Drops whatever no longer exists from the selection.
pub(crate) fn tidy(world: &mut World) {
    let mut shapes = std::mem::take(&mut world.resource_mut::<EditorSelection>().bypass_change_detection().shapes);
    let mut changed = false;
    shapes.retain_mut(|(entity, points)| {
        let Some(shape) = shape::get(world, *entity) else {
            changed = true;
            return false;
        };
        if !points.is_empty() {
            let count = shape.positions().len();
            let kept = points.partition_point(|&point| point < count);
            changed |= kept < points.len();
            points.truncate(kept);
        }
        true
    });
    let mut selection = world.resource_mut::<EditorSelection>();
    selection.bypass_change_detection().shapes = shapes;
    if changed {
        selection.set_changed();
    }
}

fn announce(selection: Res<EditorSelection>, mut announced: Local<EditorSelection>, mut commands: Commands) {
    if selection.is_changed() && *selection != *announced {
        announced.clone_from(&selection);
        commands.trigger(SelectionChanged);
    }
}
