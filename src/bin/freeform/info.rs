use std::io::{Write, stdout};

use bevy::prelude::*;
use bevy_freeform::*;
use clap::Args;

use crate::{Result, headless, input::Input, progress};

#[derive(Args)]
pub struct Info {
    #[command(flatten)]
    input: Input,
}

impl Info {
    /// Fails, after the report, if a shape cannot be meshed.
    pub fn run(self) -> Result {
        let bar = progress::bar();
        let loaded = self.input.load()?;
        bar.set_message("Meshing");
        bar.set_length(loaded.shapes.len() as u64);
        let mut app = headless::app(None);
        let mut report = vec![self.input.problem(counted(loaded.shapes.len(), "shape", "shapes"))];
        let mut first_failure = None;
        for named in bar.wrap_iter(loaded.shapes.iter()) {
            let entity = headless::spawn(&mut app, std::slice::from_ref(named))[0];
            app.update();
            let (summary, mut details) = describe(&named.shape);
            match headless::outcome(&app, entity) {
                Ok(stats) => details.push(describe_mesh(stats)),
                Err(cause) => {
                    details.push(format!("problem: {cause}"));
                    first_failure.get_or_insert(cause);
                }
            }
            headless::take_mesh(&mut app, entity);
            report.push(format!("{:?}: {summary}", named.name));
            report.extend(details.iter().map(|line| format!("  {line}")));
        }
        bar.finish_and_clear();
        report.extend(loaded.warnings.iter().map(|warning| format!("warning: {warning}")));
        writeln!(stdout(), "{}", report.join("\n"))?;
        first_failure.map_or(Ok(()), |cause| Err(self.input.problem(cause).into()))
    }
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// Lists those of the counts that are not zero.
fn listed<const N: usize>(counts: [(usize, &str, &str); N]) -> String {
    let present = counts.into_iter().filter(|&(count, ..)| count > 0);
    present.map(|(count, one, many)| counted(count, one, many)).collect::<Vec<_>>().join(", ")
}

/// A line that sums the shape up, and further lines.
fn describe(shape: &Shape) -> (String, Vec<String>) {
    let (kind, counts, points, mut details) = match shape {
        Shape::ControlMesh(cage) => ("cage", cage_counts(cage), cage.control_points(), describe_topology(cage)),
        Shape::Spline(spline) => {
            let closed = spline.contours().filter(Spline::is_closed).count();
            let open = spline.contours().len() - closed;
            let counts =
                listed([(open, "open contour", "open contours"), (closed, "closed contour", "closed contours")]);
            ("spline", counts, spline.control_points(), Vec::new())
        }
        Shape::PatchSurface(surface) => {
            let trims = surface.patches().iter().map(|patch| patch.trims.len()).sum();
            let counts = listed([(surface.patches().len(), "patch", "patches"), (trims, "trim loop", "trim loops")]);
            ("patch surface", counts, surface.control_points(), Vec::new())
        }
        Shape::ImplicitSurface(surface) => (
            "implicit surface",
            listed([(surface.nodes().len(), "node", "nodes")]),
            surface.control_points(),
            Vec::new(),
        ),
        Shape::PointCloud(cloud) => {
            let counts =
                listed([(cloud.normals().len(), "normal", "normals"), (cloud.colors().len(), "colour", "colours")]);
            ("point cloud", counts, cloud.points().into(), Vec::new())
        }
        _ => return ("shape".into(), Vec::new()),
    };
    let corner = |choose| points.iter().copied().reduce(choose);
    if let (Some(least), Some(greatest)) = (corner(Vec3::min as fn(_, _) -> _), corner(Vec3::max)) {
        details.insert(0, format!("bounds: {least} to {greatest}"));
    }
    let summary = format!("{kind}, {}, {counts}", counted(points.len(), "point", "points"));
    (summary.trim_end_matches([',', ' ']).to_owned(), details)
}

fn cage_counts(cage: &ControlMesh) -> String {
    let with_corners = |wanted: fn(usize) -> bool| cage.faces().filter(|face| wanted(face.len())).count();
    listed([
        (with_corners(|corners| corners == 3), "triangle", "triangles"),
        (with_corners(|corners| corners == 4), "quad", "quads"),
        (with_corners(|corners| corners > 4), "larger face", "larger faces"),
        (cage.uvs().len(), "UV", "UVs"),
        (cage.colors().len(), "colour", "colours"),
        (cage.creases().len(), "crease", "creases"),
        (cage.corners().len(), "sharp corner", "sharp corners"),
        (cage.holes().len(), "hidden face", "hidden faces"),
    ])
}

/// A cage too broken for a report has its error listed when it is meshed.
fn describe_topology(cage: &ControlMesh) -> Vec<String> {
    let Ok(report) = cage.to_half_edge_mesh().map(|mesh| mesh.report()) else { return Vec::new() };
    let mut facts = vec![counted(report.components, "piece", "pieces"), counted(report.edges, "edge", "edges")];
    facts.push(match report.is_closed() {
        true => "closed".into(),
        false => listed([
            (report.boundary_edges, "boundary edge", "boundary edges"),
            (report.boundary_loops, "boundary loop", "boundary loops"),
        ]),
    });
    facts.push(if report.is_manifold() { "manifold" } else { "not manifold" }.into());
    facts.push(if report.is_orientable() { "orientable" } else { "not orientable" }.into());
    facts.push(format!("Euler characteristic {}", report.euler_characteristic()));
    facts.extend(report.genus().map(|genus| format!("genus {genus}")));
    let problems = listed([
        (report.non_manifold_edges, "non-manifold edge", "non-manifold edges"),
        (report.non_manifold_vertices, "non-manifold vertex", "non-manifold vertices"),
        (report.inconsistent_edges, "edge between faces wound differently", "edges between faces wound differently"),
        (report.faces_repeating_a_vertex, "face that repeats a vertex", "faces that repeat a vertex"),
        (report.loose_vertices, "vertex in no face", "vertices in no face"),
    ]);
    let problems = (!problems.is_empty()).then(|| format!("problem: {problems}"));
    [format!("topology: {}", facts.join(", "))].into_iter().chain(problems).collect()
}

fn describe_mesh(stats: MeshStats) -> String {
    match stats.vertices {
        0 => "mesh: empty".into(),
        vertices => {
            format!("mesh: {}", listed([(vertices, "vertex", "vertices"), (stats.triangles, "triangle", "triangles")]))
        }
    }
}
