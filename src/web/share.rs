//! The dialog that gives a link and writes an embedding snippet.

use super::app::App;
use super::dom::{Node, window};
use super::options::{Options, PANELS};
use crate::scenario::text;
use wasm_bindgen::prelude::*;

/// The app's own address, or else that of lanlab.html beside the script.
fn page_url(app: &App) -> String {
    let here = window().location().href().unwrap_or_default();
    match app.script_url.rsplit_once('/') {
        _ if app.owns_page => here.split('#').next().unwrap_or_default().into(),
        Some((folder, _)) => format!("{folder}/lanlab.html"),
        None => "lanlab.html".into(),
    }
}

pub fn prepare(app: &App) {
    let dialog = app.root.find("dialog.share");
    dialog.find(".link").set_value(&format!("{}#{}", page_url(app), text::link(&app.link_pairs())));
    dialog.find(".copied").text("");
    write_snippet(app);
}

pub fn write_snippet(app: &App) {
    let dialog = app.root.find("dialog.share");
    let ticked: Vec<String> = dialog.all(".panel-choices input:checked").iter().map(Node::value).collect();
    let options = Options {
        panels: (ticked.len() < PANELS.len())
            .then(|| PANELS.into_iter().filter(|panel| ticked.iter().any(|name| name == panel)).collect()),
        is_dark: Some(dialog.find(".theme-choice").value())
            .filter(|theme| theme != "auto")
            .map(|theme| theme == "dark"),
        autoplay: (!dialog.find(".autoplay-choice").is_checked()).then_some(false),
        ..app.options.clone()
    };
    let pairs = [app.shown_pairs(), options.pairs()].concat();
    let quoted = |text: &str| text.replace('&', "&amp;").replace('"', "&quot;").replace('<', "&lt;");
    let snippet = if dialog.find(".kind-choice").value() == "iframe" {
        let source = quoted(&format!("{}#{}", page_url(app), text::link(&pairs)));
        format!(
            "<iframe src=\"{source}\"\n  title=\"lanlab\" width=\"100%\" height=\"720\" allow=\"fullscreen\"></iframe>"
        )
    } else {
        let attributes: String = pairs.iter().map(|(key, value)| format!(" {key}=\"{}\"", quoted(value))).collect();
        format!("<script src=\"lanlab.js\"></script>\n<lan-lab{attributes}></lan-lab>")
    };
    dialog.find(".snippet").set_value(&snippet);
}

#[wasm_bindgen]
extern "C" {
    /// Unlike the clipboard API, this works from a file and in a sandboxed frame.
    #[wasm_bindgen(js_namespace = document, js_name = execCommand)]
    fn exec_command(command: &str) -> bool;
}

pub fn copy(app: &App, field: &str) {
    let dialog = app.root.find("dialog.share");
    let field = dialog.find(&format!(".{field}"));
    field.focus();
    field.0.unchecked_ref::<web_sys::HtmlTextAreaElement>().select();
    dialog.find(".copied").text(if exec_command("copy") {
        "Copied."
    } else {
        "It is selected: copy it with the keyboard."
    });
}
