//! A scenario as text: pairs of `key=value` in a link, a file or a string.

use super::error::{Error, excerpt};
use super::{synonyms, table};

const LONGEST: usize = 1 << 16;
/// Links made by the page open and close with these, so that one cut short anywhere is recognised.
const LINK_START: (&str, &str) = ("link", "1");
const LINK_END: (&str, &str) = ("end", "1");
/// Keys of a link or an element that choose how the page looks, and have no bearing on a run.
pub const VIEW_KEYS: [&str; 5] = ["panels", "controls", "charts", "theme", "autoplay"];

pub fn is_view_key(key: &str) -> bool {
    VIEW_KEYS.contains(&key)
}

/// Splits text into keys and values. Pairs are separated by `&`, line ends or spaces; `%XX` escapes are decoded.
pub fn pairs(text: &str) -> Result<Vec<(String, String)>, Error> {
    if text.len() > LONGEST {
        return Err(Error::new(format!("the scenario is longer than the limit of {LONGEST} characters")));
    }
    let text = text.trim_start_matches('\u{FEFF}').trim();
    // Only text of several lines has comments; on a single line, `#` starts a link's fragment.
    let is_comment = |line: &&str| line.starts_with('#') && text.contains('\n');
    let lines = text.lines().map(str::trim).filter(|line| !is_comment(line)).map(without_address);
    let pieces: Vec<&str> = lines.flat_map(|line| line.split('&')).flat_map(split_at_spaces).collect();
    let is_link = pieces.first().is_some_and(|first| first.starts_with("link="));
    if is_link && !pieces.contains(&"end=1") {
        return Err(Error::new("this link is cut off: it should end with \"&end=1\". Ask for the whole link"));
    }
    let mut pairs = Vec::new();
    for piece in pieces {
        let (key, value) = piece.split_once('=').ok_or_else(|| {
            Error::new(format!(
                "\"{}\" has no value: write key=value. If it is from a link, the link may be cut off",
                excerpt(piece)
            ))
        })?;
        let (key, value) = (synonyms::key(&unescape(key.trim())), unescape(value.trim()));
        match (key.as_str(), value.as_str()) {
            LINK_START | LINK_END => {}
            ("link", newer) => {
                return Err(Error::new(format!("this link has format {}; this lanlab reads format 1", excerpt(newer))));
            }
            _ => pairs.push((key, value)),
        }
    }
    Ok(pairs)
}

/// The fragment of a whole URL, or the text itself if it is none.
fn without_address(text: &str) -> &str {
    match text.split_once('#') {
        Some((address, fragment)) if address.is_empty() || address.contains("://") => fragment,
        _ => text.trim_start_matches('?'),
    }
}

/// A space starts a new pair only before `word=`, so that `rate=10 Mbps` stays whole.
fn split_at_spaces(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut end = text.len();
    for (equals, _) in text.rmatch_indices('=') {
        let start = text[..equals].trim_end().trim_end_matches(|c: char| c.is_alphabetic() || c == '_').len();
        if equals < end && text[..start].ends_with(char::is_whitespace) {
            pieces.push(text[start..end].trim());
            end = start;
        }
    }
    pieces.push(text[..end].trim());
    pieces.into_iter().rev().filter(|piece| !piece.is_empty()).collect()
}

/// A `%` that starts no escape stays, as in `load=80%`.
fn unescape(text: &str) -> String {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text.as_bytes();
    while let [first, tail @ ..] = rest {
        let digit = |index: usize| tail.get(index).and_then(|&byte| char::from(byte).to_digit(16));
        let (byte, used) = match (first, digit(0), digit(1)) {
            (b'%', Some(high), Some(low)) => ((high * 16 + low) as u8, 3),
            _ => (*first, 1),
        };
        bytes.push(byte);
        rest = &rest[used..];
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn escape(text: &str) -> String {
    let keep = |byte: u8| byte.is_ascii_alphanumeric() || b"-._/;:,()".contains(&byte);
    text.bytes().map(|byte| if keep(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") }).collect()
}

/// The inverse of [`pairs`].
pub fn join<K: AsRef<str>>(pairs: &[(K, String)], separator: &str) -> String {
    pairs.iter().map(|(key, value)| format!("{}={}", key.as_ref(), escape(value))).collect::<Vec<_>>().join(separator)
}

/// A URL's fragment, without the `#`.
pub fn link<K: AsRef<str>>(pairs: &[(K, String)]) -> String {
    format!("{}={}&{}&{}={}", LINK_START.0, LINK_START.1, join(pairs, "&"), LINK_END.0, LINK_END.1)
}

/// `pairs` with `changes` in place of whatever says the same: the key itself, its twin, or any stop for a stop.
pub fn replaced(mut pairs: Vec<(String, String)>, changes: &[(String, String)]) -> Vec<(String, String)> {
    let is_stop = |key: &str| ["duration", "packets", "events"].contains(&key);
    let is_replaced = |key: &str| {
        let twins = table::parameter(key).map_or(&[][..], |parameter| parameter.twins);
        changes.iter().any(|(changed, _)| {
            changed == key || twins.contains(&changed.as_str()) || (is_stop(changed) && is_stop(key))
        })
    };
    let derived = table::stale_twins(|key| pairs.iter().any(|(given, _)| given == key), is_replaced);
    pairs.retain(|(key, value)| !is_replaced(if key == "x" { value } else { key }) && !derived.contains(&key.as_str()));
    pairs.retain(|(key, _)| key != "x" || !is_replaced("x"));
    pairs.extend_from_slice(changes);
    pairs
}
