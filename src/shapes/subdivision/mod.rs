//! The subdivision component.
