//! One shape for each fill and each stroke, in the order in which they are painted.

use bevy::{platform::collections::HashMap, prelude::*};
use usvg::{
    Group, Node, Paint, PaintOrder, Tree,
    tiny_skia_path::{self, PathSegment, PathStroker},
};

use super::{hairlines::Hairlines, layers};
use crate::{
    formats::{
        FileError, NamedShape, Source, Warnings,
        color::from_srgb,
        outline::{Outline, Pen},
    },
    geometry::curve::{Contour, FillRule},
    shapes::{curve_styles::Fill, spline::Spline},
};

/// A stroke that is thinner than this share of the drawing stands for its centre line.
const HAIRLINE: f32 = 1.0 / 400.0;
/// A stroke with more dashes is drawn solid.
const MOST_DASHES: f32 = 10_000.0;
const BLACK: Vec4 = Vec4::W;

/// What becomes one shape.
pub(super) struct Figure {
    pub name: String,
    pub contours: Vec<Contour>,
    /// Linear RGBA.
    pub color: Vec4,
    /// A figure without one is drawn as a line.
    pub fill_rule: Option<FillRule>,
}

pub(super) fn shapes(
    tree: &Tree,
    lines_of_ids: &HashMap<&str, usize>,
    source: &Source,
    warnings: &mut Warnings,
) -> Result<Vec<NamedShape>, FileError> {
    let size = tree.root().abs_stroke_bounding_box().map_or(1.0, |extent| extent.width().max(extent.height()));
    let mut painter = Painter {
        figures: Vec::new(),
        hairlines: Hairlines::default(),
        point_count: 0,
        size,
        lines_of_ids,
        source,
        warnings,
    };
    let page = tree.size();
    let page_to_space = usvg::Transform::from_row(1.0, 0.0, 0.0, -1.0, -page.width() / 2.0, page.height() / 2.0);
    painter.group(tree.root(), Inherited { transform: page_to_space, opacity: 1.0, id: "" })?;

    let mut figures = painter.figures;
    figures.extend(painter.hairlines.into_figures(size, warnings));
    // Black is what a drawing without colours comes in, and would blacken any material.
    let has_colors = figures.iter().any(|figure| figure.color != BLACK);
    let heights = layers::heights(&figures);
    let shape = |(mut figure, height): (Figure, f32)| {
        for contour in figure.contours.iter_mut().filter(|_| has_colors) {
            contour.colors = vec![figure.color; contour.anchor_count()];
        }
        let spline = Spline::from_contours(figure.contours)
            .with_up(Vec3::Z)
            .with_fill_rule(figure.fill_rule.unwrap_or_default());
        spline.validate(source.limits).map_err(|error| FileError::new(format_args!("\"{}\": {error}", figure.name)))?;
        let mut shape = NamedShape::new(figure.name, spline);
        shape.transform.translation.z = height;
        shape.settings.fill = figure.fill_rule.map(|_| Fill::default());
        Ok(shape)
    };
    figures.into_iter().zip(heights).map(shape).collect()
}

struct Painter<'a> {
    figures: Vec<Figure>,
    hairlines: Hairlines,
    point_count: u64,
    /// The longer side of the drawing.
    size: f32,
    lines_of_ids: &'a HashMap<&'a str, usize>,
    source: &'a Source<'a>,
    warnings: &'a mut Warnings,
}

#[derive(Clone, Copy)]
struct Inherited<'a> {
    transform: usvg::Transform,
    opacity: f32,
    /// That of the element itself, or else of the nearest group round it that has one.
    id: &'a str,
}

impl Painter<'_> {
    fn group(&mut self, group: &Group, outer: Inherited) -> Result<(), FileError> {
        let inner = Inherited {
            transform: outer.transform.pre_concat(group.transform()),
            opacity: outer.opacity * group.opacity().get(),
            id: if group.id().is_empty() { outer.id } else { group.id() },
        };
        for child in group.children() {
            match child {
                Node::Group(group) => self.group(group, inner)?,
                Node::Path(path) if path.id().is_empty() => self.path(path, inner)?,
                Node::Path(path) => self.path(path, Inherited { id: path.id(), ..inner })?,
                Node::Image(_) | Node::Text(_) => {}
            }
        }
        Ok(())
    }

    fn path(&mut self, path: &usvg::Path, style: Inherited) -> Result<(), FileError> {
        let name = if style.id.is_empty() { self.source.stem } else { style.id };
        let shows = |color: &Vec4| path.is_visible() && color.w > 0.0;
        let fill = path.fill().map(|fill| (fill, color(fill.paint(), fill.opacity().get() * style.opacity)));
        let stroke =
            path.stroke().map(|stroke| (stroke, color(stroke.paint(), stroke.opacity().get() * style.opacity)));
        let (fill, stroke) = (fill.filter(|(_, color)| shows(color)), stroke.filter(|(_, color)| shows(color)));
        let outlines = self.outlines(path.data(), style)?;

        let mut figures = Vec::new();
        if let Some((fill, color)) = fill {
            let rule = if fill.rule() == usvg::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero };
            figures.extend(area(name.into(), &outlines, color, rule));
        }
        if let Some((stroke, color)) = stroke {
            let width = stroke.width().get()
                * (style.transform.sx * style.transform.sy - style.transform.kx * style.transform.ky).abs().sqrt();
            if figures.is_empty() && width < self.size * HAIRLINE {
                if stroke.dasharray().is_some() {
                    self.warn(style, "a dashed hairline was made solid");
                }
                self.hairlines.add(name, color, outlines);
                return Ok(());
            }
            let name = if figures.is_empty() { name.into() } else { format!("{name} stroke") };
            if let Some(edge) = self.edge_of_stroke(path.data(), stroke, style) {
                figures.extend(area(name, &self.outlines(&edge, style)?, color, FillRule::NonZero));
            }
        }
        if figures.is_empty() {
            self.warn(style, "a shape that paints nothing was skipped");
        }
        if path.paint_order() == PaintOrder::StrokeAndFill {
            figures.reverse();
        }
        self.figures.extend(figures);
        Ok(())
    }

    fn edge_of_stroke(
        &mut self,
        path: &tiny_skia_path::Path,
        stroke: &usvg::Stroke,
        style: Inherited,
    ) -> Option<tiny_skia_path::Path> {
        // The stroker is right to a quarter of a pixel, of which the drawing is given 2,000.
        let resolution =
            PathStroker::compute_resolution_scale(&style.transform) * 2000.0 / self.size.max(stroke.width().get());
        let settings = stroke.to_tiny_skia();
        let (Some(dash), Some(lengths)) = (&settings.dash, stroke.dasharray()) else {
            return path.stroke(&settings, resolution);
        };
        let longest: f32 = path.points().windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        if longest * lengths.len() as f32 > lengths.iter().sum::<f32>() * MOST_DASHES {
            self.warn(style, "a stroke with too many dashes was made solid");
            return path.stroke(&settings, resolution);
        }
        path.dash(dash, resolution)?.stroke(&settings, resolution)
    }

    fn outlines(&mut self, path: &tiny_skia_path::Path, style: Inherited) -> Result<Vec<Outline>, FileError> {
        self.point_count += 3 * path.len() as u64;
        self.source.limits.check_points("points", self.point_count)?;
        let place = |mut point: tiny_skia_path::Point| {
            style.transform.map_point(&mut point);
            vec2(point.x, point.y)
        };
        let mut pen = Pen::default();
        for segment in path.segments() {
            match segment {
                PathSegment::MoveTo(start) => pen.move_to(place(start)),
                PathSegment::LineTo(end) => pen.line_to(place(end)),
                PathSegment::QuadTo(handle, end) => pen.quadratic_to(place(handle), place(end)),
                PathSegment::CubicTo(first, second, end) => pen.cubic_to([first, second].map(place), place(end)),
                PathSegment::Close => pen.close(),
            }
        }
        let outlines = pen.finish();
        if !outlines.iter().flat_map(Outline::points).all(|point| point.length_squared().is_finite()) {
            let line = self.lines_of_ids.get(style.id).copied();
            return Err(FileError { line, ..FileError::new("a shape is too large for 32-bit numbers") });
        }
        Ok(outlines)
    }

    fn warn(&mut self, style: Inherited, message: &str) {
        match self.lines_of_ids.get(style.id) {
            Some(&line) => self.warnings.add(line, message),
            None => self.warnings.add(None, format_args!("after {} shapes, {message}", self.figures.len())),
        }
    }
}

/// A filled figure, if the outlines have any area.
fn area(name: String, outlines: &[Outline], color: Vec4, rule: FillRule) -> Option<Figure> {
    let contours = outlines.iter().map(|outline| outline.to_contour(true));
    let contours: Vec<Contour> = contours.filter(|contour| contour.points.len() >= 3).collect();
    (!contours.is_empty()).then_some(Figure { name, contours, color, fill_rule: Some(rule) })
}

fn color(paint: &Paint, opacity: f32) -> Vec4 {
    let linear = |color: usvg::Color, alpha: f32| {
        let [red, green, blue] = [color.red, color.green, color.blue].map(|channel| f64::from(channel) / 255.0);
        from_srgb([red, green, blue, f64::from(alpha * opacity)])
    };
    let mean = |stops: &[usvg::Stop]| {
        stops.iter().map(|stop| linear(stop.color(), stop.opacity().get())).sum::<Vec4>() / stops.len().max(1) as f32
    };
    match paint {
        Paint::Color(color) => linear(*color, 1.0),
        Paint::LinearGradient(gradient) => mean(gradient.stops()),
        Paint::RadialGradient(gradient) => mean(gradient.stops()),
        Paint::Pattern(_) => linear(usvg::Color::new_rgb(128, 128, 128), 1.0),
    }
}
