//! Charts: what they show as plain data, and drawing that with plotters on any backend.

mod canvas;
mod draw;
mod figure;
pub mod figures;
mod legend;
mod palette;
pub mod printable;
mod scale;
pub mod svg;

pub use canvas::{Canvas, SUBPIXELS};
pub use draw::draw;
pub use figure::{Axis, Datum, Figure, Mark, Series};
pub use palette::Palette;
pub use scale::round_step;

#[cfg(test)]
mod tests;
