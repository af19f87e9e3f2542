//! Point clouds as a table, a point a row.

use bevy::math::DVec3;

use super::{
    FileError, NamedShape, Source, Warnings,
    point_table::{Column, PointTable},
    words::{Words, number, split_fields},
};

pub(super) fn read(source: &Source, warnings: &mut Warnings) -> Result<Vec<NamedShape>, FileError> {
    let text = source.plain_text(warnings);
    let mut words = Words::new(&text);
    let mut fields = Vec::new();
    let mut header = None;
    let mut values: Vec<f64> = Vec::new();
    let mut width = 0;
    let mut first_line = 1;
    while words.next_line() {
        split_fields(&mut words, &mut fields)?;
        if width == 0 {
            if fields.is_empty() {
                // Some programs put the header in a comment.
                let names = words.comment().split([' ', '\t', ',', ';', '#']).filter(|name| !name.is_empty());
                header = columns(&names.collect::<Vec<_>>()).or(header);
                continue;
            }
            if !is_data(&fields, header.as_deref()) {
                match columns(&fields) {
                    Some(columns) => header = Some(columns),
                    None if fields.len() == 1 && number::<u64>(fields[0]).is_ok() => {}
                    None => warnings.add(words.line(), "a line above the points is skipped"),
                }
                continue;
            }
            (width, first_line) = (fields.len(), words.line());
            header = header.filter(|columns| columns.len() == width);
        }
        if fields.is_empty() {
            continue;
        }
        if fields.len() != width || width < 3 {
            return Err(words.error(format_args!("needs {} values, but has {}", width.max(3), fields.len())));
        }
        let rows = values.len() / width + 1;
        source.limits.check_points("points", rows as u64).map_err(|error| words.error(error))?;
        for (index, field) in fields.iter().enumerate() {
            let skipped = header.as_ref().is_some_and(|columns| columns[index] == Column::Other);
            let value = if skipped { Ok(0.0) } else { field.parse().or_else(|_| number(field)) };
            values.push(value.map_err(|cause| words.error(cause))?);
        }
    }
    if width == 0 {
        return Err(FileError::new("has no rows that start with x, y and z"));
    }
    let columns = header.unwrap_or_else(|| guess_columns(&values, width));
    for index in (0..width).filter(|&index| columns[index] == Column::Other) {
        warnings
            .add(first_line, format_args!("column {} is skipped: it is not a position, normal or colour", index + 1));
    }
    let mut table = PointTable::new(columns);
    values.chunks(width).for_each(|row| table.push(row));
    Ok(vec![NamedShape::new(source.stem, table.into_cloud(warnings)?)])
}

fn is_data(fields: &[&str], header: Option<&[Column]>) -> bool {
    let x = header.and_then(|columns| columns.iter().position(|&column| column == Column::Position(0)));
    let is_numeric = |field: &&str| {
        let digits = field.trim_start_matches(['-', '+', '.']);
        digits.starts_with(|first: char| first.is_ascii_digit()) || field.parse::<f32>().is_ok()
    };
    fields.len() > 1 && fields.get(x.unwrap_or(0)).is_some_and(is_numeric)
}

/// What the columns hold, if these names include x, y and z.
fn columns(names: &[&str]) -> Option<Vec<Column>> {
    // A unit may follow a name, as in `x (m)` and `x[mm]`.
    let names = names.iter().filter_map(|name| name.trim_start_matches(['/', '%']).split(['(', '[']).next());
    let columns = Column::all_named(names.filter(|name| !name.is_empty()));
    Column::are_whole(Column::Position, &columns).then_some(columns)
}

/// After the position may come an intensity, then a normal and a colour in either order.
fn guess_columns(values: &[f64], width: usize) -> Vec<Column> {
    let mut columns = vec![Column::Other; width];
    columns[..3].copy_from_slice(&[0, 1, 2].map(Column::Position));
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
