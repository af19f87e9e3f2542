use std::{
    io::SeekFrom,
    sync::{Arc, PoisonError, RwLock},
};

use bevy::{
    asset::{AssetLoader, AsyncReadExt, AsyncSeekExt, LoadContext, io::Reader},
    prelude::*,
};

use super::{FileError, ShapeDocument, readers};
use crate::{geometry::Limits, meshing::FreeformSettings};

/// Loads a [`ShapeDocument`], and for each of its shapes a labelled document of that shape alone.
#[derive(Resource, TypePath, Clone, Default)]
#[type_path = "bevy_freeform"]
pub(super) struct ShapeLoader {
    /// A copy of the settings' limits, which the loading threads cannot reach.
    limits: Arc<RwLock<Limits>>,
}

pub(super) fn share_limits(settings: Res<FreeformSettings>, loader: Res<ShapeLoader>) {
    *loader.limits.write().unwrap_or_else(PoisonError::into_inner) = settings.limits;
}

impl AssetLoader for ShapeLoader {
    type Asset = ShapeDocument;
    type Settings = ();
    type Error = FileError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> Result<ShapeDocument, FileError> {
        let name = context.path().path().to_string_lossy().into_owned();
        let limits = *self.limits.read().unwrap_or_else(PoisonError::into_inner);
        let bytes = read_within_limit(reader, &limits).await.map_err(|error| error.in_file(&name))?;
        let document = ShapeDocument::from_bytes(&name, &bytes, &limits)?;
        for warning in &document.warnings {
            warn!("{warning}");
        }
        for (label, shape) in document.labels().into_iter().zip(&document.shapes) {
            context.add_labeled_asset(label, ShapeDocument::new([shape.clone()]));
        }
        Ok(document)
    }

    fn extensions(&self) -> &[&str] {
        readers::ASSET_EXTENSIONS
    }
}

async fn read_within_limit(reader: &mut dyn Reader, limits: &Limits) -> Result<Vec<u8>, FileError> {
    if let Ok(seekable) = reader.seekable()
        && let Ok(size) = seekable.seek(SeekFrom::End(0)).await
    {
        limits.check_file_bytes(size)?;
        seekable.seek(SeekFrom::Start(0)).await.map_err(FileError::unreadable)?;
    }
    let mut bytes = Vec::new();
    reader.take(limits.file_bytes.saturating_add(1)).read_to_end(&mut bytes).await.map_err(FileError::unreadable)?;
    Ok(bytes)
}
