//! What the user's clicks, keys and drags do. One listener of each kind serves the whole element; controls name their
//! deed in `data-action` and `data-argument`.

use super::app::App;
use super::dom::Node;
use super::{export, share};
use crate::experiment::Plot;
use crate::lab::Lab;
use crate::scenario::{Error, Model};
use wasm_bindgen::JsCast;
use web_sys::{Event, HtmlDialogElement, HtmlDocument, HtmlTextAreaElement, KeyboardEvent, MouseEvent, PointerEvent};

pub const KINDS: [&str; 8] =
    ["click", "input", "change", "keydown", "pointerdown", "pointermove", "pointerup", "pointercancel"];
/// A press that moves further than this many pixels is a drag.
const DRAG_FROM: i32 = 5;

/// Returns whether the event may have changed what is shown.
pub fn answer(app: &mut App, event: &Event) -> bool {
    let Some(target) = event.target().map(|target| Node::of(target.unchecked_into())) else { return false };
    let kind = event.type_();
    if kind == "keydown" {
        keep_key_from_host(app, &target, event.unchecked_ref());
    }
    let Some(control) = target.closest("[data-action]") else { return false };
    let (action, argument) =
        (control.get("data-action").unwrap_or_default(), control.get("data-argument").unwrap_or_default());
    let outcome = match (kind.as_str(), action.as_str()) {
        ("click", _) => click(app, &action, &argument, event.unchecked_ref()),
        ("input", _) => input(app, &action, &argument, &control),
        ("change", _) => change(app, &action, &argument, &control),
        ("keydown", "rerun-on-enter")
            if event.unchecked_ref::<KeyboardEvent>().key() == "Enter"
                && target.get("type").as_deref() == Some("text") =>
        {
            click(app, "rerun", &argument, event.unchecked_ref())
        }
        ("keydown", "stage") => return stage_key(app, event.unchecked_ref(), true),
        (_, "stage") => return stage_pointer(app, &kind, &control, event.unchecked_ref()),
        _ => return false,
    };
    if let Err(error) = outcome {
        app.refuse(&error);
    }
    true
}

/// Keys that a control uses must not also turn a host's slides; all others, a presenter's remote among them, must.
fn keep_key_from_host(app: &App, target: &Node, event: &KeyboardEvent) {
    let key = event.key();
    let is = |selector: &str| target.0.matches(selector).unwrap_or(false);
    if key.starts_with("Page") && !is("dialog *") {
        if !app.owns_page && is("input, select") {
            event.prevent_default();
        }
    } else if is("dialog *, input[type=text], input[type=number], select")
        || (is("input[type=range]") && (key.starts_with("Arrow") || key == "Home" || key == "End"))
        || (is("button, summary, input") && (key == " " || key == "Enter"))
    {
        event.stop_propagation();
    }
}

/// The two numbers of an argument such as `1:4`.
fn part_and_index(argument: &str) -> Option<(usize, usize)> {
    argument.split_once(':').and_then(|(part, index)| part.parse().ok().zip(index.parse().ok()))
}

fn click(app: &mut App, action: &str, argument: &str, event: &MouseEvent) -> Result<(), Error> {
    match (action, part_and_index(argument)) {
        ("tab", _) => match Model::named(argument) {
            Some(model) => app.open_model(model)?,
            // From the workbench the tab leads back to the lab that is open, and from there to the gallery.
            None if !app.shows_labs && app.labs.open.is_some() => app.show_tab(true),
            None => app.show_gallery(),
        },
        ("gallery", _) => {
            app.show_gallery();
            app.root.find(".cards button").focus();
        }
        ("lab", _) => {
            app.open_lab(Lab::named(argument)?)?;
            app.labs.focus_heading();
        }
        ("cancel", _) => app.labs.toggle_cancelled(),
        ("rerun", _) => app.labs.rerun(argument.parse().unwrap_or(0), &|scenario| app.files.attach_trace(scenario)),
        ("watch", Some((part, point))) => watch(app, part, Some(point))?,
        ("chart-point", Some((part, chart))) => {
            let point = app.labs.parts()[part].charts[chart].source_at(event);
            watch(app, part, point)?;
        }
        ("chart-point", None) => app.bench.go_to_point(argument.parse().unwrap_or(0), event),
        ("table", Some((part, chart))) => app.labs.parts()[part].charts[chart].toggle_table(),
        ("table", None) => app.bench.plots.views[usize::from(argument == "1")].toggle_table(),
        ("pin", _) => app.bench.pin(),
        ("unpin", _) => app.bench.unpin(),
        ("with-bus", _) => app.bench.toggle_bus(),
        ("by-hand", _) => app.bench.toggle_traffic(),
        ("drop-trace", _) => app.open_scenario(app.bench.scenario.clone().without(&["trace", "arrivals"]))?,
        ("best-fit", _) => app.bench.stage.set_alpha(None),
        ("play" | "step" | "seek" | "restart" | "send", _) => transport(app, action),
        _ => toolbar(app, action, argument)?,
    }
    Ok(())
}

fn watch(app: &mut App, part: usize, point: Option<usize>) -> Result<(), Error> {
    let Some(scenario) = point.map(|point| app.labs.parts()[part].scenario_at(point)) else { return Ok(()) };
    app.open_scenario(scenario)?;
    app.root.find("[data-action=play]").focus();
    Ok(())
}

pub fn transport(app: &mut App, action: &str) {
    let stage = &mut app.bench.stage;
    match action {
        "play" => stage.set_playing(!stage.is_playing()),
        "step" => stage.step(),
        "seek" => stage.seek(),
        "send" => stage.send(),
        _ => app.bench.restart(),
    }
}

fn toolbar(app: &mut App, action: &str, argument: &str) -> Result<(), Error> {
    let dialog = |app: &App| app.root.find(&format!("dialog.{argument}")).0.unchecked_into::<HtmlDialogElement>();
    match action {
        "dialog" => {
            share::prepare(app);
            export::prepare(app);
            _ = dialog(app).show_modal();
        }
        "close" => dialog(app).close(),
        "copy" => copy(app, argument),
        "own-address" => share::use_own_address(app),
        "export" => export::save(app, argument)?,
        "choose-file" => app.root.find("input[type=file]").0.click(),
        "dismiss" => app.tell(""),
        "explain" => {
            let is_on = app.root.get("data-explain").is_none();
            app.root.flag("data-explain", is_on).find("[data-action=explain]").pressed(is_on);
        }
        "theme" => {
            let is_dark = Some(app.root.get("data-theme").as_deref() != Some("dark"));
            app.set_options(super::options::Options { is_dark, ..app.options.clone() });
        }
        "projector" => {
            let is_on = app.root.get("data-projector").is_none();
            set_projector(app, is_on);
            request_full_screen(app, is_on);
        }
        _ => {}
    }
    Ok(())
}

/// Copies a dialog's text area. Unlike the clipboard API, this way works from a file and in a sandboxed frame.
fn copy(app: &App, class: &str) {
    let field = app.root.find(&format!("textarea.{class}"));
    field.focus();
    field.0.unchecked_ref::<HtmlTextAreaElement>().select();
    let is_copied = field.document().unchecked_into::<HtmlDocument>().exec_command("copy").unwrap_or(false);
    let message = if is_copied { "Copied." } else { "It is selected: copy it with the keyboard." };
    if let Some(dialog) = field.closest("dialog") {
        dialog.find(".copied").text(message);
    }
}

pub fn set_projector(app: &mut App, is_on: bool) {
    app.root.flag("data-projector", is_on).find("[data-action=projector]").pressed(is_on);
    app.restyle();
}

/// Where full screen is not allowed, the large type alone remains.
fn request_full_screen(app: &App, is_on: bool) {
    let document = app.host.document();
    if is_on && document.fullscreen_enabled() {
        _ = app.host.0.request_fullscreen();
    } else if !is_on && document.fullscreen_element().is_some() {
        document.exit_fullscreen();
    }
}

fn input(app: &mut App, action: &str, argument: &str, control: &Node) -> Result<(), Error> {
    let number = control.value().parse::<f64>().ok();
    match (action, number) {
        ("slide", _) => app.bench.slide(argument, &control.value()),
        ("address", _) => share::write(app),
        ("speed", Some(doublings)) => app.bench.stage.set_speed(doublings),
        ("alpha", alpha) => app.bench.stage.set_alpha(alpha),
        ("select-station", Some(number @ 1.0..)) => app.bench.stage.select(number as usize - 1),
        ("move-station", Some(share)) => app.bench.move_station(|_| share),
        _ => {}
    }
    Ok(())
}

fn change(app: &mut App, action: &str, argument: &str, control: &Node) -> Result<(), Error> {
    match action {
        "edit" => app.bench.type_into(argument, &control.value()),
        "constant" => app.bench.stage.set_constant(control.is_checked()),
        "backoff" => app.bench.stage.choose_backoff(control.value().parse().ok()),
        "embed" => share::write(app),
        "plot" => {
            let mut charts = app.bench.plots.chosen.clone();
            charts[usize::from(argument == "1")] = Plot::parse(&control.value())?;
            app.set_options(super::options::Options { charts, ..app.options.clone() });
        }
        _ => {}
    }
    Ok(())
}

/// The stage's shortcuts. Arrows and Enter act on stations, and only while the stage itself has the focus.
pub fn stage_key(app: &mut App, event: &KeyboardEvent, has_focus: bool) -> bool {
    let has_stations = has_focus && matches!(app.bench.settings.model(), Model::Bus | Model::Ring);
    let (selected, count) = (app.bench.stage.selected, app.bench.settings.stations);
    match (event.key().as_str(), event.shift_key()) {
        _ if event.ctrl_key() || event.meta_key() || event.alt_key() || app.shows_labs => return false,
        (" ", _) => transport(app, "play"),
        ("s", _) => transport(app, "step"),
        ("n", _) => transport(app, "seek"),
        ("r", _) => transport(app, "restart"),
        ("Enter", _) if has_stations => transport(app, "send"),
        ("ArrowLeft", false) if has_stations => app.bench.stage.select((selected + count - 1) % count),
        ("ArrowRight", false) if has_stations => app.bench.stage.select((selected + 1) % count),
        ("ArrowLeft", true) if has_stations => app.bench.move_station(|share| share - 0.02),
        ("ArrowRight", true) if has_stations => app.bench.move_station(|share| share + 0.02),
        _ => return false,
    }
    event.prevent_default();
    event.stop_propagation();
    true
}

fn stage_pointer(app: &mut App, kind: &str, canvas: &Node, event: &PointerEvent) -> bool {
    let look = app.look;
    match (kind, app.press) {
        ("pointerdown", _) => {
            // A click leaves the focus alone, so that a host's arrow keys go on working.
            if !app.owns_page {
                event.prevent_default();
            }
            let Some(station) = app.bench.stage.station_at(event, look) else { return false };
            app.bench.stage.select(station);
            app.press = Some((event.client_x(), false));
            canvas.flag("data-held", true);
            _ = canvas.0.set_pointer_capture(event.pointer_id());
        }
        ("pointermove", Some((from, is_dragging))) if is_dragging || (event.client_x() - from).abs() > DRAG_FROM => {
            let Some(share) = app.bench.stage.share_at(event, look) else { return false };
            app.press = Some((from, true));
            app.bench.move_station(|_| share);
        }
        ("pointermove", None) => {
            canvas.style("cursor", if app.bench.stage.station_at(event, look).is_some() { "pointer" } else { "" });
            return false;
        }
        ("pointerup" | "pointercancel", Some((_, is_dragging))) => {
            app.press = None;
            canvas.flag("data-held", false);
            // With traffic on the bus, a click only selects, so that looking at a station does not disturb it.
            let sends = app.bench.settings.model() == Model::Ring || app.bench.settings.load == 0.0;
            if sends && !is_dragging && kind == "pointerup" {
                app.bench.stage.send();
            }
        }
        _ => return false,
    }
    true
}
