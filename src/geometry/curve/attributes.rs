//! Roll, scale and colour along a curve.
//!
//! Each anchor's value holds at its *station*: the parameter at which the curve passes through the
//! anchor, or is pulled hardest by it. Between stations runs a cubic that never overshoots.

use std::f64::consts::TAU;

use bevy::math::{Vec3, Vec4};

use super::{Contour, Location, SplineCurve, SplineKind, basis::hermite, bezier};
use crate::geometry::HandleMode;

/// All that an anchor has beside its position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct AnchorData {
    pub handle_mode: HandleMode,
    pub tangent: Vec3,
    pub tension: f32,
    pub bias: f32,
    pub continuity: f32,
    pub roll: f32,
    pub scale: f32,
    pub color: Vec4,
}

impl Default for AnchorData {
    fn default() -> Self {
        Self {
            handle_mode: HandleMode::Free,
            tangent: Vec3::ZERO,
            tension: 0.0,
            bias: 0.0,
            continuity: 0.0,
            roll: 0.0,
            scale: 1.0,
            color: Vec4::ONE,
        }
    }
}

impl Contour {
    pub(crate) fn anchor_data(&self, anchor: usize) -> AnchorData {
        let default = AnchorData::default();
        AnchorData {
            handle_mode: self.handle_mode(anchor),
            tangent: *self.tangents.get(anchor).unwrap_or(&default.tangent),
            tension: *self.tensions.get(anchor).unwrap_or(&default.tension),
            bias: *self.biases.get(anchor).unwrap_or(&default.bias),
            continuity: *self.continuities.get(anchor).unwrap_or(&default.continuity),
            roll: *self.rolls.get(anchor).unwrap_or(&default.roll),
            scale: *self.scales.get(anchor).unwrap_or(&default.scale),
            color: *self.colors.get(anchor).unwrap_or(&default.color),
        }
    }

    pub(crate) fn all_anchor_data(&self) -> Vec<AnchorData> {
        (0..self.anchor_count()).map(|anchor| self.anchor_data(anchor)).collect()
    }

    /// Replaces every list that has a value for each anchor. Those of nothing but defaults are left empty.
    pub(crate) fn set_anchor_data(&mut self, anchors: &[AnchorData]) {
        fn list<T: PartialEq>(anchors: &[AnchorData], field: fn(&AnchorData) -> T) -> Vec<T> {
            let default = field(&AnchorData::default());
            if anchors.iter().all(|anchor| field(anchor) == default) {
                Vec::new()
            } else {
                anchors.iter().map(field).collect()
            }
        }
        self.handle_modes = list(anchors, |anchor| anchor.handle_mode);
        self.tangents = list(anchors, |anchor| anchor.tangent);
        self.tensions = list(anchors, |anchor| anchor.tension);
        self.biases = list(anchors, |anchor| anchor.bias);
        self.continuities = list(anchors, |anchor| anchor.continuity);
        self.rolls = list(anchors, |anchor| anchor.roll);
        self.scales = list(anchors, |anchor| anchor.scale);
        self.colors = list(anchors, |anchor| anchor.color);
    }

    /// The anchors' stations. Those of a closed curve go on round until they cover its domain.
    pub(crate) fn stations(&self) -> Vec<f64> {
        if let Some(knots) = self.knot_vector() {
            return (0..knots.point_count()).map(|point| knots.greville(point)).collect();
        }
        if let (SplineKind::Chaikin { level }, true) = (self.kind, self.closed) {
            // Each cut moves the start further along the first edge, toward its middle.
            let start = 0.5 - 0.5_f64.powi(level as i32 + 1);
            return (0..self.points.len() + 2).map(|anchor| anchor as f64 - start).collect();
        }
        (0..=self.edge_count()).map(|anchor| self.knot(anchor)).collect()
    }

    /// Gives the anchors the roll, scale and colour that `curve` has at these parameters.
    pub(super) fn take_attributes(&mut self, curve: &SplineCurve, parameters: &[f64]) {
        let mut anchors = self.all_anchor_data();
        for (anchor, &parameter) in anchors.iter_mut().zip(parameters) {
            let AnchorData { roll, scale, color, .. } = curve.attributes_at(parameter);
            *anchor = AnchorData { roll, scale, color, ..*anchor };
        }
        self.set_anchor_data(&anchors);
    }
}

/// The Bézier points of one number from each station to the next; empty for the default.
type Channel = Vec<[f64; 4]>;

#[derive(Clone, Debug, Default)]
pub(super) struct Attributes {
    stations: Vec<f64>,
    /// For each span, the interval between stations in which it starts.
    first_intervals: Vec<u32>,
    roll: Channel,
    scale: Channel,
    color: [Channel; 4],
}

impl Attributes {
    pub(super) fn new(contour: &Contour, breaks: &[f64]) -> Self {
        if contour.rolls.is_empty() && contour.scales.is_empty() && contour.colors.is_empty() {
            return Self::default();
        }
        let stations = contour.stations();
        // A closed curve may roll through whole turns, and does not unwind them at the seam.
        let turns = match contour.rolls[..] {
            [first, .., last] => ((f64::from(last) - f64::from(first)) / TAU * (1.0 - 1e-6)).round(),
            _ => 0.0,
        };
        let color = |component: usize| contour.colors.iter().map(|color| color[component]).collect::<Vec<_>>();
        Self {
            first_intervals: breaks.iter().map(|&start| interval_at(&stations, start) as u32).collect(),
            roll: channel(contour, &stations, &contour.rolls, turns * TAU),
            scale: channel(contour, &stations, &contour.scales, 0.0),
            color: [0, 1, 2, 3].map(|component| channel(contour, &stations, &color(component), 0.0)),
            stations,
        }
    }

    /// The spans along which the values differ from those of `other`, which has the same stations.
    pub(super) fn differing_spans<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = usize> + 'a {
        let channels = |of: &'a Self| [&of.roll, &of.scale].into_iter().chain(&of.color);
        let differs =
            move |interval| channels(self).zip(channels(other)).any(|(a, b)| a.get(interval) != b.get(interval));
        let spans = self.first_intervals.windows(2).enumerate();
        spans.filter(move |(_, ends)| (ends[0] as usize..=ends[1] as usize).any(differs)).map(|(span, _)| span)
    }

    #[inline]
    fn value(&self, channel: &Channel, interval: usize, parameter: f64) -> f32 {
        let (start, end) = (self.stations[interval], self.stations[interval + 1]);
        let t = if parameter < end { ((parameter - start) / (end - start)).max(0.0) } else { 1.0 };
        bezier::evaluate(&channel[interval], t) as f32
    }
}

fn interval_at(stations: &[f64], parameter: f64) -> usize {
    stations[1..stations.len() - 1].partition_point(|&station| station <= parameter)
}

/// `gain_per_lap` is added each time a closed curve comes round.
fn channel(contour: &Contour, stations: &[f64], values: &[f32], gain_per_lap: f64) -> Channel {
    if values.is_empty() {
        return Channel::new();
    }
    let value =
        |station: usize| f64::from(values[station % values.len()]) + (station / values.len()) as f64 * gain_per_lap;
    let width = |interval: usize| stations[interval + 1] - stations[interval];
    let secant = |interval: usize| {
        let slope = (value(interval + 1) - value(interval)) / width(interval);
        if slope.is_finite() { slope } else { 0.0 }
    };
    let cubic = |interval: usize| {
        let own = secant(interval);
        let [leaving, arriving] = [-1, 1].map(|side| {
            let other = contour.neighbor(interval, side).filter(|&other| other < contour.edge_count());
            let other = other.filter(|_| contour.kind != SplineKind::Polyline).map_or(own, secant);
            // The harmonic mean is at most twice the lesser slope, so the cubic cannot overshoot.
            if own * other > 0.0 { 2.0 / (own.recip() + other.recip()) * width(interval) } else { 0.0 }
        });
        hermite(value(interval), value(interval + 1), leaving, arriving)
    };
    (0..stations.len() - 1).map(cubic).collect()
}

impl SplineCurve {
    pub(crate) fn has_rolls(&self) -> bool {
        !self.attributes.roll.is_empty()
    }

    pub(crate) fn has_scales(&self) -> bool {
        !self.attributes.scale.is_empty()
    }

    pub(crate) fn has_colors(&self) -> bool {
        !self.attributes.color[0].is_empty()
    }

    #[inline]
    pub(crate) fn roll_at(&self, location: Location) -> f32 {
        if self.has_rolls() { self.value_at(&self.attributes.roll, location) } else { 0.0 }
    }

    #[inline]
    pub(crate) fn scale_at(&self, location: Location) -> f32 {
        if self.has_scales() { self.value_at(&self.attributes.scale, location) } else { 1.0 }
    }

    pub(crate) fn color_at(&self, location: Location) -> Vec4 {
        if !self.has_colors() {
            return Vec4::ONE;
        }
        Vec4::from_array(self.attributes.color.each_ref().map(|channel| self.value_at(channel, location)))
    }

    #[inline]
    fn value_at(&self, channel: &Channel, location: Location) -> f32 {
        let (attributes, parameter) = (&self.attributes, self.parameter(location));
        let mut interval = attributes.first_intervals[location.span] as usize;
        while interval + 1 < channel.len() && attributes.stations[interval + 1] < parameter {
            interval += 1;
        }
        attributes.value(channel, interval, parameter)
    }

    /// Roll, scale and colour, also at the stations that lie outside the domain of a B-spline.
    pub(super) fn attributes_at(&self, parameter: f64) -> AnchorData {
        let (attributes, default) = (&self.attributes, AnchorData::default());
        let [first, .., last] = attributes.stations[..] else { return default };
        let wraps = self.closed && !(first..=last).contains(&parameter);
        let parameter = if wraps { self.parameter(self.locate(parameter)) } else { parameter };
        let interval = interval_at(&attributes.stations, parameter);
        let value = |channel: &Channel, default| {
            if channel.is_empty() { default } else { attributes.value(channel, interval, parameter) }
        };
        AnchorData {
            roll: value(&attributes.roll, default.roll),
            scale: value(&attributes.scale, default.scale),
            color: Vec4::from_array(attributes.color.each_ref().map(|channel| value(channel, 1.0))),
            ..default
        }
    }
}
