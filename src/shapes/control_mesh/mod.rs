//! The control_mesh component.
