mod opensubdiv;

use bevy::math::Vec3;

use super::*;
use crate::geometry::{BuildContext, MeshData, topology::Polygons};

const SCHEMES: [SubdivisionScheme; 5] = [
    SubdivisionScheme::CatmullClark,
    SubdivisionScheme::Loop,
    SubdivisionScheme::DooSabin,
    SubdivisionScheme::DooSabinCosine,
    SubdivisionScheme::Linear,
];

fn subdivide(cage: &Polygons, refinement: Refinement) -> MeshData {
    SubdivisionPlan::build(&cage.points, &cage.topology, refinement, &BuildContext::default()).unwrap().1
}

fn refined(scheme: SubdivisionScheme, level: u32) -> Refinement {
    Refinement { scheme, level, limit: false }
}

fn limit(scheme: SubdivisionScheme, level: u32) -> Refinement {
    Refinement { scheme, level, limit: true }
}
