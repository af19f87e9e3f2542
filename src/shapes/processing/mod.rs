//! The processing component.
