//! Reads a trace's rows, in slices.

use super::Trace;
use super::columns::{Column, Layout, csv_reader, fields, is_comment};
use super::decode::{Decoder, text};
use super::field::{Number, clock_time, number, trimmed};
use std::collections::BTreeMap;

pub const MOST_BYTES: usize = 256 << 20;
const MOST_ROWS: usize = 5_000_000;
const MOST_STATIONS: usize = 1024;
/// A trace that starts this many seconds in carries wall-clock times, and is replayed from its first row.
const WALL_CLOCK: f64 = 86_400.0;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct TraceError {
    pub line: u64,
    pub message: String,
}

impl TraceError {
    pub(super) fn new(line: u64, message: impl Into<String>) -> Self {
        Self { line, message: message.into() }
    }
}

pub struct TraceReader {
    csv: csv::Reader<Decoder>,
    layout: Layout,
    trace: Trace,
    origin: Option<Number>,
    station_numbers: BTreeMap<Vec<u8>, u32>,
    /// The decimal mark, once a number has shown it beyond doubt.
    decimal_mark: Option<char>,
    /// The first time such as `1,500` met before the decimal mark was known.
    doubt: Option<(char, TraceError)>,
}

impl TraceReader {
    pub fn new(bytes: Vec<u8>) -> Result<Self, TraceError> {
        Self::check_size(bytes.len() as f64)?;
        let mut decoder = Decoder::new(bytes);
        let layout = Layout::detect(&decoder.peek(1 << 16))?;
        Ok(Self {
            csv: csv_reader(decoder, layout.separator),
            trace: Trace { lengths_are_seconds: layout.service.is_some(), ..Trace::default() },
            layout,
            origin: None,
            station_numbers: BTreeMap::new(),
            decimal_mark: None,
            doubt: None,
        })
    }

    /// Lets a caller refuse a file before reading it.
    pub fn check_size(bytes: f64) -> Result<(), TraceError> {
        if bytes > MOST_BYTES as f64 {
            return Err(TraceError::new(1, format!("the file is larger than the limit of {} MiB", MOST_BYTES >> 20)));
        }
        Ok(())
    }

    #[cfg(not(target_arch = "wasm32"))]
    pub fn read_all(bytes: Vec<u8>) -> Result<Trace, TraceError> {
        let mut reader = Self::new(bytes)?;
        loop {
            if let Some(trace) = reader.advance(usize::MAX)? {
                return Ok(trace);
            }
        }
    }

    pub fn progress(&self) -> f64 {
        self.csv.get_ref().share_read()
    }

    /// Reads up to `rows` more rows, and returns the trace when the file is at its end.
    pub fn advance(&mut self, rows: usize) -> Result<Option<Trace>, TraceError> {
        let mut record = csv::ByteRecord::new();
        for _ in 0..rows {
            let more = self.csv.read_byte_record(&mut record);
            // The reader stands just past the record's line end.
            let line = self.csv.position().line().saturating_sub(1).max(1);
            if !more.map_err(|error| TraceError::new(line, error.to_string()))? {
                return self.finish(line).map(Some);
            }
            let is_blank = record.as_slice().iter().all(|byte| byte.is_ascii_whitespace() || *byte == 0x1A);
            if line >= self.layout.first_line && !is_blank && !record.get(0).is_some_and(is_comment) {
                self.add_row(&record, line).map_err(|message| TraceError::new(line, message))?;
            }
        }
        Ok(None)
    }

    fn finish(&mut self, line: u64) -> Result<Trace, TraceError> {
        if self.trace.times.is_empty() {
            return Err(TraceError::new(line, "there is a header but no arrivals"));
        }
        if let Some((mark, doubt)) = self.doubt.take()
            && self.decimal_mark.unwrap_or('.') != mark
        {
            return Err(doubt);
        }
        self.trace.station_count = self.station_numbers.len();
        Ok(std::mem::take(&mut self.trace))
    }

    fn add_row(&mut self, record: &csv::ByteRecord, line: u64) -> Result<(), String> {
        let Layout { separator, width, time, size, service, station, .. } = self.layout;
        if self.trace.rows() == MOST_ROWS {
            return Err(format!("the trace is longer than the limit of {MOST_ROWS} rows"));
        }
        if fields(record, separator).skip(width).any(|field| !field.trim_ascii().is_empty()) {
            return Err(format!("more than {width} fields. With decimal commas, separate the fields by semicolons"));
        }
        let field = |column: Column, name: &str| {
            let field = fields(record, separator).nth(column.index).map(<[u8]>::trim_ascii);
            field.filter(|field| !field.is_empty()).ok_or_else(|| format!("the {name} is missing"))
        };
        if let Some(column) = time {
            self.add_time(&text(field(column, "time")?), column, line)?;
        }
        if let Some(column) = service.or(size) {
            let name = if service.is_some() { "service time" } else { "size" };
            self.add_length(&text(field(column, name)?), name, column, line)?;
        }
        if let Some(column) = station {
            self.add_station(field(column, "station")?)?;
        }
        Ok(())
    }

    fn add_time(&mut self, field: &str, column: Column, line: u64) -> Result<(), String> {
        let (time, per_unit, is_clock) = match (number(field), field.contains(':')) {
            (Some(time), _) => (time, column.per_unit, false),
            (None, true) => (clock_time(field).ok_or_else(|| not_a_number("time", field))?, 1.0, true),
            (None, false) => return Err(not_a_number("time", field)),
        };
        self.note_mark(time, field, line)?;
        if !(0.0..1e10).contains(&(time.value() / per_unit)) && !is_clock {
            return Err(format!(
                "the time {} is not between 0 and 1e10 s; name its unit, as in \"time (ms)\"",
                quoted(field)
            ));
        }
        let from_first_row = is_clock || time.value() / per_unit >= WALL_CLOCK;
        let zero = Number { whole: 0.0, fraction: 0.0, mark: None };
        let origin = *self.origin.get_or_insert(if from_first_row { time } else { zero });
        let seconds = ((time.whole - origin.whole) + (time.fraction - origin.fraction)) / per_unit;
        if self.trace.times.last().is_some_and(|&previous| seconds < previous) {
            return Err(format!("the time {} is earlier than the row before; sort the rows by time", quoted(field)));
        }
        self.trace.times.push(seconds);
        Ok(())
    }

    fn add_length(&mut self, field: &str, name: &str, column: Column, line: u64) -> Result<(), String> {
        let length = number(field).ok_or_else(|| not_a_number(name, field))?;
        // Sizes are whole, so a mark before three digits is more likely a thousands separator.
        if !self.trace.lengths_are_seconds && matches!(length.mark, Some((_, true))) {
            return Err(ambiguous(field));
        }
        self.note_mark(length, field, line)?;
        let length = length.value() / column.per_unit;
        if !(1e-12..=1e9).contains(&length) {
            return Err(format!("the {name} {} must be above 0 and at most 1e9", quoted(field)));
        }
        self.trace.lengths.push(length);
        self.trace.total_length += length;
        Ok(())
    }

    fn note_mark(&mut self, number: Number, field: &str, line: u64) -> Result<(), String> {
        match (number.mark, self.decimal_mark) {
            (Some((mark, _)), Some(known)) if mark != known => {
                return Err(format!("{} has \"{mark}\" where earlier numbers have \"{known}\"", quoted(field)));
            }
            (Some((mark, true)), None) if self.doubt.is_none() => {
                self.doubt = Some((mark, TraceError::new(line, ambiguous(field))));
            }
            (Some((mark, false)), None) => self.decimal_mark = Some(mark),
            _ => {}
        }
        Ok(())
    }

    fn add_station(&mut self, field: &[u8]) -> Result<(), String> {
        let count = self.station_numbers.len();
        let station = *self.station_numbers.entry(field.to_ascii_lowercase()).or_insert(count as u32);
        if self.station_numbers.len() > MOST_STATIONS {
            return Err(format!("more than the limit of {MOST_STATIONS} different stations"));
        }
        self.trace.stations.push(station);
        Ok(())
    }
}

fn quoted(field: &str) -> String {
    format!("\"{}\"", trimmed(field).chars().take(40).collect::<String>().replace(char::is_control, "?"))
}

fn not_a_number(name: &str, field: &str) -> String {
    format!("the {name} {} is not a plain number", quoted(field))
}

fn ambiguous(field: &str) -> String {
    format!("{} is ambiguous: it could have decimals or a thousands separator. Write it without", quoted(field))
}
