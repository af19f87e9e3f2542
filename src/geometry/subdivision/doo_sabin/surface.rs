use std::sync::Arc;

use bevy::math::{Vec3, Vec3A};

use super::{
    layout::{Layout, Source},
    quads::Quads,
    stage::{FirstStage, Points, Stage},
};
use crate::geometry::{
    BuildContext, MeshData, ShapeError, VertexRanges,
    subdivision::{
        Refinement, SubdivisionScheme, Surface,
        output::{Output, fan_normal, subdivide_colors, unit_normal},
        tolerance::{distance_from_chord, triangle_deviation},
    },
    topology::{NONE, Topology},
};

/// Subdivides a valid cage.
pub(in crate::geometry::subdivision) fn build(
    points: &[Vec3],
    topology: &Topology,
    refinement: Refinement,
    context: &BuildContext,
) -> Result<(Box<dyn Surface>, MeshData), ShapeError> {
    let plan = context.plans.get_or_build(
        (points.len(), refinement, topology),
        |plan: &Plan| (plan.point_count, plan.refinement, &plan.topology) == (points.len(), refinement, topology),
        || Plan::new(points.len(), topology, refinement, context),
    )?;
    context.limits.check_triangles(plan.layout.indices.len() as u64 / 3)?;
    let refined = plan.refine(points);
    let mesh = MeshData {
        positions: plan.positions(&refined, points).collect(),
        normals: plan.normals(&refined).collect(),
        uvs: plan.layout.uvs.clone(),
        colors: subdivide_colors(&topology.colors, |values| plan.positions(&plan.refine(values), values).collect()),
        indices: plan.layout.indices.clone(),
        ..MeshData::default()
    };
    Ok((Box::new(DooSabinSurface { rim_deviation: plan.rim_deviation(&refined), plan }), mesh))
}

/// All that does not depend on where the points are.
struct Plan {
    topology: Topology,
    point_count: usize,
    refinement: Refinement,
    first_stage: FirstStage,
    /// One for each level: the last leads a level past the mesh, which gives limits and normals.
    stages: Vec<Stage>,
    layout: Layout,
}

/// The mesh's level and the one after it.
struct Refined {
    points: Points,
    children: Points,
    /// The mean of the two children of each rim point.
    rim_limits: Vec<Vec3A>,
}

impl Plan {
    fn new(
        point_count: usize,
        topology: &Topology,
        refinement: Refinement,
        context: &BuildContext,
    ) -> Result<Self, ShapeError> {
        let mut quads = Quads::new(point_count, topology);
        let (first_stage, mut side_rims) = FirstStage::new(&quads);
        let mut stages = Vec::new();
        loop {
            context.cancellation.check()?;
            quads.split();
            let fans = quads.links.fans();
            stages.push(Stage::new(&quads, &fans, &side_rims));
            if stages.len() >= refinement.level as usize {
                let layout = Layout::new(&quads, &fans, &side_rims);
                return Ok(Self { topology: topology.clone(), point_count, refinement, first_stage, stages, layout });
            }
            side_rims = Stage::next_side_rims(&quads, &fans);
        }
    }

    fn last_stage(&self) -> &Stage {
        &self.stages[self.stages.len() - 1]
    }

    fn refine(&self, cage: &[Vec3]) -> Refined {
        let cosine = self.refinement.scheme == SubdivisionScheme::DooSabinCosine;
        let (mut points, mut children) = (Points::default(), self.first_stage.apply(cage, cosine));
        for stage in &self.stages {
            points = children;
            children = stage.apply(&points, cage, cosine);
        }
        let mut rim_limits = vec![Vec3A::ZERO; points.rims.len()];
        for (parent, child) in self.last_stage().borders.iter().flat_map(|border| border.rims).zip(&children.rims) {
            rim_limits[parent as usize] += *child * 0.5;
        }
        Refined { points, children, rim_limits }
    }

    /// Among quads the limit of a point is the mean of its children, and elsewhere close to it.
    fn positions(&self, refined: &Refined, cage: &[Vec3]) -> impl Iterator<Item = Vec3> {
        self.layout.vertices.iter().map(move |vertex| match (vertex.source, self.refinement.limit) {
            (Source::Quad, true) => (refined.children_of(vertex.quad).iter().sum::<Vec3A>() * 0.25).into(),
            (Source::Quad, false) => refined.points.inner[vertex.quad as usize].into(),
            (Source::Rim(rim), true) => refined.rim_limits[rim as usize].into(),
            (Source::Rim(rim), false) => refined.points.rims[rim as usize].into(),
            (Source::Pin(point), _) => cage[point as usize],
        })
    }

    fn normals(&self, refined: &Refined) -> impl Iterator<Item = Vec3> {
        self.layout.vertices.iter().map(|vertex| {
            let [a, b, c, d] = refined.children_of(vertex.quad);
            let normal = unit_normal(c - a, d - b, || fan_normal(a, [b, c]));
            if vertex.turned_over { -normal } else { normal }.into()
        })
    }

    /// How far the curves along the rims stray from their segments, which normals do not show.
    fn rim_deviation(&self, refined: &Refined) -> f32 {
        let deviation = |rims: [u32; 2]| {
            // A quadratic B-spline passes through the middle of each segment of its polygon.
            let [a, b] = rims.map(|rim| refined.points.rims[rim as usize]);
            distance_from_chord(((a + b) * 0.5).into(), rims.map(|rim| refined.rim_limits[rim as usize].into()))
        };
        let free = self.last_stage().borders.iter().filter(|border| border.pin == NONE);
        free.map(|border| deviation(border.rims)).fold(0.0, f32::max)
    }
}

impl Refined {
    fn children_of(&self, quad: u32) -> [Vec3A; 4] {
        self.children.inner.as_chunks().0[quad as usize]
    }
}

struct DooSabinSurface {
    plan: Arc<Plan>,
    rim_deviation: f32,
}

impl Surface for DooSabinSurface {
    fn topology(&self) -> &Topology {
        &self.plan.topology
    }

    /// Evaluates everything, and reports what came out differently.
    fn update(&mut self, points: &[Vec3], _: &[usize], _: &BuildContext, output: Output) -> VertexRanges {
        let refined = self.plan.refine(points);
        self.rim_deviation = self.plan.rim_deviation(&refined);
        let mut written = VertexRanges::new();
        for (vertex, new) in self.plan.positions(&refined, points).zip(self.plan.normals(&refined)).enumerate() {
            let bits = |vectors: (Vec3, Vec3)| bytemuck::cast::<[Vec3; 2], [u32; 6]>(vectors.into());
            if bits(new) != bits((output.positions[vertex], output.normals[vertex])) {
                (output.positions[vertex], output.normals[vertex]) = new;
                match written.last_mut() {
                    Some(run) if run.end == vertex => run.end += 1,
                    _ => written.push(vertex..vertex + 1),
                }
            }
        }
        written
    }

    fn deviation(&self, positions: &[Vec3], normals: &[Vec3]) -> f32 {
        triangle_deviation(&self.plan.layout.indices, positions, normals).max(self.rim_deviation)
    }
}
