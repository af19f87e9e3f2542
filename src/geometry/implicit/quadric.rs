//! The general quadric, in f64 because its terms cancel away from the origin.

use bevy::math::{DMat3, DVec3};

use super::SolidForm;

/// `pᵀ·square·p + linear·p + constant`, with `square` symmetric.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Quadric {
    square: DMat3,
    linear: DVec3,
    constant: f64,
}

impl Quadric {
    pub(super) fn new(coefficients: &[f32; 10]) -> Self {
        let [xx, yy, zz, xy, xz, yz, x, y, z, constant] = coefficients.map(f64::from);
        let (xy, xz, yz) = (xy / 2.0, xz / 2.0, yz / 2.0);
        let square = DMat3::from_cols_array(&[xx, xy, xz, xy, yy, yz, xz, yz, zz]);
        Self { square, linear: DVec3::new(x, y, z), constant }
    }

    /// The quadric that has the form's surface, if there is one.
    pub(super) fn of(form: &SolidForm) -> Option<Self> {
        let squared = |number: f32| f64::from(number).powi(2);
        let about_y = |yy: f64, y: f64, constant: f64| Self {
            square: DMat3::from_diagonal(DVec3::new(1.0, yy, 1.0)),
            linear: DVec3::Y * y,
            constant,
        };
        Some(match *form {
            SolidForm::Plane { normal } => Self { square: DMat3::ZERO, linear: normal.as_dvec3(), constant: 0.0 },
            SolidForm::Sphere { radius } => about_y(1.0, 0.0, -squared(radius)),
            SolidForm::Ellipsoid { radii } => {
                Self { square: DMat3::from_diagonal(radii.as_dvec3().powf(-2.0)), linear: DVec3::ZERO, constant: -1.0 }
            }
            SolidForm::Cylinder { radius } => about_y(0.0, 0.0, -squared(radius)),
            SolidForm::Cone { slope } => about_y(-squared(slope), 0.0, 0.0),
            SolidForm::Paraboloid { focal_length } => about_y(0.0, -4.0 * f64::from(focal_length), 0.0),
            SolidForm::OneSheetHyperboloid { radius, slope } => about_y(-squared(slope), 0.0, -squared(radius)),
            SolidForm::TwoSheetHyperboloid { tip_height, slope } => {
                about_y(-squared(slope), 0.0, squared(slope) * squared(tip_height))
            }
            SolidForm::Quadric(ref coefficients) => Self::new(coefficients),
            SolidForm::Torus { .. } | SolidForm::Cuboid { .. } | SolidForm::Function(_) => return None,
        })
    }

    pub(super) fn value(&self, point: DVec3) -> f64 {
        point.dot(self.square * point + self.linear) + self.constant
    }

    pub(super) fn gradient(&self, point: DVec3) -> DVec3 {
        self.square * point * 2.0 + self.linear
    }

    /// How far the value can be from that at `center`, within a box about it.
    pub(super) fn spread(&self, center: DVec3, half_size: DVec3) -> f64 {
        half_size.dot(self.gradient(center).abs() + self.square.abs() * half_size)
    }

    /// Where the line `origin + t·direction` meets the surface. A root that does not exist is not finite.
    pub(super) fn roots(&self, origin: DVec3, direction: DVec3) -> [f64; 2] {
        let a = direction.dot(self.square * direction);
        let half_b = direction.dot(self.gradient(origin)) / 2.0;
        let c = self.value(origin);
        // This form loses no digits to cancellation, and holds when `a` is zero.
        let q = -(half_b + (half_b * half_b - a * c).sqrt().copysign(half_b));
        [q / a, c / q]
    }

    /// 1 if the value grows in every direction, −1 if it falls in every direction.
    pub(super) fn definite_sign(&self) -> Option<f64> {
        let DMat3 { x_axis, y_axis, .. } = self.square;
        let sign = x_axis.x.signum();
        let minor = x_axis.x * y_axis.y - x_axis.y * y_axis.x;
        (minor > 0.0 && sign * self.square.determinant() > 1e-9 * largest(self.square).powi(3)).then_some(sign)
    }

    /// The centre, or else a point at the vertex, and how large the surface is around it.
    pub(super) fn middle(&self) -> (DVec3, f64) {
        let scale = largest(self.square);
        // The pseudo-inverse: the limit of (A² + εI)⁻¹·A.
        let inverse = if scale > 0.0 {
            let unit = self.square / scale;
            (unit * unit + DMat3::IDENTITY * 1e-9).inverse() * unit / scale
        } else {
            DMat3::ZERO
        };
        let center = inverse * self.linear / -2.0;
        let (value, slope) = (self.value(center), self.gradient(center));
        let (center, size) = if slope.length() > 1e-4 * self.linear.length() {
            (center - slope * value / slope.length_squared(), slope.length() / scale)
        } else {
            (center, (value.abs() * largest(inverse)).sqrt())
        };
        let is_a_cone = size < 1e-3 * center.length();
        (center, if size.is_normal() && !is_a_cone { size } else { 1.0 })
    }

    /// The centre of an ellipsoid, and the matrix whose diagonal holds the squares of its half size at this level.
    pub(super) fn ellipsoid(&self, level: f64) -> (DVec3, DMat3) {
        let inverse = self.square.inverse();
        let center = inverse * self.linear / -2.0;
        (center, inverse * (level - self.value(center)))
    }
}

fn largest(matrix: DMat3) -> f64 {
    matrix.abs().to_cols_array().into_iter().fold(0.0, f64::max)
}
