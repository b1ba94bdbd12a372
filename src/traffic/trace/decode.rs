//! From a file's bytes to lines of text, a piece at a time.

use std::io::{self, Read};

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    /// UTF-8 or a code page. They agree on digits and separators, so single fields are decoded when needed.
    Bytes,
    Utf16Little,
    Utf16Big,
}

/// Reads a file as bytes with no byte-order mark, UTF-16 turned into UTF-8, and every line end as `\n`.
pub struct Decoder {
    bytes: Vec<u8>,
    start: usize,
    position: usize,
    encoding: Encoding,
    after_return: bool,
    ended_line: bool,
}

impl Decoder {
    pub fn new(bytes: Vec<u8>) -> Self {
        let (encoding, start) = match bytes[..] {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding::Bytes, 3),
            [0xFF, 0xFE, ..] => (Encoding::Utf16Little, 2),
            [0xFE, 0xFF, ..] => (Encoding::Utf16Big, 2),
            [1..=255, 0, _, 0, ..] => (Encoding::Utf16Little, 0),
            [0, 1..=255, 0, ..] => (Encoding::Utf16Big, 0),
            _ => (Encoding::Bytes, 0),
        };
        Self { bytes, start, position: start, encoding, after_return: false, ended_line: true }
    }

    pub fn share_read(&self) -> f64 {
        self.position as f64 / self.bytes.len().max(1) as f64
    }

    /// The start of the text, without consuming it.
    pub fn peek(&mut self, length: usize) -> Vec<u8> {
        let mut head = vec![0; length];
        let length = self.fill(&mut head);
        head.truncate(length);
        (self.position, self.after_return, self.ended_line) = (self.start, false, true);
        head
    }

    fn next_unit(&mut self) -> Option<u16> {
        let (unit, width) = match (self.encoding, &self.bytes[self.position..]) {
            (Encoding::Bytes, &[byte, ..]) => (u16::from(byte), 1),
            (Encoding::Utf16Little, &[low, high, ..]) | (Encoding::Utf16Big, &[high, low, ..]) => {
                (u16::from_le_bytes([low, high]), 2)
            }
            _ => return None,
        };
        self.position += width;
        Some(unit)
    }

    fn fill(&mut self, buffer: &mut [u8]) -> usize {
        let mut length = 0;
        // One unit becomes at most three bytes. The last line is ended if the file left it open.
        while length + 3 <= buffer.len() {
            let Some(unit) = self.next_unit().or((!self.ended_line).then_some(0x0A)) else { break };
            let after_return = std::mem::replace(&mut self.after_return, unit == 0x0D);
            self.ended_line = matches!(unit, 0x0A | 0x0D);
            if unit == 0x0A && after_return {
                continue;
            }
            if unit < 0x80 || self.encoding == Encoding::Bytes {
                buffer[length] = if self.ended_line { b'\n' } else { unit as u8 };
                length += 1;
            } else {
                // Halves of surrogate pairs move to a private range, so that different names stay different.
                let code = if (0xD800..0xE000).contains(&unit) { unit + 0x800 } else { unit };
                length += char::from_u32(code.into()).map_or(0, |c| c.encode_utf8(&mut buffer[length..]).len());
            }
        }
        length
    }
}

impl Read for Decoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.fill(buffer))
    }
}

/// One field as text: UTF-8 if it is valid, else a Western code page.
pub fn text(field: &[u8]) -> String {
    match std::str::from_utf8(field) {
        Ok(text) => text.to_owned(),
        Err(_) => field.iter().map(|&byte| char::from(byte)).collect(),
    }
}

/// A whole small file as text, whichever way it was saved.
pub fn decode_text(bytes: Vec<u8>) -> String {
    let most = 2 * bytes.len() + 4;
    text(&Decoder::new(bytes).peek(most))
}
