mod opensubdiv;
mod properties;
mod tolerance;
mod worked_values;

use std::collections::{BTreeMap, BTreeSet};

use bevy::math::Vec3;

use super::{SubdivisionScheme::*, *};
use crate::geometry::{
    BuildContext, MeshData,
    topology::{Polygons, Topology, position_bits},
};

const SCHEMES: [SubdivisionScheme; 5] = [CatmullClark, Loop, DooSabin, DooSabinCosine, Linear];

fn polygons(points: &[Vec3], faces: &[&[u32]]) -> Polygons {
    Polygons { points: points.to_vec(), topology: Topology::new(faces.iter().collect()) }
}

fn subdivide(cage: &Polygons, refinement: Refinement) -> MeshData {
    SubdivisionPlan::build(&cage.points, &cage.topology, refinement, &BuildContext::default()).unwrap().1
}

fn refined(scheme: SubdivisionScheme, level: u32) -> Refinement {
    Refinement { scheme, level, limit: false }
}

fn limit(scheme: SubdivisionScheme, level: u32) -> Refinement {
    Refinement { scheme, level, limit: true }
}

fn triangles(mesh: &MeshData) -> impl Iterator<Item = [Vec3; 3]> {
    mesh.indices.as_chunks().0.iter().map(|triangle| triangle.map(|vertex| mesh.positions[vertex as usize]))
}

/// How many different positions there are, to the bit.
fn point_count(mesh: &MeshData) -> usize {
    mesh.positions.iter().copied().map(position_bits).collect::<BTreeSet<_>>().len()
}

/// How many triangles each edge has, once vertices at the very same position are one.
fn edge_uses(mesh: &MeshData) -> Vec<u32> {
    let mut uses = BTreeMap::new();
    for [a, b, c] in triangles(mesh).map(|triangle| triangle.map(position_bits)) {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *uses.entry((from.min(to), from.max(to))).or_insert(0) += 1;
        }
    }
    uses.into_values().collect()
}

fn has_point(mesh: &MeshData, point: Vec3) -> bool {
    mesh.positions.iter().any(|position| position.distance(point) < 1e-6)
}
