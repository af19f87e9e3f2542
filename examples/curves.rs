//! Every kind of spline on the same seven points, with de Casteljau's construction running along each.

mod common;

use bevy::prelude::*;
use bevy_freeform::*;
use common::*;

const HELP: &str = "Drag a point of the polyline, and every curve follows  ·  Space: pause the construction";
const POINTS: [Vec3; 7] = [
    vec3(-1.6, -0.7, 0.0),
    vec3(-1.4, 0.5, 0.0),
    vec3(-0.5, 0.8, 0.0),
    vec3(0.0, -0.1, 0.0),
    vec3(0.4, -0.7, 0.0),
    vec3(1.3, -0.4, 0.0),
    vec3(1.6, 0.7, 0.0),
];
const SECONDS_PER_RUN: f32 = 12.0;

const KINDS: [(&str, fn([Vec3; 7]) -> Spline); 12] = [
    ("Polyline", Spline::polyline),
    ("Bézier of degree 6", Spline::bezier),
    ("Two cubic Béziers", |points| Spline::piecewise_bezier(3, points)),
    ("Rational Bézier", |points| Spline::bezier(points).with_weights([1.0, 1.0, 12.0, 1.0, 1.0, 8.0, 1.0])),
    ("Hermite, level tangents", |points| Spline::hermite(points, [Vec3::X * 1.2; 7])),
    ("Catmull-Rom", Spline::catmull_rom),
    ("Kochanek-Bartels, biased", |points| Spline::kochanek_bartels(points, [[-0.3, 0.9, 0.0]; 7])),
    ("Interpolating polynomial", |points| Spline::new(SplineKind::InterpolatingPolynomial, points)),
    ("Uniform B-spline", |points| Spline::b_spline(3, points)),
    ("Clamped NURBS", |points| Spline::nurbs(3, points)),
    ("Chaikin, level 1", |points| Spline::new(SplineKind::Chaikin { level: 1 }, points)),
    ("Four-point, level 4", |points| Spline::new(SplineKind::FourPoint { level: 4 }, points)),
];

fn main() {
    app("curves", HELP)
        .add_plugins((stage(vec3(2.55, 16.3, 2.2), vec3(2.55, 0.0, 0.3)), FreeformEditorPlugin))
        .add_systems(Startup, spawn)
        .add_systems(Update, (pause, follow_the_polyline, draw_constructions).chain())
        .run();
}

fn spawn(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) {
    for (index, (name, build)) in KINDS.into_iter().enumerate() {
        let (column, row) = ((index % 4) as f32, (index / 4) as f32);
        let place = vec3((column - 1.5) * 4.0, 0.06, (row - 1.0) * 3.3);
        commands.spawn(Caption::at(place + Vec3::Z * 1.35, name));
        let mut curve = commands.spawn((
            Name::new(name),
            build(POINTS).with_up(Vec3::Z),
            Sweep::tube(0.05),
            Transform::from_translation(place).looking_to(Dir3::NEG_Y, Dir3::NEG_Z),
            MeshMaterial3d(materials.add(glazed(PALETTE[index % PALETTE.len()]))),
        ));
        if index == 0 {
            curve.insert(Editable);
            let polyline = curve.id();
            commands.insert_resource(EditorSelection::default().with_points(polyline, [2]));
        }
    }
}

fn pause(keys: Res<ButtonInput<KeyCode>>, mut time: ResMut<Time<Virtual>>) {
    if keys.just_pressed(KeyCode::Space) {
        time.toggle();
    }
}

fn follow_the_polyline(
    polyline: Single<&Spline, (With<Editable>, Changed<Spline>)>,
    mut others: Query<&mut Spline, Without<Editable>>,
) {
    for mut spline in &mut others {
        spline.points_mut().iter_mut().zip(polyline.points()).for_each(|(point, leader)| *point = *leader);
    }
}

/// Whatever its kind, a curve is made of Bézier spans, and so has this construction.
fn draw_constructions(splines: Query<(&Spline, &GlobalTransform)>, time: Res<Time>, mut gizmos: Gizmos) {
    let share = (0.28 + time.elapsed_secs() / SECONDS_PER_RUN).fract();
    for (spline, transform) in &splines {
        let Ok(curve) = spline.curve() else { continue };
        let lifted = |point: &Vec3| transform.transform_point(point + Vec3::Z * 0.06);
        let ring = |point: &Vec3| Isometry3d::new(lifted(point), transform.rotation());
        gizmos.linestrip(spline.points().iter().map(lifted), SLATE.with_alpha(0.5));
        for point in spline.points() {
            gizmos.circle(ring(point), 0.05, SLATE);
        }

        let rounds = curve.de_casteljau(curve.domain().end() * share);
        for (index, round) in rounds.iter().enumerate() {
            gizmos.linestrip(
                round.iter().map(lifted),
                SLATE.mix(&Color::WHITE, (index + 2) as f32 / (rounds.len() + 1) as f32),
            );
        }
        for radius in [0.03, 0.06] {
            gizmos.circle(ring(&rounds[rounds.len() - 1][0]), radius, Color::WHITE);
        }
    }
}
