//! Draws a cage as it is.

mod facets;
mod groups;
mod jobs;

use std::ops::Range;

use bevy::math::{Vec2, Vec3};
use facets::Facets;
use groups::{Bends, group_corners};
use jobs::Jobs;

use super::{GivenNormals, Lists, NONE, Shading, Topology, validate};
use crate::geometry::{
    BuildContext, MeshData, ShapeError, Update, VertexRanges, Vertices, carve, differences, distinct, runs,
};

/// Once more than one point in this many has moved, finding what they reach costs more than it saves.
const MANY_MOVED: usize = 4;

/// How the mesh of an unsubdivided cage is laid out. The vertices of one point lie together.
pub(crate) struct LevelZeroPlan {
    topology: Topology,
    points: Vec<Vec3>,
    /// Of the points as they are, if normals are given.
    checksum: Option<u64>,
    facets: Facets,
    bends: Option<Bends>,
    /// The face corners at each point.
    point_corners: Lists,
    /// The first vertex of each point, and then the number of vertices.
    point_vertices: Vec<u32>,
    /// The face corners that make the normal of each vertex. One with none has that of the vertex before.
    vertex_corners: Lists,
}

impl LevelZeroPlan {
    /// Validates the cage and meshes it.
    pub(crate) fn build(
        points: &[Vec3],
        topology: &Topology,
        context: &BuildContext,
    ) -> Result<(Self, MeshData), ShapeError> {
        validate(points, topology, &context.limits)?;
        let faces = &topology.faces;
        context.limits.check_triangles(faces.triangle_count() as u64)?;
        let facets = Facets::new(points, faces, topology.shading == Shading::Flat, context);
        context.cancellation.check()?;
        let point_corners = Lists::group(points.len(), &faces.indices);
        let (groups, bends) = group_corners(topology, &facets, &point_corners);
        context.cancellation.check()?;
        let mut plan = Self {
            topology: topology.clone(),
            points: points.to_vec(),
            checksum: topology.has_given_normals().then(|| GivenNormals::checksum_of(points, faces)),
            facets,
            bends,
            point_corners,
            point_vertices: Vec::with_capacity(points.len() + 1),
            vertex_corners: Lists::default(),
        };
        let mut mesh = plan.lay_out(&groups);
        plan.write(&Jobs::whole(points.len()), context, &mut mesh.positions, &mut mesh.normals);
        Ok((plan, mesh))
    }

    /// Rewrites what the moved points reach, to the same bits as a new build. The plan is outgrown
    /// if the topology differs, a face needs other triangles, or an edge passes the smoothing angle.
    pub(crate) fn update(
        &mut self,
        points: &[Vec3],
        topology: &Topology,
        context: &BuildContext,
        vertices: Vertices,
    ) -> Result<Update, ShapeError> {
        if points.len() != self.points.len() || *topology != self.topology {
            return Ok(Update::Outgrown);
        }
        let moved = differences(&self.points, points);
        if let Some(&index) = moved.iter().find(|&&point| !points[point].is_finite()) {
            return Err(ShapeError::NotFinite { what: "point", index });
        }
        let [changed_faces, mut reached_points] = self.reach(&moved);
        if !self.refit_faces(points, &changed_faces, context) {
            return Ok(Update::Outgrown);
        }
        let used_given_normals = self.uses_given_normals();
        for point in moved {
            if let Some(checksum) = &mut self.checksum {
                let [old, new] = [self.points[point], points[point]].map(|at| GivenNormals::checksum_term(point, at));
                *checksum = checksum.wrapping_sub(old).wrapping_add(new);
            }
            self.points[point] = points[point];
        }
        if used_given_normals != self.uses_given_normals() {
            reached_points = Jobs::whole(points.len());
        }
        Ok(Update::Moved(self.write(&reached_points, context, vertices.positions, vertices.normals)))
    }

    /// At least the faces of the moved points, and the points of those faces.
    fn reach(&self, moved: &[usize]) -> [Jobs; 2] {
        let (faces, point_count) = (&self.topology.faces, self.points.len());
        if moved.len() > point_count / MANY_MOVED {
            return [faces.len(), point_count].map(Jobs::whole);
        }
        let corners = moved.iter().flat_map(|&point| &self.point_corners[point]);
        let changed = distinct(corners.map(|&corner| self.facets.corner_faces[corner as usize]), faces.len());
        let reached = distinct(changed.iter().flat_map(|&face| faces.get(face)).copied(), point_count);
        [changed, reached].map(|indices| Jobs::new(runs(&indices)))
    }

    /// Measures the `changed` faces anew if the layout still fits them, else changes nothing.
    fn refit_faces(&mut self, points: &[Vec3], changed: &Jobs, context: &BuildContext) -> bool {
        let faces = &self.topology.faces;
        if !self.facets.triangles_fit(points, faces, changed, context) {
            return false;
        }
        self.facets.measure(points, faces, changed, context);
        let fits = self.bends.as_ref().is_none_or(|bends| bends.fit(&self.facets, faces, changed, context));
        if !fits {
            self.facets.measure(&self.points, faces, changed, context);
        }
        fits
    }

    fn uses_given_normals(&self) -> bool {
        self.checksum == Some(self.topology.normals.checksum)
    }

    /// Makes a vertex for each group and UV at each point, and all of the mesh that never moves.
    fn lay_out(&mut self, groups: &[u32]) -> MeshData {
        let Topology { faces, uvs, uv_indices, colors, .. } = &self.topology;
        let group = |corner: u32| groups[corner as usize];
        let uv = |corner: u32| uv_indices.get(corner as usize).map_or(Vec2::ZERO, |&uv| uvs[uv as usize]);
        let key = |corner: u32| (group(corner), uv(corner).to_array().map(f32::to_bits));
        let mut mesh = MeshData::default();
        let mut corner_vertices = vec![NONE; groups.len()];
        for point in 0..self.points.len() {
            self.point_vertices.push(mesh.uvs.len() as u32);
            let corners = &mut self.point_corners[point];
            corners.sort_by_key(|&corner| key(corner));
            for sharing in corners.chunk_by(|&a, &b| group(a) == group(b)).filter(|sharing| group(sharing[0]) != NONE) {
                let mut unlisted = sharing;
                for same in sharing.chunk_by(|&a, &b| key(a) == key(b)) {
                    same.iter().for_each(|&corner| corner_vertices[corner as usize] = mesh.uvs.len() as u32);
                    self.vertex_corners.push(std::mem::take(&mut unlisted).iter().copied());
                    mesh.uvs.push(uv(same[0]));
                    mesh.colors.extend(colors.get(point));
                }
            }
        }
        self.point_vertices.push(mesh.uvs.len() as u32);
        mesh.positions = bytemuck::zeroed_vec(mesh.uvs.len());
        mesh.normals = bytemuck::zeroed_vec(mesh.uvs.len());
        mesh.indices.reserve(3 * faces.triangle_count());
        for (face, corners) in faces.ranges().enumerate() {
            let (vertices, places) = (&corner_vertices[corners], self.facets.triangles_of(faces, face).as_flattened());
            if vertices[0] != NONE {
                mesh.indices.extend(places.iter().map(|&place| vertices[place as usize]));
            }
        }
        mesh
    }

    #[inline]
    fn vertices_of(&self, points: &Range<usize>) -> Range<usize> {
        self.point_vertices[points.start] as usize..self.point_vertices[points.end] as usize
    }

    fn write(
        &self,
        points: &Jobs,
        context: &BuildContext,
        positions: &mut [Vec3],
        normals: &mut [Vec3],
    ) -> VertexRanges {
        let mut ranges: VertexRanges = points.0.iter().map(|run| self.vertices_of(run)).collect();
        let outputs = carve(positions, &ranges).zip(carve(normals, &ranges));
        points.run(context, outputs, |run, (positions, normals)| self.write_points(run, positions, normals));
        ranges.retain(|vertices| !vertices.is_empty());
        ranges
    }

    fn write_points(&self, points: Range<usize>, positions: &mut [Vec3], normals: &mut [Vec3]) {
        let (first_vertex, uses_given_normals) = (self.vertices_of(&points).start, self.uses_given_normals());
        let given =
            |corner: u32| uses_given_normals.then(|| self.topology.normals.at(corner).as_dvec3().try_normalize())?;
        let mut normal = Vec3::Y;
        for point in points {
            for vertex in self.vertices_of(&(point..point + 1)) {
                if let corners @ &[first, ..] = &self.vertex_corners[vertex] {
                    normal = given(first).map_or_else(|| self.facets.shared_normal(corners), |given| given.as_vec3());
                }
                positions[vertex - first_vertex] = self.points[point];
                normals[vertex - first_vertex] = normal;
            }
        }
    }
}
