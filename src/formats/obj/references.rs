//! The numbers by which statements refer to vertices: from 1, or backward from -1.

use crate::{formats::FileError, geometry::topology::NONE};

pub(super) const LISTS: [&str; 3] = ["vertex", "UV", "normal"];

/// Each number that reached further ahead in a list than any before it, with its line.
#[derive(Default)]
pub(super) struct References(Vec<(i64, usize)>);

impl References {
    /// The index that a number stands for when the list has `count` items so far.
    #[inline]
    pub(super) fn resolve(&mut self, number: i64, count: usize, line: usize) -> Option<u32> {
        if number > count as i64 && self.0.last().is_none_or(|&(furthest, _)| number > furthest) {
            self.0.push((number, line));
        }
        let index = if number < 0 { count as i64 + number } else { number - 1 };
        u32::try_from(index).ok().filter(|&index| index != NONE)
    }

    /// The first number that lies beyond the finished list, with its line.
    pub(super) fn first_beyond(&self, count: usize) -> Option<(i64, usize)> {
        self.0.iter().copied().find(|&(number, _)| number > count as i64)
    }
}

pub(super) fn missing(line: usize, what: &str, number: i64, count: usize) -> FileError {
    FileError::at(line, format_args!("{what} {number} does not exist: there are {count}, counted from 1"))
}

/// The three numbers of a corner, with 0 for those left out.
#[inline]
pub(super) fn corner_numbers(word: &str) -> Option<[i64; 3]> {
    let mut numbers = [0; 3];
    let mut rest = word.as_bytes();
    for number in &mut numbers {
        let negative = rest.first() == Some(&b'-');
        if let [b'-' | b'+', b'0'..=b'9', ..] = rest {
            rest = &rest[1..];
        }
        let mut value: i64 = 0;
        while let [digit @ b'0'..=b'9', after @ ..] = rest {
            value = value.checked_mul(10)?.checked_add(i64::from(digit - b'0'))?;
            rest = after;
        }
        *number = if negative { -value } else { value };
        match rest {
            [] => break,
            [b'/', after @ ..] => rest = after,
            _ => return None,
        }
    }
    rest.is_empty().then_some(numbers)
}
