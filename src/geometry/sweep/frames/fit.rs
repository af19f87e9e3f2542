//! Fits polynomials in the distance to the exact frames of a section, so that a look-up needs no
//! search for the parameter and no trigonometry.

use std::ops::Range;

use bevy::math::{DMat3, DVec4, Vec4, Vec4Swizzles};

use crate::geometry::{
    Magnitude, ShapeError,
    curve::{
        Span,
        quintic::{self, NODES},
    },
    sweep::rail::{Frame, Rail, measure},
};

/// As a share of the section's length.
const POSITION_TOLERANCE: f64 = 1e-5;
/// Between unit quaternions: about 0.03°.
const ROTATION_TOLERANCE: f64 = 2.5e-4;
/// Of scale and colour, as a share of their size.
const ATTRIBUTE_TOLERANCE: f64 = 2e-4;
/// Where the frame jumps, as at a cusp, halving stops at this share of the section's length.
const SHORTEST_PIECE: f64 = 2e-6;
/// Enough for some hundreds of turns of roll.
const MOST_PIECES: usize = 4096;

/// A polynomial over 0 to 1, lowest power first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quintic([Vec4; 6]);

/// Aligned so that it lies in three cache lines rather than four.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Piece {
    /// The position, and then the scale.
    pub place: Quintic,
    pub rotation: Quintic,
}

/// The pieces of one section.
#[derive(Default)]
pub(super) struct Fitted {
    pub pieces: Vec<Piece>,
    /// Empty if the spline has no colours.
    pub colors: Vec<Quintic>,
    /// The distance to the end of each piece.
    pub ends: Vec<f64>,
}

impl Quintic {
    #[inline]
    pub(super) fn at(&self, x: f32) -> Vec4 {
        let ([a, b, c, d, e, f], square) = (self.0, x * x);
        // Three short chains of sums run side by side. The largest term comes last, to round once.
        a + (b * x + (c + d * x + (e + f * x) * square) * square)
    }

    fn narrow(coefficients: [DVec4; 6]) -> Self {
        Self(coefficients.map(|coefficient| coefficient.as_vec4()))
    }

    fn line(start: Vec4, end: Vec4) -> Self {
        Self([start, end - start, Vec4::ZERO, Vec4::ZERO, Vec4::ZERO, Vec4::ZERO])
    }
}

impl Fitted {
    /// For a spline with no length.
    pub(super) fn point(place: Vec4, color: Vec4) -> Self {
        let piece = Piece { place: Quintic::line(place, place), rotation: Quintic::line(Vec4::W, Vec4::W) };
        Self { pieces: vec![piece], colors: vec![Quintic::line(color, color)], ends: vec![0.0] }
    }
}

pub(super) fn fit_section(rail: &Rail, section: usize, stretch: Option<DMat3>) -> Result<Fitted, ShapeError> {
    let original = rail.span(section).points();
    let stretched = |matrix: DMat3| original.iter().map(move |point| (matrix * point.xyz()).extend(point.w));
    let points: Vec<DVec4> = stretch.into_iter().flat_map(stretched).collect();
    let span = Span::new(&points, true);
    let marks = if stretch.is_some() { measure(span) } else { Vec::new() };

    let frame_at = |t: f64| {
        let frame = rail.frame(section, t);
        let Some(matrix) = stretch else { return (frame, rail.distance(section, t)) };
        let mark = marks[marks[1..].partition_point(|mark| mark.t <= t)];
        (deformed(&frame, matrix), mark.distance + span.length(mark.t..t))
    };
    let mut fitting = Fitting {
        length: frame_at(1.0).1,
        frame_at: &frame_at,
        has_colors: rail.curve().has_colors(),
        fitted: Fitted::default(),
    };
    fitting.add(0.0..1.0)?;
    Ok(fitting.fitted)
}

/// The frame of a sweep that a matrix has deformed: its right stays in the deformed ribbon.
fn deformed(frame: &Frame, matrix: DMat3) -> Frame {
    let tangent = (matrix * frame.tangent).normalize_or(frame.tangent);
    let across = (matrix * frame.right()).cross(tangent) * if matrix.determinant() < 0.0 { -1.0 } else { 1.0 };
    let up = across.try_normalize().or(frame.up.reject_from_normalized(tangent).try_normalize());
    Frame { position: matrix * frame.position, tangent, up: up.unwrap_or(tangent.any_orthonormal_vector()), ..*frame }
}

struct Fitting<'a> {
    /// The frame and the distance at a parameter.
    frame_at: &'a dyn Fn(f64) -> (Frame, f64),
    length: f64,
    has_colors: bool,
    fitted: Fitted,
}

impl Fitting<'_> {
    fn add(&mut self, part: Range<f64>) -> Result<(), ShapeError> {
        let samples = NODES.map(|share| (self.frame_at)(part.start + (part.end - part.start) * share));
        let (frames, start, end) = (samples.map(|(frame, _)| frame), samples[0].1, samples[10].1);
        let shares = samples.map(|(_, distance)| (distance - start) / (end - start));
        let places = frames.map(|frame| frame.position.extend(frame.scale));
        let colors = frames.map(|frame| frame.color.as_dvec4());
        let mut rotations = frames.map(|frame| DVec4::from(frame.rotation()));
        for index in 1..rotations.len() {
            rotations[index] *= rotations[index].dot(rotations[index - 1]).signum();
        }
        let largest = |values: &[DVec4]| values.iter().fold(DVec4::ONE, |largest, value| largest.max(value.abs()));
        Magnitude::SUMMED
            .require("a coordinate, scale or colour", largest(&places).max(largest(&colors)).max_element())?;

        let place_tolerance =
            DVec4::splat(POSITION_TOLERANCE * self.length).with_w(ATTRIBUTE_TOLERANCE * largest(&places).w);
        let quintics = (|| {
            let rotation = fit(&shares, &rotations, DVec4::splat(ROTATION_TOLERANCE))?;
            let place = fit(&shares, &places, place_tolerance)?;
            Some([place, rotation, fit(&shares, &colors, largest(&colors) * ATTRIBUTE_TOLERANCE)?])
        })();
        let is_hopeless = end - start <= SHORTEST_PIECE * self.length || part.end - part.start < 1e-12;
        let [place, rotation, color] = match quintics {
            Some(quintics) => quintics,
            None if is_hopeless => {
                rotations[10] *= rotations[10].dot(rotations[0]).signum();
                [places, rotations, colors].map(|values| Quintic::line(values[0].as_vec4(), values[10].as_vec4()))
            }
            None => {
                let middle = part.start.midpoint(part.end);
                self.add(part.start..middle)?;
                return self.add(middle..part.end);
            }
        };
        if self.fitted.pieces.len() == MOST_PIECES {
            return Err(ShapeError::other("the frames turn too often within one span to be followed"));
        }
        self.fitted.pieces.push(Piece { place, rotation });
        self.fitted.colors.extend(self.has_colors.then_some(color));
        self.fitted.ends.push(end.max(self.fitted.ends.last().copied().unwrap_or_default()));
        Ok(())
    }
}

/// The polynomial through the even samples, if it is near enough to the odd ones.
fn fit(shares: &[f64; 11], values: &[DVec4; 11], tolerance: DVec4) -> Option<Quintic> {
    // Samples that crowd together leave a stretch unchecked.
    if !shares.windows(2).all(|pair| (1e-5..0.3).contains(&(pair[1] - pair[0]))) {
        return None;
    }
    let terms = quintic::through_even_samples(shares, values);
    let at = |x: f64| terms.iter().rev().fold(DVec4::ZERO, |sum, &term| sum * x + term);
    let is_near = (1..11).step_by(2).all(|index| (at(shares[index]) - values[index]).abs().cmple(tolerance).all());
    is_near.then(|| Quintic::narrow(terms))
}
