//! The words that several shapes share mean the same on each.

use bevy::prelude::*;
use bevy_freeform::*;

use crate::support::{fresh_mesh, positions, volume};

#[test]
fn a_mirrored_surface_is_on_the_other_side_and_still_faces_outward() {
    let (mut cage, mut ball) = (ControlMesh::cube(1.0), PatchSurface::sphere(0.5));
    cage.points_mut().iter_mut().chain(ball.points_mut()).for_each(|point| point.x += 2.0);
    let before = [fresh_mesh(cage.clone()), fresh_mesh(ball.clone())];
    cage.mirror(Dir3::X).unwrap();
    ball.mirror(Dir3::X).unwrap();
    for (before, after) in before.iter().zip([fresh_mesh(cage), fresh_mesh(ball)]) {
        assert!(positions(&after).iter().all(|position| position.x < -1.4));
        assert!((volume(&after) / volume(before) - 1.0).abs() < 0.01);
    }
}

#[test]
fn a_mirror_image_is_added_as_the_editor_adds_it() {
    fn check<S: ControlPoints>(shape: S, add: fn(&mut S, Dir3) -> Result<(), ShapeError>) {
        let (mut added, mut performed) = (shape.clone(), shape.clone());
        add(&mut added, Dir3::X).unwrap();
        performed.perform(&Operation::AddMirrorImage(Dir3::X), &mut default()).unwrap();
        assert!(added == performed);
        assert!(added.control_points().contains(&shape.control_points()[0].reflect(Vec3::X)));
    }
    let points = [vec3(1.0, 0.0, 0.0), vec3(2.0, 0.0, 0.0), vec3(1.0, 1.0, 0.0), vec3(2.0, 1.0, 1.0)];
    check(Spline::polyline(points), Spline::add_mirror_image);
    check(PatchSurface::bilinear(points), PatchSurface::add_mirror_image);
    check(ControlMesh::new(points, [[0, 1, 3, 2]]), ControlMesh::add_mirror_image);
    check(ImplicitSurface::from_blobs([Blob::new(Vec3::X, 0.5)]), ImplicitSurface::add_mirror_image);
    check(PointCloud::new(points), PointCloud::add_mirror_image);
}

#[test]
fn points_are_deleted_in_any_order_or_not_at_all() {
    let points = [0.0, 1.0, 2.0, 3.0].map(Vec3::splat);
    let (mut line, mut cloud) = (Spline::polyline(points), PointCloud::new(points));
    assert!(line.delete_points(&[0, 4]).is_err() && cloud.delete_points(&[0, 4]).is_err());
    line.delete_points(&[2, 0, 2]).unwrap();
    cloud.delete_points(&[2, 0, 2]).unwrap();
    assert_eq!([line.points(), cloud.points()], [[points[1], points[3]]; 2]);
}

#[test]
fn the_loop_of_an_unknown_edge_is_that_edge() {
    let edge = [0, 99];
    let loops = [
        Spline::default().edge_loop(edge),
        PatchSurface::default().edge_loop(edge),
        ControlMesh::default().edge_loop(edge),
        PointCloud::default().edge_loop(edge),
    ];
    assert!(loops.iter().all(|found| *found == ShapeSelection::from_edges([edge])));
}

#[test]
fn an_empty_shape_has_no_bounds() {
    let empty_cage = ControlMesh::new([], [[0; 3]; 0]);
    let bounds = [empty_cage.bounds(), PointCloud::new([]).bounds(), ImplicitSurface::from_blobs([]).bounds()];
    assert_eq!(bounds, [Ok(None), Ok(None), Ok(None)]);
}
