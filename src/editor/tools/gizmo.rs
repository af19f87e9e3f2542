//! The arrows, rings and squares that move, turn and scale the selection. Picking and drawing share them.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::Constraint;
use crate::editor::{EditorSettings, EditorTool, edits, view::View};

/// The length of an arrow, in logical pixels.
const SIZE: f32 = 78.0;

/// A part of the gizmo.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grip {
    pub(crate) tool: EditorTool,
    pub(in crate::editor) constraint: Constraint,
}

impl Grip {
    pub(in crate::editor) fn is_centre(self) -> bool {
        self.tool == EditorTool::Move && self.constraint == Constraint::View
    }
}

/// In pixels on the screen.
pub(in crate::editor) enum GripShape {
    /// With an arrowhead or a knob at the second point.
    Arm([Vec2; 2]),
    Square([Vec2; 4]),
    Arc(Vec<Vec2>),
    Disc {
        centre: Vec2,
        radius: f32,
    },
}

impl GripShape {
    fn distance(&self, position: Vec2) -> f32 {
        let to_side = |a: Vec2, b: Vec2| Segment2d::new(a, b).closest_point(position).distance(position);
        match self {
            Self::Arm([start, end]) => to_side(*start, *end).min(end.distance(position) - 4.0),
            Self::Arc(points) => points.windows(2).map(|side| to_side(side[0], side[1])).fold(f32::MAX, f32::min),
            Self::Disc { centre, radius } => (centre.distance(position) - radius).max(0.0) * 4.0,
            Self::Square(corners) => {
                let sides = [0, 1, 2, 3].map(|side| (corners[side], corners[(side + 1) % 4]));
                let turns = sides.map(|(a, b)| (b - a).perp_dot(position - a) > 0.0);
                let outside = sides.iter().map(|&(a, b)| 2.0 * to_side(a, b)).fold(f32::MAX, f32::min);
                if turns.iter().all(|&turn| turn == turns[0]) { 0.0 } else { outside }
            }
        }
    }
}

pub(in crate::editor) struct TransformGizmo {
    pub(in crate::editor) centre: Vec3,
    pub(in crate::editor) grips: Vec<(Grip, GripShape)>,
}

impl TransformGizmo {
    pub(in crate::editor) fn new(world: &World, view: &View) -> Option<Self> {
        let settings = world.resource::<EditorSettings>();
        let tool = Some(settings.tool).filter(|&tool| tool != EditorTool::Draw)?;
        let mut selected = world.resource::<crate::editor::EditorSelection>().targets();
        let centre =
            selected.any(|(entity, _)| view.shows(world, entity)).then(|| edits::selection_centre(world))??;
        let pixels = SIZE * settings.handle_scale();
        let layout =
            Layout { view, centre, size: pixels * view.pixel_size(centre), toward_eye: view.toward_eye(centre) };

        let mut shapes = Vec::new();
        for axis in 0..3 {
            if tool == EditorTool::Rotate {
                shapes.push((Constraint::Axis(axis), layout.ring(Vec3::AXES[axis], 0.9)));
            } else {
                shapes.extend([
                    (Constraint::Axis(axis), layout.arm(axis)),
                    (Constraint::Plane(axis), layout.square(axis)),
                ]);
            }
        }
        shapes.push(match tool {
            EditorTool::Move => {
                (Constraint::View, Some(GripShape::Disc { centre: view.project(centre)?, radius: 0.14 * pixels }))
            }
            _ => (Constraint::View, layout.ring(view.back(), 1.15)),
        });
        let grips = shapes.into_iter().filter_map(|(constraint, shape)| Some((Grip { tool, constraint }, shape?)));
        Some(Self { centre, grips: grips.collect() })
    }

    pub(in crate::editor) fn grip_at(&self, position: Vec2, reach: f32) -> Option<Grip> {
        let measured = self.grips.iter().map(|(grip, shape)| (*grip, shape.distance(position)));
        measured.filter(|(_, pixels)| *pixels <= reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(grip, _)| grip)
    }
}

/// Parts that would be seen end-on or edge-on are left out, since they cannot be dragged well.
struct Layout<'a> {
    view: &'a View,
    centre: Vec3,
    size: f32,
    toward_eye: Vec3,
}

impl Layout<'_> {
    fn project(&self, offset: Vec3) -> Option<Vec2> {
        self.view.project(self.centre + offset * self.size)
    }

    fn arm(&self, axis: usize) -> Option<GripShape> {
        let direction = Vec3::AXES[axis];
        let ends = [self.project(0.22 * direction)?, self.project(direction)?];
        (self.toward_eye[axis].abs() < 0.97).then_some(GripShape::Arm(ends))
    }

    fn square(&self, normal: usize) -> Option<GripShape> {
        let [u, v] = [1, 2].map(|turn| Vec3::AXES[(normal + turn) % 3]);
        let [a, b, c, d] =
            [(0.36, 0.36), (0.56, 0.36), (0.56, 0.56), (0.36, 0.56)].map(|(x, y)| self.project(x * u + y * v));
        (self.toward_eye[normal].abs() > 0.25).then_some(GripShape::Square([a?, b?, c?, d?]))
    }

    /// The half that is towards the camera, or all of it when it faces the camera.
    fn ring(&self, axis: Vec3, radius: f32) -> Option<GripShape> {
        const STEPS: usize = 48;
        let facing = axis.dot(self.toward_eye).abs();
        let is_whole = facing > 0.9 || axis == self.view.back();
        let front =
            if is_whole { axis.any_orthonormal_vector() } else { self.toward_eye.reject_from(axis).normalize() };
        let sweep = if is_whole { TAU } else { TAU / 2.0 };
        let point = |step: usize| {
            let (sine, cosine) = ops::sin_cos(sweep * (step as f32 / STEPS as f32 - 0.5));
            self.project(radius * (cosine * front + sine * axis.cross(front)))
        };
        (facing > 0.05).then(|| (0..=STEPS).map(point).collect::<Option<_>>().map(GripShape::Arc))?
    }
}
