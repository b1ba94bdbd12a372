//! Draws a [`Figure`] on any plotters backend.

use super::canvas::{Canvas, Pixel};
use super::scale::{Scale, is_drawable};
use super::{Datum, Figure, Mark, Series};
use plotters::style::Color;
use plotters::style::text_anchor::HPos;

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
pub fn draw(canvas: &Canvas, figure: &Figure) -> Vec<(Pixel, usize)> {
    let (palette, zoom) = (canvas.palette, canvas.zoom);
    let (width, height) = canvas.size();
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
    if let Some(from) = figure.unstable_from.map(|x| frame.pixel((frame.x.share(x), 1.0)).0) {
        canvas.polygon(&[(from, top), (right, top), (right, bottom), (from, bottom)], palette.grid.mix(0.45));
        if right - from > canvas.text_width("unstable", 12.0) {
            canvas.text("unstable", ((from + right) / 2.0, bottom - 12.0 * zoom), 12.0, HPos::Center, palette.muted);
        }
    }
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

fn draw_axes(canvas: &Canvas, figure: &Figure, frame: &Frame) {
    let (palette, zoom) = (canvas.palette, canvas.zoom);
    canvas.grid((frame.left, frame.top), (frame.right - frame.left, frame.bottom - frame.top), (&frame.x, &frame.y));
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
    canvas.upright_text(&frame.y.title(&figure.y), (14.0 * zoom, (frame.top + frame.bottom) / 2.0));
}

fn draw_series(canvas: &Canvas, figure: &Figure, frame: &Frame, series: &Series) -> Vec<(Pixel, usize)> {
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
