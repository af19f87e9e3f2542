use bevy::math::DVec2;

use super::{Fineness, lines::Lines, sheet::SheetView};
use crate::geometry::{
    Limits, ShapeError,
    curve::bezier::lerp,
    patch::{
        PatchSide,
        edge::{Edge, sag},
        trim::UvCurve,
    },
};

/// The curves along which a sheet ends.
pub(super) struct Outline {
    /// The sides of its spans first, and then the stretches of trims that lie on it.
    pub curves: Vec<UvCurve>,
    /// Which side each of the first curves lies on.
    pub sides: Vec<PatchSide>,
    pub loops: Vec<OutlineLoop>,
}

/// A trim loop, as far as one sheet needs it.
pub(super) struct OutlineLoop {
    pub hole: bool,
    pub legs: Vec<Leg>,
}

pub(super) enum Leg {
    /// Along this one of the outline's curves.
    Across(usize),
    /// Straight from this point to the start of the next leg, clear of the sheet's inside.
    Around(DVec2),
}

/// For each curve of an [`Outline`], the rising parameters of its vertices, from 0 to 1.
pub(super) type Samples = Vec<Vec<f64>>;

impl Outline {
    pub(super) fn new(sheet: SheetView) -> Self {
        let mut outline = Self { curves: Vec::new(), sides: Vec::new(), loops: Vec::new() };
        // A triangle's long side is a trim.
        for side in PatchSide::ALL.into_iter().filter(|side| !(sheet.grid.is_triangle && side.is_far())) {
            for span in sheet.grid.spans_along(side, sheet.spans) {
                outline.curves.push(sheet.grid.side_curve(span, side));
                outline.sides.push(side);
            }
        }
        for trim in &sheet.grid.region.loops {
            let legs = outline.add_legs(&trim.curves, sheet.domain());
            outline.loops.push(OutlineLoop { hole: trim.hole, legs });
        }
        outline
    }

    fn add_legs(&mut self, curves: &[UvCurve], [min, max]: [DVec2; 2]) -> Vec<Leg> {
        let reach = (max - min) * 1e-12;
        let sides_passed =
            |[low, high]: [DVec2; 2]| high.cmple(min + reach).bitmask() | low.cmpge(max - reach).bitmask() << 2;
        let mut legs = Vec::new();
        // The sides that the latest leg lies wholly beyond. While there is one, it can be extended.
        let mut beyond = 0;
        for (stretch, inside) in curves.iter().flat_map(|curve| curve.cut_by([min, max])) {
            let passed = sides_passed(stretch.bounds());
            if inside && passed == 0 {
                legs.push(Leg::Across(self.curves.len()));
                self.curves.push(stretch);
                beyond = 0;
            } else if beyond & passed == 0 {
                legs.push(Leg::Around(stretch.at(0.0)));
                beyond = passed;
            } else {
                beyond &= passed;
            }
        }
        legs
    }

    pub(super) fn edges<'a>(&'a self, sheet: SheetView<'a>) -> impl Iterator<Item = Edge<'a>> {
        self.curves.iter().map(move |curve| Edge { grid: sheet.grid, spans: sheet.spans.clone(), curve })
    }

    /// The vertices that the sheet needs for its own sake.
    pub(super) fn samples(
        &self,
        sheet: SheetView,
        lines: &Lines,
        fineness: Fineness,
        limits: &Limits,
    ) -> Result<Samples, ShapeError> {
        let (sides, trims) = self.curves.split_at(self.sides.len());
        let mut samples = Samples::with_capacity(self.curves.len());
        let trim_ends = trims.iter().flat_map(|trim| [0.0, 1.0].map(|t| lines.snap(trim.at(t))));
        let [min, max] = sheet.domain();
        let on_sides: Vec<DVec2> = trim_ends.filter(|end| end.cmpeq(min).any() || end.cmpeq(max).any()).collect();
        for (curve, side) in sides.iter().zip(&self.sides) {
            let (along, [start, end]) = (side.direction(), [curve.at(0.0), curve.at(1.0)]);
            let touching =
                on_sides.iter().filter(|point| point[1 - along] == start[1 - along]).map(|point| point[along]);
            let inner = between(&lines.0[along], start[along], end[along]).iter().copied().chain(touching);
            samples
                .push(tidy(inner.map(|parameter| (parameter - start[along]) / (end[along] - start[along])).collect()));
        }
        let mut count = 0;
        for curve in trims {
            samples.push(trim_samples(sheet, curve, lines, fineness));
            count += samples.last().map_or(0, Vec::len) as u64;
            limits.check_triangles(count)?;
        }
        Ok(samples)
    }
}

fn between(lines: &[f64], low: f64, high: f64) -> &[f64] {
    let above = &lines[lines.partition_point(|&line| line <= low)..];
    &above[..above.partition_point(|&line| line < high)]
}

/// Sorts parameters, drops repeats and those outside, and puts 0 and 1 at the ends.
pub(super) fn tidy(mut samples: Vec<f64>) -> Vec<f64> {
    const SAME: f64 = 1e-11;
    samples.retain(|t| (SAME..1.0 - SAME).contains(t));
    samples.extend([0.0, 1.0]);
    samples.sort_by(f64::total_cmp);
    samples.dedup_by(|later, earlier| *later - *earlier < SAME / 2.0);
    samples
}

/// A vertex wherever the trim crosses a line, so that each chord lies in one cell, and enough between.
fn trim_samples(sheet: SheetView, curve: &UvCurve, lines: &Lines, fineness: Fineness) -> Vec<f64> {
    let steps = match fineness {
        Fineness::Steps(steps) if curve.degree() > 1 => steps,
        _ => curve.degree().div_ceil(2),
    };
    let mut samples: Vec<f64> = (1..steps).map(|step| step as f64 / steps as f64).collect();
    let [min, max] = curve.bounds();
    for direction in 0..2 {
        for &line in between(&lines.0[direction], min[direction], max[direction]) {
            curve.for_each_crossing(direction, line, |t| samples.push(t));
        }
    }
    let samples = tidy(samples);
    match fineness {
        Fineness::Tolerance { aim, .. } if !sheet.grid.is_triangle => {
            let mut flattened = vec![0.0];
            samples.windows(2).for_each(|pair| flatten(sheet, curve, [pair[0], pair[1]], aim, &mut flattened));
            flattened
        }
        _ => samples,
    }
}

/// Appends the end of each chord.
fn flatten(sheet: SheetView, curve: &UvCurve, [start, end]: [f64; 2], aim: f64, ends: &mut Vec<f64>) {
    let chords = (sag(|t| sheet.position(curve.at(lerp(start, end, t)))) / aim).sqrt().ceil();
    if chords <= 1.0 || end - start < 1e-6 {
        return ends.push(end);
    }
    // Many chords are halved first, so that each half can choose the step that suits it.
    let count = if chords <= 12.0 { chords as usize } else { 2 };
    let border = |index: usize| lerp(end, start, (count - index) as f64 / count as f64);
    (0..count).for_each(|index| flatten(sheet, curve, [border(index), border(index + 1)], aim, ends));
}
