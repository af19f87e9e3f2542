//! Sweeps and lines: a strip of rings along each contour.

mod ring;
mod spacing;
mod strip;
mod texture;
mod write;

use std::ops::Range;

use spacing::Spacing;
use strip::Strip;

use super::{
    outline::Outline,
    profile::{AUTOMATIC_SHARE, Profile, ProfileShape},
    rail::{Framing, Rail},
};
use crate::geometry::{
    BuildContext, Detail, MeshData, ShapeError, Update, Vertices, in_order, require_positive, require_that,
};

/// Up to this many vertices, a strip's UVs are simply all written again after an edit.
const EXACT_UV_VERTICES: usize = 16_384;
/// Writing more than this anew is too much for a frame, and is left to a build, which can wait.
const MOST_REPLACED_VERTICES: usize = 400_000;

pub(crate) struct SweepOptions<'a> {
    pub profile: ProfileShape<'a>,
    pub caps: bool,
    /// Shares of each contour's length.
    pub range: Range<f32>,
    pub uv_length: f32,
}

/// Where the rings of a sweep are, kept so that an edit rewrites only those that it reaches.
pub(crate) struct SweepPlan {
    strips: Vec<Strip>,
    /// Of each strip, and one past the last.
    first_vertices: Vec<usize>,
    profile: Profile,
    /// The largest scale at which the profile is fine enough.
    largest_scale: f64,
    spacing: Spacing,
    framing: Framing,
    range: Range<f64>,
    uv_length: f64,
    caps: bool,
    has_colors: bool,
}

impl SweepPlan {
    pub(crate) fn build(
        path: Outline,
        framing: Framing,
        options: SweepOptions,
        context: &BuildContext,
    ) -> Result<(Self, MeshData), ShapeError> {
        let range = share("the start", options.range.start)?..share("the end", options.range.end)?;
        let rails = path.contours.iter().map(|contour| Rail::new(contour, framing, context));
        let rails = rails.collect::<Result<Vec<Rail>, _>>()?;
        let largest_scale = largest_scale(path);
        let profile = Profile::new(options.profile, largest_scale, context)?;
        require_positive("the UV length", options.uv_length)?;
        let mut plan = Self {
            strips: Vec::with_capacity(rails.len()),
            first_vertices: Vec::new(),
            spacing: spacing(path, &profile, largest_scale, context.detail),
            profile,
            largest_scale,
            framing,
            range,
            uv_length: options.uv_length.into(),
            caps: options.caps,
            has_colors: path.has_colors(),
        };
        let mut rings_so_far: u64 = 0;
        for rail in rails {
            let check = |bands: u64| plan.check_bands(bands.saturating_add(rings_so_far), context);
            let mut strip = Strip::new(rail, &plan.range, plan.spacing, check, context)?;
            strip.lay_texture(plan.uv_length);
            rings_so_far += strip.ring_count() as u64;
            plan.strips.push(strip);
        }
        plan.number_vertices(context)?;
        let mesh = plan.mesh(context);
        Ok((plan, mesh))
    }

    /// Follows an edit of the path. After [`Update::Outgrown`] or an error, the plan is of no more use.
    pub(crate) fn update(
        &mut self,
        path: Outline,
        framing: Framing,
        vertices: Vertices,
        context: &BuildContext,
    ) -> Result<Update, ShapeError> {
        if !self.fits(path, framing, context.detail) {
            return Ok(Update::Outgrown);
        }
        let mut changes = Vec::new();
        for (index, (strip, contour)) in self.strips.iter_mut().zip(path.contours).enumerate() {
            let Some(change) = strip.rail.update(contour, context)? else { return Ok(Update::Outgrown) };
            let Some(change) = strip.follow(&change, &self.range, self.spacing, context)? else {
                return Ok(Update::Outgrown);
            };
            if !change.moved.is_empty() {
                changes.push((index, change));
            }
        }
        if changes.iter().any(|(_, change)| change.changes_indices) {
            if self.first_vertices[self.strips.len()] > MOST_REPLACED_VERTICES {
                return Ok(Update::Outgrown);
            }
            self.strips.iter_mut().for_each(|strip| strip.lay_texture(self.uv_length));
            self.number_vertices(context)?;
            return Ok(Update::Replaced(self.mesh(context)));
        }

        let (mut moved, mut textured) = (Vec::new(), Vec::new());
        for (index, change) in changes {
            let strip = &mut self.strips[index];
            let count = strip.pieces.len();
            let is_cheap = strip.ring_count() * self.profile.points.len() <= EXACT_UV_VERTICES;
            let stretched = if is_cheap || 4 * change.moved.len() > count {
                strip.lay_texture(self.uv_length);
                (0..count).collect()
            } else {
                in_order([strip.mend_texture(&change.resized, self.uv_length), change.moved.clone()].concat())
            };
            moved.extend(self.batches(index, &change.moved));
            textured.extend(self.batches(index, &stretched));
        }
        Ok(Update::Moved(self.write(&moved, &textured, vertices, context)))
    }

    fn fits(&self, path: Outline, framing: Framing, detail: Detail) -> bool {
        let scale = largest_scale(path);
        // An automatic tolerance changes with the path's size, and may lag by a factor of two.
        let tolerance = spacing(path, &self.profile, scale, detail).tolerance;
        let profile_is_too_coarse = self.profile.is_curved && matches!(detail, Detail::Tolerance(_));
        let most_scale = self.largest_scale * if profile_is_too_coarse { 1.0 } else { 2.0 };
        (framing, path.has_colors(), path.contours.len()) == (self.framing, self.has_colors, self.strips.len())
            && (tolerance / 2.0..=tolerance * 2.0).contains(&self.spacing.tolerance)
            && (self.largest_scale / 2.0..=most_scale).contains(&scale)
    }

    fn has_caps(&self, strip: &Strip) -> bool {
        self.caps && !strip.is_loop && !strip.pieces.is_empty() && !self.profile.cap_triangles.is_empty()
    }

    fn check_bands(&self, bands: u64, context: &BuildContext) -> Result<(), ShapeError> {
        context.limits.check_triangles(bands.saturating_mul((2 * self.profile.edges.len() as u64).max(1)))
    }

    /// Finds where each strip's vertices start, once it is sure that they are not too many.
    fn number_vertices(&mut self, context: &BuildContext) -> Result<(), ShapeError> {
        let (mut vertices, mut triangles) = (0, 0);
        let band_size = (2 * self.profile.edges.len() as u64).max(1);
        self.first_vertices = vec![0];
        for strip in &self.strips {
            let caps = 2 * usize::from(self.has_caps(strip));
            triangles += strip.ring_count().saturating_sub(1) as u64 * band_size;
            triangles += (caps * self.profile.cap_triangles.len()) as u64;
            context.limits.check_triangles(triangles)?;
            vertices += strip.ring_count() * self.profile.points.len() + caps * self.profile.cap_points.len();
            self.first_vertices.push(vertices);
        }
        Ok(())
    }
}

fn share(what: &'static str, value: f32) -> Result<f64, ShapeError> {
    require_that(what, value, !value.is_nan(), "from 0 to 1")?;
    Ok(value.clamp(0.0, 1.0).into())
}

fn largest_scale(path: Outline) -> f64 {
    let of_contours =
        path.contours.iter().map(|contour| contour.scales.iter().map(|scale| scale.abs()).reduce(f32::max));
    of_contours.map(|largest| largest.unwrap_or(1.0)).fold(f32::MIN_POSITIVE, f32::max).into()
}

fn spacing(path: Outline, profile: &Profile, largest_scale: f64, detail: Detail) -> Spacing {
    let reach = profile.reach();
    let mut tolerance = path.tolerance(detail);
    match detail {
        Detail::Tolerance(_) if profile.is_curved => tolerance /= 2.0,
        // A thin tube on a long path would otherwise be all corners.
        Detail::Automatic if reach > 0.0 => {
            let of_profile = 2.0 * AUTOMATIC_SHARE * reach * largest_scale;
            tolerance = tolerance.clamp(of_profile / 16.0, of_profile);
        }
        _ => {}
    }
    let steps = if let Detail::Steps(steps) = detail { Some(steps) } else { None };
    Spacing { steps, tolerance, reach, longest_edge: profile.longest_edge() }
}
