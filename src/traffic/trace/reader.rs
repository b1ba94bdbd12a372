//! Reads a file of any kind that holds a trace, in slices.

use super::capture::CaptureReader;
use super::table::{self, TableReader};
use super::{Choices, Column, Fault, Role, Scale, Trace, TraceError, foreign};
use std::sync::Arc;

pub const MOST_BYTES: usize = 256 << 20;
const PREVIEW_ROWS: usize = 5;

pub enum TraceReader {
    Table(Box<TableReader>),
    Capture(Box<CaptureReader>),
}

/// A file's first rows, and what each column is taken to be.
#[derive(Clone, Debug, PartialEq)]
pub struct Preview {
    pub is_capture: bool,
    pub columns: Vec<Column>,
    pub roles: Vec<Option<Role>>,
    /// `None` for names, and for clock times that need no unit.
    pub units: Vec<Option<Scale>>,
    /// The place of the column that gives the times their day.
    pub date: Option<usize>,
    pub rows: Vec<Vec<String>>,
}

impl Preview {
    /// `None` if the file has no rows and columns to show.
    pub fn of(bytes: &Arc<Vec<u8>>, choices: &Choices) -> Option<Self> {
        match CaptureReader::new(bytes, choices) {
            Some(capture) => Some(capture.preview(PREVIEW_ROWS)),
            None if foreign::by_magic(bytes).is_some() => None,
            None => table::preview(bytes, choices, PREVIEW_ROWS),
        }
    }
}

impl TraceReader {
    pub fn new(bytes: &Arc<Vec<u8>>, choices: &Choices) -> Result<Self, TraceError> {
        Self::check_size(bytes.len() as f64)?;
        if let Some(capture) = CaptureReader::new(bytes, choices) {
            capture.check_choices()?;
            return Ok(Self::Capture(capture.into()));
        }
        match foreign::by_magic(bytes) {
            Some(kind) => Err(Fault::Foreign(kind).into()),
            None => Ok(Self::Table(TableReader::new(bytes, choices)?.into())),
        }
    }

    /// Lets a caller refuse a file before reading it.
    pub fn check_size(bytes: f64) -> Result<(), TraceError> {
        if bytes > MOST_BYTES as f64 { Err(Fault::TooLarge.into()) } else { Ok(()) }
    }

    pub fn read_all(bytes: &Arc<Vec<u8>>, choices: &Choices) -> Result<Trace, TraceError> {
        let mut reader = Self::new(bytes, choices)?;
        loop {
            if let Some(trace) = reader.advance(usize::MAX)? {
                return Ok(trace);
            }
        }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        match self {
            Self::Table(table) => table.progress(),
            Self::Capture(capture) => capture.progress(),
        }
    }

    /// Reads up to `rows` more rows, and returns the trace when the file is at its end.
    pub fn advance(&mut self, rows: usize) -> Result<Option<Trace>, TraceError> {
        match self {
            Self::Table(table) => table.advance(rows),
            Self::Capture(capture) => capture.advance(rows),
        }
    }
}
