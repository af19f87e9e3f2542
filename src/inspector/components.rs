//! The active shape's own settings, and the components that say how it is drawn.

use std::any::TypeId;

use bevy::{
    prelude::*,
    reflect::{Access, TypeRegistry},
};
use bevy_egui::egui;

use super::{
    fields::{FieldEdit, Fields},
    in_words,
    panel::{section, type_name},
    requests::Requests,
};
use crate::{
    editor::{EditorSelection, history, shape, view::Views},
    geometry::{ShapeError, patch::PatchKind},
    shapes::{
        Tangents, Tessellation,
        control_mesh::ControlMesh,
        curve_styles::{Extrude, Fill, Fill2d, Lathe, Stroke2d, Sweep},
        implicit_surface::ImplicitSurface,
        patch_surface::PatchSurface,
        point_cloud::{PointCloud, Reconstruction},
        processing::{Remesh, Simplify},
        spline::Spline,
        subdivision::Subdivision,
    },
};

pub(super) fn is_built_in(shape: TypeId) -> bool {
    let ids =
        [TypeId::of::<Spline>(), TypeId::of::<PatchSurface>(), TypeId::of::<ControlMesh>(), TypeId::of::<PointCloud>()];
    ids.contains(&shape) || shape == TypeId::of::<ImplicitSurface>()
}

/// Which shapes a component can be added to.
#[derive(Clone, Copy, PartialEq)]
enum Fits {
    Any,
    Only(TypeId),
    /// A spline, in place of whichever other of these it has.
    SplineSolid,
    Spline2d,
}

struct Setting {
    id: TypeId,
    name: &'static str,
    fits: Fits,
    /// Writes the default, or a value made by reflection.
    insert: fn(&mut World, Entity, Option<&dyn PartialReflect>),
    remove: fn(&mut World, Entity),
}

fn setting<C: Component + Clone + PartialEq + Default + FromReflect + TypePath>(fits: Fits) -> Setting {
    Setting {
        id: TypeId::of::<C>(),
        name: C::short_type_path(),
        fits,
        insert: |world, entity, value| {
            history::write(world, entity, Some(value.and_then(C::from_reflect).unwrap_or_default()))
        },
        remove: |world, entity| history::write::<C>(world, entity, None),
    }
}

fn settings() -> [Setting; 12] {
    [
        setting::<Sweep>(Fits::SplineSolid),
        setting::<Lathe>(Fits::SplineSolid),
        setting::<Extrude>(Fits::SplineSolid),
        setting::<Fill>(Fits::SplineSolid),
        setting::<Fill2d>(Fits::Spline2d),
        setting::<Stroke2d>(Fits::Spline2d),
        setting::<Subdivision>(Fits::Only(TypeId::of::<ControlMesh>())),
        setting::<Reconstruction>(Fits::Only(TypeId::of::<PointCloud>())),
        setting::<Tessellation>(Fits::Any),
        setting::<Remesh>(Fits::Any),
        setting::<Simplify>(Fits::Any),
        setting::<Tangents>(Fits::Any),
    ]
}

pub(super) fn show(world: &World, ui: &mut egui::Ui, entity: Entity, requests: &mut Requests) {
    let Some(shape) = shape::get(world, entity).map(|shape| shape.component_type()) else { return };
    let registry = world.resource::<AppTypeRegistry>().read();
    for setting in settings() {
        // Every shape has a level of detail, so that is shown also before it has been set.
        let automatic =
            (setting.id == TypeId::of::<Tessellation>()).then_some(&Tessellation::Automatic as &dyn Reflect);
        let Some(value) = world.get_reflect(entity, setting.id).ok().or(automatic) else { continue };
        let mut edit = None;
        let is_removed = section(ui, &in_words(setting.name), automatic.is_none(), |ui| {
            edit = Fields::new(&registry).show(
                ui,
                if automatic.is_some() { "Detail" } else { "Goal" },
                value.as_partial_reflect(),
            );
        });
        if let Some(edited) = edit.and_then(|edit| edit.on_copy_of(value)) {
            requests.change(setting.name, move |world| {
                (setting.insert)(world, entity, Some(edited.as_partial_reflect()));
                Ok(())
            });
        } else if is_removed {
            requests.change("Remove", move |world| {
                (setting.remove)(world, entity);
                Ok(())
            });
        }
    }
    show_own_fields(world, ui, (entity, shape), &registry, requests);
    ui.separator();
    ui.menu_button("Add a setting", |ui| show_add_menu(world, ui, (entity, shape), requests));
}

fn show_add_menu(world: &World, ui: &mut egui::Ui, (entity, shape): (Entity, TypeId), requests: &mut Requests) {
    let is_2d = world.resource::<Views>().0.first().is_some_and(|view| view.is_2d);
    for setting in settings() {
        let fits = match setting.fits {
            Fits::Any => setting.id != TypeId::of::<Tessellation>(),
            Fits::Only(only) => only == shape,
            Fits::SplineSolid | Fits::Spline2d => {
                shape == TypeId::of::<Spline>() && is_2d == (setting.fits == Fits::Spline2d)
            }
        };
        if fits && !world.entity(entity).contains_type_id(setting.id) && ui.button(in_words(setting.name)).clicked() {
            requests.change(setting.name, move |world| {
                let replaced =
                    settings().into_iter().filter(|other| [other.fits, setting.fits] == [Fits::SplineSolid; 2]);
                replaced.for_each(|other| (other.remove)(world, entity));
                (setting.insert)(world, entity, None);
                Ok(())
            });
        }
    }
}

fn show_own_fields(
    world: &World,
    ui: &mut egui::Ui,
    (entity, shape): (Entity, TypeId),
    registry: &TypeRegistry,
    requests: &mut Requests,
) {
    let Ok(value) = world.get_reflect(entity, shape) else { return };
    // Their lists are points and what belongs to points, which are edited in the scene.
    let hides_lists = is_built_in(shape) && shape != TypeId::of::<ImplicitSurface>();
    let fields = || if hides_lists { Fields::new(registry).without_lists() } else { Fields::new(registry) };
    let mut edit = None;
    section(ui, &type_name(world, entity), false, |ui| {
        if let Some(spline) = value.downcast_ref::<Spline>() {
            edit = show_spline(ui, entity, spline, registry, requests);
        }
        if let Some(surface) = value.downcast_ref::<PatchSurface>() {
            edit = show_patch(ui, surface, world.resource::<EditorSelection>().points(entity), registry);
        }
        edit = fields().show(ui, "Value", value.as_partial_reflect()).or(edit.take());
    });
    if let Some(edit) = edit {
        requests.change("Change", move |world| edit_shape(world, entity, shape, |shape| edit.apply(shape)));
    }
}

/// A spline's kind cannot simply be set: its points must be converted.
fn show_spline(
    ui: &mut egui::Ui,
    entity: Entity,
    spline: &Spline,
    registry: &TypeRegistry,
    requests: &mut Requests,
) -> Option<FieldEdit> {
    let mut kind = spline.kind();
    if Fields::new(registry).show(ui, "Kind", &kind).is_some_and(|edit| edit.apply(&mut kind).is_ok()) {
        requests.change("Convert", move |world| {
            let Some(mut spline) = world.get::<Spline>(entity).cloned() else { return Ok(()) };
            spline.convert(kind)?;
            shape::AnyShape::write(Box::new(spline), world, entity);
            Ok(())
        });
    }
    let knots = &spline.contours.first()?.knots;
    let edit = Fields::new(registry).show(ui, "Knots", knots)?;
    Some(edit.within([Access::Field("contours".into()), Access::ListIndex(0), Access::Field("knots".into())]))
}

/// The bases of the only patch, or of the first that has a selected point. Its net stays as it is.
fn show_patch(
    ui: &mut egui::Ui,
    surface: &PatchSurface,
    selected: &[usize],
    registry: &TypeRegistry,
) -> Option<FieldEdit> {
    let patches = surface.patches();
    let point = selected.first().and_then(|&point| u32::try_from(point).ok());
    let index = patches
        .iter()
        .position(|patch| patches.len() == 1 || point.is_some_and(|point| patch.indices.contains(&point)))?;
    let PatchKind::Tensor { u, v, columns, rows } = &patches[index].kind else { return None };
    ui.weak(format!("Patch {index} of {}: {columns} × {rows} points", patches.len()));
    let edits = [("u", "Along rows", u), ("v", "Across rows", v)].map(|(field, label, basis)| {
        let edit = ui.push_id(field, |ui| Fields::new(registry).show(ui, label, basis)).inner?;
        let path = [Access::Field("patches".into()), Access::ListIndex(index), Access::Field("kind".into())];
        Some(edit.within([Access::Field(field.into())]).within(path))
    });
    edits.into_iter().flatten().next()
}

fn edit_shape(
    world: &mut World,
    entity: Entity,
    shape: TypeId,
    change: impl FnOnce(&mut dyn PartialReflect) -> Result<(), ShapeError>,
) -> Result<(), ShapeError> {
    history::keep_shape_of_type(world, entity, shape);
    let mut value = world.get_reflect_mut(entity, shape).map_err(|error| ShapeError::other(error.to_string()))?;
    change(value.as_partial_reflect_mut())
}
