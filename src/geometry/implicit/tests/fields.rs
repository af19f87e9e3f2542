use bevy::math::{Dir3, Ray3d};

use super::{super::quadric::Quadric, *};

/// Every form, blobs, and each way to combine them.
fn every_field(random: &mut Random) -> Vec<Vec<ImplicitNode>> {
    let mut fields: Vec<_> = every_form().into_iter().map(|form| vec![random.place(form)]).collect();
    fields.push(vec![ImplicitNode::Blobs(random.blobs(8))]);
    for blend in [0.0, 0.3] {
        for operation in
            [ImplicitNode::Union { blend }, ImplicitNode::Intersection { blend }, ImplicitNode::Difference { blend }]
        {
            let ring = random.place(SolidForm::Torus { major_radius: 0.7, minor_radius: 0.3 });
            fields.push(vec![ring, ImplicitNode::Blobs(random.blobs(5)), operation, ImplicitNode::Level(0.05)]);
        }
    }
    fields
}

#[test]
fn named_quadrics_have_the_sign_of_their_equations() {
    let mut random = Random(1);
    for form in every_form() {
        let Some(quadric) = Quadric::of(&form) else { continue };
        let program = Program::new(&[solid(form.clone())], None);
        for point in (0..300).map(|_| random.vector() * 1.2) {
            assert_eq!(program.value(point) < 0.0, quadric.value(point.as_dvec3()) < 0.0, "{form:?} at {point}");
        }
    }
}

#[test]
fn gradients_match_finite_differences() {
    let mut random = Random(2);
    for nodes in every_field(&mut random) {
        let program = Program::new(&nodes, None);
        let mut matches = |_: &usize| {
            let point = random.vector();
            let slope = |axis: Vec3| (program.value(point + axis * 1e-3) - program.value(point - axis * 1e-3)) / 2e-3;
            program.sample(point).gradient.abs_diff_eq(Vec3::AXES.map(slope).into(), 2e-3)
        };
        // A few differences straddle a crease.
        assert!((0..200).filter(&mut matches).count() >= 194, "{nodes:?}");
    }
}

#[test]
fn bounds_hold_and_pruning_changes_no_bit() {
    let mut random = Random(3);
    for nodes in every_field(&mut random) {
        let program = Program::new(&nodes, None);
        for _ in 0..40 {
            let region = Region::centered(random.vector(), random.vector().abs() * 0.3);
            let ([low, high], pruned) = (program.range(region), program.near(region, region));
            let points: [Vec3; ROW] = std::array::from_fn(|_| region.center() + region.size() * random.vector() / 2.0);
            let row = program.sample_row(&[0, 1, 2].map(|axis| points.map(|point| point[axis])));
            for (lane, point) in points.into_iter().enumerate() {
                let sample = program.sample(point);
                assert!((low - 1e-5..=high + 1e-5).contains(&sample.value), "{nodes:?} at {point}");
                assert!(pruned.as_ref().is_none_or(|pruned| pruned.sample(point) == sample));
                assert_eq!(
                    Sample { value: row.values[lane], gradient: row.gradients.map(|row| row[lane]).into() },
                    sample
                );
            }
        }
    }
}

#[test]
fn the_outline_holds_a_bounded_surface() {
    let mut random = Random(4);
    for nodes in every_field(&mut random) {
        let (program, overview) = (Program::new(&nodes, None), Overview::new(&nodes, None));
        let mut inside = (0..1500).map(|_| random.vector() * 1.6).filter(|&point| program.value(point) < 0.0);
        assert!(overview.is_clipped || inside.all(|point| overview.region.contains(point)), "{nodes:?}");
    }
}

#[test]
fn a_general_quadric_is_found_wherever_it_is() {
    let overview = |coefficients| Overview::new(&[solid(SolidForm::Quadric(coefficients))], None);
    // (x − 50)² + 4·y² + z² = 100, and the same inside out.
    let ellipsoid = [1.0, 4.0, 1.0, 0.0, 0.0, 0.0, -100.0, 0.0, 0.0, 2400.0];
    for coefficients in [ellipsoid, ellipsoid.map(|coefficient| -coefficient)] {
        assert_eq!(overview(coefficients).region, Region::centered(Vec3::X * 50.0, Vec3::new(10.0, 5.0, 10.0)));
    }
    let endless = [
        [1.0, 0.0, 1.0, 0.0, 0.0, 0.0, -100.0, 0.0, 0.0, 2400.0], // A wide cylinder.
        [1.0, 1.0, -0.01, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0],     // Two sheets, far apart.
        [1.0, 0.0, -1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 30.0],    // A saddle, high up.
        [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, -70.0],     // A far plane.
    ];
    for coefficients in endless {
        assert!(overview(coefficients).is_clipped);
        assert!(mesh(&[solid(SolidForm::Quadric(coefficients))], None, Detail::Steps(30)).indices.len() > 60);
    }
}

#[test]
fn rays_stop_at_the_first_change_of_sign() {
    let mut random = Random(5);
    let clip = Region::centered(Vec3::ZERO, Vec3::splat(1.5));
    for nodes in every_field(&mut random) {
        let (program, overview) = (Program::new(&nodes, Some(clip)), Overview::new(&nodes, Some(clip)));
        for _ in 0..8 {
            let origin = random.vector() * 1.4;
            let ray = Ray3d::new(origin, Dir3::new(random.vector() * 0.5 - origin).unwrap());
            let has_crossed =
                |&distance: &f32| (program.value(ray.get_point(distance)) < 0.0) != (program.value(origin) < 0.0);
            let steps =
                (0..).map(|step| step as f32 * 0.004).take_while(|&distance| clip.contains(ray.get_point(distance)));
            let (marched, hit) = (steps.into_iter().find(has_crossed), first_hit(&program, &overview, Some(clip), ray));
            assert_eq!(hit.is_some(), marched.is_some(), "{nodes:?} {ray:?}");
            if let Some((hit, marched)) = hit.zip(marched) {
                assert!((-1e-5..0.0041).contains(&(marched - hit)), "{nodes:?} {ray:?}");
                assert!(program.value(ray.get_point(hit)).abs() < 1e-5);
            }
        }
    }
}
