//! Runs the three phases over the parts of a network that need it.

use std::ops::Range;

use bevy::math::{Vec3, Vec3A};

use super::{
    edges::{EdgePhase, track_level},
    faces::FacePhase,
    network::{Network, Starts},
    rings::RingPhase,
    rules::Rules,
    sharpness::Profile,
};
use crate::geometry::{BuildContext, VertexRanges, subdivision::output::Output};

/// About how many points a thread computes before it looks for more work.
const POINTS_PER_JOB: usize = 8192;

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
            let runs = parts.chunk_by(|a, b| a + 1 == *b).map(|run| span(run, |part| starts.get(part)));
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
    ring_history: Vec<Vec3A>,
    tracks: Vec<Vec3A>,
}

impl Evaluation {
    pub(super) fn new<R: Rules>(network: &Network) -> Self {
        Self {
            centroids: vec![Vec3A::ZERO; if R::HAS_DIAGONALS { network.faces.len() } else { 0 }],
            ring_history: vec![Vec3A::ZERO; network.slots.len() * network.levels],
            tracks: vec![Vec3A::ZERO; network.edges.len() * track_level(network.levels).end],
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
        let (levels, segments) = (network.levels, network.segments());
        if R::HAS_DIAGONALS {
            for &face in &parts.faces {
                let corners = &corner_values[network.face_corners.get(face)];
                let sum = corners.iter().fold(Vec3A::ZERO, |sum, &value| sum + Vec3A::from(values[value as usize]));
                self.centroids[face] = sum / corners.len() as f32;
            }
        }
        let centroids = &self.centroids;

        let rings = RingPhase { network, values, centroids };
        let history = |ring: usize| {
            let slots = network.ring_slots.get(ring);
            slots.start * levels..slots.end * levels
        };
        let jobs =
            Jobs { parts: &parts.rings, vertices: &network.ring_vertices, points_each: 8 * (levels + 1), context };
        jobs.run(&mut self.ring_history, history, &mut output, |ring, history, scratch, output| {
            rings.evaluate::<R>(ring, history, scratch, output);
        });

        let edges = EdgePhase { network, profiles, centroids, ring_history: &self.ring_history };
        let track_length = track_level(levels).end;
        let track = |edge: usize| edge * track_length..(edge + 1) * track_length;
        let jobs = Jobs { parts: &parts.edges, vertices: &network.edge_vertices, points_each: 3 * segments, context };
        jobs.run(&mut self.tracks, track, &mut output, |edge, track, scratch, output| {
            edges.evaluate::<R>(edge, track, scratch, output);
        });

        let faces = FacePhase { network, values, centroids, tracks: &self.tracks };
        let jobs =
            Jobs { parts: &parts.faces, vertices: &network.face_vertices, points_each: segments * segments, context };
        jobs.run(&mut [], |_| 0..0, &mut output, |face, _, scratch, output| faces.evaluate::<R>(face, scratch, output));
    }
}

/// One phase's parts, to be shared among threads.
struct Jobs<'a> {
    parts: &'a [usize],
    vertices: &'a Starts,
    points_each: usize,
    context: &'a BuildContext,
}

impl Jobs<'_> {
    /// Gives `work` each part with its own piece of `kept` and of `output`, and scratch space.
    fn run<Scratch: Default>(
        &self,
        mut kept: &mut [Vec3A],
        kept_by: impl Fn(usize) -> Range<usize> + Sync,
        output: &mut Output,
        work: impl Fn(usize, &mut [Vec3A], &mut Scratch, Output) + Sync,
    ) {
        let mut output = output.part(0..output.positions.len());
        let (mut kept_passed, mut vertices_passed) = (0, 0);
        let jobs = self.parts.chunks(POINTS_PER_JOB.div_ceil(self.points_each)).map(|parts| {
            let (kept_span, vertex_span) = (span(parts, &kept_by), span(parts, |part| self.vertices.get(part)));
            let _skipped =
                (kept.split_off_mut(..kept_span.start - kept_passed), output.take(vertex_span.start - vertices_passed));
            (kept_passed, vertices_passed) = (kept_span.end, vertex_span.end);
            (parts, kept.split_off_mut(..kept_span.len()).unwrap_or_default(), output.take(vertex_span.len()))
        });
        self.context.for_each(jobs, |(parts, kept, mut output)| {
            let mut scratch = Scratch::default();
            let (first_kept, first_vertex) = (kept_by(parts[0]).start, self.vertices.get(parts[0]).start);
            for &part in parts {
                let (own, vertices) = (kept_by(part), self.vertices.get(part));
                let output = output.part(vertices.start - first_vertex..vertices.end - first_vertex);
                work(part, &mut kept[own.start - first_kept..own.end - first_kept], &mut scratch, output);
            }
        });
    }
}

/// From the start of the first part's range to the end of the last's.
fn span(parts: &[usize], range: impl Fn(usize) -> Range<usize>) -> Range<usize> {
    range(parts[0]).start..range(parts[parts.len() - 1]).end
}

/// The start of a scratch buffer, which grows as needed.
#[inline(always)]
pub(super) fn space(buffer: &mut Vec<Vec3A>, length: usize) -> &mut [Vec3A] {
    if buffer.len() < length {
        buffer.resize(length, Vec3A::ZERO);
    }
    &mut buffer[..length]
}
