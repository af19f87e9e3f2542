use std::borrow::Cow;

use thiserror::Error;

/// Why a shape cannot be meshed, evaluated or edited.
///
/// It is also a component: an entity has it while its shape or settings are bad, and keeps its
/// last good mesh meanwhile. Indices count from 0.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn report(broken: Query<(NameOrEntity, &ShapeError), Changed<ShapeError>>) {
///     for (shape, error) in &broken {
///         error!("{shape}: {error}");
///     }
/// }
/// ```
#[derive(Error, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ShapeError {
    /// A number is NaN or infinite.
    #[error("{what} {index} is not finite")]
    #[non_exhaustive]
    NotFinite {
        /// The kind of item, such as "point".
        what: &'static str,
        /// Which of them.
        index: usize,
    },
    /// A list is too short.
    #[error("needs at least {needed} {what}, but has {found}")]
    #[non_exhaustive]
    TooFew {
        /// What the list holds, such as "points".
        what: &'static str,
        /// The least that will do.
        needed: usize,
        /// How many there are.
        found: usize,
    },
    /// The length of a list does not fit the rest of the shape.
    #[error("needs exactly {expected} {what}, but has {found}")]
    #[non_exhaustive]
    WrongCount {
        /// What the list holds, such as "knots".
        what: &'static str,
        /// How many the shape calls for.
        expected: usize,
        /// How many there are.
        found: usize,
    },
    /// An index points past the end of its list.
    #[error("{what} {index} does not exist: there are {count}")]
    #[non_exhaustive]
    IndexOutOfRange {
        /// The kind of item, such as "point".
        what: &'static str,
        /// The index given.
        index: usize,
        /// The length of the list.
        count: usize,
    },
    /// A knot or parameter is smaller than the one before it.
    #[error("knot {index} falls from {previous} to {value}")]
    #[non_exhaustive]
    FallingKnots {
        /// Which knot.
        index: usize,
        /// The knot before it.
        previous: f64,
        /// The knot itself.
        value: f64,
    },
    /// A setting or weight has a value that it cannot take.
    #[error("{what} is {value}, but must be {expected}")]
    #[non_exhaustive]
    BadValue {
        /// Its name, such as "the radius" or "weight 3".
        what: Cow<'static, str>,
        /// The value given.
        value: f64,
        /// The values that will do, such as "positive".
        expected: &'static str,
    },
    /// The work would pass one of the [`Limits`](crate::Limits).
    #[error("needs {needed} {what}, but the limit is {limit}")]
    #[non_exhaustive]
    PastLimit {
        /// What is counted, such as "triangles".
        what: &'static str,
        /// How many it would take, at least.
        needed: u64,
        /// How many are allowed.
        limit: u64,
    },
    /// Any other cause, in words.
    #[error("{0}")]
    Other(Cow<'static, str>),
}

impl ShapeError {
    /// An error for a cause that no other variant describes.
    pub fn other(cause: impl Into<Cow<'static, str>>) -> Self {
        Self::Other(cause.into())
    }
}
