use bevy::reflect::{Reflect, std_traits::ReflectDefault};
use serde::{Deserialize, Serialize};

/// How smoothly two curve spans or two patches meet.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum Continuity {
    /// They touch.
    #[default]
    C0,
    /// Their tangents point the same way.
    G1,
    /// Their first derivatives are equal.
    C1,
    /// Their tangents point the same way and their curvatures are equal.
    G2,
    /// Their first and second derivatives are equal.
    C2,
}

/// How the two handles at an anchor of a cubic Bézier spline follow each other.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum HandleMode {
    /// Both are placed from the neighbouring anchors, for a smooth curve.
    Automatic,
    /// Opposite in direction and equal in length.
    Mirrored,
    /// Opposite in direction, each with its own length.
    Aligned,
    /// Independent.
    #[default]
    Free,
    /// Each points at its neighbouring anchor.
    Straight,
}
