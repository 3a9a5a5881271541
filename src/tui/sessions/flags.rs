//! A run's settings, as the flags of `train` that set them.

use serde::Serialize;
use serde_json::{Value, json};

use crate::session::{Method, Role, Settings};

/// Each with its value, unless it is a switch.
pub type Flags = Vec<(String, Option<String>)>;

pub fn run_flags(settings: &Settings, iterations: u64) -> Flags {
    [method_flags(&settings.method), common_flags(settings, iterations)].concat()
}

pub fn method_flags(method: &Method) -> Flags {
    let mut own = flags(method);
    own.retain(|(flag, _)| flag != "--name" && flag != "--fixed-order");
    if matches!(method, Method::Vhmm(vhmm) if vhmm.fixed_order) {
        own.retain(|(flag, _)| flag != "--order-prior");
        own.iter_mut().for_each(|(flag, _)| *flag = flag.replace("--max-order", "--order"));
    }
    own
}

pub fn common_flags(settings: &Settings, iterations: u64) -> Flags {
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

/// Settings are saved under the names of their flags, so a new one shows here by itself.
fn flags(settings: impl Serialize) -> Flags {
    let Ok(Value::Object(fields)) = serde_json::to_value(settings) else { return Vec::new() };
    let flag = |(name, value): (String, Value)| {
        let flag = format!("--{}", name.replace('_', "-"));
        match value {
            Value::Null | Value::Bool(false) => None,
            Value::Array(parts) if parts.is_empty() => None,
            Value::Bool(true) => Some((flag, None)),
            value => Some((flag, Some(typed(&value)))),
        }
    };
    fields.into_iter().filter_map(flag).collect()
}

fn typed(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(parts) => parts.iter().map(typed).collect::<Vec<_>>().join(","),
        other => other.to_string().trim_end_matches(".0").to_owned(),
    }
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
            let words =
                |(flag, value): (String, Option<String>)| format!(" {flag} {}", value.unwrap_or_default());
            let line: String = method_flags(&method).into_iter().map(words).collect();
            assert_eq!(line.contains("--order 3"), matches!(&method, Method::Vhmm(own) if own.fixed_order));
            let words = shlex::split(&format!("train{line}")).unwrap();
            assert!(words.len() > 1);
            augment(clap::Command::new("train")).try_get_matches_from(words).unwrap();
        }
    }
}
