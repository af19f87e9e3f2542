//! Partial upload, on a torus of 800,000 triangles or on the cage that `FREEFORM_UPLOAD_CAGE` names.

use std::{
    sync::atomic::{AtomicUsize, Ordering},
    time::Instant,
};

use bevy::{
    diagnostic::DiagnosticsStore,
    prelude::*,
    render::{Render, RenderApp, RenderSystems, mesh::RenderMesh, render_asset::ExtractedAssets},
};
use bevy_freeform::*;

use super::user::{User, retry, run_window};

/// How often the renderer has taken a whole dense mesh.
static FULL_UPLOADS: AtomicUsize = AtomicUsize::new(0);

#[derive(Resource, Default)]
struct MostBytesInAFrame(f64);

#[test]
#[ignore = "needs an X display and xdotool"]
fn a_drag_sends_few_bytes_and_draws_what_a_full_upload_does() {
    run_window(scene, |user| {
        drag_and_compare(user);
        print_frame_times(user);
    });
}

fn scene(app: &mut App) {
    let count_uploads = |extracted: Res<ExtractedAssets<RenderMesh>>| {
        let dense = extracted.extracted.iter().filter(|(_, mesh)| mesh.count_vertices() > 100_000);
        FULL_UPLOADS.fetch_add(dense.count(), Ordering::Relaxed);
    };
    let note_bytes = |store: Res<DiagnosticsStore>, mut most: ResMut<MostBytesInAFrame>| {
        let sent = store.get_measurement(&FreeformDiagnosticsPlugin::PARTIAL_UPLOAD_BYTES);
        most.0 = most.0.max(sent.map_or(0.0, |sent| sent.value));
    };
    app.sub_app_mut(RenderApp).add_systems(Render, count_uploads.before(RenderSystems::PrepareAssets));
    app.add_plugins(FreeformDiagnosticsPlugin)
        .init_resource::<MostBytesInAFrame>()
        .insert_resource(EditorSettings::disabled())
        .add_systems(Startup, spawn_scene)
        .add_systems(Update, note_bytes);
}

fn spawn_scene(mut commands: Commands, assets: Res<AssetServer>) {
    let mut cage = std::env::var_os("FREEFORM_UPLOAD_CAGE").map_or(ControlMesh::torus(2.0, 0.8, [56, 28]), |path| {
        let Shape::ControlMesh(cage) = ShapeDocument::open(path, &default()).unwrap().shapes.remove(0).shape else {
            panic!("no cage")
        };
        cage
    });
    let bounds = cage.bounds().unwrap().unwrap();
    let (centre, size) = (Vec3::from(bounds.min.midpoint(bounds.max)), bounds.min.distance(bounds.max));
    cage.points_mut().iter_mut().for_each(|point| *point = (*point - centre) * 8.0 / size);
    let paint = MeshMaterial3d(assets.add(StandardMaterial::from(Color::srgb(0.9, 0.1, 0.1))));
    commands.spawn((cage, Subdivision::catmull_clark(4), paint, Editable));
    commands.spawn((Camera3d::default(), Msaa::Off, Transform::from_xyz(0.0, 0.0, 10.0)));
    commands.spawn(DirectionalLight::default());
}

fn drag_and_compare(user: &User) {
    let before = retry("the shape is drawn", || {
        let picture = user.screenshot();
        let is_red = |x| picture.get_color_at(x, picture.height() / 2).unwrap().to_srgba().red > 0.4;
        (0..picture.width()).any(is_red).then_some(picture)
    });
    user.focus();
    let (start, uploads_before) = user.ask(|world| {
        let (entity, cage) = world.query::<(Entity, &ControlMesh)>().single(world).unwrap();
        let (index, &nearest) = cage.points().iter().enumerate().max_by(|a, b| a.1.z.total_cmp(&b.1.z)).unwrap();
        world.resource_mut::<EditorSettings>().enabled = true;
        EditorCommand::Select(EditorSelection::default().with_points(entity, [index])).apply(world);
        (nearest, FULL_UPLOADS.load(Ordering::Relaxed))
    });
    user.drag(user.at(start), user.at(start + Vec3::Y * 1.8));
    user.wait("the drag is an edit", |world| world.resource::<EditHistory>().is_modified());
    user.ask(|world| world.resource_mut::<EditorSettings>().enabled = false);
    let after_drag = retry("the handles are gone", || {
        Some(user.screenshot()).filter(|picture| picture.data == user.screenshot().data)
    });
    assert_eq!(FULL_UPLOADS.load(Ordering::Relaxed), uploads_before);

    let (sent, whole) = user.ask(|world| {
        let handle = world.query_filtered::<&Mesh3d, With<ControlMesh>>().single(world).unwrap().clone();
        let sent = world.resource::<MostBytesInAFrame>().0;
        let mut meshes = world.resource_mut::<Assets<Mesh>>();
        let mesh = meshes.get_mut(&handle).unwrap().into_inner();
        (sent, (mesh.get_vertex_buffer_size() + mesh.get_index_buffer_bytes().unwrap().len()) as f64)
    });
    user.wait("the mesh is uploaded whole", move |_| FULL_UPLOADS.load(Ordering::Relaxed) > uploads_before);
    assert!(user.screenshot().data == after_drag.data, "the picture differs from that of a full upload");
    assert!(before.data != after_drag.data, "the drag did not show");
    println!("A frame of the drag sent at most {sent} of the mesh's {whole} bytes: {:.2}%.", 100.0 * sent / whole);
    assert!(sent > 0.0 && sent < 0.05 * whole);
}

/// Figures for docs/performance.md. The camera is off, since drawing in software would swamp them.
fn print_frame_times(user: &User) {
    user.ask(|world| world.query::<&mut Camera>().single_mut(world).unwrap().is_active = false);
    for (moved, partial_upload) in [(0, true), (1, false), (1, true), (usize::MAX, false), (usize::MAX, true)] {
        let mut times: Vec<_> = (0..31)
            .map(|_| {
                let started = Instant::now();
                user.ask(move |world| {
                    world.resource_mut::<FreeformSettings>().partial_upload = partial_upload;
                    let mut cage = world.query::<&mut ControlMesh>().single_mut(world).unwrap();
                    cage.points_mut().iter_mut().take(moved).for_each(|point| point.y += 0.001);
                });
                started.elapsed()
            })
            .collect();
        times.sort();
        let moved = if moved == usize::MAX { "all".to_owned() } else { moved.to_string() };
        println!("Points moved: {moved}; partial upload: {partial_upload}; median frame: {:.1?}", times[15]);
    }
}
