//! The pipeline itself.

pub fn run(_table: &mut crate::harness::Table) {}
