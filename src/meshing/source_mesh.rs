use std::time::Duration;

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{Mesher, MeshingApp, StaleMeshes, output::MeshState, processing::Processing};
use crate::geometry::{BuildContext, MeshData, ShapeError};

/// A plain Bevy mesh in the place of a shape, for [`Simplify`](crate::Simplify) and
/// [`Remesh`](crate::Remesh) to work on.
///
/// The entity gets a mesh of its own, which follows changes to the source; the source is never
/// written. Adding either of those components to an entity that has only a `Mesh3d` adds this one.
///
/// ```
/// # use bevy::{ecs::entity_disabling::Disabled, prelude::*};
/// # use bevy_freeform::*;
/// fn spawn_even_rock(commands: &mut Commands, rock: Handle<Mesh>) {
///     commands.spawn((SourceMesh(rock), Remesh::new(0.05)));
/// }
/// ```
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq, Eq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[require(Transform, Visibility)]
pub struct SourceMesh(pub Handle<Mesh>);

pub(super) fn plugin(app: &mut App) {
    app.register_type::<SourceMesh>().add_mesher::<SourceMesher>();
}

struct SourceMesher;

impl Mesher for SourceMesher {
    type Shape = SourceMesh;
    /// `None` while the source loads.
    type Style = Option<Result<MeshData, ShapeError>>;

    fn style(entity: EntityRef, world: &World) -> Self::Style {
        world.resource::<Assets<Mesh>>().get(&entity.get::<SourceMesh>()?.0).map(MeshData::try_from)
    }

    fn build_time(_: &SourceMesh, _: &Self::Style, _: &BuildContext) -> Duration {
        Duration::ZERO
    }

    fn build(_: &SourceMesh, source: &Self::Style, _: &BuildContext) -> Result<(Self, Mesh), ShapeError> {
        Ok((Self, source.clone().transpose()?.unwrap_or_default().into()))
    }
}

pub(super) fn follow_assets(
    mut events: MessageReader<AssetEvent<Mesh>>,
    sources: Query<(Entity, &SourceMesh, &MeshState)>,
    mut stale: ResMut<StaleMeshes>,
) {
    for event in events.read() {
        let (AssetEvent::Added { id } | AssetEvent::Modified { id }) = *event else { continue };
        for (entity, source, state) in &sources {
            // An entity whose source is its own mesh would otherwise be rebuilt for ever.
            if source.0.id() == id && state.handle.as_ref() != Some(&source.0) {
                stale.mark(entity);
            }
        }
    }
}

/// Makes the `Mesh3d` of an entity that has no shape its source, if it is to be processed.
pub(super) fn adopt_plain_mesh(world: &mut World, entity: Entity) {
    let found = world.entity(entity);
    // The editor takes the shape off an entity that it deletes, and undo brings it back.
    let is_plain = !found.contains::<MeshState>() && !found.contains::<Disabled>();
    if let Some(mesh) = found.get::<Mesh3d>().filter(|_| is_plain && Processing::of(found).is_some()) {
        let source = SourceMesh(mesh.0.clone());
        world.commands().entity(entity).try_insert(source);
    }
}
