//! Surfaces on which a function is zero.
