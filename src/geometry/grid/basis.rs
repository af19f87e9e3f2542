use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use crate::geometry::LANES;

/// The basis functions of one direction of a surface, tabulated at a list of samples.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Basis {
    order: usize,
    blocks: Vec<Block>,
    /// `order` entries for each block.
    terms: Vec<Term>,
}

/// Up to [`LANES`] consecutive samples that blend the same control points.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Block {
    pub first_point: usize,
    pub samples: Range<usize>,
}

/// One basis function and its derivative, at each sample of a block.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Term {
    pub value: [f32; LANES],
    pub slope: [f32; LANES],
}

impl Basis {
    /// A table with no samples yet.
    pub(crate) fn new(degree: usize) -> Self {
        Self { order: degree + 1, blocks: Vec::new(), terms: Vec::new() }
    }

    /// A B-spline with `knots.len() - degree - 1` control points and a domain that is not empty.
    /// A parameter on a knot belongs to the span that starts there, if there is one.
    pub(crate) fn b_spline(degree: usize, knots: &[f64], parameters: impl IntoIterator<Item = f64>) -> Self {
        let mut basis = Self::new(degree);
        let point_count = knots.len() - degree - 1;
        let end = knots[point_count];
        for parameter in parameters {
            let parameter = parameter.max(knots[degree]);
            let first_point = knots[degree + 1..point_count].partition_point(|&knot| knot <= parameter && knot < end);
            basis.push(first_point, |index| knots[first_point + index], parameter);
        }
        basis
    }

    /// Adds a sample of the Bézier span whose control points start at `first_point`.
    pub(crate) fn push_bezier(&mut self, first_point: usize, parameter: f64) {
        let order = self.order;
        self.push(first_point, |index| if index < order { 0.0 } else { 1.0 }, parameter);
    }

    /// Adds a sample of the span from `knot(degree)` to the next, by the Cox-de Boor recurrence. Slopes
    /// are per span, so that the knots' scale cannot make a normal look degenerate.
    fn push(&mut self, first_point: usize, knot: impl Fn(usize) -> f64, parameter: f64) {
        let degree = self.order - 1;
        let slope_scale = degree as f64 * (knot(degree + 1) - knot(degree));
        let mut values: SmallVec<[f64; 8]> = smallvec![0.0; self.order];
        let mut slopes = values.clone();
        values[0] = 1.0;
        for step in 1..=degree {
            let (mut carried_value, mut carried_slope) = (0.0, 0.0);
            for index in 0..step {
                let (low, high) = (knot(degree + 1 + index - step), knot(degree + 1 + index));
                let share = values[index] / (high - low);
                values[index] = carried_value + (high - parameter) * share;
                slopes[index] = carried_slope - slope_scale * share;
                (carried_value, carried_slope) = ((parameter - low) * share, slope_scale * share);
            }
            (values[step], slopes[step]) = (carried_value, carried_slope);
        }

        let sample = self.len();
        let lane = match self.blocks.last_mut() {
            Some(block) if block.first_point == first_point && block.samples.len() < LANES => {
                block.samples.end += 1;
                block.samples.len() - 1
            }
            _ => {
                self.blocks.push(Block { first_point, samples: sample..sample + 1 });
                self.terms.resize(self.terms.len() + self.order, Term::default());
                0
            }
        };
        let first_term = self.terms.len() - self.order;
        for (index, term) in self.terms[first_term..].iter_mut().enumerate() {
            (term.value[lane], term.slope[lane]) = (values[index] as f32, slopes[index] as f32);
        }
    }

    /// How many samples there are.
    pub(crate) fn len(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.samples.end)
    }

    pub(super) fn order(&self) -> usize {
        self.order
    }

    /// The blocks that hold any of these samples, each with its terms.
    pub(super) fn blocks(&self, samples: &Range<usize>) -> impl Iterator<Item = (&Block, &[Term])> + Clone {
        let first = self.blocks.partition_point(|block| block.samples.end <= samples.start);
        let end = self.blocks.partition_point(|block| block.samples.start < samples.end).max(first);
        self.blocks[first..end].iter().zip(self.terms[first * self.order..].chunks_exact(self.order))
    }
}
