//! Chooses among everything that is near a pointer.

use bevy::prelude::*;

use super::{Shown, scene_at, shape_at, shown};
use crate::{
    editor::{EditorSettings, SelectMode, view::View},
    shapes::ShapeSelection,
};

/// How many handles are tested for being hidden before the nearest is taken anyway.
const MOST_OCCLUSION_TESTS: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hit {
    pub(crate) entity: Entity,
    pub(crate) part: Part,
    pub(crate) position: Vec3,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Part {
    Point(usize),
    Edge([usize; 2]),
    Face(Vec<usize>),
    Surface,
}

impl Part {
    pub(crate) fn points(&self) -> &[usize] {
        match self {
            Self::Point(point) => std::slice::from_ref(point),
            Self::Edge(ends) => ends,
            Self::Face(corners) => corners,
            Self::Surface => &[],
        }
    }

    pub(crate) fn to_selection(&self) -> ShapeSelection {
        match self {
            Self::Edge(edge) => ShapeSelection::from_edges([*edge]),
            Self::Face(face) => ShapeSelection::from_faces([face]),
            Self::Point(_) | Self::Surface => ShapeSelection::from_points(self.points().to_vec()),
        }
    }

    pub(crate) fn is_in(&self, selection: &ShapeSelection) -> bool {
        match self {
            Self::Point(point) => selection.contains_point(*point),
            Self::Edge(edge) => selection.contains_edge(*edge),
            Self::Face(face) => selection.contains_face(face),
            Self::Surface => false,
        }
    }
}

/// What a click would select, where a point is hit within `reach` pixels.
pub(in crate::editor) fn pick(world: &World, view: &View, position: Vec2, reach: f32) -> Option<Hit> {
    let settings = world.resource::<EditorSettings>();
    let allows = |mode| settings.select_mode == mode || settings.select_mode == SelectMode::Any;
    let mut shapes = shown(world);
    shapes.retain(|shape| view.shows(world, shape.entity));
    let picker = Picker { world, view, position, reach, shapes };

    if let Some(point) = allows(SelectMode::Points).then(|| picker.point()).flatten() {
        return Some(point);
    }
    let face = settings.overlays.cage.then(|| picker.face()).flatten();
    if let Some(edge) = (settings.overlays.cage && allows(SelectMode::Edges)).then(|| picker.edge(&face)).flatten() {
        return Some(edge);
    }
    let surface = shape_at(world, view, position, reach / 2.0);
    let surface = surface.map(|hit| Hit { entity: hit.entity, part: Part::Surface, position: hit.position });
    let is_covered = |face: &Hit| {
        let covers = |surface: &Hit| view.depth(surface.position) < view.depth(face.position);
        surface.as_ref().is_some_and(|surface| surface.entity != face.entity && covers(surface))
    };
    face.filter(|face| allows(SelectMode::Faces) && !is_covered(face)).or(surface)
}

struct Picker<'a> {
    world: &'a World,
    view: &'a View,
    position: Vec2,
    reach: f32,
    shapes: Vec<Shown>,
}

struct Candidate<'a> {
    shape: &'a Shown,
    hit: Hit,
    pixels: f32,
}

impl Picker<'_> {
    fn point(&self) -> Option<Hit> {
        let mut candidates = Vec::new();
        for shape in &self.shapes {
            for (point, pixels) in shape.points_near(self.view, self.position, self.reach) {
                let hit = Hit { entity: shape.entity, part: Part::Point(point), position: shape.point(point) };
                // A knot comes before a handle that lies on it.
                let handicap = if shape.handles.is_secondary[point] { 1.0 } else { 0.0 };
                candidates.push(Candidate { shape, hit, pixels: pixels + handicap });
            }
        }
        self.sort(&mut candidates);
        let visible = candidates.iter().take(MOST_OCCLUSION_TESTS).find(|candidate| self.is_visible(candidate));
        let hidden = candidates.first().filter(|candidate| candidate.pixels <= 0.7 * self.reach);
        visible.or(hidden).map(|candidate| candidate.hit.clone())
    }

    /// An edge that the mesh hides is still picked unless the cage's own front hides it too.
    fn edge(&self, face: &Option<Hit>) -> Option<Hit> {
        let mut candidates = Vec::new();
        for shape in &self.shapes {
            for (edge, position, pixels) in shape.edges_near(self.view, self.position, self.reach / 2.0) {
                let hit = Hit { entity: shape.entity, part: Part::Edge(edge), position };
                candidates.push(Candidate { shape, hit, pixels });
            }
        }
        self.sort(&mut candidates);
        candidates.truncate(MOST_OCCLUSION_TESTS);
        let borders_face = |candidate: &&Candidate| {
            let is_corner = |face: &Hit, end| face.entity == candidate.hit.entity && face.part.points().contains(end);
            face.as_ref().is_none_or(|face| candidate.hit.part.points().iter().all(|end| is_corner(face, end)))
        };
        let visible = candidates.iter().find(|candidate| self.is_visible(candidate));
        visible.or_else(|| candidates.iter().find(borders_face)).map(|candidate| candidate.hit.clone())
    }

    fn face(&self) -> Option<Hit> {
        let hits = self.shapes.iter().filter_map(|shape| {
            let (face, position) = shape.face_at(self.view, self.position)?;
            Some(Hit { entity: shape.entity, part: Part::Face(face.to_vec()), position })
        });
        hits.min_by(|a, b| self.view.depth(a.position).total_cmp(&self.view.depth(b.position)))
    }

    /// Nearest to the pointer first, and of those that coincide on the screen, nearest to the camera.
    fn sort(&self, candidates: &mut [Candidate]) {
        let depth = |candidate: &Candidate| self.view.depth(candidate.hit.position);
        candidates.sort_by(|a, b| a.pixels.round().total_cmp(&b.pixels.round()).then(depth(a).total_cmp(&depth(b))));
    }

    fn is_visible(&self, candidate: &Candidate) -> bool {
        let point = candidate.shape.lifted(self.view, candidate.hit.position);
        let on_screen = self.view.project(point).filter(|_| !self.view.is_2d);
        let cover = on_screen.and_then(|position| scene_at(self.world, self.view, position, |_| true));
        cover.is_none_or(|cover| self.view.depth(cover.position) >= self.view.depth(point))
    }
}
