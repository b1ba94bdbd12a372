//! What is wrong with a scenario.

/// Input that lanlab refuses. The message names the key, the value and what is allowed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    key: Option<&'static str>,
    message: String,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { key: None, message: message.into() }
    }

    pub(crate) fn at(key: &'static str, message: impl Into<String>) -> Self {
        Self { key: Some(key), message: message.into() }
    }

    pub(crate) fn about(self, key: &'static str) -> Self {
        Self { key: Some(key), ..self }
    }

    /// The scenario key to correct, if the fault lies with one.
    pub fn key(&self) -> Option<&str> {
        self.key
    }
}

/// A user's text, made short and free of control characters for use in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown = text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{FFFD}' } else { c });
    shown.chain(text.chars().nth(LONGEST).map(|_| '…')).collect()
}
