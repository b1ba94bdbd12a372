//! The scenario in a saved file: a JSON result, or text.

use super::{Error, excerpt, text};
use serde_json::Value;

/// A string as it is, and a number as text that reads back exactly.
pub fn text_of(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string(),
        _ => String::new(),
    }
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
