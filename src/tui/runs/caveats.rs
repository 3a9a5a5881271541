//! Why the curves of a comparison may not be read against each other.

use super::differences::distinct;
use super::pins::Overlaid;
use crate::data::DataOptions;
use crate::session::{Method, Role};
use crate::tui::sessions::contents;

const HELD_OUT: &str = "holdout_log_likelihood";

/// Whether a column is a log-probability of the data, so that higher is better.
pub fn is_score(column: &str) -> bool {
    column.contains("log_") || column.contains("bound")
}

/// One sentence each.
pub fn caveats(runs: &[Overlaid], column: &str) -> Vec<String> {
    let (having, lacking): (Vec<_>, Vec<_>) =
        runs.iter().partition(|run| run.detail.columns.iter().any(|name| name == column));
    let mut caveats = Vec::from_iter(is_score(column).then(|| incomparable(&having, column)).flatten());
    for (is_blank, names) in groups(&lacking, |run| run.detail.columns.is_empty()) {
        caveats.push(if is_blank {
            format!("No trace yet in {names}.")
        } else {
            format!("No {column} in {names}.")
        });
    }
    caveats
}

fn incomparable(runs: &[Overlaid], column: &str) -> Option<String> {
    let (role, data) =
        if column == HELD_OUT { (Role::Holdout, "held-out data") } else { (Role::Data, "data") };
    let same_files = |role| groups(runs, |run| contents(&run.detail.settings, role));
    let same_reading = groups(runs, |run| {
        let settings = &run.detail.settings;
        (settings.text, DataOptions { label_column: None, ..settings.data.clone() }, settings.cleaning)
    });
    let same_meaning = groups(runs, |run| meaning(&run.detail.settings.method, column));
    let letters = |names: Vec<String>| names.join(" and ");
    if same_files(role).len() > 1 {
        let names = same_files(role).into_iter().map(|group| group.1).collect();
        Some(format!("Not comparable: {} have different {data}.", letters(names)))
    } else if same_reading.len() > 1 {
        let names = same_reading.into_iter().map(|group| group.1).collect();
        Some(format!("Not comparable: {} read the {data} differently.", letters(names)))
    } else if same_meaning.len() > 1 {
        let parts: Vec<_> =
            same_meaning.iter().map(|(meaning, names)| format!("in {names} it {meaning}")).collect();
        let agree_held_out = groups(runs, |run| meaning(&run.detail.settings.method, HELD_OUT)).len() == 1;
        let cure = if agree_held_out { " Compare by --holdout." } else { "" };
        Some(format!("Not comparable: {}.{cure}", parts.join("; ")))
    } else {
        (same_files(Role::Grammar).len() > 1)
            .then(|| "The grammars differ: comparable only if they parse the same sentences.".into())
    }
}

/// Each value of `key`, with the letters of the runs that have it, such as `A/C`.
fn groups<K: PartialEq>(runs: &[Overlaid], key: impl Fn(&Overlaid) -> K) -> Vec<(K, String)> {
    let group = |value: K| {
        let names: Vec<_> =
            runs.iter().filter(|run| key(run) == value).map(|run| run.letter.name()).collect();
        (value, names.join("/"))
    };
    distinct(runs.iter().map(&key)).into_iter().map(group).collect()
}

/// What a method's log-likelihood is the probability of.
fn meaning(method: &Method, column: &str) -> &'static str {
    match (method, column == HELD_OUT) {
        (Method::Em(_), _) | (Method::Mcmc(_) | Method::Hdp(_), true) => "sums over all trees",
        (Method::Mcmc(_), false) => "scores one sampled tree a sentence",
        (Method::Hdp(_), false) => "scores sampled trees given its hyperparameters",
        (Method::Vhmm(_), false) => "scores the data with sampled states",
        (Method::Vhmm(_), true) => "sums over hidden states",
        (Method::Tig(_), false) => "scores trees with sampled derivations",
        (Method::Tig(_), true) => "scores given trees",
    }
}
