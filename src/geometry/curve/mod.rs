//! Curves as chains of rational Bézier spans.
