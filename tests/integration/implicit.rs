//! Implicit surfaces, implicit curves and point clouds.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::{
    math::{Affine3A, bounding::Aabb3d},
    prelude::*,
    reflect::serde::{TypedReflectDeserializer, TypedReflectSerializer},
};
use bevy_freeform::*;
use serde::de::DeserializeSeed;

use crate::support::*;

const COARSE: Tessellation = Tessellation::Steps(20);

fn pair() -> ImplicitSurface {
    ImplicitSurface::from_blobs([Blob::new(Vec3::ZERO, 0.5), Blob::new(Vec3::X * 3.0, 0.25)])
}

fn ripples(point: Vec3) -> f32 {
    point.y - 0.1 * point.x.sin()
}

/// Through reflection and text, as a scene goes.
fn saved_and_loaded<T: FromReflect + TypePath>(app: &App, value: &T) -> T {
    let registry = app.world().resource::<AppTypeRegistry>().read();
    let text = ron::to_string(&TypedReflectSerializer::new(value, &registry)).unwrap();
    let reader = TypedReflectDeserializer::new(registry.get_with_type_path(T::type_path()).unwrap(), &registry);
    T::from_reflect(&*reader.deserialize(&mut ron::Deserializer::from_str(&text).unwrap()).unwrap()).unwrap()
}

#[test]
fn a_moved_blob_is_followed_in_the_same_frame() {
    let mut app = app();
    let entity = spawn(&mut app, (pair(), COARSE));
    for center in [Vec3::new(0.2, 0.3, 0.0), Vec3::Y * 4.0] {
        edit(&mut app, entity, |surface: &mut ImplicitSurface| surface.blobs_mut().next().unwrap().center = center);
        let surface = app.world().get::<ImplicitSurface>(entity).unwrap().clone();
        assert_eq!(triangles(mesh(&app, entity)), triangles(&fresh_mesh((surface, COARSE))));
        assert!(positions(mesh(&app, entity)).iter().any(|position| (position.distance(center) - 0.5).abs() < 1e-5));
        assert_well_formed(mesh(&app, entity));
        assert_eq!(open_edges(mesh(&app, entity)), 0);
    }
}

// bevy#24874
#[test]
fn a_field_that_is_positive_everywhere_uploads_no_mesh() {
    let mut app = app();
    let nothing = [
        ImplicitSurface::from_fn(|_| 1.0),
        ImplicitSurface::quadric([1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0]),
        ImplicitSurface::quadric([0.0; 10]),
        ImplicitSurface::from_blobs([Blob::default().with_strength(-1.0)]),
        ImplicitSurface::new([]),
    ];
    for empty in nothing {
        let entity = spawn(&mut app, (pair(), COARSE));
        edit(&mut app, entity, |surface| *surface = empty);
        assert_eq!((app.world().get::<Mesh3d>(entity), error(&app, entity)), (None, None));
        assert!(app.world().resource::<Assets<Mesh>>().iter().all(|(_, mesh)| mesh.count_vertices() > 0));
        edit(&mut app, entity, |surface| *surface = pair());
        assert!(volume(mesh(&app, entity)) > 0.0);
    }
}

// MarchingCubes.jl#5
#[test]
fn a_level_is_the_zero_of_the_function_less_that_level() {
    let sphere = |constant| ImplicitSurface::quadric([1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, constant]);
    let meshed = |surface: ImplicitSurface| {
        triangles(&fresh_mesh((surface.with_clip(Aabb3d::new(Vec3::ZERO, Vec3::splat(3.0))), Tessellation::Steps(6))))
    };
    assert_eq!(meshed(sphere(0.0).at_level(5.0)), meshed(sphere(-5.0)));
    let grown = fresh_mesh((ImplicitSurface::sphere(1.0).at_level(0.5), COARSE));
    assert!(positions(&grown).iter().all(|position| (position.length() - 1.5).abs() < 1e-5) && open_edges(&grown) == 0);
}

#[test]
fn bad_data_is_named_and_the_last_mesh_stays() {
    let mut app = app();
    let entity = spawn(&mut app, (pair(), COARSE));
    let before = triangles(mesh(&app, entity));
    let deep = (0..70).fold(pair(), |nested, _| pair().union(nested));
    let bad = [
        (
            ImplicitSurface::from_blobs([Blob::default(), Blob::new(Vec3::ZERO, -1.0)]),
            "the radius of blob 1 of node 0 is -1",
        ),
        (pair().translated_by(Vec3::NAN), "the centre of blob 0 of node 0 is NaN"),
        (pair().union(pair()).with_blend(f32::INFINITY), "the blend of node 2"),
        (pair().with_clip(Aabb3d::new(Vec3::ZERO, Vec3::ZERO)), "clip box"),
        (ImplicitSurface::new([ImplicitNode::Complement]), "node 0 needs 1 operands"),
        (ImplicitSurface::new(pair().nodes().iter().chain(pair().nodes()).cloned()), "2 surfaces"),
        (ImplicitSurface::sphere(1.0).translated_by(Vec3::X * 1e9), "f32 cannot hold"),
        (deep, "levels of nesting"),
    ];
    for (surface, cause) in bad {
        edit(&mut app, entity, |own| *own = surface);
        assert!(error(&app, entity).is_some_and(|error| error.contains(cause)), "{:?}", error(&app, entity));
        assert_eq!(triangles(mesh(&app, entity)), before);
    }
    // A long chain is not deep.
    let bead = |index: u8| ImplicitSurface::sphere(1.0).translated_by(Vec3::X * f32::from(index) / 50.0);
    edit(&mut app, entity, |own| {
        *own = (1..70).map(bead).fold(bead(0), |chain, bead| chain.union(bead).with_blend(0.1))
    });
    assert_eq!((error(&app, entity), open_edges(mesh(&app, entity))), (None, 0));
}

#[test]
fn extreme_numbers_give_an_error_or_a_sound_mesh() {
    let mut app = app();
    for number in [0.0, -1.0, 1e-12, 1e-30, 1e12, 1e38, f32::NAN] {
        let surfaces = [
            ImplicitSurface::torus(number, 0.3),
            ImplicitSurface::ellipsoid(Vec3::new(1.0, number, 1.0)),
            ImplicitSurface::two_sheet_hyperboloid(number, number).scaled_by(number),
            ImplicitSurface::quadric([number, 1.0, 1.0, 0.0, number, 0.0, 0.0, 1.0, 0.0, -1.0]),
            ImplicitSurface::from_blobs([Blob::default(), Blob::new(Vec3::X, 0.5).with_strength(number)]),
            ImplicitSurface::cone(number).difference(pair()).with_blend(number).at_level(number),
            ImplicitSurface::from_fn(move |point| if point.x > 0.0 { number } else { point.length() - 1.0 }),
        ];
        for surface in surfaces {
            let ray = Ray3d::new(Vec3::new(-3.0, 0.1, 0.0), Dir3::X);
            assert!(surface.ray_hit(ray).ok().flatten().is_none_or(|hit| hit.position.is_finite()));
            let entity = spawn(&mut app, (surface, Tessellation::Steps(8)));
            if app.world().get::<Mesh3d>(entity).is_some() {
                assert_well_formed(mesh(&app, entity));
            }
        }
    }
}

#[test]
fn scenes_keep_everything_but_a_function_and_say_which_was_lost() {
    let mut app = app();
    let surface =
        ImplicitSurface::cone(0.5).difference(pair()).with_blend(0.1).with_clip(Aabb3d::new(Vec3::Y, Vec3::ONE));
    assert_eq!(saved_and_loaded(&app, &surface), surface);
    assert_eq!(ron::from_str::<ImplicitSurface>(&ron::to_string(&surface).unwrap()).unwrap(), surface);
    let cloud = PointCloud::new([Vec3::X]).with_normals([Vec3::Y]).with_colors([LinearRgba::RED]);
    assert_eq!(saved_and_loaded(&app, &cloud), cloud);

    let own = ImplicitSurface::from_fn(ripples);
    assert_eq!(ImplicitSurface::from_reflect(&*own.to_dynamic()).as_ref(), Some(&own));
    let loaded = saved_and_loaded(&app, &own);
    let entity = spawn(&mut app, loaded);
    assert!(error(&app, entity).unwrap().contains("::ripples` was lost"));
}

#[test]
fn queries_match_closed_forms() {
    let ring = ImplicitSurface::torus(2.0, 0.5).rotated_by(Quat::from_rotation_x(FRAC_PI_2)).translated_by(Vec3::Z);
    assert!((ring.value(Vec3::new(0.0, 2.0, 3.0)).unwrap() - 1.5).abs() < 1e-5);
    assert!(ring.normal(Vec3::new(0.0, 3.0, 1.0)).unwrap().abs_diff_eq(Vec3::Y, 1e-5));
    assert!(ring.contains(Vec3::new(2.0, 0.0, 1.0)).unwrap() && !ring.contains(Vec3::Z).unwrap());
    let hit = ring.ray_hit(Ray3d::new(Vec3::Z, Dir3::Y)).unwrap().unwrap();
    assert!((hit.distance - 1.5).abs() < 1e-5 && hit.normal.abs_diff_eq(Vec3::NEG_Y, 1e-4));
    assert_eq!(ring.ray_hit(Ray3d::new(Vec3::ZERO, Dir3::Z)), Ok(None));
    let nearest = ring.nearest_point(Vec3::new(3.0, 4.0, 1.0)).unwrap().unwrap();
    assert!(nearest.position.abs_diff_eq(Vec3::new(1.5, 2.0, 1.0), 3e-3) && (nearest.distance - 2.5).abs() < 1e-5);

    // Rays meet an endless surface beyond the part that is drawn, unless it is clipped.
    let down = Ray3d::new(Vec3::new(100.0, 5000.0, 0.0), Dir3::NEG_Y);
    let bowl = ImplicitSurface::paraboloid(1.0);
    assert_eq!(bowl.ray_hit(down).unwrap().unwrap().distance, 2500.0);
    assert_eq!(bowl.with_clip(Aabb3d::new(Vec3::ZERO, Vec3::ONE)).ray_hit(down), Ok(None));
    let ground = ImplicitSurface::plane(Dir3::Y).union(pair());
    assert!(ground.ray_hit(down).unwrap().unwrap().position.y.abs() < 1e-2);
}

#[test]
fn mirrored_and_joined_surfaces_keep_their_shape() {
    let bowl = ImplicitSurface::paraboloid(0.3).rotated_by(Quat::from_rotation_z(0.7)).union(pair()).with_blend(0.2);
    let normal = Dir3::from_xyz(1.0, 2.0, 0.5).unwrap();
    let mut mirrored = bowl.clone();
    mirrored.mirror(normal);
    let placement =
        Affine3A::from_scale_rotation_translation(Vec3::new(-2.0, 2.0, 2.0), Quat::from_rotation_y(1.0), Vec3::ONE);
    let mut joined = ImplicitSurface::sphere(0.1).translated_by(Vec3::splat(50.0));
    joined.join(&bowl, placement).unwrap();
    for point in [Vec3::new(0.3, 0.9, -0.2), Vec3::new(-1.0, 0.2, 0.4), Vec3::new(2.9, 0.1, 0.0)] {
        let value = bowl.value(point).unwrap();
        assert!((mirrored.value(point.reflect(*normal)).unwrap() - value).abs() < 1e-5);
        assert!((joined.value(placement.transform_point3(point)).unwrap() - 2.0 * value).abs() < 1e-4);
    }
    assert!(joined.join(&bowl, Affine3A::from_scale(Vec3::new(1.0, 2.0, 1.0))).is_err());
    let mut blobs = pair();
    blobs.join(&pair(), Affine3A::IDENTITY).unwrap();
    assert_eq!((blobs.nodes().len(), blobs.blobs().count()), (1, 4));
}

#[test]
fn centres_and_radii_are_handles() {
    let mut surface = pair().difference(ImplicitSurface::torus(1.0, 0.25).scaled_by(2.0));
    let ring = [Vec3::ZERO, Vec3::X * 2.0, Vec3::new(2.0, 0.5, 0.0)];
    assert_eq!(*surface.control_points(), [[0.0, 0.5, 3.0, 3.25].map(|x| Vec3::X * x).as_slice(), &ring].concat());
    surface.move_points(&[
        (1, Vec3::Y * 0.75),
        (2, Vec3::Z),
        (3, Vec3::new(0.25, 0.0, 1.0)),
        (5, Vec3::X * 3.0),
        (99, Vec3::X),
    ]);
    assert!(surface.blobs().eq(&[Blob::new(Vec3::ZERO, 0.75), Blob::new(Vec3::Z, 0.25)]));
    assert_eq!(surface.control_points()[6], Vec3::new(3.0, 0.5, 0.0));

    let mut selection = ShapeSelection::from_points([2]);
    surface.perform(&Operation::Set(Property::Strength, -2.0), &mut selection).unwrap();
    surface.perform(&Operation::Extend(Vec3::ONE), &mut selection).unwrap();
    assert_eq!(surface.control_points()[selection.points()[0]], Vec3::ONE);
    assert_eq!(surface.properties(&selection), [(Property::Radius, 0.25), (Property::Strength, -2.0)]);
    assert!(surface.perform(&Operation::Set(Property::Radius, 0.0), &mut selection).is_err());

    // The difference goes with the ring.
    surface.perform(&Operation::Delete, &mut ShapeSelection::from_points([2, 4, 7])).unwrap();
    assert_eq!(surface, ImplicitSurface::from_blobs([Blob::new(Vec3::ZERO, 0.75)]));
    surface.perform(&Operation::Insert(Vec3::Y * 2.0), &mut selection).unwrap();
    assert!(surface.control_points()[selection.points()[0]].abs_diff_eq(Vec3::Y * 0.75, 2e-3));
}

fn traced_points(spline: &Spline) -> Vec<Vec2> {
    let meshed = fresh_mesh((spline.clone(), Tessellation::Steps(16)));
    positions(&meshed).into_iter().map(Vec3::truncate).collect()
}

#[test]
fn conics_trace_into_few_smooth_spans() {
    let area = Rect::new(-3.0, -3.0, 3.0, 3.0);
    let [circle] = &*Spline::trace_conic([1.0, 0.0, 1.0, 0.0, 0.0, -4.0], area, 1e-3).unwrap() else { panic!() };
    assert!(circle.is_closed() && circle.points().len() <= 3 * 8);
    let points = traced_points(circle);
    assert!(points.iter().all(|point| (point.length() - 2.0).abs() < 1e-3));
    assert!(points[0].perp_dot(points[1]) > 0.0, "the inside is on the left");

    let hyperbola = Spline::trace_conic([0.0, 1.0, 0.0, 0.0, 0.0, -1.0], area, 1e-4).unwrap();
    assert_eq!(hyperbola.len(), 2);
    for branch in hyperbola {
        assert!(traced_points(&branch).iter().all(|point| (point.x * point.y - 1.0).abs() < 1e-4 * point.length()));
        assert!(
            [branch.points()[0], *branch.points().last().unwrap()].iter().all(|end| end.abs().max_element() == 3.0)
        );
    }
    assert_eq!(Spline::trace_conic([1.0, 0.0, 1.0, 0.0, 0.0, 1.0], area, 1e-3), Ok(Vec::new()));
    assert!(Spline::trace_conic([1.0; 6], area, 0.0).is_err());
}

#[test]
fn curves_with_corners_and_crossings_are_traced() {
    let area = Rect::new(-2.0, -2.0, 2.0, 2.0);
    let diamond = |point: Vec2| (point.x - 0.013).abs() + 0.6 * (point.y - 0.007).abs() - 1.0;
    let [outline] = &*Spline::trace(area, 1e-3, diamond).unwrap() else { panic!() };
    let points = traced_points(outline);
    assert!(points.iter().all(|&point| diamond(point).abs() < 1.2e-3));
    assert!(points.iter().any(|point| point.distance(Vec2::new(0.013, 0.007 + 1.0 / 0.6)) < 3e-3));

    let lemniscate = |point: Vec2| point.length_squared().powi(2) - 2.0 * (point.x * point.x - point.y * point.y);
    let length = |lobe: &Spline| lobe.curve().unwrap().length();
    let total: f32 = Spline::trace(area, 1e-3, lemniscate).unwrap().iter().map(length).sum();
    assert!((total - 7.416_299).abs() < 0.03, "{total}");
}

#[test]
fn points_are_drawn_at_their_size_and_move_in_place() {
    let mut app = app();
    let cloud =
        PointCloud::new([Vec3::ZERO, Vec3::X]).with_colors([LinearRgba::RED, LinearRgba::BLUE]).with_point_size(0.2);
    let entity = spawn(&mut app, cloud);
    // Two octahedra that face outward.
    assert!((volume(mesh(&app, entity)) - 2.0 * 0.2_f32.powi(3) / 6.0).abs() < 1e-6);
    let edits: [fn(&mut PointCloud); 4] = [
        |cloud| cloud.points_mut()[1].y = 2.0,
        |cloud| cloud.colors_mut()[0] = LinearRgba::GREEN,
        |cloud| cloud.point_size = 0.5,
        |cloud| *cloud = cloud.clone().with_normals([Vec3::Y, Vec3::ONE]),
    ];
    for change in edits {
        edit(&mut app, entity, change);
        let (own, fresh) = (mesh(&app, entity), fresh_mesh(app.world().get::<PointCloud>(entity).unwrap().clone()));
        assert_eq!(own.create_packed_vertex_buffer_data(), fresh.create_packed_vertex_buffer_data());
        assert!(own.contains_attribute(Mesh::ATTRIBUTE_COLOR));
        assert_well_formed(own);
    }
    edit(&mut app, entity, |cloud: &mut PointCloud| *cloud = cloud.clone().with_normals([Vec3::Y]));
    assert_eq!(error(&app, entity).unwrap(), "needs exactly 2 normals, but has 1");
}

#[test]
fn a_sampled_mesh_is_reconstructed_while_the_component_is_there() {
    let ball = Sphere::new(1.0).mesh().ico(8).unwrap();
    let cloud = PointCloud::from_mesh(&ball, 600, 3).unwrap().with_colors([LinearRgba::RED; 600]);
    let mut app = app();
    let entity = spawn(&mut app, (cloud, Reconstruction::default()));
    let surface = mesh(&app, entity);
    assert_well_formed(surface);
    assert!(open_edges(surface) == 0 && surface.contains_attribute(Mesh::ATTRIBUTE_COLOR));
    assert!((volume(surface) / (4.0 * PI / 3.0) - 1.0).abs() < 0.02, "{}", volume(surface));
    app.world_mut().entity_mut(entity).remove::<Reconstruction>();
    app.update();
    assert_eq!(triangles(mesh(&app, entity)).len(), 600 * 8);
}

#[test]
fn edits_keep_a_cloud_s_lists_in_step() {
    let colors = [LinearRgba::RED, LinearRgba::GREEN, LinearRgba::BLUE];
    let mut cloud = PointCloud::new(Vec3::AXES).with_normals(Vec3::AXES).with_colors(colors);
    cloud.perform(&Operation::Extend(Vec3::Z * 2.0), &mut default()).unwrap();
    cloud.perform(&Operation::Delete, &mut ShapeSelection::from_points([1, 2, 50])).unwrap();
    cloud.join(&PointCloud::new([Vec3::ZERO]).with_normals([Vec3::X]), Affine3A::from_scale(Vec3::NEG_ONE)).unwrap();
    assert_eq!(cloud.points(), [Vec3::X, Vec3::Z * 2.0, Vec3::ZERO]);
    assert_eq!(cloud.normals(), [Vec3::X, Vec3::Z, Vec3::NEG_X]);
    assert_eq!(cloud.colors(), [LinearRgba::RED, LinearRgba::BLUE, LinearRgba::WHITE]);
}

#[test]
fn a_cloud_too_sparse_to_reconstruct_says_so() {
    let axes = [Vec3::X, Vec3::Y, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Y, Vec3::NEG_Z];
    let mut app = app();
    let entity =
        spawn(&mut app, (PointCloud::new(axes).with_normals(axes), Reconstruction::default(), Tessellation::Steps(8)));
    assert!(error(&app, entity).unwrap().starts_with("no surface passes through its 6 points"));
}
