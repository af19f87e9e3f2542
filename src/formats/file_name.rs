//! The parts of a file's name, which may come with its folders.

/// In lower case, without the dot; empty if there is none.
pub(crate) fn extension(path: &str) -> String {
    without_folders(path).rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_ascii_lowercase())
}

/// `boat` for `models/boat.obj` and for `boat.freeform.ron`.
pub(crate) fn stem(path: &str) -> &str {
    let name = without_folders(path);
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    stem.strip_suffix(".freeform").unwrap_or(stem)
}

/// Whether the name has the extension of a format that can be read.
#[cfg(all(feature = "editor", not(target_arch = "wasm32")))]
pub(crate) fn is_readable(path: &str) -> bool {
    !extension(path).is_empty() && super::readers::for_file(path).is_ok()
}

fn without_folders(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}
