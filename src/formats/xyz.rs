//! Point clouds as a table, a point a row.

use bevy::math::DVec3;

use super::{
    FileError, NamedShape, Source, Warnings,
    point_table::{Column, PointTable},
    words::{Words, number, split_fields},
};

/// How a spreadsheet's failed formulas start, which must not pass for comments.
const SPREADSHEET_ERRORS: [&str; 6] = ["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"];

pub(super) fn read(source: &Source, warnings: &mut Warnings) -> Result<Vec<NamedShape>, FileError> {
    let text = source.plain_text(warnings);
    let mut words = Words::new(&text);
    let mut header = read_preamble(&mut words, warnings)?;
    let first_line = words.line();
    let mut fields = Vec::new();
    split_row(&mut words.clone(), header.as_ref(), &mut fields)?;
    let width = fields.len().max(3);
    // A header of another width cannot say which column is which.
    if let Some(unfit) = header.take_if(|header| header.columns.len() != width)
        && !unfit.columns.starts_with(&POSITION)
    {
        return Err(words.error(format_args!(
            "has {} values, but the header names {}",
            fields.len(),
            unfit.columns.len()
        )));
    }

    let mut values: Vec<f64> = Vec::new();
    loop {
        split_row(&mut words, header.as_ref(), &mut fields)?;
        if !fields.is_empty() && fields.len() != width {
            return Err(words.error(format_args!("needs {width} values, but has {}", fields.len())));
        }
        for (index, field) in fields.iter().enumerate() {
            let skipped = header.as_ref().is_some_and(|header| header.columns[index] == Column::Other);
            let value = if skipped { Ok(0.0) } else { field.parse().or_else(|_| number(field)) };
            values.push(value.map_err(|cause| words.error(cause))?);
        }
        source.limits.check_points("points", (values.len() / width) as u64).map_err(|error| words.error(error))?;
        if !words.next_line() {
            break;
        }
    }
    let columns = header.map_or_else(|| guess_columns(&values, width), |header| header.columns);
    for index in (0..width).filter(|&index| columns[index] == Column::Other) {
        warnings
            .add(first_line, format_args!("column {} is skipped: it is not a position, normal or colour", index + 1));
    }
    let mut table = PointTable::new(columns);
    values.chunks(width).for_each(|row| table.push(row));
    Ok(vec![NamedShape::new(source.stem, table.into_cloud(warnings)?)])
}

const POSITION: [Column; 3] = [Column::Position(0), Column::Position(1), Column::Position(2)];

struct Header {
    columns: Vec<Column>,
    /// With one, cells may be empty or hold blanks.
    separator: Option<char>,
}

impl Header {
    /// The line as a header, if it names x, y and z. Some programs put that in a comment.
    fn of(line: &str) -> Option<Self> {
        let line = line.trim_start_matches([' ', '#', '/', '%']);
        let separator = [';', '\t', ','].into_iter().find(|&separator| line.contains(separator));
        let names: Vec<&str> = match separator {
            Some(separator) => cells(line, separator).collect(),
            None => line.split_whitespace().filter(|word| !word.starts_with(['(', '['])).collect(),
        };
        // A unit may follow a name, as in `x (m)` and `x[mm]`.
        let names = names.iter().filter_map(|name| name.split(['(', '[']).next());
        let columns = Column::all_named(names.map(|name| name.trim_matches([' ', '"'])));
        Column::are_whole(Column::Position, &columns).then_some(Self { columns, separator })
    }
}

/// Passes titles, a count and a header, and stops at the start of the first row of points.
fn read_preamble(words: &mut Words, warnings: &mut Warnings) -> Result<Option<Header>, FileError> {
    let mut header = None;
    let mut fields = Vec::new();
    while words.next_line() {
        if let Some(found) = Header::of(words.clone().comment()) {
            header = Some(found);
            continue;
        }
        split_row(&mut words.clone(), header.as_ref(), &mut fields)?;
        // A damaged first row must be refused, not taken for a title.
        match (fields.iter().filter(|field| field.parse::<f64>().is_ok()).count(), fields.len()) {
            (0, 0) | (1, 1) => {}
            (numbers @ 2.., count) if header.is_some() || 2 * numbers > count => return Ok(header),
            _ => warnings.add(words.line(), "a line above the points is skipped"),
        }
    }
    Err(FileError::new("has no rows of numbers with x, y and z"))
}

fn split_row<'a>(words: &mut Words<'a>, header: Option<&Header>, fields: &mut Vec<&'a str>) -> Result<(), FileError> {
    let line = words.clone().comment().trim_start_matches(' ');
    if let Some(error) = SPREADSHEET_ERRORS.iter().find(|&&error| line.starts_with(error)) {
        return Err(words.error(format_args!("{error} is not a number")));
    }
    if let Some(Header { columns, separator: Some(separator) }) = header.filter(|_| !line.starts_with('#')) {
        fields.clear();
        fields.extend(cells(line, *separator));
        if fields.len() == columns.len() && fields.iter().any(|field| !field.is_empty()) {
            return Ok(());
        }
    }
    split_fields(words, fields)
}

fn cells(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let separates = move |character| {
        is_quoted ^= character == '"';
        character == separator && !is_quoted
    };
    line.split(separates).map(|cell| cell.trim().trim_matches('"'))
}

/// After the position may come an intensity, then a normal and a colour in either order.
fn guess_columns(values: &[f64], width: usize) -> Vec<Column> {
    let mut columns = vec![Column::Other; width];
    columns[..3].copy_from_slice(&POSITION);
    let triples = |first: usize| values.chunks(width).map(move |row| [row[first], row[first + 1], row[first + 2]]);
    let is_normal = |triple: [f64; 3]| {
        let length = DVec3::from(triple).length();
        length == 0.0 || length.is_nan() || (length - 1.0).abs() < 0.02
    };
    let is_color = |triple: [f64; 3]| {
        triple.iter().all(|&value| (0.0..=1.0).contains(&value) || value >= 0.0 && value.fract() == 0.0)
    };
    // Four values of which the last never varies are a colour and its alpha.
    let ends_in_alpha = values.chunks(width).all(|row| row[width - 1] == 255.0);
    let mut first = if width == 7 && ends_in_alpha { 3 } else { 3 + width % 3 };
    while first + 3 <= width.min(11) {
        let kind: Option<fn(usize) -> Column> =
            if !columns.contains(&Column::Normal(0)) && triples(first).all(is_normal) {
                Some(Column::Normal)
            } else if !columns.contains(&Column::Color(0)) && triples(first).all(is_color) {
                Some(Column::Color)
            } else {
                None
            };
        if let Some(kind) = kind {
            columns[first..first + 3].copy_from_slice(&[0, 1, 2].map(kind));
        }
        first += 3;
    }
    columns
}
