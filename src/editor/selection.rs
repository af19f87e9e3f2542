use bevy::prelude::*;

use super::{EditorSystems, SelectionChanged, is_editing, shape};
use crate::shapes::ShapeSelection;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<EditorSelection>()
        .add_systems(PostUpdate, (tidy, announce).chain().before(EditorSystems::Draw).run_if(is_editing));
}

/// The selected shapes, and the selected points, edges and faces of each.
///
/// While no point is selected, moving, duplicating and deleting act on the whole shapes. Shapes and
/// points that no longer exist are dropped from it. [`EditorCommand::Select`](crate::EditorCommand::Select)
/// changes it.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn report(_: On<SelectionChanged>, selection: Res<EditorSelection>) {
///     if let Some(shape) = selection.active() {
///         info!("{shape} has {} selected points", selection.points(shape).len());
///     }
/// }
/// ```
#[derive(Resource, Clone, Debug, Default, PartialEq, Eq)]
pub struct EditorSelection {
    /// In the order of selection.
    shapes: Vec<(Entity, ShapeSelection)>,
}

impl EditorSelection {
    /// One shape, and none of its points.
    pub fn shape(entity: Entity) -> Self {
        Self::default().with_points(entity, [])
    }

    /// Makes this the active shape, with just these of its points selected.
    #[must_use]
    pub fn with_points(self, entity: Entity, points: impl IntoIterator<Item = usize>) -> Self {
        self.with_parts(entity, ShapeSelection::from_points(points))
    }

    /// Makes this the active shape, with just these of its points, edges or faces selected.
    #[must_use]
    pub fn with_parts(mut self, entity: Entity, parts: ShapeSelection) -> Self {
        self.remove(entity);
        self.set_parts(entity, parts);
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
        self.parts(entity).points()
    }

    /// The selected points, edges and faces of a shape.
    pub fn parts(&self, entity: Entity) -> &ShapeSelection {
        self.iter().find(|(selected, _)| *selected == entity).map_or(ShapeSelection::EMPTY, |(_, parts)| parts)
    }

    /// Whether no shape is selected.
    pub fn is_empty(&self) -> bool {
        self.shapes.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Entity, &ShapeSelection)> {
        self.shapes.iter().map(|(entity, parts)| (*entity, parts))
    }

    pub(crate) fn has_points(&self) -> bool {
        self.iter().any(|(_, parts)| !parts.is_empty())
    }

    /// The shapes that an edit acts on: those with selected points, or else all the selected ones.
    pub(crate) fn targets(&self) -> impl Iterator<Item = (Entity, &ShapeSelection)> {
        let has_points = self.has_points();
        self.iter().filter(move |(_, parts)| !has_points || !parts.is_empty())
    }

    /// Selects just these parts of a shape, which keeps its place in the order.
    pub(super) fn set_parts(&mut self, entity: Entity, parts: ShapeSelection) {
        match self.shapes.iter_mut().find(|(selected, _)| *selected == entity) {
            Some((_, old)) => *old = parts,
            None => self.shapes.push((entity, parts)),
        }
    }

    /// Adds parts, and makes their shape the active one.
    pub(super) fn add_parts(&mut self, entity: Entity, parts: ShapeSelection) {
        let all = ShapeSelection::union([self.parts(entity).clone(), parts]);
        self.remove(entity);
        self.set_parts(entity, all);
    }

    pub(super) fn clear_points(&mut self) {
        self.shapes.iter_mut().for_each(|(_, parts)| *parts = default());
    }

    /// Selects a shape if it is not selected, and deselects it if it is.
    pub(crate) fn toggle(&mut self, entity: Entity) {
        if self.contains(entity) {
            self.remove(entity);
        } else {
            self.set_parts(entity, default());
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
    shapes.retain_mut(|(entity, parts)| {
        let Some(shape) = shape::get(world, *entity) else {
            changed = true;
            return false;
        };
        if let Some(&last) = parts.points().last() {
            let count = shape.positions().len();
            if last >= count {
                *parts = ShapeSelection::from_points(parts.points().iter().copied().filter(|&point| point < count));
                changed = true;
            }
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
