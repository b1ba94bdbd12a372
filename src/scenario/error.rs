//! What is wrong with a scenario.

use super::Wording;

/// Input that lanlab refuses. The message names the key, the value and what is allowed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    key: Option<&'static str>,
    message: String,
}

impl Error {
    pub(crate) fn new(refusal: impl Wording) -> Self {
        Self { key: None, message: refusal.words() }
    }

    pub(crate) fn at(key: &'static str, refusal: impl Wording) -> Self {
        Self { key: Some(key), message: refusal.words() }
    }

    /// The scenario key to correct, if the fault lies with one.
    pub fn key(&self) -> Option<&str> {
        self.key
    }
}
