//! The text that egui has drawn, by which tests find its widgets as a user does.

use bevy::prelude::*;
use bevy_egui::{EguiFullOutput, EguiPostUpdateSet, egui};

#[derive(Resource, Default)]
pub struct Labels(Vec<(String, Vec2)>);

impl Labels {
    /// The middle of the last text drawn that starts so, which is the topmost.
    pub fn find(&self, start: &str) -> Option<Vec2> {
        self.0.iter().rfind(|(text, _)| text.starts_with(start)).map(|(_, place)| *place)
    }

    /// The middle of the nth text to the right of a label.
    pub fn beside(&self, label: &str, nth: usize) -> Option<Vec2> {
        let label = self.find(label)?;
        self.0
            .iter()
            .map(|(_, place)| *place)
            .filter(|place| (place.y - label.y).abs() < 4.0 && place.x > label.x)
            .nth(nth)
    }
}

pub fn plugin(app: &mut App) {
    let read = read_labels.after(EguiPostUpdateSet::EndPass).before(EguiPostUpdateSet::ProcessOutput);
    app.init_resource::<Labels>().add_systems(PostUpdate, read);
}

fn read_labels(outputs: Query<&EguiFullOutput>, mut labels: ResMut<Labels>) {
    labels.0.clear();
    for clipped in outputs.iter().flat_map(|output| &output.0).flat_map(|output| &output.shapes) {
        if let egui::Shape::Text(text) = &clipped.shape {
            let centre = text.visual_bounding_rect().center();
            if clipped.clip_rect.contains(centre) {
                labels.0.push((text.galley.text().to_owned(), vec2(centre.x, centre.y)));
            }
        }
    }
}
