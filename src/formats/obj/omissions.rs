//! What shapes lose when they are written as OBJ.

use bevy::prelude::*;

use crate::{
    formats::{NamedShape, Shape, Warnings},
    geometry::{
        Continuity, HandleMode,
        curve::{Contour, SplineKind},
    },
    shapes::{patch_surface::PatchSurface, point_cloud::PointCloud, spline::Spline},
};

/// Adds a warning for each shape that has something for which OBJ has no place.
pub(in crate::formats) fn warn_of_omissions(shapes: &[NamedShape], warnings: &mut Warnings) {
    for NamedShape { name, shape, settings, .. } in shapes {
        let mut features = match shape {
            Shape::Spline(spline) => of_spline(spline),
            Shape::PatchSurface(surface) => of_surface(surface),
            Shape::PointCloud(cloud) => of_cloud(cloud),
            Shape::ControlMesh(_) | Shape::ImplicitSurface(_) => Vec::new(),
        };
        features.push(("meshing settings", *settings != default()));
        let lost: Vec<&str> = features.into_iter().filter_map(|(what, is_used)| is_used.then_some(what)).collect();
        if !lost.is_empty() {
            warnings
                .add(None, format_args!("left out of {name:?}, since OBJ has no place for it: {}", lost.join(", ")));
        }
    }
}

/// What OBJ cannot hold, each with whether the shape makes use of it.
type Features = Vec<(&'static str, bool)>;

fn of_spline(spline: &Spline) -> Features {
    let plain = Spline::from_contours(Vec::new());
    let any = |test: fn(&Contour) -> bool| spline.contours.iter().any(test);
    vec![
        ("roll", any(|contour| contour.rolls.iter().any(|&roll| roll != 0.0))),
        ("scale", any(|contour| contour.scales.iter().any(|&scale| scale != 1.0))),
        ("handle modes", any(|contour| contour.handle_modes.iter().any(|&mode| mode != HandleMode::Free))),
        ("fill rule", spline.fill_rule != plain.fill_rule),
        ("frame mode", spline.frame_mode != plain.frame_mode),
        ("up direction", spline.up != plain.up),
        ("curve colours", any(|contour| contour.kind != SplineKind::Polyline && !contour.colors.is_empty())),
    ]
}

fn of_surface(surface: &PatchSurface) -> Features {
    let mut sides = surface.patches().iter().flat_map(|patch| patch.enforced_continuity);
    vec![
        ("UV layout", surface.uv_layout != default()),
        ("enforced continuity", sides.any(|side| side != Continuity::C0)),
    ]
}

fn of_cloud(cloud: &PointCloud) -> Features {
    vec![("point size", cloud.point_size != PointCloud::new(cloud.points().iter().copied()).point_size)]
}
