//! The scenario in a saved file: a JSON result, or text.

use super::{Error, PARAMETERS, excerpt, synonyms, text};
use serde_json::Value;

/// A string as it is, and a number as text that reads back exactly.
pub fn text_of(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string(),
        _ => String::new(),
    }
}

/// Whether a file that starts like this is a scenario, a link or a saved result, and not a trace. The first line that is
/// no comment decides.
pub fn is_scenario(head: &str) -> bool {
    let Some(first) = head.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#')) else {
        // A link's fragment alone, or nothing at all.
        return true;
    };
    // A link has its address before the first key, and perhaps a query too.
    let fragment =
        first.split_once('#').filter(|(address, _)| address.contains("://")).map_or(first, |(_, fragment)| fragment);
    let Some(key) = fragment.split_once('=').map(|(key, _)| synonyms::key(key.trim())) else {
        return first.starts_with('{');
    };
    let keys = || PARAMETERS.iter().map(|parameter| parameter.key).chain(text::VIEW_KEYS).chain(["link", "lab"]);
    // A slip in the first key should get the scenario's message, not the trace's.
    first.starts_with('{') || keys().any(|known| strsim::osa_distance(known, &key) <= usize::from(key.len() > 4))
}

/// The keys and values of `key=value` text, or of the scenario in a saved report or sweep.
pub fn pairs(source: &str) -> Result<Vec<(String, String)>, Error> {
    let source = source.trim_start_matches('\u{FEFF}');
    if !source.trim_start().starts_with('{') {
        return text::pairs(source);
    }
    let saved: Value = serde_json::from_str(source)
        .map_err(|error| Error::new(format!("the saved file is not whole JSON: {error}")))?;
    scenario_pairs(&saved, &saved)
}

/// The same for a file, which would run the default queue if it were taken to be empty on purpose.
pub fn file_pairs(name: &str, contents: &str) -> Result<Vec<(String, String)>, Error> {
    // On one line, `#` would be taken for the start of a link.
    let is_lone_comment = contents.trim_start().starts_with('#') && !contents.contains('=');
    match if is_lone_comment { Vec::new() } else { pairs(contents)? } {
        none if none.is_empty() => Err(Error::new(format!("{} holds no scenario: it has no key=value", excerpt(name)))),
        pairs => Ok(pairs),
    }
}

/// The pairs under `scenario` in one part of a saved document.
pub fn scenario_pairs(document: &Value, part: &Value) -> Result<Vec<(String, String)>, Error> {
    let format = text_of(&document["format"]);
    if format != "1" {
        let found = if format.is_empty() { "no format".into() } else { format!("format {}", excerpt(&format)) };
        return Err(Error::new(format!("the saved file has {found}; this lanlab reads format 1")));
    }
    let advice = if part["parts"].is_array() { ": it is a lab's, for `lanlab lab`" } else { "" };
    let scenario = part["scenario"]
        .as_object()
        .ok_or_else(|| Error::new(format!("the saved file holds no single scenario{advice}")))?;
    Ok(scenario.iter().map(|(key, value)| (key.clone(), text_of(value))).collect())
}
