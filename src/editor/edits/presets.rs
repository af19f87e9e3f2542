//! The shapes that the editor can make. Only this file knows the built-in types.

use bevy::prelude::*;

use super::new_shapes::welcome;
use crate::{
    editor::{DrawStyle, EditorSelection, EditorSettings, view::View},
    geometry::{ShapeError, implicit::Blob, require_finite, require_positive},
    shapes::{
        ShapeSelection,
        control_mesh::ControlMesh,
        curve_styles::{Extrude, Fill2d, Lathe, Stroke2d, Sweep},
        implicit_surface::ImplicitSurface,
        patch_surface::PatchSurface,
        point_cloud::PointCloud,
        spline::Spline,
        subdivision::Subdivision,
    },
};

/// A ready-made shape, for [`EditorCommand::Add`](crate::EditorCommand::Add) and the Add menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShapePreset {
    /// A Bézier curve, drawn as a line.
    Curve,
    /// A tube along a Catmull-Rom spline.
    Tube,
    /// A road along a Catmull-Rom spline.
    Road,
    /// A profile turned on a lathe.
    Vase,
    /// A closed outline, extruded.
    Slab,
    /// A closed outline, filled for a 2D camera.
    Shape2d,
    /// A bicubic Bézier patch.
    Patch,
    /// A Catmull-Clark cube, the usual start for a model.
    Cube,
    /// A Catmull-Clark cylinder.
    Cylinder,
    /// A Catmull-Clark torus.
    Torus,
    /// A flat Catmull-Clark grid, for terrain.
    Grid,
    /// An implicit surface of blobs that melt together.
    Blobs,
    /// Points on a sphere.
    PointCloud,
}

impl ShapePreset {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Curve => "Curve",
            Self::Tube => "Tube",
            Self::Road => "Road",
            Self::Vase => "Vase",
            Self::Slab => "Slab",
            Self::Shape2d => "2D shape",
            Self::Patch => "Patch",
            Self::Cube => "Cube",
            Self::Cylinder => "Cylinder",
            Self::Torus => "Torus",
            Self::Grid => "Grid",
            Self::Blobs => "Blobs",
            Self::PointCloud => "Point cloud",
        }
    }

    /// Gives an entity the shape, and returns how far above the ground its origin goes.
    fn build(self, entity: &mut EntityWorldMut, size: f32) -> f32 {
        let sized = |points: &[[f32; 3]]| points.iter().map(|&point| Vec3::from(point) * size).collect::<Vec<_>>();
        let bend = sized(&[[-0.9, 0.0, 0.2], [-0.3, 0.0, -0.2], [0.3, 0.0, 0.2], [0.9, 0.0, -0.2]]);
        let outline =
            sized(&[[-0.5, -0.3, 0.0], [0.5, -0.3, 0.0], [0.35, 0.3, 0.0], [0.0, 0.1, 0.0], [-0.35, 0.3, 0.0]]);
        let profile = sized(&[[0.2, 0.0, 0.0], [0.36, 0.3, 0.0], [0.14, 0.75, 0.0], [0.22, 1.0, 0.0]]);
        let smooth = Subdivision::catmull_clark(3);
        let (_, height) = match self {
            Self::Curve => (entity.insert(Spline::bezier_through(bend)), 0.1),
            Self::Tube => (entity.insert((Spline::catmull_rom(bend), Sweep::tube(0.07 * size))), 0.1),
            Self::Road => (entity.insert((Spline::catmull_rom(bend), Sweep::road(0.35 * size))), 0.02),
            Self::Vase => (entity.insert((Spline::catmull_rom(profile), Lathe::default())), 0.01),
            Self::Slab => (entity.insert((Spline::catmull_rom(outline).closed(), Extrude::new(0.2 * size))), 0.45),
            Self::Shape2d => (entity.insert((Spline::catmull_rom(outline).closed(), Fill2d::default())), 0.0),
            Self::Patch => (entity.insert(dome(size)), 0.1),
            Self::Cube => (entity.insert((ControlMesh::cube(size), smooth)), 0.55),
            Self::Cylinder => (entity.insert((ControlMesh::cylinder(0.4 * size, size, [8, 2]), smooth)), 0.55),
            Self::Torus => (entity.insert((ControlMesh::torus(0.45 * size, 0.2 * size, [8, 4]), smooth)), 0.25),
            Self::Grid => (entity.insert((ControlMesh::grid(Vec2::splat(2.0 * size), [6, 6]), smooth)), 0.02),
            Self::Blobs => {
                let centres = sized(&[[-0.25, 0.0, 0.0], [0.27, 0.0, 0.0], [0.0, 0.42, 0.0]]);
                (
                    entity
                        .insert(ImplicitSurface::from_blobs(centres.into_iter().map(|at| Blob::new(at, 0.22 * size)))),
                    0.3,
                )
            }
            Self::PointCloud => (entity.insert(ball_of_points(size)), 0.55),
        };
        height * size
    }
}

fn dome(size: f32) -> PatchSurface {
    let point = |row: usize, column: usize| {
        let is_inner = (1..=2).contains(&row) && (1..=2).contains(&column);
        vec3(column as f32 / 2.0 - 0.75, if is_inner { 0.4 } else { 0.0 }, 0.75 - row as f32 / 2.0) * size
    };
    PatchSurface::bezier([0, 1, 2, 3].map(|row| [0, 1, 2, 3].map(|column| point(row, column))))
}

fn ball_of_points(size: f32) -> PointCloud {
    PointCloud::new(PointCloud::default().points().iter().map(|point| point * size))
}

pub(in crate::editor) fn add(
    world: &mut World,
    preset: ShapePreset,
    position: Vec3,
    size: f32,
) -> Result<(), ShapeError> {
    require_finite("position", &[position])?;
    require_positive("the size", size)?;
    let mut entity = world.spawn(Name::new(preset.name()));
    let height = preset.build(&mut entity, size);
    let entity = entity.insert(Transform::from_translation(position + height * Vec3::Y)).id();
    welcome(world, entity, preset == ShapePreset::Shape2d);
    Ok(())
}

/// Spawns a curve of the draw tool's first two points, with its end selected.
pub(in crate::editor) fn start_curve(world: &mut World, view: &View, [first, second]: [Vec3; 2], size: f32) {
    let style = world.resource::<EditorSettings>().draw_style;
    let mut entity =
        world.spawn((Spline::catmull_rom([Vec3::ZERO, second - first]), Transform::from_translation(first)));
    match style {
        _ if view.is_2d => entity.insert((Name::new("Stroke"), Stroke2d::new(0.05 * size))),
        DrawStyle::Road => entity.insert((Name::new("Road"), Sweep::road(0.35 * size))),
        DrawStyle::Tube => entity.insert((Name::new("Tube"), Sweep::tube(0.05 * size))),
        DrawStyle::Line => entity.insert(Name::new("Curve")),
    };
    let entity = entity.id();
    welcome(world, entity, view.is_2d);
    world.resource_mut::<EditorSelection>().set_parts(entity, ShapeSelection::from_points([1]));
}
