use bevy::{math::DVec3, prelude::*};

use super::PatchSurface;
use crate::{
    geometry::{
        Limits, ShapeError,
        curve::Basis,
        patch::{Patch, PatchBasis, PatchKind, PatchSet, TrimLoop, UvLayout},
    },
    shapes::spline::Spline,
};

/// The most spans in each direction of a surface that samples a function.
const MOST_SAMPLED_SPANS: u32 = 1024;

impl PatchSurface {
    /// The patch of straight lines between the corners at (0, 0), (1, 0), (0, 1) and (1, 1).
    pub fn bilinear(corners: [Vec3; 4]) -> Self {
        Self::new(corners, [Patch::new(PatchKind::bezier(2, 2), 0..4)])
    }

    /// One Bézier patch, whose degrees are one less than the net's numbers of columns and rows.
    pub fn bezier(net: impl IntoIterator<Item = impl IntoIterator<Item = Vec3>>) -> Self {
        Self::tensor(net, PatchBasis::Bezier, PatchBasis::Bezier)
    }

    /// One patch with a basis for each direction: `u` along the rows, and `v` across them.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_freeform::*;
    /// let ring = |radius: f32, y: f32| [Vec3::X, Vec3::NEG_Z, Vec3::NEG_X, Vec3::Z].map(|way| way * radius + Vec3::Y * y);
    /// let rings = [ring(0.5, 0.0), ring(1.5, 0.5), ring(0.2, 1.5), ring(0.6, 2.0)];
    /// let vase = PatchSurface::tensor(rings, PatchBasis::closed(3), PatchBasis::open(2));
    /// ```
    pub fn tensor(net: impl IntoIterator<Item = impl IntoIterator<Item = Vec3>>, u: PatchBasis, v: PatchBasis) -> Self {
        let (mut points, mut columns, mut rows) = (Vec::new(), 0, 0);
        for row in net {
            let before = points.len();
            points.extend(row);
            // With the longest row as the width, rows of unequal length leave too few points.
            (columns, rows) = (columns.max(points.len() - before), rows + 1);
        }
        let patch = Patch::new(PatchKind::tensor([columns, rows], [u, v]), 0..points.len() as u32);
        Self::new(points, [patch])
    }

    /// One triangular Bézier patch: 3 points for degree 1, 6 for degree 2, 10 for degree 3 and so on,
    /// in rows that get shorter by one.
    pub fn triangle(points: impl IntoIterator<Item = Vec3>) -> Self {
        let points: Vec<Vec3> = points.into_iter().collect();
        let degree = ((2 * points.len()).isqrt() as u32).saturating_sub(1);
        let patch = Patch::new(PatchKind::Triangle { degree }, 0..points.len() as u32);
        Self::new(points, [patch])
    }

    /// The Bézier patch that has these coefficients in another basis along u and along v.
    ///
    /// With [`Basis::Hermite`] both ways, the upper left quarter of `coefficients` holds the corners,
    /// the upper right their derivatives by u, the lower left those by v, and the rest the twists.
    pub fn bicubic(coefficients: [[Vec3; 4]; 4], u: Basis, v: Basis) -> Self {
        Self::converted(coefficients, |direction, line| to_bezier([u, v][direction], line))
    }

    /// As [`bicubic`](Self::bicubic), for any basis matrices. Column `k` of a matrix holds the factors
    /// of 1, t, t² and t³ in the function that weighs coefficient `k`.
    pub fn bicubic_from_matrices(coefficients: [[Vec3; 4]; 4], u: Mat4, v: Mat4) -> Self {
        Self::converted(coefficients, |direction, line| {
            let matrix = [u, v][direction].as_dmat4();
            to_bezier(Basis::Power, [0, 1, 2, 3].map(|power| (0..4).map(|k| line[k] * matrix.col(k)[power]).sum()))
        })
    }

    fn converted(coefficients: [[Vec3; 4]; 4], convert: impl Fn(usize, [DVec3; 4]) -> [DVec3; 4]) -> Self {
        let rows = coefficients.map(|row| convert(0, row.map(|point| point.as_dvec3())));
        let columns = [0, 1, 2, 3].map(|column| convert(1, rows.map(|row| row[column])));
        Self::bezier([0, 1, 2, 3].map(|row| columns.map(|column| column[row].as_vec3())))
    }

    /// A cubic B-spline that follows a function of (u, v) over the unit square, with this many spans
    /// each way, from 1 to 1,024. Twice the spans are about sixteen times as close.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_freeform::*;
    /// let moebius_strip = PatchSurface::from_fn([24, 1], |uv| {
    ///     let (turn, across) = (uv.x * std::f32::consts::TAU, uv.y - 0.5);
    ///     Quat::from_rotation_y(turn) * (Vec3::X * 1.5 + Quat::from_rotation_z(turn / 2.0) * Vec3::Y * across)
    /// });
    /// ```
    pub fn from_fn(spans: [u32; 2], function: impl FnMut(Vec2) -> Vec3) -> Self {
        Self::welded(PatchSet::interpolating(spans.map(|spans| spans.clamp(1, MOST_SAMPLED_SPANS) as usize), function))
    }

    /// Ground of this size about the origin, whose y is a function of (x, z). See [`from_fn`](Self::from_fn).
    pub fn from_height_fn(size: Vec2, spans: [u32; 2], mut height: impl FnMut(Vec2) -> f32) -> Self {
        Self::from_fn(spans, |uv| {
            let place = vec2(uv.x - 0.5, 0.5 - uv.y) * size;
            vec3(place.x, height(place), place.y)
        })
    }

    /// A smooth skin that passes exactly through two or more curves of any kinds.
    ///
    /// u runs along the curves from 0 to 1, and curve `k` lies at v = `k`.
    ///
    /// # Errors
    ///
    /// If there are fewer than two curves, or one is invalid.
    pub fn loft<'a>(curves: impl IntoIterator<Item = &'a Spline>) -> Result<Self, ShapeError> {
        let curves = curves.into_iter().map(|spline| spline.first().to_nurbs(&Limits::default()));
        let loft = Self::welded(PatchSet::loft(curves.collect::<Result<_, _>>()?)?);
        loft.validate(&Limits::default())?;
        Ok(loft)
    }

    /// Makes the patches rational, with a positive weight for each control point.
    pub fn with_weights(mut self, weights: impl IntoIterator<Item = f32>) -> Self {
        let weights: Vec<f32> = weights.into_iter().collect();
        for patch in &mut self.patches {
            patch.weights = if weights.len() == self.points.len() {
                patch.indices.iter().filter_map(|&point| weights.get(point as usize).copied()).collect()
            } else {
                // Kept as given, for meshing to report their number.
                weights.clone()
            };
        }
        self
    }

    /// Uses only this part of each patch's (u, v).
    pub fn with_range(mut self, range: Rect) -> Self {
        self.patches.iter_mut().for_each(|patch| patch.range = Some(range));
        self
    }

    /// Adds an outline or a hole to each patch. It overrides those added before.
    pub fn with_trim(mut self, trim: TrimLoop) -> Self {
        self.patches.iter_mut().for_each(|patch| patch.trims.push(trim.clone()));
        self
    }

    /// Sets [`uv_layout`](Self::uv_layout).
    pub fn with_uv_layout(mut self, uv_layout: UvLayout) -> Self {
        self.uv_layout = uv_layout;
        self
    }
}

fn to_bezier(basis: Basis, line: [DVec3; 4]) -> [DVec3; 4] {
    // Every basis takes four coefficients, so this cannot fail.
    basis.change(Basis::Bernstein, &line).map_or(line, |points| [0, 1, 2, 3].map(|index| points[index]))
}
