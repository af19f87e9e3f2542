//! How sharpness decays from level to level, and which rules it selects on the way.

use std::array;

use bevy::platform::collections::HashMap;

use crate::geometry::topology::{CreaseDecay, Topology};

/// The [`Profile`] of every edge without a crease.
pub(super) const SMOOTH: u32 = 0;
/// The [`Profile`] of boundaries, seams and creases that never decay.
pub(super) const SHARP: u32 = 1;

/// How far the inner points of an edge follow the crease rule rather than the smooth one.
pub(super) enum Blend {
    Smooth,
    Sharp,
    /// A share for each inner point.
    Mixed(Vec<f32>),
}

/// What becomes of one edge's sharpness, from its lower point to its higher one.
#[derive(Default)]
pub(super) struct Profile {
    /// For the step to each level from 1 up, and last for the step to the limit.
    pub blends: Vec<Blend>,
    /// The sharpness at the two ends, at each level from 0 up.
    ends: Vec<[f32; 2]>,
}

/// An edge as one of its points sees it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct EdgeEnd {
    pub profile: u32,
    /// 0 at the lower point and 1 at the higher; always 0 where the two ends are alike.
    pub end: usize,
}

/// How a point moves in one step. What the two shares leave of 1 holds it in place.
#[derive(Clone, Copy)]
pub(super) struct PointRule {
    pub smooth: f32,
    pub crease: f32,
    /// The two edges that the crease follows.
    pub crease_edges: [u32; 2],
}

impl Blend {
    fn new(shares: Vec<f32>) -> Self {
        if shares.iter().all(|&share| share == 0.0) {
            Self::Smooth
        } else if shares.iter().all(|&share| share == 1.0) {
            Self::Sharp
        } else {
            Self::Mixed(shares)
        }
    }

    /// The share of the inner point next to one end.
    pub(super) fn beside(&self, end: usize) -> f32 {
        match self {
            Self::Smooth => 0.0,
            Self::Sharp => 1.0,
            Self::Mixed(shares) => shares[end * (shares.len() - 1)],
        }
    }
}

impl Profile {
    pub(super) fn sharpness(&self, level: usize, end: usize) -> f32 {
        self.ends[level][end]
    }

    pub(super) fn ends_smooth(&self) -> bool {
        matches!(self.blends.last(), Some(Blend::Smooth))
    }

    fn record_step(&mut self, parents: &[f32], children: &[f32]) {
        let mut shares = Vec::with_capacity(children.len());
        for (index, &parent) in parents.iter().enumerate() {
            if index > 0 {
                let edges = [[parents[index - 1], children[2 * index - 1]], [parent, children[2 * index]]];
                shares.push(PointRule::new([0.0; 2], edges).crease);
            }
            // Under Chaikin's decay the share can pass 1. OpenSubdiv lets it.
            shares.push(if children[2 * index] > 0.0 && children[2 * index + 1] > 0.0 { 1.0 } else { parent });
        }
        self.record(parents, shares);
    }

    fn record_limit(&mut self, segments: &[f32]) {
        self.record(segments, segments.windows(2).map(|pair| f32::from(pair[0] > 0.0 && pair[1] > 0.0)).collect());
    }

    fn record(&mut self, segments: &[f32], shares: Vec<f32>) {
        self.ends.push([segments[0], segments[segments.len() - 1]]);
        self.blends.push(Blend::new(shares));
    }
}

impl PointRule {
    /// From the sharpness of the point and of its edges, each before and after the step.
    pub(super) fn new(point: [f32; 2], edges: impl IntoIterator<Item = [f32; 2]>) -> Self {
        let mut sharp_counts = point.map(|sharpness| if sharpness > 0.0 { 3 } else { 0 });
        let mut last_sharp = [[0; 2]; 2];
        let mut fading = Tally::default();
        let mut note_fading = |[before, after]: [f32; 2]| {
            if after == 0.0 {
                fading.add(before);
            }
        };
        note_fading(point);
        for (edge, sharpness) in (0..).zip(edges) {
            note_fading(sharpness);
            for time in (0..2).filter(|&time| sharpness[time] > 0.0) {
                sharp_counts[time] += 1;
                last_sharp[time] = [last_sharp[time][1], edge];
            }
        }
        let [before, after] = array::from_fn(|time| Self {
            smooth: f32::from(sharp_counts[time] < 2),
            crease: f32::from(sharp_counts[time] == 2),
            crease_edges: last_sharp[time],
        });
        if (before.smooth, before.crease) == (after.smooth, after.crease) {
            return before;
        }
        let kept = (fading.sum / fading.count.max(1.0)).min(1.0);
        Self {
            smooth: after.smooth * (1.0 - kept),
            crease: before.crease * kept + after.crease * (1.0 - kept),
            crease_edges: if before.crease > 0.0 { before.crease_edges } else { after.crease_edges },
        }
    }
}

/// The sharpness that is neither 0 nor infinite, among some edges.
#[derive(Clone, Copy, Default)]
struct Tally {
    sum: f32,
    count: f32,
}

impl Tally {
    fn add(&mut self, sharpness: f32) {
        if is_semi_sharp(sharpness) {
            self.sum += sharpness;
            self.count += 1.0;
        }
    }

    /// Chaikin's decay of one of the tallied edges.
    fn decay(self, sharpness: f32) -> f32 {
        if !is_semi_sharp(sharpness) || self.count < 2.0 {
            return decay(sharpness);
        }
        let others = (self.sum - sharpness) / (self.count - 1.0);
        (0.75 * sharpness + 0.25 * others - 1.0).max(0.0)
    }
}

fn is_semi_sharp(sharpness: f32) -> bool {
    sharpness > 0.0 && sharpness < Topology::INFINITELY_SHARP
}

pub(super) fn decay(sharpness: f32) -> f32 {
    if is_semi_sharp(sharpness) { (sharpness - 1.0).max(0.0) } else { sharpness }
}

/// The different profiles among `edges`, given by points and sharpness, and which one each edge has.
pub(super) fn profiles(
    edges: impl Iterator<Item = ([u32; 2], f32)>,
    method: CreaseDecay,
    levels: usize,
) -> (Vec<Profile>, Vec<u32>) {
    let chaikin = method == CreaseDecay::Chaikin;
    let mut creases = vec![([0; 2], vec![0.0]), ([0; 2], vec![Topology::INFINITELY_SHARP])];
    let mut known = HashMap::new();
    let mut profile_of = |(points, sharpness): ([u32; 2], f32)| {
        if !is_semi_sharp(sharpness) {
            return if sharpness > 0.0 { SHARP } else { SMOOTH };
        }
        *known.entry((chaikin.then_some(points), sharpness.to_bits())).or_insert_with(|| {
            creases.push((points, vec![sharpness]));
            creases.len() as u32 - 1
        })
    };
    let of_edge = edges.map(&mut profile_of).collect();

    let mut profiles: Vec<Profile> = creases.iter().map(|_| Profile::default()).collect();
    for _ in 0..levels {
        let mut at_points: HashMap<u32, Tally> = HashMap::new();
        for ([low, high], segments) in &creases {
            at_points.entry(*low).or_default().add(segments[0]);
            at_points.entry(*high).or_default().add(segments[segments.len() - 1]);
        }
        for ((points, segments), profile) in creases.iter_mut().zip(&mut profiles) {
            let children = if chaikin {
                split_by_chaikin(segments, points.map(|point| at_points[&point]))
            } else {
                vec![decay(segments[0]); 2 * segments.len()]
            };
            profile.record_step(segments, &children);
            *segments = children;
        }
    }
    for ((_, segments), profile) in creases.iter().zip(&mut profiles) {
        profile.record_limit(segments);
    }
    (profiles, of_edge)
}

fn split_by_chaikin(segments: &[f32], ends: [Tally; 2]) -> Vec<f32> {
    let mut children = vec![ends[0].decay(segments[0])];
    for pair in segments.windows(2) {
        let mut tally = Tally::default();
        tally.add(pair[0]);
        tally.add(pair[1]);
        children.extend([tally.decay(pair[0]), tally.decay(pair[1])]);
    }
    children.push(ends[1].decay(segments[segments.len() - 1]));
    children
}
