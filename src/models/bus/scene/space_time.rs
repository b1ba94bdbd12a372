//! The space-time diagram: the cable's past, flowing down from it. Time is drawn as the stage played it, so that a
//! collision's microseconds are not lost beside a frame's; each hurried stretch is marked with its true length.

use super::{BusScene, Signal};
use crate::draw::{Align, Area, Pen, Point, faded};
use crate::scenario::Unit;
use crate::sim::scene::View;

/// Seconds of play on show.
const DEPTH: f64 = 5.0;

pub fn draw(scene: &BusScene, pen: &Pen, area: Area, view: &View) {
    let (area, footer) = area.rows(area.height - 18.0);
    let shown = |time: f64| view.constant_rate.map_or_else(|| view.pace.shown(time), |rate| time / rate);
    let present = shown(view.now);
    let y = |time: f64| area.y + (area.height * (present - shown(time)) / DEPTH).clamp(-1e4, 1e4);
    // A signal's edge is a chevron: it leaves its station and reaches each end of the cable later.
    let edge = |signal: &Signal, time: f64| -> [Point; 3] {
        let share = scene.stations[signal.station].share;
        [
            (area.x, y(time + share * scene.length)),
            (scene.x_of(share), y(time)),
            (area.right(), y(time + (1.0 - share) * scene.length)),
        ]
    };
    let band = |signal: &Signal, from: f64| {
        let ([a, b, c], [d, e, f]) = (edge(signal, from), edge(signal, signal.end.unwrap_or(view.now)));
        [a, b, c, f, e, d, a]
    };
    let visible: Vec<&Signal> = scene
        .signals
        .iter()
        .filter(|signal| signal.end.is_none_or(|end| y(end + scene.length) < area.bottom()))
        .collect();
    pen.rectangle(area, faded(pen.inks.faint, 0.3));
    pen.clipped(area.inset(-8.0, 0.0), || {
        for signal in visible.iter().filter(|signal| signal.packet.is_some()).rev().take(60) {
            let colour = if signal.is_hit { pen.inks.trouble } else { pen.inks.data };
            pen.shape().through(&band(signal, signal.start)).fill(faded(colour, 0.25));
            pen.line(&edge(signal, signal.start), colour, 1.25);
        }
        pen.shape();
        for (signal, from) in visible
            .iter()
            .filter_map(|signal| Some((signal, signal.jam_from.filter(|&from| from <= view.now)?)))
            .rev()
            .take(120)
        {
            pen.through(&band(signal, from));
        }
        pen.fill(faded(pen.inks.trouble, 0.55)).hatch();
        visible.iter().for_each(|signal| annotate(scene, pen, area, signal, &y, view.now));
    });
    if area.x > 40.0 {
        draw_time_axis(scene, pen, area, view, &y);
    }
    let span = Unit::Seconds.show(scene.length / scene.clock.ticks_per_second);
    let caption = if area.width > 500.0 {
        format!("Space-time diagram: the past flows down. End to end: {span}")
    } else {
        format!("The past flows down. End to end: {span}")
    };
    pen.note(&caption, footer.inset(0.0, 1.0).centre(), Align::Centre);
}

/// The sender's own line, where it heard a collision, and a word on the outcome.
fn annotate(scene: &BusScene, pen: &Pen, area: Area, signal: &Signal, y: &dyn Fn(f64) -> f64, now: f64) {
    if signal.packet.is_none() {
        return;
    }
    let (x, from, to) =
        (scene.x_of(scene.stations[signal.station].share), y(signal.start), y(signal.end.unwrap_or(now)));
    pen.line(&[(x, from), (x, to)], if signal.is_hit { pen.inks.trouble } else { pen.inks.data }, 3.0);
    if let Some(time) = signal.detected {
        pen.shape().circle((x, y(time)), 6.5).fill(pen.inks.paper);
        pen.cross((x, y(time)), 3.5, pen.inks.ink);
    } else if from.min(area.bottom()) - to > 18.0 {
        let outcome = match (signal.is_delivered, signal.is_hit && signal.end.is_some()) {
            (true, _) => " ✓",
            (_, true) => ", spoiled",
            _ => "",
        };
        let (offset, align) = if x < area.centre().0 { (8.0, Align::Left) } else { (-8.0, Align::Right) };
        pen.text(
            &format!("station {}{outcome}", signal.station + 1),
            (x + offset, (from.min(area.bottom()) + to) / 2.0),
            12.0,
            align,
            pen.inks.ink,
        );
    }
}

fn draw_time_axis(scene: &BusScene, pen: &Pen, area: Area, view: &View, y: &dyn Fn(f64) -> f64) {
    let show = |ticks: f64| Unit::Seconds.show_to(ticks / scene.clock.ticks_per_second, 2);
    let label = |text: &str, y: f64| pen.text(text, (area.x - 8.0, y), 11.0, Align::Right, pen.inks.muted);
    if let Some(rate) = view.constant_rate {
        return (1..4)
            .map(|nth| f64::from(nth) * 2.0 * rate)
            .for_each(|ago| label(&format!("−{}", show(ago)), y(view.now - ago)));
    }
    for (from, to) in view.pace.hurried(view.now).take_while(|&(_, to)| y(to) < area.bottom()) {
        let (top, bottom) = (y(to), y(from).min(area.bottom()));
        if bottom - top > 9.0 {
            let zigzag: Vec<Point> = (0..=((bottom - top) / 3.0) as u32)
                .map(|nth| (area.x - 2.0 - 3.0 * f64::from(nth % 2), top + 3.0 * f64::from(nth)))
                .collect();
            pen.line(&zigzag, pen.inks.muted, 1.0);
            label(&show(to - from), (top + bottom) / 2.0);
        }
    }
}
