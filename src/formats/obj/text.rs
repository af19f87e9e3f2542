//! Builds the lines of an OBJ file quickly.

use std::io::{self, Write};

use super::conventions;
use crate::formats::color;

pub(super) struct Text<'a> {
    output: &'a mut dyn Write,
    buffer: Vec<u8>,
}

impl<'a> Text<'a> {
    pub(super) fn new(output: &'a mut dyn Write) -> Self {
        Self { output, buffer: b"# Written by bevy_freeform\n".to_vec() }
    }

    pub(super) fn push(&mut self, text: &str) -> &mut Self {
        self.buffer.extend_from_slice(text.as_bytes());
        self
    }

    /// Adds finite numbers, each with the fewest digits that read back the same.
    pub(super) fn numbers(&mut self, numbers: impl IntoIterator<Item: zmij::Float>) -> &mut Self {
        let mut digits = zmij::Buffer::new();
        for number in numbers {
            let text = digits.format_finite(number);
            self.push(" ").push(text.strip_suffix(".0").unwrap_or(text));
        }
        self
    }

    /// Adds a corner, given the indices from 0 of its point, UV and normal.
    pub(super) fn corner(&mut self, point: usize, uv: Option<usize>, normal: Option<usize>) -> &mut Self {
        let mut digits = itoa::Buffer::new();
        self.push(" ").push(digits.format(point + 1));
        if let Some(uv) = uv {
            self.push("/").push(digits.format(uv + 1));
        }
        if let Some(normal) = normal {
            self.push(if uv.is_some() { "/" } else { "//" }).push(digits.format(normal + 1));
        }
        self
    }

    pub(super) fn end_line(&mut self) -> io::Result<()> {
        self.buffer.push(b'\n');
        if self.buffer.len() >= 1 << 16 { self.flush() } else { Ok(()) }
    }

    pub(super) fn object(&mut self, name: &str) -> io::Result<()> {
        self.push("o ").push(&conventions::escape_name(name)).end_line()
    }

    pub(super) fn point(&mut self, position: [f32; 3], color: Option<[f32; 4]>) -> io::Result<()> {
        self.push("v").numbers(position);
        if let Some([red, green, blue, alpha]) = color {
            for channel in [red, green, blue] {
                self.converted(color::channel_to_srgb(channel), |written| color::channel_from_srgb(written) == channel);
            }
            self.numbers((alpha != 1.0).then_some(alpha));
        }
        self.end_line()
    }

    pub(super) fn uv(&mut self, [u, v]: [f32; 2]) -> io::Result<()> {
        self.push("vt").numbers([u]);
        self.converted(conventions::written_v(v), |written| conventions::read_v(written) == v);
        self.end_line()
    }

    pub(super) fn normal(&mut self, normal: [f32; 3]) -> io::Result<()> {
        self.push("vn").numbers(normal).end_line()
    }

    /// Adds a number that the reader converts back, rounded as far as `reads_back` allows.
    fn converted(&mut self, value: f64, reads_back: impl Fn(f64) -> bool) {
        let mut rounded = [1e6, 1e9].into_iter().map(|scale| (value * scale).round() / scale);
        self.numbers([rounded.find(|&rounded| reads_back(rounded)).unwrap_or(value)]);
    }
}

impl Write for Text<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
}

/// How many of each thing the file holds so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub points: usize,
    pub uvs: usize,
    pub normals: usize,
    pub faces: usize,
    pub parameter_points: usize,
    pub trim_curves: usize,
}
