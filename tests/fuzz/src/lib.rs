//! What must hold for any bytes. The mutation tests in `tests/integration` share this file.

use bevy_freeform::{Limits, ShapeDocument};

/// Reads the bytes, and says whether they were a good file. What is read must survive saving.
pub fn exercise(file_name: &str, bytes: &[u8]) -> bool {
    let mut limits = Limits::default();
    limits.points = 100_000;
    let document = match ShapeDocument::from_bytes(file_name, bytes, &limits) {
        Ok(document) => document,
        Err(error) => {
            assert!(error.file == file_name && !error.message.is_empty(), "{error:?}");
            return false;
        }
    };
    let is_native = file_name.ends_with(".ron");
    let Ok(saved) = document.to_bytes("saved.freeform.ron") else {
        assert!(is_native, "only a lost function keeps a document from being saved");
        return true;
    };
    // Compared as text, since NaN differs from itself.
    let again = ShapeDocument::from_bytes("saved.freeform.ron", &saved, &limits).unwrap();
    assert!(again.to_bytes("saved.freeform.ron").unwrap() == saved, "saving changed the shapes");

    // A shape that cannot be meshed is refused as OBJ. A native file may hold shapes that OBJ has no form for.
    if let Ok(exported) = document.to_bytes("saved.obj")
        && !is_native
    {
        ShapeDocument::from_bytes("saved.obj", &exported, &Limits::default()).unwrap();
    }
    true
}
