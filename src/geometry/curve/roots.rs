use super::bezier::{self, lerp};

/// Roots closer together than this count as one.
const RESOLUTION: f64 = 1e-12;

/// Visits every `t` in 0..1 at which a polynomial in Bernstein form changes sign, and maybe others.
pub(crate) fn for_each_sign_change(coefficients: &[f64], visit: &mut impl FnMut(f64)) {
    isolate(coefficients, 0.0, 1.0, visit);
}

/// A polynomial changes sign no more often than its Bernstein coefficients do, and halving it
/// never adds to their changes, so the work is bounded by the degree.
fn isolate(coefficients: &[f64], start: f64, end: f64, visit: &mut impl FnMut(f64)) {
    let mut signs = coefficients.iter().filter(|&&value| value != 0.0).map(|&value| value > 0.0);
    let Some(starts_positive) = signs.next() else { return };
    let (changes, _) =
        signs.fold((0, starts_positive), |(count, last), sign| (count + usize::from(sign != last), sign));
    let middle = start.midpoint(end);
    match changes {
        0 => {}
        1 => visit(lerp(start, end, only_root(coefficients, starts_positive))),
        _ if end - start < RESOLUTION => visit(middle),
        _ => {
            let [before, after] = bezier::split(coefficients, 0.5);
            isolate(&before, start, middle, visit);
            if after[0] == 0.0 {
                visit(middle);
            }
            isolate(&after, middle, end, visit);
        }
    }
}

/// Newton's method, falling back on bisection where it would leave the bracket.
fn only_root(coefficients: &[f64], starts_positive: bool) -> f64 {
    let (mut low, mut high, mut t) = (0.0, 1.0, 0.5);
    for _ in 0..64 {
        let [value, slope, _] = bezier::evaluate_with_derivatives(coefficients, t);
        let step = value / slope;
        if value == 0.0 || step.abs() < RESOLUTION {
            break;
        }
        if (value > 0.0) == starts_positive {
            low = t;
        } else {
            high = t;
        }
        t = if low < t - step && t - step < high { t - step } else { f64::midpoint(low, high) };
    }
    t
}
