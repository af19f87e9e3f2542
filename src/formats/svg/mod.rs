//! SVG drawings as splines. usvg resolves styles, units, references and basic shapes into paths.

mod hairlines;
mod layers;
mod paint;
mod screening;

use usvg::{ImageHrefResolver, Options, Resolvers, Tree, roxmltree};

use super::{FileError, NamedShape, Source, Warnings};

/// Turns off what is not imported anyway, and could refer to itself without end.
const OVERRIDES: &str = "
    * { clip-path: none !important; mask: none !important; filter: none !important;
        marker-start: none !important; marker-mid: none !important; marker-end: none !important }
    pattern * { fill: gray !important; stroke: none !important }
    pattern use { display: none !important }";

pub(super) fn read(source: &Source, warnings: &mut Warnings) -> Result<Vec<NamedShape>, FileError> {
    if source.bytes.starts_with(&[0x1f, 0x8b]) {
        return Err(FileError::new("the file is compressed (.svgz): save it as plain SVG"));
    }
    let text = source.text(warnings);
    // XML allows nothing before its declaration, but files pasted together often have a blank line.
    let lines = screening::Lines::new(&text);
    let text = text.trim_start();
    screening::check_entities(text, source.limits)?;
    let options = roxmltree::ParsingOptions {
        allow_dtd: true,
        nodes_limit: u32::try_from(source.limits.points).unwrap_or(u32::MAX),
        ..Default::default()
    };
    let xml = roxmltree::Document::parse_with_options(text, options).map_err(|error| lines.xml_error(&error))?;
    screening::check_structure(&xml, &lines, source.limits)?;
    screening::warn_of_losses(&xml, &lines, warnings);

    let options = Options { style_sheet: Some(OVERRIDES.into()), ..Options::default() };
    // usvg's own resolvers would open the files that the drawing names.
    let image_href =
        ImageHrefResolver { resolve_data: Box::new(|_, _, _, _| None), resolve_string: Box::new(|_, _, _| None) };
    #[allow(clippy::needless_update, reason = "there is another field if any crate turns on usvg's text")]
    let resolvers = Resolvers { image_href, ..Default::default() };
    let tree = Tree::from_xmltree(&xml, &options, &resolvers).map_err(FileError::new)?;

    let shapes = paint::shapes(&tree, &lines.of_ids(&xml), source, warnings)?;
    if shapes.is_empty() {
        return Err(FileError::new(
            "the drawing has no visible paths or shapes; text must be converted to paths first",
        ));
    }
    Ok(shapes)
}
