//! The gallery of labs, and the lab that is open.

mod form;
mod part;

use super::dom::{Node, now};
use crate::draw::Look;
use crate::experiment::{Study, Sweep};
use crate::lab::{self, Lab};
use crate::scenario::{Error, Scenario};
pub use part::PartView;

pub struct Labs {
    root: Node,
    pub open: Option<(Lab, Vec<PartView>)>,
    is_cancelled: bool,
}

impl Labs {
    pub fn new(root: Node) -> Self {
        Self { root, open: None, is_cancelled: false }
    }

    pub fn show_gallery(&mut self) {
        self.open = None;
        self.root.find(".lab").show(false).find(".parts").clear();
        let gallery = self.root.find(".gallery").show(true).clear();
        let custom = Lab { group: "Your own".into(), ..Lab::custom("") };
        for group in lab::all().chunk_by(|a, b| a.group == b.group).chain([std::slice::from_ref(&custom)]) {
            gallery.add("h2").text(&group[0].group);
            let cards = gallery.add("div.cards");
            for lab in group {
                let card = cards.add_button("", "lab", &lab.name);
                card.add("strong").text(&lab.title);
                card.add("span").text(&lab.summary);
                card.add("code").text(&lab.name);
            }
        }
    }

    /// `with_trace` gives a sweep the trace that it names.
    pub fn open(&mut self, lab: Lab, with_trace: &dyn Fn(Scenario) -> Scenario) -> Result<(), Error> {
        let studies =
            lab.sweeps(&[])?.into_iter().map(|sweep| study(sweep, with_trace)).collect::<Result<Vec<_>, _>>()?;
        self.root.find(".gallery").show(false);
        let page = self.root.find(".lab").show(true);
        page.find("h2").text(&lab.title);
        page.find(".introduction").text(&lab.introduction);
        page.find(".questions").show(!lab.questions.is_empty()).find("ol").list("li", &lab.questions);
        let parent = page.find(".parts").clear();
        let is_custom = lab.name == lab::CUSTOM;
        let parts = lab
            .parts
            .iter()
            .zip(studies)
            .enumerate()
            .map(|(index, (part, study))| PartView::new(&parent, index, part, study, is_custom));
        self.open = Some((lab.clone(), parts.collect()));
        self.is_cancelled = false;
        Ok(())
    }

    pub fn focus_heading(&self) {
        self.root.find(".lab h2").focus();
    }

    pub fn parts(&mut self) -> &mut [PartView] {
        self.open.as_mut().map_or(&mut [], |(_, parts)| parts)
    }

    /// Runs a part again with the settings in its form. A fault is shown there, and the old results stay.
    pub fn rerun(&mut self, index: usize, with_trace: &dyn Fn(Scenario) -> Scenario) {
        let Some((lab, parts)) = self.open.as_mut().filter(|(_, parts)| index < parts.len()) else { return };
        match parts[index].form.read().and_then(|sweep| study(sweep, with_trace)) {
            Ok(study) => {
                lab.parts[index].sweep = study.sweep.to_string();
                // Published figures belong to the lab's own axis.
                if study.sweep.axes.first().map(|axis| axis.parameter.key)
                    != parts[index].study.sweep.axes.first().map(|axis| axis.parameter.key)
                {
                    lab.parts[index].published.clear();
                }
                parts[index].replace(study, &lab.parts[index]);
                self.is_cancelled = false;
            }
            Err(error) => parts[index].form.show_error(&error),
        }
    }

    pub fn toggle_cancelled(&mut self) {
        self.is_cancelled ^= true;
    }

    fn unfinished(&self) -> Option<usize> {
        self.open.as_ref()?.1.iter().position(|part| !part.study.remaining().is_empty())
    }

    pub fn has_work(&self) -> bool {
        !self.is_cancelled && self.unfinished().is_some()
    }

    pub fn work(&mut self) {
        if let Some(index) = self.unfinished() {
            self.parts()[index].study.advance(16_384, &now);
        }
    }

    pub fn draw(&mut self, look: Look) {
        let (is_busy, is_finished) = (self.has_work(), self.unfinished().is_none());
        let parts = self.parts();
        parts.iter_mut().for_each(|part| part.draw(look, is_busy));
        let share = parts.iter().map(|part| part.study.progress()).sum::<f64>() / parts.len().max(1) as f64;
        let bar = self.root.find(".lab-progress").show(!is_finished);
        bar.find("progress").attribute("value", &format!("{share:.3}"));
        bar.find("button").text(if self.is_cancelled { "Resume" } else { "Cancel" });
        self.root.find(".lab").attribute(
            "data-state",
            if is_finished {
                "finished"
            } else if is_busy {
                "running"
            } else {
                "cancelled"
            },
        );
    }
}

fn study(mut sweep: Sweep, with_trace: &dyn Fn(Scenario) -> Scenario) -> Result<Study, Error> {
    sweep.base = with_trace(sweep.base);
    Study::new(sweep)
}
