use std::collections::BTreeMap;

use super::{Draft, Face, FaceCorner, edge_key, no_such_edge, require_share};
use crate::geometry::ShapeError;

/// A new point on an edge, `share` of the way from its end `from`.
#[derive(Clone, Copy)]
struct Cut {
    from: u32,
    share: f32,
    point: u32,
}

impl Draft {
    /// Returns the new point.
    pub(crate) fn split_edge(&mut self, edge: [u32; 2], share: f32) -> Result<u32, ShapeError> {
        if edge[0] == edge[1] || !self.faces.iter().flat_map(Face::edges).any(|other| other == edge_key(edge)) {
            return Err(no_such_edge(edge));
        }
        Ok(self.cut_edges(&[edge], share)?[0])
    }

    /// Returns the new points, in order along the loop.
    pub(crate) fn loop_cut(&mut self, edge: [u32; 2], share: f32) -> Result<Vec<u32>, ShapeError> {
        let mesh = self.half_edge_mesh();
        let found = mesh.find_edge(edge).zip(mesh.find_vertex(edge[0])).filter(|_| edge[0] != edge[1]);
        let (first, start) = found.ok_or_else(|| no_such_edge(edge))?;
        let directed = |(rung, from)| {
            let [a, b] = mesh.edge_vertices(rung);
            if a == from { [a.index(), b.index()] } else { [b.index(), a.index()] }
        };
        let rungs: Vec<[u32; 2]> = mesh.rungs(first, start).into_iter().map(directed).collect();
        let old_points = self.points.len() as u32;
        let points = self.cut_edges(&rungs, share)?;
        for (face, _) in mesh.indexed_faces().enumerate().filter(|(_, corners)| corners.len() == 4) {
            let places = self.faces[face].points().enumerate().filter(|&(_, point)| point >= old_points);
            let places: Vec<usize> = places.map(|(place, _)| place).collect();
            match places[..] {
                [a, b] if b - a == 3 => self.halve(face, a, b),
                [_, _, _, _] => self.quarter(face),
                _ => {}
            }
        }
        Ok(points)
    }

    /// Puts a point on each edge, in every face along it.
    fn cut_edges(&mut self, edges: &[[u32; 2]], share: f32) -> Result<Vec<u32>, ShapeError> {
        require_share("the share of the edge", share)?;
        self.drop_normals();
        let first_point = self.points.len() as u32;
        let mut cuts = BTreeMap::new();
        for &[from, to] in edges {
            let point = self.add_point(self.blend(&[(from, 1.0 - share), (to, share)]));
            cuts.insert(edge_key([from, to]), Cut { from, share, point });
            if let Some(sharpness) = self.creases.remove(&edge_key([from, to])) {
                self.creases.extend([([from, point], sharpness), ([to, point], sharpness)]);
            }
        }
        // Faces that share the UVs of an edge share the new one too, so that no seam opens.
        let mut new_uvs = BTreeMap::new();
        for index in 0..self.faces.len() {
            if !self.faces[index].edges().any(|edge| cuts.contains_key(&edge)) {
                continue;
            }
            let old = self.faces[index].clone();
            self.faces[index].corners.clear();
            for [a, b] in old.sides() {
                self.faces[index].corners.push(a);
                let Some(&Cut { from, share, point }) = cuts.get(&edge_key([a.point, b.point])) else { continue };
                let [a, b] = if a.point == from { [a, b] } else { [b, a] };
                let between = self.uv(a).lerp(self.uv(b), share);
                let uv = *new_uvs.entry((point, a.uv, b.uv)).or_insert_with(|| self.add_uv(between));
                self.faces[index].corners.push(FaceCorner { point, uv, normal: 0 });
            }
        }
        Ok((first_point..self.points.len() as u32).collect())
    }

    /// Cuts a face along the diagonal between two of its corners.
    fn halve(&mut self, face: usize, first: usize, second: usize) {
        let whole = &mut self.faces[face];
        let half = Face { corners: whole.corners[first..=second].into(), is_hole: whole.is_hole };
        whole.corners.drain(first + 1..second);
        self.faces.push(half);
    }

    /// Cuts a quad with a point on each side into four, where a loop crosses itself.
    fn quarter(&mut self, face: usize) {
        let Face { corners, is_hole } = self.faces[face].clone();
        let on_sides = [1, 3, 5, 7].map(|place| corners[place]);
        let point = self.add_point(self.blend(&on_sides.map(|corner| (corner.point, 0.25))));
        let uv = self.add_uv(on_sides.map(|corner| self.uv(corner) * 0.25).into_iter().sum());
        let centre = FaceCorner { point, uv, normal: 0 };
        let quarter =
            |at: usize| Face { corners: [corners[at], corners[at + 1], centre, corners[(at + 7) % 8]].into(), is_hole };
        let [first, others @ ..] = [0, 2, 4, 6].map(quarter);
        self.faces[face] = first;
        self.faces.extend(others);
    }
}
