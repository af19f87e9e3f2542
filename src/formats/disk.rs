//! Reading and writing files by path, which a web build cannot do.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Read, Write},
    path::{Path, PathBuf},
};

use super::FileError;
use crate::geometry::Limits;

pub(super) fn read(path: &Path, limits: &Limits) -> Result<Vec<u8>, FileError> {
    let file = File::open(path).map_err(FileError::unreadable)?;
    let size = file.metadata().map_err(FileError::unreadable)?.len();
    limits.check_file_bytes(size)?;
    let mut bytes = Vec::with_capacity(size as usize);
    // A pipe has no size, and a file may grow.
    file.take(limits.file_bytes.saturating_add(1)).read_to_end(&mut bytes).map_err(FileError::unreadable)?;
    Ok(bytes)
}

/// Writes a new file beside `path` and renames it into place, so that a crash, a full disk or an
/// error in `write` leaves the old file whole.
pub(super) fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), FileError>,
) -> Result<(), FileError> {
    // A link stays a link, and the file that it points to is replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| PathBuf::from(path));
    let folder = path.parent().filter(|folder| folder != &Path::new("")).unwrap_or(Path::new("."));
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file() || old.permissions().readonly()) {
        return Err(FileError::new("cannot be written: it is read-only, or not a file"));
    }
    if !folder.is_dir() {
        return Err(FileError::new(format_args!("cannot be written: there is no folder {}", folder.display())));
    }
    // Made like any other file: `tempfile` on its own would let only the owner read it.
    let mut new = tempfile::Builder::new().prefix(".freeform-").make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    let mut buffered = BufWriter::new(new.as_file_mut());
    write(&mut buffered)?;
    buffered.into_inner().map_err(io::IntoInnerError::into_error)?.sync_all()?;
    new.persist(&path).map_err(|error| error.error)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_half_way_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("boat.obj");
        fs::write(&path, "old").unwrap();
        let result = replace(&path, |output| {
            output.write_all(&[b'x'; 100_000])?;
            Err(io::Error::from(io::ErrorKind::StorageFull).into())
        });
        assert!(result.unwrap_err().message.contains("cannot be written"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_outlive_saving() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        replace(&link, |output| Ok(output.write_all(b"new")?)).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
