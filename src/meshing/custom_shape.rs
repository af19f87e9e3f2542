use std::{marker::PhantomData, time::Duration};

use bevy::prelude::*;

use super::{Mesher, MeshingApp};
use crate::{
    geometry::{BuildContext, Detail, MeshData, ShapeError},
    shapes::{Tessellation, sealed::Sealed},
};

/// A game's own shape, meshed on change like the built-in ones.
///
/// It gets their error handling, level of detail, [`Simplify`](crate::Simplify) and background
/// builds. Implement [`ControlPoints`](crate::ControlPoints) as well to make it editable.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// #[derive(Component, Clone)]
/// struct Sail([Vec3; 3]);
///
/// impl CustomShape for Sail {
///     fn mesh(&self, _: Tessellation) -> Result<Mesh, ShapeError> {
///         Ok(Triangle3d { vertices: self.0 }.into())
///     }
/// }
///
/// # let mut app = App::new();
/// app.add_custom_shape::<Sail>();
/// ```
pub trait CustomShape: Component + Clone {
    /// Builds the mesh. [`Tessellation::Pixels`] arrives as the tolerance that it stands for.
    ///
    /// # Errors
    ///
    /// If the shape cannot be meshed, as [`ShapeError::other`] says. The entity gets the error, and keeps its
    /// last good mesh.
    fn mesh(&self, tessellation: Tessellation) -> Result<Mesh, ShapeError>;

    /// A rough guess at how long [`mesh`](Self::mesh) takes. Long builds run in the background.
    fn build_time(&self, _tessellation: Tessellation) -> Duration {
        Duration::ZERO
    }
}

/// Registers a [`CustomShape`] with an `App`.
pub trait CustomShapeApp: Sealed {
    /// Meshes every entity that has an `S`, whenever that changes.
    fn add_custom_shape<S: CustomShape>(&mut self) -> &mut Self;
}

impl CustomShapeApp for App {
    fn add_custom_shape<S: CustomShape>(&mut self) -> &mut Self {
        self.add_mesher::<CustomMesher<S>>()
    }
}

struct CustomMesher<S>(PhantomData<S>);

impl<S: CustomShape> Mesher for CustomMesher<S> {
    type Shape = S;
    type Style = ();

    fn style(_: EntityRef, _: &World) {}

    fn build_time(shape: &S, (): &(), context: &BuildContext) -> Duration {
        shape.build_time(tessellation(context.detail))
    }

    fn build(shape: &S, (): &(), context: &BuildContext) -> Result<(Self, Mesh), ShapeError> {
        let given = shape.mesh(tessellation(context.detail))?;
        let mut mesh = Mesh::from(MeshData::try_from(&given)?);
        // Attributes of the game's own go along.
        for (attribute, values) in given.attributes() {
            if !mesh.contains_attribute(*attribute) && values.len() == mesh.count_vertices() {
                mesh.insert_attribute(*attribute, values.clone());
            }
        }
        Ok((Self(PhantomData), mesh))
    }
}

fn tessellation(detail: Detail) -> Tessellation {
    match detail {
        Detail::Automatic => Tessellation::Automatic,
        Detail::Steps(steps) => Tessellation::Steps(steps),
        Detail::Tolerance(tolerance) => Tessellation::Tolerance(tolerance),
    }
}
