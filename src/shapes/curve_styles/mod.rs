//! The curve_styles component.
