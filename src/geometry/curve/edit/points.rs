//! Adding and removing points, and closing.

use bevy::math::{DVec4, Vec3};

use super::{Contour, SplineKind};
use crate::geometry::{
    HandleMode, Limits, ShapeError,
    curve::{SplineCurve, attributes::AnchorData, bezier, nurbs::Refinement},
    require_at_least, require_finite,
};

impl Contour {
    /// Adds a point at a parameter, and returns its index. The shape stays as it is, but for the
    /// kinds that take their derivatives from their points.
    pub(crate) fn insert(&mut self, parameter: f64) -> Result<usize, ShapeError> {
        self.edit(|contour| {
            let curve = contour.curve(&Limits::default())?;
            let parameter = curve.parameter(curve.locate(require_parameter(parameter)?));
            match contour.kind.b_spline_degree() {
                Some(degree) => contour.insert_knot(&curve, parameter, degree),
                None => contour.insert_anchor(&curve, parameter),
            }
        })
    }

    fn insert_knot(&mut self, curve: &SplineCurve, parameter: f64, degree: usize) -> Result<usize, ShapeError> {
        let is_end = !self.closed && [curve.breaks[0], curve.breaks[curve.span_count()]].contains(&parameter);
        if is_end || self.knots.iter().filter(|&&knot| knot == parameter).count() >= degree {
            return Err(already_there(parameter));
        }
        *self = self.refined(Refinement::Knot(parameter))?;
        let stations = self.stations();
        self.take_attributes(curve, &stations);
        let gap = |point: &usize| (stations[*point] - parameter).abs();
        Ok((0..stations.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0) % self.points.len())
    }

    fn insert_anchor(&mut self, curve: &SplineCurve, parameter: f64) -> Result<usize, ShapeError> {
        let stations = self.stations();
        let interval = stations[1..stations.len() - 1].partition_point(|&station| station <= parameter);
        let t = (parameter - stations[interval]) / (stations[interval + 1] - stations[interval]);
        if !(1e-6..=1.0 - 1e-6).contains(&t) {
            return Err(already_there(parameter));
        }
        let edge = interval % self.anchor_count();
        let (next, stride) = ((edge + 1) % self.anchor_count(), self.kind.stride());
        let mut data = curve.attributes_at(parameter);
        let [position, velocity, _] = curve.derivatives_at(curve.locate(parameter));
        match self.kind {
            SplineKind::Bezier { .. } => data.handle_mode = self.keep_shape_between(edge, next),
            SplineKind::Hermite => data.tangent = velocity.as_vec3(),
            SplineKind::KochanekBartels => {
                let [a, b] = [edge, next].map(|anchor| self.anchor_data(anchor));
                (data.tension, data.bias) = (a.tension.midpoint(b.tension), a.bias.midpoint(b.bias));
            }
            _ => {}
        }
        let mut anchors = self.all_anchor_data();
        anchors.insert(edge + 1, data);

        if let SplineKind::Bezier { .. } = self.kind {
            let [before, after] = bezier::split(curve.span(edge).points(), t);
            let mut points: Vec<DVec4> = (0..self.points.len()).map(|point| self.homogeneous(point)).collect();
            points.splice(edge * stride + 1..(edge + 1) * stride, before[1..].iter().chain(&after[1..stride]).copied());
            self.set_homogeneous(&points);
        } else {
            let on_polygon = self.anchor(edge).lerp(self.anchor(next), t);
            let cuts_corners = matches!(self.kind, SplineKind::Chaikin { .. });
            self.points.insert(edge + 1, if cuts_corners { on_polygon } else { position }.as_vec3());
        }
        // These two keep their shape only if every other point keeps its parameter.
        if self.has_knots() || matches!(self.kind, SplineKind::Hermite | SplineKind::InterpolatingPolynomial) {
            self.knots = stations;
            self.knots.insert(edge + 1, parameter);
        }
        self.set_anchor_data(&anchors);
        Ok((edge + 1) * stride)
    }

    /// Loosens the modes that would undo a split of the span between two anchors, and returns the
    /// mode for an anchor between them.
    fn keep_shape_between(&mut self, start: usize, end: usize) -> HandleMode {
        if self.kind != SplineKind::CUBIC_BEZIER {
            return HandleMode::Free;
        }
        if [start, end].iter().all(|&anchor| self.handle_mode(anchor) == HandleMode::Straight) {
            return HandleMode::Straight;
        }
        for anchor in [start, end] {
            self.release_handles(anchor);
            if self.handle_mode(anchor) == HandleMode::Mirrored {
                self.handle_modes[anchor] = HandleMode::Aligned;
            }
        }
        HandleMode::Aligned
    }

    /// Adds an anchor after the last, and returns its index. The curve may still be too short.
    pub(crate) fn push(&mut self, position: Vec3) -> Result<usize, ShapeError> {
        require_finite("point", &[position])?;
        if self.points.len() < self.fewest_points() && self.knots.is_empty() && self.kind.stride() <= 64 {
            self.check_list_lengths()?;
            self.append(position);
            return Ok(self.points.len() - 1);
        }
        self.edit(|contour| {
            let closed = contour.closed;
            contour.set_closed(false);
            contour.append(position);
            let index = contour.points.len() - 1;
            contour.set_closed(closed);
            Ok(index.min(contour.points.len() - 1))
        })
    }

    fn append(&mut self, position: Vec3) {
        let mut anchors = self.all_anchor_data();
        let mut data = anchors.last().copied().unwrap_or_default();
        if let Some(&last) = self.points.last() {
            data.tangent = if self.kind == SplineKind::Hermite { position - last } else { Vec3::ZERO };
            let handles = self.bridge(position, None);
            self.points.extend(handles);
        }
        self.points.push(position);
        self.pad_weights();
        anchors.resize(self.anchor_count(), data);
        self.set_anchor_data(&anchors);

        if let (SplineKind::Nurbs { degree }, Some(&last)) = (self.kind, self.knots.last()) {
            // The knots that clamp the end move on, and leave one behind.
            let step = (last - self.knots[0]) / (self.knots.len() - 2 * degree as usize - 1) as f64;
            let clamping = self.knots.iter().rev().take(degree as usize + 1).take_while(|&&knot| knot == last).count();
            self.knots.truncate(self.knots.len() + 1 - clamping);
            self.knots.extend(std::iter::repeat_n(last + step, clamping));
        } else {
            self.push_knot();
        }
    }

    /// The handles of a span from the last point to `end`. It is straight, but where it must carry
    /// on from a smooth anchor or into one, whose handle is `beyond` the end.
    fn bridge(&self, end: Vec3, beyond: Option<Vec3>) -> Vec<Vec3> {
        let (stride, count) = (self.kind.stride(), self.points.len());
        let start = self.points[count - 1];
        let mut handles: Vec<Vec3> = (1..stride).map(|step| start.lerp(end, step as f32 / stride as f32)).collect();
        let opposite = |anchor: usize, center: Vec3, handle: Vec3| match self.handle_mode(anchor) {
            HandleMode::Mirrored => Some(center * 2.0 - handle),
            HandleMode::Aligned => Some(center + (center - handle).try_normalize()? * start.distance(end) / 3.0),
            _ => None,
        };
        if let ([leaving, arriving], 2..) = (&mut handles[..], count) {
            *leaving = opposite(self.anchor_count() - 1, start, self.points[count - 2]).unwrap_or(*leaving);
            *arriving = beyond.and_then(|handle| opposite(0, end, handle)).unwrap_or(*arriving);
        }
        handles
    }

    fn pad_weights(&mut self) {
        if let Some(&last) = self.weights.last() {
            self.weights.resize(self.points.len(), last);
        }
    }

    fn push_knot(&mut self) {
        if let [first, .., last] = self.knots[..] {
            self.knots.push(last + (last - first) / (self.knots.len() - 1) as f64);
        }
    }

    pub(crate) fn toggle_closed(&mut self) -> Result<(), ShapeError> {
        self.edit(|contour| {
            contour.set_closed(!contour.closed);
            Ok(())
        })
    }

    /// Closes or opens the curve, bringing along the lists that fitted it before. It checks nothing,
    /// so that a builder can be given the points of a closed curve before it is closed.
    pub(crate) fn set_closed(&mut self, closed: bool) {
        let (stride, count) = (self.kind.stride(), self.points.len());
        if self.closed == closed {
            return;
        }
        let knots_fit = self.knots.len() == self.edge_count() + 1;
        self.closed = closed;
        if let SplineKind::Nurbs { .. } = self.kind {
            if !closed || self.knots.len() != count + 1 {
                self.knots.clear();
            }
        } else if closed && count > stride && (count - 1).is_multiple_of(stride) {
            if matches!(self.kind, SplineKind::Bezier { .. }) && self.ends_meet() {
                return self.merge_ends();
            }
            self.points.extend(self.bridge(self.points[0], Some(self.points[1])));
            if self.weights.len() == count {
                self.pad_weights();
            }
            if knots_fit {
                self.push_knot();
            }
        } else if !closed && count == stride && stride > 1 {
            // A loop of one span keeps it, and gets two ends in one place.
            self.points.push(self.points[0]);
            self.weights.extend(self.weights.first().copied());
            self.set_anchor_data(&[self.anchor_data(0); 2]);
        } else if !closed && count > 0 && count.is_multiple_of(stride) {
            self.points.truncate(count + 1 - stride);
            self.weights.truncate(count + 1 - stride);
            self.knots.truncate(self.anchor_count());
        }
    }

    fn ends_meet(&self) -> bool {
        let size = self.points.iter().map(|point| point.abs().max_element()).fold(0.0, f32::max);
        self.points[0].abs_diff_eq(self.points[self.points.len() - 1], size * 1e-6)
    }

    /// Drops the last anchor of a Bézier, which is where the first is.
    fn merge_ends(&mut self) {
        let (stride, count) = (self.kind.stride(), self.points.len());
        let anchors = self.all_anchor_data();
        let lists_fit = self.check_list_lengths().is_ok();
        if self.weights.len() == count {
            // Weights times rising powers of one number give the same span, at another pace.
            let ratio = (self.weights[0] / self.weights[count - 1]).powf(1.0 / stride as f32);
            for (power, weight) in self.weights[count - 1 - stride..].iter_mut().enumerate() {
                *weight *= ratio.powi(power as i32);
            }
            self.weights.pop();
        }
        self.points.pop();
        if lists_fit {
            self.set_anchor_data(&anchors[..anchors.len() - 1]);
        }
    }

    /// Removes points, which are in order. An anchor of a Bézier takes its handles along; a handle
    /// alone is drawn in to its anchor.
    pub(crate) fn remove(&mut self, points: &[usize]) -> Result<(), ShapeError> {
        if let Some(&index) = points.iter().find(|&&point| point >= self.points.len()) {
            return Err(ShapeError::IndexOutOfRange { what: "point", index, count: self.points.len() });
        }
        self.edit(|contour| {
            let stride = contour.kind.stride();
            let is_removed = |anchor: &usize| points.binary_search(&(anchor * stride)).is_ok();
            for &handle in points.iter().filter(|&&point| point % stride != 0) {
                let owner = contour.owner(handle);
                contour.points[handle] = contour.points[owner * stride];
                if let Some(mode) = contour.handle_modes.get_mut(owner).filter(|_| !is_removed(&owner)) {
                    *mode = HandleMode::Free;
                }
            }
            let kept: Vec<usize> = (0..contour.anchor_count()).filter(|anchor| !is_removed(anchor)).collect();
            require_at_least("points", if contour.closed && stride > 2 { 1 } else { 2 }, kept.len())?;
            contour.keep_anchors(&kept);
            Ok(())
        })
    }

    fn keep_anchors(&mut self, kept: &[usize]) {
        let (stride, count) = (self.kind.stride(), self.points.len());
        let anchors: Vec<AnchorData> = kept.iter().map(|&anchor| self.anchor_data(anchor)).collect();
        let mut sources = Vec::new();
        for (place, &anchor) in kept.iter().enumerate() {
            sources.push(anchor * stride);
            let Some(&next) = kept.get(place + 1).or(kept.first().filter(|_| self.closed)) else { break };
            // A merged span has the first handles of its first part, and the last of its last.
            let handle = |step| {
                if step <= stride / 2 {
                    anchor * stride + step
                } else {
                    (next * stride + count + step - stride) % count
                }
            };
            sources.extend((1..stride).map(handle));
        }
        if self.has_knots() {
            // A point of a NURBS takes along the knot in the middle of its own.
            let knots = match (self.kind.b_spline_degree(), self.closed) {
                (Some(degree), false) if kept.len() > degree => {
                    let mut knots = self.knots.clone();
                    for point in (0..count).rev().filter(|point| kept.binary_search(point).is_err()) {
                        knots.remove((point + degree.div_ceil(2)).clamp(degree + 1, knots.len() - degree - 2));
                    }
                    knots
                }
                (_, false) => kept.iter().map(|&anchor| self.knots[anchor]).collect(),
                (_, true) => {
                    let end = self.knots[self.anchor_count()] + (self.knots[kept[0]] - self.knots[0]);
                    kept.iter().map(|&anchor| self.knots[anchor]).chain([end]).collect()
                }
            };
            self.knots = knots;
        }
        if self.is_rational() {
            self.weights = sources.iter().map(|&point| self.weights[point]).collect();
        }
        self.points = sources.iter().map(|&point| self.points[point]).collect();
        self.set_anchor_data(&anchors);
    }
}

pub(super) fn require_parameter(parameter: f64) -> Result<f64, ShapeError> {
    if parameter.is_finite() {
        return Ok(parameter);
    }
    Err(ShapeError::BadValue { what: "the parameter".into(), value: parameter, expected: "finite" })
}

fn already_there(parameter: f64) -> ShapeError {
    ShapeError::other(format!("there is a point at parameter {} already", parameter as f32))
}
