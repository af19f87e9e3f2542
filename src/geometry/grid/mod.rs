//! The vectorised kernel that samples a tensor-product surface on a grid of parameters.

mod basis;
mod kernel;
#[cfg(test)]
mod tests;

pub(crate) use basis::Basis;
pub(crate) use kernel::{Grid, GridOutput, GridScratch};
