//! Text as outlines: harfrust places the glyphs, and skrifa draws them.

use bevy::prelude::*;
use harfrust::{GlyphBuffer, ShapeOptions, Shaper, ShaperData, ShaperInstance, UnicodeBuffer, Variation};
use skrifa::{
    FontRef, GlyphId, MetadataProvider, Tag,
    instance::{LocationRef, Size},
    outline::{DrawSettings, OutlinePen},
};

use super::{FileError, outline::Pen};
use crate::{
    geometry::{
        Limits,
        curve::{Contour, FillRule},
        require_positive,
    },
    shapes::spline::Spline,
};

/// Text to be set in a TrueType or OpenType font, as a [`Spline`] that is ready to fill or extrude.
///
/// The letters lie in the XY plane and face +Z, with the first line's baseline on the X axis. They
/// have the font's kerning and ligatures. Each line is set in one script and direction, those of
/// its first letter.
///
/// ```no_run
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn spawn_sign(mut commands: Commands) -> Result {
///     let font = std::fs::read("assets/title.ttf")?;
///     let letters = Lettering::new("Game\nover").with_size(2.0).with_alignment(0.5).to_spline(&font)?;
///     commands.spawn((letters, Extrude::new(0.3)));
///     Ok(())
/// }
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Lettering {
    text: String,
    size: f32,
    line_height: Option<f32>,
    letter_spacing: f32,
    alignment: f32,
    font_index: u32,
    variations: Vec<([u8; 4], f32)>,
    allows_missing_glyphs: bool,
}

impl Lettering {
    /// Text of one or more lines, one unit to the em and starting at the origin.
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            size: 1.0,
            line_height: None,
            letter_spacing: 0.0,
            alignment: 0.0,
            font_index: 0,
            variations: Vec::new(),
            allows_missing_glyphs: false,
        }
    }

    /// Sets the size of the em. Capitals are about 0.7 of it.
    pub fn with_size(self, size: f32) -> Self {
        Self { size, ..self }
    }

    /// Sets the distance between baselines, in ems, in place of the font's own.
    pub fn with_line_height(self, ems: f32) -> Self {
        Self { line_height: Some(ems), ..self }
    }

    /// Adds this much between letters, in ems.
    pub fn with_letter_spacing(self, ems: f32) -> Self {
        Self { letter_spacing: ems, ..self }
    }

    /// Sets the share of each line that lies left of the origin: 0, 0.5 to centre it, or 1.
    pub fn with_alignment(self, alignment: f32) -> Self {
        Self { alignment, ..self }
    }

    /// Chooses among the fonts of a collection (`.ttc`), counting from 0.
    pub fn with_font_index(self, font_index: u32) -> Self {
        Self { font_index, ..self }
    }

    /// Sets an axis of a variable font, such as `*b"wght"` to 700.
    pub fn with_variation(mut self, axis: [u8; 4], value: f32) -> Self {
        self.variations.push((axis, value));
        self
    }

    /// Draws a character that the font lacks as the font's empty box. By default it is an error.
    pub fn with_missing_glyphs(self, allowed: bool) -> Self {
        Self { allows_missing_glyphs: allowed, ..self }
    }

    /// The outlines in the font whose file has these bytes, one contour for each outline or hole.
    ///
    /// # Errors
    ///
    /// If the font is unreadable or lacks a character or an axis, the size is not positive, or the text has no
    /// outlines.
    pub fn to_spline(&self, font: &[u8]) -> Result<Spline, FileError> {
        self.set(font).map_err(|error| error.in_file("font"))
    }

    fn set(&self, bytes: &[u8]) -> Result<Spline, FileError> {
        require_positive("the size", self.size)?;
        let limits = Limits::default();
        limits.check_points("characters", self.text.len() as u64)?;
        let font = self.open(bytes)?;
        let variations = self.variations.iter().map(|(axis, value)| Variation { tag: Tag::new(axis), value: *value });
        let instance = ShaperInstance::from_variations(&font, variations);
        let shaper_data = ShaperData::new(&font);
        let shaper = shaper_data.shaper(&font).instance(Some(&instance)).build();

        let location = LocationRef::new(instance.coords());
        let (glyphs, metrics) = (font.outline_glyphs(), font.metrics(Size::unscaled(), location));
        let em = f32::from(metrics.units_per_em);
        let line_height = self.line_height.map_or(metrics.ascent - metrics.descent + metrics.leading, |ems| ems * em);

        let (mut contours, mut point_count) = (Vec::<Contour>::new(), 0);
        for (row, line) in
            self.text.replace("\r\n", "\n").replace('\t', "    ").split(['\n', '\r', '\u{2028}']).enumerate()
        {
            for (glyph, place) in self.place(&shaper, line, row)? {
                let origin = place - Vec2::Y * line_height * row as f32;
                let mut pen = GlyphPen { pen: Pen::default(), origin, scale: self.size / em };
                let broken = |cause: &dyn std::fmt::Display| {
                    FileError::new(format_args!("glyph {} is broken: {cause}", glyph.to_u32()))
                };
                let outline = glyphs.get(glyph).ok_or_else(|| broken(&"it has no outline"))?;
                outline
                    .draw(DrawSettings::unhinted(Size::unscaled(), location), &mut pen)
                    .map_err(|error| broken(&error))?;
                for contour in pen.pen.finish().iter().map(|outline| outline.to_contour(true)) {
                    point_count += contour.points.len() as u64;
                    contours.extend(Some(contour).filter(|contour| contour.points.len() >= 3));
                }
                limits.check_points("points", point_count)?;
            }
        }
        if contours.is_empty() {
            return Err(FileError::new("the text has no outlines in this font"));
        }
        // Glyphs, and the parts of one glyph, may overlap.
        let spline = Spline::from_contours(contours).with_fill_rule(FillRule::NonZero);
        spline.validate(&limits)?;
        Ok(spline)
    }

    fn open<'a>(&self, bytes: &'a [u8]) -> Result<FontRef<'a>, FileError> {
        if bytes.starts_with(b"wOF") {
            return Err(FileError::new("this is a packed web font (WOFF): convert it to .ttf or .otf"));
        }
        let font = FontRef::from_index(bytes, self.font_index)
            .map_err(|error| FileError::new(format_args!("this is not a TrueType or OpenType font: {error}")))?;
        if font.outline_glyphs().format().is_none() {
            return Err(FileError::new("the font has no outlines: it is cut short, or holds only pictures"));
        }
        match self.variations.iter().find(|(axis, _)| font.axes().get_by_tag(Tag::new(axis)).is_none()) {
            Some((axis, _)) => Err(FileError::new(format_args!("the font has no axis \"{}\"", Tag::new(axis)))),
            None => Ok(font),
        }
    }

    /// The glyphs of a line from left to right, each with its place in the font's units.
    fn place(&self, shaper: &Shaper, line: &str, row: usize) -> Result<Vec<(GlyphId, Vec2)>, FileError> {
        let shaped = shape(shaper, line);
        let infos = shaped.glyph_infos();
        let (mut placed, mut cursor) = (Vec::new(), Vec2::ZERO);
        for (index, (info, position)) in infos.iter().zip(shaped.glyph_positions()).enumerate() {
            if info.glyph_id == 0 && !self.allows_missing_glyphs {
                let character = line.get(info.cluster as usize..).and_then(|rest| rest.chars().next()).unwrap_or('?');
                let (code, row) = (u32::from(character), row + 1);
                return Err(FileError::new(format_args!(
                    "there is no glyph for {character:?} (U+{code:04X}), in line {row} of the text"
                )));
            }
            // An accent stays with its letter.
            if index > 0 && infos[index - 1].cluster != info.cluster {
                cursor.x += self.letter_spacing * shaper.units_per_em() as f32;
            }
            placed.push((GlyphId::new(info.glyph_id), cursor + ivec2(position.x_offset, position.y_offset).as_vec2()));
            cursor += ivec2(position.x_advance, position.y_advance).as_vec2();
        }
        placed.iter_mut().for_each(|(_, place)| place.x -= cursor.x * self.alignment);
        Ok(placed)
    }
}

fn shape(shaper: &Shaper, line: &str) -> GlyphBuffer {
    let mut buffer = UnicodeBuffer::new();
    buffer.push_str(line);
    buffer.guess_segment_properties();
    shaper.shape(buffer, ShapeOptions::new())
}

struct GlyphPen {
    pen: Pen,
    origin: Vec2,
    scale: f32,
}

impl GlyphPen {
    fn point(&self, x: f32, y: f32) -> Vec2 {
        (self.origin + vec2(x, y)) * self.scale
    }
}

impl OutlinePen for GlyphPen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.pen.move_to(self.point(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.pen.line_to(self.point(x, y));
    }

    fn quad_to(&mut self, handle_x: f32, handle_y: f32, x: f32, y: f32) {
        self.pen.quadratic_to(self.point(handle_x, handle_y), self.point(x, y));
    }

    fn curve_to(&mut self, first_x: f32, first_y: f32, second_x: f32, second_y: f32, x: f32, y: f32) {
        self.pen.cubic_to([self.point(first_x, first_y), self.point(second_x, second_y)], self.point(x, y));
    }

    fn close(&mut self) {
        self.pen.close();
    }
}
