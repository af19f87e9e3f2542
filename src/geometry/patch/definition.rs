use bevy::{
    math::{DVec4, Rect, Vec2Swizzles, Vec3},
    reflect::{Reflect, std_traits::ReflectDefault},
};
use serde::{Deserialize, Serialize};

use super::TrimLoop;
use crate::geometry::{
    Continuity, ShapeError, require_at_least, require_indices, require_none_or, require_positive, widen,
};

/// How one direction of a tensor-product patch blends its control points.
#[derive(Reflect, Serialize, Deserialize, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum PatchBasis {
    /// One Bézier span from 0 to 1, whose degree is one less than the number of points.
    #[default]
    Bezier,
    /// A B-spline, which with weights is a NURBS.
    Nurbs {
        /// The degree, from 1.
        #[reflect(@1..=16_u32)]
        degree: u32,
        /// `points + degree + 1` knots if open, and the `points + 1` of one period if closed. With
        /// none, spans have length 1 from 0, and an open patch reaches its outer points.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        knots: Vec<f64>,
        /// Whether the last point is followed by the first.
        #[serde(default)]
        closed: bool,
    },
    /// Uniform Catmull-Rom: cubic spans of length 1 through all the points.
    CatmullRom {
        /// Whether the last point is followed by the first.
        #[serde(default)]
        closed: bool,
    },
}

impl PatchBasis {
    /// An open B-spline with even spans, which reaches its outer points.
    pub fn open(degree: u32) -> Self {
        Self::Nurbs { degree, knots: Vec::new(), closed: false }
    }

    /// A B-spline with even spans, which closes smoothly on itself.
    pub fn closed(degree: u32) -> Self {
        Self::Nurbs { degree, knots: Vec::new(), closed: true }
    }

    /// An open B-spline with `points + degree + 1` knots.
    pub fn nurbs(degree: u32, knots: impl IntoIterator<Item = impl Into<f64>>) -> Self {
        Self::Nurbs { degree, knots: knots.into_iter().map(Into::into).collect(), closed: false }
    }

    pub(crate) fn is_closed(&self) -> bool {
        matches!(self, Self::Nurbs { closed: true, .. } | Self::CatmullRom { closed: true })
    }
}

/// How a [`Patch`] arranges its control points. It faces the way of ∂/∂u × ∂/∂v.
#[derive(Reflect, Serialize, Deserialize, Clone, Debug, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum PatchKind {
    /// A rectangular net, row by row. u runs along a row, and v from row to row.
    Tensor {
        /// The number of points in a row.
        columns: u32,
        /// The number of rows.
        rows: u32,
        /// The basis along a row.
        #[serde(default)]
        u: PatchBasis,
        /// The basis along a column.
        #[serde(default)]
        v: PatchBasis,
    },
    /// A triangular Bézier patch over u + v ≤ 1. Its first row has `degree + 1` points and lies at
    /// v = 0; each further row has one fewer.
    Triangle {
        /// The degree, from 1.
        #[reflect(@1..=16_u32)]
        degree: u32,
    },
}

impl Default for PatchKind {
    fn default() -> Self {
        Self::bezier(4, 4)
    }
}

impl PatchKind {
    /// A tensor-product Bézier patch with this many points each way.
    pub fn bezier(columns: u32, rows: u32) -> Self {
        Self::Tensor { columns, rows, u: PatchBasis::Bezier, v: PatchBasis::Bezier }
    }

    pub(crate) fn tensor([columns, rows]: [usize; 2], [u, v]: [PatchBasis; 2]) -> Self {
        Self::Tensor { columns: columns as u32, rows: rows as u32, u, v }
    }

    /// The basis and number of points along u and along v. A triangle's are those of its sides.
    pub(crate) fn directions(&self) -> [(&PatchBasis, usize); 2] {
        match self {
            Self::Tensor { columns, rows, u, v } => [(u, *columns as usize), (v, *rows as usize)],
            Self::Triangle { degree } => [(&PatchBasis::Bezier, (*degree as usize).saturating_add(1)); 2],
        }
    }

    pub(crate) fn is_triangle(&self) -> bool {
        matches!(self, Self::Triangle { .. })
    }

    fn point_count(&self) -> usize {
        let [(_, columns), (_, rows)] = self.directions();
        if self.is_triangle() {
            columns.saturating_mul(rows.saturating_add(1)) / 2
        } else {
            columns.saturating_mul(rows)
        }
    }
}

/// A side of a patch, seen from the front with u to the right and v upward.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum PatchSide {
    /// Where v is least.
    Bottom,
    /// Where u is greatest. On a triangle, u + v = 1.
    Right,
    /// Where v is greatest. A triangle has none.
    Top,
    /// Where u is least.
    Left,
}

impl PatchSide {
    pub(crate) const ALL: [Self; 4] = [Self::Bottom, Self::Right, Self::Top, Self::Left];

    /// The parameter that changes along the side: 0 for u, 1 for v.
    pub(crate) fn direction(self) -> usize {
        self as usize % 2
    }

    /// Whether the other parameter is at its greatest.
    pub(crate) fn is_far(self) -> bool {
        matches!(self, Self::Right | Self::Top)
    }
}

/// One patch of a [`PatchSurface`](crate::PatchSurface), whose control points it names by index.
#[derive(Reflect, Serialize, Deserialize, Clone, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Patch {
    /// How the points are arranged and blended.
    pub kind: PatchKind,
    /// Its control points, in the order that `kind` describes. A point may come several times.
    pub indices: Vec<u32>,
    /// A positive weight for each index, or none if the patch is not rational.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub weights: Vec<f32>,
    /// The part of the (u, v) domain to use, if not all. Not for triangles.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<Rect>,
    /// Outlines and holes in (u, v). Each overrides those before it. Not for triangles.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trims: Vec<TrimLoop>,
    /// The continuity that is kept across each [`PatchSide`] as points move.
    #[serde(skip_serializing_if = "keeps_nothing")]
    pub(crate) enforced_continuity: [Continuity; 4],
}

fn keeps_nothing(sides: &[Continuity; 4]) -> bool {
    *sides == [Continuity::C0; 4]
}

impl Patch {
    /// A patch with no weights or trims.
    pub fn new(kind: PatchKind, indices: impl IntoIterator<Item = u32>) -> Self {
        Self { kind, indices: indices.into_iter().collect(), ..Self::default() }
    }

    /// About how many bytes it takes.
    pub(crate) fn memory_size(&self) -> usize {
        let knots = self.kind.directions().map(|(basis, _)| match basis {
            PatchBasis::Nurbs { knots, .. } => size_of_val(&knots[..]),
            _ => 0,
        });
        let trim_spans = self.trims.iter().flat_map(|trim| &trim.spans);
        let trims: usize = trim_spans.map(|span| size_of_val(span) + size_of_val(&span.points[..])).sum();
        size_of::<Self>()
            + size_of_val(&self.indices[..])
            + size_of_val(&self.weights[..])
            + knots[0]
            + knots[1]
            + trims
    }

    /// Checks the indices and weights.
    pub(crate) fn check_layout(&self, point_count: usize) -> Result<(), ShapeError> {
        for (_, count) in self.kind.directions() {
            require_at_least("points in each direction of a patch", 2, count)?;
        }
        let expected = self.kind.point_count();
        if self.indices.len() != expected {
            return Err(ShapeError::WrongCount { what: "points in a patch", expected, found: self.indices.len() });
        }
        require_none_or("weights", expected, self.weights.len())?;
        require_indices("point", &self.indices, point_count)?;
        if self.kind.is_triangle() && (self.range.is_some() || !self.trims.is_empty()) {
            return Err(ShapeError::other("a triangular patch cannot have a range or trims"));
        }
        check_weights(&self.weights)
    }

    /// The point at a place in `indices`, times its weight and followed by it.
    #[inline]
    pub(crate) fn homogeneous(&self, points: &[Vec3], slot: usize) -> DVec4 {
        let point = points[self.indices[slot] as usize].as_dvec3().extend(1.0);
        self.weights.get(slot).map_or(point, |&weight| point * f64::from(weight))
    }

    /// The place in `indices` of a point of the net.
    pub(crate) fn slot(&self, column: usize, row: usize) -> usize {
        let [(_, columns), _] = self.kind.directions();
        if self.kind.is_triangle() { super::triangle::slot(columns - 1, column, row) } else { row * columns + column }
    }

    /// The same patch facing the other way: u and v change places. Needs a checked layout.
    pub(crate) fn flipped(&self) -> Self {
        let [(u, columns), (v, rows)] = self.kind.directions();
        let is_triangle = self.kind.is_triangle();
        let height = |column| if is_triangle { rows - column } else { rows };
        let slots = (0..columns).flat_map(|column| (0..height(column)).map(move |row| self.slot(column, row)));
        let [bottom, right, top, left] = self.enforced_continuity;
        Self {
            kind: if is_triangle {
                self.kind.clone()
            } else {
                PatchKind::tensor([rows, columns], [v.clone(), u.clone()])
            },
            indices: slots.clone().map(|slot| self.indices[slot]).collect(),
            weights: slots.filter_map(|slot| self.weights.get(slot).copied()).collect(),
            range: self.range.map(|Rect { min, max }| Rect { min: min.yx(), max: max.yx() }),
            trims: self.trims.iter().map(TrimLoop::transposed).collect(),
            enforced_continuity: if is_triangle { [left, right, top, bottom] } else { [left, top, right, bottom] },
        }
    }
}

pub(super) fn check_weights(weights: &[f32]) -> Result<(), ShapeError> {
    match weights.iter().position(|&weight| !(weight > 0.0 && weight.is_finite())) {
        Some(index) => Err(ShapeError::BadValue {
            what: format!("weight {index}").into(),
            value: widen(weights[index]),
            expected: "positive and finite",
        }),
        None => Ok(()),
    }
}

/// How a [`PatchSurface`](crate::PatchSurface) lays a texture on each of its patches.
#[derive(Reflect, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum UvLayout {
    /// The texture covers the patch once.
    #[default]
    PerPatch,
    /// The texture repeats after this distance, measured along the middle of the patch.
    ByDistance(f32),
}

impl UvLayout {
    pub(crate) fn check(self) -> Result<(), ShapeError> {
        match self {
            Self::PerPatch => Ok(()),
            Self::ByDistance(period) => require_positive("the distance after which the texture repeats", period),
        }
    }
}
