//! Figures as an SVG file.

use super::{Canvas, Figure, Palette, SUBPIXELS, draw};
use crate::experiment::VERSION;
use crate::scenario::text::unescape;
use plotters::prelude::*;

pub const WIDTH: u32 = 720;
pub const HEIGHT: u32 = 440;
/// plotters divides the size of SVG text by this.
const TEXT_FACTOR: f64 = 1.24;

pub(super) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The figures one below the other. Each shows its scenario and the version, and the file's description repeats them.
pub fn of(figures: &[Figure]) -> String {
    let (rows, fine) = (figures.len().max(1), SUBPIXELS as u32);
    let (width, height) = (WIDTH, HEIGHT * rows as u32);
    let mut svg = String::new();
    let page = SVGBackend::with_string(&mut svg, (width * fine, height * fine)).into_drawing_area();
    for (area, figure) in page.split_evenly((rows, 1)).into_iter().zip(figures) {
        draw(
            &Canvas { area: &area, palette: &Palette::LIGHT, zoom: 1.0, text_factor: TEXT_FACTOR, is_export: true },
            &figure.for_export(),
        );
    }
    drop(page);
    let describe = |figure: &Figure| format!("{}: {}", figure.title, unescape(&figure.origin));
    let description = escaped(&figures.iter().map(describe).collect::<Vec<_>>().join("\n"));
    let body = svg.split_once('>').map_or("</svg>", |(_, body)| body);
    let heading = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {} {}">"#,
        width * fine,
        height * fine
    );
    // Control characters are not allowed in XML, even escaped.
    format!("{heading}\n<desc>lanlab {VERSION}\n{description}</desc>{body}")
        .replace(|c: char| c.is_control() && c != '\n', " ")
}
