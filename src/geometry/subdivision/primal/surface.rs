use std::{marker::PhantomData, sync::Arc};

use bevy::math::{Vec2, Vec3, Vec4};

use super::{
    builder,
    cage::{Cage, Channel},
    catmull_clark::CatmullClark,
    evaluation::{Evaluation, Inputs, Parts},
    loop_scheme::Loop,
    network::Network,
    rules::Rules,
    sharpness::Profile,
};
use crate::geometry::{
    BuildContext, MeshData, ShapeError, VertexRanges, distinct,
    subdivision::{
        Refinement, SubdivisionScheme, Surface,
        output::{Output, subdivide_colors},
        tolerance::{distance_from_chord, triangle_deviation},
    },
    topology::{Lists, Topology},
};

/// Subdivides a valid cage, which for Loop must have only triangles.
pub(in crate::geometry::subdivision) fn build(
    points: &[Vec3],
    topology: &Topology,
    refinement: Refinement,
    context: &BuildContext,
) -> Result<(Box<dyn Surface>, MeshData), ShapeError> {
    if refinement.scheme == SubdivisionScheme::Loop {
        PrimalSurface::<Loop>::build(points, topology, refinement, context)
    } else {
        PrimalSurface::<CatmullClark>::build(points, topology, refinement, context)
    }
}

/// All that does not depend on where the points are.
struct Plan {
    topology: Topology,
    refinement: Refinement,
    network: Network,
    profiles: Vec<Profile>,
    point_corners: Lists,
    corner_faces: Vec<u32>,
    holes: Vec<bool>,
    /// For every vertex, or empty.
    uvs: Vec<Vec2>,
    colors: Vec<Vec4>,
}

impl Plan {
    fn new<R: Rules>(
        point_count: usize,
        topology: &Topology,
        refinement: Refinement,
        context: &BuildContext,
    ) -> Result<Self, ShapeError> {
        let (cage, mut channel) = Cage::new(point_count, topology, refinement.level as usize);
        if refinement.scheme == SubdivisionScheme::Linear {
            channel = Channel::linear(&topology.faces.indices, topology);
        }
        let mut network = builder::build::<R>(&cage, &channel, refinement);
        network.shrink_to_fit();
        context.cancellation.check()?;

        let subdivide = |network: &Network, values: &[Vec3], corner_values: &[u32]| {
            Evaluation::subdivide::<R>(Inputs { network, profiles: &cage.profiles, values, corner_values }, context)
        };
        let colors = subdivide_colors(&topology.colors, |values| subdivide(&network, values, &topology.faces.indices));
        let mut uvs = Vec::new();
        if topology.has_uvs() {
            let uv_network = builder::build::<R>(&cage, &cage.uv_channel(channel), refinement);
            let values: Vec<Vec3> = topology.uvs.iter().map(|uv| uv.extend(0.0)).collect();
            uvs = transfer_uvs(&cage, &subdivide(&uv_network, &values, &topology.uv_indices), &uv_network, &network);
        }
        context.cancellation.check()?;

        let Cage { profiles, corner_faces, holes, .. } = cage;
        let point_corners = Lists::group(point_count, &topology.faces.indices);
        Ok(Self {
            topology: topology.clone(),
            refinement,
            network,
            profiles,
            point_corners,
            corner_faces,
            holes,
            uvs,
            colors,
        })
    }

    /// The parts that depend on any of the `moved` points.
    fn parts_reached_by(&self, moved: &[usize]) -> Parts {
        let (network, faces) = (&self.network, &self.topology.faces);
        // A point reaches about sixteen faces, so next to nothing would be left out.
        if moved.len() > self.point_corners.len() / 2 {
            return Parts::all(network);
        }
        let corners_at = |points: &[usize]| -> Vec<usize> {
            points.iter().flat_map(|&point| &self.point_corners[point]).map(|&corner| corner as usize).collect()
        };
        let faces_of =
            |corners: &[usize]| distinct(corners.iter().map(|&corner| self.corner_faces[corner]), faces.len());
        let touched = faces_of(&corners_at(moved));
        let points = distinct(touched.iter().flat_map(|&face| faces.get(face)).copied(), self.point_corners.len());
        let corners = corners_at(&points);
        let faces = faces_of(&corners);
        let sides = faces.iter().flat_map(|&face| network.corners_of(face));
        Parts {
            rings: distinct(corners.iter().map(|&corner| network.corners[corner].ring), network.rings.len()),
            edges: distinct(sides.map(|side| side.edge), network.edges.len()),
            faces,
        }
    }
}

/// Takes UVs from the vertices of their own network to those of the mesh.
fn transfer_uvs(cage: &Cage, values: &[Vec3], from: &Network, to: &Network) -> Vec<Vec2> {
    let run_length = to.segments() - 1;
    let mut uvs = Vec::with_capacity(to.vertex_count());
    uvs.resize(to.edge_vertices.end(), Vec2::ZERO);
    for corner in (0..to.corners.len()).filter(|&corner| cage.is_drawn(corner as u32)) {
        let (source, target) = (from.corners[corner], to.corners[corner]);
        uvs[target.vertex as usize] = values[source.vertex as usize].truncate();
        for (uv, value) in uvs[target.run as usize..][..run_length].iter_mut().zip(&values[source.run as usize..]) {
            *uv = value.truncate();
        }
    }
    uvs.extend(values[from.edge_vertices.end()..].iter().map(|value| value.truncate()));
    uvs
}

struct PrimalSurface<R> {
    plan: Arc<Plan>,
    evaluation: Evaluation,
    /// The faces that were evaluated last.
    fresh_faces: Vec<usize>,
    scheme: PhantomData<R>,
}

impl<R: Rules> PrimalSurface<R> {
    fn build(
        points: &[Vec3],
        topology: &Topology,
        refinement: Refinement,
        context: &BuildContext,
    ) -> Result<(Box<dyn Surface>, MeshData), ShapeError> {
        let plan = context.plans.get_or_build(
            (points.len(), refinement, topology),
            |plan: &Plan| {
                (plan.point_corners.len(), plan.refinement, &plan.topology) == (points.len(), refinement, topology)
            },
            || Plan::new::<R>(points.len(), topology, refinement, context),
        )?;
        let network = &plan.network;
        let mut mesh = MeshData {
            positions: vec![Vec3::ZERO; network.vertex_count()],
            normals: vec![Vec3::ZERO; network.vertex_count()],
            uvs: if topology.has_uvs() { plan.uvs.clone() } else { vec![Vec2::ZERO; network.vertex_count()] },
            colors: plan.colors.clone(),
            indices: Vec::with_capacity(3 * refinement.triangle_count(&topology.faces) as usize),
            ..MeshData::default()
        };
        let mut grid = Vec::new();
        for face in (0..network.faces.len()).filter(|&face| !plan.holes[face]) {
            network.add_triangles::<R>(face, &mut grid, &mut mesh.indices);
        }
        context.cancellation.check()?;

        let (parts, evaluation) = (Parts::all(network), Evaluation::new::<R>(network));
        let mut surface = Self { plan, evaluation, fresh_faces: Vec::new(), scheme: PhantomData };
        surface.evaluate(points, parts, context, Output { positions: &mut mesh.positions, normals: &mut mesh.normals });
        Ok((Box::new(surface), mesh))
    }

    fn evaluate(&mut self, points: &[Vec3], parts: Parts, context: &BuildContext, output: Output) {
        let Plan { network, profiles, topology, .. } = &*self.plan;
        let inputs = Inputs { network, profiles, values: points, corner_values: &topology.faces.indices };
        self.evaluation.run::<R>(inputs, &parts, context, output);
        self.fresh_faces = parts.faces;
    }

    /// How far the creases and boundaries of a face stray from their segments, which normals do not show.
    fn crease_deviation(&self, face: usize, positions: &[Vec3]) -> f32 {
        let Plan { network, profiles, .. } = &*self.plan;
        let corners = network.corners_of(face);
        let mut deviation: f32 = 0.0;
        for (side, corner) in corners.iter().enumerate() {
            if !profiles[network.edge_kind(corner.edge as usize).profile as usize].ends_smooth() {
                let point = |step: usize| positions[network.side_vertex(corners, side, step) as usize];
                for step in 1..network.segments() {
                    // Half as long a chord strays a quarter as far, or more where the curve bends unevenly.
                    deviation =
                        deviation.max(distance_from_chord(point(step), [point(step - 1), point(step + 1)]) / 2.0);
                }
            }
        }
        deviation
    }
}

impl<R: Rules> Surface for PrimalSurface<R> {
    fn topology(&self) -> &Topology {
        &self.plan.topology
    }

    fn update(&mut self, points: &[Vec3], moved: &[usize], context: &BuildContext, output: Output) -> VertexRanges {
        let parts = self.plan.parts_reached_by(moved);
        let vertices = parts.vertices(&self.plan.network);
        self.evaluate(points, parts, context, output);
        vertices
    }

    fn deviation(&self, positions: &[Vec3], normals: &[Vec3]) -> f32 {
        let (mut grid, mut indices) = (Vec::new(), Vec::new());
        let of_face = |&face: &usize| {
            indices.clear();
            self.plan.network.add_triangles::<R>(face, &mut grid, &mut indices);
            triangle_deviation(&indices, positions, normals).max(self.crease_deviation(face, positions))
        };
        self.fresh_faces.iter().filter(|&&face| !self.plan.holes[face]).map(of_face).fold(0.0, f32::max)
    }
}
