//! Edits that promise to keep the shape, and changes of kind.

use super::*;

fn kinds() -> Vec<Spline> {
    every_kind(POINTS)
}

fn at_share(spline: &Spline, share: f32) -> f32 {
    let domain = spline.curve().unwrap().domain();
    domain.start() + domain.length() * share
}

fn takes_derivatives_from_points(spline: &Spline) -> bool {
    use SplineKind::*;
    matches!(spline.kind(), CatmullRom { .. } | KochanekBartels | Chaikin { .. } | FourPoint { .. })
}

#[test]
fn inserting_keeps_the_shape() {
    for (spline, share) in kinds().iter().flat_map(|spline| [0.03, 0.41, 0.97].map(|share| (spline, share))) {
        let parameter = at_share(spline, share);
        let mut longer = spline.clone();
        let index = longer.insert_point(parameter).unwrap();
        assert!(longer.points().len() > spline.points().len());
        if !takes_derivatives_from_points(spline) {
            assert_same_shape(&longer, spline, 2e-5);
        }
        if !matches!(spline.kind(), SplineKind::BSpline { .. } | SplineKind::Nurbs { .. } | SplineKind::Chaikin { .. })
        {
            assert_near(longer.points()[index], spline.curve().unwrap().position(parameter), 1e-5);
        }
    }
}

#[test]
fn raising_the_degree_keeps_the_motion() {
    for spline in kinds() {
        let degree = |spline: &Spline| spline.curve().unwrap().de_casteljau(0.0).len() - 1;
        let raised = edited(&edited(&spline, Spline::raise_degree), Spline::raise_degree);
        assert_eq!((degree(&raised), raised.is_closed()), (degree(&spline) + 2, spline.is_closed()));
        assert_same_motion(&raised, &spline);
    }
    // Four spans, each with one more point, and as smooth as before.
    assert_eq!(edited(&Spline::nurbs(3, POINTS), Spline::raise_degree).points().len(), 11);
    let few_points = Spline::b_spline(5, POINTS[..3].to_vec()).closed();
    assert_same_motion(&edited(&few_points, Spline::raise_degree), &few_points);
}

#[test]
fn flipping_runs_the_same_curve_backward() {
    for mut spline in kinds() {
        spline.rolls_mut().iter_mut().enumerate().for_each(|(anchor, roll)| *roll = (anchor as f32).sin());
        let flipped = edited(&spline, Spline::flip);
        assert_same_shape(&flipped, &spline, 1e-5);
        // The seam of a closed Chaikin curve is not at one of its points, and moves.
        if spline.is_closed() && matches!(spline.kind(), SplineKind::Chaikin { .. }) {
            continue;
        }
        let (forward, backward) = (spline.curve().unwrap(), flipped.curve().unwrap());
        for (t, back) in parameters(&forward, 17).zip(parameters(&backward, 17).collect::<Vec<_>>().into_iter().rev()) {
            assert_near(backward.position(back), forward.position(t), 1e-4);
            assert!((backward.roll(back) + forward.roll(t)).abs() < 1e-4, "{spline:?}");
        }
    }
}

#[test]
fn splitting_and_joining_keep_the_shape() {
    for (spline, share) in kinds().iter().flat_map(|spline| [0.37, 0.5].map(|share| (spline, share))) {
        let (mut first, cut) = (spline.clone(), at_share(spline, share));
        let second = first.split(cut).unwrap();
        assert!(!first.is_closed() && second.is_none() == spline.is_closed());
        if first.kind() != SplineKind::Hermite {
            assert_same_motion(&first, spline);
        }
        if let Some(second) = second {
            assert_same_motion(&second, spline);
            assert_eq!([first.curve().unwrap().domain().end(), second.curve().unwrap().domain().start()], [cut; 2]);
            first.append(&second).unwrap();
            assert_same_motion(&first, spline);
        }
        assert_same_shape(&first, spline, 2e-5);
        assert!((first.curve().unwrap().length() / spline.curve().unwrap().length() - 1.0).abs() < 1e-5);
    }
}

#[test]
fn trimming_keeps_the_parameters_and_the_scale_at_the_cuts() {
    for mut spline in kinds() {
        spline.scales_mut().iter_mut().enumerate().for_each(|(anchor, scale)| *scale += anchor as f32);
        let (start, end) = (at_share(&spline, 0.3), at_share(&spline, if spline.is_closed() { 1.15 } else { 0.8 }));
        let part = edited(&spline, |spline| spline.trim(start..=end));
        assert_same_motion(&part, &spline);
        let (part, whole) = (part.curve().unwrap(), spline.curve().unwrap());
        assert_eq!((part.domain().start(), part.domain().end()), (start, end));
        assert!([start, end].iter().all(|&t| (part.scale(t) - whole.scale(t)).abs() < 1e-4), "{spline:?}");
    }
}

#[test]
fn a_gap_is_bridged_by_a_line() {
    let mut arc = Spline::arc(1.0, 0.0, std::f32::consts::PI);
    arc.append(&Spline::catmull_rom(flat([[-1.0, -2.0], [0.0, -2.0], [3.0, -2.0]]))).unwrap();
    assert_eq!(arc.kind(), CUBIC_BEZIER);
    assert!((arc.curve().unwrap().length() - (std::f32::consts::PI + 6.0)).abs() < 1e-4);
}

#[test]
fn conversions_are_exact_where_they_can_be() {
    for spline in kinds() {
        for kind in [SplineKind::Bezier { degree: 6 }, SplineKind::Nurbs { degree: 6 }] {
            let converted = edited(&spline, |spline| spline.convert(kind));
            assert_eq!((converted.kind(), converted.is_closed()), (kind, spline.is_closed()));
            assert_same_motion(&converted, &spline);
        }
    }
    let cases = [
        (Spline::new(CENTRIPETAL, POINTS).closed(), SplineKind::Hermite),
        (Spline::b_spline(3, POINTS), SplineKind::Hermite),
        (Spline::new(UNIFORM, POINTS), SplineKind::KochanekBartels),
        (Spline::bezier(POINTS[..4].to_vec()), SplineKind::BSpline { degree: 3 }),
        (Spline::nurbs(2, POINTS).closed(), SplineKind::BSpline { degree: 2 }),
    ];
    for (spline, kind) in cases {
        assert_same_shape(&edited(&spline, |spline| spline.convert(kind)), &spline, 1e-4);
    }
    for (degree, closed) in [(2, true), (3, true), (3, false), (4, false)] {
        let spline = if closed { Spline::b_spline(degree, POINTS).closed() } else { Spline::b_spline(degree, POINTS) };
        let bezier = edited(&spline, |spline| spline.convert(SplineKind::Bezier { degree }));
        assert_all_near(edited(&bezier, |bezier| bezier.convert(spline.kind())).points(), &POINTS, 1e-3);
    }
}

#[test]
fn lower_degrees_come_as_close_as_stated() {
    for spline in
        [Spline::bezier(POINTS), Spline::nurbs(4, POINTS).with_weights([1.0, 3.0, 0.5, 1.0, 2.0, 1.0, 1.0]).closed()]
    {
        let bounds = spline.curve().unwrap().bounds();
        let kinds = [
            (CUBIC_BEZIER, 1e-4),
            (SplineKind::Nurbs { degree: 2 }, 1e-4),
            (SplineKind::Hermite, 1e-4),
            (SplineKind::Polyline, 1e-3),
            (SplineKind::BSpline { degree: 3 }, 1e-2),
        ];
        for (kind, share) in kinds {
            assert_same_shape(
                &edited(&spline, |spline| spline.convert(kind)),
                &spline,
                share * bounds.min.distance(bounds.max),
            );
        }
    }
}

#[test]
fn every_kind_converts_to_every_other() {
    let mut targets: Vec<SplineKind> = kinds().iter().map(Spline::kind).collect();
    targets.retain(|&kind| kind != SplineKind::InterpolatingPolynomial);
    targets.truncate(18);
    targets.dedup();
    for (spline, &kind) in kinds().iter().flat_map(|spline| targets.iter().map(move |kind| (spline, kind))) {
        let converted = edited(spline, |spline| spline.convert(kind));
        assert_eq!((converted.kind(), converted.is_closed()), (kind, spline.is_closed()));
        let ratio = converted.curve().unwrap().length() / spline.curve().unwrap().length();
        let keeps_points = takes_derivatives_from_points(&converted) && converted.points() == spline.points();
        assert!(keeps_points || (0.85..1.2).contains(&ratio), "{ratio} as {kind:?}: {spline:?}");
    }
}

#[test]
fn continuity_is_enforced_without_moving_the_anchors() {
    use Continuity::*;
    let rational = Spline::piecewise_bezier(3, POINTS).with_weights([1.0, 0.8, 1.5, 1.2, 0.9, 1.1, 1.0]);
    let splines =
        [Spline::polyline(POINTS).closed(), Spline::polyline(POINTS).with_knots([0, 1, 3, 4, 7, 8, 9]), rational];
    let wanted: [(Continuity, &[Continuity]); 4] =
        [(G1, &[G1, C1, G2, C2]), (C1, &[C1, C2]), (G2, &[G2, C2]), (C2, &[C2])];
    for (spline, (continuity, good_enough)) in splines.iter().flat_map(|spline| wanted.map(|wanted| (spline, wanted))) {
        let before = spline.curve().unwrap();
        let after = edited(spline, |spline| spline.enforce_continuity(before.joints(), continuity)).curve().unwrap();
        for joint in before.joints() {
            assert_eq!(before.continuity(joint), Some(C0));
            assert!(good_enough.contains(&after.continuity(joint).unwrap()), "{continuity:?} at {joint} of {spline:?}");
            assert_near(after.position(joint), before.position(joint), 1e-6);
        }
    }
    let circle = Spline::circle(1.0);
    assert_eq!(edited(&circle, |circle| circle.enforce_continuity([0.0, 1.0], G2)), circle);
}

#[test]
fn points_can_be_pushed_and_removed() {
    let far = vec3(9.0, 9.0, 9.0);
    for mut spline in kinds() {
        spline.scales_mut().fill(2.0);
        let mut longer = spline.clone();
        let index = longer.push_point(far).unwrap();
        assert_eq!((longer.points()[index], longer.is_closed()), (far, spline.is_closed()));
        assert!(longer.scales_mut().iter().all(|&scale| scale == 2.0));
        longer.delete_points(&[index]).unwrap();
        assert_eq!(longer.points().len(), spline.points().len());
        assert!(!longer.points().contains(&far));
    }
    let mut drawn = Spline::catmull_rom([]);
    POINTS.iter().for_each(|&point| _ = drawn.push_point(point).unwrap());
    assert_eq!(drawn, Spline::catmull_rom(POINTS));
}

#[test]
fn a_spline_without_contours_gains_one_only_from_an_edit_that_succeeds() {
    let empty: Spline = ron::from_str("(contours: [])").unwrap();
    let mut edited = empty.clone();
    assert!(edited.insert_point(0.5).is_err() && edited.push_point(Vec3::NAN).is_err());
    assert!(edited.trim(0.0..=1.0).is_err() && edited.delete_points(&[0]).is_err());
    assert!(edited.append(&Spline::default()).is_err());
    assert!(edited.points_mut().is_empty() && edited.rolls_mut().is_empty());
    assert_eq!(edited, empty);
    assert_eq!((edited.push_point(Vec3::X), edited.points()), (Ok(0), &[Vec3::X][..]));
}

#[test]
fn a_spline_is_closed_and_opened_in_place() {
    let open = Spline::catmull_rom(POINTS);
    let mut spline = open.clone();
    for closed in [true, true, false] {
        spline.set_closed(closed).unwrap();
        assert_eq!(spline, if closed { open.clone().closed() } else { open.clone() });
    }
}
