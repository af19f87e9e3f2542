//! Behaviour that all shapes share.
