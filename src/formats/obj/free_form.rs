//! The statements for free-form curves and surfaces, as the file gives them.

use std::sync::Arc;

use bevy::math::DVec4;

use super::references::missing;
use crate::{
    formats::{
        FileError, Warnings,
        words::{Quoted, Words, number},
    },
    geometry::Limits,
};

#[derive(Default)]
pub(super) struct FreeForm {
    /// The `vp` statements, as u, v, 0 and weight.
    pub parameter_points: Vec<DVec4>,
    /// The `curv` and `surf` statements.
    pub elements: Vec<Element>,
    /// The `curv2` statements.
    pub trim_curves: Vec<Element>,
    /// Carries over from one element to the next.
    style: Style,
    open: Open,
}

/// Which list's last element the body statements belong to.
#[derive(Default, Clone, Copy, PartialEq)]
enum Open {
    #[default]
    Nothing,
    Element,
    TrimCurve,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum CurveType {
    Bezier,
    BSpline,
    Cardinal,
    Taylor,
    Matrix,
}

#[derive(Default)]
struct Style {
    curve_type: Option<CurveType>,
    rational: bool,
    degrees: Vec<u64>,
    steps: Vec<u64>,
    matrices: [Arc<[f64]>; 2],
}

pub(super) struct Element {
    pub line: usize,
    pub group: u32,
    pub curve_type: CurveType,
    pub rational: bool,
    /// One for a curve; u and v for a surface.
    pub directions: Vec<Direction>,
    /// With u running fastest.
    pub points: Vec<u32>,
    pub loops: Vec<Loop>,
}

pub(super) struct Direction {
    pub degree: usize,
    /// The part in use, which trim curves do not state.
    pub range: [f64; 2],
    pub parameters: Vec<f64>,
    pub parameters_line: usize,
    pub step: usize,
    pub matrix: Arc<[f64]>,
}

pub(super) struct Loop {
    pub line: usize,
    pub is_hole: bool,
    /// The index of each trim curve, and the range that is used, which may run backward.
    pub pieces: Vec<(usize, [f64; 2])>,
}

impl FreeForm {
    /// Reads the statement if it is one of the free-form ones, and says whether it was.
    pub(super) fn read(
        &mut self,
        keyword: &str,
        words: &mut Words,
        limits: &Limits,
        warnings: &mut Warnings,
    ) -> Result<bool, FileError> {
        let count = self.parameter_points.len().max(self.elements.len() + self.trim_curves.len());
        limits.check_points("free-form elements", count as u64).map_err(|error| words.error(error))?;
        match keyword {
            "vp" => {
                let u = words.number("the parameter")?;
                let rest: Vec<f64> = words.numbers()?;
                let [v, weight] = [rest.first().unwrap_or(&0.0), rest.get(1).unwrap_or(&1.0)];
                self.parameter_points.push(DVec4::new(u, *v, 0.0, *weight));
            }
            "cstype" => self.curve_type(words)?,
            "deg" => {
                self.style.degrees = words.numbers()?;
                for &degree in &self.style.degrees {
                    limits.check_degree(degree).map_err(|error| words.error(error))?;
                }
            }
            "step" => self.style.steps = words.numbers()?,
            "bmat" => {
                let direction = direction_index(words)?;
                self.style.matrices[direction] = words.numbers()?.into();
            }
            "curv2" => self.trim_curve(words)?,
            "parm" => {
                let index = direction_index(words)?;
                let direction = self.open_element(words, keyword)?.directions.get_mut(index);
                let direction = direction.ok_or_else(|| words.error("a curve has no `parm v`"))?;
                direction.parameters_line = words.line();
                direction.parameters = words.numbers()?;
            }
            "trim" | "hole" => self.trim_loop(words, keyword)?,
            "end" => self.open = Open::Nothing,
            "ctech" | "stech" => {
                warnings.add(words.line(), "`ctech` and `stech` are skipped: `Tessellation` sets the detail")
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Starts a `curv` (one direction) or a `surf` (two), reading as far as its ranges.
    pub(super) fn begin(&mut self, words: &mut Words, directions: usize, group: u32) -> Result<(), FileError> {
        let mut element = self.style.element(words, directions)?;
        element.group = group;
        for direction in &mut element.directions {
            direction.range = [words.number("the range's start")?, words.number("the range's end")?];
        }
        self.elements.push(element);
        self.open = Open::Element;
        Ok(())
    }

    pub(super) fn set_points(&mut self, points: Vec<u32>) {
        if let Some(element) = self.elements.last_mut() {
            element.points = points;
        }
    }

    fn curve_type(&mut self, words: &mut Words) -> Result<(), FileError> {
        let mut name = words.next();
        self.style.rational = name == Some("rat");
        if self.style.rational {
            name = words.next();
        }
        self.style.curve_type = Some(match name.unwrap_or_default() {
            "bezier" => CurveType::Bezier,
            "bspline" => CurveType::BSpline,
            "cardinal" => CurveType::Cardinal,
            "taylor" => CurveType::Taylor,
            "bmatrix" => CurveType::Matrix,
            other => {
                let known = "bezier, bspline, cardinal, taylor or bmatrix";
                return Err(words.error(format_args!("the curve type {} is not {known}", Quoted(other))));
            }
        });
        Ok(())
    }

    fn trim_curve(&mut self, words: &mut Words) -> Result<(), FileError> {
        let mut element = self.style.element(words, 1)?;
        while let Some(word) = words.next() {
            element.points.push(earlier_index(word, "parameter vertex", self.parameter_points.len(), words)? as u32);
        }
        self.trim_curves.push(element);
        self.open = Open::TrimCurve;
        Ok(())
    }

    fn trim_loop(&mut self, words: &mut Words, keyword: &str) -> Result<(), FileError> {
        let mut trim_loop = Loop { line: words.line(), is_hole: keyword == "hole", pieces: Vec::new() };
        while let Some(start) = words.next() {
            let range = [number(start).map_err(|cause| words.error(cause))?, words.number("the range's end")?];
            let curve = words.next().ok_or_else(|| words.error("the trim curve's number is missing"))?;
            trim_loop.pieces.push((earlier_index(curve, "trim curve", self.trim_curves.len(), words)?, range));
        }
        let element = self.open_element(words, keyword)?;
        if element.directions.len() != 2 || trim_loop.pieces.is_empty() {
            return Err(words.error(format_args!("`{keyword}` needs a surface and at least one curve")));
        }
        element.loops.push(trim_loop);
        Ok(())
    }

    fn open_element(&mut self, words: &Words, keyword: &str) -> Result<&mut Element, FileError> {
        let element = match self.open {
            Open::Nothing => None,
            Open::Element => self.elements.last_mut(),
            Open::TrimCurve => self.trim_curves.last_mut(),
        };
        element.ok_or_else(|| words.error(format_args!("`{keyword}` stands outside any `curv`, `curv2` or `surf`")))
    }
}

impl Style {
    fn element(&self, words: &Words, directions: usize) -> Result<Element, FileError> {
        let curve_type = self.curve_type.ok_or_else(|| words.error("no `cstype` comes before this element"))?;
        let direction = |index: usize| {
            let degree = if curve_type == CurveType::Cardinal { Some(&3) } else { self.degrees.get(index) };
            let Some(&degree @ 1..) = degree else {
                let name = ["u", "v"][index];
                return Err(
                    words.error(format_args!("no `deg` before this element gives a degree of 1 or more in {name}"))
                );
            };
            Ok(Direction {
                degree: degree as usize,
                range: [0.0; 2],
                parameters: Vec::new(),
                parameters_line: words.line(),
                step: self.steps.get(index).map_or(0, |&step| step.min(u64::from(u16::MAX)) as usize),
                matrix: self.matrices[index].clone(),
            })
        };
        Ok(Element {
            line: words.line(),
            group: 0,
            curve_type,
            rational: self.rational,
            directions: (0..directions).map(direction).collect::<Result<_, _>>()?,
            points: Vec::new(),
            loops: Vec::new(),
        })
    }
}

fn direction_index(words: &mut Words) -> Result<usize, FileError> {
    match words.next() {
        Some("u") => Ok(0),
        Some("v") => Ok(1),
        other => Err(words.error(format_args!("{} is not the direction u or v", Quoted(other.unwrap_or_default())))),
    }
}

/// The index into a list of `count` items that `word` stands for: from 1, or backward from -1.
fn earlier_index(word: &str, what: &str, count: usize, words: &Words) -> Result<usize, FileError> {
    let number: i64 = word.parse().map_err(|_| words.error(format_args!("{} is not a whole number", Quoted(word))))?;
    let index = if number < 0 { count as i64 + number } else { number - 1 };
    let index = usize::try_from(index).ok().filter(|&index| index < count);
    index.ok_or_else(|| missing(words.line(), what, number, count))
}
