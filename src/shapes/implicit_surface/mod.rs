//! The implicit_surface component.
