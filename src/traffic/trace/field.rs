//! Numbers and clock times in a trace's fields.

/// Whole seconds and the rest are kept apart: a Unix time in one float has lost its nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub whole: f64,
    pub fraction: f64,
    /// The mark in it, and whether that could also be a thousands separator, as in `1,500`.
    pub mark: Option<(char, bool)>,
}

impl Number {
    pub fn value(self) -> f64 {
        self.whole + self.fraction
    }
}

/// Numbers from here on are split into whole and fraction; below it one float is exact enough.
const LARGE: f64 = 1e6;

pub fn trimmed(field: &str) -> &str {
    field.trim_matches(|c: char| c.is_whitespace() || c == '\'' || c == '"')
}

/// A finite number with a decimal point or comma.
pub fn number(field: &str) -> Option<Number> {
    let text = trimmed(field);
    let Some(at) = text.find(['.', ',']) else {
        return Some(Number { whole: finite(text)?, fraction: 0.0, mark: None });
    };
    let (before, mark, after) = (&text[..at], char::from(text.as_bytes()[at]), &text[at + 1..]);
    let value = if mark == '.' { finite(text)? } else { finite(&format!("{before}.{after}"))? };
    let digits_only = after.bytes().all(|byte| byte.is_ascii_digit());
    let could_group = digits_only && after.len() == 3 && (1..=3).contains(&before.len()) && !before.starts_with('0');
    let mark = Some((mark, could_group));
    if value >= LARGE && digits_only {
        return Some(Number { whole: finite(before)?, fraction: finite(&format!("0.{after}"))?, mark });
    }
    Some(Number { whole: value, fraction: 0.0, mark })
}

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

/// `HH:MM:SS.fff`, alone or after a date `YYYY-MM-DD`, in seconds.
pub fn clock_time(field: &str) -> Option<Number> {
    let text = trimmed(field).trim_end_matches('Z');
    let (days, time) = match text.split_once([' ', 'T']) {
        Some((date, time)) => (day_number(date)?, time),
        None => (0.0, text),
    };
    let [hours, minutes, seconds] = three_parts(time, ':')?;
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok()?);
    let seconds = number(seconds)?.value();
    let whole = 86_400.0 * days + 3600.0 * f64::from(hours) + 60.0 * f64::from(minutes);
    (hours < 24 && minutes < 60 && (0.0..61.0).contains(&seconds)).then_some(Number {
        whole,
        fraction: seconds,
        mark: None,
    })
}

fn three_parts(text: &str, separator: char) -> Option<[&str; 3]> {
    text.split(separator).collect::<Vec<_>>().try_into().ok()
}

/// Days since an arbitrary origin, counting years from March so that the leap day comes last.
fn day_number(date: &str) -> Option<f64> {
    let [year, month, day] = three_parts(date, '-')?.map(|part| part.parse::<u16>().ok().map(u32::from));
    let (year, month, day) = (year?, month?, day?);
    if year < 1000 || !(1..=12).contains(&month) || !(1..=31).contains(&day) {
        return None;
    }
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    Some(f64::from(365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day))
}
