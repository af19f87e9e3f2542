use std::fmt;

use super::header::Scalar;
use crate::formats::{
    FileError,
    words::{Words, number},
};

const ENDS_EARLY: &str = "the file ends before all the items that its header announces";

/// The numbers that follow the header.
pub(super) enum Body<'a> {
    Text(Words<'a>),
    Binary { bytes: &'a [u8], big_endian: bool },
}

impl Body<'_> {
    /// Moves on to the next item, which in text has a line to itself.
    pub(super) fn start_item(&mut self) -> Result<(), FileError> {
        if let Self::Text(words) = self {
            if words.clone().next().is_some() {
                return Err(words.error("the line has more values than the header has properties"));
            }
            if !skip_blank_lines(words) {
                return Err(words.error(ENDS_EARLY));
            }
        }
        Ok(())
    }

    pub(super) fn value(&mut self, scalar: Scalar) -> Result<f64, FileError> {
        match self {
            Self::Text(words) => {
                let word = words
                    .next()
                    .ok_or_else(|| words.error("the line has fewer values than the header has properties"))?;
                let parsed = if scalar == Scalar::F32 { word.parse::<f32>().map(f64::from) } else { word.parse() };
                parsed.or_else(|_| number(word)).map_err(|cause| words.error(cause))
            }
            Self::Binary { bytes, big_endian } => {
                binary_value(bytes, *big_endian, scalar).ok_or_else(|| FileError::new(ENDS_EARLY))
            }
        }
    }

    /// A value that is an index or a length.
    pub(super) fn whole(&mut self, scalar: Scalar) -> Result<u32, FileError> {
        let value = self.value(scalar)?;
        if f64::from(value as u32) != value {
            return Err(self.error(format_args!("{value} is not a whole number from 0 up")));
        }
        Ok(value as u32)
    }

    pub(super) fn is_finished(&mut self) -> bool {
        match self {
            Self::Text(words) => !skip_blank_lines(words),
            Self::Binary { bytes, .. } => bytes.iter().all(|&byte| byte <= b' '),
        }
    }

    pub(super) fn line(&self) -> Option<usize> {
        match self {
            Self::Text(words) => Some(words.line()),
            Self::Binary { .. } => None,
        }
    }

    pub(super) fn error(&self, cause: impl fmt::Display) -> FileError {
        FileError { line: self.line(), ..FileError::new(cause) }
    }
}

/// Says whether any word is left.
fn skip_blank_lines(words: &mut Words) -> bool {
    while words.clone().next().is_none() {
        if !words.next_line() {
            return false;
        }
    }
    true
}

fn binary_value(bytes: &mut &[u8], big_endian: bool, scalar: Scalar) -> Option<f64> {
    Some(match scalar {
        Scalar::I8 => i8::from_le_bytes(take(bytes, big_endian)?).into(),
        Scalar::U8 => u8::from_le_bytes(take(bytes, big_endian)?).into(),
        Scalar::I16 => i16::from_le_bytes(take(bytes, big_endian)?).into(),
        Scalar::U16 => u16::from_le_bytes(take(bytes, big_endian)?).into(),
        Scalar::I32 => i32::from_le_bytes(take(bytes, big_endian)?).into(),
        Scalar::U32 => u32::from_le_bytes(take(bytes, big_endian)?).into(),
        Scalar::F32 => f32::from_le_bytes(take(bytes, big_endian)?).into(),
        Scalar::F64 => f64::from_le_bytes(take(bytes, big_endian)?),
    })
}

/// The next bytes, least significant first.
fn take<const N: usize>(bytes: &mut &[u8], big_endian: bool) -> Option<[u8; N]> {
    let (&(mut taken), rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    if big_endian {
        taken.reverse();
    }
    Some(taken)
}
