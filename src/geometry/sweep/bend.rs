//! Bends a mesh along frames.
//!
//! The mesh is first sliced wherever the frames turn, so that even a plain box follows them.

use std::{ops::Range, time::Duration};

use bevy::{
    color::ColorToComponents,
    math::{Affine3A, Mat3A, Quat, Vec2, Vec3, Vec3A, Vec3Swizzles, Vec4},
    platform::collections::HashMap,
    reflect::{Reflect, std_traits::ReflectDefault},
};
use smallvec::SmallVec;

use super::{SplineFrame, SplineFrames};
use crate::geometry::{BuildContext, Detail, Magnitude, MeshData, Primitive, ShapeError};

/// At a corner the frames jump, so slices get no thinner than this share of the tolerance.
const THINNEST_SLICE: f64 = 0.25;

/// How the mesh of a [`Bend`](crate::Bend) fills its part of the spline.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[non_exhaustive]
pub enum BendFit {
    /// One copy is stretched over all of it.
    #[default]
    Stretch,
    /// Copies lie end to end, stretched a little so that a whole number of them fits.
    Repeat,
    /// One copy keeps its own length from the start, and goes straight on past an open end.
    KeepLength,
}

/// How a mesh is laid along frames.
pub(crate) struct Bending<'a> {
    pub frames: &'a SplineFrames,
    /// Turns the mesh so that its length lies along -Z.
    pub rotation: Quat,
    /// Added across the path.
    pub offset: Vec2,
    /// The distances that are on offer.
    pub range: Range<f64>,
    pub fit: BendFit,
    /// From the space of the frames to that of the result: a rotation and a uniform scale.
    pub placement: Affine3A,
}

impl Bending<'_> {
    /// A rough guess at how long [`bend`] takes.
    pub(crate) fn time(&self, source: &MeshData) -> Duration {
        let length = straight_vertices(source, self).map_or(f64::INFINITY, |(_, length)| length);
        let copies = self.copies(length);
        // Only a few triangles of a dense mesh lie across any one cut.
        let slices = 8.0 * self.frames.breaks().len() as f64 * (source.indices.len() as f64).sqrt();
        Duration::from_nanos((60.0 * (copies * source.indices.len() as f64 + slices)) as u64)
    }

    fn zoom(&self) -> f32 {
        self.placement.matrix3.x_axis.length()
    }

    fn copies(&self, length: f64) -> f64 {
        if self.fit == BendFit::Repeat { ((self.range.end - self.range.start) / length).round().max(1.0) } else { 1.0 }
    }
}

#[derive(Clone, Copy)]
struct Vertex {
    across: Vec2,
    /// The share of the mesh's length.
    along: f64,
    normal: Vec3,
    uv: Vec2,
    color: Vec4,
}

pub(crate) fn bend(source: &MeshData, bending: &Bending, context: &BuildContext) -> Result<MeshData, ShapeError> {
    let zoom = bending.zoom();
    if source.indices.is_empty() || !zoom.is_normal() {
        return Ok(MeshData::default());
    }
    let (vertices, length) = straight_vertices(source, bending)?;
    let start = bending.range.start;
    let covered = if bending.fit == BendFit::KeepLength { length } else { bending.range.end - start };
    if covered <= 0.0 {
        return Ok(MeshData::default());
    }
    let copies = bending.copies(length);
    let corners = if source.primitive == Primitive::Lines { 2 } else { 3 };
    context.limits.check_triangles((copies * (source.indices.len() / corners) as f64) as u64)?;

    let reach = vertices.iter().map(|vertex| vertex.across.as_dvec2().length()).fold(0.0, f64::max);
    Magnitude::SUMMED.require("the offset", reach + f64::from(bending.offset.element_sum()))?;
    let cuts = cuts(bending.frames, start..start + covered, reach, zoom, context)?;
    let mut bent = Bent {
        mesh: MeshData { primitive: source.primitive, ..MeshData::default() },
        has_colors: !source.colors.is_empty() || bending.frames.has_colors(),
        stretch: (covered / copies / length) as f32,
        bending,
        cut_vertices: HashMap::default(),
    };
    let border = |copy: u64| start + covered * (copy as f64 / copies);
    for copy in 0..copies as u64 {
        context.cancellation.check()?;
        let [start, end] = [border(copy), border(copy + 1)];
        let laid = |vertex: &Vertex| Vertex { along: start * (1.0 - vertex.along) + end * vertex.along, ..*vertex };
        let vertices: Vec<Vertex> = vertices.iter().map(laid).collect();
        let first = bent.mesh.positions.len() as u32;
        vertices.iter().for_each(|vertex| bent.add_vertex(vertex));
        bent.cut_vertices.clear();
        for element in source.indices.chunks_exact(corners) {
            bent.add_sliced(&element.iter().map(|&index| (first + index, vertices[index as usize])).collect(), &cuts);
            context.limits.check_triangles((bent.mesh.indices.len() / corners) as u64)?;
        }
    }
    if !bent.mesh.positions.iter().all(|position| position.is_finite()) {
        return Err(ShapeError::other("the bent mesh is too large for its coordinates to be finite"));
    }
    Ok(bent.mesh)
}

/// The source's vertices in the units of the frames, and its length in those.
fn straight_vertices(source: &MeshData, bending: &Bending) -> Result<(Vec<Vertex>, f64), ShapeError> {
    let zoom = bending.zoom();
    let turned: Vec<Vec3> = source.positions.iter().map(|&position| bending.rotation * position).collect();
    let (front, back) =
        turned.iter().fold((f32::MAX, f32::MIN), |(front, back), point| (front.min(point.z), back.max(point.z)));
    let length = f64::from(back) - f64::from(front);
    let size = turned.iter().map(|point| point.abs().max_element()).fold(0.0, f32::max);
    if length <= 1e-5 * f64::from(size) {
        return Err(ShapeError::other("the mesh has no length along the axis that is to be bent"));
    }
    let vertex = |(index, point): (usize, &Vec3)| {
        // Turning rounds, and the ends of neighbouring copies must still meet.
        let along = (f64::from(back) - f64::from(point.z)) / length;
        Vertex {
            across: (point.xy() + bending.offset) / zoom,
            along: if (along - along.round()).abs() < 1e-5 { along.round() } else { along },
            normal: bending.rotation * source.normals[index],
            uv: source.uvs[index],
            color: source.colors.get(index).copied().unwrap_or(Vec4::ONE),
        }
    };
    Ok((turned.iter().enumerate().map(vertex).collect(), length / f64::from(zoom)))
}

/// The distances at which to slice, in order.
fn cuts(
    frames: &SplineFrames,
    covered: Range<f64>,
    reach: f64,
    zoom: f32,
    context: &BuildContext,
) -> Result<Vec<f64>, ShapeError> {
    let (Range { start, end }, length) = (covered, frames.exact_length());
    let tolerance = match context.detail {
        Detail::Steps(steps) => {
            context.limits.check_triangles(steps.into())?;
            return Ok((1..steps).map(|step| start + (end - start) * f64::from(step) / f64::from(steps)).collect());
        }
        Detail::Tolerance(tolerance) => f64::from(tolerance) / f64::from(zoom),
        Detail::Automatic => (length / 4000.0).clamp(reach / 800.0, (reach / 50.0).max(length * 1e-5)),
    };
    let slicing = Slicing { frames, reach: reach as f32, tolerance: tolerance.max(1e-6 * length.max(end - start)) };
    // A closed spline may be covered across its seam.
    let laps = if frames.is_closed() { &[0.0, length][..] } else { &[0.0] };
    let breaks = laps.iter().flat_map(|lap| frames.breaks().iter().map(move |distance| lap + distance));
    let mut cuts = vec![start];
    for next in breaks.filter(|&distance| distance > start && distance < end).chain([end]) {
        if next - cuts[cuts.len() - 1] > THINNEST_SLICE * slicing.tolerance || next == end {
            slicing.cut_until(next, &mut cuts);
        }
        context.limits.check_triangles(cuts.len() as u64)?;
    }
    Ok(cuts[1..cuts.len() - 1].to_vec())
}

struct Slicing<'a> {
    frames: &'a SplineFrames,
    reach: f32,
    tolerance: f64,
}

impl Slicing<'_> {
    fn cut_until(&self, end: f64, cuts: &mut Vec<f64>) {
        let start = cuts[cuts.len() - 1];
        if end - start > THINNEST_SLICE * self.tolerance && self.straying(start..end) > self.tolerance {
            self.cut_until(start.midpoint(end), cuts);
            self.cut_until(end, cuts);
        } else {
            cuts.push(end);
        }
    }

    /// How far a point within reach of the path may be from the slice's flat triangles.
    fn straying(&self, slice: Range<f64>) -> f64 {
        let at = |share: f32| self.frames.extended(slice.start + (slice.end - slice.start) * f64::from(share));
        let axes = |frame: &SplineFrame| [frame.right(), frame.up()].map(|axis| axis * (frame.scale * self.reach));
        let (start, end) = (at(0.0), at(1.0));
        let (first, last) = (axes(&start), axes(&end));
        let bend = [0.25, 0.5, 0.75].map(|share| {
            let frame = at(share);
            let [right, up] = [0, 1].map(|axis| axes(&frame)[axis].distance(first[axis].lerp(last[axis], share)));
            // Rounding alone is no reason to cut.
            let rounding = 2.0 * f32::EPSILON * frame.position.length();
            frame.position.distance(start.position.lerp(end.position, share)) - rounding + right.hypot(up)
        });
        let twist = (last[1].dot(*start.right()) - first[1].dot(*end.right())).abs() / 4.0;
        f64::from(1.1 * bend.into_iter().fold(0.0, f32::max) + twist)
    }
}

/// Corners, each with its index in the bent mesh.
type Polygon = SmallVec<[(u32, Vertex); 6]>;

struct Bent<'a> {
    mesh: MeshData,
    has_colors: bool,
    /// How many times as long as the source each copy is.
    stretch: f32,
    bending: &'a Bending<'a>,
    /// By the ends of the source's edge and the cut.
    cut_vertices: HashMap<(u32, u32, usize), u32>,
}

impl Bent<'_> {
    fn add_vertex(&mut self, vertex: &Vertex) {
        let Bending { frames, placement, .. } = self.bending;
        // The end of a whole loop is its start, to the bit.
        let along = if frames.is_closed() && vertex.along == frames.exact_length() { 0.0 } else { vertex.along };
        let frame = frames.extended(along);
        let position = frame.position + frame.rotation * (vertex.across * frame.scale).extend(0.0);
        // A negative scale is half a turn.
        let across = self.stretch.copysign(frame.scale);
        let squeezed = vertex.normal * Vec3::new(across, across, frame.scale.abs());
        let turn: Mat3A = placement.matrix3 * Mat3A::from_quat(frame.rotation);
        self.mesh.positions.push(placement.transform_point3(position));
        self.mesh
            .normals
            .push((turn * Vec3A::from(squeezed.normalize_or(vertex.normal))).normalize_or(Vec3A::Y).into());
        self.mesh.uvs.push(vertex.uv);
        if self.has_colors {
            self.mesh.colors.push(vertex.color * frames.color(along as f32).to_vec4());
        }
    }

    /// Adds a triangle or line, in slices.
    fn add_sliced(&mut self, element: &Polygon, cuts: &[f64]) {
        let distances = || element.iter().map(|(_, vertex)| vertex.along);
        let (nearest, furthest) = (distances().fold(f64::MAX, f64::min), distances().fold(f64::MIN, f64::max));
        let first = cuts.partition_point(|&cut| cut <= nearest);
        let last = cuts.partition_point(|&cut| cut < furthest).max(first);
        for slice in first..=last {
            let (near, far) = ((slice > first).then(|| slice - 1), (slice < last).then_some(slice));
            let is_inside =
                |along: f64| near.is_none_or(|cut| along >= cuts[cut]) && far.is_none_or(|cut| along <= cuts[cut]);
            let mut corners: SmallVec<[u32; 6]> = SmallVec::new();
            for (index, from) in element.iter().enumerate() {
                corners.extend(is_inside(from.1.along).then_some(from.0));
                // A line has no edge back to its start.
                let Some(to) = element.get(index + 1).or(element.first().filter(|_| element.len() > 2)) else { break };
                let (low, high, met) =
                    if from.1.along < to.1.along { (from, to, [near, far]) } else { (to, from, [far, near]) };
                for cut in met.into_iter().flatten().filter(|&cut| low.1.along < cuts[cut] && cuts[cut] < high.1.along)
                {
                    corners.push(self.cut_vertex([low, high], cut, cuts[cut]));
                }
            }
            match element.len() {
                2 => self.mesh.indices.extend(corners),
                _ => self.mesh.indices.extend(corners[1..].windows(2).flat_map(|pair| [corners[0], pair[0], pair[1]])),
            }
        }
    }

    fn cut_vertex(
        &mut self,
        [&(low_index, low), &(high_index, high)]: [&(u32, Vertex); 2],
        cut: usize,
        along: f64,
    ) -> u32 {
        let next = self.mesh.positions.len() as u32;
        let index = *self.cut_vertices.entry((low_index, high_index, cut)).or_insert(next);
        if index == next {
            let share = ((along - low.along) / (high.along - low.along)) as f32;
            self.add_vertex(&Vertex {
                across: low.across.lerp(high.across, share),
                along,
                normal: low.normal.lerp(high.normal, share).normalize_or(low.normal),
                uv: low.uv.lerp(high.uv, share),
                color: low.color.lerp(high.color, share),
            });
        }
        index
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{
        curve::{Contour, FrameMode, SplineKind},
        sweep::{Framing, TrackedFrames},
        topology::{primitives, tests::draw},
    };

    #[test]
    fn normals_face_as_the_triangles_do_at_either_sign_of_scale() {
        let (cube, context) = (draw(&primitives::cube(1.0)), BuildContext::default());
        for scale in [2.0, -2.0] {
            let line = Contour { scales: vec![scale; 2], ..Contour::new(SplineKind::Polyline, [Vec3::ZERO, Vec3::X]) };
            let framing = Framing { mode: FrameMode::FixedUp, up: Vec3::Y };
            let frames = TrackedFrames::new(&line, framing, None, &context).unwrap().into_frames();
            let bending = Bending {
                frames: &frames,
                rotation: Quat::IDENTITY,
                offset: Vec2::ZERO,
                range: 0.0..1.0,
                fit: BendFit::Stretch,
                placement: Affine3A::IDENTITY,
            };
            let mesh = bend(&cube, &bending, &context).unwrap();
            assert_eq!(mesh.indices.len(), 36);
            for corners in mesh.indices.as_chunks::<3>().0 {
                let [a, b, c] = corners.map(|corner| mesh.positions[corner as usize]);
                let facing = (b - a).cross(c - a).normalize();
                assert!(mesh.normals[corners[0] as usize].abs_diff_eq(facing, 1e-5), "at scale {scale}");
            }
        }
    }
}
