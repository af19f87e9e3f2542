//! The editor, driven as a user drives it: through pointer and key messages.

mod building;
mod files;
mod guest;
mod inspector;
pub mod labels;
mod moving;
mod rig;
mod selecting;
mod undo;
