//! Puts the shapes of a loaded file on an entity, and keeps them up with the file.

mod inherit;
mod parts;

use bevy::{
    asset::{AsAssetId, AssetLoadError, AssetLoadFailedEvent, LoadState},
    camera::visibility::VisibilitySystems,
    platform::collections::HashSet,
    prelude::*,
};
pub(crate) use inherit::Inherited;
pub(crate) use parts::FilePart;

use super::{FileError, ShapeDocument};
use crate::meshing::FreeformSystems;

/// Gives this entity the shapes of a file, once it has loaded and whenever it is reloaded.
///
/// A file of one shape puts it on this entity. Several become children, which take this entity's
/// settings, material, `RenderLayers` and `Editable`. Settings that you give win over the file's.
/// One shape of several is loaded by its name: `"boat.obj#Hull"`.
///
/// While the file cannot be loaded, the entity has a [`FileError`]. Removing this component leaves
/// the shapes as they are. [`ShapeDocument`] lists the formats.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn spawn(mut commands: Commands, assets: Res<AssetServer>) {
///     commands.spawn((ShapeFile(assets.load("boat.obj")), Subdivision::catmull_clark(2)));
/// }
/// ```
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq, Eq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[require(Transform, Visibility)]
pub struct ShapeFile(pub Handle<ShapeDocument>);

impl AsAssetId for ShapeFile {
    type Asset = ShapeDocument;

    fn as_asset_id(&self) -> AssetId<ShapeDocument> {
        self.0.id()
    }
}

/// The document that an entity shows. A clone, or an entity from a scene, starts without it.
#[derive(Component)]
#[component(clone_behavior = Ignore)]
struct Shown {
    document: AssetId<ShapeDocument>,
    /// Whether the document has changed since.
    is_stale: bool,
}

/// Keeps a reloaded file from replacing this entity's shapes, which have unsaved edits.
#[derive(Component, Default)]
pub(crate) struct HoldReload {
    /// Whether a reload was held back, and nobody has been asked about it yet.
    pub is_waiting: bool,
}

impl HoldReload {
    /// Lifts the hold, and shows the file as it is now.
    #[cfg(feature = "editor")]
    pub(crate) fn reload(world: &mut World, root: Entity) {
        show(world, root);
    }
}

pub(super) fn plugin(app: &mut App) {
    let systems = (note_asset_events, follow_documents, inherit::pass_on_changes).chain();
    let systems = systems
        .before(FreeformSystems::Paths)
        .before(FreeformSystems::Mesh)
        .before(TransformSystems::Propagate)
        .before(VisibilitySystems::VisibilityPropagate)
        .run_if(any_with_component::<ShapeFile>);
    app.register_type::<ShapeFile>()
        .register_type::<FilePart>()
        .init_resource::<Inherited>()
        .add_systems(PostUpdate, systems)
        .add_observer(|removed: On<Remove, ShapeFile>, mut commands: Commands| {
            commands.entity(removed.entity).try_remove::<(Shown, HoldReload, FileError, inherit::Watch)>();
        });
}

fn note_asset_events(
    mut events: MessageReader<AssetEvent<ShapeDocument>>,
    mut failures: MessageReader<AssetLoadFailedEvent<ShapeDocument>>,
    mut files: Query<(Entity, &ShapeFile, &mut Shown)>,
    mut commands: Commands,
) {
    let modified = |event: &AssetEvent<_>| if let AssetEvent::Modified { id } = *event { Some(id) } else { None };
    let modified: HashSet<_> = events.read().filter_map(modified).collect();
    if !modified.is_empty() {
        for (_, _, mut shown) in &mut files {
            shown.is_stale |= modified.contains(&shown.document);
        }
    }
    for failure in failures.read() {
        let is_part = |file: &ShapeFile| file.0.path().is_some_and(|path| path.without_label() == failure.path);
        for (entity, ..) in files.iter().filter(|(_, file, _)| file.0.id() == failure.id || is_part(file)) {
            commands.entity(entity).try_insert(file_error(&failure.error, &failure.path));
        }
    }
}

fn follow_documents(
    mut files: Query<(Entity, &ShapeFile, Option<&mut Shown>, Option<&mut HoldReload>, Option<&FileError>)>,
    documents: Res<Assets<ShapeDocument>>,
    server: Res<AssetServer>,
    mut commands: Commands,
) {
    for (entity, ShapeFile(handle), shown, hold, known_error) in &mut files {
        match (shown.filter(|shown| shown.document == handle.id()), hold) {
            (Some(shown), _) if !shown.is_stale => {}
            (Some(mut shown), Some(mut hold)) => {
                if !hold.is_waiting {
                    warn!("A changed file was not reloaded on {entity}, whose shapes have unsaved edits");
                }
                (shown.is_stale, hold.is_waiting) = (false, true);
                commands.entity(entity).try_remove::<FileError>();
            }
            _ if documents.contains(handle) => commands.queue(move |world: &mut World| show(world, entity)),
            _ => {
                if let (LoadState::Failed(error), Some(path)) = (server.load_state(handle), handle.path()) {
                    let error = file_error(&error, path);
                    if known_error != Some(&error) {
                        commands.entity(entity).try_insert(error);
                    }
                }
            }
        }
    }
}

fn show(world: &mut World, root: Entity) {
    let Some(id) = world.get::<ShapeFile>(root).map(ShapeFile::as_asset_id) else { return };
    let Some(document) = world.resource::<Assets<ShapeDocument>>().get(id).cloned() else { return };
    let is_first = !world.entity(root).contains::<Shown>();
    world.entity_mut(root).insert(Shown { document: id, is_stale: false }).remove::<(FileError, HoldReload)>();
    parts::place(world, root, document, is_first);
}

fn file_error(error: &AssetLoadError, path: &impl std::fmt::Display) -> FileError {
    let own = match error {
        AssetLoadError::AssetLoaderError(error) => error.error().downcast_ref::<FileError>(),
        _ => None,
    };
    own.cloned().unwrap_or_else(|| FileError::unreadable(error).in_file(path))
}
