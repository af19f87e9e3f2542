use std::{any::TypeId, fmt::Debug};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::shapes::{
    Tangents, Tessellation,
    curve_styles::{Extrude, Fill, Fill2d, Lathe, Stroke2d, Sweep},
    point_cloud::Reconstruction,
    processing::{Remesh, Simplify},
    subdivision::Subdivision,
};

macro_rules! meshing_settings {
    ($($field:ident: $component:ident,)*) => {
        /// The components that say how a shape is drawn, each of which it may have.
        #[derive(Serialize, Deserialize, Clone, Debug, Default, PartialEq)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct MeshingSettings {
            $(
                #[doc = concat!("See [`", stringify!($component), "`].")]
                #[serde(skip_serializing_if = "Option::is_none")]
                pub $field: Option<$component>,
            )*
        }

        impl MeshingSettings {
            pub(super) fn component_types() -> impl Iterator<Item = TypeId> {
                [$(TypeId::of::<$component>()),*].into_iter()
            }

            pub(super) fn from_entity(entity: EntityRef) -> Self {
                Self { $($field: entity.get().cloned(),)* }
            }

            /// Those of these settings that are not the same in `other`.
            pub(super) fn except(self, other: &Self) -> Self {
                Self { $($field: self.$field.filter(|own| !is_same(&Some(own), &other.$field.as_ref())),)* }
            }

            pub(super) fn or(self, other: Self) -> Self {
                Self { $($field: self.$field.or(other.$field),)* }
            }

            /// Makes these the entity's only settings. Equal ones are left untouched.
            pub(super) fn replace_on(self, entity: &mut EntityWorldMut) {
                $(set(entity, self.$field);)*
            }

            /// Moves an entity, which was given these settings and has `current`, on to `wanted`.
            /// What somebody else has set or removed meanwhile is left alone.
            pub(super) fn follow(&mut self, wanted: &Self, current: &Self, entity: &mut EntityWorldMut) {
                $(if is_same(&current.$field, &self.$field) {
                    self.$field = Clone::clone(&wanted.$field);
                    set(entity, Clone::clone(&wanted.$field));
                })*
            }
        }
    };
}

meshing_settings! {
    tessellation: Tessellation,
    subdivision: Subdivision,
    sweep: Sweep,
    lathe: Lathe,
    extrude: Extrude,
    fill: Fill,
    fill_2d: Fill2d,
    stroke_2d: Stroke2d,
    reconstruction: Reconstruction,
    remesh: Remesh,
    simplify: Simplify,
    tangents: Tangents,
}

impl MeshingSettings {
    /// These settings, filled up from `weaker`. A spline is drawn in one style, so if these have a
    /// style, those of `weaker` are left out.
    pub fn over(self, weaker: Self) -> Self {
        let has_3d_style =
            self.sweep.is_some() || self.lathe.is_some() || self.extrude.is_some() || self.fill.is_some();
        let has_2d_style = self.fill_2d.is_some() || self.stroke_2d.is_some();
        let mut weaker = weaker;
        if has_3d_style || has_2d_style {
            weaker = Self { sweep: None, lathe: None, extrude: None, fill: None, ..weaker };
        }
        if has_3d_style {
            weaker = Self { fill_2d: None, stroke_2d: None, ..weaker };
        }
        self.or(weaker)
    }
}

/// Also as text, since a setting that holds NaN differs from itself.
fn is_same<T: PartialEq + Debug>(a: &T, b: &T) -> bool {
    a == b || format!("{a:?}") == format!("{b:?}")
}

/// Inserts or removes a component, but touches nothing that is already so.
pub(super) fn set<C: Component + PartialEq>(entity: &mut EntityWorldMut, wanted: Option<C>) {
    if entity.get::<C>() != wanted.as_ref() {
        match wanted {
            Some(component) => entity.insert(component),
            None => entity.remove::<C>(),
        };
    }
}
