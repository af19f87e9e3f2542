//! Polynomials in Bernstein form over 0..1. Every list of coefficients has at least one.

use std::ops::{Add, Mul, Sub};

use smallvec::SmallVec;

/// What a polynomial's coefficients can be: `f64`, or a vector of them.
pub(crate) trait Linear:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
}

impl<T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>> Linear for T {}

/// The coefficients of one polynomial, on the stack up to degree 7.
pub(crate) type Coefficients<T> = SmallVec<[T; 8]>;

/// Written so that equal values give that very value.
#[inline]
pub(crate) fn lerp<T: Linear>(from: T, to: T, t: f64) -> T {
    from + (to - from) * t
}

/// The weight of each of the `degree + 1` control points at `t`.
pub(crate) fn bernstein(degree: usize, t: f64) -> Coefficients<f64> {
    let mut weights = Coefficients::from_elem(0.0, degree + 1);
    weights[0] = 1.0;
    for level in 1..=degree {
        for index in (1..=level).rev() {
            weights[index] = weights[index] * (1.0 - t) + weights[index - 1] * t;
        }
        weights[0] *= 1.0 - t;
    }
    weights
}

/// One round of de Casteljau's construction, which leaves one point fewer.
pub(crate) fn reduce<T: Linear>(points: &mut Coefficients<T>, t: f64) {
    for index in 1..points.len() {
        points[index - 1] = lerp(points[index - 1], points[index], t);
    }
    points.pop();
}

#[inline]
pub(crate) fn evaluate<T: Linear>(points: &[T], t: f64) -> T {
    evaluate_with_derivatives(points, t)[0]
}

/// The value, and the first and second derivatives.
#[inline(always)]
pub(super) fn evaluate_with_derivatives<T: Linear>(points: &[T], t: f64) -> [T; 3] {
    let [a, b, c] = match *points {
        [a, b, c, d] => [lerp(a, b, t), lerp(b, c, t), lerp(c, d, t)],
        [a, b, c] => [a, b, c],
        [a, b] => return [lerp(a, b, t), b - a, T::default()],
        [a] => return [a, T::default(), T::default()],
        _ => last_three(points, t),
    };
    let degree = (points.len() - 1) as f64;
    let (left, right) = (lerp(a, b, t), lerp(b, c, t));
    [lerp(left, right, t), (right - left) * degree, ((c - b) - (b - a)) * (degree * (degree - 1.0))]
}

#[inline(never)]
fn last_three<T: Linear>(points: &[T], t: f64) -> [T; 3] {
    let mut points = Coefficients::from_slice(points);
    while points.len() > 3 {
        reduce(&mut points, t);
    }
    [points[0], points[1], points[2]]
}

/// The derivative, which is a degree lower; that of a constant is zero.
pub(crate) fn derivative<T: Linear>(points: &[T]) -> Coefficients<T> {
    match points.len() - 1 {
        0 => Coefficients::from_elem(T::default(), 1),
        degree => points.windows(2).map(|pair| (pair[1] - pair[0]) * degree as f64).collect(),
    }
}

/// The parts before and after `t`.
pub(crate) fn split<T: Linear>(points: &[T], t: f64) -> [Coefficients<T>; 2] {
    let mut level = Coefficients::from_slice(points);
    let (mut before, mut after) = (Coefficients::new(), Coefficients::new());
    while let (Some(&first), Some(&last)) = (level.first(), level.last()) {
        before.push(first);
        after.push(last);
        reduce(&mut level, t);
    }
    after.reverse();
    [before, after]
}

/// The part from `start` to `end`, which may fall or lie outside 0..1.
pub(crate) fn segment<T: Linear>(points: &[T], start: f64, end: f64) -> Coefficients<T> {
    if end < start {
        return segment(points, end, start).into_iter().rev().collect();
    }
    // Cut first where the longer part is left, so as not to divide by a tiny length.
    if end >= 1.0 - start {
        let [before, _] = split(points, end);
        let [_, part] = split(&before, start / end);
        return part;
    }
    let [_, after] = split(points, start);
    let [part, _] = split(&after, (end - start) / (1.0 - start));
    part
}

/// The same polynomial, written a degree higher.
pub(crate) fn elevate<T: Linear>(points: &[T]) -> Coefficients<T> {
    let count = points.len();
    let inner = (1..count).map(|index| lerp(points[index], points[index - 1], index as f64 / count as f64));
    [points[0]].into_iter().chain(inner).chain([points[count - 1]]).collect()
}

/// The product of two polynomials, whose coefficients `times` multiplies.
pub(crate) fn product<A: Copy, B: Copy, T: Linear>(a: &[A], b: &[B], times: impl Fn(A, B) -> T) -> Coefficients<T> {
    let mut sums = Coefficients::from_elem(T::default(), a.len() + b.len() - 1);
    for (i, a_binomial) in binomials(a.len() - 1).enumerate() {
        for (j, b_binomial) in binomials(b.len() - 1).enumerate() {
            sums[i + j] = sums[i + j] + times(a[i], b[j]) * (a_binomial * b_binomial);
        }
    }
    sums.iter().zip(binomials(sums.len() - 1)).map(|(&sum, binomial)| sum * binomial.recip()).collect()
}

/// Row `n` of Pascal's triangle.
pub(crate) fn binomials(n: usize) -> impl Iterator<Item = f64> {
    (0..=n).scan(1.0, move |next, k| {
        let binomial = *next;
        *next = binomial * (n - k) as f64 / (k + 1) as f64;
        Some(binomial)
    })
}
