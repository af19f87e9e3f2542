//! The file to read, and the options that say how to mesh it.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_freeform::*;
use clap::{Args, ValueEnum};

use crate::Result;

const DEFAULT_LEVEL: u32 = 2;
/// The level up to which `--tolerance` may subdivide. Even one triangle passes the triangle limit
/// there, so a tolerance is either met or refused.
const DEEPEST_LEVEL: u32 = 13;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Input {
    /// The file to read
    #[arg(value_name = "INPUT")]
    pub path: PathBuf,

    /// Subdivide cages; without it they are only triangulated
    #[arg(long, help_heading = "Cages")]
    scheme: Option<Scheme>,
    /// How many times to subdivide [default: 2, or as --tolerance needs]
    #[arg(long, value_name = "N", help_heading = "Cages")]
    level: Option<u32>,
    /// Leave the points where subdividing puts them, off the limit surface
    #[arg(long, help_heading = "Cages")]
    no_limit: bool,
    /// First join the cages into one, and their equal positions too
    #[arg(long, help_heading = "Cages")]
    weld: bool,

    /// Fill closed curves
    #[arg(long, group = "style", help_heading = "Curves")]
    fill: bool,
    /// Fill closed curves and make them this deep
    #[arg(long, value_name = "DEPTH", group = "style", help_heading = "Curves")]
    extrude: Option<f32>,
    /// Sweep a tube along curves
    #[arg(long, value_name = "RADIUS", group = "style", help_heading = "Curves")]
    tube: Option<f32>,
    /// Set this text in INPUT, a TrueType or OpenType font, one unit to the em
    #[arg(long, help_heading = "Curves")]
    text: Option<String>,

    /// Make a surface through each point cloud
    #[arg(long, help_heading = "Point clouds")]
    reconstruct: bool,

    /// The greatest distance between a curve or surface and its mesh, in the file's units
    #[arg(long, value_name = "DISTANCE", help_heading = "All shapes")]
    tolerance: Option<f32>,
    /// Keep this share of the triangles, above 0 and at most 1
    #[arg(long, value_name = "SHARE", help_heading = "All shapes")]
    simplify: Option<f32>,
    /// Make the triangles even, with edges of about this length
    #[arg(long, value_name = "EDGE_LENGTH", help_heading = "All shapes")]
    remesh: Option<f32>,
}

#[derive(ValueEnum, Clone, Copy)]
enum Scheme {
    CatmullClark,
    Loop,
    DooSabin,
}

/// A file's shapes with the options applied.
pub struct Loaded {
    pub shapes: Vec<NamedShape>,
    pub warnings: Vec<String>,
}

impl Input {
    pub fn load(&self) -> Result<Loaded> {
        self.check_numbers()?;
        let mut document = match &self.text {
            Some(text) => self.lettering(text)?,
            None => ShapeDocument::open(&self.path, &Limits::default())?,
        };
        if self.weld {
            weld(&mut document.shapes).map_err(|error| self.problem(error))?;
        }
        for shape in &mut document.shapes {
            shape.settings = self.settings_for(shape).over(shape.settings.clone());
            if self.level.is_some() && matches!(shape.shape, Shape::ControlMesh(_)) {
                // Beside a tolerance, even the file's own, the level would only be the highest.
                shape.settings.tessellation = None;
            }
            self.check_tolerance(shape)?;
        }
        let idle =
            self.idle_options(&document.shapes).map(|option| format!("{option} applies to no shape of the file"));
        let mut warnings: Vec<String> = document.warnings.iter().map(ToString::to_string).chain(idle).collect();
        let is_subdivided = |shape: &NamedShape| shape.settings.subdivision.is_some();
        if self.level.is_some() && self.tolerance.is_some() && document.shapes.iter().any(is_subdivided) {
            warnings.push("--tolerance does not apply to cages, since --level is given".into());
        }
        Ok(Loaded { shapes: document.shapes, warnings })
    }

    /// A message about the file.
    pub fn problem(&self, cause: impl std::fmt::Display) -> String {
        format!("{}: {cause}", self.path.display())
    }

    fn check_numbers(&self) -> Result {
        let lengths =
            [("tolerance", self.tolerance), ("remesh", self.remesh), ("extrude", self.extrude), ("tube", self.tube)];
        for (option, length) in lengths {
            if let Some(length) = length.filter(|length| !(length.is_finite() && *length > 0.0)) {
                return Err(format!("--{option} is {length}, but must be positive and finite").into());
            }
        }
        match self.simplify {
            Some(share) if !(share > 0.0 && share <= 1.0) => {
                Err(format!("--simplify is {share}, but must be above 0 and at most 1").into())
            }
            _ => Ok(()),
        }
    }

    fn lettering(&self, text: &str) -> Result<ShapeDocument> {
        let font = std::fs::read(&self.path).map_err(|error| self.problem(format_args!("cannot be read: {error}")))?;
        let letters = Lettering::new(text).to_spline(&font).map_err(|error| self.problem(error.message))?;
        let mut shape = NamedShape::new(text, letters);
        shape.settings.fill = Some(Fill::default());
        Ok(ShapeDocument::new([shape]))
    }

    /// The plugin draws a curve as finely as it can, but a command must not claim a tolerance that it missed.
    fn check_tolerance(&self, named: &NamedShape) -> Result {
        let (Some(asked), Some(Tessellation::Tolerance(own))) = (self.tolerance, named.settings.tessellation) else {
            return Ok(());
        };
        let points = match &named.shape {
            Shape::Spline(spline) => spline.control_points(),
            Shape::PatchSurface(surface) => surface.control_points(),
            Shape::ControlMesh(cage) if named.settings.subdivision.is_some() => cage.control_points(),
            _ => return Ok(()),
        };
        let largest = points.iter().map(|point| point.abs().max_element()).fold(0.0, f32::max);
        if own < largest * f32::EPSILON / 2.0 {
            let cause = format!("--tolerance {asked:e} is past the limit of 32-bit numbers as large as {largest}");
            return Err(self.problem(format_args!("the shape {:?}: {cause}", named.name)).into());
        }
        Ok(())
    }

    fn settings_for(&self, shape: &NamedShape) -> MeshingSettings {
        let mut settings = MeshingSettings::default();
        settings.simplify = self.simplify.map(Simplify::Share);
        settings.remesh = self.remesh.map(Remesh::new);
        let to_tolerance = |tolerance| Tessellation::Tolerance(tolerance / shape.transform.scale.abs().max_element());
        settings.tessellation = self.tolerance.map(to_tolerance);
        match shape.shape {
            Shape::ControlMesh(_) => settings.subdivision = self.subdivision(shape.settings.subdivision),
            Shape::Spline(_) => {
                settings.fill = self.fill.then(Fill::default);
                settings.extrude = self.extrude.map(Extrude::new);
                settings.sweep = self.tube.map(Sweep::tube);
            }
            Shape::PointCloud(_) => settings.reconstruction = self.reconstruct.then(Reconstruction::default),
            _ => {}
        }
        settings
    }

    fn subdivision(&self, in_file: Option<Subdivision>) -> Option<Subdivision> {
        let mut subdivision = match self.scheme {
            Some(Scheme::CatmullClark) => Subdivision::catmull_clark(DEFAULT_LEVEL),
            Some(Scheme::Loop) => Subdivision::new(SubdivisionScheme::Loop, DEFAULT_LEVEL),
            Some(Scheme::DooSabin) => Subdivision::new(SubdivisionScheme::DooSabin, DEFAULT_LEVEL),
            None => in_file?,
        };
        subdivision.level = self.level.or(self.tolerance.map(|_| DEEPEST_LEVEL)).unwrap_or(subdivision.level);
        subdivision.limit &= !self.no_limit;
        Some(subdivision)
    }

    fn idle_options(&self, shapes: &[NamedShape]) -> impl Iterator<Item = &'static str> {
        let any = |has: fn(&NamedShape) -> bool| shapes.iter().any(has);
        let subdivided = any(|shape| shape.settings.subdivision.is_some());
        let has_splines = any(|shape| matches!(shape.shape, Shape::Spline(_)));
        let options = [
            ("--scheme", self.scheme.is_some(), subdivided),
            ("without --scheme, --level", self.level.is_some() && self.scheme.is_none(), subdivided),
            ("without --scheme, --no-limit", self.no_limit && self.scheme.is_none(), subdivided),
            ("--weld", self.weld, any(|shape| matches!(shape.shape, Shape::ControlMesh(_)))),
            ("--fill", self.fill, has_splines),
            ("--extrude", self.extrude.is_some(), has_splines),
            ("--tube", self.tube.is_some(), has_splines),
            ("--reconstruct", self.reconstruct, any(|shape| shape.settings.reconstruction.is_some())),
        ];
        options.into_iter().filter(|&(_, given, applies)| given && !applies).map(|(option, ..)| option)
    }
}

/// Groups of one file often repeat the points along their borders, so cages that stand and are
/// drawn alike are joined first.
fn weld(shapes: &mut Vec<NamedShape>) -> std::result::Result<(), ShapeError> {
    let mut joined: Vec<NamedShape> = Vec::new();
    let mut last_cage: Option<usize> = None;
    for next in shapes.drain(..) {
        if let (Some(last), Shape::ControlMesh(more)) = (last_cage.map(|index| &mut joined[index]), &next.shape)
            && (last.transform, &last.settings) == (next.transform, &next.settings)
            && let Shape::ControlMesh(cage) = &mut last.shape
        {
            cage.join(more, default())?;
            continue;
        }
        if matches!(next.shape, Shape::ControlMesh(_)) {
            last_cage = Some(joined.len());
        }
        joined.push(next);
    }
    for named in &mut joined {
        if let Shape::ControlMesh(cage) = &mut named.shape {
            cage.weld(0.0)?;
        }
    }
    *shapes = joined;
    Ok(())
}
