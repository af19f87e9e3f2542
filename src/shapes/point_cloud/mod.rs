//! The point_cloud component.
