//! The quintics by which a distance is looked up without a search.

use super::Linear;

/// Chebyshev-Lobatto nodes on 0..1. A quintic passes through the even ones and is checked at the odd.
pub(crate) const NODES: [f64; 11] =
    [0.0, 0.024_472, 0.095_492, 0.206_107, 0.345_492, 0.5, 0.654_508, 0.793_893, 0.904_508, 0.975_528, 1.0];

/// The coefficients, lowest power first, of the quintic through the even samples.
pub(crate) fn through_even_samples<T: Linear>(arguments: &[f64; 11], values: &[T; 11]) -> [T; 6] {
    // Newton's divided differences, and then his form multiplied out.
    let mut terms: [T; 6] = std::array::from_fn(|node| values[2 * node]);
    for order in 1..6 {
        for node in (order..6).rev() {
            let width = arguments[2 * node] - arguments[2 * (node - order)];
            terms[node] = (terms[node] - terms[node - 1]) * width.recip();
        }
    }
    for node in (0..5).rev() {
        for power in node..5 {
            terms[power] = terms[power] - terms[power + 1] * arguments[2 * node];
        }
    }
    terms
}
