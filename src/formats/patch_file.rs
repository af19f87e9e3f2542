//! Bézier patch files. All three dialects start with the number of patches; the line after it tells them apart.

use bevy::math::Vec3;

use super::{
    FileError, NamedShape, Source, Warnings,
    words::{Number, Words, number, split_fields},
};
use crate::{
    geometry::{
        Limits, ShapeError,
        patch::{Patch, PatchKind},
    },
    shapes::patch_surface::PatchSurface,
};

/// The control points of one patch, in rows of `width`.
struct Net {
    width: usize,
    points: Vec<Vec3>,
}

/// Whether a text file of no telling extension holds patches.
pub(super) fn recognises(text: &str) -> bool {
    let mut fields = Fields::new(text);
    let starts_with_count = fields.next_row().is_ok_and(|length| length == 1);
    starts_with_count && fields.next_row().is_ok_and(|length| matches!(length, 2 | 12 | 16))
}

pub(super) fn read(source: &Source, warnings: &mut Warnings) -> Result<Vec<NamedShape>, FileError> {
    let text = source.plain_text(warnings);
    let mut fields = Fields::new(&text);
    let limits = source.limits;
    if fields.waiting()? == 0 {
        return Err(FileError::new("is empty"));
    }
    let count = fields.count("patches", limits)?;
    let nets: Vec<Net> = match fields.waiting()? {
        16 => indexed_nets(&mut fields, count, limits)?,
        2 => (0..count).map(|_| net_with_degrees(&mut fields, limits)).collect::<Result<_, _>>()?,
        3 | 12 => (0..count)
            .map(|_| Ok(Net { width: 4, points: fields.points(16, limits)? }))
            .collect::<Result<_, FileError>>()?,
        found => {
            let expected = "2 degrees, 12 coordinates or 16 point numbers";
            return Err(fields
                .words
                .error(format_args!("a patch starts with {expected}, but this line has {found} values")));
        }
    };
    if fields.waiting()? > 0 {
        warnings.add(fields.words.line(), format_args!("the rest is skipped: the first line says {count} patches"));
    }
    Ok(vec![NamedShape::new(source.stem, surface(nets)?)])
}

fn surface(nets: Vec<Net>) -> Result<PatchSurface, ShapeError> {
    let (mut points, mut patches) = (Vec::new(), Vec::new());
    for net in nets {
        let kind = PatchKind::bezier(net.width as u32, (net.points.len() / net.width) as u32);
        patches.push(Patch::new(kind, (points.len() as u32..).take(net.points.len())));
        points.extend(net.points);
    }
    let mut surface = PatchSurface::new(points, patches);
    surface.weld(0.0)?;
    Ok(surface)
}

fn net_with_degrees(fields: &mut Fields, limits: &Limits) -> Result<Net, FileError> {
    if let found @ (1 | 3..) = fields.waiting()? {
        return Err(fields
            .words
            .error(format_args!("a patch starts with its 2 degrees, but this line has {found} values")));
    }
    let mut size = || {
        let degree: u64 = fields.number()?;
        limits.check_degree(degree).map_err(|error| fields.words.error(error))?;
        if degree == 0 {
            return Err(fields.words.error("a degree must be 1 or more"));
        }
        Ok(degree + 1)
    };
    let (height, width) = (size()?, size()?);
    Ok(Net { width: width as usize, points: fields.points(height.saturating_mul(width), limits)? })
}

/// Newell's layout: sixteen point numbers for each patch, then the count of points, then the points.
fn indexed_nets(fields: &mut Fields, count: u64, limits: &Limits) -> Result<Vec<Net>, FileError> {
    limits.check_points("control points", count.saturating_mul(16)).map_err(|error| fields.words.error(error))?;
    let mut references = Vec::new();
    for _ in 0..16 * count {
        references.push((fields.number::<u64>()?, fields.words.line()));
    }
    let point_count = fields.count("points", limits)?;
    let points = fields.points(point_count, limits)?;
    let point = |&(number, line): &(u64, usize)| {
        let point = usize::try_from(number).ok().and_then(|number| points.get(number.checked_sub(1)?));
        let cause = || format!("point {number} does not exist: there are {point_count}, counted from 1");
        point.copied().ok_or_else(|| FileError::at(line, cause()))
    };
    references
        .chunks(16)
        .map(|net| Ok(Net { width: 4, points: net.iter().map(point).collect::<Result<_, _>>()? }))
        .collect()
}

/// The values of a file one after another, across its lines.
struct Fields<'a> {
    words: Words<'a>,
    row: Vec<&'a str>,
    taken: usize,
    points_read: u64,
}

impl<'a> Fields<'a> {
    fn new(text: &'a str) -> Self {
        Self { words: Words::new(text), row: Vec::new(), taken: 0, points_read: 0 }
    }

    /// Moves to the next line that has values, and says how many; 0 at the end of the file.
    fn next_row(&mut self) -> Result<usize, FileError> {
        self.row.clear();
        self.taken = 0;
        while self.row.is_empty() && self.words.next_line() {
            split_fields(&mut self.words, &mut self.row)?;
        }
        Ok(self.row.len())
    }

    /// How many values are left on this line, or else stand on the next.
    fn waiting(&mut self) -> Result<usize, FileError> {
        match self.row.len() - self.taken {
            0 => self.next_row(),
            left => Ok(left),
        }
    }

    fn number<N: Number>(&mut self) -> Result<N, FileError> {
        if self.waiting()? == 0 {
            return Err(self.words.error("the file ends before all the patches and points that it announces"));
        }
        self.taken += 1;
        number(self.row[self.taken - 1]).map_err(|cause| self.words.error(cause))
    }

    fn count(&mut self, what: &'static str, limits: &Limits) -> Result<u64, FileError> {
        let count = self
            .number()
            .map_err(|error| FileError { message: format!("the number of {what}: {}", error.message), ..error })?;
        limits.check_points(what, count).map_err(|error| self.words.error(error))?;
        if count == 0 {
            return Err(self.words.error(format_args!("the number of {what} is 0")));
        }
        Ok(count)
    }

    /// The list grows as it is read, so that a false count allocates nothing.
    fn points(&mut self, count: u64, limits: &Limits) -> Result<Vec<Vec3>, FileError> {
        self.points_read = self.points_read.saturating_add(count);
        limits.check_points("control points", self.points_read).map_err(|error| self.words.error(error))?;
        (0..count).map(|_| self.point()).collect()
    }

    fn point(&mut self) -> Result<Vec3, FileError> {
        let found = self.waiting()?;
        if !found.is_multiple_of(3) {
            return Err(self.words.error(format_args!("a point has 3 coordinates, but this line has {found} values")));
        }
        Ok(Vec3::new(self.number()?, self.number()?, self.number()?))
    }
}
