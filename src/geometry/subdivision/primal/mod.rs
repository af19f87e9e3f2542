//! The schemes that keep their points: Catmull-Clark, Loop and linear splitting.
//!
//! No refined mesh is ever built. All that is irregular or sharp stays on the cage's own points and
//! edges, so the surface is evaluated in three phases, each part on its own: [`rings`] around the
//! points, strips along the [`edges`], and the insides of the [`faces`]. Every vertex is written by
//! one part, so there are no cracks, and the plan grows with the cage rather than with the mesh.
//! Parts of one kind are refined side by side, in a [`batch`].

mod batch;
mod builder;
mod cage;
mod catmull_clark;
mod edges;
mod evaluation;
mod faces;
mod lattice;
mod loop_scheme;
mod neighbours;
mod network;
mod ring_builder;
mod rings;
mod rules;
mod scratch;
mod sectors;
mod sharpness;
mod surface;
mod triangles;
mod uv_channel;
mod writer;

pub(super) use surface::build;
