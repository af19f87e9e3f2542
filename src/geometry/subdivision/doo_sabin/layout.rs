//! The vertices and triangles of the last level.

use bevy::math::Vec2;

use super::quads::Quads;
use crate::geometry::{
    subdivision::links::{Fan, Fans, Sector},
    topology::NONE,
};

/// Where a vertex takes its position from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Quad,
    Rim(u32),
    Pin(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub source: Source,
    /// The quad whose normal it has.
    pub quad: u32,
    pub turned_over: bool,
}

/// First a vertex for each quad, then one for each rim point, then copies and pins.
#[derive(Default)]
pub(super) struct Layout {
    pub vertices: Vec<Vertex>,
    pub uvs: Vec<Vec2>,
    pub indices: Vec<u32>,
}

impl Layout {
    pub(super) fn new(quads: &Quads, fans: &Fans, side_rims: &[u32]) -> Self {
        let mut layout = Self::default();
        let quad_count = side_rims.len() as u32 / 4;
        for quad in 0..quad_count {
            let uv = (quads.side_uv(4 * quad) + quads.side_uv(4 * quad + 2)) * 0.5;
            layout.push(Vertex { source: Source::Quad, quad, turned_over: false }, uv);
        }
        let mut side_vertices = side_rims.to_vec();
        for (side, vertex) in (0..).zip(&mut side_vertices).filter(|(_, rim)| **rim != NONE) {
            *vertex = layout
                .push(Vertex { source: Source::Rim(*vertex), quad: side / 4, turned_over: false }, quads.side_uv(side));
        }
        let mut polygon = Vec::new();
        for fan in fans.iter() {
            polygon.clear();
            layout.add_outline(quads, fan, &side_vertices, &mut polygon);
            for pair in polygon[1..].windows(2) {
                let [a, b] = if fan.first().reversed { [pair[1], pair[0]] } else { [pair[0], pair[1]] };
                layout.indices.extend([polygon[0], a, b]);
            }
        }
        layout
    }

    fn push(&mut self, vertex: Vertex, uv: Vec2) -> u32 {
        self.vertices.push(vertex);
        self.uvs.push(uv);
        self.vertices.len() as u32 - 1
    }

    /// Lists a face's vertices, starting with one from which it can be cut into triangles.
    ///
    /// A face straddles the cage's edges. It winds as its first quad does, and lies in that quad's UV
    /// island: beyond a seam its UVs stop at the seam.
    fn add_outline(&mut self, quads: &Quads, fan: Fan, side_vertices: &[u32], polygon: &mut Vec<u32>) {
        let (links, home) = (&quads.links, fan.first());
        let home_uv = quads.corner_uv(home.corner);
        let is_home = |sector: &Sector| quads.corner_uv(sector.corner) == home_uv;
        let mut adopt = |vertex: u32, sector: Sector, uv_at_seam: Vec2| {
            let turned_over = sector.reversed != home.reversed;
            if is_home(&sector) && !turned_over {
                return vertex;
            }
            let uv = if is_home(&sector) { self.uvs[vertex as usize] } else { uv_at_seam };
            self.push(Vertex { turned_over, ..self.vertices[vertex as usize] }, uv)
        };
        for (index, &sector) in fan.sectors.iter().enumerate() {
            let before = fan.sectors[..index].last().filter(|sector| is_home(sector));
            let after = fan.sectors.get(index + 1).or(fan.closed.then_some(&home)).filter(|sector| is_home(sector));
            let seam = before.map(|&before| links.exit(before)).or(after.map(|&after| links.entry(after)));
            polygon.push(adopt(sector.corner / 4, sector, seam.map_or(home_uv, |side| quads.side_uv(side))));
        }
        if fan.closed {
            return;
        }
        polygon.push(adopt(side_vertices[links.exit(fan.last()) as usize], fan.last(), home_uv));
        let apex = match quads.pin(fan) {
            NONE => fan.sectors.len() / 2,
            pin => {
                polygon.push(
                    self.push(Vertex { source: Source::Pin(pin), quad: home.corner / 4, turned_over: false }, home_uv),
                );
                polygon.len() - 1
            }
        };
        polygon.push(side_vertices[links.entry(home) as usize]);
        polygon.rotate_left(apex);
    }
}
