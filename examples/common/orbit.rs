use bevy::{
    input::mouse::{MouseScrollUnit, MouseWheel},
    prelude::*,
};
use bevy_egui::input::EguiWantsInput;

/// A camera that the right or middle button turns, or pans with Shift, and that the wheel zooms.
#[derive(Component)]
pub struct Orbit {
    pub focus: Vec3,
    pub distance: f32,
    pub yaw: f32,
    pub pitch: f32,
}

impl Orbit {
    pub fn new(eye: Vec3, focus: Vec3) -> Self {
        let (yaw, pitch, _) =
            Transform::from_translation(eye).looking_at(focus, Vec3::Y).rotation.to_euler(EulerRot::YXZ);
        Self { focus, distance: eye.distance(focus), yaw, pitch }
    }

    fn rotation(&self) -> Quat {
        Quat::from_euler(EulerRot::YXZ, self.yaw, self.pitch, 0.0)
    }
}

pub fn steer(
    mut orbits: Query<&mut Orbit>,
    mut moves: MessageReader<CursorMoved>,
    mut wheel: MessageReader<MouseWheel>,
    buttons: Res<ButtonInput<MouseButton>>,
    keys: Res<ButtonInput<KeyCode>>,
    egui: Res<EguiWantsInput>,
) {
    let moved: Vec2 = moves.read().filter_map(|moved| moved.delta).sum();
    let lines = |scroll: &MouseWheel| if scroll.unit == MouseScrollUnit::Line { scroll.y } else { scroll.y / 40.0 };
    let scrolled: f32 = wheel.read().map(lines).sum();
    let is_dragging = buttons.any_pressed([MouseButton::Right, MouseButton::Middle]);
    if egui.wants_pointer_input() || (!is_dragging && scrolled == 0.0) {
        return;
    }
    for mut orbit in &mut orbits {
        orbit.distance *= ops::powf(0.9, scrolled);
        if is_dragging && keys.any_pressed([KeyCode::ShiftLeft, KeyCode::ShiftRight]) {
            let pan = orbit.rotation() * Vec3::new(-moved.x, moved.y, 0.0) * orbit.distance / 800.0;
            orbit.focus += pan;
        } else if is_dragging {
            orbit.yaw -= moved.x * 0.006;
            orbit.pitch = (orbit.pitch - moved.y * 0.006).clamp(-1.55, 1.55);
        }
    }
}

pub fn place(mut cameras: Query<(&Orbit, &mut Transform), Changed<Orbit>>) {
    for (orbit, mut transform) in &mut cameras {
        transform.rotation = orbit.rotation();
        transform.translation = orbit.focus + transform.back() * orbit.distance;
    }
}
