use bevy::{
    math::{DVec3, DVec4, Vec3, Vec4},
    reflect::{Reflect, std_traits::ReflectDefault},
};
use serde::{Deserialize, Serialize};

use super::{
    SplineCurve, SplineKind,
    knots::{check_domain, check_knots},
    span_source::SpanSource,
};
use crate::geometry::{
    HandleMode, Limits, ShapeError, require_all_finite, require_at_least, require_finite, require_none_or, widen,
};

const HIGHEST_LEVEL: u32 = 10;

/// The control data of one connected curve.
///
/// Every point is an *anchor*, but for the handles of a Bézier. Each list after `points` may be
/// empty, which stands for its default, and is ignored by the kinds that have no use for it.
#[derive(Reflect, Serialize, Deserialize, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Contour {
    pub kind: SplineKind,
    pub closed: bool,
    pub points: Vec<Vec3>,
    /// One for each point.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub weights: Vec<f32>,
    /// The knot vector of an open NURBS. Otherwise one for each anchor, and one more if closed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub knots: Vec<f64>,
    /// One for each anchor, as are all the lists below.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub handle_modes: Vec<HandleMode>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tangents: Vec<Vec3>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tensions: Vec<f32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub biases: Vec<f32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub continuities: Vec<f32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rolls: Vec<f32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub scales: Vec<f32>,
    /// Linear RGBA.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub colors: Vec<Vec4>,
}

impl Contour {
    pub(crate) fn new(kind: SplineKind, points: impl IntoIterator<Item = Vec3>) -> Self {
        Self { kind, points: points.into_iter().collect(), ..Self::default() }
    }

    pub(crate) fn curve(&self, limits: &Limits) -> Result<SplineCurve, ShapeError> {
        self.validate(limits)?;
        Ok(SpanSource::new(self).curve(self))
    }

    pub(crate) fn anchor_count(&self) -> usize {
        self.points.len().div_ceil(self.kind.stride())
    }

    /// How many pairs of neighbouring anchors there are.
    pub(crate) fn edge_count(&self) -> usize {
        self.anchor_count().saturating_sub(usize::from(!self.closed))
    }

    /// The anchor `steps` along from another, if the curve goes on that far.
    pub(crate) fn neighbor(&self, anchor: usize, steps: isize) -> Option<usize> {
        let (index, count) = (anchor as isize + steps, self.anchor_count() as isize);
        if (0..count).contains(&index) {
            return Some(index as usize);
        }
        (self.closed && count > 0).then(|| index.rem_euclid(count) as usize)
    }

    pub(crate) fn anchor(&self, anchor: usize) -> DVec3 {
        self.points[anchor * self.kind.stride()].as_dvec3()
    }

    /// The knot at an anchor, for the kinds that pass through theirs.
    pub(super) fn knot(&self, anchor: usize) -> f64 {
        if self.has_knots() { self.knots[anchor] } else { anchor as f64 }
    }

    pub(super) fn has_knots(&self) -> bool {
        self.kind.takes_knots() && !self.knots.is_empty()
    }

    pub(crate) fn is_rational(&self) -> bool {
        self.kind.takes_weights() && !self.weights.is_empty()
    }

    /// A point times its weight, and the weight.
    pub(super) fn homogeneous(&self, index: usize) -> DVec4 {
        let weight = if self.is_rational() { f64::from(self.weights[index]) } else { 1.0 };
        self.placed_point(index).extend(1.0) * weight
    }

    pub(crate) fn handle_mode(&self, anchor: usize) -> HandleMode {
        let mode = self.handle_modes.get(anchor).filter(|_| self.kind == SplineKind::CUBIC_BEZIER);
        mode.copied().unwrap_or_default()
    }

    /// Where a point is in effect: automatic and straight handles follow the anchors.
    pub(crate) fn placed_point(&self, index: usize) -> DVec3 {
        let stored = self.points[index].as_dvec3();
        if self.handle_modes.is_empty() || index.is_multiple_of(3) {
            return stored;
        }
        let side = if index % 3 == 1 { 1 } else { -1 };
        let Some(anchor) = self.neighbor(index / 3, isize::from(side < 0)) else { return stored };
        let center = self.anchor(anchor);
        let toward = |side| self.neighbor(anchor, side).map_or(DVec3::ZERO, |other| self.anchor(other) - center);
        match self.handle_mode(anchor) {
            HandleMode::Straight => center + toward(side) / 3.0,
            HandleMode::Automatic => {
                let direction = toward(side).normalize_or_zero() - toward(-side).normalize_or_zero();
                center + direction.normalize_or_zero() * toward(side).length() / 3.0
            }
            _ => stored,
        }
    }

    /// The fewest points that make a curve of this kind.
    pub(super) fn fewest_points(&self) -> usize {
        match self.kind {
            SplineKind::Bezier { degree } if self.closed => (degree as usize).max(2),
            SplineKind::BSpline { .. } | SplineKind::Nurbs { .. } if self.closed => 2,
            SplineKind::Bezier { degree } | SplineKind::BSpline { degree } | SplineKind::Nurbs { degree } => {
                (degree as usize).saturating_add(1)
            }
            _ => 2,
        }
    }

    pub(crate) fn validate(&self, limits: &Limits) -> Result<(), ShapeError> {
        self.check_layout(limits)?;
        self.check_values()
    }

    /// Checks all that indexing relies on: the kind, the lengths of the lists and the knots.
    pub(crate) fn check_layout(&self, limits: &Limits) -> Result<(), ShapeError> {
        self.check_size(limits)?;
        require_at_least("points", self.fewest_points(), self.points.len())?;
        let whole_spans = self.edge_count() * self.kind.stride() + usize::from(!self.closed);
        if self.points.len() != whole_spans {
            let (found, degree) = (self.points.len(), self.kind.stride());
            let (state, more) = if self.closed { ("a closed", "") } else { ("an open", " and one more") };
            return Err(ShapeError::other(format!(
                "{state} Bézier of degree {degree} needs {degree} points for each span{more}, but has {found}"
            )));
        }
        self.check_list_lengths()?;
        if self.has_knots() {
            self.check_knots()?;
        }
        Ok(())
    }

    pub(super) fn check_list_lengths(&self) -> Result<(), ShapeError> {
        let anchors = self.anchor_count();
        let lists = [
            ("weights", self.weights.len(), self.points.len()),
            ("handle modes", self.handle_modes.len(), anchors),
            ("tangents", self.tangents.len(), anchors),
            ("tensions", self.tensions.len(), anchors),
            ("biases", self.biases.len(), anchors),
            ("continuities", self.continuities.len(), anchors),
            ("rolls", self.rolls.len(), anchors),
            ("scales", self.scales.len(), anchors),
            ("colours", self.colors.len(), anchors),
        ];
        lists.into_iter().try_for_each(|(what, found, expected)| require_none_or(what, expected, found))
    }

    pub(super) fn check_size(&self, limits: &Limits) -> Result<(), ShapeError> {
        let count = self.points.len() as u64;
        let bad = |what: &'static str, value: u32, expected| {
            Err(ShapeError::BadValue { what: what.into(), value: value.into(), expected })
        };
        let (degree, bezier_points) = match self.kind {
            SplineKind::Bezier { degree: 0 } | SplineKind::BSpline { degree: 0 } | SplineKind::Nurbs { degree: 0 } => {
                return bad("the degree", 0, "at least 1");
            }
            SplineKind::Chaikin { level } | SplineKind::FourPoint { level } if level > HIGHEST_LEVEL => {
                return bad("the level", level, "at most 10");
            }
            SplineKind::InterpolatingPolynomial if self.closed => {
                return Err(ShapeError::other("an interpolating polynomial cannot be closed"));
            }
            SplineKind::Polyline => (1, count),
            SplineKind::Bezier { degree } => (degree.into(), count),
            SplineKind::BSpline { degree } | SplineKind::Nurbs { degree } => {
                (degree.into(), count.saturating_mul(degree.into()))
            }
            SplineKind::InterpolatingPolynomial => (count.saturating_sub(1), count.saturating_mul(count)),
            SplineKind::Chaikin { level } | SplineKind::FourPoint { level } => (1, count << level),
            SplineKind::Hermite | SplineKind::CatmullRom { .. } | SplineKind::KochanekBartels => (1, count * 3),
        };
        limits.check_degree(degree)?;
        limits.check_points("Bézier points", bezier_points)
    }

    fn check_knots(&self) -> Result<(), ShapeError> {
        let knots = &self.knots;
        if let (SplineKind::Nurbs { degree }, false) = (self.kind, self.closed) {
            check_knots(knots, self.points.len() + degree as usize + 1)?;
            return check_domain(knots[degree as usize], knots[self.points.len()]);
        }
        check_knots(knots, self.edge_count() + 1)?;
        let may_repeat = matches!(self.kind, SplineKind::Nurbs { .. });
        let too_close = |pair: &[f64]| pair[1] - pair[0] < f64::from(f32::MIN_POSITIVE);
        if let Some(index) = knots.windows(2).position(too_close).filter(|_| !may_repeat) {
            let what = format!("knot {}", index + 1).into();
            return Err(ShapeError::BadValue {
                what,
                value: knots[index + 1],
                expected: "greater than the one before",
            });
        }
        check_domain(knots[0], knots[knots.len() - 1])
    }

    fn check_values(&self) -> Result<(), ShapeError> {
        require_finite("point", &self.points)?;
        require_finite("tangent", &self.tangents)?;
        let numbers = [
            ("weight", &self.weights),
            ("tension", &self.tensions),
            ("bias", &self.biases),
            ("continuity", &self.continuities),
            ("roll", &self.rolls),
            ("scale", &self.scales),
        ];
        for (what, list) in numbers {
            require_all_finite(what, list.iter().map(|value| value.is_finite()))?;
        }
        require_all_finite("colour", self.colors.iter().map(|color| color.is_finite()))?;
        if let Some(index) = self.weights.iter().position(|&weight| weight <= 0.0) {
            let what = format!("weight {index}").into();
            return Err(ShapeError::BadValue { what, value: widen(self.weights[index]), expected: "positive" });
        }
        Ok(())
    }
}
