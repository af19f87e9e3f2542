//! Where a surface can be and how large its features are, from its nodes alone.

use std::f32::consts::PI;

use bevy::math::{DVec3, Vec3};
use smallvec::SmallVec;

use super::{
    Blob, ImplicitNode, Region, SolidForm,
    blobs::{BlobSum, REACH},
    program::{Combination, pop},
    quadric::Quadric,
    solid::PlacedSolid,
};

/// What is known of a surface before it is sampled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overview {
    /// Holds all that is drawn. It may be empty.
    pub region: Region,
    /// Whether the surface is cut off at the sides of `region`.
    pub is_clipped: bool,
    pub(super) features: Features,
}

/// Rough sizes that do not depend on where the parts are, so that moving one leaves the grid as it is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Features {
    /// Half the thickness of the thinnest part.
    pub thinnest: f32,
    /// The least and the greatest radius among the curved parts.
    pub radii: [f32; 2],
    pub area: f32,
}

const FLAT: [f32; 2] = [f32::INFINITY, 0.0];

/// Where an operand may be negative, and where positive.
#[derive(Clone, Copy)]
struct Sides {
    inside: Region,
    outside: Region,
}

impl Sides {
    const UNKNOWN: Self = Self::solid_within(Region::EVERYWHERE);

    const fn solid_within(inside: Region) -> Self {
        Self { inside, outside: Region::EVERYWHERE }
    }

    fn complement(self) -> Self {
        Self { inside: self.outside, outside: self.inside }
    }

    fn union(self, other: Self) -> Self {
        Self { inside: self.inside.hull(other.inside), outside: self.outside.overlap(other.outside) }
    }

    fn intersection(self, other: Self) -> Self {
        self.complement().union(other.complement()).complement()
    }
}

impl Overview {
    /// The nodes must have passed [`validate`](super::validate).
    pub(crate) fn new(nodes: &[ImplicitNode], clip: Option<Region>) -> Self {
        let (region, is_clipped) = clip.map_or_else(|| own_region(nodes), |clip| (clip, true));
        let extent = region.extent().max(0.0);
        let mut features = Features { thinnest: extent, radii: FLAT, area: 0.0 };
        let mut add = |part: Features| {
            features.thinnest = features.thinnest.min(part.thinnest);
            features.radii = [features.radii[0].min(part.radii[0]), features.radii[1].max(part.radii[1].min(extent))];
            features.area += part.area.min(6.0 * extent * extent);
        };
        for node in nodes {
            match node {
                ImplicitNode::Solid(solid) => add(solid_features(&solid.form, solid.scale.abs(), extent)),
                ImplicitNode::Blobs(blobs) => blobs.iter().for_each(|blob| add(round(blob.radius, blob.radius))),
                _ => {}
            }
        }
        Self { region, is_clipped, features }
    }
}

/// A box that holds the surface, or else one to cut it to, and whether it is the latter.
fn own_region(nodes: &[ImplicitNode]) -> (Region, bool) {
    let slack = slack(nodes);
    let mut neighbourhood = Region::NOWHERE;
    let mut stack = SmallVec::<[Sides; 4]>::new();
    for node in nodes {
        let sides = match node {
            ImplicitNode::Solid(solid) => {
                let solid = PlacedSolid::new(solid, None);
                let sides = solid_sides(&solid, slack / solid.scale);
                let bounded = sides.inside.overlap(sides.outside);
                let own = if bounded.is_finite() { bounded.grown(bounded.size() / 2.0) } else { surroundings(&solid) };
                neighbourhood = neighbourhood.hull(own);
                sides
            }
            ImplicitNode::Blobs(blobs) => {
                let reach = |blob: &Blob| Region::centered(blob.center, Vec3::splat(REACH * blob.radius));
                let adding = blobs.iter().filter(|blob| blob.strength > 0.0);
                let reached = adding.map(reach).fold(Region::NOWHERE, Region::hull);
                neighbourhood = neighbourhood.hull(reached);
                if slack < BlobSum::unit_of_length(blobs) { Sides::solid_within(reached) } else { Sides::UNKNOWN }
            }
            ImplicitNode::Union { .. } => pop(&mut stack).union(pop(&mut stack)),
            ImplicitNode::Intersection { .. } => pop(&mut stack).intersection(pop(&mut stack)),
            ImplicitNode::Difference { .. } => pop(&mut stack).complement().intersection(pop(&mut stack)),
            ImplicitNode::Complement => pop(&mut stack).complement(),
            ImplicitNode::Level(_) => pop(&mut stack),
        };
        stack.push(sides);
    }
    let region = stack.pop().map_or(Region::NOWHERE, |sides| sides.inside.overlap(sides.outside));
    if region.is_finite() || region.is_empty() || neighbourhood.is_empty() {
        return (if region.is_finite() { region } else { Region::NOWHERE }, false);
    }
    // Rounded outward, so that the box, and the grid with it, seldom changes as the parts move.
    let Region { min, max } = neighbourhood.grown(Vec3::splat(slack));
    let unit = (neighbourhood.extent() / 8.0).log2().floor().exp2();
    (Region { min: (min / unit).floor() * unit, max: (max / unit).ceil() * unit }, true)
}

/// The most by which blends and levels shift the value from that of the solid that decides it.
fn slack(nodes: &[ImplicitNode]) -> f32 {
    let mut stack = SmallVec::<[f32; 4]>::new();
    for node in nodes {
        let slack = match *node {
            ImplicitNode::Solid(_) | ImplicitNode::Blobs(_) => 0.0,
            ImplicitNode::Union { blend }
            | ImplicitNode::Intersection { blend }
            | ImplicitNode::Difference { blend } => {
                -Combination::union(blend.abs()).value(-pop(&mut stack), -pop(&mut stack))
            }
            ImplicitNode::Complement => pop(&mut stack),
            ImplicitNode::Level(level) => pop(&mut stack) + level.abs(),
        };
        stack.push(slack);
    }
    stack.pop().unwrap_or(0.0)
}

/// The sides of a solid whose value, in its own units, may be off by `slack`.
fn solid_sides(solid: &PlacedSolid, slack: f32) -> Sides {
    let to_world = solid.orientation * solid.scale;
    let within = |half_size: Vec3| Sides::solid_within(Region::centered(solid.center, half_size));
    match solid.form {
        SolidForm::Sphere { radius } => within(Vec3::splat((radius + slack) * solid.scale)),
        SolidForm::Ellipsoid { radii } => {
            let radii = radii * (1.0 + slack / radii.min_element());
            within([0, 1, 2].map(|axis| (to_world.row(axis) * radii).length()).into())
        }
        SolidForm::Torus { major_radius, minor_radius } => {
            let ring = [0, 1, 2].map(|axis| to_world.row(axis).with_y(0.0).length() * major_radius);
            within(Vec3::from(ring) + (minor_radius + slack) * solid.scale)
        }
        SolidForm::Cuboid { half_size } => within(to_world.abs() * (half_size + slack)),
        SolidForm::Quadric(ref coefficients) => {
            let quadric = Quadric::new(coefficients);
            let Some(sign) = quadric.definite_sign() else { return Sides::UNKNOWN };
            let (center, spread) = quadric.ellipsoid(sign * f64::from(slack));
            let row = |axis| to_world.as_dmat3().row(axis);
            let half_size = DVec3::from([0, 1, 2].map(|axis| row(axis).dot(spread * row(axis)).sqrt())).as_vec3();
            let region = Region::centered(solid.center + to_world * center.as_vec3(), half_size);
            let sides = Sides::solid_within(if half_size.is_nan() { Region::NOWHERE } else { region });
            if sign > 0.0 { sides } else { sides.complement() }
        }
        _ => Sides::UNKNOWN,
    }
}

/// A box that shows the character of an unbounded solid.
fn surroundings(solid: &PlacedSolid) -> Region {
    let (center, size) = match solid.form {
        SolidForm::Cylinder { radius } | SolidForm::OneSheetHyperboloid { radius, .. } => (Vec3::ZERO, radius),
        SolidForm::Paraboloid { focal_length } => (Vec3::ZERO, 2.0 * focal_length),
        SolidForm::TwoSheetHyperboloid { tip_height, slope } => (Vec3::ZERO, tip_height * slope.max(1.0)),
        SolidForm::Quadric(ref coefficients) => {
            let (center, size) = Quadric::new(coefficients).middle();
            (center.as_vec3(), size as f32)
        }
        _ => (Vec3::ZERO, 1.0),
    };
    Region::centered(solid.center + solid.orientation * center * solid.scale, Vec3::splat(2.0 * size * solid.scale))
}

/// Something like an ellipsoid with these least and greatest radii.
fn round(least: f32, greatest: f32) -> Features {
    Features { thinnest: least, radii: [least, greatest], area: 2.0 * PI * greatest * (least + greatest) }
}

fn solid_features(form: &SolidForm, scale: f32, extent: f32) -> Features {
    let endless = |thinnest: f32| Features { thinnest, radii: [thinnest, extent / 2.0], area: 2.0 * extent * extent };
    match *form {
        SolidForm::Plane { .. } => Features { thinnest: extent, radii: FLAT, area: extent * extent },
        SolidForm::Sphere { radius } => round(radius * scale, radius * scale),
        SolidForm::Ellipsoid { radii } => round(radii.min_element() * scale, radii.max_element() * scale),
        SolidForm::Cylinder { radius } => {
            Features { thinnest: radius * scale, radii: [radius * scale; 2], area: 2.0 * PI * radius * scale * extent }
        }
        SolidForm::Cone { slope } => endless(extent * slope.min(1.0) / 16.0),
        SolidForm::Paraboloid { focal_length } => endless(2.0 * focal_length * scale),
        SolidForm::OneSheetHyperboloid { radius, .. } => endless(radius * scale),
        SolidForm::TwoSheetHyperboloid { tip_height, slope } => endless(tip_height * slope.min(1.0) * scale),
        SolidForm::Torus { major_radius, minor_radius } => {
            let (major, minor) = (major_radius.max(minor_radius / PI) * scale, minor_radius * scale);
            Features { thinnest: minor, radii: [minor; 2], area: 4.0 * PI * PI * major * minor }
        }
        SolidForm::Cuboid { half_size } => {
            let Vec3 { x, y, z } = half_size * scale;
            Features { thinnest: x.min(y).min(z), radii: FLAT, area: 8.0 * (x * y + y * z + z * x) }
        }
        SolidForm::Quadric(ref coefficients) => {
            let size = Quadric::new(coefficients).middle().1 as f32 * scale;
            endless(size.min(extent / 16.0))
        }
        SolidForm::Function(_) => Features { radii: [extent / 4.0; 2], ..endless(extent / 16.0) },
    }
}
