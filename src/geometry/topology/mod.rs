//! Polygon meshes and how their faces connect.
