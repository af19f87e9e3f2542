//! The edits that widgets ask for while the world is being read, and their grouping into steps.

use bevy::prelude::*;
use bevy_egui::egui;

use crate::{
    editor::{
        EditorCommand, command, history,
        tools::{self, Tools},
    },
    geometry::ShapeError,
};

type Change = Box<dyn FnOnce(&mut World) -> Result<(), ShapeError>>;

#[derive(Default)]
pub(super) struct Requests {
    changes: Vec<(&'static str, Change)>,
    commands: Vec<EditorCommand>,
}

impl Requests {
    /// A change that is one step with all the others of the same drag or typing.
    pub(super) fn change(
        &mut self,
        name: &'static str,
        change: impl FnOnce(&mut World) -> Result<(), ShapeError> + 'static,
    ) {
        self.changes.push((name, Box::new(change)));
    }

    pub(super) fn command(&mut self, command: EditorCommand) {
        self.commands.push(command);
    }

    pub(super) fn carry_out(self, world: &mut World, context: &egui::Context) {
        for (name, change) in self.changes {
            if history::open_step(world) != Some(name) || world.resource::<Tools>().is_editing() {
                tools::finish(world);
                history::begin(world, name);
                world.resource_mut::<OpenGesture>().0 = widget_in_use(context);
            }
            if let Err(error) = change(world) {
                command::refuse(world, error);
            }
        }
        for command in self.commands {
            command.apply(world);
        }
    }
}

/// The widget whose changes the history's open step collects.
#[derive(Resource, Default)]
pub(super) struct OpenGesture(Option<egui::Id>);

fn widget_in_use(context: &egui::Context) -> Option<egui::Id> {
    context.dragged_id().or(context.memory(egui::Memory::focused).filter(|_| context.text_edit_focused()))
}

pub(super) fn close_finished_gesture(world: &mut World, context: &egui::Context) {
    let owner = world.resource::<OpenGesture>().0;
    if (owner.is_none() || owner != widget_in_use(context)) && !world.resource::<Tools>().is_editing() {
        history::commit(world);
    }
}
