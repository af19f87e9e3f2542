//! Fills, extrusions and strokes.

use std::f32::consts::PI;

use bevy::mesh::VertexAttributeValues;

use super::*;

fn polygon(points: &[[f32; 2]]) -> Spline {
    Spline::polyline(flat(points)).closed()
}

fn rectangle([left, bottom]: [f32; 2], [right, top]: [f32; 2]) -> Spline {
    polygon(&[[left, bottom], [right, bottom], [right, top], [left, top]])
}

#[track_caller]
fn assert_areas(outline: &Spline, even_odd: f32, non_zero: f32) {
    for (rule, expected) in [(FillRule::EvenOdd, even_odd), (FillRule::NonZero, non_zero)] {
        let outline = outline.clone().with_fill_rule(rule);
        let fill = fresh_mesh((outline.clone(), Fill::default()));
        assert_close(area(&fill), expected, 1e-4);
        assert_normals_follow_faces(&fill, 0.9999);
        assert_solid(&fresh_mesh((outline, Extrude::new(2.0))), 2.0 * expected, 1e-4);
    }
}

#[test]
fn both_rules_take_holes_overlaps_and_crossings() {
    let (outer, mut inner) = (rectangle([0.0, 0.0], [4.0, 4.0]), rectangle([1.0, 1.0], [3.0, 3.0]));
    assert_areas(&outer.clone().with_contour(inner.clone()), 12.0, 16.0);
    inner.flip().unwrap();
    assert_areas(&outer.clone().with_contour(inner), 12.0, 12.0);
    assert_areas(&outer.clone().with_contour(rectangle([2.0, 2.0], [6.0, 6.0])), 24.0, 28.0);
    assert_areas(&polygon(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]), 2.0, 2.0);
    assert_areas(&Spline::polyline(flat(&[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0]])), 2.0, 2.0);

    let side_by_side = outer.with_contour(rectangle([4.0, 1.0], [5.0, 2.0]));
    assert_areas(&side_by_side, 17.0, 17.0);
    assert_close(area(&fresh_mesh((side_by_side, Extrude::new(1.0)))), 2.0 * 17.0 + 18.0, 1e-4);
}

#[test]
fn a_fill_lies_in_the_plane_of_its_outline() {
    let ground = fresh_mesh((level_circle(1.0), Extrude::new(0.5), Tessellation::Tolerance(1e-4)));
    assert_solid(&ground, PI / 2.0, 2e-4);
    assert!(positions(&ground).iter().all(|position| ((position.y - 0.25).abs() - 0.25).abs() < 1e-6));
    let mut walls = positions(&ground).into_iter().zip(normals(&ground)).filter(|(_, normal)| normal.y.abs() < 0.5);
    assert!(walls.all(|(position, normal)| normal.distance(position.with_y(0.0)) < 1e-4));

    let mut tilted = rectangle([0.0, 0.0], [2.0, 3.0]);
    tilted.transform(skewed().with_scale(Vec3::ONE).compute_affine());
    assert_solid(&fresh_mesh((tilted, Extrude::new(-1.0))), 6.0, 1e-5);
}

#[test]
fn an_outline_with_no_area_draws_nothing() {
    let mut app = app();
    let twice = rectangle([0.0, 0.0], [1.0, 1.0]).with_contour(rectangle([0.0, 0.0], [1.0, 1.0]));
    for outline in [Spline::polyline([Vec3::ZERO, Vec3::ONE]), Spline::polyline([Vec3::ONE; 2]), twice] {
        let entity = spawn(&mut app, (outline, Extrude::default()));
        assert_eq!((app.world().get::<Mesh3d>(entity), error(&app, entity)), (None, None));
    }
}

#[test]
fn strokes_have_their_joins_caps_and_widths() {
    let corner = Spline::polyline(flat(&[[0.0, 0.0], [10.0, 0.0], [10.0, 10.0]]));
    let area_of = |spline: &Spline, stroke| area(&fresh_mesh((spline.clone(), stroke, Tessellation::Tolerance(0.001))));
    let butt = Stroke2d::new(2.0).with_cap(StrokeCap::Butt);
    assert_close(area_of(&corner, butt.with_join(StrokeJoin::Miter)), 40.0, 1e-3);
    assert_close(area_of(&corner, butt.with_join(StrokeJoin::Bevel)), 39.5, 1e-3);
    assert_close(area_of(&corner, butt.with_join(StrokeJoin::Miter).with_cap(StrokeCap::Square)), 44.0, 1e-3);
    assert_close(area_of(&corner, Stroke2d::new(2.0)), 39.0 + 1.25 * PI, 0.01);
    assert_close(area_of(&Spline::circle(5.0), butt.with_join(StrokeJoin::Bevel)), 20.0 * PI, 0.03);
    assert_close(area_of(&Spline::polyline([Vec3::ZERO, Vec3::X * 10.0]).with_scales([1.0, 2.0]), butt), 30.0, 0.2);
}

#[test]
fn a_stroke_is_drawn_over_its_fill_in_2d() {
    let mut app = app();
    let styles = (Fill2d::default().with_color(LinearRgba::RED), Stroke2d::new(0.2).with_color(LinearRgba::BLUE));
    let entity = spawn(&mut app, (Spline::circle(1.0), styles));
    assert!(app.world().entity(entity).contains::<Mesh2d>() && !app.world().entity(entity).contains::<Mesh3d>());
    let mesh = mesh(&app, entity);
    assert_well_formed(mesh);
    assert_normals_follow_faces(mesh, 0.9999);
    let Some(VertexAttributeValues::Float32x4(colors)) = mesh.attribute(Mesh::ATTRIBUTE_COLOR) else { panic!() };
    let mut drawn: Vec<[f32; 4]> = mesh.indices().unwrap().iter().map(|index| colors[index]).collect();
    drawn.dedup();
    assert_eq!(drawn, [[1.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]]);
}

fn winding(contours: &[Vec<Vec2>], point: Vec2) -> i32 {
    let edges = contours.iter().flat_map(|corners| corners.iter().zip(corners.iter().cycle().skip(1)));
    let turn: f32 = edges.map(|(&from, &to)| (from - point).angle_to(to - point)).sum();
    (turn / (2.0 * PI)).round() as i32
}

/// On a coarse grid, edges overlap and meet at each other's ends; the nudges make them almost do so.
fn tangles() -> impl Strategy<Value = Vec<Vec<Vec2>>> {
    let coordinate = || (0..5_u8, prop::sample::select(vec![0.0, 0.0, 0.0, 1e-6, -2e-6, 0.37]));
    let coordinate = move || coordinate().prop_map(|(cell, nudge)| f32::from(cell) + nudge);
    prop::collection::vec(prop::collection::vec((coordinate(), coordinate()).prop_map(Vec2::from), 3..9), 1..4)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_tangle_fills_by_its_winding_numbers_and_extrudes_closed(contours in tangles(), is_non_zero: bool) {
        let splines = contours.iter().map(|corners| Spline::polyline(corners.iter().map(|corner| corner.extend(0.0))).closed());
        let rule = if is_non_zero { FillRule::NonZero } else { FillRule::EvenOdd };
        let outline = splines.reduce(Spline::with_contour).unwrap().with_fill_rule(rule);
        let mut app = app();
        let fill = spawn(&mut app, (outline.clone(), Fill::default()));
        let solid = spawn(&mut app, (outline, Extrude::new(1.0)));
        prop_assume!(stats(&app, fill).triangles > 0);
        prop_assert_eq!(open_edges(mesh(&app, solid)), 0);
        assert_close(volume(mesh(&app, solid)), area(mesh(&app, fill)), 1e-4);

        let triangles = triangles(mesh(&app, fill));
        for step in 0..100 {
            let point = (vec2(0.754_877, 0.569_84) * (step as f32 + 0.5)).fract() * 4.4;
            let is_covering = |[a, b, c]: &&[Vec3; 3]| {
                [(a, b), (b, c), (c, a)].iter().all(|(from, to)| (to.xy() - from.xy()).perp_dot(point - from.xy()) > 0.0)
            };
            let is_inside = if is_non_zero { winding(&contours, point) != 0 } else { winding(&contours, point) % 2 != 0 };
            prop_assert_eq!(triangles.iter().filter(is_covering).count(), usize::from(is_inside), "at {}", point);
        }
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn walls_and_strokes_are_within_tolerance(points in wild_points(), tolerance in 0.002..0.02_f32) {
        let outline = Spline::catmull_rom(points.iter().map(|point| point.with_z(0.0))).closed();
        let (curve, detail) = (outline.curve().unwrap(), Tessellation::Tolerance(tolerance));
        let solid = fresh_mesh((outline.clone(), Extrude::new(1.0), detail));
        assert_on_mesh(&solid, curve.samples(100).unwrap().map(|point| point.with_z(0.5)), tolerance);

        let stroke = fresh_mesh((outline, Stroke2d::new(0.2), detail));
        let edge = |step: usize| {
            let parameter = curve.domain().end() * step as f32 / 100.0;
            curve.position(parameter) + curve.tangent(parameter).cross(Vec3::Z) * if step.is_multiple_of(2) { 0.1 } else { -0.1 }
        };
        assert_on_mesh(&stroke, (0..100).map(edge), tolerance);
    }
}
