//! Simplifying and remeshing triangle meshes.
//!
//! Both make small [edits](edit::Edit) to a welded [`Surface`](surface::Surface), and take an edit
//! only if no triangle turns over and the [samples](samples::Samples) of the source stay near.

mod edit;
mod features;
mod import;
mod project;
mod quadric;
mod remesh;
mod samples;
mod simplify;
mod surface;
#[cfg(test)]
mod tests;

pub(crate) use remesh::{remesh, remeshed_triangles};
pub(crate) use simplify::{Goal, simplify};
