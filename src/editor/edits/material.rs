//! A plain material for new shapes. It is made by reflection, as this crate needs no renderer.

use bevy::{
    asset::{ReflectAsset, ReflectHandle},
    platform::collections::HashMap,
    prelude::*,
    reflect::{GetPath, TypeRegistry, tuple_struct::DynamicTupleStruct},
};

/// One material of each type is shared by all new shapes.
#[derive(Resource, Default)]
struct PlainMaterials(HashMap<&'static str, UntypedHandle>);

/// Does nothing in an app that lacks Bevy's standard materials.
pub(super) fn give_plain_material(world: &mut World, entity: Entity, is_2d: bool) -> Option<()> {
    let (holder, material) =
        if is_2d { ("MeshMaterial2d", "ColorMaterial") } else { ("MeshMaterial3d", "StandardMaterial") };
    let registry = world.get_resource::<AppTypeRegistry>()?.clone();
    let registry = registry.read();
    let component = registry.get_with_short_type_path(&format!("{holder}<{material}>"))?.data::<ReflectComponent>()?;
    let handle_type = registry.get_with_short_type_path(&format!("Handle<{material}>"))?.data::<ReflectHandle>()?;

    let known = world.get_resource_or_init::<PlainMaterials>().0.get(material).cloned();
    let handle = known.or_else(|| add_material(world, &registry, material))?;
    world.resource_mut::<PlainMaterials>().0.insert(material, handle.clone());

    let mut value = DynamicTupleStruct::default();
    value.insert_boxed(handle_type.typed(handle).into_partial_reflect());
    component.insert(&mut world.entity_mut(entity), &value, &registry);
    Some(())
}

fn add_material(world: &mut World, registry: &TypeRegistry, name: &str) -> Option<UntypedHandle> {
    let registration = registry.get_with_short_type_path(name)?;
    let assets = registration.data::<ReflectAsset>()?;
    // Types are registered also when their plugin is missing.
    world.components().get_id(assets.assets_resource_type_id()).filter(|&id| world.contains_resource_by_id(id))?;
    let mut material = registration.data::<ReflectDefault>()?.default();
    if let Ok(color) = material.path_mut::<Color>("base_color") {
        *color = Color::srgb(0.72, 0.72, 0.74);
    }
    Some(assets.add(world, material.as_partial_reflect()))
}
