//! What `version_1.freeform.ron` holds. The file is never rewritten: later releases add their own.

use bevy::math::bounding::Aabb3d;

use super::*;

const BOW: [Vec3; 4] = [Vec3::ZERO, vec3(1.0, 2.0, 0.0), vec3(3.0, 2.5, 0.0), vec3(4.0, 0.25, 0.0)];

fn part(name: &str, shape: impl Into<Shape>, set: impl FnOnce(&mut MeshingSettings)) -> NamedShape {
    let mut named = NamedShape::new(name, shape);
    named.settings.tessellation = Some(Tessellation::Steps(4));
    set(&mut named.settings);
    named
}

pub fn every_shape() -> ShapeDocument {
    let mut shapes = [splines(), patches(), cages(), fields_and_clouds()].concat();
    let rotation = Quat::from_xyzw(0.0, 0.6, 0.0, 0.8);
    shapes[0].transform = Transform { translation: vec3(1.5, -0.0, 1e-7), rotation, scale: vec3(1.0, 2.0, 0.5) };
    ShapeDocument::new(shapes)
}

fn splines() -> Vec<NamedShape> {
    use HandleMode::*;
    let of_kind = |kind| Spline::new(kind, BOW);
    let catmull_rom = |spacing| of_kind(SplineKind::CatmullRom { spacing });
    let stroke =
        |join, cap| Some(Stroke2d::new(0.25).with_join(join).with_cap(cap).with_color(Color::srgb(1.0, 0.5, 0.0)));
    let handles = Spline::piecewise_bezier(3, (0..13).map(|step| vec3(step as f32, (step % 2) as f32, 0.0)));
    let track =
        catmull_rom(KnotSpacing::Centripetal).closed().with_frame_mode(FrameMode::MinimumTwist).with_up(Vec3::Z);
    let track =
        track.with_rolls([0.0, 0.5, 0.0, -0.5]).with_scales([1.0, 2.0, 1.0, 0.5]).with_colors([LinearRgba::RED; 4]);
    let washer = Spline::polyline(BOW)
        .closed()
        .with_contour(Spline::polyline(BOW.map(|point| point / 4.0 + vec3(1.5, 1.0, 0.0))).closed());
    let profile = Spline::polyline([Vec3::ZERO, Vec3::X, Vec3::Y]).closed();
    vec![
        part("Track \"A\"\nsecond line", track, |to| {
            to.sweep = Some(Sweep::road(0.5).with_range(0.25..=0.75).with_caps(false))
        }),
        part("Tube", catmull_rom(KnotSpacing::Uniform), |to| to.sweep = Some(Sweep::tube(0.125))),
        part("Ribbon", catmull_rom(KnotSpacing::Chordal), |to| to.sweep = Some(Sweep::ribbon(0.5))),
        part("Rail", Spline::hermite(BOW, [Vec3::X; 4]), |to| to.sweep = Some(Sweep::custom(profile))),
        part("Vase", Spline::b_spline(2, BOW), |to| to.lathe = Some(Lathe::default().with_angle(3.0))),
        part("Washer", washer.clone(), |to| to.extrude = Some(Extrude::new(0.5))),
        part("Sheet", washer.with_fill_rule(FillRule::NonZero), |to| to.fill = Some(Fill::default())),
        part("Badge", of_kind(SplineKind::Chaikin { level: 2 }).closed(), |to| {
            to.fill_2d = Some(Fill2d::default().with_color(LinearRgba::BLUE));
            to.stroke_2d = stroke(StrokeJoin::Round, StrokeCap::Round);
        }),
        part("Mitred", of_kind(SplineKind::FourPoint { level: 1 }), |to| {
            to.stroke_2d = stroke(StrokeJoin::Miter, StrokeCap::Butt)
        }),
        part("Bevelled", of_kind(SplineKind::InterpolatingPolynomial), |to| {
            to.stroke_2d = stroke(StrokeJoin::Bevel, StrokeCap::Square)
        }),
        part("Handles", handles.with_handle_modes([Automatic, Mirrored, Aligned, Free, Straight]), |to| {
            to.tessellation = Some(Tessellation::Automatic);
        }),
        part("Tense", Spline::kochanek_bartels(BOW, [[0.5, 0.25, -0.5]; 4]), |to| {
            to.tessellation = Some(Tessellation::Pixels(0.5))
        }),
        part(
            "Conic",
            Spline::nurbs(2, BOW).with_weights([1.0, 0.5, 2.0, 1.0]).with_knots([0.0, 0.0, 0.0, 0.1, 1.0, 1.0, 1.0]),
            |to| {
                to.tessellation = Some(Tessellation::Tolerance(0.01));
            },
        ),
    ]
}

fn patches() -> Vec<NamedShape> {
    let net = [0.0, 1.0].map(|depth| BOW.map(|point| point.with_z(depth)));
    let window = Spline::polyline([vec3(0.25, 0.25, 0.0), vec3(0.5, 0.25, 0.0), vec3(0.5, 0.5, 0.0)]).closed();
    let wall = PatchSurface::tensor(net, PatchBasis::nurbs(2, [0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0]), PatchBasis::Bezier)
        .with_weights([1.0, 2.0, 1.0, 1.0, 1.0, 0.5, 1.0, 1.0])
        .with_range(Rect::new(0.125, 0.0, 1.0, 0.75))
        .with_trim(TrimLoop::hole([&window.curve().unwrap()]))
        .with_uv_layout(UvLayout::ByDistance(2.0));
    let pipe = PatchSurface::tensor(net, PatchBasis::closed(3), PatchBasis::CatmullRom { closed: false });
    let halves = [[0, 1, 2, 5, 6, 7], [2, 3, 4, 7, 8, 9]].map(|indices| Patch::new(PatchKind::bezier(3, 2), indices));
    let mut floor = PatchSurface::new((0..10).map(|index| vec3((index % 5) as f32, (index / 5) as f32, 0.0)), halves);
    floor.enforce_continuity(floor.surface().unwrap().borders(), Continuity::C1).unwrap();
    vec![
        part("Wall", wall, |_| {}),
        part("Pipe", pipe, |to| to.tangents = Some(Tangents)),
        part("Floor", floor, |to| to.remesh = Some(Remesh::new(1.0))),
        part("Gable", PatchSurface::triangle([Vec3::ZERO, Vec3::X, Vec3::Y]), |to| {
            to.simplify = Some(Simplify::Share(0.5))
        }),
    ]
}

fn cages() -> Vec<NamedShape> {
    use {SubdivisionScheme::*, UvRule::*};
    let quad = || ControlMesh::new(BOW, [[3, 2, 1, 0]]);
    let subdivided =
        |scheme, rule| part("Quad", quad().with_uv_rule(rule), |to| to.subdivision = Some(Subdivision::new(scheme, 1)));
    let boat = read_fixture("boat.obj");
    vec![
        part("Hull", cage(&boat, 0).clone(), |to| {
            to.subdivision = Some(Subdivision::catmull_clark(2).with_limit(false))
        }),
        part("Sail", cage(&boat, 1).clone(), |_| {}),
        part("Soft", quad().with_shading(Shading::Smooth { angle: 0.5 }), |to| {
            to.simplify = Some(Simplify::Tolerance(0.01))
        }),
        subdivided(Loop, Smooth),
        subdivided(DooSabin, KeepCorners),
        subdivided(DooSabinCosine, KeepJunctions),
        subdivided(SubdivisionScheme::Linear, KeepConcaveCorners),
    ]
}

fn fields_and_clouds() -> Vec<NamedShape> {
    let solids = [
        ImplicitSurface::plane(Dir3::Y),
        ImplicitSurface::ellipsoid(vec3(1.0, 0.5, 0.25)),
        ImplicitSurface::cylinder(0.25),
        ImplicitSurface::cone(0.5),
        ImplicitSurface::paraboloid(0.25),
        ImplicitSurface::one_sheet_hyperboloid(0.25, 0.5),
        ImplicitSurface::two_sheet_hyperboloid(0.25, 0.5),
        ImplicitSurface::quadric([1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -0.25]),
        ImplicitSurface::torus(0.75, 0.125),
    ];
    let all = solids.into_iter().reduce(ImplicitSurface::union).unwrap().with_clip(Aabb3d::new(Vec3::ZERO, Vec3::ONE));
    let blobs = ImplicitSurface::from_blobs([Blob::new(Vec3::X, 0.5), Blob::new(Vec3::ONE, 0.25).with_strength(-0.5)]);
    let carved = ImplicitSurface::sphere(1.0).intersection(ImplicitSurface::cuboid(Vec3::splat(1.5))).with_blend(0.125);
    let mut carved = carved.difference(blobs).at_level(0.0625).translated_by(Vec3::Y);
    carved.flip();
    let ring = [Vec3::X, vec3(1.0, 0.0, 1.0), Vec3::Z, Vec3::NEG_X, vec3(-1.0, 0.0, -1.0), Vec3::NEG_Z];
    let scan =
        PointCloud::new(ring).with_normals([Vec3::Y; 6]).with_colors([LinearRgba::GREEN; 6]).with_point_size(0.125);
    vec![
        part("Solids", all, |_| {}),
        part("Carved", carved, |_| {}),
        part("Scan", scan, |to| to.reconstruction = Some(Reconstruction::default().with_smoothing(2.0))),
    ]
}
