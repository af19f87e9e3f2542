//! Bad data is named, and never panics.

use bevy::{math::Affine3A, reflect::ReflectMut};
use proptest::prelude::*;

use super::*;

#[test]
fn errors_name_the_cause_and_the_numbers() {
    let four = || POINTS[..4].to_vec();
    let cases = [
        (Spline::catmull_rom([Vec3::X]), "needs at least 2 points, but has 1"),
        (Spline::nurbs(5, four()), "needs at least 6 points, but has 4"),
        (Spline::polyline([Vec3::X, Vec3::NAN]), "point 1 is not finite"),
        (Spline::nurbs(2, four()).with_knots([0, 0, 0, 2, 1, 3, 3]), "knot 4 falls from 2 to 1"),
        (Spline::nurbs(2, four()).with_knots([0, 1, 2]), "needs exactly 7 knots, but has 3"),
        (
            Spline::nurbs(2, four()).with_knots([0, 0, 1, 1, 1, 2, 2]),
            "the knots leave no room for a curve: it would run from 1 to 1",
        ),
        (Spline::polyline(four()).with_knots([0, 1, 1, 2]), "knot 2 is 1, but must be greater than the one before"),
        (Spline::bezier(four()).with_weights([1.0, 0.0, 1.0, 1.0]), "weight 1 is 0, but must be positive"),
        (Spline::bezier(four()).with_weights([1.0, 1.0, -0.1, 1.0]), "weight 2 is -0.1, but must be positive"),
        (Spline::bezier(four()).with_rolls([0.0; 4]), "needs exactly 2 rolls, but has 4"),
        (
            Spline::piecewise_bezier(2, four()),
            "an open Bézier of degree 2 needs 2 points for each span and one more, but has 4",
        ),
        (Spline::b_spline(0, four()), "the degree is 0, but must be at least 1"),
        (Spline::bezier([Vec3::X; 100]), "needs 99 as its degree, but the limit is 64"),
        (Spline::new(SplineKind::Chaikin { level: 40 }, four()), "the level is 40, but must be at most 10"),
    ];
    for (spline, expected) in cases {
        assert_eq!(spline.curve().unwrap_err().to_string(), expected);
    }
    let huge = Spline::circle(1e6).with_contour(Spline::default()).curve().unwrap();
    assert!(huge.flatten(0.0).is_err());
    let long = Spline::catmull_rom(POINTS.repeat(50)).curve().unwrap();
    assert!(matches!(long.flatten(1e-12), Err(ShapeError::PastLimit { .. })));
}

#[test]
fn a_curve_that_never_moves_answers_everything() {
    for spline in every_kind([Vec3::ONE; 7]) {
        let curve = spline.curve().unwrap();
        assert_eq!(
            (curve.length(), curve.tangent(0.5), curve.curvature(0.5)),
            (0.0, Dir3::NEG_Z, Vec3::ZERO),
            "{spline:?}"
        );
        assert_eq!([curve.position_at_distance(1.0), curve.nearest_point(Vec3::X).position], [Vec3::ONE; 2]);
    }
}

const NUMBERS: [f32; 9] = [0.0, -1.0, 0.5, 3.0, 1e-38, 1e38, -3e38, f32::INFINITY, f32::NAN];

/// Changes one number, flag or list length somewhere in a value, as the dice say.
fn corrupt(value: &mut dyn PartialReflect, dice: &mut impl Iterator<Item = usize>) {
    let roll = dice.next().unwrap_or_default();
    if let Some(number) = value.try_downcast_mut::<f32>() {
        *number = NUMBERS[roll % NUMBERS.len()];
    } else if let Some(number) = value.try_downcast_mut::<f64>() {
        *number = [NUMBERS[roll % NUMBERS.len()].into(), 1e-300, number.next_up()][roll / 16 % 3];
    } else if let Some(number) = value.try_downcast_mut::<u32>() {
        *number = [0, 1, 2, 3, 6, 7, u32::MAX][roll % 7];
    } else if let Some(flag) = value.try_downcast_mut::<bool>() {
        *flag = !*flag;
    } else if let Some(kind) = value.try_downcast_mut::<SplineKind>().filter(|_| roll.is_multiple_of(2)) {
        *kind = every_kind(POINTS)[roll / 2 % 39].kind();
    } else {
        let inner = match value.reflect_mut() {
            ReflectMut::Struct(fields) => fields.field_at_mut(roll % fields.field_len()),
            ReflectMut::Enum(fields) => fields.field_at_mut(0),
            ReflectMut::List(list) if roll.is_multiple_of(5) => return drop(list.pop()),
            ReflectMut::List(list) => list.get_mut(roll % list.len().max(1)),
            _ => None,
        };
        inner.into_iter().for_each(|inner| corrupt(inner, dice));
    }
}

fn use_everything(spline: &Spline, selection: ShapeSelection, number: f32) {
    if let Ok(curve) = spline.curve() {
        _ = (curve.bounds(), curve.nearest_point(Vec3::splat(number)), curve.position_at_distance(number));
        _ = (curve.distance_at(number), curve.tangent(number), curve.continuity(number), curve.roll(number));
        _ = curve.flatten(curve.length() / 100.0);
        assert!(!curve.position(number).is_nan() && !curve.length().is_nan(), "{spline:?}");
    }
    let count = spline.control_points().len();
    assert!(spline.cage().edges.iter().flatten().all(|&point| point < count));
    _ = (spline.properties(&selection), spline.smoothness(), spline.memory_size(), spline.clone().closed());
    spline
        .clone()
        .move_points(&selection.points().iter().map(|&point| (point, Vec3::splat(number))).collect::<Vec<_>>());
    _ = ControlPoints::join(&mut spline.clone(), spline, Affine3A::from_translation(Vec3::X));
    _ = (spline.clone().trim(0.5..=number), spline.clone().insert_point(number), spline.clone().split(number));
    _ = (spline.clone().convert(SplineKind::Hermite), spline.clone().convert(SplineKind::BSpline { degree: 2 }));

    let others = [
        Operation::Set(Property::Weight, number),
        Operation::EnforceContinuity(Continuity::G2),
        Operation::Extend(Vec3::Y),
    ];
    for operation in spline.operations(&selection).into_iter().chain(others) {
        let mut edited = spline.clone();
        if edited.perform(&operation, &mut selection.clone()).is_err() {
            assert_eq!(format!("{edited:?}"), format!("{spline:?}"));
        }
    }
}

proptest! {
    #![proptest_config(Config { max_shrink_iters: 0, ..config(300) })]

    #[test]
    fn no_field_can_cause_a_panic(
        mut spline in prop::sample::select(every_kind(POINTS)),
        dice in prop::collection::vec(prop::array::uniform6(0..10_000_usize), 1..6),
        selection in prop::collection::vec(0..12_usize, 0..4),
        number in prop::sample::select(&NUMBERS[..]),
    ) {
        spline.rolls_mut()[0] = 1.0;
        for rolls in dice {
            corrupt(spline.field_mut("contours").unwrap(), &mut rolls.into_iter());
        }
        use_everything(&spline, ShapeSelection::from_points(selection), number);
    }
}
