//! A list of nodes as a function: evaluated on a stack, bounded by intervals, and pruned to a region.

use bevy::math::Vec3;
use smallvec::SmallVec;

use super::{
    Field, ImplicitNode, Lattice, ROW, Region, Row, Sample, SampleRow, SolidForm, Values, blobs::BlobSum, field::Tile,
    solid::PlacedSolid,
};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Step {
    Solid(PlacedSolid),
    Blobs(BlobSum),
    Combine(Combination),
    /// `sign · value + offset`, with a sign of ±1.
    Adjust {
        sign: f32,
        offset: f32,
    },
}

const NEGATE: Step = Step::Adjust { sign: -1.0, offset: 0.0 };

/// The minimum (`sign` 1) or maximum (`sign` −1), with a parabola in the corner where the operands
/// are within `blend` of each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Combination {
    sign: f32,
    blend: f32,
}

impl Combination {
    pub(super) fn union(blend: f32) -> Self {
        Self { sign: 1.0, blend }
    }

    fn intersection(blend: f32) -> Self {
        Self { sign: -1.0, blend }
    }

    /// From 0, where only one operand counts, to 1, where they are equal.
    #[inline]
    fn closeness(self, first: f32, second: f32) -> f32 {
        // `max` also turns the NaN of a sharp combination or of infinite bounds into 0.
        (1.0 - (first - second).abs() / self.blend).max(0.0)
    }

    /// Rises with both operands, so it also combines their bounds.
    #[inline]
    pub(super) fn value(self, first: f32, second: f32) -> f32 {
        let closeness = self.closeness(first, second);
        self.sign * ((self.sign * first).min(self.sign * second) - closeness * closeness * self.blend / 4.0)
    }

    fn sample(self, first: Sample, second: Sample) -> Sample {
        let first_leads = self.sign * first.value <= self.sign * second.value;
        let (leader, other) = if first_leads { (first, second) } else { (second, first) };
        let closeness = self.closeness(first.value, second.value);
        if closeness == 0.0 {
            return leader;
        }
        let gradient = leader.gradient.lerp(other.gradient, closeness / 2.0);
        Sample { value: self.value(first.value, second.value), gradient }
    }

    /// Whether an operand within `own` alone decides the result, when the other is within `other`.
    fn is_decided_by(self, own: [f32; 2], other: [f32; 2]) -> bool {
        let lead = if self.sign > 0.0 { other[0] - own[1] } else { own[0] - other[1] };
        lead > self.blend * 1.001
    }
}

/// The function of an implicit surface.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Program {
    pub(super) steps: Vec<Step>,
}

impl Program {
    /// The nodes must have passed [`validate`](super::validate).
    pub(crate) fn new(nodes: &[ImplicitNode], clip: Option<Region>) -> Self {
        let mut steps = Vec::with_capacity(nodes.len());
        for node in nodes {
            let step = match *node {
                ImplicitNode::Solid(ref solid) => Step::Solid(PlacedSolid::new(solid, clip)),
                ImplicitNode::Blobs(ref blobs) => Step::Blobs(BlobSum::new(blobs, BlobSum::unit_of_length(blobs))),
                ImplicitNode::Union { blend } => Step::Combine(Combination::union(blend.abs())),
                ImplicitNode::Intersection { blend } => Step::Combine(Combination::intersection(blend.abs())),
                ImplicitNode::Difference { blend } => {
                    steps.push(NEGATE);
                    Step::Combine(Combination::intersection(blend.abs()))
                }
                ImplicitNode::Complement => NEGATE,
                ImplicitNode::Level(level) => Step::Adjust { sign: 1.0, offset: -level },
            };
            steps.push(step);
        }
        if steps.is_empty() {
            steps.push(Step::Blobs(BlobSum::new(&[], 1.0)));
        }
        Self { steps }
    }

    /// A program with the same surface as [`new`](Self::new) gives, in which a change to one blob's
    /// radius leaves the terms of the others as they were, where that is possible.
    pub(super) fn for_meshing(nodes: &[ImplicitNode], clip: Option<Region>) -> Self {
        match nodes {
            [ImplicitNode::Blobs(blobs)] => Self { steps: vec![Step::Blobs(BlobSum::new(blobs, 1.0))] },
            _ => Self::new(nodes, clip),
        }
    }

    /// Whether the gradient may jump on the surface.
    pub(super) fn may_have_creases(&self) -> bool {
        self.steps.iter().any(|step| match step {
            Step::Solid(solid) => matches!(solid.form, SolidForm::Cuboid { .. } | SolidForm::Function(_)),
            Step::Combine(combination) => combination.blend == 0.0,
            Step::Blobs(_) | Step::Adjust { .. } => false,
        })
    }

    /// Whether [`near`](Field::near) can rule anything out.
    pub(super) fn has_range(&self) -> bool {
        self.steps.iter().all(|step| !matches!(step, Step::Solid(solid) if !solid.has_range()))
    }

    /// Runs the steps on a stack of `T`.
    #[inline]
    fn run<T>(
        &self,
        solid: impl Fn(&PlacedSolid) -> T,
        blobs: impl Fn(&BlobSum) -> T,
        combine: impl Fn(Combination, T, T) -> T,
        adjust: impl Fn(T, f32, f32) -> T,
    ) -> T {
        let mut stack = SmallVec::<[T; 4]>::new();
        for step in &self.steps {
            let result = match *step {
                Step::Solid(ref placed) => solid(placed),
                Step::Blobs(ref sum) => blobs(sum),
                Step::Combine(combination) => {
                    let second = pop(&mut stack);
                    combine(combination, pop(&mut stack), second)
                }
                Step::Adjust { sign, offset } => adjust(pop(&mut stack), sign, offset),
            };
            stack.push(result);
        }
        pop(&mut stack)
    }

    pub(crate) fn value(&self, point: Vec3) -> f32 {
        self.run(
            |solid| solid.value(point),
            |blobs| blobs.sample(point).value,
            Combination::value,
            |value, sign, offset| sign * value + offset,
        )
    }

    /// Bounds on the value in `region`.
    pub(super) fn range(&self, region: Region) -> [f32; 2] {
        self.run(|solid| solid.range(region), |blobs| blobs.range(region), combine_ranges, adjust_range)
    }

    fn pruned(&self, region: Region) -> Self {
        if let [Step::Blobs(blobs)] = &*self.steps {
            return Self { steps: vec![Step::Blobs(blobs.reaching(region))] };
        }
        let mut steps = Vec::new();
        // Where each operand's steps start, and its bounds.
        let mut stack = SmallVec::<[(usize, [f32; 2]); 4]>::new();
        for step in &self.steps {
            match *step {
                Step::Solid(ref solid) => {
                    stack.push((steps.len(), solid.range(region)));
                    steps.push(step.clone());
                }
                Step::Blobs(ref blobs) => {
                    let blobs = blobs.reaching(region);
                    stack.push((steps.len(), blobs.range(region)));
                    steps.push(Step::Blobs(blobs));
                }
                Step::Combine(combination) => {
                    let (middle, second) = pop(&mut stack);
                    let (start, first) = pop(&mut stack);
                    if combination.is_decided_by(first, second) {
                        steps.truncate(middle);
                    } else if combination.is_decided_by(second, first) {
                        steps.drain(start..middle);
                    } else {
                        steps.push(step.clone());
                    }
                    stack.push((start, combine_ranges(combination, first, second)));
                }
                Step::Adjust { sign, offset } => {
                    let (start, range) = pop(&mut stack);
                    stack.push((start, adjust_range(range, sign, offset)));
                    steps.push(step.clone());
                }
            }
        }
        Self { steps }
    }
}

pub(super) fn pop<T>(stack: &mut SmallVec<[T; 4]>) -> T {
    stack.pop().expect("validation gives every operation its operands")
}

fn combine_ranges(combination: Combination, first: [f32; 2], second: [f32; 2]) -> [f32; 2] {
    [combination.value(first[0], second[0]), combination.value(first[1], second[1])]
}

fn adjust_range([low, high]: [f32; 2], sign: f32, offset: f32) -> [f32; 2] {
    if sign > 0.0 { [offset + low, offset + high] } else { [offset - high, offset - low] }
}

impl Field for Program {
    fn near(&self, core: Region, reach: Region) -> Option<Self> {
        let pruned = self.pruned(reach);
        let [low, high] = pruned.range(core);
        let keeps_its_sign = low >= 0.0 || high < 0.0;
        (!keeps_its_sign).then_some(pruned)
    }

    fn sample(&self, point: Vec3) -> Sample {
        self.run(
            |solid| solid.sample(point),
            |blobs| blobs.sample(point),
            Combination::sample,
            |sample, sign, offset| Sample { value: sign * sample.value + offset, gradient: sign * sample.gradient },
        )
    }

    fn sample_row(&self, points: &[Row; 3]) -> SampleRow {
        match &*self.steps {
            [Step::Blobs(blobs)] => blobs.sample_row(points),
            _ => SampleRow::one_by_one(points, |point| self.sample(point)),
        }
    }

    fn fill(&self, lattice: &Lattice, values: &mut Values) {
        if let [Step::Blobs(blobs)] = &*self.steps {
            return blobs.fill(lattice, values);
        }
        // Solids are dear, and away from the surface only the sign matters.
        let settle = |tile: Tile| {
            let [low, high] = self.range(tile.surroundings(lattice));
            (tile, (low > 0.0 || high < 0.0).then_some(low.signum()))
        };
        let tiles: Vec<(Tile, Option<f32>)> = Tile::all().map(settle).collect();
        let fill_solid = |solid: &PlacedSolid, values: &mut Values| {
            for (tile, _) in tiles.iter().filter(|(_, settled)| settled.is_none()) {
                tile.fill(lattice, values, |point| solid.value(point));
            }
        };
        let filled = |fill: &dyn Fn(&mut Values)| {
            let mut values = Box::new([[[0.0; ROW]; ROW]; ROW]);
            fill(&mut values);
            values
        };
        *values = *self.run(
            |solid| filled(&|values| fill_solid(solid, values)),
            |blobs| filled(&|values| blobs.fill(lattice, values)),
            |combination, mut first, mut second| {
                for (first, second) in flat(&mut first).iter_mut().zip(flat(&mut second)) {
                    *first = combination.value(*first, *second);
                }
                first
            },
            |mut values, sign, offset| {
                flat(&mut values).iter_mut().for_each(|value| *value = sign * *value + offset);
                values
            },
        );
        for (tile, settled) in tiles {
            settled.into_iter().for_each(|value| tile.fill(lattice, values, |_| value));
        }
    }
}

fn flat(values: &mut Values) -> &mut [f32] {
    values.as_flattened_mut().as_flattened_mut()
}
