/// A number typed during a gesture, which takes the place of the pointer.
#[derive(Default)]
pub(super) struct TypedAmount {
    digits: String,
    is_negative: bool,
}

impl TypedAmount {
    /// False if the character is no part of a number.
    pub(super) fn push(&mut self, character: char) -> bool {
        match character {
            '-' => self.is_negative = !self.is_negative,
            '.' | ',' if self.digits.contains('.') => {}
            '.' | ',' => self.digits.push('.'),
            '0'..='9' => self.digits.push(character),
            _ => return false,
        }
        true
    }

    pub(super) fn erase(&mut self) {
        self.digits.pop();
    }

    pub(super) fn value(&self) -> Option<f32> {
        let value: f32 = self.digits.parse().ok()?;
        value.is_finite().then_some(if self.is_negative { -value } else { value })
    }
}
