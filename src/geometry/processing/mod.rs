//! Simplifying and remeshing triangle meshes.
