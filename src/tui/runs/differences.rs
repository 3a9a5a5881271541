//! The settings in which runs differ, as the words of `train` that set them.

use crate::session::{Role, Settings};
use crate::tui::sessions::flags::{Flags, common_flags, method_flags};
use crate::tui::sessions::{Detail, contents};

/// For each setting that differs, what was typed for each run; empty where that is nothing.
pub fn differences(runs: &[&Detail]) -> Vec<Vec<String>> {
    let settings: Vec<_> = runs.iter().map(|run| &run.settings).collect();
    let mut all = vec![settings.iter().map(|run| run.method.name().to_owned()).collect()];
    all.extend([Role::Grammar, Role::Data, Role::Holdout].map(|role| files(&settings, role)));
    let own: Vec<_> = settings.iter().map(|run| method_flags(&run.method)).collect();
    let common: Vec<_> = runs.iter().map(|run| common_flags(&run.settings, run.status.total)).collect();
    all.extend(side_by_side(&own).chain(side_by_side(&common)));
    all.retain(|words: &Vec<String>| words.iter().any(|other| *other != words[0]));
    all
}

/// Empty if all runs read the same. Different files of one name are numbered.
fn files(runs: &[&Settings], role: Role) -> Vec<String> {
    let name = |run: &Settings| {
        let mut files = run.inputs.iter().filter(|file| file.role == role);
        let Some(first) = files.next() else { return String::new() };
        let flag = if role == Role::Holdout { "--holdout " } else { "" };
        let name = quoted(first.origin.rsplit('/').next().unwrap_or_default());
        match files.count() {
            0 => format!("{flag}{name}"),
            more => format!("{flag}{name} and {more} more"),
        }
    };
    let named: Vec<_> = runs.iter().map(|run| (name(run), contents(run, role))).collect();
    if named.iter().all(|file| file.1 == named[0].1) {
        return Vec::new();
    }
    let told_apart = |file: &(String, Vec<u32>)| {
        let versions = distinct(named.iter().filter(|other| other.0 == file.0));
        match versions.iter().position(|version| *version == file).filter(|_| versions.len() > 1) {
            Some(place) => format!("{} (version {})", file.0, place + 1),
            None => file.0.clone(),
        }
    };
    named.iter().map(told_apart).collect()
}

/// In the order in which they first come.
pub fn distinct<T: PartialEq>(all: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in all {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}

fn side_by_side(runs: &[Flags]) -> impl Iterator<Item = Vec<String>> {
    distinct(runs.iter().flatten().map(|flag| &flag.0)).into_iter().map(|name| {
        let words = |(flag, value): &(String, Option<String>)| match value {
            Some(value) => format!("{flag} {}", quoted(value)),
            None => flag.clone(),
        };
        runs.iter()
            .map(|flags| flags.iter().find(|flag| flag.0 == *name).map(words).unwrap_or_default())
            .collect()
    })
}

fn quoted(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "._-,".contains(c));
    if is_plain { text.into() } else { shlex::try_quote(text).unwrap_or_default().into() }
}
