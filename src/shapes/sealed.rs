/// Keeps the traits that extend `App` to this crate, so that they can gain methods.
pub trait Sealed {}

impl Sealed for bevy::app::App {}
