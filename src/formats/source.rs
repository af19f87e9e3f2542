use std::borrow::Cow;

use super::{FileError, NamedShape, Warnings, encoding};
use crate::geometry::Limits;

/// Reads one format. Nothing may be dropped without a warning that says what and where.
pub(crate) type Reader = fn(&Source, &mut Warnings) -> Result<Vec<NamedShape>, FileError>;

/// A file to read, whose size is within the limit.
pub(crate) struct Source<'a> {
    pub bytes: &'a [u8],
    /// The file's name without folder or extension, for shapes that have no name of their own.
    pub stem: &'a str,
    pub limits: &'a Limits,
}

impl<'a> Source<'a> {
    /// The file as text, without its byte-order mark or trailing NULs, whatever its encoding.
    pub(crate) fn text(&self, warnings: &mut Warnings) -> Cow<'a, str> {
        encoding::decode(self.bytes, warnings)
    }

    /// [`text`](Self::text) with plain spaces, line ends and minus signs, for files of numbers.
    pub(crate) fn plain_text(&self, warnings: &mut Warnings) -> Cow<'a, str> {
        let text = self.text(warnings);
        if text.is_ascii() { text } else { text.chars().map(encoding::plain_character).collect() }
    }
}
