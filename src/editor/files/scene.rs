//! Between the editable entities and a file's shapes.

use std::{collections::VecDeque, path::Path};

use bevy::{math::Affine3A, platform::collections::HashMap, prelude::*};

use super::EditorFile;
use crate::{
    editor::{EditorSelection, command, edits::new_shapes, history, shape},
    formats::{FileError, FilePart, FileWarning, MeshExport, NamedShape, Shape, ShapeDocument, ShapeFile, Warnings},
    geometry::ShapeError,
    meshing::MeshPending,
};

/// Makes these the only editable shapes, apart from those of a game's own types.
pub(super) fn replace(world: &mut World, shapes: Vec<NamedShape>) -> Vec<Entity> {
    let mut namesakes: HashMap<String, VecDeque<Entity>> = HashMap::default();
    for entity in storable(world) {
        namesakes.entry(name_of(world, entity)).or_default().push_back(entity);
    }
    let kept: Vec<Option<Entity>> = shapes.iter().map(|shape| namesakes.get_mut(&shape.name)?.pop_front()).collect();
    detach_from_assets(world);
    let mut left_over: Vec<Entity> = namesakes.into_values().flatten().collect();
    left_over.sort_unstable();
    for entity in left_over {
        world.try_despawn(entity).ok();
    }

    let mut placed: Vec<(Entity, NamedShape)> = Vec::new();
    for (shape, kept) in shapes.into_iter().zip(kept) {
        let kept = kept.filter(|&entity| world.get_entity(entity).is_ok());
        placed.push((kept.unwrap_or_else(|| spawn(world, &shape)), shape));
    }
    let entities = placed.iter().map(|&(entity, _)| entity).collect();
    // Parents first, since their children are placed relative to them.
    placed.sort_by_cached_key(|&(entity, _)| shape::lineage(world, entity).count());
    for (entity, shape) in placed {
        put(world, entity, shape);
    }
    world.resource_mut::<EditorSelection>().set_if_neq(default());
    entities
}

/// The shapes are the current file's from now on, so no asset may put others in their place.
pub(super) fn detach_from_assets(world: &mut World) {
    for entity in storable(world) {
        let Some(root) = FilePart::root(world, entity) else { continue };
        let file = world.entity_mut(root).take::<ShapeFile>();
        let path = file.and_then(|file| Some(file.0.path()?.path().to_owned()));
        world.resource_mut::<EditorFile>().imported.extend(path);
    }
}

/// The editable shapes that a file can hold.
fn storable(world: &World) -> Vec<Entity> {
    shape::all(world).into_iter().filter(|&entity| Shape::is_on(world.entity(entity))).collect()
}

pub(super) fn add(world: &mut World, shapes: Vec<NamedShape>) -> Vec<Entity> {
    let mut entities = Vec::new();
    command::edit(world, "Import", |world| {
        let mut selection = EditorSelection::default();
        for shape in shapes {
            let entity = spawn(world, &shape);
            put(world, entity, shape);
            history::added(world, entity);
            selection.toggle(entity);
            entities.push(entity);
        }
        *world.resource_mut() = selection;
        Ok(())
    });
    entities
}

fn spawn(world: &mut World, shape: &NamedShape) -> Entity {
    let entity = world.spawn((Transform::IDENTITY, Visibility::Inherited)).id();
    new_shapes::make_editable(world, entity, shape.settings.fill_2d.is_some() || shape.settings.stroke_2d.is_some());
    entity
}

fn put(world: &mut World, entity: Entity, mut shape: NamedShape) {
    if let Some(origin) = origin(world).filter(|&origin| shape::lineage(world, origin).all(|above| above != entity))
        && let Ok(mut entity) = world.get_entity_mut(entity)
    {
        entity.insert_if_new(ChildOf(origin));
    }
    if let Some(file_from_parent) = file_from_parent(world, entity) {
        shape.transform = transformed(file_from_parent.inverse(), shape.transform);
    }
    if let Ok(entity) = world.get_entity_mut(entity) {
        shape.apply(entity);
    }
}

pub(super) fn save_shapes(world: &World, path: &Path, is_export: bool) -> Result<Vec<FileWarning>, FileError> {
    let mut warnings = Warnings::default();
    let mut document = ShapeDocument::default();
    for entity in shape::all(world) {
        match NamedShape::from_entity(world.entity(entity)) {
            Some(named) if !(is_export && matches!(named.shape, Shape::ImplicitSurface(_))) => {
                document.shapes.push(NamedShape { transform: transform_in_file(world, entity), ..named });
            }
            _ => warnings
                .add(None, format_args!("{:?} is left out: the format has no such shape", name_of(world, entity))),
        }
    }
    Ok([warnings.in_file(&path.to_string_lossy()), document.save(path)?].concat())
}

pub(super) fn save_meshes(world: &World, path: &Path) -> Result<Vec<FileWarning>, FileError> {
    let mut warnings = Warnings::default();
    let mut export = MeshExport::default();
    for entity in shape::all(world) {
        let (name, found) = (name_of(world, entity), world.entity(entity));
        if found.contains::<MeshPending>() {
            return Err(FileError::new(format_args!("{name:?} is still being meshed: try again shortly"))
                .in_file(path.display()));
        }
        if let Some(error) = found.get::<ShapeError>() {
            warnings.add(None, format_args!("the mesh of {name:?} is out of date: {error}"));
        }
        match shape::mesh(world, entity) {
            Some(mesh) => export.add(name, transform_in_file(world, entity), mesh),
            None => warnings.add(None, format_args!("{name:?} is left out: it has no mesh")),
        }
    }
    Ok([warnings.in_file(&path.to_string_lossy()), export.save(path)?].concat())
}

fn name_of(world: &World, entity: Entity) -> String {
    world.get::<Name>(entity).map(|name| name.as_str().to_owned()).unwrap_or_default()
}

fn origin(world: &World) -> Option<Entity> {
    world.resource::<EditorFile>().origin.filter(|&origin| world.get_entity(origin).is_ok())
}

fn transform_in_file(world: &World, entity: Entity) -> Transform {
    let own = world.get::<Transform>(entity).copied().unwrap_or_default();
    file_from_parent(world, entity).map_or(own, |file_from_parent| transformed(file_from_parent, own))
}

/// `None` if the entity's own transform is in the file's space, and so can be kept to the bit.
fn file_from_parent(world: &World, entity: Entity) -> Option<Affine3A> {
    let world_from_file = origin(world).map_or(Affine3A::IDENTITY, |origin| shape::world_from_local(world, origin));
    let world_from_parent = shape::world_from_parent(world, entity);
    (world_from_parent != world_from_file).then(|| world_from_file.inverse() * world_from_parent)
}

fn transformed(by: Affine3A, transform: Transform) -> Transform {
    GlobalTransform::from(by * transform.compute_affine()).compute_transform()
}
