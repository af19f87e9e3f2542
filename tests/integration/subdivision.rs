//! A `ControlMesh` with a `Subdivision`, through the app.

use std::num::NonZeroUsize;

use bevy::prelude::*;
use bevy_freeform::*;

use crate::support::*;

fn torus() -> ControlMesh {
    ControlMesh::torus(2.0, 0.7, [40, 20]).with_creases([([0, 1], 1.5)])
}

#[test]
fn the_mesh_follows_the_subdivision() {
    let mut app = app();
    let cube = spawn(&mut app, (ControlMesh::cube(2.0), Subdivision::catmull_clark(3)));
    assert_eq!(stats(&app, cube).triangles, 6 * 64 * 2);
    assert_well_formed(mesh(&app, cube));
    assert_eq!(open_edges(mesh(&app, cube)), 0);

    edit(&mut app, cube, |subdivision: &mut Subdivision| subdivision.scheme = SubdivisionScheme::Linear);
    assert!((volume(mesh(&app, cube)) - 8.0).abs() < 1e-4);

    let cage = fresh_mesh(ControlMesh::cube(2.0));
    edit(&mut app, cube, |subdivision: &mut Subdivision| subdivision.level = 0);
    assert_eq!(mesh(&app, cube), &cage);
    edit(&mut app, cube, |subdivision: &mut Subdivision| subdivision.level = 1);
    app.world_mut().entity_mut(cube).remove::<Subdivision>();
    app.update();
    assert_eq!(mesh(&app, cube), &cage);
}

#[test]
fn one_moved_point_rewrites_a_small_part_on_any_number_of_threads() {
    let mut moved = torus();
    moved.points_mut()[100].y += 0.05;
    for scheme in [SubdivisionScheme::CatmullClark, SubdivisionScheme::Loop, SubdivisionScheme::DooSabin] {
        let subdivision = Subdivision::new(scheme, 2);
        let mut app = app();
        settings(&mut app).max_threads = NonZeroUsize::new(1);
        let entity = spawn(&mut app, (torus(), subdivision));
        edit(&mut app, entity, |cage: &mut ControlMesh| *cage = moved.clone());

        let stats = stats(&app, entity);
        assert!((1..stats.vertices / 20).contains(&stats.rebuilt_vertices), "{scheme:?}: {stats:?}");
        assert!(mesh(&app, entity) == &fresh_mesh((moved.clone(), subdivision)), "{scheme:?}");
    }
}

#[test]
fn a_new_crease_takes_effect() {
    let mut app = app();
    let cube = spawn(&mut app, (ControlMesh::cube(2.0), Subdivision::default()));
    let round = volume(mesh(&app, cube));
    edit(&mut app, cube, |cage: &mut ControlMesh| cage.crease_by_angle(1.0, 10.0).unwrap());
    assert!(round < 3.0 && (volume(mesh(&app, cube)) - 8.0).abs() < 1e-4);
}

#[test]
fn a_level_past_the_limit_is_refused_before_allocating() {
    let mut app = app();
    let cube = spawn(&mut app, (ControlMesh::cube(1.0), Subdivision::default()));
    let good = mesh(&app, cube).clone();
    edit(&mut app, cube, |subdivision: &mut Subdivision| subdivision.level = 12);
    assert_eq!(error(&app, cube).unwrap(), "needs 201326592 triangles, but the limit is 32000000");
    for scheme in [SubdivisionScheme::Loop, SubdivisionScheme::DooSabin] {
        edit(&mut app, cube, |subdivision: &mut Subdivision| *subdivision = Subdivision::new(scheme, u32::MAX));
        assert!(matches!(app.world().get(cube), Some(ShapeError::PastLimit { .. })));
    }
    assert_eq!(mesh(&app, cube), &good);

    // With a tolerance, that level is only the highest.
    app.world_mut().entity_mut(cube).insert(Tessellation::Tolerance(0.01));
    app.update();
    assert_eq!(error(&app, cube), None);

    let nothing = spawn(&mut app, (ControlMesh::new([], [[0; 3]; 0]), Subdivision::catmull_clark(u32::MAX)));
    assert!(error(&app, nothing).is_none() && app.world().get::<Mesh3d>(nothing).is_none());
}

#[test]
fn a_bad_point_leaves_the_last_mesh_until_it_is_mended() {
    let mut app = app();
    let cube = spawn(&mut app, (ControlMesh::cube(1.0), Subdivision::default()));
    let good = mesh(&app, cube).clone();
    for bad in [f32::NAN, f32::MAX] {
        edit(&mut app, cube, |cage: &mut ControlMesh| cage.points_mut()[3].x = bad);
        assert!(error(&app, cube).unwrap().contains("point 3"));
        assert_eq!(mesh(&app, cube), &good);
    }
    edit(&mut app, cube, |cage: &mut ControlMesh| *cage = ControlMesh::cube(3.0));
    assert_eq!(error(&app, cube), None);
    assert_eq!(mesh(&app, cube), &fresh_mesh((ControlMesh::cube(3.0), Subdivision::default())));
}

#[test]
fn plans_are_small_and_shared() {
    let mut app = app();
    settings(&mut app).max_threads = NonZeroUsize::new(1);
    spawn(&mut app, (ControlMesh::default(), Subdivision::default()));
    let [first, second] = [torus(), torus()].map(|cage| {
        let mut entity = Entity::PLACEHOLDER;
        let kept = allocation_counter::measure(|| entity = spawn(&mut app, (cage, Subdivision::default())));
        let stats = stats(&app, entity);
        kept.bytes_current as f64 / (32 * stats.vertices + 12 * stats.triangles) as f64 - 1.0
    });
    assert!(first < 2.0 && second < 0.7 * first, "plans of {first} and {second} times the mesh");
}
