//! One small shape for each way of meshing, and a way to edit any of them.

use bevy::prelude::*;
use bevy_freeform::*;

pub fn catalogue() -> Vec<NamedShape> {
    let path =
        || [vec3(0.0, 0.0, 0.0), vec3(2.0, 1.0, 0.0), vec3(3.0, 0.0, 2.0), vec3(1.0, 0.5, 4.0), vec3(-1.0, 0.0, 2.0)];
    let outline = || Spline::bezier_through([Vec3::ZERO, Vec3::X, vec3(1.2, 1.0, 0.0), Vec3::Y]).closed();
    let hills = || PatchSurface::from_height_fn(Vec2::splat(3.0), [3, 2], |at| 0.3 * (at.x + at.y).sin());
    let creased = || ControlMesh::cube(1.0).with_creases([([0, 1], 1.5)]);
    let blobs = || ImplicitSurface::from_blobs([Blob::new(Vec3::ZERO, 1.0), Blob::new(Vec3::X * 0.7, 0.8)]);
    let ball = || {
        let points = ControlMesh::dodecahedron(1.0).points().to_vec();
        PointCloud::new(points.clone()).with_normals(points)
    };
    let coarse = Some(Tessellation::Tolerance(0.02));
    let with = |name: &str, shape: Shape, set: &dyn Fn(&mut MeshingSettings)| {
        let mut named = NamedShape::new(name, shape);
        named.settings.tessellation = coarse;
        set(&mut named.settings);
        named
    };
    let subdivided = |name: &str, cage: ControlMesh, scheme| {
        with(name, cage.into(), &|settings| {
            (settings.subdivision, settings.tessellation) = (Some(Subdivision::new(scheme, 2)), None)
        })
    };
    let steps = |count| move |settings: &mut MeshingSettings| settings.tessellation = Some(Tessellation::Steps(count));
    vec![
        with("line", Spline::nurbs(3, path()).with_weights([1.0, 2.0, 1.0, 0.5, 1.0]).into(), &|_| {}),
        with("tube", Spline::catmull_rom(path()).into(), &|settings| settings.sweep = Some(Sweep::tube(0.2))),
        with("road", Spline::b_spline(3, path()).closed().with_rolls([0.0, 0.2, 0.0, -0.2, 0.0]).into(), &|settings| {
            (settings.sweep, settings.tangents) = (Some(Sweep::road(0.5)), Some(Tangents));
        }),
        with("lathe", Spline::bezier([Vec3::X, vec3(2.0, 1.0, 0.0), Vec3::Y]).into(), &|settings| {
            settings.lathe = Some(default())
        }),
        with("extrusion", outline().into(), &|settings| settings.extrude = Some(Extrude::new(0.3))),
        with("fill", outline().into(), &|settings| settings.fill = Some(default())),
        with("stroke", outline().into(), &|settings| {
            (settings.stroke_2d, settings.fill_2d) = (Some(Stroke2d::new(0.1)), Some(default()))
        }),
        with("adaptive patches", hills().into(), &|_| {}),
        with("uniform patches", PatchSurface::sphere(1.0).into(), &steps(3)),
        with("trimmed patch", hills().with_trim(TrimLoop::hole([&hole()])).into(), &|_| {}),
        with("triangular patch", PatchSurface::triangle(path().into_iter().chain([Vec3::Y])).into(), &steps(4)),
        with("cage", ControlMesh::dodecahedron(1.0).into(), &|_| {}),
        subdivided("Catmull-Clark", creased(), SubdivisionScheme::CatmullClark),
        subdivided("Loop", ControlMesh::octahedron(1.0), SubdivisionScheme::Loop),
        subdivided("Doo-Sabin", ControlMesh::grid(Vec2::ONE, [2, 2]), SubdivisionScheme::DooSabin),
        with("blobs", blobs().into(), &steps(8)),
        with("solid", ImplicitSurface::sphere(1.0).difference(ImplicitSurface::cylinder(0.4)).into(), &steps(8)),
        with("points", ball().into(), &|_| {}),
        with("simplified", PatchSurface::torus(1.0, 0.4).into(), &|settings| {
            (settings.simplify, settings.tessellation) = (Some(Simplify::Share(0.5)), Some(Tessellation::Steps(2)));
        }),
        with("remeshed", creased().into(), &|settings| settings.remesh = Some(Remesh::new(0.5))),
    ]
}

fn hole() -> SplineCurve {
    let mut circle = Spline::circle(0.25);
    circle.transform(bevy::math::Affine3A::from_translation(vec3(0.5, 0.5, 0.0)));
    circle.curve().unwrap()
}

/// Spawns the shape and runs one frame.
pub fn spawn_named(app: &mut App, shape: &NamedShape) -> Entity {
    let entity = app.world_mut().spawn_empty().id();
    shape.clone().apply(app.world_mut().entity_mut(entity));
    app.update();
    entity
}

/// Moves a control point of whichever shape the entity has. The index wraps.
pub fn nudge(world: &mut World, entity: Entity, point: usize, offset: Vec3) {
    fn nudge_as<S: ControlPoints>(world: &mut World, entity: Entity, point: usize, offset: Vec3) {
        let Some(mut shape) = world.get_mut::<S>(entity) else { return };
        let points = shape.control_points().into_owned();
        if let Some(point) = point.checked_rem(points.len()) {
            shape.move_points(&[(point, points[point] + offset)]);
        }
    }
    nudge_as::<Spline>(world, entity, point, offset);
    nudge_as::<PatchSurface>(world, entity, point, offset);
    nudge_as::<ControlMesh>(world, entity, point, offset);
    nudge_as::<ImplicitSurface>(world, entity, point, offset);
    nudge_as::<PointCloud>(world, entity, point, offset);
}
