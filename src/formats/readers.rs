//! Which reader takes which file.

use super::{FileError, NamedShape, Reader, Source, Warnings, file_name, native, obj};

/// The extensions that the asset loader claims. Others load too when the asset's type is known.
pub(super) const ASSET_EXTENSIONS: &[&str] = &[
    "freeform.ron",
    "FREEFORM.RON",
    "obj",
    "OBJ",
    "bpt",
    "BPT",
    "bez",
    "BEZ",
    "xyz",
    "XYZ",
    "ply",
    "PLY",
    #[cfg(feature = "svg")]
    "svg",
    #[cfg(feature = "svg")]
    "SVG",
];

pub(crate) fn for_file(name: &str) -> Result<Reader, FileError> {
    Ok(match file_name::extension(name).as_str() {
        native::EXTENSION => native::read,
        "obj" => obj::read,

        "svg" => return Err(FileError::new("reading SVG needs the `svg` feature")),
        _ => {
            let known = ".freeform.ron, .obj, .bpt, .bez, .txt, .xyz, .pts, .csv, .ply or .svg";
            return Err(FileError::new(format_args!("the format is not known: the name must end in {known}")));
        }
    })
}
