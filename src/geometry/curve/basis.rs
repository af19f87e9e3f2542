use bevy::math::{DVec3, Vec3};

use super::{
    KnotVector,
    bezier::{self, Coefficients, Linear, binomials},
};
use crate::geometry::{Limits, ShapeError, require_at_least, require_finite};

/// A way to write one polynomial span, whose parameter runs from 0 to 1.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// // The parabola (u, u²).
/// let points = Basis::Power.convert(Basis::Bernstein, &[Vec3::ZERO, Vec3::X, Vec3::Y])?;
/// assert_eq!(points, [Vec3::ZERO, vec3(0.5, 0.0, 0.0), vec3(1.0, 1.0, 0.0)]);
/// # Ok::<(), ShapeError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// The coefficients of 1, t, t² and so on. Any degree.
    Power,
    /// Bézier points. Any degree.
    Bernstein,
    /// The start, the end, the derivative at the start and the derivative at the end. Cubic.
    Hermite,
    /// The points of a uniform B-spline. Any degree.
    BSpline,
    /// The point before the start, the start, the end and the point after the end. Cubic.
    CatmullRom,
}

impl Basis {
    /// Rewrites a span's `degree + 1` coefficients in another basis.
    ///
    /// # Errors
    ///
    /// If a coefficient is not finite, or their number does not suit both bases.
    pub fn convert(self, to: Basis, coefficients: &[Vec3]) -> Result<Vec<Vec3>, ShapeError> {
        require_finite("coefficient", coefficients)?;
        Limits::default().check_degree(coefficients.len().saturating_sub(1) as u64)?;
        let wide: Vec<DVec3> = coefficients.iter().map(|coefficient| coefficient.as_dvec3()).collect();
        Ok(self.change(to, &wide)?.iter().map(|coefficient| coefficient.as_vec3()).collect())
    }

    /// [`convert`](Self::convert) for any kind of coefficient.
    pub(crate) fn change<T: Linear>(self, to: Basis, coefficients: &[T]) -> Result<Coefficients<T>, ShapeError> {
        require_at_least("coefficients", 1, coefficients.len())?;
        to.rewrite_bezier(&self.to_bezier(coefficients)?)
    }

    fn to_bezier<T: Linear>(self, coefficients: &[T]) -> Result<Coefficients<T>, ShapeError> {
        let degree = coefficients.len() - 1;
        Ok(match self {
            Self::Bernstein => coefficients.into(),
            Self::Power => {
                // Coefficient k over C(degree, k) is the k-th forward difference of the points.
                let scaled = coefficients.iter().zip(binomials(degree));
                let mut points: Coefficients<T> = scaled.map(|(&value, binomial)| value * binomial.recip()).collect();
                for round in 1..=degree {
                    for index in (round..=degree).rev() {
                        points[index] = points[index] + points[index - 1];
                    }
                }
                points
            }
            Self::BSpline => KnotVector::uniform(degree, degree + 1).bezier_points(degree, |index| coefficients[index]),
            Self::Hermite => {
                let [start, end, leaving, arriving] = cubic(coefficients)?;
                hermite(start, end, leaving, arriving)[..].into()
            }
            Self::CatmullRom => {
                let [before, start, end, after] = cubic(coefficients)?;
                hermite(start, end, (end - before) * 0.5, (after - start) * 0.5)[..].into()
            }
        })
    }

    fn rewrite_bezier<T: Linear>(self, points: &[T]) -> Result<Coefficients<T>, ShapeError> {
        let degree = points.len() - 1;
        Ok(match self {
            Self::Bernstein => points.into(),
            Self::Power => {
                let mut differences = Coefficients::from_slice(points);
                for round in 1..=degree {
                    for index in (round..=degree).rev() {
                        differences[index] = differences[index] - differences[index - 1];
                    }
                }
                differences.iter().zip(binomials(degree)).map(|(&value, binomial)| value * binomial).collect()
            }
            Self::BSpline => {
                let blossom_at_knots = |point: usize| {
                    let mut level = Coefficients::from_slice(points);
                    for knot in point + 1..=point + degree {
                        bezier::reduce(&mut level, knot as f64 - degree as f64);
                    }
                    level[0]
                };
                (0..=degree).map(blossom_at_knots).collect()
            }
            Self::Hermite => {
                let [a, b, c, d] = cubic(points)?;
                [a, d, (b - a) * 3.0, (d - c) * 3.0][..].into()
            }
            Self::CatmullRom => {
                let [a, b, c, d] = cubic(points)?;
                [d - (b - a) * 6.0, a, d, a + (d - c) * 6.0][..].into()
            }
        })
    }
}

/// The Bézier points of the cubic with these ends and end derivatives.
#[inline]
pub(super) fn hermite<T: Linear>(start: T, end: T, leaving: T, arriving: T) -> [T; 4] {
    [start, start + leaving * (1.0 / 3.0), end - arriving * (1.0 / 3.0), end]
}

fn cubic<T: Linear>(coefficients: &[T]) -> Result<[T; 4], ShapeError> {
    coefficients.try_into().map_err(|_| ShapeError::WrongCount {
        what: "coefficients",
        expected: 4,
        found: coefficients.len(),
    })
}
