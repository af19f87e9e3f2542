//! Lines, words and numbers, for the formats that are plain text.

use std::{fmt, str::FromStr};

use super::FileError;

/// A cursor over lines of words. It skips `#` comments and follows `\` onto the next line.
#[derive(Clone)]
pub(super) struct Words<'a> {
    text: &'a str,
    position: usize,
    line: usize,
    started: bool,
}

impl<'a> Words<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, position: 0, line: 1, started: false }
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    pub(super) fn error(&self, cause: impl fmt::Display) -> FileError {
        FileError::at(self.line, cause)
    }

    /// Moves to the start of the next line, skipping what is left of this one.
    pub(super) fn next_line(&mut self) -> bool {
        if std::mem::replace(&mut self.started, true) {
            while self.next().is_some() {}
            self.comment();
            self.pass_line_end();
        }
        self.position < self.text.len()
    }

    /// The comment with which the line ends, once its words have been taken.
    pub(super) fn comment(&mut self) -> &'a str {
        let rest = &self.text[self.position..];
        let length = rest.bytes().position(is_line_end).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    /// The rest of the line as a name, which may hold spaces and, as in `Box #2`, a `#`.
    pub(super) fn name(&mut self) -> String {
        let mut name = String::new();
        loop {
            let part = self.comment().trim_matches(|character| character <= ' ');
            let part = part.split(" # ").next().unwrap_or(part);
            // In Shift JIS and its kin, the second byte of a character may look like a backslash.
            match part.strip_suffix('\\').filter(|start| start.bytes().last().is_none_or(|byte| byte.is_ascii())) {
                Some(start) => name.push_str(start),
                None => return (name + part).trim().to_owned(),
            }
            self.pass_line_end();
        }
    }

    /// The next word as a finite number.
    pub(super) fn number<N: Number>(&mut self, what: &str) -> Result<N, FileError> {
        let word = self.next().ok_or_else(|| self.error(format_args!("{what} is missing")))?;
        number(word).map_err(|cause| self.error(cause))
    }

    /// The rest of the line as finite numbers.
    pub(super) fn numbers<N: Number>(&mut self) -> Result<Vec<N>, FileError> {
        let numbers: Result<_, _> = self.map(number).collect();
        numbers.map_err(|cause| self.error(cause))
    }

    fn pass_line_end(&mut self) {
        self.position += match self.text.as_bytes()[self.position..] {
            // The first is what a second conversion to Windows line ends leaves.
            [b'\r', b'\r', b'\n', ..] => 3,
            [b'\r', b'\n', ..] => 2,
            [] => return,
            _ => 1,
        };
        self.line += 1;
    }

    /// A file that was saved with doubled line ends has a blank line within each continued one.
    fn pass_blank_lines_before_number(&mut self) {
        let rest = &self.text.as_bytes()[self.position..];
        let Some(blanks) = rest.iter().position(|&byte| byte > b' ') else { return };
        let end = if b"0123456789+-.".contains(&rest[blanks]) { self.position + blanks } else { return };
        while self.position < end {
            match is_line_end(self.text.as_bytes()[self.position]) {
                true => self.pass_line_end(),
                false => self.position += 1,
            }
        }
    }

    /// Whether only blanks follow the backslash at `position` on its line.
    fn continues_at(&self, position: usize) -> bool {
        let mut rest = self.text.as_bytes()[position + 1..].iter();
        rest.find(|&&byte| byte > b' ' || is_line_end(byte)).is_none_or(|&byte| is_line_end(byte))
    }
}

/// The words of the current line.
impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let bytes = self.text.as_bytes();
        loop {
            match *bytes.get(self.position)? {
                b'\n' | b'\r' | b'#' => return None,
                ..=b' ' => self.position += 1,
                b'\\' if self.continues_at(self.position) => {
                    self.comment();
                    self.pass_line_end();
                    self.pass_blank_lines_before_number();
                }
                _ => break,
            }
        }
        let start = self.position;
        let mut end = start + 1;
        while let Some(&byte) = bytes.get(end) {
            match byte {
                ..=b' ' => break,
                // Old Windows programs print infinity as `1.#INF`, which must not pass for 1.
                b'#' if bytes[end - 1] != b'.' => break,
                b'\\' if bytes[end - 1].is_ascii() && self.continues_at(end) => break,
                _ => end += 1,
            }
        }
        self.position = end;
        Some(&self.text[start..end])
    }
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

pub(super) trait Number: FromStr + Copy {
    const KIND: &str;

    fn is_usable(self) -> bool;
}

impl Number for f32 {
    const KIND: &str = "a number";

    fn is_usable(self) -> bool {
        self.is_finite()
    }
}

impl Number for f64 {
    const KIND: &str = "a number";

    /// Whatever is read ends up in an `f32`.
    fn is_usable(self) -> bool {
        (self as f32).is_finite()
    }
}

impl Number for u64 {
    const KIND: &str = "a whole number from 0 up";

    fn is_usable(self) -> bool {
        true
    }
}

#[inline]
pub(super) fn number<N: Number>(word: &str) -> Result<N, String> {
    match word.parse::<N>() {
        Ok(number) if number.is_usable() => Ok(number),
        parsed => Err(why_not_a_number(word, N::KIND, parsed.is_ok())),
    }
}

#[cold]
fn why_not_a_number(word: &str, kind: &str, parsed: bool) -> String {
    if parsed {
        format!("{} is not a finite 32-bit number", Quoted(word))
    } else if has_decimal_comma(word) {
        decimal_comma_cause(word)
    } else {
        format!("{} is not {kind}", Quoted(word))
    }
}

/// Whether `word` is a number but for a comma in place of its point.
fn has_decimal_comma(word: &str) -> bool {
    let inside = word.split_once(',').is_some_and(|(_, after)| after.starts_with(|first: char| first.is_ascii_digit()));
    inside && word.replacen(',', ".", 1).parse::<f64>().is_ok()
}

fn decimal_comma_cause(word: &str) -> String {
    format!("{} seems to have a decimal comma; save the file with decimal points", Quoted(word))
}

/// Splits the rest of the line into `fields` at blanks, commas and semicolons.
pub(super) fn split_fields<'a>(words: &mut Words<'a>, fields: &mut Vec<&'a str>) -> Result<(), FileError> {
    fields.clear();
    let mut doubtful = None;
    let mut parts = 0;
    for part in words.by_ref().flat_map(|word| word.split(';')).filter(|part| !part.is_empty()) {
        parts += 1;
        if part.contains(',') {
            doubtful = doubtful.or(Some(part.trim_matches('"')).filter(|part| has_decimal_comma(part)));
            // Spreadsheets put quotes round a number that holds the separator.
            let mut quoted = part.split('"').skip(1).step_by(2);
            if let Some(number) = quoted.find(|text| has_decimal_comma(text)) {
                (doubtful, parts) = (Some(number), 2);
            }
        }
        fields.extend(part.split(',').map(|field| field.trim_matches('"')).filter(|field| !field.is_empty()));
    }
    // `3,3` alone is two fields, but in `1,5 2,5` something else does the separating.
    match doubtful {
        Some(word) if parts > 1 => Err(words.error(decimal_comma_cause(word))),
        _ => Ok(()),
    }
}

/// A piece of a file in a message: quoted, shortened, and without control characters.
pub(super) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let start: String = self.0.chars().take(40).collect();
        let more = if start.len() < self.0.len() { "…" } else { "" };
        write!(f, "{start:?}{more}")
    }
}
