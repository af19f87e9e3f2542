use std::iter::repeat_n;

use super::PatchBasis;
use crate::geometry::{
    Limits, ShapeError,
    curve::{KnotVector, Linear, check_domain, check_knots},
    require_at_least,
};

/// One direction of a patch, whatever its basis, written as a B-spline.
#[derive(Clone, Debug)]
pub(crate) struct BSplineForm {
    pub knots: KnotVector,
    pub closed: bool,
    /// How many control points the patch has in this direction.
    count: usize,
    is_catmull_rom: bool,
}

impl BSplineForm {
    /// Checks the basis. There are at least two points.
    pub(crate) fn new((basis, count): (&PatchBasis, usize), limits: &Limits) -> Result<Self, ShapeError> {
        let degree = match basis {
            PatchBasis::Bezier => count - 1,
            PatchBasis::Nurbs { degree: 0, .. } => {
                return Err(ShapeError::BadValue { what: "the degree".into(), value: 0.0, expected: "at least 1" });
            }
            PatchBasis::Nurbs { degree, .. } => *degree as usize,
            PatchBasis::CatmullRom { .. } => 3,
        };
        limits.check_degree(degree as u64)?;
        let anchors = |count: usize| (0..count).map(|anchor| anchor as f64);
        let doubled = || anchors(count).flat_map(|knot| [knot; 2]);
        let knots = match basis {
            PatchBasis::Bezier => KnotVector::clamped(degree, count),
            PatchBasis::Nurbs { knots, closed: false, .. } if knots.is_empty() => {
                require_at_least("points in a direction of this degree", degree + 1, count)?;
                KnotVector::clamped(degree, count)
            }
            PatchBasis::Nurbs { knots, closed: false, .. } => KnotVector::new(degree, knots.clone(), count)?,
            PatchBasis::Nurbs { knots, .. } if knots.is_empty() => {
                KnotVector::periodic(degree, &anchors(count + 1).collect::<Vec<_>>())
            }
            PatchBasis::Nurbs { knots, .. } => {
                check_knots(knots, count + 1)?;
                check_domain(knots[0], knots[count])?;
                KnotVector::periodic(degree, knots)
            }
            PatchBasis::CatmullRom { closed: true } => {
                KnotVector::periodic(degree, &doubled().chain([count as f64]).collect::<Vec<_>>())
            }
            PatchBasis::CatmullRom { closed: false } => {
                let knots = repeat_n(0.0, 2).chain(doubled()).chain(repeat_n((count - 1) as f64, 2));
                KnotVector::new(degree, knots.collect(), 2 * count)?
            }
        };
        let is_catmull_rom = matches!(basis, PatchBasis::CatmullRom { .. });
        Ok(Self { knots, closed: basis.is_closed(), count, is_catmull_rom })
    }

    /// An open B-spline with these knots.
    pub(crate) fn open(knots: KnotVector) -> Self {
        Self { count: knots.point_count(), knots, closed: false, is_catmull_rom: false }
    }

    fn closed(knots: KnotVector) -> Self {
        Self { count: knots.period().len() - 1, knots, closed: true, is_catmull_rom: false }
    }

    /// How many points the B-spline has, not counting those that a closed one repeats.
    pub(crate) fn point_count(&self) -> usize {
        if self.is_catmull_rom { 2 * self.count } else { self.count }
    }

    /// The basis that describes the B-spline itself.
    pub(crate) fn basis(&self) -> PatchBasis {
        let knots = if self.closed { self.knots.period() } else { self.knots.knots() };
        PatchBasis::Nurbs { degree: self.knots.degree() as u32, knots: knots.to_vec(), closed: self.closed }
    }

    /// A point of the B-spline, from the patch's own. Indices wrap on a closed one.
    pub(crate) fn point<T: Linear>(&self, index: usize, control: impl Fn(usize) -> T) -> T {
        if !self.is_catmull_rom {
            return control(index % self.count);
        }
        // Catmull-Rom has double knots, and its points are the Bézier handles either side of each anchor.
        let index = if self.closed { (index + self.point_count() - 1) % self.point_count() } else { index };
        let (anchor, last) = (index / 2, self.count - 1);
        let tangent = match anchor {
            _ if self.closed => (control((anchor + 1) % self.count) - control((anchor + last) % self.count)) * 0.5,
            _ if index == 0 || index == 2 * last + 1 => T::default(),
            0 => control(1) - control(0),
            _ if anchor == last => control(last) - control(last - 1),
            _ => (control(anchor + 1) - control(anchor - 1)) * 0.5,
        };
        control(anchor) + tangent * if index % 2 == 0 { -1.0 / 3.0 } else { 1.0 / 3.0 }
    }

    /// The same direction with one more knot, which lies inside the domain.
    pub(crate) fn with_knot(&self, knot: f64) -> Self {
        if self.closed {
            Self::closed(self.knots.periodic_with_knot(knot))
        } else {
            Self::open(self.clamped().knots.with_knot(knot))
        }
    }

    /// The same direction a degree higher.
    pub(crate) fn raised(&self) -> Self {
        if self.closed { Self::closed(self.knots.periodic_raised()) } else { Self::open(self.knots.raised()) }
    }

    /// The whole domain as an open B-spline that reaches its outer points.
    pub(crate) fn clamped(&self) -> Self {
        let (start, end) = self.knots.domain().into_inner();
        Self::open(self.knots.restricted(start, end))
    }

    /// The points over `target`, which came from this form, that give the same curve as `control`.
    pub(crate) fn refine<T: Linear>(&self, control: &[T], target: &Self) -> Result<Vec<T>, ShapeError> {
        let points: Vec<T> = (0..self.point_count()).map(|index| self.point(index, |index| control[index])).collect();
        if !self.closed {
            return Ok(self.knots.refine(&points, &target.knots));
        }
        let mut refined = self.knots.refine_lap(&points, &target.knots)?;
        refined.truncate(target.point_count());
        Ok(refined)
    }
}
