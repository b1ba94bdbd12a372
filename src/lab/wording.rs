//! Why a lab cannot be opened.

use crate::scenario::{Wording, excerpt, nearest};

pub enum Refusal<'a> {
    UnknownLab(&'a str),
    NoSuchPart { key: &'a str, count: usize },
}

impl Wording for Refusal<'_> {
    fn words(&self) -> String {
        match self {
            Self::UnknownLab(name) => {
                let names: Vec<&str> = super::all().iter().map(|lab| lab.name.as_str()).collect();
                let advice =
                    nearest(name, names.iter().copied()).map_or(".".into(), |near| format!("; did you mean {near}?"));
                format!("lab \"{}\" is unknown{advice} The labs are: {}", excerpt(name), names.join(", "))
            }
            Self::NoSuchPart { key, count } => {
                format!("{} is no part of this lab, whose last is sweep{count}", excerpt(key))
            }
        }
    }
}
