//! Meshes a spline in the style that its entity asks for.

use std::{f64::consts::TAU, time::Duration};

use bevy::prelude::*;
use lyon_tessellation::{LineCap, LineJoin, StrokeOptions};

use super::{Mesher, MeshingApp};
use crate::{
    geometry::{
        BuildContext, Detail, MeshData, ShapeError, Update, Vertices,
        curve::{Contour, SplineKind},
        require_at_least, require_positive,
        sweep::{self, Outline, ProfileShape, Revolution, SweepOptions, SweepPlan},
    },
    shapes::{
        curve_styles::{Extrude, Fill, Fill2d, Lathe, Stroke2d, StrokeCap, StrokeJoin, Sweep, SweepProfile},
        spline::{self, Spline},
    },
};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(spline::plugin)
        .register_type::<Sweep>()
        .register_type::<Lathe>()
        .register_type::<Extrude>()
        .register_type::<Fill>()
        .register_type::<Fill2d>()
        .register_type::<Stroke2d>()
        .add_mesher::<SplineMesher>()
        .remesh_on_change::<Sweep>()
        .remesh_on_change::<Lathe>()
        .remesh_on_change::<Extrude>()
        .remesh_on_change::<Fill>()
        .remesh_on_change::<Fill2d>()
        .remesh_on_change::<Stroke2d>();
}

/// Sweeps and lines keep a plan. In the other styles any point can change any triangle.
struct SplineMesher(Option<SweepPlan>);

#[derive(PartialEq)]
enum Style {
    Sweep(Sweep),
    Lathe(Lathe),
    Extrude(Extrude),
    Flat(Option<Fill2d>, Option<Stroke2d>),
    Fill,
    Line,
}

impl Mesher for SplineMesher {
    type Shape = Spline;
    type Style = Style;

    fn style(entity: EntityRef, _: &World) -> Style {
        if let Some(sweep) = entity.get::<Sweep>() {
            Style::Sweep(sweep.clone())
        } else if let Some(&lathe) = entity.get() {
            Style::Lathe(lathe)
        } else if let Some(&extrude) = entity.get() {
            Style::Extrude(extrude)
        } else if entity.contains::<Fill2d>() || entity.contains::<Stroke2d>() {
            Style::Flat(entity.get().copied(), entity.get().copied())
        } else if entity.contains::<Fill>() {
            Style::Fill
        } else {
            Style::Line
        }
    }

    fn build_time(spline: &Spline, style: &Style, context: &BuildContext) -> Duration {
        let spans: f64 = spline.contours.iter().map(span_estimate).sum();
        // How many times as many steps as automatic detail takes, along and across.
        let fineness = match context.detail {
            Detail::Automatic => 1.0,
            Detail::Steps(steps) => f64::from(steps) / 8.0,
            Detail::Tolerance(tolerance) => {
                (spline.outline().size() as f64 / spans.max(1.0) / 200.0 / f64::from(tolerance)).sqrt()
            }
        };
        let microseconds = match style {
            Style::Sweep(_) | Style::Lathe(_) => 12.0 * fineness + 8.0 * fineness * fineness,
            Style::Extrude(_) | Style::Flat(..) | Style::Fill => 3.0 + 12.0 * fineness,
            Style::Line => 2.0 + 3.0 * fineness,
        };
        Duration::from_micros((spans * microseconds) as u64)
    }

    fn build(spline: &Spline, style: &Style, context: &BuildContext) -> Result<(Self, Mesh), ShapeError> {
        require_at_least("contours", 1, spline.contours.len())?;
        let outline = spline.outline();
        let planned = |options| {
            let (plan, mesh) = SweepPlan::build(outline, spline.framing(), options, context)?;
            Ok((Self(Some(plan)), mesh.into()))
        };
        let mesh = match style {
            Style::Sweep(sweep) => return planned(sweep_options(sweep)),
            Style::Line => {
                return planned(SweepOptions {
                    profile: ProfileShape::Point,
                    caps: false,
                    range: 0.0..1.0,
                    uv_length: 1.0,
                });
            }
            Style::Lathe(lathe) => sweep::lathe(outline, revolution(lathe)?, context)?,
            Style::Extrude(extrude) => sweep::extrude(outline, extrude.depth, context)?,
            Style::Flat(fill, stroke) => flat_mesh(outline, *fill, *stroke, context)?,
            Style::Fill => sweep::fill(outline, context)?,
        };
        Ok((Self(None), mesh.into()))
    }

    fn update(
        &mut self,
        spline: &Spline,
        _: &Style,
        context: &BuildContext,
        vertices: Vertices,
    ) -> Result<Update, ShapeError> {
        match &mut self.0 {
            Some(plan) => plan.update(spline.outline(), spline.framing(), vertices, context),
            None => Ok(Update::Outgrown),
        }
    }

    fn is_2d(style: &Style) -> bool {
        matches!(style, Style::Flat(..))
    }
}

fn span_estimate(contour: &Contour) -> f64 {
    let anchors = contour.points.len() as f64;
    match contour.kind {
        // Each of their many spans is straight, and so a fraction of the work.
        SplineKind::Chaikin { level } | SplineKind::FourPoint { level } => anchors * f64::from(level).exp2() / 4.0,
        SplineKind::Bezier { degree: 3 } => anchors / 3.0,
        _ => anchors,
    }
}

fn sweep_options(sweep: &Sweep) -> SweepOptions<'_> {
    let profile = match sweep.profile {
        SweepProfile::Tube { radius } => ProfileShape::Circle { radius },
        SweepProfile::Ribbon { width } => ProfileShape::Slab { width, thickness: 0.0 },
        SweepProfile::Road { width, thickness } => ProfileShape::Slab { width, thickness },
        SweepProfile::Custom(ref profile) => ProfileShape::Custom(profile.outline()),
    };
    SweepOptions { profile, caps: sweep.caps, range: sweep.start..sweep.end, uv_length: sweep.uv_length }
}

fn revolution(lathe: &Lathe) -> Result<Revolution, ShapeError> {
    let Some(axis) = lathe.axis.as_dvec3().try_normalize() else {
        return Err(ShapeError::other(format!("the axis is {}, but must be a direction", lathe.axis)));
    };
    let angle = f64::from(lathe.angle);
    if angle.is_nan() {
        return Err(ShapeError::BadValue { what: "the angle".into(), value: angle, expected: "a number" });
    }
    // The nearest `f32` to a full turn, however it was computed, is a full turn.
    let turn = if angle.abs() > TAU - 1e-5 { TAU } else { angle.abs() };
    Ok(Revolution { axis: axis * angle.signum(), angle: turn, caps: lathe.caps })
}

fn flat_mesh(
    outline: Outline,
    fill: Option<Fill2d>,
    stroke: Option<Stroke2d>,
    context: &BuildContext,
) -> Result<MeshData, ShapeError> {
    let mut mesh = MeshData::default();
    if let Some(fill) = fill {
        add_layer(&mut mesh, sweep::fill_2d(outline, context)?, fill.color)?;
    }
    if let Some(stroke) = stroke {
        add_layer(&mut mesh, sweep::stroke_2d(outline, stroke_options(stroke)?, context)?, stroke.color)?;
    }
    context.limits.check_triangles(mesh.indices.len() as u64 / 3)?;
    if mesh.colors.iter().all(|&color| color == Vec4::ONE) {
        mesh.colors.clear();
    }
    Ok(mesh)
}

/// Later triangles are drawn over earlier ones.
fn add_layer(mesh: &mut MeshData, mut layer: MeshData, tint: Color) -> Result<(), ShapeError> {
    let (first, tint) = (mesh.positions.len() as u32, tint.to_linear().to_vec4());
    if !tint.is_finite() {
        return Err(ShapeError::other(format!("the colour is {tint}, but must be finite")));
    }
    layer.colors.resize(layer.positions.len(), Vec4::ONE);
    mesh.positions.extend(layer.positions);
    mesh.normals.extend(layer.normals);
    mesh.uvs.extend(layer.uvs);
    mesh.colors.extend(layer.colors.iter().map(|color| color * tint));
    mesh.indices.extend(layer.indices.iter().map(|index| first + index));
    Ok(())
}

fn stroke_options(stroke: Stroke2d) -> Result<StrokeOptions, ShapeError> {
    require_positive("the width", stroke.width)?;
    let join = match stroke.join {
        StrokeJoin::Round => LineJoin::Round,
        StrokeJoin::Miter => LineJoin::Miter,
        StrokeJoin::Bevel => LineJoin::Bevel,
    };
    let cap = match stroke.cap {
        StrokeCap::Round => LineCap::Round,
        StrokeCap::Butt => LineCap::Butt,
        StrokeCap::Square => LineCap::Square,
    };
    Ok(StrokeOptions::DEFAULT.with_line_width(stroke.width).with_line_join(join).with_line_cap(cap))
}
