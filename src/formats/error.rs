use std::{fmt, io};

use bevy::ecs::component::Component;
use thiserror::Error;

use crate::geometry::ShapeError;

/// Why a file cannot be read or written. It prints as `boat.obj:12: message`.
///
/// It is also a component: an entity has it while its [`ShapeFile`](crate::ShapeFile) fails to
/// load, and keeps the shapes of the last good version meanwhile.
#[derive(Component, Error, Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileError {
    /// The name or path of the file.
    pub file: String,
    /// The line at fault, counted from 1, if there is one.
    pub line: Option<usize>,
    /// What is wrong.
    pub message: String,
}

impl FileError {
    /// An error about the file as a whole. The file's name is filled in on the way out.
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self { file: String::new(), line: None, message: cause.to_string() }
    }

    pub(crate) fn at(line: usize, cause: impl fmt::Display) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    pub(super) fn unreadable(error: impl fmt::Display) -> Self {
        Self::new(format_args!("cannot be read: {error}"))
    }

    pub(crate) fn in_file(self, file: impl fmt::Display) -> Self {
        Self { file: file.to_string(), ..self }
    }
}

// These two are for `?` in the readers and writers, which fill in the name of the file later.
#[doc(hidden)]
impl From<ShapeError> for FileError {
    fn from(error: ShapeError) -> Self {
        Self::new(error)
    }
}

#[doc(hidden)]
impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        Self::new(format_args!("cannot be written: {error}"))
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write_place(f, &self.file, self.line)?;
        f.write_str(&self.message)
    }
}

/// Something in a file that was skipped or changed in reading or writing it.
///
/// It prints as `boat.obj:12: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileWarning {
    /// The name or path of the file.
    pub file: String,
    /// The first line on which it occurs, counted from 1, if there is one.
    pub line: Option<usize>,
    /// What was skipped or changed.
    pub message: String,
    /// How many times it occurs.
    pub count: usize,
}

impl fmt::Display for FileWarning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write_place(f, &self.file, self.line)?;
        f.write_str(&self.message)?;
        if self.count > 1 {
            write!(f, " ({} times)", self.count)?;
        }
        Ok(())
    }
}

fn write_place(f: &mut fmt::Formatter, file: &str, line: Option<usize>) -> fmt::Result {
    match line {
        Some(line) => write!(f, "{file}:{line}: "),
        None => write!(f, "{file}: "),
    }
}

/// The warnings of one file. Equal messages are counted, not repeated.
#[derive(Default)]
pub(crate) struct Warnings(Vec<FileWarning>);

impl Warnings {
    /// Keeps a file with something new on every line from filling memory and the log.
    const MOST: usize = 100;

    pub(crate) fn add(&mut self, line: impl Into<Option<usize>>, message: impl fmt::Display) {
        let mut message = message.to_string();
        let position = |message: &str| self.0.iter().position(|warning| warning.message == message);
        if self.0.len() >= Self::MOST && position(&message).is_none() {
            message = "more was skipped or changed from here on".into();
        }
        match position(&message) {
            Some(index) => self.0[index].count += 1,
            None => self.0.push(FileWarning { file: String::new(), line: line.into(), message, count: 1 }),
        }
    }

    pub(crate) fn in_file(mut self, file: &str) -> Vec<FileWarning> {
        for warning in &mut self.0 {
            warning.file = file.into();
        }
        self.0.sort_by_key(|warning| warning.line);
        self.0
    }
}
