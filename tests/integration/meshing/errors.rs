use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use bevy::{
    log::{
        Level,
        tracing::{self, Event, Subscriber},
        tracing_subscriber::{Layer, layer::Context, prelude::*, registry},
    },
    prelude::*,
};
use bevy_freeform::*;

use super::smooth_cube;
use crate::{catalogue::*, support::*};

#[test]
fn every_shape_keeps_its_last_good_mesh_until_it_is_mended() {
    let mut app = app();
    for shape in catalogue() {
        for bad in [f32::NAN, f32::INFINITY] {
            let entity = spawn_named(&mut app, &shape);
            let good = mesh(&app, entity).clone();
            nudge(app.world_mut(), entity, 0, Vec3::X * bad);
            app.update();
            assert!(
                error(&app, entity).is_some_and(|text| text.contains("finite") || text.contains(&bad.to_string())),
                "{}: {:?}",
                shape.name,
                error(&app, entity)
            );
            assert!(*mesh(&app, entity) == good, "{}", shape.name);

            shape.clone().apply(app.world_mut().entity_mut(entity));
            app.update();
            assert_eq!(error(&app, entity), None);
            assert!(*mesh(&app, entity) == good, "{}", shape.name);
        }
    }
}

#[test]
fn every_shape_is_refused_past_the_triangle_limit_and_built_when_that_is_raised() {
    let mut app = app();
    let entities: Vec<_> = catalogue().iter().map(|shape| spawn_named(&mut app, shape)).collect();
    settings(&mut app).limits.triangles = 2;
    app.update();
    for &entity in &entities {
        let error = app.world().get::<ShapeError>(entity);
        assert!(
            matches!(error, Some(ShapeError::PastLimit { limit: 2, .. })),
            "{:?}: {error:?}",
            app.world().get::<Name>(entity)
        );
    }
    settings(&mut app).limits = default();
    app.update();
    assert!(entities.iter().all(|&entity| error(&app, entity).is_none()));
}

#[test]
fn a_bad_tessellation_is_named() {
    let mut app = app();
    for (tessellation, expected) in [
        (Tessellation::Steps(0), "the number of steps is 0"),
        (Tessellation::Tolerance(-0.1), "the tolerance is -0.1"),
        (Tessellation::Pixels(f32::NAN), "the error in pixels is NaN"),
    ] {
        let entity = spawn(&mut app, (Spline::default(), tessellation));
        assert_eq!(error(&app, entity).unwrap(), format!("{expected}, but must be positive and finite"));
    }
}

#[test]
fn two_shapes_on_one_entity_are_named() {
    let mut app = app();
    let entity = spawn(&mut app, (Spline::default(), ControlMesh::default()));
    assert_eq!(error(&app, entity).unwrap(), "has both a Spline and a ControlMesh, but an entity holds one shape");
    app.world_mut().entity_mut(entity).remove::<Spline>();
    app.update();
    assert_eq!(error(&app, entity), None);
}

#[test]
fn a_shape_that_stays_broken_is_warned_of_once() {
    struct CountWarnings(Arc<AtomicUsize>);
    impl<S: Subscriber> Layer<S> for CountWarnings {
        fn on_event(&self, event: &Event, _: Context<S>) {
            self.0.fetch_add(usize::from(*event.metadata().level() == Level::WARN), Ordering::Relaxed);
        }
    }
    let warnings = Arc::new(AtomicUsize::new(0));
    let _log = tracing::subscriber::set_default(registry().with(CountWarnings(warnings.clone())));
    // While there is one subscriber, tracing caches what other tests' threads, which have none, decide.
    let _second = tracing::Dispatch::new(registry());
    let mut app = single_threaded_app(|_| {});
    let entity = spawn(&mut app, smooth_cube());
    for point in (0..4).rev() {
        edit(&mut app, entity, |cage: &mut ControlMesh| cage.points_mut()[point].x = f32::NAN);
        assert_eq!(error(&app, entity).unwrap(), format!("point {point} is not finite"));
    }
    assert_eq!(warnings.load(Ordering::Relaxed), 1);
}
