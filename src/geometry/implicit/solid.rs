//! The fields of the solids. All but the general quadric and users' functions have a slope of at most 1.

use bevy::math::{Mat3, Quat, Vec2, Vec3, Vec3Swizzles};

use super::{ImplicitFunction, ImplicitSolid, Region, Sample, SolidForm, quadric::Quadric};

/// What a user's function is clamped to, so that arithmetic on it stays finite.
const FAR_OUTSIDE: f32 = 1e18;

/// An [`ImplicitSolid`], ready to evaluate.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PlacedSolid {
    pub form: SolidForm,
    pub center: Vec3,
    /// A rotation, times −1 if the solid is reflected.
    pub orientation: Mat3,
    /// Positive.
    pub scale: f32,
    /// The step of the finite differences that give a user's function its gradient.
    difference_step: f32,
}

impl PlacedSolid {
    pub(super) fn new(solid: &ImplicitSolid, clip: Option<Region>) -> Self {
        let scale = solid.scale.abs();
        let form = match &solid.form {
            SolidForm::Plane { normal } => SolidForm::Plane { normal: normal.normalize() },
            form => form.clone(),
        };
        Self {
            form,
            center: solid.center,
            orientation: Mat3::from_quat(Quat::normalize(solid.rotation)) * solid.scale.signum(),
            scale,
            difference_step: clip.map_or(4.0, |clip| clip.extent() / scale) / 4096.0,
        }
    }

    #[inline]
    fn local(&self, point: Vec3) -> Vec3 {
        self.orientation.transpose() * (point - self.center) * self.scale.recip()
    }

    #[inline]
    pub(super) fn value(&self, point: Vec3) -> f32 {
        let local = self.local(point);
        self.scale
            * match &self.form {
                SolidForm::Function(function) => call(function, local),
                _ => self.local_sample(local).value,
            }
    }

    pub(super) fn sample(&self, point: Vec3) -> Sample {
        let Sample { value, gradient } = self.local_sample(self.local(point));
        Sample { value: self.scale * value, gradient: self.orientation * gradient }
    }

    /// Whether [`range`](Self::range) says anything.
    pub(super) fn has_range(&self) -> bool {
        !matches!(&self.form, SolidForm::Function(function) if !function.is_distance)
    }

    /// Bounds on the value in `region`.
    pub(super) fn range(&self, region: Region) -> [f32; 2] {
        if !self.has_range() {
            return [f32::NEG_INFINITY, f32::INFINITY];
        }
        let half_size = region.size() / 2.0;
        let local_half_size = self.orientation.transpose().abs() * half_size / self.scale;
        let spread = match &self.form {
            SolidForm::Plane { normal } => (self.orientation * *normal).abs().dot(half_size),
            SolidForm::Ellipsoid { radii } => {
                half_size.length().min((local_half_size / *radii).length() * radii.min_element() * self.scale)
            }
            SolidForm::Cuboid { .. } => local_half_size.max_element() * self.scale,
            SolidForm::Quadric(coefficients) => {
                let center = self.local(region.center()).as_dvec3();
                Quadric::new(coefficients).spread(center, local_half_size.as_dvec3()) as f32 * self.scale
            }
            _ => half_size.length(),
        };
        let value = self.value(region.center());
        [value - spread, value + spread]
    }

    // Inlined so that `value` leaves out the work for the gradient.
    #[inline(always)]
    fn local_sample(&self, point: Vec3) -> Sample {
        match self.form {
            SolidForm::Plane { normal } => Sample { value: normal.dot(point), gradient: normal },
            SolidForm::Sphere { radius } => {
                Sample { value: point.length() - radius, gradient: point.normalize_or_zero() }
            }
            SolidForm::Ellipsoid { radii } => {
                let (scaled, shortest) = (point / radii, radii.min_element());
                let gradient = scaled.normalize_or_zero() / radii * shortest;
                Sample { value: (scaled.length() - 1.0) * shortest, gradient }
            }
            SolidForm::Cylinder { radius } => revolved(point, |section| (section.x - radius, Vec2::X)),
            SolidForm::Cone { slope } => revolved(point, |section| hyperbola(section, slope, Vec2::ZERO)),
            SolidForm::Paraboloid { focal_length } => revolved(point, |section| {
                // Half the difference between the distances to the focus and to the directrix.
                let from_focus = section - Vec2::Y * focal_length;
                let value = (from_focus.length() - section.y - focal_length) / 2.0;
                (value, (from_focus.normalize_or_zero() - Vec2::Y) / 2.0)
            }),
            SolidForm::OneSheetHyperboloid { radius, slope } => {
                revolved(point, |section| hyperbola(section, slope, Vec2::new(0.0, radius)))
            }
            SolidForm::TwoSheetHyperboloid { tip_height, slope } => {
                revolved(point, |section| hyperbola(section, slope, Vec2::new(slope * tip_height, 0.0)))
            }
            SolidForm::Quadric(ref coefficients) => {
                let (quadric, point) = (Quadric::new(coefficients), point.as_dvec3());
                Sample { value: quadric.value(point) as f32, gradient: quadric.gradient(point).as_vec3() }
            }
            SolidForm::Torus { major_radius, minor_radius } => revolved(point, |section| {
                let from_core = section - Vec2::X * major_radius;
                (from_core.length() - minor_radius, from_core.normalize_or_zero())
            }),
            SolidForm::Cuboid { half_size } => {
                let beyond = point.abs() - half_size;
                let axis = beyond.max_position();
                Sample { value: beyond.max_element(), gradient: Vec3::AXES[axis] * point[axis].signum() }
            }
            SolidForm::Function(ref function) => {
                let step = self.difference_step.max(point.abs().max_element() / 16384.0);
                let slope = |axis: Vec3| {
                    let (ahead, behind) = (point + axis * step, point - axis * step);
                    (call(function, ahead) - call(function, behind)) / (ahead - behind).dot(axis)
                };
                Sample { value: call(function, point), gradient: Vec3::AXES.map(slope).into() }
            }
        }
    }
}

fn call(function: &ImplicitFunction, point: Vec3) -> f32 {
    let value = function.code.as_ref().map_or(f32::NAN, |code| code(point));
    if value.is_nan() { FAR_OUTSIDE } else { value.clamp(-FAR_OUTSIDE, FAR_OUTSIDE) }
}

/// Turns a field over (distance from the Y axis, height) about that axis.
#[inline(always)]
fn revolved(point: Vec3, field: impl Fn(Vec2) -> (f32, Vec2)) -> Sample {
    let (value, gradient) = field(Vec2::new(point.xz().length(), point.y));
    let outward = point.xz().normalize_or_zero() * gradient.x;
    Sample { value, gradient: Vec3::new(outward.x, gradient.y, outward.y) }
}

/// `√(x² + a²) − √((slope·y)² + b²)` for `offsets` (a, b), scaled to a slope of at most 1.
#[inline(always)]
fn hyperbola(section: Vec2, slope: f32, offsets: Vec2) -> (f32, Vec2) {
    let across = Vec2::new(section.x, offsets.x);
    let along = Vec2::new(slope * section.y, offsets.y);
    let scale = Vec2::new(1.0, slope).length_recip();
    let gradient = Vec2::new(across.normalize_or_zero().x, -slope * along.normalize_or_zero().x);
    ((across.length() - along.length()) * scale, gradient * scale)
}
