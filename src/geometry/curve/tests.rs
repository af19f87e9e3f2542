use bevy::math::{DVec4, Vec3, Vec4, vec3};

use super::*;
use crate::geometry::{HandleMode, Limits};

fn contours() -> Vec<Contour> {
    let kinds = [
        SplineKind::Polyline,
        SplineKind::CUBIC_BEZIER,
        SplineKind::Hermite,
        SplineKind::default(),
        SplineKind::KochanekBartels,
        SplineKind::BSpline { degree: 2 },
        SplineKind::Nurbs { degree: 5 },
        SplineKind::Chaikin { level: 1 },
        SplineKind::FourPoint { level: 2 },
    ];
    let points = (0..22).map(|index| index as f32).map(|t| vec3(t, (1.3 * t).sin(), (0.7 * t).cos()));
    let contour = |kind, closed| {
        let mut contour = Contour::new(kind, points.clone());
        contour.set_closed(closed);
        contour.handle_modes = vec![HandleMode::Automatic; contour.anchor_count()];
        contour.scales = (0..contour.anchor_count()).map(|anchor| 1.0 + anchor as f32).collect();
        contour.weights = vec![1.0; contour.points.len()];
        contour
    };
    kinds.into_iter().flat_map(|kind| [contour(kind, false), contour(kind, true)]).collect()
}

#[test]
fn an_update_equals_a_rebuild_and_names_the_spans_that_changed() {
    let limits = Limits::default();
    let edits: [fn(&mut Contour, usize); 3] = [
        |contour, point| contour.points[point].y += 1.0,
        |contour, point| contour.weights[point] *= 2.0,
        |contour, point| contour.scales[point / contour.kind.stride()] *= 0.3,
    ];
    for mut contour in contours() {
        let mut tracked = TrackedCurve::new(&contour, &limits).unwrap();
        for (point, edit) in [0, 1, 9, 20, 21].into_iter().flat_map(|point| edits.map(|edit| (point, edit))) {
            let before = tracked.curve().clone();
            tracked.curve().length();
            edit(&mut contour, point);
            let Ok(CurveChange::Spans(runs)) = tracked.update(&contour, &limits) else { panic!("rebuilt") };

            let (updated, rebuilt) = (tracked.curve(), contour.curve(&limits).unwrap());
            assert_eq!(updated.points, rebuilt.points);
            assert_eq!(updated.locate_distance(17.0), rebuilt.locate_distance(17.0));
            for span in 0..rebuilt.span_count() {
                let middle = Location { span, t: 0.5 };
                assert_eq!(updated.scale_at(middle), rebuilt.scale_at(middle));
                let differs =
                    before.span(span) != rebuilt.span(span) || before.scale_at(middle) != rebuilt.scale_at(middle);
                assert!(!differs || runs.iter().any(|run| run.contains(&span)));
            }
            assert!(runs.iter().map(ExactSizeIterator::len).sum::<usize>() < rebuilt.span_count());
        }
    }
}

#[test]
fn a_refused_update_changes_nothing() {
    let (limits, good) = (Limits::default(), contours().remove(6));
    let mut tracked = TrackedCurve::new(&good, &limits).unwrap();
    let mut bad = good.clone();
    (bad.points[2], bad.points[5]) = (Vec3::ONE, Vec3::NAN);
    assert_eq!(tracked.update(&bad, &limits).unwrap_err().to_string(), "point 5 is not finite");
    assert_eq!(tracked.update(&good, &limits), Ok(CurveChange::Spans(Vec::new())));

    let colored = Contour { colors: vec![Vec4::X; good.points.len()], ..good };
    assert_eq!(tracked.update(&colored, &limits), Ok(CurveChange::Rebuilt));
}

#[test]
fn the_nurbs_form_is_the_same_curve() {
    let limits = Limits::default();
    for mut contour in contours() {
        contour.weights[4] = 3.0;
        let (curve, nurbs) = (contour.curve(&limits).unwrap(), contour.to_nurbs(&limits).unwrap());
        assert!(project(nurbs.points[0]).distance(curve.span(0).start()) < 1e-12);
        let same = Contour::from_nurbs(&nurbs).curve(&limits).unwrap();
        assert_eq!(same.breaks, curve.breaks);
        assert!(same.spans().zip(curve.spans()).all(|(a, b)| a.position(0.3).distance(b.position(0.3)) < 1e-5));
    }
}

#[test]
fn spans_with_a_gap_become_a_nurbs() {
    let lines =
        |xs: [f64; 4]| Contour::from_spans(1, &xs.map(|x| DVec4::new(x, 0.0, 0.0, 1.0)), &[0.0, 1.0, 2.0], false);
    assert_eq!(lines([0.0, 1.0, 1.0, 3.0]).kind, SplineKind::Bezier { degree: 1 });
    let apart = lines([0.0, 1.0, 2.0, 3.0]).curve(&Limits::default()).unwrap();
    assert_eq!((apart.length(), apart.position(1.5).x), (2.0, 2.5));
}

#[test]
fn a_segment_may_reach_outside_or_run_backward() {
    let points = [1.0, -2.0, 4.0, 0.5, 3.0];
    for (start, end) in [(0.2, 0.7), (-1.0, 2.0), (1.0, 0.0), (0.0, 0.0), (1.0, 1.0), (0.9, 1.0)] {
        let expected = bezier::evaluate(&points, bezier::lerp(start, end, 0.3));
        assert!((bezier::evaluate(&bezier::segment(&points, start, end), 0.3) - expected).abs() < 1e-10);
    }
}

#[test]
fn every_root_is_found() {
    let roots = [0.001, 0.25, 0.5, 0.5001, 0.9];
    let times_factor = |polynomial: bezier::Coefficients<f64>, root: &f64| {
        bezier::product(&polynomial, &[-root, 1.0 - root], |a, b| a * b)
    };
    let mut found = Vec::new();
    for_each_sign_change(&roots.iter().fold([1.0][..].into(), times_factor), &mut |t| found.push(t));
    assert!(roots.iter().all(|root| found.iter().any(|t| (t - root).abs() < 1e-9)), "{found:?}");
}
