//! What the editor sees.

use super::*;

fn perform(shape: &mut PatchSurface, operation: Operation, selection: &[usize]) -> Result<Vec<usize>, ShapeError> {
    let mut selection = ShapeSelection::from_points(selection.to_vec());
    shape.perform(&operation, &mut selection).map(|_| selection.points().to_vec())
}

#[test]
fn the_cage_of_a_closed_surface_is_closed() {
    for (shape, euler_number) in [(prism(), 2), (PatchSurface::sphere(1.0), 2), (all_kinds().remove(3).1, 0)] {
        let cage = shape.cage();
        assert_eq!(shape.points().len() + cage.faces.len(), cage.edges.len() + euler_number);
    }
    assert_eq!(PatchSurface::default().cage().secondary_points.len(), 12);
}

#[test]
fn an_edge_loop_runs_through_the_patches() {
    let shape = teapot();
    let indices = &shape.patches()[4].indices;
    let ring = shape.edge_loop([indices[5] as usize, indices[6] as usize]);
    assert_eq!(ring.points().len(), 12);
    assert!(ring.points().iter().all(|&point| shape.points()[point].z == 1.875));
}

#[test]
fn every_offered_operation_works_on_every_kind() {
    for (name, shape) in all_kinds() {
        for operation in shape.operations(&ShapeSelection::from_points([1])) {
            let mut edited = shape.clone();
            match perform(&mut edited, operation.clone(), &[1]) {
                Ok(selection) => {
                    assert!(edited.surface().is_ok() && selection.iter().all(|&point| point < edited.points().len()))
                }
                Err(error) => {
                    assert_eq!(edited, shape);
                    assert!(
                        matches!(operation, Operation::EnforceContinuity(_) | Operation::Delete),
                        "{name}, {operation:?}: {error}"
                    );
                }
            }
        }
    }
}

#[test]
fn operations_act_at_the_selection() {
    let mut shape = PatchSurface::default();
    perform(&mut shape, Operation::Split, &[4, 5, 6, 7]).unwrap();
    assert!((shape.surface().unwrap().position(1, Vec2::ZERO).unwrap().z - 1.0 / 3.0).abs() < 1e-6);
    let far_corner = shape.patches()[1].indices[15] as usize;
    perform(&mut shape, Operation::Delete, &[far_corner]).unwrap();
    assert_eq!((shape.patches().len(), shape.points().len()), (1, 16));

    let mut shape = PatchSurface::default();
    perform(&mut shape, Operation::Insert(vec3(0.3, 1.0, 0.2)), &[]).unwrap();
    assert_eq!(shape.points().len(), 25);
}

#[test]
fn a_weight_pulls_the_surface_and_keeps_it_closed() {
    let mut shape = prism();
    let (handle, gap) =
        (1, |shape: &PatchSurface| shape.surface().unwrap().nearest_point(shape.points()[1]).unwrap().distance);
    perform(&mut shape, Operation::Set(Property::Weight, 8.0), &[handle]).unwrap();
    assert_eq!(shape.properties(&ShapeSelection::from_points([handle])), [(Property::Weight, 8.0)]);
    assert!(gap(&shape) < gap(&prism()) / 2.0);
    assert_eq!(open_edges(&fresh_mesh((shape.clone(), Tessellation::Steps(3)))), 0);
    assert!(perform(&mut shape, Operation::Set(Property::Weight, 0.0), &[handle]).is_err());
}

#[test]
fn the_overlay_shows_mean_curvature_and_borders() {
    let marks = PatchSurface::sphere(2.0).smoothness().curvature;
    assert!(marks.len() > 100);
    marks.into_iter().for_each(|(position, curvature)| assert_near(curvature, -position / 4.0, 1e-4));
    assert_eq!(prism().smoothness().joints.len(), 9);
}
