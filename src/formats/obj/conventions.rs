//! Where OBJ and Bevy differ, with both directions side by side.

use std::fmt::Write;

use crate::formats::encoding::plain_character;

/// OBJ's V runs up the image and Bevy's down.
pub(super) fn read_v(v: f64) -> f32 {
    (1.0 - v) as f32
}

pub(super) fn written_v(v: f32) -> f64 {
    1.0 - f64::from(v)
}

/// Writes as `%0A` and the like whatever would end the statement or be lost in reading it.
pub(super) fn escape_name(name: &str) -> String {
    let mut escaped = String::new();
    for (offset, character) in name.char_indices() {
        let at_an_end = offset == 0 || offset + character.len_utf8() == name.len();
        let special = character.is_control() || "#%\\".contains(character) || plain_character(character) != character;
        if special || at_an_end && character.is_whitespace() {
            for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                let _ = write!(escaped, "%{byte:02X}");
            }
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Undoes [`escape_name`]. A name that it cannot have written, such as `50%`, stays as it is.
pub(super) fn unescape_name(escaped: String) -> String {
    let mut parts = escaped.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        let Some((Ok(byte), rest)) = part.split_at_checked(2).map(|(code, rest)| (u8::from_str_radix(code, 16), rest))
        else {
            return escaped;
        };
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok().filter(|name| escape_name(name) == escaped).unwrap_or(escaped)
}
