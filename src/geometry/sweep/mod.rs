//! Frames along a curve, and the meshes made from curves.
