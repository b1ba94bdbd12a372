//! A demonstration staged by hand. Every deed is written into `sends` or `picks`, so that the link holds it.

use super::Bench;
use crate::app::StageAction;
use crate::app::stage::Stage;
use crate::scenario::keys::{LOAD, PICKS, SENDS};
use crate::scenario::text::pair;
use crate::scenario::{Key, Value};

type Script = Vec<(usize, f64)>;

impl Bench {
    pub(super) fn toggle_traffic(&mut self) {
        let was_silent = self.settings.is_silent();
        let load = if was_silent { self.load_before_silence } else { 0.0 };
        self.load_before_silence = self.settings.load.max(load);
        self.change(&LOAD, &[pair(LOAD.key, load), pair(SENDS.key, ""), pair(PICKS.key, "")]);
        self.stage.apply(if was_silent { StageAction::Play } else { StageAction::Pause });
    }

    fn script(&self, key: &Key<Script>) -> Script {
        self.scenario.get(key).unwrap_or_default()
    }

    fn write_script(&mut self, key: &'static Key<Script>, script: Script) {
        self.edit(key, &key.kind.write(&Value::Script(script)));
    }

    pub fn has_script(&self) -> bool {
        self.scenario.has(&SENDS) || self.scenario.has(&PICKS)
    }

    /// Amid traffic, which the next visitor would meet at another moment, the packet is not written down.
    pub(super) fn send(&mut self) {
        if !self.settings.is_silent() {
            self.twin.iter_mut().for_each(Stage::send);
            return self.stage.send();
        }
        let (mut sends, time) = (self.script(&SENDS), self.stage.round_time());
        sends.insert(sends.partition_point(|(_, other)| *other <= time), (self.stage.selected, time));
        self.sent_at = Some(time);
        self.write_script(&SENDS, sends);
        self.sent_at = None;
    }

    pub(super) fn clear_script(&mut self) {
        // In a lab, back to what its step opened on.
        let at_start = |key: &Key<Script>| {
            pair(
                key.key,
                self.lent
                    .as_ref()
                    .and_then(|lent| lent.start.value(key))
                    .map(|script| key.kind.write(script))
                    .unwrap_or_default(),
            )
        };
        self.change(&SENDS, &[at_start(&SENDS), at_start(&PICKS)]);
        self.stage.restart(&self.settings, false);
    }

    /// The draws so far, by chance or not, and the picks that are yet to be used.
    fn draws_and_picks(&self) -> (Script, Script) {
        let draws = self.stage.scene().draws().unwrap_or_default();
        let mut picks = self.script(&PICKS);
        for (station, _) in draws {
            if let Some(used) = picks.iter().position(|(other, _)| other == station) {
                picks.remove(used);
            }
        }
        (draws.iter().map(|&(station, slots)| (station, slots.into())).collect(), picks)
    }

    /// The selected station's, in slots, if it has been chosen.
    pub fn next_backoff(&self) -> Option<u32> {
        let (_, picks) = self.draws_and_picks();
        picks.iter().find(|(station, _)| *station == self.stage.selected).map(|(_, slots)| *slots as u32)
    }

    /// Past draws are written down too, since a station takes its picks before it draws.
    pub(super) fn choose_backoff(&mut self, slots: Option<u32>) {
        let ((draws, mut picks), station) = (self.draws_and_picks(), self.stage.selected);
        match (slots, picks.iter().position(|(other, _)| *other == station)) {
            (Some(slots), Some(next)) => picks[next].1 = slots.into(),
            (Some(slots), None) => picks.push((station, slots.into())),
            (None, _) => picks.retain(|(other, _)| *other != station),
        }
        self.write_script(&PICKS, [draws, picks].concat());
    }
}
