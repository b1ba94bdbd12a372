//! Arguments and files as scenarios.

use crate::lab::Lab;
use crate::models::{Manner, changed, parameter};
use crate::scenario::keys::TRACE;
use crate::scenario::{Error, Scenario, Wording, excerpt, saved, text};
use crate::traffic::trace::{MOST_BYTES, TraceError, TraceReader, decode_text};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

const LARGEST_SAVED_FILE: usize = 64 << 20;

enum Refusal<'a> {
    File { path: &'a str, fault: FileFault },
    Trace { path: &'a str, fault: FileFault },
    NeitherPairNorFile(&'a str),
    SeveralFiles(usize),
}

enum FileFault {
    Unreadable(std::io::Error),
    TooLarge { most: usize },
    Contents(TraceError),
    NoLab,
    NoScenario,
}

impl Wording for Refusal<'_> {
    fn words(&self) -> String {
        match self {
            Self::File { path, fault } => format!("{} {}", excerpt(path), fault.words()),
            Self::Trace { path, fault } => format!("trace={} {}", path.escape_debug(), fault.words()),
            Self::NeitherPairNorFile(argument) => format!("\"{}\" is neither key=value nor a file", excerpt(argument)),
            Self::SeveralFiles(count) => format!("{count} files or links were given: give one at a time"),
        }
    }
}

impl Wording for FileFault {
    fn words(&self) -> String {
        match self {
            Self::Unreadable(error) => format!("cannot be read: {error}"),
            Self::TooLarge { most } => format!("is larger than the limit of {} MiB", most >> 20),
            Self::Contents(error) => error.words(),
            Self::NoScenario => "holds no scenario. If it is a trace, give it as trace=FILE".into(),
            Self::NoLab => "is not the saved result of a lab".into(),
        }
    }
}

fn read(path: &str, most: usize) -> Result<Vec<u8>, FileFault> {
    let too_large = || FileFault::TooLarge { most };
    let file = std::fs::File::open(path).map_err(FileFault::Unreadable)?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > most as u64) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    // A pipe has no length to check beforehand.
    file.take(most as u64 + 1).read_to_end(&mut bytes).map_err(FileFault::Unreadable)?;
    if bytes.len() > most { Err(too_large()) } else { Ok(bytes) }
}

fn read_saved(path: &str) -> Result<String, Error> {
    read(path, LARGEST_SAVED_FILE).map(decode_text).map_err(|fault| Error::new(Refusal::File { path, fault }))
}

pub fn with_trace_loaded(scenario: Scenario) -> Result<Scenario, Error> {
    let Some(path) = scenario.trace_name().map(str::to_owned) else { return Ok(scenario) };
    let refuse = |fault| Error::at(TRACE.key, Refusal::Trace { path: &path, fault });
    let bytes = read(&path, MOST_BYTES).map_err(refuse)?;
    let trace = TraceReader::read_all(&bytes.into(), &scenario.trace_choices())
        .map_err(|error| refuse(FileFault::Contents(error)))?;
    Ok(scenario.with_trace(&path, Arc::new(trace)))
}

fn stored_pairs(path: &str) -> Result<Vec<(String, String)>, Error> {
    let contents = read_saved(path)?;
    saved::file_pairs(path, &contents).map_err(|error| {
        match saved::is_scenario(&contents, |key| parameter(key).is_some()) {
            true => error,
            false => Error::new(Refusal::File { path, fault: FileFault::NoScenario }),
        }
    })
}

/// Pairs after a file or link replace those in it.
pub fn pairs(arguments: &[String]) -> Result<Vec<(String, String)>, Error> {
    let (mut stored, mut typed) = (Vec::new(), Vec::new());
    for argument in arguments {
        match argument.split_once('=') {
            // A path or the name of a column is taken as it stands, whatever it holds.
            Some((key, text)) if key == TRACE.key || (key.ends_with("_column") && !text.contains('=')) => {
                typed.push(text::pair(key, text))
            }
            Some(_) if argument.contains('#') || argument.starts_with("link=") => stored.push(text::pairs(argument)?),
            Some(_) => typed.extend(text::pairs(argument)?),
            None if Path::new(argument).exists() => stored.push(stored_pairs(argument)?),
            None => return Err(Error::new(Refusal::NeitherPairNorFile(argument))),
        }
    }
    if stored.len() > 1 {
        return Err(Error::new(Refusal::SeveralFiles(stored.len())));
    }
    Ok(changed(stored.pop().unwrap_or_default(), &typed, Manner::Override))
}

pub fn lab(name: &str) -> Result<Lab, Error> {
    if let Some(lab) =
        name.contains('=').then(|| text::pairs(name)).transpose()?.and_then(|pairs| Lab::from_link(&pairs))
    {
        return lab;
    }
    Lab::named(name).or_else(|unknown| match Path::new(name).is_file() {
        true => Lab::from_saved(&read_saved(name)?)
            .unwrap_or_else(|| Err(Error::new(Refusal::File { path: name, fault: FileFault::NoLab }))),
        false => Err(unknown),
    })
}
