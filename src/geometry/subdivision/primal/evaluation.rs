//! Runs the three phases over the parts of a network that need it.

use std::marker::PhantomData;

use bevy::math::{Vec3, Vec3A};

use super::{
    batch,
    edges::{EdgePhase, track_level},
    faces::FacePhase,
    network::Network,
    rings::RingPhase,
    rules::Rules,
    sharpness::Profile,
};
use crate::geometry::{BuildContext, VertexRanges, runs, subdivision::output::Output};

/// Some parts of a network, each list rising.
#[derive(Default)]
pub(super) struct Parts {
    pub rings: Vec<usize>,
    pub edges: Vec<usize>,
    pub faces: Vec<usize>,
}

impl Parts {
    pub(super) fn all(network: &Network) -> Self {
        let all = |count: usize| (0..count).collect();
        Self { rings: all(network.rings.len()), edges: all(network.edges.len()), faces: all(network.faces.len()) }
    }

    pub(super) fn vertices(&self, network: &Network) -> VertexRanges {
        let kinds = [
            (&self.rings, &network.ring_vertices),
            (&self.edges, &network.edge_vertices),
            (&self.faces, &network.face_vertices),
        ];
        let mut ranges = VertexRanges::new();
        for (parts, starts) in kinds {
            let runs = runs(parts).map(|run| starts.get(run.start).start..starts.get(run.end - 1).end);
            ranges.extend(runs.filter(|vertices| !vertices.is_empty()));
        }
        ranges
    }
}

/// What a network is evaluated from.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub network: &'a Network,
    pub profiles: &'a [Profile],
    pub values: &'a [Vec3],
    /// Which value each face corner has.
    pub corner_values: &'a [u32],
}

/// What each phase leaves for the next, kept so that a moved point redoes only what it reaches.
pub(super) struct Evaluation {
    centroids: Vec<Vec3A>,
    /// With room at the end, since it is read four points at a time.
    ring_history: Vec<Vec3>,
    tracks: Vec<Vec3>,
}

impl Evaluation {
    pub(super) fn new<R: Rules>(network: &Network) -> Self {
        Self {
            centroids: vec![Vec3A::ZERO; if R::HAS_DIAGONALS { network.faces.len() } else { 0 }],
            ring_history: vec![Vec3::ZERO; network.slots.len() * network.levels + 3],
            tracks: vec![Vec3::ZERO; network.edges.len() * track_level(network.levels).end],
        }
    }

    /// Subdivides values that need no normals.
    pub(super) fn subdivide<R: Rules>(inputs: Inputs, context: &BuildContext) -> Vec<Vec3> {
        let network = inputs.network;
        let mut values = vec![Vec3::ZERO; network.vertex_count()];
        let output = Output { positions: &mut values, normals: &mut [] };
        Self::new::<R>(network).run::<R>(inputs, &Parts::all(network), context, output);
        values
    }

    pub(super) fn run<R: Rules>(&mut self, inputs: Inputs, parts: &Parts, context: &BuildContext, mut output: Output) {
        let Inputs { network, profiles, values, corner_values } = inputs;
        if R::HAS_DIAGONALS {
            for &face in &parts.faces {
                let corners = &corner_values[network.face_corners.get(face)];
                let sum = corners.iter().fold(Vec3A::ZERO, |sum, &value| sum + Vec3A::from(values[value as usize]));
                self.centroids[face] = sum / corners.len() as f32;
            }
        }
        let (centroids, scheme) = (&self.centroids, PhantomData::<R>);
        let rings = RingPhase { network, values, centroids, scheme };
        batch::run(&rings, &parts.rings, &mut self.ring_history, &mut output, context);
        let edges = EdgePhase { network, profiles, centroids, ring_history: &self.ring_history, scheme };
        batch::run(&edges, &parts.edges, &mut self.tracks, &mut output, context);
        let faces = FacePhase { network, values, centroids, tracks: &self.tracks, scheme };
        batch::run(&faces, &parts.faces, &mut [], &mut output, context);
    }
}
