//! Results as CSV: a row for each run, in seconds, bytes and bit/s, with its whole scenario and the version.

use super::{Report, Study, VERSION, draws};
use crate::models::{all_metrics, parameters};
use crate::scenario::Value;

/// Text that a spreadsheet would take for a formula gets an apostrophe in front.
fn inert(field: &str) -> String {
    let is_formula = field.trim_start().starts_with(['=', '+', '-', '@']) && field.parse::<f64>().is_err();
    if is_formula || field.starts_with(['\t', '\r']) { format!("'{field}") } else { field.to_owned() }
}

pub fn write(rows: &[Vec<String>]) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in rows {
        // Writing to memory cannot fail.
        _ = writer.write_record(row.iter().map(|field| inert(field)));
    }
    let text = String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default();
    // Without a byte-order mark Excel reads a code page. Other programs trip over one, so it is there only if needed.
    if text.is_ascii() { text } else { format!("\u{FEFF}{text}") }
}

/// Our own words need no byte-order mark.
fn in_ascii(notes: &str) -> String {
    notes.replace('µ', "u").replace('μ', "mu").replace('λ', "lambda")
}

pub fn number(number: Option<f64>) -> String {
    number.map(|number| number.to_string()).unwrap_or_default()
}

pub fn of_reports(reports: &[&Report]) -> String {
    let mut rows = vec![Vec::new(); reports.len() + 1];
    let mut column = |name: &str, always: bool, field: &dyn Fn(&Report) -> String| {
        let fields: Vec<String> = reports.iter().map(|report| field(report)).collect();
        if always || fields.iter().any(|field| !field.is_empty()) {
            rows.iter_mut().zip([name.to_owned()].into_iter().chain(fields)).for_each(|(row, field)| row.push(field));
        }
    };
    for parameter in parameters() {
        column(parameter.key, false, &|report| match report.scenario.value(parameter) {
            Some(Value::Number(value)) => number(Some(*value)),
            value => value.map(|value| parameter.kind.write(value)).unwrap_or_default(),
        });
    }
    for metric in
        all_metrics().into_iter().filter(|metric| reports.iter().any(|report| report.metric(metric.key).is_some()))
    {
        column(metric.key, true, &|report| number(report.measure(metric).value));
        column(&format!("{}_ci95", metric.key), true, &|report| number(report.measure(metric).ci95));
        column(&format!("{}_theory", metric.key), true, &|report| number(report.measure(metric).theory));
    }
    for (key, _) in reports.first().map(|report| report.counts).unwrap_or_default() {
        // `events` is also a scenario's key.
        column(if key == "events" { "events_run" } else { key }, true, &|report| {
            number(report.count(key).map(|n| n as f64))
        });
    }
    column("simulated_time", true, &|report| number(Some(report.simulated_time)));
    column("host_seconds", false, &|report| number(report.host_seconds));
    column("notes", true, &|report| in_ascii(&report.notes().join(" ")));
    column("version", true, &|_| VERSION.into());
    write(&rows)
}

/// Rows under `header`, with two more columns whose first row holds the scenario and the version.
pub fn with_origin(header: &[&str], mut rows: Vec<Vec<String>>, scenario: &str) -> String {
    if rows.is_empty() {
        rows.push(vec![String::new(); header.len()]);
    }
    for (index, row) in rows.iter_mut().enumerate() {
        row.extend([scenario, VERSION].map(|field| if index == 0 { field.to_owned() } else { String::new() }));
    }
    rows.insert(0, header.iter().chain(&["scenario", "version"]).map(|name| (*name).to_owned()).collect());
    write(&rows)
}

pub fn of_studies(studies: &[&Study]) -> String {
    if let [study] = studies
        && let Some(draws) = draws::of(&study.sweep)
    {
        let rows = draws.values.iter().map(|&value| vec![number(Some(value))]).collect();
        return with_origin(&["draw"], rows, &study.sweep.to_string());
    }
    let reports: Vec<&Report> = studies.iter().flat_map(|study| study.points()).map(|point| &point.report).collect();
    of_reports(&reports)
}
