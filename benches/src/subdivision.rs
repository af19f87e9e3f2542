//! Subdivision beside OpenSubdiv (through `opensubdiv.cpp`) and `subdiv-kernels`.
//!
//! All three give limit positions and unit normals. Our first build also subdivides the UVs.

use std::{
    collections::BTreeMap,
    fmt::Write,
    fs,
    num::NonZeroU8,
    path::{Path, PathBuf},
    process::Command,
    time::Duration,
};

use bevy::prelude::*;
use bevy_freeform::*;
use subdiv_kernels::{BoundaryInterpolation, LimitStencils, Refiner, Scheme, SchemeOptions, UniformRefine, topology};

use crate::harness::{self, Table};

/// How far a peer's points may lie from ours, as a share of the cage's size.
const TOLERANCE: f32 = 2e-5;

pub fn run(table: &mut Table) {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let Some(driver) = compile_driver(folder.path()) else {
        return eprintln!("Skipping subdivision: it needs g++ and OpenSubdiv (Debian: libosd-dev).");
    };
    let catmull_clark = Subdivision::catmull_clark;
    let loop_scheme = |level| Subdivision::new(SubdivisionScheme::Loop, level);
    let files = [
        ("cages/catmark_car.obj", &[catmull_clark(4), catmull_clark(3), catmull_clark(2)][..]),
        ("cages/catmark_rook.obj", &[catmull_clark(5)]),
        ("obj/bigguy.obj", &[catmull_clark(4)]),
        ("obj/spot_quadrangulated.obj", &[catmull_clark(4)]),
        ("obj/spot_triangulated.obj", &[loop_scheme(3), catmull_clark(3)]),
    ];
    for (file, subdivisions) in files {
        let Some(path) = harness::sample(file) else { continue };
        let cage = open_cage(&path);
        for &subdivision in subdivisions {
            let name = format!(
                "`{}`, {:?} level {}",
                path.file_stem().unwrap().display(),
                subdivision.scheme,
                subdivision.level
            );
            let is_headline = file.contains("car") && subdivision.level == 4;
            Case { name, cage: &cage, subdivision }.run(table, &driver, is_headline);
        }
    }
}

fn open_cage(path: &Path) -> ControlMesh {
    let document = ShapeDocument::open(path, &Limits::default()).expect("the sample can be read");
    let Ok([NamedShape { shape: Shape::ControlMesh(cage), .. }]) = <[_; 1]>::try_from(document.shapes) else {
        panic!("{} is not one cage", path.display());
    };
    cage
}

fn compile_driver(folder: &Path) -> Option<PathBuf> {
    let (source, program) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("opensubdiv.cpp"), folder.join("opensubdiv"));
    let compiler =
        Command::new("g++").args(["-O3", "-std=c++17"]).arg(source).args(["-losdCPU", "-o"]).arg(&program).status();
    compiler.ok()?.success().then_some(program)
}

struct Case<'a> {
    name: String,
    cage: &'a ControlMesh,
    subdivision: Subdivision,
}

impl Case<'_> {
    fn run(&self, table: &mut Table, driver: &Path, is_headline: bool) {
        let shape = || (self.cage.clone(), self.subdivision);
        let mut app = harness::app(1);
        let entity = harness::spawn(&mut app, shape());
        let nudge = |run: usize| if run.is_multiple_of(2) { 0.001 } else { -0.001 };
        let move_points = |cage: &mut ControlMesh, run: usize| {
            cage.points_mut().iter_mut().for_each(|point| point.y += nudge(run));
        };
        let ours = harness::mesh(&app, entity).clone();
        let kernels = is_headline.then(|| self.subdiv_kernels(&ours));
        let [first, their_first, move_all, their_update, kernels_update] = harness::least_of_rounds(|| {
            let [their_first, their_update] = self.time_opensubdiv(driver, &ours);
            let (first, move_all) =
                (harness::time_first_build(1, shape), harness::time_edit(&mut app, entity, move_points));
            let kernels_update = kernels.as_ref().map(|(_, time_update)| time_update());
            [first, their_first, move_all, their_update, kernels_update.unwrap_or_default()]
        });
        let move_point = |cage: &mut ControlMesh, run: usize| {
            let points = cage.points_mut();
            points[run / 2 * 7919 % points.len()].y += nudge(run);
        };
        let move_one = harness::time_edit(&mut app, entity, move_point);

        let name = &self.name;
        let is_loop = self.subdivision.scheme == SubdivisionScheme::Loop;
        let (first_build, all_moved) = (format!("{name}, first build"), format!("{name}, every point moved"));
        table.compare(&first_build, first, "OpenSubdiv", their_first, (!is_loop).then_some(4.0));
        table.compare(&all_moved, move_all, "OpenSubdiv", their_update, Some(if is_loop { 5.0 } else { 15.0 }));
        let Some((kernels_first, _)) = kernels else { return };
        table.compare(&first_build, first, "`subdiv-kernels`", kernels_first, None);
        table.compare(&all_moved, move_all, "`subdiv-kernels`", kernels_update, Some(5.0));
        table.compare(
            &format!("{name}, one point moved"),
            move_one,
            "OpenSubdiv, every point",
            their_update,
            Some(150.0),
        );

        let share_rewritten = |point: usize| {
            app.world_mut().get_mut::<ControlMesh>(entity).unwrap().points_mut()[point].y += 0.001;
            app.update();
            let stats = app.world().get::<MeshStats>(entity).unwrap();
            stats.rebuilt_vertices as f32 / stats.vertices as f32
        };
        let most = (0..self.cage.points().len()).map(share_rewritten).fold(0.0, f32::max);
        let figure = format!("{:.1}%", 100.0 * most);
        table.figure(&format!("{name}, most vertices rewritten for any one point"), &figure, "under 5%", most < 0.05);
    }

    /// Compares enough of what a peer made.
    fn check(&self, triangles: usize, some_points: &[Vec3], ours: &Mesh) {
        assert_eq!(triangles, ours.indices().unwrap().len() / 3, "{}", self.name);
        let points = self.cage.points().iter().copied();
        let size = points.clone().reduce(Vec3::min).unwrap().distance(points.reduce(Vec3::max).unwrap());
        let positions = ours.attribute(Mesh::ATTRIBUTE_POSITION).unwrap().as_float3().unwrap();
        assert!(some_points.len() >= 100);
        for point in some_points {
            let is_ours = positions.iter().any(|&position| point.distance(position.into()) < TOLERANCE * size);
            assert!(is_ours, "{}: we have no vertex at {point}", self.name);
        }
    }

    /// Its first build and its update.
    fn time_opensubdiv(&self, driver: &Path, ours: &Mesh) -> [Duration; 2] {
        let input = driver.with_extension("cage");
        fs::write(&input, self.describe().unwrap()).expect("the temporary folder can be written");
        let output = Command::new(driver).arg("time").stdin(fs::File::open(input).unwrap()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let text = String::from_utf8(output.stdout).unwrap();
        let numbers: Vec<f64> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
        let some_points = numbers[3..].as_chunks::<3>().0.iter().map(|point| point.map(|axis| axis as f32).into());
        self.check(numbers[0] as usize, &some_points.collect::<Vec<_>>(), ours);
        [numbers[1], numbers[2]].map(Duration::from_secs_f64)
    }

    /// The cage as the driver reads it.
    fn describe(&self) -> Result<String, std::fmt::Error> {
        let (cage, mut text) = (self.cage, String::new());
        let scheme = if self.subdivision.scheme == SubdivisionScheme::Loop { "loop" } else { "catmull-clark" };
        let list = |indices: &[u32]| indices.iter().map(u32::to_string).collect::<Vec<_>>().join(" ");
        writeln!(text, "{scheme} {}\nhole {}", self.subdivision.level, list(cage.holes()))?;
        cage.points().iter().try_for_each(|Vec3 { x, y, z }| writeln!(text, "point {x} {y} {z}"))?;
        cage.faces().try_for_each(|face| writeln!(text, "face {}", list(face)))?;
        cage.creases().try_for_each(|([a, b], sharpness)| writeln!(text, "crease {a} {b} {sharpness}"))?;
        cage.corners().try_for_each(|(point, sharpness)| writeln!(text, "corner {point} {sharpness}"))?;
        if cage.boundary_rule() == BoundaryRule::KeepCorners {
            writeln!(text, "keep-corners")?;
        }
        if cage.crease_decay() == CreaseDecay::Chaikin {
            writeln!(text, "chaikin")?;
        }
        Ok(text)
    }

    /// Its first build, and what times the quicker of its updates: level by level, or through composed stencils.
    fn subdiv_kernels(&self, ours: &Mesh) -> (Duration, impl Fn() -> Duration + use<>) {
        let points: Vec<[f32; 3]> = self.cage.points().iter().map(Vec3::to_array).collect();
        let keeps_corners = self.cage.boundary_rule() == BoundaryRule::KeepCorners;
        let boundary_interpolation =
            if keeps_corners { BoundaryInterpolation::EdgesAndCorners } else { BoundaryInterpolation::EdgesOnly };
        let options = SchemeOptions { boundary_interpolation, ..default() };
        let levels = UniformRefine::from(NonZeroU8::new(self.subdivision.level as u8).unwrap());
        let mesh = kernels_mesh(self.cage);
        let build = || {
            let refined =
                Refiner::new(mesh.clone(), Scheme::CatmullClark, options).unwrap().refine_uniform(&levels).unwrap();
            let limit = refined.limit_stencils().unwrap();
            let surface = apply_limit(&limit, &refined.interpolate(&points));
            (refined, limit, surface)
        };
        let (refined, limit, (positions, _)) = build();
        let composed = refined.compose_limit_stencils(points.len()).unwrap();
        let some_points: Vec<Vec3> =
            positions.iter().step_by(positions.len() / 1000).copied().map(Vec3::from).collect();
        self.check(2 * refined.topology.face_vertex_counts.len(), &some_points, ours);
        (harness::time(build), move || {
            let by_level = harness::time(|| apply_limit(&limit, &refined.interpolate(&points)));
            by_level.min(harness::time(|| apply_limit(&composed, &points)))
        })
    }
}

fn kernels_mesh(cage: &ControlMesh) -> topology::Mesh {
    let key = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
    let sides = cage.faces().flat_map(|face| (0..face.len()).map(|side| [face[side], face[(side + 1) % face.len()]]));
    let edges: BTreeMap<_, _> =
        sides.map(|side| (side, 0.0)).chain(cage.creases()).map(|(edge, sharpness)| (key(edge), sharpness)).collect();
    let mut vertex_corners = vec![0.0; cage.points().len()];
    cage.corners().for_each(|(point, sharpness)| vertex_corners[point as usize] = sharpness);
    topology::Mesh {
        vertex_count: cage.points().len() as u32,
        face_vertex_counts: cage.faces().map(|face| face.len() as u32).collect(),
        face_vertex_indices: cage.faces().flatten().copied().collect(),
        edge_vertices: edges.keys().copied().collect(),
        edge_creases: edges.into_values().collect(),
        vertex_corners,
    }
}

fn apply_limit(limit: &LimitStencils, points: &[[f32; 3]]) -> (Vec<[f32; 3]>, Vec<Vec3>) {
    let tangents = limit.tangent1.interpolate(points).into_iter().zip(limit.tangent2.interpolate(points));
    let normals = tangents.map(|(along, across)| Vec3::from(along).cross(across.into()).normalize_or_zero());
    (limit.position.interpolate(points), normals.collect())
}
