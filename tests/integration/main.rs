//! Tests of the whole plugin, through its public API, in one binary so that Bevy is linked once.

mod catalogue;
mod support;

mod cli;
mod curves;
mod editor;
mod formats;
mod implicit;
mod meshing;
mod patches;
mod processing;
mod soak;
mod subdivision;
mod svg;
mod sweeps;
mod text;
mod topology;
mod vocabulary;
mod window;
