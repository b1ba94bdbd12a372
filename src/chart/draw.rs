//! Draws a [`Figure`] on any plotters backend.

use super::scale::{Scale, is_drawable};
use super::{Datum, Figure, Mark, Palette, Series};
use crate::experiment::VERSION;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// plotters takes whole coordinates, so backends are given this many to the CSS pixel.
pub const SUBPIXELS: f64 = 4.0;

/// In CSS pixels.
pub type Pixel = (f64, f64);

pub struct Canvas<'a, Backend: DrawingBackend> {
    pub area: DrawingArea<Backend, Shift>,
    pub palette: &'a Palette,
    /// Enlarges type and marks, for a projector.
    pub zoom: f64,
    /// Makes up for a backend that draws text smaller than asked.
    pub text_factor: f64,
    /// An export has its title above and its origin below; on the page, the page gives both.
    pub is_export: bool,
}

fn whole((x, y): Pixel) -> (i32, i32) {
    (libm::round(x * SUBPIXELS) as i32, libm::round(y * SUBPIXELS) as i32)
}

// Neither of our backends can fail, so results are dropped.
impl<Backend: DrawingBackend> Canvas<'_, Backend> {
    fn font(&self, size: f64, colour: RGBColor) -> TextStyle<'static> {
        ("sans-serif", size * self.zoom * self.text_factor * SUBPIXELS).into_font().color(&colour)
    }

    pub(super) fn text_width(&self, text: &str, size: f64) -> f64 {
        // An SVG's font is the reader's to choose, so allow for a wide one.
        let estimate = 0.56 * size * self.zoom * text.chars().count() as f64;
        let measured =
            self.area.estimate_text_size(text, &self.font(size, BLACK)).ok().filter(|_| self.text_factor == 1.0);
        measured.map_or(estimate, |(width, _)| f64::from(width) / SUBPIXELS)
    }

    pub(super) fn text(&self, text: &str, at: Pixel, size: f64, anchor: HPos, colour: RGBColor) {
        _ = self.area.draw_text(text, &self.font(size, colour).pos(Pos::new(anchor, VPos::Center)), whole(at));
    }

    pub(super) fn line(&self, path: &[Pixel], width: f64, colour: RGBAColor) {
        let style = colour.stroke_width((width * self.zoom * SUBPIXELS) as u32);
        _ = self.area.draw(&PathElement::new(path.iter().copied().map(whole).collect::<Vec<_>>(), style));
    }

    pub(super) fn polygon(&self, corners: &[Pixel], colour: RGBAColor) {
        _ = self.area.draw(&Polygon::new(corners.iter().copied().map(whole).collect::<Vec<_>>(), colour.filled()));
    }

    /// `dashes` are lengths drawn and skipped in turn; none gives a solid line.
    pub(super) fn dashed_line(&self, path: &[Pixel], dashes: &[f64], width: f64, colour: RGBAColor) {
        let (Some(&start), Some(first)) = (path.first(), dashes.first()) else { return self.line(path, width, colour) };
        let (mut dash, mut nth, mut left) = (vec![start], 0, first * self.zoom);
        for pair in path.windows(2) {
            let (mut from, to) = (pair[0], pair[1]);
            let mut length = libm::hypot(to.0 - from.0, to.1 - from.1);
            while length > left {
                from = (from.0 + (to.0 - from.0) * left / length, from.1 + (to.1 - from.1) * left / length);
                dash.push(from);
                if nth % 2 == 0 {
                    self.line(&dash, width, colour);
                }
                (dash, length, nth) = (vec![from], length - left, nth + 1);
                left = dashes[nth % dashes.len()] * self.zoom;
            }
            left -= length;
            dash.push(to);
        }
        if nth % 2 == 0 {
            self.line(&dash, width, colour);
        }
    }

    /// Writes the origin in rows that end at `bottom`, and returns where they start.
    fn footer(&self, figure: &Figure, width: f64, bottom: f64) -> f64 {
        let mut rows = vec![format!("lanlab {VERSION}:")];
        for word in figure.origin.split(' ') {
            match rows.last_mut().filter(|row| self.text_width(&format!("{row} {word}"), 10.0) < width - 24.0) {
                Some(row) => *row += &format!(" {word}"),
                None => rows.push(word.into()),
            }
        }
        rows.truncate(6);
        let top = bottom - 13.0 * rows.len() as f64 - 6.0;
        for (index, row) in rows.iter().enumerate() {
            self.text(row, (12.0, top + 6.0 + 13.0 * index as f64), 10.0, HPos::Left, self.palette.muted);
        }
        top
    }
}

/// The plot's place on the canvas.
struct Frame {
    x: Scale,
    y: Scale,
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

impl Frame {
    fn shares(&self, datum: &Datum) -> (f64, f64) {
        (self.x.share(datum.x), self.y.share(datum.y))
    }

    fn pixel(&self, (x, y): (f64, f64)) -> Pixel {
        (
            self.left + x.clamp(0.0, 1.0) * (self.right - self.left),
            self.bottom - y.clamp(0.0, 1.0) * (self.bottom - self.top),
        )
    }

    /// The stretches of a line that lie within the plot. plotters would bend the rest along the edge.
    fn clipped(&self, data: &[Datum]) -> Vec<Vec<Pixel>> {
        let mut paths: Vec<Vec<Pixel>> = Vec::new();
        for pair in data.windows(2).filter(|pair| pair.iter().all(|datum| is_drawable(datum.x) && is_drawable(datum.y)))
        {
            let (from, to) = (self.shares(&pair[0]), self.shares(&pair[1]));
            let within = |from: f64, to: f64| match to == from {
                true if (-1e-9..=1.0 + 1e-9).contains(&from) => (0.0, 1.0),
                true => (1.0, 0.0),
                false => (
                    (-from / (to - from)).min((1.0 - from) / (to - from)),
                    (-from / (to - from)).max((1.0 - from) / (to - from)),
                ),
            };
            let (across, up) = (within(from.0, to.0), within(from.1, to.1));
            let (enters, leaves) = (across.0.max(up.0).max(0.0), across.1.min(up.1).min(1.0));
            let at = |along: f64| self.pixel((from.0 + along * (to.0 - from.0), from.1 + along * (to.1 - from.1)));
            match paths.last_mut() {
                _ if enters > leaves => {}
                Some(path) if enters == 0.0 && path.last().is_some_and(|last| (last.0 - at(0.0).0).abs() < 1e-6) => {
                    path.push(at(leaves))
                }
                _ => paths.push(vec![at(enters), at(leaves)]),
            }
        }
        paths
    }
}

/// The values that the axes must hold. Lines of theory may run off the plot, unless they are all there is.
fn extent(figure: &Figure, value: fn(&Datum) -> f64) -> Vec<f64> {
    let is_measured = |series: &&Series| !matches!(series.mark, Mark::Theory | Mark::Approximation | Mark::Ghost);
    let any_measured = figure.series.iter().any(|series| is_measured(&series));
    figure
        .series
        .iter()
        .filter(|series| is_measured(series) || !any_measured)
        .flat_map(|series| &series.data)
        .map(value)
        .collect()
}

/// The distance between neighbouring bars, or 0 if there are none.
fn bar_step(figure: &Figure) -> f64 {
    let bars = figure.series.iter().find(|series| series.mark == Mark::Bars);
    bars.map_or(0.0, |series| {
        series
            .data
            .get(1)
            .map(|next| (next.x - series.data[0].x).abs())
            .filter(|&step| is_drawable(step))
            .unwrap_or(1.0)
    })
}

/// Returns where each datum that has a source was drawn.
pub fn draw<Backend: DrawingBackend>(canvas: &Canvas<Backend>, figure: &Figure) -> Vec<(Pixel, usize)> {
    let (palette, zoom) = (canvas.palette, canvas.zoom);
    let (width, height) = canvas.area.dim_in_pixel();
    let (width, height) = (f64::from(width) / SUBPIXELS, f64::from(height) / SUBPIXELS);
    canvas.polygon(&[(0.0, 0.0), (width, 0.0), (width, height), (0.0, height)], palette.paper.mix(1.0));
    let (mut top, mut end) = (2.0, height);
    if canvas.is_export {
        canvas.text(&figure.title, (12.0, 20.0), 16.0, HPos::Left, palette.ink);
        (top, end) = (36.0, canvas.footer(figure, width, height));
    }
    let (top, bottom) = (canvas.legend(figure, (12.0, top), width - 8.0) + 10.0 * zoom, end - 38.0 * zoom);
    let y = Scale::fit(&figure.y, &extent(figure, |datum| datum.y), 0.0, ((bottom - top) / (30.0 * zoom)) as usize);
    let widest = y.ticks.iter().map(|&tick| canvas.text_width(&y.label(&figure.y, tick), 12.0)).fold(0.0, f64::max);
    let (left, right) = (widest + 34.0 * zoom, width - 16.0 * zoom);
    if figure.series.is_empty() {
        canvas.text("Nothing to show yet", (width / 2.0, height / 2.0), 13.0, HPos::Center, palette.muted);
    }
    if figure.series.is_empty() || right - left < 30.0 || bottom - top < 20.0 {
        return Vec::new();
    }
    let x = Scale::fit(
        &figure.x,
        &extent(figure, |datum| datum.x),
        bar_step(figure) / 2.0,
        ((right - left) / (55.0 * zoom)) as usize,
    );
    let frame = Frame { x, y, left, right, top, bottom };
    draw_axes(canvas, figure, &frame);
    if let Some(share) =
        figure.marker.filter(|&x| is_drawable(x)).map(|x| frame.x.share(x)).filter(|x| (0.0..=1.0).contains(x))
    {
        canvas.dashed_line(
            &[frame.pixel((share, 0.0)), frame.pixel((share, 1.0))],
            &[3.0, 3.0],
            1.0,
            palette.ink.mix(0.6),
        );
    }
    figure.series.iter().flat_map(|series| draw_series(canvas, figure, &frame, series)).collect()
}

fn draw_axes<Backend: DrawingBackend>(canvas: &Canvas<Backend>, figure: &Figure, frame: &Frame) {
    let (palette, zoom) = (canvas.palette, canvas.zoom);
    let (corner, size) = (whole((frame.left, frame.top)), whole((frame.right - frame.left, frame.bottom - frame.top)));
    let plot = canvas.area.clone().shrink(corner, size);
    if let Ok(mut chart) = ChartBuilder::on(&plot).build_cartesian_2d(frame.x.clone(), frame.y.clone()) {
        _ = chart
            .configure_mesh()
            .disable_x_mesh()
            .disable_axes()
            .bold_line_style(palette.grid.stroke_width(SUBPIXELS as u32))
            .draw();
    }
    canvas.line(&[(frame.left, frame.bottom), (frame.right, frame.bottom)], 1.0, palette.muted.mix(1.0));
    for &tick in &frame.x.ticks {
        let (x, y) = frame.pixel((frame.x.share(tick), 0.0));
        canvas.line(&[(x, y), (x, y + 4.0)], 1.0, palette.muted.mix(1.0));
        canvas.text(&frame.x.label(&figure.x, tick), (x, y + 13.0 * zoom), 12.0, HPos::Center, palette.muted);
    }
    for &tick in &frame.y.ticks {
        let (x, y) = frame.pixel((0.0, frame.y.share(tick)));
        canvas.text(&frame.y.label(&figure.y, tick), (x - 7.0 * zoom, y), 12.0, HPos::Right, palette.muted);
    }
    let below = ((frame.left + frame.right) / 2.0, frame.bottom + 29.0 * zoom);
    canvas.text(&frame.x.title(&figure.x), below, 12.0, HPos::Center, palette.ink);
    let upright =
        canvas.font(12.0, palette.ink).pos(Pos::new(HPos::Center, VPos::Center)).transform(FontTransform::Rotate270);
    _ = canvas.area.draw_text(
        &frame.y.title(&figure.y),
        &upright,
        whole((14.0 * zoom, (frame.top + frame.bottom) / 2.0)),
    );
}

fn draw_series<Backend: DrawingBackend>(
    canvas: &Canvas<Backend>,
    figure: &Figure,
    frame: &Frame,
    series: &Series,
) -> Vec<(Pixel, usize)> {
    frame.clipped(&series.data).iter().for_each(|path| canvas.series_line(series, path));
    let bars: Vec<&Series> = figure.series.iter().filter(|series| series.mark == Mark::Bars).collect();
    let nth_bar = bars.iter().position(|other| std::ptr::eq(*other, series));
    let is_inside = |share: f64| (-1e-6..=1.0 + 1e-6).contains(&share);
    let mut placed = Vec::new();
    for datum in series.data.iter().filter(|datum| is_drawable(datum.x) && is_drawable(datum.y)) {
        let (x, y) = frame.shares(datum);
        if !is_inside(x) || !is_inside(y) {
            continue;
        }
        if let Some(nth) = nth_bar {
            let edge =
                |nth: usize| frame.x.share(datum.x + bar_step(figure) * 0.84 * (nth as f64 / bars.len() as f64 - 0.5));
            canvas.bar(series, frame.pixel((edge(nth), y)), frame.pixel((edge(nth + 1), frame.y.share(0.0))));
        }
        // On a logarithmic axis, an interval that reaches about zero would only be a line to the floor.
        if let Some(width) =
            datum.ci95.filter(|&width| is_drawable(width) && !(frame.y.is_log && width > 0.8 * datum.y))
        {
            let [low, high] = [-width, width].map(|offset| frame.pixel((x, frame.y.share(datum.y + offset))));
            if low.1 - high.1 > 4.0 {
                let cap = 2.5 * canvas.zoom;
                let path = [
                    (low.0 - cap, low.1),
                    (low.0 + cap, low.1),
                    low,
                    high,
                    (high.0 - cap, high.1),
                    (high.0 + cap, high.1),
                ];
                canvas.line(&path, 1.0, canvas.palette.colour(series.style).mix(0.8));
            }
        }
        canvas.series_point(series, frame.pixel((x, y)));
        placed.extend(datum.source.map(|source| (frame.pixel((x, y)), source)));
    }
    placed
}
