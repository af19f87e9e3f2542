//! Files hold colours in sRGB, and shapes hold them linear. Converting in `f64` lets a colour
//! that was written come back bit for bit.

use bevy::math::Vec4;

pub(super) fn from_srgb([red, green, blue, alpha]: [f64; 4]) -> Vec4 {
    Vec4::new(channel_from_srgb(red), channel_from_srgb(green), channel_from_srgb(blue), alpha as f32)
}

pub(super) fn channel_from_srgb(value: f64) -> f32 {
    let linear = if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
    (linear as f32).min(f32::MAX)
}

pub(super) fn channel_to_srgb(value: f32) -> f64 {
    let value = f64::from(value);
    if value <= 0.04045 / 12.92 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

/// Brings colours that run to 255, or to 65535, down to 1. They are told by being whole numbers.
pub(super) fn scale_whole_numbers(colors: &mut [Option<[f64; 4]>]) {
    let channels = || colors.iter().flatten().flat_map(|color| &color[..3]);
    let highest = channels().copied().fold(0.0, f64::max);
    if highest <= 1.0 || channels().any(|value| value.fract() != 0.0) {
        return;
    }
    let white = if highest > 255.0 { 65535.0 } else { 255.0 };
    let scaled = if colors.iter().flatten().any(|color| color[3] > 1.0) { 4 } else { 3 };
    for value in colors.iter_mut().flatten().flat_map(|color| &mut color[..scaled]) {
        *value /= white;
    }
}
