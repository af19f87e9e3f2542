//! From OBJ text to lists of what it states.

use bevy::{
    math::{Vec2, Vec3},
    platform::collections::HashMap,
};

use super::{
    contents::{Contents, Dot, Face, Group, Object},
    conventions,
    references::{LISTS, References, corner_numbers, missing},
};
use crate::{
    formats::{
        FileError, Warnings, color,
        words::{Quoted, Words, number},
    },
    geometry::{Limits, topology::NONE},
};

pub(super) fn parse(text: &str, limits: &Limits, warnings: &mut Warnings) -> Result<Contents, FileError> {
    let mut parser = Parser {
        words: Words::new(text),
        limits,
        warnings,
        contents: Contents { objects: vec![Object::default()], ..Contents::default() },
        group: 0,
        groups_by_name: HashMap::default(),
        smoothing: 0,
        painted: 0,
        references: Default::default(),
    };
    parser.enter_group(String::new())?;
    while parser.words.next_line() {
        parser.statement()?;
    }
    parser.finish()
}

struct Parser<'a> {
    words: Words<'a>,
    limits: &'a Limits,
    warnings: &'a mut Warnings,
    contents: Contents,
    group: u32,
    /// The groups of the current object.
    groups_by_name: HashMap<String, u32>,
    smoothing: u32,
    /// How many points ZBrush's colour comments have covered.
    painted: usize,
    /// To points, UVs and normals.
    references: [References; 3],
}

impl Parser<'_> {
    fn statement(&mut self) -> Result<(), FileError> {
        let Some(keyword) = self.words.next() else {
            return self.comment();
        };
        match keyword {
            "v" => self.point()?,
            "vt" => self.uv()?,
            "vn" => self.normal()?,
            "f" | "fo" => self.face()?,
            "l" => self.line()?,
            "p" => {
                while let Some(word) = self.words.next() {
                    self.check_count("loose points", self.contents.dots.len() + 1)?;
                    let [point, _, normal] = self.corner(word)?;
                    self.contents.dots.push(Dot { group: self.group, point, normal });
                }
            }
            "o" => {
                let name = conventions::unescape_name(self.words.name());
                self.contents.objects.push(Object { name, first_point: self.contents.points.len() });
                self.groups_by_name = HashMap::default();
                self.enter_group(String::new())?;
            }
            "g" => {
                let name = conventions::unescape_name(self.words.name());
                self.enter_group(if name == "default" { String::new() } else { name })?;
            }
            "t" => {
                let object = self.contents.objects.len() - 1;
                self.contents.tags.read(&mut self.words, object, self.warnings)?;
            }
            "curv" | "surf" => {
                let sides = if keyword == "curv" { 1 } else { 2 };
                self.contents.free_form.begin(&mut self.words, sides, self.group)?;
                let points = self.point_list()?;
                self.contents.free_form.set_points(points);
            }
            "mtllib" | "usemtl" => {
                self.warn("materials are not read");
                self.words.name();
            }
            "s" => {
                self.smoothing = match self.words.next() {
                    None | Some("off" | "null") => 0,
                    Some(group) => group.parse().unwrap_or(1),
                };
            }
            _ => self.other(keyword)?,
        }
        Ok(())
    }

    fn other(&mut self, keyword: &str) -> Result<(), FileError> {
        if !self.contents.free_form.read(keyword, &mut self.words, self.limits, self.warnings)? {
            self.warn(format_args!("the statement {} is skipped", Quoted(keyword)));
        }
        Ok(())
    }

    /// ZBrush keeps colours in comments: mask, red, green and blue in hexadecimal, point by point.
    fn comment(&mut self) -> Result<(), FileError> {
        let Some(digits) = self.words.comment().strip_prefix("#MRGB") else {
            return Ok(());
        };
        for digits in digits.trim().as_bytes().chunks(8) {
            let value = str::from_utf8(digits).ok().and_then(|digits| u32::from_str_radix(digits, 16).ok());
            let Some([_, red, green, blue]) = value.filter(|_| digits.len() == 8).map(u32::to_be_bytes) else {
                self.warn("a #MRGB comment that is not hexadecimal is skipped");
                break;
            };
            self.check_count("colours", self.painted + 1)?;
            let color = [red, green, blue, u8::MAX].map(|channel| f64::from(channel) / 255.0);
            set_at(&mut self.contents.colors, self.painted, Some(color), None);
            self.painted += 1;
        }
        Ok(())
    }

    fn point(&mut self) -> Result<(), FileError> {
        let index = self.contents.points.len();
        self.check_count("vertices", index + 1)?;
        let words = &mut self.words;
        let point =
            Vec3::new(words.number("a vertex's x")?, words.number("a vertex's y")?, words.number("a vertex's z")?);
        self.contents.points.push(point);
        let Some(fourth) = self.words.next() else {
            return Ok(());
        };
        let mut extra = [0.0, 0.0, 0.0, 1.0];
        let mut count = 0;
        for word in std::iter::once(fourth).chain(self.words.clone()) {
            let value: f64 = number(word).map_err(|cause| self.words.error(cause))?;
            if let Some(slot) = extra.get_mut(count) {
                *slot = value;
            }
            count += 1;
        }
        match count {
            1 => set_at(&mut self.contents.weights, index, extra[0] as f32, 1.0),
            3 | 4 => set_at(&mut self.contents.colors, index, Some(extra), None),
            _ => self.warn("numbers after a vertex's position are skipped: they are neither a weight nor a colour"),
        }
        Ok(())
    }

    fn uv(&mut self) -> Result<(), FileError> {
        self.check_count("UVs", self.contents.uvs.len() / 4)?;
        let [u, v] = self.attribute(1, "a UV that is not finite is read as 0 0")?;
        self.contents.uvs.push(Vec2::new(u as f32, conventions::read_v(v)));
        Ok(())
    }

    fn normal(&mut self) -> Result<(), FileError> {
        self.check_count("normals", self.contents.normals.len() / 4)?;
        let normal = self.attribute(3, "a normal that is not finite is computed anew")?;
        self.contents.normals.push(Vec3::from_array(normal.map(|value| value as f32)));
        Ok(())
    }

    /// Exporters write NaN for the normals and UVs of faces without area, which spoils nothing else.
    fn attribute<const N: usize>(&mut self, needed: usize, if_not_finite: &str) -> Result<[f64; N], FileError> {
        let mut values = [0.0; N];
        for (index, value) in values.iter_mut().enumerate() {
            let word = match self.words.next() {
                Some(word) => word,
                None if index >= needed => break,
                None => return Err(self.words.error(format_args!("needs {needed} numbers, but has {index}"))),
            };
            match number(word) {
                Ok(number) => *value = number,
                Err(_) if spells_not_finite(word) => {
                    self.warn(if_not_finite);
                    return Ok([0.0; N]);
                }
                Err(cause) => return Err(self.words.error(cause)),
            }
        }
        Ok(values)
    }

    fn face(&mut self) -> Result<(), FileError> {
        self.check_count("faces", self.contents.faces.len() + 1)?;
        let first_corner = self.contents.corner_points.len();
        while let Some(word) = self.words.next() {
            let [point, uv, normal] = self.corner(word)?;
            let corner = self.contents.corner_points.len();
            self.contents.corner_points.push(point);
            if uv != NONE {
                set_at(&mut self.contents.corner_uvs, corner, uv, NONE);
            }
            if normal != NONE {
                set_at(&mut self.contents.corner_normals, corner, normal, NONE);
            }
        }
        let end = u32::try_from(self.contents.corner_points.len()).map_err(|_| self.words.error("too many corners"))?;
        let size = end - first_corner as u32;
        if size < 3 {
            self.warn("a face with fewer than three corners is skipped");
        }
        // Kept even so, because `hole` tags count faces.
        self.contents.faces.push(Face {
            group: self.group,
            first_corner: first_corner as u32,
            size,
            smoothing: self.smoothing,
        });
        Ok(())
    }

    fn line(&mut self) -> Result<(), FileError> {
        self.check_count("lines", self.contents.lines.len() + 1)?;
        let points = self.point_list()?;
        if points.len() < 2 {
            self.warn("a line with fewer than two points is skipped");
        } else {
            self.contents.lines.push((self.group, points));
        }
        Ok(())
    }

    fn point_list(&mut self) -> Result<Vec<u32>, FileError> {
        let mut points = Vec::new();
        let mut has_more = false;
        while let Some(word) = self.words.next() {
            self.check_count("points", points.len() + 1)?;
            let [point, uv, normal] = self.corner(word)?;
            has_more |= uv != NONE || normal != NONE;
            points.push(point);
        }
        if has_more {
            self.warn("the UVs and normals of lines, curves and surfaces are skipped");
        }
        Ok(points)
    }

    /// Reads `point`, `point/uv`, `point//normal` or `point/uv/normal`.
    #[inline]
    fn corner(&mut self, word: &str) -> Result<[u32; 3], FileError> {
        let bad = || format!("{} is not a vertex reference such as 7, 7/2, 7//3 or 7/2/3", Quoted(word));
        let numbers = corner_numbers(word).ok_or_else(|| self.words.error(bad()))?;
        let counts = [self.contents.points.len(), self.contents.uvs.len(), self.contents.normals.len()];
        let mut indices = [NONE; 3];
        for list in 0..3 {
            if numbers[list] != 0 || list == 0 {
                let index = self.references[list].resolve(numbers[list], counts[list], self.words.line());
                indices[list] =
                    index.ok_or_else(|| missing(self.words.line(), LISTS[list], numbers[list], counts[list]))?;
            }
        }
        Ok(indices)
    }

    fn enter_group(&mut self, name: String) -> Result<(), FileError> {
        self.check_count("groups", self.contents.groups.len() + 1)?;
        let groups = &mut self.contents.groups;
        self.group = *self.groups_by_name.entry(name).or_insert_with_key(|name| {
            groups.push(Group { name: name.clone(), object: self.contents.objects.len() - 1, line: self.words.line() });
            groups.len() as u32 - 1
        });
        Ok(())
    }

    fn check_count(&self, what: &'static str, count: usize) -> Result<(), FileError> {
        self.limits.check_points(what, count as u64).map_err(|error| self.words.error(error))
    }

    fn warn(&mut self, message: impl std::fmt::Display) {
        self.warnings.add(self.words.line(), message);
    }

    fn finish(mut self) -> Result<Contents, FileError> {
        let contents = &mut self.contents;
        let counts = [contents.points.len(), contents.uvs.len(), contents.normals.len()];
        for (list, count) in counts.into_iter().enumerate() {
            let Some((number, line)) = self.references[list].first_beyond(count) else {
                continue;
            };
            match (list, count) {
                (1, 0) => contents.corner_uvs.clear(),
                (2, 0) => contents.corner_normals.clear(),
                _ => return Err(missing(line, LISTS[list], number, count)),
            }
            self.warnings.add(line, format_args!("corners name a {}, but the file has none", LISTS[list]));
        }
        color::scale_whole_numbers(&mut contents.colors);
        Ok(self.contents)
    }
}

fn spells_not_finite(word: &str) -> bool {
    let word = word.trim_start_matches(['-', '+']).to_ascii_lowercase();
    ["nan", "inf", "1.#"].iter().any(|start| word.starts_with(start))
}

/// Sets an item of a list that is only as long as its last set item needs.
#[inline]
fn set_at<T: Clone>(list: &mut Vec<T>, index: usize, value: T, filler: T) {
    if list.len() < index {
        list.resize(index, filler);
    }
    match list.get_mut(index) {
        Some(slot) => *slot = value,
        None => list.push(value),
    }
}
