//! A shape type of the game's own. Two traits give it meshing, dragging, undo and an inspector.

mod common;

use std::borrow::Cow;

use bevy::{
    asset::RenderAssetUsages,
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
};
use bevy_freeform::*;
use common::*;

fn main() {
    app("custom shape", "The awnings are this example's own type  ·  Drag a corner, change Sag, undo with Ctrl+Z")
        .add_plugins((FreeformEditorPlugin, stage(vec3(1.5, 4.6, 8.0), vec3(0.8, 1.3, 0.0))))
        .register_type::<Awning>()
        .add_custom_shape::<Awning>()
        .add_editable_shape::<Awning>()
        .add_systems(Startup, spawn_awnings)
        .run();
}

/// Cloth stretched between four corners.
#[derive(Component, Reflect, Clone, PartialEq)]
#[reflect(Component, Default)]
struct Awning {
    corners: [Vec3; 4],
    /// How far the middle hangs down.
    #[reflect(@0.0..=2.0_f32)]
    sag: f32,
    /// How far the sides curve in.
    #[reflect(@0.0..=0.6_f32)]
    hollow: f32,
}

impl Default for Awning {
    fn default() -> Self {
        let corners = [vec3(-1.5, 0.6, 1.5), vec3(1.5, 1.3, 1.5), vec3(1.5, 2.0, -1.5), vec3(-1.5, 2.8, -1.5)];
        Self { corners, sag: 0.25, hollow: 0.25 }
    }
}

impl Awning {
    fn position(&self, uv: Vec2) -> Vec3 {
        // 0 at the ends of a side, and 1 in its middle.
        let bulge = 4.0 * uv * (1.0 - uv);
        let uv = 0.5 + (uv - 0.5) * (1.0 - self.hollow * bulge.yx());
        let [a, b, c, d] = self.corners;
        a.lerp(b, uv.x).lerp(d.lerp(c, uv.x), uv.y) - Vec3::Y * self.sag * bulge.element_sum() / 2.0
    }
}

impl CustomShape for Awning {
    fn mesh(&self, tessellation: Tessellation) -> Result<Mesh, ShapeError> {
        let steps = if let Tessellation::Steps(steps) = tessellation { steps } else { 32 };
        if !(1..=512).contains(&steps) {
            return Err(ShapeError::other(format!("an awning takes 1 to 512 steps, not {steps}")));
        }
        let side = steps + 1;
        let uvs: Vec<Vec2> =
            (0..side * side).map(|index| uvec2(index % side, index / side).as_vec2() / steps as f32).collect();
        let cells = (0..steps * steps).map(|cell| cell + cell / steps);
        let indices = cells.flat_map(|corner| [0, 1, side + 1, 0, side + 1, side].map(|offset| corner + offset));
        Ok(Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
            .with_inserted_attribute(
                Mesh::ATTRIBUTE_POSITION,
                uvs.iter().map(|&uv| self.position(uv)).collect::<Vec<_>>(),
            )
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs)
            .with_inserted_indices(Indices::U32(indices.collect()))
            .with_computed_smooth_normals())
    }
}

impl ControlPoints for Awning {
    fn control_points(&self) -> Cow<'_, [Vec3]> {
        Cow::Borrowed(&self.corners)
    }

    fn move_points(&mut self, moves: &[(usize, Vec3)]) {
        for &(index, position) in moves {
            if let Some(corner) = self.corners.get_mut(index) {
                *corner = position;
            }
        }
    }

    fn cage(&self) -> Cage {
        Cage::from_edges([[0, 1], [1, 2], [2, 3], [3, 0]])
    }
}

fn spawn_awnings(mut commands: Commands, assets: Res<AssetServer>) {
    let mut spawn = |name, color, transform| {
        let material = MeshMaterial3d(assets.add(matte(color)));
        commands.spawn((Name::new(name), Awning::default(), material, transform, Editable)).id()
    };
    spawn("Small awning", TEAL, Transform::from_xyz(2.2, 0.0, -0.6).with_scale(Vec3::splat(0.7)));
    let large = spawn("Large awning", AMBER, Transform::from_xyz(-1.2, 0.0, 0.0));
    commands.queue(EditorCommand::Select(EditorSelection::default().with_points(large, [1])));
}
