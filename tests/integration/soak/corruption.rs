//! Spoils one field of a component through reflection.

use bevy::{
    prelude::*,
    reflect::{PartialReflect, ReflectMut, ReflectRef, TypeInfo},
};
use proptest::prelude::RngExt;

const FLOATS: [f64; 9] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, -1.0, 1e-40, 1e-12, 3e38, -1e20];
const COUNTS: [u32; 6] = [0, 1, 2, 77, 1 << 31, u32::MAX];

/// Walks down to a random field, and gives a number an awkward value or a list the wrong length.
pub fn corrupt(value: &mut dyn PartialReflect, random: &mut impl RngExt) {
    let float = FLOATS[random.random_range(..FLOATS.len())];
    let count = COUNTS[random.random_range(..COUNTS.len())];
    let replacements: [&dyn PartialReflect; 6] =
        [&(float as f32), &float, &count, &(count as usize), &u64::from(count), &random.random::<bool>()];
    if matches!(value.reflect_ref(), ReflectRef::Opaque(_)) {
        let _ = replacements.into_iter().any(|replacement| value.try_apply(replacement).is_ok());
        return;
    }
    let resizes = random.random_ratio(1, 3);
    let mut index = |length: usize| random.random_range(..length.max(1));
    let field = match value.reflect_mut() {
        ReflectMut::Struct(fields) => fields.field_at_mut(index(fields.field_len())),
        ReflectMut::TupleStruct(fields) => fields.field_mut(index(fields.field_len())),
        ReflectMut::Tuple(fields) => fields.field_mut(index(fields.field_len())),
        ReflectMut::Enum(fields) => fields.field_at_mut(index(fields.field_len())),
        ReflectMut::Array(items) => items.get_mut(index(items.len())),
        ReflectMut::List(items) if resizes && !items.is_empty() => {
            let item = index(items.len());
            match index(3) {
                0 => drop(items.remove(item)),
                1 => drop(items.drain()),
                _ => items.push(items.get(item).unwrap().to_dynamic()),
            }
            None
        }
        ReflectMut::List(items) => items.get_mut(index(items.len())),
        _ => None,
    };
    if let Some(field) = field {
        corrupt(field, random);
    }
}

/// Spoils one of the plugin's reflected components on the entity, other than a marker.
pub fn corrupt_entity(world: &mut World, entity: Entity, random: &mut impl RngExt) {
    let registry = world.resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    let mut ours: Vec<_> = registry
        .iter_with_data::<ReflectComponent>()
        .filter(|(registration, component)| {
            registration.type_info().type_path().starts_with("bevy_freeform::")
                && !matches!(registration.type_info(), TypeInfo::Struct(fields) if fields.field_len() == 0)
                && component.contains(world.entity(entity))
        })
        .collect();
    ours.sort_by_key(|(registration, _)| registration.type_info().type_path());
    let (_, component) = ours[random.random_range(..ours.len())];
    corrupt(component.reflect_mut(world.entity_mut(entity)).unwrap().as_partial_reflect_mut(), random);
}
