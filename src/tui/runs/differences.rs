//! The settings in which runs differ, as the words of `train` that set them.

use serde::Serialize;
use serde_json::{Value, json};

use crate::session::{Method, Role, Settings};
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

/// Each setting's name, and the words that set it.
type Flags = Vec<(String, String)>;

fn side_by_side(runs: &[Flags]) -> impl Iterator<Item = Vec<String>> {
    distinct(runs.iter().flatten().map(|flag| &flag.0)).into_iter().map(|name| {
        let words = |flags: &Flags| flags.iter().find(|flag| flag.0 == *name).map(|flag| flag.1.clone());
        runs.iter().map(|flags| words(flags).unwrap_or_default()).collect()
    })
}

/// Settings are saved under the names of their flags, so a new one shows here by itself.
fn flags(settings: impl Serialize) -> Flags {
    let Ok(Value::Object(fields)) = serde_json::to_value(settings) else { return Vec::new() };
    let flag = |(name, value): (String, Value)| {
        let flag = format!("--{}", name.replace('_', "-"));
        match value {
            Value::Null | Value::Bool(false) => None,
            Value::Bool(true) => Some((name, flag)),
            value => Some((name, format!("{flag} {}", typed(&value)))),
        }
    };
    fields.into_iter().filter_map(flag).collect()
}

fn typed(value: &Value) -> String {
    match value {
        Value::String(text) => quoted(text),
        Value::Array(parts) => parts.iter().map(typed).collect::<Vec<_>>().join(","),
        other => other.to_string().trim_end_matches(".0").to_owned(),
    }
}

fn quoted(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(char::is_alphanumeric);
    let is_name = text.contains('.') && text.chars().all(|c| c.is_alphanumeric() || "._-".contains(c));
    if is_plain || is_name { text.into() } else { shlex::try_quote(text).unwrap_or_default().into() }
}

fn method_flags(method: &Method) -> Flags {
    let mut own = flags(method);
    own.retain(|(name, _)| name != "name" && name != "fixed_order");
    if matches!(method, Method::Vhmm(vhmm) if vhmm.fixed_order) {
        own.retain(|(name, _)| name != "order_prior");
        own.iter_mut().for_each(|(_, words)| *words = words.replace("--max-order", "--order"));
    }
    own
}

fn common_flags(settings: &Settings, iterations: u64) -> Flags {
    let data = settings.inputs.iter().find(|file| file.role == Role::Data);
    let mut all = [flags(settings.text), flags(&settings.data)].concat();
    if settings.method.is_tig() {
        all.extend(flags(settings.cleaning));
    }
    all.extend(flags(&settings.grammar));
    all.extend(flags(json!({
        "encoding": data.and_then(|file| file.encoding),
        "format": data.and_then(|file| file.format),
        "chains": settings.chains,
        "iterations": iterations,
        "keep_samples": settings.keep_samples,
        "checkpoint_every": settings.checkpoint_every,
        "seed": settings.seed,
    })));
    all
}

#[cfg(test)]
mod tests {
    use clap::Args;

    use super::*;
    use crate::learn::{em, hdp, mcmc, tig, vhmm};
    use crate::session::Session;

    #[test]
    fn every_methods_settings_are_flags_that_it_takes() {
        let fixtures = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1");
        let sessions = Session::list(&fixtures).unwrap();
        assert!(sessions.len() >= 5);
        for (_, session) in sessions {
            let mut method = session.unwrap().settings().method.clone();
            let augment = match &mut method {
                Method::Em(_) => em::EmSettings::augment_args,
                Method::Mcmc(_) => mcmc::McmcSettings::augment_args,
                Method::Hdp(_) => hdp::HdpSettings::augment_args,
                Method::Tig(_) => tig::TigSettings::augment_args,
                Method::Vhmm(own) => {
                    own.fixed_order = own.states == 2;
                    vhmm::VhmmFlags::augment_args
                }
            };
            let line: String = method_flags(&method).iter().map(|flag| format!(" {}", flag.1)).collect();
            assert_eq!(line.contains("--order 3"), matches!(&method, Method::Vhmm(own) if own.fixed_order));
            let words = shlex::split(&format!("train{line}")).unwrap();
            assert!(words.len() > 1);
            augment(clap::Command::new("train")).try_get_matches_from(words).unwrap();
        }
    }
}
