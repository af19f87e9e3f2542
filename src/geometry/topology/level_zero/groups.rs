//! Which face corners at a point share a normal.

use bevy::math::Vec3;

use super::{facets::Facets, jobs::Jobs};
use crate::geometry::{
    BuildContext,
    topology::{Edges, Faces, Lists, NONE, Sets, Shading, Topology, position_bits},
};

/// The smoothing angle of [`Shading::Given`] where no normals are given.
const FALLBACK_ANGLE: f32 = 1.0;

/// The edges that are smooth or hard by their angle.
pub(super) struct Bends {
    least_cosine: f32,
    /// For each face corner, the face across its edge, or [`NONE`] if that edge is always hard.
    across: Vec<u32>,
    smooth: Vec<bool>,
}

impl Bends {
    fn is_smooth(&self, facets: &Facets, corner: usize) -> bool {
        let is_gentle = |other: &Vec3| facets.normal_at(corner as u32).dot(*other) >= self.least_cosine;
        facets.normals.get(self.across[corner] as usize).is_some_and(is_gentle)
    }

    /// Whether no edge of the `changed` faces has passed the smoothing angle.
    pub(super) fn fit(&self, facets: &Facets, faces: &Faces, changed: &Jobs, context: &BuildContext) -> bool {
        changed.all(context, |run| {
            faces.corners_of(&run).all(|corner| self.is_smooth(facets, corner) == self.smooth[corner])
        })
    }
}

/// The group of each face corner, which is [`NONE`] in holes, and the bends that moves may change.
pub(super) fn group_corners(topology: &Topology, facets: &Facets, point_corners: &Lists) -> (Vec<u32>, Option<Bends>) {
    let mut groups = Sets::new(topology.faces.indices.len());
    let mut join_within = |angle| join_across_gentle_edges(&mut groups, topology, facets, point_corners.len(), angle);
    let bends = match topology.shading {
        Shading::Flat => None,
        Shading::Given if topology.has_given_normals() => {
            join_equal_normals(&mut groups, topology, point_corners);
            None
        }
        Shading::Given => join_within(FALLBACK_ANGLE),
        Shading::Smooth { angle } => join_within(angle),
    };
    let mut groups = groups.into_names();
    for &hole in &topology.holes {
        groups[topology.faces.range(hole as usize)].fill(NONE);
    }
    (groups, bends)
}

fn join_equal_normals(groups: &mut Sets, topology: &Topology, point_corners: &Lists) {
    let mut sorted = Vec::new();
    for corners in point_corners.iter() {
        sorted.clear();
        sorted.extend(corners.iter().map(|&corner| (position_bits(topology.normals.at(corner)), corner)));
        sorted.sort_unstable();
        for pair in sorted.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0].0 != [0; 3]) {
            groups.join(pair[0].1, pair[1].1);
        }
    }
}

fn join_across_gentle_edges(
    groups: &mut Sets,
    topology: &Topology,
    facets: &Facets,
    point_count: usize,
    angle: f32,
) -> Option<Bends> {
    let next = topology.faces.next_corners();
    let edges = Edges::new(point_count, &topology.faces, &next);
    let (sharpness, twins) = (edges.sharpness(&topology.creases), edges.twins(&topology.faces));
    let across = |(&twin, &edge): (&u32, &u32)| {
        if twin == NONE || sharpness[edge as usize] > 0.0 { NONE } else { facets.corner_faces[twin as usize] }
    };
    // The slack keeps rounding from splitting edges that bend by just the angle.
    let least_cosine = angle.min(std::f32::consts::PI).cos() - 1e-6;
    let mut bends =
        Bends { least_cosine, across: twins.iter().zip(&edges.of_corner).map(across).collect(), smooth: Vec::new() };
    bends.smooth = (0..next.len()).map(|corner| bends.is_smooth(facets, corner)).collect();
    for corner in (0..next.len()).filter(|&corner| bends.smooth[corner]) {
        groups.join(corner as u32, next[twins[corner] as usize]);
    }
    (least_cosine > -1.0).then_some(bends)
}
