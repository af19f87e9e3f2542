//! The value that an enum takes when the user picks another of its variants.

use std::any::TypeId;

use bevy::{
    math::bounding::Aabb3d,
    prelude::*,
    reflect::{
        TypeRegistry,
        enums::{DynamicEnum, DynamicVariant, Enum, VariantInfo},
        structs::DynamicStruct,
        tuple::DynamicTuple,
    },
};

use crate::shapes::spline::Spline;

/// Fields keep their values where the old variant has the same. `None` if one cannot be made up.
pub(super) fn make(variant: &VariantInfo, old: &dyn Enum, registry: &TypeRegistry) -> Option<DynamicEnum> {
    let fields: DynamicVariant = match variant {
        VariantInfo::Unit(_) => DynamicVariant::Unit,
        VariantInfo::Tuple(info) => {
            let values = info.iter().map(|field| starting_value(variant.name(), field.type_id(), registry));
            values.collect::<Option<DynamicTuple>>()?.into()
        }
        VariantInfo::Struct(info) => {
            let values = info.iter().map(|field| {
                let is_alike = |old: &&dyn PartialReflect| {
                    old.get_represented_type_info().map(|it| it.type_id()) == Some(field.type_id())
                };
                let kept = old.field(field.name()).filter(is_alike).map(PartialReflect::to_dynamic);
                Some((field.name(), kept.or_else(|| starting_value(field.name(), field.type_id(), registry))?))
            });
            values.collect::<Option<DynamicStruct>>()?.into()
        }
    };
    Some(DynamicEnum::new(variant.name(), fields))
}

/// A type's default, except where that would draw nothing: no steps, or a radius of zero.
fn starting_value(name: &str, of_type: TypeId, registry: &TypeRegistry) -> Option<Box<dyn PartialReflect>> {
    let number: f32 = match name {
        "Tolerance" => 0.005,
        "thickness" => 0.05,
        "radius" | "minor_radius" => 0.2,
        "blend" | "Level" => 0.1,
        "Pixels" | "width" => 1.0,
        _ => 0.5,
    };
    let count: u32 = if name == "Steps" { 8 } else { 3 };
    let known: [Box<dyn Reflect>; 6] = [
        Box::new(number),
        Box::new(count),
        Box::new(Vec::<f64>::new()),
        Box::new(Vec3::splat(0.5)),
        Box::new(Aabb3d::new(Vec3::ZERO, Vec3::ONE)),
        Box::new(Spline::circle(0.2)),
    ];
    let value = known.into_iter().find(|value| value.reflect_type_info().type_id() == of_type);
    Some(value.or_else(|| Some(registry.get_type_data::<ReflectDefault>(of_type)?.default()))?.into_partial_reflect())
}
