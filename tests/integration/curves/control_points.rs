//! A spline through the editor's seam.

use bevy::math::Affine3A;

use super::*;

fn two_spans(mode: HandleMode) -> Spline {
    let points = flat([[-3.0, 0.0], [-3.0, 1.0], [-1.0, 3.0], [0.0, 3.0], [2.0, 3.0], [3.0, 1.0], [3.0, 0.0]]);
    Spline::piecewise_bezier(3, points).with_handle_modes([HandleMode::Free, mode, HandleMode::Free])
}

/// Applies an operation, and returns the new selection.
#[track_caller]
fn apply(spline: &mut Spline, operation: Operation, selection: &[usize]) -> Vec<usize> {
    let mut selection = ShapeSelection::from_points(selection.to_vec());
    spline.perform(&operation, &mut selection).unwrap();
    selection.points().to_vec()
}

#[test]
fn handle_modes_hold_while_a_handle_moves() {
    let cases = [
        (HandleMode::Free, [2.0, 3.0], HandleMode::Free),
        (HandleMode::Aligned, [0.0, 5.0], HandleMode::Aligned),
        (HandleMode::Mirrored, [0.0, 6.0], HandleMode::Mirrored),
        (HandleMode::Automatic, [0.0, 3.0 + 2.0_f32.sqrt()], HandleMode::Aligned),
        (HandleMode::Straight, [1.0, 2.0], HandleMode::Free),
    ];
    for (mode, other_handle, mode_afterwards) in cases {
        let mut spline = two_spans(mode);
        spline.move_points(&[(2, Vec3::ZERO)]);
        assert_all_near(&spline.control_points()[2..5], &flat([[0.0, 0.0], [0.0, 3.0], other_handle]), 1e-6);
        assert_eq!(spline.handle_modes()[1], mode_afterwards);
    }
}

#[test]
fn handles_go_along_with_their_anchor() {
    let mut spline = two_spans(HandleMode::Aligned);
    spline.move_points(&[(3, vec3(1.0, 4.0, 0.0))]);
    assert_eq!(spline.points()[2..5], flat([[0.0, 4.0], [1.0, 4.0], [3.0, 4.0]]));

    let mut automatic = Spline::bezier_through(POINTS).closed();
    let mut moved = POINTS;
    moved[0].y += 2.0;
    automatic.points_mut()[0] = moved[0];
    assert_eq!(automatic.control_points(), Spline::bezier_through(moved).closed().points());

    let all: Vec<(usize, Vec3)> =
        automatic.control_points().iter().map(|point| point + Vec3::splat(0.3)).enumerate().collect();
    automatic.move_points(&all);
    assert_eq!(automatic.handle_modes(), [HandleMode::Automatic; 7]);
}

#[test]
fn setting_a_mode_or_a_continuity_moves_the_handles() {
    let mut spline = Spline::piecewise_bezier(3, POINTS);
    let continuity = |spline: &Spline| spline.smoothness().joints[0].1;
    assert_eq!(continuity(&spline), Continuity::C0);
    apply(&mut spline, Operation::SetHandleMode(HandleMode::Aligned), &[4]);
    assert_eq!(continuity(&spline), Continuity::G1);
    apply(&mut spline, Operation::SetHandleMode(HandleMode::Mirrored), &[3]);
    assert_eq!(continuity(&spline), Continuity::C1);
    assert_eq!(apply(&mut spline, Operation::EnforceContinuity(Continuity::C2), &[0, 3]), [0, 3]);
    assert_eq!(continuity(&spline), Continuity::C2);
}

#[test]
fn hermite_tangents_have_handles() {
    let mut spline = Spline::hermite([Vec3::ZERO, Vec3::X], [Vec3::Y * 3.0, Vec3::Z * 3.0]);
    assert_eq!(spline.control_points()[2..], [Vec3::Y, vec3(1.0, 0.0, 1.0)]);
    assert_eq!(spline.cage().secondary_points, [2, 3]);
    spline.move_points(&[(0, Vec3::NEG_X), (3, vec3(3.0, 0.0, 0.0))]);
    assert_all_near(spline.tangents(), &[Vec3::Y * 3.0, Vec3::X * 6.0], 1e-6);
}

#[test]
fn every_contour_can_be_edited() {
    let mut washer = Spline::circle(2.0).with_contour(Spline::circle(1.0));
    assert_eq!((washer.control_points().len(), washer.edge_loop([9, 10])), (16, ShapeSelection::from_points(8..16)));

    let inserted = apply(&mut washer, Operation::Insert(vec3(0.66, 0.88, 0.0)), &[]);
    assert_near(washer.control_points()[inserted[0]], vec3(0.6, 0.8, 0.0), 1e-6);
    washer.move_points(&[(inserted[0], Vec3::Z)]);
    assert!(washer.contours().nth(1).unwrap().points().contains(&Vec3::Z));

    let hole = washer.perform(&Operation::Split, &mut ShapeSelection::from_points(8..18)).unwrap().unwrap();
    assert_eq!(washer, Spline::circle(2.0));
    ControlPoints::join(&mut washer, &hole, Affine3A::IDENTITY).unwrap();
    apply(&mut washer, Operation::Delete, &(0..8).collect::<Vec<_>>());
    assert_eq!(washer, hole);
}

#[test]
fn either_end_extends() {
    let mut spline = Spline::catmull_rom(POINTS[1..6].to_vec());
    assert_eq!(apply(&mut spline, Operation::Extend(POINTS[6]), &[4]), [5]);
    assert_eq!(apply(&mut spline, Operation::Extend(POINTS[0]), &[0]), [0]);
    assert_eq!(spline, Spline::catmull_rom(POINTS));
    assert!(
        !spline
            .operations(&ShapeSelection::from_points([3]))
            .iter()
            .any(|operation| matches!(operation, Operation::Extend(_)))
    );
}

#[test]
fn joining_picks_the_nearest_ends_and_keeps_the_direction() {
    for (other, expected) in
        [([2.0, 5.0], [0.0, 1.0, 3.0, 6.0]), ([5.0, 2.0], [0.0, 1.0, 3.0, 6.0]), ([-2.0, -5.0], [-4.0, -1.0, 0.0, 1.0])]
    {
        let mut line = Spline::polyline([Vec3::ZERO, Vec3::X]);
        ControlPoints::join(
            &mut line,
            &Spline::polyline(other.map(|x| Vec3::X * x)),
            Affine3A::from_translation(Vec3::X),
        )
        .unwrap();
        assert_eq!(line, Spline::polyline(expected.map(|x| Vec3::X * x)));
    }
}

#[test]
fn half_a_circle_mirrors_into_a_whole_one() {
    let mut spline = Spline::arc(1.0, 0.0, std::f32::consts::PI);
    apply(&mut spline, Operation::AddMirrorImage(Dir3::Y), &[]);
    assert!(spline.is_closed() && spline.points().len() == 8);
    assert_same_shape(&spline, &Spline::circle(1.0), 1e-6);
    assert!(spline.smoothness().curvature.iter().all(|(point, curvature)| curvature.abs_diff_eq(-point, 1e-5)));
}

#[test]
fn every_property_reads_back() {
    for mut spline in every_kind(POINTS) {
        for (property, _) in spline.properties(&ShapeSelection::from_points([2])) {
            assert_eq!(apply(&mut spline, Operation::Set(property, 0.625), &[2]), [2]);
            assert!(spline.properties(&ShapeSelection::from_points([2])).contains(&(property, 0.625)));
        }
    }
    assert_eq!(Spline::kochanek_bartels(POINTS, []).properties(&ShapeSelection::from_points([0])).len(), 5);
}

#[test]
fn what_is_offered_works() {
    for spline in every_kind(POINTS) {
        // The middle of a curve of one span is a handle.
        let middle = if spline.kind() == (SplineKind::Bezier { degree: 2 }) { 2 } else { 3 };
        let selection =
            ShapeSelection::from_points((spline.kind() != (SplineKind::Bezier { degree: 6 })).then_some(middle));
        for operation in spline.operations(&selection) {
            let is_meaningless =
                spline.kind() == SplineKind::InterpolatingPolynomial && operation == Operation::ToggleClosed;
            let (mut edited, mut selection) = (spline.clone(), selection.clone());
            let outcome = edited.perform(&operation, &mut selection);
            assert!(outcome.is_ok() != is_meaningless, "{operation:?} gave {outcome:?} on {spline:?}");
            assert!(
                edited.curve().is_ok() && selection.points().iter().all(|&point| point < edited.control_points().len())
            );
        }
    }
}
