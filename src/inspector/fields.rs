//! Widgets for any reflected value. They only read it, and return the change that the user asks for.

use std::ops::RangeInclusive;

use bevy::{
    prelude::*,
    reflect::{
        Access, ParsedPath, ReflectPath, ReflectRef, TypeRegistry,
        attributes::CustomAttributes,
        enums::{Enum, VariantInfo},
        structs::Struct,
    },
};
use bevy_egui::egui::{self, emath::Numeric};

use super::{in_words, panel::row, variants};
use crate::geometry::ShapeError;

/// Longer lists are data, not settings.
const MOST_LIST_ROWS: usize = 64;

/// A new value for a field.
pub(super) struct FieldEdit {
    path: Vec<Access<'static>>,
    value: Box<dyn PartialReflect>,
}

impl FieldEdit {
    fn new(value: impl PartialReflect) -> Self {
        Self { path: Vec::new(), value: Box::new(value) }
    }

    /// The same edit, seen from further out.
    pub(super) fn within(mut self, path: impl IntoIterator<Item = Access<'static>>) -> Self {
        self.path.splice(..0, path);
        self
    }

    pub(super) fn apply(self, root: &mut dyn PartialReflect) -> Result<(), ShapeError> {
        let path = ParsedPath::from(self.path);
        let field = path.reflect_element_mut(root).map_err(|error| ShapeError::other(error.to_string()))?;
        field.try_apply(&*self.value).map_err(|error| ShapeError::other(error.to_string()))
    }

    pub(super) fn on_copy_of(self, value: &dyn Reflect) -> Option<Box<dyn Reflect>> {
        let mut copy = value.reflect_clone().ok()?;
        self.apply(copy.as_partial_reflect_mut()).is_ok().then_some(copy)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Fields<'a> {
    registry: &'a TypeRegistry,
    shows_lists: bool,
    /// Those of the field that is being shown, which may give its range.
    attributes: Option<&'a CustomAttributes>,
}

impl<'a> Fields<'a> {
    pub(super) fn new(registry: &'a TypeRegistry) -> Self {
        Self { registry, shows_lists: true, attributes: None }
    }

    pub(super) fn without_lists(self) -> Self {
        Self { shows_lists: false, ..self }
    }

    /// A struct's fields are rows of their own, so that its label is not shown.
    pub(super) fn show(self, ui: &mut egui::Ui, label: &str, value: &dyn PartialReflect) -> Option<FieldEdit> {
        if let Some(edit) = self.show_plain(ui, label, value) {
            return edit;
        }
        match value.reflect_ref() {
            ReflectRef::Struct(value) => self.show_struct(ui, value),
            ReflectRef::TupleStruct(value) => first(value.iter_fields().enumerate().map(|(index, field)| {
                let edit = ui.push_id(index, |ui| self.show(ui, label, field)).inner;
                Some(edit?.within([Access::TupleIndex(index)]))
            })),
            ReflectRef::Enum(value) => self.show_enum(ui, label, value),
            ReflectRef::List(list) => self.show_items(ui, label, list.iter()),
            ReflectRef::Array(array) => self.show_items(ui, label, array.iter()),
            _ => None,
        }
    }

    /// `None` if the value is not of a type that takes one row.
    fn show_plain(self, ui: &mut egui::Ui, label: &str, value: &dyn PartialReflect) -> Option<Option<FieldEdit>> {
        let mut field = PlainField { ui, label, value };
        field
            .edit(|ui, value: &mut bool| ui.checkbox(value, "").changed())
            .or_else(|| field.edit(|ui, value: &mut f32| number(ui, value, self.range())))
            .or_else(|| field.edit(|ui, value: &mut f64| number(ui, value, self.range())))
            .or_else(|| field.edit(|ui, value: &mut u8| number(ui, value, self.range())))
            .or_else(|| field.edit(|ui, value: &mut u32| number(ui, value, self.range())))
            .or_else(|| field.edit(|ui, value: &mut i32| number(ui, value, self.range())))
            .or_else(|| field.edit(|ui, value: &mut usize| number(ui, value, self.range())))
            .or_else(|| field.edit(|ui, value: &mut Vec2| vector::<2>(ui, value.as_mut(), 0.01)))
            .or_else(|| field.edit(|ui, value: &mut Vec3| vector::<3>(ui, value.as_mut(), 0.01)))
            .or_else(|| field.edit(|ui, value: &mut Vec3A| vector::<3>(ui, value.as_mut(), 0.01)))
            .or_else(|| field.edit(|ui, value: &mut String| ui.text_edit_singleline(value).changed()))
            .or_else(|| field.edit(rotation))
            .or_else(|| field.edit(color))
    }

    fn range<N: Reflect + Clone>(self) -> Option<RangeInclusive<N>>
    where
        RangeInclusive<N>: Reflect,
    {
        self.attributes?.get::<RangeInclusive<N>>().cloned()
    }

    /// Even an empty group of rows would leave a gap.
    fn has_rows(self, value: &dyn PartialReflect) -> bool {
        match value.reflect_ref() {
            ReflectRef::List(list) => self.shows_lists && !list.is_empty(),
            ReflectRef::Struct(fields) => {
                (0..fields.field_len()).flat_map(|at| fields.field_at(at)).any(|field| self.has_rows(field))
            }
            _ => true,
        }
    }

    fn show_struct(self, ui: &mut egui::Ui, value: &dyn Struct) -> Option<FieldEdit> {
        let info = value.get_represented_struct_info()?;
        first(info.iter().enumerate().map(|(index, field)| {
            let fields = Self { attributes: Some(field.custom_attributes()), ..self };
            let inner = value.field_at(index).filter(|inner| self.has_rows(*inner))?;
            let edit = ui.push_id(index, |ui| fields.show(ui, &in_words(field.name()), inner)).inner;
            Some(edit?.within([Access::FieldIndex(index)]))
        }))
    }

    fn show_enum(self, ui: &mut egui::Ui, label: &str, value: &dyn Enum) -> Option<FieldEdit> {
        let info = value.get_represented_enum_info()?;
        let list = |ui: &mut egui::Ui| {
            first(info.iter().map(|variant| {
                let is_current = variant.name() == value.variant_name();
                let made = variants::make(variant, value, self.registry);
                let button = egui::Button::selectable(is_current, in_words(variant.name()));
                let clicked = ui.add_enabled(made.is_some() || is_current, button).clicked();
                made.filter(|_| clicked && !is_current).map(FieldEdit::new)
            }))
        };
        let switched = row(ui, label, |ui| {
            combo_box(ui, label, &in_words(value.variant_name())).show_ui(ui, list).inner.flatten()
        });

        let variant = info.variant(value.variant_name())?;
        let edits =
            value.iter_fields().enumerate().filter(|(_, field)| self.has_rows(field.value())).map(|(index, field)| {
                let (access, attributes) = match variant {
                    VariantInfo::Struct(variant) => {
                        (Access::FieldIndex(index), variant.field_at(index)?.custom_attributes())
                    }
                    VariantInfo::Tuple(variant) => {
                        (Access::TupleIndex(index), variant.field_at(index)?.custom_attributes())
                    }
                    VariantInfo::Unit(_) => return None,
                };
                let label = in_words(field.name().unwrap_or(variant.name()));
                let edit = ui
                    .push_id(index, |ui| Self { attributes: Some(attributes), ..self }.show(ui, &label, field.value()));
                Some(edit.inner?.within([access]))
            });
        switched.or(first(edits))
    }

    fn show_items<'v>(
        self,
        ui: &mut egui::Ui,
        label: &str,
        items: impl ExactSizeIterator<Item = &'v dyn PartialReflect>,
    ) -> Option<FieldEdit> {
        if !self.shows_lists || items.len() == 0 {
            return None;
        }
        let list = egui::CollapsingHeader::new(format!("{label} ({})", items.len())).id_salt(label);
        let rows = |ui: &mut egui::Ui| {
            first(items.take(MOST_LIST_ROWS).enumerate().map(|(index, item)| {
                let edit = ui.push_id(index, |ui| self.show(ui, &index.to_string(), item)).inner;
                Some(edit?.within([Access::ListIndex(index)]))
            }))
        };
        list.show_unindented(ui, rows).body_returned.flatten()
    }
}

/// The first edit, having shown all the widgets.
fn first(edits: impl Iterator<Item = Option<FieldEdit>>) -> Option<FieldEdit> {
    edits.fold(None, Option::or)
}

struct PlainField<'a> {
    ui: &'a mut egui::Ui,
    label: &'a str,
    value: &'a dyn PartialReflect,
}

impl PlainField<'_> {
    /// `None` if the value is not a `T`.
    fn edit<T: Reflect + Clone>(
        &mut self,
        widget: impl FnOnce(&mut egui::Ui, &mut T) -> bool,
    ) -> Option<Option<FieldEdit>> {
        let mut value = self.value.try_downcast_ref::<T>()?.clone();
        Some(row(self.ui, self.label, |ui| widget(ui, &mut value)).then(|| FieldEdit::new(value)))
    }
}

pub(super) fn combo_box(ui: &egui::Ui, label: &str, text: &str) -> egui::ComboBox {
    egui::ComboBox::from_id_salt(label).selected_text(text).width(ui.available_width()).height(400.0).truncate()
}

/// Whether the user changed it. What is not finite is never taken.
pub(super) fn number<N: Numeric>(ui: &mut egui::Ui, value: &mut N, range: Option<RangeInclusive<N>>) -> bool {
    // Without a range, the pace suits the number's size, be it a tolerance or the width of a road.
    let speed = match &range {
        _ if N::INTEGRAL => 0.04,
        Some(range) => (range.end().to_f64() - range.start().to_f64()) / 250.0,
        None if value.to_f64() == 0.0 => 0.01,
        None => 0.01 * value.to_f64().abs().clamp(1e-4, 1e9),
    };
    let decimals = if N::INTEGRAL { 0 } else { 5 };
    let mut edited = *value;
    let mut widget =
        egui::DragValue::new(&mut edited).speed(speed).max_decimals(decimals).clamp_existing_to_range(false);
    if let Some(range) = range {
        widget = widget.range(range);
    }
    let response = ui.add_sized([ui.available_width(), ui.spacing().interact_size.y], widget);
    let is_taken = is_meant(&response, [*value, edited].map(N::to_f64), decimals);
    if is_taken {
        *value = edited;
    }
    is_taken
}

/// Leaving a field writes back its text, and that must not round the number.
fn is_meant(response: &egui::Response, [old, new]: [f64; 2], decimals: usize) -> bool {
    let only_rounds = response.lost_focus() && format!("{old:.decimals$}") == format!("{new:.decimals$}");
    response.changed() && new.is_finite() && !only_rounds
}

pub(super) fn vector<const N: usize>(ui: &mut egui::Ui, coordinates: &mut [f32; N], speed: f32) -> bool {
    const AXIS_COLORS: [egui::Color32; 3] = [
        egui::Color32::from_rgb(225, 80, 85),
        egui::Color32::from_rgb(125, 200, 65),
        egui::Color32::from_rgb(75, 140, 245),
    ];
    let gaps = ui.spacing().item_spacing.x * (N - 1) as f32;
    let size = egui::vec2((ui.available_width() - gaps) / N as f32, ui.spacing().interact_size.y);
    let mut changed = false;
    for (coordinate, color) in coordinates.iter_mut().zip(AXIS_COLORS) {
        let mut edited = *coordinate;
        let decimals = if speed >= 1.0 || edited.abs() >= 1000.0 { 0 } else { 2 };
        let response = ui.add_sized(size, egui::DragValue::new(&mut edited).speed(speed).fixed_decimals(decimals));
        ui.painter().hline(
            response.rect.x_range().shrink(2.0),
            response.rect.bottom() - 0.5,
            egui::Stroke::new(1.0, color),
        );
        if is_meant(&response, [*coordinate, edited].map(f64::from), decimals) {
            *coordinate = edited;
            changed = true;
        }
    }
    changed
}

/// As degrees about X, Y and Z.
pub(super) fn rotation(ui: &mut egui::Ui, rotation: &mut Quat) -> bool {
    let (yaw, pitch, roll) = rotation.to_euler(EulerRot::YXZ);
    let mut degrees = [pitch, yaw, roll].map(|angle| angle.to_degrees() + 0.0);
    let changed = vector(ui, &mut degrees, 1.0);
    if changed {
        let [pitch, yaw, roll] = degrees.map(f32::to_radians);
        *rotation = Quat::from_euler(EulerRot::YXZ, yaw, pitch, roll);
    }
    changed
}

fn color(ui: &mut egui::Ui, color: &mut Color) -> bool {
    let mut channels = color.to_linear().to_f32_array();
    let changed = ui.color_edit_button_rgba_unmultiplied(&mut channels).changed();
    *color = LinearRgba::from_f32_array(channels).into();
    changed
}
