//! Looks over the XML before usvg does: for work past the limits, and for what will not be imported.

use bevy::platform::collections::HashMap;
use usvg::roxmltree::{self, Document, Node, NodeId};

use crate::{
    formats::{FileError, Warnings},
    geometry::{Limits, ShapeError},
};

const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";

/// How many bytes entities, and then `<use>` elements, may add to a drawing.
const MOST_EXPANSION: u64 = 64 << 20;

/// The line numbers of a text whose leading white space was cut off before parsing.
pub(super) struct Lines {
    blank_lines: usize,
    /// Where each later line starts.
    starts: Vec<usize>,
}

impl Lines {
    pub(super) fn new(whole: &str) -> Self {
        let starts = |text: &str| -> Vec<usize> {
            let ends = text.match_indices(['\n', '\r']).filter(|(index, _)| !text[*index..].starts_with("\r\n"));
            ends.map(|(index, _)| index + 1).collect()
        };
        let (blank, text) = whole.split_at(whole.len() - whole.trim_start().len());
        Self { blank_lines: starts(blank).len(), starts: starts(text) }
    }

    fn of(&self, node: Node) -> usize {
        self.blank_lines + self.starts.partition_point(|&start| start <= node.range().start) + 1
    }

    pub(super) fn of_ids<'a>(&self, xml: &'a Document) -> HashMap<&'a str, usize> {
        xml.descendants().filter_map(|node| Some((node.attribute("id")?, self.of(node)))).collect()
    }

    pub(super) fn xml_error(&self, error: &roxmltree::Error) -> FileError {
        let line = match error {
            roxmltree::Error::NodesLimitReached => {
                return FileError::new("there are more elements than the limit on points");
            }
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => self.starts.len() + 1,
            _ => error.pos().row as usize,
        };
        FileError::at(self.blank_lines + line, format_args!("this is not well-formed XML: {error}"))
    }
}

fn check_expansion(what: &'static str, needed: u64, text: &str, limits: &Limits) -> Result<(), ShapeError> {
    let limit = (text.len() as u64 + MOST_EXPANSION).min(limits.file_bytes.saturating_mul(2));
    if needed > limit { Err(ShapeError::PastLimit { what, needed, limit }) } else { Ok(()) }
}

/// roxmltree bounds how entities nest, but not how often a long one is used.
pub(super) fn check_entities(text: &str, limits: &Limits) -> Result<(), ShapeError> {
    let (mut count, mut longest, mut is_nested) = (0, 0, false);
    let mut rest = text;
    while let Some((_, declaration)) = rest.split_once("<!ENTITY") {
        let Some(quote) = declaration.find(['"', '\'']) else { break };
        let value = declaration[quote + 1..].split(&declaration[quote..=quote]).next().unwrap_or_default();
        (count, longest, is_nested) = (count + 1, longest.max(value.len() as u64), is_nested || value.contains('&'));
        rest = &declaration[quote + 1 + value.len()..];
    }
    // A declaration inside a value is one more, if that value was only part of a comment.
    if text.matches("<!ENTITY").count() as u64 != count {
        longest = text.len() as u64;
        is_nested = true;
    }
    let references = text.matches('&').count() as u64 * if is_nested { 256 } else { 1 };
    check_expansion("bytes once its entities are expanded", references.saturating_mul(longest + count), text, limits)
}

/// Checks the nesting and the size that the drawing has once every `<use>` is a copy.
pub(super) fn check_structure(xml: &Document, lines: &Lines, limits: &Limits) -> Result<(), FileError> {
    let root = xml.root_element();
    if !is_svg(root) || root.tag_name().name() != "svg" {
        return Err(FileError::at(
            lines.of(root),
            format_args!("this is not SVG: it starts with <{}>", root.tag_name().name()),
        ));
    }
    let mut expansion = Expansion { ids: ids(xml), known: HashMap::default(), lines, limits };
    let size = expansion.measure(root, 1)?;
    Ok(check_expansion("bytes once its <use> elements are copied", size.bytes, xml.input_text(), limits)?)
}

struct Expansion<'a> {
    ids: HashMap<&'a str, Node<'a, 'a>>,
    known: HashMap<NodeId, Size>,
    lines: &'a Lines,
    limits: &'a Limits,
}

#[derive(Clone, Copy)]
struct Size {
    bytes: u64,
    /// How many levels there are below the element.
    height: u64,
}

impl Expansion<'_> {
    fn measure(&mut self, element: Node, depth: u64) -> Result<Size, FileError> {
        let known = self.known.get(&element.id()).copied();
        let nesting = self.limits.check_nesting(depth + known.map_or(0, |size| size.height));
        nesting.map_err(|error| FileError::at(self.lines.of(element), error))?;
        if let Some(size) = known {
            return Ok(size);
        }
        // An image is not read, and its data is most of its size.
        let attributes = element.attributes().filter(|attribute| attribute.name() != "href");
        let mut size =
            Size { bytes: 4 + attributes.map(|attribute| attribute.value().len() as u64).sum::<u64>(), height: 0 };
        let copied = used_id(element).and_then(|id| self.ids.get(id.strip_prefix('#')?)).copied();
        for child in element.children().filter(|child| is_svg(*child)).chain(copied) {
            let inner = self.measure(child, depth + 1)?;
            size = Size { bytes: size.bytes.saturating_add(inner.bytes), height: size.height.max(inner.height + 1) };
        }
        if element.has_attribute("id") {
            self.known.insert(element.id(), size);
        }
        Ok(size)
    }
}

/// Of several elements with one id, the first counts.
fn ids<'a>(xml: &'a Document) -> HashMap<&'a str, Node<'a, 'a>> {
    xml.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node))).collect()
}

fn is_svg(node: Node) -> bool {
    node.is_element() && matches!(node.tag_name().namespace(), None | Some(SVG_NAMESPACE))
}

/// What a `<use>` element refers to. A plain `href` goes before an `xlink:href`.
fn used_id<'a>(element: Node<'a, '_>) -> Option<&'a str> {
    let links =
        element.attributes().filter(|attribute| attribute.name() == "href" && element.tag_name().name() == "use");
    links.min_by_key(|link| link.namespace().is_some()).map(|link| link.value().trim())
}

pub(super) fn warn_of_losses(xml: &Document, lines: &Lines, warnings: &mut Warnings) {
    let ids = ids(xml);
    for element in xml.descendants().filter(|node| is_svg(*node)) {
        let mut warn = |message: &str| warnings.add(lines.of(element), message);
        match element.tag_name().name() {
            "text" | "flowRoot" => warn("text was skipped: convert it to paths"),
            "image" => warn("an image was skipped"),
            "foreignObject" => warn("a foreign object was skipped"),
            "animate" | "animateTransform" | "animateMotion" | "set" => warn("an animation was skipped"),
            "linearGradient" | "radialGradient" => warn("where this gradient is used, its mean colour stands in"),
            "pattern" => warn("where this pattern is used, grey stands in"),
            _ => {}
        }
        match used_id(element).map(|link| link.strip_prefix('#')) {
            Some(None) => warn("a <use> of another file was skipped"),
            Some(Some(id)) if !ids.contains_key(id) => {
                warn(&format!("a <use> of \"#{id}\", which does not exist, was skipped"))
            }
            _ => {}
        }
        properties(element).filter_map(|(name, value)| lost_property(name, value)).for_each(&mut warn);
        for attribute in element.attributes().filter(|attribute| attribute.namespace().is_none()) {
            if let Some(message) = fault(element.tag_name().name(), attribute.name(), attribute.value()) {
                warn(&message);
            }
        }
    }
}

/// An element's attributes, and the declarations in its style or, for a style sheet, its text.
fn properties<'a>(element: Node<'a, '_>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let sheets =
        element.children().filter(move |_| element.tag_name().name() == "style").filter_map(|child| child.text());
    let styles = element.attribute("style").into_iter().chain(sheets);
    let declarations =
        styles.flat_map(|style| style.split([';', '{', '}'])).filter_map(|declaration| declaration.split_once(':'));
    let attributes = element.attributes().map(|attribute| (attribute.name(), attribute.value()));
    attributes.chain(declarations).map(|(name, value)| (name.trim(), value.trim()))
}

fn lost_property(name: &str, value: &str) -> Option<&'static str> {
    Some(match (name, value) {
        ("display", "none") | ("visibility", "hidden" | "collapse") => "something hidden was skipped",
        (_, "none") => return None,
        ("clip-path", _) => "a clip path was not applied",
        ("mask", _) => "a mask was not applied",
        ("filter", _) => "a filter was not applied",
        ("marker" | "marker-start" | "marker-mid" | "marker-end", _) => "markers, such as arrowheads, were skipped",
        _ => return None,
    })
}

/// What usvg will do, without a word, about an attribute that it cannot read.
fn fault(element: &str, name: &str, value: &str) -> Option<String> {
    let is_shape = matches!(element, "rect" | "circle" | "ellipse" | "line");
    let (error, outcome) = match name {
        "d" if element == "path" => {
            (svgtypes::PathParser::from(value).find_map(Result::err)?, "the rest of the path was skipped")
        }
        "points" => {
            (svgtypes::NumberListParser::from(value).find_map(Result::err)?, "the points after it were skipped")
        }
        "transform" if value != "none" => (value.parse::<svgtypes::Transform>().err()?, "it was not applied"),
        "x" | "y" | "width" | "height" | "cx" | "cy" | "r" | "rx" | "ry" | "x1" | "y1" | "x2" | "y2"
            if is_shape && value != "auto" =>
        {
            (value.trim().parse::<svgtypes::Length>().err()?, "it was taken as 0")
        }
        _ => return None,
    };
    Some(format!("\"{name}\" of a <{element}> has a fault ({error}): {outcome}"))
}
