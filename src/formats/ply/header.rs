use crate::{
    formats::{
        FileError,
        words::{Quoted, Words},
    },
    geometry::Limits,
};

pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

pub(super) struct Element {
    pub line: usize,
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
}

pub(super) struct Property {
    pub line: usize,
    pub name: String,
    /// The type of its length, if it is a list.
    pub length: Option<Scalar>,
    pub scalar: Scalar,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
    F64,
}

impl Header {
    /// Reads up to and including the word `end_header`.
    pub(super) fn read(words: &mut Words, limits: &Limits) -> Result<Self, FileError> {
        let mut first = None;
        while first.is_none() && words.next_line() {
            first = words.next();
        }
        if !first.is_some_and(|word| word.eq_ignore_ascii_case("ply")) {
            return Err(words.error("a PLY file starts with the word `ply`"));
        }
        let (mut encoding, mut elements) = (None, Vec::new());
        while words.next_line() {
            match words.next() {
                None | Some("comment" | "obj_info") => drop(words.comment()),
                Some("format") => encoding = Some(Encoding::read(words)?),
                Some("element") => elements.push(Element::read(words, limits)?),
                Some("property") => {
                    let element =
                        elements.last_mut().ok_or_else(|| words.error("a property comes before any element"))?;
                    element.properties.push(Property::read(words)?);
                }
                Some("end_header") => {
                    return Ok(Self {
                        encoding: encoding.ok_or_else(|| words.error("the header has no `format`"))?,
                        elements,
                    });
                }
                Some(other) => return Err(words.error(format_args!("{} has no place in a PLY header", Quoted(other)))),
            }
        }
        Err(words.error("the file ends before `end_header`"))
    }
}

impl Encoding {
    fn read(words: &mut Words) -> Result<Self, FileError> {
        match words.next().unwrap_or_default() {
            "ascii" => Ok(Self::Text),
            "binary_little_endian" => Ok(Self::LittleEndian),
            "binary_big_endian" => Ok(Self::BigEndian),
            other => Err(words.error(format_args!("{} is not a PLY format", Quoted(other)))),
        }
    }
}

impl Element {
    fn read(words: &mut Words, limits: &Limits) -> Result<Self, FileError> {
        let name = words.next().unwrap_or_default().to_ascii_lowercase();
        let count = words.number("the element's count")?;
        limits.check_points("items of one element", count).map_err(|error| words.error(error))?;
        Ok(Self { line: words.line(), name, count, properties: Vec::new() })
    }
}

impl Property {
    fn read(words: &mut Words) -> Result<Self, FileError> {
        let is_list = words.clone().next() == Some("list");
        let length = if is_list { Some(Scalar::named(words.nth(1), words)?) } else { None };
        let scalar = Scalar::named(words.next(), words)?;
        let name = words.next().ok_or_else(|| words.error("the property has no name"))?.to_owned();
        Ok(Self { line: words.line(), name, length, scalar })
    }
}

impl Scalar {
    fn named(name: Option<&str>, words: &Words) -> Result<Self, FileError> {
        Ok(match name.unwrap_or_default() {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            other => return Err(words.error(format_args!("{} is not a PLY type", Quoted(other)))),
        })
    }

    /// The value of a colour channel at its brightest.
    pub(super) fn white(self) -> f64 {
        match self {
            Self::F32 | Self::F64 => 1.0,
            Self::U16 => 65535.0,
            _ => 255.0,
        }
    }
}
