//! Between a mesh for the renderer and a [`Surface`].

use bevy::math::{Vec2, Vec3, Vec4};

use super::surface::{Few, Role, Surface, Triangle, Wedge, area_vector};
use crate::geometry::{
    MeshData, ShapeError, require_all_finite,
    topology::{Edges, Faces, NONE, Sets, weld_render_vertices},
};

/// Normals less than about a degree apart are the same.
const SAME_NORMAL: f32 = 0.9998;
const SAME_UV: f32 = 1e-6;
const SAME_COLOR: f32 = 1e-3;

/// A mesh of triangles with its split vertices joined, before it is cut into wedges again.
pub(super) struct WeldedMesh<'a> {
    mesh: &'a MeshData,
    pub points: Vec<Vec3>,
    pub faces: Faces,
    /// The mesh's vertex at each face corner.
    vertices: Vec<u32>,
    next: Vec<u32>,
    pub edges: Edges,
    /// See [`Edges::twins`].
    pub twins: Vec<u32>,
}

impl<'a> WeldedMesh<'a> {
    /// `mesh` must have finite positions and indices in range. Triangles that repeat a point go.
    pub(super) fn new(mesh: &'a MeshData) -> Result<Self, ShapeError> {
        require_all_finite("UV", mesh.uvs.iter().map(|uv| uv.is_finite()))?;
        require_all_finite("colour", mesh.colors.iter().map(|color| color.is_finite()))?;
        let welded = weld_render_vertices(&mesh.positions, &mesh.indices);
        let vertices = welded.distinct_triangles(&mesh.indices);
        let faces = Faces::from_triangles(vertices.iter().map(|&vertex| welded.indices[vertex as usize]).collect());
        let next = faces.next_corners();
        let edges = Edges::new(welded.points.len(), &faces, &next);
        Ok(Self { mesh, twins: edges.twins(&faces), points: welded.points, faces, vertices, next, edges })
    }

    /// The two pairs of corners that meet across a side: at its start and at its end.
    fn meeting_corners(&self, side: usize) -> Option<[[u32; 2]; 2]> {
        let twin = self.twins[side];
        (twin != NONE).then(|| [[side as u32, self.next[twin as usize]], [self.next[side], twin]])
    }

    fn normal(&self, corner: u32) -> Vec3 {
        self.mesh.normals[self.vertices[corner as usize] as usize]
    }

    /// Whether each triangle is in a patch that is shaded flat throughout. The splits between such
    /// triangles say nothing of sharpness.
    fn flat_shaded(&self) -> Vec<bool> {
        let same = |[a, b]: [u32; 2]| self.normal(a).dot(self.normal(b)) > SAME_NORMAL;
        let mut patches = Sets::new(self.faces.len());
        for side in (0..self.next.len())
            .filter(|&side| self.meeting_corners(side).is_some_and(|ends| ends.into_iter().all(same)))
        {
            patches.join(side as u32 / 3, self.twins[side] / 3);
        }
        let patches = patches.into_names();
        let mut is_flat = vec![true; patches.len()];
        for (corner, &next) in self.next.iter().enumerate() {
            is_flat[patches[corner / 3] as usize] &= self.normal(corner as u32).abs_diff_eq(self.normal(next), 1e-5);
        }
        patches.iter().map(|&patch| is_flat[patch as usize]).collect()
    }

    fn wedge(&self, corner: u32) -> Wedge {
        let vertex = self.vertices[corner as usize] as usize;
        let color = self.mesh.colors.get(vertex).copied().unwrap_or_default();
        Wedge { normal: self.normal(corner), uv: self.mesh.uvs[vertex], color, facing: Vec3::ZERO, home: corner / 3 }
    }

    /// Joins the corners that meet across each side, if they are `alike` at both its ends.
    fn sectors(&self, alike: impl Fn(usize, [u32; 2]) -> bool) -> Vec<u32> {
        let mut sectors = Sets::new(self.next.len());
        for side in 0..self.next.len() {
            let ends = self.meeting_corners(side).filter(|ends| ends.iter().all(|&corners| alike(side, corners)));
            ends.into_iter().flatten().for_each(|[a, b]| sectors.join(a, b));
        }
        sectors.into_names()
    }

    /// Whether each point would be [`Role::Free`] if normals did not count.
    pub(super) fn plain_points(&self) -> Vec<bool> {
        let alike = |[a, b]: [u32; 2]| are_painted_alike(&self.wedge(a), &self.wedge(b));
        let mut is_plain = vec![true; self.points.len()];
        let mut first_sectors = vec![None; self.points.len()];
        for (side, sector) in self.sectors(|_, corners| alike(corners)).into_iter().enumerate() {
            let point = self.faces.indices[side] as usize;
            is_plain[point] &= *first_sectors[point].get_or_insert(sector) == sector
                && self.meeting_corners(side).is_some_and(|ends| ends.into_iter().all(alike));
        }
        is_plain
    }

    /// Cuts it into wedges wherever attributes jump, and along the edges that `is_sharp` picks.
    pub(super) fn to_surface(&self, is_sharp: impl Fn(usize) -> bool) -> Surface {
        let is_flat = self.flat_shaded();
        let wedge = |corner: u32| {
            let normal = if is_flat[corner as usize / 3] { Vec3::ZERO } else { self.normal(corner) };
            Wedge { normal, ..self.wedge(corner) }
        };
        let mut corner_wedges = self.sectors(|side, corners| {
            let [a, b] = corners.map(wedge);
            let are_shaded_alike = a.normal == b.normal || a.normal.dot(b.normal) > SAME_NORMAL;
            are_shaded_alike && are_painted_alike(&a, &b) && !is_sharp(self.edges.of_corner[side] as usize)
        });
        let mut surface = Surface {
            positions: self.points.iter().map(|point| point.as_dvec3()).collect(),
            roles: vec![Role::Fixed; self.points.len()],
            around: vec![Few::new(); self.points.len()],
            triangle_count: self.faces.len(),
            has_colors: !self.mesh.colors.is_empty(),
            ..Surface::default()
        };

        for corner in 0..corner_wedges.len() {
            let first = corner_wedges[corner] as usize;
            corner_wedges[corner] = if first == corner { surface.wedges.len() as u32 } else { corner_wedges[first] };
            surface.wedges.extend((first == corner).then(|| wedge(corner as u32)));
            surface.around[self.faces.indices[corner] as usize].push(corner as u32 / 3);
        }
        let corners = self.faces.indices.as_chunks().0.iter().zip(corner_wedges.as_chunks().0);
        surface.triangles = corners.map(|(&points, &wedges)| Triangle { points, wedges }).collect();
        surface.find_facings();
        surface.roles = surface.points().map(|point| surface.find_role(point)).collect();
        surface
    }
}

fn are_painted_alike(a: &Wedge, b: &Wedge) -> bool {
    a.uv.abs_diff_eq(b.uv, SAME_UV) && a.color.abs_diff_eq(b.color, SAME_COLOR)
}

impl Surface {
    fn find_facings(&mut self) {
        for triangle in &self.triangles {
            let corners = self.corners(triangle);
            let Some(normal) = area_vector(corners).try_normalize() else { continue };
            for (place, &wedge) in triangle.wedges.iter().enumerate() {
                let [after, before] = [1, 2].map(|step| (corners[(place + step) % 3] - corners[place]).normalize());
                self.wedges[wedge as usize].facing += (normal * after.dot(before).clamp(-1.0, 1.0).acos()).as_vec3();
            }
        }
        self.wedges.iter_mut().for_each(|wedge| wedge.facing = wedge.facing.normalize_or_zero());
    }

    pub(super) fn find_role(&self, point: u32) -> Role {
        let seams = self.seam_neighbors(point).map(|neighbor| self.along([point, neighbor]).count());
        match (&seams.collect::<Few<usize>>()[..], self.wedges_at(point).len()) {
            ([], 1) => Role::Free,
            ([1, 1], 1) | ([2, 2], 2) => Role::OnSeam,
            _ => Role::Fixed,
        }
    }

    pub(super) fn to_mesh(&self) -> MeshData {
        let mut mesh = MeshData::default();
        let mut corner_vertices = vec![[NONE; 3]; self.triangles.len()];
        let mut corners: Vec<((Vec3, Vec2, Vec4), u32, usize)> = Vec::new();
        for point in self.points() {
            corners.clear();
            for (slot, triangle) in self.at(point) {
                let wedge = &self.wedges[triangle.wedge_at(point) as usize];
                let flat =
                    || area_vector(self.corners(triangle)).normalize_or(wedge.facing.normalize_or(Vec3::Y).as_dvec3());
                let normal = if wedge.normal == Vec3::ZERO { flat().as_vec3() + 0.0 } else { wedge.normal };
                corners.push(((normal, wedge.uv, wedge.color), slot, triangle.place(point)));
            }
            corners.sort_by_key(|((normal, uv, _), ..)| {
                (normal.to_array().map(f32::to_bits), uv.to_array().map(f32::to_bits))
            });
            for same in corners.chunk_by(|a, b| a.0 == b.0) {
                same.iter().for_each(|&(_, slot, place)| corner_vertices[slot as usize][place] = mesh.uvs.len() as u32);
                let (normal, uv, color) = same[0].0;
                mesh.positions.push(self.position(point).as_vec3());
                mesh.normals.push(normal);
                mesh.uvs.push(uv);
                mesh.colors.extend(self.has_colors.then_some(color));
            }
        }
        mesh.indices = corner_vertices.into_iter().filter(|vertices| vertices[0] != NONE).flatten().collect();
        mesh
    }
}
