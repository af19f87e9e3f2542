//! Sampling by distance beside `bevy_math`, and agreement with `curvo`.

use std::{hint::black_box, time::Duration};

use bevy::{math::DVec3, prelude::*};
use bevy_freeform::*;
use curvo::prelude::NurbsCurve3D;
use nalgebra::{Point3, Point4};

use crate::harness::{Table, time};

const QUERIES: u32 = 20_000;

pub fn run(table: &mut Table) {
    for count in [10, 10_000] {
        by_distance(table, count);
    }
    agreement_with_curvo(table);
    beside_curvo(table);
}

/// Numbers from 0 to 1 that are spread evenly, in no order that a cache could use.
fn scattered(count: u32) -> impl Iterator<Item = f32> {
    (1..=count).map(|index| (f64::from(index) * 0.618_033_988_749_895).fract() as f32)
}

fn winding_points(count: usize) -> Vec<Vec3> {
    let point = |t: f32| vec3(3.0 * (0.9 * t).cos(), (1.7 * t).sin(), 2.0 * (0.7 * t).sin() + 0.4 * t);
    (0..count).map(|index| point(index as f32)).collect()
}

/// The time for all the queries. Each result is kept, so that none is optimised away.
fn time_all<T>(queries: &[f32], answer: impl Fn(f32) -> T) -> Duration {
    time(|| queries.iter().for_each(|&query| _ = black_box(answer(query))))
}

fn by_distance(table: &mut Table, count: usize) {
    let points = winding_points(count);
    let spline = Spline::new(SplineKind::CatmullRom { spacing: KnotSpacing::Uniform }, points.clone());
    let curve = spline.curve().unwrap();
    let theirs = CubicCardinalSpline::new_catmull_rom(points).to_curve().unwrap();

    let parameters: Vec<f32> = scattered(QUERIES).map(|share| share * theirs.domain().end()).collect();
    let distances: Vec<f32> = parameters.iter().map(|&parameter| curve.distance_at(parameter)).collect();
    for (&parameter, &distance) in parameters.iter().zip(&distances) {
        let allowed = 1e-3 + 1e-6 * distance;
        assert!(curve.position_at_distance(distance).distance(theirs.position(parameter)) < allowed);
    }

    let peer = time_all(&parameters, |parameter| theirs.position(parameter));
    let ours = time_all(&distances, |distance| curve.position_at_distance(distance));
    let work = format!("20,000 positions by distance, scattered along {count} points");
    table.compare(&work, ours, "`CubicCurve::position`, by parameter", peer, Some(0.1));
}

/// One clamped NURBS with uneven knots and weights, in both libraries.
fn nurbs_pair(degree: usize, count: usize) -> (Spline, NurbsCurve3D<f64>) {
    let points = winding_points(count);
    let weights: Vec<f32> = scattered(count as u32).map(|share| 0.5 + 1.5 * share).collect();
    let knot = |index: usize| (index.clamp(degree, count) - degree) as f64;
    let knots: Vec<f64> = (0..=count + degree).map(|index| knot(index) + 0.25 * (knot(index) % 3.0)).collect();
    let spline = Spline::nurbs(degree as u32, points).with_weights(weights).with_knots(knots);
    let theirs = in_curvo(&spline);
    (spline, theirs)
}

fn in_curvo(nurbs: &Spline) -> NurbsCurve3D<f64> {
    let weighted = nurbs.points().iter().zip(nurbs.weights());
    let points =
        weighted.map(|(point, &weight)| Point4::from((point.as_dvec3().extend(1.0) * f64::from(weight)).to_array()));
    let degree = nurbs.knots().len() - nurbs.points().len() - 1;
    NurbsCurve3D::try_new(degree, points.collect(), nurbs.knots().to_vec()).unwrap()
}

fn vector(coordinates: nalgebra::Vector3<f64>) -> Vec3 {
    DVec3::new(coordinates.x, coordinates.y, coordinates.z).as_vec3()
}

fn agreement_with_curvo(table: &mut Table) {
    let [mut values, mut lengths, mut edits] = [0.0_f32; 3];
    let difference = |ours: Vec3, theirs| ours.distance(vector(theirs)) / ours.length().max(1.0);
    for degree in 2..=7 {
        let (spline, theirs) = nurbs_pair(degree, 14);
        let curve = spline.curve().unwrap();
        for t in scattered(200).map(|share| share * curve.domain().end()) {
            let ours = [curve.position(t), curve.velocity(t), curve.acceleration(t)];
            let derivatives = ours.into_iter().zip(theirs.rational_derivatives(t.into(), 2));
            values = derivatives.map(|(ours, theirs)| difference(ours, theirs)).fold(values, f32::max);
        }
        lengths = lengths.max((curve.length() / theirs.try_length().unwrap() as f32 - 1.0).abs());

        // The edited control data must give curvo the curve that it had before.
        let mut edited = spline;
        edited.insert_point(2.125).unwrap();
        edited.raise_degree().unwrap();
        let edited = in_curvo(&edited);
        let moved = |t: f64| difference(vector(edited.point_at(t).coords), theirs.point_at(t).coords);
        edits = scattered(200).map(|share| moved((share * curve.domain().end()).into())).fold(edits, f32::max);
    }
    let rows = [
        ("position and two derivatives", values),
        ("length", lengths),
        ("position after knot insertion and degree elevation", edits),
    ];
    for (what, worst) in rows {
        let work = format!("NURBS of degree 2 to 7 against `curvo`: {what}");
        table.figure(&work, &format!("differ by {worst:.1e}"), "under 1e-5", worst < 1e-5);
    }
}

fn beside_curvo(table: &mut Table) {
    let (spline, theirs) = nurbs_pair(3, 100);
    let curve = spline.curve().unwrap();
    let parameters: Vec<f32> = scattered(QUERIES).map(|share| share * curve.domain().end()).collect();
    assert!(parameters.iter().all(|&t| curve.position(t).distance(vector(theirs.point_at(t.into()).coords)) < 1e-4));
    let (ours, peer) =
        (time_all(&parameters, |t| curve.position(t)), time_all(&parameters, |t| theirs.point_at(t.into())));
    table.compare("20,000 positions on a cubic NURBS of 100 points", ours, "`curvo`", peer, None);

    let target = |t: f32| curve.position(t) + vec3(0.1, -0.2, 0.15);
    let our_nearest = |t: f32| curve.nearest_point(target(t)).position;
    let their_nearest =
        |t: f32| vector(theirs.find_closest_point(&Point3::from(target(t).as_dvec3().to_array())).unwrap().coords);
    let some = &parameters[..100];
    assert!(some.iter().all(|&t| our_nearest(t).distance(target(t)) <= their_nearest(t).distance(target(t)) + 1e-5));
    table.compare(
        "100 nearest points on it",
        time_all(some, our_nearest),
        "`curvo`",
        time_all(some, their_nearest),
        None,
    );
}
