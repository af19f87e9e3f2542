use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::MeshingSettings;
use crate::shapes::{
    control_mesh::ControlMesh, implicit_surface::ImplicitSurface, patch_surface::PatchSurface, point_cloud::PointCloud,
    spline::Spline,
};

/// One shape of a [`ShapeDocument`](crate::ShapeDocument), with all that is saved beside it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedShape {
    /// Any text. It becomes the entity's `Name`, and the label of this part of the asset.
    pub name: String,
    /// Where the shape stands in the file.
    pub transform: Transform,
    /// The shape itself.
    pub shape: Shape,
    /// How it is drawn.
    pub settings: MeshingSettings,
}

impl NamedShape {
    /// A shape at the origin, without settings.
    pub fn new(name: impl Into<String>, shape: impl Into<Shape>) -> Self {
        Self { name: name.into(), transform: Transform::IDENTITY, shape: shape.into(), settings: default() }
    }

    /// A copy of an entity's shape, `Name`, `Transform` and settings, if it has a shape.
    pub fn from_entity(entity: EntityRef) -> Option<Self> {
        Some(Self {
            shape: Shape::from_entity(entity)?,
            name: entity.get::<Name>().map(|name| name.as_str().to_owned()).unwrap_or_default(),
            transform: entity.get().copied().unwrap_or_default(),
            settings: MeshingSettings::from_entity(entity),
        })
    }
}

/// Gives an entity the shape, name, transform and settings, in place of those that it had:
/// `commands.spawn(material).queue(shape)`.
impl EntityCommand for NamedShape {
    type Out = ();

    fn apply(self, mut entity: EntityWorldMut) {
        self.settings.replace_on(&mut entity);
        entity.insert((Name::new(self.name), self.transform));
        self.shape.replace_on(&mut entity);
    }
}

macro_rules! any_shape {
    ($($shape:ident),*) => {
        /// Any of the components that are shapes.
        #[derive(Serialize, Deserialize, Clone, Debug, PartialEq)]
        #[non_exhaustive]
        #[allow(clippy::large_enum_variant, reason = "a box would be in the way of every match")]
        pub enum Shape {
            $(#[doc = concat!("See [`", stringify!($shape), "`].")] $shape($shape),)*
        }

        $(impl From<$shape> for Shape {
            fn from(shape: $shape) -> Self {
                Self::$shape(shape)
            }
        })*

        impl Shape {
            pub(crate) fn is_on(entity: EntityRef) -> bool {
                $(entity.contains::<$shape>())||*
            }

            fn from_entity(entity: EntityRef) -> Option<Self> {
                None$(.or_else(|| entity.get().cloned().map(Self::$shape)))*
            }

            /// Makes this the entity's only shape. An equal one is left untouched.
            pub(super) fn replace_on(self, entity: &mut EntityWorldMut) {
                $(if !matches!(self, Self::$shape(_)) {
                    entity.remove::<$shape>();
                })*
                match self {
                    $(Self::$shape(shape) => super::settings::set(entity, Some(shape)),)*
                }
            }

            pub(super) fn remove_from(entity: &mut EntityWorldMut) {
                entity.remove::<($($shape,)*)>();
            }
        }
    };
}

any_shape!(Spline, PatchSurface, ControlMesh, ImplicitSurface, PointCloud);
