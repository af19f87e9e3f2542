use bevy::reflect::{Reflect, std_traits::ReflectDefault};
use serde::{Deserialize, Serialize};

/// How a [`Spline`](crate::Spline) makes a curve of its points.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum SplineKind {
    /// Straight lines from point to point.
    Polyline,
    /// Bézier spans end to end: an anchor, `degree - 1` handles, the next anchor, and so on.
    Bezier {
        /// The degree of every span, from 1.
        #[reflect(@1..=16_u32)]
        degree: u32,
    },
    /// Cubic spans through the points, with a given derivative at each.
    Hermite,
    /// Cubic spans through the points, with derivatives taken from their neighbours.
    CatmullRom {
        /// How the distances between the points weigh on the derivatives. Given knots override it.
        spacing: KnotSpacing,
    },
    /// Uniform Catmull-Rom with a tension, bias and continuity at each point.
    KochanekBartels,
    /// A uniform B-spline: as smooth as its degree allows, and near its points but not through them.
    BSpline {
        /// The degree, from 1.
        #[reflect(@1..=16_u32)]
        degree: u32,
    },
    /// A B-spline with any knots. Without knots it is clamped, so that it reaches its end points.
    Nurbs {
        /// The degree, from 1.
        #[reflect(@1..=16_u32)]
        degree: u32,
    },
    /// The one polynomial of least degree through all the points. It cannot be closed.
    InterpolatingPolynomial,
    /// The polygon with its corners cut again and again. Its limit is the quadratic B-spline.
    Chaikin {
        /// How many times, up to 10.
        #[reflect(@0..=10_u32)]
        level: u32,
    },
    /// The polygon with a point added to each edge again and again, keeping the old ones.
    FourPoint {
        /// How many times, up to 10.
        #[reflect(@0..=10_u32)]
        level: u32,
    },
}

impl Default for SplineKind {
    fn default() -> Self {
        Self::CatmullRom { spacing: KnotSpacing::default() }
    }
}

impl SplineKind {
    pub(crate) const CUBIC_BEZIER: Self = Self::Bezier { degree: 3 };

    /// How many points lie from one anchor to the next.
    pub(crate) fn stride(self) -> usize {
        match self {
            Self::Bezier { degree } => degree.max(1) as usize,
            _ => 1,
        }
    }

    pub(crate) fn takes_weights(self) -> bool {
        matches!(self, Self::Bezier { .. } | Self::BSpline { .. } | Self::Nurbs { .. })
    }

    pub(super) fn takes_knots(self) -> bool {
        !matches!(self, Self::KochanekBartels | Self::BSpline { .. } | Self::Chaikin { .. } | Self::FourPoint { .. })
    }

    /// The degree, if this is a B-spline of either kind.
    pub(super) fn b_spline_degree(self) -> Option<usize> {
        match self {
            Self::BSpline { degree } | Self::Nurbs { degree } => Some(degree as usize),
            _ => None,
        }
    }
}

/// The time that a Catmull-Rom spline allows from one point to the next, which shapes its bends.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum KnotSpacing {
    /// Always the same. It overshoots between points that are close together.
    Uniform,
    /// The square root of the distance. No span has a cusp or a loop.
    #[default]
    Centripetal,
    /// The distance, for the widest bends.
    Chordal,
}

/// How the frames along a [`Spline`](crate::Spline) turn about it, before any roll.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum FrameMode {
    /// Up stays as near to the spline's `up` as it can, as a road or a camera needs.
    #[default]
    FixedUp,
    /// Up starts near the spline's `up` and then twists as little as it can, as a cable or a loop
    /// of a roller coaster needs.
    MinimumTwist,
}

/// Which regions count as inside where the contours of a [`Spline`](crate::Spline) nest or cross.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum FillRule {
    /// Those inside an odd number of contours: a contour inside another is a hole.
    #[default]
    EvenOdd,
    /// Those that the contours wind round on balance: a hole must run against its outline.
    NonZero,
}
