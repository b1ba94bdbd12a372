//! The parameter reference, for `lanlab keys` and docs/parameters.md.

use super::{PARAMETERS, Parameter, Scope};

fn default(parameter: &Parameter) -> String {
    match parameter.defaults {
        [(_, only)] => (*only).into(),
        defaults => {
            let describe = |(index, (scope, text)): (usize, &(Scope, &str))| match index + 1 == defaults.len() {
                true => format!("else {text}"),
                false => format!("{text} ({})", scope.describe()),
            };
            defaults.iter().enumerate().map(describe).collect::<Vec<_>>().join("; ")
        }
    }
}

pub fn plain() -> String {
    let entry = |parameter: &Parameter| {
        let Parameter { key, help, kind, scope, .. } = parameter;
        let default =
            if parameter.defaults.is_empty() { String::new() } else { format!(" Default: {}.", default(parameter)) };
        format!("{key:<12} {help}\n{:<12} Allowed: {}.{default} For: {}.\n", "", kind.allowed(), scope.describe())
    };
    PARAMETERS.iter().map(entry).collect()
}

pub fn markdown() -> String {
    let row = |parameter: &Parameter| {
        let Parameter { key, help, kind, scope, .. } = parameter;
        format!("| `{key}` | {help} | {} | {} | {} |\n", kind.allowed(), default(parameter), scope.describe())
    };
    let rows: String = PARAMETERS.iter().map(row).collect();
    format!("| key | meaning | allowed | default | for |\n|---|---|---|---|---|\n{rows}")
}
