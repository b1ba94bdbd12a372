//! Canvases that are sharp at any pixel ratio, and a pen for the stage's drawings.

use super::dom::{Node, window};
use crate::chart::Palette;
use plotters::style::{Color, RGBAColor};
use std::cell::Cell;
use std::f64::consts::TAU;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasPattern, CanvasRenderingContext2d, HtmlCanvasElement};

pub const FONT: &str = "system-ui, 'Segoe UI', Roboto, 'Noto Sans', sans-serif";

pub type Point = (f64, f64);

/// What all drawing depends on besides its subject.
#[derive(Clone, Copy, PartialEq)]
pub struct Look {
    pub palette: &'static Palette,
    /// Enlarges everything, for a projector.
    pub zoom: f64,
    pub reduced_motion: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Area {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Area {
    pub fn new(x: f64, y: f64, width: f64, height: f64) -> Self {
        Self { x, y, width, height }
    }

    pub fn around((x, y): Point, width: f64, height: f64) -> Self {
        Self::new(x - width / 2.0, y - height / 2.0, width, height)
    }

    pub fn right(self) -> f64 {
        self.x + self.width
    }

    pub fn bottom(self) -> f64 {
        self.y + self.height
    }

    pub fn centre(self) -> Point {
        (self.x + self.width / 2.0, self.y + self.height / 2.0)
    }

    pub fn inset(self, across: f64, down: f64) -> Self {
        Self::new(
            self.x + across,
            self.y + down,
            (self.width - 2.0 * across).max(1.0),
            (self.height - 2.0 * down).max(1.0),
        )
    }

    /// The top part of this height, and the rest.
    pub fn rows(self, height: f64) -> (Self, Self) {
        (Self { height, ..self }, Self { y: self.y + height, height: (self.height - height).max(1.0), ..self })
    }

    /// The left part of this width, and the rest.
    pub fn columns(self, width: f64) -> (Self, Self) {
        (Self { width, ..self }, Self { x: self.x + width, width: (self.width - width).max(1.0), ..self })
    }
}

/// A canvas that fills its parent.
pub struct Surface {
    pub canvas: HtmlCanvasElement,
    pub context: CanvasRenderingContext2d,
    /// In CSS pixels; zero while hidden.
    pub size: Point,
    /// Device pixels to the CSS pixel.
    pub ratio: f64,
}

impl Surface {
    pub fn new(canvas: &Node) -> Self {
        let canvas: HtmlCanvasElement = canvas.0.clone().unchecked_into();
        let context = canvas.get_context("2d").ok().flatten().expect_throw("no 2D canvas").unchecked_into();
        Self { canvas, context, size: (0.0, 0.0), ratio: 1.0 }
    }

    /// Forces layout, so it is called only when something has been resized.
    pub fn measure(&mut self) {
        let Some(parent) = self.canvas.parent_element() else { return };
        let size = (f64::from(parent.client_width()), f64::from(parent.client_height()));
        // The parent's size may have a fraction, and a canvas stretched to it would blur.
        for (name, length) in [("width", size.0), ("height", size.1)] {
            _ = self.canvas.style().set_property(name, &format!("{length}px"));
        }
        // A slide deck enlarges its slides with a transform.
        let transform = (self.canvas.get_bounding_client_rect().width() / size.0.max(1.0)).clamp(1.0, 3.0);
        self.resize(size, window().device_pixel_ratio() * if transform > 1.02 { transform } else { 1.0 });
    }

    pub fn resize(&mut self, size: Point, ratio: f64) {
        if (size, ratio) != (self.size, self.ratio) {
            (self.size, self.ratio) = (size, ratio);
            self.canvas.set_width((size.0 * ratio).round() as u32);
            self.canvas.set_height((size.1 * ratio).round() as u32);
        }
    }

    /// Sets how many CSS pixels one drawing unit is.
    pub fn scale(&self, unit: f64) {
        _ = self.context.set_transform(self.ratio * unit, 0.0, 0.0, self.ratio * unit, 0.0, 0.0);
    }

    /// Where a pointer is, in CSS pixels of the canvas.
    pub fn locate(&self, event: &web_sys::MouseEvent) -> Point {
        let rect = self.canvas.get_bounding_client_rect();
        let scale = self.size.0 / rect.width().max(1.0);
        ((f64::from(event.client_x()) - rect.left()) * scale, (f64::from(event.client_y()) - rect.top()) * scale)
    }
}

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Centre,
    Right,
}

/// The colours of the stage, by meaning. None is ever the only sign of anything.
pub struct Inks {
    pub paper: RGBAColor,
    pub ink: RGBAColor,
    pub muted: RGBAColor,
    pub faint: RGBAColor,
    pub data: RGBAColor,
    pub trouble: RGBAColor,
    pub good: RGBAColor,
    pub backoff: RGBAColor,
    pub waiting: RGBAColor,
}

pub fn faded(colour: RGBAColor, opacity: f64) -> RGBAColor {
    RGBAColor(colour.0, colour.1, colour.2, opacity.clamp(0.0, 1.0))
}

pub fn css(colour: RGBAColor) -> String {
    format!("#{:02x}{:02x}{:02x}{:02x}", colour.0, colour.1, colour.2, (colour.3 * 255.0) as u8)
}

pub struct Pen<'a> {
    context: &'a CanvasRenderingContext2d,
    pub inks: Inks,
    pub area: Area,
    /// Setting a style costs a string, so the last ones are remembered.
    fill: Cell<Option<RGBAColor>>,
    stroke: Cell<Option<RGBAColor>>,
    font: Cell<(f64, u8)>,
}

impl<'a> Pen<'a> {
    /// Clears the surface.
    pub fn new(surface: &'a Surface, look: Look) -> Self {
        let Palette { paper, ink, muted, grid, series: [data, trouble, good, backoff, waiting, ..] } = *look.palette;
        let [paper, ink, muted, faint, data, trouble, good, backoff, waiting] =
            [paper, ink, muted, grid, data, trouble, good, backoff, waiting].map(|colour| colour.to_rgba());
        let inks = Inks { paper, ink, muted, faint, data, trouble, good, backoff, waiting };
        let area = Area::new(0.0, 0.0, surface.size.0 / look.zoom, surface.size.1 / look.zoom);
        let pen = Self {
            context: &surface.context,
            inks,
            area,
            fill: Cell::default(),
            stroke: Cell::default(),
            font: Cell::default(),
        };
        surface.scale(look.zoom);
        pen.context.set_text_baseline("middle");
        pen.context.set_line_join("round");
        pen.rectangle(area.inset(-1.0, -1.0), paper);
        pen
    }

    fn use_fill(&self, colour: RGBAColor) {
        if self.fill.replace(Some(colour)) != Some(colour) {
            self.context.set_fill_style_str(&css(colour));
        }
    }

    pub fn rectangle(&self, area: Area, colour: RGBAColor) {
        self.use_fill(colour);
        self.context.fill_rect(area.x, area.y, area.width, area.height);
    }

    /// Starts a shape, to be given parts and then filled or stroked.
    pub fn shape(&self) -> &Self {
        self.context.begin_path();
        self
    }

    pub fn through(&self, points: &[Point]) -> &Self {
        for (index, &(x, y)) in points.iter().enumerate() {
            if index == 0 { self.context.move_to(x, y) } else { self.context.line_to(x, y) }
        }
        self
    }

    pub fn circle(&self, centre: Point, radius: f64) -> &Self {
        self.arc(centre, radius, 1.0)
    }

    /// A share of a circle, clockwise from the top.
    pub fn arc(&self, (x, y): Point, radius: f64, share: f64) -> &Self {
        self.context.move_to(x, y - radius);
        _ = self.context.arc(x, y, radius.max(0.0), -TAU / 4.0, TAU * (share - 0.25));
        self
    }

    pub fn rounded(&self, area: Area, radius: f64) -> &Self {
        _ = self.context.round_rect_with_f64(area.x, area.y, area.width, area.height, radius.max(0.0));
        self
    }

    pub fn fill(&self, colour: RGBAColor) -> &Self {
        self.use_fill(colour);
        self.context.fill();
        self
    }

    pub fn stroke(&self, colour: RGBAColor, width: f64) -> &Self {
        if self.stroke.replace(Some(colour)) != Some(colour) {
            self.context.set_stroke_style_str(&css(colour));
        }
        self.context.set_line_width(width);
        self.context.stroke();
        self
    }

    /// Fills the shape with stripes, which mark trouble without relying on colour.
    pub fn hatch(&self) -> &Self {
        thread_local!(static STRIPES: Option<CanvasPattern> = stripes());
        STRIPES.with(|stripes| stripes.iter().for_each(|stripes| self.context.set_fill_style_canvas_pattern(stripes)));
        self.fill.set(None);
        self.context.fill();
        self
    }

    pub fn line(&self, points: &[Point], colour: RGBAColor, width: f64) {
        self.shape().through(points).stroke(colour, width);
    }

    /// A curve that bows to the left of its direction by `bow`, with an arrowhead. Returns its middle.
    pub fn arrow(&self, from: Point, to: Point, bow: f64, colour: RGBAColor, width: f64) -> Point {
        let length = (to.0 - from.0).hypot(to.1 - from.1).max(1e-6);
        let left = ((to.1 - from.1) / length, (from.0 - to.0) / length);
        let middle = |bow: f64| ((from.0 + to.0) / 2.0 + left.0 * bow, (from.1 + to.1) / 2.0 + left.1 * bow);
        let control = middle(2.0 * bow);
        self.shape().through(&[from]).context.quadratic_curve_to(control.0, control.1, to.0, to.1);
        self.stroke(colour, width);
        let reach = (to.0 - control.0).hypot(to.1 - control.1).max(1e-6) / (4.0 + width);
        let back = ((control.0 - to.0) / reach, (control.1 - to.1) / reach);
        let barb = |side: f64| (to.0 + back.0 + side * back.1, to.1 + back.1 - side * back.0);
        self.shape().through(&[barb(0.55), to, barb(-0.55)]).fill(colour);
        middle(bow)
    }

    pub fn cross(&self, (x, y): Point, reach: f64, colour: RGBAColor) {
        self.shape()
            .through(&[(x - reach, y - reach), (x + reach, y + reach)])
            .through(&[(x - reach, y + reach), (x + reach, y - reach)])
            .stroke(colour, 2.0);
    }

    pub fn text(&self, text: &str, (x, y): Point, size: f64, align: Align, colour: RGBAColor) {
        if self.font.replace((size, align as u8)) != (size, align as u8) {
            self.context.set_font(&format!("{size}px {FONT}"));
            self.context.set_text_align(["left", "center", "right"][align as usize]);
        }
        self.use_fill(colour);
        _ = self.context.fill_text(text, x, y);
    }

    /// Small grey text.
    pub fn note(&self, text: &str, at: Point, align: Align) {
        self.text(text, at, 12.0, align, self.inks.muted);
    }

    /// Writes a heading at the top of an area, and returns the room below it.
    pub fn heading(&self, text: &str, area: Area) -> Area {
        self.text(text, (area.x, area.y + 8.0), 13.0, Align::Left, self.inks.ink);
        area.rows(20.0).1
    }

    pub fn clipped(&self, area: Area, draw: impl FnOnce()) {
        self.context.save();
        self.shape().rounded(area, 0.0).context.clip();
        draw();
        self.context.restore();
        self.fill.set(None);
        self.stroke.set(None);
        self.font.set((0.0, 0));
    }
}

fn stripes() -> Option<CanvasPattern> {
    let mut tile = Surface::new(&Node::create("canvas"));
    tile.resize((6.0, 6.0), 1.0);
    tile.context.set_stroke_style_str("#0009");
    tile.context.set_line_width(1.3);
    for offset in [0.0, 6.0, 12.0] {
        tile.context.move_to(offset + 1.0, -1.0);
        tile.context.line_to(offset - 7.0, 7.0);
    }
    tile.context.stroke();
    tile.context.create_pattern_with_html_canvas_element(&tile.canvas, "repeat").ok().flatten()
}
