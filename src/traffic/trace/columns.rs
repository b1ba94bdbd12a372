//! Works out a trace's layout from its first lines: the separator, the header, and what each column holds.

use super::decode::text;
use super::field::{clock_time, number, trimmed};
use super::reader::TraceError;

/// Tried in this order, because a file separated by tabs or semicolons may have commas in its numbers.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Column {
    pub index: usize,
    /// Divides a field into seconds or bytes.
    pub per_unit: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub separator: u8,
    /// The first line that holds data, from 1.
    pub first_line: u64,
    /// The number of fields in the header or first row.
    pub width: usize,
    pub time: Option<Column>,
    pub size: Option<Column>,
    pub service: Option<Column>,
    pub station: Option<Column>,
}

pub fn csv_reader<R: std::io::Read>(input: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(input)
}

/// The fields that count: a run of spaces is one separator.
pub fn fields(record: &csv::ByteRecord, separator: u8) -> impl Iterator<Item = &[u8]> {
    record.iter().filter(move |field| separator != b' ' || !field.is_empty())
}

fn split(line: &[u8], separator: u8) -> Vec<String> {
    let record = csv_reader(line, separator).into_byte_records().next().and_then(Result::ok).unwrap_or_default();
    let mut fields: Vec<String> = fields(&record, separator).map(|field| trimmed(&text(field)).to_owned()).collect();
    while fields.last().is_some_and(String::is_empty) {
        fields.pop();
    }
    fields
}

/// A space must follow the `#`, so that a spreadsheet's `#DIV/0!` is a fault and not a row dropped in silence.
pub fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b'#'] | [b'#', b' ', ..])
}

fn is_numeric(field: &str) -> bool {
    number(field).or_else(|| clock_time(field)).is_some()
}

impl Layout {
    pub fn detect(head: &[u8]) -> Result<Self, TraceError> {
        if head.contains(&0) {
            let advice = "this is not a text file. From Wireshark, use File > Export Packet Dissections > As CSV";
            return Err(TraceError::new(1, advice));
        }
        let lines = (1..).zip(head.split(|&byte| byte == b'\n')).take(200);
        let mut header: Option<Result<Self, TraceError>> = None;
        let mut stray: Option<(u64, &[u8])> = None;
        for (line_number, line) in lines {
            if is_comment(line) {
                continue;
            }
            // A title can look like a header, so the last one before the data wins.
            if let Some(found) = Self::from_header(line, line_number) {
                header = Some(found);
            } else if let Some(header) = header.take_if(|_| line.iter().any(u8::is_ascii_digit)) {
                return header;
            } else if let Some(bare) = Self::from_bare_row(line, line_number) {
                return match stray {
                    Some((line_number, line)) => Err(Self::unknown_header(line, line_number)),
                    None => bare,
                };
            } else if Self::is_row_like(line) {
                stray = Some((line_number, line));
            }
        }
        header.unwrap_or_else(|| {
            Err(TraceError::new(
                1,
                "found no arrivals. Expected a column named Time, or bare columns of time and length",
            ))
        })
    }

    /// A line with numbers in separate fields is a broken row, not a title, and must not be skipped in silence.
    fn is_row_like(line: &[u8]) -> bool {
        let first_field_counts = line.trim_ascii_start().first().is_some_and(|c| c.is_ascii_digit() || *c == b'-');
        SEPARATORS[..4]
            .iter()
            .map(|&separator| split(line, separator))
            .any(|fields| fields.len() > 1 && (first_field_counts || fields.iter().any(|field| is_numeric(field))))
    }

    fn unknown_header(line: &[u8], line_number: u64) -> TraceError {
        let line: String = text(line).chars().take(60).collect();
        TraceError::new(line_number, format!("\"{line}\" is neither a row of numbers nor a header with a Time column"))
    }

    fn from_bare_row(line: &[u8], line_number: u64) -> Option<Result<Self, TraceError>> {
        let rows = SEPARATORS.into_iter().map(|separator| (separator, split(line, separator)));
        let mut rows = rows.filter(|(_, row)| !row.is_empty() && row.iter().take(2).all(|field| is_numeric(field)));
        let (separator, row) = rows.clone().find(|(_, row)| row.len() > 1).or_else(|| rows.next())?;
        if row.len() > 2 {
            let advice = "more than two columns need a header that names them: time, size, service, station";
            return Some(Err(TraceError::new(line_number, advice)));
        }
        let column = |index: usize| (index < row.len()).then_some(Column { index, per_unit: 1.0 });
        let (time, size) = (column(0), column(1));
        Some(Ok(Self { separator, first_line: line_number, width: row.len(), time, size, ..Self::default() }))
    }

    fn from_header(line: &[u8], line_number: u64) -> Option<Result<Self, TraceError>> {
        let headers = SEPARATORS.into_iter().map(|separator| (separator, split(line, separator)));
        let known = |names: &[String]| names.iter().filter(|name| role(name).is_some()).count();
        let (separator, names) = headers
            .filter(|(_, names)| names.iter().any(|name| matches!(role(name), Some((Role::Time, _)))))
            .min_by_key(|(_, names)| std::cmp::Reverse(known(names).min(2)))?;
        let mut layout = Self { separator, first_line: line_number + 1, width: names.len(), ..Self::default() };
        for (index, name) in names.iter().enumerate() {
            let Some((role, per_unit)) = role(name) else { continue };
            let slot = match role {
                Role::Time => &mut layout.time,
                Role::Size => &mut layout.size,
                Role::Service => &mut layout.service,
                Role::Station => &mut layout.station,
            };
            if let Some(other) = slot.replace(Column { index, per_unit }) {
                let clash = format!("columns \"{}\" and \"{name}\" mean the same; rename one", names[other.index]);
                return Some(Err(TraceError::new(line_number, clash)));
            }
        }
        Some(Ok(layout))
    }
}

#[derive(Clone, Copy)]
enum Role {
    Time,
    Size,
    Service,
    Station,
}

/// What a column of this name holds, and its unit: `Time (ms)`, `arrival_time`, `frame.len`.
fn role(name: &str) -> Option<(Role, f64)> {
    let name = name.to_ascii_lowercase();
    let mut words: Vec<&str> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let unit = match words[..] {
        [_, .., "s" | "sec" | "seconds" | "b" | "byte" | "bytes"] => Some(1.0),
        [_, .., "ms"] => Some(1e3),
        [_, .., "us" | "µs" | "μs"] => Some(1e6),
        [_, .., "ns"] => Some(1e9),
        [_, .., "bit" | "bits"] => Some(8.0),
        _ => None,
    };
    words.truncate(words.len() - usize::from(unit.is_some()));
    let role = match words.concat().as_str() {
        "time" | "t" | "timestamp" | "arrival" | "arrivaltime" | "seconds" => Role::Time,
        "frametimerelative" | "frametimeepoch" => Role::Time,
        "size" | "length" | "len" | "bytes" | "packetsize" | "packetlength" | "framesize" | "framelen" => Role::Size,
        "bits" => return Some((Role::Size, 8.0)),
        "service" | "servicetime" => Role::Service,
        "station" | "source" | "src" | "sender" | "ethsrc" | "ipsrc" => Role::Station,
        _ => return None,
    };
    Some((role, unit.unwrap_or(1.0)))
}
