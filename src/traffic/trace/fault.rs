//! Why a file is refused, as data.

use super::{Column, Pick, Role};

#[derive(Clone, Debug, PartialEq)]
pub struct TraceError {
    /// From 1, if the fault lies in one.
    pub line: Option<u64>,
    pub fault: Fault,
    /// Those that were found, if any.
    pub columns: Vec<Column>,
}

/// A `String` is the field at fault.
#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    TooLarge,
    TooManyRows,
    LineTooLong,
    Foreign(Foreign),
    NoRows,
    NoTimeColumn,
    NoSuchColumn(Role, Pick),
    OneColumnTwice(Role, Role),
    /// Both of two rivals were chosen.
    Rivals(Role, Role),
    OpenQuote,
    TooManyFields(usize),
    TotalAmongRows,
    Missing(Role),
    Unreadable(Role, String),
    UnreadableDate(String),
    OutOfRange(Role, String),
    AllZero,
    /// Numbers and clock times in one column, or times with and without a date.
    MixedNotation(String),
    MixedMarks(String),
    MixedZones(String),
    AmbiguousMark(String),
    AmbiguousDate(String),
    /// Such as `4:30`.
    AmbiguousDuration(Role, String),
    OutOfOrder(Column),
    GapsRunBack,
    /// After this many packets.
    DamagedCapture(usize),
    UntimedPackets,
}

/// Kinds of file that hold no table of packets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Foreign {
    Zip,
    OldExcel,
    Compressed(&'static str),
    Binary,
    Structured,
    Tcpdump,
    TsharkSummary,
    Ns2,
    Ns3,
}

impl Fault {
    pub fn at(self, line: u64) -> TraceError {
        TraceError { line: Some(line), ..self.into() }
    }
}

impl From<Fault> for TraceError {
    fn from(fault: Fault) -> Self {
        Self { line: None, fault, columns: Vec::new() }
    }
}
