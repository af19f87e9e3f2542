//! A subdivided car, and how it handles.

use std::f32::consts::FRAC_PI_2;

use bevy::prelude::*;
use bevy_freeform::*;

use crate::{
    common::*,
    course::{self, Survey, Track},
};

const CRUISING_SPEED: f32 = 14.0;
const TOP_SPEED: f32 = 42.0;
const STEERING: f32 = 34.0;
/// How fast the tyres stop a slide, per second.
const GRIP: f32 = 4.0;
/// Stronger than the real thing, so that banking a bend pays.
const GRAVITY: f32 = 16.0;

#[derive(Component, Default)]
pub struct Car {
    pub speed: f32,
    /// Toward the right.
    slide: f32,
}

pub fn spawn(mut commands: Commands, assets: Res<AssetServer>, track: Single<Entity, With<Track>>) {
    let paint = |color| MeshMaterial3d(assets.add(glazed(color)));
    let smooth = Subdivision::catmull_clark(3);
    let body = hull(&[
        (-2.1, 0.55, 0.25, 0.45),
        (-1.5, 0.95, 0.2, 0.75),
        (0.0, 0.8, 0.2, 0.85),
        (1.4, 1.05, 0.2, 0.95),
        (2.0, 0.85, 0.35, 0.85),
    ]);
    let canopy = hull(&[(-1.0, 0.4, 0.6, 0.8), (-0.2, 0.62, 0.6, 1.4), (0.7, 0.62, 0.6, 1.4), (1.5, 0.35, 0.6, 0.95)]);
    let wing = Spline::catmull_rom(
        [[-0.8, 0.7, 1.5], [-0.95, 1.25, 1.8], [0.0, 1.32, 1.85], [0.95, 1.25, 1.8], [0.8, 0.7, 1.5]].map(Vec3::from),
    );
    let mut car = commands.spawn((
        Car { speed: CRUISING_SPEED, ..default() },
        FollowPath::new(*track).with_progress(0.01),
        (body, smooth, paint(CORAL)),
        children![(canopy, smooth, paint(Color::srgb(0.05, 0.12, 0.2))), (wing, Sweep::tube(0.07), paint(IVORY))],
    ));
    for [x, z] in [[-0.92, -1.3], [0.92, -1.3], [-0.98, 1.25], [0.98, 1.25]] {
        let place = Transform::from_xyz(x, 0.4, z)
            .with_rotation(Quat::from_rotation_z(FRAC_PI_2))
            .with_scale(vec3(1.0, 1.5, 1.0));
        car.with_child((
            PatchSurface::torus(0.26, 0.14),
            Tessellation::Steps(5),
            paint(Color::srgb(0.06, 0.06, 0.07)),
            place,
        ));
    }
}

/// A closed cage through rectangles, each given as z, half its width, its bottom and its top.
fn hull(sections: &[(f32, f32, f32, f32)]) -> ControlMesh {
    let points = sections
        .iter()
        .flat_map(|&(z, x, bottom, top)| [vec3(-x, bottom, z), vec3(x, bottom, z), vec3(x, top, z), vec3(-x, top, z)]);
    let last = 4 * (sections.len() as u32 - 1);
    let next_around = |point: u32| point / 4 * 4 + (point + 1) % 4;
    let sides = (0..last).map(|point| [point, next_around(point), next_around(point) + 4, point + 4]);
    let ends = [[3, 2, 1, 0], [last, last + 1, last + 2, last + 3]];
    let floor_edges = (0..last).filter(|point| point % 4 < 2).map(|point| ([point, point + 4], 2.0));
    ControlMesh::new(points, sides.chain(ends)).with_creases(floor_edges)
}

pub fn drive(
    car: Single<(&mut Car, &mut FollowPath)>,
    survey: Single<&Survey>,
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time>,
) {
    use KeyCode::*;
    let (mut car, mut path) = car.into_inner();
    let axis =
        |less: [KeyCode; 2], more: [KeyCode; 2]| f32::from(keys.any_pressed(more)) - f32::from(keys.any_pressed(less));
    let (throttle, steering) = (axis([KeyS, ArrowDown], [KeyW, ArrowUp]), axis([KeyA, ArrowLeft], [KeyD, ArrowRight]));
    let seconds = time.delta_secs();

    let wanted_speed = (CRUISING_SPEED + throttle * (TOP_SPEED - CRUISING_SPEED)).max(0.0);
    car.speed.smooth_nudge(&wanted_speed, 0.9, seconds);

    // A bend throws the car outward, and its bank pulls it back.
    let distance = path.progress as f32 * survey.0.length();
    let (here, ahead) = (survey.0.at(distance), survey.0.at(distance + 1.0));
    let curvature = ahead.forward().dot(*here.right());
    car.slide += (STEERING * steering - curvature * car.speed * car.speed - GRAVITY * here.right().y) * seconds;
    car.slide.smooth_nudge(&0.0, GRIP, seconds);

    let room = course::WIDTH / 2.0 - 1.3;
    path.offset.x += car.slide * seconds;
    if path.offset.x.abs() > room {
        path.offset.x = path.offset.x.clamp(-room, room);
        car.slide *= -0.5;
        car.speed *= 0.85;
    }
    path.pace = PathPace::Speed(car.speed);
    path.rotation = Quat::from_rotation_y(-ops::atan2(car.slide, car.speed + 5.0));
}
