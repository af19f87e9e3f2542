//! The `freeform` command: meshes, describes and times shape files through a headless `App`.

mod bake;
mod headless;
mod info;
mod input;
mod progress;
mod time;

use std::{error::Error, process::ExitCode};

use clap::{Parser, Subcommand};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const FORMATS: &str = "\
Reads .freeform.ron, .obj (polygons, crease tags, free-form), .bpt .bez .txt (Bézier patches),
.xyz .pts .csv .ply (points), .svg, and fonts with --text.

Examples:
  freeform bake boat.obj -o boat.glb --scheme catmull-clark --level 3
  freeform bake teapot.bpt -o teapot.obj --tolerance 0.002
  freeform bake logo.svg -o logo.freeform.ron --extrude 10
  freeform info boat.obj";

/// Turns splines, patches, cages and point clouds into meshes, as the bevy_freeform plugin does.
#[derive(Parser)]
#[command(name = "freeform", version, after_help = FORMATS)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Writes a file's meshes as OBJ or binary glTF, or converts its shapes
    #[command(after_help = FORMATS)]
    Bake(bake::Bake),
    /// Lists a file's shapes, their topology and their problems
    Info(info::Info),
    /// Measures what a file costs to mesh and to animate
    Time(time::Time),
}

fn main() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Bake(bake) => bake.run(),
        Command::Info(info) => info.run(),
        Command::Time(time) => time.run(),
    };
    let is_closed_pipe = |error: &std::io::Error| error.kind() == std::io::ErrorKind::BrokenPipe;
    match result {
        Err(error) if !error.downcast_ref().is_some_and(is_closed_pipe) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
