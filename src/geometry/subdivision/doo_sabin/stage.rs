//! One step of refinement.

use std::f32::consts::TAU;

use bevy::math::{Vec2, Vec3, Vec3A};

use super::quads::Quads;
use crate::geometry::{
    subdivision::links::Fans,
    topology::{Faces, NONE},
};

/// The points of one level.
#[derive(Default)]
pub(super) struct Points {
    /// One for each quad.
    pub inner: Vec<Vec3A>,
    pub rims: Vec<Vec3A>,
}

/// The faces of one level, as fans of quad corners. Corner `c` takes the point `c / 4` to the point `c`.
#[derive(Default)]
pub(super) struct Stage {
    closed: Faces,
    open: Faces,
    /// For each open fan. The new rim points follow in the same order, two for each.
    pub borders: Vec<Border>,
}

pub(super) struct Border {
    /// The rim points before the fan's first quad and after its last.
    pub rims: [u32; 2],
    /// The point of the cage between them, or [`NONE`].
    pub pin: u32,
}

/// The step from the cage to the first level.
pub(super) struct FirstStage {
    faces: Faces,
    /// The two points of each side that is not joined. It gets a rim point near each.
    open_sides: Vec<[u32; 2]>,
}

impl FirstStage {
    /// Also returns the rim point of each side of the split quads.
    pub(super) fn new(quads: &Quads) -> (Self, Vec<u32>) {
        let mut stage = Self { faces: quads.cage.clone(), open_sides: Vec::new() };
        let mut side_rims = vec![NONE; 4 * quads.links.next.len()];
        for (side, &next) in
            quads.links.next.iter().enumerate().filter(|(side, _)| !quads.links.is_joined(*side as u32))
        {
            let first_rim = 2 * stage.open_sides.len() as u32;
            (side_rims[4 * side], side_rims[4 * next as usize + 3]) = (first_rim, first_rim + 1);
            stage.open_sides.push([stage.faces.indices[side], stage.faces.indices[next as usize]]);
        }
        (stage, side_rims)
    }

    pub(super) fn apply(&self, cage: &[Vec3], cosine: bool) -> Points {
        let point = |point: u32| Vec3A::from(cage[point as usize]);
        let mut inner = Vec::with_capacity(self.faces.indices.len());
        let mut polygon = Vec::new();
        for face in self.faces.iter() {
            polygon.clear();
            polygon.extend(face.iter().copied().map(point));
            inner.extend(shrink(&polygon, cosine));
        }
        Points { inner, rims: self.open_sides.iter().flat_map(|side| cut_corners(side.map(point))).collect() }
    }
}

impl Stage {
    /// `side_rims` is the rim point of each side of `quads`.
    pub(super) fn new(quads: &Quads, fans: &Fans, side_rims: &[u32]) -> Self {
        let mut stage = Self::default();
        for fan in fans.iter() {
            let corners = fan.sectors.iter().map(|sector| sector.corner);
            if fan.closed {
                stage.closed.push(corners);
            } else {
                stage.open.push(corners);
                let sides = [quads.links.entry(fan.first()), quads.links.exit(fan.last())];
                stage.borders.push(Border { rims: sides.map(|side| side_rims[side as usize]), pin: quads.pin(fan) });
            }
        }
        stage
    }

    /// The rim point of each side of the quads that come of splitting these.
    pub(super) fn next_side_rims(quads: &Quads, fans: &Fans) -> Vec<u32> {
        let mut side_rims = vec![NONE; 4 * quads.links.next.len()];
        for (first_rim, fan) in (0..).step_by(2).zip(fans.iter().filter(|fan| !fan.closed)) {
            let (first, last) = (fan.first(), fan.last());
            side_rims[4 * first.corner as usize + if first.reversed { 3 } else { 0 }] = first_rim;
            side_rims[4 * last.corner as usize + if last.reversed { 0 } else { 3 }] = first_rim + 1;
        }
        side_rims
    }

    pub(super) fn apply(&self, old: &Points, cage: &[Vec3], cosine: bool) -> Points {
        let mut new = Points { inner: vec![Vec3A::ZERO; 4 * old.inner.len()], rims: Vec::new() };
        let point = |corner: &u32| old.inner[*corner as usize / 4];
        let mut polygon = Vec::new();
        for corners in self.closed.iter() {
            polygon.clear();
            polygon.extend(corners.iter().map(point));
            for (&corner, shrunk) in corners.iter().zip(shrink(&polygon, cosine)) {
                new.inner[corner as usize] = shrunk;
            }
        }
        for (corners, border) in self.open.iter().zip(&self.borders) {
            let [before, after] = border.rims.map(|rim| old.rims[rim as usize]);
            let pin = cage.get(border.pin as usize).map(|&pin| Vec3A::from(pin));
            new.rims
                .extend(pin.map_or(cut_corners([before, after]), |pin| [(before + pin) * 0.5, (after + pin) * 0.5]));
            if let [only] = corners {
                new.inner[*only as usize] =
                    (point(only) + before + after + pin.unwrap_or((before + after) * 0.5)) * 0.25;
                continue;
            }
            // Mirrored through the rim, the first and last points complete the face.
            polygon.clear();
            polygon.push(before * 2.0 - point(&corners[0]));
            polygon.extend(corners.iter().map(point));
            polygon.push(after * 2.0 - point(&corners[corners.len() - 1]));
            for (&corner, shrunk) in corners.iter().zip(shrink(&polygon, cosine).skip(1)) {
                new.inner[corner as usize] = shrunk;
            }
        }
        new
    }
}

/// Chaikin's two points on a segment.
fn cut_corners([a, b]: [Vec3A; 2]) -> [Vec3A; 2] {
    [a * 0.75 + b * 0.25, b * 0.75 + a * 0.25]
}

/// The new point at each corner of a face, in time linear in its size.
fn shrink(polygon: &[Vec3A], cosine: bool) -> impl Iterator<Item = Vec3A> {
    let count = polygon.len();
    let centre = polygon.iter().sum::<Vec3A>() / count as f32;
    // The cosine weights (3 + 2 cos)/4n, with a quarter more on the corner, come to the centre and one wave.
    let phase = move |corner: usize| Vec2::from_angle(TAU * corner as f32 / count as f32);
    let wave = (cosine && count != 4).then(|| {
        let sum =
            |axis: usize| (0..count).map(|corner| (polygon[corner] - centre) * phase(corner)[axis]).sum::<Vec3A>();
        [sum(0), sum(1)].map(|sum| sum / (2 * count) as f32)
    });
    polygon.iter().enumerate().map(move |(corner, &point)| match wave {
        Some([x, y]) => centre + (point - centre) * 0.25 + x * phase(corner).x + y * phase(corner).y,
        None => {
            let previous = polygon[corner.checked_sub(1).unwrap_or(count - 1)];
            let next = polygon.get(corner + 1).unwrap_or(&polygon[0]);
            point * 0.5 + (previous + next) * 0.125 + centre * 0.25
        }
    })
}
