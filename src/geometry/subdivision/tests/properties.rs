//! What holds for any cage.

use bevy::math::{Vec2, vec3};
use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};

use super::*;
use crate::geometry::{
    Update,
    topology::{BoundaryRule, Corner, Crease, CreaseDecay, UvRule, primitives},
};

fn refinement() -> impl Strategy<Value = Refinement> {
    (select(&SCHEMES[..]), 1..=3_u32, any::<bool>()).prop_map(|(scheme, level, limit)| Refinement {
        scheme,
        level,
        limit,
    })
}

fn offset() -> impl Strategy<Value = Vec3> {
    prop::array::uniform3(-0.05..0.05_f32).prop_map(Vec3::from)
}

/// Shakes a cage's points, and adds creases, a corner and rules.
fn tagged(cages: impl Strategy<Value = Polygons>) -> impl Strategy<Value = Polygons> {
    let sharpness = || select(&[0.4, 1.0, 1.7, 2.5, 10.0][..]);
    let uv_rule = select(&[UvRule::Smooth, UvRule::KeepJunctions, UvRule::KeepBoundaries, UvRule::Linear][..]);
    let tags = (vec((0..1000_usize, sharpness()), 0..12), sharpness(), any::<[bool; 2]>(), uv_rule);
    (cages, vec(offset(), 64), tags).prop_map(|(mut cage, offsets, (creases, corner, flags, uv_rule))| {
        cage.points.iter_mut().zip(offsets).for_each(|(point, offset)| *point += offset);
        let topology = &mut cage.topology;
        for (choice, sharpness) in creases {
            let face = topology.faces.get(choice % topology.faces.len());
            topology.creases.push(Crease { edge: [choice, choice + 1].map(|at| face[at % face.len()]), sharpness });
        }
        topology.corners.push(Corner { point: 1, sharpness: corner });
        topology.crease_decay = if flags[0] { CreaseDecay::Chaikin } else { CreaseDecay::Uniform };
        topology.boundary_rule = if flags[1] { BoundaryRule::KeepCorners } else { BoundaryRule::RoundCorners };
        topology.uv_rule = uv_rule;
        cage
    })
}

/// Closed, with a few faces turned over.
fn closed_cage() -> impl Strategy<Value = Polygons> {
    let cages =
        vec![primitives::torus(2.0, 0.7, [8, 6]), primitives::cylinder(1.0, 2.0, [7, 3]), primitives::icosahedron(1.0)];
    (select(cages), vec(0..20_usize, 0..3)).prop_map(|(mut cage, turned)| {
        for face in turned {
            let corners = cage.topology.faces.range(face);
            cage.topology.faces.indices[corners].reverse();
        }
        cage
    })
}

/// Faces among a few points, so that they repeat points and share edges in every way.
fn tangle() -> impl Strategy<Value = Polygons> {
    (vec(vec(0..7_u32, 3..6), 1..9), any::<bool>()).prop_map(|(faces, has_hole)| {
        let mut topology = Topology::new(faces.iter().collect());
        topology.uvs = vec![Vec2::ZERO, Vec2::X, Vec2::Y];
        topology.uv_indices =
            (0..).zip(&topology.faces.indices).map(|(corner, point)| (point + corner / 9) % 3).collect();
        topology.holes.extend(has_hole.then_some(0));
        Polygons {
            points: (0..7).map(|index| vec3(index as f32, (index % 3) as f32, (index % 2) as f32)).collect(),
            topology,
        }
    })
}

fn bits(mesh: &MeshData) -> Vec<[u32; 6]> {
    mesh.positions.iter().zip(&mesh.normals).map(|(&position, &normal)| bytemuck::cast([position, normal])).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn closed_cages_have_no_cracks(cage in tagged(closed_cage()), refinement in refinement()) {
        prop_assert!(edge_uses(&subdivide(&cage, refinement)).iter().all(|&uses| uses == 2));
    }

    #[test]
    fn tangles_give_sound_meshes(cage in tagged(tangle()), refinement in refinement()) {
        let mesh = subdivide(&cage, refinement);
        prop_assert!(mesh.positions.iter().all(|position| position.is_finite()));
        prop_assert!(mesh.normals.iter().all(|normal| normal.is_normalized()));
        prop_assert!(mesh.uvs.len() == mesh.positions.len() && mesh.uvs.iter().all(|uv| uv.is_finite()));
        let used: BTreeSet<u32> = mesh.indices.iter().copied().collect();
        prop_assert!(used.into_iter().eq(0..mesh.positions.len() as u32));
    }

    #[test]
    fn an_update_gives_the_bits_of_a_new_build(
        mut cage in tagged(prop_oneof![closed_cage(), tangle()]),
        refinement in refinement(),
        moves in vec((0..1000_usize, offset()), 1..3),
    ) {
        let context = BuildContext::default();
        let (mut plan, mut mesh) = SubdivisionPlan::build(&cage.points, &cage.topology, refinement, &context).unwrap();
        for (choice, offset) in moves {
            let (point, before) = (choice % cage.points.len(), bits(&mesh));
            cage.points[point] += offset;
            let update = plan.update(&cage.points, &cage.topology, &context, mesh.vertices()).unwrap();
            let fresh = subdivide(&cage, refinement);
            let Update::Moved(written) = update else {
                // Only a face that needs other triangles outgrows the plan.
                prop_assert!(refinement.scheme == Loop && bits(&mesh) == before);
                break;
            };
            prop_assert!(bits(&mesh) == bits(&fresh) && mesh == fresh);
            for (vertex, (old, new)) in before.iter().zip(bits(&mesh)).enumerate() {
                prop_assert!(*old == new || written.iter().any(|run| run.contains(&vertex)));
            }
        }
    }
}
