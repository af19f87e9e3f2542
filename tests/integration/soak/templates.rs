//! The sound shapes that the soak starts from.

use bevy::{math::bounding::Aabb3d, prelude::*};
use bevy_freeform::*;

use crate::{catalogue::catalogue, support::positions};

/// The catalogue, and variations on it.
pub fn all() -> Vec<NamedShape> {
    let mut templates = catalogue();
    let mut vary = |name: &str, change: &dyn Fn(&mut NamedShape)| {
        let mut template = templates.iter().find(|template| template.name == name).unwrap().clone();
        change(&mut template);
        templates.push(template);
    };
    // With even steps, the code that rewrites an adaptive mesh in place is held to exact equality.
    for name in ["line", "tube", "road", "adaptive patches", "trimmed patch"] {
        vary(name, &|to| to.settings.tessellation = Some(Tessellation::Steps(3)));
    }
    vary("line", &|to| to.settings.tessellation = Some(Tessellation::Automatic));
    vary("Catmull-Clark", &|to| {
        to.settings.subdivision = Some(Subdivision::catmull_clark(3));
        to.settings.tessellation = Some(Tessellation::Tolerance(0.03));
    });
    for name in ["cage", "Catmull-Clark"] {
        vary(name, &|to| (to.shape, to.settings.tangents) = (painted_cage().into(), Some(Tangents)));
    }
    vary("points", &|to| {
        to.shape = scanned_ball().into();
        (to.settings.reconstruction, to.settings.tessellation) = (Some(default()), Some(Tessellation::Steps(5)));
    });
    vary("points", &|to| to.shape = PointCloud::new(Vec3::AXES).with_colors([LinearRgba::RED; 3]).into());
    let ring = ImplicitSurface::torus(0.7, 0.3).union(ImplicitSurface::cuboid(Vec3::ONE)).with_blend(0.1);
    let bowl = ImplicitSurface::paraboloid(0.25).with_clip(Aabb3d::new(Vec3::ZERO, Vec3::ONE));
    let pair = ImplicitSurface::from_blobs([Blob::new(Vec3::ZERO, 1.0), Blob::new(Vec3::Y, 0.5).with_strength(-0.5)]);
    for surface in [ring, bowl, pair.with_clip(Aabb3d::new(Vec3::ZERO, Vec3::ONE))] {
        vary("solid", &|to| {
            (to.shape, to.settings.tessellation) = (surface.clone().into(), Some(Tessellation::Steps(5)))
        });
    }
    templates
}

fn scanned_ball() -> PointCloud {
    let points = positions(&Sphere::new(1.0).mesh().ico(1).unwrap());
    PointCloud::new(points.clone()).with_normals(points)
}

fn painted_cage() -> ControlMesh {
    let grid = ControlMesh::grid(Vec2::ONE, [3, 2]);
    let points = grid.points().iter();
    ControlMesh::new(points.clone().copied(), grid.faces())
        .with_uvs(points.clone().map(|point| point.xz()), grid.faces())
        .with_colors(points.map(|point| LinearRgba::from_vec3(point.abs())))
        .with_corners([(5, 1.5)])
        .with_holes([0])
}
