//! From bytes to text, whichever way the file was saved.

use std::borrow::Cow;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Warnings;

pub(super) fn decode<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Cow<'a, str> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => decode_utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => decode_utf32(rest, u32::from_be_bytes),
        // Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => UTF_16LE.decode_with_bom_removal(bytes).0,
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => UTF_16BE.decode_with_bom_removal(bytes).0,
        _ => decode_utf8_or_legacy(bytes, warnings),
    };
    match text {
        Cow::Borrowed(text) => trim_marks(text).into(),
        Cow::Owned(text) if trim_marks(&text).len() == text.len() => text.into(),
        Cow::Owned(text) => trim_marks(&text).to_owned().into(),
    }
}

/// Removes byte-order marks, and the NULs and Ctrl-Z with which some programs end a file.
fn trim_marks(text: &str) -> &str {
    text.trim_start_matches('\u{FEFF}').trim_end_matches(['\0', '\u{1A}'])
}

fn decode_utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> Cow<'static, str> {
    let units = bytes.as_chunks().0.iter();
    units.map(|&unit| char::from_u32(number(unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn decode_utf8_or_legacy<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Cow<'a, str> {
    let error = match str::from_utf8(bytes) {
        Ok(text) => return text.into(),
        Err(error) => error,
    };
    let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
    warnings.add(line, "bytes that are not UTF-8 were read as Windows-1252; if a name looks wrong, save as UTF-8");
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text.into()
}

/// The plain character for one that comes with text pasted from a page or a word processor.
pub(super) fn plain_character(character: char) -> char {
    match character {
        '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{A0}' | '\u{2000}'..='\u{200B}' | '\u{202F}' | '\u{3000}' | '\u{FEFF}' => ' ',
        '\u{2212}' => '-',
        other => other,
    }
}
