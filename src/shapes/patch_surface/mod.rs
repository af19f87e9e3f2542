//! The patch_surface component.
