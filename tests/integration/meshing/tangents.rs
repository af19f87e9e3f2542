use bevy::{mesh::VertexAttributeValues, prelude::*};
use bevy_freeform::*;

use crate::support::*;

fn tangents(mesh: &Mesh) -> Vec<Vec4> {
    let Some(VertexAttributeValues::Float32x4(values)) = mesh.attribute(Mesh::ATTRIBUTE_TANGENT) else {
        panic!("no tangents")
    };
    values.iter().copied().map(Vec4::from).collect()
}

#[test]
fn tangents_agree_with_bevys_mikktspace() {
    for mesh in [
        fresh_mesh((PatchSurface::torus(1.0, 0.4), Tessellation::Steps(4), Tangents)),
        fresh_mesh((Spline::default(), Sweep::road(0.4), Tangents)),
        fresh_mesh((ControlMesh::cube(1.0), Subdivision::catmull_clark(2), Tangents)),
    ] {
        let expected = tangents(&mesh.clone().with_generated_tangents().unwrap());
        let worst =
            tangents(&mesh).iter().zip(expected).map(|(ours, theirs)| ours.distance(theirs)).fold(0.0, f32::max);
        assert!(worst < 0.01, "{worst}");
    }
}

#[test]
fn tangents_follow_a_moved_point_in_place() {
    let mut app = app();
    let style = (Subdivision::catmull_clark(2), Tangents);
    let entity = spawn(&mut app, (ControlMesh::grid(Vec2::ONE, [12, 12]), style));
    edit(&mut app, entity, |cage: &mut ControlMesh| cage.points_mut()[60].y = 0.2);
    assert!(stats(&app, entity).rebuilt_vertices < stats(&app, entity).vertices / 2);
    let cage = app.world().get::<ControlMesh>(entity).unwrap().clone();
    assert_eq!(tangents(mesh(&app, entity)), tangents(&fresh_mesh((cage, style))));

    app.world_mut().entity_mut(entity).remove::<Tangents>();
    app.update();
    assert!(!mesh(&app, entity).contains_attribute(Mesh::ATTRIBUTE_TANGENT));
}

#[test]
fn faces_stop_sharing_tangents_when_a_flat_cage_is_folded() {
    let mut app = app();
    let entity = spawn(&mut app, (ControlMesh::grid(Vec2::ONE, [2, 1]).with_shading(Shading::Flat), Tangents));
    for height in [0.4, 0.0] {
        edit(&mut app, entity, |cage: &mut ControlMesh| {
            cage.points_mut().iter_mut().filter(|point| point.x > 0.25).for_each(|point| point.y = height);
        });
        let cage = app.world().get::<ControlMesh>(entity).unwrap().clone();
        let folded = mesh(&app, entity);
        assert!(tangents(folded).iter().zip(normals(folded)).all(|(along, up)| along.xyz().dot(up).abs() < 1e-5));
        assert_eq!(tangents(folded), tangents(&fresh_mesh((cage, Tangents))));
    }
}
