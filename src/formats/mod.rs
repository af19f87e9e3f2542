//! Reading and writing files.
//!
//! [`readers`] picks a reader by the file's name; each turns a [`Source`] into [`NamedShape`]s.

#[cfg(feature = "gltf")]
mod gltf;
mod native;
mod obj;
mod patch_file;
mod ply;
#[cfg(feature = "svg")]
mod svg;
#[cfg(feature = "text")]
mod text;
mod xyz;

mod color;
#[cfg(not(target_arch = "wasm32"))]
mod disk;
mod document;
mod encoding;
mod error;
pub(crate) mod file_name;
mod loader;
mod mesh_export;
mod named_shape;
#[cfg(any(feature = "svg", feature = "text"))]
mod outline;
mod point_table;
mod readers;
mod settings;
mod shape_file;
mod source;
mod words;

use bevy::prelude::*;
pub use document::ShapeDocument;
pub(crate) use error::Warnings;
pub use error::{FileError, FileWarning};
use loader::ShapeLoader;
pub use mesh_export::MeshExport;
pub use named_shape::{NamedShape, Shape};
pub use settings::MeshingSettings;
pub use shape_file::ShapeFile;
#[cfg(feature = "editor")]
pub(crate) use shape_file::{FilePart, HoldReload, Inherited};
use source::{Reader, Source};
#[cfg(feature = "text")]
pub use text::Lettering;

use crate::meshing::FreeformSettings;

pub(crate) fn plugin(app: &mut App) {
    let loader = ShapeLoader::default();
    app.init_asset::<ShapeDocument>()
        .register_asset_loader(loader.clone())
        .insert_resource(loader)
        .add_systems(PreStartup, loader::share_limits)
        .add_systems(PostUpdate, loader::share_limits.run_if(resource_changed::<FreeformSettings>))
        .add_plugins(shape_file::plugin);
}
