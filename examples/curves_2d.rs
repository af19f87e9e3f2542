//! Strokes, fills and a follower for 2D games.

mod common;

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_freeform::*;
use common::*;

fn main() {
    app("curves_2d", "The pond's points move in code; its fill, its shore and the boat follow")
        .insert_resource(ClearColor(SLATE))
        .init_resource::<White>()
        .add_systems(Startup, (spawn_strokes, spawn_fills, spawn_pond))
        .add_systems(Update, ripple)
        .run();
}

/// The styles bring their own colours, so one material serves all.
#[derive(Resource)]
struct White(MeshMaterial2d<ColorMaterial>);

impl FromWorld for White {
    fn from_world(world: &mut World) -> Self {
        Self(MeshMaterial2d(world.add_asset(Color::WHITE)))
    }
}

impl White {
    /// The material, a place on the screen, and a caption under it.
    fn at(&self, x: f32, y: f32, caption: &str) -> impl Bundle {
        (
            self.0.clone(),
            Transform::from_xyz(x, y, 0.0),
            children![Caption::at(Vec3::NEG_Y * 115.0, caption.to_owned())],
        )
    }
}

#[derive(Component)]
struct Pond;

fn spawn_strokes(mut commands: Commands, white: Res<White>) {
    commands.spawn(Camera2d);
    let zigzag = [(-70.0, -55.0), (-25.0, 45.0), (25.0, -45.0), (70.0, 55.0)].map(|(x, y)| vec3(x, y, 0.0));
    let styles = [
        (StrokeJoin::Round, StrokeCap::Round, CORAL, "round"),
        (StrokeJoin::Miter, StrokeCap::Square, AMBER, "miter, square"),
        (StrokeJoin::Bevel, StrokeCap::Butt, LEAF, "bevel, butt"),
    ];
    for (index, (join, cap, color, name)) in styles.into_iter().enumerate() {
        let stroke = Stroke2d::new(22.0).with_join(join).with_cap(cap).with_color(color);
        commands.spawn((Spline::polyline(zigzag), stroke, white.at(-410.0 + 230.0 * index as f32, 200.0, name)));
    }
    let wave =
        [(-130.0, -40.0), (-60.0, 55.0), (10.0, -45.0), (80.0, 45.0), (140.0, -10.0)].map(|(x, y)| vec3(x, y, 0.0));
    let brush =
        Spline::catmull_rom(wave).with_scales([0.1, 0.7, 1.3, 0.7, 0.1]).with_colors([TEAL, SKY, VIOLET, CORAL, AMBER]);
    commands.spawn((brush, Stroke2d::new(26.0), white.at(350.0, 200.0, "scale and colour per point")));
}

fn spawn_fills(mut commands: Commands, white: Res<White>) {
    let star = (0..5).map(|corner| (Vec2::from_angle(TAU * (0.25 + 0.4 * corner as f32)) * 90.0).extend(0.0));
    let star = Spline::polyline(star).closed();
    let edge = Stroke2d::new(4.0).with_color(IVORY);
    let fill = |color| Fill2d::default().with_color(color);
    commands.spawn((
        star.clone().with_fill_rule(FillRule::EvenOdd),
        fill(VIOLET),
        edge,
        white.at(-410.0, -110.0, "even-odd"),
    ));
    commands.spawn((star.with_fill_rule(FillRule::NonZero), fill(VIOLET), edge, white.at(-180.0, -110.0, "non-zero")));
    let washer = Spline::circle(80.0).with_contour(Spline::ellipse(vec2(50.0, 28.0)));
    commands.spawn((washer, fill(TEAL), edge, white.at(50.0, -110.0, "a hole")));
}

fn spawn_pond(mut commands: Commands, white: Res<White>) {
    let shore = Spline::catmull_rom([Vec3::ZERO; 7]).closed();
    let water = (Fill2d::default().with_color(SKY), Stroke2d::new(7.0).with_color(IVORY));
    let pond = commands.spawn((Pond, shore, water, white.at(350.0, -110.0, "a follower"))).id();

    let hull = [(16.0, 0.0), (-10.0, 9.0), (-5.0, 0.0), (-10.0, -9.0)].map(|(x, y)| vec3(x, y, 0.0));
    let sail =
        FollowPath::new(pond).with_speed(90.0).with_facing(PathFacing::Forward2d).with_offset(vec3(0.0, 22.0, 1.0));
    commands.spawn((Spline::polyline(hull).closed(), Fill2d::default().with_color(AMBER), white.0.clone(), sail));
}

fn ripple(mut pond: Single<&mut Spline, With<Pond>>, time: Res<Time>) {
    for (index, point) in pond.points_mut().iter_mut().enumerate() {
        let swell = 1.0 + 0.12 * ops::sin(time.elapsed_secs() + 2.7 * index as f32);
        *point = (Vec2::from_angle(TAU * index as f32 / 7.0) * vec2(140.0, 85.0) * swell).extend(0.0);
    }
}
