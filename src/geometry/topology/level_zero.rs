//! Draws a cage as it is.

use std::ops::Range;

use bevy::math::{Vec2, Vec3};

use super::{
    Edges, GivenNormals, Lists, NONE, Sets, Shading, Topology, Triangulator, face_normal, position_bits, validate,
};
use crate::geometry::{BuildContext, MeshData, ShapeError, Update, VertexRanges, Vertices, differences, distinct};

/// The smoothing angle of [`Shading::Given`] where no normals are given.
const FALLBACK_ANGLE: f32 = 1.0;
const POINTS_PER_JOB: usize = 2048;

/// How the mesh of an unsubdivided cage is laid out. The vertices of one point lie together.
pub(crate) struct LevelZeroPlan {
    topology: Topology,
    points: Vec<Vec3>,
    checksum: u64,
    corner_faces: Vec<u32>,
    face_normals: Vec<Vec3>,
    /// Of all faces in order, as places in their face.
    triangles: Vec<[u32; 3]>,
    /// The face corners at each point, sorted by group and then by vertex; those of holes last.
    point_corners: Lists,
    /// Corners at one point with the same group share a normal. [`NONE`] in holes.
    corner_groups: Vec<u32>,
    corner_vertices: Vec<u32>,
    /// The first vertex of each point, and then the number of vertices.
    point_vertices: Vec<u32>,
    bends: Option<Bends>,
}

/// The edges that are smooth or hard by their angle.
struct Bends {
    least_cosine: f32,
    /// For each face corner, the one across its edge, or [`NONE`] if that edge is always hard.
    twins: Vec<u32>,
    smooth: Vec<bool>,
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
        let mut triangulator = Triangulator::default();
        let mut triangles = Vec::with_capacity(faces.triangle_count());
        for face in faces.iter() {
            triangles.extend_from_slice(triangulator.triangulate(points, face));
        }
        context.cancellation.check()?;
        let mut plan = Self {
            topology: topology.clone(),
            points: points.to_vec(),
            checksum: GivenNormals::checksum_of(points, faces),
            corner_faces: faces.corner_faces(),
            face_normals: faces.iter().map(|face| face_normal(points, face)).collect(),
            triangles,
            point_corners: Lists::group(points.len(), &faces.indices),
            corner_groups: Vec::new(),
            corner_vertices: vec![NONE; faces.indices.len()],
            point_vertices: Vec::with_capacity(points.len() + 1),
            bends: None,
        };
        plan.group_corners();
        context.cancellation.check()?;
        let mut mesh = plan.lay_out();
        plan.write(std::slice::from_ref(&(0..points.len())), context, &mut mesh.positions, &mut mesh.normals);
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
        let corners = moved.iter().flat_map(|&point| &self.point_corners[point]);
        let faces = distinct(corners.map(|&corner| self.corner_faces[corner as usize]), topology.faces.len());
        if !self.refit_faces(points, &faces) {
            return Ok(Update::Outgrown);
        }
        let used_given_normals = self.uses_given_normals();
        for point in moved {
            let [old, new] = [self.points[point], points[point]].map(|at| GivenNormals::checksum_term(point, at));
            self.checksum = self.checksum.wrapping_sub(old).wrapping_add(new);
            self.points[point] = points[point];
        }
        let mut runs: Vec<Range<usize>> = Vec::new();
        if used_given_normals == self.uses_given_normals() {
            let reached = distinct(faces.iter().flat_map(|&face| topology.faces.get(face)).copied(), points.len());
            runs.extend(reached.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()));
        } else {
            runs.push(0..points.len());
        }
        Ok(Update::Moved(self.write(&runs, context, vertices.positions, vertices.normals)))
    }

    /// Renews the normals of `changed` faces if the layout still fits them, else changes nothing.
    fn refit_faces(&mut self, points: &[Vec3], changed: &[usize]) -> bool {
        let faces = &self.topology.faces;
        let mut triangulator = Triangulator::default();
        if changed.iter().any(|&face| triangulator.triangulate(points, faces.get(face)) != self.triangles_of(face)) {
            return false;
        }
        for &face in changed {
            self.face_normals[face] = face_normal(points, faces.get(face));
        }
        let mut corners = changed.iter().flat_map(|&face| faces.range(face));
        let bends = self.bends.as_ref();
        let fits =
            bends.is_none_or(|bends| corners.all(|corner| self.is_smooth(bends, corner) == bends.smooth[corner]));
        if !fits {
            for &face in changed {
                self.face_normals[face] = face_normal(&self.points, faces.get(face));
            }
        }
        fits
    }

    fn triangles_of(&self, face: usize) -> &[[u32; 3]] {
        let corners = self.topology.faces.range(face);
        &self.triangles[corners.start - 2 * face..][..corners.len() - 2]
    }

    fn normal_at(&self, corner: usize) -> Vec3 {
        self.face_normals[self.corner_faces[corner] as usize]
    }

    fn is_smooth(&self, bends: &Bends, corner: usize) -> bool {
        let twin = bends.twins[corner];
        twin != NONE && self.normal_at(corner).dot(self.normal_at(twin as usize)) >= bends.least_cosine
    }

    fn has_given_normals(&self) -> bool {
        self.topology.shading == Shading::Given && !self.topology.normals.indices.is_empty()
    }

    fn uses_given_normals(&self) -> bool {
        self.has_given_normals() && self.checksum == self.topology.normals.checksum
    }

    fn given_normal(&self, corner: u32) -> Vec3 {
        let normals = &self.topology.normals;
        normals.values[normals.indices[corner as usize] as usize]
    }

    fn group_corners(&mut self) {
        let mut groups = Sets::new(self.corner_faces.len());
        match self.topology.shading {
            Shading::Flat => {}
            Shading::Given if self.has_given_normals() => self.join_equal_normals(&mut groups),
            Shading::Given => self.join_across_gentle_edges(&mut groups, FALLBACK_ANGLE),
            Shading::Smooth { angle } => self.join_across_gentle_edges(&mut groups, angle),
        }
        self.corner_groups = groups.into_names();
        for &hole in &self.topology.holes {
            self.corner_groups[self.topology.faces.range(hole as usize)].fill(NONE);
        }
    }

    fn join_equal_normals(&self, groups: &mut Sets) {
        let mut sorted = Vec::new();
        for corners in self.point_corners.iter() {
            sorted.clear();
            sorted.extend(corners.iter().map(|&corner| (position_bits(self.given_normal(corner)), corner)));
            sorted.sort_unstable();
            for pair in sorted.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0].0 != [0; 3]) {
                groups.join(pair[0].1, pair[1].1);
            }
        }
    }

    fn join_across_gentle_edges(&mut self, groups: &mut Sets, angle: f32) {
        let faces = &self.topology.faces;
        let next = faces.next_corners();
        let edges = Edges::new(self.points.len(), faces, &next);
        let sharpness = edges.sharpness(&self.topology.creases);
        let mut twins = edges.twins(faces);
        for (twin, &edge) in twins.iter_mut().zip(&edges.of_corner) {
            if sharpness[edge as usize] > 0.0 {
                *twin = NONE;
            }
        }
        // The slack keeps rounding from splitting edges that bend by just the angle.
        let least_cosine = angle.min(std::f32::consts::PI).cos() - 1e-6;
        let mut bends = Bends { least_cosine, twins, smooth: Vec::new() };
        bends.smooth = (0..next.len()).map(|corner| self.is_smooth(&bends, corner)).collect();
        for corner in (0..next.len()).filter(|&corner| bends.smooth[corner]) {
            groups.join(corner as u32, next[bends.twins[corner] as usize]);
        }
        self.bends = (least_cosine > -1.0).then_some(bends);
    }

    /// Makes a vertex for each group and UV at each point, and all of the mesh that never moves.
    fn lay_out(&mut self) -> MeshData {
        let Topology { faces, uvs, uv_indices, colors, .. } = &self.topology;
        let uv = |corner: u32| uv_indices.get(corner as usize).map_or(Vec2::ZERO, |&uv| uvs[uv as usize]);
        let key = |corner: u32| (self.corner_groups[corner as usize], uv(corner).to_array().map(f32::to_bits));
        let mut mesh = MeshData::default();
        for point in 0..self.points.len() {
            self.point_vertices.push(mesh.uvs.len() as u32);
            let corners = &mut self.point_corners[point];
            corners.sort_by_key(|&corner| key(corner));
            for same in corners.chunk_by(|&a, &b| key(a) == key(b)).filter(|same| key(same[0]).0 != NONE) {
                for &corner in same {
                    self.corner_vertices[corner as usize] = mesh.uvs.len() as u32;
                }
                mesh.uvs.push(uv(same[0]));
                mesh.colors.extend(colors.get(point));
            }
        }
        self.point_vertices.push(mesh.uvs.len() as u32);
        mesh.positions = vec![Vec3::ZERO; mesh.uvs.len()];
        mesh.normals = vec![Vec3::ZERO; mesh.uvs.len()];
        mesh.indices.reserve(3 * self.triangles.len());
        for (face, corners) in faces.ranges().enumerate() {
            let vertices = &self.corner_vertices[corners];
            if vertices[0] != NONE {
                mesh.indices
                    .extend(self.triangles_of(face).as_flattened().iter().map(|&place| vertices[place as usize]));
            }
        }
        mesh
    }

    fn vertices_of(&self, points: &Range<usize>) -> Range<usize> {
        self.point_vertices[points.start] as usize..self.point_vertices[points.end] as usize
    }

    /// Writes the vertices of rising runs of points.
    fn write(
        &self,
        runs: &[Range<usize>],
        context: &BuildContext,
        mut positions: &mut [Vec3],
        mut normals: &mut [Vec3],
    ) -> VertexRanges {
        let mut jobs = Vec::new();
        let mut passed = 0;
        for run in runs {
            for start in run.clone().step_by(POINTS_PER_JOB) {
                let points = start..run.end.min(start + POINTS_PER_JOB);
                let vertices = self.vertices_of(&points);
                let (job_positions, job_normals);
                (job_positions, positions) = positions[vertices.start - passed..].split_at_mut(vertices.len());
                (job_normals, normals) = normals[vertices.start - passed..].split_at_mut(vertices.len());
                passed = vertices.end;
                jobs.push((points, job_positions, job_normals));
            }
        }
        let work = |(points, positions, normals)| self.write_points(points, positions, normals);
        if runs.iter().map(Range::len).sum::<usize>() > POINTS_PER_JOB {
            context.for_each(jobs, work);
        } else {
            jobs.into_iter().for_each(work);
        }
        runs.iter().map(|run| self.vertices_of(run)).filter(|vertices| !vertices.is_empty()).collect()
    }

    fn write_points(&self, points: Range<usize>, positions: &mut [Vec3], normals: &mut [Vec3]) {
        let first_vertex = self.point_vertices[points.start];
        let group = |corner: &u32| self.corner_groups[*corner as usize];
        for point in points {
            let groups = self.point_corners[point].chunk_by(|a, b| group(a) == group(b));
            for corners in groups.filter(|corners| group(&corners[0]) != NONE) {
                let normal = self.shared_normal(corners);
                for &corner in corners {
                    let vertex = (self.corner_vertices[corner as usize] - first_vertex) as usize;
                    positions[vertex] = self.points[point];
                    normals[vertex] = normal;
                }
            }
        }
    }

    fn shared_normal(&self, corners: &[u32]) -> Vec3 {
        if self.uses_given_normals() {
            let given = self.given_normal(corners[0]);
            if let Some(normal) = given.as_dvec3().try_normalize() {
                return normal.as_vec3();
            }
        }
        let first = self.normal_at(corners[0] as usize);
        if corners.len() == 1 && first != Vec3::ZERO {
            return first;
        }
        let weighted = corners.iter().map(|&corner| self.normal_at(corner as usize) * self.angle_at(corner as usize));
        let sum: Vec3 = weighted.sum();
        // Faces that cancel each other leave only rounding.
        if sum.length_squared() > 1e-12 { sum.normalize() } else { first.normalize_or(Vec3::Y) }
    }

    /// The angle between the two sides of a face corner.
    fn angle_at(&self, corner: usize) -> f32 {
        let faces = &self.topology.faces;
        let corners = faces.range(self.corner_faces[corner] as usize);
        let before = if corner == corners.start { corners.end - 1 } else { corner - 1 };
        let after = if corner + 1 == corners.end { corners.start } else { corner + 1 };
        let [before, at, after] =
            [before, corner, after].map(|corner| self.points[faces.indices[corner] as usize].as_dvec3());
        let angle = (before - at).angle_between(after - at);
        if angle.is_finite() { angle as f32 } else { 0.0 }
    }
}
