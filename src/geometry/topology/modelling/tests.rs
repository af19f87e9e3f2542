use bevy::math::{Affine3A, Dir3, Vec2, Vec3, Vec4, vec2};
use proptest::{prelude::*, sample::Index};

use super::*;
use crate::geometry::topology::{
    half_edge::tests::assert_invariants,
    primitives::{cube, cylinder, grid, klein_bottle, mobius_strip, torus},
    tests::{area, draw, half_edges, seeded, tangles, volume},
};

/// The cube's face toward +Y, and its points.
const TOP: u32 = 4;
const TOP_POINTS: [u32; 4] = [2, 3, 6, 7];

fn try_edit<T>(
    cage: &Polygons,
    edit: impl FnOnce(&mut Draft) -> Result<T, ShapeError>,
) -> Result<Polygons, ShapeError> {
    let mut draft = Draft::new(&cage.points, &cage.topology)?;
    edit(&mut draft)?;
    draft.finish()
}

fn edit<T>(cage: &Polygons, edit: impl FnOnce(&mut Draft) -> Result<T, ShapeError>) -> Polygons {
    try_edit(cage, edit).unwrap()
}

fn creases(cage: &Polygons) -> Vec<([u32; 2], f32)> {
    cage.topology.creases.iter().map(|crease| (crease.edge, crease.sharpness)).collect()
}

#[track_caller]
fn assert_solid(cage: &Polygons, counts: (usize, usize), expected_volume: f32) {
    let report = half_edges(cage).report();
    assert!(report.is_closed() && report.genus() == Some(0) && report.inconsistent_edges == 0, "{report:?}");
    assert_eq!((cage.points.len(), report.faces), counts);
    assert!((volume(&draw(cage)) - expected_volume).abs() < 1e-4, "{}", volume(&draw(cage)));
}

#[test]
fn extruding_moves_each_face_by_the_distance() {
    assert_solid(&edit(&cube(1.0), |draft| draft.extrude(&[TOP], 0.5)), (12, 10), 1.5);
    assert_solid(&edit(&cube(1.0), |draft| draft.extrude(&[TOP, 1], 0.5)), (14, 12), 1.5 * 1.5);
    assert_solid(&edit(&cube(1.0), |draft| draft.extrude(&[0, 1, 2, 3, 4, 5], 0.5)), (8, 6), 8.0);
}

#[test]
fn the_walls_of_an_extrusion_get_uvs_at_the_same_scale() {
    let mesh = draw(&edit(&cube(1.0), |draft| draft.extrude(&[TOP], 0.5)));
    let uv_area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| mesh.uvs[vertex as usize]);
        0.5 * (c - a).perp_dot(b - a)
    };
    assert!((mesh.indices.as_chunks().0.iter().map(uv_area).sum::<f32>() - area(&mesh)).abs() < 1e-4);
}

#[test]
fn an_inset_and_an_extrusion_make_a_pocket() {
    let inset = edit(&cube(1.0), |draft| draft.inset(&[TOP], 0.5));
    assert_solid(&inset, (12, 10), 1.0);
    assert_solid(&edit(&inset, |draft| draft.extrude(&[TOP], -0.4)), (16, 14), 0.9);
    assert!(try_edit(&cube(1.0), |draft| draft.inset(&[0, 1, 2, 3, 4, 5], 0.5)).is_err());
}

#[test]
fn edits_in_the_plane_keep_the_texture_and_colours_in_place() {
    let mut sheet = grid(Vec2::ONE, [3, 3]);
    sheet.topology.colors = sheet.points.iter().map(|point| point.extend(1.0)).collect();
    let edited = edit(&sheet, |draft| {
        draft.inset(&[0, 1, 4], 0.3)?;
        draft.loop_cut([10, 11], 0.25)?;
        draft.split_edge([12, 13], 0.7)?;
        draft.merge_points(&[9, 10])
    });
    let mesh = draw(&edited);
    assert_eq!(edited.topology.uvs.len(), edited.points.len(), "a seam has opened");
    for ((position, uv), color) in mesh.positions.iter().zip(&mesh.uvs).zip(&mesh.colors) {
        assert!(uv.abs_diff_eq(vec2(position.x, position.z) + 0.5, 1e-6));
        assert!(color.abs_diff_eq(position.extend(1.0), 1e-6));
    }
}

#[test]
fn a_loop_cut_stays_level_and_splits_creases() {
    let creased = edit(&cube(1.0), |draft| draft.set_creases(&[[2, 0]], 3.0));
    let cut = edit(&creased, |draft| draft.loop_cut([0, 2], 0.25));
    assert_solid(&cut, (12, 10), 1.0);
    assert!(cut.points[8..].iter().all(|point| point.y == -0.25));
    let on_crease = cut.points.iter().position(|&point| point == Vec3::new(-0.5, -0.25, -0.5)).unwrap() as u32;
    assert_eq!(creases(&cut), [([0, on_crease], 3.0), ([2, on_crease], 3.0)]);
}

#[test]
fn creases_follow_extruded_faces_and_renumbered_points() {
    let creased = edit(&cube(1.0), |draft| draft.set_creases(&[[6, 7]], 20.0).and(draft.set_corners(&[7], 2.0)));
    let tall = edit(&creased, |draft| draft.extrude(&[TOP], 1.0).and(draft.delete_points(&[0, 1, 4, 5])));
    let heights: Vec<[f32; 2]> =
        creases(&tall).iter().map(|(edge, _)| edge.map(|end| tall.points[end as usize].y.round())).collect();
    assert_eq!(heights.len(), 2);
    assert!(heights.iter().all(|[a, b]| a == b) && creases(&tall).iter().all(|crease| crease.1 == 10.0));
    assert!(tall.topology.corners.iter().all(|corner| tall.points[corner.point as usize].min_element() > 0.0));
}

#[test]
fn merging_the_top_of_a_cube_makes_a_pyramid() {
    assert_solid(&edit(&cube(1.0), |draft| draft.merge_points(&TOP_POINTS)), (5, 5), 1.0 / 3.0);
}

#[test]
fn a_deleted_face_can_be_filled_again() {
    let open = edit(&cube(1.0), |draft| draft.delete_faces(&[TOP]));
    assert!(try_edit(&open, |draft| draft.fill_holes(&[0])).is_err());
    assert_solid(&edit(&open, |draft| draft.fill_holes(&[2])), (8, 6), 1.0);
    // Two holes that touch at a point get a face each.
    let pierced = edit(&grid(Vec2::ONE, [4, 4]), |draft| draft.delete_faces(&[5, 10]));
    let mended = edit(&pierced, |draft| draft.fill_holes(&[12]));
    assert_eq!((mended.topology.faces.len(), half_edges(&mended).report().genus()), (16, Some(0)));
}

// TrenchBroom#4842
#[test]
fn a_mirror_image_faces_outward_and_joins_on() {
    let mut half = edit(&cube(1.0), |draft| draft.set_creases(&[[1, 3]], 2.0));
    half.points.iter_mut().for_each(|point| point.x += 0.5);
    let whole = edit(&half, |draft| draft.add_mirror_image(Dir3::X));
    assert_solid(&whole, (12, 10), 2.0);
    assert_eq!(creases(&whole).len(), 2);
}

#[test]
fn joining_fills_in_what_one_cage_lacks() {
    let mut painted = cube(1.0);
    painted.topology.uv_indices.clear();
    painted.topology.colors = vec![Vec4::X; 8];
    let reflection = Affine3A::from_translation(Vec3::X * 5.0) * Affine3A::from_scale(Vec3::new(-2.0, 1.0, 1.0));
    let both = edit(&cube(1.0), |draft| {
        Draft::new(&painted.points, &painted.topology).map(|other| draft.join(other, reflection))
    });
    assert!((volume(&draw(&both)) - 3.0).abs() < 1e-4);
    assert_eq!(both.topology.colors, [[Vec4::ONE; 8], [Vec4::X; 8]].concat());
}

#[test]
fn welding_joins_a_mesh_of_loose_faces_and_keeps_its_seams_and_normals() {
    let ring = torus(2.0, 1.0, [5, 4]);
    let mut loose = ring.clone();
    loose.points = ring.topology.faces.indices.iter().map(|&point| ring.points[point as usize]).collect();
    loose.topology.uvs = ring.topology.uv_indices.iter().map(|&uv| ring.topology.uvs[uv as usize]).collect();
    (loose.topology.faces.indices, loose.topology.uv_indices) = ((0..80).collect(), (0..80).collect());
    loose.topology.give_normals(&loose.points, vec![Vec3::Z], vec![0; 80]);
    let welded = edit(&loose, |draft| draft.weld(0.0));
    assert_eq!((welded.points.len(), welded.topology.uvs.len()), (20, 30));
    assert_eq!(half_edges(&welded).report().genus(), Some(1));
    assert!(draw(&welded).normals.iter().all(|&normal| normal == Vec3::Z));
}

#[test]
fn creasing_by_angle_finds_the_rims_of_a_cylinder() {
    assert_eq!(creases(&edit(&cylinder(1.0, 1.0, [8, 2]), |draft| draft.crease_by_angle(1.0, 4.0))).len(), 16);
    assert_eq!(creases(&edit(&mobius_strip(3.0, 1.0, [24, 2]), |draft| draft.crease_by_angle(1.0, 4.0))), []);
}

/// The first five kinds keep the topology of a manifold.
fn random_edit(cage: &Polygons, kind: u8, picks: &[Index], share: f32) -> Result<Polygons, ShapeError> {
    let pick = |count: usize| -> Vec<u32> { picks.iter().map(|pick| pick.index(count.max(1)) as u32).collect() };
    let (points, faces) = (pick(cage.points.len()), pick(cage.topology.faces.len()));
    let mesh = half_edges(cage);
    let edge = mesh.edges().nth(pick(mesh.edges().len())[0] as usize);
    let edge = edge.map_or([0, 1], |edge| mesh.edge_vertices(edge).map(|end| end.index()));
    try_edit(cage, |draft| match kind {
        0 => draft.extrude(&faces, share),
        1 => draft.inset(&faces, share),
        2 => draft.loop_cut(edge, share).map(drop),
        3 => draft.split_edge(edge, share).map(drop),
        4 => draft.set_creases(&[edge], 10.0 * share),
        5 => draft.merge_points(&points).map(drop),
        6 => draft.delete_faces(&faces),
        7 => draft.delete_points(&points[..1]),
        8 => draft.fill_holes(&points).map(drop),
        9 => draft.weld(0.3 * share),
        _ => draft.add_mirror_image(Dir3::X),
    })
}

fn edits(kinds: u8) -> impl Strategy<Value = Vec<(u8, Vec<Index>, f32)>> {
    prop::collection::vec((0..kinds, prop::collection::vec(any::<Index>(), 1..6), 0.1..0.9_f32), 1..8)
}

fn manifolds() -> impl Strategy<Value = Polygons> {
    let cages = [cube(1.0), grid(Vec2::ONE, [3, 3]), torus(2.0, 1.0, [4, 3]), cylinder(1.0, 1.0, [5, 1])];
    prop::sample::select([&cages[..], &[mobius_strip(2.0, 1.0, [4, 2]), klein_bottle(2.0, 1.0, [4, 4])]].concat())
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn adding_detail_keeps_the_topology(mut cage in manifolds(), edits in edits(5)) {
        let summary = |cage: &Polygons| {
            let report = half_edges(cage).report();
            (report.genus(), report.boundary_loops, report.loose_vertices, report.inconsistent_edges == 0)
        };
        let expected = summary(&cage);
        for (kind, picks, share) in edits {
            cage = random_edit(&cage, kind, &picks, share).unwrap_or(cage);
            prop_assert_eq!(summary(&cage), expected);
        }
    }

    #[test]
    fn any_edits_keep_the_invariants(mut cage in prop_oneof![manifolds(), tangles()], edits in edits(11)) {
        for (kind, picks, share) in edits {
            match random_edit(&cage, kind, &picks, share) {
                Ok(edited) => cage = edited,
                // Anything else would be the final validation catching a broken cage.
                Err(error) => prop_assert!(matches!(error, ShapeError::Other(_) | ShapeError::TooFew { .. }) || cage.topology.faces.is_empty(), "{error}"),
            }
            let mesh = half_edges(&cage);
            assert_invariants(&mesh);
            prop_assert!(cage.topology.creases.iter().all(|crease| mesh.find_edge(crease.edge).is_some()));
        }
    }
}
