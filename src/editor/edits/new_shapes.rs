//! What every shape that the editor adds is given: a free name, a material and a place in the history.

use bevy::{camera::visibility::RenderLayers, prelude::*};

use super::material::give_plain_material;
use crate::editor::{Editable, EditorSelection, ShapeAdded, events, history, shape, view::Views};

/// Makes a new shape editable, visible and selected, and tells the game.
pub(crate) fn welcome(world: &mut World, entity: Entity, is_2d: bool) {
    number_name(world, entity);
    make_editable(world, entity, is_2d);
    adopt(world, entity);
}

/// The part of [`welcome`] that leaves the name, the history and the selection alone.
pub(in crate::editor) fn make_editable(world: &mut World, entity: Entity, is_2d: bool) {
    let views = &world.resource::<Views>().0;
    let is_seen = views.iter().any(|view| view.layers.intersects(&RenderLayers::default()));
    if let Some(layers) = views.first().filter(|_| !is_seen).map(|view| view.layers.clone()) {
        world.entity_mut(entity).insert(layers);
    }
    world.entity_mut(entity).insert(Editable);
    give_plain_material(world, entity, is_2d);
    events::defer(world, ShapeAdded { entity });
}

/// Makes "Road" into "Road 2" if another shape has that name.
pub(super) fn number_name(world: &mut World, entity: Entity) {
    let Some(name) = world.get::<Name>(entity) else { return };
    let others = shape::all(world).into_iter().filter(|&other| other != entity);
    let taken: Vec<&str> = others.filter_map(|other| world.get::<Name>(other)).map(Name::as_str).collect();
    let stem = name
        .rsplit_once(' ')
        .filter(|(_, number)| number.parse::<u32>().is_ok())
        .map_or(name.as_str(), |(stem, _)| stem);
    let mut names = std::iter::once(name.to_string()).chain((2..).map(|number| format!("{stem} {number}")));
    if let Some(free) = names.find(|name| !taken.contains(&name.as_str())) {
        world.entity_mut(entity).insert(Name::new(free));
    }
}

/// Records a newly spawned shape, and selects it.
pub(in crate::editor) fn adopt(world: &mut World, entity: Entity) {
    history::added(world, entity);
    *world.resource_mut::<EditorSelection>() = EditorSelection::shape(entity);
}
