//! Tensor-product and triangular patches.
