//! The kinds of value that a key can take.

use super::error::{Error, excerpt};
use super::synonyms;
use super::units::{Unit, significant, unit_of};

pub const INFINITE: &str = "inf";
const MOST_PLACES: f64 = 1e9;
const LONGEST_TEXT: usize = 1024;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// In the bare unit of its key.
    Number(f64),
    Word(&'static str),
    /// Room in a buffer, measured in bytes instead of packets.
    Bytes(f64),
    /// A number of bits, given as the seconds that they take to send.
    Seconds(f64),
    Shares(Vec<f64>),
    Text(String),
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// A number within bounds, or one of a few words.
    Quantity {
        unit: Unit,
        least: f64,
        most: f64,
        words: &'static [&'static str],
    },
    Choice(&'static [&'static str]),
    /// A number of packets, a size with its unit, or `inf`.
    Capacity {
        least: f64,
    },
    /// Numbers from 0 to 1, separated by semicolons.
    Shares,
    Text,
}

impl Kind {
    pub fn unit(self) -> Option<Unit> {
        match self {
            Self::Quantity { unit, .. } => Some(unit),
            Self::Capacity { .. } => Some(Unit::Count),
            Self::Choice(_) | Self::Shares | Self::Text => None,
        }
    }

    /// The error is the reason, to be put after the text.
    pub fn parse(self, text: &str) -> Result<Value, String> {
        let text = text.trim();
        if text.is_empty() {
            return Err("has no value".into());
        }
        let word = |words: &[&'static str]| synonyms::word_among(text, words).map(Value::Word);
        match self {
            Self::Quantity { unit: Unit::Bits, .. } if is_time(text) => {
                bounded(Unit::Seconds, text, 0.0, f64::MAX).map(Value::Seconds)
            }
            Self::Quantity { unit, least, most, words } => {
                word(words).map_or_else(|| bounded(unit, text, least, most).map(Value::Number), Ok)
            }
            Self::Choice(words) => word(words).ok_or_else(|| match nearest(text, words.iter().copied()) {
                Some(word) => format!("is unknown; did you mean {word}?"),
                None => "is unknown".into(),
            }),
            Self::Capacity { least } => match word(&[INFINITE]) {
                Some(infinite) => Ok(infinite),
                None if Unit::Count.parse(text).is_ok() => {
                    bounded(Unit::Count, text, least, MOST_PLACES).map(Value::Number)
                }
                None => bounded(Unit::Bytes, text, least, 1e12).map(Value::Bytes),
            },
            Self::Shares => text
                .split(';')
                .map(|share| bounded(Unit::Fraction, share, 0.0, 1.0))
                .collect::<Result<_, _>>()
                .map(Value::Shares),
            Self::Text if text.len() > LONGEST_TEXT => Err("is too long".into()),
            Self::Text => Ok(Value::Text(text.into())),
        }
    }

    /// A value past the bounds too, as one that was worked out from other keys may be.
    pub fn parse_unbounded(self, text: &str) -> Option<Value> {
        bounded(self.unit()?, text, 0.0, f64::MAX).ok().map(Value::Number)
    }

    /// What was typed over a value on show. A bare number takes the unit that was shown.
    pub fn typed_over(self, shown: Option<&Value>, typed: &str) -> String {
        let is_bare = !typed.trim().is_empty() && unit_of(typed).is_empty();
        match shown {
            Some(value @ (Value::Number(_) | Value::Bytes(_) | Value::Seconds(_))) if is_bare => {
                format!("{} {}", typed.trim(), unit_of(&self.show(value))).trim_end().into()
            }
            _ => typed.into(),
        }
    }

    /// The whole message for a `reason` that [`Self::parse`] gave.
    pub fn refusal(self, key: &str, text: &str, reason: &str) -> Error {
        let stop = if reason.ends_with('?') { "" } else { "." };
        Error::new(format!("{key}={} {reason}{stop} Allowed: {}", excerpt(text), self.allowed()))
    }

    pub fn allowed(self) -> String {
        match self {
            Self::Quantity { unit, least, most, words } => {
                let whole = if unit == Unit::Count { "a whole number from " } else { "" };
                let words: String = words.iter().map(|word| format!(", or {word}")).collect();
                let show = |bound: f64| match unit {
                    Unit::Count | Unit::Fraction | Unit::Plain if bound >= 1e9 => format!("{bound:e}"),
                    _ => unit.show_to(bound, 6),
                };
                format!("{whole}{} to {}{words}", show(least), show(most))
            }
            Self::Choice(words) => words.join(", "),
            Self::Capacity { least } => format!("{least} to 1e9 packets, a size such as 4500B, or inf"),
            Self::Shares => "one number from 0 to 1 for each station, such as 0;0.4;1".into(),
            Self::Text => "the name of a file".into(),
        }
    }

    /// Text that parses back to the same value.
    pub fn write(self, value: &Value) -> String {
        match value {
            Value::Number(number) => self.unit().unwrap_or(Unit::Plain).write(*number),
            Value::Word(word) => (*word).into(),
            Value::Bytes(bytes) => format!("{bytes}B"),
            Value::Seconds(seconds) => match Unit::Seconds.write(*seconds) {
                natural if is_time(&natural) => natural,
                bare => format!("{bare}s"),
            },
            Value::Shares(shares) => shares.iter().map(f64::to_string).collect::<Vec<_>>().join(";"),
            Value::Text(text) => text.clone(),
        }
    }

    /// Text for reading, which may be rounded.
    pub fn show(self, value: &Value) -> String {
        match (value, self.unit()) {
            (Value::Number(number), Some(Unit::PerSecond)) => significant(*number, 4),
            (Value::Number(number), Some(Unit::Count)) => number.to_string(),
            (Value::Number(number), Some(unit)) => unit.show_to(*number, 4),
            (Value::Bytes(bytes), _) => format!("{bytes} B"),
            (Value::Seconds(seconds), _) => Unit::Seconds.show_to(*seconds, 4),
            _ => self.write(value),
        }
    }
}

fn is_time(text: &str) -> bool {
    unit_of(text).contains(char::is_alphabetic) && Unit::Seconds.parse(text).is_ok()
}

fn bounded(unit: Unit, text: &str, least: f64, most: f64) -> Result<f64, String> {
    match unit.parse(text)? {
        number if number < 0.0 => Err("is negative".into()),
        number if number < least => Err("is too small".into()),
        number if number > most => Err("is over the limit".into()),
        number if unit == Unit::Count && number.fract() != 0.0 => Err("is not a whole number".into()),
        number => Ok(number),
    }
}

/// The candidate that a mistyped word most likely meant, if any is close.
pub fn nearest<'a>(typed: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let typed: String = typed.to_ascii_lowercase().chars().take(40).collect();
    let distance =
        |candidate: &str| match typed.len() > 2 && (candidate.contains(&typed) || typed.starts_with(candidate)) {
            true => 1,
            false => strsim::osa_distance(&typed, candidate),
        };
    candidates.min_by_key(|candidate| distance(candidate)).filter(|best| distance(best) <= 1 + typed.len() / 3)
}
