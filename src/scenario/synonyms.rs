//! The textbooks' words for our keys and choices. Links and reports are written with ours.

const KEYS: [(&str, &str); 5] = [("λ", "lambda"), ("μ", "mu"), ("µ", "mu"), ("ρ", "load"), ("rho", "load")];

/// Each of our words, and those that stand for it where a key does not allow them themselves.
const WORDS: [(&str, &[&str]); 9] = [
    ("inf", &["∞", "infinity", "infinite", "unlimited"]),
    ("poisson", &["exponential", "exp", "markov"]),
    ("exponential", &["exp"]),
    ("fixed", &["constant", "deterministic"]),
    ("constant", &["fixed", "deterministic"]),
    ("normal", &["gaussian"]),
    ("802.3", &["ethernet", "csma/cd", "csma-cd"]),
    ("aloha", &["pure-aloha"]),
    ("token", &["token-ring"]),
];

/// Our name for a key in any letter case, whether or not there is such a key.
pub fn key(typed: &str) -> String {
    let typed = typed.to_ascii_lowercase();
    KEYS.iter().find(|(synonym, _)| *synonym == typed).map_or(typed.clone(), |(_, key)| (*key).into())
}

pub fn word_among(typed: &str, allowed: &[&'static str]) -> Option<&'static str> {
    let typed = typed.to_ascii_lowercase().replace([' ', '_'], "-");
    let stands_for = |word: &str| WORDS.iter().any(|(ours, theirs)| *ours == word && theirs.contains(&typed.as_str()));
    allowed.iter().copied().find(|word| *word == typed || stands_for(word))
}
