//! The gallery of labs, and the lab that is open.

mod form;
mod part;

use super::dom::Node;
use crate::app::labs::{Labs, OpenLab};
use crate::draw::Look;
use crate::lab::{self, Lab};
use part::PartView;

pub struct LabsView {
    root: Node,
    pub parts: Vec<PartView>,
    revision: u64,
}

impl LabsView {
    pub fn new(root: Node) -> Self {
        Self { root, parts: Vec::new(), revision: 0 }
    }

    pub fn show(&mut self, labs: &Labs) {
        if std::mem::replace(&mut self.revision, labs.revision) != labs.revision {
            match &labs.open {
                Some(open) => self.show_lab(open),
                None => self.show_gallery(),
            }
        }
        for (view, part) in self.parts.iter_mut().zip(labs.parts()) {
            view.show(part);
        }
    }

    fn show_gallery(&mut self) {
        self.parts.clear();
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

    fn show_lab(&mut self, OpenLab { lab, .. }: &OpenLab) {
        self.root.find(".gallery").show(false);
        let page = self.root.find(".lab").show(true);
        page.find("h2").text(&lab.title);
        page.find(".introduction").text(&lab.introduction);
        page.find(".questions").show(!lab.questions.is_empty()).find("ol").list("li", &lab.questions);
        let parent = page.find(".parts").clear();
        let is_custom = lab.name == lab::CUSTOM;
        self.parts = lab
            .parts
            .iter()
            .enumerate()
            .map(|(index, part)| PartView::new(&parent, index, &part.title, is_custom))
            .collect();
    }

    pub fn draw(&mut self, labs: &Labs, look: Look) {
        let Some(open) = &labs.open else { return };
        for ((view, part), of_lab) in self.parts.iter_mut().zip(&open.parts).zip(&open.lab.parts) {
            view.draw(&part.study, &of_lab.published, look, labs.has_work());
        }
        let bar = self.root.find(".lab-progress").show(!labs.is_finished());
        bar.find("progress").attribute("value", &format!("{:.3}", labs.progress()));
        bar.find("button").text(if labs.is_cancelled { "Resume" } else { "Cancel" });
        let state = match (labs.is_finished(), labs.is_cancelled) {
            (true, _) => "finished",
            (false, false) => "running",
            (false, true) => "cancelled",
        };
        self.root.find(".lab").attribute("data-state", state);
    }
}
