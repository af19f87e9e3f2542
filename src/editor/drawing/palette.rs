use bevy::prelude::*;

pub(super) const POINT: LinearRgba = LinearRgba::rgb(1.0, 1.0, 1.0);
pub(super) const SECONDARY_POINT: LinearRgba = LinearRgba::rgb(0.45, 0.85, 1.0);
pub(super) const RIM: LinearRgba = LinearRgba::rgb(0.006, 0.008, 0.014);
pub(super) const CAGE: LinearRgba = LinearRgba::rgb(0.012, 0.016, 0.028);
/// Still darker than most surfaces.
pub(super) const CAGE_ON_DARK: LinearRgba = LinearRgba::rgb(0.1, 0.2, 0.4);
/// For a cage without faces, whose lines are few and often lie over a dark road.
pub(super) const CONTROL_POLYGON: LinearRgba = LinearRgba::rgb(0.6, 0.75, 0.9);
pub(super) const CREASE: LinearRgba = LinearRgba::rgb(1.0, 0.04, 0.55);
pub(super) const SELECTED: LinearRgba = LinearRgba::rgb(1.6, 0.42, 0.0);
pub(super) const HOVERED: LinearRgba = LinearRgba::rgb(2.0, 1.7, 0.1);
pub(super) const GUIDE: LinearRgba = LinearRgba::rgb(1.0, 1.0, 1.0);
pub(super) const NORMAL: LinearRgba = LinearRgba::rgb(0.05, 0.6, 1.0);
pub(super) const COMB: LinearRgba = LinearRgba::rgb(0.75, 0.2, 1.0);
pub(super) const AXES: [LinearRgba; 3] =
    [LinearRgba::rgb(1.0, 0.03, 0.05), LinearRgba::rgb(0.18, 0.8, 0.02), LinearRgba::rgb(0.03, 0.25, 1.3)];

/// The opacity of what is behind something.
pub(super) const HIDDEN: f32 = 0.28;
