use bevy::math::Vec3;

use super::{Refinement, SubdivisionScheme, doo_sabin, output::Output, primal, tolerance::least_level};
use crate::geometry::{
    BuildContext, Detail, Magnitude, MeshData, ShapeError, Update, VertexRanges, Vertices, differences,
    topology::{Faces, Topology, Triangulator, validate},
};

/// A cage subdivided by one scheme, to one level.
pub(super) trait Surface: Send + Sync {
    fn topology(&self) -> &Topology;

    /// Rewrites what the `moved` points reach, to the same bits as a new build.
    fn update(&mut self, points: &[Vec3], moved: &[usize], context: &BuildContext, output: Output) -> VertexRanges;

    /// About how far the part of the mesh that was written last lies from a smooth surface through it.
    fn deviation(&self, positions: &[Vec3], normals: &[Vec3]) -> f32;
}

/// What keeps the mesh of a subdivided cage up to date.
pub(crate) struct SubdivisionPlan {
    points: Vec<Vec3>,
    /// The cage's own faces, if they were triangulated for the surface.
    polygons: Option<Topology>,
    /// As asked for: a tolerance may have picked a lower `level`.
    refinement: Refinement,
    level: u32,
    surface: Box<dyn Surface>,
}

impl SubdivisionPlan {
    /// Validates the cage and meshes it. With a tolerance, the refinement's level is only the highest.
    pub(crate) fn build(
        points: &[Vec3],
        topology: &Topology,
        refinement: Refinement,
        context: &BuildContext,
    ) -> Result<(Self, MeshData), ShapeError> {
        validate(points, topology, &context.limits)?;
        Magnitude::SUMMED.require_each("point", points.iter().enumerate())?;
        Magnitude::SUMMED.require_each("UV", topology.uvs.iter().enumerate())?;
        Magnitude::SUMMED.require_each("colour", topology.colors.iter().enumerate())?;

        let has_polygons = topology.faces.triangle_count() > topology.faces.len();
        let triangles =
            (refinement.scheme == SubdivisionScheme::Loop && has_polygons).then(|| triangulated(points, topology));
        let cage = triangles.as_ref().unwrap_or(topology);
        let mut level = match context.detail {
            // No limit on triangles would hold back the level of a cage without faces.
            _ if cage.faces.is_empty() => 1,
            Detail::Tolerance(tolerance) => least_level(points, cage, refinement.level, tolerance),
            Detail::Automatic | Detail::Steps(_) => refinement.level,
        };
        loop {
            let attempt = Refinement { level, ..refinement };
            context.limits.check_triangles(attempt.triangle_count(&cage.faces))?;
            let (surface, mesh) = match refinement.scheme {
                SubdivisionScheme::DooSabin | SubdivisionScheme::DooSabinCosine => {
                    doo_sabin::build(points, cage, attempt, context)?
                }
                _ => primal::build(points, cage, attempt, context)?,
            };
            let polygons = triangles.is_some().then(|| topology.clone());
            let plan = Self { points: points.to_vec(), polygons, refinement, level, surface };
            if plan.is_fine_enough(&mesh.positions, &mesh.normals, context.detail) {
                return Ok((plan, mesh));
            }
            level += 1;
        }
    }

    /// Rewrites what the moved points reach. A level that a tolerance picked is kept while it meets it.
    pub(crate) fn update(
        &mut self,
        points: &[Vec3],
        topology: &Topology,
        context: &BuildContext,
        vertices: Vertices,
    ) -> Result<Update, ShapeError> {
        if points.len() != self.points.len() || topology != self.polygons.as_ref().unwrap_or(self.surface.topology()) {
            return Ok(Update::Outgrown);
        }
        let moved = differences(&self.points, points);
        if moved.is_empty() {
            return Ok(Update::Moved(Vec::new()));
        }
        Magnitude::SUMMED.require_each("point", moved.iter().map(|&point| (point, &points[point])))?;
        if self.polygons.is_some() && !self.triangles_still_fit(points, &topology.faces) {
            return Ok(Update::Outgrown);
        }
        self.points.copy_from_slice(points);
        let Vertices { positions, normals, .. } = vertices;
        let written = self.surface.update(points, &moved, context, Output { positions, normals });
        // If the finer level is refused, this one is still the best mesh for the new points.
        if !self.is_fine_enough(positions, normals, context.detail)
            && let Ok((plan, mesh)) = Self::build(points, topology, self.refinement, context)
        {
            *self = plan;
            return Ok(Update::Replaced(mesh));
        }
        Ok(Update::Moved(written))
    }

    fn is_fine_enough(&self, positions: &[Vec3], normals: &[Vec3], detail: Detail) -> bool {
        let Detail::Tolerance(tolerance) = detail else { return true };
        // Refined points lie about as far off the surface as the triangles between limit points do.
        let scale = if self.refinement.limit { 1.0 } else { 2.0 };
        self.level >= self.refinement.level || scale * self.surface.deviation(positions, normals) <= tolerance
    }

    fn triangles_still_fit(&self, points: &[Vec3], faces: &Faces) -> bool {
        let corners = triangle_corners(points, faces);
        corners.iter().map(|&corner| &faces.indices[corner]).eq(&self.surface.topology().faces.indices)
    }
}

/// The face corners of the triangles that level 0 draws.
fn triangle_corners(points: &[Vec3], faces: &Faces) -> Vec<usize> {
    let mut triangulator = Triangulator::default();
    let mut corners = Vec::with_capacity(3 * faces.triangle_count());
    for (face, range) in faces.iter().zip(faces.ranges()) {
        let places = triangulator.triangulate(points, face).as_flattened();
        corners.extend(places.iter().map(|&place| range.start + place as usize));
    }
    corners
}

fn triangulated(points: &[Vec3], topology: &Topology) -> Topology {
    let corners = triangle_corners(points, &topology.faces);
    let pick = |values: &[u32]| corners.iter().filter_map(|&corner| values.get(corner).copied()).collect();
    let triangles_of = |&face: &u32| {
        let corners = topology.faces.range(face as usize);
        corners.start as u32 - 2 * face..corners.end as u32 - 2 * (face + 1)
    };
    Topology {
        faces: Faces::from_triangles(pick(&topology.faces.indices)),
        uv_indices: pick(&topology.uv_indices),
        holes: topology.holes.iter().flat_map(triangles_of).collect(),
        normals: Default::default(),
        ..topology.clone()
    }
}
