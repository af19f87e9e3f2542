//! Holds a mesh that has been through edits to a fresh build of its shape.

use std::{collections::HashMap, fmt};

use bevy::{camera::primitives::Aabb, prelude::*};
use bevy_freeform::*;

use super::{is_drawn, soak_app};
use crate::{catalogue::*, support::*};

pub struct Comparison {
    /// For fresh builds.
    reference: App,
    pub counts: Counts,
    differences: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    equal: u32,
    within_tolerance: u32,
    unwelded: u32,
    /// Those with the same error as a fresh build, or empty like it.
    not_meshed: u32,
    equal_when_replanned: u32,
}

#[derive(Debug, PartialEq)]
enum Likeness {
    Equal,
    WithinTolerance,
    Unwelded,
    NotMeshed,
}

/// How a mesh may differ from a fresh build because it has kept its plan.
#[derive(Clone, Copy)]
enum Leeway {
    None,
    Tolerance(f32),
    /// A patch's borders are welded when its plan is made, and not when they meet later.
    Welds,
}

impl Comparison {
    pub fn new(reference: App) -> Self {
        Self { reference, counts: default(), differences: 0 }
    }

    pub fn check_as_edited(&mut self, app: &App, entity: Entity) {
        match self.likeness(app, entity, leeway) {
            Some(Likeness::Equal) => self.counts.equal += 1,
            Some(Likeness::WithinTolerance) => self.counts.within_tolerance += 1,
            Some(Likeness::Unwelded) => self.counts.unwelded += 1,
            Some(Likeness::NotMeshed) => self.counts.not_meshed += 1,
            None => self.differences += 1,
        }
    }

    /// Allows no difference at all.
    pub fn check_replanned(&mut self, app: &App, entity: Entity) {
        match self.likeness(app, entity, |_| Leeway::None) {
            Some(likeness) => self.counts.equal_when_replanned += u32::from(likeness == Likeness::Equal),
            None => self.differences += 1,
        }
    }

    pub fn assert_passed(&self) {
        assert_eq!(self.differences, 0, "meshes differ from fresh builds");
        let Counts { equal, within_tolerance, unwelded, not_meshed, equal_when_replanned } = self.counts;
        assert!(within_tolerance > 0 && equal_when_replanned > 0 && not_meshed > 0);
        assert!(equal > within_tolerance + unwelded + not_meshed, "too few meshes were held to equality");
    }

    fn likeness(&mut self, app: &App, entity: Entity, leeway: fn(&NamedShape) -> Leeway) -> Option<Likeness> {
        let shape = NamedShape::from_entity(app.world().entity(entity)).unwrap();
        self.reference.insert_resource(app.world().resource::<FreeformSettings>().clone());
        let fresh = spawn_named(&mut self.reference, &shape);
        let likeness = compare((app, entity), (&self.reference, fresh), leeway(&shape));
        self.reference.world_mut().despawn(fresh);
        // A long run goes on, to show every difference at once.
        likeness.inspect_err(|difference| println!("Different: {difference}: {shape:?}")).ok()
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Counts { equal, within_tolerance, unwelded, not_meshed, equal_when_replanned } = self.counts;
        write!(
            formatter,
            "Beside fresh builds: {equal} equal, {within_tolerance} kept and within tolerance, {unwelded} equal but for \
             welds, {not_meshed} with the same error or as empty; {equal_when_replanned} equal after new plans."
        )
    }
}

fn leeway(NamedShape { shape, settings, .. }: &NamedShape) -> Leeway {
    let is_line = settings.lathe.is_none()
        && settings.extrude.is_none()
        && settings.fill.is_none()
        && settings.fill_2d.is_none()
        && settings.stroke_2d.is_none();
    let points = match shape {
        _ if settings.simplify.is_some() || settings.remesh.is_some() => return Leeway::None,
        Shape::Spline(spline) if settings.sweep.is_some() || is_line => spline.control_points(),
        Shape::PatchSurface(surface) => surface.control_points(),
        Shape::ControlMesh(cage) if settings.subdivision.and(settings.tessellation).is_some() => cage.control_points(),
        _ => return Leeway::None,
    };
    match settings.tessellation.unwrap_or_default() {
        Tessellation::Tolerance(tolerance) => Leeway::Tolerance(tolerance),
        Tessellation::Automatic => {
            let size = Aabb::enclosing(&*points).map_or(0.0, |bounds| 2.0 * bounds.half_extents.length());
            // The power of two nearest to a two-thousandth of the size, which may lag by a factor of two.
            Leeway::Tolerance(size / 2000.0 * 2_f32.sqrt() * 2.0)
        }
        _ if matches!(shape, Shape::PatchSurface(_)) => Leeway::Welds,
        _ => Leeway::None,
    }
}

fn compare(edited: (&App, Entity), fresh: (&App, Entity), leeway: Leeway) -> Result<Likeness, String> {
    let [found, expected] = [edited, fresh].map(|(app, entity)| error(app, entity));
    require_same("error", &found, &expected)?;
    if expected.is_some() {
        return Ok(Likeness::NotMeshed);
    }
    let [found, expected] = [edited, fresh].map(|(app, entity)| {
        let entity = app.world().entity(entity);
        (entity.contains::<Mesh3d>(), entity.contains::<Mesh2d>())
    });
    require_same("Mesh3d and Mesh2d", found, expected)?;
    if !is_drawn(fresh.0, fresh.1) {
        return Ok(Likeness::NotMeshed);
    }

    let [kept, built] = [edited, fresh].map(|(app, entity)| mesh(app, entity));
    assert_well_formed(kept);
    require_same("count of vertices", stats(edited.0, edited.1).vertices, kept.count_vertices())?;
    require_same("box", edited.0.world().get(edited.1), Aabb::enclosing(positions(kept)).as_ref())?;
    if kept == built {
        return Ok(Likeness::Equal);
    }
    let tolerance = match leeway {
        Leeway::Tolerance(tolerance) => tolerance,
        Leeway::Welds if lacks_only_welds(kept, built) => return Ok(Likeness::Unwelded),
        _ => return Err(first_difference(kept, built)),
    };
    let [found, expected] = [kept, built].map(|mesh| {
        (mesh.primitive_topology(), mesh.attributes().map(|(attribute, _)| attribute.name).collect::<Vec<_>>())
    });
    require_same("layout", found, expected)?;
    require_near(kept, built, tolerance)?;
    require_near(built, kept, tolerance)?;
    Ok(Likeness::WithinTolerance)
}

/// Whether the meshes differ only at vertices that the fresh build has welded, and by what a weld does.
fn lacks_only_welds(kept: &Mesh, built: &Mesh) -> bool {
    let bits = |position: Vec3| (position + 0.0).to_array().map(f32::to_bits);
    let mut vertices_at = HashMap::<_, u32>::new();
    positions(built).into_iter().for_each(|position| *vertices_at.entry(bits(position)).or_default() += 1);
    let reach = 3e-6 * magnitude(built);
    let vertices = |mesh| positions(mesh).into_iter().zip(normals(mesh));
    let is_alike = |(own, fresh): ((Vec3, Vec3), (Vec3, Vec3))| {
        let is_welded = vertices_at[&bits(fresh.0)] > 1;
        own == fresh || is_welded && own.0.abs_diff_eq(fresh.0, reach) && own.1.angle_between(fresh.1) < 0.06
    };
    (kept.indices(), uvs(kept)) == (built.indices(), uvs(built))
        && !vertices(kept).eq(vertices(built))
        && vertices(kept).zip(vertices(built)).all(is_alike)
}

fn first_difference(kept: &Mesh, built: &Mesh) -> String {
    let [kept, built] = [kept, built].map(|mesh| format!("{} vertices {mesh:?}", mesh.count_vertices()));
    let place = kept.bytes().zip(built.bytes()).take_while(|(kept, built)| kept == built).count();
    let attribute = kept[..place].rsplit_once("name: ").map_or("", |(_, name)| name);
    let start = place.saturating_sub(40);
    format!("after {attribute:.18} the mesh has {:.90}, but a fresh build {:.90}", &kept[start..], &built[start..])
}

fn require_same<T: PartialEq + fmt::Debug>(what: &str, found: T, expected: T) -> Result<(), String> {
    if found == expected { Ok(()) } else { Err(format!("the {what} is {found:?}, not {expected:?}")) }
}

/// The vertices of each mesh are on the true shape, and so within the tolerance of the other mesh,
/// which must face their way there.
fn require_near(mesh: &Mesh, other: &Mesh, tolerance: f32) -> Result<(), String> {
    let (other_positions, other_normals) = (positions(other), normals(other));
    let indices: Vec<usize> = other.indices().unwrap().iter().collect();
    let is_line = other.triangles().is_err();
    let elements: Vec<&[usize]> = indices.chunks(if is_line { 2 } else { 3 }).collect();
    // No tolerance is followed below what `f32` can tell.
    let rounding = 8.0 * f32::EPSILON * magnitude(other);
    let mut last_found = 0;
    for (position, normal) in positions(mesh).into_iter().zip(normals(mesh)) {
        let is_near = |&element: &usize| {
            let corners = [0, 1, elements[element].len() - 1].map(|corner| elements[element][corner]);
            let faces_alike = is_line || corners.iter().any(|&corner| other_normals[corner].dot(normal) > 0.0);
            faces_alike && is_within(corners.map(|corner| other_positions[corner]), position, tolerance + rounding)
        };
        // Neighbouring vertices have neighbouring elements, so the search spreads from the last find.
        let count = elements.len();
        let mut spreading = (0..=count / 2).flat_map(|step| [last_found + step, last_found + count - step]);
        last_found = spreading
            .find(|element| is_near(&(element % count)))
            .ok_or_else(|| format!("nothing within {tolerance} of {position} faces {normal}"))?
            % count;
    }
    Ok(())
}

fn magnitude(mesh: &Mesh) -> f32 {
    positions(mesh).iter().map(|position| position.abs().max_element()).fold(0.0, f32::max)
}

/// Whether a triangle, which may have no area, comes this close. In `f64`, since corrupted points are far out.
fn is_within(corners: [Vec3; 3], point: Vec3, distance: f32) -> bool {
    let [a, b, c] = corners;
    if point.cmplt(a.min(b).min(c) - distance).any() || point.cmpgt(a.max(b).max(c) + distance).any() {
        return false;
    }
    let [a, b, c] = corners.map(|corner| corner.as_dvec3() - point.as_dvec3());
    let edges = [(a, b - a), (b, c - b), (c, a - c)];
    let is_near_edge = edges.iter().any(|&(start, along)| {
        let share = (-start.dot(along) / along.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        (start + along * share).length() <= distance.into()
    });
    is_near_edge
        || (b - a).cross(c - a).try_normalize().is_some_and(|normal| {
            edges.iter().all(|(start, along)| start.cross(*along).dot(normal) >= 0.0)
                && a.dot(normal).abs() <= distance.into()
        })
}

#[test]
fn a_kept_mesh_passes_only_while_it_is_right() {
    let shape = catalogue().into_iter().find(|shape| shape.name == "adaptive patches").unwrap();
    let Leeway::Tolerance(tolerance) = leeway(&shape) else { panic!("the patches are adaptive") };
    let mut app = soak_app();
    let [edited, fresh] = [(); 2].map(|()| spawn_named(&mut app, &shape));
    for offset in [Vec3::Y, Vec3::NEG_Y] {
        nudge(app.world_mut(), edited, 8, 2.0 * offset);
        app.update();
    }
    assert_eq!(compare((&app, edited), (&app, fresh), leeway(&shape)), Ok(Likeness::WithinTolerance));
    assert!(compare((&app, edited), (&app, fresh), Leeway::Welds).is_err());

    let (kept, built) = (mesh(&app, edited), mesh(&app, fresh));
    let is_refused = |attribute, values: Vec<Vec3>| {
        require_near(&kept.clone().with_inserted_attribute(attribute, values), built, tolerance).is_err()
    };
    let (mut positions, mut normals) = (positions(kept), normals(kept));
    positions[17] += normals[17] * 2.5 * tolerance;
    normals[17] *= -1.0;
    assert!(is_refused(Mesh::ATTRIBUTE_POSITION, positions));
    assert!(is_refused(Mesh::ATTRIBUTE_NORMAL, normals));
}
