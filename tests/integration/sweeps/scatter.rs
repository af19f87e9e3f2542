use bevy::{
    ecs::entity::EntityHashMap,
    world_serialization::{DynamicWorldBuilder, WorldSerializationPlugin},
};

use super::*;

fn copies(app: &App, scatter: Entity) -> Vec<Entity> {
    app.world().get::<Children>(scatter).into_iter().flatten().copied().collect()
}

fn places(app: &App, scatter: Entity) -> Vec<Vec3> {
    copies(app, scatter).into_iter().map(|copy| global(app, copy).translation()).collect()
}

fn count_named(app: &mut App, name: &str) -> usize {
    app.world_mut().query::<&Name>().iter(app.world()).filter(|found| found.as_str() == name).count()
}

fn post(app: &mut App) -> Entity {
    let lamp = (Name::new("lamp"), Transform::from_xyz(0.0, 1.0, 0.0));
    spawn(app, (Transform::from_scale(Vec3::splat(2.0)), Visibility::Hidden, children![lamp]))
}

#[test]
fn copies_go_by_count_or_by_world_distance() {
    let mut app = app();
    let (parent, template) = (spawn(&mut app, skewed()), post(&mut app));
    let line = spawn(&mut app, (straight(), ChildOf(parent)));
    let scatter = spawn(&mut app, (Scatter::new(line, template).with_count(3), skewed().with_translation(Vec3::Y)));
    for (index, place) in places(&app, scatter).into_iter().enumerate() {
        assert_near(place, skewed() * vec3(0.0, 0.0, -5.0 * index as f32), 1e-5);
    }
    assert_eq!(count_named(&mut app, "lamp"), 4);
    let first = app.world().entity(copies(&app, scatter)[0]);
    assert_eq!(
        (first.get(), first.get::<Transform>().unwrap().scale),
        (Some(&Visibility::Inherited), Vec3::splat(2.0))
    );

    edit(&mut app, scatter, |scatter: &mut Scatter| scatter.spacing = ScatterSpacing::Distance(1.0));
    let row = places(&app, scatter);
    assert!(row.len() == 6 && row.windows(2).all(|pair| (pair[0].distance(pair[1]) - 1.0).abs() < 1e-4));

    let circle = spawn(&mut app, level_circle(1.0));
    edit(&mut app, scatter, |scatter: &mut Scatter| scatter.spline = circle);
    let hexagon = places(&app, scatter);
    assert_eq!(hexagon.len(), 6);
    assert_close(hexagon[5].distance(hexagon[0]), 1.0, 1e-4);
}

#[test]
fn jitter_is_seeded_and_bounded() {
    let mut app = app();
    let (line, template) = (spawn(&mut app, straight()), post(&mut app));
    let [first, same, other] = [1, 1, 2].map(|seed| {
        let scatter = Scatter::new(line, template).with_count(40).with_seed(seed).with_position_jitter(Vec3::X);
        let scatter = spawn(&mut app, scatter.with_rotation_jitter(Vec3::Y * 0.5).with_scale_jitter(0.25));
        copies(&app, scatter).into_iter().map(|copy| *app.world().get::<Transform>(copy).unwrap()).collect::<Vec<_>>()
    });
    assert!(first == same && first != other);
    let shares: [fn(&Transform) -> f32; 3] =
        [|copy| copy.translation.x, |copy| copy.rotation.to_scaled_axis().y / 0.5, |copy| (copy.scale.x - 2.0) / 0.5];
    for share in shares {
        assert!((0.7..=1.0).contains(&first.iter().map(share).fold(0.0, f32::max)));
        assert!((-1.0..=-0.7).contains(&first.iter().map(share).fold(0.0, f32::min)));
    }
}

#[test]
fn copies_follow_edits_rest_when_idle_and_go_with_the_scatter() {
    let mut app = app();
    let (line, template) = (spawn(&mut app, straight()), post(&mut app));
    let scatter = spawn(&mut app, Scatter::new(line, template).with_spacing(5.0));
    let before = copies(&app, scatter);
    edit(&mut app, line, |spline: &mut Spline| spline.points_mut()[1] = Vec3::X * 7.0);
    assert_eq!(copies(&app, scatter), before[..2]);
    assert_near(places(&app, scatter)[1], Vec3::X * 5.0, 1e-5);

    let tick = |app: &App| app.world().entity(before[1]).get_ref::<Transform>().unwrap().last_changed();
    let placed = tick(&app);
    edit(&mut app, scatter, |scatter: &mut Scatter| scatter.spacing = ScatterSpacing::Count(u32::MAX));
    assert_eq!(error(&app, scatter).unwrap(), "needs 4294967295 copies, but the limit is 1000000");
    edit(&mut app, scatter, |scatter: &mut Scatter| scatter.spacing = ScatterSpacing::Distance(5.0));
    app.world_mut().despawn(line);
    app.update();
    assert_eq!((tick(&app), error(&app, scatter)), (placed, None));

    app.world_mut().entity_mut(scatter).remove::<Scatter>();
    app.update();
    assert_eq!(count_named(&mut app, "lamp"), 1);
}

#[test]
fn each_copy_of_a_scene_has_it_once() {
    let mut app = app();
    app.add_plugins(WorldSerializationPlugin);
    let mut scene = World::new();
    scene.spawn(Name::new("leaf"));
    let scene = app.world_mut().add_asset(WorldAsset::new(scene));
    let (template, line) = (spawn(&mut app, WorldAssetRoot(scene)), spawn(&mut app, straight()));
    assert_eq!(count_named(&mut app, "leaf"), 1);
    spawn(&mut app, Scatter::new(line, template).with_count(3));
    app.update();
    assert_eq!(count_named(&mut app, "leaf"), 4);
}

#[test]
fn things_along_a_spline_survive_a_scene() {
    let mut saved = app();
    let (line, template) = (spawn(&mut saved, (straight(), Sweep::custom(Spline::circle(1.0)))), post(&mut saved));
    let scatter = spawn(&mut saved, Scatter::new(line, template).with_count(3));
    let follower = spawn(&mut saved, FollowPath::new(line).with_speed(50.0).with_facing(PathFacing::Target(template)));
    let bend = spawn(&mut saved, Bend::new(line, default()));
    let entities: Vec<Entity> =
        saved.world_mut().query_filtered::<Entity, With<Transform>>().iter(saved.world()).collect();
    let registry = saved.world().resource::<AppTypeRegistry>().read();
    let builder = DynamicWorldBuilder::from_world(saved.world(), &registry).deny_component::<Mesh3d>();
    let scene = builder.extract_entities(entities.into_iter()).build();

    let mut app = app();
    app.world_mut().spawn_batch([Transform::IDENTITY; 20]);
    app.update();
    let mut map = EntityHashMap::default();
    scene.write_to_world(app.world_mut(), &mut map).unwrap();
    app.update();
    assert_eq!(app.world().get::<FollowPath>(map[&follower]).unwrap().facing, PathFacing::Target(map[&template]));
    assert_eq!(app.world().get::<Bend>(map[&bend]).unwrap().spline, map[&line]);
    assert_near(global(&app, map[&follower]).translation(), global(&saved, follower).translation() + Vec3::NEG_Z, 1e-5);
    assert_eq!((places(&app, map[&scatter]), count_named(&mut app, "lamp")), (places(&saved, scatter), 4));
    assert!(mesh(&app, map[&line]) == mesh(&saved, line));
}
