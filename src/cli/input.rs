//! Arguments and files as scenarios.

use crate::lab::Lab;
use crate::scenario::{Error, Scenario, excerpt, saved, text};
use crate::traffic::trace::{MOST_BYTES, TraceReader, decode_text};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

const LARGEST_SAVED_FILE: usize = 64 << 20;

/// The error is the reason, to be put after the file's name.
fn read(path: &str, most: usize) -> Result<Vec<u8>, String> {
    let unreadable = |error: std::io::Error| format!("cannot be read: {error}");
    let too_large = || format!("is larger than the limit of {} MiB", most >> 20);
    let file = std::fs::File::open(path).map_err(unreadable)?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > most as u64) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    // A pipe has no length to check beforehand.
    file.take(most as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > most { Err(too_large()) } else { Ok(bytes) }
}

fn read_saved(path: &str) -> Result<String, Error> {
    read(path, LARGEST_SAVED_FILE).map(decode_text).map_err(|reason| Error::new(format!("{} {reason}", excerpt(path))))
}

pub fn with_trace_loaded(scenario: Scenario) -> Result<Scenario, Error> {
    let Some(path) = scenario.trace_name().map(str::to_owned) else { return Ok(scenario) };
    let refuse = |reason: String| Error::at("trace", format!("trace={} {reason}", path.escape_debug()));
    let bytes = read(&path, MOST_BYTES).map_err(refuse)?;
    let trace = TraceReader::read_all(bytes).map_err(|error| refuse(format!("has a fault in {error}")))?;
    Ok(scenario.with_trace(&path, Arc::new(trace)))
}

/// Pairs after a file or link replace those in it.
pub fn pairs(arguments: &[String]) -> Result<Vec<(String, String)>, Error> {
    let (mut stored, mut typed) = (Vec::new(), Vec::new());
    for argument in arguments {
        match argument.split_once('=') {
            // A path is taken as it stands, whatever it holds.
            Some(("trace", path)) => typed.push(("trace".into(), path.into())),
            Some(_) if argument.contains('#') || argument.starts_with("link=") => stored.push(text::pairs(argument)?),
            Some(_) => typed.extend(text::pairs(argument)?),
            None if Path::new(argument).exists() => stored.push(saved::file_pairs(argument, &read_saved(argument)?)?),
            None => return Err(Error::new(format!("\"{}\" is neither key=value nor a file", excerpt(argument)))),
        }
    }
    if stored.len() > 1 {
        return Err(Error::new(format!("{} files or links were given: give one at a time", stored.len())));
    }
    Ok(text::replaced(stored.pop().unwrap_or_default(), &typed))
}

pub fn lab(name: &str) -> Result<Lab, Error> {
    if let Some(lab) =
        name.contains('=').then(|| text::pairs(name)).transpose()?.and_then(|pairs| Lab::from_link(&pairs))
    {
        return lab;
    }
    Lab::named(name).or_else(|unknown| match Path::new(name).is_file() {
        true => Lab::from_saved(&read_saved(name)?)
            .unwrap_or_else(|| Err(Error::new(format!("{} is not the saved result of a lab", excerpt(name))))),
        false => Err(unknown),
    })
}
