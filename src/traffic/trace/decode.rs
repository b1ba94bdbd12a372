//! From a file's bytes to lines of text.

use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    /// UTF-8 or a code page. They agree on digits and separators, so each line is decoded on its own.
    Bytes,
    Utf16Little,
    Utf16Big,
}

/// The encoding, and the length of its byte-order mark.
fn encoding_of(bytes: &[u8]) -> (Encoding, usize) {
    match bytes {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Bytes, 3),
        [0xFF, 0xFE, ..] => (Encoding::Utf16Little, 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16Big, 2),
        [1..=255, 0, _, 0, ..] => (Encoding::Utf16Little, 0),
        [0, 1..=255, 0, ..] => (Encoding::Utf16Big, 0),
        _ => (Encoding::Bytes, 0),
    }
}

/// A place in a text file of any encoding and line end.
#[derive(Clone)]
pub struct Lines {
    bytes: Arc<Vec<u8>>,
    encoding: Encoding,
    position: usize,
    /// Of the line last read, from 1.
    pub number: u64,
}

impl Lines {
    pub fn new(bytes: Arc<Vec<u8>>) -> Self {
        let (encoding, position) = encoding_of(&bytes);
        Self { bytes, encoding, position, number: 0 }
    }

    pub fn share_read(&self) -> f64 {
        self.position as f64 / self.bytes.len().max(1) as f64
    }

    fn unit_at(&self, position: usize) -> Option<u16> {
        match (self.encoding, self.bytes.get(position..)?) {
            (Encoding::Bytes, &[byte, ..]) => Some(byte.into()),
            (Encoding::Utf16Little, &[low, high, ..]) | (Encoding::Utf16Big, &[high, low, ..]) => {
                Some(u16::from_le_bytes([low, high]))
            }
            _ => None,
        }
    }

    /// Replaces `line` by the next, without its end. Returns whether there was one.
    pub fn read(&mut self, line: &mut String) -> bool {
        line.clear();
        if self.unit_at(self.position).is_none() {
            return false;
        }
        let width = if self.encoding == Encoding::Bytes { 1 } else { 2 };
        if self.encoding == Encoding::Bytes {
            let rest = &self.bytes[self.position..];
            let length = rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len());
            match std::str::from_utf8(&rest[..length]) {
                Ok(text) => line.push_str(text),
                Err(_) => line.extend(rest[..length].iter().map(|&byte| char::from(byte))),
            }
            self.position += length;
        } else {
            let positions = (self.position..).step_by(2);
            let units: Vec<u16> =
                positions.map_while(|at| self.unit_at(at).filter(|unit| !matches!(unit, 0x0A | 0x0D))).collect();
            line.push_str(&String::from_utf16_lossy(&units));
            self.position += 2 * units.len();
        }
        let is_pair = (self.unit_at(self.position), self.unit_at(self.position + width)) == (Some(0x0D), Some(0x0A));
        self.position += if is_pair { 2 * width } else { width };
        self.number += 1;
        true
    }
}

/// A whole small file as text, whichever way it was saved. Every line ends with `\n`.
pub fn decode_text(bytes: Vec<u8>) -> String {
    let (mut lines, mut line, mut text) = (Lines::new(bytes.into()), String::new(), String::new());
    while lines.read(&mut line) {
        text.extend([&line, "\n"]);
    }
    text
}
