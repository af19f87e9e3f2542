//! Which reader takes which file.

use super::{FileError, NamedShape, Reader, Source, Warnings, file_name, native, obj, patch_file, ply, xyz};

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
        "bpt" | "bez" => patch_file::read,
        "xyz" | "pts" | "csv" | "tsv" | "asc" => xyz::read,
        "ply" => ply::read,
        "txt" | "dat" | "" => read_patches_or_points,
        #[cfg(feature = "svg")]
        "svg" | "svgz" => super::svg::read,
        #[cfg(not(feature = "svg"))]
        "svg" => return Err(FileError::new("reading SVG needs the `svg` feature")),
        _ => {
            let known = ".freeform.ron, .obj, .bpt, .bez, .txt, .xyz, .pts, .csv, .ply or .svg";
            return Err(FileError::new(format_args!("the format is not known: the name must end in {known}")));
        }
    })
}

fn read_patches_or_points(source: &Source, warnings: &mut Warnings) -> Result<Vec<NamedShape>, FileError> {
    let holds_patches = patch_file::recognises(&source.plain_text(&mut Warnings::default()));
    if holds_patches { patch_file::read(source, warnings) } else { xyz::read(source, warnings) }
}
