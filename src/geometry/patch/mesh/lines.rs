//! Where the lines of constant u and v go.

use std::ops::Range;

use bevy::math::{DVec2, DVec3};

use super::sheet::SheetView;
use crate::geometry::{
    curve::snap,
    patch::{
        axis::Axis,
        net::{Jet, Net},
    },
};

/// The rising parameters of a sheet's lines of constant u and of constant v, breaks included.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Lines(pub [Vec<f64>; 2]);

impl Lines {
    /// `inner` gives the lines inside a span along a direction, in the span's own parameter.
    fn new<I: Iterator<Item = f64>>(sheet: SheetView, inner: impl Fn(usize, usize) -> I) -> Self {
        Self([0, 1].map(|direction| {
            let (axis, spans) = (&sheet.grid.axes[direction], sheet.spans[direction].clone());
            let of_span = |span| inner(direction, span).chain([1.0]).map(move |t| axis.parameter(span, t));
            let mut lines: Vec<f64> = [axis.breaks[spans.start]].into_iter().chain(spans.flat_map(of_span)).collect();
            lines.dedup();
            lines
        }))
    }

    pub(super) fn even(sheet: SheetView, steps: usize) -> Self {
        Self::new(sheet, |_, _| even_steps(steps))
    }

    pub(super) fn counts(&self) -> [usize; 2] {
        [self.0[0].len(), self.0[1].len()]
    }

    pub(super) fn cell_count(&self) -> usize {
        (self.0[0].len() - 1) * (self.0[1].len() - 1)
    }

    pub(super) fn crossing(&self, [column, row]: [usize; 2]) -> DVec2 {
        DVec2::new(self.0[0][column], self.0[1][row])
    }

    /// The least and greatest corners of a cell.
    pub(super) fn cell(&self, [column, row]: [usize; 2]) -> [DVec2; 2] {
        [self.crossing([column, row]), self.crossing([column + 1, row + 1])]
    }

    /// Moves a point onto the lines that it misses only by rounding.
    pub(super) fn snap(&self, uv: DVec2) -> DVec2 {
        DVec2::from([0, 1].map(|direction| {
            let lines = &self.0[direction];
            snap(lines, uv[direction], (lines[lines.len() - 1] - lines[0]) * 1e-10)
        }))
    }

    /// The cells of a span along one direction, which are also the lines that belong to it.
    pub(super) fn of_span(&self, direction: usize, axis: &Axis, span: usize) -> Range<usize> {
        let line = |parameter: f64| self.0[direction].partition_point(|&line| line < parameter);
        line(axis.breaks[span])..line(axis.breaks[span + 1])
    }

    /// A bound on the distance between a span and any triangles within its cells.
    pub(super) fn error_bound(&self, sheet: SheetView, span: [usize; 2], [a, b, c]: [f64; 3]) -> f64 {
        let [s, t] = [0, 1].map(|direction| self.widest_step(direction, &sheet.grid.axes[direction], span[direction]));
        a * s * s + 2.0 * b * s * t + c * t * t
    }

    fn widest_step(&self, direction: usize, axis: &Axis, span: usize) -> f64 {
        let lines = &self.0[direction];
        self.of_span(direction, axis, span).map(|cell| lines[cell + 1] - lines[cell]).fold(0.0, f64::max)
            / axis.width(span)
    }

    /// Adds lines, given as a direction and a parameter.
    pub(super) fn add(&mut self, sheet: SheetView, added: impl IntoIterator<Item = (usize, f64)>) {
        for (direction, parameter) in added {
            self.0[direction].push(parameter);
            // A triangle's long side should run through the corners of cells.
            if sheet.grid.is_triangle {
                self.0[1 - direction].push(1.0 - parameter);
            }
        }
        for lines in &mut self.0 {
            lines.sort_by(f64::total_cmp);
            lines.dedup_by(|later, earlier| *later == *earlier || sheet.grid.is_triangle && *later - *earlier < 1e-15);
        }
    }

    /// Respaces some spans so that their [`error_bound`](Self::error_bound) is within `aim`, unless
    /// that takes far more lines than they have.
    pub(super) fn made_safe(&self, sheet: SheetView, spans: &[[usize; 2]], aim: f64) -> Option<Self> {
        let cells = |direction: usize, span: usize| self.of_span(direction, &sheet.grid.axes[direction], span);
        let mut steps = sheet.spans.clone().map(|spans| vec![0; spans.len()]);
        for &span in spans {
            let [a, b, c] = sheet.grid.net(span).bend_bounds();
            for (direction, bend) in [a + b, c + b].into_iter().enumerate() {
                let (needed, present) = ((2.0 * bend / aim).sqrt().ceil(), cells(direction, span[direction]).len());
                let widest = self.widest_step(direction, &sheet.grid.axes[direction], span[direction]);
                if needed > 8.0 * present as f64 + 64.0 {
                    return None;
                }
                if needed * widest > 1.0 {
                    let steps = &mut steps[direction][span[direction] - sheet.spans[direction].start];
                    *steps = (needed as usize).max(present).max(*steps);
                }
            }
        }
        if sheet.grid.is_triangle {
            let steps = steps[0][0].max(steps[1][0]);
            return Some(if steps == 0 { self.clone() } else { Self::even(sheet, steps) });
        }
        Some(Self::new(sheet, |direction, span| {
            let (axis, steps) = (&sheet.grid.axes[direction], steps[direction][span - sheet.spans[direction].start]);
            let kept = self.0[direction][cells(direction, span)].iter().skip(1).filter(move |_| steps == 0);
            kept.map(move |&line| axis.locate(line, &(span..span + 1)).1).chain(even_steps(steps))
        }))
    }
}

fn even_steps(steps: usize) -> impl Iterator<Item = f64> {
    (1..steps).map(move |step| step as f64 / steps as f64)
}

/// A first guess at the lines that a sheet needs, from how it bends. Measuring has the last word.
pub(super) struct Spacing([Vec<Density>; 2]);

impl Spacing {
    pub(super) fn new(sheet: SheetView, aim: f64) -> Self {
        let probe_counts = sheet.grid.axes.each_ref().map(|axis| 2 * axis.degree.min(16) + 3);
        let mut probes = Vec::new();
        for span in sheet.each_span() {
            let net = sheet.grid.net(span);
            let [a, b, c] = net.bend_bounds();
            if a + 2.0 * b + c > aim {
                let place = [0, 1].map(|direction| span[direction] - sheet.spans[direction].start);
                probes.extend(
                    Probe::all(net, place, probe_counts, aim)
                        .filter(|probe| !sheet.grid.is_triangle || probe.index[0] + probe.index[1] < probe_counts[0]),
                );
            }
        }
        let densities = |direction: usize, needed: &dyn Fn(&Probe) -> f64| -> Vec<Density> {
            let mut values = vec![vec![0.0_f64; probe_counts[direction]]; sheet.spans[direction].len()];
            for probe in &probes {
                let value = &mut values[probe.span[direction]][probe.index[direction]];
                *value = value.max(needed(probe));
            }
            values.into_iter().map(Density::new).collect()
        };
        // Steps come in whole numbers, and what one direction has to spare the other can use.
        let given = |direction: usize, other: &[Density]| {
            let step = |probe: &Probe| other[probe.span[1 - direction]].step_at(probe.index[1 - direction]);
            densities(direction, &|probe| probe.density_given(direction, step(probe)))
        };
        let along_v = given(1, &densities(0, &Probe::balanced_density));
        let along_u = given(0, &along_v);
        if sheet.grid.is_triangle {
            let steps = along_u[0].steps.max(along_v[0].steps);
            return Self([0, 1].map(|_| vec![Density::new(vec![steps; 2])]));
        }
        Self([along_u, along_v])
    }

    pub(super) fn cell_count(&self) -> f64 {
        self.0.iter().map(|spans| spans.iter().map(|density| density.steps).sum::<f64>()).product()
    }

    pub(super) fn lines(&self, sheet: SheetView) -> Lines {
        Lines::new(sheet, |direction, span| self.0[direction][span - sheet.spans[direction].start].lines())
    }
}

/// How a span bends at one point, in units such that a step of 1 with a bend of 1 just meets the aim.
struct Probe {
    /// Counted from the sheet's first.
    span: [usize; 2],
    index: [usize; 2],
    /// Of the two lines through the point, in any direction but their own.
    line_bends: [f64; 2],
    /// Of the same lines, along the normal.
    normal_bends: [f64; 2],
    twist: f64,
}

impl Probe {
    fn all(net: Net, span: [usize; 2], [columns, rows]: [usize; 2], aim: f64) -> impl Iterator<Item = Self> {
        (0..rows).flat_map(move |row| (0..columns).map(move |column| [column, row])).map(move |index| {
            let jet =
                net.jet::<2>(DVec2::new(index[0] as f64 / (columns - 1) as f64, index[1] as f64 / (rows - 1) as f64));
            let (Jet { first: [s, t], second, .. }, normal) = (jet, jet.normal().unwrap_or_default());
            // A parabola strays from its chord by an eighth of its second derivative.
            let [ss, mixed, tt] = second.map(|derivative| derivative / (8.0 * aim));
            let sideways = |bend: DVec3, tangent: DVec3| {
                tangent.try_normalize().map_or(0.0, |tangent| bend.reject_from_normalized(tangent).length())
            };
            let (line_bends, normal_bends) = ([sideways(ss, s), sideways(tt, t)], [ss.dot(normal), tt.dot(normal)]);
            Self { span, index, line_bends, normal_bends, twist: 2.0 * mixed.dot(normal).abs() }
        })
    }

    /// On a dome the two directions' errors add up; on a saddle they do not.
    fn is_dome(&self) -> bool {
        self.normal_bends[0] * self.normal_bends[1] > 0.0
    }

    /// The steps per span along u, if u and v share the error evenly.
    fn balanced_density(&self) -> f64 {
        let sharing = if self.is_dome() { 2.0 } else { 1.0 };
        let [u, v] = [0, 1].map(|own| self.line_bends[own].max(sharing * self.normal_bends[own].abs()).sqrt());
        let shortfall = self.twist / (u.max(1.0) * v.max(1.0));
        if shortfall > 1.0 { u.max(1.0) * shortfall.sqrt() } else { u }
    }

    /// The steps per span along one direction, given the step along the other.
    fn density_given(&self, direction: usize, other_step: f64) -> f64 {
        let spent = if self.is_dome() { self.normal_bends[1 - direction].abs() * other_step * other_step } else { 0.0 };
        let bend = self.line_bends[direction].max(self.normal_bends[direction].abs() / (1.0 - spent).max(0.2));
        bend.sqrt().max(self.twist * other_step)
    }
}

/// The steps per span that are needed at evenly spaced places across a span.
struct Density {
    values: Vec<f64>,
    mean: f64,
    /// A whole number.
    steps: f64,
}

impl Density {
    fn new(mut values: Vec<f64>) -> Self {
        let mean = |values: &[f64]| {
            values.windows(2).map(|pair| pair[0].midpoint(pair[1])).sum::<f64>() / (values.len() - 1) as f64
        };
        // At an inflection the bend is zero, but not the error of a step across it.
        let floor = (0.6 * mean(&values)).max(1e-3);
        values.iter_mut().for_each(|value| *value = value.max(floor));
        Self { mean: mean(&values), steps: mean(&values).ceil(), values }
    }

    fn step_at(&self, index: usize) -> f64 {
        (self.mean / self.steps / self.values[index]).min(1.0)
    }

    /// The inner lines that leave an equal share of the density between neighbours.
    fn lines(&self) -> impl Iterator<Item = f64> + '_ {
        let pieces = self.values.len() - 1;
        let (mut piece, mut before) = (0, 0.0);
        even_steps(self.steps as usize).map(move |share| {
            let goal = share * self.mean * pieces as f64;
            let mass = |piece: usize| self.values[piece].midpoint(self.values[piece + 1]);
            while piece + 1 < pieces && before + mass(piece) < goal {
                before += mass(piece);
                piece += 1;
            }
            // The density is linear across a piece, so its integral is a quadratic.
            let (start, slope, rest) = (self.values[piece], self.values[piece + 1] - self.values[piece], goal - before);
            let within = 2.0 * rest / (start + (start * start + 2.0 * slope * rest).max(0.0).sqrt());
            (piece as f64 + within.min(1.0)) / pieces as f64
        })
    }
}
