use std::io::Write;

use bevy::{platform::collections::HashMap, prelude::*};

use super::{FileError, FileWarning, NamedShape, Source, Warnings, file_name, native, obj, readers};
use crate::geometry::Limits;

/// The shapes of one file. It is the asset behind [`ShapeFile`](crate::ShapeFile), and also works
/// without an `App`.
///
/// The file's extension says the format:
///
/// | Extension | Holds | Written |
/// |---|---|---|
/// | `.freeform.ron` | Every shape and setting, bit for bit | yes |
/// | `.obj` | Cages with creases, lines, points, free-form curves and surfaces | yes |
/// | `.bpt`, `.bez` | Bézier patches | |
/// | `.xyz`, `.pts`, `.csv`, `.ply` | Point clouds; a cage, if a PLY file has faces | |
/// | `.txt`, none | Bézier patches or a point cloud | |
/// | `.svg` | Splines, with the `svg` feature | |
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// let mut hull = NamedShape::new("Hull", ControlMesh::cube(1.0));
/// hull.settings.tessellation = Some(Tessellation::Pixels(0.5));
/// let document = ShapeDocument::new([hull]);
///
/// let bytes = document.to_bytes("boat.freeform.ron")?;
/// assert_eq!(ShapeDocument::from_bytes("boat.freeform.ron", &bytes, &Limits::default())?, document);
/// # Ok::<(), FileError>(())
/// ```
#[derive(Asset, TypePath, Clone, Debug, Default, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub struct ShapeDocument {
    /// In the order of the file.
    pub shapes: Vec<NamedShape>,
    /// What was skipped or changed in reading the file. They are not written.
    pub warnings: Vec<FileWarning>,
}

impl ShapeDocument {
    /// A document of these shapes.
    pub fn new(shapes: impl IntoIterator<Item = NamedShape>) -> Self {
        Self { shapes: shapes.into_iter().collect(), warnings: Vec::new() }
    }

    /// Reads a file's contents. No other file is opened, whatever this one refers to.
    ///
    /// # Errors
    ///
    /// If the format is unknown, or the contents are malformed or past the `limits`.
    pub fn from_bytes(file_name: &str, bytes: &[u8], limits: &Limits) -> Result<Self, FileError> {
        let mut warnings = Warnings::default();
        let mut read = || {
            limits.check_file_bytes(bytes.len() as u64)?;
            let source = Source { bytes, stem: file_name::stem(file_name), limits };
            let shapes = readers::for_file(file_name)?(&source, &mut warnings)?;
            limits.check_points("shapes", shapes.len() as u64)?;
            Ok(shapes)
        };
        let shapes = read().map_err(|error: FileError| error.in_file(file_name))?;
        Ok(Self { shapes, warnings: warnings.in_file(file_name) })
    }

    /// The contents of a `.freeform.ron` or `.obj` file.
    ///
    /// OBJ takes the shapes with their transforms applied, and has no place for settings. An
    /// implicit surface is refused there, and in both formats if it holds a function.
    ///
    /// # Errors
    ///
    /// If the format is another, or cannot hold one of the shapes. OBJ also refuses an invalid shape.
    pub fn to_bytes(&self, file_name: &str) -> Result<Vec<u8>, FileError> {
        let mut bytes = Vec::new();
        self.write(file_name, &mut bytes).map_err(|error| error.in_file(file_name))?;
        Ok(bytes)
    }

    /// Reads the file at `path`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, and as [`from_bytes`](Self::from_bytes).
    #[cfg(not(target_arch = "wasm32"))]
    pub fn open(path: impl AsRef<std::path::Path>, limits: &Limits) -> Result<Self, FileError> {
        let name = path.as_ref().to_string_lossy();
        let bytes = super::disk::read(path.as_ref(), limits).map_err(|error| error.in_file(&name))?;
        Self::from_bytes(&name, &bytes, limits)
    }

    /// Writes what [`to_bytes`](Self::to_bytes) gives. If that fails, or the program crashes, a
    /// file that was there stays as it was.
    ///
    /// Returns the [`omissions`](Self::omissions).
    ///
    /// # Errors
    ///
    /// If the file cannot be written, and as [`to_bytes`](Self::to_bytes).
    #[cfg(not(target_arch = "wasm32"))]
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<Vec<FileWarning>, FileError> {
        let name = path.as_ref().to_string_lossy();
        super::disk::replace(path.as_ref(), |output| self.write(&name, output))
            .map_err(|error| error.in_file(&name))?;
        Ok(self.omissions(&name))
    }

    /// What a file of this name would leave out of which shape. `.freeform.ron` leaves nothing out.
    pub fn omissions(&self, file_name: &str) -> Vec<FileWarning> {
        let mut warnings = Warnings::default();
        if file_name::extension(file_name) == "obj" {
            obj::warn_of_omissions(&self.shapes, &mut warnings);
        }
        warnings.in_file(file_name)
    }

    fn write(&self, name: &str, output: &mut dyn Write) -> Result<(), FileError> {
        match file_name::extension(name).as_str() {
            native::EXTENSION => native::write(&self.shapes, output),
            "obj" => obj::write_shapes(&self.shapes, output),
            _ => Err(FileError::new("shapes are written as .freeform.ron or .obj")),
        }
    }

    /// A different label for each shape: its name, with `.2`, `.3` and so on where that is taken.
    pub(super) fn labels(&self) -> Vec<String> {
        let mut uses = HashMap::<String, usize>::default();
        let label = |shape: &NamedShape| {
            let name = if shape.name.is_empty() { "Shape" } else { &shape.name };
            let mut label = name.to_owned();
            while uses.contains_key(&label) {
                let count = uses.entry_ref(name).or_default();
                *count += 1;
                label = format!("{name}.{count}");
            }
            uses.insert(label.clone(), 1);
            label
        };
        self.shapes.iter().map(label).collect()
    }
}
