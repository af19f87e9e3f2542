//! Added to the README's program by `.ci/outside`: succeeds once its mesh has followed a moved point.

use bevy::prelude::*;
use bevy_freeform::*;

const MOST_FRAMES: u32 = 1000;

pub fn plugin(app: &mut App) {
    app.add_systems(Last, watch);
}

fn watch(
    shape: Query<(&Spline, &Mesh3d)>,
    meshes: Res<Assets<Mesh>>,
    mut first: Local<Option<Vec<Vec3>>>,
    mut frames: Local<u32>,
    mut exit: MessageWriter<AppExit>,
) {
    *frames += 1;
    assert!(*frames < MOST_FRAMES, "no point has moved");
    let (spline, mesh) = shape.single().expect("the spline has a mesh from the first frame on");
    let first = first.get_or_insert_with(|| spline.points().to_vec());
    let Some((&moved, _)) = spline.points().iter().zip(first).find(|(now, then)| now.distance(**then) > 0.5) else {
        return;
    };
    let vertices = meshes.get(mesh).and_then(|mesh| mesh.attribute(Mesh::ATTRIBUTE_POSITION)?.as_float3());
    let distances = vertices.unwrap_or_default().iter().map(|&vertex| moved.distance(vertex.into()));
    let nearest = distances.fold(f32::INFINITY, f32::min);
    assert!(nearest < 0.3, "the mesh is {nearest} from the moved point");
    println!("The mesh followed the moved point.");
    exit.write(AppExit::Success);
}
