//! Meshes that are bent along a spline.

use std::{ops::RangeInclusive, time::Duration};

use bevy::prelude::*;

use super::{
    space::between,
    tracks::{Path, with_tracks},
};
use crate::{
    geometry::{
        BuildContext, MeshData, ShapeError,
        sweep::{self, BendFit, Bending},
    },
    meshing::{FreeformSystems, Mesher, MeshingApp, StaleMeshes},
};

pub(super) fn plugin(app: &mut App) {
    let follow_assets = follow_assets.run_if(any_with_component::<Bend>).in_set(FreeformSystems::Paths);
    app.register_type::<Bend>().add_mesher::<BendMesher>().add_systems(PostUpdate, follow_assets);
}

/// Gives this entity a copy of a mesh that is bent along the [`Spline`](crate::Spline) of another.
///
/// The mesh's axis goes onto the spline, wherever the two entities are, with its +Y up. It is sliced
/// as finely as this entity's [`Tessellation`](crate::Tessellation) asks, so a plain box will do.
/// It follows changes to the spline and to the source, which is never written, and stays as it is
/// while the spline is missing.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn add_guard_rail(commands: &mut Commands, road: Entity, section: Handle<Mesh>) {
///     commands.spawn(Bend::new(road, section).with_fit(BendFit::Repeat).with_offset(Vec2::new(3.2, 0.5)));
/// }
/// ```
#[derive(Component, Reflect, Clone, Debug, PartialEq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[require(Transform, Visibility, BendPath)]
#[non_exhaustive]
pub struct Bend {
    /// The entity with the spline, whose first contour is used.
    #[entities]
    pub spline: Entity,
    /// The straight mesh, of triangles or lines.
    pub mesh: Handle<Mesh>,
    /// The direction in that mesh that is to point along the spline. -Z by default.
    pub axis: Vec3,
    /// How the mesh fills its part of the spline.
    pub fit: BendFit,
    /// Where that part starts, as a share of the spline's length.
    #[reflect(@0.0..=1.0_f32)]
    pub start: f32,
    /// Where it ends. On a closed spline an end before the start carries on across the seam.
    #[reflect(@0.0..=1.0_f32)]
    pub end: f32,
    /// From the spline: +X is to the right and +Y up. It grows with the spline's scale, as the mesh does.
    pub offset: Vec2,
}

impl Bend {
    /// Stretches `mesh` along the whole of the spline on `spline`.
    pub fn new(spline: Entity, mesh: Handle<Mesh>) -> Self {
        Self { spline, mesh, axis: Vec3::NEG_Z, fit: default(), start: 0.0, end: 1.0, offset: Vec2::ZERO }
    }

    /// Points this direction of the mesh along the spline.
    pub fn with_axis(self, axis: Vec3) -> Self {
        Self { axis, ..self }
    }

    /// Stretches or repeats the mesh, or keeps its length.
    pub fn with_fit(self, fit: BendFit) -> Self {
        Self { fit, ..self }
    }

    /// Uses only this part of the spline, in shares of its length.
    pub fn with_range(self, range: RangeInclusive<f32>) -> Self {
        Self { start: *range.start(), end: *range.end(), ..self }
    }

    /// Puts the mesh this far to the right of and above the spline.
    pub fn with_offset(self, offset: Vec2) -> Self {
        Self { offset, ..self }
    }
}

/// Draws nothing until it is given a spline and a mesh.
impl Default for Bend {
    fn default() -> Self {
        Self::new(Entity::PLACEHOLDER, Handle::default())
    }
}

/// The spline in this entity's own space, as it was last seen.
#[derive(Component, Clone, Default)]
pub(super) struct BendPath(Option<Path>);

pub(super) fn track_paths(world: &mut World, bends: &mut QueryState<(Entity, &Bend, &BendPath)>) {
    let mut moved = Vec::new();
    with_tracks(world, |world, tracks| {
        for (entity, bend, last) in bends.iter(world) {
            let path = tracks.path(world, bend.spline, between(world, bend.spline, entity));
            moved.extend(path.filter(|path| last.0.as_ref() != Some(path)).map(|path| (entity, path)));
        }
    });
    for (entity, path) in moved {
        world.entity_mut(entity).insert(BendPath(Some(path)));
        world.resource_mut::<StaleMeshes>().mark(entity);
    }
}

fn follow_assets(
    mut events: MessageReader<AssetEvent<Mesh>>,
    bends: Query<(Entity, &Bend, Option<&Mesh3d>)>,
    mut stale: ResMut<StaleMeshes>,
) {
    for event in events.read() {
        let (AssetEvent::Added { id } | AssetEvent::Modified { id }) = *event else { continue };
        // An entity whose source is its own mesh would otherwise be bent again for ever.
        let users = bends.iter().filter(|(_, bend, own)| bend.mesh.id() == id && own.is_none_or(|own| own.id() != id));
        users.for_each(|(entity, ..)| stale.mark(entity));
    }
}

struct BendMesher;

impl Mesher for BendMesher {
    type Shape = Bend;
    /// `None` until the spline has been seen and the source has loaded.
    type Style = Option<(Path, Result<MeshData, ShapeError>)>;

    fn style(entity: EntityRef, world: &World) -> Self::Style {
        let source = world.resource::<Assets<Mesh>>().get(&entity.get::<Bend>()?.mesh)?;
        Some((entity.get::<BendPath>()?.0.clone()?, MeshData::try_from(source)))
    }

    fn build_time(bend: &Bend, style: &Self::Style, _: &BuildContext) -> Duration {
        let Some((path, Ok(source))) = style else { return Duration::ZERO };
        bending(bend, path).map_or(Duration::ZERO, |bending| bending.time(source))
    }

    fn build(bend: &Bend, style: &Self::Style, context: &BuildContext) -> Result<(Self, Mesh), ShapeError> {
        let Some((path, source)) = style else { return Ok((Self, MeshData::default().into())) };
        Ok((Self, sweep::bend(source.as_ref().map_err(Clone::clone)?, &bending(bend, path)?, context)?.into()))
    }
}

fn bending<'a>(bend: &Bend, path: &'a Path) -> Result<Bending<'a>, ShapeError> {
    let axis = Dir3::new(bend.axis)
        .map_err(|_| ShapeError::other(format!("the axis is {}, but must be a direction", bend.axis)))?;
    // A mesh that stands along Y is tipped forward.
    let up = if axis.y.abs() > 0.999 { Vec3::Z * axis.y } else { Vec3::Y };
    let (shares, length) = (path.shares(bend.start, bend.end)?, path.frames.exact_length());
    Ok(Bending {
        frames: &path.frames,
        rotation: Transform::IDENTITY.looking_to(axis, up).rotation.inverse(),
        offset: bend.offset,
        range: shares.start * length..shares.end * length,
        fit: bend.fit,
        placement: path.placement,
    })
}
