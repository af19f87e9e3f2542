use std::{
    fs,
    path::{Path, PathBuf},
};

use bevy::{mesh::PrimitiveTopology, prelude::*};
use bevy_freeform::*;
use clap::Args;
use indicatif::ProgressBar;

use crate::{Result, headless, input::Input, progress};

/// Few enough for the bar to move and the triangle limit to act early; enough to keep threads busy.
const SHAPES_AT_ONCE: usize = 16;

#[derive(Args)]
pub struct Bake {
    /// The file to write: .obj or .glb for meshes, .freeform.ron for shapes and their settings
    #[arg(short, long)]
    output: PathBuf,
    /// Write editable shapes to the .obj, not meshes: cages with creases, free-form curves and patches
    #[arg(long)]
    shapes: bool,
    #[command(flatten)]
    input: Input,
}

impl Bake {
    pub fn run(self) -> Result {
        let writes_shapes = self.check_output()?;
        let bar = progress::bar();
        let mut loaded = self.input.load()?;
        let omissions = if writes_shapes {
            bar.set_message("Writing");
            ShapeDocument::new(loaded.shapes).save(&self.output)?
        } else {
            let keeps_points = has_extension(&self.input.path, "obj");
            let meshes = mesh_all(&loaded.shapes, keeps_points, &bar).map_err(|cause| self.input.problem(cause))?;
            let mut export = MeshExport::default();
            for (shape, mesh) in loaded.shapes.iter().zip(&meshes) {
                match mesh {
                    Some(mesh) => export.add(&shape.name, shape.transform, mesh),
                    None => loaded
                        .warnings
                        .push(self.input.problem(format_args!("the shape {:?} has an empty mesh", shape.name))),
                }
            }
            bar.set_message("Writing");
            export.save(&self.output)?
        };
        loaded.warnings.extend(omissions.iter().map(ToString::to_string));
        bar.finish_and_clear();
        for warning in loaded.warnings {
            eprintln!("warning: {warning}");
        }
        Ok(())
    }

    /// Refuses before any work is done. Says whether the output takes shapes rather than meshes.
    fn check_output(&self) -> Result<bool> {
        let output = self.output.display();
        let is_native = has_extension(&self.output, "ron");
        if !is_native && !has_extension(&self.output, "obj") && (self.shapes || !has_extension(&self.output, "glb")) {
            let known = if self.shapes { ".obj" } else { ".obj, .glb" };
            return Err(format!("{output}: the name must end in {known} or .freeform.ron").into());
        }
        let [from, to] = [&self.input.path, &self.output].map(|path| fs::canonicalize(path).ok());
        if !is_native && from.is_some() && from == to {
            return Err(format!("{output}: this would replace the input with less than it holds").into());
        }
        Ok(is_native || self.shapes)
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// With `keeps_points`, an OBJ's points stay points as its lines stay lines, and add no faces to its surfaces.
fn mesh_all(shapes: &[NamedShape], keeps_points: bool, bar: &ProgressBar) -> Result<Vec<Option<Mesh>>> {
    // Reading and writing each count for half of what meshing does.
    bar.set_length(4 * shapes.len() as u64);
    bar.set_position(shapes.len() as u64);
    bar.set_message("Meshing");
    let mut app = headless::app(None);
    let mut meshes = Vec::new();
    let (mut triangles, limit) = (0, Limits::default().triangles);
    for batch in shapes.chunks(SHAPES_AT_ONCE) {
        let entities = headless::spawn(&mut app, batch);
        let as_points = |(named, &entity): (&NamedShape, &Entity)| match &named.shape {
            Shape::PointCloud(cloud) if keeps_points && named.settings.reconstruction.is_none() => {
                app.world_mut().entity_mut(entity).remove::<PointCloud>();
                Some(point_list(cloud))
            }
            _ => None,
        };
        let point_lists: Vec<Option<Mesh>> = batch.iter().zip(&entities).map(as_points).collect();
        app.update();
        for (entity, points) in entities.into_iter().zip(point_lists) {
            triangles += headless::outcome(&app, entity)?.triangles as u64;
            meshes.push(headless::take_mesh(&mut app, entity).or(points));
        }
        if triangles > limit {
            return Err(format!("needs at least {triangles} triangles in all, but the limit is {limit}").into());
        }
        bar.inc(2 * batch.len() as u64);
    }
    if meshes.iter().all(Option::is_none) {
        return Err("there is nothing to write: no shape has a mesh".into());
    }
    Ok(meshes)
}

fn point_list(cloud: &PointCloud) -> Mesh {
    let mut mesh = Mesh::new(PrimitiveTopology::PointList, default());
    mesh.insert_attribute(Mesh::ATTRIBUTE_POSITION, cloud.points().to_vec());
    if !cloud.normals().is_empty() {
        let normals: Vec<Vec3> = cloud.normals().iter().map(|normal| normal.normalize_or(Vec3::Y)).collect();
        mesh.insert_attribute(Mesh::ATTRIBUTE_NORMAL, normals);
    }
    if !cloud.colors().is_empty() {
        let colors: Vec<Vec4> = cloud.colors().iter().map(|color| color.to_vec4()).collect();
        mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, colors);
    }
    mesh
}
