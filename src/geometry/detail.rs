/// How finely to mesh, in a shape's own units.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Detail {
    /// [`Detail::automatic_tolerance`], or whatever else suits the shape.
    #[default]
    Automatic,
    /// This many even steps along each span, at least 1.
    Steps(u32),
    /// The greatest distance between shape and mesh, positive and finite.
    Tolerance(f32),
}

impl Detail {
    /// About a two-thousandth of `size`: a power of two, so that it seldom changes as points move.
    pub(crate) fn automatic_tolerance(size: f32) -> f32 {
        let size = if size.is_normal() { size } else { 1.0 };
        (size / 2000.0).log2().round().exp2()
    }
}
