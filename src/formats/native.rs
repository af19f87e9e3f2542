//! The `.freeform.ron` format. The shapes and settings bring their own serde forms.

use std::{borrow::Cow, io::Write};

use bevy::prelude::*;
use ron::{Options, error::SpannedError, extensions::Extensions, ser::PrettyConfig};
use serde::{Deserialize, Serialize};

use super::{FileError, MeshingSettings, NamedShape, Shape, Source, Warnings};

pub(crate) const EXTENSION: &str = "ron";
const VERSION: u64 = 1;
const SYNTAX: Extensions = Extensions::IMPLICIT_SOME.union(Extensions::UNWRAP_VARIANT_NEWTYPES);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'a> {
    version: Version,
    shapes: Vec<Entry<'a>>,
}

#[derive(Deserialize)]
#[serde(rename = "File")]
struct VersionAlone {
    #[serde(rename = "version")]
    _version: Version,
}

/// Refuses a newer file as soon as it is met, before anything that this release cannot parse.
#[derive(Serialize, Deserialize, Clone)]
#[serde(try_from = "u64", into = "u64")]
struct Version;

impl TryFrom<u64> for Version {
    type Error = String;

    fn try_from(version: u64) -> Result<Self, String> {
        match version {
            VERSION => Ok(Self),
            0 => Err("there is no format version 0".into()),
            _ => {
                Err(format!("format version {version} is newer than this bevy_freeform, which reads version {VERSION}"))
            }
        }
    }
}

impl From<Version> for u64 {
    fn from(_: Version) -> Self {
        VERSION
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Shape", deny_unknown_fields)]
struct Entry<'a> {
    #[serde(default)]
    name: Cow<'a, str>,
    #[serde(default, skip_serializing_if = "Placement::is_identity")]
    transform: Placement,
    #[serde(default, skip_serializing_if = "is_empty")]
    settings: Cow<'a, MeshingSettings>,
    shape: Cow<'a, Shape>,
}

fn is_empty(settings: &MeshingSettings) -> bool {
    *settings == MeshingSettings::default()
}

/// Our own record of a `Transform`, which stays as it is when Bevy's changes.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Transform", default, deny_unknown_fields)]
struct Placement {
    translation: [f32; 3],
    rotation: [f32; 4],
    scale: [f32; 3],
}

impl Placement {
    fn of(transform: &Transform) -> Self {
        Self {
            translation: transform.translation.into(),
            rotation: transform.rotation.into(),
            scale: transform.scale.into(),
        }
    }

    fn transform(&self) -> Transform {
        Transform {
            translation: self.translation.into(),
            rotation: Quat::from_array(self.rotation),
            scale: self.scale.into(),
        }
    }

    /// To the bit, so that -0 is written.
    fn is_identity(&self) -> bool {
        self.transform() == Transform::IDENTITY
            && self.translation.iter().chain(&self.rotation).all(|number| number.is_sign_positive())
    }
}

impl Default for Placement {
    fn default() -> Self {
        Self::of(&Transform::IDENTITY)
    }
}

pub(super) fn read(source: &Source, warnings: &mut Warnings) -> Result<Vec<NamedShape>, FileError> {
    let mut text = source.text(warnings);
    if text.contains('\r') {
        // A lone carriage return would not end a comment. Strings are written with it escaped.
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if text.trim().is_empty() {
        return Err(FileError::new("is empty"));
    }
    // Each level of a shape takes the parser several.
    let depth = source.limits.nesting.saturating_mul(4).saturating_add(32);
    let options =
        Options::default().with_default_extension(SYNTAX).with_recursion_limit(depth.try_into().unwrap_or(usize::MAX));
    let file: File = options.from_str(&text).map_err(|error| {
        // A newer file need not state its version first.
        let is_about_version = |error: &SpannedError| matches!(error.code, ron::Error::Message(_));
        let error = options.from_str::<VersionAlone>(&text).err().filter(is_about_version).unwrap_or(error);
        let cause = match error.code {
            ron::Error::ExceededRecursionLimit => {
                format!("nests deeper than the limit of {} levels", source.limits.nesting)
            }
            code => code.to_string(),
        };
        FileError::at(error.span.end.line, cause)
    })?;
    let named = |entry: Entry| NamedShape {
        name: entry.name.into_owned(),
        transform: entry.transform.transform(),
        shape: entry.shape.into_owned(),
        settings: entry.settings.into_owned(),
    };
    Ok(file.shapes.into_iter().map(named).collect())
}

pub(super) fn write(shapes: &[NamedShape], output: &mut dyn Write) -> Result<(), FileError> {
    let mut entries = Vec::new();
    for NamedShape { name, transform, shape, settings } in shapes {
        if let Shape::ImplicitSurface(surface) = shape
            && let Some(function) = surface.unsavable_function()
        {
            return Err(FileError::new(format_args!(
                "the shape {name:?} holds the function {function}, which no file can"
            )));
        }
        if let Shape::ControlMesh(cage) = shape
            && let Some(damage) = cage.unsavable_faces()
        {
            return Err(FileError::new(format_args!("the shape {name:?} has {damage}")));
        }
        entries.push(Entry {
            name: name.into(),
            transform: Placement::of(transform),
            settings: Cow::Borrowed(settings),
            shape: Cow::Borrowed(shape),
        });
    }
    let layout = PrettyConfig::new().new_line("\n").indentor("  ").extensions(SYNTAX);
    let options = Options::default().with_recursion_limit(256);
    let text = options.to_string_pretty(&File { version: Version, shapes: entries }, layout).map_err(FileError::new)?;
    Ok(write_folded(&text, output)?)
}

/// RON gives every number of a list a line. This puts each face, crease and short record on one,
/// and leaves each point its own, so that an edit changes few lines.
fn write_folded(text: &str, output: &mut dyn Write) -> std::io::Result<()> {
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        let mut ahead = lines.clone();
        match folded(line, &mut ahead) {
            Some(folded) => {
                writeln!(output, "{folded}")?;
                lines = ahead;
            }
            None => writeln!(output, "{line}")?,
        }
    }
    Ok(())
}

/// The block that `first` opens, on one line, if it has no blocks within it and is of a kind to fold.
fn folded<'a>(first: &str, rest: &mut impl Iterator<Item = &'a str>) -> Option<String> {
    let is_list = first.ends_with('[');
    if !is_list && !first.ends_with('(') {
        return None;
    }
    let is_face = first.trim_start() == "[";
    let mut line = first.to_owned();
    for item in rest.map(str::trim_start) {
        if item.starts_with([']', ')']) {
            return Some(line.trim_end_matches([',', ' ']).to_owned() + item);
        }
        let is_index = item.trim_end_matches(',').bytes().all(|byte| byte.is_ascii_digit());
        line = line + item + " ";
        if item.ends_with(['[', '(']) || is_list && !is_index || line.len() > 116 && !is_face {
            return None;
        }
    }
    None
}
