//! The kernel that evaluates a patch on a grid of parameters.
