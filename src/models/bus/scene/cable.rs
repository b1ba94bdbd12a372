//! The cable at this instant: signals spreading both ways, and where they overlap.

use super::BusScene;
use crate::draw::{Align, Area, Pen};
use crate::models::bus::machine::distributed::Signal;

/// The width of one cell of the cable, in pixels.
const CELL: f64 = 1.0;

#[derive(Clone, Copy, PartialEq)]
enum Cover {
    Clear,
    Data,
    /// A jam, or two signals at once.
    Garbled,
}

fn covers(scene: &BusScene, now: f64) -> Vec<Cover> {
    let cells = (scene.cable.width / CELL) as usize;
    let mut covers = vec![Cover::Clear; cells];
    let reach = |since: f64| {
        if since > now {
            0.0
        } else if scene.length > 0.0 {
            (now - since) / scene.length
        } else {
            1.0
        }
    };
    let cell = |share: f64| (share.clamp(0.0, 1.0) * cells as f64).round() as usize;
    for signal in scene.signals.iter().filter(|signal| signal.end.is_none_or(|end| reach(end) < 1.0)) {
        let (at, tail) = (scene.stations[signal.station].share, signal.end.map_or(0.0, reach));
        // A signal that has only just begun still shows as a spot.
        let front = reach(signal.start).max(2.0 / cells as f64);
        let jam = signal.jam_from.map_or(tail, reach).max(tail);
        for (near, far, is_jam) in [(tail, jam, true), (jam, front, false)] {
            for span in [cell(at - far)..cell(at - near), cell(at + near)..cell(at + far)] {
                covers[span].iter_mut().for_each(|cover| {
                    *cover = if is_jam || *cover != Cover::Clear { Cover::Garbled } else { Cover::Data }
                });
            }
        }
    }
    covers
}

pub fn draw(scene: &BusScene, pen: &Pen, now: f64) {
    let cable = scene.cable;
    pen.shape().rounded(cable.inset(-3.0, 0.0), 4.0).fill(pen.inks.faint);
    let mut x = cable.x;
    for run in covers(scene, now).chunk_by(|a, b| a == b) {
        let area = Area { x, width: CELL * run.len() as f64, ..cable };
        match run[0] {
            Cover::Clear => {}
            Cover::Data => pen.rectangle(area, pen.inks.data),
            Cover::Garbled => _ = pen.shape().rounded(area, 0.0).fill(pen.inks.trouble).hatch(),
        }
        x = area.right();
    }
    for hop in scene.hops.iter().filter(|hop| hop.arrives > now) {
        let (from, to) = (scene.stations[hop.from].share, scene.stations[hop.to].share);
        let at = (
            scene.x_of(from + (to - from) * (now - hop.sent) / (hop.arrives - hop.sent)),
            cable.centre().1 + if to > from { -7.0 } else { 7.0 },
        );
        let colour = match hop.signal {
            Signal::Idle => pen.inks.muted,
            Signal::Data => pen.inks.data,
            Signal::Jam => pen.inks.trouble,
        };
        let label = if to > from { format!("{} ›", hop.signal.name()) } else { format!("‹ {}", hop.signal.name()) };
        pen.shape().rounded(Area::around(at, 46.0, 14.0), 7.0).fill(pen.inks.paper).stroke(colour, 1.5);
        pen.text(&label, at, 11.0, Align::Centre, pen.inks.ink);
    }
}
