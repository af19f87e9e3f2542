//! Tests in a real window, driven by `xdotool`. Each needs an X display and a process to itself:
//! `xvfb-run cargo test --test integration -- --ignored window::editing`.
#![cfg(target_os = "linux")]

mod editing;
mod upload;
mod user;
